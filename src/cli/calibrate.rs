//! `calibrate`. What it prints is a valid `boresight.toml`, with its remarks as comments.

use serde_json::{Value, json};

use super::{args::CalibrateArgs, output};
use crate::{
    calibrate::{Sample, Step},
    error::{Error, Result},
    explain::learned::{self, Learned},
    files,
    numbers::rounded,
    outcome::{Job, SCHEMA},
    report::{
        calibration as words, causes,
        learned::{toml, undecided_lines},
    },
    suite::{self, Case},
};

pub fn run(args: CalibrateArgs, adapter: Option<&str>) -> Result<u8> {
    if let Some(path) = args.output.as_ref().filter(|path| path.exists()) {
        return Err(Error::file(
            path,
            "exists, and will not be overwritten; leave out -o and copy the lines that you want",
        ));
    }
    let found = suite::discover(&args.cases.selection(args.paths), Job::Check)?;
    let cases = learned::spread(&found.cases);
    args.json.iter().try_for_each(|file| found.cases.iter().try_for_each(|case| case.protect(file)))?;
    let load = |case: &&Case| case.model().and_then(|model| Ok((case.evidence(&model.settings)?, model)));
    let (renderer, loaded) = suite::side_by_side(&cases, adapter, load)?;
    let loaded = loaded.into_iter().collect::<Result<Vec<_>>>()?;
    let samples: Vec<Sample> = loaded.iter().map(|(evidence, model)| Sample { model, evidence }).collect();

    let progress = output::steps();
    let names = cases.iter().map(|case| case.name.clone()).collect();
    let learned = Learned::new(renderer, names, &samples, &|step| progress.set_message(doing(step)))?;
    progress.finish_and_clear();

    let Learned { calibration, is_near, names, flaws, .. } = &learned;
    let (fits, toml) = (learned.fits(), toml(&learned));
    if let Some(path) = args.output.as_ref().filter(|_| fits) {
        files::write(path, toml.as_bytes())?;
    }
    let results = names.iter().zip(&calibration.trials).zip(flaws).enumerate().map(|(index, ((name, trial), flaw))| {
        let cause = flaw.as_ref().map(|flaw| causes::statement(flaw).code);
        let worst_px = trial.worst_px().map(|px| rounded(px, 3));
        json!({"name": name, "verdict": calibration.verdict(index), "worst_px": worst_px, "cause": cause})
    });
    let json = json!({
        "schema": SCHEMA,
        "fits": fits,
        "settings": calibration.settings.entries().collect::<Value>(),
        "cases": results.collect::<Vec<_>>(),
        "undecided": undecided_lines(calibration),
        "rule": is_near.then(|| words::rule(&calibration.settings)),
        "departure_px": is_near.then(|| rounded(calibration.departure_px(), 1)),
        "predicts_px": calibration.predicts_px.map(|px| rounded(px, 2)),
        "left_open": words::left_open(calibration),
    });
    output::text_and_json(&toml, &json, args.json.as_deref()).map(|()| u8::from(!fits))
}

fn doing(step: Step) -> &'static str {
    match step {
        Step::Sight => "1/4 Finding the core in each capture",
        Step::Look => "2/4 Learning how the marks look",
        Step::Rule => "3/4 Finding the camera's rule",
        Step::Hub => "4/4 Checking any screenshots of Hub",
    }
}
