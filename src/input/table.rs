//! Tables as spreadsheets save them and `psql` prints them: any delimiter, titles above the header, empty rows.

use super::{
    grid::Grid,
    limits, markdown,
    number::{self, Notation},
    postgres::{
        self,
        remarks::{self, Footer},
    },
};

const DELIMITERS: &[u8; 4] = b",;\t|";

/// A table's header and the rows under it, trimmed.
#[derive(Default)]
pub struct Table {
    /// The text above the header.
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Row>,
    /// Set for CSV.
    delimiter: Option<u8>,
    /// Rows of nothing but nulls, which a footer counts too.
    empty_rows: usize,
}

/// A row that is not empty. It may have more or fewer cells than the header.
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
        let (text, footer) = remarks::strip(text);
        let table = Self::from_text(text, is_header)?;
        table.iter().try_for_each(|table| table.check_count(footer))?;
        Ok(table)
    }

    fn check_count(&self, footer: Footer) -> Result<(), String> {
        let read = self.rows.len() + self.empty_rows;
        // A row that its own text has split is refused by itself, and the others still run.
        let is_split = footer.rows.is_some_and(|stated| read > stated)
            && self.rows.iter().any(|row| row.cells.len() != self.header.len());
        if is_split { Ok(()) } else { footer.check(read) }
    }

    fn from_text(text: &str, is_header: impl Fn(&[String]) -> bool) -> Result<Option<Self>, String> {
        let mut grid = postgres::dump::read(text, &is_header)?;
        if grid.is_none() {
            grid = markdown::read(text, &is_header)?;
        }
        let grid =
            grid.or_else(|| postgres::drawn(text, &is_header)).or_else(|| postgres::bare::read(text, &is_header));
        let Some(Grid { header, header_line, rows }) = grid else { return Self::from_csv(text, is_header) };
        limits::check_rows(rows.len())?;
        let mut table = Self { title: above(text, header_line), header, ..Self::default() };
        rows.into_iter().try_for_each(|(line, cells)| table.push(line, cells.into()))?;
        Ok(Some(table))
    }

    fn from_csv(text: &str, is_header: impl Fn(&[String]) -> bool) -> Result<Option<Self>, String> {
        let line_of = |record: &csv::StringRecord| record.position().map_or(0, csv::Position::line);
        for delimiter in *DELIMITERS {
            let mut records = csv::ReaderBuilder::new()
                .delimiter(delimiter)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes())
                .into_records();
            let unquoted = |cell: &str| cell.trim().trim_matches('"').to_owned();
            let header = (records.by_ref().take(limits::TITLE_ROWS).flatten())
                .map(|record| (line_of(&record), record.iter().take(limits::COLUMNS).map(unquoted).collect::<Vec<_>>()))
                .find(|(_, cells)| cells.len() > 1 && is_header(cells));
            let Some((line, header)) = header else { continue };
            let mut table = Self { title: above(text, line), header, delimiter: Some(delimiter), ..Self::default() };
            for record in records {
                let cells = record.map_err(|error| format!("is not valid CSV: {error}"))?;
                table.push(line_of(&cells), cells)?;
            }
            return Ok(Some(table));
        }
        Ok(None)
    }

    /// Adds a row, unless it is empty or repeats the header, as the start of a second file does.
    pub fn push(&mut self, line: u64, mut cells: csv::StringRecord) -> Result<(), String> {
        if cells.len() > limits::LINE_CELLS {
            return Err(format!("has a row with more cells than the limit of {}", limits::LINE_CELLS));
        }
        cells.trim();
        if cells.iter().all(str::is_empty) {
            self.empty_rows += usize::from(cells.len() > 1);
        } else if !cells
            .iter()
            .map(|cell| cell.trim_matches(['\u{feff}', '"']))
            .eq(self.header.iter().map(String::as_str))
        {
            self.rows.push(Row { line, cells });
        }
        limits::check_rows(self.rows.len())
    }

    /// Refuses a row with cells beyond the header, since the others may be under the wrong names.
    pub fn check_surplus(&self, row: &Row) -> Result<(), String> {
        if row.cells.iter().skip(self.header.len()).all(str::is_empty) {
            return Ok(());
        }
        let advice = match self.delimiter {
            Some(delimiter) => format!("quote any cell that holds a `{}`", char::from(delimiter)),
            None => postgres::EXPORT_WHOLE.into(),
        };
        Err(format!("line {} has {} cells under {} headers; {advice}", row.line, row.cells.len(), self.header.len()))
    }

    /// How to read `1,234` in these columns, going by the numbers in them that leave no doubt.
    pub fn reading(&self, columns: &[usize]) -> Notation {
        let cells = || self.rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
        let uses = |mark| cells().any(|cell| number::decimal_mark(number::split_unit(cell).0) == Some(mark));
        match (uses('.'), uses(',')) {
            (true, false) => Notation::Mark('.'),
            (false, true) => Notation::Mark(','),
            // Spreadsheets turn to semicolons exactly where the comma is the decimal mark.
            (false, false) if self.delimiter == Some(b';') && !cells().any(|cell| cell.contains('.')) => {
                Notation::Decimal
            }
            _ => Notation::Unknown,
        }
    }
}

impl Row {
    /// It is empty if the row stops short of it.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }
}

fn above(text: &str, line: u64) -> String {
    text.lines().take(line.saturating_sub(1) as usize).take(limits::TITLE_ROWS).collect::<Vec<_>>().join("\n")
}
