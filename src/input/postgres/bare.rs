//! Tables whose cells are never quoted: `\copy`'s text format, and `psql -A`.

use serde::de::IgnoredAny;

use crate::input::{
    grid::{Grid, numbered},
    limits,
    text::fold,
};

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

/// The table under a header that `is_header` accepts, if it has JSON in cells without quotes.
pub fn read(text: &str, is_header: &impl Fn(&[String]) -> bool) -> Option<Grid> {
    let names = |line: &str, separator: char| -> Option<Vec<String>> {
        let names = line.split(separator).take(limits::COLUMNS).map(|name| name.trim().trim_matches('"').to_owned());
        Some(names.collect::<Vec<_>>()).filter(|names| names.len() > 1 && is_header(names))
    };
    let below = |header_line: u64| numbered(text).skip(header_line as usize);
    ['\t', '|'].into_iter().find_map(|separator| {
        let mut titles = numbered(text).take(limits::TITLE_ROWS);
        let (header_line, header) = titles.find_map(|(number, line)| Some((number, names(line, separator)?)))?;
        let mut cells = below(header_line).flat_map(|(_, line)| line.split(separator));
        // A spreadsheet would have put quotes round the first cell with a key in it.
        cells.find(|cell| cell.contains("{\"")).filter(|cell| !cell.starts_with('"'))?;
        let rows = match separator {
            '\t' => copied_rows(below(header_line)),
            _ => unaligned_rows(below(header_line), &header),
        };
        Some(Grid { header, header_line, rows })
    })
}

pub(super) fn copied_rows<'a>(lines: impl Iterator<Item = (u64, &'a str)>) -> Vec<(u64, Vec<String>)> {
    // Cells pasted from a grid look the same but have no escapes, so JSON that is sound is left alone.
    let cell = |cell: &str| {
        let is_escaped = cell.contains('\\') && serde_json::from_str::<IgnoredAny>(cell).is_err();
        is_escaped.then(|| unescape(cell)).flatten().unwrap_or_else(|| cell.to_owned())
    };
    let row = |line: &str| line.split('\t').take(limits::COLUMNS + 1).map(cell).collect();
    lines.take(limits::TABLE_ROWS + 1).map(|(number, line)| (number, row(line))).collect()
}

/// `psql -A` prints a cell's line breaks as they are, so a row runs on until it has all its cells.
fn unaligned_rows<'a>(lines: impl Iterator<Item = (u64, &'a str)>, header: &[String]) -> Vec<(u64, Vec<String>)> {
    let columns = header.len();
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
    let ends_with_id = header.last().is_some_and(|name| fold(name) == "id");
    for index in 1..rows.len() {
        if let [(_, above), (_, below)] = &mut rows[index - 1..=index]
            && let (Some(last), Some(first)) = (above.last_mut(), below.first_mut())
            && let Some(end) = end_of_row(last, first, ends_with_id)
        {
            *first = format!("{}\n{first}", &last[end + 1..]);
            last.truncate(end);
        }
    }
    rows
}

/// Lines with no bar between two rows were given to the `last` cell of one, but may open the `first` cell of the other.
/// This is the line break that parts the rows, where the cells show it: an id has none, and JSON must be whole.
fn end_of_row(last: &str, first: &str, is_id: bool) -> Option<usize> {
    let first_break = last.find('\n')?;
    let mut values = serde_json::Deserializer::from_str(last).into_iter::<IgnoredAny>();
    let is_json =
        last.starts_with("{\"") || last.starts_with("[{") || last.starts_with("{\n") || last.starts_with("[\n");
    if is_id {
        Some(first_break)
    } else if is_json && values.next()?.is_ok() {
        Some(values.byte_offset()).filter(|&end| last[end..].starts_with('\n'))
    } else {
        let opens_first =
            |&at: &usize| serde_json::from_str::<IgnoredAny>(&format!("{}\n{first}", &last[at..])).is_ok();
        last.rfind("\n{").max(last.rfind("\n[")).filter(opens_first)
    }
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
