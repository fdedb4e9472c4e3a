//! Standard output and standard error. A reader that has gone away is not an error.

use std::{
    io::{ErrorKind, Write},
    path::Path,
};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{
    error::{InFile, Result},
    files,
    report::{self, github},
};

pub fn is_github() -> bool {
    std::env::var("GITHUB_ACTIONS").is_ok_and(|value| value == "true")
}

/// Writes exactly this text to standard output, less its colours where they are not wanted.
pub fn print_raw(text: &str) -> Result<()> {
    let mut stdout = anstream::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.in_file("standard output"),
    }
}

/// Writes text for people to standard output.
pub fn print(text: &str) -> Result<()> {
    if is_github() { print_raw(&github::defused(text)) } else { print_raw(text) }
}

/// Writes exactly this text to standard error. If that fails there is nowhere left to say so.
pub fn aside_raw(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Writes text for people to standard error.
pub fn aside(text: &str) {
    if is_github() { aside_raw(&github::defused(text)) } else { aside_raw(text) }
}

pub fn is_stdout(path: Option<&Path>) -> bool {
    path == Some(Path::new("-"))
}

/// Writes `text` for people and, if a file was asked for, `json`. JSON has standard output to itself.
pub fn text_and_json(text: &str, json: &impl serde::Serialize, file: Option<&Path>) -> Result<()> {
    if is_stdout(file) {
        aside(text);
        return print_raw(&report::json(json));
    }
    let printed = print(text);
    file.map_or(Ok(()), |path| files::write(path, report::json(json).as_bytes())).and(printed)
}

/// A bar on standard error, drawn only on a terminal, and without colour.
pub fn progress(cases: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} cases, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    if cases > 1 {
        ProgressBar::new(cases as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
    } else {
        ProgressBar::hidden()
    }
}

/// A spinner that says what is being done, drawn likewise.
pub fn steps() -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_finish(indicatif::ProgressFinish::AndClear);
    spinner.enable_steady_tick(std::time::Duration::from_millis(120));
    spinner
}

/// Refuses a name that would mislead about a PNG's format.
pub fn require_png(path: &Path) -> Result<()> {
    if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
        return Err(crate::Error::file(path, "would hold a PNG; end its name in .png"));
    }
    Ok(())
}

/// Refuses to replace a file that could not be made again.
pub fn require_new(path: &Path) -> Result<()> {
    if path.exists() {
        return Err(crate::Error::file(path, "exists, and will not be overwritten; choose another name"));
    }
    Ok(())
}
