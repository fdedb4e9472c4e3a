//! Fits some of a layout's numbers to where the patches were found, by robust least squares.

use glam::{DVec2, DVec3};

use super::{Layout, Pose, patch::Pair};
use crate::{
    dial::{Dial, FREE},
    numbers::median,
    solve::NormalEquations,
};

/// A number of a layout that a fit may change. Its step is how far it is likely to be from where it starts. The fit pulls
/// it gently back in proportion, so a number that the pairs do not decide stays where it was.
pub type Knob = Dial<Layout, f64>;

impl Knob {
    const fn free(value: fn(&mut Layout) -> &mut f64, step: f64) -> Self {
        Self::new(value, step, FREE)
    }

    pub const SCALE: Self = Self::free(|layout| &mut layout.pose.px_per_m, 1000.0);
    pub const NEARNESS: Self = Self::new(|layout| &mut layout.pose.nearness, 1.0, (Pose::LEAST_NEARNESS, f64::MAX));
    pub const RADIUS: Self = Self::free(|layout| &mut layout.skin.radius_m, 0.003);
    pub const LINEAR: Self = Self::free(|layout| &mut layout.skin.linear, 0.3);
    pub const TURN: Self = Self::free(|layout| &mut layout.skin.turn_rad, 0.5);
    pub const LENGTH: Self = Self::free(|layout| &mut layout.skin.length_share, 0.1);
    pub const RISE: Self = Self::free(|layout| &mut layout.skin.rise_m, 0.01);
    pub const STRETCH: Self = Self::free(|layout| &mut layout.stretch, 0.1);
    /// The picture's position and scale.
    pub const FRAME: [Self; 3] = [
        Self::free(|layout| &mut layout.pose.centre_px.x, 200.0),
        Self::free(|layout| &mut layout.pose.centre_px.y, 200.0),
        Self::SCALE,
    ];
    /// The rest of the camera.
    pub const ORBIT: [Self; 6] = [
        Self::free(|layout| &mut layout.pose.azimuth_rad, 0.5),
        Self::free(|layout| &mut layout.pose.pitch_rad, 0.5),
        Self::free(|layout| &mut layout.pose.roll_rad, 0.5),
        Self::free(|layout| &mut layout.pose.aim.x, 0.03),
        Self::free(|layout| &mut layout.pose.aim.y, 0.03),
        Self::NEARNESS,
    ];
}

const ROUNDS: usize = 8;
/// Pairs beyond this many add time, and no accuracy.
const MOST_PAIRS: usize = 900;
/// An error counts for half at this many times the median one, or at this many pixels if that is more.
const OUTLIER_RATIO: f64 = 3.0;
const LEAST_OUTLIER_PX: f64 = 0.2;
/// The misfit is the error that this share of the pairs is within.
const MOST: f64 = 0.9;

impl Pair {
    fn error_px(&self, miss: DVec2) -> f64 {
        miss.dot(self.weight * miss).max(0.0).sqrt()
    }

    /// Roughly its weight in the direction in which its position is surest, from 0 to 1.
    fn strength(&self) -> f64 {
        (self.weight.x_axis.x + self.weight.y_axis.y).min(1.0)
    }
}

/// Where a layout lays each pair's texel on the core.
fn points(layout: &Layout, pairs: &[&Pair]) -> Vec<DVec3> {
    pairs.iter().map(|pair| layout.skin.point(pair.texel)).collect()
}

fn misses(layout: &Layout, pairs: &[&Pair], points: &[DVec3]) -> Vec<DVec2> {
    let lens = layout.lens();
    pairs.iter().zip(points).map(|(pair, &point)| pair.at - lens.project(point)).collect()
}

fn thinned(pairs: &[Pair]) -> Vec<&Pair> {
    let mut chosen: Vec<&Pair> = pairs.iter().collect();
    // The pairs lie on a grid. Keeping every nth could keep only a few columns, so the stride is irrational.
    let share = MOST_PAIRS as f64 / pairs.len() as f64;
    let mut index = 0.0;
    chosen.retain(|_| {
        index += 1.0;
        (index * std::f64::consts::SQRT_2).fract() < share
    });
    chosen
}

/// `start` with its `knobs` turned to fit.
pub fn fit(start: Layout, knobs: &[Knob], pairs: &[Pair]) -> Layout {
    /// The share of its step by which a knob is nudged, to see what it does.
    const NUDGE: f64 = 1e-4;
    let pairs = thinned(pairs);
    let mut layout = start;
    // In steps, from the start.
    let mut moved = vec![0.0; knobs.len()];
    for _ in 0..if knobs.is_empty() { 0 } else { ROUNDS } {
        // Most knobs are the camera's, and leave the points where they were.
        let laid = points(&layout, &pairs);
        let current = misses(&layout, &pairs, &laid);
        let nudged = knobs.iter().map(|knob| {
            let mut nudged = layout;
            *knob.of(&mut nudged) += knob.step * NUDGE;
            let relaid = (nudged.skin != layout.skin).then(|| points(&nudged, &pairs));
            misses(&nudged, &pairs, relaid.as_ref().unwrap_or(&laid))
        });
        let nudged: Vec<Vec<DVec2>> = nudged.collect();
        let typical_px = median(pairs.iter().zip(&current).map(|(pair, &miss)| pair.error_px(miss))).unwrap_or(0.0);
        let outlier_px = (OUTLIER_RATIO * typical_px).max(LEAST_OUTLIER_PX);
        let mut equations = NormalEquations::new(knobs.len());
        // For each knob, how it moves a pair, and that weighted.
        let mut slopes = Vec::with_capacity(knobs.len());
        for (index, (pair, &miss)) in pairs.iter().zip(&current).enumerate() {
            let weight = pair.weight / (1.0 + (pair.error_px(miss) / outlier_px).powi(2));
            slopes.clear();
            slopes.extend(
                nudged.iter().map(|nudged| (miss - nudged[index]) / NUDGE).map(|slope| (slope, weight * slope)),
            );
            equations.add(|a, b| slopes[a].0.dot(slopes[b].1), |a| slopes[a].0.dot(weight * miss));
        }
        let hold = outlier_px.min(1.0).powi(2);
        equations.add(|a, b| if a == b { hold } else { 0.0 }, |a| -hold * moved[a]);
        let mut furthest: f64 = 0.0;
        for ((knob, moved), change) in knobs.iter().zip(&mut moved).zip(equations.solve()) {
            let before = *knob.of(&mut layout);
            knob.turn(&mut layout, change);
            let change = (*knob.of(&mut layout) - before) / knob.step;
            *moved += change;
            furthest = furthest.max(change.abs());
        }
        if furthest < NUDGE {
            break;
        }
    }
    layout
}

/// The same with its misfit, fitted again for as long as that falls well. From a far start, one fit may not get there.
pub fn settled(start: Layout, knobs: &[Knob], pairs: &[Pair]) -> (Layout, f64) {
    const MOST_FITS: usize = 4;
    const FALL: f64 = 0.9;
    let fitted = |start| Some(fit(start, knobs, pairs)).map(|layout| (layout, misfit_px(&layout, pairs)));
    let again = |&(layout, before_px): &(Layout, f64)| {
        (before_px > LEAST_OUTLIER_PX).then(|| fitted(layout))?.filter(|&(_, misfit_px)| misfit_px < FALL * before_px)
    };
    std::iter::successors(fitted(start), again).take(MOST_FITS).last().unwrap_or((start, f64::INFINITY))
}

/// How far the layout is from nearly all the pairs, in pixels. Each counts by how well it is pinned.
pub fn misfit_px(layout: &Layout, pairs: &[Pair]) -> f64 {
    let pairs = thinned(pairs);
    let errors = pairs.iter().zip(misses(layout, &pairs, &points(layout, &pairs)));
    let mut errors: Vec<(f64, f64)> =
        errors.map(|(pair, miss)| (pair.error_px(miss) / pair.strength().sqrt(), pair.strength())).collect();
    errors.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = MOST * errors.iter().map(|(_, strength)| strength).sum::<f64>();
    let within = errors.iter().find(|(_, strength)| {
        left -= strength;
        left <= 0.0
    });
    within.map_or(f64::INFINITY, |(error_px, _)| *error_px)
}
