//! The summary that a person reads. Styles are stripped on the way out where colour is not wanted.

use std::{collections::BTreeMap, fmt::Write};

use anstyle::{AnsiColor, Style};

use super::{
    findings::{SELF_PROVES, listed, mark_name},
    text::{Topic, alike, counted, details, names, printable, totals, word},
};
use crate::{
    check::{Fault, Verdict},
    outcome::{
        BugReport, CaseReport, Difference, GoldenStatus, MarkReport, MarkStatus, Report, RockStatus, findings::GapCode,
    },
};

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DOUBT: Style = AnsiColor::Yellow.on_default().bold();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
/// With more cases than this, those that pass are only counted.
const LISTED: usize = 3;
/// The table of marks has no more rows than this, unless it was asked for.
const TABLE_ROWS: usize = 40;
const INDENT: &str = "          ";

/// A styled word in the left margin, then text.
pub fn line(style: Style, word: &str, text: &str) -> String {
    format!("{style}{word:>9}{style:#} {}\n", printable(text))
}

/// A golden that has no case.
pub fn orphan_line(path: &str) -> String {
    line(DOUBT, "orphan", &format!("{path} belongs to no case; `boresight bless --prune` removes it"))
}

/// One case. `is_verbose` adds the table of marks.
pub fn case(case: &CaseReport, is_verbose: bool) -> String {
    let word = match case.verdict {
        Verdict::Agree if !case.passed => "failed".into(),
        Verdict::Disagree if case.passed => "expected".into(),
        verdict => verdict.to_string(),
    };
    let style = match (case.passed, case.verdict) {
        (true, _) if case.doubtful_values.is_empty() => GOOD,
        (true, _) | (_, Verdict::Unproven) => DOUBT,
        _ => BAD,
    };
    let name = printable(&case.name);
    let summary = printable(&case.summary);
    let gap = if case.passed { "  ".into() } else { format!("\n{INDENT}") };
    let mut out = format!("{style}{word:>9}{style:#} {STRONG}{name}{STRONG:#}{gap}{summary}\n");
    let is_shown = |topic: Topic| match topic {
        _ if is_verbose => true,
        // What no case proves is said once, under the totals.
        Topic::Photograph => false,
        Topic::NotProved => case.passed,
        Topic::Finding => !case.passed,
        _ => true,
    };
    for (topic, text) in details(case).into_iter().filter(|(topic, _)| is_shown(*topic)) {
        let is_aside = matches!(topic, Topic::NotProved | Topic::Photograph | Topic::Note | Topic::Picture);
        let style = if is_aside { FAINT } else { STRONG };
        let _ = writeln!(out, "{INDENT}{style}{}{style:#}{}", topic.label(), printable(&text));
    }
    if is_verbose || case.causes.iter().any(|cause| cause.side == Fault::Unknown && cause.before_px.is_some()) {
        out += &table(&case.marks, if is_verbose { usize::MAX } else { TABLE_ROWS });
    }
    if let Some(hub) = case.hub.as_ref().filter(|_| is_verbose) {
        out += &format!("{INDENT}Hub's own marks:\n{}", table(&hub.marks, usize::MAX));
    }
    out
}

/// Each mark's offset, for the first `rows` of them.
fn table(marks: &[MarkReport], rows: usize) -> String {
    let mut out = String::new();
    let width = marks.iter().map(|mark| printable(mark_name(&mark.id)).chars().count()).max().unwrap_or(0);
    for mark in marks.iter().take(rows) {
        let offset = match (mark.offset_px, mark.offset_mm, mark.offset_deg) {
            (Some(px), Some(mm), Some(deg)) => {
                let proved = match (mark.status, mark.bound_px) {
                    (MarkStatus::Agrees, Some(bound_px)) => format!("  within {bound_px:.2} px"),
                    (MarkStatus::Hidden, _) => "  undecided".into(),
                    _ => String::new(),
                };
                format!("{px:7.2} px {mm:7.2} mm {deg:6.2}°{proved}")
            }
            _ => format!("{:>10}", format!("{:?}", mark.status).to_lowercase()),
        };
        let style = if matches!(mark.status, MarkStatus::Off | MarkStatus::Missing) { BAD } else { Style::new() };
        let _ = writeln!(out, "{INDENT}  {:width$} {style}{offset}{style:#}", printable(mark_name(&mark.id)));
    }
    out
}

/// The whole run. Failures come last, where the eye lands.
pub fn report(report: &Report, is_verbose: bool) -> String {
    let (passed, failed): (Vec<_>, Vec<_>) = report.cases.iter().partition(|case| case.passed);
    let (in_full, counted_only) =
        passed.split_at(if is_verbose || report.cases.len() <= LISTED { passed.len() } else { 0 });
    let mut out: String = in_full.iter().map(|outcome| case(outcome, is_verbose)).collect();
    out += &shared_notes(counted_only);
    let is_told =
        |outcome: &&&CaseReport| is_verbose || report.bugs.iter().all(|bug| !bug.cases.contains(&outcome.name));
    let told = failed.iter().filter(is_told).copied().collect();
    for cases in alike(told) {
        let (in_full, named) = cases.split_at(if is_verbose { cases.len() } else { 1 });
        out.extend(in_full.iter().map(|outcome| case(outcome, is_verbose)));
        out.extend((!named.is_empty()).then(|| {
            format!(
                "{INDENT}{STRONG}The same in {}: {STRONG:#}{}\n",
                counted(named.len(), "more case"),
                printable(&names(named))
            )
        }));
    }
    out.extend(report.bugs.iter().map(|found| bug(found, report)));
    for orphan in &report.orphans {
        out += &orphan_line(orphan);
    }
    out.extend(report.errors.iter().map(|error| line(BAD, "error", error)));
    let gap = if out.is_empty() { "" } else { "\n" };
    let style = if report.exit_code() == 0 { GOOD } else { BAD };
    let _ = writeln!(out, "{gap}{style}{}{style:#} {FAINT}on {}{FAINT:#}", totals(report), printable(&report.adapter));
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
            "{FAINT}Not proved: the rock in {cases}. A capture that is its own texture {SELF_PROVES}.{FAINT:#}"
        );
    }
    out += &shared_gaps(counted_only);
    out.extend(report.hints.iter().map(|hint| printable(hint) + "\n"));
    out
}

/// What `diff` found between two folders. Every case that differs is named.
pub fn review(report: &Report) -> String {
    let told = alike(report.cases.iter().filter(|case| !case.passed).collect()).into_iter().map(|cases| {
        let style = if matches!(cases[0].difference, None | Some(Difference::Loosened)) { BAD } else { DOUBT };
        let names: Vec<&str> = cases.iter().map(|case| case.name.as_str()).collect();
        line(style, &word(cases[0]), &names.join(", ")) + &line(STRONG, "", &cases[0].summary)
    });
    let style = if report.exit_code() == 0 { GOOD } else { BAD };
    told.collect::<String>() + &format!("{style}{}{style:#}\n", totals(report))
}

/// A bug that several cases share, with the picture of the one that shows it best.
fn bug(bug: &BugReport, report: &Report) -> String {
    let example = report.cases.iter().find(|case| case.name == bug.example);
    let is_of_example = |(topic, _): &(Topic, String)| matches!(topic, Topic::Tried | Topic::Picture);
    let lines = [("Fix: ", bug.fix.clone()), ("Cases: ", listed(&bug.cases)), ("Example: ", bug.example.clone())];
    let of_example =
        example.into_iter().flat_map(details).filter(is_of_example).map(|(topic, text)| (topic.label(), text));
    let lines = lines
        .into_iter()
        .chain(of_example)
        .map(|(label, text)| format!("{INDENT}{STRONG}{label}{STRONG:#}{}\n", printable(&text)));
    line(BAD, "bug", &format!("{} [{}]", bug.summary, bug.code)) + &lines.collect::<String>()
}

/// Each note once, with the cases that have it.
fn shared_notes(cases: &[&CaseReport]) -> String {
    let mut names: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for case in cases {
        case.notes.iter().for_each(|note| names.entry(note).or_default().push(case.name.clone()));
    }
    names.iter().map(|(note, names)| line(FAINT, "note", &format!("{}: {note}", listed(names)))).collect()
}

/// What passing cases left unproved, in one line. The photograph has a line of its own.
///
/// A gap that holds data is only a phrase once it has been through JSON, so those are counted from the measurements.
fn shared_gaps(cases: &[&CaseReport]) -> String {
    let hidden = |case: &&CaseReport| case.marks.iter().filter(|mark| mark.status == MarkStatus::Hidden).count();
    let with_hidden = cases.iter().filter(|case| hidden(case) > 0).count();
    let marks = counted(cases.iter().map(hidden).sum(), "hidden mark");
    let of_marks = (with_hidden > 0).then(|| format!("{marks} in {}", counted(with_hidden, "passing case")));
    let in_cases = |what: &str, has_gap: fn(&CaseReport) -> bool| {
        let count = cases.iter().filter(|case| has_gap(case)).count();
        (count > 0).then(|| format!("{what} in {}", counted(count, "case")))
    };
    let parts = [
        of_marks,
        in_cases("plain rock", |case| {
            let of_hub = case.hub.iter().map(|hub| &hub.rock);
            case.rock.iter().chain(of_hub).any(|rock| rock.notably_plain_share().is_some())
        }),
        in_cases("what is under `ignore`", |case| case.not_proved_codes.contains(&GapCode::Ignored)),
        in_cases("some of Hub's own marks", |case| {
            let mut marks = case.hub.iter().flat_map(|hub| &hub.marks);
            case.not_proved_codes.contains(&GapCode::HubOwnMarks) || marks.any(|mark| mark.status == MarkStatus::Hidden)
        }),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    if parts.is_empty() {
        String::new()
    } else {
        format!("{FAINT}Not proved: {}; -v lists them.{FAINT:#}\n", parts.join(", "))
    }
}
