//! `psql`'s default table.
//!
//! ```text
//!  id |   notes   | boh_lines
//! ----+-----------+-----------
//!   1 | see      +| [70, 91]
//!     | box | 3   |
//! ```
//!
//! Nothing is quoted, so a bar may be text. The rule under the header gives the widths that tell the two apart.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{BARS, BREAKS, Grid, WRAPS, is_rule, numbered};
use crate::input::limits;

struct ColumnLayout {
    /// Of each column, with the space on either side.
    widths: Vec<usize>,
    /// Whether `\pset border 2` drew a box round it.
    is_boxed: bool,
}

pub fn read(text: &str, is_header: &impl Fn(&[String]) -> bool) -> Option<Grid> {
    let mut pairs = numbered(text).zip(text.lines().skip(1)).take(limits::TITLE_ROWS);
    let (header_line, header, layout) = pairs.find_map(|((number, line), below)| {
        let layout = ColumnLayout::of_rule(below)?;
        let header: Vec<String> = layout.cells(line).iter().map(|cell| cell.trim().to_owned()).collect();
        (header.len() == layout.widths.len() && is_header(&header)).then_some((number, header, layout))
    })?;
    let mut rows: Vec<(u64, Vec<String>)> = Vec::new();
    // Which cells of the last row go on in the next line.
    let mut is_open = vec![false; header.len()];
    for (number, line) in numbered(text).skip(header_line as usize).filter(|(_, line)| !is_rule(line)) {
        let cells = layout.cells(line);
        if !is_open.contains(&true) {
            if rows.len() > limits::TABLE_ROWS {
                break;
            }
            rows.push((number, vec![String::new(); cells.len()]));
            is_open.fill(true);
        }
        let (_, row) = rows.last_mut()?;
        is_open[cells.len().min(row.len())..].fill(false);
        for (column, (whole, cell)) in row.iter_mut().zip(cells).enumerate() {
            is_open[column] = is_open[column] && append(whole, cell, layout.widths[column]);
        }
    }
    Some(Grid { header, header_line, rows })
}

/// Adds one line of a cell to the `whole` of it, and says whether more follows.
fn append(whole: &mut String, cell: &str, width: usize) -> bool {
    // A mark stands where the space after the text would be.
    let can_be_marked = cell.width() >= width;
    let cell = if whole.is_empty() { cell.strip_prefix(' ') } else { cell.strip_prefix([' ', WRAPS[0], WRAPS[1]]) }
        .unwrap_or(cell);
    match (cell.strip_suffix(BREAKS), cell.strip_suffix(WRAPS)) {
        (Some(text), _) if can_be_marked => whole.extend([text.trim_end(), "\n"]),
        (_, Some(text)) if can_be_marked && !text.ends_with("..") => whole.push_str(text),
        _ => {
            whole.push_str(cell);
            return false;
        }
    }
    true
}

impl ColumnLayout {
    fn of_rule(line: &str) -> Option<Self> {
        let is_joint = |character: char| !matches!(character, '-' | '─' | '═');
        let line = is_rule(line).then(|| line.trim())?;
        let runs = line.trim_matches(is_joint).split(is_joint).take(limits::COLUMNS);
        Some(Self { widths: runs.map(|run| run.chars().count()).collect(), is_boxed: line.starts_with(is_joint) })
    }

    /// At most one cell for each column.
    fn cells<'a>(&self, line: &'a str) -> Vec<&'a str> {
        let inside = || line.trim().strip_prefix(BARS)?.strip_suffix(BARS);
        let mut rest = self.is_boxed.then(inside).flatten().unwrap_or(line);
        if rest.matches(BARS).count() < self.widths.len() {
            return rest.split(BARS).collect();
        }
        let mut cells = Vec::new();
        for &width in &self.widths[..self.widths.len() - 1] {
            let Some((cell, after)) = split_near(rest, width) else { break };
            cells.push(cell);
            rest = after;
        }
        cells.push(rest);
        cells
    }
}

/// Splits at the bar nearest to `width`. It may not be exactly there, since programs differ on an emoji's width.
fn split_near(text: &str, width: usize) -> Option<(&str, &str)> {
    let mut nearest: Option<(usize, usize, char)> = None;
    let mut shown: usize = 0;
    for (at, character) in text.char_indices() {
        if BARS.contains(&character) {
            let miss = shown.abs_diff(width);
            if nearest.is_none_or(|(least, ..)| miss < least) {
                nearest = Some((miss, at, character));
            }
            if shown >= width {
                break;
            }
        }
        shown += character.width().unwrap_or(0);
    }
    nearest.map(|(_, at, bar)| (&text[..at], &text[at + bar.len_utf8()..]))
}
