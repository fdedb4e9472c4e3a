//! Measurements to causes. Each cause proposes a fix, and each fix is tried by rendering and
//! checking again. A cause on Field's side is reported only if its fix leaves nothing wrong. A fault
//! of Hub's that explains only part is reported together with `hub-other`.

mod causes;
mod conventions;
mod cost;
mod fit;
pub mod flaw;
mod hub;
pub mod learned;
mod search;
#[cfg(test)]
mod tests;

use conventions::Conventions;
pub use cost::Cost;
use flaw::Flaw;

use crate::{
    check::{Evidence, Fault, HubCheck, Identity, Model, Staged, Trial, Verdict, photo::Photo},
    compare::Sighting,
    error::Result,
    render::Renderer,
};

/// A cause, and how its fix fared.
#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub flaw: Flaw,
    pub fault: Fault,
    /// 1 for the causes of the best explanation. Higher ranks are others that fit as well.
    pub rank: usize,
    pub before_px: Option<f64>,
    /// `None` where there was no fix to try.
    pub after_px: Option<f64>,
    /// What it does to the logged structures.
    pub cost: Vec<Cost>,
    /// The model under which the capture agrees, with this cause and the others of its rank mended.
    pub corrected: Option<Model>,
}

impl Diagnosis {
    /// One of the first rank, with no fix tried.
    fn new(flaw: Flaw, fault: Fault, before_px: Option<f64>) -> Self {
        Self { flaw, fault, rank: 1, before_px, after_px: None, cost: Vec::new(), corrected: None }
    }
}

/// Why a case disagrees.
#[derive(Default)]
pub struct Explanation {
    pub diagnoses: Vec<Diagnosis>,
    /// The model under which the capture agrees.
    pub corrected: Option<Model>,
    /// Whether it was drawn by other rules than the settings give, so that its offsets mean nothing.
    pub has_other_conventions: bool,
}

impl Explanation {
    /// The sides that the best explanation blames, in its order.
    pub fn faults(&self) -> Vec<Fault> {
        let mut faults = Vec::new();
        for diagnosis in
            self.diagnoses.iter().filter(|diagnosis| diagnosis.rank == 1 && diagnosis.fault != Fault::Unknown)
        {
            if !faults.contains(&diagnosis.fault) {
                faults.push(diagnosis.fault);
            }
        }
        faults
    }
}

/// Explains whichever of the capture and the Hub screenshot disagree.
pub fn explain(renderer: &Renderer, evidence: &Evidence, trial: &Trial, hub: Option<&HubCheck>) -> Result<Explanation> {
    if let Some(check) = hub.filter(|_| evidence.is_chart) {
        let diagnoses = hub::explain(renderer, evidence, &trial.staged, None, check)?;
        return Ok(Explanation { diagnoses, ..Explanation::default() });
    }
    let wrong = |misfit| Diagnosis::new(Flaw::LoggedValue(misfit), Fault::Record, None);
    let of_values: Vec<Diagnosis> = trial.wrong_values().into_iter().map(wrong).collect();
    if trial.is_beyond_rule {
        return Ok(Explanation { diagnoses: of_values, ..Explanation::default() });
    }
    let is_saved = trial.staged.capture.identity == Identity::Saved;
    let (mut diagnoses, best) = if is_saved { of_capture } else { of_screenshot }(renderer, evidence, trial)?;
    let photo = Photo::of(trial, evidence).filter(|photo| photo.verdict() == Verdict::Disagree);
    let of_photo = photo.map(|photo| Diagnosis::new(Flaw::Photo(photo), Fault::Field, None));
    diagnoses.splice(0..0, of_photo.into_iter().chain(of_values));
    let has_other_conventions = diagnoses.iter().any(|diagnosis| matches!(diagnosis.flaw, Flaw::Conventions { .. }));
    let corrected = diagnoses.iter().find_map(|diagnosis| diagnosis.corrected.clone());
    let mut explanation = Explanation { diagnoses, has_other_conventions, corrected };
    if let Some(check) = hub {
        explanation.diagnoses.extend(hub::explain(renderer, evidence, &trial.staged, best.as_ref(), check)?);
        explanation.diagnoses.sort_by_key(|diagnosis| diagnosis.rank);
    }
    Ok(explanation)
}

/// What is wrong with the capture, and the model under which it agrees.
///
/// A good capture from an app that is not known can often be made to agree by editing its record, and must not be
/// blamed for that. So for such an app a cause stands only if it is plain, and the ticks bear it out. Otherwise the app
/// is learned from the capture first.
fn of_capture(renderer: &Renderer, evidence: &Evidence, trial: &Trial) -> Result<(Vec<Diagnosis>, Option<Staged>)> {
    let tried = match trial.verdict() {
        _ if trial.is_borne_out() => return Ok((Vec::new(), None)),
        Verdict::Disagree => Some(search::Tried::singly(renderer, evidence, trial)?),
        _ => None,
    };
    let is_known = trial.staged.model.settings.know_the_app();
    let is_borne_out = |solution: &search::Solution| is_known || conventions::is_vouched_for(&solution.trial);
    let is_plain = tried.as_ref().and_then(search::Tried::plain).is_some_and(|solution| {
        // A mark that seems to be missing may only be drawn in a way that is not known, unless another of its kind shows.
        let is_missing = |reading: &crate::compare::Reading| reading.sighting == Sighting::Missing;
        let drops_marks = solution.trial.marks.readings.len() < trial.marks.readings.len();
        let may_be_unseen = drops_marks && !conventions::shows_a_whole_trio(&solution.trial);
        is_borne_out(solution) && !(may_be_unseen && trial.marks.readings.iter().any(is_missing))
    });
    let learn = || Conventions::of(renderer, evidence, trial);
    let of_conventions = |conventions: Conventions| {
        let (diagnosis, staged) = conventions.diagnosis(trial);
        Ok((vec![diagnosis], staged))
    };
    let mut conventions = if is_known || is_plain { None } else { learn()? };
    if let Some(conventions) = conventions.take_if(|found| found.explain_all() && !found.may_be_the_same_app(trial)) {
        return of_conventions(conventions);
    }
    let solutions = tried.map_or(Ok(Vec::new()), search::Tried::solutions)?;
    // Causes that have no number to fit do not make a capture agree by chance.
    let is_exact = solutions.first().is_some_and(|best| is_borne_out(best) && best.parameters(trial) == 0.0);
    if let Some(conventions) = conventions.take_if(|found| found.explain_all() && !is_exact) {
        return of_conventions(conventions);
    }
    if is_known && solutions.is_empty() {
        conventions = learn()?;
    }
    let is_other_app =
        |conventions: &Conventions| conventions.explain_all() || (!is_known && conventions.differ_from(trial));
    if let Some(conventions) =
        conventions.filter(|found| !solutions.first().is_some_and(is_borne_out) && is_other_app(found))
    {
        return of_conventions(conventions);
    }
    if solutions.first().map_or_else(|| has_nothing_in_place(trial), |best| best.is_another_record(trial)) {
        return Ok((vec![Diagnosis::new(Flaw::Unrelated, Fault::Unknown, trial.worst_px())], None));
    }
    let unknown = Diagnosis::new(Flaw::Unknown, Fault::Unknown, trial.worst_px());
    let unknown = (solutions.is_empty() && trial.verdict() == Verdict::Disagree).then_some(unknown);
    let diagnoses = diagnoses(trial, &solutions).into_iter().chain(unknown).collect();
    Ok((diagnoses, solutions.into_iter().next().map(|solution| solution.trial.staged)))
}

/// Whether a capture disagrees, and has none of its record's ellipses in place, and not both of its BOHs.
fn has_nothing_in_place(trial: &Trial) -> bool {
    let marks = || trial.staged.scene.marks.iter().zip(&trial.marks.readings);
    let is_in_place =
        |reading: &crate::compare::Reading| reading.offset_px().is_some_and(|px| px <= trial.staged.tolerance_px());
    let mut ellipses = marks().filter(|(mark, _)| mark.kind.is_ellipse()).peekable();
    trial.verdict() == Verdict::Disagree
        && ellipses.peek().is_some()
        && !ellipses.any(|(_, ellipse)| is_in_place(ellipse))
        && marks().any(|(mark, boh)| mark.kind.is_boh() && !is_in_place(boh))
}

/// The same of a screenshot that was given as the capture. Only a fault of its marks is named, since its framing is not
/// Field's. It could also be the picture of an app that is not known, and then only a plain fault is.
fn of_screenshot(renderer: &Renderer, evidence: &Evidence, trial: &Trial) -> Result<(Vec<Diagnosis>, Option<Staged>)> {
    let mut solutions = Vec::new();
    if trial.verdict() == Verdict::Disagree {
        let tried = search::Tried::singly(renderer, evidence, trial)?;
        if trial.staged.model.settings.know_the_app() || tried.plain().is_some() {
            solutions = tried.solutions()?;
        }
    }
    let is_of_marks = |best: &search::Solution| best.causes.iter().all(|cause| cause.changes.is_of_marks());
    if !solutions.first().is_some_and(|best| is_of_marks(best) && !best.is_another_record(trial)) {
        return Ok((vec![Diagnosis::new(Flaw::NotTheCapture, Fault::Unknown, None)], None));
    }
    solutions.retain(is_of_marks);
    Ok((diagnoses(trial, &solutions), solutions.into_iter().next().map(|solution| solution.trial.staged)))
}

/// The likeliest fault of a screenshot that disagrees.
pub fn likeliest_of_hub(
    renderer: &Renderer,
    evidence: &Evidence,
    trial: &Trial,
    hub: &HubCheck,
) -> Result<Option<Flaw>> {
    Ok(hub::explain(renderer, evidence, &trial.staged, None, hub)?.into_iter().next().map(|diagnosis| diagnosis.flaw))
}

/// The likeliest fault of a capture that disagrees under settings that are known to be its app's.
pub fn likeliest(renderer: &Renderer, evidence: &Evidence, trial: &Trial) -> Result<Option<Flaw>> {
    if trial.verdict() != Verdict::Disagree {
        return Ok(None);
    }
    let solutions = search::Tried::singly(renderer, evidence, trial)?.solutions()?;
    Ok(diagnoses(trial, &solutions).into_iter().next().map(|diagnosis| diagnosis.flaw))
}

/// A short cut past [`explain`] for the commonest faults in a known app, which tries one cause in place of all. It gives
/// the fault, and the trial that agrees once that is mended.
pub fn if_common(renderer: &Renderer, evidence: &Evidence, trial: &Trial) -> Result<Option<(Flaw, Trial)>> {
    let Some(cause) = causes::only_possible(trial) else { return Ok(None) };
    let solution = search::by(renderer, evidence, trial, cause)?;
    Ok(solution.map(|solution| ((cause.flaw)(trial, &solution.trial), solution.trial)))
}

/// The causes of each solution, best first. They correct nothing where the app's rule leaves a fitted point open.
fn diagnoses(trial: &Trial, solutions: &[search::Solution]) -> Vec<Diagnosis> {
    let mut diagnoses = Vec::new();
    let is_open =
        |solution: &search::Solution| solution.trial.staged.rivals_differ_on_changes_to(&trial.staged.model.record);
    let is_sure = !solutions.iter().any(is_open);
    for (rank, solution) in (1..).zip(solutions) {
        let mut cost = if is_sure { cost::of_fix(&trial.staged, &solution.trial.staged) } else { Vec::new() };
        diagnoses.extend(solution.causes.iter().map(|cause| Diagnosis {
            flaw: (cause.flaw)(trial, &solution.trial),
            fault: cause.fault,
            rank,
            before_px: trial.worst_px(),
            after_px: solution.trial.worst_px(),
            cost: std::mem::take(&mut cost),
            corrected: is_sure.then(|| solution.trial.staged.model.clone()),
        }));
    }
    diagnoses
}
