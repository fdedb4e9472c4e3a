//! Where the frame has each mark. Marks are sought in the capture from the scene's geometry, and
//! this ties each reading to the pixels that wgpu drew, so that a fault of the renderer cannot pass.

use glam::DVec2;
use rayon::prelude::*;

use super::{Guides, MARKS_TO_A_THREAD, Marks, Reading, Sighting, tuning::FRAME};
use crate::{
    render::{self, Frame},
    scene::{
        Side,
        path::{self, Segment},
    },
};

/// Moves each reading's own place to where `frame` has the mark. One that it lacks is missing.
pub fn anchor(marks: &mut Marks, guides: &Guides, frame: &Frame) {
    let pairs = guides.marks.par_iter().zip(&mut marks.readings).with_min_len(4 * MARKS_TO_A_THREAD);
    pairs.for_each(|(guide, reading)| {
        let Sighting::Found { at, seen_at } = reading.sighting else { return };
        let stations = guides.stations(&guide.near, 2.0);
        let along =
            (1..=FRAME.places).filter_map(|place| Some(stations.get(stations.len() * place / (FRAME.places + 1))?.at));
        let places = along.chain(guide.kind.is_dot().then_some(at));
        let reach_px = render::radius_px(guide.kind) + 2.0;
        let shifts: Option<Vec<DVec2>> =
            places.map(|place| Window::new(guides, frame, place, reach_px).shift()).collect();
        match shifts.map(|shifts| shifts.into_iter().max_by(|a, b| a.length().total_cmp(&b.length()))) {
            Some(shift) => reading.sighting = Sighting::Found { at: at + shift.unwrap_or_default(), seen_at },
            None => *reading = Reading::of(Sighting::Missing),
        }
    });
}

/// A few pixels of a frame, and the marks that should cover them.
struct Window {
    /// Each pixel's centre, and how much of it the frame's marks cover.
    pixels: Vec<(DVec2, f64)>,
    /// Each mark's radius and its segments.
    marks: Vec<(f64, Vec<Segment>)>,
}

impl Window {
    fn new(guides: &Guides, frame: &Frame, at: DVec2, reach_px: f64) -> Self {
        let steps = || (-reach_px as i32..=reach_px as i32).map(f64::from);
        let centres = steps().flat_map(|y| steps().map(move |x| at.floor() + 0.5 + DVec2::new(x, y)));
        let centres = centres.filter(|centre| centre.distance(at) <= reach_px);
        let near: Vec<_> = guides.near(at, Guides::REACH).filter(|near| near.side == Side::Near).collect();
        let marks = near.chunk_by(|a, b| a.mark == b.mark).map(|stretches| {
            (
                render::radius_px(guides.marks[stretches[0].mark].kind),
                stretches.iter().map(|near| near.segment).collect(),
            )
        });
        Self { pixels: centres.filter_map(|at| Some((at, frame.mark_coverage(at)?))).collect(), marks: marks.collect() }
    }

    /// The worst pixel's difference from the marks moved by `shift`.
    fn difference(&self, shift: DVec2) -> f64 {
        let differences = self.pixels.iter().map(|&(at, coverage)| {
            let clear = self.marks.iter().map(|(radius_px, segments)| {
                let squares =
                    segments.iter().map(|&segment| path::nearest(segment, at - shift).distance_squared(at - shift));
                (squares.fold(f64::MAX, f64::min).sqrt() + 0.5 - radius_px).clamp(0.0, 1.0)
            });
            (1.0 - clear.product::<f64>() - coverage).abs()
        });
        differences.fold(0.0, f64::max)
    }

    /// The least shift of the marks that gives the frame's pixels. `None` if none does.
    fn shift(&self) -> Option<DVec2> {
        if self.difference(DVec2::ZERO) <= FRAME.rounding {
            return Some(DVec2::ZERO);
        }
        let steps = || (-FRAME.steps..=FRAME.steps).map(|step| f64::from(step) * FRAME.step_px);
        let shifts = steps().flat_map(|y| steps().map(move |x| DVec2::new(x, y)));
        let tried =
            shifts.map(|shift| (shift, self.difference(shift))).filter(|(_, difference)| *difference < FRAME.same_mark);
        // A line fits as well when slid along itself, so a longer shift must fit clearly better.
        let cost = |(shift, difference): &(DVec2, f64)| difference + FRAME.same_mark * shift.length();
        tried.min_by(|a, b| cost(a).total_cmp(&cost(b))).map(|(shift, _)| shift)
    }
}
