//! `calibrate`. What it prints is a valid `boresight.toml`, with its remarks as comments.

use serde_json::{Value, json};

use super::{args::CalibrateArgs, output};
use crate::{
    check::Verdict,
    error::{Error, Result},
    explain::calibrate::{Calibration, Sample, calibrate},
    input::{Settings, Ticks},
    numbers::rounded,
    report::text::{counted, printable},
    suite::{self, Case, Job, files, outcome::SCHEMA},
};

/// More captures than this cost time and memory, and decide no more.
const MOST_SAMPLES: usize = 8;

const NOTHING_NEAR: &str = "\
# NO settings put even most of the lines in place, so none are given.
# Check that each capture shows both BOHs and belongs to its record, and that all are from one screen.
";

pub fn run(args: CalibrateArgs, adapter: Option<&str>) -> Result<u8> {
    if let Some(path) = args.output.as_ref().filter(|path| path.exists()) {
        return Err(Error::file(
            path,
            "exists, and will not be overwritten; leave out -o and copy the lines that you want",
        ));
    }
    let found = suite::discover(&args.cases.selection(args.paths), Job::Check)?;
    let cases: Vec<&Case> = found.cases.iter().step_by(found.cases.len().div_ceil(MOST_SAMPLES)).collect();
    args.json.iter().try_for_each(|file| found.cases.iter().try_for_each(|case| case.protect(file)))?;
    let load = |case: &&Case| case.model().and_then(|model| Ok((case.evidence(&model.settings)?, model)));
    let (renderer, loaded) = suite::side_by_side(&cases, adapter, load)?;
    let loaded = loaded.into_iter().collect::<Result<Vec<_>>>()?;
    let samples: Vec<Sample> = loaded.iter().map(|(evidence, model)| Sample { model, evidence }).collect();
    let found = calibrate(renderer, &samples)?;
    let is_near = found.is_some();
    let calibration = found.map_or_else(|| Calibration::unchanged(renderer, &samples), Ok)?;

    let fits = calibration.trials.iter().all(|trial| trial.verdict() == Verdict::Agree);
    let toml = if is_near { toml(&calibration, &cases, fits) } else { NOTHING_NEAR.into() };
    if let Some(path) = args.output.as_ref().filter(|_| fits) {
        files::write(path, toml.as_bytes())?;
    }
    let results = cases.iter().zip(&calibration.trials).map(|(case, trial)| {
        json!({"name": case.name, "verdict": trial.verdict(), "worst_px": trial.worst_px().map(|px| rounded(px, 3))})
    });
    let json = json!({
        "schema": SCHEMA,
        "fits": fits,
        "settings": calibration.settings.entries().collect::<Value>(),
        "cases": results.collect::<Vec<_>>(),
        "undecided": undecided_lines(&calibration),
    });
    output::text_and_json(&toml, &json, args.json.as_deref()).map(|()| u8::from(!fits))
}

fn toml(calibration: &Calibration, cases: &[&Case], fits: bool) -> String {
    let captures = counted(cases.len(), "capture");
    let mut comments = vec![if fits {
        format!("Calibrated on {captures}, which all agree under these settings:")
    } else {
        format!("NO settings make all of these {captures} agree. The nearest are below; try `boresight explain`.")
    }];
    for (case, trial) in cases.iter().zip(&calibration.trials) {
        let verdict = trial.verdict();
        let px = trial.worst_px();
        comments.push(format!(
            "  {}: {verdict}{}",
            case.name,
            px.map_or_else(String::new, |px| format!(", worst {px:.2} px"))
        ));
    }
    if !calibration.undecided.is_empty() {
        comments.push(
            "The captures cannot decide against these, which fit as well. Others, with trios and other FOVs, may:"
                .into(),
        );
        comments.extend(undecided_lines(calibration).iter().map(|lines| format!("  {}", lines.join(", "))));
    }
    if calibration.settings.ticks == Ticks::None {
        comments
            .push("No ticks were found. If the app draws them in another colour, set tick_color and run again.".into());
    }
    comments.push(
        "Not fitted, and left as they were: tick_color, boh_offset_deg, depth_means and the axial angles.".into(),
    );
    let mut lines = calibration.settings.lines_changed_from(&Settings::default());
    if lines.is_empty() {
        comments.push("Every setting is at its default.".into());
    }
    lines.splice(0..0, comments.iter().map(|comment| format!("# {}", printable(comment))));
    lines.join("\n") + "\n"
}

/// Each convention that fits as well, as the lines in which it differs.
fn undecided_lines(calibration: &Calibration) -> Vec<Vec<String>> {
    calibration.undecided.iter().map(|other| other.lines_changed_from(&calibration.settings)).collect()
}
