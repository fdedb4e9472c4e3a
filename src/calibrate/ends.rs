//! Whether the BOHs' ends speak against the record's points, in an app that draws no ticks.
//!
//! Points that are all too deep, or stretched, draw a camera after them, and it then misses the ends of the BOHs, which no record
//! can move. A line's caps lengthen both its ends alike, and a table or the frame may cut one. So what is compared is the place
//! where the two lines meet, and the middles of both.

use super::{Found, GLIMPSED_PX, sightings::Sighting};
use crate::{
    compare,
    input::{LiftDirection, Lifts},
    scene::LENGTH_M,
};

/// A line whose middle is further out than this share of the core's length has been cut short.
const MOST_STRETCH: f64 = 0.025;
/// An end that is this near to the frame's edge, in the image's unit, may have lost its cap there.
const FRAME_EDGE: f64 = 8.0;
/// The BOHs may be drawn this far off the surface, which a rule cannot always tell.
const MOST_LIFT_MM: f64 = 2.0;

/// Whether two captures in three show the same.
pub(super) fn contradict_points(found: &[Found]) -> bool {
    let signs: Vec<[i8; 2]> = found.iter().filter_map(signs).collect();
    let is_common =
        |part: usize, sign: i8| 3 * signs.iter().filter(|signs| signs[part] == sign).count() >= 2 * signs.len();
    !signs.is_empty() && [0, 1].into_iter().any(|part| is_common(part, 1) || is_common(part, -1))
}

/// The way in which a capture's BOHs are shifted from its camera's, and the way in which they are stretched. 0 is neither.
fn signs(found: &Found) -> Option<[i8; 2]> {
    let (camera, ends) = (found.sight.camera, &found.sight.ends);
    // For the two inner ends, and the middles of the upper line and the lower.
    let misses_px = |lift_mm: f64| {
        let lifts = Lifts::all(lift_mm, LiftDirection::Outward);
        let [top, above, below, bottom]: [f64; 4] =
            ends.residuals_px(camera.camera(&ends.givens), lifts).collect::<Vec<_>>().try_into().ok()?;
        Some([above, below, top.midpoint(above), below.midpoint(bottom)])
    };
    let [flat_px, lifted_px] = [misses_px(0.0)?, misses_px(MOST_LIFT_MM)?];
    let [least_px, edge_px] = [GLIMPSED_PX, FRAME_EDGE].map(|px| px * compare::unit_px(&found.sample.evidence.file));
    let sign = |px: f64| if px.abs() > least_px { px.signum() as i8 } else { 0 };
    // What some lift of the BOHs would explain says nothing of the points.
    let [above, below, upper, lower] =
        [0, 1, 2, 3].map(|part| if sign(flat_px[part]) == sign(lifted_px[part]) { sign(flat_px[part]) } else { 0 });
    let is_whole = flat_px[2..].iter().all(|px| px.abs() < MOST_STRETCH * LENGTH_M * camera.px_per_m.y);
    // A line that the frame cuts can only seem shorter than it is.
    let is_inside = |end: &Sighting| (edge_px..ends.givens.frame.height - edge_px).contains(&end.seen.y);
    let is_uncut = upper > 0 || ends.all.iter().all(is_inside);
    Some([i8::from(above == below) * above, i8::from(upper == -lower && is_whole && is_uncut) * upper])
}
