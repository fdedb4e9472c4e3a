//! The corrections as CSV for Excel: UTF-8 with a byte-order mark, CRLF, and no text that a spreadsheet would run.

use serde_json::Value;

use crate::{
    audit::outcome::{Audit, Cause, Correction, PROF_MAN},
    report::text::printable,
};

const HEADER: [&str; 10] =
    ["row", "structure", "hole", "value", "field", "logged", "should_be", "unit", "cause", "explanation"];
/// A cell that starts with one of these is a formula. The last four are their full-width forms.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// In English and in Spanish. Three letters of one beside a number make a date.
const MONTHS: [&str; 24] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
    "enero",
    "febrero",
    "marzo",
    "abril",
    "mayo",
    "junio",
    "julio",
    "agosto",
    "septiembre",
    "octubre",
    "noviembre",
    "diciembre",
];
/// Excel keeps no more digits of a number than this.
const MOST_DIGITS: usize = 15;

/// One line for each value to change. With `has_decimal_comma`, semicolons part the cells.
pub fn corrections(audit: &Audit, has_decimal_comma: bool) -> csv::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(if has_decimal_comma { b';' } else { b',' })
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(HEADER)?;
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(word) => text(word),
        other => other.as_f64().map_or_else(
            || text(&other.to_string()),
            |number| number.to_string().replace('.', if has_decimal_comma { "," } else { "." }),
        ),
    };
    let mut structures = audit.structures.iter().peekable();
    for row in &audit.rows {
        // A wrong `prof_man` is the last of a row's corrections, and of its causes.
        let manual = usize::from(row.corrections.last().is_some_and(|correction| correction.of == PROF_MAN));
        let (of_marks, of_manual) = row.corrections.split_at(row.corrections.len() - manual);
        let causes = row.causes.split_at(row.causes.len().saturating_sub(manual));
        let mut lines: Vec<(&str, &[Correction], &[Cause])> = vec![("", of_marks, causes.0), ("", of_manual, causes.1)];
        while let Some(structure) = structures.next_if(|structure| structure.case == row.case) {
            lines.push((&structure.id, &structure.corrections, &structure.causes));
        }
        for (id, corrections, causes) in lines {
            let joined = |part: fn(&Cause) -> &str| text(&causes.iter().map(part).collect::<Vec<_>>().join(" "));
            for Correction { of, field, logged, should_be, unit, .. } in corrections {
                writer.write_record([
                    text(&row.case),
                    text(id),
                    text(row.hole.as_deref().unwrap_or("")),
                    text(of),
                    text(field.as_deref().unwrap_or("")),
                    cell(logged),
                    cell(should_be),
                    text(unit),
                    joined(|cause| &cause.code),
                    joined(|cause| &cause.message),
                ])?;
            }
        }
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}

/// Text that a spreadsheet shows as it is. One that parts cells by the other separator takes no notice of the quotes,
/// so what follows any separator is guarded too.
fn text(cell: &str) -> String {
    let cell = printable(cell);
    let is_formula =
        |piece: &str| piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(FORMULA_STARTS);
    let guard = |piece: &str| if is_formula(piece) { format!("'{piece}") } else { piece.to_owned() };
    let is_whole = cell.parse::<u64>().is_ok_and(|number| number.to_string() == cell) && cell.len() <= MOST_DIGITS;
    // An id such as 007, 12e3, 12% or MAR-01 would become another number, or a date.
    let is_month = |word: &str| word.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(&word.to_lowercase()));
    let mut words = cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let would_change = cell.contains(|c: char| c.is_ascii_digit())
        && words.all(|word| is_month(word) || ["e", "am", "pm"].contains(&word.to_lowercase().as_str()))
        && !is_whole;
    let guarded: String = cell.split_inclusive([',', ';']).map(guard).collect();
    if would_change && !guarded.starts_with('\'') { format!("'{guarded}") } else { guarded }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_runs_or_changes() {
        for (cell, written) in [
            ("=1+1", "'=1+1"),
            (" @SUM(A1)", "' @SUM(A1)"),
            ("a;=1+1", "a;'=1+1"),
            ("a\n=1", "a\\n=1"),
            ("007", "'007"),
            ("MAR-01", "'MAR-01"),
            ("1,234", "'1,234"),
            ("12%", "'12%"),
            ("DDH-01", "DDH-01"),
            ("1234567890123456", "'1234567890123456"),
            ("4711", "4711"),
            ("Vetilla ñ", "Vetilla ñ"),
        ] {
            assert_eq!(text(cell), written);
        }
    }
}
