//! `--corrected`, `--fix` and `--sql`. `.ci/postgres` applies the SQL to a real server.

use super::*;

const AGAIN: &str = "audit fixed.json --images photos --trajectory survey.csv --json -";

fn points(trio: &mut Value) -> impl Iterator<Item = &mut Value> {
    trio["points"].as_array_mut().unwrap().iter_mut()
}

/// Rows 0 to 4 have a fault of their marks or their mapping, and row 6 a value that does not follow from its record.
fn faulty() -> Database {
    let mut database = Database::of(15);
    database.edit(0, |row| row["boh_lines"]["line2_angle"] = row["boh_lines"]["line1_angle"].clone());
    database.edit(1, |row| {
        row["device_info"]["cylinder_diameter"] = "H".into();
        for point in trios(row).flat_map(points) {
            ["x", "y"].iter().for_each(|axis| change(&mut point[axis], |cm| cm * 3.175 / 2.38));
        }
    });
    database.edit(2, |row| points(&mut row["point_trios"][0]).for_each(|it| change(&mut it["z"], |z| z - 1.2)));
    database.edit(5, |row| drop(row["point_trios"].as_array_mut().unwrap().pop()));
    database.edit(10, |row| change(&mut row["device_info"]["cylinder_mapping"]["effectiveFOV"], |deg| deg + 12.0));
    database.rows[6]["point_trios"][0]["beta"] = "10".into();
    database.rows[7]["remark"] = "2\u{a0}cm, \"open\"".into();
    database
}

/// The ids of the rows that `fixed.json` has otherwise than the export.
fn changed(database: &Database) -> Vec<String> {
    let fixed = read_json(&database.sandbox.path("fixed.json"));
    assert_eq!(fixed.as_array().unwrap().len(), database.rows.len());
    let pairs = fixed.as_array().unwrap().iter().zip(&database.rows);
    pairs.filter(|(is, was)| is != was).map(|(is, _)| is["id"].as_str().unwrap().into()).collect()
}

#[test]
fn marks_are_changed_only_for_the_causes_that_are_named() {
    let database = faulty();
    let sandbox = database.saved();
    sandbox
        .run(&format!("{AUDIT} --corrected fixed.json"))
        .exits(1)
        .says("add --fix boh-angle,diameter,fov,trio-moved,");
    assert_eq!(changed(&database), ["r6"]);
    assert!(sandbox.text("boresight-out/corrections.csv").contains("\r\nr0,,,boh,boh_lines.line2_angle,"));
    sandbox.run(&format!("{AUDIT} --corrected fixed.json --fix boh-angle")).exits(1);
    assert_eq!(changed(&database), ["r0", "r6"]);
    sandbox.run(&format!("{AUDIT} --corrected fixed.json --fix all")).exits(1);
    assert_eq!(changed(&database), ["r0", "r1", "r2", "r5", "r6", "r10"]);
    let again = sandbox.run(AGAIN).exits(0).json();
    assert!(again["rows"].as_array().unwrap().iter().all(|row| row["causes"] == json!([])), "{}", again["rows"]);
    assert!(read_json(&sandbox.path("fixed.json"))[5]["point_trios"][1]["dipDirection"].is_f64());
}

#[test]
fn marks_are_left_while_a_dip_that_follows_from_them_cannot_be_worked_out() {
    let database = faulty();
    let ran = database.saved().run("audit export.json --images photos --corrected fixed.json --fix all").exits(1);
    ran.says("a dip with no trajectory");
    assert_eq!(changed(&database), ["r6"]);
}

#[test]
fn a_table_with_its_points_in_metres_is_corrected_in_its_own_form() {
    let mut database = Database::of(4);
    database.edit(2, |row| points(&mut row["point_trios"][0]).for_each(|it| change(&mut it["z"], |z| z - 1.2)));
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["id", "boh_lines", "point_trios", "device_info"]).unwrap();
    for row in &mut database.rows {
        for point in trios(row).flat_map(points) {
            *point = json!(
                [("x", 0.0), ("y", 0.0), ("z", 0.15)]
                    .map(|(axis, middle_m)| point[axis].as_f64().unwrap() / 100.0 - middle_m)
            );
        }
        let cells = ["boh_lines", "point_trios", "device_info"].map(|key| row[key].to_string());
        table.write_record([row["id"].as_str().unwrap().to_owned()].iter().chain(&cells)).unwrap();
    }
    database.sandbox.write("export.csv", table.into_inner().unwrap());
    let audit = AUDIT.replace("export.json", "export.csv");
    database.sandbox.run(&format!("{audit} --corrected fixed.json --fix trio-moved")).exits(1).says("1 row corrected");
    database.sandbox.run(AGAIN).exits(0);
    assert!(read_json(&database.sandbox.path("fixed.json"))[2]["point_trios"].is_string());
}

#[test]
fn nothing_is_overwritten_that_could_not_be_made_again() {
    let database = Database::of(1);
    let sandbox = database.saved();
    sandbox.run(&format!("{AUDIT} --corrected export.json")).exits(2).says("is an input").changes(&[]);
    sandbox.run(&format!("{AUDIT} --sql a.sql")).exits(2).says("--table");
    sandbox.run(&format!("{AUDIT} --fix all")).exits(2).says("--corrected");
    sandbox.run(&format!("{AUDIT} --sql a.sql --table t")).exits(0).changes(&["a.sql", "a.undo.sql"]);
    sandbox.remove("a.sql");
    sandbox.run(&format!("{AUDIT} --sql a.sql --table t")).exits(2).says("a.undo.sql: exists").changes(&[]);
}
