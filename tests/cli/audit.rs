//! `audit`, on small databases made from the simulated cases.

mod bounds;
mod conventions;
mod correcting;
mod doubts;
mod fetching;
mod repeated;

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_near, read_json, repository};

const AUDIT: &str = "audit export.json --images photos --trajectory survey.csv --json -";
const GOOD: [&str; 5] = ["plain", "n-core", "webp", "far-side-drawn", "black-bands"];
const LOGGED: [(&str, &str); 5] = [
    ("structureDepthM", "depth_m"),
    ("alpha", "alpha_deg"),
    ("beta", "beta_deg"),
    ("dip", "dip_deg"),
    ("dipDirection", "dip_direction_deg"),
];

struct Database {
    sandbox: Sandbox,
    rows: Vec<Value>,
}

impl Database {
    /// Rows `r0` and on, from the good cases in turn.
    fn of(count: usize) -> Self {
        let mut database = Self { sandbox: Sandbox::with(&[]), rows: Vec::new() };
        database.sandbox.write("survey.csv", "depth,azimuth,inclination\n0,40,-60\n900,50,-52\n");
        (0..count).for_each(|index| database.add(&format!("goldens/{}", GOOD[index % GOOD.len()]), "2.4.0"));
        database
    }

    fn add(&mut self, case: &str, version: &str) {
        let id = format!("r{}", self.rows.len());
        let files = std::fs::read_dir(repository(case)).unwrap().map(|entry| entry.unwrap().path());
        let capture = files.into_iter().find(|path| path.file_stem().unwrap() == "field").unwrap();
        self.sandbox.write(
            &format!("photos/{id}.{}", capture.extension().unwrap().display()),
            std::fs::read(&capture).unwrap(),
        );
        let mut row = read_json(&repository(case).join("record.json"));
        row["id"] = id.into();
        row["device_info"]["app_version"] = version.into();
        self.rows.push(row);
        self.edit(self.rows.len() - 1, |_| ());
    }

    /// Changes a row's marks, and logs the values that then follow from them.
    fn edit(&mut self, index: usize, edit: impl FnOnce(&mut Value)) {
        let row = &mut self.rows[index];
        edit(row);
        self.sandbox.write("one.json", row.to_string());
        let inspected = self.sandbox.run("inspect one.json --trajectory survey.csv --json").exits(0).json();
        for (trio, values) in trios(row).zip(inspected["trios"].as_array().unwrap()) {
            LOGGED.iter().for_each(|&(field, key)| trio[field] = values[key].clone());
        }
    }

    fn saved(&self) -> &Sandbox {
        self.sandbox.write("export.json", json!(self.rows).to_string());
        &self.sandbox
    }
}

fn trios(row: &mut Value) -> impl Iterator<Item = &mut Value> {
    row["point_trios"].as_array_mut().unwrap().iter_mut()
}

fn change(value: &mut Value, by: impl Fn(f64) -> f64) {
    *value = by(value.as_f64().unwrap()).into();
}

/// Each structure that is not right, as `CASE ID STATUS CAUSE`.
fn not_right(audit: &Value) -> Vec<String> {
    let structures = audit["structures"].as_array().unwrap().iter().filter(|it| it["status"] != "right");
    let words = |it: &Value| {
        [&it["case"], &it["id"], &it["status"], &it["causes"][0]["code"]].map(|it| it.as_str().unwrap()).join(" ")
    };
    structures.map(words).collect()
}

/// Holds a structure's right values against those that `truth` logs.
#[track_caller]
fn assert_corrected(audit: &Value, case: &str, truth: &Value) {
    let found = audit["structures"].as_array().unwrap().iter().find(|it| it["case"] == case && it["id"] == truth["id"]);
    for (field, key) in LOGGED {
        let within = if key == "depth_m" { 0.001 } else { 0.7 };
        assert_near(&found.unwrap()["should_be"][key], truth[field].as_f64().unwrap(), within);
    }
}

#[test]
fn each_structure_is_judged_alone_and_corrected() {
    let mut database = Database::of(13);
    let truth = database.rows.clone();
    database.edit(0, |row| row["boh_lines"]["line2_angle"] = row["boh_lines"]["line1_angle"].clone());
    database.edit(2, |row| {
        row["point_trios"][0]["points"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|it| change(&mut it["z"], |z| z - 1.2))
    });
    database.rows[4]["point_trios"][0]["dynamicData"] = json!({"alpha": "49,8"}).to_string().into();
    database.rows[4]["sondaje_id"] = "=cmd|' /C calc'!A0".into();
    database.rows[5]["prof_man"] = 27.113.into();
    database.sandbox.remove("photos/r6.jpg");
    database.rows[7]["point_trios"][1]["beta"] = "10".into();
    database.rows.push(json!({"id": "torn", "point_trios": "[{\"points\": ["}));

    let sandbox = database.saved();
    let audit = sandbox.run(AUDIT).exits(2).says("torn").says("4 wrong, 1 unproven").json();
    assert_eq!(
        not_right(&audit),
        [
            "r0 trio-2 wrong boh-angle",
            "r2 trio-1 wrong trio-moved",
            "r4 trio-1 wrong logged-alpha",
            "r6 trio-1 unproven no-capture",
            "r7 trio-2 wrong logged-beta"
        ]
    );
    for (row, trio) in [(0, 1), (2, 0), (4, 0), (7, 1)] {
        assert_corrected(&audit, &format!("r{row}"), &truth[row]["point_trios"][trio]);
    }
    assert_eq!(audit["patterns"], json!([]));
    let csv = sandbox.text("boresight-out/corrections.csv");
    assert!(csv.starts_with("\u{feff}row,structure,hole,value,field,logged,should_be,unit,cause,explanation\r\n"));
    assert!(
        csv.contains("\r\nr4,trio-1,'=cmd|' /C calc'!A0,alpha,point_trios[0].dynamicData.alpha,49.8,40.19,deg,"),
        "{csv}"
    );
    assert!(csv.contains("\r\nr5,,,prof_man,prof_man,27.113,271.13,m,logged-prof-man,"), "{csv}");
}

#[test]
fn an_older_version_has_its_own_rule_and_look() {
    const APP: &str = "tests/cases/apps/stretched-translucent";
    let mut database = Database::of(8);
    for case in ["learn/1", "learn/2", "learn/3", "learn/4", "cases/good-1", "cases/trio-moved-1"] {
        database.add(&format!("{APP}/{case}"), "1.0");
    }
    // The trio is moved by only 1.4 mm.
    let audit = database.saved().run(&format!("{AUDIT} --tolerance-mm 1 --save-settings app.toml")).exits(1).json();
    // One capture is too small to prove one of its ellipses.
    let is_small = |it: &String| it.starts_with("r10 ") && it.ends_with("unproven not-measured");
    let (small, found): (Vec<String>, Vec<String>) = not_right(&audit).into_iter().partition(is_small);
    assert!(small.len() <= 1, "{small:?}");
    assert!(found.len() == 1 && found[0].starts_with("r13 ") && found[0].ends_with("wrong trio-moved"), "{found:?}");
    assert_eq!(audit["learned"]["apps"][1]["versions"], json!(["1.0"]));
    database.sandbox.write("boresight.toml", database.sandbox.read("app.2.toml"));
    database.sandbox.run("check export.json --images photos --id r12").exits(0);
}

#[test]
fn a_fault_of_a_whole_version_is_not_learned_as_its_rule() {
    let mut database = Database::of(8);
    for index in 8..12 {
        database.add(&format!("goldens/{}", ["plain", "n-core"][index % 2]), "2.0");
        database.edit(index, |row| {
            assert_eq!(row["device_info"]["cylinder_diameter"], "N");
            row["device_info"]["cylinder_diameter"] = "H".into();
            for point in trios(row).flat_map(|trio| trio["points"].as_array_mut().unwrap()) {
                ["x", "y"].iter().for_each(|axis| change(&mut point[axis], |cm| cm * 3.175 / 2.38));
            }
        });
    }
    let audit = database.saved().run(AUDIT).exits(1).json();
    assert_eq!(audit["totals"]["rows"], json!({"right": 8, "wrong": 4, "unproven": 0}));
    assert_corrected(&audit, "r8", &database.rows[0]["point_trios"][0]);
}

#[test]
fn shards_give_what_one_run_does() {
    let mut database = Database::of(7);
    database.edit(0, |row| row["boh_lines"]["line2_angle"] = 80.into());
    let sandbox = database.saved();
    sandbox.run(&format!("{AUDIT} --save-settings boresight.toml")).exits(1);
    let whole = sandbox.run(AUDIT).exits(1).json();
    let corrections = sandbox.read("boresight-out/corrections.csv");

    for shard in 1..=2 {
        sandbox.run(&AUDIT.replace("--json -", &format!("--shard {shard}/2 --json {shard}.json")));
    }
    assert_eq!(sandbox.run("merge 2.json 1.json --html merged --json -").exits(1).json(), whole);
    assert_eq!(sandbox.read("merged/corrections.csv"), corrections);
    assert!(sandbox.path("merged/pictures/r0/diff.png").is_file());
    sandbox.run("merge 1.json 2.json --csv spanish.csv --decimal-comma").exits(1);
    assert!(sandbox.text("spanish.csv").lines().all(|line| line.contains(';')));
    sandbox.run("merge 1.json 2.json --csv 2.json").exits(2).says("is an input");
    sandbox.run("merge 1.json --html merged").exits(2).says("shard 2/2 is missing").changes(&[]);
    sandbox.run("merge 1.json 2.json 1.json").exits(2).says("given twice");

    sandbox.run(&format!("{AUDIT} --set logged_tolerance_deg=20")).exits(0);
    sandbox.run(&format!("{AUDIT} --set logged_tolerance_deg=20 --tolerance-deg 1")).exits(1);
}

#[test]
fn what_was_not_checked_is_said_and_inputs_are_safe() {
    let sandbox = &Database::of(1);
    let sandbox = sandbox.saved();
    sandbox
        .run("audit export.json --images photos")
        .exits(0)
        .says("dip and dip direction were NOT checked")
        .changes(&[]);
    for input in ["export.json", "survey.csv", "photos/r0.png"] {
        sandbox.run(&format!("{AUDIT} --csv {input}")).exits(2).says("is an input").changes(&[]);
    }
    sandbox.run("audit survey.csv --images photos").exits(2).says("survey.csv: is neither JSON nor CSV");
}
