//! Plain sentences that several formats share.

use super::causes;
use crate::{
    check::Fault,
    suite::outcome::{CaseReport, CauseReport, GoldenStatus, Report},
};

/// Shows control characters, and those that reorder text, as escapes.
pub fn printable(text: &str) -> String {
    let is_hidden = |c: char| {
        c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.chars().map(|c| if is_hidden(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// `1 case`, `2 cases`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as `12 cases: 10 agree, 2 disagree`.
pub fn totals(report: &Report) -> String {
    let mut counts: Vec<(String, usize)> = Vec::new();
    let (passed, failed): (Vec<_>, Vec<_>) = report.cases.iter().partition(|case| case.passed);
    for case in passed.into_iter().chain(failed) {
        let label = if report.command == "test" {
            if case.passed { "passed" } else { "failed" }.into()
        } else {
            case.verdict.to_string()
        };
        match counts.iter_mut().find(|(known, _)| *known == label) {
            Some((_, count)) => *count += 1,
            None => counts.push((label, 1)),
        }
    }
    let parts: Vec<String> = counts.iter().map(|(label, count)| format!("{count} {label}")).collect();
    let shard =
        report.shard.as_ref().map_or_else(String::new, |shard| format!(" in shard {}/{}", shard.index, shard.count));
    let incomplete = if report.errors.is_empty() { "" } else { " (the run is incomplete)" };
    format!(
        "{}{shard}{}{}{incomplete}",
        counted(report.cases.len(), "case"),
        if parts.is_empty() { "" } else { ": " },
        parts.join(", ")
    )
}

/// The hint for a run whose every case has the same marks astray.
pub fn all_fail_alike(calibrate_command: &str) -> String {
    format!("Every case fails in the same way, so the settings may be wrong. Try: {calibrate_command}")
}

/// A measured case in one line: its first finding, or else how well it agrees.
pub fn summary(case: &CaseReport) -> String {
    let found = case.marks.iter().filter(|mark| mark.offset_px.is_some()).count();
    let agreeing = || format!("{found} marks, worst {:.2} px", case.worst_px.unwrap_or(0.0));
    case.findings.first().map_or_else(agreeing, ToString::to_string)
}

/// A case's outcome after its summary, as labelled lines. They are not yet escaped.
pub fn details(case: &CaseReport) -> Vec<(&'static str, String)> {
    let mut lines: Vec<(&str, String)> = case
        .findings
        .iter()
        .map(|finding| ("", finding.to_string()))
        .filter(|(_, line)| *line != case.summary)
        .collect();
    for causes in case.causes.chunk_by(|a, b| a.rank == b.rank) {
        lines.extend(explanation(causes));
    }
    if !case.faults.is_empty() {
        lines.push(("At fault", case.faults.iter().map(|&fault| at_fault(fault)).collect::<Vec<_>>().join(" and ")));
    }
    let failing = case.goldens.iter().filter(|golden| golden.status != GoldenStatus::Matches);
    lines.extend(
        failing
            .map(|golden| format!("{}: {}", golden.path, golden.message))
            .filter(|line| *line != case.summary)
            .map(|line| ("Golden", line)),
    );
    lines.extend(case.notes.iter().map(|note| ("Note", note.clone())));
    lines.extend(case.not_proved.iter().map(|gap| ("Not proved", gap.to_string())));
    let similarity =
        case.similarity.map_or_else(String::new, |score| format!(" (similarity {score:.3}, for information)"));
    if !case.passed {
        let goldens = case.goldens.iter().filter(|golden| golden.status != GoldenStatus::Matches);
        lines.extend(
            goldens
                .filter_map(|golden| golden.files.get("diff").or(golden.files.get("render")))
                .map(|path| ("Picture", path.clone())),
        );
        lines.extend(case.files.get("diff").map(|path| ("Picture", format!("{path}{similarity}"))));
        lines.extend(case.files.get("hub_diff").map(|path| ("Picture", path.clone())));
    }
    lines.extend(case.next.iter().map(|command| ("Next", command.clone())));
    lines
}

fn at_fault(fault: Fault) -> &'static str {
    match fault {
        Fault::Record => "the record",
        Fault::Field => "Field's image",
        Fault::RecordOrField => "the record or Field's image; Hub draws the record faithfully",
        Fault::Texture => "the texture",
        Fault::Hub => "Hub",
        Fault::Screenshot => "the screenshot",
        Fault::Settings => "the settings",
        Fault::Unknown => "something unknown",
    }
}

/// The causes of one rank.
fn explanation(causes: &[CauseReport]) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    for (order, cause) in causes.iter().enumerate() {
        let label = match (cause.rank, order) {
            (1, _) => "Cause",
            (_, 0) => "Fits equally",
            _ => "With",
        };
        lines.push((label, format!("{} [{}]", cause.message, cause.code)));
        if cause.rank == 1 {
            lines.push(("Fix", cause.fix.to_string()));
        }
        let is_of_hub = |cause: &CauseReport| matches!(cause.side, Fault::Hub | Fault::Screenshot);
        let is_hub = is_of_hub(cause);
        let is_last_of_its_fix = causes.get(order + 1).is_none_or(|next| is_hub || is_of_hub(next));
        if let Some(after) = cause.after_px.filter(|_| is_last_of_its_fix) {
            let before = cause
                .before_px
                .filter(|&before| before > after)
                .map_or_else(String::new, |before| format!(", from {before:.1}"));
            let what = match (is_hub, cause.code.as_str()) {
                (true, _) => "Drawn the same wrong way, the render matches the screenshot",
                (_, causes::TEXTURE_DIFFERENT) => "Without the texture every mark agrees",
                _ => "With that every mark agrees",
            };
            lines.push(("Tried", format!("{what} (worst {after:.1} px{before}).")));
        }
    }
    let costs = causes.iter().filter(|cause| cause.rank == 1).flat_map(|cause| &cause.cost);
    lines.extend(costs.take(6).map(|cost| ("Cost", cost.clone())));
    lines
}

/// The whole outcome, printable, one line to an item.
pub fn plain(case: &CaseReport) -> String {
    let lines =
        details(case).into_iter().map(|(label, text)| if label.is_empty() { text } else { format!("{label}: {text}") });
    [case.summary.clone()].into_iter().chain(lines).map(|line| printable(&line)).collect::<Vec<_>>().join("\n")
}
