//! An audit in a few lines.

use std::collections::BTreeMap;

use crate::{
    audit::outcome::{Amiss, AppReport, Audit, Counts, PROF_MAN, Status},
    conventions::ConventionReport,
    report::{
        terminal::{BAD, DOUBT, FAINT, GOOD, STRONG, line},
        text::counted,
    },
};

/// No list in the summary is longer. The CSV and the page have the rest.
const LISTED: usize = 8;
const LISTED_AS_NEW: usize = 50;

/// With `is_verbose`, it also lists every structure that is not right.
pub fn terminal(audit: &Audit, is_verbose: bool) -> String {
    let mut text = String::new();
    for sentence in learned(audit, is_verbose) {
        text += &line(STRONG, "learned", &sentence);
    }
    for note in &audit.method.notes {
        text += &line(DOUBT, "note", note);
    }
    for structure in audit.structures.iter().filter(|structure| is_verbose && structure.status != Status::Right) {
        let (style, word) = if structure.status == Status::Wrong { (BAD, "wrong") } else { (DOUBT, "unproven") };
        let causes: Vec<&str> = structure.causes.iter().map(|cause| cause.message.as_str()).collect();
        text += &line(style, word, &format!("{} {}: {}", structure.case, structure.id, causes.join(" ")));
    }
    for pattern in audit.patterns.iter().take(LISTED).filter(|_| audit.shard.is_none()) {
        let others = format!("{} of the {} others", pattern.other_hits, pattern.other_rows);
        text += &line(BAD, "pattern", &format!("{}, against {others}.", pattern.message));
    }
    for (style, word, status) in [(BAD, "wrong", Status::Wrong), (DOUBT, "unproven", Status::Unproven)] {
        for (code, (rows, example)) in by_cause(audit, status).into_iter().take(LISTED) {
            text += &line(style, word, &format!("{code} in {}, such as {example}", counted(rows, "row")));
        }
    }
    for row in audit.rows.iter().filter(|row| row.is_unreadable).take(LISTED) {
        text += &line(BAD, "error", &format!("{}: {}", row.case, row.causes.first().map_or("", |it| &it.message)));
    }
    for convention in audit.method.conventions.iter().filter(|it| it.is_in_doubt()) {
        let ConventionReport { of, name, .. } = convention;
        let advice = format!(
            "The {of} is not logged in the standard way, which may be a fault that every row has. If it is meant, set \
             conventions.{of} = \"{name}\" in boresight.toml, or pass --save-settings."
        );
        text += &line(DOUBT, "unstated", &advice);
    }
    text += &audit.new.as_deref().map_or_else(String::new, |new| since_baseline(new, is_verbose));
    for error in &audit.errors {
        text += &line(BAD, "error", error);
    }
    let style = if audit.exit_code() == 0 { GOOD } else { BAD };
    text += &format!("\n{style}{}{style:#}\n", totals(audit.totals.structures, "structure"));
    text + &format!("{FAINT}{}{FAINT:#}\n", totals(audit.totals.rows, "row"))
}

fn since_baseline(new: &[Amiss], is_verbose: bool) -> String {
    let listed = new.iter().take(if is_verbose { usize::MAX } else { LISTED_AS_NEW }).map(|amiss| {
        let name: Vec<&str> = amiss.case.iter().chain(&amiss.id).map(String::as_str).collect();
        let status = if amiss.status == Status::Wrong { "wrong" } else { "unproven" };
        line(BAD, "new", &format!("{}: {status}, {}", name.join(" "), amiss.causes.join(", ")))
    });
    let style = if new.is_empty() { GOOD } else { BAD };
    listed.collect::<String>() + &line(style, "baseline", &format!("{} new since then", counted(new.len(), "finding")))
}

fn totals(Counts { right, wrong, unproven }: Counts, noun: &str) -> String {
    format!("{}: {right} right, {wrong} wrong, {unproven} unproven", counted(right + wrong + unproven, noun))
}

/// Each cause with its number of rows and the first of them, commonest first.
fn by_cause(audit: &Audit, status: Status) -> Vec<(&str, (usize, String))> {
    let structures = audit.structures.iter().filter(|structure| structure.status == status);
    let of_structures = structures.filter_map(|structure| Some((&structure.case, structure.causes.first()?)));
    let rows = audit.rows.iter().filter(|row| row.status == status && !row.is_unreadable);
    let rows = rows.filter(|row| status == Status::Unproven || row.corrections.iter().any(|it| it.of == PROF_MAN));
    let mut found: BTreeMap<&str, BTreeMap<&String, &String>> = BTreeMap::new();
    for (case, cause) in of_structures.chain(rows.filter_map(|row| Some((&row.case, row.causes.last()?)))) {
        found.entry(&cause.code).or_default().insert(case, &cause.message);
    }
    let tally = |(code, cases): (_, BTreeMap<&String, &String>)| {
        let (case, message) = cases.first_key_value()?;
        // An unproven row is given with its message, since nothing else says why. A wrong one has its corrections.
        let example = if status == Status::Wrong { (*case).clone() } else { format!("{case}. {message}") };
        Some((code, (cases.len(), example)))
    };
    let mut tallies: Vec<_> = found.into_iter().filter_map(tally).collect();
    tallies.sort_by_key(|(_, (rows, _))| std::cmp::Reverse(*rows));
    tallies
}

/// The apps, and the conventions that are not the documented ones, or with `all` every one.
pub fn learned(audit: &Audit, all: bool) -> Vec<String> {
    let conventions = audit.method.conventions.iter().filter(|it| all || !it.is_documented || !it.is_established);
    audit.method.apps.iter().map(app).chain(conventions.map(convention)).collect()
}

pub fn versions(app: &AppReport) -> String {
    let names: Vec<&str> = app.versions.iter().map(|version| version.as_deref().unwrap_or("not stated")).collect();
    format!("Version{} {}", if names.len() == 1 { "" } else { "s" }, names.join(", "))
}

fn app(app: &AppReport) -> String {
    let source = if app.is_learned { "" } else { ", under the settings as given" };
    format!("{}{source}: {}", versions(app), app.summary)
}

fn convention(ConventionReport { of, is_established, followed_by, rows, summary, .. }: &ConventionReport) -> String {
    if *is_established {
        format!("{summary} {followed_by} of {rows} rows follow that, and all are judged by it.")
    } else {
        format!("No known formula gives the logged {of}: only {followed_by} of {rows} rows follow the documented one.")
    }
}
