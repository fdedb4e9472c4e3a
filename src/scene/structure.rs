//! What a geologist logs for a trio: depth, alpha, beta, dip and dip direction.

use super::{Hole, MIDDLE_M, Plane, Scene, frame};
use crate::input::Trio;

/// Each value is `None` where the geometry does not define it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Structure {
    /// Where the plane crosses the axis.
    pub depth_m: Option<f64>,
    /// The acute angle between plane and axis.
    pub alpha_deg: Option<f64>,
    /// From the BOH of that half, clockwise looking down-hole, to the ellipse's down-hole end.
    pub beta_deg: Option<f64>,
    pub dip_deg: Option<f64>,
    pub dip_direction_deg: Option<f64>,
}

impl Structure {
    /// Dip takes the BOH of the trio's own half as the low side, as beta does: where the two
    /// halves differ, each is a piece of core with its own orientation line.
    pub fn new(scene: &Scene, trio: &Trio, hole: Option<&Hole>) -> Self {
        let Some(plane) = Plane::through(&trio.points_m) else { return Self::default() };
        let normal = plane.normal;
        let crossing_m = plane.axis_z_m();
        let z_m = crossing_m.unwrap_or_else(|| trio.points_m.iter().map(|point| point.z).sum::<f64>() / 3.0);
        let boh_deg = scene.boh_deg[scene.boh_at(z_m)].value;
        let tilt = normal.truncate();
        let upward_pole = hole.map(|hole| {
            let pose = hole.pose(scene.depth_m.value + (z_m - MIDDLE_M).clamp(-MIDDLE_M, MIDDLE_M));
            let pole = frame::rotation(&pose, boh_deg) * normal;
            pole * pole.z.signum()
        });
        Self {
            depth_m: crossing_m.map(|z_m| scene.depth_m.value + z_m - MIDDLE_M),
            alpha_deg: Some(normal.z.atan2(tilt.length()).to_degrees()),
            beta_deg: (crossing_m.is_some() && tilt.length() > 1e-9)
                .then(|| bearing_deg((-tilt).to_angle().to_degrees() - boh_deg)),
            dip_deg: upward_pole.map(|pole| pole.truncate().length().atan2(pole.z).to_degrees()),
            dip_direction_deg: upward_pole.map(|pole| bearing_deg(pole.x.atan2(pole.y).to_degrees())),
        }
    }
}

/// Into 0..360, never 360 itself through rounding.
fn bearing_deg(angle: f64) -> f64 {
    let angle = angle.rem_euclid(360.0);
    if angle > 360.0 - 1e-6 { 0.0 } else { angle }
}
