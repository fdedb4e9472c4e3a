//! The terms in which a check answers.

use serde::{Deserialize, Serialize};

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
