//! The rule that `agree` claims only what was measured, on pictures that each test draws for itself.

use image::{Rgba, RgbaImage, imageops};
use serde_json::{Value, json};

use crate::support::*;

const BLUE: &str = "#3B82F6";
const GREEN: &str = "#10B981";

/// A trio on N core, from each point's degrees round from the camera and its centimetres along the core.
fn trio(id: &str, color: &str, points: &[(f64, f64)]) -> Value {
    let point = |&(turn_deg, z): &(f64, f64)| {
        let (sin, cos) = (90.0 + turn_deg).to_radians().sin_cos();
        json!({"x": 2.38 * cos, "y": 2.38 * sin, "z": z})
    };
    json!({"id": id, "color": color, "points": points.iter().map(point).collect::<Vec<_>>()})
}

fn level(id: &str, color: &str, z: f64) -> Value {
    trio(id, color, &[(-45.0, z - 0.6), (8.0, z), (50.0, z + 1.0)])
}

/// The case `a`, whose capture is our own render of these trios and BOHs on the chart, 1,600 px high.
fn drawn(trios: &[Value], boh_deg: [f64; 2]) -> Sandbox {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.edit_json("a/record.json", |record| record["boh_lines"] = json!(boh_deg));
    record(&sandbox, trios);
    sandbox.run("chart a -o chart.png").exits(0);
    sandbox.run("render a --capture chart.png --size 234x1600 -o drawn.png").exits(0);
    sandbox.write("a/field.png", sandbox.read("drawn.png"));
    sandbox
}

fn record(sandbox: &Sandbox, trios: &[Value]) {
    sandbox.edit_json("a/record.json", |record| record["point_trios"] = json!(trios));
}

fn checked(sandbox: &Sandbox, flags: &str) -> Value {
    sandbox.run(&format!("check a --no-pictures --json -{flags}")).case()
}

/// Makes the capture a JPEG that is 640 px high, as a CDN would.
fn shrink(sandbox: &Sandbox) {
    let small = imageops::resize(&sandbox.image("a/field.png"), 94, 640, imageops::FilterType::Triangle);
    let mut bytes = Vec::new();
    jpeg_encoder::Encoder::new(&mut bytes, 80).encode(&small, 94, 640, jpeg_encoder::ColorType::Rgba).unwrap();
    sandbox.remove("a/field.png");
    sandbox.write("a/field.jpg", bytes);
}

fn fill(image: &mut RgbaImage, [x, y, width, height]: [u32; 4], [red, green, blue]: [u8; 3]) {
    imageops::replace(image, &RgbaImage::from_pixel(width, height, Rgba([red, green, blue, 255])), x.into(), y.into());
}

#[test]
fn an_agreeing_case_gives_its_bound_and_each_marks() {
    let sandbox = drawn(&[level("t", BLUE, 8.0)], [75.0, 100.0]);
    let case = sandbox.run("check a --json -").exits(0).says("marks, within 0.").case();
    let bounds = case["marks"].as_array().unwrap().iter().filter(|mark| mark["status"] == "agrees").map(|mark| {
        assert!(mark["bound_px"].as_f64() > mark["offset_px"].as_f64(), "{mark}");
        mark["bound_px"].as_f64().unwrap()
    });
    assert_near(&case["bound_px"], bounds.fold(0.0, f64::max), 1e-9);
}

#[test]
fn a_boh_that_is_just_beyond_the_tolerance_never_agrees() {
    let sandbox = drawn(&[], [90.0, 90.0]);
    // A degree is 2.2 px here.
    let verdicts = [0.2, 0.46, 0.5, 0.7].map(|turn_deg| {
        sandbox.edit_json("a/record.json", |record| record["boh_lines"] = json!([90.0 + turn_deg, 90]));
        checked(&sandbox, "")["verdict"].take()
    });
    assert_eq!(verdicts, ["agree", "unproven", "unproven", "disagree"]);
}

#[test]
fn a_short_piece_of_a_line_does_not_prove_the_rest() {
    let sandbox = drawn(&[], [90.0, 90.0]);
    assert_eq!(checked(&sandbox, " --set ignore=[[0,800,234,300]]")["verdict"], "agree");
    assert_eq!(checked(&sandbox, " --set ignore=[[0,800,234,740]]")["verdict"], "unproven");
}

#[test]
fn a_boh_that_is_out_of_view_is_not_proved() {
    let case = checked(&drawn(&[level("t", BLUE, 8.0), level("u", GREEN, 22.0)], [250.0, 280.0]), "");
    assert!(case["verdict"] == "unproven" && case["summary"].as_str().unwrap().contains("BOH1, BOH2"), "{case}");
}

#[test]
fn a_plane_along_the_axis_is_not_fixed_by_one_of_its_two_lines() {
    let along = |third_deg| trio("t", BLUE, &[(-40.0, 5.0), (-40.0, 25.0), (third_deg, 15.0)]);
    let sandbox = drawn(&[along(150.0)], [90.0, 100.0]);
    assert_eq!(checked(&sandbox, "")["verdict"], "unproven");
    let sandbox = drawn(&[along(45.0)], [90.0, 100.0]);
    assert_eq!(checked(&sandbox, "")["verdict"], "agree");
    record(&sandbox, &[along(135.0)]);
    assert_ne!(checked(&sandbox, "")["verdict"], "agree");
}

#[test]
fn a_point_that_the_record_has_on_the_far_side_leaves_its_dot_unaccounted_for() {
    let flat = |third_deg| trio("t", BLUE, &[(-45.0, 8.0), (8.0, 8.0), (third_deg, 8.0)]);
    let sandbox = drawn(&[flat(50.0)], [75.0, 100.0]);
    record(&sandbox, &[flat(130.0)]);
    let case = checked(&sandbox, "");
    assert_eq!((&case["verdict"], case["extra_marks"].as_array().unwrap().len()), (&json!("disagree"), 1), "{case}");
}

#[test]
fn trios_that_have_each_others_colours_do_not_agree() {
    for [first, second] in [[BLUE, GREEN], [BLUE, "#8B5CF6"], ["#EF4444", "#EC4899"]] {
        let sandbox = drawn(&[level("t", first, 8.0), level("u", second, 22.0)], [75.0, 100.0]);
        record(&sandbox, &[level("t", second, 8.0), level("u", first, 22.0)]);
        assert_ne!(checked(&sandbox, "")["verdict"], "agree", "{first} and {second}");
    }
}

#[test]
fn a_trio_that_the_record_lacks_is_found_in_any_colour_and_at_any_steepness() {
    let steep = trio("u", "#D946EF", &[(-46.0, 3.0), (-39.0, 15.0), (-32.5, 27.0)]);
    let lone_dot = trio("u", GREEN, &[(-30.0, 22.0)]);
    let two_dots = trio("u", "#000000", &[(-45.0, 21.4), (8.0, 22.0), (150.0, 22.6)]);
    let plain = ["#FBCFE8", "#FFFFFF", "#000000"].map(|color| level("u", color, 22.0));
    for lacking in plain.into_iter().chain([steep, lone_dot, two_dots]) {
        let sandbox = drawn(&[level("t", BLUE, 8.0), lacking.clone()], [85.0, 100.0]);
        assert_eq!(checked(&sandbox, "")["verdict"], "agree", "{lacking}");
        record(&sandbox, &[level("t", BLUE, 8.0)]);
        assert_eq!(checked(&sandbox, "")["verdict"], "disagree", "{lacking}");
    }
}

#[test]
fn a_pale_trio_whose_dots_cover_most_of_its_line_is_found_on_a_small_core() {
    for (color, z) in [("#FBCFE8", 22.0), ("#BFDBFE", 9.5), ("#FFFFFF", 14.5), ("#000000", 20.0)] {
        let sandbox = drawn(&[level("t", BLUE, 8.0), level("u", color, z)], [75.0, 100.0]);
        sandbox.run("render a --capture chart.png --size 58x400 -o small.png").exits(0);
        sandbox.write("a/field.png", sandbox.read("small.png"));
        record(&sandbox, &[level("t", BLUE, 8.0)]);
        let case = checked(&sandbox, "");
        assert!(case["findings"].to_string().contains("record"), "{color}: {}", case["summary"]);
    }
}

#[test]
fn a_small_jpeg_raises_no_false_alarm_and_passes_no_fault() {
    let sandbox = drawn(&[level("t", BLUE, 8.0), level("u", GREEN, 22.0)], [90.0, 100.0]);
    // Red crayon on both sides of the green BOH, which then has no colour of its own left.
    sandbox.edit_image("a/field.png", |image| {
        [133, 141].into_iter().for_each(|x| fill(image, [x, 30, 5, 760], [200, 30, 40]))
    });
    shrink(&sandbox);
    assert_ne!(checked(&sandbox, "")["verdict"], "disagree");

    let sandbox = drawn(&[level("t", BLUE, 8.0), level("u", GREEN, 22.0)], [75.0, 100.0]);
    shrink(&sandbox);
    let moved = trio("u", GREEN, &[(-45.0, 21.4), (10.8, 22.0), (50.0, 23.0)]);
    for trios in [vec![level("t", BLUE, 8.0), moved], vec![level("t", BLUE, 8.0)], Vec::new()] {
        record(&sandbox, &trios);
        assert_ne!(checked(&sandbox, "")["verdict"], "agree", "{trios:?}");
    }
}

#[test]
fn a_whole_line_with_no_dots_is_suspect_where_no_recorded_dot_could_tell() {
    let sandbox = drawn(&[trio("t", BLUE, &[(120.0, 8.0), (180.0, 8.6), (240.0, 8.2)])], [75.0, 100.0]);
    shrink(&sandbox);
    record(&sandbox, &[]);
    assert_ne!(checked(&sandbox, "")["verdict"], "agree");
}

#[test]
fn a_dot_that_is_not_found_where_its_ellipse_shows_on_both_sides_is_not_passed_over() {
    let sandbox = drawn(&[trio("t", BLUE, &[(-45.0, 15.0), (0.0, 15.0), (50.0, 15.0)])], [60.0, 120.0]);
    sandbox.edit_image("a/field.png", |image| fill(image, [109, 792, 16, 16], [250, 250, 250]));
    let case = checked(&sandbox, "");
    assert!(case["verdict"] == "unproven" && case["summary"].as_str().unwrap().contains("t/point2"), "{case}");
    assert_eq!(checked(&sandbox, " --set ignore=[[109,792,16,16]]")["verdict"], "agree");
}

#[test]
fn a_crowd_of_trios_is_unproven_and_no_fault() {
    let crowd = (0..400)
        .map(|number| level(&format!("t{number}"), [BLUE, GREEN, "#F59E0B"][number % 3], 4.0 + 0.055 * number as f64));
    assert_eq!(checked(&drawn(&crowd.collect::<Vec<_>>(), [75.0, 100.0]), "")["verdict"], "unproven");
}

#[test]
fn what_a_table_covers_is_not_sought_among_its_bullets_or_on_the_far_side() {
    let tilted = |turns_deg: [f64; 3], way: f64| {
        let points = turns_deg.map(|deg| (deg, 15.0 + way * 2.5 * deg.to_radians().cos()));
        trio("t", BLUE, &points)
    };
    let sandbox = drawn(&[tilted([-45.0, 8.0, 50.0], 1.0), level("u", GREEN, 6.0)], [60.0, 120.0]);
    // The far half of the loop, which runs below the middle, and a table with a bullet over the near half.
    sandbox.edit_image("a/field.png", |image| {
        let (distance, focal) = (2.38 + 15.0 / 30.07_f64.to_radians().tan(), 800.0 / 30.07_f64.to_radians().tan());
        for (sin, cos) in (900..2700).map(|tenths| (f64::from(tenths) / 10.0).to_radians().sin_cos()) {
            let scale = focal / (distance - 2.38 * cos);
            let [x, y] = [117.0 + scale * 2.38 * sin, 800.0 - scale * 2.5 * cos].map(|at| (at - 1.0) as u32);
            fill(image, [x, y, 3, 3], [59, 130, 246]);
        }
        fill(image, [0, 640, 234, 125], [20, 20, 24]);
        let bullet =
            image.enumerate_pixels_mut().filter(|(x, y, _)| x.abs_diff(135).pow(2) + y.abs_diff(673).pow(2) <= 25);
        bullet.for_each(|(.., pixel)| *pixel = Rgba([59, 130, 246, 255]));
    });
    let case = checked(&sandbox, "");
    assert_eq!(case["verdict"], "unproven", "{}", case["findings"]);
}

/// The plain case, with a screenshot in which Hub has drawn no marks over Field's.
fn with_bare_hub() -> Sandbox {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let mut screenshot = RgbaImage::from_pixel(401, 800, Rgba([0, 0, 0, 255]));
    imageops::replace(&mut screenshot, &sandbox.image("a/field.png"), 142, 0);
    screenshot.save(sandbox.path("a/hub.png")).unwrap();
    sandbox
}

const MAY_HIDE: &str = " --set hub_marks_may_hide=true";

#[test]
fn hubs_marks_are_unproven_inside_fields_unless_the_setting_excuses_them() {
    let sandbox = with_bare_hub();
    for command in ["check", "explain", "test"] {
        let case = sandbox.run(&format!("{command} a --json -")).exits(1).case();
        assert_eq!((&case["verdict"], &case["hub"]["rock"]["status"]), (&json!("unproven"), &json!("agrees")));
        let summary = case["summary"].as_str().unwrap();
        assert!(
            summary.starts_with("Hub's rock is in place, and nothing shows") && summary.contains("chart"),
            "{summary}"
        );
        sandbox.run(&format!("{command} a{MAY_HIDE}")).exits(0).says("Not proved: that Hub drew each mark itself");
    }
    sandbox.run("calibrate a").exits(0);
}

#[test]
fn a_mark_of_hubs_that_shows_out_of_place_fails_in_any_colour_despite_the_setting() {
    for color in [[255, 0, 0], [255, 230, 0], [0, 200, 255]] {
        let sandbox = with_bare_hub();
        sandbox.edit_image("a/hub.png", |image| fill(image, [192, 400, 3, 398], color));
        assert_eq!(checked(&sandbox, MAY_HIDE)["verdict"], "disagree", "{color:?}");
    }
}

#[test]
fn a_thin_line_of_hubs_that_is_off_inside_a_wide_one_does_not_agree() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.edit_image("a/field.png", |image| fill(image, [35, 400, 7, 398], [255, 0, 0]));
    sandbox.write("a/hub.png", sandbox.read("a/field.png"));
    sandbox.edit_image("a/hub.png", |image| fill(image, [40, 400, 2, 398], [255, 0, 0]));
    assert_eq!(checked(&sandbox, "")["hub"]["verdict"], "unproven");
}

#[test]
fn a_fov_that_is_too_narrow_in_hubs_camera_and_texture_does_not_agree() {
    let sandbox = Sandbox::with(&[("a", PLAIN), ("b", PLAIN)]);
    sandbox.edit_json("b/record.json", |record| record["device_info"]["cylinder_mapping"]["effectiveFOV"] = json!(45));
    sandbox.run("render b -o a/hub.png --size 400x800").exits(0);
    assert_ne!(checked(&sandbox, "")["verdict"], "agree");
}

#[test]
fn a_zoomed_canvas_has_one_verdict_from_check_and_explain() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.run("render a -o whole.png --size 440x880").exits(0);
    imageops::crop_imm(&sandbox.image("whole.png"), 20, 40, 400, 800)
        .to_image()
        .save(sandbox.path("a/hub.png"))
        .unwrap();
    for command in ["check", "explain"] {
        let ran = sandbox.run(&format!("{command} a --json -{MAY_HIDE}")).exits(1).says("Hub's camera is not proved");
        assert_eq!(ran.case()["verdict"], "unproven");
        assert_eq!(sandbox.run(&format!("{command} a --hub-view canvas --json -")).case()["verdict"], "disagree");
    }
}

#[test]
fn an_image_that_is_named_nearly_as_a_cases_own_is_an_error_unless_a_flag_replaces_it() {
    for name in ["hub.png.png", "Hub screenshot.png", "field (1).png", "texture-old.jpg", "hub-texture.png"] {
        let sandbox = Sandbox::with(&[("a", PLAIN)]);
        sandbox.write(&format!("a/{name}"), sandbox.read("a/field.png"));
        sandbox.run("check a").exits(2).says(name);
    }
    let sandbox = with_bare_hub();
    ["hub", "field"]
        .iter()
        .for_each(|name| sandbox.write(&format!("a/{name}-2.png"), sandbox.read(&format!("a/{name}.png"))));
    sandbox.write("a/field-notes.txt", "no image");
    sandbox.run(&format!("check a --hub a/hub-2.png --capture a/field.png{MAY_HIDE}")).exits(0);
}

#[test]
fn shards_merge_only_if_their_inputs_settings_and_version_are_the_same() {
    type Change = fn(&Sandbox);
    let changes: [(Change, &str); 4] = [
        (|sandbox| sandbox.edit_json("all/a/record.json", |record| record["boh_lines"] = json!([80, 91.3])), "changed"),
        (|sandbox| sandbox.edit_image("all/a/field.png", |image| fill(image, [0, 0, 1, 1], [9; 3])), "changed"),
        (|sandbox| sandbox.write("all/boresight.toml", "tolerance_px = 3"), "changed"),
        (|sandbox| sandbox.edit_json("1.json", |report| report["tool"] = json!("boresight 0.0.1")), "another version"),
    ];
    for (change, words) in changes {
        let sandbox = Sandbox::with(&[("all/a", PLAIN), ("all/b", PLAIN)]);
        sandbox.run("check all --shard 1/2 --json 1.json").exits(0);
        change(&sandbox);
        sandbox.run("check all --shard 2/2 --json 2.json");
        sandbox.run("merge 1.json 2.json").exits(2).says("not from the same run").says(words);
    }
}

#[test]
fn shards_that_an_earlier_release_stored_merge_with_each_other_alone() {
    let sandbox = Sandbox::with(&[("all/a", PLAIN), ("all/b", PLAIN)]);
    for (shard, code) in [(1, 2), (2, 0)] {
        (shard..=2).for_each(|next| drop(sandbox.run(&format!("check all --shard {next}/2 --json {next}.json"))));
        sandbox.edit_json(&format!("{shard}.json"), |report| {
            drop(report["shard"].as_object_mut().unwrap().remove("inputs"))
        });
        sandbox.run("merge 1.json 2.json").exits(code);
    }
}

#[test]
fn a_ring_that_a_customer_drew_on_a_screenshot_is_not_blamed_on_hub() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.run("render a -o a/hub.png --size 800x1600").exits(0);
    sandbox.edit_image("a/hub.png", |image| {
        let ring = image
            .enumerate_pixels_mut()
            .filter(|(x, y, _)| ((f64::from(*x) - 400.0).hypot((f64::from(*y) - 1000.0) * 2.0) - 150.0).abs() < 5.0);
        ring.for_each(|(_, _, pixel)| pixel.0 = [255, 60, 200, 255]);
    });
    let case = sandbox.run("explain a --json -").exits(1).case();
    assert_eq!((&case["verdict"], &case["faults"]), (&json!("unproven"), &json!([])));
}

#[test]
fn dots_that_show_nowhere_are_not_passed_over_unless_the_app_is_known_to_draw_none() {
    let flat = |turns_deg: [f64; 3]| trio("t", BLUE, &turns_deg.map(|turn_deg| (turn_deg, 8.0)));
    let sandbox = drawn(&[flat([120.0, 180.0, 240.0])], [60.0, 120.0]);
    record(&sandbox, &[flat([-50.0, 0.0, 50.0])]);
    let case = checked(&sandbox, "");
    assert!(case["verdict"] == "unproven" && case["summary"].as_str().unwrap().contains("t/point2"), "{case}");
    sandbox.write("a/boresight.toml", "look.ellipse = { width_px = [2.5, 3.0] }");
    assert_eq!(checked(&sandbox, "")["verdict"], "agree");
}

#[test]
fn a_line_of_a_learned_app_is_measured_at_its_own_width() {
    let sandbox = drawn(&[level("t", BLUE, 8.0)], [90.0, 90.0]);
    sandbox.write("a/boresight.toml", "look.boh = { width_px = [6.0, 8.0] }");
    for (left, verdict) in [(114, "agree"), (112, "disagree")] {
        sandbox.write("a/field.png", sandbox.read("drawn.png"));
        sandbox.edit_image("a/field.png", |image| {
            fill(image, [left, 0, 6, 800], [0, 255, 0]);
            fill(image, [112, 800, 10, 800], [255, 0, 0]);
        });
        assert_eq!(checked(&sandbox, "")["verdict"], verdict, "BOH2 from column {left}");
    }
}

/// Paints the pixels that are between two distances from a centre.
fn ring(image: &mut RgbaImage, [x, y]: [f64; 2], radii_px: [f64; 2], color: [u8; 3]) {
    for (column, row, pixel) in image.enumerate_pixels_mut() {
        let distance_px = (f64::from(column) + 0.5 - x).hypot(f64::from(row) + 0.5 - y);
        let share = ((distance_px - radii_px[0]).min(radii_px[1] - distance_px) + 0.5).clamp(0.0, 1.0);
        for channel in 0..3 {
            pixel[channel] = (f64::from(pixel[channel]) * (1.0 - share) + f64::from(color[channel]) * share) as u8;
        }
    }
}

/// The case `a` on plain rock, 800 px high, and where its dots are.
fn small(trios: &[Value]) -> (Sandbox, Vec<[f64; 2]>) {
    let sandbox = drawn(trios, [75.0, 100.0]);
    let rock = RgbaImage::from_fn(117, 800, |x, y| Rgba([100 + ((x * 7 + y * 13) % 11) as u8, 105, 95, 255]));
    rock.save(sandbox.path("rock.png")).unwrap();
    sandbox.run("render a --capture rock.png --size 117x800 -o small.png").exits(0);
    sandbox.write("a/field.png", sandbox.read("small.png"));
    let case = checked(&sandbox, "");
    let dots = case["marks"].as_array().unwrap().iter().filter(|mark| mark["id"].as_str().unwrap().contains("point"));
    let places = dots.map(|dot| [0, 1].map(|axis| dot["at"][axis].as_f64().unwrap())).collect();
    (sandbox, places)
}

#[test]
fn a_dot_of_the_rocks_own_colour_is_found_by_its_outline() {
    let (sandbox, dots) = small(&[level("t", BLUE, 8.0)]);
    let outlined = |at: [f64; 2], ink: [u8; 3]| {
        sandbox.edit_image("a/field.png", |image| {
            ring(image, at, [-1.0, 6.0], ink);
            ring(image, at, [5.25, 6.75], [255; 3]);
        })
    };
    dots.into_iter().for_each(|at| outlined(at, [0x3B, 0x82, 0xF6]));
    assert_eq!(checked(&sandbox, "")["verdict"], "agree");
    outlined([30.3, 200.6], [105, 105, 95]);
    assert_ne!(checked(&sandbox, "")["verdict"], "agree");
}

#[test]
fn an_ellipse_that_its_own_dots_cover_is_fixed_by_them() {
    let (sandbox, dots) = small(&[trio("t", BLUE, &[(-44.0, 14.0), (0.0, 14.0), (44.0, 14.0)])]);
    let dot = "look.dot = { width_px = [40, 40], bands = [[0.7, 1, 0, 1], [1, 0, 1, 1]] }";
    sandbox.write("a/boresight.toml", dot);
    let with_dots = |down_px: f64| {
        sandbox.write("a/field.png", sandbox.read("small.png"));
        sandbox.edit_image("a/field.png", |image| {
            for (&[x, y], down_px) in dots.iter().zip([0.0, down_px, 0.0]) {
                ring(image, [x, y + down_px], [-1.0, 20.0], [255; 3]);
                ring(image, [x, y + down_px], [-1.0, 14.0], [0x3B, 0x82, 0xF6]);
            }
        });
        checked(&sandbox, "")
    };
    let case = with_dots(0.0);
    assert!(case["verdict"] == "agree" && find(&case["marks"], "id", "t/ellipse")["status"] == "hidden", "{case}");
    assert_ne!(with_dots(2.0)["verdict"], "agree");
}

#[test]
fn a_dot_that_another_half_covers_is_measured_by_the_rest_of_it() {
    let lower = |turn_deg: f64| trio("t", BLUE, &[(-45.0, 12.0), (turn_deg, 12.0), (50.0, 12.0)]);
    let upper = trio("u", GREEN, &[(-50.0, 9.0), (6.0, 12.0), (45.0, 15.0)]);
    let (sandbox, dots) = small(&[lower(0.0), upper.clone()]);
    sandbox.edit_image("a/field.png", |image| {
        for (index, &at) in dots.iter().enumerate() {
            ring(image, at, [-1.0, 6.0], if index < 3 { [0x3B, 0x82, 0xF6] } else { [0x10, 0xB9, 0x81] });
            ring(image, at, [5.25, 6.75], [255; 3]);
        }
    });
    let case = checked(&sandbox, "");
    let offset_px = find(&case["marks"], "id", "t/point2")["offset_px"].as_f64();
    assert!(case["verdict"] == "agree" && offset_px.is_some_and(|px| px < 0.5), "{case}");
    for slid_deg in [-2.2, 2.2] {
        record(&sandbox, &[lower(slid_deg), upper.clone()]);
        assert_ne!(checked(&sandbox, "")["verdict"], "agree", "{slid_deg}");
    }
}
