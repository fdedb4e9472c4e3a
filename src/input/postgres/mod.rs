//! The ways in which PostgreSQL and `psql` write a query's result, other than as plain CSV or JSON.

mod aligned;
pub mod array;
pub mod bare;
pub mod dump;
mod expanded;
pub mod remarks;

use super::grid::Grid;

/// The end of every message about an export that has lost something.
pub const EXPORT_WHOLE: &str =
    r#"export it whole with psql -c "\copy (select * from TABLE) to 'export.csv' csv header""#;

/// What stands between cells, in ASCII and in `\pset linestyle unicode`.
const BARS: [char; 3] = ['|', '│', '║'];
/// What ends a line of a cell that has a line break there.
const BREAKS: [char; 2] = ['+', '↵'];
/// What ends a line of a cell that was too long for the screen.
const WRAPS: [char; 2] = ['.', '…'];

/// The table that `psql` drew for a person to read, under a header that `is_header` accepts.
pub fn drawn(text: &str, is_header: &impl Fn(&[String]) -> bool) -> Option<Grid> {
    expanded::read(text).filter(|grid| is_header(&grid.header)).or_else(|| aligned::read(text, is_header))
}

/// The one column that `psql -t` prints, without the mark at the end of each broken line.
pub fn without_breaks(text: &str) -> String {
    text.lines().map(|line| line.strip_suffix(BREAKS).unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

/// Whether a character is one that `psql` draws its rules with.
fn is_ruling(character: char) -> bool {
    matches!(character, '-' | '+' | '|' | '\u{2500}'..='\u{257f}')
}

/// Whether a line is a rule, and not a row of empty cells.
fn is_rule(line: &str) -> bool {
    line.trim().chars().all(is_ruling) && line.contains(['-', '─', '═'])
}
