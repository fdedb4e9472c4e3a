//! A dot of one pen and ink, tabulated by the distance from its centre.

use glam::Vec2;

use super::paint::{Layer, Pen, Ycc};

/// How finely a stamp is tabulated.
const STEPS_PER_PX: f32 = 8.0;

pub struct Stamp {
    layers: Vec<Layer>,
    pub pen: Pen,
    pub ink: Ycc,
    /// How far from its centre it changes pixels.
    pub reach_px: f32,
}

/// The variance of the pixels' places within a cell.
pub fn spread_px2(cell_px: f64) -> f32 {
    ((cell_px * cell_px - 1.0) / 12.0) as f32
}

impl Stamp {
    /// For a patch whose cells are of this size.
    pub fn new(pen: &Pen, ink: Ycc, cell_px: f64) -> Self {
        let nib = pen.nib(spread_px2(cell_px));
        let radius_px = pen.radius_px();
        let steps = 0..((radius_px + nib.fringe_px) * STEPS_PER_PX) as usize;
        let layer = |distance_px: f32| {
            let disc = nib.band(ink, pen.width_px, distance_px);
            let outline = || nib.band(Ycc::X * pen.outline_level, pen.outline_px, distance_px - pen.width_px / 2.0);
            if pen.outline_px > 0.0 { outline().over(disc) } else { disc }
        };
        let layers = steps.map(|step| layer((step as f32 + 0.5) / STEPS_PER_PX)).collect();
        // A square's corners are further out than its sides.
        let to_side = 1.0 - pen.squareness.max(0.0) * (1.0 - std::f32::consts::FRAC_1_SQRT_2);
        let reach_px = (radius_px + nib.fringe_px.min(2.0 * cell_px as f32)) / to_side;
        Self { layers, pen: *pen, ink, reach_px }
    }

    #[inline]
    pub fn at(&self, from_centre_px: Vec2) -> Layer {
        let round_px = from_centre_px.length();
        let distance_px = round_px + self.pen.squareness * (from_centre_px.abs().max_element() - round_px);
        self.layers.get((distance_px * STEPS_PER_PX) as u32 as usize).copied().unwrap_or(Layer::CLEAR)
    }
}
