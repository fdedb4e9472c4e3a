//! What became of a golden, in words.

use super::findings::{listed, mark_name};
use crate::{check::change::Change, compare::pixels::Comparison, input::Settings, outcome::GoldenReport};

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
    format!("{}: {}", golden.path, why(golden))
}

pub fn why(golden: &GoldenReport) -> &str {
    golden.change.as_deref().unwrap_or(&golden.message)
}

/// Such as "trio-1 changed colour; nothing moved". `None` if there are none.
pub fn changes(changes: &[Change]) -> Option<String> {
    let words = |change: &Change| match change {
        Change::Resized { old: (w, h), new: (width, height) } => {
            format!("its size changed from {w}×{h} to {width}×{height}")
        }
        Change::Turned { boh, degrees } => format!("{} moved {degrees:.1}°", mark_name(boh)),
        Change::Moved { id, mm } => format!("{id} moved {mm:.1} mm"),
        Change::Recolored(id) => format!("{} changed colour", mark_name(id)),
        Change::Appeared(id) => format!("{} is new here", mark_name(id)),
        Change::Gone(1) => "a mark is gone".into(),
        Change::Gone(count) => format!("{count} marks are gone"),
        Change::RockSlid { mm } => format!("the rock slid {mm:.1} mm"),
        Change::OtherRock => "the rock is other rock".into(),
        Change::Shaded => "the shading changed".into(),
        Change::Edges => "only edges differ, as between adapters".into(),
    };
    let is_still = changes.iter().all(|change| matches!(change, Change::Recolored(_) | Change::Shaded));
    let parts: Vec<String> = changes.iter().map(words).collect();
    (!parts.is_empty()).then(|| listed(&parts) + if is_still { "; nothing moved" } else { "" })
}

/// What follows the comparison where the golden was drawn by another adapter.
pub fn other_adapter(theirs: &str, ours: &str) -> String {
    format!("; it was drawn on {theirs}, and this run is on {ours}")
}
