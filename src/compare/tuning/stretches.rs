//! Cutting a line into stretches, and gathering each one's cross-section.

tuning! {
    STRETCHES: Stretches {
        /// A stretch is long enough to average the rock's grain away, and short enough to fit between
        /// crossing marks: a twentieth of its line, within these limits in the image's unit.
        shortest_stretch: f64 = 8.0,
        longest_stretch: f64 = 16.0,
        /// Of a dashed line's rows, the best inked are used: this much of the share that its dashes cover.
        surely_inked: f32 = 0.75,
        /// How far beyond its own edge a mark spoils the pixels of another.
        fringe_px: f64 = 1.5,
        /// The width assumed of other marks until a pen is known, in the image's unit.
        usual_width: f64 = 4.0,
        /// With this many segments of marks around a place, it is worth asking first whether they bury it.
        crowd: usize = 40,
        /// Rock is within this ratio of the core's typical brightness, and this many levels of its colour.
        /// A label, a table, glare or a crack is not.
        rock_brightness: f32 = 1.9,
        rock_color: f32 = 22.0,
        /// Nor is it more than this share of the way from there to white, which tells pale rock from a white label.
        rock_whiteness: f32 = 0.75,
        /// Ridges are found by their flanks, so a far side nearer than this to a near one may have none.
        far_side_clear: f64 = 11.0,
        /// A far side is looked for at stations this far apart, and it takes this many to tell that it is not drawn.
        far_side_spacing: f64 = 8.0,
        far_side_stations: usize = 4,

        /// The share of the way round from the middle of the view to the outline beyond which nothing is measured. An
        /// ellipse bends too tightly there to have a cross-section, and the backdrop spoils a mark.
        most_oblique: f64 = 0.85,

        /// A ribbon is taken to keep this share of its width even at the outline, where its blur is all that shows.
        least_girth: f64 = 0.3,

        /// How far to each side a line is sought, in the image's unit. Further off, ridges propose it.
        search: f64 = 5.0,
        /// How far a cross-section reaches: that distance, half the widest line, and its fringe.
        reach: f64 = 11.0,
        /// A line gains at most this many times what its weaker edge does, so that the side of a vein is no line.
        weaker_edge: f32 = 4.0,
        /// The spacing of the offsets that are tried. The sharpest peak is about twice as wide.
        step: f64 = 0.5,
    }
}
