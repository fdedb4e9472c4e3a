//! Finding thin ridges of colour, and the lines that they propose.

tuning! {
    RIDGES: Ridges {
        /// The least tint, in levels, that counts as ink. JPEG leaves a 1.5 px line about a third of its own.
        least_tint: f32 = 15.0,
        /// The cosine between an ink and what tone mapping makes of it. ACES turns pure green by 35° towards yellow.
        toned_hue: f32 = 0.72,
        /// Blur leaves a hairline at least this share of its ink.
        least_coverage: f32 = 0.12,
        /// A ridge's flanks are this many half-size cells from it, which clears the widest line.
        flank_cells: usize = 4,
        /// In an image of a larger unit than this, wider ridges are sought too.
        enlarged: f64 = 1.4,
        /// Flanks within this many levels of each other are both rock. Otherwise the more colourful one may be another
        /// mark.
        same_rock: f32 = 60.0,
        /// An ink's channels span this many levels, and its highest reaches this level. A stain in the rock is duller
        /// or darker.
        ink_saturation: f32 = 70.0,
        ink_level: f32 = 110.0,
        /// Points this many half-size cells apart are one stroke.
        link_cells: i32 = 3,

        /// The cosine between two tints of one ink, on different rock.
        same_hue: f32 = 0.85,
        /// An ink whose channels span fewer levels than this has no hue to seek.
        grey: f32 = 40.0,
        /// An ink's hue can be told from that of its rock if they differ by this many levels.
        unlike_rock: f32 = 25.0,
        /// The weight of a change in the rock's brightness, against one in its hue.
        brightness_weight: f32 = 0.05,

        /// How far a ridge may be from its line, in the image's unit. Ridges are found at half size.
        slack: f64 = 2.2,
        /// Fewer ridge points than this, which is about 24 px of line, are a scrap.
        least_points: usize = 12,
        /// A section must show over this much of the circumference.
        least_turn_rad: f64 = 0.8,
        /// How many strokes seed a section, how many planes are tried through each, and on how many points.
        most_seeds: usize = 24,
        tries: usize = 80,
        most_points: usize = 400,
    }
}
