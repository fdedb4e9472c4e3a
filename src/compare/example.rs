//! One mark's pixels, on which pens are tried. To whatever fits a pen or learns a style, lines and dots differ only here.

use std::sync::Arc;

use glam::DVec2;

use super::{
    paint::{Pen, Ycc},
    patch::DotPatch,
    profile::{Edges, Profile},
    tuning::DOTS,
};
use crate::scene::MarkKind;

/// The pixels around a mark, and where its centre is thought to be.
#[derive(Clone)]
pub enum Pixels {
    Line { kind: MarkKind, profile: Arc<Profile>, across_px: f64 },
    Dot { patch: Arc<DotPatch>, at: DVec2 },
}

/// A stretch of a line, a tick or a dot.
#[derive(Clone)]
pub struct Example {
    pub ink: Ycc,
    pub pixels: Pixels,
}

impl Example {
    pub fn of_line(profile: &Arc<Profile>, ink: Ycc, kind: MarkKind) -> Self {
        Self { ink, pixels: Pixels::Line { kind, profile: Arc::clone(profile), across_px: 0.0 } }
    }

    pub fn of_dot(patch: &Arc<DotPatch>, ink: Ycc, at: DVec2) -> Self {
        Self { ink, pixels: Pixels::Dot { patch: Arc::clone(patch), at } }
    }

    /// The kind of a line. A dot has none.
    pub fn kind(&self) -> Option<MarkKind> {
        if let Pixels::Line { kind, .. } = self.pixels { Some(kind) } else { None }
    }

    /// Whether it is a dot, in a place where a sphere would be far from round.
    pub fn is_stretched(&self) -> bool {
        matches!(&self.pixels, Pixels::Dot { patch, .. } if patch.stretch() > DOTS.far_from_round)
    }

    /// The cross-section of a line.
    pub fn profile(&self) -> Option<&Profile> {
        if let Pixels::Line { profile, .. } = &self.pixels { Some(profile) } else { None }
    }

    /// Never much below zero: a mark that is covered or misplaced says little of its pen.
    pub fn gain(&self, pen: &Pen) -> f32 {
        self.gain_in(pen, self.ink, [0.0])
    }

    /// The same in another ink, and with a line at the best of some moves aside. One edge alone fits any width, so it
    /// gains nothing.
    pub fn gain_in<const COUNT: usize>(&self, pen: &Pen, ink: Ycc, aside_px: [f64; COUNT]) -> f32 {
        match &self.pixels {
            Pixels::Line { profile, across_px, .. } => {
                let tried = profile.fitter(ink, pen).edges(aside_px.map(|px| across_px + px)).into_iter();
                tried.filter(|edges| edges.are_both_in_view()).map(Edges::gain).fold(0.0, f32::max)
            }
            Pixels::Dot { patch, at } => say(patch.fitter(ink, pen).gain(*at)),
        }
    }

    /// A line at its best crest within `reach_px` of its guide, if it has one.
    pub fn sought(&self, pen: &Pen, reach_px: f64) -> Option<Self> {
        let mut found = self.clone();
        if let Pixels::Line { profile, across_px, .. } = &mut found.pixels {
            *across_px = profile.fitter(self.ink, pen).curve().best_within(-reach_px..=reach_px)?.0;
        }
        Some(found)
    }

    /// With its centre on the nearest peak of its gain.
    pub fn centred(mut self, pen: &Pen) -> Self {
        match &mut self.pixels {
            Pixels::Line { profile, across_px, .. } => {
                *across_px = profile.fitter(self.ink, pen).peak(*across_px).across_px;
            }
            Pixels::Dot { patch, at } => *at = patch.fitter(self.ink, pen).climb(*at).0,
        }
        self
    }
}

/// What a dot with this gain says of its pen.
pub fn say(gain: f32) -> f32 {
    gain.max(DOTS.loss_share * gain)
}

/// What some examples gain together.
pub fn support(examples: &[Example], pen: &Pen) -> f32 {
    examples.iter().map(|example| example.gain(pen)).sum()
}
