//! Lines that are far from where the record has any. Ridges or dots propose them, and each is then fitted like any other.
//!
//! A vein or a pencil line may fit too. What tells a mark from those is that a program draws it exact, whole and even.

use glam::{DVec2, DVec3};

use super::{
    ink::Point,
    line::{self, Line},
    matte,
    paint::{self, Pen},
    pen, propose,
    sampler::Sampler,
    tuning::{EXTRAS, LINES},
};
use crate::{
    input::Color,
    scene::{Mark, MarkKind, Plane, path},
};

/// Whether a line is exact, whole and of one width, as only a program draws.
pub fn is_drawn(sampler: &Sampler, line: &Line) -> bool {
    // Veins and pencil are in a known ground, so whatever is added to it was drawn, but for our errors along its own ink.
    if sampler.marked.ground.is_some() {
        let count = line.trace.in_line().count();
        return line.trace.share() >= EXTRAS.whole
            && (count as f64 >= EXTRAS.whole_on_ground * line.trace.stretches.len() as f64)
            && line.sure_gain() >= LINES.seen * count as f32;
    }
    let ink = paint::ink_of(line.mark.color);
    let mut count = 0;
    let mut even = 0;
    for (stretch, peak) in line.trace.in_line().filter(|(_, peak)| peak.has_both_edges) {
        let gain = |sign: f32| {
            let change_px = sign * (EXTRAS.same_width_share * line.painted.pen.width_px).max(EXTRAS.same_width_px);
            let pen = Pen { width_px: (line.painted.pen.width_px + change_px).max(0.1), ..line.painted.pen };
            stretch.profile.fitter(ink, &pen).peak(peak.across_px).gain
        };
        count += 1;
        even += usize::from(gain(1.0).max(gain(-1.0)) < peak.gain);
    }
    line.trace.in_line().count() >= EXTRAS.least_stretches
        && (even as f64 >= EXTRAS.even * count as f64)
        && line.trace.share() >= EXTRAS.whole
        && line.trace.scatter_px() <= exact_px(&line.painted.pen)
}

/// How far the stretches of a line that `pen` drew typically stray from it, at most.
pub fn exact_px(pen: &Pen) -> f64 {
    EXTRAS.exact_px + EXTRAS.compression_px2 / f64::from(pen.width_px.max(1.0))
}

/// Whether a loop is seen so nearly edge on that its two sides are one band, of which each gives only one edge.
pub fn is_band(line: &Line) -> bool {
    line.trace.in_line().filter(|(_, peak)| peak.has_both_edges).count() * 2 < line.trace.in_line().count()
}

/// Fits a line to a proposal. Without the pen of its kind, one is fitted to it alone.
pub fn fitted(
    sampler: &Sampler,
    mark: Mark,
    mark_index: Option<usize>,
    pen: Option<Pen>,
    reference_pen: Option<Pen>,
) -> Option<Line> {
    let stretches = sampler.stretches(&mark, mark_index);
    // Hub's look is fitted to its marks in their places, so it says nothing of a line that is not in its own.
    let style = sampler.style(mark.kind).filter(|_| sampler.marked.ground.is_none());
    let alone = || pen::fit(&line::examples(sampler, &stretches, &mark), style, reference_pen, sampler.guides.unit);
    let pen = pen.or_else(alone).or(reference_pen)?;
    Some(Line::follow(sampler, mark, mark_index, stretches, pen)).filter(Line::is_found)
}

/// The lines of a colour on the half of the BOH `mark_index`, along some of `points`. Best first.
pub fn boh_lines(sampler: &Sampler, mark_index: usize, color: Color, points: &[Point], pen: Option<Pen>) -> Vec<Line> {
    let scene = sampler.guides.scene;
    let mut mark = scene.marks[mark_index].clone();
    mark.color = color;
    let ink = matte::rgb(color);
    let alike: Vec<Point> = points.iter().filter(|point| point.could_be(ink)).copied().collect();
    let angles = propose::axial_angles(sampler.guides, &alike, |z_m| MarkKind::Boh(scene.boh_at(z_m)) == mark.kind);
    let lines = angles.into_iter().filter_map(|theta_rad| {
        let turned = mark.moved(DVec3::X * (theta_rad - mark.theta_rad()?), scene.radius_m.value);
        fitted(sampler, turned, Some(mark_index), pen, None)
    });
    crate::numbers::highest(lines, usize::MAX, |line| line.trace.gain())
}

/// The ellipse `mark_index`, if it is along one of `sections`, with the index of that one.
pub fn lost_ellipse(
    sampler: &Sampler,
    mark_index: usize,
    sections: &[propose::Section],
    pens: [Option<Pen>; 2],
) -> Option<(usize, Line)> {
    let scene = sampler.guides.scene;
    let guide = &sampler.guides.marks[mark_index];
    let lines = sections.iter().enumerate().filter_map(|(index, section)| {
        let alike = section.points.iter().filter(|point| point.could_be(guide.ink)).count();
        let mark = scene.marks[mark_index].with_plane(section.plane);
        let line = (alike * 2 >= section.points.len())
            .then(|| fitted(sampler, mark, Some(mark_index), pens[0], pens[1]))??;
        let away_px = line.distance_px(&guide.near);
        Some((index, line, away_px))
    });
    let lines: Vec<_> = lines.collect();
    let usual = |line: &Line| line.trace.gain_per_stretch();
    let best = lines.iter().map(|(_, line, _)| usual(line)).fold(0.0, f32::max);
    // Of those that look about as drawn as the best, the nearest: two trios may share a colour.
    let good = lines.into_iter().filter(|(_, line, _)| usual(line) >= best / 2.0);
    good.min_by(|a, b| a.2.total_cmp(&b.2)).map(|(index, line, _)| (index, line))
}

/// The ellipse `mark_index` on the plane through three dots that the image has.
pub fn through_dots(sampler: &Sampler, mark_index: usize, dots: &[DVec2], pen: Pen) -> Option<Line> {
    let mark = &sampler.guides.scene.marks[mark_index];
    let points: Vec<DVec3> = dots.iter().map(|&at| sampler.point_under(mark, at)).collect();
    fitted(sampler, mark.with_plane(Plane::through(&points)?), Some(mark_index), Some(pen), None)
}

/// Whether a line elsewhere is so much stronger than the one in place that it is the mark.
pub fn outshines(sampler: &Sampler, mark_index: usize, rival: &Line, line: &Line) -> bool {
    if sampler.marked.ground.is_none() {
        return rival.trace.gain() > EXTRAS.stronger * line.trace.gain();
    }
    // Hub's line often hides in the burned-in one and gains nothing, and then the faintest rival would win.
    let stretches = rival.trace.in_line().count() as f32;
    let guides = sampler.guides;
    let is_clear = rival
        .seen_at()
        .any(|at| path::distance(&guides.marks[mark_index].near, at) > EXTRAS.clear_of_place * guides.unit);
    // One that shows by its own ink is Hub's line, and a stronger one elsewhere is a label's edge or an extra mark.
    let shows = line.is_found() && line.sure_gain() >= LINES.seen * line.trace.stretches.len() as f32;
    if shows && rival.distance_px(&guides.marks[mark_index].near) > LINES.beside_a_dot * guides.unit {
        return false;
    }
    let (to_beat, least) =
        if is_clear { (line.sure_gain(), LINES.seen) } else { (EXTRAS.stronger * line.trace.gain(), 2.0 * LINES.seen) };
    rival.sure_gain() > to_beat.max(least * stretches) && is_drawn(sampler, rival)
}
