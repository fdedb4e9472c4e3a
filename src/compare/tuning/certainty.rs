//! Deciding whether a reading counts as measured.

/// What it takes to say that one kind of Hub's lines is out of place.
#[derive(Clone, Copy)]
pub struct Bar {
    /// It must be this many standard errors beyond the tolerance.
    pub errors: f64,
    /// Where colour is compressed, one that is less than this beyond the tolerance is at most in doubt.
    pub compression_px: f64,
    /// The lead that puts it in doubt. What the ground gets wrong stays below that.
    pub in_doubt: f32,
}

tuning! {
    CERTAINTY: Certainty {
        /// The error of one stretch or dot, in pixels, when asking whether they pin a plane.
        sighting_px: f64 = 0.3,
        /// A mark is out of place only by this many standard errors, and in place only if this many leave it within
        /// twice the tolerance.
        off_errors: f64 = 3.0,
        in_place_errors: f64 = 2.0,

        /// A line of Hub's is measured only if this share of it shows both of its edges off the burned-in ink.
        clear_share: f64 = 0.2,
        /// A line is out of place if it gains this much more there, for each stretch, than any line would in its place.
        displaced: f32 = 3.0,
        /// A line in place may have any width, which is a freedom that the other lacks. So only this share of its gain
        /// counts.
        in_place_share: f32 = 0.85,
        /// A BOH runs along the grid on which JPEG halves the colour, so that error does not average out along it.
        boh: Bar = Bar { errors: 0.5, compression_px: 0.4, in_doubt: 1.3 },
        /// An ellipse's offset is that of its worst place, and a disc's edge may run beside it.
        ellipse: Bar = Bar { errors: 1.5, compression_px: 0.0, in_doubt: 1.8 },
        /// The core hides the underside of a tube or a wide line, which then seems up to this much further off the surface.
        lift_error_mm: f64 = 0.25,
        /// A line that is typically this near to where its disc ends, or within half its own width, may be that disc's rim.
        on_a_rim: f64 = 1.0,
        /// A dot is out of place only if it is this many times as wide as its line. A narrower one fits wherever that line
        /// is crossed or shaded.
        wider_than_line: f64 = 1.6,
        /// A lamp moves the brightest part of a sphere by up to this share of its width.
        shaded: f64 = 0.07,
    }
}
