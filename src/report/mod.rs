//! Outcomes to terminal text, JSON, JUnit, HTML and GitHub's annotations.
//!
//! Text from records and file names is escaped by each format as it is written, never before.

pub mod bugs;
pub mod calibration;
pub mod causes;
mod findings;
pub mod github;
pub mod goldens;
pub mod html;
mod hub_causes;
#[cfg(feature = "cli")]
pub mod inspection;
#[cfg(feature = "cli")]
pub mod junit;
pub mod learned;
pub mod logged;
pub mod notes;
pub mod photo;
pub mod reply;
pub mod review;
pub mod statement;
#[cfg(feature = "harness")]
pub mod terminal;
pub mod text;

/// Indented JSON with a closing newline.
pub fn json(value: &impl serde::Serialize) -> String {
    // Our types have only string keys, which is the one way in which this could fail.
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}
