//! Some settings with every sample's trial under them, and what two such are compared by.

use rayon::prelude::*;

use super::Sample;
use crate::{
    check::{HubCheck, Judgement, Shown, Staged, Trial, Verdict},
    compare::Reading,
    error::Result,
    input::{LearnedOn, Settings},
    render::Renderer,
};

/// A rule that misses a phone by more than this many tolerances when it is left out was only bent to fit that one. With a
/// phone fewer, a right rule is a little less exact.
const PREDICTED: f64 = 2.0;
/// Settings that bound the marks this nearly as tightly as others are as good. Whichever were fitted last gain that much by chance.
pub const AS_TIGHT: f64 = 0.95;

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
    pub(super) score: f64,
    /// Whether its rule was fitted with the points or the diameter of some records set aside.
    pub(super) blames_records: bool,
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

    pub(super) fn is_all_borne_out(&self) -> bool {
        self.agreeing() == self.trials.len()
    }

    /// How tightly the marks are bounded: the sum of what each one that is in place leaves of the tolerance.
    pub(super) fn spare_px(&self) -> f64 {
        let bounds_px = self.trials.iter().flat_map(|trial| &trial.marks.readings).filter_map(Reading::bound_px);
        bounds_px.map(|px| (self.settings.tolerance_px - px).max(0.0)).sum()
    }

    /// How many marks are in place.
    pub(super) fn in_place(&self) -> usize {
        let bounds_px = self.trials.iter().flat_map(|trial| &trial.marks.readings).filter_map(Reading::bound_px);
        bounds_px.filter(|&px| px <= self.settings.tolerance_px).count()
    }

    /// Whether it serves better than `other`, by more than the chance of a fit.
    pub(super) fn betters(&self, other: &Self) -> bool {
        let merit =
            |of: &Self, share: f64| (of.predicts() && of.has_enough_agreeing(), of.agreeing(), share * of.spare_px());
        merit(self, AS_TIGHT) > merit(other, 1.0)
    }

    /// Whether nothing is gained by these settings over those of `given`. Plain marks of many looks, as from several
    /// versions of an app, are better measured with no look than with one that is a blend of them.
    pub(super) fn adds_nothing_to(&self, given: &Self) -> bool {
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
    pub(super) fn is_plausible(&self) -> bool {
        let lines = self.trials.iter().flat_map(|trial| {
            let marks = trial.staged.scene.marks.iter().zip(&trial.marks.readings);
            let lines = marks.filter(|(mark, _)| mark.kind.is_boh() || mark.kind.is_ellipse());
            lines.map(|(_, reading)| reading.offset_px().is_some_and(|px| px <= trial.staged.tolerance_px()))
        });
        lines.map(|is_in_place| if is_in_place { 1 } else { -1 }).sum::<i32>() >= 0
            && self.trials.iter().any(|trial| trial.marks.any_seen)
    }
}
