//! Measurements to causes. Each cause proposes a fix, and each fix is tried by rendering and
//! checking again. A cause on Field's side is reported only if its fix leaves nothing wrong. A fault
//! of Hub's that explains only part is reported together with `hub-other`.

pub mod calibrate;
mod causes;
mod conventions;
mod cost;
mod fit;
pub mod flaw;
mod hub;
mod search;

pub use cost::Cost;
use flaw::Flaw;

use crate::{
    check::{Evidence, Fault, HubCheck, Model, Trial, Verdict},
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
    let mut explanation = Explanation::default();
    let mut best = None;
    if trial.verdict() == Verdict::Disagree {
        let solutions = search::solutions(renderer, evidence, trial)?;
        explanation.diagnoses = diagnoses(trial, &solutions);
        best = solutions.into_iter().next().map(|solution| solution.trial.staged);
    }
    if best.is_none() && trial.verdict() != Verdict::Agree {
        if let Some((diagnoses, staged)) = conventions::explain(renderer, evidence, trial)? {
            explanation.diagnoses = diagnoses;
            best = Some(staged);
            explanation.has_other_conventions = true;
        } else if trial.verdict() == Verdict::Disagree {
            explanation.diagnoses.push(Diagnosis::new(Flaw::Unknown, Fault::Unknown, trial.worst_px()));
        }
    }
    if let Some(check) = hub {
        explanation.diagnoses.extend(hub::explain(renderer, evidence, &trial.staged, best.as_ref(), check)?);
        explanation.diagnoses.sort_by_key(|diagnosis| diagnosis.rank);
    }
    explanation.corrected = best.map(|staged| staged.model);
    Ok(explanation)
}

/// The causes of each solution, best first.
fn diagnoses(trial: &Trial, solutions: &[search::Solution]) -> Vec<Diagnosis> {
    let mut diagnoses = Vec::new();
    for (rank, solution) in (1..).zip(solutions) {
        let mut cost = cost::of_fix(&trial.staged, &solution.trial.staged);
        diagnoses.extend(solution.causes.iter().map(|cause| Diagnosis {
            flaw: (cause.flaw)(trial, &solution.trial),
            fault: cause.fault,
            rank,
            before_px: trial.worst_px(),
            after_px: solution.trial.worst_px(),
            cost: std::mem::take(&mut cost),
            corrected: Some(solution.trial.staged.model.clone()),
        }));
    }
    diagnoses
}
