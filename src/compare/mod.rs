//! Measures an image against a scene: where each mark is, how surely, and where the rock is. It uses no files and no wgpu.
//!
//! Read [`paint`] for the model that is fitted to the pixels, [`marks`] for the order in which that is done,
//! [`reading`] for the rule that says what a fit proves, and [`measured`] for which marks a verdict needs.

pub mod bands;
mod bound;
mod dot;
mod example;
mod extras;
mod far;
mod girth;
mod ground;
mod guide;
pub mod heatmap;
pub mod hub;
mod ink;
mod lanes;
pub mod learn;
mod line;
mod marked;
mod marks;
pub mod matte;
mod measured;
mod paint;
mod painted;
mod patch;
mod pen;
pub mod pixels;
mod profile;
mod propose;
mod reading;
pub mod rendered;
pub mod rock;
mod sampler;
mod scan;
mod selected;
pub mod stages;
#[cfg(test)]
mod tests;
mod tick;
mod tone;
mod trace;
mod track;
mod tuning;
mod waves;
mod width;

pub use extras::{Extra, ExtraShape};
pub use ground::Ground;
pub use guide::{Guides, stations};
use image::RgbaImage;
pub use ink::{Ink, Point, Stroke};
pub use marked::Marked;
pub use marks::{measure, measure_if, measure_lines_and_ticks, measure_recorded};
pub use measured::Marks;
pub use paint::{ROCK_WEIGHTS, Ycc, color_of, median_color, pixel, ycc};
pub use reading::{Reading, Sighting, Standing};

/// Fewer marks than this are measured sooner on one thread than they are handed to another.
const MARKS_TO_A_THREAD: usize = 8;

/// How much larger than on a phone's screen an image's marks may be. Every search grows with it.
pub fn unit_px(image: &RgbaImage) -> f64 {
    (f64::from(image.width().max(image.height())) / 1920.0).clamp(1.0, 5.0)
}

/// The first `most` items that each `overlap` none that was kept before.
fn spaced<T>(items: impl IntoIterator<Item = T>, most: usize, overlap: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let mut kept: Vec<T> = Vec::new();
    for item in items {
        if kept.len() < most && !kept.iter().any(|other| overlap(other, &item)) {
            kept.push(item);
        }
    }
    kept
}
