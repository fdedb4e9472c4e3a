//! Learns an app from its captures: its layout, its look and the rule that gives its camera.
//!
//! 1. [`sight`] finds the core in each capture roughly, under every layout. The captures vote for a layout.
//! 2. [`look`] learns how each kind of mark is drawn, from the marks that were found.
//! 3. The marks are measured in that look, and a [`free`] camera is fitted to each capture.
//! 4. [`rule`] finds the simplest rule that gives all those cameras.
//! 5. Every capture is checked under the result, as `check` would check it.
//!
//! It never proposes `ignore` or a wider tolerance, so a fit cannot come from hiding marks. Nor may a camera stand in for a
//! fault of the records: ticks and the BOHs' ends are believed before points, and a wrong diameter before a rule that hides one.

mod calibration;
mod departure;
mod ends;
mod found;
mod free;
mod hub;
mod look;
mod rule;
mod ruled;
mod ruler;
mod sight;
mod sightings;
mod vote;

pub use calibration::Calibration;
use found::{Found, GLIMPSED_PX};

use crate::{
    check::{Evidence, Model},
    error::Result,
    input::{Lifts, Rule, Settings, Ticks},
    render::Renderer,
};

/// A layout whose rule scores within this of the best one's fits as well.
const TIE: f64 = 4.0;

/// One capture with its record.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub model: &'a Model,
    pub evidence: &'a Evidence,
}

/// What `calibrate` is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Sight,
    Look,
    Rule,
    Hub,
}

/// Starts from the first sample's settings. There is at least one sample. `None` if no settings put even most of the
/// lines in place.
pub fn calibrate(
    renderer: &Renderer,
    samples: &[Sample],
    on_step: &(dyn Fn(Step) + Sync),
) -> Result<Option<Calibration>> {
    on_step(Step::Sight);
    let mut base = forgetting_the_app(&samples[0].model.settings);
    let mut layouts = vote::layouts(samples, &mut base);
    if layouts.is_empty() {
        base.look.trios_follow_record = false;
        layouts = vote::layouts(samples, &mut base);
    }
    let mut attempts = Vec::new();
    for (layout, found) in layouts {
        let mut settings = base.clone();
        layout.write(&mut settings);
        attempts.extend(learn(samples, found, settings, &samples[0].model.settings, on_step));
    }
    // Settings that find the ticks are believed before any that agree by leaving them out.
    if attempts.iter().any(|attempt| attempt.blames_records && attempt.settings.ticks != Ticks::None) {
        attempts.retain(|attempt| attempt.settings.ticks != Ticks::None);
    }
    attempts.retain(|attempt| attempt.blames_records || attempt.is_plausible());
    attempts.sort_by(|a, b| b.agreeing().cmp(&a.agreeing()).then(a.score.total_cmp(&b.score)));
    let mut attempts = attempts.into_iter();
    let Some(mut best) = attempts.next() else { return Ok(None) };
    let (agreeing, score) = (best.agreeing(), best.score);
    let ties = attempts.filter(|other| other.agreeing() == agreeing && other.score < score + TIE);
    let ties: Vec<Settings> = ties.map(|other| Settings { look: best.settings.look, ..other.settings }).collect();
    best.undecided.splice(0..0, ties);
    // The given settings are not tried on a single sample, which is taken to be a capture that failed under them.
    let tries_given = samples.len() > 1;
    if tries_given {
        best = ruled::or_with_given_camera(best, samples);
    }
    best.trials = best.trials.into_iter().map(|trial| trial.drawn(renderer)).collect::<Result<_>>()?;
    let given = tries_given.then(|| Calibration::unchanged(renderer, samples)).transpose()?;
    if let Some(given) = given.filter(|given| best.adds_nothing_to(given)) {
        let rules = best.undecided.iter().map(Settings::rule).filter(|rule| *rule != given.settings.rule());
        let rivals = rules.map(|rule| given.settings.with_rule(rule));
        return Ok(Some(Calibration { undecided: rivals.collect(), ..given }));
    }
    best.settings.learned_on = best.settings.camera.map(|_| best.learned_on());
    Ok(Some(best))
}

/// The settings without what is about to be learned.
fn forgetting_the_app(given: &Settings) -> Settings {
    let Settings { boh_lift_mm, trio_lift_mm, lift_direction, look, .. } = Settings::default();
    let framed = given.with_rule(Rule::DOCUMENTED);
    Settings { boh_lift_mm, trio_lift_mm, lift_direction, look, ticks: Ticks::None, camera: None, ..framed }
}

/// The look and the rule under one layout.
///
/// The first look is learned under cameras that were only glimpsed, and that know of no lift. Where that may matter, it is
/// learned again under the rule's cameras, and from the captures in which no core was sighted too.
fn learn(
    samples: &[Sample],
    found: Vec<Found>,
    settings: Settings,
    given: &Settings,
    on_step: &(dyn Fn(Step) + Sync),
) -> Option<Calibration> {
    on_step(Step::Look);
    let of_lines = look::of_lines(&found, settings, given)?;
    let round = |mut found: Vec<Found>, of_lines: Settings| {
        let settings = look::completed(&mut found, of_lines, given);
        on_step(Step::Rule);
        ruled::calibration(samples, &mut found, &settings)
    };
    let first = round(found.clone(), of_lines.clone())?;
    let Settings { look, ticks, .. } = first.settings;
    let may_be_rough =
        look.lifts != Lifts::NONE || ticks == Ticks::None || !first.is_all_borne_out() || !first.predicts();
    // Settings that blame the records give no camera to start again from.
    if first.blames_records || !first.is_plausible() {
        return Some(first);
    }
    let each = samples.iter().zip(&first.trials).map(|(&sample, trial)| Found::by_rule(sample, &trial.staged, &found));
    let found: Vec<Found> = each.collect();
    if ticks == Ticks::None && ends::contradict_points(&found) {
        let mut by_bohs: Vec<Found> = found.iter().map(Found::by_its_bohs).collect();
        return ruled::calibration(samples, &mut by_bohs, &Settings { look, ..of_lines });
    }
    if !may_be_rough || samples.len() == 1 {
        return Some(first);
    }
    let of_lines = look::with_ellipses_again(&found, &Settings { look, ..of_lines });
    let keeps_ticks = |second: &Calibration| [Ticks::None, second.settings.ticks].contains(&ticks);
    Some(round(found, of_lines).filter(|second| keeps_ticks(second) && second.betters(&first)).unwrap_or(first))
}
