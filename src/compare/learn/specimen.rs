//! One capture's marks of one kind, and their gain under a style.

use crate::{
    compare::{example::Example, paint::Pen, tuning::LEARNING},
    input::Style,
    scene::MarkKind,
};

/// The examples of one capture, which share a size and a blur.
#[derive(Clone)]
pub struct Specimen {
    pub examples: Vec<Example>,
    pub pen: Pen,
    pub unit: f64,
}

impl Specimen {
    /// Its own pen in a style. The style's outer edge need not be at 1, so that a search can move that edge alone.
    pub fn pen_in(&self, style: &Style) -> Pen {
        let mut pen = self.pen.styled(style, self.pen.width_px);
        let outer = pen.section.bands().last().map_or(1.0, |band| band.edge);
        pen.section.bands_mut().iter_mut().for_each(|band| band.edge /= outer);
        Pen { width_px: pen.width_px * outer, ..pen }
    }

    /// The gain of each example.
    pub fn gains(&self, style: &Style) -> impl Iterator<Item = f32> {
        let pen = self.pen_in(style);
        self.examples.iter().map(move |example| example.gain(&pen))
    }

    /// Moves each example to where the style fits best.
    pub fn centre(&mut self, style: &Style) {
        let pen = self.pen_in(style);
        for example in &mut self.examples {
            let reach_px = if example.kind().is_some_and(MarkKind::is_tick) {
                LEARNING.tick_reach_px
            } else {
                LEARNING.line_reach_px
            };
            if let Some(found) = example.sought(&pen, reach_px) {
                *example = found.centred(&pen);
            }
        }
    }
}
