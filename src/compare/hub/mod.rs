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
//! measured over that ground just as Field's are over unknown rock. [`showing`] then tells Hub's mark from the
//! burned-in one. A mark that lies wholly on that adds nothing to the picture, so it is undecided, and only known to be nowhere
//! else. A chart has no burned-in marks, and leaves no such doubt. This file also seeks BOHs in other colours, and decides whether
//! an extra mark is one that Hub has moved, or may be a customer's stroke.

mod covers;
pub mod discs;
mod light;
mod look;
mod predict;
mod rim;
mod showing;
#[cfg(test)]
mod tests;

pub use look::LookFitter;
use showing::Showing;

use super::{
    Extra, ExtraShape, Guides, Marked, Marks, Point, Reading, Sighting, extras, far, ink, marks::Measurer, paint,
    sampler::Sampler, tone,
};
use crate::{
    numbers::highest,
    scene::{Mark, path},
};

/// Hub's own marks.
pub struct Overlay {
    pub marks: Marks,
    /// Each of the scene's marks where Hub has it, or else where the scene does.
    pub drawn: Vec<Mark>,
    /// The marks that are undecided only because Field's, burned into the texture, lie where they should be.
    pub inside_fields: Vec<usize>,
}

/// Measures every mark of `guides`, whose scene has Hub's look. `has_burned_in` says whether the texture is Field's capture.
pub fn measure(guides: &Guides, marked: Marked, has_burned_in: bool, tolerance_px: f64) -> Overlay {
    let mut measurer = Measurer::with_bohs(guides, marked);
    let lines = measurer.read_lines();
    let (mut readings, mut unrecorded) = measurer.read_rest(lines);
    let sampler = &measurer.sampler;
    unrecorded.extras.extend(bohs_in_other_colours(sampler, &measurer.ridges));

    let mut drawn = guides.scene.marks.clone();
    let mut on_burned_in = Vec::new();
    for (mark_index, reading) in readings.iter_mut().enumerate() {
        let line = measurer.lines.iter().find(|(index, _)| *index == mark_index).map(|(_, line)| line);
        // The texture may lack a BOH where the record has it, or the screenshot may not show the texture there at all.
        let is_burned_in =
            has_burned_in && line.is_none_or(|line| !line.mark.kind.is_boh() || line.is_burned_in(sampler));
        let near = &guides.marks[mark_index].near;
        let mut places = guides.stations(near, 4.0).into_iter().map(|station| station.at).chain(near.concat());
        let is_on_it = is_burned_in && places.any(|at| marked.shows(at) && guides.is_facing(at));
        on_burned_in.extend(is_on_it.then_some(mark_index));
        let hidden = Reading { judged: f64::from(is_on_it), ..Reading::of(Sighting::Hidden) };
        *reading = showing::with_errors(sampler, mark_index, line, reading.clone());
        match showing::of(sampler, mark_index, line, reading, tolerance_px) {
            Showing::Clearly => {}
            Showing::Barely => *reading = reading.clone().doubted(),
            Showing::Not if is_burned_in => *reading = hidden,
            // With nothing to hide in, what was found is Hub's, but a width or a rim may have misled the fit.
            Showing::Not if reading.offset_px().is_some_and(|px| px > tolerance_px) => {
                *reading = reading.clone().doubted()
            }
            Showing::Not => {}
        }
        match (reading.sighting, line) {
            (Sighting::Found { .. }, Some(line)) => drawn[mark_index] = line.drawn.clone(),
            (Sighting::Found { seen_at, .. }, None) if drawn[mark_index].kind.is_dot() => {
                drawn[mark_index] = drawn[mark_index].with_point(sampler.point_under(&drawn[mark_index], seen_at));
            }
            _ => {}
        }
    }
    measurer.bound(&mut readings, has_burned_in);
    unrecorded.extras.retain(|extra| {
        adopt(sampler, extra, &mut readings, &mut drawn).is_none() && !has_only_recorded_dots(guides, extra)
    });

    // A customer may have drawn on a screenshot, though not on one of the chart. What is in no trio's ink may be theirs.
    let may_be_drawn_on = |extra: &mut Extra| {
        let mut trios = drawn.iter().filter(|mark| mark.kind.trio().is_some());
        let is_a_trios = trios.any(|mark| tone::could_become(paint::ink_of(mark.color), paint::ink_of(extra.color)));
        has_burned_in && !is_a_trios && !matches!(extra.shape, ExtraShape::Boh)
    };
    unrecorded.suspects.extend(unrecorded.extras.extract_if(.., may_be_drawn_on));

    let any_seen = readings.iter().any(|reading| reading.judged > 0.0);
    let marks = Marks::new(guides, readings, unrecorded, any_seen);
    let mut inside_fields = marks.undecided(tolerance_px);
    inside_fields
        .retain(|mark_index| on_burned_in.contains(mark_index) && !marks.readings[*mark_index].leans_off(tolerance_px));
    Overlay { marks, drawn, inside_fields }
}

/// The lines along a BOH's half that cannot be of its colour. Field's own BOH would then be missing from its place, but
/// Hub's never is where one is burned in.
fn bohs_in_other_colours(sampler: &Sampler, unclaimed: &[Point]) -> Vec<Extra> {
    let scene = sampler.guides.scene;
    // The other BOH's colour counts even in this one's place.
    let swapped = scene.bohs().map(|(boh, _)| (scene.marks[boh].color, sampler.marked.ink.points()));
    let longest = highest(ink::link(unclaimed.to_vec()), 2, |stroke| stroke.length_px() as f32);
    let sought: Vec<_> =
        swapped.chain(longest.iter().map(|stroke| (stroke.color(sampler.marked.image), unclaimed))).collect();
    let on_half = |(mark_index, _): (usize, usize)| {
        let ink = paint::ink_of(scene.marks[mark_index].color);
        let others = sought.iter().filter(|(color, _)| !tone::could_become(ink, paint::ink_of(*color)));
        let mut lines = others
            .filter_map(|&(color, ridges)| far::boh_lines(sampler, mark_index, color, ridges, None).into_iter().next());
        lines.find_map(|line| extras::extra_boh(sampler, &line))
    };
    scene.bohs().filter_map(on_half).collect()
}

/// Whether an extra ellipse has dots, and they are all the record's. It is then the edge of their own disc, or their own line.
fn has_only_recorded_dots(guides: &Guides, extra: &Extra) -> bool {
    let ExtraShape::Ellipse { dots_m, .. } = &extra.shape else { return false };
    !dots_m.is_empty() && dots_m.iter().all(|&point| extras::is_recorded(guides, guides.camera.project(point)))
}

/// Gives an extra ellipse or dot to the nearest mark of its kind and colour that was not found, if there is one. That
/// mark was not missed from its place, since the burned-in one is there.
fn adopt(sampler: &Sampler, extra: &Extra, readings: &mut [Reading], drawn: &mut [Mark]) -> Option<()> {
    let guides = sampler.guides;
    let centre = extra.bounds.centre();
    let moved = |mark: &Mark| match extra.shape {
        ExtraShape::Ellipse { plane, .. } if mark.kind.is_ellipse() => Some(mark.with_plane(plane)),
        ExtraShape::Dot if mark.kind.is_dot() => Some(mark.with_point(sampler.point_under(mark, centre))),
        _ => None,
    };
    let lost = (0..drawn.len()).filter(|&mark_index| {
        readings[mark_index].offset_px().is_none()
            && !guides.marks[mark_index].near.is_empty()
            && tone::could_become(paint::ink_of(drawn[mark_index].color), paint::ink_of(extra.color))
    });
    let apart_px = |mark_index: usize| path::distance(&guides.marks[mark_index].near, centre);
    let lost = lost.filter_map(|mark_index| Some((mark_index, moved(&drawn[mark_index])?)));
    let (mark_index, mark) = lost.min_by(|a, b| apart_px(a.0).total_cmp(&apart_px(b.0)))?;
    readings[mark_index] = Reading::of(guides.sighting_of(mark_index, &mark));
    drawn[mark_index] = mark;
    Some(())
}
