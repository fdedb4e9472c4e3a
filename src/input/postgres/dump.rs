//! What `pg_dump` writes: a `COPY` block for each table, and for each partition of one.

use super::{EXPORT_WHOLE, bare::copied_rows};
use crate::input::{
    grid::{Grid, numbered},
    limits,
};

const OPENING: &str = "-- PostgreSQL database dump";
const CLOSING: &str = "-- PostgreSQL database dump complete";
const END_OF_BLOCK: &str = "\\.";

/// The rows of every block whose columns `is_header` accepts.
pub fn read(text: &str, is_header: &impl Fn(&[String]) -> bool) -> Result<Option<Grid>, String> {
    let mut blocks = Vec::new();
    let mut rows = 0;
    let mut is_open = false;
    let mut is_dump = false;
    let mut lines = numbered(text);
    while let Some((header_line, line)) = lines.next() {
        is_dump |= line == OPENING;
        is_open = (is_open || line == OPENING) && line != CLOSING;
        let Some(header) = columns(line) else { continue };
        let Some(length) = lines.clone().position(|(_, line)| line == END_OF_BLOCK) else {
            return Err(format!("is truncated: the COPY block at line {header_line} has no end; {EXPORT_WHOLE}"));
        };
        if is_header(&header) {
            rows += length;
            limits::check_rows(rows.max(blocks.len()))?;
            blocks.push(Grid { header, header_line, rows: copied_rows(lines.clone().take(length)) });
        }
        lines.nth(length);
    }
    if is_open {
        return Err(format!("is truncated: it lacks the line `{CLOSING}`, so rows may be lost; {EXPORT_WHOLE}"));
    }
    if is_dump && blocks.is_empty() && text.contains("\nINSERT INTO ") {
        return Err("is a dump of INSERT statements; run pg_dump without --inserts or --column-inserts".into());
    }
    Grid::joined(blocks)
}

/// The names in `COPY public.t (id, "bohAngles") FROM stdin;`.
fn columns(line: &str) -> Option<Vec<String>> {
    let (_, names) = line.strip_prefix("COPY ")?.strip_suffix(") FROM stdin;")?.split_once(" (")?;
    Some(names.split(',').take(limits::COLUMNS).map(|name| name.trim().trim_matches('"').to_owned()).collect())
}
