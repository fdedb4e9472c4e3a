//! The summary that a person reads. Styles are stripped on the way out where colour is not wanted.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};

use super::text::{counted, details, printable, totals};
use crate::{
    check::Verdict,
    suite::outcome::{CaseReport, GoldenStatus, MarkReport, MarkStatus, OWN_TEXTURE, Report, RockStatus},
};

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DOUBT: Style = AnsiColor::Yellow.on_default().bold();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
/// With more cases than this, those that pass quietly are only counted.
const LISTED: usize = 40;
const INDENT: &str = "          ";

/// A styled word in the left margin, then text.
pub fn line(style: Style, word: &str, text: &str) -> String {
    format!("{style}{word:>9}{style:#} {}\n", printable(text))
}

/// One case. `is_verbose` adds the table of marks.
pub fn case(case: &CaseReport, is_verbose: bool) -> String {
    let word = match case.verdict {
        Verdict::Agree if !case.passed => "failed".into(),
        Verdict::Disagree if case.passed => "expected".into(),
        verdict => verdict.to_string(),
    };
    let style = match (case.passed, case.verdict) {
        (true, _) => GOOD,
        (_, Verdict::Unproven) => DOUBT,
        _ => BAD,
    };
    let (name, summary) = (printable(&case.name), printable(&case.summary));
    let gap = if case.passed { "  ".into() } else { format!("\n{INDENT}") };
    let mut out = format!("{style}{word:>9}{style:#} {STRONG}{name}{STRONG:#}{gap}{summary}\n");
    for (label, text) in details(case) {
        let is_aside = matches!(label, "Not proved" | "Note" | "Picture");
        // What no case proves is said once, under the totals.
        if is_verbose
            || !(label == "Not proved" && (text == OWN_TEXTURE || !case.passed) || label.is_empty() && case.passed)
        {
            let (style, colon) = (if is_aside { FAINT } else { STRONG }, if label.is_empty() { "" } else { ": " });
            let _ = writeln!(out, "{INDENT}{style}{label}{colon}{style:#}{}", printable(&text));
        }
    }
    if is_verbose || case.causes.iter().any(|cause| cause.code == "unknown") {
        let width = case.marks.iter().map(|mark| printable(&mark.id).chars().count()).max().unwrap_or(0);
        for mark in case.marks.iter().take(if is_verbose { usize::MAX } else { LISTED }) {
            let offset = match (mark.offset_px, mark.offset_mm, mark.offset_deg) {
                (Some(px), Some(mm), Some(deg)) => format!("{px:7.2} px {mm:7.2} mm {deg:6.2}°"),
                _ => format!("{:>10}", format!("{:?}", mark.status).to_lowercase()),
            };
            let style = if matches!(mark.status, MarkStatus::Off | MarkStatus::Missing) { BAD } else { Style::new() };
            let _ = writeln!(out, "{INDENT}  {:width$} {style}{offset}{style:#}", printable(&mark.id));
        }
    }
    out
}

/// The whole run. Failures come last, where the eye lands.
pub fn report(report: &Report, is_verbose: bool) -> String {
    let (passed, failed): (Vec<_>, Vec<_>) = report.cases.iter().partition(|case| case.passed);
    let listed = passed.iter().filter(|case| is_verbose || report.cases.len() <= LISTED || !case.notes.is_empty());
    let mut out: String = listed.chain(&failed).map(|outcome| case(outcome, is_verbose)).collect();
    for orphan in &report.orphans {
        out += &line(DOUBT, "orphan", &format!("{orphan} belongs to no case; `boresight bless --prune` removes it"));
    }
    out.extend(report.errors.iter().map(|error| line(BAD, "error", error)));
    let style = if report.exit_code() == 0 { GOOD } else { BAD };
    let _ = writeln!(out, "\n{style}{}{style:#} {FAINT}on {}{FAINT:#}", totals(report), printable(&report.adapter));
    let lacking =
        failed.iter().filter(|case| case.goldens.iter().any(|golden| golden.status == GoldenStatus::Missing)).count();
    if let Some(bless) = report.bless_prefix.as_ref().filter(|_| lacking > 0) {
        let _ = writeln!(out, "No golden yet for {}. To write: {}", counted(lacking, "case"), printable(bless));
    }
    let own =
        passed.iter().filter(|case| case.rock.as_ref().is_some_and(|rock| rock.status == RockStatus::Itself)).count();
    if own > 0 {
        let cases = counted(own, "case");
        let _ = writeln!(
            out,
            "{FAINT}Not proved: the rock in {cases}. A capture that is its own texture proves the mapping, the arc and the \
             renderer, but not the photograph.{FAINT:#}"
        );
    }
    let is_hidden = |mark: &&MarkReport| mark.status == MarkStatus::Hidden;
    let hidden = || passed.iter().map(|case| case.marks.iter().filter(is_hidden).count()).filter(|&count| count > 0);
    if report.cases.len() > LISTED && hidden().count() > 0 {
        let (marks, cases) = (counted(hidden().sum(), "hidden mark"), counted(hidden().count(), "passing case"));
        let _ = writeln!(out, "{FAINT}Not proved: {marks} in {cases}; -v lists them.{FAINT:#}");
    }
    out.extend(report.hints.iter().map(|hint| printable(hint) + "\n"));
    out
}
