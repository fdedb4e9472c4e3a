//! A camera that is fitted to one capture alone. `calibrate` learns from such cameras; no verdict ever rests on one.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::sightings::Sightings;
use crate::{
    check::Staged,
    dial::{Dial, FREE},
    input::{Bands, Diameter, Formula, Gauge, Projection, Rule, Scale},
    scene::{self, Camera, Givens, LENGTH_M, MIDDLE_M},
    solve,
};

/// From an eye 20 m away, whose perspective no image shows, to one 7 cm from the axis.
const NEARNESS: (f64, f64) = (0.05, 14.0);
const TURNS_DEG: (f64, f64) = (-45.0, 45.0);
const DIALS: [Dial<FreeCamera, f64>; 7] = [
    Dial::new(|camera| &mut camera.nearness, 0.05, NEARNESS),
    Dial::new(|camera| &mut camera.px_per_m.x, 20.0, (1.0, f64::MAX)),
    Dial::new(|camera| &mut camera.px_per_m.y, 5.0, (1.0, f64::MAX)),
    Dial::new(|camera| &mut camera.centre_px.x, 1.0, FREE),
    Dial::new(|camera| &mut camera.centre_px.y, 1.0, FREE),
    Dial::new(|camera| &mut camera.roll_deg, 0.1, TURNS_DEG),
    Dial::new(|camera| &mut camera.tilt_deg, 0.1, TURNS_DEG),
];

/// The numbers of a camera, each of which does one plain thing to the picture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FreeCamera {
    /// One over the eye's distance from the axis, in metres.
    pub nearness: f64,
    /// The scale at the core's centre, and the pixel of that centre.
    pub px_per_m: DVec2,
    pub centre_px: DVec2,
    pub roll_deg: f64,
    pub tilt_deg: f64,
}

impl FreeCamera {
    /// The camera that a capture's rule gives, in the pixels of the whole image with any black bands.
    pub fn of(staged: &Staged) -> Self {
        let (rule, camera) = (staged.model.settings.rule(), staged.camera());
        Self {
            nearness: staged.scene.givens(staged.capture.framing).distance_m(&rule).recip().max(NEARNESS.0),
            px_per_m: camera.px_per_m,
            centre_px: camera.project(DVec3::Z * MIDDLE_M) + DVec2::Y * f64::from(staged.capture.bands_px.0),
            roll_deg: rule.roll_deg,
            tilt_deg: rule.tilt_deg,
        }
    }

    /// The rule that gives this camera whatever the record says, for a core of this radius.
    pub fn rule(&self, radius_m: f64) -> Rule {
        let scale = |gauge, px| Scale { gauge, px: Formula::constant(px) };
        Rule {
            distance_mm: Some(Formula::constant(1000.0 / self.nearness.max(NEARNESS.0))),
            along: scale(Gauge::Axis, self.px_per_m.y * LENGTH_M),
            across: Some(scale(Gauge::Turn, self.px_per_m.x * TAU * radius_m)),
            centre_px: self.centre_px.to_array().map(Formula::constant),
            roll_deg: self.roll_deg,
            tilt_deg: self.tilt_deg,
            bands: Bands::Kept,
            ..Rule::DOCUMENTED
        }
    }

    pub fn camera(&self, givens: &Givens) -> Camera {
        givens.camera(&self.rule(givens.radius_m))
    }

    /// A core of the other diameter makes just the same picture under a camera that is stretched across it. If that
    /// camera has square pixels where this one has not, the record's diameter may be wrong. This gives it, with the
    /// sightings on that core.
    pub fn square_on_the_other_core(&self, sightings: &Sightings) -> Option<(Self, Sightings)> {
        /// Pixels count as square within this share, which is about as well as two trios fix the scale across the core.
        const SQUARE: f64 = 0.06;
        let Givens { radius_m, projection, .. } = sightings.givens;
        let other_m = [Diameter::H, Diameter::N].map(scene::radius_m).into_iter().find(|&other| other != radius_m)?;
        let ratio = other_m / radius_m;
        let px_per_m = self.px_per_m / DVec2::new(ratio, 1.0);
        let is_square = projection == Projection::Perspective && (px_per_m.x / px_per_m.y - 1.0).abs() < SQUARE;
        let other = sightings.on_radius(other_m);
        is_square.then(|| (Self { nearness: self.nearness / ratio, px_per_m, ..*self }, other))
    }

    /// The camera near this one that fits some sightings, of which those well beyond `scale_px` are outliers.
    pub fn fitted(self, sightings: &Sightings, scale_px: f64) -> Self {
        /// The weight of a weak pull towards a plain camera, which decides only what the marks leave open.
        const HOLD: f64 = 0.02;
        /// The departures that the pull counts as one pixel of error: a change of nearness, a change in the log of the
        /// ratio of the two scales, a roll in degrees and a tilt in degrees.
        const DEPARTURES: [f64; 4] = [1.0, 0.02, 0.5, 0.5];
        let residuals = |free: &Self| {
            let stretch = |camera: &Self| (camera.px_per_m.x / camera.px_per_m.y).ln();
            let departures =
                [free.nearness - self.nearness, stretch(free) - stretch(&self), free.roll_deg, free.tilt_deg];
            let holds = departures.into_iter().zip(DEPARTURES).map(|(departure, usual)| departure / usual);
            sightings.residuals_px(free.camera(&sightings.givens), sightings.lifts).chain(holds).collect()
        };
        let weights: Vec<f64> = sightings.weights().chain([HOLD; DEPARTURES.len()]).collect();
        let start = Self { nearness: self.nearness.max(NEARNESS.0), ..self };
        solve::robust(start, &DIALS, &weights, scale_px, residuals).value
    }
}
