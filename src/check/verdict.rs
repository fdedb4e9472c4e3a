//! The verdict, and the side that `check` blames. They are decided here alone; reports only put them into words.

use super::{Fault, HubCheck, Trial, Verdict};

/// The outcome of a whole case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Judgement {
    pub verdict: Verdict,
    /// It takes a third picture, Hub's, to tell without `explain`.
    pub fault: Option<Fault>,
}

impl Judgement {
    pub fn new(trial: &Trial, hub: Option<&HubCheck>) -> Self {
        let field = trial.verdict();
        let Some(hub) = hub else { return Self { verdict: field, fault: None } };
        // The odd one out of three is at fault.
        let marks = || 0..trial.marks.readings.len();
        let hub_fails = |mark: usize| hub.marks.readings[mark].fails(hub.tolerance_px);
        let any_mark_fails = marks().any(|mark| trial.mark_fails(mark));
        let shows_the_capture =
            any_mark_fails && marks().all(|mark| !hub_fails(mark) || trial.mark_fails(mark)) && !hub.rock_fails();
        let fault = match (field, hub.verdict()) {
            _ if hub.is_blank() || hub.other_view.is_some() => Some(Fault::Screenshot),
            (Verdict::Disagree, Verdict::Agree) if trial.rock_fails() && !any_mark_fails => Some(Fault::Texture),
            (Verdict::Disagree, Verdict::Agree) => Some(Fault::RecordOrField),
            (Verdict::Disagree, Verdict::Disagree) if shows_the_capture => Some(Fault::Record),
            (_, Verdict::Disagree) => Some(Fault::Hub),
            _ => None,
        };
        Self { verdict: if field == Verdict::Agree { hub.verdict() } else { field }, fault }
    }
}

impl Trial {
    pub fn mark_fails(&self, mark: usize) -> bool {
        self.marks.readings[mark].fails(self.staged.tolerance_px())
    }

    pub fn is_bare(&self) -> bool {
        self.bare_px > self.staged.tolerance_px()
    }

    pub fn rock_fails(&self) -> bool {
        self.rock.as_ref().is_some_and(|rock| rock.fails(self.staged.tolerance_px()))
    }

    /// The verdict on Field's capture alone.
    pub fn verdict(&self) -> Verdict {
        if !self.marks.any_seen {
            Verdict::Unproven
        } else if self.marks.fail(self.staged.tolerance_px()) || self.is_bare() || self.rock_fails() {
            Verdict::Disagree
        } else if self.marks.unmeasured.is_empty() && self.marks.worst_px().is_some() {
            Verdict::Agree
        } else {
            Verdict::Unproven
        }
    }
}

impl HubCheck {
    /// The verdict on Hub's screenshot alone.
    pub fn verdict(&self) -> Verdict {
        if self.is_blank() || self.marks.fail(self.tolerance_px) || self.rock_fails() {
            Verdict::Disagree
        } else if self.marks.any_seen && self.marks.unmeasured.is_empty() {
            Verdict::Agree
        } else {
            Verdict::Unproven
        }
    }
}
