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

mod departure;
mod ends;
mod free;
mod hub;
mod look;
mod rule;
mod ruled;
mod ruler;
mod sight;
mod sightings;

use free::FreeCamera;
use rayon::prelude::*;
use sight::{Layout, Sight};
use sightings::Sightings;

use crate::{
    check::{Evidence, HubCheck, Judgement, Model, Shown, Staged, Trial, Verdict},
    compare::Reading,
    error::Result,
    input::{LearnedOn, Lifts, Metres, Rule, Settings, Ticks, ZOrigin},
    render::Renderer,
};

/// A capture counts as found if this share of its marks is in place under its own camera.
const FOUND: f64 = 0.5;
/// Layouts whose votes are within this share of the best one's are followed to the end, up to this many.
const CLOSE: f64 = 0.95;
const MOST_LAYOUTS: usize = 3;
/// A layout whose rule scores within this of the best one's fits as well.
const TIE: f64 = 4.0;
/// A rule that misses a phone by more than this many tolerances when it is left out was only bent to fit that one. With a
/// phone fewer, a right rule is a little less exact.
const PREDICTED: f64 = 2.0;
/// The error beyond which a measured mark is an outlier to a free camera.
const MEASURED_PX: f64 = 0.4;
/// The same for a line's end, which is only glimpsed.
const GLIMPSED_PX: f64 = 1.5;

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

/// The settings that fit best, and how well.
pub struct Calibration {
    pub settings: Settings,
    /// Each sample under them.
    pub trials: Vec<Trial>,
    /// And its screenshot, once those have been looked at.
    pub hubs: Vec<Option<HubCheck>>,
    /// Other settings that fit as well.
    pub undecided: Vec<Settings>,
    /// How near the rule comes to the marks of a phone that it was not fitted to, if there was more than one.
    pub predicts_px: Option<f64>,
    score: f64,
    /// Whether its rule was fitted with the points or the diameter of some records set aside.
    blames_records: bool,
}

impl Calibration {
    /// The samples under the first one's own settings.
    pub fn unchanged(renderer: &Renderer, samples: &[Sample]) -> Result<Self> {
        let trial = |sample: &Sample| Trial::run(renderer, Staged::new(sample.model.clone(), sample.evidence)?);
        let trials = samples.par_iter().map(trial).collect::<Result<_>>()?;
        Ok(Self {
            settings: samples[0].model.settings.clone(),
            trials,
            hubs: Vec::new(),
            undecided: Vec::new(),
            predicts_px: None,
            score: 0.0,
            blames_records: false,
        })
    }

    /// The verdict on one sample.
    pub fn verdict(&self, sample: usize) -> Verdict {
        Judgement::new(&self.trials[sample], self.hubs.get(sample).and_then(Option::as_ref)).verdict
    }

    /// Whether a sample bears the settings out. Nothing need be proved of it, so Hub's marks may lie inside Field's.
    pub fn is_borne_out(&self, sample: usize) -> bool {
        let shows_nothing_wrong = |hub: &HubCheck| hub.shown == Shown::Core && hub.verdict() != Verdict::Disagree;
        self.trials[sample].is_borne_out()
            && self.hubs.get(sample).and_then(Option::as_ref).is_none_or(shows_nothing_wrong)
    }

    pub fn agreeing(&self) -> usize {
        (0..self.trials.len()).filter(|&sample| self.is_borne_out(sample)).count()
    }

    fn is_all_borne_out(&self) -> bool {
        self.agreeing() == self.trials.len()
    }

    /// How tightly the marks are bounded: the sum of what each one that is in place leaves of the tolerance.
    fn spare_px(&self) -> f64 {
        let bounds_px = self.trials.iter().flat_map(|trial| &trial.marks.readings).filter_map(Reading::bound_px);
        bounds_px.map(|px| (self.settings.tolerance_px - px).max(0.0)).sum()
    }

    /// What two looks are compared by, most telling first.
    fn merit(&self) -> (bool, usize, f64) {
        (self.predicts() && self.has_enough_agreeing(), self.agreeing(), self.spare_px())
    }

    /// Whether nothing is gained by these settings over those of `given`. Plain marks of many looks, as from several
    /// versions of an app, are better measured with no look than with one that is a blend of them.
    fn adds_nothing_to(&self, given: &Self) -> bool {
        let measured = |of: &Self| {
            of.trials.iter().flat_map(|trial| &trial.marks.readings).filter(|mark| mark.offset_px().is_some()).count()
        };
        let is_dashed = self.settings.look.ellipse.is_some_and(|style| style.inked < 1.0);
        let proved = |of: &Self| of.trials.iter().filter(|trial| trial.verdict() == Verdict::Agree).count();
        (given.agreeing(), proved(given)) > (self.agreeing(), proved(self))
            || (given.is_all_borne_out()
                && !is_dashed
                && measured(given) >= measured(self)
                && proved(given) >= proved(self))
    }

    /// Whether enough agree that the rest can be taken for faulty captures: all, or two in three and at least three.
    pub fn has_enough_agreeing(&self) -> bool {
        self.is_all_borne_out() || (self.agreeing() >= 3 && 3 * self.agreeing() >= 2 * self.trials.len())
    }

    /// Whether the rule holds on each phone without having been fitted to it.
    pub fn predicts(&self) -> bool {
        self.predicts_px.is_none_or(|px| px <= PREDICTED * self.settings.tolerance_px)
    }

    /// The range of the samples, to three decimals.
    pub fn learned_on(&self) -> LearnedOn {
        let [height_px, aspect, fov_deg] = [0, 1, 2].map(|part| {
            let values = || self.trials.iter().map(|trial| trial.staged.phone()[part] * 1000.0);
            [values().fold(f64::MAX, f64::min).floor(), values().fold(0.0, f64::max).ceil()].map(|value| value / 1000.0)
        });
        let rivals = self.undecided.iter().map(Settings::rule).filter(|rule| *rule != self.settings.rule());
        LearnedOn { height_px, aspect, fov_deg, rivals: rivals.collect() }
    }

    /// Whether most of the lines are in place. Settings that fall short of that mean nothing.
    fn is_plausible(&self) -> bool {
        let lines = self.trials.iter().flat_map(|trial| {
            let marks = trial.staged.scene.marks.iter().zip(&trial.marks.readings);
            let lines = marks.filter(|(mark, _)| mark.kind.is_boh() || mark.kind.is_ellipse());
            lines.map(|(_, reading)| reading.offset_px().is_some_and(|px| px <= trial.staged.tolerance_px()))
        });
        lines.map(|is_in_place| if is_in_place { 1 } else { -1 }).sum::<i32>() >= 0
            && self.trials.iter().any(|trial| trial.marks.any_seen)
    }
}

/// A capture in which the core was found, with its own camera.
#[derive(Clone)]
struct Found<'a> {
    sample: Sample<'a>,
    /// Its record, with the origin of z decided.
    model: Model,
    sight: Sight,
    /// Whether its ticks, or the ends of its BOHs, are in place only under a camera that takes no notice of its trios.
    has_points_astray: bool,
}

impl<'a> Found<'a> {
    /// A sample with the camera that a rule gives it. It keeps the BOHs' ends if it is among those that were `sighted`.
    fn by_rule(sample: Sample<'a>, staged: &Staged, sighted: &[Self]) -> Self {
        let own = sighted.iter().find(|found| std::ptr::eq(found.sample.evidence, sample.evidence));
        let unsighted = || {
            let givens = staged.scene.givens(staged.capture.framing);
            let ends = Sightings { givens, all: Vec::new(), lifts: Lifts::NONE };
            Sight { sides: Vec::new(), ends, ..sighted[0].sight.clone() }
        };
        let sight = Sight { camera: FreeCamera::of(staged), ..own.map_or_else(unsighted, |own| own.sight.clone()) };
        Self { sample, model: staged.model.clone(), sight, has_points_astray: false }
    }

    /// Under `settings`, but with its own camera.
    fn staged(&self, settings: &Settings) -> Option<Staged> {
        let camera = Some(self.sight.camera.rule(self.sight.ends.givens.radius_m));
        let settings = Settings { camera, ignore: self.model.settings.ignore.clone(), ..settings.clone() };
        Staged::new(Model { settings, texture: None, ..self.model.clone() }, self.sample.evidence).ok()
    }

    /// Measures its marks, and fits its camera to them.
    fn refit(&mut self, settings: &Settings) -> Option<Sightings> {
        let mut sightings = Sightings::of(&self.staged(settings)?);
        // The BOHs' ends are used only where no ticks cross them, since ticks give the same heights more exactly.
        if settings.ticks != Ticks::Across {
            sightings.all.extend(&self.sight.ends.all);
        }
        sightings.all.retain(|sighting| !(self.has_points_astray && sighting.family.is_trio()));
        self.sight.camera = self.sight.camera.fitted(&sightings, MEASURED_PX);
        Some(sightings)
    }

    /// The same with its camera fitted to what no point of the record can move: the BOHs and their ends.
    fn by_its_bohs(&self) -> Self {
        let Sight { camera, sides, ends, .. } = &self.sight;
        let bohs = Sightings { all: [&sides[..], &ends.all].concat(), ..*ends };
        let sight = Sight { camera: camera.fitted(&bohs, GLIMPSED_PX), ..self.sight.clone() };
        Self { sight, has_points_astray: true, ..self.clone() }
    }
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
    let mut layouts = voted(samples, &mut base);
    if layouts.is_empty() {
        base.look.trios_follow_record = false;
        layouts = voted(samples, &mut base);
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

/// The likeliest layouts, each with the captures in which it finds the core. It sets the origin of z, if that matters.
fn voted<'a>(samples: &[Sample<'a>], settings: &mut Settings) -> Vec<(Layout, Vec<Found<'a>>)> {
    let stated = samples
        .iter()
        .find_map(|sample| if let Metres::From(origin) = sample.model.record.metres { Some(origin) } else { None });
    let is_open = samples.iter().any(|sample| sample.model.is_z_undecided());
    let origins = stated.map_or(vec![ZOrigin::Middle, ZOrigin::Base], |origin| vec![origin]);
    let mut all = Vec::new();
    for origin in origins.into_iter().take(if is_open { 2 } else { 1 }) {
        let models: Vec<Model> = samples.iter().map(|sample| sample.model.clone().with_z_from(origin)).collect();
        let sight = |(sample, model): (&Sample, &Model)| {
            sight::all(model, &sample.evidence.opaque(), settings.look.trios_follow_record)
        };
        let sights: Vec<Vec<Option<Sight>>> = samples.par_iter().zip(&models).map(sight).collect();
        for (index, layout) in Layout::all().into_iter().enumerate() {
            let sighted = samples.iter().zip(&models).zip(&sights);
            let found = sighted.filter_map(|((&sample, model), sights)| {
                Some(Found { sample, model: model.clone(), sight: sights[index].clone()?, has_points_astray: false })
            });
            let mut found: Vec<Found> = found.collect();
            let votes: f64 = found.iter().map(|found| found.sight.score).sum();
            found.retain(|found| found.sight.score >= FOUND * found.sight.full_score);
            all.push((votes, origin, layout, found));
        }
    }
    all.retain(|(.., found)| found.len() * 2 >= samples.len());
    // Votes are sorted in steps of 2% of the best, so layouts that differ only by noise stay in their first order.
    let best = all.iter().map(|(votes, ..)| *votes).fold(0.0, f64::max);
    all.retain(|(votes, ..)| *votes >= CLOSE * best);
    all.sort_by_key(|(votes, ..)| ((best - votes) / best * 50.0) as u32);
    let origin = all.first().map(|(_, origin, ..)| *origin);
    if is_open || stated.is_some() {
        settings.z_origin = origin.or(settings.z_origin);
    }
    let chosen = all.into_iter().filter(|(_, its_origin, ..)| Some(*its_origin) == origin).take(MOST_LAYOUTS);
    chosen.map(|(_, _, layout, found)| (layout, found)).collect()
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
    Some(round(found, of_lines).filter(|second| keeps_ticks(second) && second.merit() > first.merit()).unwrap_or(first))
}
