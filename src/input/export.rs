//! Splits a record file into rows: one JSON object, a JSON array, JSON Lines, or a table with JSON in its cells,
//! each as a person or PostgreSQL writes it. Rows stay text until their case runs, so one bad row does not stop
//! the others.

use std::collections::HashMap;

use serde_json::Value;

use super::{
    envelope,
    fields::{Field, STRING_LAYERS},
    json_text, limits, markdown,
    postgres::{
        self, EXPORT_WHOLE,
        remarks::{self, Footer},
    },
    record::{Record, is_measurement_key},
    table::{self, Table},
    text::{fold, with_plain_spaces},
};

/// The names that PostgreSQL gives to a column that holds whole rows, folded.
const WRAPPERS: [&str; 8] =
    ["jsonagg", "jsonbagg", "rowtojson", "tojson", "tojsonb", "arraytojson", "jsonbuildobject", "jsonbbuildobject"];
/// An id names a case and its image, so one longer than any file name is something else.
const ID_BYTES: usize = 1_000;
/// The header is copied into every row.
const HEADER_BYTES: usize = 16 << 10;

/// One measurement of a record file.
#[derive(Debug, Clone, PartialEq)]
pub struct ExportRow {
    /// It is known even for most rows that cannot be read.
    pub id: Option<String>,
    /// Its JSON, or why it has none.
    pub json: Result<String, String>,
}

/// Splits `text` into its rows. There is at least one.
pub fn split(text: &str) -> Result<Vec<ExportRow>, String> {
    let read = |text: &str| rows_within(text, STRING_LAYERS, Footer::default());
    let plain = with_plain_spaces(text);
    let mut rows = read(&plain)?;
    // A no-break space in a remark is the user's own, and a corrected row must keep it.
    if plain != text
        && let Some(exact) = read(text).ok().filter(|exact| exact.len() == rows.len())
    {
        for (row, exact) in rows.iter_mut().zip(exact) {
            let record = |row: &ExportRow| Record::parse(row.json.as_ref().ok()?).ok();
            if record(&exact).is_some() && record(&exact) == record(row) {
                *row = exact;
            }
        }
    }
    limits::check_rows(rows.len())?;
    if rows.is_empty() {
        return Err("has no rows".into());
    }
    Ok(rows)
}

/// `layers` is how many more times the rows may be wrapped in a string, a cell or an object. `outer` is the footer of
/// the one column that this text was.
fn rows_within(whole: &str, layers: usize, outer: Footer) -> Result<Vec<ExportRow>, String> {
    let (text, footer) = remarks::strip(whole);
    let footer = Footer { rows: footer.rows.or(outer.rows) };
    let inner_layers = layers.checked_sub(1).ok_or("has its rows wrapped in too many layers of text")?;
    let unwrap = |cells: Vec<String>, footer| rows_within(&cells.join("\n"), inner_layers, footer);
    match text.trim_start().chars().next() {
        None => Err("is empty".into()),
        Some(first @ ('[' | '{')) => {
            let values = json_values(text.trim_start())?;
            // To the database, an array of all the rows is one row.
            footer.check(if first == '[' { 1 } else { values.len() })?;
            match values.iter().map(|json| wrapped(json)).collect::<Option<Vec<_>>>() {
                Some(cells) if !cells.is_empty() => unwrap(cells, Footer::default()),
                _ => json_rows(values),
            }
        }
        Some(_) => match serde_json::from_str::<String>(text) {
            Ok(inner) => unwrap(vec![inner], footer),
            Err(_) => match Table::parse(whole, is_header)? {
                Some(table) => table_rows(&table),
                None => {
                    let cells = only_column(text).ok_or_else(|| why_unreadable(text))?;
                    // Nulls are counted too, and leave no trace in the JSON.
                    let nulls = cells.iter().filter(|cell| cell.trim().is_empty()).count();
                    unwrap(cells, Footer { rows: footer.rows.map(|rows| rows.saturating_sub(nulls)) })
                }
            },
        },
    }
}

/// Each value is a row, unless it is an envelope round several.
fn json_rows(values: Vec<String>) -> Result<Vec<ExportRow>, String> {
    let row = |json: String| ExportRow { id: id_in(&json), json: Ok(json) };
    let mut rows = Vec::new();
    for json in values {
        match envelope::rows(&json)? {
            inside if inside.is_empty() => rows.push(row(json)),
            inside => rows.extend(inside.into_iter().map(str::to_owned).map(row)),
        }
        limits::check_rows(rows.len())?;
    }
    Ok(rows)
}

/// The items of an array, or the values of JSON Lines, without what `\copy` or `psql -t` did to them.
fn json_values(text: &str) -> Result<Vec<String>, String> {
    let mend = || {
        let unescaped = postgres::bare::unescape(text).filter(|plain| json_text::is_sound(plain));
        unescaped.or_else(|| Some(postgres::without_breaks(text)).filter(|plain| json_text::is_sound(plain)))
    };
    let mended = if json_text::is_sound(text) { None } else { mend() };
    let text = mended.as_deref().unwrap_or(text);
    if text.starts_with('[') {
        Ok(json_text::items(text)?.into_iter().map(str::to_owned).collect())
    } else {
        json_text::lines(text)
    }
}

/// What is inside `{"json_agg": ...}` and its like, which is how a dashboard saves such a query.
fn wrapped(json: &str) -> Option<String> {
    let mut fields = 0;
    let mut inside = None;
    json_text::each_field(json, |key, value| {
        fields += 1;
        inside = WRAPPERS.contains(&fold(&key).as_str()).then_some(value);
    });
    let inside = inside.filter(|_| fields == 1)?;
    Some(serde_json::from_str(inside).unwrap_or_else(|_| inside.to_owned()))
}

/// A row's `id`, even if the row is too large to parse or breaks off further on.
fn id_in(json: &str) -> Option<String> {
    if let Ok(inner) = serde_json::from_str::<String>(json) {
        return id_in(&inner);
    }
    let mut ids = serde_json::Map::new();
    json_text::each_field(json, |key, value| {
        if value.len() <= ID_BYTES && fold(&key) == "id" {
            ids.extend(serde_json::from_str(value).ok().map(|value| (key, value)));
        }
    });
    Field::new(&ids.into(), "").get("id").ok()??.text().ok()
}

fn is_json(cell: &str) -> bool {
    cell.trim_start_matches([' ', '"']).starts_with(['{', '['])
}

fn is_header(cells: &[String]) -> bool {
    cells.iter().any(|cell| is_measurement_key(cell)) && !cells.iter().any(|cell| cell.contains('{'))
}

fn table_rows(table: &Table) -> Result<Vec<ExportRow>, String> {
    if table.header.iter().map(String::len).sum::<usize>() > HEADER_BYTES {
        return Err(format!("has a header longer than the limit of {} KiB", HEADER_BYTES >> 10));
    }
    check_read_once(table)?;
    let row = |row: &table::Row| {
        let cells =
            table.header.iter().zip(&row.cells).filter(|(key, cell)| !cell.is_empty() || is_measurement_key(key));
        let json = cells.map(|(key, cell)| (key.clone(), Value::from(cell))).collect::<Value>().to_string();
        let line = row.line;
        let cells = row.cells.len();
        let headers = table.header.len();
        match table.check_surplus(row) {
            // Any cell but the first may have moved along.
            Err(cause) => ExportRow { id: id_in(&json).filter(|id| *id == row.cells[0]), json: Err(cause) },
            // Spreadsheets keep trailing empty cells, so a short row has lost some.
            Ok(()) if cells < headers => ExportRow {
                id: id_in(&json),
                json: Err(format!(
                    "line {line} has only {cells} cells under {headers} headers, so it is truncated or a cell's own text \
                     split it; {EXPORT_WHOLE}"
                )),
            },
            Ok(()) => ExportRow { id: id_in(&json), json: Ok(json) },
        }
    };
    Ok(table.rows.iter().map(row).collect())
}

/// Refuses a join that has two columns for a row's id or its marks, with different values.
fn check_read_once(table: &Table) -> Result<(), String> {
    let mut firsts = HashMap::new();
    for (index, name) in table.header.iter().enumerate() {
        let first = *firsts.entry(fold(name)).or_insert(index);
        let is_read = first != index && (fold(name) == "id" || is_measurement_key(name));
        if is_read && table.rows.iter().any(|row| row.cell(first) != row.cell(index)) {
            return Err(format!("has two columns called {name}, as a join gives; keep only the measurement's"));
        }
    }
    Ok(())
}

/// The cells of a result with one column of JSON, such as `select json_agg(t) from t` gives.
fn only_column(text: &str) -> Option<Vec<String>> {
    let is_alone = |names: &[String]| names.len() == 1;
    if let Some(grid) = markdown::read(text, &is_alone).ok()?.or_else(|| postgres::drawn(text, &is_alone)) {
        let cells: Vec<String> = grid.rows.into_iter().flat_map(|(_, cells)| cells).collect();
        return is_json(cells.iter().find(|cell| !cell.trim().is_empty())?).then_some(cells);
    }
    let is_name = |line: &str| line.trim().trim_matches('"').chars().all(|c| c.is_alphanumeric() || "_?".contains(c));
    let body = text.split_once('\n').filter(|(first, _)| is_name(first)).map_or(text, |(_, body)| body);
    if !body.starts_with('"') {
        return is_json(body).then(|| vec![body.to_owned()]);
    }
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(body.as_bytes());
    let cell = |record: csv::StringRecord| (record.len() == 1 && is_json(&record[0])).then(|| record[0].to_owned());
    reader.into_records().take(limits::TABLE_ROWS + 1).map(|record| cell(record.ok()?)).collect()
}

fn why_unreadable(text: &str) -> String {
    if text.lines().any(|line| line.get(..11).is_some_and(|start| start.eq_ignore_ascii_case("INSERT INTO"))) {
        return format!("is SQL of INSERT statements, which cannot be read; {EXPORT_WHOLE}");
    }
    let has_json = text.contains("{\"") || text.contains("{\\\"");
    let cause = "is neither JSON nor CSV with a boh_lines, point_trios or device_info column";
    if has_json { format!("{cause}, so its header row may be missing; {EXPORT_WHOLE}") } else { cause.into() }
}
