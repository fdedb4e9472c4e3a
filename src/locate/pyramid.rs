//! An image at several sizes, so that it can be sampled at any spacing without aliasing.

use glam::{DVec2, UVec4, Vec2, Vec4};
use image::{Rgba, RgbaImage};

/// No level is made with a side shorter than this.
const SMALLEST_PX: u32 = 8;

/// An image, and that halved again and again.
pub struct Pyramid<'a> {
    whole: &'a RgbaImage,
    halved: Vec<RgbaImage>,
}

impl<'a> Pyramid<'a> {
    pub fn new(whole: &'a RgbaImage) -> Self {
        let next = |image: &RgbaImage| (image.width().min(image.height()) >= 2 * SMALLEST_PX).then(|| halved(image));
        Self { whole, halved: std::iter::successors(next(whole), next).collect() }
    }

    pub fn whole(&self) -> &'a RgbaImage {
        self.whole
    }

    /// The level whose pixels are nearest to this size, and what to multiply a whole image's position by for it.
    pub fn level(&self, spacing_px: f64) -> (&RgbaImage, f32) {
        let level = (spacing_px.log2().round() as usize).min(self.halved.len());
        (level.checked_sub(1).map_or(self.whole, |index| &self.halved[index]), 0.5_f32.powi(level as i32))
    }
}

fn halved(image: &RgbaImage) -> RgbaImage {
    RgbaImage::from_fn(image.width() / 2, image.height() / 2, |x, y| {
        let quarter = |right: u32, down: u32| UVec4::from(image[(2 * x + right, 2 * y + down)].0.map(u32::from));
        let sum = quarter(0, 0) + quarter(1, 0) + quarter(0, 1) + quarter(1, 1);
        Rgba(((sum + 2) / 4).to_array().map(|level| level as u8))
    })
}

/// The colour at a point, where pixel centres are at +0.5. The edges reach outwards for ever.
#[inline]
pub fn bilinear(image: &RgbaImage, at: Vec2) -> Vec4 {
    let (width, height) = (image.width() as usize, image.height() as usize);
    let at = (at - 0.5).max(Vec2::ZERO).min(Vec2::new((width - 1) as f32, (height - 1) as f32));
    let (left, top) = (at.x as usize, at.y as usize);
    let (right, bottom) = ((left + 1).min(width - 1), (top + 1).min(height - 1));
    let pixels = image.as_raw().as_chunks::<4>().0;
    let pixel = |x: usize, y: usize| Vec4::from(pixels[y * width + x].map(f32::from));
    let row = |y: usize| pixel(left, y).lerp(pixel(right, y), at.x - left as f32);
    row(top).lerp(row(bottom), at.y - top as f32)
}

/// The same, as a pixel.
pub fn sample(image: &RgbaImage, at: DVec2) -> Rgba<u8> {
    Rgba(bilinear(image, at.as_vec2()).to_array().map(|level| (level + 0.5) as u8))
}
