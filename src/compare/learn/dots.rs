//! Learns the dots. The lessons have the lines' look already, since a dot is what its lines do not explain.

use glam::DVec2;
use rayon::prelude::*;

use super::{Lesson, search, specimen::Specimen, thinned};
use crate::{
    compare::{
        Guides,
        example::{Example, Pixels},
        marks,
        paint::{self, Pen},
        painted::Painted,
        patch::DotPatch,
        pen,
        sampler::Sampler,
        tuning::LEARNING,
    },
    input::{Look, Style},
    numbers::best,
    scene::MarkKind,
};

/// The style of the usual dots, and that of the selected ones.
pub fn dots(lessons: &[Lesson]) -> [Option<Style>; 2] {
    let gather = |lesson: &Lesson| -> Vec<Specimen> {
        let guides = Guides::new(lesson.scene, lesson.camera, lesson.marked.image);
        let (lines, styles) = marks::lines(&guides, lesson.marked);
        let specimen = |(sampler, pen): (Sampler, Pen)| {
            let centred = |example: Example| {
                let found = example.is_stretched().then(|| strongest(&example, &guides, pen)).flatten();
                found.map_or(example, |(centred, _)| centred)
            };
            let examples = examples(&sampler, &lines, |kind| sampler.is_for(kind)).into_iter().map(centred);
            Specimen { examples: examples.collect(), pen, unit: guides.unit.round() }
        };
        styles.into_iter().map(specimen).collect()
    };
    let specimens: Vec<Vec<Specimen>> = lessons.par_iter().map(gather).collect();
    let [usual, selected] = [0, 1].map(|style| {
        let specimens = specimens.iter().filter_map(|styles| styles.get(style).cloned());
        let learned = search::best(specimens.collect(), LEARNING.dot_widths)?;
        (learned.typical_gain() >= LEARNING.dot_gain).then(|| learned.style())
    });
    // Only some phones showed a selected trio. On the rest, its dots grow as its ellipse does.
    let grown = lessons.first().and_then(|lesson| {
        let Look { ellipse, selected_ellipse, .. } = lesson.scene.look;
        Some(usual?.widened(selected_ellipse?.width_px[0] / ellipse?.width_px[0]))
    });
    let spanning = |(seen, grown): (Style, Style)| Style {
        width_px: [seen.width_px[0].min(grown.width_px[0]), seen.width_px[1].max(grown.width_px[1])],
        ..seen
    };
    [usual, selected.zip(grown).map(spanning).or(selected).or(grown)]
}

/// The pixels around some of the dots that `is_wanted` accepts.
pub(super) fn examples(sampler: &Sampler, lines: &[Painted], is_wanted: impl Fn(MarkKind) -> bool) -> Vec<Example> {
    let guides = sampler.guides;
    let cell_px = guides.unit.round();
    let reach_px = f64::from(LEARNING.dot_widths[1]) * 0.6 * cell_px * guides.stretch();
    let dots = guides.marks.iter().filter(|guide| guide.kind.is_dot() && is_wanted(guide.kind));
    let dots = dots.filter_map(|guide| Some((paint::ycc(guide.ink), guide.near.first()?[0])));
    let dots = thinned(dots.filter(|(_, at)| guides.is_in_frame(*at)).collect(), LEARNING.most_dots);
    let example = |(ink, at)| {
        let patch = DotPatch::new(sampler.marked, at, reach_px, cell_px, lines, ink).on_the_core(guides, 0.0);
        Example::of_dot(&patch.into(), ink, at)
    };
    dots.into_iter().map(example).collect()
}

/// A dot where a plain disc or a sphere of any size gains most, with that size. One that may be stretched is sought
/// along its long axis. `None` if neither fits.
pub(super) fn strongest(example: &Example, guides: &Guides, line_pen: Pen) -> Option<(Example, f32)> {
    let Pixels::Dot { patch, at } = &example.pixels else { return None };
    let step = DVec2::AXES[guides.camera.px_per_m.max_position()] * guides.unit;
    let reach = if example.is_stretched() { LEARNING.stretched_reach } else { 0 };
    let centres = || (-reach..=reach).step_by(2).map(|steps| at + step * f64::from(steps));
    let unit = guides.unit as f32;
    let limits_px = [1.5 * line_pen.width_px, LEARNING.dot_widths[1] * unit];
    let mut styles = vec![Style::PLAIN, Style { is_sphere: example.is_stretched(), ..search::shaded() }];
    styles.extend(search::as_spheres(Style::PLAIN).into_iter().filter(|_| example.is_stretched()));
    let pens = pen::sizes(limits_px, LEARNING.size_step, 1.5 * LEARNING.longest_step * unit).flat_map(|px| {
        styles
            .iter()
            .map(move |style| Pen { is_shading_unknown: style.light != [0.0; 2], ..line_pen.styled(style, px) })
    });
    let found = pens.filter_map(|pen| Some((patch.fitter(example.ink, &pen).best_of(centres())?, pen.width_px)));
    let ((centre, gain), width_px) = best(found, |((_, gain), _)| *gain)?;
    (gain >= LEARNING.dot_gain).then(|| (Example::of_dot(patch, example.ink, centre), width_px))
}
