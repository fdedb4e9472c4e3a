//! Whether a capture that fails may only be from a phone on which the app's rule was never tried.
//!
//! No record can move a tick along the core. So on such a phone, ticks at the wrong heights speak against the rule and not
//! against the record.

use super::{Staged, Trial, Verdict};
use crate::{
    compare::{Reading, Sighting},
    input::{Record, Rule},
    scene::{MarkKind, Scene, apart_px},
};

impl Trial {
    /// The same trial, marked if its rule is in doubt.
    pub fn with_rule_judged(self) -> Self {
        Self { is_beyond_rule: self.may_be_beyond_rule(), ..self }
    }

    fn may_be_beyond_rule(&self) -> bool {
        let Staged { model, scene, capture, .. } = &self.staged;
        let Some(learned_on) = &model.settings.learned_on else { return false };
        if self.verdict() != Verdict::Disagree || learned_on.covers(self.staged.phone()) {
            return false;
        }
        let givens = scene.givens(capture.framing);
        let tolerance_px = self.staged.tolerance_px();
        let differs = |rival: &Rule| apart_px(&givens.camera(rival), &self.staged.camera(), &givens) > tolerance_px;
        let marks = || scene.marks.iter().zip(&self.marks.readings);
        let any = |is_kind: fn(MarkKind) -> bool, holds: &dyn Fn(&Reading) -> bool| {
            marks().any(|(mark, reading)| is_kind(mark.kind) && holds(reading))
        };
        // With no BOH, the image is the wrong way up or of another app, and no tick could be sought.
        let has_boh = any(MarkKind::is_boh, &|reading| reading.offset_px().is_some());
        let has_trio_in_place =
            any(MarkKind::is_ellipse, &|reading| reading.offset_px().is_some_and(|px| px <= tolerance_px));
        let ticks = marks().filter(|(mark, _)| mark.kind.is_tick());
        let is_doubted = match ticks.map(|(_, reading)| vote(reading, tolerance_px)).reduce(|a, b| a + b) {
            Some(0) => !has_trio_in_place,
            Some(votes) => votes < 0,
            None => !has_trio_in_place && learned_on.rivals.iter().any(differs),
        };
        // The other core's ticks are nearer to the camera or further from it, and so at other heights.
        has_boh && is_doubted && !self.on_the_other_core().is_some_and(|other| other.is_borne_out())
    }

    fn on_the_other_core(&self) -> Option<Self> {
        let model = self.staged.model.clone().on_the_other_core();
        let scene = Scene::new(&model.record, &model.settings).ok()?.with_colors_of(&self.staged.scene);
        Some(Self::of_geometry(Staged { model, scene, ..self.staged.clone() }))
    }
}

impl Staged {
    /// Whether a trio that differs from `recorded`'s would be drawn elsewhere by another rule, which fitted the app's captures
    /// as well. A point that was fitted to the pixels is no surer than the camera.
    pub fn rivals_differ_on_changes_to(&self, recorded: &Record) -> bool {
        let (givens, camera) = (self.scene.givens(self.capture.framing), self.camera());
        let rivals = self.model.settings.learned_on.iter().flat_map(|phones| &phones.rivals);
        let fitted = || self.model.record.trios.iter().filter(|trio| !recorded.trios.contains(trio));
        rivals.map(|rule| givens.camera(rule)).any(|rival| {
            let mut points = fitted().flat_map(|trio| &trio.points_m);
            points.any(|&point| rival.project(point).distance(camera.project(point)) > self.tolerance_px())
        })
    }
}

/// 1 for a tick that is at its height, -1 for one that is not, and 0 for one that does not show.
fn vote(tick: &Reading, tolerance_px: f64) -> i32 {
    match tick.sighting {
        // A BOH that is turned takes its ticks with it, along a curve.
        Sighting::Found { at, seen_at } if (seen_at - at).y.abs() <= tolerance_px.max((seen_at - at).x.abs()) => 1,
        Sighting::Found { .. } | Sighting::Missing => -1,
        Sighting::Hidden => 0,
    }
}
