//! A camera as the shader takes it: in core radii from the core's centre, so that all large numbers cancel here.

use glam::{DVec2, DVec3};

use super::{CORE_CENTRE, Camera};
use crate::scene::MIDDLE_M;

/// Which of the shader's forms can draw a camera. The plainer forms are quicker.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Viewpoint {
    /// The picture is linear in the angle and in z.
    Flat,
    /// Upright and level with the core's middle, so that no cap shows.
    Level,
    Any,
}

/// The numbers of one camera, both to look through and to project a texture with.
#[derive(Debug, Clone, Copy)]
pub struct Optics {
    pub viewpoint: Viewpoint,
    /// The pixel of the core's centre, and the scale there. Across an unwrap, a radius is a radian.
    pub centre_px: DVec2,
    pub px_per_radius: DVec2,
    /// The most by which perspective enlarges any part of the core.
    pub magnification: f64,
    pub right: DVec3,
    pub down: DVec3,
    /// The ray through the core's centre, and how much a ray bends for each radius that it starts aside from that.
    pub forward: DVec3,
    pub nearness: f64,
    /// A point p lands at (p·rows[0], p·rows[1]) / (1 + p·rows[2]) radii from the core's centre.
    pub rows: [DVec3; 3],
}

impl Camera {
    pub fn optics(&self, radius_m: f64) -> Optics {
        let offset = CORE_CENTRE - self.target;
        let depth = (1.0 + self.nearness * offset.dot(self.forward)).max(1e-9);
        let aside = DVec2::new(offset.dot(self.right), offset.dot(self.down));
        let deepening = self.forward * self.nearness / depth;
        let is_level = self.down.abs_diff_eq(DVec3::NEG_Z, 1e-12) && self.toward_eye(CORE_CENTRE).z.abs() < 1e-12;
        let nearest = 1.0 - (radius_m + MIDDLE_M * self.forward.z.abs()) * self.nearness / depth;
        Optics {
            viewpoint: match (self.unrolled, is_level) {
                (Some(_), _) => Viewpoint::Flat,
                (None, true) => Viewpoint::Level,
                (None, false) => Viewpoint::Any,
            },
            centre_px: self.centre_px + aside * self.px_per_m / depth,
            px_per_radius: self.px_per_m
                * self.unrolled.map_or(DVec2::splat(radius_m), |(_, r)| DVec2::new(r, radius_m))
                / depth,
            magnification: nearest.max(1e-6).recip(),
            right: self.right,
            down: self.down,
            forward: -self.toward_eye(CORE_CENTRE) / depth,
            nearness: self.nearness * radius_m / depth,
            rows: [self.right - deepening * aside.x, self.down - deepening * aside.y, deepening * radius_m],
        }
    }
}
