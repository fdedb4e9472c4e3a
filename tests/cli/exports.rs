//! Exports as PostgreSQL and dashboards write them. `tests/exports.sql` made the files in `tests/exports/`.

use serde_json::{Value, json};

use crate::support::*;

fn plain() -> Value {
    read_json(&repository("goldens/plain/record.json"))
}

fn quoted(cell: impl ToString) -> String {
    format!("\"{}\"", cell.to_string().replace('"', "\"\""))
}

fn with_photos() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    let photo = std::fs::read(repository("goldens/plain/field.png")).unwrap();
    (1..=3).for_each(|id| sandbox.write(&format!("photos/{id}.png"), &photo));
    sandbox
}

fn verdicts(ran: &Ran) -> Vec<String> {
    let word = |value: &Value| value.as_str().unwrap().to_owned();
    let report = ran.json();
    report["cases"].as_array().unwrap().iter().map(|case| word(&case["name"]) + " " + &word(&case["verdict"])).collect()
}

#[test]
fn everything_that_postgresql_writes_gives_the_same_records() {
    let sandbox = Sandbox::with(&[("exports", "tests/exports")]);
    sandbox.write("plain.json", plain().to_string());
    let resolved = |arguments: &str| {
        let mut read = sandbox.run(&format!("inspect {arguments} --json")).exits(0).json();
        read["name"].take();
        read
    };
    let clean = resolved("plain.json");
    let names: Vec<String> = sandbox.files().into_keys().filter(|name| name.starts_with("exports/")).collect();
    assert_eq!(names.len(), 14);
    for name in names {
        (1..=3).for_each(|id| assert_eq!(resolved(&format!("{name} --id {id}")), clean, "{name}, row {id}"));
        sandbox.run(&format!("inspect {name}")).exits(2).says("there are 3");
    }
}

#[test]
fn a_dump_and_a_dashboards_json_are_read() {
    let sandbox = with_photos();
    let copied = std::fs::read_to_string(repository("tests/exports/copy-text.txt")).unwrap();
    let (header, rows) = copied.split_once('\n').unwrap();
    let dump = format!(
        "--\nSET row_security = off;\nCOPY public.t ({}) FROM stdin;\n{rows}\\.\n--\n",
        header.replace('\t', ", ")
    );
    let rows = [1, 2, 3].map(|id| {
        let mut row = plain();
        row["id"] = json!(id);
        row
    });
    for export in [dump, json!([{"json_agg": rows}]).to_string()] {
        sandbox.write("export.txt", export);
        assert_eq!(
            verdicts(&sandbox.run("check export.txt --images photos --json -")),
            ["1 agree", "2 agree", "3 agree"]
        );
    }
}

#[test]
fn an_export_with_no_header_gets_the_command_that_works() {
    let sandbox = Sandbox::with(&[("exports", "tests/exports")]);
    for name in ["exports/copy-text.txt", "exports/copy.csv"] {
        sandbox.write("bare.txt", sandbox.text(name).split_once('\n').unwrap().1);
        sandbox.run("inspect bare.txt").exits(2).says("header row may be missing").says("csv header");
    }
}

#[test]
fn a_cell_that_was_cut_short_is_named() {
    let sandbox = Sandbox::with(&[]);
    let trios = plain()["point_trios"].to_string();
    let array = format!("{{{}}}", json!(plain()["point_trios"][0].to_string()));
    for whole in [trios, array] {
        for mark in ["", "...", "…", " [truncated]"] {
            sandbox.write("cut.csv", format!("id,point_trios\n1,{}\n", quoted(whole[..100].to_owned() + mark)));
            sandbox
                .run("inspect cut.csv")
                .exits(2)
                .says("point_trios is truncated: the export cut the cell")
                .says("\\copy");
        }
    }
}

#[test]
fn a_row_that_cannot_be_read_keeps_its_id_and_spares_the_others() {
    let sandbox = with_photos();
    let cells = ["boh_lines", "point_trios", "device_info"].map(|key| quoted(&plain()[key])).join(",");
    for second in [format!("2,{cells},{}", "x".repeat(9 << 20)), format!("2,{cells},a,b"), "2,[]".into()] {
        sandbox.write(
            "export.csv",
            format!("id,boh_lines,point_trios,device_info,notes\n1,{cells},\n{second}\n3,{cells},\n"),
        );
        let ran = sandbox.run("check export.csv --images photos --json -").exits(2);
        assert_eq!(verdicts(&ran), ["1 agree", "2 error", "3 agree"]);
    }
}
