//! The dots that an image has and its record lacks.

use std::{collections::BTreeSet, f64::consts::TAU};

use glam::{DVec2, DVec3};

use super::{Extra, ExtraShape, Recorded, Unrecorded, is_in_color};
use crate::{
    compare::{
        dot::{Dot, Finder},
        far::fitted,
        paint::{self, ROCK_WEIGHTS, Ycc},
        painted::Painted,
        survey::Survey,
        tuning::{DOTS, EXTRAS, LINES},
    },
    scene::{Mark, Plane},
};

/// Adds the dots that are none of `known` to `found`. Three of one colour are a trio.
pub fn find(survey: &Survey, known: &[(DVec2, Ycc)], recorded: &Recorded, found: &mut Unrecorded) {
    let finder = Finder { survey, lines: recorded.lines, pen: recorded.pen };
    let mut dots = finder.anywhere(known, recorded.look);
    while let Some(&(_, color, look)) = dots.first() {
        let ink = paint::ink_of(color);
        let around_px = look.radius_px() + DOTS.fringe_px;
        let alike = dots.extract_if(.., |(_, other, _)| paint::ink_of(*other).distance(ink) < EXTRAS.same_color);
        let spills = |dot: &Dot| spilt(survey, recorded.lines, dot.at, around_px, ink);
        let is_outlined = |dot: &Dot| look.pen.outline_px > 0.0 && finder.has_outline(dot, ink, &look);
        let mut trio: Vec<Dot> = alike
            .map(|(dot, ..)| dot)
            .filter(|dot| spills(dot) <= EXTRAS.spilt_by_a_line || is_outlined(dot) || dot.gain >= EXTRAS.unmistakable)
            .collect();
        trio.truncate(3);
        let is_distinct = is_in_color(color) || look.pen.outline_px > 0.0;
        // A spot of paint or a pore may be round and of their size, but it has no outline, and is seldom as plain.
        let is_drawn = |dot: &&Dot| {
            is_distinct
                && look.is_typical(dot)
                && (spills(dot) == 0.0 || look.pen.outline_px > 0.0 || dot.gain >= EXTRAS.unmistakable)
                && (finder.has_outline(dot, ink, &look))
                // A table's bullet is on no rock, and has no outline.
                && (finder.is_on_rock(dot.at, around_px) || look.pen.outline_px > 0.0 && dot.gain >= EXTRAS.unmistakable)
                // A piece of a line of Hub's can be as plain as a dot. Those on their own ellipse were sought there.
                && (survey.marked.ground.is_none() || !recorded.lines.iter().any(|line| line.explains(dot.at, ink, look.radius_px())))
        };
        let drawn: Vec<&Dot> = trio.iter().filter(is_drawn).collect();
        let ellipse = Mark::unrecorded_ellipse(survey.guides.scene, Plane::of_wave(DVec3::ZERO, 1.0), color);
        let dots_m: Vec<DVec3> = trio.iter().map(|dot| survey.point_under(&ellipse, dot.at)).collect();
        let is_joined = |plane: Plane| {
            let line = fitted(survey, ellipse.with_plane(plane), None, Some(recorded.pen), None);
            line.is_some_and(|line| line.trace.share() >= EXTRAS.whole)
        };
        if let Some(plane) = Plane::through(&dots_m).filter(|_| is_distinct) {
            let is_trio = drawn.len() == 3 || is_joined(plane);
            // Crayon of their colour may hide the rock around them, and their line too.
            if is_trio || trio.iter().all(|dot| dot.gain >= EXTRAS.unmistakable && look.is_typical(dot)) {
                let places: Vec<DVec2> = trio.iter().map(|dot| dot.at).collect();
                let is_sure = is_trio && trio.iter().map(|dot| dot.gain).sum::<f32>() >= EXTRAS.sure_gain;
                found.add(Extra::new(color, &places, ExtraShape::Ellipse { plane, dots_m }), is_sure);
                continue;
            }
        }
        // An outlined dot has one edge less, and so gains less, if its ink is the colour of its outline or of the rock.
        let is_like = |other: Ycc| look.pen.outline_px > 0.0 && ink.distance(other) < EXTRAS.same_color;
        let may_be_drawn = |dot: &&Dot| {
            let is_plain =
                dot.gain >= EXTRAS.sure_gain || (dot.gain >= DOTS.plain && finder.is_on_rock(dot.at, around_px));
            (is_plain && is_like(Ycc::X * look.pen.outline_level))
                || (dot.gain >= EXTRAS.unmistakable && !look.is_typical(dot) && is_outlined(dot))
        };
        if let Some(dot) = trio.iter().find(may_be_drawn).filter(|_| drawn.is_empty()) {
            found.add(Extra::new(color, &[dot.at], ExtraShape::Dot), false);
        }
        // The end of a stroke is round too, so one alone that has a tail must be nearly as plain as the recorded dots.
        if matches!(drawn[..], [&dot] if spills(&dot) > 0.0 && look.worth(&[dot]) < EXTRAS.nearly) {
            continue;
        }
        for dot in drawn.iter().filter(|dot| survey.guides.is_in_plain_view(dot.at)) {
            let is_sure = dot.gain >= EXTRAS.sure_gain
                && (recorded.look.is_some() || look.pen.outline_px > 0.0 || drawn.len() > 1);
            found.add(Extra::new(color, &[dot.at], ExtraShape::Dot), is_sure);
        }
    }
}

/// Adds the dots on the ellipse of a trio that has a point out of view, other than the `known` ones. Such a dot may be that
/// point's, with the record having it on the wrong side of the core.
pub fn find_on_ellipses(survey: &Survey, known: &[(DVec2, Ycc)], recorded: &Recorded, found: &mut Unrecorded) {
    let finder = Finder { survey, lines: recorded.lines, pen: recorded.pen };
    let behind = survey.guides.marks.iter().filter(|guide| guide.kind.is_dot() && guide.near.is_empty());
    let trios: BTreeSet<usize> = behind.filter_map(|guide| guide.kind.trio()).collect();
    let is_sought =
        |line: &&Painted| survey.is_for(line.kind) && line.kind.trio().is_some_and(|trio| trios.contains(&trio));
    for line in recorded.lines.iter().filter(is_sought).take(LINES.most_sought) {
        let (dots, Some(look)) = finder.along(line.near_side(), 0.0, line.ink, recorded.look) else { continue };
        let is_new = |dot: &&Dot| known.iter().all(|(at, _)| at.distance(dot.at) > look.radius_px() * 2.0);
        for dot in dots.iter().filter(is_new).filter(|dot| survey.guides.is_in_plain_view(dot.at)) {
            let is_sure = look.is_typical(dot) && dot.gain >= EXTRAS.sure_gain;
            found.add(Extra::new(paint::color_of(line.ink), &[dot.at], ExtraShape::Dot), is_sure);
        }
    }
}

/// The share of a circle about a dot that has the dot's own ink, apart from a known line or burned-in ink. A dot ends at its
/// edge, and a stroke of crayon or a letter goes on.
fn spilt(survey: &Survey, lines: &[Painted], at: DVec2, radius_px: f64, ink: Ycc) -> f64 {
    const PLACES: u8 = 24;
    let circle =
        (0..PLACES).map(|place| at + DVec2::from_angle(f64::from(place) * TAU / f64::from(PLACES)) * radius_px);
    let apart = |a: Ycc, b: Ycc| ((a - b) * ROCK_WEIGHTS).length();
    let is_inked = |at: &DVec2| {
        let color = paint::pixel(survey.marked.image, at.as_ivec2());
        let is_its = |color: Ycc| apart(color, ink) < apart(color, survey.rock);
        is_its(color)
            && !survey
                .marked
                .ground
                .and_then(|ground| ground.get(at.as_ivec2()))
                .is_some_and(|pixel| is_its(pixel.ground))
            && !lines.iter().any(|line| line.is_near(*at, f64::from(line.pen.width_px) / 2.0 + 1.0))
    };
    circle.filter(is_inked).count() as f64 / f64::from(PLACES)
}
