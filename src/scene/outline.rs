//! Which pixels of a capture's frame the core covers.

use std::ops::Range;

use super::{Camera, LENGTH_M, Scene, SurfaceArc, path};

/// A row cuts the outline at most this often: twice, or four times where it grazes an end that is seen from beyond.
const MOST_CUTS: usize = 4;

/// For each row of a frame, the columns that are well within a stretch of the core's side.
pub struct Outline {
    rows: Vec<Range<u32>>,
}

impl Outline {
    /// The widest stretch of `arc` that the camera sees, less `margin_px` all round.
    pub fn new(scene: &Scene, camera: &Camera, arc: SurfaceArc, size: (u32, u32), margin_px: u32) -> Self {
        let seen = camera.seen_arc(scene.radius_m.value).into_iter();
        let stretches = seen.flat_map(|seen| seen.clip(arc.start_rad(), arc.start_rad() + arc.span_rad()));
        let Some(stretch) = stretches.max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0))) else {
            return Self { rows: vec![0..0; size.1 as usize] };
        };
        let rim = |z_m: f64| path::flatten(stretch, &|theta| camera.project(scene.surface_point(theta, z_m)));
        let mut border = rim(0.0);
        border.extend(rim(LENGTH_M).into_iter().rev());
        border.push(border[0]);

        // The rows run on past the frame by the margin, since the frame's own edge needs none.
        let margin = f64::from(margin_px);
        let mut cuts = vec![[f32::INFINITY; MOST_CUTS]; (size.1 + 2 * margin_px) as usize];
        let count = cuts.len() as f64;
        for [from, to] in path::segments(&[border]) {
            let row = |y: f64| (y + margin - 0.5).ceil().clamp(0.0, count) as usize;
            let slope = (to.x - from.x) / (to.y - from.y);
            let rows = row(from.y.min(to.y))..row(from.y.max(to.y));
            for (row, places) in (rows.start as u32..).zip(&mut cuts[rows]) {
                // Each row's cuts are kept in order.
                let mut x = (from.x + (f64::from(row) + 0.5 - margin - from.y) * slope) as f32;
                places.iter_mut().for_each(|place| (*place, x) = if x < *place { (x, *place) } else { (*place, x) });
            }
        }
        let widest = |&[a, b, c, d]: &[f32; MOST_CUTS]| {
            let [left, right] = if d.is_finite() && d - c >= b - a { [c, d] } else { [a, b] };
            let first = (left + margin as f32).min(size.0 as f32);
            let first = first as u32 + u32::from((first as u32 as f32) < first);
            (first, if right.is_finite() { ((right - margin as f32) as u32).min(size.0) } else { 0 })
        };
        let spans: Vec<(u32, u32)> = cuts.iter().map(widest).collect();
        let rows = spans.windows(2 * margin_px as usize + 1).map(|around| {
            let (first, end) = around.iter().fold((0, u32::MAX), |all, span| (all.0.max(span.0), all.1.min(span.1)));
            if first < end { first..end } else { 0..0 }
        });
        Self { rows: rows.collect() }
    }

    pub fn rows(&self) -> &[Range<u32>] {
        &self.rows
    }
}
