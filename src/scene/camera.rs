//! From the surface to pixels and back. Pixel centres are at +0.5, and y runs down.

use glam::{DQuat, DVec2, DVec3};

use super::{LENGTH_M, MIDDLE_M, Scene, SurfaceArc};
use crate::input::Projection;

/// A frame's size, and which of its rows hold the picture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Framing {
    pub size: (u32, u32),
    /// Other than 0 only where a black band ended part-way through a row.
    pub top_px: f64,
    pub height_px: f64,
}

impl Framing {
    pub fn whole(size: (u32, u32)) -> Self {
        Self { size, top_px: 0.0, height_px: size.1.into() }
    }

    /// The same picture in a frame of another size.
    pub fn resized(self, size: (u32, u32)) -> Self {
        let scale = f64::from(size.1) / f64::from(self.size.1);
        Self { size, top_px: self.top_px * scale, height_px: self.height_px * scale }
    }
}

/// A perspective camera with square pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pinhole {
    pub eye: DVec3,
    pub right: DVec3,
    pub down: DVec3,
    pub forward: DVec3,
    pub focal_px: f64,
    /// Where `forward` lands.
    pub centre_px: DVec2,
}

impl Pinhole {
    pub fn looking_at(target: DVec3, eye: DVec3, up: DVec3, focal_px: f64, centre_px: DVec2) -> Self {
        let forward = (target - eye).normalize();
        let right = forward.cross(up).try_normalize().unwrap_or_else(|| forward.any_orthonormal_vector());
        Self { eye, right, down: forward.cross(right), forward, focal_px, centre_px }
    }

    /// A point at or behind the eye lands far outside the frame.
    pub fn project(&self, point: DVec3) -> DVec2 {
        let ray = point - self.eye;
        let depth = ray.dot(self.forward).max(1e-9);
        self.centre_px + DVec2::new(ray.dot(self.right), ray.dot(self.down)) * (self.focal_px / depth)
    }

    /// Whether it is upright, and level with the core's middle, as Field's is.
    pub fn is_level(&self) -> bool {
        self.down.abs_diff_eq(DVec3::NEG_Z, 1e-12) && (self.eye.z - MIDDLE_M).abs() < 1e-12
    }

    /// The same camera, in the coordinates of a body at `origin` that is turned by `rotation`.
    pub fn relative_to(&self, origin: DVec3, rotation: DQuat) -> Self {
        let local = |vector| rotation.inverse() * vector;
        let right = local(self.right);
        let down = local(self.down);
        let forward = local(self.forward);
        Self { eye: local(self.eye - origin), right, down, forward, ..*self }
    }
}

/// How one core's surface lands in a frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Camera {
    Pinhole(Pinhole),
    /// x is linear in the angle across `arc`, and y in z.
    Flat {
        arc: SurfaceArc,
        width_px: f64,
        base_y_px: f64,
        px_per_m: f64,
    },
}

impl Camera {
    /// Where any point lands. A flat frame takes only its angle and its z.
    pub fn project(&self, point: DVec3) -> DVec2 {
        match self {
            Self::Pinhole(pinhole) => pinhole.project(point),
            Self::Flat { arc, width_px, base_y_px, px_per_m } => {
                DVec2::new(arc.fraction(point.y.atan2(point.x)) * width_px, base_y_px - point.z * px_per_m)
            }
        }
    }

    /// The angle and z of the surface under a pixel; beside the core, those of its nearest edge.
    pub fn unproject(&self, pixel: DVec2, radius_m: f64) -> (f64, f64) {
        match self {
            Self::Flat { arc, width_px, base_y_px, px_per_m } => {
                (arc.start_rad() + arc.span_rad() * pixel.x / width_px, (base_y_px - pixel.y) / px_per_m)
            }
            Self::Pinhole(camera) => {
                let slope = (pixel - camera.centre_px) / camera.focal_px;
                let ray = camera.forward + camera.right * slope.x + camera.down * slope.y;
                let eye = camera.eye.truncate();
                let across = ray.truncate();
                let nearest = -eye.dot(across) / across.length_squared();
                let inside = radius_m * radius_m - (eye + across * nearest).length_squared();
                let hit = camera.eye + ray * (nearest - (inside.max(0.0) / across.length_squared()).sqrt());
                (hit.y.atan2(hit.x), hit.z)
            }
        }
    }

    /// The part of the circumference that faces the camera.
    pub fn seen_arc(&self, radius_m: f64) -> Option<SurfaceArc> {
        match self {
            Self::Flat { arc, .. } => Some(*arc),
            Self::Pinhole(camera) => {
                let eye = camera.eye.truncate();
                (eye.length() > radius_m).then(|| SurfaceArc::seen_from(eye.to_angle(), eye.length(), radius_m))
            }
        }
    }
}

impl Scene {
    /// The camera that took the capture.
    pub fn camera(&self, framing: Framing) -> Camera {
        let [bottom_m, top_m] = self.span_cm.map(|centimetres| centimetres / 100.0);
        let px_per_m = framing.height_px / (top_m - bottom_m);
        let base_y_px = framing.top_px + top_m * px_per_m + self.off_centre.y * framing.height_px;
        let width_px = f64::from(framing.size.0);
        if self.projection == Projection::Unwrap {
            return Camera::Flat { arc: self.arc.value, width_px, base_y_px, px_per_m };
        }
        let focal_px = MIDDLE_M * px_per_m / (self.fov_deg.value.to_radians() / 2.0).tan();
        let eye = (DVec2::from_angle(self.facing_rad.value) * self.distance_m.value).extend(MIDDLE_M);
        let centre_px = DVec2::new(width_px * (0.5 + self.off_centre.x), base_y_px - MIDDLE_M * px_per_m);
        Camera::Pinhole(Pinhole::looking_at(DVec3::Z * MIDDLE_M, eye, DVec3::Z, focal_px, centre_px))
    }

    /// The arc laid flat over a whole frame.
    pub fn flat_camera(&self, (width, height): (u32, u32)) -> Camera {
        let height = f64::from(height);
        Camera::Flat { arc: self.arc.value, width_px: width.into(), base_y_px: height, px_per_m: height / LENGTH_M }
    }

    /// The widest strip of core that is in the frame but outside the arc, in pixels.
    pub fn bare_px(&self, framing: Framing) -> f64 {
        let camera = self.camera(framing);
        let (Camera::Pinhole(_), Some(outside)) = (camera, self.arc.value.complement()) else { return 0.0 };
        let x = |theta| camera.project(self.surface_point(theta, MIDDLE_M)).x.clamp(0.0, framing.size.0.into());
        let strips = self.seen_arc().clip(outside.start_rad(), outside.start_rad() + outside.span_rad());
        strips.map(|(from, to)| x(to) - x(from)).fold(0.0, f64::max)
    }
}
