//! Every kind of camera keeps the same promises.

use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::scene::{
    Scene,
    testing::{scene_of, seeded},
};

const FRAME: (u32, u32) = (600, 1200);
const RULES: [&[&str]; 6] = [
    &[],
    &["projection=unwrap"],
    &["camera.distance_mm=infinite", "camera.along=length = 0.9 height"],
    &["camera.along=length = height", "camera.across=breadth = width"],
    &["camera.roll_deg=3", "camera.tilt_deg=-8", "camera.aim_mm=[5, 20]", "camera.centre_x=0.4 width + 3"],
    &["camera.distance_mm=infinite", "camera.tilt_deg=10", "camera.along=axis = 1000"],
];

fn scene(rule: &[&str]) -> Scene {
    scene_of(&json!({"boh_lines": [80, 100]}), rule)
}

fn camera(scene: &Scene) -> Camera {
    scene.camera(Framing::whole(FRAME))
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn unproject_undoes_project(rule in 0..RULES.len(), turn in -1.2..1.2, z_m in 0.0..LENGTH_M) {
        let scene = scene(RULES[rule]);
        let theta = scene.facing_rad.value + turn;
        let found = camera(&scene).unproject(camera(&scene).project(scene.surface_point(theta, z_m)), scene.radius_m.value);
        prop_assert!(signed_rad(found.0 - theta).abs() < 1e-9 && (found.1 - z_m).abs() < 1e-9, "{found:?}");
    }

    #[test]
    fn the_shaders_rows_project_as_the_camera_does(rule in 2..RULES.len(), turn in -1.2..1.2, z_m in 0.0..LENGTH_M) {
        let scene = scene(RULES[rule]);
        let point = scene.surface_point(scene.facing_rad.value + turn, z_m);
        let optics = camera(&scene).optics(scene.radius_m.value);
        let [across, down, depth] = optics.rows.map(|row| row.dot(point - CORE_CENTRE) / scene.radius_m.value);
        let pixel = optics.centre_px + DVec2::new(across, down) / (1.0 + depth) * optics.px_per_radius;
        prop_assert!(pixel.distance(camera(&scene).project(point)) < 1e-6);
    }
}

#[test]
fn the_outline_is_the_box_of_the_rims() {
    for rule in RULES.iter().filter(|rule| **rule != ["projection=unwrap"]) {
        let scene = scene(rule);
        let rims =
            (0..7200).map(|n| scene.surface_point(f64::from(n / 2).to_radians() / 10.0, f64::from(n % 2) * LENGTH_M));
        let sampled = Rect::around(rims.map(|point| camera(&scene).project(point))).to_array();
        let solved = camera(&scene).outline(scene.radius_m.value).to_array();
        assert!(sampled.iter().zip(solved).all(|(a, b)| (a - b).abs() < 0.01), "{rule:?}: {sampled:?} {solved:?}");
    }
}

#[test]
fn a_rule_sets_the_lengths_that_it_names() {
    let outline = |rule| camera(&scene(rule)).outline(0.03175).to_array().map(|px| crate::numbers::rounded(px, 6));
    assert_eq!(outline(RULES[1]), [0.0, 0.0, 600.0, 1200.0]);
    assert_eq!(outline(RULES[2]), [185.7, 60.0, 228.6, 1080.0]);
    assert_eq!(outline(RULES[3]), [0.0, 0.0, 600.0, 1200.0]);
    let tilted = [RULES[3], &["camera.tilt_deg=9", "camera.roll_deg=2", "camera.centre_of=outline"]].concat();
    assert_eq!(outline(&tilted), [0.0, 0.0, 600.0, 1200.0]);
}
