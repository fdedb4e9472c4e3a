//! Finding each mark in the frame that wgpu drew.

tuning! {
    FRAME: Frame {
        /// A drawn mark is sought this many steps of this size each way from its place.
        steps: i32 = 12,
        step_px: f64 = 0.25,
        /// At how many places along a line it is found. The one that is furthest off counts.
        places: usize = 3,
        /// The largest difference in a pixel's coverage that is only rounding, and the largest that is still the same
        /// mark.
        rounding: f64 = 0.05,
        same_mark: f64 = 0.3,
    }
}
