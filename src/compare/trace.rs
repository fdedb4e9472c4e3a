//! Follows one line through its stretches.
//!
//! A BOH can only be turned, and an ellipse can only be another plane's. So the stretches vote
//! together for one such change, and a vein or a pencil line that outshines the mark here and there
//! is outvoted. Each stretch then reports its strongest crest near the winner, or else a strong one further off.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::{
    paint::{Pen, Ycc},
    profile::{Curve, Peak, Profile},
    tuning::{CERTAINTY, LINES},
    waves,
};
use crate::{numbers::median, solve};

/// A short length of where a line is expected.
#[derive(Debug, Clone)]
pub struct Stretch {
    pub at: DVec2,
    pub normal: DVec2,
    /// Pixels along `normal` for each unit of the line's change.
    pub sensitivity: DVec3,
    pub profile: Arc<Profile>,
    /// The typical colour right on the expected line.
    pub middle: Ycc,
}

/// One line's stretches, and where each shows it.
#[derive(Debug, Clone)]
pub struct Trace {
    pub stretches: Vec<Stretch>,
    pub peaks: Vec<Option<Peak>>,
    /// The change to the line that fits the peaks best.
    pub change: DVec3,
    unit: f64,
}

impl Trace {
    pub fn new(stretches: Vec<Stretch>, ink: Ycc, pen: &Pen, unit: f64) -> Self {
        let curves: Vec<Curve> = stretches.iter().map(|stretch| stretch.profile.fitter(ink, pen).curve()).collect();
        let voted = vote(&stretches, &curves);
        let in_line = |index: usize| {
            let due_px = stretches[index].sensitivity.dot(voted);
            curves[index].best_within(due_px - LINES.in_line * unit..=due_px + LINES.in_line * unit)
        };
        let gains = (0..stretches.len()).filter_map(in_line).map(|(_, gain)| f64::from(gain));
        let usual = median(gains.filter(|&gain| gain >= LINES.seen.into())).unwrap_or(0.0) as f32;
        let peak = |index: usize| {
            let refined = |(across_px, _)| stretches[index].profile.fitter(ink, pen).peak(across_px);
            let rival =
                || curves[index].best().map(refined).filter(|peak| peak.gain >= LINES.seen.max(LINES.rival * usual));
            in_line(index).map(refined).filter(|peak| peak.gain >= LINES.seen).or_else(rival)
        };
        let peaks = (0..stretches.len()).map(peak).collect();
        let mut trace = Self { stretches, peaks, change: voted, unit };
        trace.change = solve::least(trace.in_line().map(|(stretch, peak)| (stretch.sensitivity, peak.across_px)));
        trace
    }

    pub fn seen(&self) -> impl Iterator<Item = (&Stretch, &Peak)> {
        self.stretches.iter().zip(&self.peaks).filter_map(|(stretch, peak)| Some((stretch, peak.as_ref()?)))
    }

    fn error_px(&self, (stretch, peak): (&Stretch, &Peak)) -> f64 {
        (peak.across_px - stretch.sensitivity.dot(self.change)).abs()
    }

    /// The stretches that show the line where its change puts it.
    pub fn in_line(&self) -> impl Iterator<Item = (&Stretch, &Peak)> {
        self.seen().filter(|&seen| self.error_px(seen) <= LINES.in_line * self.unit)
    }

    /// The same peaks, each with the index of its stretch.
    pub fn numbered_in_line(&self) -> impl Iterator<Item = (usize, &Peak)> {
        let peaks = self.peaks.iter().enumerate().filter_map(|(index, peak)| Some((index, peak.as_ref()?)));
        peaks.filter(|&(index, peak)| self.error_px((&self.stretches[index], peak)) <= LINES.in_line * self.unit)
    }

    pub fn gain(&self) -> f32 {
        self.in_line().map(|(_, peak)| peak.gain).sum()
    }

    fn in_view(&self) -> usize {
        self.stretches.iter().filter(|stretch| stretch.profile.shows_the_middle).count().max(self.seen().count())
    }

    /// The mean gain of the stretches in view.
    pub fn gain_per_stretch(&self) -> f32 {
        self.gain() / self.in_view().max(1) as f32
    }

    /// The share of the stretches in view that are in line.
    pub fn share(&self) -> f64 {
        self.in_line().count() as f64 / self.in_view().max(1) as f64
    }

    /// How far a stretch typically strays from the exact line.
    pub fn scatter_px(&self) -> f64 {
        median(self.seen().map(|seen| self.error_px(seen))).unwrap_or(f64::INFINITY)
    }

    /// The standard error of one stretch, from that scatter.
    pub fn noise_px(&self) -> f64 {
        /// A normal error's standard deviation over its median size.
        const PER_MEDIAN: f64 = 1.48;
        let spare = self.seen().count().saturating_sub(3) as f64;
        let squares = if spare > 0.0 { (spare + 3.0) * (PER_MEDIAN * self.scatter_px()).powi(2) } else { 0.0 };
        ((squares + CERTAINTY.prior_error_px.powi(2)) / (spare + 1.0)).sqrt()
    }

    /// The furthest that the change moves any stretch.
    pub fn change_px(&self) -> f64 {
        self.stretches.iter().map(|stretch| stretch.sensitivity.dot(self.change).abs()).fold(0.0, f64::max)
    }
}

/// The change with the most gain along the line.
fn vote(stretches: &[Stretch], curves: &[Curve]) -> DVec3 {
    let voters = || stretches.iter().zip(curves).step_by(stretches.len().div_ceil(LINES.most_voters).max(1));
    let crests: Vec<(DVec3, f64)> = voters()
        .filter_map(|(stretch, curve)| Some((stretch.sensitivity, curve.best().filter(|best| best.1 >= LINES.seen)?.0)))
        .collect();
    let count = crests.len();
    let mut dice = waves::dice();
    // One crest from each third of the line pins a plane best.
    let proposals = (0..LINES.proposals.min(count * count))
        .map(|_| solve::least((0..3).map(|third| crests[(third * count + dice.usize(..count)) / 3])));
    let support = |change: DVec3| -> f32 {
        voters().map(|(stretch, curve)| curve.at(stretch.sensitivity.dot(change)).max(0.0)).sum()
    };
    let supported = proposals.map(|change| (change, support(change)));
    supported.fold((DVec3::ZERO, support(DVec3::ZERO)), |best, next| if next.1 > best.1 { next } else { best }).0
}
