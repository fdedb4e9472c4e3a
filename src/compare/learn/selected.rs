//! Learns the style of a trio that is drawn as selected, from captures in which one ellipse is wider than all the others.

use rayon::prelude::*;

use super::{Lesson, search, specimen::Specimen, thinned};
use crate::{
    compare::{Guides, example::Example, line, marks::Measurer, paint::Pen, pen, tuning::LEARNING},
    input::Style,
    numbers::{highest, median},
};

/// A capture with one wide ellipse.
struct Split {
    boh_px: f64,
    /// The others, and that one.
    specimens: [Specimen; 2],
}

fn split(lesson: &Lesson) -> Option<Split> {
    let guides = Guides::new(lesson.scene, lesson.camera, lesson.marked.image);
    let survey = Measurer::with_bohs(&guides, lesson.marked).survey;
    let ellipses = lesson.scene.marks.iter().enumerate().filter(|(_, mark)| mark.kind.is_ellipse());
    let sized = ellipses.take(LEARNING.most_stretches).filter_map(|(own, mark)| {
        let examples = line::examples(&survey, &survey.stretches(mark, Some(own)), mark);
        // A plain pen gives the width of the ink, whatever lies beside it.
        let pen = pen::fit(&examples, None, None, guides.unit)?;
        (examples.len() >= 2 * LEARNING.few).then_some((pen.width_px * pen.opacity, examples))
    });
    let mut sized = highest(sized, usize::MAX, |(width_px, _)| *width_px).into_iter().peekable();
    let (widest_px, widest) = sized.next()?;
    let next_px = sized.peek()?.0;
    let specimen = |examples: Vec<Example>| Specimen {
        examples: thinned(examples, LEARNING.most_stretches),
        pen: Pen::plain(1.0, guides.unit),
        unit: guides.unit,
    };
    (widest_px >= LEARNING.selected_times * next_px).then(|| Split {
        boh_px: survey.line_width_px,
        specimens: [sized.flat_map(|(_, examples)| examples).collect(), widest].map(specimen),
    })
}

/// The style of the usual ellipses and that of the selected one, if the app shows which is. The lessons have the look of
/// the BOHs, and that of all the ellipses together.
pub fn ellipses(lessons: &[Lesson]) -> Option<[Style; 2]> {
    let look = lessons.first()?.scene.look;
    let (boh, inked) = (look.boh?, look.ellipse.map_or(1.0, |style| style.inked));
    let splits: Vec<Split> = lessons.par_iter().filter_map(split).collect();
    let learn = |which: usize| {
        let specimens = splits.iter().map(|split| split.specimens[which].clone());
        let learned = search::best(specimens.collect(), LEARNING.line_widths)?;
        // Only some phones showed it, and the BOHs tell how wide it would be on the rest.
        let ratios = learned.pens().zip(&splits).map(|(pen, split)| f64::from(pen.width_px) / split.boh_px);
        let ratio = median(ratios)? as f32;
        let style = Style { width_px: boh.width_px.map(|px| px * ratio), inked, ..learned.style() };
        (learned.typical_gain() >= LEARNING.line_gain).then_some(style)
    };
    let (usual, selected) = rayon::join(|| learn(0), || learn(1));
    Some([usual?, selected?])
        .filter(|[usual, selected]| selected.width_px[0] >= LEARNING.selected_times * usual.width_px[0])
}
