//! Record and settings to a cylinder, its arc, its camera and its marks. Pure, and in f64.
//!
//! The local frame has the axis along Z, from the base at 0 to the top at 0.30 m, pointing down-hole.

mod arc;
mod camera;
mod frame;
mod hole;
mod marks;
mod oddities;
mod outline;
pub mod path;
mod plane;
mod structure;
mod tapping;
#[cfg(test)]
pub mod testing;
pub mod views;

use std::f64::consts::{PI, TAU};

pub use arc::SurfaceArc;
pub use camera::{Camera, Framing, Givens, Optics, Viewpoint, apart_px};
pub use frame::WorldFrame;
use glam::{DVec2, DVec3};
pub use hole::Hole;
pub use marks::{Lift, Mark, MarkKind, Side, TICKS_CM};
pub use oddities::{Oddity, oddities};
pub use outline::Outline;
pub use path::Path;
pub use plane::Plane;
pub use structure::Structure;
pub use tapping::Bound;

use crate::input::{
    DepthMeans, Diameter, FovFit, Half, Look, Projection, Quantity, Record, Rule, Settings, Sourced, Uv,
};

/// Of every core.
pub const LENGTH_M: f64 = 0.30;
pub const MIDDLE_M: f64 = LENGTH_M / 2.0;

/// A stretch and shift of the texture over the surface, in fractions of the arc and of the length.
/// What belongs at `p` is drawn at `0.5 + (p - 0.5) * scale + shift`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Placement {
    pub scale: DVec2,
    pub shift: DVec2,
}

impl Placement {
    pub const EXACT: Self = Self { scale: DVec2::ONE, shift: DVec2::ZERO };
}

/// Everything that a record and its settings say about one core.
#[derive(Debug, Clone)]
pub struct Scene {
    pub radius_m: Sourced<f64>,
    pub fov_deg: Sourced<f64>,
    /// From the axis to the camera of Hub's capture view, which goes by the record and not by the app's rule.
    pub distance_m: Sourced<f64>,
    /// The side on which the camera stands.
    pub facing_rad: Sourced<f64>,
    pub arc: Sourced<SurfaceArc>,
    pub near_hemisphere: SurfaceArc,
    pub boh_deg: [Sourced<f64>; 2],
    pub boh1_half: Half,
    /// Of the core's centre. Every view takes it from here.
    pub depth_m: Sourced<f64>,
    pub projection: Projection,
    pub span_cm: [f64; 2],
    pub rule: Rule,
    pub look: Look,
    /// The core's width and height on Field's screen, as far as the record gives them.
    pub screen_px: [Option<f64>; 2],
    pub uv: Uv,
    pub placement: Placement,
    /// In drawing order.
    pub marks: Vec<Mark>,
}

impl Scene {
    /// Resolves every default and fallback. Fails only where no camera can stand.
    pub fn new(record: &Record, settings: &Settings) -> Result<Self, String> {
        let mapping = &record.mapping;
        let radius_m = match &record.diameter {
            Some(diameter) => Sourced::new(radius_m(diameter.value), &diameter.source),
            None => Sourced::new(radius_m(Diameter::H), "default"),
        };
        let fov_deg = mapping.fov_deg.clone().unwrap_or_else(|| Sourced::new(60.0, "default"));
        let distance_m = distance_m(radius_m.value, fov_deg.value, settings)?;
        let boh_deg = record.boh_deg.clone().map(|angle| angle.unwrap_or_else(|| Sourced::new(90.0, "default")));
        let front_deg = mean_deg(boh_deg[0].value, boh_deg[1].value) + settings.boh_offset_deg;
        let near_hemisphere = SurfaceArc::around(front_deg / 360.0, 0.5);
        let arc = SurfaceArc::recorded(record).unwrap_or_else(|| Sourced::new(near_hemisphere, "the near hemisphere"));
        let facing_rad = match mapping.arc_center_u {
            Some(u) => Sourced::new(u.rem_euclid(1.0) * TAU, "visibleArcCenterU"),
            None => Sourced::new(arc.value.middle_rad(), "the arc's middle"),
        };
        let mut scene = Self {
            facing_rad,
            radius_m,
            fov_deg,
            distance_m,
            arc,
            near_hemisphere,
            boh_deg,
            boh1_half: settings.boh1_half,
            depth_m: anchor_depth_m(record, settings),
            projection: settings.projection,
            span_cm: settings.capture_span_cm,
            rule: settings.rule(),
            look: settings.field_look(),
            screen_px: [mapping.screen_width_px, mapping.screen_height_px],
            uv: settings.uv,
            placement: Placement::EXACT,
            marks: Vec::new(),
        };
        scene.require_givens()?;
        scene.marks = [marks::bohs_and_ticks(&scene, settings), marks::trios(&scene, record)].concat();
        Ok(scene)
    }

    fn require_givens(&self) -> Result<(), String> {
        let fields =
            [(Quantity::ScreenWidth, "cylinderScreenWidthPx"), (Quantity::ScreenHeight, "cylinderScreenHeightPx")];
        let mut lacking = fields.into_iter().zip(self.screen_px).filter(|(_, given)| given.is_none());
        match lacking.find(|((quantity, _), _)| self.rule.quantities().any(|used| used == *quantity)) {
            Some(((_, field), _)) => Err(format!("has no {field}, which the setting `camera` needs")),
            None => Ok(()),
        }
    }

    /// Width over height of the core in the capture, if the record gives it.
    pub fn recorded_aspect(&self) -> Option<f64> {
        Some(self.screen_px[0]? / self.screen_px[1]?)
    }

    /// Which BOH, 0 or 1, runs along the half that holds `z_m`.
    pub fn boh_at(&self, z_m: f64) -> usize {
        usize::from((z_m < MIDDLE_M) != (self.boh1_half == Half::Lower))
    }

    /// The index of a mark.
    pub fn find(&self, kind: MarkKind) -> Option<usize> {
        self.marks.iter().position(|mark| mark.kind == kind)
    }

    /// The index among the marks of each BOH that the scene has, with the BOH's own number from 0.
    pub fn bohs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..2).filter_map(|boh| Some((self.find(MarkKind::Boh(boh))?, boh)))
    }

    /// The circular mean of the two BOH angles.
    pub fn mean_boh_deg(&self) -> f64 {
        mean_deg(self.boh_deg[0].value, self.boh_deg[1].value)
    }

    /// Draws the BOHs and their ticks again, after their angles or their halves have been changed.
    pub fn redraw_bohs(&mut self, settings: &Settings) {
        for mark in marks::bohs_and_ticks(self, settings) {
            self.marks.iter_mut().filter(|old| old.id == mark.id).for_each(|old| *old = mark.clone());
        }
    }

    /// The same scene with each mark in the colour that it has in `other`.
    pub fn with_colors_of(mut self, other: &Self) -> Self {
        self.marks.iter_mut().zip(&other.marks).for_each(|(mark, other)| mark.color = other.color);
        self
    }

    /// The surface under a pixel, in fractions of the arc and of the length, from the middle.
    pub fn shares(&self, camera: &Camera, pixel: DVec2) -> DVec2 {
        let (theta, z_m) = camera.unproject(pixel, self.radius_m.value);
        DVec2::new(self.arc.value.fraction(theta), z_m / LENGTH_M) - 0.5
    }

    /// Whether an own texture, where its placement puts it, reaches the surface under a pixel.
    pub fn is_laid(&self, camera: &Camera, pixel: DVec2) -> bool {
        ((self.shares(camera, pixel) - self.placement.shift) / self.placement.scale).abs().max_element() <= 0.5
    }

    /// The distance between two pixels along the surface in millimetres, and the turn in degrees.
    pub fn apart(&self, camera: &Camera, from: DVec2, to: DVec2) -> (f64, f64) {
        let radius_m = self.radius_m.value;
        let from = camera.unproject(from, radius_m);
        let to = camera.unproject(to, radius_m);
        let turn = signed_rad(to.0 - from.0).abs();
        ((turn * radius_m).hypot(to.1 - from.1) * 1000.0, turn.to_degrees())
    }

    pub fn surface_point(&self, theta_rad: f64, z_m: f64) -> DVec3 {
        (DVec2::from_angle(theta_rad) * self.radius_m.value).extend(z_m)
    }
}

pub fn radius_m(diameter: Diameter) -> f64 {
    match diameter {
        Diameter::H => 0.03175,
        Diameter::N => 0.0238,
    }
}

/// An angle brought into -π..π.
pub fn signed_rad(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// An angle brought into -180°..180°.
pub fn signed_deg(angle: f64) -> f64 {
    (angle + 180.0).rem_euclid(360.0) - 180.0
}

/// The circular mean of two angles.
pub fn mean_deg(first: f64, second: f64) -> f64 {
    (first + signed_deg(second - first) / 2.0).rem_euclid(360.0)
}

fn distance_m(radius_m: f64, fov_deg: f64, settings: &Settings) -> Result<Sourced<f64>, String> {
    let filling = LENGTH_M * Givens::lengths_away(fov_deg);
    let distance = match (settings.camera_distance_m, settings.fov_fit) {
        (Some(distance), _) => Sourced::new(distance, "camera_distance_m"),
        (None, FovFit::Surface) => Sourced::new(radius_m + filling, "fov_fit = surface"),
        (None, FovFit::Axis) => Sourced::new(filling, "fov_fit = axis"),
    };
    if filling > 1e4 {
        Err(format!("the FOV of {fov_deg:e}° is too narrow for any camera"))
    } else if distance.value < radius_m + 1e-6 {
        Err(format!("the FOV of {fov_deg}° with {} puts the camera inside the core", distance.source))
    } else {
        Ok(distance)
    }
}

fn anchor_depth_m(record: &Record, settings: &Settings) -> Sourced<f64> {
    if let Some(centre) = &record.center_depth_m {
        return centre.clone();
    }
    let base = record.base_depth_m.clone().unwrap_or_else(|| Sourced::new(0.0, "default"));
    if settings.depth_means == DepthMeans::Centre {
        Sourced::new(base.value, format!("{}, as depth_means = centre", base.source))
    } else if record.trios.is_empty() {
        Sourced::new(base.value, format!("{}, as there are no trios", base.source))
    } else {
        Sourced::new(base.value + MIDDLE_M, format!("{} + 0.15 m", base.source))
    }
}

#[cfg(test)]
mod tests;
