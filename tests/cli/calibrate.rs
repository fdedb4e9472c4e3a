//! `calibrate`, on apps that the stand-in invented, and what happens before it has been run.

use serde_json::{Value, json};

use crate::support::*;

const CROPPED: &str = "tests/cases/apps/cropped-rings-one-colour";
const STRETCHED: &str = "tests/cases/apps/stretched-translucent";
const ORTHOGRAPHIC: &str = "tests/cases/apps/orthographic-dashed";
const SPHERES: &str = "tests/cases/apps/solid-spheres-selected";
const RIBBONS: &str = "tests/cases/apps/solid-ribbons-level-ticks";
/// Captures of the documented app, on both sizes of core.
const DOCUMENTED: [&str; 5] = ["plain", "n-core", "webp", "far-side-drawn", "black-bands"];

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
    for words in ["does not use the record's FOV", "in dashes", "camera.version = 1", "look.version = 2"] {
        assert!(settings.contains(words), "{words}: {settings}");
    }
    assert!(settings.starts_with("# A Hub that lays the image on the core from the record alone would be up to"));
}

#[test]
fn an_app_with_tubes_lit_spheres_and_a_selected_trio_is_learned_with_its_lift_in_the_plane() {
    let mut found = learns(SPHERES, "The camera stands").run("inspect cases --case good-1 --json -").exits(0).json();
    let look = found["settings"]["look"]["value"].take();
    assert_eq!(look["lift_direction"], "plane", "{look}");
    assert_near(&look["lift_mm"], 0.57, 0.12);
    assert!(look["selected_ellipse"]["width_px"][0].as_f64() > look["ellipse"]["width_px"][0].as_f64(), "{look}");
}

#[test]
fn an_app_with_ribbons_sprites_discs_and_level_ticks_is_learned() {
    let found = app(RIBBONS).0.run("calibrate learn --json -").exits(0).json();
    let look = &found["settings"]["look"];
    assert!(look["ticks_are_level"] == true && look["selected_ellipse"].is_null(), "{look}");
    assert_eq!(look["ellipse"]["body"], "ribbon", "{look}");
    assert_near(&look["lift_mm"], 0.7, 0.12);
}

/// Our own renders of the documented app's records, each of a size and through a camera.
fn rendered(captures: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(&[("drawn", PLAIN)]);
    for (index, ((size, camera), case)) in captures.iter().zip(DOCUMENTED[..3].iter().cycle()).enumerate() {
        sandbox.copy("drawn", &format!("goldens/{case}"));
        sandbox.write("drawn/boresight.toml", camera);
        sandbox.write(&format!("{index}/record.json"), sandbox.read("drawn/record.json"));
        sandbox.shell("rm -f drawn/field.*").exits(0);
        let [width, height] = [0, 1].map(|side| size.split('x').nth(side).unwrap().parse().unwrap());
        let rock = image::RgbaImage::from_fn(width, height, |x, y| {
            image::Rgba([100 + ((x * 7 + y * 13) % 11) as u8, 105, 95, 255])
        });
        rock.save(sandbox.path("drawn/field.png")).unwrap();
        sandbox.run("render drawn -o frame.png").exits(0);
        sandbox.write(&format!("{index}/field.png"), sandbox.read("frame.png"));
    }
    sandbox
}

#[test]
fn a_camera_that_is_tilted_by_30_degrees_is_found_though_the_core_runs_out_of_the_frame() {
    let camera = "camera.distance_mm = '230'\ncamera.along = 'lens = 0.87 height'\ncamera.tilt_deg = -30";
    let found = rendered(&[("700x900", camera); 4]).run("calibrate 0 1 2 3 --json -").exits(0).json();
    assert_near(&found["settings"]["camera"]["tilt_deg"], -30.0, 0.3);
    assert!(found["predicts_px"].is_null(), "one screen predicts no other");
}

#[test]
fn a_capture_from_beyond_the_learned_phones_is_unproven_if_even_its_ticks_are_out() {
    let camera = |share: f64| format!("camera.along = 'length = {share} height'");
    let (usual, shorter) = (camera(0.9), camera(0.8));
    let sizes = ["400x900", "460x1000", "500x1100"].map(|size| (size, usual.as_str()));
    let sandbox =
        rendered(&[&sizes[..], &[("600x1400", &shorter), ("460x1000", &shorter), ("600x1400", &usual)]].concat());
    let found = sandbox.run("calibrate 0 1 2 -o found.toml --json -").exits(0).json();
    assert!(found["predicts_px"].as_f64().unwrap() < 0.5, "{found}");
    assert!(sandbox.text("found.toml").contains("learned on images 900 to 1100 px high"));
    (3..6).for_each(|case| sandbox.write(&format!("{case}/boresight.toml"), sandbox.read("found.toml")));
    for command in ["check", "explain"] {
        let case = sandbox.run(&format!("{command} 3 --json -")).exits(1).says("with more phones").case();
        assert!(case["verdict"] == "unproven" && case["fault"].is_null(), "{case}");
    }
    assert_eq!(sandbox.run("check 4 --json -").case()["verdict"], "disagree", "this phone is within the range");
    sandbox.run("check 5").exits(0);
    sandbox.edit_json("5/record.json", |record| turn_boh1(record, 4.0));
    assert_eq!(sandbox.run("explain 5 --json -").case()["causes"][0]["code"], "boh-angle");
}

#[test]
fn a_rule_needs_more_phones_than_any_of_its_formulas_has_numbers() {
    let camera = "camera.along = 'length = 0.95 height - 120'";
    let sandbox = rendered(&["400x900", "600x1400", "400x900", "600x1400", "500x1100"].map(|size| (size, camera)));
    sandbox.run("calibrate 0 1 2 3").exits(1);
    sandbox.run("calibrate 0 1 2 3 4").exits(0).says("length = 0.95 height - 120");
}

#[test]
fn a_convention_that_only_two_of_five_captures_have_is_not_learned() {
    let conventions =
        ["capture_orientation = 'mirrored'", "boh1_half = 'upper'", "projection = 'unwrap'", "camera_distance_m = 0.4"];
    for convention in conventions {
        let sandbox = rendered(&[convention, "", convention, "", ""].map(|settings| ("300x1000", settings)));
        // A render is always upright.
        for case in ["0", "2"].into_iter().filter(|_| convention.contains("mirrored")) {
            sandbox.edit_image(&format!("{case}/field.png"), image::imageops::flip_horizontal_in_place);
        }
        let found = sandbox.run("calibrate 0 1 2 3 4 --json -").exits(1).json();
        let agree = found["cases"].as_array().unwrap().iter().map(|case| case["verdict"] == "agree");
        assert_eq!(agree.collect::<Vec<_>>(), [false, true, false, true, true], "{convention}");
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
fn each_convention_that_the_plain_settings_can_write_is_found() {
    for name in
        ["axis-fit", "mirrored", "off-centre", "overflowing", "phone", "ruler", "sideways", "unwrap", "upper-boh1"]
    {
        let sandbox = Sandbox::with(&[("a", &format!("tests/cases/conventions/{name}"))]);
        sandbox.run("check a").exits(1).says("boresight calibrate a");
        let found =
            sandbox.run("calibrate a -o a/boresight.toml --json -").exits(0).changes(&["a/boresight.toml"]).json();
        let settings = &found["settings"];
        for (key, truth) in read_json(&sandbox.path("a/convention.json")).as_object().unwrap() {
            println!("{name}: {key} is {truth} in {settings}");
            let factor = |key: &str| {
                json!(settings["camera"][key].as_str().unwrap().split(' ').next().unwrap().parse::<f64>().unwrap())
            };
            match key.as_str() {
                "camera_distance_m" => assert_near(&factor("distance_mm"), truth.as_f64().unwrap() * 1000.0, 1.0),
                "fov_fit" if truth == "axis" => assert_eq!(settings["camera"]["distance_mm"], "fill"),
                "core_centre" => (0..2).for_each(|axis| {
                    assert_near(&factor(["centre_x", "centre_y"][axis]), truth[axis].as_f64().unwrap(), 0.001)
                }),
                // This lift is towards the camera, and the captures agree to 0.3 px without it. It is not learned.
                "boh_lift_mm" | "lift_direction" if name == "ruler" => {}
                "boh_lift_mm" | "trio_lift_mm" => {
                    let keys = [key.as_str(), "lift_mm"].map(|key| settings["look"][key].as_f64());
                    assert_near(&json!(keys[0].or(keys[1]).unwrap_or(0.0)), truth.as_f64().unwrap(), 0.7)
                }
                "lift_direction" => assert_eq!(settings["look"][key].as_str().unwrap_or("outward"), truth),
                "ruler_span_mm" => {
                    (0..2).for_each(|end| assert_near(&settings[key][end], truth[end].as_f64().unwrap(), 1.0))
                }
                _ => assert_eq!(&settings[key], truth, "{name}"),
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
        sandbox.run("calibrate a").exits(0).says("cannot decide").says("camera.distance_mm").says("all are N core");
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
    for (index, case) in DOCUMENTED.into_iter().enumerate() {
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
    let faults: [fn(&mut Value); 5] = [
        |record| {
            let z = &mut record["point_trios"][0]["points"][1]["z"];
            *z = json!(z.as_f64().unwrap() + 0.3);
        },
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

#[test]
fn points_that_are_all_shifted_or_stretched_are_not_learned_in_an_app_with_no_ticks() {
    let sandbox = rendered(&[("400x900", "ticks = 'none'\ncamera.along = 'length = 0.9 height'"); 3]);
    sandbox.run("calibrate 0 1 2").exits(0);
    let records = [0, 1, 2].map(|case| format!("{case}/record.json")).map(|name| (sandbox.read(&name), name));
    for (times, plus) in [(1.0, -0.2), (1.02, 0.0), (1.03, -0.45), (0.97, 0.45)] {
        for (record, name) in &records {
            sandbox.write(name, record);
            sandbox.edit_json(name, |record| scale_points(record, "z", times, plus));
        }
        sandbox.run("calibrate 0 1 2").exits(1).says("NO settings");
    }
}

#[test]
fn the_given_camera_is_kept_where_the_captures_cannot_tell_it_from_another() {
    let sandbox = rendered(&[("400x900", "camera.along = 'length = 0.9 height'\nboh1_color = '#FF00FF'"); 3]);
    let learn_from = |along: &str| {
        (0..3).for_each(|case| sandbox.write(&format!("{case}/boresight.toml"), format!("camera.along = '{along}'")));
        sandbox.run("calibrate 0 1 2 --json -").exits(0).json()["settings"]["camera"]["along"].take()
    };
    assert_eq!(learn_from("length = height - 90"), "length = height - 90");
    assert_eq!(learn_from("length = height - 100"), "length = 0.9 height");
}

#[test]
fn a_point_is_not_corrected_where_two_rules_that_fit_as_well_differ_on_it() {
    let sandbox = rendered(&[("400x900", "")]);
    sandbox.edit_json("0/record.json", |record| {
        let z = &mut record["point_trios"][0]["points"][0]["z"];
        *z = json!(z.as_f64().unwrap() + 0.4);
    });
    let cause_with = |rivals: &str| {
        let range = "height_px = [800, 1000], aspect = [0.3, 0.6], fov_deg = [20, 100]";
        sandbox.write("0/boresight.toml", format!("learned_on = {{ {range}, rivals = [{rivals}] }}"));
        sandbox.run("explain 0 --json -").exits(1).case()["causes"][0].take()
    };
    let [sure, open] = ["", "{ distance_mm = '2 fill', along = 'axis = height' }"].map(cause_with);
    assert_eq!([&sure["code"], &open["code"]], ["trio-moved"; 2]);
    assert!(sure["cost"] != json!([]) && open["cost"] == json!([]), "{sure}\n{open}");
}
