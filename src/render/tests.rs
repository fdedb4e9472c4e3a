use image::Rgba;
use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::{
    compare::pixels::difference,
    error::Error,
    scene::{
        Framing,
        testing::{Rig, scene_of, seeded},
        views::{Orbit, orbit_camera},
    },
};

fn draw(scene: &Scene, camera: Camera, rock: Option<Rock>, size: (u32, u32), layers: Layers) -> RgbaImage {
    Renderer::shared(None).unwrap().draw(&Shot::of(Drawn { scene, camera, rock }, size, layers)).unwrap()
}

fn field(scene: &Scene, rock: Option<Rock>, size: (u32, u32), layers: Layers) -> RgbaImage {
    draw(scene, scene.camera(Framing::whole(size)), rock, size, layers)
}

fn frame_of(scene: &Scene, size: (u32, u32)) -> Frame {
    let core = Drawn { scene, camera: scene.camera(Framing::whole(size)), rock: None };
    Renderer::shared(None).unwrap().frame(core, size).unwrap()
}

fn plain() -> Scene {
    scene_of(&json!({"boh_lines": [90, 90]}), &[])
}

/// The centroid of a channel over a box around `at`.
fn centroid(frame: &RgbaImage, channel: usize, at: DVec2, reach: (i32, i32)) -> DVec2 {
    let pixels = (-reach.1..=reach.1)
        .flat_map(|y| (-reach.0..=reach.0).map(move |x| at.floor() + DVec2::new(x.into(), y.into())));
    let weighed =
        pixels.map(|pixel| (pixel + 0.5, f64::from(frame.get_pixel(pixel.x as u32, pixel.y as u32)[channel])));
    let (sum, weight) =
        weighed.fold((DVec2::ZERO, 0.0), |(sum, total), (pixel, weight)| (sum + pixel * weight, total + weight));
    sum / weight
}

fn checkerboard(width: u32, height: u32) -> RgbaImage {
    RgbaImage::from_fn(width, height, |x, y| if (x + y) % 2 == 0 { Rgba([255; 4]) } else { Rgba([0, 0, 0, 255]) })
}

proptest! {
    #![proptest_config(seeded(48))]

    /// Each kind of mark is drawn alone on black rock, in the picture that users see.
    #[test]
    fn marks_land_within_a_tenth_of_a_pixel_of_the_formula(rig in Rig::any()) {
        let whole = scene_of(&rig.record(), &[]);
        let black = RgbaImage::from_pixel(1, 1, Rgba([0, 0, 0, 255]));
        let only = |part: &str| {
            let marks = whole.marks.iter().filter(|mark| mark.id.contains(part)).cloned().collect();
            field(&Scene { marks, ..whole.clone() }, Some(Rock::Own(&black)), rig.size, Layers::Picture)
        };
        let bohs = only("boh");
        let ticks = only("tick");
        let dots = only("point");
        let ellipse = only("ellipse");
        for (half, z_m) in [(0, 0.1), (1, 0.2)] {
            let at = rig.pixel(rig.boh_turns_deg[half], z_m);
            prop_assert!((centroid(&bohs, half, at, (5, 0)).x - at.x).abs() < 0.1);
            let ends = [-0.004, 0.004].map(|along: f64| rig.pixel(rig.boh_turns_deg[half] + (along / rig.radius_m()).to_degrees(), z_m));
            prop_assert!((centroid(&ticks, 0, at, (24, 8)).x - ends[0].midpoint(ends[1]).x).abs() < 0.1);
            let seen = centroid(&ticks, 0, at, (0, 6));
            let slope = (ends[1].y - ends[0].y) / (ends[1].x - ends[0].x);
            prop_assert!((seen.y - at.y - slope * (seen.x - at.x)).abs() < 0.1);
        }
        for (turn, z_m) in rig.points {
            let at = rig.pixel(turn, z_m);
            prop_assert!(centroid(&dots, 2, at, (6, 6)).distance(at) < 0.1);
        }
        // The plane through the three points is z = a + b cos φ + c sin φ.
        let terms = |turn: f64| glam::DVec3::new(1.0, turn.to_radians().cos(), turn.to_radians().sin());
        let [a, b, c] = rig.points.map(|(turn, _)| terms(turn));
        let wave = glam::DMat3::from_cols(a, b, c).transpose().inverse() * glam::DVec3::from(rig.points.map(|(_, z_m)| z_m));
        let curve: Vec<DVec2> = (-6000..=6000).map(|step| f64::from(step) / 100.0).map(|turn| rig.pixel(turn, wave.dot(terms(turn)))).collect();
        for &at in curve[1500..=10500].iter().step_by(750) {
            let seen = centroid(&ellipse, 2, at, (0, 7));
            prop_assert!(curve.iter().any(|point| point.distance(seen) < 0.1), "{seen} is off the ellipse");
        }
    }
}

#[test]
fn readback_is_right_at_any_width() {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap"]);
    // The last two are drawn in several parts.
    for size in [(1, 40), (63, 40), (64, 40), (65, 40), (2500, 40), (70, 4200)] {
        let texture =
            RgbaImage::from_fn(size.0, size.1, |x, y| Rgba([(x * 7) as u8, (y * 5) as u8, (x ^ y) as u8, 255]));
        let frame = field(&scene, Some(Rock::Own(&texture)), size, Layers::Rock);
        let worst = frame.pixels().zip(texture.pixels()).map(|(a, b)| difference(&a.0, &b.0)).max();
        assert_eq!((frame.dimensions(), worst <= Some(1)), (size, true), "{size:?} is off by {worst:?}");
    }
}

#[test]
fn every_level_survives_the_round_trip_through_the_capture() {
    let size = (130, 640);
    let capture = RgbaImage::from_fn(size.0, size.1, |x, y| Rgba([y as u8, 255 - y as u8, (y + x / 8) as u8, 255]));
    let frame = field(
        &plain(),
        Some(Rock::Capture { image: &capture, framing: Framing::whole(size), is_opaque: true }),
        size,
        Layers::Rock,
    );
    for (x, y) in (100..540).flat_map(|y| (20..110).map(move |x| (x, y))) {
        assert_eq!(frame.get_pixel(x, y), capture.get_pixel(x, y), "at ({x}, {y})");
    }
}

#[test]
fn a_minified_texture_is_averaged_in_linear_light_and_does_not_shimmer() {
    let scene = Scene { marks: Vec::new(), ..plain() };
    let texture = checkerboard(1001, 3001);
    let near_grey = |frame: &RgbaImage| {
        let solid: Vec<u8> = frame.pixels().filter(|pixel| pixel[3] == 255).map(|pixel| pixel[0]).collect();
        solid.len() > 50 && solid.iter().all(|level| level.abs_diff(188) <= 4)
    };
    assert!(near_grey(&field(&scene, Some(Rock::Own(&texture)), (60, 233), Layers::Rock)));
    for yaw_deg in [0.0, 0.3, 31.0] {
        let camera = orbit_camera(&scene, Orbit { yaw_deg, pitch_deg: 8.0, zoom: 0.2 }, 0.0, (200, 400));
        assert!(near_grey(&draw(&scene, camera, Some(Rock::Own(&texture)), (200, 400), Layers::Rock)));
    }
}

#[test]
fn a_texture_past_the_adapters_limit_is_drawn() {
    let texture =
        RgbaImage::from_fn(2, 40_000, |_, y| if y < 20_000 { Rgba([0, 0, 200, 255]) } else { Rgba([200, 0, 0, 255]) });
    let frame = field(&plain(), Some(Rock::Own(&texture)), (8, 30_000), Layers::Rock);
    assert_eq!([frame.get_pixel(4, 14_900).0, frame.get_pixel(4, 15_100).0], [[0, 0, 200, 255], [200, 0, 0, 255]]);
}

#[test]
fn transparency_leaves_no_dark_fringe() {
    let texture = RgbaImage::from_fn(8, 8, |x, _| if x < 4 { Rgba([250, 250, 250, 255]) } else { Rgba([0; 4]) });
    let scene = Scene { marks: Vec::new(), ..scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap"]) };
    let frame = field(&scene, Some(Rock::Own(&texture)), (200, 50), Layers::Picture);
    let row: Vec<u8> = (0..200).map(|x| frame.get_pixel(x, 25)[0]).collect();
    assert!(row[0] == 250 && row.is_sorted_by(|a, b| a >= b), "{row:?}");
    assert_eq!(row[199], 124, "the clear part is bare surface");
}

#[test]
fn surface_outside_the_arc_is_bare_and_far_marks_are_hidden() {
    let mapping = json!({"visibleArcCenterU": 0.25, "visibleArcDegrees": 60});
    let scene = scene_of(&json!({"boh_lines": [270, 200], "device_info": {"cylinder_mapping": mapping}}), &[]);
    let texture = RgbaImage::from_pixel(2, 2, Rgba([10, 20, 200, 255]));
    let frame = field(&scene, Some(Rock::Own(&texture)), (200, 800), Layers::Picture);
    assert_eq!(
        [100, 160, 195].map(|x| frame.get_pixel(x, 400).0),
        [[10, 20, 200, 255], [124, 124, 124, 255], [0, 0, 0, 255]]
    );
    assert!(frame_of(&scene, (200, 800)).pixels().pixels().all(|pixel| pixel[3] == 255), "no mark is drawn");
}

#[test]
fn lines_keep_their_width_in_pixels() {
    for size in [(100, 400), (500, 2000)] {
        let frame = frame_of(&scene_of(&json!({"boh_lines": [50, 130]}), &[]), size);
        let width: f64 =
            (0..size.0).filter_map(|x| frame.mark_coverage(DVec2::new(x.into(), (size.1 / 4).into()))).sum();
        assert!((width - strokes::LINE_WIDTH_PX).abs() < 0.02, "{width}");
    }
}

#[test]
fn a_disc_shows_in_front_of_the_core_and_not_through_it() {
    let trio = json!({"color": "blue", "points": [[3.175, 0, 15], [0, 3.175, 15], [-3.175, 0, 15]]});
    let scene = scene_of(&json!({"point_trios": [trio]}), &[]);
    let size = (300, 600);
    let camera = orbit_camera(&scene, Orbit { yaw_deg: 180.0, pitch_deg: 40.0, zoom: 1.0 }, 0.0, size);
    let frame = draw(&scene, camera, None, size, Layers::Editor);
    let color_at = |x, y, z| {
        let pixel = camera.project(glam::DVec3::new(x, y, z));
        frame.get_pixel(pixel.x as u32, pixel.y as u32).0
    };
    let is_tinted = |[red, _, blue, _]: [u8; 4]| blue > red + 60;
    assert!(is_tinted(color_at(0.0, -0.042, 0.15)), "between the eye and the core");
    assert!(is_tinted(color_at(0.042, 0.0, 0.15)), "beside the core");
    assert!(!is_tinted(color_at(0.0, 0.042, 0.15)), "behind the core");
    let cap = color_at(0.0, -0.028, 0.3);
    let side = color_at(0.0, -0.03175, 0.29);
    assert!(cap == color_at(0.01, 0.02, 0.3) && cap != side, "the cap is flat, with a normal of its own");
}

#[test]
fn a_lost_device_is_an_error_and_stays_one() {
    let renderer = Renderer::lost();
    let scene = plain();
    let shot =
        Shot::of(Drawn { scene: &scene, camera: scene.flat_camera((8, 8)), rock: None }, (8, 8), Layers::Picture);
    for _ in 0..2 {
        assert!(matches!(renderer.draw(&shot), Err(Error::Gpu(_))));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_shader_for_whole_texels_gives_the_general_ones_picture(rig in Rig::any(), arc_deg in 100.0..200.0) {
        let mut record = rig.record();
        record["device_info"]["cylinder_mapping"]["visibleArcDegrees"] = json!(arc_deg);
        let scene = scene_of(&record, &[]);
        let framing = Framing::whole(rig.size);
        let image = &RgbaImage::from_fn(rig.size.0, rig.size.1, |x, y| Rgba([(x * 37) as u8, (y * 59) as u8, (x * y) as u8, 255]));
        let [quick, general] =
            [true, false].map(|is_opaque| field(&scene, Some(Rock::Capture { image, framing, is_opaque }), rig.size, Layers::Picture));
        prop_assert!(quick.pixels().zip(general.pixels()).all(|(a, b)| difference(&a.0, &b.0) <= 1));
    }
}

/// Metal and DX12 cannot be run here. Each pipeline sets the override flags its own way, so every way is translated.
#[test]
fn every_entry_point_translates_to_hlsl_and_msl_with_any_flags() {
    use naga::back::{hlsl, msl, pipeline_constants::process_overrides};

    use super::pipelines::{SOLID, STROKES, TEXELS};

    let mut translated = 0;
    for (number, source) in [STROKES, TEXELS, SOLID].map(<[&str]>::concat).into_iter().enumerate() {
        let module = naga::front::wgsl::parse_str(&source).unwrap();
        let mut validator = naga::valid::Validator::new(Default::default(), naga::valid::Capabilities::empty());
        let info = validator.validate(&module).unwrap();
        let flags: Vec<String> = module.overrides.iter().map(|(_, flag)| flag.name.clone().unwrap()).collect();
        for choice in 0..1_u32 << flags.len() {
            let values = flags.iter().enumerate().map(|(bit, name)| (name.clone(), f64::from(choice >> bit & 1)));
            let (module, info) = process_overrides(&module, &info, None, &values.collect()).unwrap();
            let (_, metal) = msl::write_string(&module, &info, &Default::default(), &Default::default()).unwrap();
            let (options, stage) = (hlsl::Options::default(), hlsl::PipelineOptions::default());
            let direct3d = hlsl::Writer::new(&mut String::new(), &options, &stage).write(&module, &info, None).unwrap();
            // A writer that fails on one entry point says so only in this list.
            let written =
                [metal.entry_point_names.iter().flatten().count(), direct3d.entry_point_names.iter().flatten().count()];
            assert_eq!(written, [module.entry_points.len(); 2], "module {number} with flags {choice:b}");
            translated += module.entry_points.len();
        }
    }
    assert!(translated > 0);
}
