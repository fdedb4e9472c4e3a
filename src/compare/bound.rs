//! How far out a line could be where it is worst, seen or not.
//!
//! The stretches that show are fitted with the freedom that the line has: a BOH may be turned, and here slanted too, and an ellipse
//! may be any other plane's. The fit and its error are then carried to every part of the line, and to each of a trio's
//! points. So a fifth of a line proves little of the rest, and a plane that is seen along one straight line is not fixed.

use glam::{DMat3, DVec2, DVec3};

use super::{
    Reading, Sighting,
    line::Line,
    reading::ERRORS,
    sampler::Sampler,
    trace::Stretch,
    tuning::{CERTAINTY, LINES},
};
use crate::{
    scene::{MarkKind, Side, path},
    solve,
};

/// The [margin](Reading::margin_px) of the scene's mark `mark_index`, which was found as `line`. `readings` has its dots'.
/// It `is_on_ink` if a burned-in line lies under it, whose edges are in place whatever Hub does.
pub fn margin_px(sampler: &Sampler, mark_index: usize, line: &Line, readings: &[Reading], is_on_ink: bool) -> f64 {
    let guides = sampler.guides;
    let (mark, reading) = (&guides.scene.marks[mark_index], &readings[mark_index]);
    let Some(offset_px) = reading.offset_px() else { return reading.margin_px };
    let stretches = &line.trace.stretches;
    let terms = |index: usize| match mark.kind {
        MarkKind::Boh(_) => DVec3::new(1.0, index as f64 / stretches.len() as f64, 0.0),
        _ => stretches[index].sensitivity,
    };
    // A line that was followed has its stretches there, and not in the mark's place.
    let aside_px = |stretch: &Stretch| {
        let place =
            (line.mark != *mark).then(|| path::nearest_on(&guides.marks[mark_index].near, stretch.at)).flatten();
        place.map_or(0.0, |place| (stretch.at - place).dot(stretch.normal))
    };
    let shown = line.trace.numbered_in_line().filter(|(_, peak)| peak.has_both_edges || !is_on_ink);
    let shown: Vec<(DVec3, f64)> =
        shown.map(|(index, peak)| (terms(index), aside_px(&stretches[index]) + peak.across_px)).collect();
    let weight = (CERTAINTY.independent / shown.len() as f64).min(1.0).sqrt().sqrt() / line.trace.noise_px();
    let (mut information, mut pulls) = solve::sums(shown.iter().map(|&(terms, px)| (terms * weight, px * weight)));
    // The stretches share one error too, which takes away from what they tell together.
    let (terms_sum, px_sum) = shown.iter().fold((DVec3::ZERO, 0.0), |sums, (terms, px)| (sums.0 + terms, sums.1 + px));
    let shared = terms_sum * weight.powi(4) / (shown.len() as f64 * weight * weight + line.bias_px().powi(-2));
    information -= DMat3::from_cols(shared * terms_sum.x, shared * terms_sum.y, shared * terms_sum.z);
    pulls -= shared * px_sum;
    let (rows, points) = dots(sampler, mark_index, line, readings);
    let places: Vec<DVec3> = (0..stretches.len()).map(terms).chain(points).collect();
    let of_dots = solve::sums(rows.into_iter());
    let fit_px = worst_px((information + of_dots.0, pulls + of_dots.1), &places);
    // The dots may vouch for the plane, but the line must still lie on it where it shows.
    let squares: f64 = line
        .trace
        .in_line()
        .map(|(stretch, _)| (aside_px(stretch) + stretch.sensitivity.dot(line.trace.change)).powi(2))
        .sum();
    let alone_px = (squares / line.trace.in_line().count() as f64).sqrt() + ERRORS * line.bias_px();
    (fit_px.max(alone_px) - offset_px).max(ERRORS * CERTAINTY.least_error_px)
}

/// The bound of the plane of an ellipse that other marks cover, by its dots alone. `None` if it is not covered.
pub fn of_covered_px(sampler: &Sampler, mark_index: usize, line: &Line, readings: &[Reading]) -> Option<f64> {
    let stretches = &line.trace.stretches;
    let is_clear = |stretch: &&Stretch| {
        sampler.guides.dots_near(stretch.at, sampler.dot_clearance_px()).all(|near| near.side == Side::Far)
    };
    let is_covered = line.mark.kind.is_ellipse()
        && sampler.marked.ground.is_none()
        && readings[mark_index].sighting == Sighting::Hidden
        && !stretches.is_empty()
        && (stretches.iter().filter(is_clear).count() as f64) < LINES.uncovered * stretches.len() as f64;
    is_covered.then(|| {
        let (rows, points) = dots(sampler, mark_index, line, readings);
        let places: Vec<DVec3> = stretches.iter().map(|stretch| stretch.sensitivity).chain(points).collect();
        worst_px(solve::sums(rows.into_iter()), &places)
    })
}

/// The largest bound at any of `places`, of a fit with this information and these pulls.
fn worst_px((information, pulls): (DMat3, DVec3), places: &[DVec3]) -> f64 {
    let covariance = (information + DMat3::from_diagonal(DVec3::splat(1e-3))).inverse();
    let change = covariance * pulls;
    let bound_px = |terms: &DVec3| terms.dot(change).abs() + ERRORS * terms.dot(covariance * *terms).abs().sqrt();
    places.iter().map(bound_px).fold(0.0, f64::max)
}

/// What the dots that were found on a line add to its fit, and the terms of each of its trio's points.
fn dots(sampler: &Sampler, mark_index: usize, line: &Line, readings: &[Reading]) -> (Vec<(DVec3, f64)>, Vec<DVec3>) {
    let guides = sampler.guides;
    let mark = &guides.scene.marks[mark_index];
    let (mut rows, mut places) = (Vec::new(), Vec::new());
    let radius_m = guides.scene.radius_m.value;
    // A trio's dots follow its ellipse in the scene.
    let dots = guides.scene.marks.iter().zip(readings).skip(mark_index + 1).take_while(|(dot, _)| dot.kind.is_dot());
    for (point, dot) in dots.filter_map(|(dot, reading)| Some((dot.point()?, reading))) {
        places.extend(mark.plane().map(|plane| {
            let way = DVec2::new(plane.normal.truncate().length(), plane.normal.z);
            plane.terms(point, radius_m) / (way / guides.camera.px_per_m).length()
        }));
        if let Sighting::Found { at, seen_at } = dot.sighting
            && let Some([from, to]) = path::nearest_segment(&guides.marks[mark_index].near, at)
        {
            let normal = (to - from).normalize_or_zero().perp();
            let terms = mark.sensitivity(&guides.camera, radius_m, at, normal);
            let error_px = dot
                .uncertainty_px
                .max(CERTAINTY.least_error_px)
                .max(CERTAINTY.per_blur * f64::from(line.painted.pen.color_blur_px));
            rows.push((terms / error_px, (seen_at - at).dot(normal) / error_px));
        }
    }
    (rows, places)
}
