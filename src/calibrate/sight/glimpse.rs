//! Finds the middle of the ink near each mark, with no idea of its look, and fits a camera to that.
//!
//! Whatever a line or a dot looks like, it is alike on both sides of its centre. So the centre of its ink is within a
//! few tenths of a pixel of the truth, which is near enough to learn its look from.

use glam::{DVec2, DVec3, Vec4};

use super::{
    Sight, Upright,
    guess::{self, Guess},
    ink_map::coverage,
};
use crate::{
    calibrate::sightings::{Family, Sighting, Sightings},
    compare,
    input::{Color, Lifts},
    numbers::median,
    scene::{Camera, Givens, LENGTH_M, Mark, Scene},
};

/// How far a mark is sought in each round, in the image's unit, and the error beyond which the fit then ignores it.
const ROUNDS: [(i32, f64); 3] = [(8, 1.5), (5, 0.8), (3, 0.5)];
/// How many places on each ellipse are looked at, over how many radians to each side of the camera's.
const PLACES: i32 = 8;
const WIDEST_TURN: f64 = 1.2;
/// Half the length of a place along the line, and half the width of the widest line, in the image's unit.
const HALF_LENGTH: i32 = 5;
const HALF_WIDTH: i32 = 7;
/// The least coverage of a line above what lies beside it.
const LEAST_COVERAGE: f32 = 0.1;
/// The radius of the largest dot, in the image's unit, and the least of its area that must show beside its line.
const DOT_REACH: i32 = 14;
const LEAST_AREA: f32 = 3.0;
/// The weight of each kind of sighting. A BOH's end counts least, since a line's cap lengthens it by an unknown amount.
const OF_ELLIPSE: f64 = 0.5;
const OF_DOT: f64 = 1.0;
const OF_BOH: f64 = 1.0;
const OF_END: f64 = 0.4;
/// A sighting this far from its place counts for about half of one that is in place.
const IN_PLACE_PX: f64 = 0.9;

/// A camera's trios in one image.
struct Glimpser<'a> {
    scene: &'a Scene,
    camera: Camera,
    upright: &'a Upright<'a>,
    unit: f64,
    reach: i32,
}

/// The guess with its camera fitted to the ink.
pub(super) fn followed(
    scene: &Scene,
    givens: &Givens,
    guess: &Guess,
    upright: &Upright,
    inks: &[Option<Color>],
) -> Sight {
    let unit = compare::unit_px(upright.image);
    let (sides, ends) = of_bohs(scene, guess, unit);
    let mut camera = guess.camera;
    let mut sightings = Sightings { givens: *givens, all: Vec::new(), lifts: Lifts::NONE };
    let mut full_score = 0.0;
    for (reach, scale_px) in ROUNDS {
        let glimpser = Glimpser { scene, camera: camera.camera(givens), upright, unit, reach };
        let sought = scene.marks.iter().filter_map(|mark| Some(glimpser.of_trio(mark, inks[mark.kind.trio()?])));
        let sought: Vec<(f64, Option<Sighting>)> =
            sought.flatten().chain(sides.iter().chain(&ends).map(|s| (s.weight, Some(*s)))).collect();
        full_score = sought.iter().map(|(weight, _)| weight).sum();
        sightings.all = sought.into_iter().filter_map(|(_, found)| found).collect();
        camera = camera.fitted(&sightings, scale_px * unit);
    }
    let residuals = sightings.residuals_px(camera.camera(givens), Lifts::NONE);
    let score =
        residuals.zip(sightings.weights()).map(|(px, weight)| weight / (1.0 + (px / IN_PLACE_PX / unit).powi(4))).sum();
    let mut boh_colors = guess.pair.0.map(|line| line.color);
    if scene.boh_at(0.0) == 0 {
        boh_colors.reverse();
    }
    Sight { camera, boh_colors, sides, ends: Sightings { all: ends, ..sightings }, score, full_score }
}

/// Where the BOHs run, and where they end.
fn of_bohs(scene: &Scene, guess: &Guess, unit: f64) -> (Vec<Sighting>, Vec<Sighting>) {
    /// The longest cap, in the image's unit. Lines that overlap by more have not been told apart.
    const LONGEST_CAP: f64 = 4.0;
    let [upper, lower] = guess.pair.0;
    // The two BOHs should just meet. Their caps make them overlap, so half of the overlap is the length of a cap.
    let cap_px = Some((upper.ends[1].y - lower.ends[0].y) / 2.0)
        .filter(|px| (0.0..LONGEST_CAP * unit).contains(px))
        .unwrap_or(0.0);
    let mut sides = Vec::new();
    let mut ends = Vec::new();
    for (line, points) in guess.pair.0.into_iter().zip(guess::bohs(scene)) {
        let along = (line.ends[1] - line.ends[0]).normalize_or(DVec2::Y);
        for ((seen, point), inwards) in line.ends.into_iter().zip(points).zip([1.0, -1.0]) {
            let sighting = |seen, direction, weight| Sighting { point, family: Family::Boh, seen, direction, weight };
            sides.push(sighting(seen, along.perp(), OF_BOH));
            ends.push(sighting(seen + along * cap_px * inwards, along, OF_END));
        }
    }
    (sides, ends)
}

impl Glimpser<'_> {
    /// For each place at which a mark is sought, what it weighs and what was found.
    fn of_trio(&self, mark: &Mark, ink: Option<Color>) -> Vec<(f64, Option<Sighting>)> {
        let scene = self.scene;
        let radius_m = scene.radius_m.value;
        let of_trio = scene.marks.iter().filter(|other| other.kind.trio() == mark.kind.trio());
        let Some(plane) = of_trio.filter_map(Mark::plane).find(|plane| !plane.is_parallel_to_axis()) else {
            return Vec::new();
        };
        let on_ellipse = |theta: f64| scene.surface_point(theta, plane.z_m(theta, radius_m));
        let places: Vec<DVec3> = match mark.point() {
            Some(point) => vec![point],
            None => (-PLACES..=PLACES)
                .map(|n| on_ellipse(scene.facing_rad.value + WIDEST_TURN * f64::from(n) / f64::from(PLACES)))
                .collect(),
        };
        let size = DVec2::new(self.upright.image.width().into(), self.upright.image.height().into());
        let sought = places.into_iter().filter_map(|point| {
            let at = self.camera.project(point);
            let theta = point.truncate().to_angle();
            let along = (self.camera.project(on_ellipse(theta + 0.01)) - self.camera.project(on_ellipse(theta)))
                .try_normalize()?;
            let faces = (theta - scene.facing_rad.value).cos() > 0.2 && (0.0..=LENGTH_M).contains(&point.z);
            let is_in_frame = at.cmpge(DVec2::ZERO).all() && at.cmple(size).all();
            let (weight, direction) = if mark.kind.is_dot() { (OF_DOT, along) } else { (OF_ELLIPSE, along.perp()) };
            let find = || if mark.kind.is_dot() { self.dot(at, along, ink) } else { self.line(at, along, ink) };
            let found = |offset: f64| Sighting {
                point,
                family: Family::Dot,
                seen: at + direction * offset * self.unit,
                direction,
                weight,
            };
            faces.then(|| (weight, is_in_frame.then(find).flatten().map(found)))
        });
        sought.collect()
    }

    fn color(&self, at: DVec2, along: DVec2, step: i32, aside: i32) -> Vec4 {
        self.upright.color(at + (along * f64::from(step) + along.perp() * f64::from(aside)) * self.unit)
    }

    /// How many units to the side of `at` a line runs.
    fn line(&self, at: DVec2, along: DVec2, ink: Option<Color>) -> Option<f64> {
        let reach = self.reach + HALF_WIDTH;
        let steps = || (-HALF_LENGTH..=HALF_LENGTH).step_by(2);
        let mean =
            |aside| steps().map(|step| self.color(at, along, step, aside)).sum::<Vec4>() / steps().count() as f32;
        let colors: Vec<Vec4> = (-reach..=reach).map(mean).collect();
        let coverage = coverage(ink, compare::median_color(&colors).truncate());
        let covered: Vec<f32> = colors.iter().map(|color| coverage(color.truncate())).collect();
        // A highlight down the middle of a tube must not split it.
        let smooth: Vec<f32> = covered.windows(3).map(|near| (near[0] + 2.0 * near[1] + near[2]) / 4.0).collect();
        let margin = HALF_WIDTH as usize - 1;
        let crest = (margin..smooth.len() - margin).max_by(|&a, &b| smooth[a].total_cmp(&smooth[b]))?;
        // A filled disc raises one side.
        let lowest = |side: &[f32]| side.iter().copied().fold(f32::MAX, f32::min);
        let base = lowest(&smooth[crest - margin..crest]).max(lowest(&smooth[crest + 1..=crest + margin]));
        centre(&smooth, crest, base.midpoint(smooth[crest]))
            .filter(|_| smooth[crest] - base >= LEAST_COVERAGE)
            .map(|index| index + 1.0 - f64::from(reach))
    }

    /// How many units along its line from `at` a dot is.
    fn dot(&self, at: DVec2, along: DVec2, ink: Option<Color>) -> Option<f64> {
        let reach = self.reach + DOT_REACH;
        let row = |aside| (-reach..=reach).map(|step| self.color(at, along, step, aside)).collect::<Vec<_>>();
        let rows: Vec<Vec<Vec4>> = (-DOT_REACH / 2..=DOT_REACH / 2).map(row).collect();
        let some: Vec<Vec4> = rows.iter().flatten().step_by(4).copied().collect();
        let coverage = coverage(ink, compare::median_color(&some).truncate());
        let mut areas = vec![0.0; rows[0].len()];
        for row in &rows {
            let covered: Vec<f32> = row.iter().map(|color| coverage(color.truncate()).clamp(0.0, 1.0)).collect();
            // What runs the whole length of a row is the line itself.
            let ends = covered[..4].iter().chain(&covered[covered.len() - 4..]);
            let line = median(ends.map(|&share| share.into())).unwrap_or(0.0) as f32;
            areas.iter_mut().zip(covered).for_each(|(area, share)| *area += (share - line).max(0.0));
        }
        // A ring has two crests, so the centre is taken from all that stands out, however it is parted.
        let floor = areas.iter().copied().fold(0.0, f32::max) / 3.0;
        let weights = areas.iter().map(|area| f64::from((area - floor).clamp(0.0, floor / 2.0)));
        let (moment, mass) = weights
            .zip(-reach..)
            .fold((0.0, 0.0), |(moment, mass), (weight, step)| (moment + weight * f64::from(step), mass + weight));
        Some(moment / mass).filter(|offset| {
            offset.abs() <= self.reach.into()
                && areas.iter().map(|area| (area - floor).max(0.0)).sum::<f32>() >= LEAST_AREA
        })
    }
}

/// The centre of the values around `crest` that are above `level`, as an index.
fn centre(values: &[f32], crest: usize, level: f32) -> Option<f64> {
    let first = (0..crest).rev().find(|&index| values[index] <= level)?;
    let last = (crest..values.len()).find(|&index| values[index] <= level)?;
    let crossing = |low: usize, high: usize| {
        low as f64
            + (high as f64 - low as f64) * f64::from((level - values[low]) / (values[high] - values[low]).max(1e-6))
    };
    (last > crest).then(|| crossing(first, first + 1).midpoint(crossing(last, last - 1)))
}
