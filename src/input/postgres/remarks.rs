//! The lines that `psql` prints round a result, such as `(3 rows)` and `COPY 3`.

use super::EXPORT_WHOLE;

const SETTINGS: [&str; 5] = ["Time: ", "Timing is ", "Pager usage is ", "Expanded display is ", "Output format is "];

/// How many rows a result says that it has, if it says.
#[derive(Debug, Clone, Copy, Default)]
pub struct Footer {
    pub rows: Option<usize>,
}

impl Footer {
    /// Refuses a result of which another number of rows was read, since a row that is lost would pass unseen.
    pub fn check(self, read: usize) -> Result<(), String> {
        match self.rows {
            Some(stated) if stated != read => Err(format!(
                "has {read} rows that can be told apart, but its footer counts {stated}. If you took rows out or put \
                 them in, remove the footer; otherwise {EXPORT_WHOLE}"
            )),
            _ => Ok(()),
        }
    }
}

/// The text without those lines, and what they say.
pub fn strip(mut text: &str) -> (&str, Footer) {
    let mut footer = Footer::default();
    while let Some((rest, last)) = text.rsplit_once('\n').filter(|(_, last)| is_remark(last)) {
        footer.rows = count(last).or(footer.rows);
        text = rest;
    }
    while let Some((_, rest)) = text.split_once('\n').filter(|(first, _)| is_remark(first)) {
        text = rest;
    }
    (text, footer)
}

/// The number in `COPY 3`, or in `(3 rows)` in any language that puts it first.
fn count(line: &str) -> Option<usize> {
    let line = line.trim();
    let in_brackets = || {
        let (number, noun) = line.strip_prefix('(')?.strip_suffix(')')?.split_once(' ')?;
        noun.chars().all(char::is_alphabetic).then_some(number)
    };
    line.strip_prefix("COPY ").or_else(in_brackets)?.parse().ok()
}

fn is_remark(line: &str) -> bool {
    let line = line.trim();
    let database = line.strip_suffix("=#").or_else(|| line.strip_suffix("=>"));
    let is_prompt = database.is_some_and(|name| name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)));
    ["", "SET"].contains(&line)
        || is_prompt
        || count(line).is_some()
        || SETTINGS.iter().any(|start| line.starts_with(start))
}
