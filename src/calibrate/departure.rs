//! What an app's conventions cost a Hub that knows only the record.

use glam::{BVec2, DVec2, Vec2Swizzles};

use super::Calibration;
use crate::{
    check::Staged,
    input::{Half, Projection, Rect, Rule},
    scene::{Givens, LENGTH_M},
};

impl Calibration {
    /// How far from where Field drew it a Hub that trusts the record would put a point of the core or a BOH, at worst.
    pub fn departure_px(&self) -> f64 {
        self.trials.iter().map(|trial| of_capture(&trial.staged)).fold(0.0, f64::max)
    }
}

fn of_capture(staged: &Staged) -> f64 {
    let scene = &staged.scene;
    let givens = scene.givens(staged.capture.framing);
    let (is_sideways, mirrored, flipped) = staged.model.settings.capture_orientation.undo();
    let size = DVec2::new(givens.frame.width, givens.frame.height);
    let as_saved = |at: DVec2| if is_sideways { at.yx() } else { at };
    let frame = Rect { width: as_saved(size).x, height: as_saved(size).y, ..givens.frame };
    let trusting = Givens { projection: Projection::Perspective, frame, ..givens }.camera(&Rule::DOCUMENTED);

    let facing_rad = scene.facing_rad.value;
    let bohs_rad = scene.boh_deg.each_ref().map(|angle| angle.value.to_radians());
    // Each is the angle at which Field has something, and the one at which that Hub would.
    let angles = [-1.0, 0.0, 1.0].map(|turn| [facing_rad + turn; 2]).into_iter();
    let angles = angles.chain((scene.boh1_half == Half::Upper).then_some(bohs_rad));
    let apart_px = |[fields, hubs]: [f64; 2], z_m| {
        let upright = staged.camera().project(scene.surface_point(fields, z_m));
        let saved = as_saved(DVec2::select(BVec2::new(mirrored, flipped), size - upright, upright));
        saved.distance(trusting.project(scene.surface_point(hubs, z_m)))
    };
    angles.flat_map(|angles| [0.0, LENGTH_M].map(|z_m| apart_px(angles, z_m))).fold(0.0, f64::max)
}
