//! One capture's marks of one kind, and their gain under a style. Lines and dots differ only here.

use std::sync::Arc;

use glam::DVec2;

use crate::{
    compare::{
        dot::{DotPatch, DotPen},
        paint::{Pen, Ycc},
        profile::Profile,
    },
    input::Style,
    scene::MarkKind,
};

/// The pixels around a mark, and where its centre is thought to be.
#[derive(Clone)]
enum Pixels {
    /// It is sought no further than `reach_px` from its guide.
    Line {
        profile: Arc<Profile>,
        across_px: f64,
        reach_px: f64,
    },
    Dot {
        patch: Arc<DotPatch>,
        at: DVec2,
    },
}

/// A stretch of a line, a tick or a dot.
#[derive(Clone)]
pub struct Example {
    pub kind: MarkKind,
    pub ink: Ycc,
    pixels: Pixels,
}

impl Example {
    pub fn of_line(profile: Profile, ink: Ycc, kind: MarkKind) -> Self {
        /// A line is this near to a camera that was fitted to it. A tick was not fitted, and may be further.
        const REACHES_PX: [f64; 2] = [2.5, 4.5];
        let reach_px = REACHES_PX[usize::from(kind.is_tick())];
        Self { kind, ink, pixels: Pixels::Line { profile: Arc::new(profile), across_px: 0.0, reach_px } }
    }

    pub fn of_dot(patch: DotPatch, at: DVec2, ink: Ycc, kind: MarkKind) -> Self {
        Self { kind, ink, pixels: Pixels::Dot { patch: Arc::new(patch), at } }
    }

    /// How far from its guide a line is.
    pub fn across_px(&self) -> f64 {
        if let Pixels::Line { across_px, .. } = self.pixels { across_px } else { 0.0 }
    }

    /// The colours to each side of a line.
    pub fn flanks(&self) -> Vec<Ycc> {
        if let Pixels::Line { profile, .. } = &self.pixels { profile.flanks().collect() } else { Vec::new() }
    }

    /// Never below zero: a mark that is covered or misplaced says nothing of the style.
    pub fn gain(&self, style: &Style, pen: &Pen, ink: Ycc) -> f32 {
        let gain = match &self.pixels {
            Pixels::Line { profile, across_px, .. } => {
                let edges = profile.fitter(ink, pen).edges(*across_px);
                if edges.are_both_in_view() { edges.gain() } else { 0.0 }
            }
            Pixels::Dot { patch, at } => {
                patch.gain(&DotPen::styled(style, *pen, pen.width_px).stamp(ink, patch.cell_px), *at)
            }
        };
        gain.max(0.0)
    }

    /// Moves its centre to where the pen fits best.
    fn centre(&mut self, style: &Style, pen: &Pen) {
        match &mut self.pixels {
            Pixels::Line { profile, across_px, reach_px } => {
                let fitter = profile.fitter(self.ink, pen);
                if let Some((crest_px, _)) = fitter.curve().best_within(-*reach_px..=*reach_px) {
                    *across_px = fitter.peak(crest_px).across_px;
                }
            }
            Pixels::Dot { patch, at } => {
                *at = patch.climb(&DotPen::styled(style, *pen, pen.width_px).stamp(self.ink, patch.cell_px), *at).0;
            }
        }
    }
}

/// The examples of one capture, which share a size and a blur.
#[derive(Clone)]
pub struct Specimen {
    pub examples: Vec<Example>,
    pub pen: Pen,
    pub unit: f64,
}

impl Specimen {
    pub fn new(examples: Vec<Example>, pen: Pen, unit: f64) -> Self {
        Self { examples, pen, unit }
    }

    /// Its own pen in a style. The style's outer edge need not be at 1, so that a search can move that edge alone.
    pub fn pen_in(&self, style: &Style) -> Pen {
        let mut pen = self.pen.styled(style, self.pen.width_px);
        let outer = pen.section.bands().last().map_or(1.0, |band| band.edge);
        pen.section.bands_mut().iter_mut().for_each(|band| band.edge /= outer);
        Pen { width_px: pen.width_px * outer, ..pen }
    }

    /// The gain of each example.
    pub fn gains(&self, style: &Style) -> impl Iterator<Item = f32> {
        let pen = self.pen_in(style);
        let style = Style { section: pen.section, ..*style };
        self.examples.iter().map(move |example| example.gain(&style, &pen, example.ink))
    }

    pub fn centre(&mut self, style: &Style) {
        let pen = self.pen_in(style);
        let style = Style { section: pen.section, ..*style };
        self.examples.iter_mut().for_each(|example| example.centre(&style, &pen));
    }
}
