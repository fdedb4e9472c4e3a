//! Fits a band or a disc of ink to a swatch.
//!
//! At any one place, the colour of Hub's ink and the tint of the burned-in ink follow from linear least squares. The
//! place is found on a coarse grid, and then in ever smaller steps.

use glam::{Vec3, Vec4, Vec4Swizzles};

use super::{Freedom, LEAST_CONTRAST, Swatch};
use crate::compare::paint::{Pen, Ycc};

/// How far from its place a mark is sought, and the step of that search, in the image's unit.
const SEARCH: f32 = 7.5;
const STEP: f32 = 1.5;
/// Tone mapping leaves ink at least this share of its colourfulness, and turns its hue by at most this tangent.
const LEAST_VIVID: f32 = 0.25;
const MOST_HUE_TURN: f32 = 0.7;
/// And it leaves white at least this bright.
const LEAST_WHITE: f32 = 170.0;
/// The evidence for a colour being what we expect, as so many pixels across the mark.
const COLOR_DOUBT_PX: f32 = 0.1;
/// What each pixel of offset costs, so that of places that fit alike the nearest wins.
const OFFSET_COST: f32 = 0.012;
/// Tone mapping leaves at least this share of an ink's contrast.
const FAINTEST: f32 = 0.6;
/// Coloured ink explains at most this many times as much brightness as colour. More is something white or black.
const MOST_BRIGHTNESS: f32 = 6.0;

/// Ink that was fitted.
#[derive(Debug, Clone, Copy)]
pub struct InkFit {
    pub shift: Vec3,
    /// How much of the picture it explains, as so many pixels of pure ink across the mark.
    pub gain_px: f32,
    /// The same in ink of the record's own colour. Fits are compared by this, or paler ink would always win.
    explained_px: f32,
    /// The square of its contrast, as a share of that of the record's colour.
    strength: f32,
    pub ink: Ycc,
}

impl InkFit {
    /// How much more it explains than another fit of the same pixels, in its own ink.
    pub fn lead_px(&self, other: &Self) -> f32 {
        (self.explained_px - other.explained_px) / self.strength
    }
}

impl Swatch {
    /// The nearest colour to `color` that tone mapping could make of this ink.
    pub(super) fn plausible(&self, color: Ycc) -> Ycc {
        let Some(hue) = self.hue() else {
            return self.recorded_ink.with_x(color.x.max(LEAST_WHITE.min(self.recorded_ink.x)));
        };
        let vivid = color.yz().dot(hue).max(LEAST_VIVID * self.recorded_ink.yz().length());
        let turned = color.yz().dot(hue.perp()).clamp(-MOST_HUE_TURN * vivid, MOST_HUE_TURN * vivid);
        let chroma = hue * vivid + hue.perp() * turned;
        Vec4::new(color.x, chroma.x, chroma.y, 0.0)
    }

    /// Ink drawn with `pen` at `shift`, in the colours that fit best.
    pub fn fit_at(&self, shift: Vec3, pen: &Pen) -> InkFit {
        let nib = pen.nib(0.0);
        let reach_px = pen.width_px / 2.0 + nib.fringe_px;
        // A pixel's error is `left - cover × correction - shown × tint`, where the correction is to the colour of
        // Hub's ink and the tint to that of the burned-in ink. It is linear in both, so sums give the best ones.
        let mut cover_squares = Vec4::ZERO;
        let mut cover_shown = Vec4::ZERO;
        let mut cover_left = Vec4::ZERO;
        let mut shown_squares = Vec4::splat(self.inked_sums.0);
        let mut shown_left = self.inked_sums.1;
        let mut change = Vec4::ZERO;
        for sample in &self.samples {
            let distance_px = self.distance_px(sample, shift);
            if distance_px.abs() < reach_px {
                let cover = 1.0 - nib.band(Vec4::ZERO, pen.width_px, distance_px).through;
                let shown = (1.0 - cover) * sample.inked;
                let left = sample.added - cover * (self.ink - sample.ground);
                cover_squares += cover * cover;
                cover_shown += cover * shown;
                cover_left += cover * left;
                shown_squares += shown * shown - sample.inked * sample.inked;
                shown_left += shown * left - sample.inked * sample.added;
                change += left * left - sample.added * sample.added;
            }
        }
        let extent_px = self.extent_px().max(1.0);
        let doubt = COLOR_DOUBT_PX * extent_px;
        cover_squares += doubt;
        shown_squares += doubt;
        let correction = (cover_left * shown_squares - shown_left * cover_shown)
            / (cover_squares * shown_squares - cover_shown * cover_shown);
        let ink = self.plausible(self.ink + correction);
        let correction = ink - self.ink;
        let tint = (shown_left - correction * cover_shown) / shown_squares;
        let explained =
            correction * (2.0 * cover_left - correction * cover_squares) + tint * tint * shown_squares - change;
        let mut explained = explained - self.inked_sums.1 * self.inked_sums.1 / (self.inked_sums.0 + doubt);
        if self.hue().is_some() {
            explained.x = explained.x.min(MOST_BRIGHTNESS * (explained.y + explained.z).max(0.0));
        }
        // Faint ink would explain faint noise too well, so the gain is counted in ink of a fair strength.
        let nominal = self.contrast();
        let contrast = ink.distance(self.rock).max(FAINTEST * nominal).max(LEAST_CONTRAST);
        let explained_px = explained.element_sum() / (extent_px * nominal * nominal);
        let strength = (contrast / nominal).powi(2);
        InkFit { shift, gain_px: explained_px / strength, explained_px, strength, ink }
    }

    /// The gain, less the cost of being out of place.
    pub fn merit(&self, fit: &InkFit) -> f32 {
        fit.explained_px - OFFSET_COST * self.offset_px(fit.shift) / self.unit
    }

    fn better(&self, a: InkFit, b: InkFit) -> InkFit {
        if self.merit(&b) > self.merit(&a) { b } else { a }
    }

    /// The best place within reach.
    pub fn search(&self, pen: &Pen) -> InkFit {
        // A bend has three numbers, and so a coarser grid.
        let step = STEP * if self.freedom == Freedom::Bend { 1.67 } else { 1.0 };
        let count = (SEARCH / step).round() as i32;
        let grid = self.freedom.axes().iter().fold(vec![Vec3::ZERO], |shifts, &axis| {
            let along = move |shift| (-count..=count).map(move |index| shift + axis * index as f32 * step * self.unit);
            shifts.into_iter().flat_map(along).collect()
        });
        let start = grid.into_iter().map(|shift| self.fit_at(shift, pen)).reduce(|a, b| self.better(a, b));
        self.polish(start.map_or(Vec3::ZERO, |fit| fit.shift), pen, f32::INFINITY)
    }

    /// The best place near `start` that is within `most_px` of the mark's own.
    pub fn polish(&self, start: Vec3, pen: &Pen, most_px: f32) -> InkFit {
        const MOST_MOVES: usize = 4;
        let mut best = self.fit_at(start, pen);
        let axes = self.freedom.axes().iter().chain((self.freedom == Freedom::Bend).then_some(&Vec3::ONE));
        for step_px in [0.8, 0.4, 0.2, 0.1].map(|step| step * self.unit) {
            for _ in 0..MOST_MOVES {
                let from = best.shift;
                let around = axes.clone().flat_map(|&axis| [from + axis * step_px, from - axis * step_px]);
                let within = around.filter(|&shift| self.offset_px(shift) <= most_px.min((SEARCH + STEP) * self.unit));
                best = within.map(|shift| self.fit_at(shift, pen)).fold(best, |a, b| self.better(a, b));
                if best.shift == from {
                    break;
                }
            }
        }
        best
    }
}
