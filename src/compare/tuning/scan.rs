//! Proposing planes from a few tracks across the image.

tuning! {
    SCAN: Scan {
        /// The tracks along the core, and the rings round it. A cut that is too steep for the first crosses eight rings.
        along: usize = 16,
        around: usize = 48,
        /// How many light crossings each keeps, and how many dark ones. The work grows as the cube of these.
        most_along: usize = 7,
        most_around: usize = 3,
        /// How far apart the three tracks are that give a plane. Near ones suit a cut of which only a part shows.
        spacings_along: [usize; 2] = [3, 6],
        spacings_around: [usize; 2] = [3, 12],
        /// On a core that is shorter than this, half of the tracks may be spoilt, so many more sets of three are tried.
        small_px: f64 = 1200.0,
        spacings_on_small: [usize; 6] = [2, 3, 4, 5, 6, 7],
        /// A crossing differs from its sides by this many times what the rock usually does.
        least_strength: f32 = 1.5,
        /// The cosine between two tints of one ink, on different rock.
        same_tint: f32 = 0.6,
        /// How many steps a crossing may be from its cut.
        slack: f64 = 1.5,
        /// The log of the odds against a drawn line showing no crossing on a track.
        miss_cost: f64 = 2.0,
        /// Any three crossings lie on a plane, so it takes twice as many.
        least_crossings: usize = 6,
        /// The log of the odds that those three bring, and of the number of planes that are tried.
        least_odds: f64 = 25.0,
        /// Bedding gives many planes, and a drawn line is among the most exact.
        most_planes: usize = 3,
        /// A plane that meets the surface at a smaller sine only grazes it, and is near every crossing along there.
        least_uphill: f64 = 0.25,
        /// A faint ink differs from the rock by this many levels. A track is widened until a line of that ink should
        /// differ from its sides by this many times what the rock does, but by no more than these columns on each side.
        faint_ink: f32 = 70.0,
        wanted_strength: f32 = 4.0,
        most_aside: usize = 3,
        /// A line that crosses a track at a greater slope than this is left to the tracks that run the other way.
        steepest: f64 = 1.4,
        /// Planes are also sought through so many of the strongest crossings that are left, and through dots. The other two
        /// points are among so many crossings, and the work grows as the square of that.
        most_anchors: usize = 2,
        most_beside_an_anchor: usize = 16,
        /// The log of the odds against chance putting a dot of the same ink on a cut.
        dot_odds: f64 = 10.0,
        /// One change in so many is enough to tell how the rock varies.
        thinning: usize = 29,
        /// A track is sampled at this share of the pen's width, so that no line falls between two samples.
        step: f64 = 0.6,
    }
}
