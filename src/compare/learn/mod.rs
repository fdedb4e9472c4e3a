//! Learns how an app draws each kind of mark, from captures whose marks are about where their guides are.
//!
//! Each kind's marks are gathered as [specimens](specimen), and [`search`] finds the style that gives them the most
//! gain. That is the same gain by which marks are later measured, so what is learned is what measures best. Solving
//! for colour and opacity by regression would need the rock under each mark, which no capture shows.

mod dots;
mod search;
pub mod selected;
mod specimen;
#[cfg(test)]
mod tests;
pub mod ticks;

pub use dots::dots;
use glam::Vec4Swizzles;
use rayon::prelude::*;
use search::Learned;
use specimen::Specimen;

use super::{Guides, Marked, example::Example, line, paint, pen, profile::Profile, sampler::Sampler, tuning::LEARNING};
use crate::{
    input::{Color, Look, Style},
    scene::{Camera, MarkKind, Scene},
};

/// A capture, and where its record's marks are in it.
#[derive(Clone, Copy)]
pub struct Lesson<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub marked: Marked<'a>,
}

/// The stretches of one kind of line in each capture, where the lines are drawn for this share of their length.
fn stretches(lessons: &[Lesson], is_kind: fn(MarkKind) -> bool, inked: f32) -> Vec<Specimen> {
    let gather = |lesson: &Lesson| {
        let dashed = Some(Style { inked, ..Style::PLAIN });
        let look = Look { ellipse: dashed, ..lesson.scene.look };
        let scene = Scene { look, ..lesson.scene.clone() };
        let guides = Guides::new(&scene, lesson.camera, lesson.marked.image);
        let sampler = Sampler::new(&guides, lesson.marked).reaching(if is_kind(MarkKind::Boh(0)) {
            widening(lesson).sqrt()
        } else {
            1.0
        });
        let marks = scene.marks.iter().enumerate().filter(|(_, mark)| is_kind(mark.kind));
        let of_line = |(mark_index, mark)| line::examples(&sampler, &sampler.stretches(mark, Some(mark_index)), mark);
        let examples =
            thinned(marks.take(LEARNING.most_stretches).flat_map(of_line).collect(), LEARNING.most_stretches);
        Specimen { examples, pen: paint::Pen::plain(1.0, guides.unit), unit: guides.unit }
    };
    lessons.par_iter().map(gather).collect()
}

/// How many times as wide as usual an upright tube is, where the picture has been stretched.
fn widening(lesson: &Lesson) -> f32 {
    (lesson.camera.px_per_m.x / lesson.camera.px_per_m.y).max(1.0) as f32
}

/// At most so many items, evenly spread.
fn thinned<T>(items: Vec<T>, most: usize) -> Vec<T> {
    let count = items.len();
    let kept = items.into_iter().enumerate().filter(|(index, _)| (index + 1) * most / count > index * most / count);
    kept.map(|(_, item)| item).collect()
}

/// The BOHs' style and their two colours. The lessons' own colours need only be near, and `given` are preferred.
pub fn bohs(lessons: &[Lesson], given: [Color; 2]) -> Option<(Style, [Color; 2])> {
    let seen = stretches(lessons, MarkKind::is_boh, 1.0);
    let [least, most] = LEARNING.line_widths;
    let widths = [least, most * lessons.iter().map(widening).fold(1.0, f32::max).sqrt()];
    let examples = || seen.iter().flat_map(|specimen| &specimen.examples);
    let flanks: Vec<_> = examples().filter_map(Example::profile).flat_map(Profile::flanks).collect();
    let rock = paint::median_color(&flanks);
    // A white casing may be stronger than the ink within it, and so be what the lessons' colours were taken from.
    let middles = [0, 1].map(|boh| {
        let of_kind = examples().filter(|example| example.kind() == Some(MarkKind::Boh(boh)));
        paint::median_color(&of_kind.filter_map(|example| example.profile()?.middle()).collect::<Vec<_>>())
    });
    let starts = LEARNING.undiluted.into_par_iter().filter_map(|times| {
        let mut specimens = seen.clone();
        for example in specimens.iter_mut().flat_map(|specimen| &mut specimen.examples) {
            let middle = middles[usize::from(example.kind() == Some(MarkKind::Boh(1)))];
            let is_cased = (middle - rock).yz().length() > LEARNING.cased * (example.ink - rock).yz().length();
            let ink = if is_cased { middle } else { example.ink };
            example.ink = paint::ink_of(paint::color_of(rock + (ink - rock) * times));
        }
        search::best(specimens, widths)
    });
    let mut learned = starts.collect::<Vec<_>>().into_iter().max_by(|a, b| a.worth().total_cmp(&b.worth()))?;
    let mut colors = given;
    // A colour is fitted under a style, and a style under a colour.
    for _ in 0..2 {
        for (boh, color) in colors.iter_mut().enumerate() {
            *color = recolor(&mut learned, MarkKind::Boh(boh), given[boh]);
        }
        learned = search::best(learned.specimens, widths)?;
    }
    (learned.typical_gain() >= LEARNING.line_gain).then(|| (learned.style(), colors))
}

/// Gives the examples of one kind the colour that fits them best, or `given` if that fits about as well.
fn recolor(learned: &mut Learned, kind: MarkKind, given: Color) -> Color {
    let pens: Vec<_> = learned.pens().collect();
    let each = learned.specimens.iter_mut().zip(&pens);
    let all = each.flat_map(|(specimen, pen)| specimen.examples.iter_mut().map(move |example| (example, pen)));
    let of_kind: Vec<_> = all.filter(|(example, _)| example.kind() == Some(kind)).collect();
    let Some((first, _)) = of_kind.first() else { return given };
    let gain = |ink| of_kind.iter().map(|(example, pen)| example.gain_in(pen, ink, [0.0])).sum::<f32>();
    let fitted = pen::best_color(paint::color_of(first.ink), gain);
    let color =
        if gain(paint::ink_of(given)) >= LEARNING.as_good * gain(paint::ink_of(fitted)) { given } else { fitted };
    of_kind.into_iter().for_each(|(example, _)| example.ink = paint::ink_of(color));
    color
}

/// The ellipses' style, with any dashes.
pub fn ellipses(lessons: &[Lesson]) -> Option<Style> {
    let learn = |inked: f32| {
        Some((inked, search::best(stretches(lessons, MarkKind::is_ellipse, inked), LEARNING.line_widths)?))
    };
    let tried: Vec<_> = [1.0].into_par_iter().chain(LEARNING.dashes).filter_map(learn).collect();
    let is_better = |next: &Learned, best: &Learned| next.typical_gain() > LEARNING.dashes_gain * best.typical_gain();
    let (inked, learned) =
        tried.into_iter().reduce(|best, next| if is_better(&next.1, &best.1) { next } else { best })?;
    (learned.typical_gain() >= LEARNING.line_gain).then(|| Style { inked, ..learned.style() })
}
