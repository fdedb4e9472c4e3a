use proptest::prelude::*;
use serde_json::json;

use super::{
    testing::{Rig, scene_of, seeded},
    *,
};
use crate::input::trajectory::Trajectory;

fn hole(text: &str) -> Hole {
    Hole::new(&Trajectory::parse(text).unwrap(), DVec3::ZERO).unwrap()
}

fn record_with(points_cm: [[f64; 3]; 3]) -> Record {
    Record::parse(&json!({"depth": 100, "point_trios": [{"id": "a", "points": points_cm}]}).to_string()).unwrap()
}

/// The plane z = 10 + 3.175 sin θ: 45° to the axis, lowest in the hole at θ = 90°.
const TILTED: [[f64; 3]; 3] = [[3.175, 0.0, 10.0], [0.0, 3.175, 13.175], [-3.175, 0.0, 10.0]];

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn the_camera_follows_the_formula(rig in Rig::any(), turn in -80.0..80.0_f64, z_m in 0.0..0.3) {
        let scene = scene_of(&rig.record(), &[]);
        let pixel = scene.camera(Framing::whole(rig.size)).project(scene.surface_point((rig.facing_deg + turn).to_radians(), z_m));
        prop_assert!(pixel.distance(rig.pixel(turn, z_m)) < 1e-8);
    }

    #[test]
    fn surface_to_pixel_to_surface_returns(rig in Rig::any(), turn in -75.0..75.0_f64, z_m in 0.0..0.3, setting in 0..4_usize) {
        let scene = scene_of(&rig.record(), &[["uv=projected", "projection=unwrap", "fov_fit=axis", "capture_span_cm=[1,28]"][setting]]);
        let camera = scene.camera(Framing::whole(rig.size));
        let theta = (rig.facing_deg + turn).to_radians();
        let (back_theta, back_z_m) = camera.unproject(camera.project(scene.surface_point(theta, z_m)), rig.radius_m());
        prop_assert!(signed_rad(back_theta - theta).abs() < 1e-9 && (back_z_m - z_m).abs() < 1e-9);
    }

    #[test]
    fn the_near_hemisphere_holds_the_camera_and_both_bohs(first in -720.0..720.0_f64, apart in -170.0..170.0_f64) {
        let scene = scene_of(&json!({"boh_lines": [first, first + apart]}), &[]);
        prop_assert!((scene.near_hemisphere.fraction(scene.facing_rad.value) - 0.5).abs() < 1e-9);
        prop_assert!([first, first + apart].iter().all(|angle| scene.near_hemisphere.contains(angle.to_radians())));
        prop_assert!(scene.bare_px(Framing::whole((400, 1000))) == 0.0);
    }

    #[test]
    fn every_view_has_one_anchor_depth(depth in 0.0..390.0_f64, fallback in 0..5_usize, has_trios: bool, is_centre: bool, axial in -180.0..180.0) {
        let mut record = json!({"boh_lines": [80, 100], "device_info": {}});
        if has_trios {
            record["point_trios"] = json!([{"points": TILTED}]);
        }
        // Each field is present from the chosen one down, and the later ones must lose.
        for (order, key) in ["captureDepthCenter", "compositeImageDepth", "composite_image_depth", "depth"].iter().enumerate().skip(fallback) {
            let holder = if order == 2 { &mut record["device_info"] } else { &mut record };
            holder[key] = json!(if order == fallback { depth } else { 999.0 });
        }
        let base = if fallback == 4 { 0.0 } else { depth };
        let expected = if fallback == 0 || is_centre || !has_trios { base } else { base + 0.15 };
        let scene = scene_of(&record, &[if is_centre { "depth_means=centre" } else { "depth_means=base" }]);
        let hole = hole("depth,azimuth,inclination\n0,10,-60\n400,80,-40");
        let frames = [WorldFrame::new(&scene, Some(&hole), 0.0), WorldFrame::new(&scene, Some(&hole), axial), WorldFrame::new(&scene, None, 0.0)];
        prop_assert!(frames.iter().all(|frame| frame.depth_m == expected));
        prop_assert_eq!(frames[0].center_m, frames[1].center_m);
    }

    #[test]
    fn the_mean_boh_faces_the_low_side(azimuth in 0.0..360.0_f64, inclination in -89.0..89.0_f64, boh in 0.0..360.0_f64) {
        let scene = scene_of(&json!({"boh_lines": [boh - 10.0, boh + 10.0]}), &[]);
        let frame = WorldFrame::new(&scene, Some(&hole(&format!("depth,azimuth,inclination\n0,{azimuth},{inclination}"))), 0.0);
        let boh_side = frame.rotation * DVec2::from_angle(boh.to_radians()).extend(0.0);
        prop_assert!(boh_side.distance(DVec3::NEG_Z.reject_from(frame.axis).normalize()) < 1e-9);
        prop_assert!((frame.rotation * DVec3::Z).distance(frame.axis) < 1e-9);
    }
}

#[test]
fn bohs_across_the_seam_face_zero() {
    let scene = scene_of(&json!({"boh_lines": [350, 10]}), &[]);
    assert_eq!(
        (scene.near_hemisphere.u_min(), scene.near_hemisphere.u_max(), scene.facing_rad.value),
        (0.75, 0.25, 0.0)
    );
    let turned = scene_of(&json!({"boh_lines": [350, 10]}), &["boh_offset_deg=90"]);
    assert_eq!((turned.near_hemisphere.u_min(), turned.near_hemisphere.u_max()), (0.0, 0.5));
}

#[test]
fn the_arc_comes_from_the_first_source_that_has_it() {
    let arc = |mapping| {
        let arc = scene_of(&json!({"device_info": {"cylinder_mapping": mapping}}), &[]).arc.value;
        [arc.u_min(), arc.span_rad() / TAU].map(|u| (u * 1e6).round() / 1e6)
    };
    assert_eq!(
        arc(json!({"visibleArcUMin": 0.9, "visibleArcUMax": 0.2, "visibleArcCenterU": 0.5, "visibleArcDegrees": 90})),
        [0.9, 0.3]
    );
    assert_eq!(arc(json!({"visibleArcCenterU": 0.0, "visibleArcDegrees": 90})), [0.875, 0.25]);
    assert_eq!(arc(json!({"visibleArcUMin": 0, "visibleArcUMax": 1})), [0.0, 1.0]);
    assert_eq!(arc(json!({"visibleArcUMin": 0.1})), [0.0, 0.5]);
}

#[test]
fn a_vertical_hole_takes_its_low_side_from_its_azimuth() {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &[]);
    assert!(WorldFrame::new(&scene, None, 0.0).rotation.abs_diff_eq(glam::DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0), 1e-12));
    let east = WorldFrame::new(&scene, Some(&hole("depth,azimuth,inclination\n0,90,-90\n50,90,-90")), 0.0);
    assert!((east.rotation * DVec3::Y).distance(DVec3::NEG_X) < 1e-9);
}

#[test]
fn minimum_curvature_follows_a_quarter_circle() {
    let length_m = 100.0 * PI / 2.0;
    let hole = hole(&format!("depth,azimuth,inclination\n0,90,-90\n{length_m},90,0"));
    for share in [0.3, 0.5, 1.0] {
        let (sin, cos) = (share * PI / 2.0).sin_cos();
        let pose = hole.pose(length_m * share);
        assert!(pose.position_m.distance(DVec3::new(100.0 - 100.0 * cos, 0.0, -100.0 * sin)) < 1e-9);
        assert!(pose.axis.distance(DVec3::new(sin, 0.0, -cos)) < 1e-12);
    }
    assert!(hole.pose(length_m + 10.0).position_m.distance(DVec3::new(110.0, 0.0, -100.0)) < 1e-9);
    assert!(crate::report::notes::of_hole(&hole, [length_m + 10.0]).concat().contains("beyond the trajectory"));
}

#[test]
fn a_structure_has_its_textbook_angles() {
    let mut record = record_with(TILTED);
    let north_45_down = hole("depth,azimuth,inclination\n0,0,-45\n200,0,-45");
    let structure = |record: &Record| {
        let structure =
            Structure::new(&Scene::new(record, &Settings::default()).unwrap(), &record.trios[0], Some(&north_45_down));
        [structure.depth_m, structure.alpha_deg, structure.beta_deg, structure.dip_deg]
            .map(|value| (value.unwrap() * 1e6).round() / 1e6)
    };
    // Its down-hole end is on the low side, so it stands upright.
    assert_eq!(structure(&record), [100.1, 45.0, 0.0, 90.0]);
    // Only the BOH of its own half counts. With that opposite, it lies flat.
    record.boh_deg = [Some(Sourced::new(270.0, "")), Some(Sourced::new(10.0, ""))];
    assert_eq!(structure(&record), [100.1, 45.0, 180.0, 0.0]);
    record.boh_deg[0] = Some(Sourced::new(60.0, ""));
    assert_eq!(structure(&record)[2], 30.0);
}

#[test]
fn a_plane_parallel_to_the_axis_is_two_lines() {
    let x = 3.175 * 0.6;
    let y = 3.175 * 0.8;
    let scene = Scene::new(&record_with([[x, y, 5.0], [x, y, 20.0], [-x, y, 9.0]]), &Settings::default()).unwrap();
    let ellipse = scene.marks.iter().find(|mark| mark.id == "a/ellipse").unwrap();
    let paths = ellipse.paths(&scene.flat_camera((180, 300)), 0.03175, Side::Near);
    let mut ends: Vec<_> = paths.iter().map(|path| [path[0].x, path[0].y, path[1].y].map(f64::round)).collect();
    ends.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert_eq!(ends, [[53.0, 300.0, 0.0], [127.0, 300.0, 0.0]]);
}

#[test]
fn a_steep_ellipse_is_cut_at_the_ends() {
    let scene =
        Scene::new(&record_with([[3.175, 0.0, -20.0], [0.0, 3.175, 15.0], [-3.175, 0.0, 50.0]]), &Settings::default())
            .unwrap();
    let ellipse = scene.marks.iter().find(|mark| mark.id == "a/ellipse").unwrap();
    let [path] = &ellipse.paths(&scene.flat_camera((180, 300)), 0.03175, Side::Near)[..] else { panic!("one piece") };
    assert_eq!([path[0].y.round(), path[path.len() - 1].y.round()], [300.0, 0.0]);
}

#[test]
fn odd_metadata_earns_notes() {
    let record = json!({
        "point_trios": [
            {"id": "line", "points": [[0, 3.175, 1], [0, 3.175, 2], [0, 3.175, 3]]},
            {"id": "stored", "alpha": 60, "beta": 0.4, "points": TILTED},
            {"id": "adrift", "points": [[2.9, 0, 5], [0, 3.175, 31], [-3.175, 0, 5]]},
        ],
        "device_info": {"cylinder_mapping": {
            "radius": 0.0238, "height": 0.32, "visibleArcUMin": 0, "visibleArcUMax": 0.5, "visibleArcDegrees": 120,
            "cylinderScreenWidthPx": 300, "cylinderScreenHeightPx": 1000,
        }},
    });
    let scene = scene_of(&record, &[]);
    let notes = crate::report::notes::of_record(&Record::parse(&record.to_string()).unwrap(), &scene);
    let expected = [
        "radius is",
        "height is",
        "aspect ratio",
        "visibleArcDegrees is 120",
        "can see only",
        "collinear",
        "off the surface",
        "beyond the core",
    ];
    assert_eq!(notes.len(), expected.len(), "{notes:#?}");
    assert!(notes.iter().zip(expected).all(|(note, words)| note.contains(words)), "{notes:#?}");
    assert!(scene.marks.iter().all(|mark| mark.id != "line/ellipse"));
}

#[test]
fn a_nudge_raises_a_plane_of_any_steepness_by_its_terms() {
    let (radius_m, change) = (0.03, DVec3::new(2e-5, -1e-5, 3e-6));
    for third in [DVec3::new(0.0, -0.03, 0.1), DVec3::new(0.0, 0.03, 0.28), DVec3::new(0.03, 0.0, 0.25)] {
        let points = [DVec3::new(0.03, 0.0, 0.1), DVec3::new(-0.018, 0.024, 0.1), third];
        let plane = Plane::through(&points).unwrap();
        let nudged = plane.nudged(change, radius_m);
        for point in points {
            let raised = point + plane.normal * plane.terms(point, radius_m).dot(change);
            assert!(nudged.height_m(raised).abs() < 1e-7 && nudged.normal.z >= 0.0, "{nudged:?} at {point}");
        }
    }
}
