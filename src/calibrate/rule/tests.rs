//! The search on sightings that are made from a known rule, with no image.

use serde_json::json;

use super::*;
use crate::{
    calibrate::{
        free::FreeCamera,
        sightings::{Family, Sighting, Sightings},
    },
    scene::{Framing, testing::scene_of},
};

/// Each capture's size, FOV and core.
const PHONES: [((u32, u32), f64, &str); 5] = [
    ((600, 1300), 62.0, "H"),
    ((800, 1100), 51.0, "N"),
    ((700, 1500), 55.0, "H"),
    ((560, 1000), 68.0, "N"),
    ((800, 1100), 51.0, "H"),
];

/// A capture of an app with these settings. `miss` is how far from its place each point is seen.
fn witness(phone: usize, settings: &[&str], miss: impl Fn(Family) -> DVec2) -> (Witness, Rule) {
    let (size, fov_deg, diameter) = PHONES[phone];
    let mapping = json!({"effectiveFOV": fov_deg, "visibleArcCenterU": 0.25, "visibleArcDegrees": 180});
    let scene =
        scene_of(&json!({"device_info": {"cylinder_diameter": diameter, "cylinder_mapping": mapping}}), settings);
    let givens = scene.givens(Framing::whole(size));
    let camera = givens.camera(&scene.rule);
    let mut noise = fastrand::Rng::with_seed(phone as u64);
    let all = (0..40).map(|index| {
        let family = if index % 4 == 0 { Family::Boh } else { Family::Dot };
        let point = scene.surface_point(givens.facing_rad + 2.0 * noise.f64() - 1.0, noise.f64() * scene::LENGTH_M);
        let direction = DVec2::AXES[index % 2];
        let seen = camera.project(point) + direction * (noise.f64() - 0.5) * 0.4 + miss(family);
        Sighting { point, family, seen, direction, weight: 1.0 }
    });
    let sightings = Sightings { givens, all: all.collect(), lifts: crate::input::Lifts::NONE };
    let optics = camera.optics(givens.radius_m);
    let px_per_m = optics.px_per_radius / givens.radius_m;
    let start = FreeCamera { nearness: 2.5, px_per_m, centre_px: optics.centre_px, roll_deg: 0.0, tilt_deg: 0.0 };
    (Witness::new(&sightings, start.fitted(&sightings, 1.0).fitted(&sightings, 0.4), givens), scene.rule)
}

fn found(settings: &[&str], miss: impl Fn(usize, Family) -> DVec2) -> (Fitted, Rule) {
    let (witnesses, rules): (Vec<_>, Vec<_>) =
        (0..PHONES.len()).map(|phone| witness(phone, settings, |family| miss(phone, family))).unzip();
    (simplest(&witnesses), rules[0])
}

#[test]
fn each_rule_is_found_as_it_was_written() {
    let rules: [&[&str]; 8] = [
        &["camera.along=length = height - 0.2 width"],
        &["camera.centre_y=0.75 width"],
        &[],
        &["projection=unwrap"],
        &["camera.across=breadth = width"],
        &["camera.distance_mm=infinite", "camera.along=length = 0.9 height"],
        &["camera.distance_mm=380", "camera.centre_x=0.41 width", "camera.roll_deg=2"],
        &[
            "camera.distance_mm=fill",
            "camera.along=length = height - 24",
            "camera.tilt_deg=-5",
            "camera.centre_of=outline",
        ],
    ];
    for settings in rules {
        let (fitted, truth) = found(settings, |_, _| DVec2::ZERO);
        assert_eq!((fitted.rule, fitted.lifts), (truth, Lifts::NONE), "{settings:?}");
    }
}

#[test]
fn one_capture_that_is_framed_otherwise_does_not_bend_the_rule() {
    let (fitted, truth) =
        found(&["camera.distance_mm=380"], |phone, _| DVec2::splat(if phone == 1 { 9.0 } else { 0.0 }));
    assert_eq!(fitted.rule, truth);
}

#[test]
fn no_rule_moves_the_bohs_against_the_trios() {
    let (fitted, truth) = found(&[], |_, family| DVec2::X * if family == Family::Boh { 3.0 } else { 0.0 });
    assert_eq!((fitted.rule.centre_px[1], fitted.rule.along), (truth.centre_px[1], truth.along));
}

#[test]
fn one_capture_leaves_other_rules_open() {
    let fitted = simplest(&[witness(0, &[], |_| DVec2::ZERO).0]);
    assert_eq!(fitted.rule, Rule::DOCUMENTED);
    assert!(!fitted.rivals.is_empty());
}
