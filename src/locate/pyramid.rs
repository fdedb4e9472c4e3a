//! An image at several sizes, so that it can be sampled at any spacing without aliasing.

use glam::{DVec2, Vec2, Vec4};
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
    let mut half = RgbaImage::new(image.width() / 2, image.height() / 2);
    let row_bytes = image.width() as usize * 4;
    let half_bytes = half.width() as usize * 4;
    for (to, rows) in half.chunks_exact_mut(half_bytes).zip(image.chunks_exact(2 * row_bytes)) {
        let (upper, lower) = rows.split_at(row_bytes);
        let pairs = upper.as_chunks::<8>().0.iter().zip(lower.as_chunks::<8>().0);
        for (to, (upper, lower)) in to.as_chunks_mut::<4>().0.iter_mut().zip(pairs) {
            for channel in 0..4 {
                let sum = |pair: &[u8; 8]| u16::from(pair[channel]) + u16::from(pair[channel + 4]);
                to[channel] = ((sum(upper) + sum(lower) + 2) / 4) as u8;
            }
        }
    }
    half
}

/// The colour at a point, where pixel centres are at +0.5. The edges reach outwards for ever.
#[inline(always)]
pub fn bilinear(image: &RgbaImage, at: Vec2) -> Vec4 {
    let width = image.width() as usize;
    let height = image.height() as usize;
    let at = (at - 0.5).max(Vec2::ZERO).min(Vec2::new((width - 1) as f32, (height - 1) as f32));
    let left = at.x as u32 as usize;
    let top = at.y as u32 as usize;
    let right = (left + 1).min(width - 1);
    let bottom = (top + 1).min(height - 1);
    let pixels = image.as_raw().as_chunks::<4>().0;
    let across = at.x - left as f32;
    let upper = color(pixels[top * width + left]).lerp(color(pixels[top * width + right]), across);
    let lower = color(pixels[bottom * width + left]).lerp(color(pixels[bottom * width + right]), across);
    upper.lerp(lower, at.y - top as f32)
}

#[inline(always)]
fn color([red, green, blue, alpha]: [u8; 4]) -> Vec4 {
    Vec4::new(red.into(), green.into(), blue.into(), alpha.into())
}

/// The same, as a pixel.
pub fn sample(image: &RgbaImage, at: DVec2) -> Rgba<u8> {
    Rgba(bilinear(image, at.as_vec2()).to_array().map(|level| (level + 0.5) as u8))
}
