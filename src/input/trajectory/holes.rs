//! Picks one hole's rows from a file that may hold several.
//!
//! The column that names the holes is known by its name or, failing that, by what it does: it changes wherever
//! the depths start again, or wherever the path jumps.

use std::collections::HashSet;

use super::{
    columns::{Columns, is_hole_column},
    sense,
    sheet::Worksheet,
    station::Waypoint,
    units,
    values::Reader,
};
use crate::input::{
    table::Row,
    text::{composed, excerpt, fold},
};

/// Longer than any hole's name, a UUID included. It bounds what is copied down a column.
const NAME_CHARACTERS: usize = 100;
/// How many holes a message lists.
const LISTED: usize = 5;

/// Which hole of a file to read.
#[derive(Debug, Clone, Copy)]
pub enum Wanted<'a> {
    /// The file must hold one.
    Only,
    /// The record's. A file with one hole is read whatever it calls it.
    Recorded(&'a str),
    /// The one that the user named, which the file must have if it names any.
    Named(&'a str),
    /// One of several that are asked for, so the file must name it.
    OneOfSeveral(&'a str),
}

impl<'a> Wanted<'a> {
    /// The user's choice, or else the record's.
    pub fn new(named: Option<&'a str>, recorded: Option<&'a str>) -> Self {
        named.map(Self::Named).or(recorded.map(Self::Recorded)).unwrap_or(Self::Only)
    }

    fn name(self) -> Option<&'a str> {
        match self {
            Self::Only => None,
            Self::Recorded(name) | Self::Named(name) | Self::OneOfSeveral(name) => Some(name),
        }
    }
}

/// A name for matching. `DDH-01` is `ddh 01`, but `1-11` is not `11-1`.
fn key(name: &str) -> String {
    let name: String = composed(&name.chars().take(NAME_CHARACTERS).collect::<String>());
    let mut key = String::new();
    for word in name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()) {
        if key.ends_with(char::is_numeric) && word.starts_with(char::is_numeric) {
            key.push('-');
        }
        key += &fold(word);
    }
    key
}

/// One column, read as the names of holes.
struct Labels<'a> {
    column: usize,
    /// For each row. A blank cell has the name above it, as under a spreadsheet's merged cell.
    keys: Vec<String>,
    /// Each hole, as it is first written.
    names: Vec<&'a str>,
}

impl<'a> Labels<'a> {
    fn new(rows: &'a [Row], column: usize) -> Self {
        let mut labels = Self { column, keys: Vec::new(), names: Vec::new() };
        let mut seen = HashSet::new();
        let mut current = String::new();
        for name in rows.iter().map(|row| row.cell(column)) {
            if !name.is_empty() {
                current = key(name);
                labels.names.extend(seen.insert(current.clone()).then_some(name));
            }
            labels.keys.push(current.clone());
        }
        labels
    }

    fn has(&self, name: &str) -> bool {
        self.keys.contains(&key(name))
    }

    /// Whether this column divides the rows as the names of holes would. `stations` has each readable row's index, in
    /// the file's order.
    fn divides(&self, stations: &[(usize, Waypoint)], jumps: &[(usize, usize)]) -> bool {
        let is_grouping = (2..self.keys.len()).contains(&self.names.len()) && !self.keys[0].is_empty();
        let differ = |a: usize, b: usize| self.keys[a] != self.keys[b];
        let steps = || stations.windows(2).map(|pair| (differ(pair[0].0, pair[1].0), pair[1].1.0 < pair[0].1.0));
        let is_in_blocks = steps().filter(|&(changes, _)| changes).count() < self.names.len();
        let explains_restarts =
            steps().any(|(_, restarts)| restarts) && steps().all(|(changes, restarts)| changes || !restarts);
        let explains_jumps = !jumps.is_empty() && jumps.iter().all(|&(a, b)| differ(a, b));
        is_grouping && ((is_in_blocks && explains_restarts) || explains_jumps)
    }

    fn list(&self) -> String {
        let listed: Vec<String> = self.names.iter().take(LISTED).map(|name| excerpt(name)).collect();
        let more = self.names.len() - listed.len();
        listed.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
    }
}

/// The rows of the `wanted` hole.
pub fn pick<'a>(
    sheet: &'a Worksheet,
    columns: &Columns,
    reader: &Reader,
    wanted: Wanted,
    notes: &mut Vec<String>,
) -> Result<Vec<&'a Row>, String> {
    let rows = &sheet.table.rows;
    let Some(labels) = find(sheet, columns, reader, wanted) else {
        if let Wanted::OneOfSeveral(_) = wanted {
            return Err("names no holes, and the rows are of several; add a column called hole_id".into());
        } else if let Wanted::Named(name) = wanted {
            notes.push(format!("the trajectory names no holes, so all of it was read as {}", excerpt(name)));
        }
        return Ok(rows.iter().collect());
    };
    let found = format!("column {} has {}", sheet.table.header[labels.column], labels.list());
    let is_alone = labels.names.len() == 1;
    match wanted {
        Wanted::Recorded(name) | Wanted::Named(name) | Wanted::OneOfSeveral(name) if !is_alone && labels.has(name) => {
            let mut unnamed = rows.iter().zip(&labels.keys).take_while(|(_, key)| key.is_empty());
            if let Some((row, _)) = unnamed.find(|(row, _)| reader.station(row) != Ok(None)) {
                return Err(format!("{} names no hole, and {found}", sheet.place(row)));
            }
            // Where each row has its own hole, that is no news.
            if !matches!(wanted, Wanted::OneOfSeveral(_)) {
                notes.push(format!("the trajectory holds {} holes; {} was read", labels.names.len(), excerpt(name)));
            }
            let wanted = key(name);
            return Ok(rows.iter().zip(&labels.keys).filter(|(_, key)| **key == wanted).map(|(row, _)| row).collect());
        }
        Wanted::Named(name) | Wanted::OneOfSeveral(name) if !labels.has(name) => {
            return Err(format!("has no hole {}: {found}", excerpt(name)));
        }
        Wanted::Recorded(name) if !is_alone => {
            return Err(format!(
                "holds more than one hole, and none is the record's {}: {found}; pick one with --hole ID",
                excerpt(name)
            ));
        }
        Wanted::Only if !is_alone => {
            return Err(format!(
                "holds more than one hole: {found}; pick one with --hole ID, or give the record a sondaje_id"
            ));
        }
        Wanted::Recorded(name) if !labels.has(name) => {
            notes.push(format!("the record is of hole {}, but the trajectory's {found}", excerpt(name)));
        }
        _ => {}
    }
    Ok(rows.iter().collect())
}

/// The column that names the holes. Of several, the one that has the wanted hole, or else the most holes.
fn find<'a>(sheet: &'a Worksheet, columns: &Columns, reader: &Reader, wanted: Wanted) -> Option<Labels<'a>> {
    let header = &sheet.table.header;
    let rows = &sheet.table.rows;
    let stations: Vec<(usize, Waypoint)> =
        rows.iter().enumerate().filter_map(|(index, row)| Some((index, reader.station(row).ok()??))).collect();
    let mut by_depth = stations.clone();
    by_depth.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
    let jumps: Vec<(usize, usize)> = by_depth
        .windows(2)
        .filter(|pair| sense::is_jump(pair[0].1, pair[1].1))
        .map(|pair| (pair[0].0, pair[1].0))
        .collect();
    let has_wanted = |labels: &Labels| wanted.name().is_some_and(|name| labels.has(name));
    // A bare number might be any column's value by chance.
    let is_distinctive = wanted.name().is_some_and(|name| name.contains(char::is_alphabetic));
    let is_spare =
        |&index: &usize| columns.all().all(|column| column.index != index) && !units::is_unit_column(&header[index]);
    let is_named = |labels: &Labels| is_hole_column(&header[labels.column]);
    let has_named = header.iter().any(|name| is_hole_column(name));
    let candidates = (0..header.len()).filter(is_spare).map(|index| Labels::new(rows, index)).filter(|labels| {
        let is_found = (is_distinctive && has_wanted(labels)) || (!has_named && labels.divides(&stations, &jumps));
        !labels.names.is_empty() && (is_named(labels) || is_found)
    });
    candidates.rev().max_by_key(|labels| (has_wanted(labels), is_named(labels), labels.names.len()))
}
