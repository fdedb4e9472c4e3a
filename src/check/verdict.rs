//! Gives a case its verdict from what each reading [proves](crate::compare::Standing), and names the side that `check` blames.

use super::{Fault, HubCheck, Identity, Shown, Trial, Verdict};
use crate::{compare::rock::RockReading, conventions::Misfit, input::conventions::Stated};

/// The outcome of a whole case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Judgement {
    pub verdict: Verdict,
    /// It takes a third picture, Hub's, to tell without `explain`.
    pub fault: Option<Fault>,
}

impl Judgement {
    pub fn new(trial: &Trial, hub: Option<&HubCheck>) -> Self {
        if let Some(hub) = hub.filter(|_| trial.staged.capture.is_chart) {
            let side = if hub.is_blank() { Fault::Screenshot } else { Fault::Hub };
            return Self { verdict: hub.verdict(), fault: (hub.verdict() == Verdict::Disagree).then_some(side) };
        }
        let of_pictures = Self::of_pictures(trial, hub);
        if trial.wrong_values().is_empty() {
            return of_pictures;
        }
        Self { verdict: Verdict::Disagree, fault: of_pictures.fault.or(Some(Fault::Record)) }
    }

    fn of_pictures(trial: &Trial, hub: Option<&HubCheck>) -> Self {
        let field = trial.verdict();
        // Hub's screenshot is measured through Field's camera too.
        let Some(hub) = hub.filter(|_| !trial.is_beyond_rule) else { return Self { verdict: field, fault: None } };
        // The odd one out of three is at fault.
        let marks = || 0..trial.marks.readings.len();
        let hub_fails = |mark: usize| hub.marks.readings[mark].fails(hub.tolerance_px);
        let any_mark_fails = marks().any(|mark| trial.mark_fails(mark));
        let shows_the_capture =
            any_mark_fails && marks().all(|mark| !hub_fails(mark) || trial.mark_fails(mark)) && !hub.rock_fails();
        let fault = match (field, hub.verdict()) {
            _ if hub.is_blank() => Some(Fault::Screenshot),
            (Verdict::Disagree, _) if hub.is_faithful() && trial.rock_fails() && !any_mark_fails => {
                Some(Fault::Texture)
            }
            (Verdict::Disagree, _) if hub.is_faithful() => Some(Fault::RecordOrField),
            (Verdict::Disagree, Verdict::Disagree) if shows_the_capture => Some(Fault::Record),
            (_, Verdict::Disagree) => Some(Fault::Hub),
            _ => None,
        };
        // A fault that was measured on one side stands, whatever is unproven on the other.
        let is_hubs = field == Verdict::Agree || hub.verdict() == Verdict::Disagree;
        Self { verdict: if is_hubs { hub.verdict() } else { field }, fault }
    }
}

impl Trial {
    pub fn mark_fails(&self, mark: usize) -> bool {
        self.marks.readings[mark].fails(self.staged.tolerance_px())
    }

    /// The logged values that break a stated convention. Where the marks are wrong, such a value may be the right one.
    pub fn wrong_values(&self) -> Vec<Misfit> {
        if self.staged.model.settings.conventions == Stated::default() || self.verdict() == Verdict::Disagree {
            return Vec::new();
        }
        self.staged.misfits().into_iter().filter(|misfit| misfit.is_stated).collect()
    }

    pub fn is_bare(&self) -> bool {
        self.bare_px > self.staged.tolerance_px()
    }

    pub fn rock_fails(&self) -> bool {
        self.rock.as_ref().is_some_and(|rock| rock.fails(self.staged.tolerance_px()))
    }

    pub fn undecided(&self) -> Vec<usize> {
        self.marks.undecided(self.staged.tolerance_px())
    }

    /// Whether it has been drawn, and its rock is too plain to show where that lies.
    pub fn is_rock_undecided(&self) -> bool {
        self.rock.as_ref().is_some_and(RockReading::is_too_plain)
    }

    /// Whether nothing fails or leans off, and each mark that a verdict needs was found. That is all that a small or blurred
    /// capture may show of a right model. It is enough to choose one model over another, and never to pass a case.
    pub fn is_borne_out(&self) -> bool {
        let is_near = |&mark: &usize| {
            let reading = &self.marks.readings[mark];
            reading.should_show() || reading.offset_px().is_some_and(|px| px <= self.staged.tolerance_px())
        };
        self.marks.any_seen
            && !self.is_beyond_rule
            && self.verdict() != Verdict::Disagree
            && self.undecided().iter().all(is_near)
    }

    /// The verdict on Field's capture alone.
    pub fn verdict(&self) -> Verdict {
        let identity = self.staged.capture.identity;
        let is_saved = identity == Identity::Saved;
        if !self.marks.any_seen || self.is_beyond_rule || identity == Identity::Page {
            Verdict::Unproven
        } else if self.marks.fail(self.staged.tolerance_px()) || (is_saved && (self.is_bare() || self.rock_fails())) {
            Verdict::Disagree
        } else if is_saved && self.undecided().is_empty() && !self.marks.may_have_more() && !self.is_rock_undecided() {
            Verdict::Agree
        } else {
            Verdict::Unproven
        }
    }
}

impl HubCheck {
    /// The marks that keep it from agreeing, though none fails.
    pub fn undecided(&self) -> Vec<usize> {
        let mut undecided = self.marks.undecided(self.tolerance_px);
        undecided.retain(|mark| !(self.marks_may_hide && self.inside_fields.contains(mark)));
        undecided
    }

    /// Whether its rock is in place, and nothing shows out of place. Its own marks may still lie inside Field's.
    pub fn is_faithful(&self) -> bool {
        let leans_off = self.marks.readings.iter().any(|reading| reading.leans_off(self.tolerance_px));
        let is_rock_in_place = !self.rock_fails() && !self.rock.is_too_plain();
        self.shown == Shown::Core
            && is_rock_in_place
            && !leans_off
            && self.marks.extras.is_empty()
            && !self.marks.may_have_more()
    }

    /// The verdict on Hub's screenshot alone.
    pub fn verdict(&self) -> Verdict {
        if self.is_blank() || self.marks.fail(self.tolerance_px) || self.rock_fails() {
            Verdict::Disagree
        } else if self.is_faithful()
            && self.undecided().is_empty()
            && !self.is_camera_free
            && self.spoilt.is_none()
            && self.unseen_discs.is_empty()
        {
            Verdict::Agree
        } else {
            Verdict::Unproven
        }
    }
}
