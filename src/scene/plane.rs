//! The plane through a trio, and where it cuts the surface.

use glam::DVec3;

use super::{LENGTH_M, MIDDLE_M};

/// Points nearer than this to one line leave the plane's tilt to rounding error.
const COLLINEAR_M: f64 = 1e-6;

/// The points `p` with `normal · p = offset_m`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Plane {
    /// Of unit length, and never pointing up-hole.
    pub normal: DVec3,
    pub offset_m: f64,
}

impl Plane {
    /// `None` unless there are three points, not on one line.
    pub fn through(points: &[DVec3]) -> Option<Self> {
        let &[a, b, c] = points else { return None };
        let normal = (b - a).cross(c - a);
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        (normal.length() > COLLINEAR_M * longest).then(|| {
            let normal = normal.normalize() * normal.z.signum();
            Self { normal, offset_m: normal.dot(a) }
        })
    }

    /// The plane that cuts the surface at z = `wave` · (1, cos θ, sin θ).
    pub fn of_wave(wave_m: DVec3, radius_m: f64) -> Self {
        let normal = DVec3::new(-wave_m.y / radius_m, -wave_m.z / radius_m, 1.0).normalize();
        Self { normal, offset_m: wave_m.x * normal.z }
    }

    /// The inverse of [`Self::of_wave`]. The plane must not be parallel to the axis.
    pub fn wave_m(&self, radius_m: f64) -> DVec3 {
        DVec3::new(self.offset_m, -self.normal.x * radius_m, -self.normal.y * radius_m) / self.normal.z
    }

    /// What each number of a wave adds to z at an angle.
    pub fn wave_terms(theta_rad: f64) -> DVec3 {
        DVec3::new(1.0, theta_rad.cos(), theta_rad.sin())
    }

    /// How far a point is above the plane.
    pub fn height_m(&self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset_m
    }

    /// How fast that height grows along the core's surface at a point of it, and which way.
    pub fn uphill(&self, point: DVec3) -> DVec3 {
        self.normal
            - point.with_z(0.0) * (self.normal.truncate().dot(point.truncate()) / point.truncate().length_squared())
    }

    /// Two directions in the plane, each as long as one over the core's radius.
    fn axes(&self, radius_m: f64) -> [DVec3; 2] {
        let (first, second) = self.normal.any_orthonormal_pair();
        [first / radius_m, second / radius_m]
    }

    /// What each number of a [nudge](Self::nudged) raises the plane by at a point.
    pub fn terms(&self, point: DVec3, radius_m: f64) -> DVec3 {
        let [first, second] = self.axes(radius_m).map(|axis| axis.dot(point - DVec3::Z * MIDDLE_M));
        DVec3::new(1.0, first, second)
    }

    /// The plane raised along its normal by `change.x` metres, and tilted by the other two. Unlike a change of its wave,
    /// that suits a plane of any steepness.
    pub fn nudged(&self, change: DVec3, radius_m: f64) -> Self {
        let [first, second] = self.axes(radius_m);
        let tilt = first * change.y + second * change.z;
        let normal = self.normal - tilt;
        let scale = normal.length_recip().copysign(normal.z);
        Self { normal: normal * scale, offset_m: (self.offset_m + change.x - tilt.z * MIDDLE_M) * scale }
    }

    pub fn is_parallel_to_axis(&self) -> bool {
        self.normal.z < 1e-6
    }

    /// Where it crosses the axis.
    pub fn axis_z_m(&self) -> Option<f64> {
        (!self.is_parallel_to_axis()).then(|| self.offset_m / self.normal.z)
    }

    /// The z of the cut at an angle. The plane must not be parallel to the axis.
    pub fn z_m(&self, theta_rad: f64, radius_m: f64) -> f64 {
        let (sin, cos) = theta_rad.sin_cos();
        (self.offset_m - radius_m * (self.normal.x * cos + self.normal.y * sin)) / self.normal.z
    }

    /// The two ranges of angle over which the cut is between 0 and 30 cm. They mirror each other,
    /// and shrink to two single angles as the plane turns parallel to the axis.
    pub fn cut_ranges_rad(&self, radius_m: f64) -> Option<[(f64, f64); 2]> {
        let tilt = self.normal.truncate();
        let cosine = |z_m: f64| (self.offset_m - self.normal.z * z_m) / (radius_m * tilt.length()).max(1e-300);
        let at_base = cosine(0.0);
        let at_top = cosine(LENGTH_M);
        if at_base < -1.0 || at_top > 1.0 {
            return None;
        }
        let near = at_base.min(1.0).acos();
        let far = at_top.max(-1.0).acos();
        let middle = tilt.to_angle();
        Some([(middle - far, middle - near), (middle + near, middle + far)])
    }
}
