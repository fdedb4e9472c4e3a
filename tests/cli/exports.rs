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

/// The cells of the three measurement columns.
fn plain_cells() -> [String; 3] {
    ["boh_lines", "point_trios", "device_info"].map(|key| plain()[key].to_string())
}

/// Rows 1, 2 and 3 must each be the plain record, and there must be no other.
#[track_caller]
fn assert_three_plain_rows(export: &str) {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("plain.json", plain().to_string());
    sandbox.write("export.txt", export);
    let resolved = |arguments: &str| {
        let mut read = sandbox.run(&format!("inspect {arguments} --json")).exits(0).json();
        read["name"].take();
        read
    };
    sandbox.run("inspect export.txt").exits(2).says("there are 3");
    let clean = resolved("plain.json");
    (1..=3).for_each(|id| assert_eq!(resolved(&format!("export.txt --id {id}")), clean, "row {id} of\n{export}"));
}

#[track_caller]
fn assert_refused(export: &str, words: &str) {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("export.txt", export);
    sandbox.run("inspect export.txt").exits(2).says("export.txt").says(words);
}

#[test]
fn text_that_ends_like_a_mark_of_psqls_swallows_no_row() {
    let cells = plain_cells();
    let names = ["boh_lines", "point_trios", "device_info"];
    let header: String = names.iter().zip(&cells).map(|(name, cell)| format!("| {name:0$} ", cell.len())).collect();
    let rule: String = cells.iter().map(|cell| format!("+-{}-", "-".repeat(cell.len()))).collect();
    for notes in ["⚠️ Broken.", "⚠️ grade A+", "🫨🫨 shaken.", "👩‍🔬 saw it…"] {
        let rows: String = (1..=3).map(|id| format!("  {id} | {} | {notes}\n", cells.join(" | "))).collect();
        assert_three_plain_rows(&format!(" id {header}| notes\n----{rule}+----------\n{rows}(3 rows)\n\ncores=# "));
    }
}

#[test]
fn the_rows_read_are_held_against_the_footer() {
    for name in ["aligned", "boxed", "wrapped", "unaligned", "unaligned-rows"] {
        let export = std::fs::read_to_string(repository(&format!("tests/exports/{name}.txt"))).unwrap();
        assert_refused(
            &export.replace("(3 rows)", "(4 filas)"),
            "has 3 rows that can be told apart, but its footer counts 4",
        );
        assert_refused(&export.replace("(3 rows)", "(2 rows)"), "footer counts 2");
    }
    for name in ["copy.csv", "copy-text.txt", "copy-rows.txt", "copy-rows.csv"] {
        let export = std::fs::read_to_string(repository(&format!("tests/exports/{name}"))).unwrap();
        assert_three_plain_rows(&format!("{export}COPY 3\n"));
        assert_refused(&format!("{export}COPY 4\n"), "footer counts 4");
    }
}

#[test]
fn every_block_of_a_dump_is_read_and_a_cut_one_is_refused() {
    let [lines, trios, device] = plain_cells();
    let dump = format!(
        "--\n-- PostgreSQL database dump\n--\n\
         COPY public.a (id, boh_lines, point_trios, device_info) FROM stdin;\n1\t{lines}\t{trios}\t{device}\n\\.\n\n\
         COPY public.empty (id, boh_lines) FROM stdin;\n\\.\n\n\
         COPY public.users (id, name) FROM stdin;\n7\tAna\n\\.\n\n\
         COPY public.b (device_info, notes, id, point_trios, boh_lines) FROM stdin;\n\
         {device}\t\\N\t2\t{trios}\t{lines}\n{device}\tok\t3\t{trios}\t{lines}\n\\.\n\n\
         --\n-- PostgreSQL database dump complete\n--\n"
    );
    assert_three_plain_rows(&dump);
    assert_refused(&dump[..dump.find("COPY public.b").unwrap()], "is truncated: it lacks the line");
    assert_refused(&dump[..dump.rfind(&device).unwrap()], "the COPY block at line 15 has no end");
}

#[test]
fn rows_are_found_under_any_key() {
    let [a, b, c] = [1, 2, 3].map(|id| {
        let mut row = plain();
        row["id"] = json!(id);
        row
    });
    for export in [
        json!({"select *\nfrom t": [a, b, c]}),
        json!({"first query": [a], "second query": [b, c]}),
        json!({"fields": [{"name": "id"}], "rowCount": 3, "rows": [a, b, c]}),
        json!({"data": {"measurements": [a, b, c]}, "errors": []}),
        json!([{"page": [a, b]}, {"page": [c]}]),
    ] {
        assert_three_plain_rows(&export.to_string());
    }
    assert_refused(
        &json!({"count": 3, "results": [a, b]}).to_string(),
        "holds 2 of the 3 rows that its `count` states",
    );
}

#[test]
fn markdown_is_read_as_each_editor_writes_it() {
    let cells = plain_cells().join(" | ");
    let header = "id | notes | boh_lines | point_trios | device_info";
    let rows = |form: &dyn Fn(u32) -> String| (1..=3).map(form).collect::<Vec<_>>().join("\n");
    let escaped = cells.replace('_', "\\_").replace('[', "\\[").replace(',', ",<br/>");
    let padded = cells.replace(|c| c != '|', "-");
    for export in [
        format!(
            "# Cores\n\n| {header} |\n|:--|--:|:-:|---|---|\n{}\n\nThat is all.",
            rows(&|id| format!("| {id} | a \\| b. | {cells} |"))
        ),
        format!("{header}\n--- | --- | --- | --- | ---\n{}", rows(&|id| format!("{id} | | {cells}"))),
        format!(
            "| {} |\n| :- | :- | :- | :- | :- |\n{}",
            header.replace('_', "\\_"),
            rows(&|id| format!("| {id} | null | {escaped} |"))
        ),
        format!("| {header} |\n| -- | ------ |-{padded}-|\n{}", rows(&|id| format!("| {id}  | a | 😀 | {cells} |"))),
        rows(&|id| format!("| {header} |\n|-|-|-|-|-|\n| {id} | | {cells} |\n\n| a | b |\n|-|-|\n| 8 | 9 |\n")),
    ] {
        assert_three_plain_rows(&export);
    }
}

#[test]
fn a_null_is_absent_however_a_tool_shows_it() {
    let cells = plain_cells().map(quoted).join(",");
    let rows: String =
        (1..).zip(["[NULL]", "<null>", "(Null)"]).map(|(id, null)| format!("{id},{cells},{null},{null}\n")).collect();
    assert_three_plain_rows(&format!("id,boh_lines,point_trios,device_info,depth,bohAngles\n{rows}"));
}

#[test]
fn an_id_finds_its_image_however_its_accents_are_stored() {
    let sandbox = Sandbox::with(&[("photos/Can\u{303}on-1", PLAIN)]);
    let mut row = plain();
    row["id"] = json!("Cañon-1");
    sandbox.write("export.json", row.to_string());
    let ran = sandbox.run("check export.json --images photos --id Can\u{303}on-1 --filter n\u{303} --json -");
    assert_eq!(verdicts(&ran.exits(0)), ["Cañon-1 agree"]);
}

#[test]
fn a_row_of_psql_a_may_open_with_a_cell_of_several_lines() {
    let [lines, trios, device] = plain_cells();
    let pretty = format!("{:#}", plain()["boh_lines"]);
    let rows = |form: &dyn Fn(u32) -> String| (1..=3).map(form).collect::<String>() + "(3 rows)\n";
    for export in [
        format!("boh_lines|id|point_trios|device_info\n{}", rows(&|id| format!("{pretty}|{id}|{trios}|{device}\n"))),
        format!(
            "boh_lines|id|point_trios|device_info|notes\n{}",
            rows(&|id| format!("{pretty}|{id}|{trios}|{device}|a\nb\n"))
        ),
        format!(
            "notes|boh_lines|point_trios|device_info|id\n{}",
            rows(&|id| format!("a\nb|{lines}|{trios}|{device}|{id}\n"))
        ),
    ] {
        assert_three_plain_rows(&export);
    }
}

#[test]
fn a_part_of_an_export_a_join_and_sql_are_refused_by_name_and_joined_files_are_read() {
    let sandbox = with_photos();
    let mut row = plain();
    row["id"] = 1.into();
    sandbox.write("page.json", json!({"data": [row], "meta": {"total": 3, "page": 1}}).to_string());
    sandbox.run("check page.json --images photos").exits(2).says("1 of the 3 rows");

    let cells = ["boh_lines", "point_trios", "device_info"].map(|key| quoted(&row[key])).join(",");
    sandbox.write("join.csv", format!("id,boh_lines,point_trios,device_info,id\n1,{cells},2\n"));
    sandbox.run("check join.csv --images photos").exits(2).says("two columns called id");

    sandbox.write("rows.sql", "INSERT INTO measurements (id) VALUES (1);");
    sandbox.run("check rows.sql --images photos").exits(2).says("INSERT");

    let file = |id| format!("\u{feff}id,boh_lines,point_trios,device_info\n{id},{cells}\n");
    sandbox.write("pages.csv", file(1) + &file(2));
    assert_eq!(verdicts(&sandbox.run("check pages.csv --images photos --json -").exits(0)), ["1 agree", "2 agree"]);
}
