//! Splits a record file into rows: one JSON object, a JSON array, JSON Lines, or CSV with JSON in
//! its cells. Rows stay text until their case runs, so one bad row does not stop the others.

use serde_json::{Value, value::RawValue};

use super::{
    fields::{Field, json_cause, parse_json},
    limits,
    record::is_measurement_key,
    table::Table,
};

/// Splits `text` into the JSON of each row. There is at least one.
pub fn split(text: &str) -> Result<Vec<String>, String> {
    let text = text.trim_start();
    let rows = match text.chars().next() {
        None => return Err("is empty".into()),
        Some('[') => json_items(text)?.into_iter().map(str::to_owned).collect(),
        Some('{') => json_lines(text)?,
        Some(_) => match serde_json::from_str::<String>(text) {
            Ok(inner) => return split(&inner),
            Err(_) => csv_rows(text)?,
        },
    };
    if rows.is_empty() {
        return Err("has no rows".into());
    }
    Ok(rows)
}

/// A row's `id`, if it has a readable one.
pub fn row_id(json: &str) -> Option<String> {
    let value = (json.len() <= limits::RECORD_BYTES).then(|| parse_json(json).ok())??;
    Field::new(&value, "").nested().ok()?.get("id").ok()??.text().ok()
}

/// The text of each item of a JSON array, without building any of them.
pub(super) fn json_items(text: &str) -> Result<Vec<&str>, String> {
    struct Bounded;
    impl<'de> serde::de::Visitor<'de> for Bounded {
        type Value = Vec<&'de str>;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("an array")
        }

        fn visit_seq<A: serde::de::SeqAccess<'de>>(self, mut array: A) -> Result<Self::Value, A::Error> {
            let mut items = Vec::new();
            while let Some(item) = array.next_element::<&RawValue>()? {
                items.push(item.get());
                limits::check_rows(items.len()).map_err(serde::de::Error::custom)?;
            }
            Ok(items)
        }
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    let items =
        serde::Deserializer::deserialize_seq(&mut reader, Bounded).and_then(|items| reader.end().map(|()| items));
    items.map_err(|error| if error.is_data() { error.to_string() } else { json_cause(&error) })
}

pub(super) fn json_lines(text: &str) -> Result<Vec<String>, String> {
    let mut rows = Vec::new();
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    while let Some(value) = values.next() {
        match value {
            Ok(value) => rows.push(value.get().to_owned()),
            // Past a broken line of JSON Lines, each line is still a row with its own fate.
            Err(_) if is_one_per_line(text) => {
                let rest = text[values.byte_offset()..].lines().filter(|line| !line.trim().is_empty());
                rows.extend(rest.take(limits::TABLE_ROWS + 1).map(str::to_owned));
                break;
            }
            Err(error) => return Err(json_cause(&error)),
        }
        limits::check_rows(rows.len())?;
    }
    limits::check_rows(rows.len())?;
    Ok(rows)
}

fn is_one_per_line(text: &str) -> bool {
    text.lines().take(2).any(|line| line.starts_with('{') && serde_json::from_str::<&RawValue>(line).is_ok())
}

fn csv_rows(text: &str) -> Result<Vec<String>, String> {
    let table = Table::parse(text, |cells| cells.iter().any(|cell| is_measurement_key(cell)))?
        .ok_or("is neither JSON nor CSV with a boh_lines, point_trios or device_info column")?;
    if table.header.iter().map(String::len).sum::<usize>() > 16_384 {
        return Err("has a header longer than the limit of 16 KiB".into());
    }
    let row_json = |row: &super::table::Row| {
        if row.cells.len() < table.header.len() {
            let (line, cells, headers) = (row.line, row.cells.len(), table.header.len());
            // Spreadsheets keep trailing empty cells, so a short row has lost some.
            return Err(format!("line {line} has only {cells} cells under {headers} headers; is it truncated?"));
        }
        let cells =
            table.header.iter().zip(&row.cells).filter(|(key, cell)| !cell.is_empty() || is_measurement_key(key));
        Ok(cells.map(|(key, cell)| (key.clone(), Value::from(cell))).collect::<Value>().to_string())
    };
    table.rows.iter().map(row_json).collect()
}
