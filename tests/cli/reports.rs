//! JUnit, HTML, GitHub's formats, colour, and shards.

use serde_json::json;

use crate::support::*;

const HOSTILE: &str = "<img src=x>&\"'`$(touch pwned)|*b*\u{1b}[31m\n::error::x";

#[test]
#[cfg(unix)]
fn text_stays_text_in_every_format() {
    let sandbox = Sandbox::with(&[("-cases/ok", PLAIN), (&format!("-cases/{HOSTILE}"), PLAIN)]);
    sandbox.remove(&format!("-cases/{HOSTILE}/golden.png"));
    sandbox.edit_json(&format!("-cases/{HOSTILE}/record.json"), |record| {
        (0..2).for_each(|trio| record["point_trios"][trio]["id"] = json!("</script>]]>../../x\u{1b}[2J"));
    });
    let ran = sandbox.shell("GITHUB_ACTIONS=true GITHUB_STEP_SUMMARY=step.md boresight test ./-cases --html page --junit j.xml --json r.json").exits(1);
    let is_output = |name: &&String| {
        ["page/", "boresight-out/", "j.xml", "r.json", "step.md"].iter().any(|known| name.starts_with(known))
    };
    assert_eq!(ran.changed.iter().find(|name| !is_output(name)), None);
    assert!(!ran.stdout.contains('\u{1b}'));
    assert_eq!(ran.stdout.lines().filter(|line| line.trim_start().starts_with("::")).count(), 1);
    assert!(ran.stdout.contains("::error file=./-cases/<img"));

    let (xml, markdown, data) = (sandbox.text("j.xml"), sandbox.text("step.md"), sandbox.text("page/data.js"));
    assert!(xml.contains("tests=\"2\"") && xml.contains("failures=\"1\"") && xml.contains("&lt;img src=x"), "{xml}");
    assert!(!xml.contains(['\u{1b}']) && !xml.contains("</script>") && !data.contains('<'));
    let row = markdown.lines().find(|line| line.contains("img")).unwrap();
    assert!(row.matches('|').count() == 4 && !row.contains(['<', '`', '*', '[']), "{row}");

    let next = read_json(&sandbox.path("r.json"))["cases"][0]["next"][0].take();
    sandbox.shell(next.as_str().unwrap()).exits(0).changes(&[&format!("-cases/{HOSTILE}/golden.png")]);
}

#[test]
fn the_page_has_every_picture_that_it_names() {
    let sandbox = Sandbox::with(&[("goldens/a", PLAIN), ("goldens/b", "tests/cases/faults/hub-other")]);
    sandbox.run("test --html page").exits(1).says("page/index.html");
    let data = sandbox.text("page/data.js");
    let report: serde_json::Value =
        serde_json::from_str(data[data.find('{').unwrap()..].trim_end_matches([';', '\n'])).unwrap();
    let galleries =
        report["cases"].as_array().unwrap().iter().flat_map(|case| [&case["files"], &case["goldens"][0]["files"]]);
    let urls: Vec<&str> =
        galleries.flat_map(|files| files.as_object().unwrap().values()).map(|url| url.as_str().unwrap()).collect();
    assert_eq!(urls.len(), 3 + 3 + 6 + 1);
    // A case's three diffs have a legend below them. A golden's has none.
    let heights: Vec<u32> = urls.iter().map(|url| sandbox.image(&format!("page/{url}")).height()).collect();
    assert_eq!((heights.iter().min(), heights.iter().filter(|&&height| height > 800).count()), (Some(&800), 3));
    for asset in std::fs::read_dir(repository("assets/report")).unwrap() {
        assert!(sandbox.path("page").join(asset.unwrap().file_name()).is_file());
    }
    sandbox.run("test .").exits(1).says("2 cases");
}

#[test]
fn colour_is_for_those_who_want_it() {
    let sandbox = Sandbox::with(&[("goldens/a", PLAIN)]);
    let has_colour =
        |variables: &str| sandbox.shell(&format!("{variables} boresight check")).exits(0).stdout.contains('\u{1b}');
    assert_eq!(["", "CLICOLOR_FORCE=1", "CLICOLOR_FORCE=1 NO_COLOR=1"].map(has_colour), [false, true, false]);
}

#[test]
fn shards_merge_into_the_whole_run() {
    let sandbox = Sandbox::with(&[("goldens/off", MISALIGNED)]);
    (1..=5).for_each(|number| sandbox.copy(&format!("goldens/good-{number}"), PLAIN));
    let whole = sandbox.run("test --json -").exits(1).json();
    let codes = [1, 2, 3].map(|index| sandbox.run(&format!("test --shard {index}/3 --json {index}.json")).code);
    assert_eq!(codes.iter().sum::<i32>(), 1);
    assert_eq!(sandbox.run("merge 3.json 1.json 2.json --json - --html page --junit j.xml").exits(1).json(), whole);
    assert!(sandbox.path("page/images/1.png").is_file());

    sandbox.run("merge 1.json 3.json").exits(2).says("shard 2/3 is missing");
    sandbox.run("merge 1.json 2.json 3.json 1.json").exits(2).says("given twice");
    sandbox.run("test --shard 2/3 --filter good --json 2.json");
    sandbox.run("merge 1.json 2.json 3.json").exits(2).says("not from the same run");
    sandbox.run("merge goldens/off/record.json").exits(2).says("record.json: is not a report");
    ["0/3", "4/3", "1"].iter().for_each(|shard| drop(sandbox.run(&format!("test --shard {shard}")).exits(2)));
}

#[test]
fn a_merged_run_counts_what_was_not_proved_as_the_run_did() {
    let sandbox = Sandbox::with(&[("goldens", "goldens")]);
    let not_proved = |stdout: String| stdout.lines().last().unwrap().to_owned();
    let whole = not_proved(sandbox.run("check --json all.json").exits(0).stdout);
    assert!(whole.contains("hidden mark") && whole.contains("Hub's own marks"), "{whole}");
    assert_eq!(not_proved(sandbox.run("merge all.json").exits(0).stdout), whole);
}

#[test]
fn a_stored_report_still_opens_whole() {
    let sandbox = Sandbox::with(&[("stored", "tests/stored")]);
    for name in ["stored/test-schema-1.json", "stored/explain-schema-1.json"] {
        let merged = sandbox.run(&format!("merge {name} --json -")).exits(1).json();
        assert_holds(&merged["cases"], &read_json(&sandbox.path(name))["cases"]);
    }
}

/// Everything in `old` is in `new` unchanged. Keys may have been added.
fn assert_holds(new: &serde_json::Value, old: &serde_json::Value) {
    if let Some(object) = old.as_object() {
        object.iter().for_each(|(key, old)| assert_holds(new.get(key).unwrap_or_else(|| panic!("no {key}")), old));
    } else if let (Some(new), Some(old)) = (new.as_array(), old.as_array()) {
        assert_eq!(new.len(), old.len());
        new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old));
    } else {
        assert_eq!(new, old);
    }
}
