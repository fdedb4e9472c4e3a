//! Small screenshots whose answers are known: flat grey rock, with lines painted by coverage.

use glam::{DVec2, IVec2};
use image::{Rgba, RgbaImage};
use serde_json::json;

use super::*;
use crate::{
    compare::{Ground, Ink, Marked},
    input::{Look, Rect, Style},
    scene::{
        Framing, MarkKind, Path, Plane, Scene, SurfaceArc,
        testing::{Rig, scene_of},
    },
};

const SIZE: (u32, u32) = (200, 400);
const BURNED_IN: [f64; 3] = [235.0, 20.0, 20.0];

/// Paints a line down the lower half, `right_px` from the middle, where BOH1 belongs.
fn paint(image: &mut RgbaImage, right_px: f64, width_px: f64, ink: [f64; 3]) {
    for (x, _, pixel) in image.enumerate_pixels_mut().filter(|(_, y, _)| *y >= SIZE.1 / 2) {
        let covered = (width_px / 2.0 + 0.5 - (f64::from(x) + 0.5 - 100.0 - right_px).abs()).clamp(0.0, 1.0);
        (0..3).for_each(|channel| {
            pixel[channel] = (f64::from(pixel[channel]) * (1.0 - covered) + ink[channel] * covered) as u8
        });
    }
}

/// BOH1's reading where Hub dims the texture to `light`, and draws its own line if it has a place.
fn boh1(is_burned_in: bool, light: f64, own_px: Option<f64>) -> Reading {
    boh1_in(2.5, [255.0, 0.0, 0.0], is_burned_in, light, own_px)
}

fn boh1_in(width_px: f64, ink: [f64; 3], is_burned_in: bool, light: f64, own_px: Option<f64>) -> Reading {
    marks_in(if is_burned_in { 3.0 } else { 0.0 }, width_px, ink, light, own_px).readings.remove(0)
}

fn marks_in(burned_in_px: f64, width_px: f64, ink: [f64; 3], light: f64, own_px: Option<f64>) -> Marks {
    let is_burned_in = burned_in_px > 0.0;
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap", "ticks=none"]);
    let mut underlay = RgbaImage::from_pixel(SIZE.0, SIZE.1, Rgba([130, 125, 120, 255]));
    if is_burned_in {
        paint(&mut underlay, 0.0, burned_in_px, BURNED_IN);
    }
    let mut screenshot = underlay.clone();
    screenshot
        .pixels_mut()
        .for_each(|pixel| (0..3).for_each(|channel| pixel[channel] = (f64::from(pixel[channel]) * light) as u8));
    own_px.into_iter().for_each(|px| paint(&mut screenshot, px, width_px, ink));
    measured(&scene, &underlay, &screenshot, is_burned_in)
}

fn ground_of(scene: &Scene, underlay: &RgbaImage, screenshot: &RgbaImage) -> Ground {
    let marked = Marked { image: screenshot, ground: None, ink: &Ink::default(), ignore: &[] };
    Ground::new(&Guides::new(scene, scene.flat_camera(SIZE), underlay), underlay, marked, Rect::of_size(SIZE), &[])
}

fn measured(scene: &Scene, underlay: &RgbaImage, screenshot: &RgbaImage, is_burned_in: bool) -> Marks {
    measured_over(&ground_of(scene, underlay, screenshot), scene, screenshot, is_burned_in)
}

fn measured_over(ground: &Ground, scene: &Scene, screenshot: &RgbaImage, is_burned_in: bool) -> Marks {
    let camera = scene.flat_camera(SIZE);
    let marked = Marked { image: screenshot, ground: Some(ground), ink: &ground.added_ink(SIZE), ignore: &[] };
    let sketch = LookFitter { scene, camera, marked }.look(None);
    let scene = scene.in_look(sketch.look);
    measure(&Guides::new(&scene, camera, screenshot), marked, is_burned_in, 1.0).marks
}

#[test]
fn a_line_that_overlaps_the_burned_in_one_is_measured_where_it_is() {
    for (light, own_px) in [(1.0, 2.0), (0.6, -2.0), (1.0, 1.4), (0.8, 6.0), (1.0, -40.0)] {
        let offset_px = boh1(true, light, Some(own_px)).offset_px().unwrap();
        assert!((offset_px - f64::abs(own_px)).abs() < 0.3, "{own_px} px was read as {offset_px}");
    }
}

#[test]
fn a_line_in_its_place_never_fails_in_any_light() {
    for light in [0.5, 1.0] {
        assert!(!boh1(true, light, Some(0.0)).fails(0.2));
        assert!(boh1(false, light, Some(0.0)).offset_px().unwrap() < 0.2);
    }
}

#[test]
fn a_line_that_hub_omits_is_missing_only_where_none_is_burned_in() {
    assert_eq!(boh1(true, 0.7, None).sighting, Sighting::Hidden);
    assert_eq!(boh1(false, 0.7, None).sighting, Sighting::Missing);
}

#[test]
fn a_pale_hairline_is_found_near_and_far() {
    // The second ink is also turned by 30° round the hues, and the third is hardly more than a tint.
    for (own_px, ink) in [(5.0, [205.0, 105.0, 95.0]), (17.0, [235.0, 135.0, 60.0]), (17.0, [200.0, 106.0, 101.0])] {
        let offset_px = boh1_in(1.5, ink, true, 1.0, Some(own_px)).offset_px().unwrap();
        assert!((offset_px - own_px).abs() < 0.3, "{own_px} px was read as {offset_px}");
    }
}

#[test]
fn a_line_that_sinks_into_the_burned_in_one_leans_off_before_it_is_hidden() {
    let outcome = |step: u8| {
        let marks = marks_in(7.0, 1.5, BURNED_IN, 1.0, Some(4.0 - f64::from(step) / 40.0));
        match (marks.readings[0].fails(1.0), marks.readings[0].leans_off(1.0)) {
            (true, _) => "fails",
            (false, true) => "doubt",
            (false, false) => {
                assert!(marks.readings[0].sighting == Sighting::Hidden && marks.undecided(1.0).contains(&0));
                "hidden"
            }
        }
    };
    let mut outcomes: Vec<_> = (0..=50).map(outcome).collect();
    outcomes.dedup();
    assert_eq!(outcomes, ["fails", "doubt", "hidden"]);
}

#[test]
fn a_boh_that_is_just_beyond_the_tolerance_is_only_in_doubt() {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap", "ticks=none"]);
    let underlay = RgbaImage::from_pixel(SIZE.0, SIZE.1, Rgba([130, 125, 120, 255]));
    for (own_px, fails) in [(1.25, false), (1.6, true)] {
        let mut screenshot = underlay.clone();
        paint(&mut screenshot, own_px, 3.0, BURNED_IN);
        let ground = Ground { color_blur_px: 0.7, ..ground_of(&scene, &underlay, &screenshot) };
        let marks = measured_over(&ground, &scene, &screenshot, false);
        assert_eq!((marks.readings[0].fails(1.0), marks.undecided(1.0).contains(&0)), (fails, !fails), "{own_px} px");
    }
}

#[test]
fn a_large_label_is_left_out_and_casts_no_shadow_on_light_rock_or_dark() {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap", "ticks=none"]);
    for rock in [150, 70] {
        let underlay = RgbaImage::from_pixel(SIZE.0, SIZE.1, Rgba([rock, rock, rock, 255]));
        let screenshot = RgbaImage::from_fn(SIZE.0, SIZE.1, |x, y| {
            let is_label = (115..185).contains(&x) && (100..170).contains(&y);
            let level = if is_label { 22 } else { (f64::from(rock) * (0.6 + f64::from(x) / 500.0)) as u8 };
            Rgba([level, level, level, 255])
        });
        let ground = ground_of(&scene, &underlay, &screenshot);
        assert!([(116, 101), (150, 135), (184, 169)].iter().all(|&at| ground.get(at.into()).is_none()), "on {rock}");
        let beside = ground.get(IVec2::new(150, 184)).unwrap();
        assert!((beside.ground.x - beside.seen.x).abs() < 1.5, "{beside:?}");
    }
}

#[test]
fn a_lamp_leaves_no_steps_in_the_ground() {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap", "ticks=none"]);
    let underlay = RgbaImage::from_pixel(SIZE.0, SIZE.1, Rgba([130, 130, 130, 255]));
    let lit = RgbaImage::from_fn(SIZE.0, SIZE.1, |x, _| {
        Rgba([(30 + x / 2) as u8, (30 + x / 2) as u8, (30 + x / 2) as u8, 255])
    });
    let ground = ground_of(&scene, &underlay, &lit);
    for x in 25..60 {
        let pixel = ground.get(IVec2::new(x, 200)).unwrap();
        assert!((pixel.ground.x - pixel.seen.x).abs() < 0.8, "at {x}: {pixel:?}");
    }
}

#[test]
fn a_line_that_could_hide_in_the_burned_in_one_is_not_measured() {
    // It is brighter than the burned-in line, so it does show.
    assert_eq!(boh1_in(1.5, [255.0, 60.0, 60.0], true, 0.7, Some(0.0)).sighting, Sighting::Hidden);
    assert!(boh1_in(6.0, [255.0, 0.0, 0.0], true, 0.7, Some(0.0)).offset_px().unwrap() < 0.2);
}

#[test]
fn a_burned_in_line_that_is_not_where_the_record_has_it_is_no_mark_of_hubs() {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap", "ticks=none"]);
    let rock = RgbaImage::from_pixel(SIZE.0, SIZE.1, Rgba([130, 125, 120, 255]));
    let [mut underlay, mut screenshot] = [rock.clone(), rock];
    paint(&mut underlay, 20.0, 5.0, BURNED_IN);
    // Hub's filter makes it a little wider than ours does.
    paint(&mut screenshot, 20.0, 6.0, BURNED_IN);
    paint(&mut screenshot, 0.0, 2.5, [255.0, 0.0, 0.0]);
    let marks = measured(&scene, &underlay, &screenshot, true);
    assert!(marks.extras.is_empty() && marks.readings[0].offset_px().unwrap() < 0.3, "{marks:?}");
}

#[test]
fn crayon_does_not_take_the_colour_of_hubs_line() {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap", "ticks=none"]);
    let mut underlay = RgbaImage::from_pixel(SIZE.0, SIZE.1, Rgba([130, 125, 120, 255]));
    paint(&mut underlay, 0.0, 5.0, [200.0, 80.0, 80.0]);
    paint(&mut underlay, 40.0, 2.0, [175.0, 95.0, 92.0]);
    let mut screenshot = underlay.clone();
    paint(&mut screenshot, 0.0, 5.0, [255.0, 0.0, 0.0]);
    let ground = ground_of(&scene, &underlay, &screenshot);
    let crayon = ground.get(IVec2::new(140, 300)).unwrap();
    assert!(crayon.ground.distance(crayon.seen) < 5.0, "{crayon:?}");
}

#[test]
fn a_screenshot_that_is_black_where_the_core_should_be_lacks_its_bohs() {
    assert_eq!(boh1(true, 0.0, None).sighting, Sighting::Missing);
}

#[test]
fn labels_are_left_out_though_they_cover_a_quarter_of_the_core() {
    let scene = scene_of(&json!({"boh_lines": [90, 90]}), &["projection=unwrap", "ticks=none"]);
    let underlay = RgbaImage::from_pixel(SIZE.0, SIZE.1, Rgba([130, 125, 120, 255]));
    let is_label = |x: u32, y: u32| (20..180).contains(&x) && (40..60).contains(&(y % 100));
    let screenshot =
        RgbaImage::from_fn(
            SIZE.0,
            SIZE.1,
            |x, y| if is_label(x, y) { Rgba([20, 20, 20, 255]) } else { underlay[(x, y)] },
        );
    let ground = ground_of(&scene, &underlay, &screenshot);
    assert!(ground.get(IVec2::new(60, 150)).is_none() && ground.get(IVec2::new(60, 100)).is_some());
}

/// Whether a mark fails in a screenshot of one trio, whose lines and dots have these widths. `drawn` gives the paths that
/// Hub draws as lines, and the places of its dots.
fn fails(
    kind: MarkKind,
    [line_px, dot_px]: [f32; 2],
    (disc_reach, photographed): (Option<f64>, Option<SurfaceArc>),
    drawn: impl Fn(&Guides) -> (Vec<Path>, Vec<DVec2>),
) -> bool {
    let points = [(-40.0, 0.18), (0.0, 0.18), (40.0, 0.18)];
    let rig = Rig { is_n: false, fov_deg: 50.0, facing_deg: 90.0, boh_turns_deg: [180.0; 2], points, size: (200, 800) };
    let scene = scene_of(&rig.record(), &["ticks=none"]);
    let [line, dot] = [line_px, dot_px].map(|px| Some(Style { width_px: [px; 2], ..Style::PLAIN }));
    let scene = Scene { look: Look { boh: line, ellipse: line, dot, ..scene.look }, ..scene };
    let underlay = RgbaImage::from_pixel(rig.size.0, rig.size.1, Rgba([130, 125, 120, 255]));
    let mut guides = Guides::new(&scene, scene.camera(Framing::whole(rig.size)), &underlay);
    guides.photographed = photographed;
    let (lines, dots) = drawn(&guides);
    let dots: Vec<Path> = dots.into_iter().map(|at| vec![at]).collect();
    let screenshot = RgbaImage::from_fn(rig.size.0, rig.size.1, |x, y| {
        let at = DVec2::new(x.into(), y.into()) + 0.5;
        let inside = |paths: &[Path], width_px: f32| width_px / 2.0 + 0.5 - path::distance(paths, at) as f32;
        let covered = inside(&lines, line_px).max(inside(&dots, dot_px)).clamp(0.0, 1.0);
        paint::opaque(paint::ycc(glam::Vec3::new(130.0, 125.0, 120.0).lerp(glam::Vec3::Z * 255.0, covered)))
    });
    let marked = Marked { image: &screenshot, ground: None, ink: &Ink::default(), ignore: &[] };
    let ground = Ground { disc_reach, ..Ground::new(&guides, &underlay, marked, Rect::of_size(rig.size), &[]) };
    let marked = Marked { ground: Some(&ground), ink: &ground.added_ink(rig.size), ..marked };
    measure(&guides, marked, true, 1.0).marks.readings[scene.find(kind).unwrap()].fails(1.0)
}

#[test]
fn the_rim_of_a_disc_is_not_taken_for_its_ellipse() {
    const ELLIPSE: MarkKind = MarkKind::Ellipse { trio: 0 };
    let rim = |guides: &Guides| {
        let plane = guides.scene.marks[guides.scene.find(ELLIPSE).unwrap()].plane().unwrap();
        (vec![discs::rim(guides, &plane, 1.3, 0.0).take(25).collect()], Vec::new())
    };
    assert!(fails(ELLIPSE, [2.0, 8.0], (None, None), rim));
    assert!(!fails(ELLIPSE, [2.0, 8.0], (Some(1.3), None), rim));
}

#[test]
fn a_dot_that_has_slid_along_its_line_fails_only_if_the_photograph_is_clear_there() {
    const DOT: MarkKind = MarkKind::Dot { trio: 0, point: 1 };
    let slid = |guides: &Guides| {
        let near = |kind| guides.marks[guides.scene.find(kind).unwrap()].near.clone();
        (near(MarkKind::Ellipse { trio: 0 }), vec![near(DOT)[0][0] + DVec2::X * 15.0])
    };
    assert!(fails(DOT, [3.0, 10.0], (None, None), slid));
    let from_aside = |deg: f64| (None, Some(SurfaceArc::around((90.0 + deg) / 360.0, 160.0 / 360.0)));
    assert!(fails(DOT, [3.0, 10.0], from_aside(30.0), slid));
    assert!(!fails(DOT, [3.0, 10.0], from_aside(-70.0), slid));
}

#[test]
fn an_extra_ellipse_needs_a_dot_that_the_record_lacks_if_it_has_any() {
    let points = [(-40.0, 0.16), (0.0, 0.15), (40.0, 0.165)];
    let rig = Rig { is_n: false, fov_deg: 50.0, facing_deg: 90.0, boh_turns_deg: [180.0; 2], points, size: (200, 800) };
    let scene = scene_of(&rig.record(), &[]);
    let guides = Guides::new(&scene, scene.camera(Framing::whole(rig.size)), &RgbaImage::new(rig.size.0, rig.size.1));
    let ellipse = &scene.marks[scene.find(MarkKind::Ellipse { trio: 0 }).unwrap()];
    let is_the_records = |dots_m| {
        let shape = ExtraShape::Ellipse { plane: ellipse.plane().unwrap(), dots_m };
        has_only_recorded_dots(&guides, &Extra::new(ellipse.color, &[DVec2::ZERO], shape))
    };
    let mut dots_m: Vec<_> = scene.marks.iter().filter_map(Mark::point).collect();
    assert!(is_the_records(dots_m.clone()) && !is_the_records(Vec::new()));
    dots_m[2].z += 0.01;
    assert!(!is_the_records(dots_m));
}

/// The disc that is found, and the ground, where Hub draws one of so many radii over a steep trio. Its plane is `rise_m`
/// above the trio's, it has a rim 3 px wide, and a grey label hides the columns up to `label_px`.
fn with_disc(reach: f64, rise_m: f64, label_px: u32, test: impl Fn(&Guides, &discs::Disc, &Ground)) {
    let points = [(-40.0, 0.16), (0.0, 0.15), (40.0, 0.165)];
    let rig = Rig { is_n: false, fov_deg: 50.0, facing_deg: 90.0, boh_turns_deg: [180.0; 2], points, size: (400, 800) };
    let scene = scene_of(&rig.record(), &["ticks=none"]);
    let rock = glam::Vec3::splat(125.0);
    let mut underlay = RgbaImage::new(rig.size.0, rig.size.1);
    let guides = Guides::new(&scene, scene.camera(Framing::whole(rig.size)), &underlay);
    let centre = |x: u32, y: u32| DVec2::new(x.into(), y.into()) + 0.5;
    let on_core = underlay.enumerate_pixels_mut().filter(|&(x, y, _)| guides.is_on_core(centre(x, y), 0.0));
    on_core.for_each(|(.., pixel)| *pixel = paint::opaque(paint::ycc(rock)));
    let guides = Guides::new(&scene, guides.camera, &underlay);

    let radius_m = scene.radius_m.value;
    let plane = scene.marks[scene.find(MarkKind::Ellipse { trio: 0 }).unwrap()].plane().unwrap();
    let plane = Plane::of_wave(plane.wave_m(radius_m) + glam::DVec3::X * rise_m, radius_m);
    let rim: [Path; 1] = [discs::rim(&guides, &plane, reach, 0.0).collect()];
    let bounds = Rect::around(rim[0].iter().copied()).grown(3.0);
    let is_on_rim = |at: DVec2| bounds.contains(at.x, at.y) && path::distance(&rim, at) < 1.5;
    let screenshot = RgbaImage::from_fn(rig.size.0, rig.size.1, |x, y| {
        let at = centre(x, y);
        let turns = path::segments(&rim).map(|[from, to]| (to - from).perp_dot(at - from).signum());
        let opacity = if is_on_rim(at) { 1.0 } else { 0.3 * f32::from(turns.sum::<f64>().abs() == 48.0) };
        paint::opaque(paint::ycc(if x < label_px { rock } else { rock.lerp(glam::Vec3::Z * 255.0, opacity) }))
    });
    let marked = Marked { image: &screenshot, ground: None, ink: &Ink::default(), ignore: &[] };
    let found = discs::find(&guides, &underlay, marked, 1.0);
    let ground = Ground::new(&guides, &underlay, marked, Rect::of_size(rig.size), &found);
    let is_spared = |at: DVec2| found.iter().any(|disc| path::distance(&disc.cut(&guides), at) < 4.0);
    let mut usable = ground.usable().map(|(at, _)| at.as_dvec2() + 0.5);
    let is_by_a_mark = |at: DVec2| guides.near(at, 4.0).next().is_some();
    let left = usable.find(|&at| at.x > label_px.into() && is_on_rim(at) && !is_spared(at) && !is_by_a_mark(at));
    assert_eq!(left, None, "the rim of {found:?} is left out, {rise_m} m up and with a label to {label_px} px");
    test(&guides, &found[0], &ground);
}

#[test]
fn a_disc_is_moved_though_its_own_plane_explains_most_of_it_or_a_label_hides_a_part() {
    for (rise_m, label_px) in [(0.0, 0), (0.0, 125), (0.006, 0), (0.012, 125)] {
        with_disc(1.5, rise_m, label_px, |_, disc, _| {
            assert_eq!(disc.moved_by.is_some(), rise_m > 0.0, "{rise_m} m: {disc:?}")
        });
    }
}

#[test]
fn the_ellipse_of_a_moved_disc_is_not_left_out_with_the_rim_beside_it() {
    with_disc(1.04, 0.008, 0, |guides, disc, ground| {
        let cut = disc.cut(guides);
        let mut facing = cut.iter().flatten().filter(|&&at| guides.is_facing(at)).peekable();
        assert!(disc.moved_by.is_some() && facing.peek().is_some());
        assert!(facing.all(|at| ground.get(at.as_ivec2()).is_some()));
    });
}
