//! Tables whose cells are never quoted: `\copy`'s text format, `pg_dump`'s, and `psql -A`.

use serde::de::IgnoredAny;

use super::{Grid, numbered};
use crate::input::limits;

/// Undoes the backslashes of `\copy`'s text format. There is no result if `\copy` cannot have written this.
pub fn unescape(text: &str) -> Option<String> {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        plain.push_str(match after.bytes().next()? {
            b'\\' => "\\",
            b'n' => "\n",
            b'r' => "\r",
            b't' => "\t",
            b'b' | b'f' | b'v' => " ",
            b'N' => "",
            _ => return None,
        });
        rest = &after[1..];
    }
    Some(plain + rest)
}

/// The table under a header that `is_header` accepts, if it is a dump or has JSON in cells without quotes.
pub fn read(text: &str, is_header: &impl Fn(&[String]) -> bool) -> Option<Grid> {
    let names = |line: &str, separator: char| -> Option<Vec<String>> {
        let names = line.split(separator).take(limits::COLUMNS).map(|name| name.trim().trim_matches('"').to_owned());
        Some(names.collect::<Vec<_>>()).filter(|names| names.len() > 1 && is_header(names))
    };
    let dumped = |line: &str| names(line.strip_prefix("COPY ")?.strip_suffix(") FROM stdin;")?.split_once('(')?.1, ',');
    let below = |header_line: u64| numbered(text).skip(header_line as usize);
    if let Some((header_line, header)) = numbered(text).find_map(|(number, line)| Some((number, dumped(line)?))) {
        let rows = copied_rows(below(header_line).take_while(|(_, line)| *line != "\\."));
        return Some(Grid { header, header_line, rows });
    }
    ['\t', '|'].into_iter().find_map(|separator| {
        let mut titles = numbered(text).take(limits::TITLE_ROWS);
        let (header_line, header) = titles.find_map(|(number, line)| Some((number, names(line, separator)?)))?;
        let mut cells = below(header_line).flat_map(|(_, line)| line.split(separator));
        // A spreadsheet would have put quotes round the first cell with a key in it.
        cells.find(|cell| cell.contains("{\"")).filter(|cell| !cell.starts_with('"'))?;
        let rows = match separator {
            '\t' => copied_rows(below(header_line)),
            _ => unaligned_rows(below(header_line), header.len()),
        };
        Some(Grid { header, header_line, rows })
    })
}

fn copied_rows<'a>(lines: impl Iterator<Item = (u64, &'a str)>) -> Vec<(u64, Vec<String>)> {
    // Cells pasted from a grid look the same but have no escapes, so JSON that is sound is left alone.
    let cell = |cell: &str| {
        let is_escaped = cell.contains('\\') && serde_json::from_str::<IgnoredAny>(cell).is_err();
        is_escaped.then(|| unescape(cell)).flatten().unwrap_or_else(|| cell.to_owned())
    };
    let row = |line: &str| line.split('\t').take(limits::COLUMNS + 1).map(cell).collect();
    lines.take(limits::TABLE_ROWS + 1).map(|(number, line)| (number, row(line))).collect()
}

/// `psql -A` prints a cell's line breaks as they are, so a row runs on until it has all its cells.
fn unaligned_rows<'a>(lines: impl Iterator<Item = (u64, &'a str)>, columns: usize) -> Vec<(u64, Vec<String>)> {
    let mut rows: Vec<(u64, Vec<String>)> = Vec::new();
    for (number, line) in lines {
        let cells = unaligned_cells(line, columns);
        let is_full = rows.len() > limits::TABLE_ROWS;
        match rows.last_mut() {
            Some((_, row)) if cells.len() == 1 || row.len() + cells.len() - 1 <= columns => {
                row.last_mut().into_iter().for_each(|last| last.extend(["\n", cells[0]]));
                row.extend(cells[1..].iter().map(|&cell| cell.to_owned()));
            }
            _ if is_full => break,
            _ => rows.push((number, cells.into_iter().map(str::to_owned).collect())),
        }
    }
    rows
}

/// A bar is text if it is in a JSON string, or if it has a space on each side and the line is not whole with it.
fn unaligned_cells(line: &str, columns: usize) -> Vec<&str> {
    let mut bars = Vec::new();
    let mut is_json = line.starts_with(['{', '[']);
    let mut is_in_string = false;
    let mut bytes = line.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' if is_in_string => drop(bytes.next()),
            b'"' if is_json => is_in_string = !is_in_string,
            b'|' if !is_in_string => {
                bars.push(at);
                is_json = line[at + 1..].starts_with(['{', '[']);
            }
            _ => {}
        }
    }
    let is_spaced = |&at: &usize| line[..at].ends_with(' ') && line[at + 1..].starts_with(' ');
    if bars.len() + 1 != columns || !bars.iter().all(is_spaced) {
        bars.retain(|at| !is_spaced(at));
    }
    bars.truncate(limits::COLUMNS);
    let starts = [0].into_iter().chain(bars.iter().map(|at| at + 1));
    starts.zip(bars.iter().copied().chain([line.len()])).map(|(start, end)| &line[start..end]).collect()
}
