//! From the surface to pixels and back. Pixel centres are at +0.5, and y runs down.
//!
//! There is one [`Camera`], with one `project` and one `unproject`. A perspective view, an orthographic one and an
//! unwrap differ only in its numbers, and nothing outside this module asks which it has. [`rule`] gives Field's camera
//! from a record, and [`optics`] hands a camera to the shader.

mod optics;
mod rule;
#[cfg(test)]
mod tests;

use glam::{DQuat, DVec2, DVec3, DVec4};
pub use optics::{Optics, Viewpoint};
pub use rule::{Framing, Givens, apart_px};

use super::{LENGTH_M, MIDDLE_M, SurfaceArc, signed_rad};
use crate::input::Rect;

const CORE_CENTRE: DVec3 = DVec3::new(0.0, 0.0, MIDDLE_M);

/// How points land in a frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    /// The point that it looks at, and the pixel where that lands.
    target: DVec3,
    pub centre_px: DVec2,
    right: DVec3,
    down: DVec3,
    forward: DVec3,
    /// One over the eye's distance from the target, in metres. At zero the view is orthographic.
    nearness: f64,
    /// The scale at the target, across the frame and down it.
    pub px_per_m: DVec2,
    /// For an unwrap, the surface that is laid flat before it is looked at, and the radius of that surface.
    unrolled: Option<(SurfaceArc, f64)>,
}

impl Camera {
    /// A perspective camera with square pixels.
    pub fn looking_at(target: DVec3, eye: DVec3, up: DVec3, focal_px: f64, centre_px: DVec2) -> Self {
        let nearness = target.distance(eye).recip();
        let px_per_m = DVec2::splat(focal_px * nearness);
        Self { centre_px, px_per_m, ..Self::facing(target, (eye - target).normalize(), up, nearness) }
    }

    /// At a scale of 1, with the target on the pixel (0, 0). `toward` is the unit vector from the target to the eye.
    fn facing(target: DVec3, toward: DVec3, up: DVec3, nearness: f64) -> Self {
        let forward = -toward;
        let right = forward.cross(up).try_normalize().unwrap_or_else(|| forward.any_orthonormal_vector());
        let down = forward.cross(right);
        Self { target, centre_px: DVec2::ZERO, right, down, forward, nearness, px_per_m: DVec2::ONE, unrolled: None }
    }

    /// The arc and the core's length laid flat over a rectangle.
    pub fn unwrapping(arc: SurfaceArc, radius_m: f64, over: Rect) -> Self {
        Self {
            centre_px: over.centre(),
            px_per_m: DVec2::new(over.width / (radius_m * arc.span_rad()), over.height / LENGTH_M),
            unrolled: Some((arc, radius_m)),
            ..Self::facing(CORE_CENTRE, DVec2::from_angle(arc.middle_rad()).extend(0.0), DVec3::Z, 0.0)
        }
    }

    /// Where a point lands. One at or behind the eye lands far outside the frame.
    pub fn project(&self, point: DVec3) -> DVec2 {
        let point = self.unrolled.map_or(point, |(arc, radius_m)| {
            self.right * (signed_rad(point.y.atan2(point.x) - arc.middle_rad()) * radius_m) + DVec3::Z * point.z
        });
        let offset = point - self.target;
        let depth = (1.0 + self.nearness * offset.dot(self.forward)).max(1e-9);
        self.centre_px + DVec2::new(offset.dot(self.right), offset.dot(self.down)) * self.px_per_m / depth
    }

    /// The same as three rows that take (x, y, z, 1) to (column × w, row × w, w). An unwrap has no such matrix.
    pub fn matrix(&self) -> Option<[DVec4; 3]> {
        let along = |way: DVec3| way.extend(-way.dot(self.target));
        let depth = along(self.forward) * self.nearness + DVec4::W;
        let row = |axis: usize, way| along(way) * self.px_per_m[axis] + depth * self.centre_px[axis];
        self.unrolled.is_none().then(|| [row(0, self.right), row(1, self.down), depth])
    }

    /// Where a point that stands clear of the core lands. An unwrap has nothing but the surface.
    pub fn project_aside(&self, point: DVec3) -> Option<DVec2> {
        self.unrolled.is_none().then(|| self.project(point))
    }

    /// The angle and z of the surface under a pixel; beside the core, those of its nearest edge.
    pub fn unproject(&self, pixel: DVec2, radius_m: f64) -> (f64, f64) {
        let offset = (pixel - self.centre_px) / self.px_per_m;
        let sideways = self.right * offset.x + self.down * offset.y;
        let origin = self.target + sideways;
        if let Some((arc, unrolled_m)) = self.unrolled {
            return (arc.middle_rad() + origin.dot(self.right) / unrolled_m, origin.z);
        }
        let ray = self.forward + sideways * self.nearness;
        let across = ray.truncate();
        let nearest = -origin.truncate().dot(across) / across.length_squared();
        let inside = radius_m * radius_m - (origin.truncate() + across * nearest).length_squared();
        let hit = origin + ray * (nearest - (inside.max(0.0) / across.length_squared()).sqrt());
        (hit.y.atan2(hit.x), hit.z)
    }

    /// The point under a pixel that is as deep as the target, for a ray that may miss the core.
    pub fn point_beside(&self, pixel: DVec2) -> DVec3 {
        let offset = (pixel - self.centre_px) / self.px_per_m;
        self.target + self.right * offset.x + self.down * offset.y
    }

    /// The way from a point to the eye. Its length is their distance, in units of the target's from the eye.
    pub fn toward_eye(&self, point: DVec3) -> DVec3 {
        (self.target - point) * self.nearness - self.forward
    }

    /// The part of the circumference that faces the camera.
    pub fn seen_arc(&self, radius_m: f64) -> Option<SurfaceArc> {
        if let Some((arc, _)) = self.unrolled {
            return Some(arc);
        }
        let eye = self.toward_eye(DVec3::ZERO).truncate();
        let radius = radius_m * self.nearness;
        (eye.length() > radius).then(|| SurfaceArc::seen_from(eye.to_angle(), eye.length(), radius))
    }

    /// The part that lies behind that, where an app may draw an ellipse's far side.
    pub fn far_arc(&self, radius_m: f64) -> Option<SurfaceArc> {
        self.seen_arc(radius_m).filter(|_| self.unrolled.is_none())?.complement()
    }

    /// How foreshortened the surface under a pixel is: 0 where it is seen square on, and 1 at the outline.
    pub fn obliqueness(&self, pixel: DVec2, radius_m: f64) -> f64 {
        let seen = self.seen_arc(radius_m).filter(|_| self.unrolled.is_none());
        seen.map_or(0.0, |seen| seen.outwardness(self.unproject(pixel, radius_m).0))
    }

    /// The box around a cylinder of this radius between two heights.
    pub fn bounds(&self, radius_m: f64, z_m: [f64; 2]) -> Rect {
        let corners = z_m.into_iter().flat_map(|z_m| {
            let offset = DVec3::Z * z_m - self.target;
            let [across, down] = [self.right, self.down].map(|axis| match self.unrolled {
                Some((arc, unrolled_m)) => {
                    let reach = arc.span_rad() / 2.0 * unrolled_m * axis.dot(self.right);
                    [offset.dot(axis) - reach, offset.dot(axis) + reach]
                }
                None => self.extremes(offset, radius_m, axis),
            });
            [0, 1].map(|end| self.centre_px + DVec2::new(across[end], down[end]) * self.px_per_m)
        });
        Rect::around(corners)
    }

    /// The box around the core.
    pub fn outline(&self, radius_m: f64) -> Rect {
        self.bounds(radius_m, [0.0, LENGTH_M])
    }

    /// The least and the most that a level circle reaches along one of the frame's axes, at a scale of 1. Round the
    /// circle that is (a + b·u) / (c + d·u) for a unit vector u, whose extremes x solve (a - xc)² = |b - xd|².
    fn extremes(&self, centre: DVec3, radius_m: f64, axis: DVec3) -> [f64; 2] {
        /// Stands for a circle that reaches behind the eye, and so out of any frame.
        const ENDLESS: f64 = 1e6;
        let a = centre.dot(axis);
        let b = axis.truncate() * radius_m;
        let c = 1.0 + self.nearness * centre.dot(self.forward);
        let d = self.forward.truncate() * radius_m * self.nearness;
        if c <= d.length() {
            return [-ENDLESS, ENDLESS];
        }
        let square = c * c - d.length_squared();
        let half_linear = a * c - b.dot(d);
        let root = ((b * c - d * a).length_squared() - b.perp_dot(d).powi(2)).max(0.0).sqrt();
        [(half_linear - root) / square, (half_linear + root) / square]
    }

    /// The same camera, in the coordinates of a body at `origin` that is turned by `rotation`.
    pub fn relative_to(&self, origin: DVec3, rotation: DQuat) -> Self {
        let local = |vector| rotation.inverse() * vector;
        let right = local(self.right);
        let down = local(self.down);
        let forward = local(self.forward);
        Self { target: local(self.target - origin), right, down, forward, ..*self }
    }

    /// The same camera turned to look past its target, right and down by these slopes.
    pub fn aimed(&self, slopes: DVec2) -> Self {
        let eye = self.target - self.forward / self.nearness;
        let target = self.target + (self.right * slopes.x + self.down * slopes.y) / self.nearness;
        Self::looking_at(target, eye, -self.down, self.px_per_m.y / self.nearness, self.centre_px)
    }

    /// The same camera with its picture moved so that `point` lands on `pixel`.
    pub fn placing(mut self, point: DVec3, pixel: DVec2) -> Self {
        self.centre_px += pixel - self.project(point);
        self
    }
}
