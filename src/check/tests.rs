use image::{Rgba, imageops};

use super::*;
use crate::{
    compare::Sighting,
    input::{Rect, picture, text},
};

/// The plain simulated case, which agrees. Its BOH1 runs down x = 38 from y = 400.
fn plain(edit: impl FnOnce(&mut RgbaImage, &mut Model)) -> Staged {
    golden("plain", "field.png", edit)
}

fn golden(name: &str, capture: &str, edit: impl FnOnce(&mut RgbaImage, &mut Model)) -> Staged {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("goldens").join(name);
    let record = Record::parse(&text::read(&folder.join("record.json"), 1 << 20).unwrap()).unwrap();
    let mut image = picture::read(&folder.join(capture)).unwrap();
    let mut model = Model::new(record, Settings::default());
    edit(&mut image, &mut model);
    let mut evidence = Evidence::new(
        crate::error::Origin::Memory(crate::Input::Record),
        crate::error::Origin::File(capture.into()),
        image.into(),
    );
    evidence.texture = picture::read(&folder.join("texture.jpg")).ok().map(Arc::new);
    Staged::new(model, &evidence).unwrap()
}

fn run(staged: Staged) -> Trial {
    Trial::run(Renderer::shared(None).unwrap(), staged).unwrap()
}

/// The trial of a model that is drawn wrongly. Only the drawing changes: the scene that guides the search does not.
fn drawn_as(staged: &Staged, core: Drawn) -> Trial {
    let frame = Renderer::shared(None).unwrap().frame(core, staged.capture.framing.size).unwrap();
    Trial::of_geometry(staged.clone()).against(frame)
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
        let mut camera = staged.camera();
        camera.centre_px += glam::DVec2::from(shift);
        drawn_as(&staged, Drawn { scene: &staged.scene, camera, rock: Some(staged.rock()) })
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
fn a_render_without_its_marks_never_agrees() {
    let staged = plain(|_, _| ());
    let scene = &Scene { marks: Vec::new(), ..staged.scene.clone() };
    let trial = drawn_as(&staged, Drawn { scene, camera: staged.camera(), rock: Some(staged.rock()) });
    assert_eq!((trial.verdict(), reading(&trial, "boh1").sighting), (Verdict::Disagree, Sighting::Missing));
}

#[test]
fn a_texture_that_is_drawn_blank_flipped_or_shifted_turns_agree_into_disagree() {
    for staged in [plain(|_, _| ()), golden("own-texture", "field.jpg", |_, _| ())] {
        let (Rock::Own(image) | Rock::Capture { image, .. }) = staged.rock();
        let verdict = |image: &RgbaImage| {
            let rock = match staged.rock() {
                Rock::Own(_) => Rock::Own(image),
                Rock::Capture { framing, is_opaque, .. } => Rock::Capture { image, framing, is_opaque },
            };
            let trial = drawn_as(&staged, Drawn { scene: &staged.scene, camera: staged.camera(), rock: Some(rock) });
            let rock = trial.rock.as_ref().unwrap();
            assert!(
                rock.compared_px > 20_000 && (rock.failed_px > 2000) == trial.rock_fails(),
                "{} of {}",
                rock.failed_px,
                rock.compared_px
            );
            trial.verdict()
        };
        assert_eq!(verdict(image), Verdict::Agree);
        assert_eq!(image.height(), staged.capture.framing.size.1, "a texel is a pixel high");
        let mut shifted = image.clone();
        imageops::replace(&mut shifted, image, 0, 2);
        let blank = |level: u8| RgbaImage::from_pixel(image.width(), image.height(), Rgba([level, level, level, 255]));
        for (name, spoilt) in [
            ("black", blank(0)),
            ("grey", blank(124)),
            ("flipped", imageops::flip_vertical(image)),
            ("shifted", shifted),
        ] {
            assert_eq!(verdict(&spoilt), Verdict::Disagree, "{name}");
        }
    }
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
fn a_stretch_of_bare_rock_in_a_line_is_a_fault() {
    let trial = run(plain(|image, _| {
        let rock = imageops::crop_imm(image, 62, 425, 24, 70).to_image();
        imageops::replace(image, &rock, 26, 425);
    }));
    assert_eq!(trial.verdict(), Verdict::Disagree);
    assert!(reading(&trial, "boh1").fails(1.0));
}

#[test]
fn a_stretch_under_a_label_is_only_not_proved() {
    for fill in [[12, 12, 16], [255, 212, 0], [29, 78, 216]] {
        let trial = run(plain(|image, _| paint(image, [10, 420, 80, 75], fill)));
        assert_eq!(trial.verdict(), Verdict::Agree, "{fill:?}");
        assert!(reading(&trial, "boh1").judged < 0.9);
    }
}

#[test]
fn a_plane_that_is_right_where_it_shows_and_out_under_a_label_never_agrees() {
    let camera = plain(|_, _| ()).camera();
    for (covered_px, rise_px) in [45, 60, 75].into_iter().flat_map(|px| [2.0, 2.5, 3.0, 4.0].map(|rise| (px, rise))) {
        let trial = run(plain(|image, model| {
            let points = &mut model.record.trios[0].points_m;
            points.sort_by(|a, b| camera.project(*a).x.total_cmp(&camera.project(*b).x));
            paint(image, [0, camera.project(points[0]).y as u32 - 40, covered_px, 80], [255, 212, 0]);
            points[0].z += rise_px * crate::scene::LENGTH_M / f64::from(image.height());
        }));
        assert_ne!(trial.verdict(), Verdict::Agree, "{covered_px} px covered, {rise_px} px out");
    }
}

#[test]
fn dots_that_have_all_slid_along_their_ellipses_never_agree() {
    for (name, capture) in [("plain", "field.png"), ("n-core", "field.jpg")] {
        for turn_deg in [-5.0, -4.0, 4.0, 5.0_f64] {
            let trial = run(golden(name, capture, |_, model| {
                for points in model.record.trios.iter_mut().map(|trio| &mut trio.points_m) {
                    let plane = crate::scene::Plane::through(points).unwrap();
                    for point in points {
                        *point = point.rotate_z(turn_deg.to_radians());
                        point.z -= plane.height_m(*point) / plane.normal.z;
                    }
                }
            }));
            assert_ne!(trial.verdict(), Verdict::Agree, "{name}, {turn_deg}°");
        }
    }
}

#[test]
fn a_record_that_has_lost_every_trio_never_agrees() {
    for (name, capture) in [("plain", "field.png"), ("n-core", "field.jpg"), ("webp", "field.webp")] {
        assert_ne!(
            run(golden(name, capture, |_, model| model.record.trios.clear())).verdict(),
            Verdict::Agree,
            "{name}"
        );
    }
}

#[test]
fn a_stretch_against_its_own_colour_is_not() {
    let trial = run(plain(|image, _| paint(image, [0, 420, 117, 90], [250, 5, 5])));
    assert_eq!(trial.verdict(), Verdict::Agree);
    assert!(reading(&trial, "boh1").judged < 0.85);
}

#[test]
fn only_what_field_could_have_drawn_is_an_extra_mark() {
    assert_eq!(run(plain(|image, _| paint(image, [70, 100, 30, 3], [236, 72, 153]))).verdict(), Verdict::Agree);

    let trial = run(plain(|_, model| drop(model.record.trios.pop())));
    let compare::ExtraShape::Ellipse { dots_m, .. } = &trial.marks.extras[0].shape else { panic!("an ellipse") };
    assert_eq!((trial.verdict(), trial.marks.extras.len(), dots_m.len()), (Verdict::Disagree, 1, 3));

    let second_boh = run(plain(|image, _| paint(image, [80, 400, 3, 400], [255, 0, 0])));
    assert!(matches!(second_boh.marks.extras[..], [compare::Extra { shape: compare::ExtraShape::Boh, .. }]));
}

#[test]
fn a_boh_or_a_plane_that_cannot_be_seen_is_unproven() {
    let unmeasured = |top: f64, height: f64| {
        let trial = run(plain(|_, model| model.settings.ignore = vec![Rect { x: 0.0, y: top, width: 200.0, height }]));
        assert_eq!(trial.verdict(), Verdict::Unproven);
        trial.undecided().iter().map(|&mark| trial.staged.scene.marks[mark].id.clone()).collect::<Vec<_>>()
    };
    assert_eq!(unmeasured(398.0, 402.0), ["boh1", "trio-1/ellipse"]);
    let whole = run(plain(|_, _| ()));
    let rows = reading(&whole, "trio-2/ellipse").seen.iter().map(|at| at.y);
    let top = rows.clone().fold(f64::MAX, f64::min);
    let bottom = rows.fold(0.0, f64::max);
    assert_eq!(unmeasured(top - 10.0, bottom - top + 20.0), ["trio-2/ellipse"]);
}

#[test]
fn an_end_tick_of_unknown_width_has_no_offset() {
    let whole = run(plain(|_, _| ()));
    let over = |id| Rect { x: 0.0, y: reading(&whole, id).seen[0].y - 6.0, width: 200.0, height: 12.0 };
    assert!(reading(&whole, "tick0").offset_px().is_some());
    let trial = run(plain(|_, model| model.settings.ignore = vec![over("tick10"), over("tick20")]));
    assert_eq!([reading(&trial, "tick0").sighting, reading(&trial, "tick30").sighting], [Sighting::Hidden; 2]);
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
        let plane = crate::scene::Plane::through(points).unwrap();
        let theta = points[0].truncate().to_angle() + 0.05;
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
                mapping.screen_width_px = Some(234.0);
                mapping.screen_height_px = Some(1600.0);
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

#[test]
fn the_strip_that_a_moved_texture_leaves_bare_is_not_compared() {
    let compared = |shift_y: f64| {
        let placement = Placement { shift: DVec2::new(0.0, shift_y), ..Placement::EXACT };
        run(golden("own-texture", "field.jpg", |_, model| model.texture = Some(placement))).rock.unwrap().compared_px
            as f64
    };
    assert!((0.6..0.9).contains(&(compared(0.25) / compared(0.0))));
}
