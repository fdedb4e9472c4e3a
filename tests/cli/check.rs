//! `check`: verdicts, outputs, and how cases and settings are found.

use glam::DVec3;
use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::support::*;

#[test]
fn every_bundled_case_agrees_and_nothing_is_written() {
    let ran = Sandbox::with(&[("goldens", "goldens")])
        .run("check")
        .exits(0)
        .says("12 cases: 12 agree")
        .says("Not proved: the rock");
    assert_eq!((ran.changed.len(), ran.stderr.as_str()), (0, ""));
}

#[test]
fn every_fault_gets_its_verdict_and_offsets() {
    let sandbox = Sandbox::with(&[("faults", "tests/cases/faults")]);
    let report = sandbox.run("check faults --json -").exits(1).json();
    for (name, expected) in read_json(&sandbox.path("faults/expected.json")).as_object().unwrap() {
        let case = find(&report["cases"], "name", name);
        assert_eq!(case["verdict"], expected["verdict"], "{name}");
        for (id, px) in expected["offset_px"].as_object().into_iter().flatten() {
            assert_near(&find(&case["marks"], "id", id)["offset_px"], px.as_f64().unwrap(), 0.3);
        }
    }
    let fault = |name| &find(&report["cases"], "name", name)["fault"];
    assert!(["hub-linear-uv", "hub-axial-scale", "hub-other"].iter().all(|name| fault(name) == "hub"));
}

#[test]
fn marks_that_are_hard_to_see_get_the_right_verdict() {
    let sandbox = Sandbox::with(&[("hard", "tests/cases/hard")]);
    let report = sandbox.run("explain hard --json -").exits(1).json();
    for (name, expected) in read_json(&sandbox.path("hard/expected.json")).as_object().unwrap() {
        let case = find(&report["cases"], "name", name);
        assert_eq!(case["verdict"], expected["verdict"], "{name}: {}", case["summary"]);
        assert_eq!(case["causes"][0]["code"], expected["cause"], "{name}");
        assert_eq!(case["fault"] == "hub", name.starts_with("hub-"), "{name}");
    }
}

#[test]
fn pencil_veins_labels_and_other_apps_get_the_right_verdict() {
    let sandbox = Sandbox::with(&[("bench", "tests/cases/bench")]);
    let report = sandbox.run("explain bench --json -").exits(1).json();
    for (name, expected) in read_json(&sandbox.path("bench/expected.json")).as_object().unwrap() {
        let case = find(&report["cases"], "name", name);
        // These are too small to bound an ellipse within the tolerance, and to be sure of a trio that the record lacks.
        let is_too_small = ["other-app", "trio-not-in-record-from-cdn"].contains(&name.as_str());
        let unproven = json!({"verdict": "unproven"});
        let expected = if is_too_small { &unproven } else { expected };
        assert_eq!(case["verdict"], expected["verdict"], "{name}: {}", case["summary"]);
        assert_eq!(case["causes"][0]["code"], expected["cause"], "{name}");
    }
}

#[test]
fn an_unproven_case_names_what_could_not_be_measured() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let case =
        sandbox.run("check a --set ignore=[[0,0,117,688]] --json -").exits(1).says("BOH2, trio-1/ellipse").case();
    assert_eq!(case["verdict"], "unproven");
}

#[test]
fn a_point_that_slides_along_its_own_ellipse_is_caught() {
    let sandbox = Sandbox::with(&[]);
    for (trio, point, turn_deg) in [0, 1].into_iter().flat_map(|trio| [(trio, 0, 7.0), (trio, 2, -7.0)]) {
        let name = format!("slid/{trio}-{point}");
        sandbox.copy(&name, PLAIN);
        sandbox.edit_json(&format!("{name}/record.json"), |record| {
            let points = &mut record["point_trios"][trio]["points"];
            let [a, b, c] =
                [0, 1, 2].map(|index| DVec3::from(["x", "y", "z"].map(|axis| points[index][axis].as_f64().unwrap())));
            let normal = (b - a).cross(c - a);
            let turned = [a, b, c][point].rotate_z(f64::to_radians(turn_deg));
            let z = turned.z - normal.dot(turned - a) / normal.z;
            points[point] = json!({ "x": turned.x, "y": turned.y, "z": z });
        });
        let case = sandbox.run(&format!("check {name} --json -")).exits(1).case();
        let off: Vec<_> = case["marks"].as_array().unwrap().iter().filter(|mark| mark["status"] == "off").collect();
        assert_eq!(off.len(), 1, "{name}");
        assert_eq!(off[0]["id"], format!("trio-{}/point{}", trio + 1, point + 1));
        assert_near(&off[0]["offset_deg"], 7.0, 0.5);
    }
}

#[test]
fn a_failure_has_three_units_and_pictures_that_go_when_it_does() {
    let sandbox = Sandbox::with(&[("a", MISALIGNED)]);
    let ran = sandbox
        .run("check a --json -")
        .exits(1)
        .says("BOH2 is 9.")
        .says("similarity")
        .says("Next: boresight explain a\n");
    assert_eq!(ran.changed, ["capture", "diff", "render"].map(|name| format!("boresight-out/a/{name}.png")));
    let recorded_deg = read_json(&sandbox.path("a/record.json"))["boh_lines"]["line2_angle"].as_f64().unwrap();
    let (case, turn_deg) = (ran.case(), (recorded_deg - 98.8).abs());
    let boh2 = find(&case["marks"], "id", "boh2");
    assert_near(&boh2["offset_deg"], turn_deg, 0.2);
    assert_near(&boh2["offset_mm"], turn_deg.to_radians() * 31.75, 0.2);

    sandbox.run("check a --set tolerance_px=12").exits(0);
    assert!(!sandbox.path("boresight-out/a").exists());
}

#[test]
fn a_bad_case_is_an_error_and_the_others_still_run() {
    let sandbox = Sandbox::with(&[
        ("all/good", PLAIN),
        ("all/deep/off", MISALIGNED),
        ("all/broken", PLAIN),
        ("all/lost", MISALIGNED),
    ]);
    sandbox.write("all/broken/record.json", "{\"boh_lines\": ");
    sandbox.remove("all/lost/record.json");
    let report = sandbox
        .run("check all --json -")
        .exits(2)
        .says("all/broken/record.json: is truncated JSON")
        .says("all/lost/record.json: is missing")
        .json();
    let verdicts: Vec<_> =
        report["cases"].as_array().unwrap().iter().map(|case| json!([case["name"], case["verdict"]])).collect();
    assert_eq!(
        json!(verdicts),
        json!([["broken", "error"], ["deep/off", "disagree"], ["good", "agree"], ["lost", "error"]])
    );
}

#[test]
fn the_nearest_settings_win_and_set_wins_over_them() {
    let sandbox = Sandbox::with(&[("repo/cases/a", PLAIN)]);
    sandbox.write("boresight.toml", "tolerance_px = 9");
    sandbox.write("repo/boresight.toml", "tolerance_px = 2");
    let tolerance =
        |arguments: &str| sandbox.run(&format!("check {arguments} --json -")).exits(0).case()["tolerance_px"].take();
    assert_eq!(tolerance("repo/cases"), 1.0, "outside a repository they start at PATH");
    sandbox.write("repo/.git/HEAD", "");
    assert_eq!(tolerance("repo/cases/a/record.json"), 2.0);
    sandbox.write("repo/cases/a/boresight.toml", "tolerance_px = 3");
    assert_eq!(tolerance("repo"), 3.0);
    assert_eq!(tolerance("repo --set tolerance_px=4"), 4.0);

    sandbox.run("check repo --set tolerence_px=4").exits(2).says("unknown setting `tolerence_px`");
    sandbox.write("repo/cases/boresight.toml", "colour = 1");
    sandbox.run("check repo").exits(2).says("cases/boresight.toml: unknown setting");
}

#[test]
fn a_record_file_takes_its_images_from_flags() {
    let sandbox = Sandbox::with(&[("a", "goldens/hub-screenshot"), ("b", "tests/cases/faults/hub-other")]);
    sandbox.write("ticket.json", sandbox.read("a/record.json"));
    sandbox.run("check ticket.json").exits(2).says("--capture IMAGE");
    assert_eq!(
        sandbox
            .run("check ticket.json --capture a/field.jpg --hub a/hub.jpg --set hub_marks_may_hide=true --json -")
            .exits(0)
            .case()["hub"]["verdict"],
        "agree"
    );
    assert_eq!(
        sandbox.run("check ticket.json --capture a/field.jpg --hub b/hub.jpg --json -").exits(1).case()["fault"],
        "hub"
    );
    sandbox.run("check a b --capture a/field.jpg").exits(2).says("for one case");
}

#[test]
fn a_hub_that_sides_with_the_capture_is_not_blamed() {
    let sandbox = Sandbox::with(&[("a", "goldens/hub-screenshot")]);
    sandbox.edit_json("a/record.json", |record| {
        let angle = &mut record["boh_lines"]["line1_angle"];
        *angle = json!(angle.as_f64().unwrap() + 9.0);
    });
    assert_eq!(sandbox.run("check a --json -").exits(1).case()["fault"], "record");
    let causes = sandbox.run("explain a --json -").exits(1).case()["causes"].take();
    assert_eq!((causes.as_array().unwrap().len(), &causes[0]["code"]), (1, &json!("boh-angle")));
}

#[test]
fn an_own_texture_is_held_to_the_whole_surface() {
    let sandbox = Sandbox::with(&[("a", "goldens/own-texture")]);
    assert_eq!(sandbox.run("check a --json -").exits(0).case()["rock"]["status"], "agrees");
    // Only the top fifth moves, which a mean would hide.
    let whole = sandbox.image("a/texture.jpg");
    let moved = RgbaImage::from_fn(whole.width(), whole.height(), |x, y| {
        *whole.get_pixel(x, if y < whole.height() / 5 { y + 5 } else { y })
    });
    sandbox.remove("a/texture.jpg");
    moved.save(sandbox.path("a/texture.png")).unwrap();
    assert_eq!(sandbox.run("check a --json -").exits(1).case()["rock"]["status"], "displaced");
}

#[test]
fn plain_rock_is_said_to_be_unproved() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    RgbaImage::from_pixel(64, 64, Rgba([130, 125, 120, 255])).save(sandbox.path("a/texture.png")).unwrap();
    sandbox.run("render a -o flat.png").exits(0);
    assert_eq!(
        sandbox.run("check a --capture flat.png --json -").exits(1).says("too plain").case()["rock"]["status"],
        "too-plain"
    );
}

#[test]
fn the_same_input_gives_the_same_report() {
    let sandbox = Sandbox::with(&[("a", "tests/cases/faults/two-faults"), ("b", "goldens/own-texture")]);
    let [first, second] = [(); 2].map(|()| sandbox.run("explain a b --json -").exits(1).says("At fault"));
    assert_eq!(first.json()["cases"].as_array().unwrap().len(), 2);
    assert_eq!(first.stdout, second.stdout);
}

#[test]
fn a_linear_wrap_fails_a_photo_and_not_an_unwrap() {
    let sandbox = Sandbox::with(&[("photo", PLAIN), ("flat", "goldens/unwrap")]);
    let rock = sandbox.run("check photo --uv linear --json -").exits(1).case()["rock"].take();
    assert!(rock["failed_px"].as_u64().unwrap() * 4 > rock["compared_px"].as_u64().unwrap(), "{rock}");
    sandbox.run("explain photo --uv linear").exits(1).says("[uv]");
    assert_eq!(sandbox.run("check flat --uv linear --json -").exits(0).case()["rock"]["failed_px"], 0);
}

#[test]
fn a_passing_run_is_a_few_lines() {
    let ran = Sandbox::with(&[("goldens", "goldens")]).run("check").exits(0).says("12 agree");
    assert!(ran.stdout.lines().count() <= 6, "{}", ran.stdout);
}
