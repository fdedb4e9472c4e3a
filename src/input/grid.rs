//! A table that was written for people or for a database, before its cells are trimmed.

use std::collections::HashMap;

use super::limits;

/// Each row has the number of its first line.
pub struct Grid {
    pub header: Vec<String>,
    pub header_line: u64,
    pub rows: Vec<(u64, Vec<String>)>,
}

impl Grid {
    /// The rows of all the `parts` under one header. A part may have its columns in another order, or lack some.
    pub fn joined(mut parts: Vec<Self>) -> Result<Option<Self>, String> {
        if parts.len() < 2 {
            return Ok(parts.pop());
        }
        let mut whole = Self { header: Vec::new(), header_line: parts[0].header_line, rows: Vec::new() };
        let mut columns: HashMap<String, usize> = HashMap::new();
        for name in parts.iter().flat_map(|part| &part.header) {
            columns.entry(name.clone()).or_insert_with(|| {
                whole.header.push(name.clone());
                whole.header.len() - 1
            });
        }
        let rows: usize = parts.iter().map(|part| part.rows.len()).sum();
        limits::check_rows(rows)?;
        if columns.len() > limits::COLUMNS || rows * columns.len() > limits::TABLE_BYTES as usize {
            return Err("holds several tables with too many columns between them; export one at a time".into());
        }
        for part in parts {
            for (line, cells) in part.rows {
                // A row with too few cells or too many stays so, and is refused for that.
                let width = (columns.len() + cells.len()).saturating_sub(part.header.len());
                let mut placed = vec![String::new(); columns.len()];
                for (index, cell) in cells.into_iter().enumerate() {
                    match part.header.get(index) {
                        Some(name) => placed[columns[name]] = cell,
                        None => placed.push(cell),
                    }
                }
                placed.truncate(width);
                whole.rows.push((line, placed));
            }
        }
        Ok(Some(whole))
    }
}

/// Each line with its number, from 1.
pub fn numbered(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    (1..).zip(text.lines())
}
