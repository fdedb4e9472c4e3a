//! How far the errors of three taps may have moved a structure.
//!
//! Three taps that are close together lie nearly on one line, and the plane then swings far more than a first-order
//! formula says. So the taps are tried again with errors drawn from a fixed seed. It swings further one way than the
//! other, and the truth may lie either way, so the bound is that of the worse.

use std::{f64::consts::TAU, sync::LazyLock};

use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::Plane;
use crate::numbers::rounded;

/// These fix a bound to about a twentieth of itself.
const TRIES: usize = 400;
const COVERED: f64 = 0.95;

/// For each try, the standard normal errors of each tap, round the core and along it.
static ERRORS: LazyLock<Vec<[DVec2; 3]>> = LazyLock::new(|| {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut error = || DVec2::from_angle(TAU * dice.f64()) * (-2.0 * (1.0 - dice.f64()).ln()).sqrt();
    (0..TRIES).map(|_| [error(), error(), error()]).collect()
});

/// The most by which a structure is out, 95 times in 100.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Bound {
    pub pole_deg: f64,
    /// `None` for a plane that may never cross the axis.
    pub depth_mm: Option<f64>,
}

impl Bound {
    /// The angle between the poles of two planes, and the millimetres between their depths.
    pub fn apart(a: &Plane, b: &Plane) -> [f64; 2] {
        let depths = a.axis_z_m().zip(b.axis_z_m());
        let angle_rad = a.normal.cross(b.normal).length().atan2(a.normal.dot(b.normal).abs());
        [angle_rad.to_degrees(), depths.map_or(f64::INFINITY, |(a, b)| (a - b).abs() * 1000.0)]
    }

    pub fn new([pole_deg, depth_mm]: [f64; 2]) -> Self {
        Self { pole_deg: rounded(pole_deg, 2), depth_mm: depth_mm.is_finite().then(|| rounded(depth_mm, 2)) }
    }

    /// From taps whose standard error is `error_mm` each way along the surface. `None` if they fix no plane.
    pub fn of_taps(points_m: &[DVec3], error_mm: f64) -> Option<Self> {
        let plane = Plane::through(points_m)?;
        let chords = [0, 1, 2].map(|tap| points_m[(tap + 1) % 3] - points_m[tap]);
        let swing = chords.into_iter().max_by(|a, b| a.length().total_cmp(&b.length()))?.cross(plane.normal);
        let mut ways: [Vec<[f64; 2]>; 2] = Default::default();
        for errors in ERRORS.iter() {
            let other = Plane::through(&[0, 1, 2].map(|tap| moved(points_m[tap], errors[tap] * error_mm / 1000.0)));
            let way = other.is_some_and(|it| it.normal.dot(swing) * it.normal.dot(plane.normal) > 0.0);
            ways[usize::from(way)].push(other.map_or([90.0, f64::INFINITY], |other| Self::apart(&plane, &other)));
        }
        let mut furthest = |of: usize| {
            let covering = |tried: &mut Vec<[f64; 2]>| {
                let rank = (COVERED * tried.len() as f64) as usize;
                tried.select_nth_unstable_by(rank, |a, b| a[of].total_cmp(&b[of])).1[of]
            };
            ways.iter_mut().filter(|tried| !tried.is_empty()).map(covering).fold(0.0, f64::max)
        };
        Some(Self::new([furthest(0), furthest(1)]))
    }
}

/// A point of the surface, moved round the core and along it.
fn moved(point: DVec3, by_m: DVec2) -> DVec3 {
    let across = point.truncate();
    DVec2::from_angle(by_m.x / across.length()).rotate(across).extend(point.z + by_m.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three taps across `span_deg` of H core, on a plane that rises by `rise_m` to each side.
    fn taps(span_deg: f64, rise_m: f64, towards_rad: f64) -> [DVec3; 3] {
        let tap = |theta: f64| (DVec2::from_angle(theta) * 0.03175).extend(0.1 + rise_m * (theta - towards_rad).cos());
        [-0.5, 0.05, 0.5].map(|share| tap(share * span_deg.to_radians()))
    }

    #[test]
    fn close_taps_fix_a_plane_far_worse_than_wide_ones() {
        let [close, wide] = [24.0, 110.0].map(|span_deg| Bound::of_taps(&taps(span_deg, 0.02, 1.0), 0.5).unwrap());
        assert!((8.0..20.0).contains(&(close.pole_deg / wide.pole_deg)), "{close:?} {wide:?}");
    }

    #[test]
    fn the_bound_of_what_was_tapped_holds_the_true_plane_about_95_times_in_100() {
        let mut dice = fastrand::Rng::with_seed(2);
        for span_deg in [40.0, 70.0, 110.0] {
            let mut covered = [0; 2];
            for _ in 0..1000 {
                let truth = taps(span_deg, 0.05 * dice.f64(), TAU * dice.f64());
                // The sum of twelve dice is as good as normal, and shares nothing with the bound's own errors.
                let mut error_m = || ((0..12).map(|_| dice.f64()).sum::<f64>() - 6.0) * 0.0005;
                let tapped = truth.map(|point| moved(point, DVec2::new(error_m(), error_m())));
                let bound = Bound::of_taps(&tapped, 0.5).unwrap();
                let [deg, mm] = Bound::apart(&Plane::through(&truth).unwrap(), &Plane::through(&tapped).unwrap());
                covered[0] += u32::from(deg <= bound.pole_deg);
                covered[1] += u32::from(bound.depth_mm.is_none_or(|bound| mm <= bound));
            }
            assert!(covered.iter().all(|count| (915..=980).contains(count)), "{span_deg}°: {covered:?}");
        }
    }
}
