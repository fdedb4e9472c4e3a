//! Slides a dot over a patch, to where it has the most gain.

use fearless_simd::{Level, dispatch, prelude::*};
use glam::{DVec2, Mat2, Vec2, Vec4};

use super::DotPatch;
use crate::{
    compare::{
        lanes::{self, Colors, LANES},
        paint::{self, Nib, Pen, Ycc},
        reading::ERRORS,
        tone,
        tuning::DOTS,
    },
    numbers::{best, top},
};

impl DotPatch {
    pub fn fitter(&self, ink: Ycc, pen: &Pen) -> DotFitter<'_> {
        DotFitter { patch: self, ink, nib: self.nib(pen) }
    }
}

/// A dot of one ink and pen, to be tried anywhere in one patch.
pub struct DotFitter<'a> {
    patch: &'a DotPatch,
    ink: Ycc,
    nib: Nib,
}

impl DotFitter<'_> {
    /// The colour that a lamp has given a dot, from a ring of cells about its centre.
    fn toned_ink(&self, centre_px: Vec2) -> Ycc {
        const RING: [[f32; 2]; 8] =
            [[0.6, 0.0], [0.4, 0.4], [0.0, 0.6], [-0.4, 0.4], [-0.6, 0.0], [-0.4, -0.4], [0.0, -0.6], [0.4, -0.4]];
        let patch = self.patch;
        let mut sums = [Vec4::ZERO; 2];
        for way in RING {
            let cell =
                ((centre_px + Vec2::from(way) * self.nib.pen.width_px / 2.0) / patch.cell_px as f32 + 0.5).as_uvec2();
            let [x, y] = cell.to_array().map(|position| (position as usize).min(patch.side - 1));
            let block = &patch.blocks[patch.index(x / LANES, y)];
            sums = [sums[0] + lanes::color(&block.color, x % LANES), sums[1] + block.in_view[x % LANES]];
        }
        tone::toned(self.ink, sums)
    }

    /// The gain of a dot centred at `centre`. One of Hub's is flat, or a sunken sphere if that fits better.
    pub fn gain(&self, centre: DVec2) -> f32 {
        let pen = &self.nib.pen;
        let round = |squeeze| self.shaped_gain(centre, Mat2::IDENTITY, squeeze);
        match self.patch.slope {
            Some(slope) if pen.is_sphere => self.shaped_gain(centre, slope.rounding, slope.squeeze(1.0 - pen.sunk)),
            Some(slope) if self.patch.is_toned => {
                let squeeze = slope.squeeze(slope.lift_px / pen.radius_px());
                round(Vec2::ZERO).max(self.shaped_gain(centre, slope.rounding, squeeze))
            }
            _ => round(Vec2::ZERO),
        }
    }

    /// The gain of a dot that `rounding` makes round, apart from being narrower on the side to which `squeeze` points.
    fn shaped_gain(&self, centre: DVec2, rounding: Mat2, squeeze: Vec2) -> f32 {
        let Self { patch, nib, .. } = self;
        let Pen { squareness, is_under_line, light, .. } = nib.pen;
        let light = Vec2::from(light) / nib.pen.radius_px();
        let centre_px = (centre - patch.origin).as_vec2();
        let ink = if patch.is_toned { self.toned_ink(centre_px) } else { self.ink };
        let stretch = rounding.inverse();
        let reach_px =
            Vec2::new(stretch.x_axis.length(), stretch.y_axis.length()) * (nib.pen.radius_px() + nib.fringe_px);
        let window = patch.window(centre_px - reach_px, centre_px + reach_px);
        let [clear, crossed] = dispatch!(Level::new(), simd => patch.gains(simd, &nib.pen, window, #[inline(always)] |column, row| {
            let (x, y) = patch.offsets(simd, column, row, centre_px);
            let (x, y) = (x * rounding.x_axis.x + y * rounding.y_axis.x, x * rounding.x_axis.y + y * rounding.y_axis.y);
            let lit = Colors::splat(simd, ink) * Colors([x * light.x + y * light.y + 1.0; 3]);
            let further_px = (x * squeeze.x + y * squeeze.y).max(0.0);
            let round_px = (x * x + y * y + further_px * further_px).sqrt();
            let dot = nib.mark(lit, round_px + squareness * (x.abs().max(y.abs()) - round_px));
            let lines = patch.blocks[patch.index(column, row)].lines(simd);
            if is_under_line { lines.over(dot) } else { dot.over(lines) }
        }));
        clear + crossed.max(0.0)
    }

    /// The best of some centres, with its gain.
    pub fn best_of(&self, centres: impl Iterator<Item = DVec2>) -> Option<(DVec2, f32)> {
        best(centres.map(|at| (at, self.gain(at))), |tried| tried.1)
    }

    /// The best centre within a few cells of `start`, and its gain.
    pub fn climb(&self, start: DVec2) -> (DVec2, f32) {
        let mut best = (start, self.gain(start));
        // Each step goes to the top of the parabola through three gains, along x and then along y.
        for (round, step_px) in DOTS.climbing_steps.map(|step| step * self.patch.cell_px).into_iter().enumerate() {
            let from = best.0;
            for way in [DVec2::X * step_px, DVec2::Y * step_px] {
                let sides = [best.0 - way, best.0 + way].map(|at| (at, self.gain(at)));
                let top = best.0 + way * top([sides[0].1, best.1, sides[1].1]).clamp(-1.5, 1.5);
                let tried = sides.into_iter().chain([(top, self.gain(top))]);
                best = tried.fold(best, |best, next| if next.1 > best.1 { next } else { best });
            }
            // A dot that is long one way has a ridge of gain, which takes more steps. Bare rock is not worth them.
            if from.distance(best.0) < step_px / 4.0 || (round >= 2 && best.1 < DOTS.seen) {
                break;
            }
        }
        best
    }

    /// The standard error of a centre with this gain, in the direction in which it is worst.
    pub fn uncertainty_px(&self, centre: DVec2, gain: f32) -> f64 {
        let step_px = self.patch.cell_px / 2.0;
        let at_a_step = |step_px: f64| {
            let ways = (0..6).map(|sixth| DVec2::from_angle(f64::from(sixth) * std::f64::consts::FRAC_PI_3));
            paint::uncertainty_px(
                gain - ways.map(|way| self.gain(centre + way * step_px)).fold(f32::MIN, f32::max),
                step_px,
            )
        };
        // A peak may be flat on top, or have been climbed only nearly to it, and still fall steeply further out.
        let flat_px = DOTS.flat_top * self.patch.cell_px;
        let error_px = match at_a_step(step_px) {
            near_px if near_px > step_px => near_px.min(at_a_step(flat_px).max(flat_px / ERRORS)),
            near_px => near_px,
        };
        // A sharp peak may still be a speck's. The fainter and the more blurred the dot, the further a speck pulls it.
        let pull_px = f64::from(self.nib.pen.color_blur_px).max(self.patch.cell_px);
        error_px.max(paint::uncertainty_px(gain, pull_px))
    }
}
