//! Records and seeded property tests, for the tests of every module.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use serde_json::{Value, json};

use super::Scene;
use crate::input::{Record, Settings};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(30), failure_persistence: None, ..Config::default() }
}

pub fn scene_of(record: &Value, assignments: &[&str]) -> Scene {
    let mut settings = Settings::default();
    assignments.iter().for_each(|assignment| settings.apply_assignment(assignment).unwrap());
    Scene::new(&Record::parse(&record.to_string()).unwrap(), &settings).unwrap()
}

/// A core and its camera, with the projection written out apart from the code under test.
#[derive(Debug, Clone)]
pub struct Rig {
    pub is_n: bool,
    pub fov_deg: f64,
    pub facing_deg: f64,
    /// From the camera's side.
    pub boh_turns_deg: [f64; 2],
    /// Each point's turn from the camera's side, and its z in metres.
    pub points: [(f64, f64); 3],
    pub size: (u32, u32),
}

impl Rig {
    pub fn any() -> impl Strategy<Value = Self> {
        let points = (-55.0..-30.0, -12.0..12.0, 30.0..55.0, 0.09..0.21, [-0.012..0.012, -0.004..0.004]);
        (any::<bool>(), 35.0..85.0, 0.0..360.0, [-40.0..40.0, -40.0..40.0], points, (200..420_u32, 700..1100_u32))
            .prop_map(|(is_n, fov_deg, facing_deg, boh_turns_deg, (a, b, c, z, [slope, bow]), size)| Self {
                is_n,
                fov_deg,
                facing_deg,
                boh_turns_deg,
                points: [(a, z - slope), (b, z + bow), (c, z + slope)],
                size: (size.0.max(size.1 / 4), size.1),
            })
    }

    pub fn radius_m(&self) -> f64 {
        if self.is_n { 0.0238 } else { 0.03175 }
    }

    pub fn record(&self) -> Value {
        let points = self.points.map(|(turn, z_m)| {
            let (sin, cos) = (self.facing_deg + turn).to_radians().sin_cos();
            [cos * self.radius_m() * 100.0, sin * self.radius_m() * 100.0, z_m * 100.0]
        });
        json!({
            "bohAngles": self.boh_turns_deg.map(|turn| self.facing_deg + turn),
            "point_trios": [{"id": "a", "color": "#0000FF", "points": points}],
            "device_info": {
                "cylinder_diameter": if self.is_n { "N" } else { "H" },
                "cylinder_mapping": {"effectiveFOV": self.fov_deg, "visibleArcCenterU": self.facing_deg / 360.0, "visibleArcDegrees": 180},
            },
        })
    }

    /// The pixel of a surface point, by the formula in `docs/model.md`.
    pub fn pixel(&self, turn_deg: f64, z_m: f64) -> glam::DVec2 {
        let width = f64::from(self.size.0);
        let height = f64::from(self.size.1);
        let r = self.radius_m();
        let tangent = (self.fov_deg.to_radians() / 2.0).tan();
        let f = height / 2.0 / tangent;
        let depth = r + 0.15 / tangent - r * turn_deg.to_radians().cos();
        glam::DVec2::new(
            width / 2.0 + f * r * turn_deg.to_radians().sin() / depth,
            height / 2.0 - f * (z_m - 0.15) / depth,
        )
    }
}
