//! Measuring the ticks.

use super::LINES;

tuning! {
    TICKS: Ticks {
        /// A tick is one stretch with no others to bear it out, and white veins look like it. So it needs
        /// this much gain in its place, and twice as much, with both its ends, anywhere else.
        in_place: f32 = 1.5 * LINES.seen,
        /// The share of a tick at each end that its cross-section leaves out, for caps and small slides.
        end: f64 = 0.12,
        /// Three stretches of a BOH lie within this of a tick that crosses it, in the image's unit.
        beside: f64 = 33.0,
        /// A tick is missing if bare rock in its place gains less than this. A hairline in a small JPEG may lose a third of it.
        absent: f32 = -3.0 * LINES.seen,
    }
}
