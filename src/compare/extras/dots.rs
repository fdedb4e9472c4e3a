//! The dots that an image has and its record lacks.

use std::{collections::BTreeSet, f64::consts::TAU};

use glam::{DVec2, DVec3};

use super::{Extra, ExtraShape, Recorded, Unrecorded, is_in_color};
use crate::{
    compare::{
        dot::{Dot, DotLook, Finder, Loose},
        paint::{self, ROCK_WEIGHTS, Ycc},
        painted::Painted,
        sampler::Sampler,
        tuning::{DOTS, EXTRAS, LINES},
    },
    input::Color,
    scene::Plane,
};

/// Adds those of some loose `dots` that were drawn to `found`. Three of one colour are a trio.
pub fn find(finder: &Finder, mut dots: Vec<Loose>, recorded: &Recorded, found: &mut Unrecorded) {
    let sampler = finder.sampler;
    while let Some(&first @ Loose { color, look, .. }) = dots.first() {
        let judge = Judge { finder, color, ink: paint::ink_of(color), look };
        let mut alike: Vec<Dot> = dots
            .extract_if(.., |other| other.has_ink_of(&first))
            .map(|loose| loose.dot)
            .filter(|dot| dot.gain >= EXTRAS.unmistakable || judge.ends_at_its_edge(dot))
            .collect();
        alike.truncate(3);
        let drawn: Vec<Dot> = alike.iter().copied().filter(|dot| judge.is_drawn(dot)).collect();
        if let Some((trio, is_sure)) = judge.as_trio(&drawn) {
            found.add(trio, is_sure);
            continue;
        }
        let extra = |dot: &Dot| Extra::new(color, &[dot.at], ExtraShape::Dot);
        match drawn[..] {
            [] => found.suspects.extend(alike.iter().find(|dot| judge.may_be_drawn(dot)).map(extra)),
            // The end of a stroke is round too, so one alone that has a tail must be nearly as strong as the recorded dots.
            [dot] if judge.spilt(&dot) > 0.0 && look.worth(&[dot]) < EXTRAS.nearly => {}
            _ => {
                let is_vouched_for = recorded.look.is_some() || judge.has_outline() || drawn.len() > 1;
                for dot in drawn.iter().filter(|dot| sampler.guides.is_in_full_view(dot.at)) {
                    found.add(extra(dot), is_vouched_for && dot.gain >= EXTRAS.sure_gain);
                }
            }
        }
    }
}

/// Tells the dots of one colour and look from spots of paint, pores and letters.
struct Judge<'a> {
    finder: &'a Finder<'a>,
    color: Color,
    ink: Ycc,
    look: DotLook,
}

impl Judge<'_> {
    fn has_outline(&self) -> bool {
        self.look.pen.outline_px > 0.0
    }

    fn shows_outline(&self, dot: &Dot) -> bool {
        self.has_outline() && self.finder.has_outline(dot, self.ink, &self.look)
    }

    /// Grey spots with no outline are pores and grains.
    fn is_distinct(&self) -> bool {
        is_in_color(self.color) || self.has_outline()
    }

    fn is_on_rock(&self, dot: &Dot) -> bool {
        self.finder.is_on_rock(dot.at, self.look.radius_px() + DOTS.fringe_px)
    }

    fn spilt(&self, dot: &Dot) -> f64 {
        spilt(self.finder.sampler, self.finder.lines, dot.at, self.look.radius_px() + DOTS.fringe_px, self.ink)
    }

    fn ends_at_its_edge(&self, dot: &Dot) -> bool {
        self.spilt(dot) <= EXTRAS.spilt_by_a_line || self.shows_outline(dot)
    }

    /// A spot of paint may be round and of their size, but it has no outline, and is seldom as strong.
    fn is_drawn(&self, dot: &Dot) -> bool {
        let Finder { sampler, lines, .. } = self.finder;
        let is_unmistakable = dot.gain >= EXTRAS.unmistakable;
        // A piece of a line of Hub's can be as strong as a dot. Those on their own ellipse were sought there.
        let is_on_hubs_line = sampler.marked.ground.is_some()
            && lines.iter().any(|line| line.explains(dot.at, self.ink, self.look.radius_px()));
        let is_whole =
            if self.has_outline() { self.shows_outline(dot) } else { is_unmistakable || self.spilt(dot) == 0.0 };
        // A table's bullet is on no rock, and has no outline.
        let is_on_core = self.is_on_rock(dot) || (self.has_outline() && is_unmistakable);
        self.is_distinct()
            && self.look.is_typical(dot)
            && self.ends_at_its_edge(dot)
            && is_whole
            && is_on_core
            && !is_on_hubs_line
    }

    /// An outlined dot has one edge less, and so gains less, if its ink is the colour of its outline or of the rock.
    fn may_be_drawn(&self, dot: &Dot) -> bool {
        // A speckled rock has some of its usual colour around any place, and a label has none.
        let is_off_label = self.finder.rock_around(dot.at, 2.0 * self.look.radius_px()) >= EXTRAS.speckled_rock;
        let is_strong =
            (dot.gain >= EXTRAS.sure_gain && is_off_label) || (dot.gain >= DOTS.strong && self.is_on_rock(dot));
        let hides_outline =
            self.has_outline() && self.ink.distance(Ycc::X * self.look.pen.outline_level) < EXTRAS.same_color;
        let least_gain = if is_off_label { EXTRAS.sure_gain } else { EXTRAS.unmistakable };
        (is_strong && hides_outline) || (dot.gain >= least_gain && self.shows_outline(dot))
    }

    /// The trio of three dots, and whether it is sure.
    fn as_trio(&self, dots: &[Dot]) -> Option<(Extra, bool)> {
        let dots_m: Vec<DVec3> = dots.iter().map(|dot| self.finder.sampler.point_under_trio(dot.at)).collect();
        let plane = Plane::through(&dots_m)?;
        let is_sure = dots.iter().map(|dot| dot.gain).sum::<f32>() >= 2.0 * EXTRAS.sure_gain;
        let places: Vec<DVec2> = dots.iter().map(|dot| dot.at).collect();
        Some((Extra::new(self.color, &places, ExtraShape::Ellipse { plane, dots_m }), is_sure))
    }
}

/// Adds the dots on the ellipse of a trio that has a point out of view, other than those known to be `near` or `far`. Such a dot may be that
/// point's, with the record having it on the wrong side of the core.
pub fn find_on_ellipses(
    sampler: &Sampler,
    [near, far]: [&[(DVec2, Ycc)]; 2],
    recorded: &Recorded,
    found: &mut Unrecorded,
) {
    let finder = Finder { sampler, lines: recorded.lines, pen: recorded.pen };
    let behind = sampler.guides.marks.iter().filter(|guide| guide.kind.is_dot() && guide.near.is_empty());
    let trios: BTreeSet<usize> = behind.filter_map(|guide| guide.kind.trio()).collect();
    let is_sought =
        |line: &&Painted| sampler.is_for(line.kind) && line.kind.trio().is_some_and(|trio| trios.contains(&trio));
    for line in recorded.lines.iter().filter(is_sought).take(LINES.most_sought) {
        let (dots, Some(look)) = finder.along(line.near_side(), 0.0, line.ink, recorded.look) else { continue };
        // On a loop that is seen edge on, a point's place on the wrong side is close to its true one.
        let is_new = |dot: &&Dot| {
            let are_beyond = |known: &[(DVec2, Ycc)], px| known.iter().all(|(at, _)| at.distance(dot.at) > px);
            are_beyond(near, 2.0 * look.radius_px()) && are_beyond(far, EXTRAS.same_place_px)
        };
        for dot in dots.iter().filter(is_new).filter(|dot| sampler.guides.is_in_full_view(dot.at)) {
            let is_sure = look.is_typical(dot) && dot.gain >= EXTRAS.sure_gain;
            found.add(Extra::new(paint::color_of(line.ink), &[dot.at], ExtraShape::Dot), is_sure);
        }
    }
}

/// The share of a circle about a dot that has the dot's own ink, apart from a known line or burned-in ink. A dot ends at its
/// edge, and a stroke of crayon or a letter goes on.
fn spilt(sampler: &Sampler, lines: &[Painted], at: DVec2, radius_px: f64, ink: Ycc) -> f64 {
    const PLACES: u8 = 24;
    let circle =
        (0..PLACES).map(|place| at + DVec2::from_angle(f64::from(place) * TAU / f64::from(PLACES)) * radius_px);
    let apart = |a: Ycc, b: Ycc| ((a - b) * ROCK_WEIGHTS).length();
    let is_inked = |at: &DVec2| {
        let color = paint::pixel(sampler.marked.image, at.as_ivec2());
        let is_its = |color: Ycc| apart(color, ink) < apart(color, sampler.rock);
        is_its(color)
            && !sampler
                .marked
                .ground
                .and_then(|ground| ground.get(at.as_ivec2()))
                .is_some_and(|pixel| is_its(pixel.ground))
            && !lines.iter().any(|line| line.is_near(*at, f64::from(line.pen.width_px) / 2.0 + 1.0))
    };
    circle.filter(is_inked).count() as f64 / f64::from(PLACES)
}
