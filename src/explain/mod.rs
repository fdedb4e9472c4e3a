//! Measurements to causes. Each cause proposes a fix, and each fix is tried by rendering and
//! checking again. Only a fix that makes the case agree is ever reported as the cause.

pub mod calibrate;
mod causes;
mod conventions;
mod cost;
mod fit;
mod hub;
mod search;

use serde_json::{Value, json};

use crate::{
    check::{Evidence, Fault, HubCheck, Model, Trial, Verdict},
    error::Result,
    render::Renderer,
};

/// One cause, in words.
#[derive(Debug, Clone)]
pub struct Statement {
    /// What is wrong.
    pub message: String,
    /// What to change.
    pub fix: String,
    /// The fitted values, for programs.
    pub values: Value,
}

/// A cause, and how its fix fared.
#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub code: &'static str,
    pub fault: Fault,
    /// 1 for the causes of the best explanation. Higher ranks are others that fit as well.
    pub rank: usize,
    pub statement: Statement,
    pub before_px: Option<f64>,
    /// `None` where there was no fix to try.
    pub after_px: Option<f64>,
    /// What it does to the logged structures.
    pub cost: Vec<String>,
    /// The model under which the capture agrees, with this cause and the others of its rank mended.
    pub corrected: Option<Model>,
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
            (explanation.diagnoses, best) = (diagnoses, Some(staged));
            explanation.has_other_conventions = true;
        } else if trial.verdict() == Verdict::Disagree {
            explanation.diagnoses.push(unknown(trial));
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
        let mut cost = cost::describe(&trial.staged, &solution.trial.staged);
        diagnoses.extend(solution.causes.iter().map(|cause| Diagnosis {
            code: cause.code,
            fault: cause.fault,
            rank,
            statement: (cause.describe)(trial, &solution.trial),
            before_px: trial.worst_px(),
            after_px: solution.trial.worst_px(),
            cost: std::mem::take(&mut cost),
            corrected: Some(solution.trial.staged.model.clone()),
        }));
    }
    diagnoses
}

fn unknown(trial: &Trial) -> Diagnosis {
    let fix = "Check that the image and the record are of one measurement. If every capture fails alike, run \
               `boresight calibrate`."
        .into();
    let message = "No known cause, and no pair of them, makes this case agree.".into();
    let statement = Statement { message, fix, values: json!({}) };
    Diagnosis {
        code: "unknown",
        fault: Fault::Unknown,
        rank: 1,
        statement,
        before_px: trial.worst_px(),
        after_px: None,
        cost: Vec::new(),
        corrected: None,
    }
}

/// To a number of decimals, and never -0.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}
