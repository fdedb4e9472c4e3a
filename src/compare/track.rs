//! Reads one line on the core for its *crossings*: places as wide as the pen that differ alike from both sides.
//!
//! A difference is measured against how much this rock varies in brightness and in each hue. On coarse rock a grain differs
//! as much as a thin line does. There a few columns are read side by side, and averaged along each slope that a line may have.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use glam::{DVec2, DVec3, Mat3A, Vec3A};

use super::{
    Marked,
    paint::ROCK_WEIGHTS,
    sampler::Sampler,
    tuning::{MODEL, SCAN},
};
use crate::{
    numbers::{median, top},
    scene::path,
};

/// A line on the core, and the colours along it.
pub struct Track {
    pub knots: Vec<DVec3>,
    /// How many places it has, and where they are until its crossings have been found.
    pub steps: usize,
    pixels: Vec<DVec2>,
    /// For each slope at which a line may cross it, the mean colours over a short piece of such a line.
    slopes: Vec<Vec<Vec3A>>,
    pub crossings: Vec<Crossing>,
}

/// A place where a line may cross a track.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub point: DVec3,
    /// The way in which its colour differs from its sides, as a unit vector.
    tint: Vec3A,
    /// By how many times what the rock usually does.
    pub strength: f32,
    /// Among those of its track that are lighter than their sides, or darker, as it is. The strongest is 1.
    pub rank: usize,
}

impl Crossing {
    pub fn new(point: DVec3, tint: Vec3A, strength: f32, rank: usize) -> Self {
        Self { point, tint: (tint * Vec3A::from_vec4(ROCK_WEIGHTS)).normalize_or_zero(), strength, rank }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        self.tint.dot(other.tint) > SCAN.same_tint
    }
}

/// How many steps it is from the middle of a line to the rock beside it, in brightness and in colour. JPEG keeps the first
/// sharp and blurs the second, and a shadow sets off a light line best right beside it. A dark line is set off by
/// the lighter of the two places.
#[derive(Clone, Copy)]
pub struct Gap(pub [usize; 2]);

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

impl Track {
    /// `width` is the pen's, in steps. So many columns `aside` are read too, on each side.
    pub fn new(sampler: &Sampler, knots: Vec<DVec3>, step_px: f64, width: usize, aside: usize) -> Self {
        let guides = sampler.guides;
        let path = [knots.iter().map(|&knot| guides.camera.project(knot)).collect()];
        let mut pixels = Vec::new();
        for [from, to] in path::segments(&path).filter_map(|segment| path::clipped(segment, DVec2::ZERO, guides.size)) {
            let count = (from.distance(to) / step_px).round().max(1.0);
            let step = (to - from) / count;
            pixels.extend((0..count as u32).map(|index| from + step * (f64::from(index) + 0.5)));
        }
        let across = pixels.first().zip(pixels.last()).map_or(DVec2::ZERO, |(first, last)| (last - first).perp());
        let across = across.normalize_or_zero() * step_px;
        let aside = aside as isize;
        let columns: Vec<_> =
            (-aside..=aside).map(|column| means(sampler.marked, &pixels, across * column as f64, width)).collect();
        let count = columns[0].len();
        (0..count).for_each(|index| pixels[index] = pixels[index + 1].midpoint(pixels[index + width]));
        if aside == 0 {
            return Self { knots, steps: count, pixels, slopes: columns, crossings: Vec::new() };
        }
        // From one slope to the next, the outermost columns move by a step.
        let steepest = (SCAN.steepest * aside as f64).round() as isize;
        let slope = |outermost: isize| {
            let mut sums = vec![Vec3A::ZERO; count];
            for (colors, column) in columns.iter().zip(-aside..) {
                let shift = ((outermost * column) as f64 / aside as f64).round() as isize;
                for (index, sum) in sums.iter_mut().enumerate() {
                    *sum += colors[index.saturating_add_signed(shift).min(count - 1)] / columns.len() as f32;
                }
            }
            sums
        };
        Self { knots, steps: count, pixels, slopes: (-steepest..=steepest).map(slope).collect(), crossings: Vec::new() }
    }

    pub fn find_crossings(
        &mut self,
        sampler: &Sampler,
        weights: Mat3A,
        gap: Gap,
        most: usize,
        is_known: impl Fn(DVec2, bool) -> bool,
    ) {
        // The next track can then use the same memory, while it is still in the processor's cache.
        let (slopes, pixels) = (std::mem::take(&mut self.slopes), std::mem::take(&mut self.pixels));
        let product = |colors: &[Vec3A], index: usize| {
            let [a, b] = gap.sides(colors, index);
            a.dot(weights * b)
        };
        let least = SCAN.least_strength;
        let mut crests = Vec::new();
        for (slope, colors) in slopes.iter().enumerate() {
            let products: Vec<f32> = gap.places(colors).map(|index| product(colors, index)).collect();
            let tops = products
                .array_windows()
                .zip(gap.steps() + 1..)
                .filter(|&(&[before, here, after], _)| (here > least * least) & (here >= before) & (here > after));
            // An edge differs from one side only, so the weaker side counts.
            crests.extend(tops.map(|(&[_, here, _], index)| {
                let [a, b] = gap.sides(colors, index).map(|side| side.dot(weights * side));
                // Positive numbers are in the order of their bits.
                ((here / a.max(b).sqrt()).to_bits(), Reverse(index), slope)
            }));
        }
        let mut crests = BinaryHeap::from(crests);
        let mut kept: Vec<usize> = Vec::new();
        // Pale rock has many dark grains, each of which is stronger than a white line.
        let mut ranks = [0; 2];
        while ranks != [most; 2]
            && let Some((strength, Reverse(index), slope)) = crests.pop()
        {
            let tint: Vec3A = gap.sides(&slopes[slope], index).into_iter().sum();
            let rank = &mut ranks[usize::from(tint.x > 0.0)];
            if *rank == most {
                continue;
            }
            let nudge = top([0, 1, 2].map(|step| product(&slopes[slope], index - 1 + step)));
            let at = pixels[index] + (pixels[index + 1] - pixels[index - 1]) * nudge / 2.0;
            if kept.iter().any(|other| other.abs_diff(index) <= gap.steps())
                || is_known(at, tint.x > 0.0)
                || sampler.marked.ignores(at)
            {
                continue;
            }
            kept.push(index);
            let (theta_rad, z_m) = sampler.guides.camera.unproject(at, sampler.guides.scene.radius_m.value);
            *rank += 1;
            let point = sampler.guides.scene.surface_point(theta_rad, z_m);
            self.crossings.push(Crossing::new(point, tint, f32::from_bits(strength), *rank));
        }
    }
}

/// What the image has beyond its ground beside some pixels, as the mean over each `width` of them.
fn means(marked: Marked, pixels: &[DVec2], aside: DVec2, width: usize) -> Vec<Vec3A> {
    let color = |at: DVec2| marked.spot(at.as_ivec2()).map_or(Vec3A::ZERO, |spot| Vec3A::from_vec4(spot.added()));
    let mut colors: Vec<Vec3A> = pixels.iter().map(|at| color(at + aside)).collect();
    let (count, share) = (colors.len().saturating_sub(width), (width as f32).recip());
    (0..count).for_each(|index| colors[index] = colors[index + 1..][..width].iter().sum::<Vec3A>() * share);
    colors.truncate(count);
    colors
}

/// The inverse of the covariance of the rock's changes over a gap. The few large changes are marks, and are cut down.
pub fn weights(tracks: &[Track], gap: Gap) -> Mat3A {
    let changes = tracks.iter().flat_map(|Track { slopes, .. }| {
        let colors = &slopes[slopes.len() / 2];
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
