//! Frame and capture to measurements. Pure: no files and no wgpu.
//!
//! A mark is located twice along the same scanlines, in the rendered probe frame and in the
//! capture, and its offset is the difference. The scene only says where to look.

pub mod bands;
mod dot;
mod extras;
mod guide;
pub mod heatmap;
mod ink;
mod line;
pub mod matte;
pub mod overdrawn;
pub mod pixels;
mod profile;
pub mod rock;
mod stray;
mod tick;

pub use extras::Extra;
use glam::DVec2;
pub use guide::Guides;
use image::RgbaImage;
pub use ink::{Ink, Point, Stroke};

use crate::{input::Rect, scene::MarkKind};

/// An image with marks burned in: Field's capture, or a screenshot of Hub.
#[derive(Clone, Copy)]
pub struct Marked<'a> {
    /// Opaque.
    pub image: &'a RgbaImage,
    pub ink: &'a Ink,
    pub ignore: &'a [Rect],
}

impl Marked<'_> {
    fn ignores(&self, point: DVec2) -> bool {
        self.ignores_near(point, 4.0)
    }

    fn ignores_near(&self, point: DVec2, margin_px: f64) -> bool {
        self.ignore.iter().any(|rect| rect.grown(margin_px).contains(point.x, point.y))
    }
}

/// How much larger than on a phone's screen an image's marks may be. Every search grows with it.
pub fn unit_px(image: &RgbaImage) -> f64 {
    (f64::from(image.width().max(image.height())) / 1920.0).clamp(1.0, 5.0)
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
    /// Not a fault, and not proved: out of view, under other marks, or against its own colour.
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
    /// How wide the capture draws it.
    pub width_px: Option<f64>,
}

impl Reading {
    pub fn of(sighting: Sighting) -> Self {
        let seen = match sighting {
            Sighting::Found { seen_at, .. } => vec![seen_at],
            _ => Vec::new(),
        };
        Self { sighting, seen, judged: if sighting == Sighting::Hidden { 0.0 } else { 1.0 }, width_px: None }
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

/// The marks of one image, against the render.
#[derive(Debug, Clone)]
pub struct Marks {
    /// One for each of the scene's marks, in its order.
    pub readings: Vec<Reading>,
    pub extras: Vec<Extra>,
    /// Whether the image has any mark at all, in the right place or not.
    pub any_seen: bool,
}

/// What every measurer needs.
struct Bench<'a> {
    guides: &'a Guides<'a>,
    probe: &'a RgbaImage,
    marked: Marked<'a>,
    strays: stray::Strays<'a>,
    /// Whether the image shows the far side's marks; `None` if it cannot be told.
    shows_far_side: Option<bool>,
    tolerance_px: f64,
}

/// Measures every mark of `probe` in `marked`. Ink that `underlay` also has is not an extra mark.
pub fn measure(guides: &Guides, probe: &RgbaImage, marked: Marked, underlay: Option<&Ink>, tolerance_px: f64) -> Marks {
    let (strays, shows_far_side) = (stray::Strays::new(guides, marked), line::shows_far_side(guides, marked));
    let bench = Bench { guides, probe, marked, strays, shows_far_side, tolerance_px };
    let is_line = |kind: MarkKind| !kind.is_dot() && !kind.is_tick();
    let kinds = || guides.marks.iter().map(|guide| guide.kind).enumerate();
    let mut readings: Vec<Reading> = kinds()
        .map(|(index, kind)| if is_line(kind) { line::measure(&bench, index) } else { Reading::of(Sighting::Hidden) })
        .collect();
    let any_line = readings.iter().any(|reading| reading.offset_px().is_some());
    tick::measure_all(&bench, &mut readings);
    dot::measure_all(&bench, &mut readings);
    let extras = extras::find(&bench, &readings, underlay);
    let any_seen = any_line || !extras.is_empty() || marked.ink.strokes().any(|stroke| stroke.is_long(marked.image));
    Marks { readings, extras, any_seen }
}

/// The middle value, or `None` of nothing.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    let middle = values.len().checked_sub(1)? / 2;
    let is_even = values.len().is_multiple_of(2);
    let (_, &mut low, above) = values.select_nth_unstable_by(middle, f64::total_cmp);
    Some(if is_even { low.midpoint(above.iter().copied().fold(f64::INFINITY, f64::min)) } else { low })
}
