//! A dot of one style and ink, tabulated by the distance from its centre.

use glam::Vec2;

use crate::compare::paint::{Layer, Ycc};

/// How finely a stamp is tabulated.
pub const STEPS_PER_PX: f32 = 8.0;

pub struct Stamp {
    pub(super) layers: Vec<Layer>,
    pub(super) ink: Ycc,
    pub(super) radius_px: f32,
    /// How far from its centre it changes pixels.
    pub(super) reach_px: f32,
    pub(super) is_under_line: bool,
    pub(super) squareness: f32,
}

impl Stamp {
    #[inline]
    pub fn at(&self, from_centre_px: Vec2) -> Layer {
        let round_px = from_centre_px.length();
        let distance_px = round_px + self.squareness * (from_centre_px.abs().max_element() - round_px);
        self.layers.get((distance_px * STEPS_PER_PX) as usize).copied().unwrap_or(Layer::CLEAR)
    }
}
