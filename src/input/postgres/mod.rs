//! The ways in which PostgreSQL and `psql` write a query's result, other than as plain CSV or JSON.

mod aligned;
pub mod array;
pub mod bare;
mod expanded;

/// The end of every message about an export that has lost something.
pub const EXPORT_WHOLE: &str =
    r#"export it whole with psql -c "\copy (select * from TABLE) to 'export.csv' csv header""#;

/// What stands between cells, in ASCII and in `\pset linestyle unicode`.
const BARS: [char; 3] = ['|', '│', '║'];
/// What ends a line of a cell that has a line break there.
const BREAKS: [char; 2] = ['+', '↵'];
/// What ends a line of a cell that was too long for the screen.
const WRAPS: [char; 2] = ['.', '…'];

/// A table before its cells are trimmed. Each row has the number of its first line.
pub struct Grid {
    pub header: Vec<String>,
    pub header_line: u64,
    pub rows: Vec<(u64, Vec<String>)>,
}

/// The table that `psql` drew for a person to read, under a header that `is_header` accepts.
pub fn drawn(text: &str, is_header: &impl Fn(&[String]) -> bool) -> Option<Grid> {
    expanded::read(text).filter(|grid| is_header(&grid.header)).or_else(|| aligned::read(text, is_header))
}

/// The text without the lines that `psql` prints round a result, such as `(3 rows)` and `COPY 3`.
pub fn without_remarks(text: &str) -> &str {
    let is_remark = |line: &str| {
        let line = line.trim();
        let opens_with_count = |rest: &str| rest.split(' ').next().is_some_and(|word| word.parse::<u64>().is_ok());
        let count = line.strip_prefix("COPY ").or_else(|| line.strip_prefix('(')?.strip_suffix(')'));
        let settings = ["Time: ", "Timing is ", "Pager usage is ", "Expanded display is ", "Output format is "];
        line.is_empty()
            || line == "SET"
            || count.is_some_and(opens_with_count)
            || settings.iter().any(|start| line.starts_with(start))
    };
    let mut text = text;
    while let Some((rest, _)) = text.rsplit_once('\n').filter(|(_, last)| is_remark(last)) {
        text = rest;
    }
    while let Some((_, rest)) = text.split_once('\n').filter(|(first, _)| is_remark(first)) {
        text = rest;
    }
    text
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

fn numbered(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    (1..).zip(text.lines())
}
