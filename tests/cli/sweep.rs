//! `sweep`, and the checking of its cases. Our own render stands in for Hub here; `tests/npm/gates.test.js` has a three.js one.

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_near, find, read_json};

/// Saves what a Hub would show of `shown` as the screenshot of `case`.
fn shoot(sandbox: &Sandbox, case: &str, shown: &str) {
    sandbox.run(&format!("render {shown} -o shot.png --size 400x900")).exits(0);
    sandbox.write(&format!("{case}/hub.png"), sandbox.read("shot.png"));
}

#[test]
fn only_a_marked_case_is_judged_on_hub_alone_and_only_with_a_screenshot() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("sweep s").exits(0).says("Wrote 50 cases");
    sandbox.run("check s/diameter-n").exits(2).says("has no screenshot yet");
    shoot(&sandbox, "s/diameter-n", "s/diameter-n");
    let case = sandbox.run("check s/diameter-n --json -").exits(0).case();
    assert_eq!([&case["marks"], &case["hub"]["verdict"]], [&json!([]), &json!("agree")]);
    sandbox.run("explain s/diameter-n --bundle repro").exits(0);
    sandbox.run("check repro").exits(0);

    sandbox.write("s/diameter-n/sweep.json", r#"{"version": 2}"#);
    sandbox.run("check s/diameter-n").exits(2).says("has version 2");
    sandbox.remove("s/diameter-n/sweep.json");
    sandbox.run("check s/diameter-n").exits(2).says("has no field.png");
    sandbox.run("sweep s").exits(2).says("is not a case of a sweep").changes(&[]);
    sandbox.remove("s/bands/record.json");
    sandbox.run("check s --case bands").exits(2).says("write the sweep again");
}

#[test]
fn a_new_sweep_repeats_itself_but_for_the_seed_and_removes_old_screenshots() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("sweep s --seed 3").exits(0);
    let first = sandbox.files();
    sandbox.write("s/bands/hub.png", "stale");
    sandbox.run("sweep s --seed 4").exits(0);
    let second = sandbox.files();
    assert!(first.keys().eq(second.keys()));
    let differing: Vec<&String> = first.keys().filter(|name| first[*name] != second[*name]).collect();
    assert!(!differing.is_empty() && differing.iter().all(|name| name.contains("random-")), "{differing:?}");
}

#[test]
fn the_cases_follow_a_teams_own_record() {
    let sandbox = Sandbox::with(&[]);
    let points = json!([[0.03175, 0, -0.1], [0, 0.03175, -0.1], [-0.03175, 0, -0.09]]);
    let trios = json!([{"id": "a", "kind": "vein", "points": points}]).to_string();
    let device = json!({"model": "X", "cylinderMapping": {"fov": 44, "lens": 2}, "bohLines": {"line1Angle": 80, "line2Angle": 85}});
    sandbox.write(
        "own.json",
        json!({"tenant": 7, "cylinderDiameter": "H", "pointTrios": trios, "deviceInfo": device}).to_string(),
    );
    sandbox.run("sweep s --like own.json").exits(0);
    let record = read_json(&sandbox.path("s/diameter-n/record.json"));
    let trios: Value = serde_json::from_str(record["pointTrios"].as_str().unwrap()).unwrap();
    assert_eq!(
        [&record["tenant"], &record["cylinderDiameter"], &trios[1]["kind"]],
        [&json!(7), &json!("N"), &json!("vein")]
    );
    assert_near(&trios[0]["points"][0][2], -0.09, 0.005);
    let device = &record["deviceInfo"];
    assert_eq!([&device["bohLines"]["line1Angle"], &device["cylinderMapping"]["lens"]], [&json!(66.0), &json!(2)]);
    assert!(device["cylinderMapping"].get("fov").is_none() && record.get("boh_lines").is_none());
    // Its one trio is on the upper half, where z could start at either place.
    shoot(&sandbox, "s/plane-leaves-top", "s/plane-leaves-top");
    assert_near(&sandbox.run("inspect s/plane-leaves-top --json").json()["trios"][0]["depth_m"], 0.26, 0.02);
}

#[test]
fn a_case_that_the_rule_cannot_take_is_left_out_and_named() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("s/boresight.toml", "camera.along = 'length = screen_height'\ncamera.bands = 'kept'");
    sandbox
        .run("sweep s")
        .exits(0)
        .says("mapping-absent: its record has no cylinderScreenHeightPx")
        .says("bands-thick: ");
    assert!(!sandbox.path("s/bands").exists() && sandbox.path("s/fov-absent").exists());
}

#[test]
fn a_bug_is_said_once_with_the_trait_of_its_cases_and_across_shards() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("sweep s").exits(0);
    let names = ["boh1-zero", "boh2-zero", "arc-centre-zero", "arc-across-seam", "boh-pair", "trios-none"];
    for name in names {
        let case = format!("s/{name}");
        for file in ["sweep.json", "hub-texture.png"] {
            sandbox.write(&format!("shown/{file}"), sandbox.read(&format!("{case}/{file}")));
        }
        let record = sandbox.text(&format!("{case}/record.json"));
        sandbox.write("shown/record.json", record.replace("_angle\": 0.0", "_angle\": 90"));
        shoot(&sandbox, &case, "shown");
    }
    let run = format!("explain s --no-pictures --hub-view canvas --case {}", names.join(" --case "));
    let said = "The 2 cases with a BOH at exactly 0° fail: Hub draws BOH";
    let report = sandbox.run(&format!("{run} --json -")).exits(1).says(said).json();
    assert_eq!(report["bugs"].as_array().unwrap().len(), 1);
    assert_eq!(find(&report["bugs"], "code", "hub-boh-angle")["cases"], json!(["boh1-zero", "boh2-zero"]));
    for shard in [1, 2] {
        sandbox.run(&format!("{run} --shard {shard}/2 --json {shard}.json"));
    }
    sandbox.run("merge 1.json 2.json").exits(1).says(said);
}

#[test]
fn the_matrix_takes_each_point_to_its_dot_in_the_file() {
    let sandbox = Sandbox::with(&[("a", "goldens/plain")]);
    let upright = sandbox.image("a/field.png");
    let (width, height) = upright.dimensions();
    let marks = sandbox.run("check a --json -").case()["marks"].clone();
    let dot = &find(&marks, "id", "trio-1/point1")["seen_at"];
    let [x, y] = [0, 1].map(|axis| dot[axis].as_f64().unwrap());
    let point = &read_json(&sandbox.path("a/record.json"))["point_trios"][0]["points"][0];
    let point: Vec<f64> =
        ["x", "y", "z"].iter().map(|axis| point[axis].as_f64().unwrap() / 100.0).chain([1.0]).collect();
    let turned = format!("--json --size {height}x{width} --set capture_orientation=rotated-90");
    for (flags, expected) in [("--json", [x, y]), (&*turned, [f64::from(height) - y, x])] {
        let matrix = sandbox.run(&format!("inspect a {flags}")).json()["matrix"].clone();
        let row = |row: usize| (0..4).map(|column| matrix[row][column].as_f64().unwrap() * point[column]).sum::<f64>();
        (0..2).for_each(|axis| assert_near(&json!(row(axis) / row(2)), expected[axis], 0.5));
    }
    sandbox.remove("a/field.png");
    assert_eq!(sandbox.run("inspect a --json").exits(0).json()["matrix"], Value::Null);
}
