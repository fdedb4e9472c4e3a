//! Rows that a tool has put inside an object, such as `{"select * from t": [...]}` or `{"data": [...], "count": 3}`.

use super::{json_text, postgres::EXPORT_WHOLE, record::is_measurement_key, text::fold};

/// GraphQL has two objects round its rows, and a saved response may add two more.
const DEEPEST: usize = 4;
/// The keys under which drivers and APIs say how many rows there are, folded.
const COUNT_KEYS: [&str; 7] = ["count", "rowcount", "rows", "numrows", "total", "totalcount", "totalrows"];

/// The items of every array of measurements in `json`. There are none if it is a measurement itself.
pub fn rows(json: &str) -> Result<Vec<&str>, String> {
    rows_within(json, DEEPEST)
}

fn rows_within(json: &str, depth_left: usize) -> Result<Vec<&str>, String> {
    let mut rows = Vec::new();
    if depth_left == 0 || is_measurement(json) {
        return Ok(rows);
    }
    let mut holders = Vec::new();
    json_text::each_field(json, |_, value| holders.extend(value.starts_with(['[', '{']).then_some(value)));
    // A page's count may stand beside its rows, or in an object of its own such as `meta`.
    let objects = holders.iter().copied().filter(|holder| holder.starts_with('{') && !is_measurement(holder));
    let count = objects.chain([json]).filter_map(stated_count).max();
    for holder in holders {
        if holder.starts_with('{') {
            rows.extend(rows_within(holder, depth_left - 1)?);
            continue;
        }
        let items = json_text::items(holder)?;
        if items.iter().any(|item| is_measurement(item)) {
            rows.extend(items);
        }
    }
    match count {
        Some((stated, key)) if (1..stated).contains(&rows.len()) => Err(format!(
            "holds {} of the {stated} rows that its `{key}` states, so it may be one page of several; {EXPORT_WHOLE}",
            rows.len()
        )),
        _ => Ok(rows),
    }
}

fn stated_count(object: &str) -> Option<(usize, String)> {
    let mut count = None;
    json_text::each_field(object, |key, value| {
        let stated = value.parse::<usize>().ok().filter(|_| COUNT_KEYS.contains(&fold(&key).as_str()));
        count = count.take().max(stated.map(|stated| (stated, key)));
    });
    count
}

fn is_measurement(json: &str) -> bool {
    let mut is_one = false;
    json_text::each_field(json, |key, _| is_one |= is_measurement_key(&key));
    is_one
}
