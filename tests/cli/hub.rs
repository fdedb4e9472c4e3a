//! Screenshots of Hub: every kind of view, every named fault, and the chart.

use image::{Rgba, RgbaImage, imageops};
use serde_json::{Value, json};

use crate::support::*;

const SCREENS: &str = "tests/cases/screens";

/// A good window or editor has the verdict `if_not_a_canvas`.
fn explained(sandbox: &Sandbox, if_not_a_canvas: &str) -> Vec<(Value, Value)> {
    let report = sandbox.run("explain screens --set hub_marks_may_hide=true --json -").exits(1).json();
    let expected = read_json(&sandbox.path("screens/expected.json"));
    let pairs = expected.as_object().unwrap().iter().map(|(name, expected)| {
        let case = find(&report["cases"], "name", name);
        let is_free = expected["verdict"] == "agree" && expected["truth"]["hub_view"] != "canvas";
        let verdict = if is_free { json!(if_not_a_canvas) } else { expected["verdict"].clone() };
        assert_eq!(case["verdict"], verdict, "{name}: {}", case["summary"]);
        assert_eq!(case["causes"][0]["code"], expected["cause"], "{name}");
        (case.clone(), expected["truth"].clone())
    });
    pairs.collect()
}

#[test]
fn each_fault_is_named_with_its_value_and_each_camera_is_found() {
    for (case, truth) in explained(&Sandbox::with(&[("screens", SCREENS)]), "agree") {
        let (values, camera) = (&case["causes"][0]["values"], &case["hub"]["camera"]);
        let true_number = |value: &Value| value.as_f64().unwrap();
        match case["name"].as_str().unwrap() {
            "hub-boh-2px" | "hub-boh-far" => {
                (0..2)
                    .for_each(|boh| assert_near(&values["boh_deg"][boh], true_number(&truth["hub_boh_deg"][boh]), 0.6));
            }
            "hub-default-fov" => assert_near(&values["fov_deg"], 60.0, 0.3),
            "hub-arc-recomputed" => assert_near(&values["centre_deg"], true_number(&truth["hub_arc_centre_deg"]), 0.5),
            "hub-stretched" => assert_near(&values["stretch"], true_number(&truth["hub_stretch"]), 0.005),
            "hub-texture-flipped" => assert_eq!(values["flip"], truth["hub_flip"]),
            "hub-wrong-diameter" => assert_eq!(values["drawn"], truth["hub_diameter"]),
            "hub-dot-moved" => assert!(values["marks"].as_array().unwrap().contains(&json!("trio-1/point2"))),
            "hub-blank" => assert_eq!(case["fault"], "screenshot"),
            "hub-washed-out" => assert!(case["notes"].to_string().contains("levels lighter"), "{}", case["notes"]),
            // A pan moves the eye by up to about a degree.
            "hub-editor" => ["yaw_deg", "pitch_deg"]
                .iter()
                .for_each(|key| assert_near(&camera[key], true_number(&truth["hub_camera"][key]), 1.5)),
            _ => {}
        }
    }
}

#[test]
fn explain_works_out_the_kind_of_view() {
    let sandbox = Sandbox::with(&[("screens", SCREENS)]);
    sandbox.files().keys().filter(|name| name.ends_with("boresight.toml")).for_each(|name| sandbox.remove(name));
    for (case, truth) in explained(&sandbox, "unproven").iter().filter(|(case, _)| case["name"] != "hub-blank") {
        assert_eq!(case["hub"]["view"], truth["hub_view"], "{}", case["name"]);
    }
}

#[test]
fn a_careless_crop_of_a_screenshot_is_not_blamed_on_hub() {
    let sandbox = Sandbox::with(&[("a", "goldens/hub-screenshot")]);
    let name = sandbox.files().into_keys().find(|name| name.starts_with("a/hub.")).unwrap();
    let whole = sandbox.image(&name);
    for (left, top, bottom) in [(0, 12, 4), (10, 0, 0), (6, 0, 8)] {
        let height = whole.height() - top - bottom;
        let cropped = image::imageops::crop_imm(&whole, left, top, whole.width() - left, height);
        cropped.to_image().save(sandbox.path("cropped.png")).unwrap();
        let case = sandbox
            .run("explain a --hub cropped.png --hub-view canvas --json -")
            .exits(1)
            .says("exactly the 3D canvas")
            .case();
        assert_eq!((&case["causes"][0]["code"], &case["fault"]), (&json!("hub-other"), &json!("screenshot")));
        let values = &case["causes"][0]["values"];
        assert_near(&values["shift_px"][0], -f64::from(left) / 2.0, 0.4);
        assert_near(&values["shift_px"][1], (f64::from(bottom) - f64::from(top)) / 2.0, 0.4);
        assert_near(&values["zoom"], f64::from(whole.height()) / f64::from(height), 0.002);
        sandbox.run("check a --hub cropped.png").exits(1).says("unproven").says("--hub-view window");
        sandbox.run("check a --hub cropped.png --hub-view window").exits(0);
    }
}

/// The plain case, with our own render of it standing in for a faithful Hub.
fn with_render() -> Sandbox {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.run("render a -o hub.png --size 400x800").exits(0);
    sandbox.run("check a --hub hub.png --set hub_marks_may_hide=true").exits(0);
    sandbox
}

#[test]
fn a_blank_or_half_drawn_screenshot_is_not_hubs_fault() {
    let sandbox = with_render();
    for (from_row, words) in [(450, "only part of the core"), (0, "is blank")] {
        let black = RgbaImage::from_pixel(400, 800, Rgba([0, 0, 0, 255]));
        sandbox.edit_image("hub.png", |image| imageops::replace(image, &black, 0, from_row));
        assert_eq!(sandbox.run("check a --hub hub.png --json -").exits(1).says(words).case()["fault"], "screenshot");
    }
}

#[test]
fn a_wrong_fov_that_leaves_the_rock_in_place_shows_at_the_ends() {
    let sandbox = Sandbox::with(&[("a", PLAIN), ("b", PLAIN)]);
    sandbox.edit_json("b/record.json", |record| record["device_info"]["cylinder_mapping"]["effectiveFOV"] = json!(75));
    sandbox.run("render b -o hub.png --size 400x1200").exits(0);
    let case = sandbox.run("explain a --hub hub.png --hub-view window --json -").exits(1).case();
    assert_eq!((&case["hub"]["rock"]["status"], &case["causes"][0]["code"]), (&json!("different"), &json!("hub-fov")));
    assert_near(&case["causes"][0]["values"]["fov_deg"], 75.0, 0.3);
}

#[test]
fn a_screenshot_that_is_wholly_ignored_is_unproven() {
    let sandbox = with_render();
    for view in ["canvas", "window", "editor"] {
        let ran =
            sandbox.run(&format!("check a --hub hub.png --hub-view {view} --set hub_ignore=[[0,0,400,800]] --json -"));
        assert_eq!(ran.exits(1).case()["verdict"], "unproven", "{view}");
    }
}

#[test]
fn another_cores_screenshot_never_agrees() {
    let sandbox = Sandbox::with(&[("a", PLAIN), ("b", "goldens/n-core")]);
    sandbox.run("render b -o hub.png --size 400x800").exits(0);
    for view in ["canvas", "window", "editor"] {
        sandbox.run(&format!("check a --hub hub.png --hub-view {view}")).exits(1);
    }
}

#[test]
fn with_a_chart_every_mark_must_be_hubs_own() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.run("chart a -o a/hub-texture.png").exits(0).changes(&["a/hub-texture.png"]);
    assert_eq!(sandbox.image("a/hub-texture.png").dimensions(), sandbox.image("a/field.png").dimensions());
    let hub = "render a --capture a/hub-texture.png -o hub.png --size 400x800";
    sandbox.run(hub).exits(0);
    let case = sandbox.run("check a --hub hub.png --json -").exits(0).case();
    assert_eq!(find(&case["hub"]["marks"], "id", "tick10")["status"], "agrees");

    sandbox.run(&format!("{hub} --set ticks=none")).exits(0);
    let cause = sandbox.run("explain a --hub hub.png --json -").exits(1).case()["causes"][0].take();
    assert_eq!(cause["code"], "hub-mark-missing");
    assert!(cause["values"]["marks"].as_array().unwrap().contains(&json!("tick10")), "{cause}");
    let bare = sandbox.run("check a --hub a/hub-texture.png --json -").exits(1).case();
    for id in ["boh1", "tick10", "trio-1/ellipse", "trio-1/point2", "trio-2/point3"] {
        assert_eq!(find(&bare["hub"]["marks"], "id", id)["status"], "missing", "{id}");
    }
    sandbox.run("check a --hub hub.png --hub-texture hub.png").exits(2).says("hub.png: is 400×800 px");
}

#[test]
fn a_canvas_that_cuts_the_end_ticks_within_its_window_is_no_fault() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.run("chart a -o a/hub-texture.png").exits(0);
    sandbox.run("render a --capture a/hub-texture.png -o canvas.png --size 400x1200 --set look.lift_mm=0.4").exits(0);
    let mut window = image::RgbaImage::from_pixel(700, 1400, image::Rgba([24, 24, 24, 255]));
    image::imageops::overlay(&mut window, &sandbox.image("canvas.png"), 120, 90);
    window.save(sandbox.path("window.png")).unwrap();
    let case = sandbox.run("check a --hub window.png --hub-view window --json -").exits(0).case();
    let statuses = ["tick0", "tick10", "tick30"].map(|id| find(&case["hub"]["marks"], "id", id)["status"].clone());
    assert_eq!(statuses, ["hidden", "agrees", "hidden"]);
}

#[test]
fn a_chart_has_the_captures_bands() {
    let sandbox = Sandbox::with(&[("a", "goldens/black-bands")]);
    sandbox.run("chart a -o chart.png").exits(0);
    let chart = sandbox.image("chart.png");
    let level = |y: u32| chart.get_pixel(chart.width() / 2, y)[0];
    assert!(level(2) == 0 && level(chart.height() - 3) == 0 && level(chart.height() / 2) > 0);
}

#[test]
fn a_picture_that_was_read_bottom_up_is_named() {
    let sandbox = with_render();
    sandbox.edit_image("hub.png", imageops::flip_vertical_in_place);
    let causes = sandbox.run("explain a --hub hub.png --json -").exits(1).case()["causes"].take();
    assert_eq!((causes.as_array().unwrap().len(), &causes[0]["values"]["flip"]), (1, &json!("upside-down")));
}

#[test]
fn a_disc_that_is_not_found_is_not_proved_if_hub_is_known_to_draw_discs() {
    let lit = format!("{SCREENS}/hub-lit");
    let sandbox = Sandbox::with(&[("without", &lit), ("with", "tests/cases/hubs/tubes-and-discs/cases/good-1")]);
    let not_proved = |case: &str| sandbox.run(&format!("check {case} --json -")).case()["findings"].to_string();
    assert!(!not_proved("without").contains("disc"));
    for case in ["with", "without"] {
        sandbox.write(&format!("{case}/boresight.toml"), "hub_look = { version = 1, disc_radii = 1.3 }");
    }
    let (with, without) = (not_proved("with"), not_proved("without"));
    assert!(!with.contains("disc"), "{with}");
    assert!(without.contains("/disc"), "{without}");
}

#[test]
fn lighting_does_not_flood_the_difference() {
    let sandbox = Sandbox::with(&[("a", &format!("{SCREENS}/hub-washed-out"))]);
    sandbox.run("check a --html page --set hub_marks_may_hide=true").exits(0);
    let diff = sandbox.image("page/images/a/hub-diff.png");
    let plain = sandbox.image("page/images/a/hub-render.png");
    let is_hot = |pixel: &&Rgba<u8>| pixel[0] > pixel[1];
    let core_px = plain.pixels().filter(|pixel| pixel.0[..3] != [0; 3]).count();
    let hot_px = diff.pixels().filter(is_hot).count();
    assert!(hot_px < core_px / 5, "{hot_px} of {core_px}");
}

#[test]
fn debug_pictures_each_stage_of_both_sides_and_changes_no_verdict() {
    let sandbox = Sandbox::with(&[("a", &format!("{SCREENS}/hub-boh-far"))]);
    let plain = sandbox.run("check a --json -").exits(1).case();
    assert_eq!(sandbox.run("check a --debug stages --json -").exits(1).case(), plain);
    let names: Vec<String> =
        sandbox.files().into_keys().filter_map(|name| Some(name.strip_prefix("stages/a/")?.into())).collect();
    assert_eq!(names.len(), 10, "{names:?}");
    let is_red = |pixel: &&Rgba<u8>| pixel[0] / 2 > pixel[1].max(pixel[2]);
    let is_green = |pixel: &&Rgba<u8>| pixel.0 == [60, 255, 120, 255];
    assert!(sandbox.image("stages/a/hub-1-ground.png").pixels().filter(is_red).count() > 100);
    assert!(sandbox.image("stages/a/field-3-stretches.png").pixels().filter(is_green).count() > 100);
}
