//! First contact: a capture that no fault explains may come from an app that draws by other rules.

use super::{
    Diagnosis, Flaw,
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
    let is_changed = calibration.settings.changed_from(&model.settings).next().is_some();
    let Some(calibrated) = calibration.trials.into_iter().next().filter(|_| is_changed) else { return Ok(None) };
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
    let flaw = Flaw::Conventions { given: model.settings.clone().into(), seen: calibration.settings.into() };
    let conventions = Diagnosis {
        after_px: last.worst_px(),
        corrected: Some(last.staged.model.clone()),
        ..Diagnosis::new(flaw, Fault::Settings, None)
    };
    let diagnoses = [conventions].into_iter().chain(super::diagnoses(&calibrated, &solutions));
    Ok(Some((diagnoses.collect(), last.staged.clone())))
}
