//! Which pixels of a capture's frame the core covers.

use std::ops::Range;

use glam::DVec2;

use super::{Camera, LENGTH_M, Scene, SurfaceArc};

/// For each row of a frame, the columns that are well within a stretch of the core's side.
pub struct Outline {
    rows: Vec<Range<u32>>,
}

impl Outline {
    /// The widest stretch of `arc` that an upright camera sees, less `margin_px` all round.
    pub fn new(scene: &Scene, camera: &Camera, arc: SurfaceArc, size: (u32, u32), margin_px: f64) -> Self {
        let radius_m = scene.radius_m.value;
        let mut rows = vec![0..0; size.1 as usize];
        let seen = camera.seen_arc(radius_m).into_iter();
        let stretches = seen.flat_map(|seen| seen.clip(arc.start_rad(), arc.start_rad() + arc.span_rad()));
        let Some((from, to)) = stretches.max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0))) else {
            return Self { rows };
        };
        // The ends are drawn in a hair, so that on a full unwrap they stay on their own side of the seam.
        let x = |theta: f64| camera.project(scene.surface_point(theta, 0.0)).x;
        let first = (x(from + 1e-9) + margin_px).ceil().clamp(0.0, size.0.into()) as u32;
        let end = (x(to - 1e-9) - margin_px).floor().clamp(0.0, size.0.into()) as u32;
        let extent = |column: u32| {
            // The ends are steep near the outline, so the margin is kept sideways too.
            let ends = [-margin_px, margin_px].map(|aside| {
                let (theta, _) = camera.unproject(DVec2::new(f64::from(column) + 0.5 + aside, 0.0), radius_m);
                [LENGTH_M, 0.0].map(|z_m| camera.project(scene.surface_point(theta, z_m)).y)
            });
            let row = |y: f64| y.clamp(0.0, size.1.into()) as usize;
            row((ends[0][0].max(ends[1][0]) + margin_px).ceil())..row(ends[0][1].min(ends[1][1]) - margin_px)
        };
        let extents: Vec<(u32, Range<usize>)> = (first..end).map(|column| (column, extent(column))).collect();
        // The shape is convex, so each row is reached first from the left at its start, and from the right at its end.
        sweep(extents.iter(), |row, column| rows[row].start = column);
        sweep(extents.iter().rev(), |row, column| rows[row].end = column + 1);
        Self { rows }
    }

    pub fn rows(&self) -> &[Range<u32>] {
        &self.rows
    }
}

/// Calls `reach` once for each row, with the first column that has it.
fn sweep<'a>(columns: impl Iterator<Item = &'a (u32, Range<usize>)>, mut reach: impl FnMut(usize, u32)) {
    let mut reached: Option<Range<usize>> = None;
    for (column, rows) in columns.filter(|(_, rows)| !rows.is_empty()) {
        let known = reached.unwrap_or(rows.start..rows.start);
        (rows.start..known.start).chain(known.end..rows.end).for_each(|row| reach(row, *column));
        reached = Some(rows.start.min(known.start)..rows.end.max(known.end));
    }
}
