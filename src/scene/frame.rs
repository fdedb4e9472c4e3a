//! Where a core sits in the world, and which way it is turned.

use glam::{DMat3, DQuat, DVec3};

use super::{Hole, MIDDLE_M, Scene, hole::HolePose};

/// A core's place in east, north, up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WorldFrame {
    pub depth_m: f64,
    pub center_m: DVec3,
    /// Local +Z: down-hole.
    pub axis: DVec3,
    /// From the local frame to the world.
    pub rotation: DQuat,
}

impl WorldFrame {
    /// With the mean BOH on the low side, then turned by `axial_deg` clockwise looking down-hole.
    /// With no hole, the core hangs straight down with its centre at the origin.
    pub fn new(scene: &Scene, hole: Option<&Hole>, axial_deg: f64) -> Self {
        let depth_m = scene.depth_m.value;
        let pose = hole.map_or(HolePose::VERTICAL, |hole| hole.pose(depth_m));
        let rotation = rotation(&pose, scene.mean_boh_deg() - axial_deg);
        Self { depth_m, center_m: pose.position_m, axis: pose.axis, rotation }
    }

    /// The local frame's origin, at the core's base.
    pub fn origin_m(&self) -> DVec3 {
        self.center_m - self.axis * MIDDLE_M
    }
}

/// The rotation that puts local +Z down-hole and the local angle `low_deg` on the low side.
pub(super) fn rotation(pose: &HolePose, low_deg: f64) -> DQuat {
    let low = pose.low_side();
    let upright = DQuat::from_mat3(&DMat3::from_cols(low, pose.axis.cross(low), pose.axis));
    let rotation = (upright * DQuat::from_rotation_z(-low_deg.to_radians())).normalize();
    // q and -q are the same turn. The one whose first real part, from w on, is positive is printed.
    let leading = [rotation.w, rotation.x, rotation.y, rotation.z].into_iter().find(|part| part.abs() > 1e-9);
    if leading.is_some_and(|part| part < 0.0) { -rotation } else { rotation }
}
