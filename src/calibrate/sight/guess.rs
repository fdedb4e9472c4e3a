//! The cameras that would draw the BOHs along a pair of straight lines, and which of them best finds the trios' ink.
//!
//! Where the lines meet is the core's middle, and their ends give its length unless the frame or a table cuts them.
//! That leaves the perspective and the scale across the core, which are tried in steps.

use glam::{DVec2, DVec3};

use super::{Pair, Upright, ink_map::InkMap};
use crate::{
    calibrate::free::FreeCamera,
    compare,
    scene::{Givens, LENGTH_M, MIDDLE_M, Scene},
};

/// One over the distances that are tried, from orthographic to 19 cm. A fit finds the rest.
const NEARNESSES: [f64; 4] = [0.05, 2.2, 3.6, 5.2];
/// The scale across the core, over that along it, is tried between these in steps of this ratio.
const STRETCHES: (f64, f64) = (0.5, 6.0);
const STRETCH_STEP: f64 = 1.03;
/// A core whose ends are not both seen may be up to this many times as long as its lines, and is tried in these steps.
const LONGEST: f64 = 3.0;
const LENGTH_STEP: f64 = 1.008;
/// The steepest tilt. Where the frame cuts a BOH, its length tells nothing, and each tilt is tried in these steps.
const MOST_TILT_DEG: f64 = 42.0;
const TILT_STEP_DEG: f64 = 6.0;
/// Where each ellipse is sampled, in radians from the camera's side.
const TURNS: [f64; 9] = [-1.1, -0.85, -0.55, -0.3, 0.0, 0.3, 0.55, 0.85, 1.1];
/// How far a line or its end may be from where a camera has it, in the image's unit.
const SLACK: f64 = 5.0;
/// A guess scores up to 1 for each sample of ink. These weigh each line's end, and the gap between the two lines.
const END: f64 = 2.0;
const APART: f64 = 3.0;
/// A bonus for a camera with square pixels, so that it wins a tie.
const SQUARE: f64 = 0.5;

/// A camera and its BOHs.
pub struct Guess {
    pub camera: FreeCamera,
    pub pair: Pair,
    pub score: f64,
}

/// The upper BOH and the lower one, each from its top to its bottom.
pub fn bohs(scene: &Scene) -> [[DVec3; 2]; 2] {
    [[LENGTH_M, MIDDLE_M], [MIDDLE_M, 0.0]].map(|heights| {
        let theta = scene.boh_deg[scene.boh_at(heights[0].midpoint(heights[1]))].value.to_radians();
        heights.map(|z_m| scene.surface_point(theta, z_m))
    })
}

/// The points of each trio that a camera should find ink at, with that trio's index.
fn samples(scene: &Scene) -> Vec<(usize, DVec3)> {
    let ellipses = scene.marks.iter().filter_map(|mark| Some((mark.kind.trio()?, mark.plane()?)));
    let points = ellipses.filter(|(_, plane)| !plane.is_parallel_to_axis()).flat_map(|(trio, plane)| {
        let thetas = TURNS.map(|turn| scene.facing_rad.value + turn);
        thetas.map(|theta| (trio, scene.surface_point(theta, plane.z_m(theta, scene.radius_m.value))))
    });
    points.filter(|(_, point)| (0.0..=LENGTH_M).contains(&point.z)).collect()
}

fn steps(from: f64, to: f64, ratio: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(from), move |value| Some(value * ratio).filter(|&value| value <= to))
}

/// The best guess with no tilt, the best with the tilt that the halves suggest, and the best with any other.
pub(super) fn best(scene: &Scene, givens: &Givens, pair: Pair, upright: &Upright, maps: &[InkMap]) -> Vec<Guess> {
    let [upper, lower] = pair.0;
    let slack_px = SLACK * compare::unit_px(upright.image);
    let ends = [upper.ends[0], lower.ends[1]];
    let meetings = [upper.ends[1].y, lower.ends[0].y];
    // A label may hide one line's end, and the other's is then the true one.
    let middles = if (meetings[0] - meetings[1]).abs() < 2.0 * slack_px {
        vec![meetings[0].midpoint(meetings[1])]
    } else {
        meetings.to_vec()
    };
    let lean =
        (upper.lean() * upper.length_px() + lower.lean() * lower.length_px()) / (upper.length_px() + lower.length_px());
    let samples = samples(scene);
    let bohs = bohs(scene);
    let is_cut = ends[0].y < slack_px || ends[1].y > f64::from(upright.image.height()) - slack_px;
    let count = (MOST_TILT_DEG / TILT_STEP_DEG) as i32;
    let tilts_deg = (-count..=count).filter(|&step| is_cut && step != 0).map(|step| f64::from(step) * TILT_STEP_DEG);
    let mut best: [Option<Guess>; 3] = [None, None, None];
    for (middle_y, nearness) in middles
        .into_iter()
        .flat_map(|y| NEARNESSES.into_iter().chain([scene.distance_m.value.recip()]).map(move |n| (y, n)))
    {
        let halves = [middle_y - ends[0].y, ends[1].y - middle_y];
        let tilt_deg = ((halves[0] - halves[1]) / (halves[0] + halves[1]) / (nearness * MIDDLE_M)).asin().to_degrees();
        let is_tilted = (halves[0] - halves[1]).abs() > slack_px && tilt_deg.abs() < MOST_TILT_DEG;
        let tilts = [(0, 0.0)].into_iter().chain(is_tilted.then_some((1, tilt_deg)));
        for (kind, tilt_deg) in tilts.chain(tilts_deg.clone().map(|tilt_deg| (2, tilt_deg))) {
            let slot = &mut best[kind];
            let unit = FreeCamera {
                nearness,
                px_per_m: DVec2::ONE,
                centre_px: DVec2::ZERO,
                roll_deg: -lean.atan().to_degrees(),
                tilt_deg,
            };
            let camera = unit.camera(givens);
            let [[top, upper_middle], [lower_middle, bottom]] =
                bohs.map(|line| line.map(|point| camera.project(point)));
            let middle = upper_middle.midpoint(lower_middle);
            let seen_middles = [upper.at_row(middle_y), lower.at_row(middle_y)];
            let spots: Vec<(&InkMap, DVec2)> =
                samples.iter().map(|&(trio, point)| (&maps[trio], camera.project(point))).collect();

            let by_ends = [halves[0] / (upper_middle.y - top.y), halves[1] / (bottom.y - lower_middle.y)];
            let least = by_ends[0].max(by_ends[1]);
            if !(super::LEAST_PX_PER_M..1e7).contains(&least) {
                continue;
            }
            let stretches = || steps(STRETCHES.0, STRETCHES.1, STRETCH_STEP).take_while(|_| kind < 2).chain([1.0]);
            let stretched = by_ends
                .into_iter()
                .flat_map(|along| stretches().map(move |stretch| DVec2::new(stretch * along, along)));
            let longer = steps(least, LONGEST * least, LENGTH_STEP).filter(|_| tilt_deg == 0.0).map(DVec2::splat);
            for px_per_m in stretched.chain(longer) {
                let apart_px = (upper_middle.x - lower_middle.x) * px_per_m.x;
                let miss = (apart_px - (seen_middles[0].x - seen_middles[1].x)).abs()
                    / (slack_px + (STRETCH_STEP - 1.0) * apart_px.abs());
                let centre_px = seen_middles[0].midpoint(seen_middles[1]) - middle * px_per_m;
                // A line may stop short of its end, under a table. It cannot run past it.
                let short_px =
                    [ends[0].y - (centre_px + top * px_per_m).y, (centre_px + bottom * px_per_m).y - ends[1].y];
                let of_ends: f64 =
                    short_px.iter().map(|px| (1.0 - px.abs() / slack_px).max(if *px < 0.0 { -1.0 } else { 0.0 })).sum();
                let ink: f32 = spots.iter().map(|(map, at)| map.at(upright.turned(centre_px + at * px_per_m))).sum();
                let score = f64::from(ink)
                    + END * of_ends
                    + APART * (1.0 - miss * miss).max(-1.0)
                    + if px_per_m.x == px_per_m.y { SQUARE } else { 0.0 };
                if slot.as_ref().is_none_or(|best| score > best.score) {
                    *slot = Some(Guess { camera: FreeCamera { px_per_m, centre_px, ..unit }, pair, score });
                }
            }
        }
    }
    best.into_iter().flatten().collect()
}
