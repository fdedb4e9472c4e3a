//! Which trio, if any, an image has in the wider style that its app gives the selected one.

use super::{paint, paint::Pen, survey::Survey, tuning::LINES};
use crate::{numbers::best, scene::Mark};

/// The trio whose ellipse gains most from being taken for selected, if any gains at all.
pub fn trio(survey: &Survey, boh_pen: Pen) -> Option<usize> {
    let selected = survey.for_selected()?;
    let lead = |(own, mark): (usize, &Mark)| {
        let stretches = selected.stretches(mark, Some(own));
        let [plain, wide] = [survey, &selected].map(|survey| {
            let expected = survey.pen_for(mark.kind, boh_pen);
            let gains = LINES.expected_widths.map(|times| {
                let pen = Pen { width_px: expected.width_px * times, ..expected };
                let fitters = stretches.iter().map(|stretch| stretch.profile.fitter(paint::ink_of(mark.color), &pen));
                fitters.filter_map(|fitter| Some(fitter.curve().best()?.1.max(0.0))).sum::<f32>()
            });
            gains.into_iter().fold(0.0, f32::max) / stretches.len().max(1) as f32
        });
        (mark.kind.trio(), wide - plain.max(LINES.seen))
    };
    let ellipses = survey.guides.scene.marks.iter().enumerate().filter(|(_, mark)| mark.kind.is_ellipse());
    best(ellipses.map(lead), |(_, lead)| *lead).filter(|(_, lead)| *lead > 0.0)?.0
}
