//! Finds and centres dots by their outline alone, which is the same whatever their ink.
//!
//! An outline is so thin that a dot fits worse than bare rock from a pixel away, and no climb starts from there. And a dot
//! whose ink is the rock's own colour shows nothing else.

use glam::{DVec2, IVec2};
use image::RgbaImage;

use crate::{
    compare::{
        ground::places,
        matte,
        paint::{self, Pen},
        tuning::EXTRAS,
    },
    numbers::best,
};

/// The places on the outline that are read, and the few of them that are read first.
const HOURS: usize = 16;
const FIRST_HOURS: usize = 4;

/// The outline of a pen's dots, in one image.
pub struct Rim<'a> {
    image: &'a RgbaImage,
    /// From a dot's centre to the middle of the outline, and to the rock beyond it. The first few are spread all round.
    ways: [[IVec2; 2]; HOURS],
    /// 1 if it is white, and -1 if it is dark.
    sign: i32,
}

impl<'a> Rim<'a> {
    /// `None` if the pen has no outline.
    pub fn of(pen: &Pen, image: &'a RgbaImage) -> Option<Self> {
        let radii_px = [f64::from(pen.width_px) / 2.0, f64::from(pen.radius_px() + pen.blur_px) + 0.5];
        let way = |index: usize| {
            let hour = index % FIRST_HOURS * (HOURS / FIRST_HOURS) + (index / FIRST_HOURS + 2) % (HOURS / FIRST_HOURS);
            DVec2::from_angle(hour as f64 * std::f64::consts::TAU / HOURS as f64)
        };
        (pen.outline_px > 0.0).then(|| Self {
            image,
            ways: std::array::from_fn(|index| radii_px.map(|px| (way(index) * px).round().as_ivec2())),
            sign: if pen.outline_level > paint::WHITE.x / 2.0 { 1 } else { -1 },
        })
    }

    /// By how many levels the outline of a dot at `centre` stands out from the rock, if it does by enough. The dot's line
    /// spoils a part of it, and a vein or another line can give no more than a part.
    fn contrast(&self, centre: IVec2) -> Option<f32> {
        let green = |at: IVec2| i32::from(matte::levels(self.image, at.x, at.y)[1]);
        let step = |[rim, rock]: &[IVec2; 2]| self.sign * (green(centre + rim) - green(centre + rock));
        let sum =
            |ways: &[[IVec2; 2]]| ways.iter().map(|way| step(way).clamp(-EXTRAS.least_rim, EXTRAS.full_rim)).sum();
        let (first, rest) = self.ways.split_at(FIRST_HOURS);
        let of_first: i32 = sum(first);
        (2 * of_first >= EXTRAS.least_rim * FIRST_HOURS as i32).then_some(())?;
        Some((of_first + sum(rest)) as f32 / HOURS as f32).filter(|&levels| levels >= EXTRAS.least_rim as f32)
    }

    /// The centres between two corners that have an outline, each with its contrast.
    pub fn centres(&self, [low, high]: [DVec2; 2], step_px: i32) -> impl Iterator<Item = (DVec2, f32)> {
        let (low, counts) = (low.as_ivec2(), (high - low).as_ivec2() / step_px + 1);
        let pixels = places(IVec2::ZERO, counts).map(move |place| low + place * step_px);
        pixels.filter_map(|pixel| Some((pixel.as_dvec2() + 0.5, self.contrast(pixel)?)))
    }

    /// The clearest of those within `reach_px` of `start`.
    pub fn centre(&self, start: DVec2, reach_px: f64, step_px: i32) -> Option<(DVec2, f32)> {
        best(self.centres([start - reach_px, start + reach_px], step_px), |centre| centre.1)
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::compare::tests::{rock, with};

    #[test]
    fn a_ring_with_rock_inside_is_centred_and_a_vein_is_no_ring() {
        let at = DVec2::new(24.3, 22.6);
        for level in [255.0, 15.0] {
            let pen = Pen { outline_px: 1.5, outline_level: level, ..Pen::plain(12.0, 1.0) };
            let centre = |is_inked: &dyn Fn(DVec2) -> bool| {
                let image = with(rock(), Vec3::splat(level), is_inked);
                Rim::of(&pen, &image).unwrap().centre(DVec2::splat(24.0), 12.0, 1)
            };
            assert!(centre(&|point| (point.distance(at) - 6.0).abs() < 0.75).unwrap().0.distance(at) < 0.8);
            assert_eq!(centre(&|point| (point.x - at.x).abs() < 1.0), None);
        }
    }
}
