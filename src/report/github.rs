//! Annotations and a step summary for GitHub Actions.

use super::text::{alike, names, plain, printable, totals, word};
use crate::outcome::Report;

/// GitHub refuses a summary over 1 MiB.
const MOST_ROWS: usize = 100;
/// GitHub shows this many errors of a step, and as many warnings.
const MOST_ANNOTATIONS: usize = 10;

/// Workflow commands for the run's own errors, and then for each failure, pinned to its record.
pub fn annotations(report: &Report) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(&printable(text)).replace(':', "%3A").replace(',', "%2C");
    let errors = report.errors.iter().map(|error| format!("::error::{}\n", data(&printable(error))));
    let failures = report.cases.iter().filter(|case| !case.passed).map(|case| {
        format!("::error file={},title={}::{}\n", property(&case.path), property(&case.name), data(&plain(case)))
    });
    let orphans = report
        .orphans
        .iter()
        .map(|path| format!("::warning file={}::This golden belongs to no case.\n", property(path)));
    first_few(errors.chain(failures).collect(), "errors and failures")
        + &first_few(orphans.collect(), "orphaned goldens")
}

/// As many as GitHub shows. A notice, which has its own allowance, counts the rest.
fn first_few(mut commands: Vec<String>, what: &str) -> String {
    if commands.len() > MOST_ANNOTATIONS {
        let more = commands.drain(MOST_ANNOTATIONS..).count();
        commands.push(format!("::notice::The log lists {more} more {what} than GitHub shows here.\n"));
    }
    commands.concat()
}

/// Stops the runner from taking any of `text` for a workflow command.
pub fn defused(text: &str) -> String {
    let defuse =
        |line: &str| if line.trim_start().starts_with("::") { line.replacen("::", ": :", 1) } else { line.to_owned() };
    text.replace("##[", "## [").split_inclusive('\n').map(defuse).collect()
}

/// Every mark of punctuation becomes an entity, which no Markdown rule sees.
fn escaped(text: &str) -> String {
    let escape = |c: char| {
        if c.is_ascii_punctuation() && !",-".contains(c) { format!("&#{};", u32::from(c)) } else { c.to_string() }
    };
    printable(text).chars().take(400).map(escape).collect()
}

/// Markdown: the totals, and a table of failures.
pub fn summary(report: &Report) -> String {
    let mut out = format!("### Boresight {}\n\n{}\n\n", escaped(&report.command), totals(report));
    out.extend(
        report
            .errors
            .iter()
            .chain(&report.hints)
            .chain(report.bugs.iter().map(|bug| &bug.summary))
            .map(|line| format!("- {}\n", escaped(line))),
    );
    let failures: Vec<_> = report.cases.iter().filter(|case| !case.passed).collect();
    if !failures.is_empty() {
        out += "\n| Case | Verdict | What is wrong |\n|---|---|---|\n";
    }
    let rows = alike(failures);
    for cases in rows.iter().take(MOST_ROWS) {
        let what = cases[0].causes.first().map_or(&cases[0].summary, |cause| &cause.message);
        out += &format!("| {} | {} | {} |\n", escaped(&names(cases)), word(cases[0]), escaped(what));
    }
    if rows.len() > MOST_ROWS {
        out += &format!("\nAnd {} more.\n", rows[MOST_ROWS..].iter().map(Vec::len).sum::<usize>());
    }
    out + "\n"
}
