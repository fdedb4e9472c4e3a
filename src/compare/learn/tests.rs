//! Captures of apps with wide, translucent dots or cased lines, painted here by supersampling.

use glam::{DVec2, Vec3};
use image::{Rgba, RgbaImage};

use super::*;
use crate::{
    compare::{ExtraShape, Ink, matte, measure},
    input::{Band, Body, Section},
    scene::{
        Framing, path,
        testing::{Rig, scene_of},
    },
};

const RIG: Rig = Rig {
    is_n: false,
    fov_deg: 60.0,
    facing_deg: 90.0,
    boh_turns_deg: [-20.0, 25.0],
    points: [(-42.0, 0.09), (3.0, 0.1), (40.0, 0.104)],
    size: (240, 900),
};
const OPACITY: f32 = 0.6;
const DOT_PX: f64 = 20.0;

fn camera(scene: &Scene) -> Camera {
    scene.camera(Framing { size: RIG.size, top_px: 0.0, height_px: RIG.size.1.into() })
}

fn rock() -> RgbaImage {
    RgbaImage::from_fn(RIG.size.0, RIG.size.1, |x, y| {
        let level = 70 + ((x * 73 + y * 151).wrapping_mul(2_654_435_761) >> 16) as u8 % 30;
        Rgba([level + 6, level + 2, level, 255])
    })
}

/// `from_centre` gives a dot's shape. The rock under the dots is `lighter` than the rock around them.
fn capture(from_centre: fn(DVec2) -> f64, lighter: u8) -> RgbaImage {
    let scene = scene_of(&RIG.record(), &["ticks=none"]);
    let mut image = rock();
    let guides = Guides::new(&scene, camera(&scene), &image);
    for (x, y, pixel) in image.enumerate_pixels_mut() {
        let corner = DVec2::new(x.into(), y.into());
        for guide in guides.marks.iter().filter(|guide| path::distance(&guide.near, corner) < DOT_PX) {
            let is_inside = |at: &DVec2| {
                if guide.kind.is_dot() {
                    from_centre(at - guide.near[0][0]) < DOT_PX / 2.0
                } else {
                    path::distance(&guide.near, *at) < 1.5
                }
            };
            let places = (0..16).map(|n| corner + (DVec2::new((n % 4).into(), (n / 4).into()) + 0.5) / 4.0);
            let share = places.filter(is_inside).count() as f32 / 16.0;
            let lift = if guide.kind.is_dot() { share * f32::from(lighter) } else { 0.0 };
            let rock = Vec3::from([0, 1, 2].map(|channel| f32::from(pixel[channel]) + lift));
            pixel.0[..3].copy_from_slice(&matte::color(rock.lerp(guide.ink, OPACITY * share)).0);
        }
    }
    image
}

fn with_look(mut scene: Scene, dot: Option<Style>) -> Scene {
    let section = Section::new(&[Band { opacity: OPACITY, ..Band::SOLID }]).unwrap();
    let line = Some(Style { section, ..Style::PLAIN });
    scene.look = Look { boh: line, ellipse: line, dot: dot.map(|dot| Style { section, ..dot }), ..scene.look };
    scene
}

#[test]
fn translucent_squares_are_learned() {
    let image = capture(|offset| offset.abs().max_element(), 0);
    let scene = with_look(scene_of(&RIG.record(), &["ticks=none"]), None);
    let marked = Marked { image: &image, ground: None, ink: &Ink::find(&image, &[]), ignore: &[] };
    let style = dots(&[Lesson { scene: &scene, camera: camera(&scene), marked }])[0].unwrap();
    assert!(style.squareness > 0.7 && (f64::from(style.width_px[0]) - DOT_PX).abs() < 1.0, "{style:?}");
    assert!((style.section.bands()[0].opacity - OPACITY).abs() < 0.15, "{style:?}");
}

#[test]
fn an_unrecorded_trio_of_wide_translucent_dots_is_extra_on_any_rock() {
    let mut record = RIG.record();
    record["point_trios"] = serde_json::json!([]);
    let dot = Style { width_px: [DOT_PX as f32; 2], ..Style::PLAIN };
    let scene = with_look(scene_of(&record, &["ticks=none"]), Some(dot));
    for lighter in [0, 70] {
        let image = capture(DVec2::length, lighter);
        let marked = Marked { image: &image, ground: None, ink: &Ink::find(&image, &[]), ignore: &[] };
        let extras = measure(&Guides::new(&scene, camera(&scene), &image), marked).extras;
        assert!(extras.iter().any(|extra| matches!(extra.shape, ExtraShape::Ellipse { .. })), "{lighter}: {extras:?}");
    }
}

#[test]
fn the_ink_within_a_white_casing_gives_a_boh_its_colour() {
    const PURPLE: Vec3 = Vec3::new(160.0, 32.0, 240.0);
    // At first sight the casing was taken for the line.
    let scene = scene_of(&RIG.record(), &["ticks=none", "boh1_color=#F0F0F0", "boh2_color=#F0F0F0"]);
    let mut image = rock();
    let guides = Guides::new(&scene, camera(&scene), &image);
    for (x, y, pixel) in image.enumerate_pixels_mut() {
        let bohs = guides.marks.iter().filter(|guide| guide.kind.is_boh());
        let away_px =
            bohs.map(|boh| path::distance(&boh.near, DVec2::new(x.into(), y.into()) + 0.5)).fold(9.0, f64::min);
        let share = |half_px: f64| (half_px + 0.5 - away_px).clamp(0.0, 1.0) as f32;
        let rock = Vec3::from([0, 1, 2].map(|channel| f32::from(pixel[channel])));
        pixel.0[..3]
            .copy_from_slice(&matte::color(rock.lerp(Vec3::splat(255.0), share(4.0)).lerp(PURPLE, share(3.0))).0);
    }
    let marked = Marked { image: &image, ground: None, ink: &Ink::find(&image, &[]), ignore: &[] };
    let given = [Color([255, 0, 0]), Color([0, 255, 0])];
    let (style, colors) = bohs(&[Lesson { scene: &scene, camera: camera(&scene), marked }], given).unwrap();
    assert!(colors.iter().all(|&color| matte::rgb(color).distance(PURPLE) < 30.0), "{colors:?} in {style:?}");
}

#[test]
fn a_tube_is_told_from_a_stroke_of_pixels_in_a_stretched_picture() {
    let steep = Rig { points: [(-42.0, 0.10), (3.0, 0.125), (40.0, 0.10)], ..RIG };
    let scene = scene_of(&steep.record(), &["ticks=none", "camera.across='breadth = width'"]);
    let camera = camera(&scene);
    let stretch = DVec2::new(camera.px_per_m.x / camera.px_per_m.y, 1.0);
    assert!(stretch.x > 1.2, "{stretch}");
    for (scales, is_flat) in [(DVec2::ONE, true), (stretch, false)] {
        let mut image = rock();
        let guides = Guides::new(&scene, camera, &image);
        let ellipse = guides.marks.iter().find(|guide| guide.kind.is_ellipse()).unwrap();
        // The line is drawn round in the picture as it was before it was stretched.
        let before: Vec<Vec<DVec2>> =
            ellipse.near.iter().map(|path| path.iter().map(|at| at / scales).collect()).collect();
        for (x, y, pixel) in image.enumerate_pixels_mut() {
            let away_px = path::distance(&before, (DVec2::new(x.into(), y.into()) + 0.5) / scales);
            let rock = Vec3::from([0, 1, 2].map(|channel| f32::from(pixel[channel])));
            let share = (3.0 - away_px).clamp(0.0, 1.0) as f32;
            pixel.0[..3].copy_from_slice(&matte::color(rock.lerp(ellipse.ink, share)).0);
        }
        let marked = Marked { image: &image, ground: None, ink: &Ink::find(&image, &[]), ignore: &[] };
        let style = ellipses(&[Lesson { scene: &scene, camera, marked }]).unwrap();
        assert!((style.body == Body::Flat) == is_flat && (style.width_px[0] - 5.0).abs() < 0.6, "{style:?}");
    }
}
