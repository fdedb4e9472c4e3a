//! What was learned of an app, as a valid `boresight.toml` with its remarks as comments.

use super::{calibration as words, causes, text::printable};
use crate::{calibrate::Calibration, conventions::ConventionReport, explain::learned::Learned, input::Settings};

/// Comments are wrapped at this many characters.
const LINE: usize = 116;

const NOTHING_NEAR: &str = "\
# NO settings put even most of the lines in place, so none are given.
# Check that each capture shows both BOHs and belongs to its record, and that all are from one app.
";

pub fn toml(learned: &Learned) -> String {
    match (learned.is_near, learned.fits()) {
        (true, fits) => found(learned, fits),
        (false, true) => as_given(&learned.calibration.settings),
        (false, false) => NOTHING_NEAR.into(),
    }
}

fn as_given(settings: &Settings) -> String {
    let lines = settings.lines_changed_from(&Settings::default()).into_iter().map(|line| line + "\n");
    "# Nothing could be learned, but every capture bears out the settings as they are.\n".to_owned()
        + &lines.collect::<String>()
}

fn found(Learned { calibration, names, flaws, departures, .. }: &Learned, fits: bool) -> String {
    let settings = &calibration.settings;
    let mut comments = Vec::from_iter(words::departure(calibration).filter(|_| fits));
    comments.push(words::headline(names.len(), calibration.agreeing(), fits));
    let statements: Vec<_> = flaws.iter().map(|flaw| flaw.as_ref().map(causes::statement)).collect();
    for (index, ((name, trial), cause)) in names.iter().zip(&calibration.trials).zip(&statements).enumerate() {
        let worst = trial.worst_px().map_or_else(String::new, |px| format!(", worst {px:.2} px"));
        let cause = cause.as_ref().map_or_else(String::new, |cause| format!(". {} [{}]", cause.message, cause.code));
        comments.push(format!("  {name}: {}{worst}{cause}", calibration.verdict(index)));
    }
    let codes: Vec<&str> = statements.iter().flatten().map(|cause| cause.code).collect();
    if !fits && codes.len() * 2 > names.len() && codes.iter().all(|code| *code == codes[0]) {
        comments.push(format!("They have the same fault, `{}`. No setting may hide that.", codes[0]));
    }
    comments.extend([words::rule(settings), words::look(settings)]);
    comments.extend(words::range(calibration));
    let departure =
        |it: &ConventionReport| format!("{} That is not the standard way, so check that it is meant.", it.summary);
    comments.extend(departures.iter().map(departure));
    let left_open = words::left_open(calibration);
    if !left_open.is_empty() {
        comments.push(format!("Left open: {}.", left_open.join("; ")));
    }
    if !calibration.undecided.is_empty() {
        comments.push("The captures cannot decide against these, which fit as well. Others, from other phones and with trios, may:".into());
        comments.extend(undecided_lines(calibration).iter().map(|lines| format!("  {}", lines.join(", "))));
    }
    comments.push("Not fitted, and left as they were: boh_offset_deg, depth_means and the axial angles.".into());
    let comments = comments.iter().flat_map(|comment| wrapped(&printable(comment))).map(|line| format!("# {line}"));
    comments.chain(settings.lines_changed_from(&Settings::default())).map(|line| line + "\n").collect()
}

/// A comment in lines, each later one indented a little more than the first.
fn wrapped(comment: &str) -> Vec<String> {
    let indent = " ".repeat(comment.len() - comment.trim_start().len());
    let mut lines: Vec<String> = Vec::new();
    for word in comment.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE => *line += &format!(" {word}"),
            Some(_) => lines.push(format!("{indent}  {word}")),
            None => lines.push(format!("{indent}{word}")),
        }
    }
    lines
}

/// Each other set of settings that fits as well, as the lines that it has and the chosen ones lack.
pub fn undecided_lines(calibration: &Calibration) -> Vec<Vec<String>> {
    let chosen = calibration.settings.lines();
    let differing = |other: &Settings| {
        let other = Settings {
            learned_on: calibration.settings.learned_on.clone(),
            conventions: calibration.settings.conventions,
            ..other.clone()
        };
        let lines = other.lines_changed_from(&calibration.settings).into_iter();
        lines.filter(|line| !chosen.contains(line)).collect()
    };
    calibration.undecided.iter().map(differing).collect()
}
