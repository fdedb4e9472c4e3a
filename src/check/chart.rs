//! A stand-in for the capture that has no marks, and a pattern that can be located everywhere.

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
    let octave = |(share, octave): (&f32, u32)| {
        Octave::new(file_size.0, (share * height as f32).max(FINEST_PX), variant.wrapping_add(octave))
    };
    let mut octaves: Vec<Octave> = SCALES.iter().zip(0..).map(octave).collect();
    let mut chart = RgbaImage::new(file_size.0, file_size.1);
    for (y, row) in (0_u32..).zip(chart.rows_mut()) {
        let mut sums = vec![0.0; file_size.0 as usize];
        octaves.iter_mut().for_each(|octave| octave.add_row(y, &mut sums));
        for (x, (pixel, sum)) in (0_u32..).zip(row.zip(sums)) {
            let is_inside = inside.contains(f64::from(x) + 0.5, f64::from(y) + 0.5);
            let level = if is_inside { (GREY + SWING * sum) as u8 } else { 0 };
            *pixel = Rgba([level, level, level, u8::MAX]);
        }
    }
    chart
}

/// Noise at one scale. It is smooth, from -1 to 1, and the same on every machine.
struct Octave {
    cell_px: f32,
    seed: u32,
    /// The row of cells that was last drawn, and the noise along its upper and lower edges.
    row: Option<u32>,
    edges: Vec<[f32; 2]>,
}

impl Octave {
    fn new(width: u32, cell_px: f32, seed: u32) -> Self {
        Self { cell_px, seed, row: None, edges: vec![[0.0; 2]; width as usize] }
    }

    fn add_row(&mut self, y: u32, sums: &mut [f32]) {
        let Self { cell_px, seed, .. } = *self;
        // A pixel's cell, and its eased share of the way across that.
        let place = |pixel: u32| {
            let at = (pixel as f32 + 0.5) / cell_px;
            (at as u32, at.fract() * at.fract() * (3.0 - 2.0 * at.fract()))
        };
        let corner = |column: u32, row: u32| {
            let mix = |hash: u32, word: u32| (hash ^ word).wrapping_mul(0x9e37_79b1).rotate_left(15);
            [column, row, seed, 0, 0].into_iter().fold(1, mix) as f32 / u32::MAX as f32 * 2.0 - 1.0
        };
        let (row, down) = place(y);
        if self.row.replace(row) != Some(row) {
            for ((column, right), edges) in (0..).map(place).zip(&mut self.edges) {
                let edge = |row| corner(column, row) + (corner(column + 1, row) - corner(column, row)) * right;
                *edges = [edge(row), edge(row + 1)];
            }
        }
        sums.iter_mut().zip(&self.edges).for_each(|(sum, [upper, lower])| *sum += upper + (lower - upper) * down);
    }
}
