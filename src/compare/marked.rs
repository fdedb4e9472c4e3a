//! An image with marks in it, and what is known of what lies under them.

use glam::{DVec2, IVec2};
use image::RgbaImage;

use super::{
    ground::Ground,
    ink::Ink,
    paint::{self, Spot, Ycc},
};
use crate::input::Rect;

/// Field's capture, or a screenshot of Hub.
#[derive(Clone, Copy)]
pub struct Marked<'a> {
    /// Opaque.
    pub image: &'a RgbaImage,
    /// What the image would show without its marks. Under Field's marks is rock that nobody has seen, so it has none.
    pub ground: Option<&'a Ground>,
    /// The ridges that the image has beyond its ground.
    pub ink: &'a Ink,
    pub ignore: &'a [Rect],
}

impl Marked<'_> {
    pub(super) fn ignores(&self, point: DVec2) -> bool {
        self.ignores_near(point, 4.0)
    }

    #[inline]
    pub(super) fn ignores_near(&self, point: DVec2, margin_px: f64) -> bool {
        self.ignore.iter().any(|rect| rect.grown(margin_px).contains(point.x, point.y))
    }

    /// A pixel with its ground. `None` where the ground has a hole, such as a label or the backdrop.
    #[inline(always)]
    pub(super) fn spot(&self, at: IVec2) -> Option<Spot> {
        match self.ground {
            None => Some(Spot { color: paint::pixel(self.image, at), ground: Ycc::ZERO }),
            Some(ground) => ground.get(at).map(|pixel| Spot { color: pixel.seen, ground: pixel.ground }),
        }
    }

    /// The mean of a square of them.
    #[inline(always)]
    pub(super) fn mean_spot(&self, corner: IVec2, side: i32) -> Option<Spot> {
        let share = 1.0 / (side * side) as f32;
        let mut mean = Spot::default();
        for y in 0..side {
            for x in 0..side {
                let spot = self.spot(corner + IVec2::new(x, y))?;
                mean = Spot { color: mean.color + spot.color * share, ground: mean.ground + spot.ground * share };
            }
        }
        Some(mean)
    }

    /// Whether a point is in the image, and not over a hole in the ground.
    #[inline]
    pub(super) fn shows(&self, point: DVec2) -> bool {
        let size = DVec2::new(self.image.width().into(), self.image.height().into());
        point.cmpge(DVec2::ZERO).all()
            && point.cmple(size).all()
            && self.ground.is_none_or(|ground| ground.get(point.as_ivec2()).is_some())
    }
}
