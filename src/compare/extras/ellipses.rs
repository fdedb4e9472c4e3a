//! The ellipses that an image has and its record lacks.
//!
//! Ridges of colour, the [scan](crate::compare::scan) and loose dots propose them. Each is fitted with the recorded ones' pen,
//! and is given a *worth* out of 4: up to 1 for its line, and 1 for each dot that is as strong as the recorded dots.

use glam::{DVec2, Vec3A};

use super::{Extra, ExtraShape, Recorded, Unrecorded, is_in_color};
use crate::{
    compare::{
        Guides,
        dot::{Dot, DotLook, Finder, Loose},
        far::{self, fitted, is_band, is_drawn},
        guide::Guide,
        ink::{Point, Stroke},
        line::Line,
        paint::{self, Ycc},
        painted::Painted,
        pen, propose,
        sampler::Sampler,
        scan::Scan,
        tone,
        tuning::{DOTS, EXTRAS, LINES},
    },
    input::Color,
    numbers::{best, highest},
    scene::{Mark, Plane, Side, path},
};

/// An ellipse that may be a trio's, with its dots.
struct Candidate {
    line: Line,
    dots: Vec<Dot>,
    is_sure: bool,
}

/// Adds them to `found`. `ridges` and `loose` dots are those that no recorded mark accounts for.
pub fn find<'a>(
    sampler: &Sampler,
    ridges: &[Point],
    loose: impl Fn() -> &'a [Loose],
    recorded: &Recorded,
    found: &mut Unrecorded,
) {
    let of_ridges = propose::sections(sampler.guides, ridges).into_iter().map(|section| {
        let rough = Stroke { points: section.points }.color(sampler.marked.image);
        Mark::unrecorded_ellipse(sampler.guides.scene, section.plane, rough)
    });
    let mut candidates: Vec<Candidate> = of_ridges.filter_map(|mark| candidate(sampler, mark, recorded)).collect();
    if !candidates.iter().any(|candidate| candidate.is_sure) {
        let scanned = scanned(sampler, loose(), recorded).into_iter();
        candidates.extend(scanned.filter_map(|mark| candidate(sampler, mark, recorded)));
    }
    candidates.sort_by_key(|candidate| std::cmp::Reverse((candidate.is_sure, candidate.dots.len())));
    let Guides { scene, camera, unit, .. } = sampler.guides;
    let mut claimed = Vec::new();
    let mut claimed_dots = Vec::<DVec2>::new();
    for Candidate { line, dots, is_sure } in candidates {
        // A loop's far side is much like the near side of another plane, but has no dots of its own.
        let away_px = line.distance_px(&claimed);
        let is_behind = |guide: &Guide| guide.kind.is_ellipse() && line.distance_px(&guide.far) < LINES.in_line * unit;
        let is_far_side =
            dots.len() < 3 && (away_px < 2.0 * EXTRAS.own_ridge * unit || sampler.guides.marks.iter().any(is_behind));
        let shares_a_dot =
            dots.iter().any(|dot| claimed_dots.iter().any(|other| other.distance(dot.at) < EXTRAS.same_place_px));
        let drawn = &line.drawn;
        let Some(plane) = drawn.plane().filter(|_| !is_far_side && !shares_a_dot) else { continue };
        claimed.extend(
            [Side::Near, Side::Far].into_iter().flat_map(|side| drawn.paths(camera, scene.radius_m.value, side)),
        );
        claimed_dots.extend(dots.iter().map(|dot| dot.at));
        let dots_m = dots.iter().map(|dot| sampler.point_under(drawn, dot.at)).collect();
        let points: Vec<DVec2> = line.seen_at().chain(dots.iter().map(|dot| dot.at)).collect();
        found.add(Extra::new(drawn.color, &points, ExtraShape::Ellipse { plane, dots_m }), is_sure);
    }
}

/// The cuts of any colour that the ellipses' pen fits, and those through the three clearest `loose` dots.
fn scanned(sampler: &Sampler, loose: &[Loose], recorded: &Recorded) -> Vec<Mark> {
    let guides = sampler.guides;
    let is_known = |at: DVec2, is_light: bool| {
        // A known line's shadow is a dark line beside it.
        let reach_px = f64::from(recorded.pen.width_px) * if is_light { 0.5 } else { 1.0 } + 2.0 * guides.unit;
        let mut near = guides.near(at, (reach_px / guides.unit).min(Guides::REACH));
        near.any(|near| near.side == Side::Near || sampler.may_show_far_side)
            || recorded.lines.iter().any(|line| line.is_near(at, reach_px))
    };
    let inked = |plane: Plane| {
        let mut mark = Mark::unrecorded_ellipse(guides.scene, plane, Color([0; 3]));
        // A few stretches are enough to drop bedding and cracks, which nearly all of these are.
        let few = sampler.few_stretches(&mark, EXTRAS.least_stretches);
        let inks: Vec<Ycc> = few.iter().filter_map(|stretch| stretch.profile.ink_at(&recorded.pen, 0.0)).collect();
        mark.color = paint::color_of(paint::median_color(&inks));
        let ink = paint::ink_of(mark.color);
        let gains = few.iter().map(|stretch| stretch.profile.fitter(ink, &recorded.pen).peak(0.0).gain.into());
        // Its own dots may spoil half of them.
        let gain: f64 = *highest(gains, few.len().div_ceil(3), |&gain| gain as f32).last()?;
        (gain >= EXTRAS.worth_fitting * f64::from(recorded.usual_gain.min(EXTRAS.sharp))).then_some(mark)
    };
    let scan = Scan::new(sampler, recorded.pen, is_known);
    let dotted = loose.iter().take(3).filter_map(|first| {
        let others = loose.iter().filter(|other| other.dot.at != first.dot.at && other.has_ink_of(first));
        let dots: Vec<_> =
            [first].into_iter().chain(others).map(|loose| sampler.point_under_trio(loose.dot.at)).collect();
        let plane = scan.plane_through(&dots, Vec3A::from_vec4(paint::ink_of(first.color) - sampler.rock))?;
        Some(Mark::unrecorded_ellipse(guides.scene, plane, first.color))
    });
    scan.planes().into_iter().filter_map(inked).chain(dotted).collect()
}

/// A proposed ellipse in its own colour, and in the recorded ellipses' pen if that fits it nearly as well as any.
fn traced(sampler: &Sampler, proposed: Mark, recorded: &Recorded) -> Option<Line> {
    let rough = proposed.color;
    let in_their_pen = |mark: Mark| fitted(sampler, mark, None, Some(recorded.pen), None);
    let as_proposed = in_their_pen(proposed.clone());
    let is_strong = |line: &Line| line.trace.gain_per_stretch() >= EXTRAS.nearly * recorded.usual_gain;
    let in_its_own = || fitted(sampler, proposed, None, None, Some(recorded.pen));
    let in_its_own = as_proposed.as_ref().is_none_or(|line| !is_strong(line)).then(in_its_own).flatten();
    let alone = best(as_proposed.into_iter().chain(in_its_own), |line| line.trace.gain())?;
    // A thin line never shows its full colour, so that is worked out from the others' width.
    let inks = alone.inks(&recorded.pen);
    let start = if inks.is_empty() { rough } else { paint::color_of(paint::median_color(&inks)) };
    let mut mark = alone.drawn.clone();
    let crests: Vec<_> = alone.trace.in_line().collect();
    mark.color = pen::best_color(start, |ink| {
        let crests = crests.iter().step_by(crests.len().div_ceil(2 * EXTRAS.least_stretches).max(1));
        crests.map(|(stretch, peak)| stretch.profile.fitter(ink, &recorded.pen).gain(peak.across_px).max(0.0)).sum()
    });
    let is_as_good = |line: &Line| {
        is_strong(line) || line.trace.gain_per_stretch() >= EXTRAS.nearly * alone.trace.gain_per_stretch()
    };
    Some(in_their_pen(mark).filter(is_as_good).unwrap_or(alone))
}

/// The three clearest dots on a line, and how many usual dots they are worth. `look` is that of the recorded ones.
fn dots_on(finder: &Finder, line: &Line, aside: f64, look: Option<DotLook>, has_their_pen: bool) -> (Vec<Dot>, f32) {
    let usual = look;
    let sought = |look: Option<DotLook>| {
        let (mut dots, found) = finder.along(line.painted.near_side(), aside, line.painted.ink, look);
        dots.truncate(3);
        // Dots that only taught themselves their look might be a crack's swellings, so all three must show, and clearly.
        let is_strong = |look: &DotLook| {
            dots.len() == 3 && look.accepts_gain(DOTS.strong) && (has_their_pen || is_in_color(line.mark.color))
        };
        let worth = found.filter(|found| look.is_some() || is_strong(found)).map_or(0.0, |look| look.worth(&dots));
        let worth = usual.map_or(worth, |usual| usual.worth(&dots).min(worth));
        (dots, worth)
    };
    // An app whose dots have a known style may draw some at another size, as it does for a selected trio.
    let may_be_resized = look.is_some() && finder.sampler.look.dot.is_some() && finder.sampler.marked.ground.is_none();
    // Compression pales a thin line, so that its pen seems less opaque than it is. No colour then gives a white dot.
    let opaque = look.filter(|look| look.pen.opacity < 1.0).map(|look| Some(look.opaque()));
    let mut tried = [look].into_iter().chain(opaque).chain(may_be_resized.then_some(None)).map(sought);
    tried.find(|(dots, _)| !dots.is_empty()).unwrap_or_default()
}

/// What a line is worth, from 0 to 1, beside a usual dot. A vein may be as strong as the recorded ellipses, or have their
/// width, or keep to a plane as exactly. It seldom does all three. It is judged on the share of it that its dots leave `clear`.
fn worth_of(line: &Line, clear: f64, recorded: &Recorded) -> f32 {
    let strength = f64::from(line.trace.gain_per_stretch() / recorded.usual_gain) / clear;
    let exactness = far::exact_px(&recorded.pen) / 2.0 / line.trace.scatter_px();
    let likeness = if line.painted.pen == recorded.pen { 1.0 } else { EXTRAS.other_pen };
    (strength.min(1.0) * exactness.min(1.0)) as f32 * likeness
}

/// `None` if a proposal is clearly no trio's.
fn candidate(sampler: &Sampler, proposed: Mark, recorded: &Recorded) -> Option<Candidate> {
    let line = traced(sampler, proposed, recorded)?;
    let length_px: f64 = path::segments(line.painted.near_side()).map(|[from, to]| from.distance(to)).sum();
    let dot_px = recorded.look.map_or(0.0, |look| 2.0 * (look.radius_px() + DOTS.fringe_px));
    let clear_of = |dots: usize| (1.0 - dots as f64 * dot_px / length_px).max(LINES.least_share);
    let shows_beside = |dots: usize| line.trace.share() >= EXTRAS.mostly * clear_of(dots);
    shows_beside(3).then_some(())?;
    let has_their_pen = line.painted.pen == recorded.pen;
    let lines: Vec<Painted> = recorded.lines.iter().cloned().chain([line.painted.clone()]).collect();
    // The dots of a band are to one side of it.
    let aside = if is_band(&line) || !has_their_pen { 2.5 } else { 0.0 };
    let finder = Finder { sampler, lines: &lines, pen: recorded.pen };
    let (dots, dotted) = dots_on(&finder, &line, aside, recorded.look, has_their_pen);
    shows_beside(dots.len()).then_some(())?;
    let is_in_color = is_in_color(line.mark.color);
    let is_exact = is_in_color && (has_their_pen || dotted > 0.0) && is_drawn(sampler, &line);
    let dots_gain: f32 = dots.iter().map(|dot| dot.gain).sum();
    if let Some(ground) = sampler.marked.ground {
        // Veins are in a known ground. But the rim of a disc is as exact as an ellipse, and has its trio's colour.
        let is_its_ink = |other: &Painted| other.kind.is_ellipse() && tone::could_become(other.ink, line.painted.ink);
        let is_rim = ground.disc_reach.is_some() && recorded.lines.iter().any(is_its_ink);
        let is_sure = dots_gain >= EXTRAS.sure_gain && dotted + 1.0 >= EXTRAS.sure_worth;
        return (is_sure || (is_exact && !is_rim)).then_some(Candidate { line, dots, is_sure });
    }
    // The core's own outline is as exact as any line, so one that only runs along it must be shown by its dots.
    let across = DVec2::X * f64::from(recorded.pen.width_px);
    let inside =
        line.seen_at().filter(|&at| [at - across, at + across].iter().all(|&at| sampler.guides.is_on_core(at, 0.1)));
    let is_inside = inside.count() as f64 >= LINES.least_share * line.seen_at().count() as f64;
    // One edge, with the rock's own colour beside it, is where a table ends.
    let is_edge = is_band(&line) && line.painted.ink.distance(sampler.rock) < EXTRAS.same_color;
    let of_line = if is_inside && !is_edge { worth_of(&line, clear_of(dots.len()), recorded) } else { 0.0 };
    // A vein swells here and there, so faint dots count in full only on a line that is worth something itself.
    let is_unmistakable = dots.iter().any(|dot| dot.gain >= EXTRAS.unmistakable);
    let worth = of_line + dotted * if is_unmistakable { 1.0 } else { (of_line / EXTRAS.bears_dots).min(1.0).powi(2) };
    let is_sure = (dots_gain >= (2.0 - of_line) * EXTRAS.sure_gain && worth >= EXTRAS.sure_worth)
        || (is_exact && recorded.usual_gain >= EXTRAS.sharp && worth >= EXTRAS.nearly);
    // Where no recorded dot shows clearly, a coloured line is none the less an ellipse for showing none.
    let is_untold = is_in_color && !recorded.look.is_some_and(|look| look.is_strong());
    let is_suspect = worth >= if is_untold { EXTRAS.bears_dots } else { EXTRAS.suspect_worth };
    (is_sure || is_suspect).then_some(Candidate { line, dots, is_sure })
}
