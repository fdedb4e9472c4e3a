//! Fitting the pen that drew a kind of line.

tuning! {
    PENS: Pens {
        /// The widths that the search starts from, in the image's unit. Each is within 25% of the next.
        widths: [f32; 6] = [1.0, 1.6, 2.4, 3.4, 4.6, 6.0],
        /// In an image that was enlarged, half the width of an edge may be this share of its line's width.
        most_blur: f32 = 0.33,
        /// Where edges are more blurred than this, width, blur and centre pull on each other. The pen is then fitted again
        /// for as long as its gain grows by this ratio, up to this many times.
        blurred_px: f32 = 1.75,
        progress: f32 = 1.002,
        most_rounds: usize = 6,
        /// The widest line of an app that is not known, in the image's unit.
        widest: f32 = 9.0,
        /// A hairline that a CDN has shrunk is this narrow.
        least_width_px: f32 = 0.6,
        /// Profiles beyond this many add time, and no accuracy.
        most_profiles: usize = 10,
        /// Every start is tried on one profile in this many, and on the rest if it has this share of the best one's
        /// gain.
        few: usize = 4,
        hopeful: f32 = 0.6,
        /// A learned style is tried this many times narrower and wider than it was ever seen, for another phone or a
        /// resized image, in steps of this ratio.
        unseen_ratio: f32 = 1.7,
        width_step: f32 = 1.3,
        /// A wide line fits no pen whose edges are over a pixel from its own, so no step is longer than this.
        longest_step_px: f32 = 3.0,
        /// Unless the app is known to draw so, a line that is more transparent than this could as well be pencil.
        least_opacity: f32 = 0.8,
        /// The first step of the search for a colour, in levels.
        color_step: f32 = 32.0,
    }
}
