//! `explain` and its bundles.

use serde_json::{Value, json};

use crate::support::*;

fn codes(case: &Value, rank: u64) -> Vec<&str> {
    let of_rank = case["causes"].as_array().unwrap().iter().filter(|cause| cause["rank"] == rank);
    let mut codes: Vec<&str> = of_rank.map(|cause| cause["code"].as_str().unwrap()).collect();
    codes.sort_unstable();
    codes
}

#[test]
fn every_cause_is_named_and_its_values_are_right() {
    let sandbox = Sandbox::with(&[("faults", "tests/cases/faults")]);
    let report = sandbox.run("explain faults --json -").exits(1).changes(&[]).says("is logged wrong by").json();
    let answers = read_json(&sandbox.path("faults/expected.json"));
    let named = answers.as_object().unwrap().iter().map(|(name, expected)| {
        let listed = expected["causes"].as_array().into_iter().flatten().chain([&expected["cause"]]);
        let mut wanted: Vec<&str> = listed.filter_map(Value::as_str).collect();
        wanted.sort_unstable();
        (name, wanted, codes(find(&report["cases"], "name", name), 1))
    });
    let wrong: Vec<_> = named.filter(|(_, wanted, found)| wanted != found).collect();
    assert!(wrong.is_empty(), "each case, with the causes in expected.json and those found: {wrong:?}");
    let cost = find(&report["cases"], "name", "rotated")["causes"][0]["cost"].to_string();
    assert!(cost.contains("alpha") && !cost.contains("depth"), "{cost}");
    let values = |name| &find(&report["cases"], "name", name)["causes"][0]["values"];
    let truth = |name: &str, pointer| answers[name]["truth"].pointer(pointer).unwrap().as_f64().unwrap();
    assert_near(&values("boh-angle")["boh2_deg"], truth("boh-angle", "/boh_deg/1"), 0.2);
    assert_near(
        &values("fov")["fov_deg"],
        truth("fov", "/fov_deg"),
        values("fov")["uncertainty_deg"].as_f64().unwrap(),
    );
    assert_near(&values("axial-crop")["span_cm"][0], truth("axial-crop", "/span_cm/0"), 0.03);
    assert_near(&values("axial-crop")["span_cm"][1], truth("axial-crop", "/span_cm/1"), 0.03);
    assert_near(&values("texture-misplaced")["turn_deg"], truth("texture-misplaced", "/texture/shift_deg"), 0.2);
    assert_near(&values("hub-axial-scale")["length_cm"], 32.0, 0.05);
    let point = &values("trio-moved")["points"][0];
    assert_eq!(point["id"], "trio-1/point1");
    for (axis, pointer) in ["/moved/xyz_cm/0", "/moved/xyz_cm/1", "/moved/xyz_cm/2"].into_iter().enumerate() {
        assert_near(&point["position_cm"][axis], truth("trio-moved", pointer), 0.025);
    }
}

#[test]
fn every_code_is_in_the_manual_and_in_the_npm_types() {
    let read =
        |file: &str| std::fs::read_to_string(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap();
    let source = read("src/report/causes.rs") + &read("src/report/hub_causes.rs");
    let codes =
        source.split("Statement::new(").filter_map(|call| call.trim_start().strip_prefix('"')?.split('"').next());
    let codes: Vec<&str> = codes.collect();
    assert!(codes.contains(&"fov") && codes.contains(&"hub-fov"), "{codes:?}");
    let manual = read("docs/support.md") + &read("docs/hub.md");
    let types = read("npm/types/report.d.ts");
    for code in codes {
        assert!(
            manual.contains(&format!("`{code}`")) || manual.contains(&format!("`[{code}]`")),
            "the manual lacks {code}"
        );
        assert!(types.contains(&format!("| \"{code}\"")), "CauseCode in npm/types/report.d.ts lacks {code}");
    }
}

#[test]
fn dark_rock_at_the_end_of_a_crop_is_not_a_band() {
    let sandbox = Sandbox::with(&[("a", "tests/cases/faults/axial-crop")]);
    let mut image = sandbox.image("a/field.jpg");
    for (_, _, pixel) in
        image.enumerate_pixels_mut().filter(|(_, y, pixel)| *y < 14 && pixel[1] < pixel[0].saturating_add(80))
    {
        pixel.0 = [9, 9, 9, 255];
    }
    image.save(sandbox.path("dark.png")).unwrap();
    assert_eq!(codes(&sandbox.run("explain a --capture dark.png --json -").exits(1).case(), 1), ["axial-crop"]);
}

#[test]
fn what_no_cause_fits_is_unknown() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.edit_image("a/field.png", |image| {
        let straight = image.clone();
        for (x, y, pixel) in image.enumerate_pixels_mut() {
            *pixel =
                *straight.get_pixel((f64::from(x) + 5.0 * (f64::from(y) / 60.0).sin()).clamp(0.0, 116.0) as u32, y);
        }
    });
    let case = sandbox.run("explain a --json -").exits(1).says("trio-2/point3").case();
    assert_eq!((codes(&case, 1), &case["fault"]), (vec!["unknown"], &Value::Null));
}

#[test]
fn two_faults_on_two_sides_name_both() {
    let sandbox = Sandbox::with(&[("a", "tests/cases/faults/two-faults")]);
    let ran = sandbox.run("explain a").exits(1);
    let blame = ran.stdout.lines().find(|line| line.contains("At fault")).unwrap();
    assert!(blame.contains("Field's image") && blame.contains("the record"), "{blame}");
}

#[test]
fn a_bundle_has_no_corrected_record_where_the_fix_is_a_setting() {
    let sandbox = Sandbox::with(&[("a", "tests/cases/faults/mirrored")]);
    sandbox.run("explain a --bundle repro").exits(1);
    assert!(!sandbox.path("repro/corrected-record.json").exists());
    assert!(sandbox.text("repro/corrected-settings.toml").contains("capture_orientation = \"mirrored\""));
}

#[test]
fn a_newcomers_slips_get_the_flag_that_mends_them() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let row = |id: u32| json!({"id": id, "boh_lines": [90, 90]});
    sandbox.write("export.json", json!([row(1), row(2)]).to_string());
    for (arguments, advice) in [
        ("--capture a/field.png", "give the PATH"),
        ("a --images a/field.png", "use --capture"),
        ("export.json --id 1", "--images DIR"),
        ("export.json --capture a/field.png", "--id ID"),
    ] {
        sandbox.run(&format!("explain {arguments}")).exits(2).says(advice);
    }
}

#[test]
fn two_causes_that_fit_equally_are_both_given() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    // With only its BOHs and ticks, a flipped core cannot be told from one with swapped halves.
    sandbox.edit_json("a/record.json", |record| record["point_trios"] = json!([]));
    image::RgbaImage::from_pixel(8, 8, image::Rgba([90, 85, 80, 255])).save(sandbox.path("a/texture.png")).unwrap();
    sandbox.run("render a -o swapped.png --set boh1_half=upper").exits(0);
    sandbox.remove("a/texture.png");
    let case = sandbox.run("explain a --capture swapped.png --json -").exits(1).says("Fits equally").case();
    let mut both = [codes(&case, 1), codes(&case, 2)].concat();
    both.sort_unstable();
    assert_eq!(both, ["boh-swapped", "flipped"]);
}

#[test]
fn a_bundle_reproduces_the_problem_and_names_nobody() {
    let sandbox = Sandbox::with(&[("SECRET-site", MISALIGNED)]);
    sandbox.edit_json("SECRET-site/record.json", |record| {
        record["id"] = json!("SECRET-id");
        record["notes"] = json!("SECRET note");
        record["image_url"] = json!("https://SECRET.example/a.jpg");
        record["point_trios"][0]["id"] = json!("SECRET-trio");
        record["device_info"]["composite_image_depth"] = json!(4321.25);
    });
    let jpeg = sandbox.read("SECRET-site/field.jpg");
    sandbox.write("SECRET-site/field.jpg", [&jpeg[..2], b"\xff\xe1\x00\x0eExif\0\0SECRET", &jpeg[2..]].concat());
    sandbox.write("SECRET-site/boresight.toml", "# SECRET\ntolerance_px = 1.5");

    let ran = sandbox.run("explain SECRET-site --bundle repro").exits(1);
    assert!(ran.changed.iter().all(|name| name.starts_with("repro/") || name.starts_with("boresight-out/")));
    assert!(sandbox.path("repro/report/index.html").is_file());
    let here = sandbox.path("").to_string_lossy().into_owned();
    for (name, bytes) in sandbox.files().iter().filter(|(name, _)| name.starts_with("repro/")) {
        let text = String::from_utf8_lossy(bytes);
        assert!(["SECRET", "4321.25", &here].iter().all(|secret| !text.contains(secret)), "{name}");
    }
    let (original, copy) =
        (sandbox.run("check SECRET-site --json -").case(), sandbox.run("check repro --json -").exits(1).case());
    assert_eq!((&copy["worst_px"], &copy["tolerance_px"]), (&original["worst_px"], &json!(1.5)));
    sandbox.run("test repro").exits(0).says("1 passed");
    sandbox.run("check repro/corrected-record.json").exits(0);
    sandbox.run("explain SECRET-site --bundle SECRET-site").exits(2).says("is not empty").changes(&[]);
}

#[test]
fn corrected_records_agree() {
    for fault in [
        "trio-moved",
        "trio-not-in-record",
        "trio-not-in-capture",
        "diameter",
        "fov",
        "arc-centre",
        "arc-width",
        "black-bands",
    ] {
        let sandbox = Sandbox::with(&[("a", &format!("tests/cases/faults/{fault}"))]);
        sandbox.run("explain a --bundle repro").exits(1);
        sandbox.run("check repro/corrected-record.json").exits(0);
    }
}

#[test]
fn one_fault_is_named_in_a_crowd_that_covers_many_marks() {
    let sandbox = Sandbox::with(&[("a", "goldens/plain")]);
    let facing = sandbox.run("inspect a --json").json()["camera_side_deg"].as_f64().unwrap().to_radians();
    let mut random = fastrand::Rng::with_seed(1);
    let mut trio = |number: usize| {
        let z = 5.0 + 20.0 * random.f64();
        let points = [-0.7, 0.0, 0.7].map(|turn| {
            let theta = facing + turn + 0.5 * (random.f64() - 0.5);
            json!({"x": 3.175 * theta.cos(), "y": 3.175 * theta.sin(), "z": z + random.f64()})
        });
        json!({"color": (["#3B82F6", "#F59E0B", "#EC4899"][number % 3]), "points": points})
    };
    sandbox.edit_json("a/record.json", |record| record["point_trios"] = (0..80).map(&mut trio).collect());
    sandbox.run("chart a -o chart.png").exits(0);
    sandbox.run("render a --capture chart.png -o drawn.png").exits(0);
    sandbox.write("a/field.png", sandbox.read("drawn.png"));
    sandbox.run("check a --no-pictures").exits(1).says("unproven");
    sandbox.edit_json("a/record.json", |record| {
        let angle = &mut record["boh_lines"]["line2_angle"];
        *angle = json!(angle.as_f64().unwrap() + 5.0);
    });
    let case = sandbox.run("explain a --no-pictures --json -").exits(1).case();
    assert_eq!(case["causes"][0]["code"], "boh-angle");
}
