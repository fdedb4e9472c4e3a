//! Measures the marks that Hub draws itself, over a texture that may have Field's burned in.
//!
//! The burned-in mark is in the right place whatever Hub does, and Hub's own may overlap it:
//!
//! ```text
//! ground       ░░░░░░████░░░░░░     the bare texture, which we can render
//! screenshot   ░░░░░░██████░░░░     one wider line, whose middle is only half as far out
//! added        ········▒▒██····     Hub's own line, 2 px out
//! ```
//!
//! So [`predict`] gives the screenshot without Hub's marks, and [`look`] finds how Hub draws them. They are then
//! measured over that ground just as Field's are over unknown rock. This module adds only what [`trust`] makes of the
//! burned-in marks. A mark that lies wholly on one adds nothing to the picture, so it is not measured, only known to be
//! nowhere else. One that just shows beside it is in doubt. A chart has no burned-in marks, and leaves no such doubt.

mod covers;
pub mod discs;
mod light;
mod look;
mod predict;
#[cfg(test)]
mod tests;
mod trust;

pub use look::Sitting;
use trust::Trust;

use super::{
    Extra, ExtraShape, Guides, Marked, Marks, Reading, Sighting, certainty::withhold_if_unsure, extras, far,
    marks::Measurer, paint, survey::Survey, tone,
};
use crate::scene::{Mark, path};

/// Hub's own marks.
pub struct Overlay {
    pub marks: Marks,
    /// Each of the scene's marks where Hub has it, or else where the scene does.
    pub drawn: Vec<Mark>,
}

/// Measures every mark of `guides`, whose scene has Hub's look. `has_burned_in` says whether the texture is Field's capture.
pub fn measure(guides: &Guides, marked: Marked, has_burned_in: bool, tolerance_px: f64) -> Overlay {
    let mut measurer = Measurer::with_bohs(guides, marked);
    let lines = measurer.read_lines();
    let (mut readings, mut extras) = measurer.read_rest(lines);
    let survey = &measurer.survey;
    extras.extend(bohs_in_the_other_colour(survey));

    let mut drawn = guides.scene.marks.clone();
    let mut in_doubt = Vec::new();
    for (own, reading) in readings.iter_mut().enumerate() {
        let line = measurer.lines.iter().find(|(index, _)| *index == own).map(|(_, line)| line);
        // The texture may lack a BOH where the record has it, or the screenshot may not show the texture there at all.
        let is_burned_in =
            has_burned_in && line.is_none_or(|line| !line.mark.kind.is_boh() || line.is_burned_in(survey));
        let is_missing = reading.sighting == Sighting::Missing && !is_burned_in;
        let trust = if is_missing { Trust::Measured } else { Trust::of(survey, own, line, reading, tolerance_px) };
        let was_off = reading.fails(tolerance_px);
        withhold_if_unsure(reading, tolerance_px);
        let is_withheld = trust == Trust::Measured && was_off && !reading.fails(tolerance_px);
        in_doubt.extend((trust == Trust::InDoubt || is_withheld).then_some(own));
        if trust != Trust::Measured || reading.sighting == Sighting::Hidden {
            // On a burned-in mark it was at least found to be nowhere else.
            let near = &guides.marks[own].near;
            let stations = guides.stations(near, 4.0).into_iter().map(|station| station.at);
            let is_in_view =
                stations.chain(near.iter().flatten().copied()).any(|at| marked.shows(at) && guides.is_facing(at));
            *reading = Reading { judged: f64::from(is_burned_in && is_in_view), ..Reading::of(Sighting::Hidden) };
        } else if let Some(line) = line {
            drawn[own] = line.drawn.clone();
        } else if let Some(&at) = reading.seen.first().filter(|_| drawn[own].kind.is_dot()) {
            drawn[own] = drawn[own].with_point(survey.point_under(&drawn[own], at));
        }
    }
    extras.retain(|extra| {
        !matches!(extra.shape, ExtraShape::Dot) || trust::is_in_plain_view(guides, extra.bounds.centre())
    });
    extras.retain(|extra| {
        adopt(survey, extra, &mut readings, &mut drawn).is_none() && !has_only_recorded_dots(guides, extra)
    });

    let is_unmeasured = |&own: &usize| {
        let guide = &guides.marks[own];
        let is_covered = readings[own].judged == 0.0 && !guides.stations(&guide.near, 1.0).is_empty();
        (guide.kind.is_boh() && is_covered) || (in_doubt.contains(&own) && !readings[own].fails(tolerance_px))
    };
    let unmeasured = (0..readings.len()).filter(is_unmeasured).collect();
    let any_seen = readings.iter().any(|reading| reading.judged > 0.0);
    Overlay { marks: Marks { readings, extras, any_seen, unmeasured }, drawn }
}

/// The lines on one BOH's half that have the other's colour. Field's own would be missing from their places, but Hub's
/// never are where they are burned in.
fn bohs_in_the_other_colour(survey: &Survey) -> Vec<Extra> {
    let scene = survey.guides.scene;
    let ridges = survey.marked.ink.points();
    let pairs = scene.bohs().flat_map(|(own, _)| scene.bohs().map(move |(other, _)| (own, scene.marks[other].color)));
    let unlike =
        pairs.filter(|&(own, color)| !tone::could_become(paint::ink_of(scene.marks[own].color), paint::ink_of(color)));
    let lines = unlike.flat_map(|(own, color)| far::boh_lines(survey, own, color, ridges, None).into_iter().take(1));
    lines.filter_map(|line| extras::extra_boh(survey, &line)).collect()
}

/// Whether an extra ellipse has dots, and they are all the record's. It is then the edge of their own disc, or their own line.
fn has_only_recorded_dots(guides: &Guides, extra: &Extra) -> bool {
    let ExtraShape::Ellipse { dots_m, .. } = &extra.shape else { return false };
    !dots_m.is_empty() && dots_m.iter().all(|&point| extras::is_recorded(guides, guides.camera.project(point)))
}

/// Gives an extra ellipse or dot to the nearest mark of its kind and colour that was not found, if there is one. That
/// mark was not missed from its place, since the burned-in one is there.
fn adopt(survey: &Survey, extra: &Extra, readings: &mut [Reading], drawn: &mut [Mark]) -> Option<()> {
    let guides = survey.guides;
    let centre = extra.bounds.centre();
    let moved = |mark: &Mark| match extra.shape {
        ExtraShape::Ellipse { plane, .. } if mark.kind.is_ellipse() => Some(mark.with_plane(plane)),
        ExtraShape::Dot if mark.kind.is_dot() => Some(mark.with_point(survey.point_under(mark, centre))),
        _ => None,
    };
    let lost = (0..drawn.len()).filter(|&own| {
        readings[own].offset_px().is_none()
            && !guides.marks[own].near.is_empty()
            && tone::could_become(paint::ink_of(drawn[own].color), paint::ink_of(extra.color))
    });
    let apart_px = |own: usize| path::distance(&guides.marks[own].near, centre);
    let lost = lost.filter_map(|own| Some((own, moved(&drawn[own])?)));
    let (own, mark) = lost.min_by(|a, b| apart_px(a.0).total_cmp(&apart_px(b.0)))?;
    readings[own] = Reading::of(guides.sighting_of(own, &mark));
    drawn[own] = mark;
    Some(())
}
