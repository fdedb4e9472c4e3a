//! The errors of a reading that the image cannot show by itself.

tuning! {
    CERTAINTY: Certainty {
        /// A few stretches fit a line too well to show their error. So it is taken to be this, with the weight of one more.
        prior_error_px: f64 = 0.3,
        /// Neighbouring stretches share their rock and their JPEG blocks, so beyond this many they count only by the
        /// square root of their number.
        independent: f64 = 12.0,
        /// What is left of the error however many stretches agree, as a share of the blur in colour. JPEG halves the colour
        /// on a fixed grid, which moves a whole line alike. From lines whose true place is known.
        per_blur: f64 = 0.06,
        /// The least error of a tick, of a line's bound, and of a dot in its plane's fit: our pen is not quite the app's.
        least_error_px: f64 = 0.05,
        /// The error of a centre that is taken from one edge and another line's width.
        borrowed_width_px: f64 = 0.15,

        /// A line of Hub's is out of place if it gains this much more there, for each stretch, than any line would in its
        /// place. With half of that it is in doubt. What the ground gets wrong stays below that.
        displaced: f32 = 3.0,
        /// A line in place may have any width, which is a freedom that the other lacks. So only this share of its gain
        /// counts.
        in_place_share: f32 = 0.85,
        /// The core hides the underside of a tube or a wide line, which then seems up to this much further off the surface.
        lift_error_mm: f64 = 0.25,
        /// A lamp that leaves one side of a sphere black moves what shows of it by this share of its width.
        shaded: f64 = 0.35,
    }
}
