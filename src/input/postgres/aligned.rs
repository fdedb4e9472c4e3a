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
//!
//! A `+` or a full stop at the end of the last cell may be text too, and widths cannot settle that, since programs
//! differ on an emoji's. So such a mark counts only if the next line goes on with that cell, and starts no other.

use unicode_width::UnicodeWidthChar;

use super::{BARS, BREAKS, WRAPS, is_rule};
use crate::input::{
    grid::{Grid, numbered},
    limits,
};

struct ColumnLayout {
    /// Of each column, with the space on either side.
    widths: Vec<usize>,
    /// Whether `\pset border 2` drew a box round it.
    is_boxed: bool,
    /// Whether a bar ends each line though none starts it, as in DBeaver's text.
    is_closed: bool,
}

/// How a cell goes on in the next line.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Break,
    Wrap,
}

pub fn read(text: &str, is_header: &impl Fn(&[String]) -> bool) -> Option<Grid> {
    let mut pairs = numbered(text).zip(text.lines().skip(1)).take(limits::TITLE_ROWS);
    let (header_line, header, layout) = pairs.find_map(|((number, line), below)| {
        let layout = ColumnLayout::of_rule(below)?;
        let header: Vec<String> = layout.cells(line).iter().map(|cell| cell.trim().to_owned()).collect();
        (header.len() == layout.widths.len() && is_header(&header)).then_some((number, header, layout))
    })?;
    let mut rows: Vec<(u64, Vec<String>)> = Vec::new();
    // How each cell of the last row seems to go on.
    let mut marks: Vec<Option<Mark>> = Vec::new();
    for (number, line) in numbered(text).skip(header_line as usize).filter(|(_, line)| !is_rule(line)) {
        if rows.len() > limits::TABLE_ROWS {
            break;
        }
        let cells = layout.cells(line);
        match rows.last_mut().filter(|_| goes_on(&marks, &cells)) {
            Some((_, row)) => {
                for (column, whole) in row.iter_mut().enumerate() {
                    let cell = cells.get(column).copied().unwrap_or_default();
                    let mark = marks[column].filter(|&mark| is_confirmed(mark, cell));
                    marks[column] = mark.and_then(|_| mark_of(cell, layout.widths[column]));
                    if let Some(mark) = mark {
                        append(whole, mark, cell);
                    }
                }
            }
            None => {
                marks = cells.iter().zip(&layout.widths).map(|(cell, &width)| mark_of(cell, width)).collect();
                rows.push((number, cells.into_iter().map(str::to_owned).collect()));
            }
        }
    }
    Some(Grid { header, header_line, rows })
}

/// The mark that may end this line of a cell. It stands where the space after the text would be.
fn mark_of(cell: &str, width: usize) -> Option<Mark> {
    // No character is shown wider than its bytes are many.
    let can_be_marked = cell.len() >= width;
    let mark = if cell.ends_with(BREAKS) { Some(Mark::Break) } else { cell.ends_with(WRAPS).then_some(Mark::Wrap) };
    mark.filter(|_| can_be_marked)
}

/// A line that was wrapped has the mark again where it starts.
fn is_confirmed(mark: Mark, next: &str) -> bool {
    mark == Mark::Break || next.starts_with(WRAPS)
}

/// Whether these cells are more of the last row: one at least goes on, and those that do not are blank.
fn goes_on(marks: &[Option<Mark>], cells: &[&str]) -> bool {
    let is_open = |column: usize| {
        let cell = cells.get(column).copied().unwrap_or_default();
        marks.get(column).copied().flatten().is_some_and(|mark| is_confirmed(mark, cell))
    };
    (0..marks.len()).any(is_open)
        && cells.iter().enumerate().all(|(column, cell)| is_open(column) || cell.trim().is_empty())
}

/// Puts the next line of a cell in place of the `mark` that ends the `whole` of it so far.
fn append(whole: &mut String, mark: Mark, next: &str) {
    whole.pop();
    if mark == Mark::Break {
        whole.truncate(whole.trim_end().len());
        whole.push('\n');
    }
    whole.push_str(next.strip_prefix([' ', WRAPS[0], WRAPS[1]]).unwrap_or(next));
}

impl ColumnLayout {
    fn of_rule(line: &str) -> Option<Self> {
        let is_joint = |character: char| !matches!(character, '-' | '─' | '═');
        let line = is_rule(line).then(|| line.trim())?;
        let runs = line.trim_matches(is_joint).split(is_joint).take(limits::COLUMNS);
        Some(Self {
            widths: runs.map(|run| run.chars().count()).collect(),
            is_boxed: line.starts_with(is_joint),
            is_closed: line.ends_with(is_joint),
        })
    }

    /// At most one cell for each column.
    fn cells<'a>(&self, line: &'a str) -> Vec<&'a str> {
        let inside = || line.trim().strip_prefix(BARS)?.strip_suffix(BARS);
        let before_end = || line.trim_end().strip_suffix(BARS);
        let mut rest = self.is_boxed.then(inside).or_else(|| self.is_closed.then(before_end)).flatten().unwrap_or(line);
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
