//! A drillhole's path as a file gives it: points or a survey, in CSV or JSON.

use std::collections::BTreeMap;

use glam::DVec3;
use serde_json::value::RawValue;

use super::{
    export::{json_items, json_lines},
    fields::{Field, json_cause, parse_json},
    limits,
    number::{self, Reading},
    table::Table,
    text::{excerpt, fold},
};

const DEPTH: &[&str] = &["depth", "md", "measureddepth", "profundidad", "prof"];
const POINT: [&[&str]; 4] = [
    DEPTH,
    &["este", "east", "easting", "x"],
    &["norte", "north", "northing", "y"],
    &["elevacion", "elevation", "cota", "up", "rl", "z"],
];
const SURVEY: [&[&str]; 3] = [DEPTH, &["azimuth", "azimut", "azi", "az"], &["inclination", "inclinacion", "dip"]];
const HOLE: [&str; 7] = ["hole", "holeid", "bhid", "well", "sondaje", "sondajeid", "pozo"];
const NEEDS: &str = "needs depth, east, north, elevation (or este, norte, elevacion), or depth, azimuth, inclination";

/// A direction measured at a depth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shot {
    /// Clockwise from north.
    pub azimuth_deg: f64,
    /// Negative downward.
    pub inclination_deg: f64,
}

/// Stations by strictly rising depth in metres.
#[derive(Debug, Clone, PartialEq)]
pub enum Stations {
    /// East, north and up. There are at least two.
    Points(Vec<(f64, DVec3)>),
    /// There is at least one.
    Survey(Vec<(f64, Shot)>),
}

/// A trajectory file.
#[derive(Debug, Clone, PartialEq)]
pub struct Trajectory {
    pub stations: Stations,
    pub notes: Vec<String>,
}

impl Trajectory {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut rows = match text.trim_start().chars().next() {
            None => return Err("is empty".into()),
            Some('[' | '{') => json_rows(text.trim())?,
            Some(_) => csv_rows(text)?,
        };
        let mut notes = Vec::new();
        if !rows.is_sorted_by(|a, b| a[0] <= b[0]) {
            rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
            notes.push("the trajectory's depths are out of order; they were sorted".into());
        }
        let count = rows.len();
        rows.dedup();
        if rows.len() < count {
            notes
                .push(format!("the trajectory repeats {} of its rows exactly; each was read once", count - rows.len()));
        }
        if let Some(pair) = rows.windows(2).find(|pair| pair[1][0] - pair[0][0] < 1e-6) {
            return Err(format!("gives depth {} twice, with different values; keep one", pair[0][0]));
        }
        let stations = match rows.first().map(Vec::len) {
            None => return Err("has no stations".into()),
            Some(3) => Stations::Survey(rows.iter().map(|row| shot(row)).collect::<Result<_, _>>()?),
            Some(_) if rows.len() == 1 => return Err("has one point; a direction needs two".into()),
            Some(_) => Stations::Points(rows.iter().map(|row| (row[0], DVec3::from_slice(&row[1..]))).collect()),
        };
        Ok(Self { stations, notes })
    }
}

fn shot(row: &[f64]) -> Result<(f64, Shot), String> {
    if row[2].abs() > 90.0 {
        return Err(format!("the inclination at depth {} is {}; expected -90 (down) to 90", row[0], row[2]));
    }
    Ok((row[0], Shot { azimuth_deg: row[1].rem_euclid(360.0), inclination_deg: row[2] }))
}

/// Where the columns of points, or else of a survey, are among `names`.
fn columns(names: &[String]) -> Option<Vec<usize>> {
    let is = |name: &str, wanted: &str| {
        fold(name).strip_prefix(wanted).is_some_and(|unit| ["", "m", "deg", "degrees", "grados"].contains(&unit))
    };
    let find = |spellings: &&[&str]| spellings.iter().find_map(|wanted| names.iter().position(|name| is(name, wanted)));
    POINT.iter().map(find).collect::<Option<_>>().or_else(|| SURVEY.iter().map(find).collect())
}

fn csv_rows(text: &str) -> Result<Vec<Vec<f64>>, String> {
    let table = Table::parse(text, |cells| columns(cells).is_some())?.ok_or(NEEDS)?;
    let columns = columns(&table.header).ok_or(NEEDS)?;
    for name in columns.iter().map(|&column| &table.header[column]) {
        if table.header.iter().filter(|other| fold(other) == fold(name)).count() > 1 {
            return Err(format!("has two columns called {name}; keep one"));
        }
    }
    if let Some(column) = table.header.iter().position(|name| HOLE.contains(&fold(name).as_str())) {
        let mut holes = table.rows.iter().filter_map(|row| row.cells.get(column)).filter(|name| !name.is_empty());
        if let Some((first, other)) =
            holes.next().and_then(|first| Some((first, holes.find(|name| fold(name) != fold(first))?)))
        {
            return Err(format!(
                "holds more than one hole ({} and {}); keep the rows of one",
                excerpt(first),
                excerpt(other)
            ));
        }
    }
    let reading = table.reading(&columns);
    let cell = |row: &super::table::Row, column: usize| {
        let value = match row.cells.get(column).unwrap_or("") {
            "" => Err("is empty".into()),
            text => number::parse(text, reading),
        };
        let bounded = value.and_then(|v| (v.abs() <= limits::DISTANCE_M).then_some(v).ok_or("is out of range".into()));
        bounded.map_err(|cause| format!("line {}, column {}: {cause}", row.line, table.header[column]))
    };
    table.rows.iter().map(|row| columns.iter().map(|&column| cell(row, column)).collect()).collect()
}

fn json_rows(text: &str) -> Result<Vec<Vec<f64>>, String> {
    let rows = json_stations(text)?.into_iter().enumerate().map(|(index, json)| {
        if json.len() > limits::RECORD_BYTES {
            return Err(format!("station {} is larger than the limit for a record", index + 1));
        }
        let value = parse_json(&json)?;
        let station = Field::new(&value, format!("[{index}]")).nested()?;
        let names: Vec<String> = station.keys().cloned().collect();
        let columns = columns(&names).ok_or_else(|| station.error(NEEDS))?;
        let number = |(order, &column): (usize, &usize)| {
            let field =
                station.get(&names[column])?.ok_or_else(|| station.error(format!("has no {}", names[column])))?;
            let is_angle = columns.len() == SURVEY.len() && order > 0;
            let reading = if is_angle { Reading::Decimal } else { Reading::Unknown };
            field.number_in(-limits::DISTANCE_M..=limits::DISTANCE_M, reading)
        };
        columns.iter().enumerate().map(number).collect()
    });
    let rows: Vec<Vec<f64>> = rows.collect::<Result<_, _>>()?;
    if rows.iter().any(|row| row.len() != rows[0].len()) {
        return Err("mixes points with survey stations".into());
    }
    Ok(rows)
}

/// The stations of a bare array, of the one array in an object, or of JSON Lines.
fn json_stations(text: &str) -> Result<Vec<String>, String> {
    let owned = |items: Vec<&str>| items.into_iter().map(str::to_owned).collect();
    if text.starts_with('[') {
        return json_items(text).map(owned);
    }
    let lines = json_lines(text)?;
    let [object] = &lines[..] else { return Ok(lines) };
    let fields: BTreeMap<String, &RawValue> = serde_json::from_str(object).map_err(|error| json_cause(&error))?;
    let arrays: Vec<&str> = fields.values().map(|value| value.get()).filter(|json| json.starts_with('[')).collect();
    match arrays[..] {
        [] => Ok(lines),
        [array] => json_items(array).map(owned),
        _ => Err("holds several arrays; keep only the stations".into()),
    }
}
