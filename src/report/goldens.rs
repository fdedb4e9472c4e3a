//! What became of a golden, in words.

use crate::{compare::pixels::Comparison, input::Settings, outcome::GoldenReport};

pub const MISSING: &str = "the golden is missing";
pub const NOW_AGREES: &str =
    "It now agrees, but its settings say expect = \"disagree\". If it has been mended, remove that line.";

/// A comparison in words, with the counts at several thresholds.
pub fn comparison(comparison: &Comparison, settings: &Settings) -> String {
    match comparison {
        Comparison::WrongSize { expected: (w, h), actual: (width, height) } => {
            format!("the sizes differ: {w}×{h} against {width}×{height}")
        }
        Comparison::Matches(levels) if levels.largest() == 0 => "identical".into(),
        Comparison::Matches(levels) | Comparison::Differs(levels) => {
            let limit = settings.max_level_difference;
            let counts = [0, 2, 8, 32, 128].map(|level| format!("{} over {level}", levels.over(level))).join(", ");
            format!(
                "{} pixels differ by more than {limit} levels ({counts}; largest {})",
                levels.over(limit),
                levels.largest()
            )
        }
    }
}

/// Why a golden fails, after its path.
pub fn failure(golden: &GoldenReport) -> String {
    format!("{}: {}", golden.path, golden.message)
}

/// What follows the comparison where the golden was drawn by another adapter.
pub fn other_adapter(theirs: &str, ours: &str) -> String {
    format!("; it was drawn on {theirs}, and this run is on {ours}")
}
