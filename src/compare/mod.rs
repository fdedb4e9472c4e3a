//! Frame and capture to measurements. Pure: no files and no wgpu.
//!
//! Every mark is measured by fitting one model of a drawn mark to the pixels; [`paint`] explains
//! it. [`marks`] says in which order that is done.

pub mod bands;
mod certainty;
mod dot;
mod example;
mod extras;
mod far;
mod ground;
mod guide;
pub mod heatmap;
mod ink;
mod lanes;
pub mod learn;
mod line;
mod marked;
mod marks;
pub mod matte;
pub mod overlay;
mod paint;
mod painted;
mod patch;
mod pen;
pub mod pixels;
mod profile;
mod propose;
pub mod rendered;
pub mod rock;
pub mod stages;
mod survey;
#[cfg(test)]
mod tests;
mod tick;
mod tone;
mod trace;
mod tuning;
mod waves;

pub use extras::{Extra, ExtraShape};
use glam::DVec2;
pub use ground::Ground;
pub use guide::Guides;
use image::RgbaImage;
pub use ink::{Ink, Point, Stroke};
pub use marked::Marked;
pub use marks::{Marks, measure, measure_if};
pub use paint::{ROCK_WEIGHTS, Ycc, color_of, median_color, pixel, ycc};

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

/// What became of one mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sighting {
    /// At its worst, the render has it at `at` and the capture at `seen_at`.
    Found {
        at: DVec2,
        seen_at: DVec2,
    },
    Missing,
    /// Not a fault, and not proved: out of view, covered, or too unclear to tell.
    Hidden,
}

/// One mark's measurement.
#[derive(Debug, Clone)]
pub struct Reading {
    pub sighting: Sighting,
    /// Points on the mark in the capture, for fitting.
    pub seen: Vec<DVec2>,
    /// The share of its length that could be judged.
    pub judged: f64,
    /// The standard error of its offset.
    pub uncertainty_px: f64,
}

impl Reading {
    pub fn of(sighting: Sighting) -> Self {
        let seen = match sighting {
            Sighting::Found { seen_at, .. } => vec![seen_at],
            _ => Vec::new(),
        };
        Self { sighting, seen, judged: if sighting == Sighting::Hidden { 0.0 } else { 1.0 }, uncertainty_px: 0.0 }
    }

    pub fn offset_px(&self) -> Option<f64> {
        match self.sighting {
            Sighting::Found { at, seen_at } => Some(at.distance(seen_at)),
            _ => None,
        }
    }

    pub fn fails(&self, tolerance_px: f64) -> bool {
        self.sighting == Sighting::Missing || self.offset_px().is_some_and(|offset| offset > tolerance_px)
    }
}
