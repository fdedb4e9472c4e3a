//! The marks on the surface, and their centre lines in pixels.

use glam::{DVec2, DVec3};

use super::{Arc, Camera, LENGTH_M, MIDDLE_M, Path, Plane, Scene, path::flatten};
use crate::input::{Color, Record, Settings};

/// From the BOH to each end of a tick, along the surface.
const TICK_REACH_M: f64 = 0.004;
/// For a trio with no colour in the record or the capture.
const FALLBACK_COLOR: Color = Color([0x3b, 0x82, 0xf6]);

/// What a mark is, with the index of its BOH, or of its trio and point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MarkKind {
    Boh(usize),
    Tick { boh: usize },
    Ellipse { trio: usize },
    Dot { trio: usize, point: usize },
}

impl MarkKind {
    pub fn trio(self) -> Option<usize> {
        match self {
            Self::Ellipse { trio } | Self::Dot { trio, .. } => Some(trio),
            Self::Boh(_) | Self::Tick { .. } => None,
        }
    }

    pub fn is_dot(self) -> bool {
        matches!(self, Self::Dot { .. })
    }

    pub fn is_tick(self) -> bool {
        matches!(self, Self::Tick { .. })
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Shape {
    Axial { theta_rad: f64, z_m: [f64; 2] },
    Ring { z_m: f64, theta_rad: [f64; 2] },
    Section(Plane),
    Point(DVec3),
}

/// Something that both Field and Hub draw.
#[derive(Debug, Clone, PartialEq)]
pub struct Mark {
    pub id: String,
    pub kind: MarkKind,
    pub color: Color,
    shape: Shape,
}

/// Towards the camera or away from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Near,
    Far,
}

pub(super) fn all(scene: &Scene, record: &Record, settings: &Settings) -> Vec<Mark> {
    let theta = |boh: usize| scene.boh_deg[boh].value.to_radians();
    let mut marks = Vec::new();
    let mut add = |id, kind, color, shape| marks.push(Mark { id, kind, color, shape });
    for boh in 0..2 {
        let z_m = if scene.boh_at(0.0) == boh { [0.0, MIDDLE_M] } else { [MIDDLE_M, LENGTH_M] };
        let shape = Shape::Axial { theta_rad: theta(boh), z_m };
        add(format!("boh{}", boh + 1), MarkKind::Boh(boh), settings.boh_colors[boh], shape);
    }
    for centimetres in [0, 10, 20, 30] {
        let z_m = f64::from(centimetres) / 100.0;
        let (boh, reach) = (scene.boh_at(z_m), TICK_REACH_M / scene.radius_m.value);
        let shape = Shape::Ring { z_m, theta_rad: [theta(boh) - reach, theta(boh) + reach] };
        add(format!("tick{centimetres}"), MarkKind::Tick { boh }, settings.tick_color, shape);
    }
    for (index, trio) in record.trios.iter().enumerate() {
        let color = trio.color.unwrap_or(FALLBACK_COLOR);
        if let Some(plane) = Plane::through(&trio.points_m) {
            add(format!("{}/ellipse", trio.id), MarkKind::Ellipse { trio: index }, color, Shape::Section(plane));
        }
        for (point, &position) in trio.points_m.iter().enumerate() {
            let id = format!("{}/point{}", trio.id, point + 1);
            add(id, MarkKind::Dot { trio: index, point }, color, Shape::Point(position));
        }
    }
    marks
}

impl Mark {
    /// The plane of an ellipse.
    pub fn plane(&self) -> Option<Plane> {
        match self.shape {
            Shape::Section(plane) => Some(plane),
            _ => None,
        }
    }

    /// The mark's centre lines on one side of the core. A flat frame has no far side.
    pub fn paths(&self, camera: &Camera, radius_m: f64, side: Side) -> Vec<Path> {
        let window = match (side, camera) {
            (Side::Near, _) => camera.seen_arc(radius_m),
            (Side::Far, Camera::Pinhole(_)) => camera.seen_arc(radius_m).and_then(Arc::complement),
            (Side::Far, Camera::Flat { .. }) => None,
        };
        let Some(window) = window else { return Vec::new() };
        let pixel = |theta: f64, z_m: f64| camera.project((DVec2::from_angle(theta) * radius_m).extend(z_m));
        let axial = |theta: f64, z_m: [f64; 2]| window.contains(theta).then(|| z_m.map(|z| pixel(theta, z)).to_vec());
        let around = |ranges: &[(f64, f64)], z_m: &dyn Fn(f64) -> f64| {
            let clipped = ranges.iter().flat_map(|&(from, to)| window.clip(from, to));
            joined(clipped.collect()).into_iter().map(|range| flatten(range, &|t| pixel(t, z_m(t)))).collect()
        };
        match self.shape {
            Shape::Axial { theta_rad, z_m } => axial(theta_rad, z_m).into_iter().collect(),
            Shape::Ring { z_m, theta_rad: [from, to] } => around(&[(from, to)], &|_| z_m),
            Shape::Point(point) if window.contains(point.y.atan2(point.x)) => vec![vec![camera.project(point)]],
            Shape::Point(_) => Vec::new(),
            Shape::Section(plane) => match plane.cut_ranges_rad(radius_m) {
                None => Vec::new(),
                Some(ranges) if plane.is_parallel_to_axis() => {
                    ranges.iter().filter_map(|&(theta, _)| axial(theta, [0.0, LENGTH_M])).collect()
                }
                Some(ranges) => around(&ranges, &|theta| plane.z_m(theta, radius_m).clamp(0.0, LENGTH_M)),
            },
        }
    }
}

/// Sorts ranges, and makes one of those that touch.
fn joined(mut ranges: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    ranges.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranges.dedup_by(|next, last| {
        let touches = next.0 - last.1 < 1e-9;
        if touches {
            last.1 = next.1;
        }
        touches
    });
    ranges
}
