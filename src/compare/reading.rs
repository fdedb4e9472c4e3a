//! What was read of one mark, and the one rule that says what it proves.
//!
//! A reading is an offset with an error, and the error comes from the image: from how a line's stretches scatter, or from
//! how sharply a dot's gain falls against the rock's own grain. `tuning/certainty.rs` adds what no image can show.
//! A claim is made only if chance would undo it less often
//! than once in a thousand.
//!
//! ```text
//!              0                  tolerance
//! in place     │   ├──●──┤            ┊
//! undecided    │              ├────●──┊──┤
//! undecided    │                   ├──┊─●────┤       and leaning off, which no other mark makes up for
//! off          │                      ┊   ├──●──┤
//! ```

use glam::DVec2;

/// A normal error exceeds this many standard errors once in a thousand, which is how often a claim may be wrong by chance.
pub const ERRORS: f64 = 3.09;

/// A dot in plain view is held to this many tolerances, even where its plane is fixed without it.
const LOOSE: f64 = 2.0;

/// What the search for one mark found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sighting {
    /// At its worst, the render has it at `at` and the capture at `seen_at`.
    Found { at: DVec2, seen_at: DVec2 },
    /// Its place shows, and it is not there.
    Missing,
    /// Its place is out of view, covered, or too unclear to tell.
    Hidden,
}

/// What a reading proves. In a report these four are `agrees`, `off`, `missing` and `hidden`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// The pixels rule out its absence, and every position beyond the tolerance.
    InPlace,
    /// They rule out every position within the tolerance.
    Off,
    Absent,
    Undecided,
}

/// One mark's measurement.
#[derive(Debug, Clone)]
pub struct Reading {
    pub sighting: Sighting,
    /// Points on the mark in the capture, for fitting.
    pub seen: Vec<DVec2>,
    /// The share of its length that could be judged.
    pub judged: f64,
    /// The standard error of its offset.
    pub uncertainty_px: f64,
    /// How much further out than its offset any part of it could be. For a line that includes the parts that do not show.
    pub margin_px: f64,
    /// Whether it is a dot whose place nothing covers.
    pub is_uncovered: bool,
    /// Of an ellipse that dots cover, how far out its plane could be by its own dots alone.
    pub plane_px: Option<f64>,
}

impl Reading {
    pub fn of(sighting: Sighting) -> Self {
        Self::with_error(sighting, 0.0)
    }

    /// Of a mark whose offset has this standard error.
    pub fn with_error(sighting: Sighting, uncertainty_px: f64) -> Self {
        let seen = match sighting {
            Sighting::Found { seen_at, .. } => vec![seen_at],
            _ => Vec::new(),
        };
        let judged = if sighting == Sighting::Hidden { 0.0 } else { 1.0 };
        Self {
            sighting,
            seen,
            judged,
            uncertainty_px,
            margin_px: ERRORS * uncertainty_px,
            is_uncovered: false,
            plane_px: None,
        }
    }

    /// The same where something else could have given these pixels, so that the mark may be in its place after all.
    pub(super) fn doubted(self) -> Self {
        let uncertainty_px = self.uncertainty_px.max(self.offset_px().unwrap_or(0.0) / ERRORS);
        Self { uncertainty_px, margin_px: self.margin_px.max(ERRORS * uncertainty_px), ..self }
    }

    pub fn offset_px(&self) -> Option<f64> {
        match self.sighting {
            Sighting::Found { at, seen_at } => Some(at.distance(seen_at)),
            _ => None,
        }
    }

    /// The furthest that any part of the mark can be from its place.
    pub fn bound_px(&self) -> Option<f64> {
        Some(self.offset_px()? + self.margin_px)
    }

    pub fn standing(&self, tolerance_px: f64) -> Standing {
        match self.offset_px() {
            Some(offset_px) if offset_px + self.margin_px <= tolerance_px => Standing::InPlace,
            Some(offset_px) if offset_px - ERRORS * self.uncertainty_px > tolerance_px => Standing::Off,
            None if self.sighting == Sighting::Missing => Standing::Absent,
            _ => Standing::Undecided,
        }
    }

    /// Whether it is a dot that was not found, though nothing covers its place.
    pub fn should_show(&self) -> bool {
        self.is_uncovered && self.sighting == Sighting::Hidden
    }

    /// Whether it is such a dot, or one that was found so loosely that it too may have slid along its ellipse.
    pub fn may_have_slid(&self, tolerance_px: f64) -> bool {
        self.is_uncovered && self.bound_px().is_none_or(|px| px > LOOSE * tolerance_px)
    }

    /// Whether it is off or absent.
    pub fn fails(&self, tolerance_px: f64) -> bool {
        matches!(self.standing(tolerance_px), Standing::Off | Standing::Absent)
    }

    /// Whether it fails, or is likelier to be beyond the tolerance than within it.
    pub fn leans_off(&self, tolerance_px: f64) -> bool {
        self.sighting == Sighting::Missing || self.offset_px().is_some_and(|offset_px| offset_px > tolerance_px)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(offset_px: f64, uncertainty_px: f64) -> Reading {
        Reading::with_error(Sighting::Found { at: DVec2::ZERO, seen_at: DVec2::X * offset_px }, uncertainty_px)
    }

    #[test]
    fn a_mark_is_in_place_or_off_only_if_its_whole_interval_is() {
        let standings =
            [(0.3, 0.2), (0.3, 0.3), (1.5, 0.2), (1.7, 0.2)].map(|(px, error)| read(px, error).standing(1.0));
        assert_eq!(standings, [Standing::InPlace, Standing::Undecided, Standing::Undecided, Standing::Off]);
    }

    #[test]
    fn a_doubted_reading_is_never_off_and_still_leans_off() {
        let far = read(140.0, 0.1).doubted();
        assert!(far.standing(1.0) == Standing::Undecided && far.leans_off(1.0));
    }
}
