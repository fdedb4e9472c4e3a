//! The readings of one image, and which of them keep it from agreeing.

use super::{Extra, Guides, Reading, Sighting, Standing, extras::Unrecorded};
use crate::scene::MarkKind;

/// The marks of one image, against the scene.
#[derive(Debug, Clone)]
pub struct Marks {
    /// One for each of the scene's marks, in its order.
    pub readings: Vec<Reading>,
    pub extras: Vec<Extra>,
    /// What may be marks that the record lacks, in an image that is too unclear to tell.
    pub suspects: Vec<Extra>,
    /// Whether the image has marks at all, in the right place or not.
    pub any_seen: bool,
    /// Whether it is too poor to have shown a mark that the record lacks.
    pub is_too_poor: bool,
    /// For each mark, whether it must be in place. A tick need not be, nor a dot whose plane is fixed without it.
    needed: Vec<bool>,
}

impl Marks {
    pub(super) fn new(guides: &Guides, readings: Vec<Reading>, unrecorded: Unrecorded, any_seen: bool) -> Self {
        let mut with_a_plane = None;
        let needed = guides.marks.iter().map(|guide| match guide.kind {
            MarkKind::Boh(_) => true,
            MarkKind::Tick { .. } => false,
            // An ellipse comes before its dots.
            MarkKind::Ellipse { trio } => {
                with_a_plane = Some(trio);
                true
            }
            MarkKind::Dot { trio, .. } => with_a_plane != Some(trio),
        });
        let Unrecorded { extras, suspects, is_too_poor } = unrecorded;
        Self { needed: needed.collect(), readings, extras, suspects, any_seen, is_too_poor }
    }

    /// Of an image that is known to have none.
    pub fn unmeasured(guides: &Guides) -> Self {
        Self::new(guides, vec![Reading::of(Sighting::Hidden); guides.marks.len()], Unrecorded::default(), false)
    }

    /// The marks that keep the image from agreeing, though none fails: each is needed, may have slid, or leans off.
    pub fn undecided(&self, tolerance_px: f64) -> Vec<usize> {
        let is_open = |&mark: &usize| {
            let reading = &self.readings[mark];
            let is_needed = self.needed[mark] && reading.plane_px.is_none_or(|px| px > tolerance_px);
            reading.standing(tolerance_px) == Standing::Undecided
                && (is_needed || reading.may_have_slid(tolerance_px) || reading.leans_off(tolerance_px))
        };
        (0..self.readings.len()).filter(is_open).collect()
    }

    /// Whether the image could have a mark that the record lacks, though none is sure.
    pub fn may_have_more(&self) -> bool {
        self.is_too_poor || !self.suspects.is_empty()
    }

    /// The largest bound of a mark that is in place.
    pub fn bound_px(&self, tolerance_px: f64) -> Option<f64> {
        self.readings
            .iter()
            .filter_map(|reading| reading.bound_px().or(reading.plane_px))
            .filter(|&px| px <= tolerance_px)
            .reduce(f64::max)
    }

    /// Whether any is off or missing, or there is an extra one.
    pub fn fail(&self, tolerance_px: f64) -> bool {
        self.readings.iter().any(|reading| reading.fails(tolerance_px)) || !self.extras.is_empty()
    }

    pub fn worst_px(&self) -> Option<f64> {
        self.readings.iter().filter_map(Reading::offset_px).reduce(f64::max)
    }
}
