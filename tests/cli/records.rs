//! Records as people bring them: each ordinary form gives what the clean one does.

use serde_json::{Value, json};

use crate::support::*;

fn plain() -> Value {
    read_json(&repository("goldens/plain/record.json"))
}

/// What `inspect` makes of a file, less where each value came from.
fn resolved(bytes: impl AsRef<[u8]>) -> Value {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("r.json", bytes);
    let mut resolved = sandbox.run("inspect r.json --json").exits(0).json();
    resolved["sources"].take();
    resolved
}

fn edited(edit: impl FnOnce(&mut Value)) -> String {
    let mut record = plain();
    edit(&mut record);
    record.to_string()
}

fn rewrite(value: &Value, key: &dyn Fn(&str) -> String, leaf: &dyn Fn(&Value) -> Value) -> Value {
    match value {
        Value::Object(fields) => fields.iter().map(|(name, value)| (key(name), rewrite(value, key, leaf))).collect(),
        Value::Array(items) => items.iter().map(|item| rewrite(item, key, leaf)).collect(),
        other => leaf(other),
    }
}

fn csv(rows: &[Value], delimiter: &str) -> String {
    let keys = ["id", "boh_lines", "point_trios", "device_info"];
    let cell = |value: &Value| {
        format!("\"{}\"", value.as_str().map_or_else(|| value.to_string(), str::to_owned).replace('"', "\"\""))
    };
    let lines: Vec<String> = rows.iter().map(|row| keys.map(|key| cell(&row[key])).join(delimiter)).collect();
    format!(
        "Exportación de mediciones\r\n\r\n{}\r\n{}\r\n",
        keys.join(delimiter).to_uppercase(),
        lines.join("\r\n\r\n")
    )
}

#[test]
fn ordinary_spellings_give_the_same_result() {
    let (record, clean) = (plain(), resolved(plain().to_string()));
    let accented = edited(|record| record["nota"] = json!("perforación 45°"));
    let quoted =
        |value: &Value| if value.is_number() { json!(value.to_string().replace('.', ",")) } else { value.clone() };
    let forms: Vec<Vec<u8>> = vec![
        format!("\u{feff}{record:#}").replace('\n', "\r\n").into(),
        format!("\u{feff}{accented}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        accented.chars().map(|letter| letter as u8).collect(),
        rewrite(&record, &str::to_owned, &quoted).to_string().into(),
        rewrite(&record, &|key| key.replace("_", "").to_uppercase(), &Value::clone).to_string().into(),
        format!("```json\n{record:#}\n```\n").replace(' ', "\u{a0}").into(),
        json!([record]).to_string().into(),
        json!(record.to_string()).to_string().into(),
        csv(std::slice::from_ref(&record), ";").into(),
        edited(|r| {
            ["boh_lines", "point_trios", "device_info"]
                .iter()
                .for_each(|key| r[key] = json!(json!(r[key].to_string()).to_string()))
        })
        .into(),
        edited(|r| (r["bohAngles"], r["boh_lines"]) = (json!([70.8 - 360.0, 91.3 + 720.0]), json!([1, 2]))).into(),
        edited(|r| (r["device_info"]["boh_lines"], r["bohAngles"]) = (r["boh_lines"].take(), json!(""))).into(),
        edited(|r| r["device_info"]["cylinder_diameter"] = json!("nq ")).into(),
        edited(|r| {
            (r["point_trios"][0]["color"], r["point_trios"][1]["id"]) = (json!("rgb(59, 130, 246)"), json!(null))
        })
        .into(),
        edited(|r| {
            for point in r["point_trios"][0]["points"].as_array_mut().unwrap() {
                let metres = |axis: &str| point[axis].as_f64().unwrap() / 100.0;
                *point = json!([metres("x"), metres("y"), metres("z") - 0.15]);
            }
        })
        .into(),
    ];
    for form in forms {
        assert_eq!(resolved(&form), clean, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn trio_ids_are_made_unique() {
    let read = resolved(edited(|r| (r["point_trios"][0]["id"], r["point_trios"][1]["id"]) = (json!(7), json!("7"))));
    assert_eq!([&read["trios"][0]["id"], &read["trios"][1]["id"]], ["7", "7#2"]);
    assert!(read["notes"][0].as_str().unwrap().contains("repeated"));
}

#[test]
fn a_bad_record_is_refused_by_its_field() {
    let set = |pointer: &str, value: Value| edited(|record| *record.pointer_mut(pointer).unwrap() = value);
    let trio = plain()["point_trios"][0].take();
    for (text, cause) in [
        ("{\"name\": \"left-pad\"}".into(), "is not a measurement"),
        ("[]".into(), "has no rows"),
        (String::new(), "is empty"),
        (set("/device_info/cylinder_diameter", json!("PQ")), "device_info.cylinder_diameter is `PQ`"),
        (set("/device_info/cylinder_mapping/effectiveFOV", json!(180)), "effectiveFOV is 180"),
        (set("/device_info/cylinder_mapping/effectiveFOV", json!(0)), "effectiveFOV is 0"),
        (set("/device_info/cylinder_mapping/visibleArcCenterU", json!(90)), "visibleArcCenterU should be from"),
        (set("/device_info/composite_image_depth", json!("1,250")), "could be 1.250 or 1250"),
        (
            set("/point_trios/0/points", json!([[23.8, 0, 50], [0, 23.8, 60], [-23.8, 0, 70]])),
            "point_trios[0].points are in no known unit",
        ),
        (set("/point_trios/1/points/2/z", json!(null)), "point_trios[1].points[2] needs"),
        (set("/point_trios/1/color", json!("azul")), "point_trios[1].color: `azul` is not a colour"),
        (set("/boh_lines", json!({"angle": 80})), "boh_lines has neither"),
        (edited(|record| record["boh_lines"]["line1Angle"] = json!(1)), "has both line1_angle and line1Angle"),
        (set("/point_trios", json!(vec![trio; 1001])), "has 1001 trios; the limit is 1000"),
        (format!("{{\"boh_lines\": {}{}}}", "[".repeat(500), "]".repeat(500)), "nested deeper than the limit"),
        (set("/id", json!("x".repeat(9 << 20))), "limit of 8 MiB"),
    ] {
        let sandbox = Sandbox::with(&[]);
        sandbox.write("r.json", text);
        sandbox.run("inspect r.json").exits(2).says("r.json: ").says(cause);
    }
}

#[test]
fn an_export_is_a_case_for_each_row() {
    let sandbox = Sandbox::with(&[("a", PLAIN), ("b", MISALIGNED)]);
    sandbox.write("photos/PLAIN.PNG", sandbox.read("a/field.png"));
    sandbox.write("photos/42.jpeg", sandbox.read("b/field.jpg"));
    let row = |case: &str, id: Value| {
        let mut row = read_json(&sandbox.path(&format!("{case}/record.json")));
        (row["id"], row["image_url"]) = (id, json!("https://example.invalid/a.png"));
        row
    };
    let rows = [row("a", json!("plain")), row("b", json!(42)), row("a", json!("../a/field"))];
    let lines = rows.iter().map(|row| format!("{row}\n")).collect::<String>();
    for export in [json!(rows).to_string(), lines.clone(), csv(&rows, ","), csv(&rows, ";")] {
        sandbox.write("export.txt", export);
        let report = sandbox
            .run("check export.txt --images photos --json -")
            .exits(2)
            .changes(&[])
            .says("has no image named ../a/field")
            .json();
        assert_eq!(
            ["plain", "42", "../a/field"].map(|name| &find(&report["cases"], "name", name)["verdict"]),
            ["agree", "disagree", "error"]
        );
        sandbox.run("check export.txt --images photos --id plain").exits(0).says("1 case");
        sandbox.run("check export.txt --id 42 --capture photos/42.jpeg").exits(1);
        sandbox.run("inspect export.txt").exits(2).says("--id ID");
    }
    sandbox.write("export.txt", lines.replacen('\n', "\n{\"id\": \n", 1));
    sandbox
        .run("check export.txt --images photos")
        .exits(2)
        .says("1 agree")
        .says("1 disagree")
        .says("export.txt: case row-2: is truncated JSON");
}
