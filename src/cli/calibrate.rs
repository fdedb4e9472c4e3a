//! `calibrate`. What it prints is a valid `boresight.toml`, with its remarks as comments.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{args::CalibrateArgs, output};
use crate::{
    calibrate::{Calibration, Sample, Step, calibrate},
    check::Verdict,
    error::{Error, Result},
    explain,
    input::Settings,
    numbers::rounded,
    render::Renderer,
    report::{calibration as words, causes, text::printable},
    suite::{self, Case, Job, files, outcome::SCHEMA},
};

/// More captures than this cost time and memory, and decide no more.
const MOST_SAMPLES: usize = 8;
/// Comments are wrapped at this many characters.
const LINE: usize = 116;

const NOTHING_NEAR: &str = "\
# NO settings put even most of the lines in place, so none are given.
# Check that each capture shows both BOHs and belongs to its record, and that all are from one app.
";

/// One capture under the settings that were found.
struct Outcome {
    name: String,
    verdict: Verdict,
    worst_px: Option<f64>,
    /// The code and the words of what is wrong with it.
    cause: Option<(&'static str, String)>,
}

pub fn run(args: CalibrateArgs, adapter: Option<&str>) -> Result<u8> {
    if let Some(path) = args.output.as_ref().filter(|path| path.exists()) {
        return Err(Error::file(
            path,
            "exists, and will not be overwritten; leave out -o and copy the lines that you want",
        ));
    }
    let found = suite::discover(&args.cases.selection(args.paths), Job::Check)?;
    let count = found.cases.len().min(MOST_SAMPLES);
    let cases: Vec<&Case> = (0..count).map(|index| &found.cases[index * found.cases.len() / count]).collect();
    args.json.iter().try_for_each(|file| found.cases.iter().try_for_each(|case| case.protect(file)))?;
    let load = |case: &&Case| case.model().and_then(|model| Ok((case.evidence(&model.settings)?, model)));
    let (renderer, loaded) = suite::side_by_side(&cases, adapter, load)?;
    let loaded = loaded.into_iter().collect::<Result<Vec<_>>>()?;
    let samples: Vec<Sample> = loaded.iter().map(|(evidence, model)| Sample { model, evidence }).collect();

    let progress = output::steps();
    let found = calibrate(renderer, &samples, &|step| progress.set_message(doing(step)))?;
    let is_near = found.is_some();
    let calibration = found.map_or_else(|| Calibration::unchanged(renderer, &samples), Ok)?;
    progress.set_message("Checking any screenshots of Hub");
    let calibration = calibration.with_hub(renderer, &samples)?;
    let outcome = |(index, case): (usize, &&'_ Case)| {
        let cause = if is_near { cause(renderer, &samples[index], &calibration, index)? } else { None };
        let worst_px = calibration.trials[index].worst_px();
        Ok(Outcome { name: case.name.clone(), verdict: calibration.verdict(index), worst_px, cause })
    };
    let outcomes: Vec<Outcome> = cases.par_iter().enumerate().map(outcome).collect::<Result<_>>()?;
    progress.finish_and_clear();

    let fits = calibration.fits() && (is_near || calibration.agreeing() == count);
    let toml = if is_near {
        toml(&calibration, &outcomes, fits)
    } else if fits {
        as_given(&calibration.settings)
    } else {
        NOTHING_NEAR.into()
    };
    if let Some(path) = args.output.as_ref().filter(|_| fits) {
        files::write(path, toml.as_bytes())?;
    }
    let results = outcomes.iter().map(|Outcome { name, verdict, worst_px, cause }| {
        let worst_px = worst_px.map(|px| rounded(px, 3));
        json!({"name": name, "verdict": verdict, "worst_px": worst_px, "cause": cause.as_ref().map(|(code, _)| code)})
    });
    let json = json!({
        "schema": SCHEMA,
        "fits": fits,
        "settings": calibration.settings.entries().collect::<Value>(),
        "cases": results.collect::<Vec<_>>(),
        "undecided": undecided_lines(&calibration),
        "rule": is_near.then(|| words::rule(&calibration.settings)),
        "departure_px": is_near.then(|| rounded(calibration.departure_px(), 1)),
        "left_open": words::left_open(&calibration),
    });
    output::text_and_json(&toml, &json, args.json.as_deref()).map(|()| u8::from(!fits))
}

fn doing(step: Step) -> &'static str {
    match step {
        Step::Sight => "1/4 Finding the core in each capture",
        Step::Look => "2/4 Learning how the marks look",
        Step::Rule => "3/4 Finding the camera's rule",
        Step::Check => "4/4 Checking each capture",
    }
}

fn cause(
    renderer: &Renderer,
    sample: &Sample,
    calibration: &Calibration,
    index: usize,
) -> Result<Option<(&'static str, String)>> {
    let trial = &calibration.trials[index];
    let flaw = match (explain::likeliest(renderer, sample.evidence, trial)?, &calibration.hubs[index]) {
        (None, Some(hub)) => explain::likeliest_of_hub(renderer, sample.evidence, trial, hub)?,
        (flaw, _) => flaw,
    };
    Ok(flaw.map(|flaw| causes::statement(&flaw)).map(|statement| (statement.code, statement.message)))
}

fn as_given(settings: &Settings) -> String {
    let lines = settings.lines_changed_from(&Settings::default()).into_iter().map(|line| line + "\n");
    "# Nothing could be learned, but every capture agrees under the settings as they are.\n".to_owned()
        + &lines.collect::<String>()
}

fn toml(calibration: &Calibration, outcomes: &[Outcome], fits: bool) -> String {
    let settings = &calibration.settings;
    let mut comments = vec![words::headline(outcomes.len(), calibration.agreeing(), fits)];
    for Outcome { name, verdict, worst_px, cause } in outcomes {
        let worst = worst_px.map_or_else(String::new, |px| format!(", worst {px:.2} px"));
        let cause = cause.as_ref().map_or_else(String::new, |(code, message)| format!(". {message} [{code}]"));
        comments.push(format!("  {name}: {verdict}{worst}{cause}"));
    }
    let codes: Vec<&str> = outcomes.iter().filter_map(|outcome| Some(outcome.cause.as_ref()?.0)).collect();
    if !fits && codes.len() * 2 > outcomes.len() && codes.iter().all(|code| *code == codes[0]) {
        comments.push(format!("They have the same fault, `{}`. No setting may hide that.", codes[0]));
    }
    comments.extend([words::rule(settings), words::look(settings)]);
    comments.extend(words::departure(calibration));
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
fn undecided_lines(calibration: &Calibration) -> Vec<Vec<String>> {
    let chosen = calibration.settings.lines();
    let differing = |other: &Settings| {
        let lines = other.lines_changed_from(&calibration.settings).into_iter();
        lines.filter(|line| !chosen.contains(line)).collect()
    };
    calibration.undecided.iter().map(differing).collect()
}
