//! Cameras for Hub's other views: the editor's orbit, and cores along their hole.

use std::ops::RangeInclusive;

use glam::{DQuat, DVec2, DVec3};

use super::{Camera, Hole, LENGTH_M, MIDDLE_M, Path, Scene, WorldFrame};

/// A trio's disc reaches this many core radii from the axis.
pub const DISC_RADII: f64 = 1.6;
/// The share of the frame that what is drawn may fill, at a zoom of 1.
const FILL: f64 = 0.9;

/// How the viewer has moved from a view's starting point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Orbit {
    pub yaw_deg: f64,
    pub pitch_deg: f64,
    pub zoom: f64,
}

impl Orbit {
    /// Far enough round to show a cap and some of the bare side.
    pub const EDITOR: Self = Self { yaw_deg: 35.0, pitch_deg: 25.0, zoom: 1.0 };
    pub const HEAD_ON: Self = Self { yaw_deg: 0.0, pitch_deg: 0.0, zoom: 1.0 };

    pub const YAWS_DEG: RangeInclusive<f64> = -3600.0..=3600.0;
    pub const PITCHES_DEG: RangeInclusive<f64> = -90.0..=90.0;
    pub const ZOOMS: RangeInclusive<f64> = 0.001..=1000.0;

    pub fn is_valid(self) -> bool {
        Self::YAWS_DEG.contains(&self.yaw_deg)
            && Self::PITCHES_DEG.contains(&self.pitch_deg)
            && Self::ZOOMS.contains(&self.zoom)
    }

    /// The direction to the eye and the eye's own up, moved from `toward` and `up`.
    fn turned(self, toward: DVec3, up: DVec3) -> (DVec3, DVec3) {
        let right = up.cross(toward).normalize();
        let turn = DQuat::from_axis_angle(up, self.yaw_deg.to_radians())
            * DQuat::from_axis_angle(right, -self.pitch_deg.to_radians());
        (turn * toward, turn * toward.cross(right))
    }
}

fn pixels((width, height): (u32, u32)) -> DVec2 {
    DVec2::new(width.into(), height.into())
}

/// The editor's camera. Its scale does not change as it turns; zoom changes the lens, so the eye
/// never enters the core. Turning the core by `axial_deg` is turning the eye the other way.
pub fn orbit_camera(scene: &Scene, orbit: Orbit, axial_deg: f64, size: (u32, u32)) -> Camera {
    const DISTANCE_M: f64 = 0.7;
    let facing = DVec2::from_angle(scene.facing_rad.value - axial_deg.to_radians()).extend(0.0);
    let (toward, up) = orbit.turned(facing, DVec3::Z);
    let radius_m = scene.radius_m.value * DISC_RADII;
    let slope = |reach_m: f64| (reach_m / DISTANCE_M).asin().tan();
    let half_extent = DVec2::new(radius_m / (DISTANCE_M - MIDDLE_M), slope(MIDDLE_M.hypot(radius_m)));
    let focal_px = (pixels(size) / half_extent).min_element() / 2.0 * FILL * orbit.zoom;
    let centre = DVec3::Z * MIDDLE_M;
    Camera::looking_at(centre, centre + toward * DISTANCE_M, up, focal_px, pixels(size) / 2.0)
}

/// Cores along a hole, as one camera sees them.
pub struct AlongHole {
    /// The camera in each core's own frame. The subtraction is done here in f64, so the GPU never
    /// sees a map coordinate.
    pub cameras: Vec<Camera>,
    /// The hole, from a little above the first core to a little below the last.
    pub trace: Path,
}

/// Frames the cores, starting from the side that their textures face. There is at least one.
pub fn along_hole(cores: &[(&Scene, WorldFrame)], hole: &Hole, orbit: Orbit, size: (u32, u32)) -> AlongHole {
    let depths = || cores.iter().map(|(_, frame)| frame.depth_m);
    let top_m = depths().fold(f64::INFINITY, f64::min) - LENGTH_M * 0.75;
    let bottom_m = depths().fold(f64::NEG_INFINITY, f64::max) + LENGTH_M * 0.75;
    let trace: Vec<DVec3> =
        (0..=64).map(|step| hole.pose(top_m + (bottom_m - top_m) * f64::from(step) / 64.0).position_m).collect();
    let corners = cores.iter().flat_map(|(scene, frame)| {
        let reach = DVec3::new(1.0, 1.0, 0.0) * scene.radius_m.value * DISC_RADII + DVec3::Z * MIDDLE_M;
        let sign = |corner: u32, bit: u32| if corner & bit == 0 { -1.0 } else { 1.0 };
        (0..8).map(move |c| frame.center_m + frame.rotation * (reach * DVec3::new(sign(c, 1), sign(c, 2), sign(c, 4))))
    });
    let drawn: Vec<DVec3> = trace.iter().copied().chain(corners).collect();

    let target = trace[0].midpoint(trace[64]);
    let distance_m = 4.0 * drawn.iter().map(|point| point.distance(target)).fold(0.0, f64::max);
    let facing =
        |(scene, frame): &(&Scene, WorldFrame)| frame.rotation * DVec2::from_angle(scene.facing_rad.value).extend(0.0);
    let toward = cores.iter().map(facing).sum::<DVec3>().normalize_or(facing(&cores[0]));
    // From straight below, as a level hole is seen, the world's up is no guide.
    let up = if toward.z.abs() < 0.99 { DVec3::Z } else { -cores[0].1.axis };
    let (toward, up) = orbit.turned(toward, up);
    let mut camera = Camera::looking_at(target, target + toward * distance_m, up, 1.0, DVec2::ZERO);

    let slopes = || drawn.iter().map(|&point| camera.project(point));
    let low = slopes().fold(DVec2::MAX, DVec2::min);
    let high = slopes().fold(DVec2::MIN, DVec2::max);
    let focal_px = (pixels(size) / (high - low)).min_element() * FILL * orbit.zoom;
    camera.px_per_m *= focal_px;
    camera.centre_px = pixels(size) / 2.0 - low.midpoint(high) * focal_px;
    AlongHole {
        cameras: cores.iter().map(|(_, frame)| camera.relative_to(frame.origin_m(), frame.rotation)).collect(),
        trace: trace.iter().map(|&point| camera.project(point)).collect(),
    }
}
