//! Where a capture has its marks, as points that any camera can be held against.

use glam::{DVec2, DVec3};

use crate::{
    check::Staged,
    compare::{Guides, Marked, Reading},
    input::{LiftDirection, Lifts},
    numbers::median,
    scene::{Camera, Givens, Lift, Mark, MarkKind, path},
};

/// A line is worth this many independent points, however many stretches showed it.
const POINTS_PER_LINE: usize = 5;

/// Which lift a mark has.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Family {
    Boh,
    /// `rise` is how far along the core a point goes for each unit outward, if it stays in its plane.
    Ellipse {
        rise: f64,
    },
    Dot,
    Ruler,
}

impl Family {
    fn of(mark: &Mark, point: DVec3) -> Self {
        match (mark.kind, mark.plane().filter(|plane| !plane.is_parallel_to_axis())) {
            (MarkKind::Boh(_) | MarkKind::Tick { boh: Some(_) }, _) => Self::Boh,
            (MarkKind::Tick { boh: None }, _) => Self::Ruler,
            (MarkKind::Dot { .. }, _) => Self::Dot,
            (_, None) => Self::Ellipse { rise: 0.0 },
            (_, Some(plane)) => {
                let theta = point.truncate().to_angle();
                Self::Ellipse { rise: plane.z_m(theta, 1.0) - plane.z_m(theta, 0.0) }
            }
        }
    }

    /// Whether the record's points place it.
    pub fn is_trio(self) -> bool {
        matches!(self, Self::Ellipse { .. } | Self::Dot)
    }
}

/// A point of the core, and the pixel at which it was seen. Only the error along `direction` counts, such as the error
/// across a line.
#[derive(Debug, Clone, Copy)]
pub struct Sighting {
    pub point: DVec3,
    pub family: Family,
    pub seen: DVec2,
    pub direction: DVec2,
    pub weight: f64,
}

/// One capture's sightings.
#[derive(Debug, Clone)]
pub struct Sightings {
    pub givens: Givens,
    pub all: Vec<Sighting>,
    /// How far off the surface the marks are known to be drawn.
    pub lifts: Lifts,
}

impl Sightings {
    /// Measures the record's marks in a capture, as far as `measure` does.
    pub fn of(staged: &Staged, measure: fn(&Guides, Marked) -> Vec<Reading>) -> Self {
        let guides = staged.guides();
        let readings = measure(&guides, staged.capture.marked());
        let radius_m = staged.scene.radius_m.value;
        let mut all = Vec::new();
        for ((mark, guide), reading) in staged.scene.marks.iter().zip(&guides.marks).zip(&readings) {
            let offset = |at: DVec2| {
                let segment @ [from, to] = path::nearest_segment(&guide.near, at)?;
                Some((path::nearest(segment, at), (to - from).normalize_or_zero().perp()))
            };
            for seen in reading.seen.chunks(reading.seen.len().div_ceil(POINTS_PER_LINE).max(1)) {
                let middle = seen[seen.len() / 2];
                let point = mark.point_near(&guides.camera, radius_m, &guide.near, middle);
                let Some((point, (on_it, normal))) = point.zip(offset(middle)) else { continue };
                let family = Family::of(mark, point);
                if mark.kind.is_dot() {
                    all.extend(DVec2::AXES.map(|direction| Sighting {
                        point,
                        family,
                        seen: middle,
                        direction,
                        weight: 1.0,
                    }));
                    continue;
                }
                let across = seen.iter().filter_map(|&at| offset(at).map(|(on_it, normal)| (at - on_it).dot(normal)));
                let seen = on_it + normal * median(across).unwrap_or(0.0);
                all.push(Sighting { point, family, seen, direction: normal, weight: 1.0 });
            }
        }
        Self { givens: staged.scene.givens(staged.capture.framing), all, lifts: staged.scene.look.lifts }
    }

    /// How far each is from where a camera puts it.
    pub fn residuals_px(&self, camera: Camera, lifts: Lifts) -> impl Iterator<Item = f64> {
        let [boh, ellipse, dot] = [lifts.boh_mm, lifts.ellipse_mm, lifts.dot_mm]
            .map(|mm| Lift::new(mm, lifts.direction, self.givens.facing_rad));
        let in_plane_m = if lifts.direction == LiftDirection::Plane { lifts.ellipse_mm / 1000.0 } else { 0.0 };
        self.all.iter().map(move |sighting| {
            let point = match sighting.family {
                Family::Boh if lifts.boh_mm != 0.0 => boh.applied(sighting.point),
                Family::Ellipse { rise } if lifts.ellipse_mm != 0.0 => {
                    ellipse.applied(sighting.point) + DVec3::Z * rise * in_plane_m
                }
                Family::Dot if lifts.dot_mm != 0.0 => dot.applied(sighting.point),
                _ => sighting.point,
            };
            (camera.project(point) - sighting.seen).dot(sighting.direction)
        })
    }

    /// The same marks on a core of another radius.
    pub fn on_radius(&self, radius_m: f64) -> Self {
        let ratio = radius_m / self.givens.radius_m;
        let scaled =
            |sighting: &Sighting| Sighting { point: sighting.point * DVec3::new(ratio, ratio, 1.0), ..*sighting };
        Self { givens: Givens { radius_m, ..self.givens }, all: self.all.iter().map(scaled).collect(), ..*self }
    }

    pub fn weights(&self) -> impl Iterator<Item = f64> {
        self.all.iter().map(|sighting| sighting.weight)
    }
}
