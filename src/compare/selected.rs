//! Which trio, if any, an image has in the wider style that its app gives the selected one.

use super::{Guides, Reading, paint, paint::Pen, sampler::Sampler, spaced, tuning::LINES};
use crate::{
    numbers::best,
    scene::{Mark, MarkKind},
};

/// The trio whose ellipse gains most from being taken for selected, if any gains at all.
pub fn trio(sampler: &Sampler, boh_pen: Pen) -> Option<usize> {
    let selected = sampler.for_selected()?;
    let lead = |(mark_index, mark): (usize, &Mark)| {
        let stretches = selected.stretches(mark, Some(mark_index));
        let [plain, wide] = [sampler, &selected].map(|sampler| {
            let expected = sampler.pen_for(mark.kind, boh_pen);
            let gains = LINES.expected_widths.map(|times| {
                let pen = Pen { width_px: expected.width_px * times, ..expected };
                let fitters = stretches.iter().map(|stretch| stretch.profile.fitter(paint::ink_of(mark.color), &pen));
                fitters.filter_map(|fitter| Some(fitter.curve().best()?.1.max(0.0))).sum::<f32>()
            });
            gains.into_iter().fold(0.0, f32::max) / stretches.len().max(1) as f32
        });
        (mark.kind.trio(), wide - plain.max(LINES.seen))
    };
    let ellipses = sampler.guides.scene.marks.iter().enumerate().filter(|(_, mark)| mark.kind.is_ellipse());
    best(ellipses.map(lead), |(_, lead)| *lead).filter(|(_, lead)| *lead > 0.0)?.0
}

/// The kinds of the marks in view, other than ticks, that are not surely within a unit of their places.
pub fn astray(guides: &Guides, readings: &[Reading]) -> impl Iterator<Item = MarkKind> {
    let marks = guides.marks.iter().zip(readings).filter(|(guide, _)| !guide.kind.is_tick() && !guide.near.is_empty());
    marks.filter(|(_, reading)| reading.bound_px().is_none_or(|px| px > guides.unit)).map(|(guide, _)| guide.kind)
}

/// The other choices of the selected trio that might put all of `readings` right, likeliest first. A wrong one spoils at most
/// two trios.
pub fn others(sampler: &Sampler, readings: &[Reading]) -> Vec<Option<usize>> {
    let mut astray: Vec<Option<usize>> = astray(sampler.guides, readings).map(MarkKind::trio).collect();
    astray.dedup();
    if sampler.for_selected().is_none() || !(1..=2).contains(&astray.len()) || astray.contains(&None) {
        return Vec::new();
    }
    let ellipses = sampler.guides.marks.iter().filter(|guide| guide.kind.is_ellipse());
    let all = astray.into_iter().chain([None]).chain(ellipses.map(|guide| guide.kind.trio()));
    spaced(all.filter(|&trio| trio != sampler.selected), LINES.most_selected, |a, b| a == b)
}
