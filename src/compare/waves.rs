//! Finds a plane's cut among scattered points on the core, by random sample consensus.
//!
//! A cut is a *wave*: z = a + b cos θ + c sin θ. Any three points give one. Many triples are tried, and the wave that
//! the most points bear out is kept.

use fastrand::Rng;
use glam::DVec3;

use crate::{
    scene::{LENGTH_M, Plane},
    solve,
};

/// A point of the core's surface.
#[derive(Debug, Clone, Copy)]
pub struct SurfacePoint {
    pub theta_rad: f64,
    pub z_m: f64,
    terms: DVec3,
}

impl SurfacePoint {
    pub fn new((theta_rad, z_m): (f64, f64)) -> Self {
        Self { theta_rad, z_m, terms: Plane::wave_terms(theta_rad) }
    }

    /// Whether it is within `slack_m` of a wave, measured across that wave.
    pub fn is_on(&self, wave: DVec3, radius_m: f64, slack_m: f64) -> bool {
        let slope = (wave.z * self.terms.y - wave.y * self.terms.z) / radius_m;
        (wave.dot(self.terms) - self.z_m).powi(2) < slack_m * slack_m * (1.0 + slope * slope)
    }
}

/// The source of every random choice. It always starts alike, so that a verdict never flakes.
pub fn dice() -> Rng {
    Rng::with_seed(0)
}

/// The wave that fits some points best.
pub fn through(points: impl IntoIterator<Item = SurfacePoint>) -> DVec3 {
    solve::least(points.into_iter().map(|point| (point.terms, point.z_m)))
}

/// Of the waves through `tries` triples, the one with the most support. `triple` is given the number of the try.
pub fn best(
    tries: usize,
    triple: impl Fn(usize, &mut Rng) -> [SurfacePoint; 3],
    support: impl Fn(DVec3) -> usize,
) -> Option<DVec3> {
    let mut dice = dice();
    let waves = (0..tries).map(|number| through(triple(number, &mut dice)));
    // A steeper cut runs along the core, as a pencil line does.
    waves.filter(|wave| wave.y.hypot(wave.z) < LENGTH_M).max_by_key(|&wave| support(wave))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_is_found_among_as_many_stray_points() {
        let truth = DVec3::new(0.12, 0.02, -0.01);
        let mut scatter = dice();
        let points = (0..80).map(|index| {
            let theta_rad = f64::from(index) * 0.03;
            let z_m = if index % 2 == 0 { truth.dot(Plane::wave_terms(theta_rad)) } else { scatter.f64() * LENGTH_M };
            SurfacePoint::new((theta_rad, z_m))
        });
        let points: Vec<SurfacePoint> = points.collect();
        let support = |wave| points.iter().filter(|point| point.is_on(wave, 0.03, 0.0003)).count();
        let found = best(80, |_, dice| [(); 3].map(|()| points[dice.usize(..points.len())]), support).unwrap();
        assert!(found.distance(truth) < 0.001, "{found}");
    }
}
