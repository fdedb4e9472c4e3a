//! Markdown tables, as SQL editors copy a result.
//!
//! ```text
//! | id | notes    | boh_lines |
//! | -- | :------- | --------- |
//! | 1  | box \| 3 | [70, 91]  |
//! ```

use serde::de::IgnoredAny;

use super::{
    grid::{Grid, numbered},
    limits,
};

/// What editors write for characters that Markdown or HTML would act on. `&amp;` must be undone last.
const ENTITIES: [(&str, &str); 8] = [
    ("<br>", "\n"),
    ("<br/>", "\n"),
    ("<br />", "\n"),
    ("&#124;", "|"),
    ("&quot;", "\""),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&amp;", "&"),
];

/// Every table whose header `is_header` accepts, as one. The prose round them is passed over.
pub fn read(text: &str, is_header: &impl Fn(&[String]) -> bool) -> Result<Option<Grid>, String> {
    let mut tables: Vec<Grid> = Vec::new();
    // The rule of the table that is being read, unless that table is of something else.
    let mut rule = None;
    let mut has_ended = false;
    let mut rows = 0;
    let mut lines = numbered(text).peekable();
    while let Some((number, line)) = lines.next() {
        if let Some((_, below)) = lines.next_if(|(_, below)| is_rule(below) && line.contains('|')) {
            let header = cells(line, below);
            rule = is_header(&header).then_some(below);
            tables.extend(rule.map(|_| Grid { header, header_line: number, rows: Vec::new() }));
            has_ended = false;
        } else if let (Some(rule), Some(table)) = (rule, tables.last_mut()) {
            has_ended |= line.trim().is_empty() || line.starts_with("```");
            if line.contains('|') || !has_ended {
                table.rows.push((number, cells(line, rule)));
                rows += 1;
            }
        } else if tables.is_empty() && number > limits::TITLE_ROWS as u64 {
            break;
        }
        limits::check_rows(rows.max(tables.len()))?;
    }
    Grid::joined(tables)
}

/// `psql` joins the parts of its rule with `+`, and Markdown with a bar.
fn is_rule(line: &str) -> bool {
    let is_dashes = |part: &str| {
        let dashes = part.trim().trim_matches(':');
        !dashes.is_empty() && dashes.bytes().all(|byte| byte == b'-')
    };
    line.trim_start().starts_with(['|', '-', ':'])
        && line.contains('|')
        && line.trim().trim_matches('|').split('|').all(is_dashes)
}

fn cells(line: &str, rule: &str) -> Vec<String> {
    let (line, rule) = (line.trim(), rule.trim());
    let mut bars: Vec<usize> =
        line.match_indices('|').map(|(at, _)| at).filter(|&at| !line[..at].ends_with('\\')).collect();
    if bars.len() > rule.matches('|').count() {
        bars = under_rule(line, rule).unwrap_or(bars);
    }
    bars.truncate(limits::COLUMNS + 2);
    let starts = [0].into_iter().chain(bars.iter().map(|at| at + 1));
    let mut cells: Vec<&str> =
        starts.zip(bars.iter().copied().chain([line.len()])).map(|(start, end)| &line[start..end]).collect();
    if rule.ends_with('|') {
        cells.pop_if(|cell| cell.is_empty());
    }
    let is_boxed = rule.starts_with('|') && line.starts_with('|');
    cells.into_iter().skip(usize::from(is_boxed)).map(plain).collect()
}

/// The bars that line up with the rule's, if all do. Some editors pad their cells and escape nothing.
fn under_rule(line: &str, rule: &str) -> Option<Vec<usize>> {
    // Those that are written in JavaScript count UTF-16 units.
    [|_| 1, char::len_utf16].into_iter().find_map(|width: fn(char) -> usize| {
        let mut column = 0;
        let mut bars = Vec::new();
        for (at, character) in line.char_indices() {
            bars.extend((character == '|' && rule.as_bytes().get(column) == Some(&b'|')).then_some(at));
            column += width(character);
        }
        (bars.len() == rule.matches('|').count()).then_some(bars)
    })
}

/// A cell's own text. JSON that is sound has backslashes of its own, which are left alone.
fn plain(cell: &str) -> String {
    let cell = cell.trim();
    let cell = cell.strip_prefix('`').and_then(|code| code.strip_suffix('`')).unwrap_or(cell);
    let is_json = |text: &str| serde_json::from_str::<IgnoredAny>(text).is_ok();
    let barred = cell.replace("\\|", "|");
    if is_json(&barred) {
        return barred;
    }
    let cell = ENTITIES.iter().fold(barred, |cell, (written, meant)| cell.replace(written, meant));
    if is_json(&cell) {
        return cell;
    }
    let mut text = String::new();
    let mut characters = cell.chars().peekable();
    while let Some(character) = characters.next() {
        // Markdown gives a quote no meaning, so a backslash before one is JSON's.
        let escaped = characters.next_if(|&next| character == '\\' && next.is_ascii_punctuation() && next != '"');
        text.push(escaped.unwrap_or(character));
    }
    text
}
