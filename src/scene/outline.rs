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
        let mut cuts = vec![([0.0; MOST_CUTS], 0); (size.1 + 2 * margin_px) as usize];
        let count = cuts.len() as f64;
        for [from, to] in path::segments(&[border]) {
            let row = |y: f64| (y + margin - 0.5).ceil().clamp(0.0, count) as usize;
            let slope = (to.x - from.x) / (to.y - from.y);
            let rows = row(from.y.min(to.y))..row(from.y.max(to.y));
            for (row, (places, filled)) in rows.clone().zip(&mut cuts[rows]) {
                places[(*filled).min(MOST_CUTS - 1)] = from.x + (row as f64 + 0.5 - margin - from.y) * slope;
                *filled = (*filled + 1).min(MOST_CUTS);
            }
        }
        let widest = |(mut places, filled): ([f64; MOST_CUTS], usize)| {
            places[..filled].sort_by(f64::total_cmp);
            let spans = places[..filled].as_chunks::<2>().0.iter().copied();
            spans.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).unwrap_or([f64::MAX, f64::MIN])
        };
        let spans: Vec<[f64; 2]> = cuts.into_iter().map(widest).collect();
        let rows = spans.windows(2 * margin_px as usize + 1).map(|around| {
            let column = |x: f64| x.clamp(0.0, size.0.into()) as u32;
            let first = column((around.iter().map(|span| span[0]).fold(f64::MIN, f64::max) + margin).ceil());
            let end = column(around.iter().map(|span| span[1]).fold(f64::MAX, f64::min) - margin);
            if first < end { first..end } else { 0..0 }
        });
        Self { rows: rows.collect() }
    }

    pub fn rows(&self) -> &[Range<u32>] {
        &self.rows
    }
}
