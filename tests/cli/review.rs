//! What changed in a golden, as `test`, `bless` and `diff` tell it.

use image::{Rgba, RgbaImage, imageops};
use serde_json::json;

use crate::support::{Sandbox, find};

const PLAIN: &str = "goldens/plain";

fn turn_boh2(sandbox: &Sandbox, case: &str) {
    sandbox.edit_json(&format!("{case}/record.json"), |record| {
        let angle = &mut record["boh_lines"]["line2_angle"];
        *angle = json!(angle.as_f64().unwrap() + 0.6);
    });
}

/// What `test` says changed, once `edit` has had its way with a copy of a case.
fn change(case: &str, edit: impl FnOnce(&Sandbox)) -> String {
    let sandbox = Sandbox::with(&[("a", case)]);
    edit(&sandbox);
    let report = sandbox.run("test a --json - --no-pictures").exits(1).case();
    report["goldens"][0]["change"].as_str().unwrap().into()
}

#[test]
fn a_changed_golden_is_told_by_its_marks() {
    let record = |edit: fn(&mut serde_json::Value)| change(PLAIN, |sandbox| sandbox.edit_json("a/record.json", edit));
    let golden = |edit: fn(&mut RgbaImage)| change(PLAIN, |sandbox| sandbox.edit_image("a/golden.png", edit));
    assert_eq!(change(PLAIN, |sandbox| turn_boh2(sandbox, "a")), "BOH2 moved 0.6°");
    assert_eq!(
        record(|record| record["point_trios"][0]["color"] = json!("#FFD000")),
        "trio-1 changed colour; nothing moved"
    );
    let raise = |record: &mut serde_json::Value| {
        let points = record["point_trios"][0]["points"].as_array_mut().unwrap();
        points.iter_mut().for_each(|point| point["z"] = json!(point["z"].as_f64().unwrap() + 0.1));
    };
    assert!(["trio-1 moved 1.0 mm", "trio-1 moved 1.1 mm"].contains(&&*record(raise)), "{}", record(raise));
    assert_eq!(record(|record| drop(record["point_trios"].as_array_mut().unwrap().pop())), "a mark is gone");
    let darken = |image: &mut RgbaImage| {
        let is_rock = |pixel: &&mut Rgba<u8>| (30..200).contains(&pixel[0]) && pixel[0].abs_diff(pixel[2]) < 60;
        image
            .pixels_mut()
            .filter(is_rock)
            .for_each(|pixel| pixel.0[..3].iter_mut().for_each(|level| *level = level.saturating_sub(6)));
    };
    assert_eq!(golden(darken), "the shading changed; nothing moved");
    let soften = |image: &mut RgbaImage| {
        let crisp = image.clone();
        for (x, y, pixel) in image.enumerate_pixels_mut().filter(|(x, ..)| *x > 0) {
            let step = i16::from(crisp[(x - 1, y)][0]) - i16::from(pixel[0]);
            pixel[0] = pixel[0].saturating_add_signed(if step.abs() > 80 { (step / 16) as i8 } else { 0 });
        }
    };
    assert_eq!(golden(soften), "only edges differ, as between adapters");
}

#[test]
fn rock_that_slid_is_told_in_millimetres() {
    let slid = change("goldens/own-texture", |sandbox| {
        let name = sandbox.files().into_keys().find(|name| name.contains("texture.")).unwrap();
        let texture = sandbox.image(&name);
        sandbox.write("a/boresight.toml", "views = []");
        let mut fine = imageops::resize(&texture, texture.width(), 1500, imageops::CatmullRom);
        let copy = fine.clone();
        imageops::replace(&mut fine, &copy, 0, 6);
        sandbox.remove(&name);
        fine.save(sandbox.path("a/texture.png")).unwrap();
    });
    assert!(["the rock slid 1.2 mm", "the rock slid 1.3 mm"].contains(&&*slid), "{slid}");
}

#[test]
fn cases_that_changed_alike_are_told_once() {
    let sandbox = Sandbox::with(&[("all/a", PLAIN), ("all/b", PLAIN), ("all/c", PLAIN)]);
    sandbox.write("all/boresight.toml", "tolerance_px = 3");
    ["all/a", "all/c"].into_iter().for_each(|case| turn_boh2(&sandbox, case));
    sandbox
        .run("test all --no-pictures")
        .exits(1)
        .says("a/golden.png: BOH2 moved 0.6°")
        .says("The same in 1 more case: c");
    sandbox
        .run("bless all --dry-run")
        .exits(0)
        .says("all/a/golden.png, all/c/golden.png: BOH2 moved 0.6°")
        .changes(&[]);
}

#[test]
fn diff_names_what_changed_what_was_loosened_and_what_came_and_went() {
    let names = ["same", "turned", "loose", "gone"];
    let sandbox = Sandbox::with(&[]);
    names.iter().for_each(|name| sandbox.copy(&format!("cases/{name}"), PLAIN));
    let git = "git -c user.name=test -c user.email=test@example.invalid";
    sandbox.shell(&format!("{git} init -q . && {git} add . && {git} commit -qm first && cp -r cases old")).exits(0);
    sandbox.run("diff --base HEAD cases").exits(0).says("4 cases: 4 same");

    turn_boh2(&sandbox, "cases/turned");
    sandbox.run("bless cases/turned --force").exits(0);
    sandbox.write("cases/loose/boresight.toml", "tolerance_px = 8\nboh_offset_deg = 1");
    sandbox.shell("rm -r cases/gone").exits(0);
    sandbox.copy("cases/new", PLAIN);
    sandbox.copy("cases/new-and-loose", PLAIN);
    sandbox.write("cases/new-and-loose/boresight.toml", "expect = 'disagree'");
    for arguments in ["--base HEAD cases", "old cases"] {
        let report = sandbox.run(&format!("diff {arguments} --json - --html page")).exits(1).json();
        let told =
            |name| ["difference", "summary"].map(|key| find(&report["cases"], "name", name)[key].as_str().unwrap());
        assert_eq!(told("same"), ["same", "nothing differs"]);
        assert_eq!(told("turned"), ["changed", "BOH2 moved 0.6°; the record changed"]);
        assert_eq!(
            told("loose"),
            ["loosened", "tolerance_px was loosened from 1.0 to 8.0; boh_offset_deg was changed from 0.0 to 1.0"]
        );
        assert_eq!([told("gone")[0], told("new")[0], told("new-and-loose")[0]], ["removed", "added", "loosened"]);
        assert!(
            sandbox.path("page/index.html").exists() && sandbox.path("page/images/turned/field-view-diff.png").exists()
        );
    }
    let mut on_github = sandbox.command("diff old cases");
    sandbox
        .watch(on_github.env("GITHUB_ACTIONS", "true").env("GITHUB_STEP_SUMMARY", sandbox.path("summary.md")))
        .exits(1);
    assert!(sandbox.text("summary.md").contains("| loose | loosened |"));

    sandbox.write("boresight.toml", "max_failed_pixels = 9000");
    sandbox
        .run("diff --base HEAD cases")
        .exits(1)
        .says("max_failed_pixels was loosened from 0 to 9000")
        .says("BOH2 moved");
    sandbox.run("diff --base=--output=x cases").exits(2).says("cannot be read from Git");
    sandbox.run("diff old cases/same/golden.png").exits(2).says("give two folders or two images");
}
