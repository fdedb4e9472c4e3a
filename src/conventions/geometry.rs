//! All that a structure's logged values can be worked out from, under any convention.

use glam::{DVec2, DVec3};

use crate::{
    input::Trio,
    scene::{Hole, MIDDLE_M, Plane, Scene},
};

/// The hole's directions at a structure, in east, north, up.
#[derive(Debug, Clone, Copy)]
pub struct Heading {
    pub axis: DVec3,
    pub low_side: DVec3,
    /// Whether it is too steep for its low side, and so for a dip direction, to be known.
    pub is_vertical: bool,
}

impl Heading {
    /// With no hole, poles are drawn as if looking down the core with its BOH at the bottom.
    pub const DOWN_THE_CORE: Self = Self { axis: DVec3::NEG_Z, low_side: DVec3::NEG_Y, is_vertical: true };

    /// The downward pole of the plane with the documented alpha and beta.
    pub fn pole(self, alpha_deg: f64, beta_deg: f64) -> DVec3 {
        let (along, across) = alpha_deg.to_radians().sin_cos();
        let tilt = -DVec2::from_angle(beta_deg.to_radians()) * across;
        let pole = self.low_side * tilt.x + self.axis.cross(self.low_side) * tilt.y + self.axis * along;
        pole * -pole.z.signum()
    }
}

/// One trio's plane on its core.
#[derive(Debug, Clone)]
pub struct Geometry {
    pub plane: Plane,
    pub points_m: Vec<DVec3>,
    pub radius_m: f64,
    pub boh_deg: [f64; 2],
    pub mean_boh_deg: f64,
    /// The BOH of its own half, from 0.
    pub own_boh: usize,
    /// The BOH of the half on which its points lie, on average.
    pub boh_of_points: usize,
    pub heading: Option<Heading>,
    /// The hole's directions at its first station.
    at_collar: Option<Heading>,
}

impl Geometry {
    /// `None` if the trio has no plane. `base_m` is the depth of the core's base.
    pub fn new(scene: &Scene, trio: &Trio, hole: Option<&Hole>, base_m: Option<f64>) -> Option<Self> {
        let plane = Plane::through(&trio.points_m)?;
        let mean_z_m = trio.points_m.iter().map(|point| point.z).sum::<f64>() / 3.0;
        let z_m = plane.axis_z_m().unwrap_or(mean_z_m);
        let heading = |depth_m: Option<f64>| {
            let pose = hole?.pose(depth_m?);
            Some(Heading { axis: pose.axis, low_side: pose.low_side(), is_vertical: pose.is_near_vertical() })
        };
        Some(Self {
            plane,
            points_m: trio.points_m.clone(),
            radius_m: scene.radius_m.value,
            boh_deg: [scene.boh_deg[0].value, scene.boh_deg[1].value],
            mean_boh_deg: scene.mean_boh_deg(),
            own_boh: scene.boh_at(z_m),
            boh_of_points: scene.boh_at(mean_z_m),
            heading: heading(base_m.map(|base_m| base_m + z_m.clamp(0.0, 2.0 * MIDDLE_M))),
            at_collar: heading(hole.map(|hole| *hole.depths_m().start())),
        })
    }

    /// The same plane in a hole that runs straight on from its collar.
    pub fn as_if_straight(&self) -> Self {
        Self { heading: self.at_collar, ..self.clone() }
    }

    pub fn with_plane(&self, plane: Plane) -> Self {
        Self { plane, ..self.clone() }
    }

    pub fn on_the_half_of_its_points(&self) -> Self {
        Self { own_boh: self.boh_of_points, ..self.clone() }
    }

    /// The acute angle between plane and axis.
    pub fn alpha_deg(&self) -> f64 {
        self.plane.normal.z.atan2(self.plane.normal.truncate().length()).to_degrees()
    }

    /// The angle round the core at which the ellipse is deepest.
    pub fn down_hole_end_deg(&self) -> f64 {
        (-self.plane.normal.truncate()).to_angle().to_degrees()
    }
}

/// The trend and the plunge of a downward pole, in degrees.
pub fn trend_and_plunge(pole: DVec3) -> [f64; 2] {
    [pole.x.atan2(pole.y).to_degrees().rem_euclid(360.0), (-pole.z).atan2(pole.truncate().length()).to_degrees()]
}
