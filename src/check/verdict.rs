//! The verdict, and the side that `check` blames. They are decided here alone; reports only put them into words.

use serde::{Deserialize, Serialize};

use super::{HubCheck, Trial};

/// What the check made of a case.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Each BOH in view and each trio's plane was measured, every mark that was measured is within
    /// tolerance, there is no other, and the arc and the rock fit.
    Agree,
    /// Something was measured, and is wrong.
    Disagree,
    /// Nothing is wrong, but a BOH or a trio's plane could not be measured. Never a pass.
    Unproven,
    /// The case could not be read or drawn.
    #[default]
    Error,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// Whose data or code is wrong.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fault {
    /// Changing the record makes the two agree.
    Record,
    /// The image that Field saved.
    Field,
    /// One of those two. Hub draws the record faithfully.
    RecordOrField,
    /// The case's own texture.
    Texture,
    /// Hub's drawing.
    Hub,
    /// How Hub's picture was taken or cropped.
    Screenshot,
    /// The settings, which are not those of the app that saved the capture.
    Settings,
    /// No known cause fits.
    #[default]
    #[serde(other)]
    Unknown,
}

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
