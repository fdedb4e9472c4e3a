//! Whether what was read of a mark is enough to count it as measured.

use glam::{DMat3, DVec2, DVec3};

use super::{Guides, Reading, Sighting, tuning::CERTAINTY};
use crate::{
    scene::{MarkKind, Plane},
    solve,
};

/// A mark is measured only if its error is small enough to tell one in place from one that is off.
pub fn withhold_if_unsure(reading: &mut Reading, tolerance_px: f64) {
    let Some(offset_px) = reading.offset_px() else { return };
    let is_sure = if offset_px > tolerance_px {
        offset_px > CERTAINTY.off_errors * reading.uncertainty_px
    } else {
        offset_px + CERTAINTY.in_place_errors * reading.uncertainty_px <= 2.0 * tolerance_px
    };
    if !is_sure {
        *reading = Reading { seen: std::mem::take(&mut reading.seen), ..Reading::of(Sighting::Hidden) };
    }
}

/// Whether `own` is a BOH in view that was not measured, or the ellipse of a plane that was not.
pub fn is_unmeasured(guides: &Guides, readings: &[Reading], own: usize, tolerance_px: f64) -> bool {
    let guide = &guides.marks[own];
    let is_hidden = readings[own].sighting == Sighting::Hidden;
    let (MarkKind::Ellipse { trio }, Some(plane)) = (guide.kind, guides.scene.marks[own].plane()) else {
        return guide.kind.is_boh() && !guide.near.is_empty() && is_hidden;
    };
    if plane.is_parallel_to_axis() || readings[own].fails(tolerance_px) {
        return is_hidden;
    }
    let terms = |at: &DVec2| Plane::wave_terms(guides.camera.unproject(*at, guides.scene.radius_m.value).0);
    let of_trio = || guides.marks.iter().zip(readings).filter(|(other, _)| other.kind.trio() == Some(trio));
    let seen = of_trio().filter(|(_, reading)| reading.offset_px().is_some()).flat_map(|(_, reading)| &reading.seen);
    let information = solve::sums(seen.map(|at| (terms(at), 0.0))).0 + DMat3::from_diagonal(DVec3::splat(1e-9));
    // The plane is measured if what was seen of it gives the height of each of its points in view.
    let covariance = information.inverse();
    let error_px = |at: &DVec2| CERTAINTY.sighting_px * terms(at).dot(covariance * terms(at)).abs().sqrt();
    let points = of_trio().filter(|(other, _)| other.kind.is_dot()).flat_map(|(other, _)| other.near.iter().flatten());
    let errors: Vec<f64> = points.map(error_px).collect();
    (errors.is_empty() && is_hidden)
        || errors.iter().any(|&error_px| error_px > tolerance_px.max(2.0 * CERTAINTY.sighting_px))
}
