//! A stand-in for the capture that has no marks, and a pattern that can be located everywhere.

use glam::{IVec2, Vec2};
use image::{Rgba, RgbaImage};

use super::Staged;
use crate::input::Rect;

/// The pattern is noise at these scales, in shares of the core's length. A coarse one finds the core in a
/// window, and a fine one measures it.
const SCALES: [f32; 4] = [1.0 / 20.0, 1.0 / 50.0, 1.0 / 120.0, 1.0 / 280.0];
const FINEST_PX: f32 = 3.0;
/// A middle grey, and how far each scale strays from it. Every ink stands out on that, white included.
const GREY: f32 = 105.0;
const SWING: f32 = 26.0;

/// The chart for a capture whose file has this size. It is grey, and has the capture's black bands.
pub fn draw(staged: &Staged, file_size: (u32, u32)) -> RgbaImage {
    let capture = &staged.capture;
    let (top, bottom) = capture.bands_px;
    let (width, height) = capture.framing.size;
    let upright = Rect { y: top.into(), ..Rect::of_size((width, height)) };
    let inside = staged.model.settings.capture_orientation.file_rect(upright, (width, top + height + bottom));
    pattern(file_size, inside, height, 0)
}

/// One of many patterns, for a core that is `height` pixels long. It is black outside `inside`.
pub fn pattern(file_size: (u32, u32), inside: Rect, height: u32, variant: u32) -> RgbaImage {
    let seeds = (0..).map(|octave: u32| variant.wrapping_add(octave));
    RgbaImage::from_fn(file_size.0, file_size.1, |x, y| {
        let at = Vec2::new(x as f32, y as f32) + 0.5;
        let octaves = SCALES
            .iter()
            .zip(seeds.clone())
            .map(|(share, seed)| noise(at / (share * height as f32).max(FINEST_PX), seed));
        let level =
            if inside.contains(at.x.into(), at.y.into()) { (GREY + SWING * octaves.sum::<f32>()) as u8 } else { 0 };
        Rgba([level, level, level, u8::MAX])
    })
}

/// Smooth, from -1 to 1, and the same on every machine.
fn noise(at: Vec2, seed: u32) -> f32 {
    let corner = |right: i32, down: i32| {
        let cell = at.floor().as_ivec2() + IVec2::new(right, down);
        let mix = |hash: u32, word: u32| (hash ^ word).wrapping_mul(0x9e37_79b1).rotate_left(15);
        let hash = [cell.x as u32, cell.y as u32, seed, 0, 0].into_iter().fold(1, mix);
        hash as f32 / u32::MAX as f32 * 2.0 - 1.0
    };
    let eased = at.fract().map(|t| t * t * (3.0 - 2.0 * t));
    let row = |down| corner(0, down) + (corner(1, down) - corner(0, down)) * eased.x;
    row(0) + (row(1) - row(0)) * eased.y
}
