//! Finds the settings under which captures that are believed good agree with their records.
//!
//! 1. [`starts`] finds the two BOHs, and guesses a camera for each way in which the image may lie.
//! 2. Each guess is tried on the first capture, and the best few on all.
//! 3. [`numbers`] fits their distance, centre and lifts, and keeps only those that the marks call for.
//! 4. [`ticks`] finds where the ticks are.
//!
//! It never proposes `ignore` or a wider tolerance, so a fit cannot come from hiding marks.

mod numbers;
mod starts;
mod ticks;

use rayon::prelude::*;

use super::search::badness;
use crate::{
    check::{Evidence, Model, Staged, Trial, Verdict},
    error::Result,
    input::{Settings, Ticks},
    render::Renderer,
};

/// How many guesses, judged on the first capture, go on to be tried on all.
const FINALISTS: usize = 6;
/// A guess that is this much worse than the best, which is two or three marks astray, is dropped.
const HOPELESS: f64 = 8.0;
/// What one more changed setting weighs against the marks' [`badness`], and the difference that is a tie.
const PER_SETTING: f64 = 0.25;
const TIE: f64 = 0.5;
/// What leaving the ticks out weighs: more than four ticks in place ever do.
const WITHOUT_TICKS: f64 = 2.0;

/// One capture with its record.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub model: &'a Model,
    pub evidence: &'a Evidence,
}

/// The settings that fit best, and how well.
pub struct Calibration {
    pub settings: Settings,
    /// Each sample under them.
    pub trials: Vec<Trial>,
    /// Each other convention that fits as well.
    pub undecided: Vec<Settings>,
}

impl Calibration {
    /// The samples under the first one's own settings.
    pub fn unchanged(renderer: &Renderer, samples: &[Sample]) -> Result<Self> {
        let trial = |sample: &Sample| Trial::run(renderer, Staged::new(sample.model.clone(), sample.evidence)?);
        let trials = samples.iter().map(trial).collect::<Result<_>>()?;
        Ok(Self { settings: samples[0].model.settings.clone(), trials, undecided: Vec::new() })
    }
}

/// Settings tried on some samples.
struct Attempt {
    settings: Settings,
    trials: Vec<Trial>,
}

impl Sample<'_> {
    fn staged(&self, settings: &Settings) -> Option<Staged> {
        Staged::new(Model { settings: settings.clone(), ..self.model.clone() }, self.evidence).ok()
    }
}

impl Attempt {
    /// `None` if the settings cannot be drawn.
    fn new(settings: Settings, samples: &[Sample]) -> Option<Self> {
        let trials = samples.par_iter().map(|sample| sample.staged(&settings).map(Trial::of_geometry));
        Some(Self { trials: trials.collect::<Option<_>>()?, settings })
    }

    fn agreeing(&self) -> usize {
        self.trials.iter().filter(|trial| trial.verdict() == Verdict::Agree).count()
    }

    fn badness(&self) -> f64 {
        let unticked = if self.settings.ticks == Ticks::None { WITHOUT_TICKS } else { 0.0 };
        unticked + self.trials.iter().map(badness).sum::<f64>() / self.trials.len() as f64
    }

    /// Whether most of the lines are in place. Settings that fall short of that mean nothing.
    fn is_plausible(&self) -> bool {
        let mut lines = 0;
        let mut in_place = 0;
        for trial in &self.trials {
            let marks = trial.staged.scene.marks.iter().zip(&trial.marks.readings);
            for (_, reading) in marks.filter(|(mark, _)| mark.kind.is_boh() || mark.kind.is_ellipse()) {
                lines += 1;
                in_place += usize::from(reading.offset_px().is_some_and(|px| px <= trial.staged.tolerance_px()));
            }
        }
        in_place * 2 > lines
    }
}

/// Starts from the first sample's settings. There is at least one sample. `None` if no settings
/// put even most of the lines in place.
pub fn calibrate(renderer: &Renderer, samples: &[Sample]) -> Result<Option<Calibration>> {
    let base = &samples[0].model.settings;
    // The plainest convention wins a tie, and a distance is one more number than a named fit.
    let cost = |attempt: &Attempt| {
        let settings = &attempt.settings;
        let changes = settings.changed_from(base).count() + usize::from(settings.camera_distance_m.is_some());
        attempt.badness() + PER_SETTING * changes as f64
    };
    // The ticks are left out until the camera is known, since only then can they be found.
    let guesses = starts::all(samples).into_par_iter().map(|settings| Settings { ticks: Ticks::None, ..settings });
    let mut guesses: Vec<Attempt> = guesses.filter_map(|settings| Attempt::new(settings, &samples[..1])).collect();
    guesses.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    guesses.truncate(FINALISTS);
    let least = guesses.first().map_or(0.0, Attempt::badness);
    guesses.retain(|guess| guess.badness() < least + HOPELESS);

    let finished = guesses.into_par_iter().filter_map(|guess| {
        let fitted = numbers::fitted(Attempt::new(guess.settings, samples)?, samples)?;
        let ticked = fitted.is_plausible().then(|| ticks::found(fitted, base, samples))??;
        numbers::with_boh_ends(numbers::fitted(ticked, samples)?, samples)
    });
    let mut attempts: Vec<Attempt> = finished.collect();
    attempts.extend(Attempt::new(base.clone(), samples).filter(Attempt::is_plausible));
    attempts.sort_by(|a, b| b.agreeing().cmp(&a.agreeing()).then(cost(a).total_cmp(&cost(b))));
    let mut attempts = attempts.into_iter();
    let Some(best) = attempts.next() else { return Ok(None) };
    let fits_as_well = |other: &Attempt| {
        best.agreeing() > 0 && other.agreeing() == best.agreeing() && other.badness() < best.badness() + TIE
    };
    let keys =
        |settings: &Settings| -> Vec<&str> { settings.changed_from(&best.settings).map(|(key, _)| key).collect() };
    let mut undecided: Vec<Settings> = Vec::new();
    for other in attempts.filter(fits_as_well).map(|other| other.settings) {
        // The same keys again are only the same fit from another start.
        let is_known = keys(&other).is_empty() || undecided.iter().any(|known| keys(known) == keys(&other));
        let is_refit = best.settings.camera_distance_m.is_some()
            && other.changed_from(&best.settings).all(|entry| numbers::is_fitted(&entry));
        if !is_known && !is_refit {
            undecided.push(other);
        }
    }
    let trials = best.trials.into_iter().map(|trial| trial.drawn(renderer)).collect::<Result<_>>()?;
    Ok(Some(Calibration { settings: best.settings, trials, undecided }))
}
