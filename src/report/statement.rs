//! What is said of any cause, whether it is Field's or Hub's.

use serde_json::Value;

/// The one cause whose fix leaves something out, which its report must say.
pub const TEXTURE_DIFFERENT: &str = "texture-different";

/// The fault of Hub's that names nothing.
pub const HUB_OTHER: &str = "hub-other";

/// One cause, in words.
pub struct Statement {
    pub code: &'static str,
    /// What is wrong.
    pub message: String,
    /// What to change.
    pub fix: String,
    /// The fitted values, for programs.
    pub values: Value,
}

impl Statement {
    pub(super) fn new(code: &'static str, message: impl Into<String>, fix: impl Into<String>, values: Value) -> Self {
        Self { code, message: message.into(), fix: fix.into(), values }
    }
}
