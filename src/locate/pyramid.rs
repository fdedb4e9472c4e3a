//! An image at several sizes, so that it can be sampled at any spacing without aliasing.

use glam::{DVec2, IVec4, UVec2, Vec2, Vec4};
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

/// What [`bilinear`] must be multiplied by to give levels.
pub const TO_LEVELS: Vec4 = Vec4::new(1.0, 1.0 / 256.0, 1.0 / 65536.0, 1.0);

/// The colour at a point, where pixel centres are at +0.5. The edges reach outwards for ever. `lanes` gives the four
/// numbers of a pixel.
#[inline(always)]
fn mixed(image: &RgbaImage, at: Vec2, lanes: impl Fn([u8; 4]) -> Vec4) -> Vec4 {
    let last = UVec2::from(image.dimensions()) - 1;
    let at = (at - 0.5).max(Vec2::ZERO).min(last.as_vec2());
    let low = at.as_uvec2();
    let share = at - low.as_vec2();
    let width = image.width() as usize;
    let first = low.y as usize * width + low.x as usize;
    let right = usize::from(low.x < last.x);
    let down = if low.y < last.y { width } else { 0 };
    let pixels = image.as_raw().as_chunks::<4>().0;
    let row = |first: usize| lanes(pixels[first]).lerp(lanes(pixels[first + right]), share.x);
    row(first).lerp(row(first + down), share.y)
}

/// The red, green and blue at a point, each still at its place in the pixel's word. Masking them is far quicker than
/// shifting each down, and this is the hottest loop of the search.
#[inline(always)]
pub fn bilinear(image: &RgbaImage, at: Vec2) -> Vec4 {
    mixed(image, at, |pixel| {
        (IVec4::splat(i32::from_le_bytes(pixel)) & IVec4::new(0xff, 0xff00, 0xff_0000, 0)).as_vec4()
    })
}

/// The pixel at a point.
pub fn sample(image: &RgbaImage, at: DVec2) -> Rgba<u8> {
    Rgba(mixed(image, at.as_vec2(), |pixel| pixel.map(f32::from).into()).to_array().map(|level| (level + 0.5) as u8))
}
