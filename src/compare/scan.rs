//! Proposes the planes whose cuts an image may have, in any colour and at any steepness.
//!
//! Every cut crosses the lines that run along the core, or else the rings that run round it. So only a few of those
//! [tracks](super::track) are read, each for the places where a line may cross it. Three crossings of one tint give a plane,
//! and it is proposed if so many more lie on its cut that chance would not give as much once in the whole search.
//!
//! ```text
//!   │    │    │   ·│    │        a drawn line crosses every track exactly on one cut
//!   │    │  ──×────×──  │        grains and veins (·) cross some, and anywhere
//!   ×────×──  │    │  ──×
//!   │    ·    │    │    │
//! ```

use glam::{DVec2, DVec3, Vec3A};

use super::{
    paint::Pen,
    sampler::Sampler,
    spaced,
    track::{self, Crossing, Gap, Track},
    tuning::{SCAN, STRETCHES},
};
use crate::{
    numbers::{best, highest},
    scene::{LENGTH_M, Plane},
    solve,
};

/// The tracks of one image.
pub struct Scan {
    along: Vec<Track>,
    around: Vec<Track>,
    radius_m: f64,
    /// The length of a step along a track.
    step_m: f64,
    /// Whether the core is so small that dots, other lines and grains spoil many of the tracks.
    is_small: bool,
}

impl Scan {
    /// Reads an image for lines that `pen` drew, apart from those that `is_known`, given a pixel and whether it is
    /// lighter than its sides.
    pub fn new(sampler: &Sampler, pen: Pen, is_known: impl Fn(DVec2, bool) -> bool) -> Self {
        let guides = sampler.guides;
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
        let axial = |x: f64, aside| Track::new(sampler, vec![point(x, 0.0), point(x, 1.0)], step_px, width, aside);
        let mut along: Vec<Track> = shares(SCAN.along).map(|x| axial(x, 0)).collect();
        let mut weights = track::weights(&along, gap);
        // The noise of a mean falls as the root of the number of its columns.
        let contrast = SCAN.faint_ink * (pen.width_px / (width as f32 * step_px as f32 + pen.blur_px)).min(1.0);
        let columns = SCAN.wanted_strength.powi(2) / (contrast.powi(2) * weights.x_axis.x);
        let aside = (((columns - 1.0) / 2.0).round() as usize).min(SCAN.most_aside);
        if aside > 0 {
            along = shares(SCAN.along).map(|x| axial(x, aside)).collect();
            weights = track::weights(&along, gap);
        }
        let knots = |z: f64| (0..=8).map(|eighths| point(f64::from(eighths) / 8.0, z)).collect();
        along.iter_mut().for_each(|track| track.find_crossings(sampler, weights, gap, SCAN.most_along, &is_known));
        let around = shares(SCAN.around).map(|z| {
            let mut ring = Track::new(sampler, knots(z), step_px, width, aside);
            ring.find_crossings(sampler, weights, gap, SCAN.most_around, &is_known);
            ring
        });
        let ends = [0.0, 1.0].map(|z| guides.camera.project(point(0.5, z)));
        let length_px = ends[0].distance(ends[1]).max(1.0);
        Self {
            along,
            around: around.collect(),
            radius_m: scene.radius_m.value,
            step_m: step_px * LENGTH_M / length_px,
            is_small: length_px < SCAN.small_px,
        }
    }

    /// The likeliest planes first. No two share most of their crossings.
    pub fn planes(&self) -> Vec<Plane> {
        let overlap = |a: &Cut, b: &Cut| {
            2 * b.points.iter().filter(|&&at| self.miss(&a.plane, at) < 2.0 * SCAN.slack).count() > b.points.len()
        };
        let spacings_along = if self.is_small { &SCAN.spacings_on_small[..] } else { &SCAN.spacings_along };
        let families = [(&self.along, spacings_along, 1), (&self.around, &SCAN.spacings_around, 2)];
        let cuts = families.into_iter().flat_map(|(tracks, spacings, stride)| {
            let threes = |spacing: usize| {
                (0..tracks.len() - 2 * spacing)
                    .step_by(stride)
                    .map(move |first| [0, 1, 2].map(|step| first + step * spacing))
            };
            let cuts = spacings.iter().copied().flat_map(threes).flat_map(|three| self.through(tracks, three));
            let mut cuts = spaced(highest(cuts, usize::MAX, |cut| cut.odds as f32), SCAN.most_planes, overlap);
            let crossings = tracks.iter().flat_map(|track| &track.crossings).filter(|_| self.is_small);
            let is_spare =
                |crossing: &&Crossing| cuts.iter().all(|cut| self.miss(&cut.plane, crossing.point) > SCAN.slack);
            let anchors = highest(crossings.filter(is_spare), SCAN.most_anchors, |crossing| crossing.strength);
            cuts.extend(anchors.into_iter().filter_map(|anchor| self.anchored(tracks, anchor, &[])));
            spaced(cuts.into_iter().filter(|cut| cut.odds > 0.0), usize::MAX, overlap)
        });
        cuts.map(|cut| cut.plane).collect()
    }

    /// The likeliest plane through the first of some dots, whose ink differs from the rock by `tint`.
    pub fn plane_through(&self, dots: &[DVec3], tint: Vec3A) -> Option<Plane> {
        let anchor = Crossing::new(*dots.first()?, tint, 0.0, 1);
        let cuts = [&self.along, &self.around].into_iter().filter_map(|tracks| self.anchored(tracks, &anchor, dots));
        best(cuts, |cut| cut.odds as f32).map(|cut| cut.plane)
    }

    /// The likeliest cut through `anchor`, of those that two of the strongest crossings like it, or two `dots`, give. This
    /// finds a strong line where dots and other lines leave few tracks clear.
    fn anchored(&self, tracks: &[Track], anchor: &Crossing, dots: &[DVec3]) -> Option<Cut> {
        let alike = tracks.iter().flat_map(|track| &track.crossings).filter(|crossing| crossing.is_like(anchor));
        let alike = highest(alike, SCAN.most_beside_an_anchor, |crossing| crossing.strength);
        let points: Vec<DVec3> = dots.iter().copied().chain(alike.iter().map(|crossing| crossing.point)).collect();
        let pairs = (0..points.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
        let planes = pairs.filter_map(|[first, second]| Plane::through(&[anchor.point, points[first], points[second]]));
        let is_on = |plane: &Plane, point: DVec3| self.miss(plane, point) < SCAN.slack;
        // Any three points lie on a plane, so it takes a fourth.
        let planes = planes.filter(|plane| {
            plane.uphill(anchor.point).length() >= SCAN.least_uphill
                && points.iter().filter(|&&point| is_on(plane, point)).nth(3).is_some()
        });
        let cuts = planes.map(|plane| {
            let mut cut = self.cut(tracks, plane, anchor);
            dots.iter().filter(|&&dot| is_on(&plane, dot)).for_each(|&dot| cut.add(dot, SCAN.dot_odds));
            cut
        });
        best(cuts, |cut| cut.odds as f32).map(|cut| Cut { plane: cut.refitted(self.radius_m), ..cut })
    }

    /// The cuts through a crossing of each of three tracks.
    fn through(&self, tracks: &[Track], three: [usize; 3]) -> Vec<Cut> {
        let alike = |track: usize, like: Crossing| {
            tracks[track].crossings.iter().filter(move |other| other.is_like(&like)).map(|other| other.point)
        };
        let slack_m2 = (SCAN.slack * self.step_m).powi(2);
        let mut cuts = Vec::new();
        let (mut thirds, mut next, mut like) = (Vec::new(), Vec::new(), Vec::new());
        for second in &tracks[three[1]].crossings {
            like.clear();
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
                if like.is_empty() {
                    like.extend((0..tracks.len()).flat_map(|track| alike(track, *second)));
                }
                // Most of the rest are near too few crossings to be worth scoring.
                let near = |plane: &Plane| like.iter().filter(|&&point| self.is_near(plane, point)).count();
                let plane = plane.filter(|plane| near(plane) >= SCAN.least_crossings);
                let cut = plane.map(|plane| self.cut(tracks, plane, second));
                let refitted = |cut: Cut| self.cut(tracks, cut.refitted(self.radius_m), second);
                let cut = cut.filter(|cut| cut.points.len() >= SCAN.least_crossings).map(refitted).map(refitted);
                cuts.extend(cut.filter(|cut| cut.odds > SCAN.least_odds));
            }
        }
        cuts
    }

    /// Whether a point is near enough to a plane that it may be on its cut.
    fn is_near(&self, plane: &Plane, point: DVec3) -> bool {
        plane.height_m(point).abs() < SCAN.slack * self.step_m
    }

    /// How many steps a point is from a plane's cut, along the surface.
    fn miss(&self, plane: &Plane, point: DVec3) -> f64 {
        plane.height_m(point).abs() / plane.uphill(point).length() / self.step_m
    }

    /// The crossings of a track that are on a plane's cut and `like` another, strongest first.
    fn hits<'a>(
        &'a self,
        track: &'a Track,
        plane: &'a Plane,
        like: &'a Crossing,
    ) -> impl Iterator<Item = &'a Crossing> {
        let is_near = |point| self.is_near(plane, point) && self.miss(plane, point) < SCAN.slack;
        track.crossings.iter().filter(move |crossing| is_near(crossing.point) && crossing.is_like(like))
    }

    fn cut(&self, tracks: &[Track], plane: Plane, like: &Crossing) -> Cut {
        let mut cut = Cut { plane, points: Vec::new(), odds: 0.0 };
        for track in tracks {
            // A steep plane cuts a ring twice.
            let mut before = 0.0;
            let heights = track.knots.iter().map(|&knot| plane.height_m(knot));
            let mut misses = heights.filter(|&height| std::mem::replace(&mut before, height) * height < 0.0).count();
            for crossing in self.hits(track, &plane, like).take(misses) {
                let window = 2.0 * self.miss(&plane, crossing.point).max(SCAN.slack / 3.0);
                cut.add(crossing.point, (track.steps as f64 / (window * crossing.rank as f64)).ln());
                misses -= 1;
            }
            cut.odds -= SCAN.miss_cost * misses as f64;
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
    fn add(&mut self, point: DVec3, odds: f64) {
        self.points.push(point);
        self.odds += odds;
    }

    fn refitted(&self, radius_m: f64) -> Plane {
        let rows = self.points.iter().map(|&point| (self.plane.terms(point, radius_m), self.plane.height_m(point)));
        self.plane.nudged(solve::least(rows), radius_m)
    }
}
