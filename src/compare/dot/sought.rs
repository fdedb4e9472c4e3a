//! The dots at points of an image's ink. `explain` asks about the same points in trial after trial.

use std::{
    collections::HashMap,
    sync::{Mutex, PoisonError},
};

use glam::{DVec2, IVec2, IVec3, Vec3};
use image::RgbaImage;

use super::{
    UNEXPECTED,
    patch::{Circle, Patch},
};

/// The steps in which a line's direction and width are told apart.
const STEP_RADIANS: f64 = 0.1;
const STEP_PX: f64 = 0.5;

/// An answer rests on these rounded values alone, so it is the same whichever trial asks first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    ink: IVec3,
    at: IVec2,
    direction: i32,
    line_width: i32,
}

/// What has been sought in one image.
#[derive(Debug, Default)]
pub struct Sought(Mutex<HashMap<Question, Option<Circle>>>);

impl Sought {
    /// The whole dot, if there is one, near the pixel `at` of a line.
    pub fn dot(&self, image: &RgbaImage, ink: Vec3, at: DVec2, direction: DVec2, line_width_px: f64) -> Option<Circle> {
        let question = Question {
            ink: ink.round().as_ivec3(),
            at: at.round().as_ivec2(),
            direction: (direction.to_angle() / STEP_RADIANS).round() as i32,
            line_width: (line_width_px / STEP_PX).round() as i32,
        };
        let answers = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = answers().get(&question) {
            return known;
        }
        let found = question.answer(image);
        answers().insert(question, found);
        found
    }
}

impl Question {
    fn answer(self, image: &RgbaImage) -> Option<Circle> {
        let direction = DVec2::from_angle(f64::from(self.direction) * STEP_RADIANS);
        let line_width_px = f64::from(self.line_width) * STEP_PX;
        let patch = Patch::new(image, self.ink.as_vec3(), self.at.as_dvec2(), direction, line_width_px);
        let circle = patch.is_promising().then(|| patch.circle()).filter(|circle| circle.roundness >= UNEXPECTED)?;
        Some(patch.whole_dot(circle))
    }
}
