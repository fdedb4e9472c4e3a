//! Conventions: learning them, stating them, and what `check` makes of a logged value before and after.

use super::*;

#[test]
fn a_convention_is_reported_once_and_a_version_that_departs_from_it_is_wrong() {
    let mut database = Database::of(18);
    for (index, row) in database.rows.iter_mut().enumerate() {
        let base_m = row["device_info"]["composite_image_depth"].as_f64().unwrap();
        if index < 4 {
            row["device_info"]["app_version"] = "2.1".into();
        }
        for trio in trios(row) {
            change(&mut trio["beta"], |beta| if index < 4 { beta } else { 360.0 - beta });
            trio["depth"] = ((trio["structureDepthM"].take().as_f64().unwrap() - base_m) * 100.0).into();
        }
    }
    let ran = database.saved().run(AUDIT).exits(1).says("4 of 4 rows from version 2.1 have a logged beta");
    assert_eq!(ran.stderr.matches("runs anticlockwise").count(), 1);
    let audit = ran.json();
    assert_eq!(audit["totals"]["rows"], json!({"right": 14, "wrong": 4, "unproven": 0}));
    assert_eq!(audit["patterns"].as_array().unwrap().len(), 1);
    assert_near(
        &audit["structures"][0]["should_be"]["beta_deg"],
        360.0 - database.rows[0]["point_trios"][0]["beta"].as_f64().unwrap(),
        0.01,
    );
    assert_near(&audit["structures"][0]["should_be"]["depth_m"], 271.1835, 0.0001);
}

#[test]
fn until_conventions_are_stated_a_wrong_value_leads_the_answer_and_does_not_fail() {
    let mut database = Database::of(1);
    database.rows[0]["prof_man"] = 12.into();
    database.rows[0]["point_trios"][0]["structureDepthM"] = 271.5.into();
    database.rows[0]["point_trios"][1]["angles"] = json!({"alpha": 10, "beta": "steep"});
    let case = database.saved().run("check export.json --images photos --json -").exits(0).case();
    assert!(
        case["summary"].as_str().unwrap().starts_with("The marks agree, but point_trios[0].structureDepthM is 271.5")
    );
    let notes = case["notes"].to_string();
    for words in ["structureDepthM is 271.5", "give 271.183 m", "angles.alpha is 10", "angles.beta", "prof_man is 12"] {
        assert!(notes.contains(words), "no `{words}` in {notes}");
    }
}

#[test]
fn a_convention_that_is_not_the_standard_one_fails_until_it_is_stated() {
    let mut database = Database::of(5);
    database.rows.iter_mut().flat_map(trios).for_each(|trio| change(&mut trio["alpha"], |alpha| 90.0 - alpha));
    let audit = database.saved().run(AUDIT).exits(1).says("conventions.alpha = \"from-normal\"").json();
    assert_eq!(audit["totals"]["rows"]["right"], 5);
    let learned = database.sandbox.run("calibrate export.json --images photos").exits(0);
    learned.says("conventions.alpha = \"from-normal\"").says("That is not the standard way");
    database.sandbox.run(&format!("{AUDIT} --save-settings boresight.toml")).exits(1);
    database.sandbox.run(AUDIT).exits(0);
    database.sandbox.run("check export.json --images photos").exits(0);

    change(&mut database.rows[1]["point_trios"][0]["alpha"], |alpha| 90.0 - alpha);
    database.saved().run("check export.json --images photos").exits(1).says("4 agree, 1 disagree");
    let case = database.sandbox.run("explain export.json --images photos --id r1 --json -").exits(1).case();
    assert_eq!((&case["causes"][0]["code"], &case["faults"]), (&json!("logged-alpha"), &json!(["record"])));
    database.sandbox.run(&format!("{AUDIT} --set conventions.alpha=up")).exits(2).says("`from-plane`");
}

#[test]
fn dips_that_take_a_bent_hole_for_straight_are_wrong_and_the_slip_is_named() {
    let mut database = Database::of(0);
    database.sandbox.write("survey.csv", "depth,azimuth,inclination\n0,40,-60\n2000,40,-60\n");
    (0..10).for_each(|index| database.add(&format!("goldens/{}", GOOD[index % GOOD.len()]), "2.4.0"));
    database.sandbox.write("survey.csv", "depth,azimuth,inclination\n0,40,-60\n30,48,-54\n2000,48,-54\n");
    let audit = database.saved().run(AUDIT).exits(1).json();
    for structure in audit["structures"].as_array().unwrap() {
        assert!(structure["causes"][0]["message"].as_str().unwrap().ends_with("from its collar."), "{structure}");
    }
    assert_eq!(audit["totals"]["rows"]["wrong"], 10);
}
