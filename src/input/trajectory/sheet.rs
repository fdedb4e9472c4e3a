//! A trajectory file as named cells of text, whether it is a table or JSON.

use std::collections::HashMap;

use serde_json::Value;

use super::{
    columns::{Columns, NEEDS, is_hole_column},
    units,
};
use crate::input::{
    fields::{Field, parse_json},
    json_text, limits,
    table::{Row, Table},
    text::fold,
};

/// Every station gets a cell for each name that any station has, so their number is bounded.
const MOST_JSON_NAMES: usize = 128;

pub struct Worksheet {
    pub table: Table,
    pub is_json: bool,
}

impl Worksheet {
    pub fn parse(text: &str) -> Result<Self, String> {
        match text.trim_start().chars().next() {
            None => Err("is empty".into()),
            Some('[' | '{') => Ok(Self { table: json_table(text.trim())?, is_json: true }),
            Some(_) => {
                let table = Table::parse(text, |cells| Columns::find(cells).is_some())?;
                let table = table.ok_or_else(|| why_no_table(text))?;
                table.rows.iter().try_for_each(|row| table.check_surplus(row))?;
                Ok(Self { table, is_json: false })
            }
        }
    }

    /// How a message names a row.
    pub fn place(&self, row: &Row) -> String {
        format!("{} {}", if self.is_json { "station" } else { "line" }, row.line)
    }
}

fn why_no_table(text: &str) -> String {
    let nearly = Table::parse(text, |cells| Columns::lacking(cells).is_some()).ok().flatten();
    let lacking = nearly.and_then(|table| Columns::lacking(&table.header));
    lacking.map_or_else(|| NEEDS.into(), |name| format!("has no column that is known as its {name}; it {NEEDS}"))
}

fn json_table(text: &str) -> Result<Table, String> {
    let mut table = Table::default();
    let mut columns: HashMap<String, usize> = HashMap::new();
    let mut is_survey = None;
    let mut shared = Vec::new();
    for (index, json) in json_stations(text, &mut shared)?.into_iter().enumerate() {
        if json.len() > limits::RECORD_BYTES {
            return Err(format!("station {} is larger than the limit for a record", index + 1));
        }
        let value = parse_json(&json)?;
        let station = Field::new(&value, format!("station {}", index + 1)).nested()?;
        let names: Vec<String> = station.keys().take(MOST_JSON_NAMES + 1).cloned().collect();
        if let Some(found) = Columns::find(&names)
            && *is_survey.get_or_insert(found.is_survey()) != found.is_survey()
        {
            return Err("mixes points with survey stations".into());
        }
        let own = names.iter().map(|name| Ok((name.clone(), station.get(name)?.map(|field| cell(field.value())))));
        let own = own.collect::<Result<Vec<_>, String>>()?;
        let mut cells = Vec::new();
        for (name, text) in shared.iter().cloned().map(|(name, text)| (name, Some(text))).chain(own) {
            let column = *columns.entry(fold(&name)).or_insert_with(|| {
                table.header.push(name);
                table.header.len() - 1
            });
            if column >= MOST_JSON_NAMES {
                return Err(format!("has stations with more keys than the limit of {MOST_JSON_NAMES}"));
            }
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text.unwrap_or_else(|| cells[column].clone());
        }
        table.push(index as u64 + 1, cells.into())?;
    }
    if table.rows.is_empty() { Err("has no stations".into()) } else { Ok(table) }
}

fn cell(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// The stations of a bare array, of the one array in an object, or of JSON Lines.
/// The unit and the hole that such an object gives for all its stations go to `shared`.
fn json_stations(text: &str, shared: &mut Vec<(String, String)>) -> Result<Vec<String>, String> {
    let owned = |items: Vec<&str>| items.into_iter().map(str::to_owned).collect();
    if text.starts_with('[') {
        return json_text::items(text).map(owned);
    }
    let lines = json_text::lines(text)?;
    let [object] = &lines[..] else { return Ok(lines) };
    let mut arrays = Vec::new();
    collect(object, &mut arrays, shared, true);
    match arrays[..] {
        [] => Ok(lines),
        [array] => json_text::items(array).map(owned),
        _ => Err("holds several arrays; keep only the stations".into()),
    }
}

/// Looks one level down as well, for `"units": {"depth": "ft"}` and `"meta": {"unit": "ft"}`.
fn collect<'a>(object: &'a str, arrays: &mut Vec<&'a str>, shared: &mut Vec<(String, String)>, is_top: bool) {
    /// A unit or a hole's name is a word or two, and is copied into every station.
    const SHARED_BYTES: usize = 200;
    let share = |shared: &mut Vec<_>, name: String, json: &str| {
        if name.len() + json.len() <= SHARED_BYTES && shared.len() < MOST_JSON_NAMES {
            shared.extend(parse_json(json).ok().filter(|value| !value.is_null()).map(|value| (name, cell(&value))));
        }
    };
    json_text::each_field(object, |name, json| match json.as_bytes().first() {
        Some(b'[') if is_top => arrays.push(json),
        Some(b'{') if units::is_unit_column(&name) => json_text::each_field(json, |of, json| {
            let name = format!("{of} unit");
            if units::is_unit_column(&name) {
                share(shared, name, json);
            }
        }),
        Some(b'{') if is_top => collect(json, arrays, shared, false),
        _ if units::is_unit_column(&name) || is_hole_column(&name) => share(shared, name, json),
        _ => {}
    });
}
