//! A value is corrected only if everything that it rests on was established.

use super::*;

/// The structures that are not right, in an audit that corrects nothing.
#[track_caller]
fn uncorrected(database: &Database) -> Vec<String> {
    let audit = database.saved().run(AUDIT).exits(1).json();
    assert_eq!(database.sandbox.text("boresight-out/corrections.csv").lines().count(), 1);
    not_right(&audit)
}

fn points(row: &mut Value) -> impl Iterator<Item = &mut Value> {
    trios(row).flat_map(|trio| trio["points"].as_array_mut().unwrap())
}

#[test]
fn a_core_beyond_its_survey_and_a_vertical_hole_give_no_dip_to_correct() {
    let mut database = Database::of(2);
    database.sandbox.write("survey.csv", "depth,azimuth,inclination\n0,40,-60\n301,43.3,-57.3\n");
    assert_eq!(uncorrected(&database), ["r1 trio-1 unproven no-hole"]);

    database.sandbox.write("survey.csv", "depth,azimuth,inclination\n0,40,-90\n900,40,-90\n");
    database.rows.remove(0);
    database.edit(0, |_| ());
    change(&mut database.rows[0]["point_trios"][0]["dipDirection"], |deg| (deg + 90.0) % 360.0);
    assert_eq!(uncorrected(&database), ["r1 trio-1 unproven vertical-hole"]);
}

#[test]
fn a_survey_of_one_hole_is_not_used_for_another() {
    let mut database = Database::of(2);
    database.rows[0]["sondaje_id"] = "DDH-1".into();
    database.rows[1]["sondaje_id"] = "DDH-2".into();
    database.saved().run(AUDIT).exits(2).says("names no holes");
    database.sandbox.write("survey.csv", "hole,depth,azimuth,inclination\nDDH-1,0,40,-60\nDDH-1,900,50,-52\n");
    assert_eq!(uncorrected(&database), ["r1 trio-1 unproven no-hole"]);
}

#[test]
fn an_edit_is_never_undone() {
    let mut database = Database::of(4);
    database.edit(1, |row| {
        points(row).for_each(|point| change(&mut point["z"], |z| z - 1.2));
        row["point_trios"][0]["editHistory"] = json!([{"editedAt": "2026-12-01T10:00:00Z"}]);
    });
    assert_eq!(uncorrected(&database), ["r1 trio-1 unproven edited"]);
}

#[test]
fn a_record_that_shares_no_mark_with_its_photo_is_not_made_to_fit_it() {
    let mut database = Database::of(4);
    database.edit(1, |row| {
        row["boh_lines"] = json!({"line1_angle": 96.0, "line2_angle": 81.0});
        points(row).zip([1.0, 2.5, 1.7]).for_each(|(point, cm)| change(&mut point["z"], |z| z - cm));
    });
    assert_eq!(uncorrected(&database), ["r1 trio-1 unproven unrelated"]);
    let case = database.sandbox.run("explain export.json --images photos --case r1 --json -").exits(1).case();
    assert_eq!((&case["causes"][0]["code"], &case["faults"]), (&json!("unrelated"), &json!([])));
}

#[test]
fn a_mirrored_record_is_never_right() {
    let mut database = Database::of(4);
    database.edit(1, |row| {
        points(row).for_each(|point| change(&mut point["x"], |x| -x));
        ["line1_angle", "line2_angle"].iter().for_each(|key| change(&mut row["boh_lines"][key], |deg| 180.0 - deg));
    });
    assert_eq!(uncorrected(&database), ["r1 trio-1 unproven mirrored"]);
}

#[test]
fn a_structure_is_not_wrong_by_less_than_the_error_of_measuring_it() {
    let database = Database::of(4);
    let audit = database.saved().run(&format!("{AUDIT} --tolerance-deg 0.02")).exits(1).json();
    assert!(not_right(&audit).contains(&"r1 trio-1 unproven too-close".to_owned()), "{:?}", not_right(&audit));
}

#[test]
fn points_that_most_rows_have_too_deep_are_not_learned_as_a_camera() {
    let mut database = Database::of(5);
    for index in [0, 1, 2, 4] {
        database.edit(index, |row| points(row).for_each(|point| change(&mut point["z"], |z| z + 0.8)));
    }
    let audit = database.saved().run(AUDIT).exits(1).json();
    let right = audit["rows"].as_array().unwrap().iter().filter(|row| row["status"] == "right");
    assert_eq!(right.map(|row| &row["case"]).collect::<Vec<_>>(), ["r3"]);
}

#[test]
fn a_survey_that_can_be_read_in_two_ways_corrects_nothing() {
    let database = Database::of(1);
    for survey in [
        "depth,azimuth,azimuth_grid,inclination\n0,40,61,-60\n900,50,71,-52\n",
        "depth,azimuth,inclination,east,north,elevation\n0,40,-60,0,0,0\n900,50,-52,-500,0,-748\n",
    ] {
        database.sandbox.write("survey.csv", survey);
        assert!(database.saved().run(AUDIT).exits(2).says("survey.csv: ").changed.is_empty());
    }
}
