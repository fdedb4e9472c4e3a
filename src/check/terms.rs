//! The verdicts, and the sides that can be at fault.

use serde::{Deserialize, Serialize};

/// What the check made of a case.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Both BOHs, every trio's plane and the rock are in place, and no mark is unaccounted for.
    Agree,
    /// Something was measured, and is wrong.
    Disagree,
    /// Nothing is known to be wrong, but the pixels cannot show that all is right. Never a pass.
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
