use image::{Rgba, imageops};

use super::*;
use crate::{
    compare::Sighting,
    input::{Rect, picture, text},
    scene::Camera,
};

/// The plain simulated case, which agrees. Its BOH1 runs down x = 38 from y = 400.
fn plain(edit: impl FnOnce(&mut RgbaImage, &mut Model)) -> Staged {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("goldens/plain");
    let record = Record::parse(&text::read(&folder.join("record.json"), 1 << 20).unwrap()).unwrap();
    let (mut image, mut model) =
        (picture::read(&folder.join("field.png")).unwrap(), Model::new(record, Settings::default()));
    edit(&mut image, &mut model);
    Staged::new(model, &Evidence::new("record.json".into(), "field.png".into(), image)).unwrap()
}

fn run(staged: Staged) -> Trial {
    Trial::run(Renderer::shared(None).unwrap(), staged).unwrap()
}

fn paint(image: &mut RgbaImage, [x, y, width, height]: [u32; 4], [red, green, blue]: [u8; 3]) {
    imageops::replace(image, &RgbaImage::from_pixel(width, height, Rgba([red, green, blue, 255])), x.into(), y.into());
}

fn reading<'a>(trial: &'a Trial, id: &str) -> &'a compare::Reading {
    &trial.marks.readings[trial.staged.scene.marks.iter().position(|mark| mark.id == id).unwrap()]
}

#[test]
fn a_render_displaced_by_two_pixels_turns_agree_into_disagree() {
    let staged = plain(|_, _| ());
    let verdict_when_drawn_at = |shift: [f64; 2]| {
        // Only the drawing moves. The scene that guides the search is untouched.
        let Camera::Pinhole(mut camera) = staged.camera() else { panic!("a photo") };
        camera.centre_px += glam::DVec2::from(shift);
        let core = Drawn { scene: &staged.scene, camera: Camera::Pinhole(camera), rock: None };
        let probe =
            Renderer::shared(None).unwrap().draw(&Shot::of(core, staged.capture.framing.size, Layers::Probe)).unwrap();
        Trial::from_probe(staged.clone(), &probe)
    };
    assert_eq!(verdict_when_drawn_at([0.0, 0.0]).verdict(), Verdict::Agree);
    for (shift, ids) in
        [([2.0, 0.0], ["boh1", "boh2", "trio-1/point1"]), ([0.0, -2.0], ["tick10", "trio-2/ellipse", "trio-2/point3"])]
    {
        let trial = verdict_when_drawn_at(shift);
        assert_eq!(trial.verdict(), Verdict::Disagree);
        for id in ids {
            assert!((reading(&trial, id).offset_px().unwrap() - 2.0).abs() < 0.3, "{id}: {:?}", reading(&trial, id));
        }
    }
}

#[test]
fn an_empty_render_never_agrees() {
    let staged = plain(|_, _| ());
    let (width, height) = staged.capture.framing.size;
    assert_eq!(Trial::from_probe(staged, &RgbaImage::new(width, height)).verdict(), Verdict::Disagree);
}

#[test]
fn a_boh_is_measured_at_every_distance() {
    let truth = plain(|_, _| ());
    let x = |staged: &Staged| {
        staged.camera().project(staged.scene.surface_point(staged.scene.boh_deg[1].value.to_radians(), 0.2)).x
    };
    for turn_deg in (0..16).map(f64::from).chain([0.4, -25.0, 50.0]) {
        let trial = run(plain(|_, model| model.record.boh_deg[1].as_mut().unwrap().value += turn_deg));
        let expected_px = (x(&trial.staged) - x(&truth)).abs();
        assert!(
            (reading(&trial, "boh2").offset_px().unwrap() - expected_px).abs() < 0.2,
            "{turn_deg}°: {:?}",
            reading(&trial, "boh2").sighting
        );
        assert_eq!(trial.verdict() == Verdict::Agree, expected_px < 1.0, "{turn_deg}°");
    }
}

#[test]
fn a_stretch_that_is_not_there_is_a_fault() {
    let trial = run(plain(|image, _| paint(image, [20, 440, 40, 50], [120, 115, 105])));
    assert_eq!(trial.verdict(), Verdict::Disagree);
    assert!(reading(&trial, "boh1").fails(1.0));
}

#[test]
fn a_stretch_against_its_own_colour_is_not() {
    let trial = run(plain(|image, _| paint(image, [0, 440, 117, 50], [250, 5, 5])));
    assert_eq!(trial.verdict(), Verdict::Agree);
    assert!(reading(&trial, "boh1").judged < 0.85);
}

#[test]
fn other_ink_is_an_extra_mark_unless_it_is_ignored() {
    let label = |image: &mut RgbaImage| paint(image, [70, 100, 30, 3], [236, 72, 153]);
    let trial = run(plain(|image, _| label(image)));
    assert_eq!((trial.verdict(), trial.marks.extras[0].color.to_string().as_str()), (Verdict::Disagree, "#EC4899"));
    let covered = run(plain(|image, model| {
        label(image);
        model.settings.ignore = vec![Rect { x: 68.0, y: 98.0, width: 34.0, height: 7.0 }];
    }));
    assert_eq!(covered.verdict(), Verdict::Agree);
}

#[test]
fn ignoring_everything_proves_nothing() {
    let everything = Rect { x: 0.0, y: 0.0, width: 200.0, height: 900.0 };
    assert_eq!(run(plain(|_, model| model.settings.ignore = vec![everything])).verdict(), Verdict::Unproven);
}

#[test]
fn a_trio_in_another_colour_is_not_that_trio() {
    let trial = run(plain(|_, model| model.record.trios[0].color = "#EC4899".parse().ok()));
    assert_eq!((trial.verdict(), reading(&trial, "trio-1/ellipse").sighting), (Verdict::Disagree, Sighting::Missing));
}

#[test]
fn a_trio_with_no_colour_takes_the_captures() {
    let trial = run(plain(|_, model| model.record.trios.iter_mut().for_each(|trio| trio.color = None)));
    assert_eq!(trial.verdict(), Verdict::Agree);
    assert!(reading(&trial, "trio-2/ellipse").offset_px().unwrap() < 0.3);
}

#[test]
fn a_point_slid_along_its_own_ellipse_is_caught() {
    let trial = run(plain(|_, model| {
        let points = &mut model.record.trios[1].points_m;
        let (plane, theta) = (crate::scene::Plane::through(points).unwrap(), points[0].truncate().to_angle() + 0.05);
        points[0] = (glam::DVec2::from_angle(theta) * 0.0238).extend(plane.z_m(theta, 0.0238));
    }));
    assert!(reading(&trial, "trio-2/point1").fails(1.0) && !reading(&trial, "trio-2/ellipse").fails(1.0));
}

#[test]
fn unequal_bands_are_cropped_by_the_image_or_by_the_record() {
    for is_on_scale in [true, false] {
        let trial = run(plain(|image, model| {
            let mut banded = RgbaImage::from_pixel(117, 870, Rgba([0, 0, 0, 255]));
            imageops::replace(&mut banded, image, 0, 21);
            *image = banded;
            let mapping = &mut model.record.mapping;
            mapping.has_black_bands = true;
            if !is_on_scale {
                (mapping.screen_width_px, mapping.screen_height_px) = (Some(234.0), Some(1600.0));
            }
        }));
        assert_eq!(trial.verdict(), Verdict::Agree);
        assert!(
            trial.staged.capture.bands_px.0.abs_diff(21) <= 1 && trial.worst_px().unwrap() < 0.5,
            "{:?}",
            trial.worst_px()
        );
    }
}
