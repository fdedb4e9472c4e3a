//! How far the reading of a mark of Hub's can be trusted, given the burned-in mark under it.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_6};

use glam::DVec2;

use super::discs;
use crate::{
    compare::{
        Guides, Reading, Sighting,
        line::Line,
        paint::{self, Pen},
        survey::Survey,
        tone,
        tuning::{CERTAINTY, MODEL, STRETCHES},
    },
    numbers::median,
    scene::path,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    Measured,
    /// It is nowhere else, but could be anywhere within the burned-in mark.
    Hidden,
    /// It may be out of place, but shows too little to be sure.
    InDoubt,
}

impl Trust {
    /// Of the scene's mark `own`, which is `line` if it is one. A mark that was not found is hidden.
    pub fn of(survey: &Survey, own: usize, line: Option<&Line>, reading: &Reading, tolerance_px: f64) -> Self {
        let guides = survey.guides;
        match (reading.sighting, line) {
            (Sighting::Missing | Sighting::Hidden, _) => Self::Hidden,
            (_, Some(line)) => trust_of_line(survey, own, line, reading, tolerance_px),
            (Sighting::Found { at, seen_at }, None) if guides.marks[own].kind.is_dot() => {
                trust_of_dot(survey, own, [at, seen_at], reading.uncertainty_px, tolerance_px)
            }
            // A tick's width is only a guess, and where its BOH is truly out of place that fails by itself.
            _ if reading.fails(tolerance_px) && !reading.fails(tolerance_px + guides.unit) => Self::Hidden,
            _ => Self::Measured,
        }
    }
}

/// How much more gain a line has where it is out of place than a line of any width would have in its place, for each
/// stretch. What we get wrong about focus and colour is the same on both sides of a burned-in line, so it gives no lead.
fn lead(survey: &Survey, own: usize, line: &Line, tolerance_px: f64) -> Option<f32> {
    let ink = paint::ink_of(line.mark.color);
    let near = &survey.guides.marks[own].near;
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
        let pen = Pen { width_px: halves as f32 / 2.0 * survey.guides.unit as f32, ..line.painted.pen };
        astray.iter().map(|(profile, place_px, _)| profile.fitter(ink, &pen).gain(*place_px)).sum::<f32>()
    });
    let lead =
        astray.iter().map(|(.., gain)| gain).sum::<f32>() - CERTAINTY.in_place_share * in_place.fold(0.0, f32::max);
    // Two more are counted, so that one or two stretches alone prove little.
    (!astray.is_empty()).then(|| lead / (astray.len() + 2) as f32)
}

/// Whether a line runs where the disc of the ellipse `own` ends. Seen nearly edge on, a disc's rim is close beside its
/// ellipse and of its colour, and shows better than an ellipse that hides in the burned-in one.
fn is_a_rim(survey: &Survey, own: usize, line: &Line) -> bool {
    let guides = survey.guides;
    let reach = survey.marked.ground.and_then(|ground| ground.disc_reach);
    guides.scene.marks[own].plane().zip(reach).is_some_and(|(plane, reach)| {
        let rim = [discs::rim(guides, &plane, reach, 0.0).collect()];
        median(line.seen_at().map(|at| path::distance(&rim, at)))
            .is_some_and(|px| px < f64::from(line.painted.pen.width_px / 2.0).max(CERTAINTY.on_a_rim * guides.unit))
    })
}

/// How much of an ellipse's offset an error in its lift could be. That is most at its ends, where it is also furthest out.
fn lift_error_px(survey: &Survey, line: &Line, reading: &Reading) -> f64 {
    let (Sighting::Found { at, seen_at }, Some(plane)) = (reading.sighting, line.mark.plane()) else { return 0.0 };
    let Guides { scene, camera, .. } = survey.guides;
    let radius_m = scene.radius_m.value;
    let (theta, _) = line.mark.surface_under(camera, radius_m, at);
    let place =
        |radius_m: f64| camera.project((DVec2::from_angle(theta) * radius_m).extend(plane.z_m(theta, radius_m)));
    (place(radius_m + CERTAINTY.lift_error_mm / 1000.0) - place(radius_m)).dot((seen_at - at).normalize_or_zero()).abs()
}

fn trust_of_line(survey: &Survey, own: usize, line: &Line, reading: &Reading, tolerance_px: f64) -> Trust {
    if !reading.fails(tolerance_px) {
        let clear = line.trace.in_line().filter(|(_, peak)| peak.has_both_edges).count();
        return if clear as f64 >= CERTAINTY.clear_share * line.trace.stretches.len() as f64 {
            Trust::Measured
        } else {
            Trust::Hidden
        };
    }
    let bar = if line.mark.kind.is_boh() { CERTAINTY.boh } else { CERTAINTY.ellipse };
    let error_px = bar.errors * reading.uncertainty_px + lift_error_px(survey, line, reading);
    if !reading.fails(tolerance_px + error_px) || is_a_rim(survey, own, line) {
        return Trust::Hidden;
    }
    let is_compressed = survey.marked.ground.is_some_and(|ground| ground.color_blur_px > MODEL.crisp_px);
    let is_marginal = is_compressed && !reading.fails(tolerance_px + bar.compression_px);
    match lead(survey, own, line, tolerance_px) {
        Some(gain) if gain >= CERTAINTY.displaced && !is_marginal => Trust::Measured,
        Some(gain) if gain >= if is_marginal { CERTAINTY.displaced } else { bar.in_doubt } => Trust::InDoubt,
        _ => Trust::Hidden,
    }
}

/// Whether a blot at a pixel can only be a dot. Near the photograph's outline, Hub smears a burned-in mark into one.
pub fn is_in_plain_view(guides: &Guides, at: DVec2) -> bool {
    guides.worst_obliqueness(at) <= STRETCHES.most_oblique
}

fn trust_of_dot(
    survey: &Survey,
    own: usize,
    [at, seen_at]: [DVec2; 2],
    uncertainty_px: f64,
    tolerance_px: f64,
) -> Trust {
    let guides = survey.guides;
    let width_px = guides.scene.look.dot.map_or(0.0, |style| f64::from(style.width_px[0]));
    // The core hides the far side of a sphere that is sunk in it, which moves its middle outwards.
    let sunk_px = width_px / 4.0 * (1.0 - (guides.obliqueness(at) * FRAC_PI_2).cos());
    let ink = paint::ycc(guides.marks[own].ink);
    let rim = (0..12).map(|hour| seen_at + DVec2::from_angle(f64::from(hour) * FRAC_PI_6) * (width_px / 2.0 - 0.5));
    let is_bare = |at: &DVec2| survey.marked.spot(at.as_ivec2()).is_some_and(|spot| !tone::is_inked(spot.ground, ink));
    let is_clear = rim.clone().filter(is_bare).count() * 2 > rim.count();
    // A BOH that crosses a dot hides a part of its rim.
    let mut near = guides.near(at, (width_px / 2.0 / guides.unit + 1.0).min(Guides::REACH));
    let crossed_px = if near.any(|near| guides.marks[near.mark].kind.is_boh()) { guides.unit } else { 0.0 };
    let line_px = guides.scene.look.ellipse.map_or(0.0, |style| f64::from(style.width_px[0]));
    let offset_px = at.distance(seen_at);
    let is_sure = if offset_px > tolerance_px {
        let error_px = (sunk_px + CERTAINTY.shaded * width_px).max(CERTAINTY.off_errors * uncertainty_px);
        offset_px > tolerance_px + crossed_px + error_px
            && width_px >= CERTAINTY.wider_than_line * line_px
            && is_in_plain_view(guides, seen_at)
    } else {
        is_clear
    };
    if is_sure && guides.is_facing(seen_at) { Trust::Measured } else { Trust::Hidden }
}
