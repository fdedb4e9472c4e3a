//! Traces the lines of one kind, and gives any that does not fit their shared width its own.
//!
//! A ribbon narrows as it turns from the camera, and an app may widen a line in a way that was never learned. Pencil has a width
//! of its own too, so this is done only in an app's learned style, and only for a line that is then exact.

use super::{
    far,
    line::{self, Line},
    paint::Pen,
    sampler::Sampler,
    tuning::{EXTRAS, LINES},
};
use crate::scene::MarkKind;

/// As [`line::trace_all`].
pub fn trace_all(
    sampler: &Sampler,
    is_kind: fn(MarkKind) -> bool,
    boh_pen: Option<Pen>,
) -> (Vec<(usize, Line)>, Option<Pen>) {
    let (lines, pen) = line::trace_all(sampler, is_kind, boh_pen);
    let each = lines.into_iter().map(|(index, line)| (index, at_its_own(sampler, index, &line).unwrap_or(line)));
    (each.collect(), pen)
}

fn at_its_own(sampler: &Sampler, mark_index: usize, line: &Line) -> Option<Line> {
    let is_steady = line.trace.share() >= EXTRAS.whole && line.trace.scatter_px() <= LINES.unsteady_px;
    (!is_steady && sampler.marked.ground.is_none() && sampler.style(line.mark.kind).is_some()).then_some(())?;
    let mark = sampler.guides.scene.marks[mark_index].clone();
    let own = far::fitted(sampler, mark, Some(mark_index), None, Some(line.painted.pen))?;
    (own.trace.gain() > line.trace.gain() && far::is_drawn(sampler, &own)).then_some(own)
}
