//! How much of a pixel is a given ink, over a given rock.
//!
//! Rock varies mostly in brightness, and so do shadows and outlines. So a coloured ink is sought
//! chiefly in the direction that no brightening or darkening of the rock can reach.

use glam::Vec3;
use image::RgbaImage;

use super::tuning::RIDGES;
use crate::input::Color;

pub const LUMA: Vec3 = Vec3::new(0.299, 0.587, 0.114);

pub fn rgb(color: Color) -> Vec3 {
    Vec3::from(color.0.map(f32::from))
}

pub fn color(rgb: Vec3) -> Color {
    Color(rgb.to_array().map(|level| level.round() as u8))
}

/// The pixel at `(x, y)`, or the nearest one inside the image.
#[inline(always)]
pub fn pixel(image: &RgbaImage, x: i32, y: i32) -> Vec3 {
    let [red, green, blue, _] = levels(image, x, y);
    Vec3::new(red.into(), green.into(), blue.into())
}

#[inline(always)]
pub fn levels(image: &RgbaImage, x: i32, y: i32) -> [u8; 4] {
    let (x, y) = (x.min(image.width() as i32 - 1).max(0), y.min(image.height() as i32 - 1).max(0));
    image.as_raw().as_chunks().0[y as usize * image.width() as usize + x as usize]
}

pub fn saturation(color: Vec3) -> f32 {
    color.max_element() - color.min_element()
}

/// White, grey or black: told from rock by brightness alone.
pub fn is_neutral(ink: Vec3) -> bool {
    saturation(ink) < RIDGES.grey
}

/// The part of `color` that no shade of `rock` has.
pub fn tint(color: Vec3, rock: Vec3) -> Vec3 {
    // The constant makes black count as grey.
    color.reject_from(rock + 3.0)
}

/// One ink over one rock.
#[derive(Clone, Copy)]
pub struct Matte {
    /// The way in which the ink leaves the rock. It is zero if their hues cannot be told apart.
    hue: Vec3,
    rock: Vec3,
    per_level: Vec3,
}

impl Matte {
    pub fn new(ink: Vec3, rock: Vec3) -> Self {
        let step = ink - rock;
        let direction = if is_neutral(ink) {
            LUMA * step.dot(LUMA).signum()
        } else {
            tint(step, rock).lerp(step, RIDGES.brightness_weight)
        };
        let hue = Some(tint(ink, rock)).filter(|hue| !is_neutral(ink) && hue.length() >= RIDGES.unlike_rock);
        Self {
            hue: hue.map_or(Vec3::ZERO, Vec3::normalize),
            rock,
            per_level: direction / step.dot(direction).max(1e-3),
        }
    }

    /// 0 on the rock and 1 on the ink.
    pub fn coverage(&self, color: Vec3) -> f32 {
        (color - self.rock).dot(self.per_level)
    }

    /// Whether `color` leaves the rock towards this ink, and not towards another.
    pub fn has_hue(&self, color: Vec3) -> bool {
        self.is_near_hue(color, RIDGES.same_hue)
    }

    /// Whether the cosine between the two ways is more than `least`.
    #[inline]
    pub fn is_near_hue(&self, color: Vec3, least: f32) -> bool {
        let actual = tint(color, self.rock);
        self.hue == Vec3::ZERO || self.hue.dot(actual) > least * actual.length()
    }
}
