//! CSV as spreadsheets save it: any delimiter, titles above the header, empty rows.

use super::{
    limits,
    number::{self, Reading},
};

/// How far down a file the header may be.
const TITLE_ROWS: usize = 50;
const DELIMITERS: &[u8; 4] = b",;\t|";

/// A table's header and the rows under it, trimmed.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Row>,
    delimiter: u8,
}

/// A row that is not empty.
pub struct Row {
    pub line: u64,
    pub cells: csv::StringRecord,
}

impl Table {
    /// Reads the table under the first row that `is_header` accepts, or `None` if there is none.
    pub fn parse(text: &str, is_header: impl Fn(&[String]) -> bool) -> Result<Option<Self>, String> {
        let is_delimiter = |byte: &u8| DELIMITERS.contains(byte);
        if text.lines().any(|line| {
            line.len() > limits::LINE_CELLS && line.bytes().filter(is_delimiter).count() > limits::LINE_CELLS
        }) {
            return Err(format!("has a line with more cells than the limit of {}", limits::LINE_CELLS));
        }
        for delimiter in *DELIMITERS {
            let mut records = csv::ReaderBuilder::new()
                .delimiter(delimiter)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes())
                .into_records();
            let unquoted = |cell: &str| cell.trim().trim_matches('"').to_owned();
            let header = (records.by_ref().take(TITLE_ROWS).flatten())
                .map(|record| record.iter().take(1_000).map(unquoted).collect::<Vec<_>>())
                .find(|cells| cells.len() > 1 && is_header(cells));
            let Some(header) = header else { continue };
            let mut rows = Vec::new();
            for record in records {
                let mut cells = record.map_err(|error| format!("is not valid CSV: {error}"))?;
                if cells.len() > limits::LINE_CELLS {
                    return Err(format!("has a row with more cells than the limit of {}", limits::LINE_CELLS));
                }
                let line = cells.position().map_or(0, csv::Position::line);
                cells.trim();
                let is_repeated_header = cells.iter().eq(header.iter().map(String::as_str));
                if cells.iter().all(str::is_empty) || is_repeated_header {
                    continue;
                }
                if cells.iter().skip(header.len()).any(|cell| !cell.is_empty()) {
                    return Err(format!(
                        "line {line} has {} cells under {} headers; quote any cell that holds a `{}`",
                        cells.len(),
                        header.len(),
                        delimiter as char
                    ));
                }
                rows.push(Row { line, cells });
                limits::check_rows(rows.len())?;
            }
            return Ok(Some(Self { header, rows, delimiter }));
        }
        Ok(None)
    }

    /// How to read `1,234` in these columns, going by the numbers in them that leave no doubt.
    pub fn reading(&self, columns: &[usize]) -> Reading {
        let cells = || self.rows.iter().flat_map(|row| columns.iter().filter_map(|&column| row.cells.get(column)));
        let uses = |mark| cells().any(|cell| number::decimal_mark(cell) == Some(mark));
        match (uses('.'), uses(',')) {
            (true, false) => Reading::Mark('.'),
            (false, true) => Reading::Mark(','),
            // Spreadsheets turn to semicolons exactly where the comma is the decimal mark.
            (false, false) if self.delimiter == b';' && !cells().any(|cell| cell.contains('.')) => Reading::Decimal,
            _ => Reading::Unknown,
        }
    }
}
