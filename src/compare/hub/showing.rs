//! Whether what was found at a mark's place is Hub's own mark, or only what we get wrong about the burned-in one.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_6};

use glam::DVec2;

use super::discs;
use crate::{
    compare::{
        Guides, Reading, Sighting,
        line::Line,
        paint::{self, Pen},
        reading::ERRORS,
        sampler::Sampler,
        tone,
        tuning::{CERTAINTY, LINES},
    },
    numbers::median,
    scene::path,
};

/// How well a mark of Hub's shows beside the burned-in one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Showing {
    Clearly,
    /// It may be out of place, but shows too little to be sure.
    Barely,
    Not,
}

/// A reading of the scene's mark `mark_index`, with the errors that a lifted solid under a lamp adds. `line` is its fitted line,
/// or `None` for a dot or a tick.
pub fn with_errors(sampler: &Sampler, mark_index: usize, line: Option<&Line>, reading: Reading) -> Reading {
    let guides = sampler.guides;
    let Sighting::Found { at, seen_at } = reading.sighting else { return reading };
    let error_px = match line {
        Some(line) => lift_error_px(sampler, line, &reading),
        None if guides.marks[mark_index].kind.is_dot() => {
            // The more of a sphere the core hides, the more its centre rests on its size and its lift.
            let sunk = (1.0 - (guides.obliqueness(at) * FRAC_PI_2).cos()) / 4.0;
            // Its dark side is lost against the rock.
            let levels = circle(seen_at, dot_width_px(guides) / 3.0)
                .map(|at| paint::pixel(sampler.marked.image, at.as_ivec2()).x);
            let [darkest, lightest] =
                levels.fold([f32::MAX, 1.0], |[low, high], level| [low.min(level), high.max(level)]);
            dot_width_px(guides) * sunk.hypot(CERTAINTY.shaded * f64::from(1.0 - darkest / lightest))
        }
        // A tick's width is only a guess, and a wrong one draws the fit towards an edge.
        None => at.distance(seen_at).min(guides.unit),
    };
    let uncertainty_px = reading.uncertainty_px.hypot(error_px / ERRORS);
    Reading { uncertainty_px, margin_px: ERRORS * uncertainty_px, ..reading }
}

/// How well what was read of that mark shows.
pub fn of(sampler: &Sampler, mark_index: usize, line: Option<&Line>, reading: &Reading, tolerance_px: f64) -> Showing {
    let guides = sampler.guides;
    let Sighting::Found { seen_at, .. } = reading.sighting else { return Showing::Not };
    let is_strong = match line {
        Some(line) if reading.leans_off(tolerance_px) => {
            let lead = lead(sampler, mark_index, line, tolerance_px)
                .filter(|_| !(is_a_rim(sampler, mark_index, line)))
                .unwrap_or(0.0);
            if (CERTAINTY.displaced / 2.0..CERTAINTY.displaced).contains(&lead) {
                return Showing::Barely;
            }
            lead >= CERTAINTY.displaced
        }
        Some(line) => line.trace.in_line().filter(|(_, peak)| peak.has_both_edges).count() >= LINES.least_stretches,
        None if guides.marks[mark_index].kind.is_dot() => {
            let ink = paint::ycc(guides.marks[mark_index].ink);
            let rim = circle(seen_at, dot_width_px(guides) / 2.0 - 0.5);
            let is_bare =
                |at: &DVec2| sampler.marked.spot(at.as_ivec2()).is_some_and(|spot| !tone::is_inked(spot.ground, ink));
            let is_clear = rim.clone().filter(is_bare).count() * 2 > rim.count();
            (is_clear || reading.fails(tolerance_px)) && (guides.is_in_full_view(seen_at))
        }
        None => reading.fails(tolerance_px) || !reading.leans_off(tolerance_px),
    };
    if is_strong { Showing::Clearly } else { Showing::Not }
}

fn circle(centre: DVec2, radius_px: f64) -> impl Iterator<Item = DVec2> + Clone {
    (0..12).map(move |hour| centre + DVec2::from_angle(f64::from(hour) * FRAC_PI_6) * radius_px)
}

fn dot_width_px(guides: &Guides) -> f64 {
    guides.scene.look.dot.map_or(0.0, |style| style.width_px[0].into())
}

/// How much more gain a line has where it is out of place than a line of any width would have in its place, for each
/// stretch. What we get wrong about focus and colour is the same on both sides of a burned-in line, so it gives no lead.
fn lead(sampler: &Sampler, mark_index: usize, line: &Line, tolerance_px: f64) -> Option<f32> {
    let ink = paint::ink_of(line.mark.color);
    let near = &sampler.guides.marks[mark_index].near;
    let astray = line.trace.stretches.iter().zip(&line.trace.peaks).filter_map(|(stretch, peak)| {
        let due_px = stretch.sensitivity.dot(line.trace.change);
        let place_px = (path::nearest_on(near, stretch.at)? - stretch.at).dot(stretch.normal);
        let in_line = peak.filter(|peak| (peak.across_px - due_px).abs() < tolerance_px / 2.0).map(|peak| peak.gain);
        let gain = in_line.unwrap_or_else(|| stretch.profile.fitter(ink, &line.painted.pen).gain(due_px));
        let is_off = path::distance(near, stretch.at + stretch.normal * due_px) > tolerance_px;
        (is_off && stretch.profile.shows_the_middle).then_some((&stretch.profile, place_px, gain))
    });
    let astray: Vec<_> = astray.collect();
    let in_place = (2..=20).map(|halves| {
        let pen = Pen { width_px: halves as f32 / 2.0 * sampler.guides.unit as f32, ..line.painted.pen };
        astray.iter().map(|(profile, place_px, _)| profile.fitter(ink, &pen).gain(*place_px)).sum::<f32>()
    });
    let lead =
        astray.iter().map(|(.., gain)| gain).sum::<f32>() - CERTAINTY.in_place_share * in_place.fold(0.0, f32::max);
    // The mean is shrunk towards zero, as if there were two more stretches with no evidence.
    (!astray.is_empty()).then(|| lead / (astray.len() + 2) as f32)
}

/// Whether a line runs where the disc of the ellipse `mark_index` ends. Seen nearly edge on, a disc's rim is close beside its
/// ellipse and of its colour, and shows better than an ellipse that hides in the burned-in one.
fn is_a_rim(sampler: &Sampler, mark_index: usize, line: &Line) -> bool {
    let guides = sampler.guides;
    let reach = sampler.marked.ground.and_then(|ground| ground.disc_reach);
    guides.scene.marks[mark_index].plane().zip(reach).is_some_and(|(plane, reach)| {
        let rim = [discs::rim(guides, &plane, reach, 0.0).collect()];
        median(line.seen_at().map(|at| path::distance(&rim, at)))
            .is_some_and(|px| px < f64::from(line.painted.pen.width_px / 2.0).max(guides.unit))
    })
}

/// How much of an ellipse's offset an error in its lift could be. That is most at its ends, where it is also furthest out.
fn lift_error_px(sampler: &Sampler, line: &Line, reading: &Reading) -> f64 {
    let (Sighting::Found { at, seen_at }, Some(plane)) = (reading.sighting, line.mark.plane()) else { return 0.0 };
    let Guides { scene, camera, .. } = sampler.guides;
    let (theta, z_m) = line.mark.surface_under(camera, scene.radius_m.value, at);
    let point = scene.surface_point(theta, z_m);
    let outward = DVec2::from_angle(theta).extend(0.0) * CERTAINTY.lift_error_mm / 1000.0;
    let way = (seen_at - at).normalize_or_zero();
    let moved_px = |lift| (camera.project(point + lift) - camera.project(point)).dot(way).abs();
    moved_px(outward).max(moved_px(outward.reject_from(plane.normal)))
}
