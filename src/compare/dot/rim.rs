//! Centres a dot by its outline alone, which is the same whatever its ink.
//!
//! An outline is so thin that a dot fits worse than bare rock from a pixel away, and no climb starts from there.

use glam::{DVec2, IVec2};
use image::RgbaImage;

use crate::{
    compare::{
        ground::places,
        paint::{self, Pen},
        tuning::{DOTS, EXTRAS},
    },
    numbers::best,
};

/// The places on the outline that are read.
const HOURS: usize = 16;

/// The outline of a pen's dots.
pub struct Rim {
    /// From a dot's centre to the middle of the outline, and to the rock beyond it.
    ways: [[DVec2; 2]; HOURS],
    /// 1 if it is white, and -1 if it is dark.
    sign: f32,
}

impl Rim {
    /// `None` if the pen has no outline.
    pub fn of(pen: &Pen) -> Option<Self> {
        let radii_px = [f64::from(pen.width_px) / 2.0, f64::from(pen.radius_px() + pen.blur_px) + 0.5];
        let way = |hour: usize| DVec2::from_angle((hour as f64 + 0.5) * std::f64::consts::TAU / HOURS as f64);
        (pen.outline_px > 0.0).then(|| Self {
            ways: std::array::from_fn(|hour| radii_px.map(|px| way(hour) * px)),
            sign: (pen.outline_level - paint::WHITE.x / 2.0).signum(),
        })
    }

    /// By how many levels the outline of a dot at `centre` stands out from the rock, over most of its length. The dot's line
    /// spoils the rest.
    fn contrast(&self, image: &RgbaImage, centre: DVec2) -> f32 {
        let level = |way: DVec2| paint::pixel(image, (centre + way).as_ivec2()).x;
        let mut steps = self.ways.map(|[rim, rock]| self.sign * (level(rim) - level(rock)));
        steps.sort_unstable_by(f32::total_cmp);
        let middle = &steps[HOURS / 4..HOURS * 3 / 4];
        middle.iter().sum::<f32>() / middle.len() as f32
    }

    /// The centre within `reach_px` of `start` that has the clearest outline, and its contrast.
    pub fn centre(&self, image: &RgbaImage, start: DVec2, reach_px: f64) -> (DVec2, f32) {
        let step_px = (reach_px / f64::from(EXTRAS.rim_steps)).max(DOTS.centred);
        let steps = IVec2::splat((reach_px / step_px) as i32);
        let centres = places(-steps, steps + 1).map(|place| start + place.as_dvec2() * step_px);
        best(centres.map(|at| (at, self.contrast(image, at))), |tried| tried.1).unwrap_or((start, 0.0))
    }
}
