//! `calibrate`, on apps that the stand-in invented, and what happens before it has been run.

use serde_json::{Value, json};

use crate::support::*;

const CROPPED: &str = "tests/cases/apps/cropped-rings-one-colour";
const STRETCHED: &str = "tests/cases/apps/stretched-translucent";
const ORTHOGRAPHIC: &str = "tests/cases/apps/orthographic-dashed";

/// A sandbox with an app's `learn` and `cases`, and the names of the captures in `learn`.
fn app(name: &str) -> (Sandbox, Vec<String>) {
    let sandbox = Sandbox::with(&[("learn", &format!("{name}/learn")), ("cases", &format!("{name}/cases"))]);
    let records =
        sandbox.files().into_keys().filter(|name| name.starts_with("learn/") && name.ends_with("record.json"));
    let records = records.collect();
    (sandbox, records)
}

fn turn_boh1(record: &mut Value, degrees: f64) {
    let angle = &mut record["boh_lines"]["line1_angle"];
    *angle = json!(angle.as_f64().unwrap() + degrees);
}

fn learns(name: &str, rule: &str) -> Sandbox {
    let (sandbox, _) = app(name);
    let found = sandbox.run("calibrate learn -o cases/boresight.toml --json -").exits(0).json();
    assert!(found["rule"].as_str().unwrap().contains(rule), "{}", found["rule"]);
    let report = sandbox.run("explain cases --json -").exits(1).json();
    for (name, expected) in read_json(&sandbox.path("cases/expected.json")).as_object().unwrap() {
        let case = find(&report["cases"], "name", name);
        assert_eq!(
            (&case["verdict"], &case["causes"][0]["code"]),
            (&expected["verdict"], &expected["cause"]),
            "{name}"
        );
    }
    sandbox
}

#[test]
fn a_cropping_app_with_rings_and_bohs_of_one_colour_is_learned() {
    learns(CROPPED, "the core's length is");
}

#[test]
fn a_stretching_app_is_learned_and_rendered_as_it_frames() {
    let sandbox = learns(STRETCHED, "the core's outline is stretched to fill the image");
    sandbox.shell("boresight render cases --case good-1 -o frame.png").exits(0);
    let frame = sandbox.image("frame.png");
    for x in [2, frame.width() - 3] {
        assert_ne!(frame.get_pixel(x, frame.height() / 2).0, [0, 0, 0, 255], "the core reaches both sides");
    }
}

#[test]
fn an_orthographic_app_with_dashes_is_learned_and_its_unused_fov_is_told() {
    let settings = learns(ORTHOGRAPHIC, "The view is orthographic").text("cases/boresight.toml").replace("\n#  ", "");
    for words in ["does not use the record's FOV", "px out", "in dashes", "camera.version = 1", "look.version = 1"] {
        assert!(settings.contains(words), "{words}: {settings}");
    }
}

#[test]
fn one_faulty_capture_is_left_out_and_named_and_a_fault_in_all_is_never_learned() {
    let (sandbox, records) = app(CROPPED);
    sandbox.edit_json(&records[1], |record| turn_boh1(record, 4.0));
    let found = sandbox.run("calibrate learn --json -").exits(0).json();
    let causes: Vec<&Value> = found["cases"].as_array().unwrap().iter().map(|case| &case["cause"]).collect();
    assert_eq!(json!(causes), json!([null, "boh-angle", null, null]));

    for record in records.iter().filter(|record| **record != records[1]) {
        sandbox.edit_json(record, |record| turn_boh1(record, 4.0));
    }
    sandbox.run("calibrate learn -o found.toml").exits(1).says("the same fault, `boh-angle`").changes(&[]);
}

#[test]
fn a_good_capture_of_an_unknown_app_is_never_blamed_and_gets_the_command_that_learns_it() {
    for name in [CROPPED, STRETCHED, ORTHOGRAPHIC, "tests/cases/conventions/ruler/ruler-1"] {
        let good = if name.contains("apps") { format!("{name}/cases/good-1") } else { name.into() };
        let sandbox = Sandbox::with(&[("a", &good)]);
        let case = sandbox.run("explain a --json -").exits(1).says("not yet known").case();
        assert_eq!((case["causes"].as_array().unwrap().len(), &case["causes"][0]["code"]), (1, &json!("conventions")));
        assert_eq!((&case["faults"], case["findings"].as_array().unwrap().len()), (&json!(["settings"]), 1), "{name}");
        sandbox.shell(case["next"][0].as_str().unwrap()).exits(0).changes(&["a/boresight.toml"]);
        sandbox.run("check a").exits(0);
    }
}

#[test]
fn each_convention_that_the_plain_settings_can_write_is_found_in_them() {
    for name in
        ["axis-fit", "mirrored", "off-centre", "overflowing", "phone", "ruler", "sideways", "unwrap", "upper-boh1"]
    {
        let sandbox = Sandbox::with(&[("a", &format!("tests/cases/conventions/{name}"))]);
        sandbox.run("check a").exits(1).says("boresight calibrate a");
        let found =
            sandbox.run("calibrate a -o a/boresight.toml --json -").exits(0).changes(&["a/boresight.toml"]).json();
        for (key, truth) in read_json(&sandbox.path("a/convention.json")).as_object().unwrap() {
            let found = &found["settings"][key];
            println!("{name}: {key} is {found}");
            match key.as_str() {
                "camera_distance_m" => assert_near(found, truth.as_f64().unwrap(), 0.001),
                // This lift is towards the camera, and the captures agree to 0.3 px without it. It is not learned.
                "boh_lift_mm" | "lift_direction" if name == "ruler" => {}
                "boh_lift_mm" | "trio_lift_mm" => assert_near(found, truth.as_f64().unwrap(), 0.7),
                "core_centre" | "ruler_span_mm" => (0..2).for_each(|end| {
                    assert_near(
                        &found[end],
                        truth[end].as_f64().unwrap(),
                        if key == "core_centre" { 0.001 } else { 1.0 },
                    )
                }),
                _ => assert_eq!(found, truth, "{name}"),
            }
        }
        assert_eq!(found["settings"]["ignore"], json!([]), "{name}");
        sandbox.run("check a").exits(0);
        sandbox.run("calibrate a -o a/boresight.toml").exits(2).changes(&[]);
    }
}

#[test]
fn it_says_what_it_cannot_decide_or_fit() {
    let sandbox = Sandbox::with(&[("a", PLAIN), ("b", MISALIGNED)]);
    // At one FOV, a distance is the same thing as a fit.
    let ran =
        sandbox.run("calibrate a").exits(0).says("cannot decide").says("camera_distance_m").says("all are N core");
    assert!(ran.stdout.lines().all(|line| line.starts_with('#') || line.starts_with("look.")), "{}", ran.stdout);
    sandbox.run("calibrate a b -o found.toml").exits(1).says("NO settings").changes(&[]);
}

#[test]
fn it_gives_no_settings_where_none_come_near() {
    let sandbox = Sandbox::with(&[("a", "tests/cases/faults/no-marks")]);
    let ran = sandbox.run("calibrate a").exits(1).says("NO settings");
    assert!(ran.stdout.lines().all(|line| line.starts_with('#')), "{}", ran.stdout);
}

#[test]
fn points_in_metres_may_start_at_the_base() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let in_metres = |record: &mut Value| {
        for trio in record["point_trios"].as_array_mut().unwrap() {
            for value in
                trio["points"].as_array_mut().unwrap().iter_mut().flat_map(|p| p.as_object_mut().unwrap().values_mut())
            {
                *value = json!(value.as_f64().unwrap() / 100.0);
            }
        }
    };
    sandbox.edit_json("a/record.json", in_metres);
    assert_eq!(sandbox.run("check a --json -").exits(0).case()["notes"], json!([]));

    // With only the trio on the lower half, z could start at either place. The other trio is then an extra one.
    sandbox.edit_json("a/record.json", |record| {
        record["point_trios"].as_array_mut().unwrap().retain(|trio| trio["points"][1]["z"].as_f64().unwrap() < 0.15);
    });
    let statuses = |case: Value| case["marks"].as_array().unwrap().iter().all(|mark| mark["status"] == "agrees");
    assert!(statuses(sandbox.run("check a --json -").says("it was read from the base").case()));
    assert!(!statuses(sandbox.run("check a --set z_origin=middle --json -").case()));

    sandbox.edit_json("a/record.json", |record| {
        record["point_trios"][0]["points"][0]["z"] = json!(-0.1);
        record["point_trios"][0]["points"][1]["z"] = json!(0.2);
    });
    sandbox.run("check a").exits(2).says("point_trios are in metres with z both below 0 and above 0.15");
}

/// Learns an invented Hub, and holds each of its screenshots to its answer.
fn learns_hub(name: &str, words: &str) {
    let sandbox = Sandbox::with(&[("hub", &format!("tests/cases/hubs/{name}"))]);
    let view = sandbox.text("hub/boresight.toml");
    sandbox.write("hub/learn/boresight.toml", view);
    let settings = sandbox.run("calibrate hub/learn").exits(0).stdout;
    assert!(settings.replace("\n#  ", "").contains(words), "{settings}");
    if let Some(radii) = read_json(&sandbox.path("hub/hub.json"))["look"]["disc"]["width"].as_f64() {
        let learned = settings.lines().find_map(|line| line.strip_prefix("hub_look.disc_radii = ")).unwrap();
        assert!((learned.parse::<f64>().unwrap() - radii).abs() < 0.05, "{learned} for {radii}");
    }
    sandbox.write("hub/cases/boresight.toml", settings);
    let report = sandbox.run("explain hub/cases --json -").exits(1).json();
    for (name, expected) in read_json(&sandbox.path("hub/cases/expected.json")).as_object().unwrap() {
        let case = find(&report["cases"], "name", name);
        assert_eq!(case["causes"][0]["code"], expected["cause"], "{name}");
        // With no chart, a good Hub may be unproven.
        assert_eq!(case["verdict"] == "disagree", expected["verdict"] == "disagree", "{name}");
    }
}

#[test]
fn a_hub_with_tubes_and_discs_is_learned() {
    learns_hub("tubes-and-discs", "with discs");
}

#[test]
fn an_orthographic_editor_with_labels_and_a_grid_is_learned_and_its_faults_are_named() {
    learns_hub("orthographic-with-labels", "off the surface");
}

#[test]
fn a_fault_that_every_screenshot_has_is_named_and_not_learned() {
    let linear = "tests/cases/screens/hub-linear-uv-in-window";
    let sandbox = Sandbox::with(&[("a/1", linear), ("a/2", linear)]);
    sandbox.run("calibrate a -o found.toml").exits(1).says("the same fault, `hub-linear-uv`").changes(&[]);
}

/// Five captures of the documented app, of which the first `count` have a fault in their records.
fn spoilt(count: usize, fault: fn(&mut Value)) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    for (index, case) in ["plain", "n-core", "webp", "far-side-drawn", "black-bands"].into_iter().enumerate() {
        sandbox.copy(&format!("learn/{index}"), &format!("goldens/{case}"));
        if index < count {
            sandbox.edit_json(&format!("learn/{index}/record.json"), fault);
        }
    }
    sandbox
}

fn scale_points(record: &mut Value, key: &str, times: f64, plus: f64) {
    for trio in record["point_trios"].as_array_mut().unwrap() {
        for point in trio["points"].as_array_mut().unwrap() {
            point[key] = json!(point[key].as_f64().unwrap() * times + plus);
        }
    }
}

fn swap_diameter(record: &mut Value) {
    let is_h = record["device_info"]["cylinder_diameter"] == "H";
    let (other, radius_m, ratio) = if is_h { ("N", 0.0238, 23.8 / 31.75) } else { ("H", 0.03175, 31.75 / 23.8) };
    record["device_info"]["cylinder_diameter"] = other.into();
    record["device_info"]["cylinder_mapping"]["radius"] = radius_m.into();
    ["x", "y"].iter().for_each(|key| scale_points(record, key, ratio, 0.0));
}

#[test]
fn no_fault_of_the_records_is_learned_away_whether_all_have_it_or_two_in_five() {
    let faults: [fn(&mut Value); 4] = [
        |record| turn_boh1(record, 4.0),
        |record| scale_points(record, "z", 1.0, 0.2),
        |record| scale_points(record, "z", 1.03, 0.0),
        swap_diameter,
    ];
    for (index, fault) in faults.into_iter().enumerate() {
        for count in [5, 2] {
            let found = spoilt(count, fault).run("calibrate learn --json -").exits(1).json();
            let passed = found["cases"].as_array().unwrap()[..count].iter().filter(|case| case["verdict"] == "agree");
            assert_eq!(passed.count(), 0, "fault {index} in {count}");
        }
    }
}
