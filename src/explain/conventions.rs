//! First contact: a capture that no fault explains may come from an app that draws by other rules.

use serde_json::{Value, json};

use super::{
    Diagnosis, Statement,
    calibrate::{self, Sample},
    search,
};
use crate::{
    check::{Evidence, Fault, Staged, Trial, Verdict},
    error::Result,
    render::Renderer,
};

/// The conventions that the capture follows and any fault that is left under them, with the model
/// under which it then agrees.
pub fn explain(renderer: &Renderer, evidence: &Evidence, trial: &Trial) -> Result<Option<(Vec<Diagnosis>, Staged)>> {
    let model = &trial.staged.model;
    let Some(calibration) = calibrate::calibrate(renderer, &[Sample { model, evidence }])? else { return Ok(None) };
    let lines = calibration.settings.lines_changed_from(&model.settings);
    let Some(calibrated) = calibration.trials.into_iter().next().filter(|_| !lines.is_empty()) else { return Ok(None) };
    let mut solutions = match calibrated.verdict() {
        Verdict::Agree => Vec::new(),
        Verdict::Disagree => search::solutions(renderer, evidence, &calibrated)?,
        _ => return Ok(None),
    };
    solutions.truncate(1);
    let last = solutions.first().map_or(&calibrated, |solution| &solution.trial);
    if last.verdict() != Verdict::Agree {
        return Ok(None);
    }
    let changed = calibration.settings.entries().filter(|entry| model.settings.entries().all(|known| known != *entry));
    let statement = Statement {
        message: format!("The capture follows other conventions than the settings give: {}.", lines.join(", ")),
        fix: "Save them with `boresight calibrate`. Four good captures from the same screen give surer values.".into(),
        values: json!({"settings": changed.collect::<Value>()}),
    };
    let conventions = Diagnosis {
        code: "conventions",
        fault: Fault::Settings,
        rank: 1,
        statement,
        before_px: None,
        after_px: last.worst_px(),
        cost: Vec::new(),
        corrected: Some(last.staged.model.clone()),
    };
    let diagnoses = [conventions].into_iter().chain(super::diagnoses(&calibrated, &solutions));
    Ok(Some((diagnoses.collect(), last.staged.clone())))
}
