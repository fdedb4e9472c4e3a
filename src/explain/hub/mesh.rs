//! A mesh that is too coarse for the capture's mapping, which is not linear. Its vertices are in place, and the rock between
//! them is not.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::Inquiry;
use crate::{explain::flaw::HubFlaw, locate::sample, numbers::best, scene::LENGTH_M};

/// The columns that are tried, across the arc or round the whole core, and the rows. A finer mesh misplaces nothing.
const COLUMNS: std::ops::RangeInclusive<u32> = 3..=48;
const ROWS: [u32; 6] = [1, 2, 3, 4, 6, 8];
/// Each is scored at so many places, within this of the camera's side.
const PLACES: usize = 1200;
const REACH_RAD: f64 = 1.15;
/// It must correlate this well with the screenshot, and leave under this share of what an exact mapping leaves unexplained.
const ALIKE: f64 = 0.9;
const BETTER: f64 = 0.5;

#[derive(Clone, Copy)]
struct Mesh {
    start_rad: f64,
    column_rad: f64,
    rows: u32,
    /// Whether each cell is split from its bottom left corner to its top right.
    is_rising: bool,
}

impl Mesh {
    /// The corners of the triangle over a place, as angles and heights, each with its weight there.
    fn corners(self, place: DVec2) -> [(DVec2, f64); 3] {
        let (origin, size) = (DVec2::X * self.start_rad, DVec2::new(self.column_rad, LENGTH_M / f64::from(self.rows)));
        let cells = (place - origin).with_x((place.x - origin.x).rem_euclid(TAU)) / size;
        let within = cells - cells.floor();
        let flipped = |at: DVec2| if self.is_rising { at.with_x(1.0 - at.x) } else { at };
        let DVec2 { x, y } = flipped(within);
        let weighted = if x + y < 1.0 {
            [(DVec2::ZERO, 1.0 - x - y), (DVec2::X, x), (DVec2::Y, y)]
        } else {
            [(DVec2::ONE, x + y - 1.0), (DVec2::X, 1.0 - y), (DVec2::Y, 1.0 - x)]
        };
        weighted.map(|(corner, weight)| (origin + (cells.floor() + flipped(corner)) * size, weight))
    }
}

pub(super) fn coarse(inquiry: &Inquiry) -> Option<HubFlaw> {
    let (check, scene) = (inquiry.check, &inquiry.staged.scene);
    let layout = &check.model.layout;
    let (lens, texture) = (layout.lens(), check.screenshot.rock(inquiry.staged).image());
    let mut dice = fastrand::Rng::with_seed(0);
    let place = || DVec2::new(layout.pose.azimuth_rad + REACH_RAD * (2.0 * dice.f64() - 1.0), LENGTH_M * dice.f64());
    let places: Vec<DVec2> =
        std::iter::repeat_with(place).take(PLACES).filter(|at| scene.arc.value.contains(at.x)).collect();
    let alike = |corners: &dyn Fn(DVec2) -> [(DVec2, f64); 3]| {
        let levels = places.iter().filter_map(|&place| {
            let corners = corners(place);
            let point: DVec3 = corners.iter().map(|(at, weight)| scene.surface_point(at.x, at.y) * weight).sum();
            let texel: DVec2 = corners.iter().map(|(at, weight)| layout.skin.texel(at.x, at.y) * weight).sum();
            let [shown, given] =
                [sample(&check.screenshot.picture.opaque, lens.project(point)), sample(texture, texel)];
            // Hub's own marks are more colourful than the rock under them.
            let tint = |pixel: image::Rgba<u8>| pixel[0].abs_diff(pixel[1]).max(pixel[1].abs_diff(pixel[2]));
            (tint(shown) < tint(given).saturating_add(30)).then(|| DVec2::new(shown[1].into(), given[1].into()))
        });
        correlation(&levels.collect::<Vec<_>>())
    };
    let exact = alike(&|place| [(place, 1.0), (place, 0.0), (place, 0.0)]);
    let arc = scene.arc.value;
    let spans = [(arc.start_rad(), arc.span_rad()), (0.0, TAU)];
    let columns: Vec<_> = spans
        .into_iter()
        .flat_map(|(start, span)| COLUMNS.map(move |count| (start, span / f64::from(count))))
        .collect();
    let scored = |mesh: Mesh| (mesh, alike(&|place| mesh.corners(place)));
    // One row shows the columns best, and the rows are sought after that.
    let with_rows = |(start_rad, column_rad): (f64, f64), rows| {
        [true, false].map(|is_rising| scored(Mesh { start_rad, column_rad, rows, is_rising }))
    };
    let rough: Vec<_> = columns.into_par_iter().flat_map_iter(|columns| with_rows(columns, 1)).collect();
    let (rough, _) = best(rough, |(_, score)| *score as f32)?;
    let fine = ROWS.into_iter().flat_map(|rows| with_rows((rough.start_rad, rough.column_rad), rows));
    let (mesh, score) = best(fine, |(_, score)| *score as f32)?;
    (score > ALIKE && 1.0 - score < BETTER * (1.0 - exact))
        .then(|| HubFlaw::CoarseMesh { column_deg: mesh.column_rad.to_degrees(), rows: mesh.rows })
}

fn correlation(pairs: &[DVec2]) -> f64 {
    let mean = pairs.iter().sum::<DVec2>() / pairs.len().max(1) as f64;
    let sums: DVec3 = pairs.iter().map(|pair| pair - mean).map(|off| (off * off).extend(off.x * off.y)).sum();
    sums.z / (sums.x * sums.y).sqrt().max(f64::MIN_POSITIVE)
}
