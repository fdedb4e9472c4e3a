use glam::DVec2;
use image::Rgba;
use serde_json::json;

use super::*;
use crate::{
    locate::sample,
    scene::{Framing, testing::scene_of},
};

const CAPTURE: (u32, u32) = (160, 800);

fn right() -> Layout {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &[]);
    Layout::new(
        Skin::new(&scene, [scene.camera(Framing::whole(CAPTURE)), scene.linear_camera(Framing::whole(CAPTURE))]),
        Pose::of_canvas(&scene, Rect::of_size((900, 700))),
    )
}

/// Waves of many lengths and directions, which repeat nowhere.
fn texture() -> RgbaImage {
    RgbaImage::from_fn(CAPTURE.0, CAPTURE.1, |x, y| {
        let wave = |n: f64| {
            (DVec2::from_angle(n * 2.4).dot(DVec2::new(x.into(), y.into())) * 0.03 * 1.25_f64.powf(n) + n * n).sin()
        };
        let level = (130.0 + 14.0 * (0..16).map(|n| wave(n.into())).sum::<f64>()) as u8;
        Rgba([level, level, level, 255])
    })
}

/// What a layout shows, dimmed, on navy.
fn screenshot(layout: &Layout, texture: &RgbaImage) -> RgbaImage {
    let camera = layout.camera();
    let radius_m = layout.skin.radius_m;
    RgbaImage::from_fn(900, 700, |x, y| {
        let at = DVec2::new(x.into(), y.into()) + 0.5;
        let (theta, z_m) = camera.unproject(at, radius_m);
        let on_core = camera.project((DVec2::from_angle(theta) * radius_m).extend(z_m.clamp(0.0, LENGTH_M)));
        let level = sample(texture, layout.skin.texel(theta, z_m))[0] / 3 * 2;
        Rgba(if on_core.distance(at) < 0.01 { [level, level, level, 255] } else { [10, 20, 60, 255] })
    })
}

#[test]
fn an_orbited_core_on_its_side_is_found_to_a_tenth_of_a_pixel() {
    let right = right();
    let image = texture();
    let pose = Pose {
        azimuth_rad: right.pose.azimuth_rad + 0.33,
        pitch_rad: -0.27,
        roll_rad: 1.45,
        nearness: 2.1,
        px_per_m: 2200.0,
        centre_px: DVec2::new(470.0, 300.0),
        aim: DVec2::ZERO,
    };
    for flip in [1.0, -1.0] {
        let mut truth = Layout { pose, ..right };
        truth.skin.flip.x = flip;
        let located = locate(MarkedTexture { image: &image, marks: &[] }, &screenshot(&truth, &image), &[], right);
        let Located::Core(sighted) = located else { panic!("{located:?}") };
        for shares in [(0.0, 0.0), (-0.2, 0.4), (0.2, -0.4)] {
            let texel = right.skin.texel_at(shares.into());
            assert!(sighted.loose.lens().show(texel).distance(truth.lens().show(texel)) < 0.1, "{:?}", sighted.loose);
        }
    }
}

#[test]
fn an_orthographic_camera_is_fitted_without_a_trace_of_perspective() {
    let start = Layout { pose: Pose { pitch_rad: 0.35, px_per_m: 6000.0, nearness: 1.1, ..right().pose }, ..right() };
    let truth = Layout { pose: Pose { nearness: 1e-6, ..start.pose }, ..start };
    let texels = (0..99).map(|index| DVec2::new(f64::from(index % 9 - 4) / 12.0, f64::from(index / 9 - 5) / 11.0));
    let pair = |texel| Pair { texel, at: truth.lens().show(texel), weight: glam::DMat2::IDENTITY, likeness: 1.0 };
    let pairs: Vec<Pair> = texels.map(|shares| pair(start.skin.texel_at(shares))).collect();
    let (layout, misfit_px) = fit::settled(start, &[&Knob::FRAME[..], &Knob::ORBIT].concat(), &pairs);
    assert!(misfit_px < 0.06, "{misfit_px} px with {:?}", layout.pose);
}

#[test]
fn a_skin_maps_both_ways_and_a_pose_is_the_captures_camera() {
    let mut skin = right().skin;
    skin.flip.y = -1.0;
    skin.turn_rad = 0.2;
    skin.length_share = 1.05;
    skin.rise_m = 0.003;
    for linear in [0.0, 1.0] {
        skin.linear = linear;
        let texel = DVec2::new(50.0, 620.0);
        let point = skin.point(texel);
        assert!(skin.texel(point.y.atan2(point.x), point.z).distance(texel) < 1e-6);
    }
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &[]);
    let posed = Pose::of_canvas(&scene, Rect::of_size(CAPTURE)).camera();
    let point = scene.surface_point(1.0, 0.02);
    assert!(posed.project(point).distance(scene.camera(Framing::whole(CAPTURE)).project(point)) < 1e-6);
}
