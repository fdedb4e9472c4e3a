//! The marks that an image has and its record lacks.
//!
//! Only something that the app could have drawn counts: a BOH, an ellipse or a dot, in the style of those that the record
//! has. A vein is a plane's cut too, but it wanders, swells and has no dots. Text, tables and handwriting are no plane's
//! cut at all. In a small or blurred image a vein and an ellipse can look alike, and what may be either is a *suspect*.

mod dots;
mod ellipses;

use std::cell::LazyCell;

use glam::{DVec2, DVec3};

use super::{
    Guides, Reading, Sighting,
    dot::{DotLook, Finder},
    far,
    ink::Point,
    line::Line,
    paint::{self, Pen},
    painted::Painted,
    sampler::Sampler,
    tuning::EXTRAS,
};
use crate::{
    input::{Color, Rect},
    scene::{Path, Plane, path},
};

/// A mark that the image has and the record lacks.
#[derive(Debug, Clone)]
pub struct Extra {
    pub color: Color,
    pub bounds: Rect,
    pub shape: ExtraShape,
}

#[derive(Debug, Clone)]
pub enum ExtraShape {
    /// A second line in a BOH's colour.
    Boh,
    /// With the points of the dots that were found on it.
    Ellipse {
        plane: Plane,
        dots_m: Vec<DVec3>,
    },
    Dot,
}

impl Extra {
    pub(super) fn new(color: Color, points: &[DVec2], shape: ExtraShape) -> Self {
        let low = (points.iter().copied().fold(DVec2::MAX, DVec2::min) - 2.0).floor();
        let size = (points.iter().copied().fold(DVec2::MIN, DVec2::max) + 2.0).ceil() - low;
        Self { color, bounds: Rect { x: low.x, y: low.y, width: size.x, height: size.y }, shape }
    }
}

/// The ridges on the core that none of `paths` accounts for.
pub fn unclaimed(sampler: &Sampler, points: &[Point], paths: &[Path]) -> Vec<Point> {
    let reach_px = EXTRAS.own_ridge * sampler.guides.unit;
    let mut points = points.to_vec();
    // Ridges come row by row, so each segment need only look at its own rows.
    let mut is_claimed = vec![false; points.len()];
    for segment @ [from, to] in path::segments(paths) {
        let first = points.partition_point(|point| point.at.y < from.y.min(to.y) - reach_px);
        let rows = points[first..].iter().take_while(|point| point.at.y <= from.y.max(to.y) + reach_px);
        for (point, is_claimed) in rows.zip(&mut is_claimed[first..]) {
            *is_claimed =
                *is_claimed || path::nearest(segment, point.at).distance_squared(point.at) <= reach_px * reach_px;
        }
    }
    let mut is_claimed = is_claimed.into_iter();
    points.retain(|point| is_claimed.next() == Some(false) && sampler.guides.is_on_core(point.at, 3.0));
    points
}

pub fn extra_boh(sampler: &Sampler, line: &Line) -> Option<Extra> {
    far::is_drawn(sampler, line)
        .then(|| Extra::new(line.mark.color, &line.seen_at().collect::<Vec<_>>(), ExtraShape::Boh))
}

/// How this image's recorded marks are drawn, and how strongly they show.
pub struct Recorded<'a> {
    pub lines: &'a [Painted],
    /// The ellipses' pen, or the one that the BOHs suggest.
    pub pen: Pen,
    /// What that pen gains on each stretch of an ellipse.
    pub usual_gain: f32,
    pub look: Option<DotLook>,
}

/// What an image has, or may have, beyond its record. Its fields are those of [`Marks`](super::Marks).
#[derive(Default)]
pub struct Unrecorded {
    pub extras: Vec<Extra>,
    pub suspects: Vec<Extra>,
    pub is_too_poor: bool,
}

impl Unrecorded {
    fn add(&mut self, extra: Extra, is_sure: bool) {
        if is_sure { &mut self.extras } else { &mut self.suspects }.push(extra);
    }
}

/// Adds the marks beside those that have `readings` to `found`. `ridges` are those that no line in its place accounts for.
pub fn find(
    sampler: &Sampler,
    readings: &[Reading],
    ridges: &[Point],
    recorded: &Recorded,
    boh_pen: Option<Pen>,
    found: &mut Unrecorded,
) {
    let guides = sampler.guides;
    let dots = || guides.marks.iter().zip(readings).filter(|(guide, _)| guide.kind.is_dot());
    let seen_dots = dots().flat_map(|(_, reading)| reading.seen.iter().map(|&at| vec![at]));
    let claimed: Vec<Path> = recorded.lines.iter().flat_map(|line| line.paths.clone()).chain(seen_dots).collect();
    let ridges = unclaimed(sampler, ridges, &claimed);
    // Hub's side has the chart to settle it, and its own lines may gain nothing for lying inside Field's.
    found.is_too_poor |= sampler.marked.ground.is_none() && recorded.usual_gain < EXTRAS.too_poor;
    let near = dots().flat_map(|(guide, reading)| {
        guide.near.iter().flatten().chain(&reading.seen).map(|&at| (at, paint::ycc(guide.ink)))
    });
    let far = dots().filter(|_| sampler.may_show_far_side);
    let far = far.flat_map(|(guide, _)| guide.far.iter().flatten().map(|&at| (at, paint::ycc(guide.ink))));
    let [near, far]: [Vec<_>; 2] = [near.collect(), far.collect()];
    // A dot that is missing from its place would be found again as an extra one.
    let is_complete = readings.iter().all(|reading| reading.sighting != Sighting::Missing);
    let finder = Finder { sampler, lines: recorded.lines, pen: recorded.pen };
    let loose = LazyCell::new(|| {
        if is_complete { finder.anywhere(&[&near[..], &far].concat(), recorded.look) } else { Vec::new() }
    });
    ellipses::find(sampler, &ridges, || &*loose, recorded, found);
    for mark_index in (0..readings.len()).filter(|&mark_index| guides.marks[mark_index].kind.is_boh()) {
        let lines = far::boh_lines(
            sampler,
            mark_index,
            guides.scene.marks[mark_index].color,
            &ridges,
            boh_pen.or(Some(recorded.pen)),
        );
        let is_apart = |line: &&Line| {
            line.seen_at().all(|at| readings[mark_index].seen.iter().all(|s| s.distance(at) > EXTRAS.same_place_px))
        };
        found.extras.extend(lines.iter().filter(is_apart).find_map(|line| extra_boh(sampler, line)));
    }
    if found.extras.is_empty() && is_complete {
        dots::find(&finder, loose.clone(), recorded, found);
        if found.extras.is_empty() {
            dots::find_on_ellipses(sampler, [&near, &far], recorded, found);
        }
    }
}

/// Whether the record has a dot at a place.
pub fn is_recorded(guides: &Guides, at: DVec2) -> bool {
    guides.dots_near(at, EXTRAS.own_ridge * guides.unit).next().is_some()
}

/// Whether a colour is far enough from grey to be no crack, pore or quartz vein.
fn is_in_color(color: Color) -> bool {
    super::matte::saturation(super::matte::rgb(color)) >= EXTRAS.least_saturation
}
