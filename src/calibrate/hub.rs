//! Learns Hub's look from the cases that have a screenshot, and checks each screenshot in it.
//!
//! Only the look is learned: how far off the surface Hub draws, and how wide any discs are. Its camera and its texture
//! must still be right, so a fault that every screenshot has is not learned away.

use super::{Calibration, Sample};
use crate::{
    check::{HubCheck, Trial},
    error::Result,
    input::{LiftDirection, Lifts, Look},
    numbers::{median, rounded},
    render::Renderer,
};

fn checks(renderer: &Renderer, samples: &[Sample], trials: &[Trial]) -> Result<Vec<Option<HubCheck>>> {
    let check = |(sample, trial): (&Sample, &Trial)| HubCheck::run(renderer, &trial.staged, sample.evidence);
    samples.iter().zip(trials).map(check).collect()
}

impl Calibration {
    /// The same with Hub's look and each screenshot's check, if there are screenshots.
    pub fn with_hub(mut self, renderer: &Renderer, samples: &[Sample]) -> Result<Self> {
        self.set_hub_look(None);
        self.hubs = checks(renderer, samples, &self.trials)?;
        let looks = || {
            self.hubs
                .iter()
                .flatten()
                .filter(|check| !check.rock_fails() && check.marks.any_seen)
                .map(|check| check.look)
        };
        let usual = |lift: fn(Lifts) -> f64| median(looks().map(|look| lift(look.lifts))).map(|mm| rounded(mm, 2));
        let lifts = usual(|lifts| lifts.ellipse_mm).zip(usual(|lifts| lifts.dot_mm));
        let in_plane = looks().filter(|look| look.lifts.direction == LiftDirection::Plane).count();
        let direction = if in_plane * 2 >= looks().count() { LiftDirection::Plane } else { LiftDirection::Outward };
        let has_discs = looks().any(|look| look.has_discs);
        let disc_radii = median(looks().filter_map(|look| look.disc_radii)).map(|radii| rounded(radii, 2));
        if let Some((line_mm, dot_mm)) = lifts {
            let lifts = Lifts { dot_mm, ..Lifts::all(line_mm, direction) };
            self.set_hub_look(Some(Look { lifts, has_discs, disc_radii, ..Look::UNKNOWN_HUB }));
            for (check, trial) in self.hubs.iter_mut().zip(&self.trials) {
                let again =
                    |check: &HubCheck| HubCheck::of(renderer, &trial.staged, &check.screenshot, check.model.clone());
                *check = check.as_ref().map(again).transpose()?;
            }
        }
        Ok(self)
    }

    fn set_hub_look(&mut self, look: Option<Look>) {
        let of_trials = self.trials.iter_mut().map(|trial| &mut trial.staged.model.settings);
        of_trials.chain(&mut self.undecided).chain([&mut self.settings]).for_each(|settings| settings.hub_look = look);
    }
}
