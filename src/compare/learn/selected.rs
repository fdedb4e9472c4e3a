//! Learns the style of a trio that is drawn as selected, from those that are clearly wider than the rest.

use rayon::prelude::*;

use super::{Lesson, dots, search, specimen::Specimen, thinned, widening};
use crate::{
    compare::{Guides, guide::Guide, line, marks, paint::Pen, pen, tuning::LEARNING},
    input::{Body, Style},
    numbers::{highest, median},
    scene::{Mark, path},
};

/// One trio of a capture.
struct Trio {
    /// The width of its dots, or of its ellipse, over that of the BOHs.
    size: f64,
    boh_px: f64,
    ellipse: Specimen,
}

/// A capture's trios, the widest first. It is empty if any cannot be sized.
fn trios(lesson: &Lesson, by_dots: bool) -> Vec<Trio> {
    let guides = Guides::new(lesson.scene, lesson.camera, lesson.marked.image);
    let (lines, styles) = marks::lines(&guides, lesson.marked);
    let Some(&(sampler, line_pen)) = styles.first() else { return Vec::new() };
    let ellipses = lesson.scene.marks.iter().enumerate().filter(|(_, mark)| mark.kind.is_ellipse());
    let is_solid = sampler.look.ellipse.is_some_and(|style| style.body != Body::Flat);
    // A stretch of the picture widens the BOHs in full, a sphere by half, and a level line not at all.
    let widened = f64::from(if is_solid { widening(lesson).powf(if by_dots { 0.5 } else { 1.0 }) } else { 1.0 });
    // A loop that is seen edge on is one wide line.
    let is_open = |&(mark_index, _): &(usize, &Mark)| {
        let Guide { near, far, .. } = &guides.marks[mark_index];
        let apart_px = median(near.iter().flatten().map(|&at| path::distance(far, at).min(1e6)));
        by_dots
            || !sampler.may_show_far_side
            || apart_px.is_some_and(|px| px > LEARNING.open_loop * f64::from(line_pen.width_px))
    };
    let trios = ellipses.filter(is_open).take(LEARNING.most_dots).map(|(mark_index, mark)| {
        let examples = line::examples(&sampler, &sampler.stretches(mark, Some(mark_index)), mark);
        let width_px = if by_dots {
            let own_dots = dots::examples(&sampler, &lines, |kind| kind.trio() == mark.kind.trio());
            median(own_dots.iter().filter_map(|dot| Some(dots::strongest(dot, &guides, line_pen)?.1.into())))
        } else {
            // A plain pen gives the width of the ink, whatever lies beside it.
            pen::fit(&examples, None, None, guides.unit).map(|pen| f64::from(pen.width_px * pen.opacity))
        };
        let examples = thinned(examples, LEARNING.most_stretches);
        let ellipse = Specimen { examples, pen: Pen::plain(1.0, guides.unit), unit: guides.unit };
        Some(Trio { size: width_px? * widened / sampler.line_width_px, boh_px: sampler.line_width_px, ellipse })
    });
    highest(trios.collect::<Option<Vec<Trio>>>().unwrap_or_default(), usize::MAX, |trio| trio.size as f32)
}

fn is_step(wider: &Trio, next: &Trio) -> bool {
    wider.size >= f64::from(LEARNING.selected_times) * next.size
}

/// The captures in which one trio is clearly wider than the rest.
fn mixed(captures: &[Vec<Trio>]) -> impl Iterator<Item = &Vec<Trio>> + Clone {
    captures.iter().filter(|trios| matches!(&trios[..], [widest, next, ..] if is_step(widest, next)))
}

/// The usual trios and the selected ones. Those of one capture are compared if any differ, and otherwise those of all.
fn split(captures: &[Vec<Trio>]) -> Option<[Vec<&Trio>; 2]> {
    let mixed = mixed(captures);
    if mixed.clone().next().is_some() {
        return Some([mixed.clone().flat_map(|trios| &trios[1..]).collect(), mixed.map(|trios| &trios[0]).collect()]);
    }
    let mut wider = highest(captures.iter().flatten(), usize::MAX, |trio| trio.size as f32);
    let count = 1 + wider.array_windows().position(|[wider, next]| is_step(wider, next))?;
    let usual = wider.split_off(count);
    let is_alone =
        |trio: &&Trio| captures.iter().any(|trios| matches!(&trios[..], [only] if std::ptr::eq(only, *trio)));
    wider.iter().all(is_alone).then_some([usual, wider])
}

/// The style of the usual ellipses and that of the selected one, if the app shows which is. The lessons have the look of
/// the BOHs, and that of all the ellipses together.
pub fn ellipses(lessons: &[Lesson]) -> Option<[Style; 2]> {
    let look = lessons.first()?.scene.look;
    let boh = look.boh?;
    let learn = |trios: &[&Trio]| {
        let trios: Vec<&&Trio> = trios.iter().filter(|trio| !trio.ellipse.examples.is_empty()).collect();
        let learned = search::best(trios.iter().map(|trio| trio.ellipse.clone()).collect(), LEARNING.line_widths)?;
        // Only some phones showed it, and the BOHs tell how wide it would be on the rest.
        let ratio = median(learned.pens().zip(trios).map(|(pen, trio)| f64::from(pen.width_px) / trio.boh_px))? as f32;
        let style = Style { width_px: boh.width_px.map(|px| px * ratio), ..learned.style() };
        (learned.typical_gain() >= LEARNING.line_gain).then_some(style)
    };
    // Dots tell better than lines. But they may be rings, or all of one size.
    [true, false].into_iter().find_map(|by_dots| {
        let captures: Vec<Vec<Trio>> = lessons.par_iter().map(|lesson| trios(lesson, by_dots)).collect();
        let [usual, selected] = split(&captures)?;
        let size = |trios: &[&Trio]| median(trios.iter().map(|trio| trio.size));
        let times = (size(&selected)? / size(&usual)?) as f32;
        let (usual, selected) = rayon::join(|| learn(&usual), || learn(&selected));
        let usual = usual?;
        let selected = selected.filter(|selected| selected.width_px[0] >= LEARNING.selected_times * usual.width_px[0]);
        // A hairline tells no width of its own. Then it has grown as its dots have, if
        // more than one capture says so.
        let selected = selected.or((by_dots && mixed(&captures).count() > 1).then(|| usual.widened(times)))?;
        let Style { inked, body, .. } = look.ellipse.unwrap_or(Style::PLAIN);
        Some([usual, selected].map(|style| Style { inked, body, ..style }))
    })
}
