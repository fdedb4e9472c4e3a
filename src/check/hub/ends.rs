//! Finds a core whose ends are more curved than ours.
//!
//! A Hub that takes the wrong FOV for both its camera and its texture puts the rock exactly where it belongs, and moves
//! most marks so little that they hide in the burned-in ones. But its eye is nearer, so the corners of our core are bare
//! backdrop in its picture. A label or dark rock may spoil a corner, so it takes all four.

use glam::{DVec2, Vec3};
use image::RgbaImage;

use crate::{
    compare::matte::{self, LUMA},
    numbers::median,
    scene::{Camera, LENGTH_M, Scene},
};

/// How far round from the middle of the view each corner is looked at. Further round, a lamp may leave the core black.
const TURNS_DEG: [f64; 5] = [40.0, 45.0, 50.0, 55.0, 60.0];
/// Each end is followed inwards for this share of the core's length, which is more than any usual FOV moves it.
const DEPTH: f64 = 0.04;
/// The backdrop is taken from this far beyond our end.
const BEYOND_PX: f64 = 3.0;
/// A pixel within this many levels of the backdrop is bare, if the rock further in is the second number from it.
const BARE: f32 = 8.0;
const UNLIKE: f32 = 30.0;
/// A place that is this much darker in our render than the rock further in may be dark in the screenshot too.
const DARKER: f32 = 0.6;
/// A mesh's flat sides and anti-aliasing take this much off an end.
const SLACK_PX: f64 = 2.0;

/// Where the screenshot's core ends, if it lacks more than the tolerance at each corner of `underlay`, which is the bare
/// texture.
pub fn if_short(
    screenshot: &RgbaImage,
    underlay: &RgbaImage,
    scene: &Scene,
    camera: &Camera,
    tolerance_px: f64,
) -> Option<Ends> {
    let color = |image, at: DVec2| matte::pixel(image, at.x as i32, at.y as i32);
    let shortfall = |turn_deg: f64, z_m: f64| {
        let place = |z_m| camera.project(scene.surface_point(scene.facing_rad.value + turn_deg.to_radians(), z_m));
        let (end, deep) = (place(z_m), place(z_m + DEPTH * (LENGTH_M - 2.0 * z_m)));
        let inwards = (deep - end).normalize_or_zero();
        let backdrop = color(screenshot, end - inwards * BEYOND_PX);
        let apart = |color: Vec3| (color - backdrop).abs().max_element();
        let least = DARKER * color(underlay, deep).dot(LUMA);
        let places = (1..end.distance(deep) as u32).map(|px| end + inwards * f64::from(px));
        let bare = places.take_while(|&at| apart(color(screenshot, at)) < BARE);
        let lacking = bare.filter(|&at| color(underlay, at).dot(LUMA) > least).count();
        (apart(color(screenshot, deep)) > UNLIKE).then(|| (lacking as f64, end + inwards * (lacking as f64 + 0.5)))
    };
    let corners = [(-1.0, 0.0), (1.0, 0.0), (-1.0, LENGTH_M), (1.0, LENGTH_M)].into_iter().map(|(side, z_m)| {
        let shortfalls = TURNS_DEG.into_iter().filter_map(|turn_deg| shortfall(side * turn_deg, z_m));
        let (shortfalls_px, places): (Vec<f64>, Vec<DVec2>) = shortfalls.unzip();
        (median(shortfalls_px)? > tolerance_px + SLACK_PX).then_some(places)
    });
    Some(Ends(corners.collect::<Option<Vec<_>>>()?.concat()))
}

/// Places on the two ends of a screenshot's core.
#[derive(Debug, Clone)]
pub struct Ends(Vec<DVec2>);

impl Ends {
    /// How far they typically are from the ends of a core that a camera sees, if that is within the tolerance.
    pub fn misfit_px(&self, scene: &Scene, camera: &Camera, tolerance_px: f64) -> Option<f64> {
        let misses = self.0.iter().map(|&at| {
            let (theta, z_m) = camera.unproject(at, scene.radius_m.value);
            camera.project(scene.surface_point(theta, (z_m / LENGTH_M).round() * LENGTH_M)).distance(at)
        });
        median(misses).filter(|&px| px <= tolerance_px + SLACK_PX)
    }
}

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;
    use crate::scene::{
        Framing,
        testing::{Rig, scene_of},
    };

    /// A scene with this FOV, and its core in one level of grey on a backdrop of another.
    fn core(fov_deg: f64, [rock, backdrop]: [u8; 2]) -> (Scene, Camera, RgbaImage) {
        let points = [(-40.0, 0.18), (0.0, 0.18), (40.0, 0.18)];
        let rig = Rig { is_n: false, fov_deg, facing_deg: 90.0, boh_turns_deg: [0.0; 2], points, size: (260, 900) };
        let scene = scene_of(&rig.record(), &[]);
        let camera = scene.camera(Framing::whole(rig.size));
        let radius_m = scene.radius_m.value;
        let image = RgbaImage::from_fn(rig.size.0, rig.size.1, |x, y| {
            let at = DVec2::new(x.into(), y.into()) + 0.5;
            let (theta, z_m) = camera.unproject(at, radius_m);
            let nearest = camera.project(scene.surface_point(theta, z_m.clamp(0.0, LENGTH_M)));
            let level = if nearest.distance(at) < 0.01 { rock } else { backdrop };
            Rgba([level, level, level, 255])
        });
        (scene, camera, image)
    }

    #[test]
    fn only_a_nearer_eye_leaves_the_corners_bare() {
        let (scene, camera, ours) = core(43.0, [130, 0]);
        let ends = |fov_deg, levels| if_short(&core(fov_deg, levels).2, &ours, &scene, &camera, 1.0);
        let is_short = |fov_deg, levels| ends(fov_deg, levels).is_some();
        assert!(is_short(60.0, [130, 0]) && is_short(60.0, [90, 245]));
        assert!(!is_short(43.0, [130, 0]) && !is_short(44.0, [90, 245]));
        assert!(!is_short(43.0, [5, 0]), "rock that looks like the backdrop proves nothing");
        let found = ends(60.0, [130, 0]).unwrap();
        let fits = [43.0, 60.0, 75.0].map(|fov_deg| found.misfit_px(&scene, &core(fov_deg, [0; 2]).1, 1.0).is_some());
        assert_eq!(fits, [false, true, false]);
    }
}
