//! Proposes the planes whose cuts an image may have, in any colour and at any steepness.
//!
//! Every cut crosses the lines that run along the core, or else the rings that run round it. So only a few of those
//! *tracks* are read. Each keeps its strongest *crossings*: places as wide as the pen that differ alike from both sides,
//! measured against how much this rock varies in brightness and in each hue. Three crossings of one tint give a plane, and
//! it is proposed if so many more lie on its cut that chance would not give as much once in the whole search.
//!
//! ```text
//!   │    │    │   ·│    │        a drawn line crosses every track exactly on one cut
//!   │    │  ──×────×──  │        grains and veins (·) cross some, and anywhere
//!   ×────×──  │    │  ──×
//!   │    ·    │    │    │
//! ```

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use glam::{DVec2, DVec3, Mat3A, Vec3A};

use super::{
    Marked,
    paint::Pen,
    spaced,
    survey::Survey,
    tuning::{MODEL, SCAN, STRETCHES},
};
use crate::{
    numbers::{highest, median, top},
    scene::{LENGTH_M, Plane, path},
    solve,
};

/// A line on the core, and the colours along it.
struct Track {
    knots: Vec<DVec3>,
    pixels: Vec<DVec2>,
    /// Each is the mean over the pen's width.
    colors: Vec<Vec3A>,
    crossings: Vec<Crossing>,
}

/// A place where a line may cross a track.
#[derive(Clone, Copy)]
struct Crossing {
    point: DVec3,
    /// How it differs from its sides, and the same in units of the rock's variation. Their product is 1.
    tint: [Vec3A; 2],
    /// Among those of its track that are lighter than their sides, or darker, as it is. The strongest is 1.
    rank: usize,
}

impl Crossing {
    fn is_like(&self, other: &Self) -> bool {
        self.tint[0].dot(other.tint[1]) > SCAN.same_tint
    }
}

/// How many steps it is from the middle of a line to the rock beside it, in brightness and in colour. JPEG keeps the first
/// sharp and blurs the second, and a shadow sets off a light line best right beside it. A dark line is set off by
/// the lighter of the two places.
#[derive(Clone, Copy)]
struct Gap([usize; 2]);

impl Gap {
    fn steps(self) -> usize {
        self.0[1]
    }

    /// How a place on a track differs from the rock before it, and from that after it.
    #[inline(always)]
    fn sides(self, colors: &[Vec3A], index: usize) -> [Vec3A; 2] {
        let side = |near: usize, far: usize| {
            let beside = colors[near].x;
            colors[index]
                - colors[far].with_x(if beside < colors[index].x { beside } else { beside.max(colors[far].x) })
        };
        let [near, far] = self.0;
        [side(index - near, index - far), side(index + near, index + far)]
    }

    /// The places of a track that have both sides.
    fn places(self, colors: &[Vec3A]) -> Range<usize> {
        self.steps()..colors.len().saturating_sub(self.steps())
    }
}

/// The tracks of one image.
pub struct Scan {
    along: Vec<Track>,
    around: Vec<Track>,
    radius_m: f64,
    /// The length of a step along a track.
    step_m: f64,
}

impl Scan {
    /// Reads an image for lines that `pen` drew, apart from those that `is_known`, given a pixel and whether it is
    /// lighter than its sides.
    pub fn new(survey: &Survey, pen: Pen, is_known: impl Fn(DVec2, bool) -> bool) -> Self {
        let guides = survey.guides;
        let scene = guides.scene;
        let arc = guides.camera.seen_arc(scene.radius_m.value).unwrap_or(scene.arc.value);
        let point = |across: f64, along: f64| {
            let turn_rad = (across - 0.5) * STRETCHES.most_oblique * arc.span_rad();
            scene.surface_point(arc.middle_rad() + turn_rad, along * LENGTH_M)
        };
        let shares = |count: usize| (0..count).map(move |index| (index as f64 + 0.5) / count as f64);
        let step_px = guides.unit.round().max((f64::from(pen.width_px) * SCAN.step).floor());
        let width = ((f64::from(pen.width_px) / step_px).round() as usize).max(1);
        let gap =
            Gap([pen.blur_px, pen.nib(0.0).fringe_px].map(|px| width + (f64::from(px) / step_px).round() as usize));
        let track = |knots: Vec<DVec3>| Track::new(survey, knots, step_px, width);
        let mut along: Vec<Track> = shares(SCAN.along).map(|x| track(vec![point(x, 0.0), point(x, 1.0)])).collect();
        let ring = |z: f64| track((0..=8).map(|eighths| point(f64::from(eighths) / 8.0, z)).collect());
        let mut around: Vec<Track> = shares(SCAN.around).map(ring).collect();

        let weights = weights(&along, gap);
        for (tracks, most) in [(&mut along, SCAN.most_along), (&mut around, SCAN.most_around)] {
            tracks.iter_mut().for_each(|track| track.find_crossings(survey, weights, gap, most, &is_known));
        }
        let ends = [0.0, 1.0].map(|z| guides.camera.project(point(0.5, z)));
        Self {
            along,
            around,
            radius_m: scene.radius_m.value,
            step_m: step_px * LENGTH_M / ends[0].distance(ends[1]).max(1.0),
        }
    }

    /// The likeliest planes first. No two share most of their crossings.
    pub fn planes(&self) -> Vec<Plane> {
        let overlap = |a: &Cut, b: &Cut| {
            2 * b.points.iter().filter(|&&at| self.miss(&a.plane, at) < 2.0 * SCAN.slack).count() > b.points.len()
        };
        // Dots and other lines spoil many of the few tracks along a small core, so every one of those starts a triple.
        let families = [(&self.along, SCAN.spacings_along, 1), (&self.around, SCAN.spacings_around, 2)];
        let cuts = families.into_iter().flat_map(|(tracks, spacings, stride)| {
            let threes = |spacing: usize| {
                (0..tracks.len() - 2 * spacing)
                    .step_by(stride)
                    .map(move |first| [0, 1, 2].map(|step| first + step * spacing))
            };
            let cuts = spacings.into_iter().flat_map(threes).flat_map(|three| self.through(tracks, three));
            spaced(highest(cuts, usize::MAX, |cut| cut.odds as f32), SCAN.most_planes, overlap)
        });
        cuts.map(|cut| cut.plane).collect()
    }

    /// The cuts through a crossing of each of three tracks.
    fn through(&self, tracks: &[Track], three: [usize; 3]) -> Vec<Cut> {
        let alike = |track: usize, like: Crossing| {
            tracks[track].crossings.iter().filter(move |other| other.is_like(&like)).map(|other| other.point)
        };
        let slack_m2 = (SCAN.slack * self.step_m).powi(2);
        let mut cuts = Vec::new();
        let (mut thirds, mut next) = (Vec::new(), Vec::new());
        for second in &tracks[three[1]].crossings {
            thirds.clear();
            thirds.extend(alike(three[2], *second));
            // Nearly every triple is a chance one, which the next tracks are enough to show.
            let between = (three[0] + 1..three[2]).filter(|&track| track != three[1]);
            next.clear();
            next.extend(between.take(2).flat_map(|track| alike(track, *second)).map(|point| point - second.point));
            for (first, &third) in
                alike(three[0], *second).flat_map(|first| thirds.iter().map(move |third| (first, third)))
            {
                let normal = (first - second.point).cross(third - second.point);
                let reach = slack_m2 * normal.length_squared();
                if !next.iter().any(|way| way.dot(normal).powi(2) < reach) {
                    continue;
                }
                let plane = Plane::through(&[first, second.point, third]);
                let plane = plane.filter(|plane| plane.uphill(second.point).length() >= SCAN.least_uphill);
                let cut = plane.map(|plane| self.cut(tracks, plane, second));
                let refitted = |cut: Cut| self.cut(tracks, cut.refitted(self.radius_m), second);
                let cut = cut.filter(|cut| cut.points.len() >= SCAN.least_crossings).map(refitted).map(refitted);
                cuts.extend(cut.filter(|cut| cut.odds > SCAN.least_odds));
            }
        }
        cuts
    }

    /// How many steps a point is from a plane's cut, along the surface.
    fn miss(&self, plane: &Plane, point: DVec3) -> f64 {
        plane.height_m(point).abs() / plane.uphill(point).length() / self.step_m
    }

    /// The strongest crossing of a track that is on a plane's cut and `like` another.
    fn hit<'a>(&self, track: &'a Track, plane: &Plane, like: &Crossing) -> Option<&'a Crossing> {
        let is_near =
            |point| plane.height_m(point).abs() < SCAN.slack * self.step_m && self.miss(plane, point) < SCAN.slack;
        track.crossings.iter().find(|crossing| is_near(crossing.point) && crossing.is_like(like))
    }

    fn cut(&self, tracks: &[Track], plane: Plane, like: &Crossing) -> Cut {
        let mut cut = Cut { plane, points: Vec::new(), odds: 0.0 };
        for track in tracks {
            if let Some(crossing) = self.hit(track, &plane, like) {
                let window = 2.0 * self.miss(&plane, crossing.point).max(SCAN.slack / 3.0);
                cut.odds += (track.colors.len() as f64 / (window * crossing.rank as f64)).ln();
                cut.points.push(crossing.point);
            } else if track.knots.windows(2).any(|ends| plane.height_m(ends[0]) * plane.height_m(ends[1]) < 0.0) {
                cut.odds -= SCAN.miss_cost;
            }
        }
        cut
    }
}

/// A plane, the crossings that lie on its cut, and the log of the odds against chance putting them there.
struct Cut {
    plane: Plane,
    points: Vec<DVec3>,
    odds: f64,
}

impl Cut {
    fn refitted(&self, radius_m: f64) -> Plane {
        let rows = self.points.iter().map(|&point| (self.plane.terms(point, radius_m), self.plane.height_m(point)));
        self.plane.nudged(solve::least(rows), radius_m)
    }
}

impl Track {
    fn new(survey: &Survey, knots: Vec<DVec3>, step_px: f64, width: usize) -> Self {
        let guides = survey.guides;
        let path = [knots.iter().map(|&knot| guides.camera.project(knot)).collect()];
        let mut pixels = Vec::new();
        for [from, to] in path::segments(&path).filter_map(|segment| path::clipped(segment, DVec2::ZERO, guides.size)) {
            let count = (from.distance(to) / step_px).round().max(1.0);
            let step = (to - from) / count;
            pixels.extend((0..count as u32).map(|index| from + step * (f64::from(index) + 0.5)));
        }
        let mut colors = added(survey.marked, &pixels);
        // A running sum, and then each difference over the width.
        (1..colors.len()).for_each(|index| colors[index] = colors[index] + colors[index - 1]);
        let count = colors.len().saturating_sub(width);
        (0..count).for_each(|index| colors[index] = (colors[index + width] - colors[index]) / width as f32);
        colors.truncate(count);
        (0..count).for_each(|index| pixels[index] = pixels[index + 1].midpoint(pixels[index + width]));
        Self { knots, pixels, colors, crossings: Vec::new() }
    }

    fn find_crossings(
        &mut self,
        survey: &Survey,
        weights: Mat3A,
        gap: Gap,
        most: usize,
        is_known: impl Fn(DVec2, bool) -> bool,
    ) {
        let Self { colors, pixels, .. } = self;
        let sides = |index: usize| gap.sides(colors, index);
        let products: Vec<f32> = gap.places(colors).map(sides).map(|[a, b]| a.dot(weights * b)).collect();
        let least = SCAN.least_strength;
        let crests = products
            .array_windows()
            .zip(gap.steps() + 1..)
            .filter(|&(&[before, here, after], _)| (here > least * least) & (here >= before) & (here > after));
        // An edge differs from one side only, so the weaker side counts.
        let crests = crests.map(|(&[_, here, _], index)| {
            let [a, b] = sides(index).map(|side| side.dot(weights * side));
            // Positive numbers are in the order of their bits.
            ((here / a.max(b).sqrt()).to_bits(), Reverse(index))
        });
        let mut crests: BinaryHeap<_> = crests.collect();
        let mut kept: Vec<usize> = Vec::new();
        // Pale rock has many dark grains, each of which is stronger than a white line.
        let mut ranks = [0; 2];
        while ranks != [most; 2]
            && let Some((_, Reverse(index))) = crests.pop()
        {
            let tint: Vec3A = sides(index).into_iter().sum();
            let rank = &mut ranks[usize::from(tint.x > 0.0)];
            if *rank == most {
                continue;
            }
            let nudge = top([0, 1, 2].map(|step| products[index - gap.steps() - 1 + step]));
            let at = pixels[index] + (pixels[index + 1] - pixels[index - 1]) * nudge / 2.0;
            if kept.iter().any(|other| other.abs_diff(index) <= gap.steps())
                || is_known(at, tint.x > 0.0)
                || survey.marked.ignores(at)
            {
                continue;
            }
            kept.push(index);
            let (theta_rad, z_m) = survey.guides.camera.unproject(at, survey.guides.scene.radius_m.value);
            *rank += 1;
            let tint = tint / tint.dot(weights * tint).sqrt();
            let point = survey.guides.scene.surface_point(theta_rad, z_m);
            self.crossings.push(Crossing { point, tint: [tint, weights * tint], rank: *rank });
        }
    }
}

/// What the image has beyond its ground at each pixel.
fn added(marked: Marked, pixels: &[DVec2]) -> Vec<Vec3A> {
    let color = |at: &DVec2| marked.spot(at.as_ivec2()).map_or(Vec3A::ZERO, |spot| Vec3A::from_vec4(spot.added()));
    pixels.iter().map(color).collect()
}

/// The inverse of the covariance of the rock's changes over a gap. The few large changes are marks, and are cut down.
fn weights(tracks: &[Track], gap: Gap) -> Mat3A {
    let changes = tracks.iter().flat_map(|Track { colors, .. }| {
        gap.places(colors).step_by(SCAN.thinning).map(move |index| gap.sides(colors, index)[0])
    });
    let changes: Vec<Vec3A> = changes.collect();
    let least = Vec3A::from_vec4(MODEL.least_grain) / 2.0;
    let usual = |lane: usize| median(changes.iter().map(|change| change[lane].abs().into())).unwrap_or(0.0) as f32;
    let most = (Vec3A::from_array([0, 1, 2].map(usual)) + least) * 4.0;
    let squares =
        changes.iter().map(|change| change.clamp(-most, most)).map(|c| Mat3A::from_cols(c * c.x, c * c.y, c * c.z));
    let covariance = squares.fold(Mat3A::ZERO, |sum, square| sum + square) / changes.len().max(1) as f32;
    (covariance + Mat3A::from_diagonal((least * least).into())).inverse()
}
