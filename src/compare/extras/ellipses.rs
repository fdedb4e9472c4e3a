//! The ellipses that an image has and its record lacks. Ridges of colour and the [scan](crate::compare::scan) propose them.

use glam::DVec2;

use super::{Extra, ExtraShape, Recorded, Unrecorded, is_in_color};
use crate::{
    compare::{
        Guides,
        dot::{Dot, DotLook, Finder},
        far::{fitted, is_band, is_drawn},
        guide::Guide,
        ink::{Point, Stroke},
        line::Line,
        paint::{self, Ycc},
        painted::Painted,
        pen, propose,
        scan::Scan,
        survey::Survey,
        tone,
        tuning::{DOTS, EXTRAS, LINES},
    },
    input::Color,
    numbers::{highest, median},
    scene::{Mark, Plane, Side, path},
};

/// An ellipse that may be a trio's, with its dots.
struct Candidate {
    line: Line,
    dots: Vec<Dot>,
    is_sure: bool,
}

/// Adds them to `found`. `ridges` are those that no recorded mark accounts for.
pub fn find(survey: &Survey, ridges: &[Point], recorded: &Recorded, found: &mut Unrecorded) {
    let of_ridges = propose::sections(survey.guides, ridges).into_iter().map(|section| {
        let rough = Stroke { points: section.points }.color(survey.marked.image);
        Mark::unrecorded_ellipse(survey.guides.scene, section.plane, rough)
    });
    let mut candidates: Vec<Candidate> = of_ridges.filter_map(|mark| candidate(survey, mark, recorded)).collect();
    if !candidates.iter().any(|candidate| candidate.is_sure) {
        candidates.extend(scanned(survey, recorded).into_iter().filter_map(|mark| candidate(survey, mark, recorded)));
    }
    candidates.sort_by_key(|candidate| std::cmp::Reverse((candidate.is_sure, candidate.dots.len())));
    let Guides { scene, camera, unit, .. } = survey.guides;
    let mut claimed = Vec::new();
    let mut claimed_dots = Vec::<DVec2>::new();
    for Candidate { line, dots, is_sure } in candidates {
        // A loop's far side is much like the near side of another plane, but has no dots of its own.
        let away_px = median(line.seen_at().map(|at| path::distance(&claimed, at).min(1e6)));
        let is_behind = |guide: &Guide| {
            let away_px = median(line.seen_at().map(|at| path::distance(&guide.far, at).min(1e6)));
            guide.kind.is_ellipse() && away_px.is_some_and(|px| px < LINES.in_line * unit)
        };
        let is_far_side = dots.len() < 3
            && (away_px.is_some_and(|px| px < 2.0 * EXTRAS.own_ridge * unit)
                || survey.guides.marks.iter().any(is_behind));
        let shares_a_dot =
            dots.iter().any(|dot| claimed_dots.iter().any(|other| other.distance(dot.at) < EXTRAS.same_place_px));
        let drawn = &line.drawn;
        let Some(plane) = drawn.plane().filter(|_| !is_far_side && !shares_a_dot) else { continue };
        claimed.extend(
            [Side::Near, Side::Far].into_iter().flat_map(|side| drawn.paths(camera, scene.radius_m.value, side)),
        );
        claimed_dots.extend(dots.iter().map(|dot| dot.at));
        let dots_m = dots.iter().map(|dot| survey.point_under(drawn, dot.at)).collect();
        let points: Vec<DVec2> = line.seen_at().chain(dots.iter().map(|dot| dot.at)).collect();
        found.add(Extra::new(drawn.color, &points, ExtraShape::Ellipse { plane, dots_m }), is_sure);
    }
}

/// The cuts of any colour that the ellipses' pen fits, each in the colour that it has.
fn scanned(survey: &Survey, recorded: &Recorded) -> Vec<Mark> {
    let guides = survey.guides;
    let is_known = |at: DVec2, is_light: bool| {
        // A known line's shadow is a dark line beside it.
        let reach_px = f64::from(recorded.pen.width_px) * if is_light { 0.5 } else { 1.0 } + 2.0 * guides.unit;
        let mut near = guides.near(at, (reach_px / guides.unit).min(Guides::REACH));
        near.any(|near| near.side == Side::Near || survey.may_show_far_side)
            || recorded.lines.iter().any(|line| line.is_near(at, reach_px))
    };
    let inked = |plane: Plane| {
        let mut mark = Mark::unrecorded_ellipse(guides.scene, plane, Color([0; 3]));
        // A few stretches are enough to drop bedding and cracks, which nearly all of these are.
        let few = survey.few_stretches(&mark, EXTRAS.least_stretches);
        let inks: Vec<Ycc> = few.iter().filter_map(|stretch| stretch.profile.ink_at(&recorded.pen, 0.0)).collect();
        mark.color = paint::color_of(paint::median_color(&inks));
        let ink = paint::ink_of(mark.color);
        let gains = few.iter().map(|stretch| stretch.profile.fitter(ink, &recorded.pen).peak(0.0).gain.into());
        // Its own dots may spoil half of them.
        let gain: f64 = *highest(gains, few.len().div_ceil(3), |&gain| gain as f32).last()?;
        (gain >= EXTRAS.worth_fitting * f64::from(recorded.usual_gain.min(EXTRAS.sharp))).then_some(mark)
    };
    Scan::new(survey, recorded.pen, is_known).planes().into_iter().filter_map(inked).collect()
}

/// A proposed ellipse in its own colour, and in the recorded ellipses' pen if that fits it nearly as well as any.
fn traced(survey: &Survey, proposed: Mark, recorded: &Recorded) -> Option<Line> {
    let rough = proposed.color;
    let in_their_pen = |mark: Mark| fitted(survey, mark, None, Some(recorded.pen), None);
    let as_proposed = in_their_pen(proposed.clone());
    let is_plain = |line: &Line| line.trace.gain_per_stretch() >= EXTRAS.nearly * recorded.usual_gain;
    let alone = as_proposed
        .clone()
        .filter(is_plain)
        .or_else(|| fitted(survey, proposed, None, None, Some(recorded.pen)))
        .or(as_proposed)?;
    // A thin line never shows its full colour, so that is worked out from the others' width.
    let inks = alone.inks(&recorded.pen);
    let start = if inks.is_empty() { rough } else { paint::color_of(paint::median_color(&inks)) };
    let mut mark = alone.drawn.clone();
    let crests: Vec<_> = alone.trace.in_line().collect();
    mark.color = pen::best_color(start, |ink| {
        let crests = crests.iter().step_by(crests.len().div_ceil(2 * EXTRAS.least_stretches).max(1));
        crests.map(|(stretch, peak)| stretch.profile.fitter(ink, &recorded.pen).gain(peak.across_px).max(0.0)).sum()
    });
    let is_as_good =
        |line: &Line| is_plain(line) || line.trace.gain_per_stretch() >= EXTRAS.nearly * alone.trace.gain_per_stretch();
    Some(in_their_pen(mark).filter(is_as_good).unwrap_or(alone))
}

/// The three clearest dots on a line, and how many usual dots they are worth. `look` is that of the recorded ones.
fn dots_on(finder: &Finder, line: &Line, aside: f64, look: Option<DotLook>, has_their_pen: bool) -> (Vec<Dot>, f32) {
    let sought = |look: Option<DotLook>| {
        let (mut dots, found) = finder.along(line.painted.near_side(), aside, line.painted.ink, look);
        dots.truncate(3);
        // Dots that only taught themselves their look might be a crack's swellings, so all three must show, and plainly.
        let is_plain = |own: &DotLook| {
            dots.len() == 3 && own.accepts_gain(DOTS.plain) && (has_their_pen || is_in_color(line.mark.color))
        };
        let worth = found.filter(|own| look.is_some() || is_plain(own)).map_or(0.0, |look| look.worth(&dots));
        (dots, worth)
    };
    // An app whose dots have a known style may draw some at another size, as it does for a selected trio.
    let may_be_resized = look.is_some() && finder.survey.look.dot.is_some() && finder.survey.marked.ground.is_none();
    match sought(look) {
        (dots, _) if dots.is_empty() && may_be_resized => sought(None),
        found => found,
    }
}

/// `None` if a proposal is plainly no trio's.
fn candidate(survey: &Survey, proposed: Mark, recorded: &Recorded) -> Option<Candidate> {
    let line = traced(survey, proposed, recorded).filter(|line| line.trace.share() >= EXTRAS.mostly)?;
    let has_their_pen = line.painted.pen == recorded.pen;
    let lines: Vec<Painted> = recorded.lines.iter().cloned().chain([line.painted.clone()]).collect();
    // The dots of a band are to one side of it.
    let aside = if is_band(&line) || !has_their_pen { 2.5 } else { 0.0 };
    let finder = Finder { survey, lines: &lines, pen: recorded.pen };
    let (dots, dotted) = dots_on(&finder, &line, aside, recorded.look, has_their_pen);
    let dots_gain: f32 = dots.iter().map(|dot| dot.gain).sum();
    let gain = line.trace.gain_per_stretch();
    let is_like_theirs = line.trace.share() >= EXTRAS.whole && gain >= EXTRAS.nearly * recorded.usual_gain;
    let is_distinct = is_in_color(line.mark.color) || (has_their_pen && dots.len() >= 2 && dotted > 0.0);
    // A vein may be as exact, but is seldom as white or as black as ink.
    let is_pure = (line.painted.ink.x - 127.5).abs() > EXTRAS.pure_grey;
    let is_drawn = (is_distinct || (has_their_pen && is_pure)) && is_drawn(survey, &line);
    let is_exact = is_drawn && is_distinct && (dotted > 0.0 || has_their_pen);
    let is_sharp = recorded.usual_gain >= EXTRAS.sharp;
    let has_dots = dots_gain >= EXTRAS.sure_gain && dotted >= EXTRAS.sure_dots;
    // The grains along a faint grey vein are worth a dot or so.
    let is_faint_and_grey =
        !is_in_color(line.mark.color) && f64::from(gain) < EXTRAS.worth_fitting * f64::from(recorded.usual_gain);
    let may_have_dots = dots.len() >= 2
        && !is_faint_and_grey
        && (dotted >= EXTRAS.suspect_dots || (is_distinct && has_their_pen && dots_gain >= EXTRAS.sure_gain));
    let is_sure =
        has_dots || (is_exact && is_sharp && (is_like_theirs || may_have_dots) && survey.marked.ground.is_none());
    let is_suspect = match survey.marked.ground {
        // The rim of a disc is as exact as an ellipse, and has its trio's colour.
        Some(ground) => {
            let is_its_ink =
                |other: &Painted| other.kind.is_ellipse() && tone::could_become(other.ink, line.painted.ink);
            is_exact && !(ground.disc_reach.is_some() && recorded.lines.iter().any(is_its_ink))
        }
        None => {
            // Where no recorded dot shows plainly, a line is none the less an ellipse for showing none.
            let is_untold = !recorded.look.is_some_and(|look| look.shows_plainly())
                && has_their_pen
                && is_in_color(line.mark.color)
                && line.trace.share() >= EXTRAS.whole;
            is_exact || may_have_dots || is_untold || (is_like_theirs && (is_drawn || !is_sharp))
        }
    };
    (is_sure || is_suspect).then_some(Candidate { line, dots, is_sure })
}
