//! Proposes lines through the ridges that no mark accounts for. Each is then fitted as a drawn mark.

use std::collections::BTreeMap;

use glam::DVec3;

use super::{
    Guides,
    ink::{self, Point},
    spaced,
    tuning::RIDGES,
    waves::{self, SurfacePoint},
};
use crate::{
    numbers::{best, median},
    scene::{LENGTH_M, Plane, signed_rad},
};

/// A ridge point on the core.
#[derive(Clone, Copy)]
struct Spot {
    point: Point,
    place: SurfacePoint,
}

/// A plane whose cut runs along ridges of one hue.
pub struct Section {
    pub plane: Plane,
    pub points: Vec<Point>,
}

fn spots(guides: &Guides, points: &[Point]) -> Vec<Spot> {
    let place = |point: Point| SurfacePoint::new(guides.camera.unproject(point.at, guides.scene.radius_m.value));
    let spot = |&point: &Point| Spot { point, place: place(point) };
    points.iter().map(spot).collect()
}

/// How many metres of the surface a ridge may be from its line.
fn slack_m(guides: &Guides) -> f64 {
    let scene = guides.scene;
    let middle_rad = guides.camera.seen_arc(scene.radius_m.value).unwrap_or(scene.arc.value).middle_rad();
    let [base, top] = [0.0, LENGTH_M].map(|z_m| guides.camera.project(scene.surface_point(middle_rad, z_m)));
    RIDGES.slack * guides.unit * LENGTH_M / base.distance(top).max(1.0)
}

/// The angles of the few lines along the core that have the most of these points.
pub fn axial_angles(guides: &Guides, points: &[Point], z_m: impl Fn(f64) -> bool) -> Vec<f64> {
    let facing_rad = guides.scene.facing_rad.value;
    let step_rad = slack_m(guides) / guides.scene.radius_m.value;
    let spots = spots(guides, points).into_iter().filter(|spot| z_m(spot.place.z_m));
    let mut columns: BTreeMap<i64, Vec<f64>> = BTreeMap::new();
    for turn in spots.map(|spot| signed_rad(spot.place.theta_rad - facing_rad)) {
        // It counts in the next column too, since a line may run between the two.
        (0..2).for_each(|next| columns.entry((turn / step_rad).floor() as i64 + next).or_default().push(turn));
    }
    let mut columns: Vec<_> = columns.into_iter().filter(|(_, turns)| turns.len() >= 2 * RIDGES.least_points).collect();
    columns.sort_by_key(|(_, turns)| std::cmp::Reverse(turns.len()));
    let fullest = spaced(columns, 3, |a, b| a.0.abs_diff(b.0) <= 1);
    fullest.into_iter().filter_map(|(_, turns)| Some(facing_rad + median(turns)?)).collect()
}

/// Sections through the points, longest first. No point is in two.
pub fn sections(guides: &Guides, points: &[Point]) -> Vec<Section> {
    let radius_m = guides.scene.radius_m.value;
    let slack_m = slack_m(guides);
    let is_on = |wave: DVec3, spot: &Spot| spot.place.is_on(wave, radius_m, slack_m);
    let mut strokes = ink::link(points.to_vec());
    strokes.sort_by_key(|stroke| std::cmp::Reverse(stroke.points.len()));
    let mut seeds: Vec<Vec<Spot>> = strokes.iter().take(RIDGES.most_seeds).map(|s| spots(guides, &s.points)).collect();
    let mut free = spots(guides, points);
    let mut sections = Vec::new();
    for _ in 0..RIDGES.most_seeds {
        let Some(longest) = (0..seeds.len()).max_by_key(|&index| seeds[index].len()) else { break };
        let stroke = seeds.swap_remove(longest);
        if stroke.len() < RIDGES.least_points / 2 {
            break;
        }
        // Lines that cross are one stroke, so each hue of it is a seed by itself.
        let of_hue = |of: Spot| stroke.iter().partition::<Vec<Spot>, _>(|spot| of.point.has_hue_of(&spot.point));
        let commonest = best(quartiles(&stroke).map(of_hue), |(seed, _)| seed.len() as f32);
        let Some((seed, rest)) = commonest.filter(|(seed, _)| !seed.is_empty()) else { continue };
        seeds.push(rest);
        let has_hue = |spot: &&Spot| quartiles(&seed).iter().any(|of| of.point.has_hue_of(&spot.point));
        let alike: Vec<Spot> = free.iter().filter(has_hue).copied().collect();
        let voters: Vec<&Spot> = alike.iter().step_by(alike.len().div_ceil(RIDGES.most_points).max(1)).collect();
        // Half of the triples are taken from the seed alone.
        let triple = |number: usize, dice: &mut fastrand::Rng| {
            let third = if number.is_multiple_of(2) || alike.is_empty() { &seed } else { &alike };
            [&seed, &seed, third].map(|pool| pool[dice.usize(..pool.len())].place)
        };
        let support = |wave| voters.iter().filter(|spot| is_on(wave, spot)).count();
        let Some(mut wave) = waves::best(RIDGES.tries, triple, support) else { continue };
        for _ in 0..2 {
            wave = waves::through(alike.iter().filter(|spot| is_on(wave, spot)).map(|spot| spot.place));
        }
        let on_it: Vec<&Spot> = alike.iter().filter(|spot| is_on(wave, spot)).collect();
        if on_it.len() < RIDGES.least_points || turn_covered_rad(&on_it) < RIDGES.least_turn_rad {
            continue;
        }
        let points = on_it.iter().map(|spot| spot.point).collect();
        sections.push(Section { plane: Plane::of_wave(wave, radius_m), points });
        free.retain(|spot| !is_on(wave, spot));
        // What is left of the seed may be another ellipse that crosses this one.
        let has_shrunk = seed.iter().any(|spot| is_on(wave, spot));
        seeds.extend(has_shrunk.then_some(seed));
        seeds.iter_mut().for_each(|seed| seed.retain(|spot| !is_on(wave, spot)));
    }
    sections
}

fn quartiles(spots: &[Spot]) -> [Spot; 3] {
    [1, 2, 3].map(|quarters| spots[spots.len() * quarters / 4])
}

/// How much of the circumference has a point, in steps of about 6°.
fn turn_covered_rad(spots: &[&Spot]) -> f64 {
    const STEP_RAD: f64 = std::f64::consts::TAU / 64.0;
    let step = |spot: &&Spot| (signed_rad(spot.place.theta_rad) / STEP_RAD + 32.0) as u32 % 64;
    f64::from(spots.iter().fold(0_u64, |steps, spot| steps | 1 << step(spot)).count_ones()) * STEP_RAD
}

#[cfg(test)]
mod tests {
    use glam::{DVec2, Vec3};
    use image::{Rgba, RgbaImage};

    use super::*;
    use crate::{
        compare::{
            Ink,
            tests::{BLUE, with},
        },
        scene::testing::scene_of,
    };

    #[test]
    fn a_cut_is_proposed_though_a_far_longer_line_of_another_hue_crosses_it() {
        let scene = scene_of(&serde_json::json!({ "bohAngles": [90, 90] }), &["projection=unwrap"]);
        let camera = scene.flat_camera((100, 900));
        let radius_m = scene.radius_m.value;
        let wave = DVec3::new(0.15, 0.004, 0.0);
        let is_cut = |at: DVec2| SurfacePoint::new(camera.unproject(at, radius_m)).is_on(wave, radius_m, 0.0006);
        let rock = RgbaImage::from_pixel(100, 900, Rgba([130, 125, 120, 255]));
        let image = with(with(rock, Vec3::Y * 255.0, |at| (at.x - 40.0).abs() < 1.5), BLUE, is_cut);
        let found = sections(&Guides::new(&scene, camera, &image), Ink::find(&image, &[]).points());
        assert_eq!(found.len(), 1);
        assert!(found[0].plane.wave_m(radius_m).distance(wave) < 0.001);
    }
}
