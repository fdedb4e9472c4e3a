//! Finding Hub's lifts and widths from one screenshot.

use super::MODEL;

tuning! {
    HUB_LOOK: HubLook {
        /// The lifts that are tried, in millimetres, and the one at which the pixels are gathered.
        lifts_mm: [f64; 8] = [0.0, 0.15, 0.3, 0.45, 0.6, 0.8, 1.0, 1.2],
        middle_lift_mm: f64 = 0.45,
        /// The widths that are tried for lines and for dots, in the image's unit, and the usual ones.
        line_widths: [f32; 11] = [1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.1, 4.8, 5.6, 6.5, 7.5],
        dot_widths: [f32; 18] =
            [5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.2, 14.5, 16.0, 17.5, 19.0, 21.0, 23.0, 25.0, 27.5, 30.0],
        usual_line: f32 = 2.5,
        usual_dot: f32 = 8.0,
        /// Dots that are all out of place tell no width here, so they may later be found to be this wide.
        wide_dot: f32 = 13.0,
        /// A screenshot may have been compressed, or not.
        color_blurs_px: [f32; 2] = [0.8 * MODEL.subsampled_px, MODEL.crisp_px],
        /// A stretch that is out of place still tells its width, with this share of its gain.
        astray: f32 = 0.85,
        /// A dot has about this many times the gain of a stretch.
        stretches_in_a_dot: f32 = 10.0,
        /// More marks of a kind than this add time, and no accuracy.
        most_marks: usize = 9,
        /// What an unusual look costs, in the gain of one stretch. The costs decide only where the pixels do not. This
        /// one is for each millimetre of the dots' lift.
        lift_cost: f32 = 1.0,
        /// For each square millimetre by which the lines' lift differs from the dots'. Lines that hide in the burned-in
        /// ones show no lift, so they take the dots'.
        unlike_lifts_cost: f32 = 6.0,
        /// For each unit by which the lines' width, and the dots', differs from the usual one.
        line_width_cost: f32 = 0.4,
        dot_width_cost: f32 = 0.15,
    }
}
