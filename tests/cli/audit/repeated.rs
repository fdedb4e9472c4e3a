//! A second audit: what it reuses, what it clears away, and `--baseline`.

use super::*;

const PROGRESS: &str = "boresight-out/audit-progress.jsonl";

fn with_a_wrong_boh() -> Database {
    let mut database = Database::of(7);
    database.edit(0, |row| row["boh_lines"]["line2_angle"] = 80.into());
    database
}

#[test]
fn a_row_is_reused_until_its_record_its_capture_or_the_settings_change() {
    let mut database = with_a_wrong_boh();
    let first = database.saved().run(AUDIT).exits(1).json();
    assert_eq!(database.sandbox.run(AUDIT).exits(1).says("Reusing 7 rows of 7").json(), first);

    // It is cut as a kill would cut it.
    let progress = database.sandbox.text(PROGRESS);
    database.sandbox.write(PROGRESS, &progress[..progress.match_indices('\n').nth(3).unwrap().0 + 50]);
    assert_eq!(database.sandbox.run(AUDIT).exits(1).says("Reusing 3 rows of 7").json(), first);

    database.rows[1]["point_trios"][0]["alpha"] = 3.into();
    database.sandbox.edit_image("photos/r5.png", |image| *image = image::imageops::flip_horizontal(image));
    let changed = database.saved().run(AUDIT).exits(1).says("Reusing 5 rows of 7").json();
    assert_eq!(changed["totals"]["rows"], json!({"right": 4, "wrong": 2, "unproven": 1}));
    assert!(!database.sandbox.run(&format!("{AUDIT} --tolerance-deg 20")).stderr.contains("Reusing"));
}

#[test]
fn no_picture_of_an_earlier_export_and_no_other_column_is_passed_on() {
    let mut database = with_a_wrong_boh();
    database.rows.iter_mut().for_each(|row| row["geologist"] = "Initials QZ".into());
    let ran = database.saved().run(AUDIT).exits(1);
    assert!(database.sandbox.path("boresight-out/pictures/r0/diff.png").exists());
    let written = database.sandbox.files().into_iter().filter(|(name, _)| name.starts_with("boresight-out/"));
    assert!(
        written
            .map(|(_, bytes)| bytes)
            .chain([ran.stdout.into()])
            .all(|it| !String::from_utf8_lossy(&it).contains("Initials QZ"))
    );
    database.rows.remove(0);
    database.saved().run(AUDIT).exits(0);
    assert!(!database.sandbox.path("boresight-out/pictures/r0").exists());
}

#[test]
fn a_baseline_fails_only_on_what_is_new() {
    let mut database = with_a_wrong_boh();
    database.rows.push(json!({"id": "torn", "point_trios": "[{"}));
    database.saved().run(&AUDIT.replace("--json -", "--json before.json")).exits(2);
    let since = format!("{AUDIT} --baseline before.json");
    assert_eq!(database.sandbox.run(&since).exits(0).json()["new"], json!([]));
    database.rows[1]["point_trios"][0]["alpha"] = 3.into();
    let new = database.saved().run(&since).exits(1).says("r1 trio-1: wrong, logged-alpha").json()["new"].take();
    assert_eq!(new.as_array().unwrap().len(), 1);
    database.sandbox.run(&format!("{AUDIT} --baseline export.json")).exits(2).says("is not the report of an audit");
}
