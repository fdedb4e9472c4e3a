//! What differs between two folders of cases, in words.

use serde_json::Value;

use crate::{
    input::text::excerpt,
    outcome::{CaseReport, Difference},
};

/// By which its report is known.
pub const COMMAND: &str = "diff";

impl Difference {
    pub fn word(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Changed => "changed",
            Self::Loosened => "loosened",
            Self::Added => "added",
            Self::Removed => "removed",
        }
    }
}

pub fn setting(key: &str, old: &Value, new: &Value, is_looser: bool) -> String {
    let [old, new] = [old, new].map(|value| excerpt(&value.to_string()).replace('`', ""));
    format!("{key} was {} from {old} to {new}", if is_looser { "loosened" } else { "changed" })
}

pub fn file(what: &str, was_there: bool, is_there: bool) -> String {
    match (was_there, is_there) {
        (true, true) => format!("{what} changed"),
        (true, false) => format!("{what} was removed"),
        (false, _) => format!("{what} was added"),
    }
}

/// All that differs in one case. Cases that changed in the same way have the same summary.
pub fn summary(case: &CaseReport) -> String {
    let mut changes: Vec<&str> = case.goldens.iter().map(super::goldens::why).collect();
    changes.dedup();
    let parts: Vec<&str> = changes.into_iter().chain(case.notes.iter().map(String::as_str)).collect();
    match case.difference {
        Some(Difference::Added) => "the case is new".into(),
        Some(Difference::Removed) => "the case is gone".into(),
        _ if parts.is_empty() => "nothing differs".into(),
        _ => parts.join("; "),
    }
}
