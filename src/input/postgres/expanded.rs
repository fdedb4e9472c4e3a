//! What `psql` prints after `\x`: a line for each cell.
//!
//! ```text
//! -[ RECORD 1 ]-------
//! id        | 1
//! boh_lines | [70, 91]
//! ```

use super::{BARS, BREAKS, WRAPS, is_rule, is_ruling};
use crate::input::{
    grid::{Grid, numbered},
    limits,
};

fn opens_record(line: &str) -> bool {
    line.starts_with(is_ruling) && !line.starts_with(BARS) && line.trim_start_matches(is_ruling).starts_with("[ ")
}

pub fn read(text: &str) -> Option<Grid> {
    let (header_line, first) = numbered(text).take(limits::TITLE_ROWS).find(|(_, line)| opens_record(line))?;
    let is_boxed = !first.starts_with(['-', '─', '═']);
    let mut grid = Grid { header: Vec::new(), header_line, rows: Vec::new() };
    for (number, line) in numbered(text).skip(header_line as usize - 1).filter(|(_, line)| !is_rule(line)) {
        if opens_record(line) {
            if grid.rows.len() > limits::TABLE_ROWS {
                break;
            }
            grid.rows.push((number, Vec::new()));
            continue;
        }
        let inside = || line.strip_prefix(BARS)?.strip_suffix(BARS);
        let Some((name, value)) = is_boxed.then(inside).flatten().unwrap_or(line).split_once(BARS) else { continue };
        let is_first_record = grid.rows.len() == 1;
        let (_, cells) = grid.rows.last_mut()?;
        match name.trim() {
            "" => carry_on(cells.last_mut()?, value),
            name if is_first_record && cells.len() < limits::COLUMNS => {
                grid.header.push(name.to_owned());
                cells.push(value.to_owned());
            }
            // A record that has lost a line is left short, and is refused for that.
            name if grid.header.get(cells.len()).is_some_and(|expected| expected == name) => {
                cells.push(value.to_owned())
            }
            _ => {}
        }
    }
    Some(grid)
}

/// Joins a line with no name to the cell above it.
fn carry_on(cell: &mut String, line: &str) {
    if cell.ends_with(BREAKS) {
        cell.pop();
        cell.truncate(cell.trim_end().len());
        cell.push('\n');
    } else if cell.ends_with(WRAPS) {
        cell.pop();
    }
    cell.extend(line.chars().skip(1));
}
