//! Plain sentences that several formats share.

use super::{findings::listed, goldens, statement::TEXTURE_DIFFERENT};
use crate::{
    check::Fault,
    outcome::{CaseReport, CauseReport, GoldenStatus, Job, MarkReport, MarkStatus, Report, findings::GapCode},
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
        let label =
            if report.is_of(Job::Test) { if case.passed { "passed" } else { "failed" }.into() } else { word(case) };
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

/// A case's verdict, or in `diff`, how it differs.
pub fn word(case: &CaseReport) -> String {
    case.difference.map_or_else(|| case.verdict.to_string(), |difference| difference.word().into())
}

/// The items with one key, for each key in the order in which it first comes.
pub fn grouped<T, K: Eq + std::hash::Hash>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut places = std::collections::HashMap::new();
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(item);
    }
    groups
}

/// Failures, with those together whose goldens or files changed in the same way, and that have no other fault.
pub fn alike(failures: Vec<&CaseReport>) -> Vec<Vec<&CaseReport>> {
    grouped(failures, |case| {
        let failing = case.goldens.iter().filter(|golden| golden.status != GoldenStatus::Matches);
        let changes: Option<Vec<&str>> = failing.map(|golden| golden.change.as_deref()).collect();
        match changes.filter(|changes| !changes.is_empty() && case.expected == Some(case.verdict)) {
            _ if case.difference.is_some() => (word(case), case.summary.clone()),
            Some(changes) => (word(case), changes.join("; ")),
            None => (String::new(), case.name.clone()),
        }
    })
}

pub fn names(cases: &[&CaseReport]) -> String {
    listed(&cases.iter().map(|case| case.name.clone()).collect::<Vec<_>>())
}

/// The hint for a run whose every case has the same marks astray.
pub fn all_fail_alike(calibrate_command: &str) -> String {
    format!("Every case fails in the same way, so the settings may be wrong. Try: {calibrate_command}")
}

/// A measured case in one line: its first finding, or a logged value that is in doubt, or else how well it agrees.
pub fn summary(case: &CaseReport) -> String {
    let in_place = |marks: &[MarkReport]| marks.iter().filter(|mark| mark.status == MarkStatus::Agrees).count();
    // A bound is rounded up, or it would claim more than was measured.
    let within = |px: f64| format!("within {:.1} px", (px * 10.0).ceil() / 10.0);
    let of_hub = case.hub.iter().filter_map(|hub| Some(format!(", and Hub {}", within(hub.bound_px?))));
    let agreeing = || match case.hub.as_ref().filter(|_| case.marks.is_empty()) {
        Some(hub) => format!("{} marks of Hub's, {}", in_place(&hub.marks), within(hub.bound_px.unwrap_or(0.0))),
        None => {
            let of_hub: String = of_hub.collect();
            format!("{} marks, {}{of_hub}", in_place(&case.marks), within(case.bound_px.unwrap_or(0.0)))
        }
    };
    let doubted = || case.doubtful_values.first().map(|value| format!("The marks agree, but {value}."));
    case.findings.first().map(ToString::to_string).or_else(doubted).unwrap_or_else(agreeing)
}

/// What one line of a case's outcome tells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Finding,
    /// The rule that a sweep's case is there to try.
    Tries,
    Cause,
    /// The first cause of another explanation, and a further one of it.
    FitsEqually,
    With,
    Fix,
    Tried,
    Cost,
    AtFault,
    Golden,
    Note,
    NotProved,
    /// What is not proved of any case that is its own texture.
    Photograph,
    Picture,
    Next,
}

impl Topic {
    /// What its line starts with.
    pub fn label(self) -> &'static str {
        match self {
            Self::Finding => "",
            Self::Tries => "Tries: ",
            Self::Cause => "Cause: ",
            Self::FitsEqually => "Fits equally: ",
            Self::With => "With: ",
            Self::Fix => "Fix: ",
            Self::Tried => "Tried: ",
            Self::Cost => "Cost: ",
            Self::AtFault => "At fault: ",
            Self::Golden => "Golden: ",
            Self::Note => "Note: ",
            Self::NotProved | Self::Photograph => "Not proved: ",
            Self::Picture => "Picture: ",
            Self::Next => "Next: ",
        }
    }
}

/// A case's outcome after its summary. The lines are not yet escaped.
pub fn details(case: &CaseReport) -> Vec<(Topic, String)> {
    let is_new = |(_, line): &(Topic, String)| *line != case.summary;
    let findings = case.findings.iter().map(|finding| (Topic::Finding, finding.to_string()));
    let mut lines: Vec<(Topic, String)> = findings.filter(is_new).collect();
    lines.extend(case.tries.iter().map(|tries| (Topic::Tries, tries.clone())));
    lines.extend(case.causes.chunk_by(|a, b| a.rank == b.rank).flat_map(explanation));
    if !case.faults.is_empty() {
        let sides: Vec<&str> = case.faults.iter().map(|&fault| at_fault(fault)).collect();
        lines.push((Topic::AtFault, sides.join(" and ")));
    }
    let failing = || case.goldens.iter().filter(|golden| golden.status != GoldenStatus::Matches);
    for golden in failing() {
        lines.extend(Some((Topic::Golden, goldens::failure(golden))).filter(is_new));
        lines.extend(golden.change.is_some().then(|| (Topic::Golden, golden.message.clone())));
    }
    lines.extend(case.notes.iter().map(|note| (Topic::Note, note.clone())));
    let topic = |gap: usize| match case.not_proved_codes.get(gap) {
        Some(GapCode::Photograph) => Topic::Photograph,
        _ => Topic::NotProved,
    };
    lines.extend(case.not_proved.iter().enumerate().map(|(index, gap)| (topic(index), gap.to_string())));
    if !case.passed {
        let similarity =
            case.similarity.map_or_else(String::new, |score| format!(" (similarity {score:.3}, for information)"));
        let of_goldens = failing().filter_map(|golden| golden.files.get("diff").or(golden.files.get("render")));
        let of_field = case.files.get("diff").map(|path| format!("{path}{similarity}"));
        let pictures = of_goldens.cloned().chain(of_field).chain(case.files.get("hub_diff").cloned());
        lines.extend(pictures.map(|picture| (Topic::Picture, picture)));
    }
    lines.extend(case.next.iter().map(|command| (Topic::Next, command.clone())));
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
fn explanation(causes: &[CauseReport]) -> Vec<(Topic, String)> {
    let mut lines = Vec::new();
    for (order, cause) in causes.iter().enumerate() {
        let label = match (cause.rank, order) {
            (1, _) => Topic::Cause,
            (_, 0) => Topic::FitsEqually,
            _ => Topic::With,
        };
        lines.push((label, format!("{} [{}]", cause.message, cause.code)));
        if cause.rank == 1 {
            lines.push((Topic::Fix, cause.fix.to_string()));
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
                (_, TEXTURE_DIFFERENT) => "Without the texture every mark agrees",
                _ => "With that every mark agrees",
            };
            lines.push((Topic::Tried, format!("{what} (worst {after:.1} px{before}).")));
        }
    }
    let costs = causes.iter().filter(|cause| cause.rank == 1).flat_map(|cause| &cause.cost);
    lines.extend(costs.take(6).map(|cost| (Topic::Cost, cost.clone())));
    lines
}

/// The whole outcome, printable, one line to an item.
pub fn plain(case: &CaseReport) -> String {
    let lines = details(case).into_iter().map(|(topic, text)| format!("{}{text}", topic.label()));
    [case.summary.clone()].into_iter().chain(lines).map(|line| printable(&line)).collect::<Vec<_>>().join("\n")
}
