//! A calibration, with what is wrong with each capture that it leaves in disagreement.

use rayon::prelude::*;

use super::{flaw::Flaw, likeliest, likeliest_of_hub};
use crate::{
    calibrate::{Calibration, Sample, Step, calibrate},
    check::Verdict,
    conventions::{ConventionReport, Conventions, Recorded, Tolerances},
    error::Result,
    render::Renderer,
};

/// Captures beyond this many cost time and memory, and add no certainty.
const MOST_SAMPLES: usize = 8;

/// As many of `cases` as are worth learning from, taken evenly.
pub fn spread<T>(cases: &[T]) -> Vec<&T> {
    let count = cases.len().min(MOST_SAMPLES);
    (0..count).map(|index| &cases[index * cases.len() / count]).collect()
}

/// What some captures showed of their app.
pub struct Learned {
    pub calibration: Calibration,
    /// Whether any settings put most of the lines in place. If not, the calibration has those that were given.
    pub is_near: bool,
    /// These two are in the order of the calibration's trials.
    pub names: Vec<String>,
    pub flaws: Vec<Option<Flaw>>,
    /// The conventions of the logged values that are not the standard ones.
    pub departures: Vec<ConventionReport>,
}

impl Learned {
    /// There is at least one sample, and a name for each.
    pub fn new(
        renderer: &Renderer,
        names: Vec<String>,
        samples: &[Sample],
        on_step: &(dyn Fn(Step) + Sync),
    ) -> Result<Self> {
        let found = calibrate(renderer, samples, on_step)?;
        let is_near = found.is_some();
        let calibration = found.map_or_else(|| Calibration::unchanged(renderer, samples), Ok)?;
        on_step(Step::Hub);
        let mut calibration = calibration.with_hub(renderer, samples)?;
        let staged = calibration.trials.iter().map(|trial| &trial.staged);
        let recorded: Vec<_> = staged.map(|it| Recorded::of(&it.model.record, &it.scene, None)).collect();
        let settings = &mut calibration.settings;
        let conventions = Conventions::learn(&recorded, settings.conventions, Tolerances::of(settings));
        settings.conventions = conventions.statable(false);
        let departures = conventions.reports().into_iter().filter(ConventionReport::is_in_doubt).collect();
        let flaws = samples.par_iter().zip(&calibration.trials).zip(&calibration.hubs).map(|((sample, trial), hub)| {
            let of_capture = if is_near { likeliest(renderer, sample.evidence, trial)? } else { None };
            match (of_capture, hub) {
                (None, Some(hub)) => likeliest_of_hub(renderer, sample.evidence, trial, hub),
                (flaw, _) => Ok(flaw),
            }
        });
        let flaws = flaws.collect::<Result<_>>()?;
        Ok(Self { calibration, is_near, names, flaws, departures })
    }

    /// Whether its settings can be relied on. A capture that disagrees for no known cause shows that the rule is wrong.
    pub fn fits(&self) -> bool {
        let mut outcomes = self.calibration.trials.iter().zip(&self.flaws);
        self.calibration.has_enough_agreeing()
            && self.calibration.predicts()
            && outcomes.all(|(trial, flaw)| trial.verdict() != Verdict::Disagree || flaw.is_some())
            && (self.is_near || self.calibration.agreeing() == self.names.len())
    }
}
