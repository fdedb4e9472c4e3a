//! The marks on the surface, and their centre lines in pixels.

use glam::{DVec2, DVec3};

use super::{Camera, LENGTH_M, MIDDLE_M, Path, Plane, Scene, path::flatten};
use crate::input::{Color, LiftDirection, Look, Record, Settings, Ticks};

/// Where the ticks are along the core.
pub const TICKS_CM: [u8; 4] = [0, 10, 20, 30];
/// For a trio with no colour in the record or the capture.
const FALLBACK_COLOR: Color = Color([0x3b, 0x82, 0xf6]);

/// An ellipse of no trio of the record's.
const UNRECORDED: MarkKind = MarkKind::Ellipse { trio: usize::MAX };

/// What a mark is, with the index of its BOH, or of its trio and point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MarkKind {
    Boh(usize),
    /// Across a BOH, or with none, one of a ruler beside the core.
    Tick {
        boh: Option<usize>,
    },
    Ellipse {
        trio: usize,
    },
    Dot {
        trio: usize,
        point: usize,
    },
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

    pub fn is_boh(self) -> bool {
        matches!(self, Self::Boh(_))
    }

    pub fn is_ellipse(self) -> bool {
        matches!(self, Self::Ellipse { .. })
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Shape {
    Axial {
        theta_rad: f64,
        z_m: [f64; 2],
    },
    Ring {
        z_m: f64,
        theta_rad: [f64; 2],
    },
    /// Level on the screen, and as long as if it ran `reach_m` to each side of its middle, square to the camera.
    Level {
        middle: DVec3,
        reach_m: f64,
    },
    Section(Plane),
    Point(DVec3),
    /// Straight, and off the surface.
    Rod([DVec3; 2]),
}

/// How far off the surface a mark is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Lift {
    outward_m: f64,
    shift_m: DVec3,
    /// Whether an ellipse stays in its plane.
    is_in_plane: bool,
}

impl Lift {
    pub fn new(millimetres: f64, direction: LiftDirection, facing_rad: f64) -> Self {
        let metres = millimetres / 1000.0;
        match direction {
            LiftDirection::Outward => Self { outward_m: metres, ..Self::default() },
            LiftDirection::Plane => Self { outward_m: metres, is_in_plane: true, ..Self::default() },
            LiftDirection::Camera => {
                Self { shift_m: (DVec2::from_angle(facing_rad) * metres).extend(0.0), ..Self::default() }
            }
        }
    }

    pub fn applied(self, point: DVec3) -> DVec3 {
        point + (point.truncate().normalize_or_zero() * self.outward_m).extend(0.0) + self.shift_m
    }
}

/// Something that both Field and Hub draw.
#[derive(Debug, Clone, PartialEq)]
pub struct Mark {
    pub id: String,
    pub kind: MarkKind,
    pub color: Color,
    shape: Shape,
    lift: Lift,
}

/// Towards the camera or away from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Near,
    Far,
}

pub(super) fn bohs_and_ticks(scene: &Scene, settings: &Settings) -> Vec<Mark> {
    let theta = |boh: usize| scene.boh_deg[boh].value.to_radians();
    let mut marks = Vec::new();
    let mut add = |id, kind, color, shape| marks.push(Mark { id, kind, color, shape, lift: scene.lift(kind) });
    for boh in 0..2 {
        let z_m = if scene.boh_at(0.0) == boh { [0.0, MIDDLE_M] } else { [MIDDLE_M, LENGTH_M] };
        let shape = Shape::Axial { theta_rad: theta(boh), z_m };
        add(format!("boh{}", boh + 1), MarkKind::Boh(boh), settings.boh_colors[boh], shape);
    }
    for centimetres in TICKS_CM {
        let z_m = f64::from(centimetres) / 100.0;
        let ruler = |side: f64| {
            let outward = DVec2::from_angle(scene.facing_rad.value).perp() * side;
            let ends = settings.ruler_span_mm.map(|mm| (outward * (scene.radius_m.value + mm / 1000.0)).extend(z_m));
            (None, Shape::Rod(ends))
        };
        let (boh, shape) = match settings.ticks {
            Ticks::Across if settings.look.ticks_are_level => {
                let boh = scene.boh_at(z_m);
                let reach_m = settings.look.tick_reach_mm / 1000.0;
                (Some(boh), Shape::Level { middle: scene.surface_point(theta(boh), z_m), reach_m })
            }
            Ticks::Across => {
                let boh = scene.boh_at(z_m);
                let reach = settings.look.tick_reach_mm / 1000.0 / scene.radius_m.value;
                (Some(boh), Shape::Ring { z_m, theta_rad: [theta(boh) - reach, theta(boh) + reach] })
            }
            Ticks::RulerLeft => ruler(-1.0),
            Ticks::RulerRight => ruler(1.0),
            Ticks::None => break,
        };
        let color =
            if settings.look.ticks_follow_boh { settings.boh_colors[scene.boh_at(z_m)] } else { settings.tick_color };
        add(format!("tick{centimetres}"), MarkKind::Tick { boh }, color, shape);
    }
    marks
}

pub(super) fn trios(scene: &Scene, record: &Record) -> Vec<Mark> {
    let mut marks = Vec::new();
    let mut add = |id, kind, color, shape| marks.push(Mark { id, kind, color, shape, lift: scene.lift(kind) });
    for (index, trio) in record.trios.iter().enumerate() {
        let color = trio.color.unwrap_or(FALLBACK_COLOR);
        if let Some(plane) = Plane::through(&trio.points_m) {
            add(format!("{}/ellipse", trio.id), MarkKind::Ellipse { trio: index }, color, Shape::Section(plane));
        }
        for (point, &position) in trio.points_m.iter().enumerate() {
            let id = trio.point_id(point);
            add(id, MarkKind::Dot { trio: index, point }, color, Shape::Point(position));
        }
    }
    marks
}

impl Scene {
    /// The same scene with its marks styled and lifted as in another look.
    pub fn in_look(&self, look: Look) -> Self {
        let scene = Self { look, ..self.clone() };
        Self {
            marks: self.marks.iter().map(|mark| Mark { lift: scene.lift(mark.kind), ..mark.clone() }).collect(),
            ..scene
        }
    }

    fn lift(&self, kind: MarkKind) -> Lift {
        let lifts = self.look.lifts;
        let millimetres = match kind {
            MarkKind::Boh(_) | MarkKind::Tick { .. } => lifts.boh_mm,
            MarkKind::Ellipse { .. } => lifts.ellipse_mm,
            MarkKind::Dot { .. } => lifts.dot_mm,
        };
        Lift::new(millimetres, lifts.direction, self.facing_rad.value)
    }
}

impl Mark {
    /// An ellipse that is in no record, drawn as this scene draws its own.
    pub fn unrecorded_ellipse(scene: &Scene, plane: Plane, color: Color) -> Self {
        let kind = UNRECORDED;
        Self { id: String::new(), kind, color, shape: Shape::Section(plane), lift: scene.lift(kind) }
    }

    /// The same ellipse on another plane.
    pub fn with_plane(&self, plane: Plane) -> Self {
        Self { shape: Shape::Section(plane), ..self.clone() }
    }

    /// The same dot at another point.
    pub fn with_point(&self, point: DVec3) -> Self {
        Self { shape: Shape::Point(point), ..self.clone() }
    }

    /// The same mark where `other` is.
    pub fn in_place_of(&self, other: &Self) -> Self {
        Self { shape: other.shape, ..self.clone() }
    }

    /// How far outward from the surface it is drawn.
    pub fn lift_mm(&self) -> f64 {
        self.lift.outward_m * 1000.0
    }

    /// The angle of a BOH.
    pub fn theta_rad(&self) -> Option<f64> {
        match self.shape {
            Shape::Axial { theta_rad, .. } => Some(theta_rad),
            _ => None,
        }
    }

    /// The same kind of line elsewhere. A BOH is turned by `change.x` radians. An ellipse has its
    /// plane [nudged](Plane::nudged). No other mark moves.
    pub fn moved(&self, change: DVec3, radius_m: f64) -> Self {
        let shape = match self.shape {
            Shape::Axial { theta_rad, z_m } => Shape::Axial { theta_rad: theta_rad + change.x, z_m },
            Shape::Section(plane) => Shape::Section(plane.nudged(change, radius_m)),
            other => other,
        };
        Self { shape, ..self.clone() }
    }

    /// How many pixels the line moves along `normal` at `pixel`, for each unit of a [change](Self::moved).
    pub fn sensitivity(&self, camera: &Camera, radius_m: f64, pixel: DVec2, normal: DVec2) -> DVec3 {
        const STEP: f64 = 1e-5;
        let (theta, z_m) = camera.unproject(pixel, radius_m);
        let point = (DVec2::from_angle(theta) * radius_m).extend(z_m);
        let rate = |way: DVec3| (camera.project(point + way * STEP) - camera.project(point)).dot(normal) / STEP;
        match self.shape {
            Shape::Axial { .. } => DVec3::X * rate(DVec3::Z.cross(point)),
            Shape::Section(plane) => {
                let uphill = plane.uphill(point);
                plane.terms(point, radius_m) * rate(uphill / uphill.length_squared().max(1e-4))
            }
            _ => DVec3::ZERO,
        }
    }

    /// The point of the surface that a dot of this mark's trio stands for, if it is drawn at `pixel`.
    pub fn surface_under(&self, camera: &Camera, radius_m: f64, pixel: DVec2) -> (f64, f64) {
        let (theta, z_m) = camera.unproject(pixel, radius_m + self.lift.outward_m);
        let point = (DVec2::from_angle(theta) * radius_m).extend(z_m);
        let error = camera.project(self.lift.applied(point)) - pixel;
        camera.unproject(pixel - error, radius_m + self.lift.outward_m)
    }

    /// The point of this mark, before any lift, that is drawn nearest to `pixel`. `near` are its paths in that camera.
    pub fn point_near(&self, camera: &Camera, radius_m: f64, near: &[Path], pixel: DVec2) -> Option<DVec3> {
        let on_it = super::path::nearest_on(near, pixel)?;
        let (theta, z_m) = self.surface_under(camera, radius_m, on_it);
        Some(match self.shape {
            Shape::Point(point) | Shape::Level { middle: point, .. } => point,
            Shape::Rod([from, to]) => from.midpoint(to),
            _ => (DVec2::from_angle(theta) * radius_m).extend(z_m),
        })
    }

    /// The point of a dot.
    pub fn point(&self) -> Option<DVec3> {
        match self.shape {
            Shape::Point(point) => Some(point),
            _ => None,
        }
    }

    /// The plane of an ellipse.
    pub fn plane(&self) -> Option<Plane> {
        match self.shape {
            Shape::Section(plane) => Some(plane),
            _ => None,
        }
    }

    /// The id of the disc that a Hub may draw in an ellipse's plane. Other marks have none.
    pub fn disc_id(&self) -> Option<String> {
        self.id.strip_suffix("/ellipse").map(|trio| format!("{trio}/disc"))
    }

    /// The mark's centre lines on one side of the core. A flat frame has no far side.
    pub fn paths(&self, camera: &Camera, radius_m: f64, side: Side) -> Vec<Path> {
        let window = if side == Side::Near { camera.seen_arc(radius_m) } else { camera.far_arc(radius_m) };
        let Some(window) = window else { return Vec::new() };
        let lifted = |point: DVec3| camera.project(self.lift.applied(point));
        let pixel = |theta: f64, z_m: f64| lifted((DVec2::from_angle(theta) * radius_m).extend(z_m));
        let axial = |theta: f64, z_m: [f64; 2]| window.contains(theta).then(|| z_m.map(|z| pixel(theta, z)).to_vec());
        let around = |ranges: &[(f64, f64)], z_m: &dyn Fn(f64) -> f64| {
            let clipped = ranges.iter().flat_map(|&(from, to)| window.clip(from, to));
            joined(clipped.collect()).into_iter().map(|range| flatten(range, &|t| pixel(t, z_m(t)))).collect()
        };
        match self.shape {
            Shape::Axial { theta_rad, z_m } => axial(theta_rad, z_m).into_iter().collect(),
            Shape::Ring { z_m, theta_rad: [from, to] } => around(&[(from, to)], &|_| z_m),
            Shape::Point(point) if window.contains(point.y.atan2(point.x)) => vec![vec![lifted(point)]],
            Shape::Level { middle, reach_m } if window.contains(middle.truncate().to_angle()) => {
                let reach = DVec2::X * reach_m * camera.px_per_m.x;
                vec![vec![lifted(middle) - reach, lifted(middle) + reach]]
            }
            Shape::Rod(ends) if side == Side::Near => {
                ends.into_iter().map(|end| camera.project_aside(end)).collect::<Option<Path>>().into_iter().collect()
            }
            Shape::Point(_) | Shape::Level { .. } | Shape::Rod(_) => Vec::new(),
            Shape::Section(plane) => match plane.cut_ranges_rad(radius_m) {
                None => Vec::new(),
                Some(ranges) if plane.is_parallel_to_axis() => {
                    ranges.iter().filter_map(|&(theta, _)| axial(theta, [0.0, LENGTH_M])).collect()
                }
                Some(ranges) => {
                    let cut_m = radius_m + if self.lift.is_in_plane { self.lift.outward_m } else { 0.0 };
                    around(&ranges, &|theta| plane.z_m(theta, cut_m).clamp(0.0, LENGTH_M))
                }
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
