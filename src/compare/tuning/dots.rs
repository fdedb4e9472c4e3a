//! Measuring the dots, and learning their look from one image.

tuning! {
    DOTS: Dots {
        /// The least gain of a dot. Rock and bare lines stay well below it.
        seen: f32 = 15.0,
        /// And the gain of one that needs no other dot to bear it out.
        strong: f32 = 60.0,
        /// The share of the other dots' usual gain that a dot needs where one is expected, and anywhere else.
        in_place: f32 = 0.25,
        elsewhere: f32 = 0.45,
        /// With this share, a dot in its place is not sought elsewhere.
        settled: f32 = 0.6,
        /// A dot need not be found if other marks leave less than this share of its rim. One other dot leaves about half.
        least_shown: f64 = 0.25,
        /// How far from its place, or from the last patch along its ellipse, a dot is sought, in the image's unit.
        nearby: f64 = 5.0,
        /// A fit from a dot's own place is trusted to this distance.
        in_reach: f64 = 1.3,
        /// One that ends further off than this may have stopped on the way to a wide dot's centre, so the dot is sought
        /// too.
        centred: f64 = 0.7,
        /// The steps by which a dot climbs to its centre, in cells. Most are there after two.
        climbing_steps: [f64; 6] = [0.6, 0.6, 0.3, 0.6, 0.6, 0.3],
        /// A peak that hardly falls in half a cell is tried this many cells out.
        flat_top: f64 = 1.25,
        /// A line that is wider than this many pixels suggests that the image was enlarged.
        widest_line: f64 = 6.0,
        /// The largest dot of an app that is not known, with its outline and its fringe, in the image's unit.
        reach: f64 = 11.5,
        /// Dots that are sought elsewhere. More would only take time.
        most_sought: usize = 48,
        /// How far blur and compression carry a dot beyond its edge.
        fringe_px: f64 = 3.0,
        /// A dot of Hub's must have this share of its pixels this many levels from the ground, and an error below this
        /// many cells. Pencil in the ground is flat and of an ink's colour too.
        added_share: f64 = 0.15,
        added_levels: f32 = 35.0,
        sharp: f64 = 0.6,

        /// Where the app's look is not known, the radii that the search starts from, in the image's unit.
        radii: [f32; 7] = [1.6, 2.3, 3.1, 4.0, 5.0, 6.0, 7.2],
        /// Where it is known, the ratio between the sizes that are tried, and the longest step in cells.
        size_step: f32 = 1.09,
        longest_step: f32 = 1.3,
        /// How bright an outline may be: white, or nearly black.
        outlines: [f32; 2] = [255.0, 15.0],
        /// Outlines are tried around a plain disc at this many widths, this far apart. One that is half a step out still fits.
        outline_steps: u8 = 6,
        outline_step: f32 = 1.0,
        /// A dot is called missing only if its place gains at least this much less than a dot usually does. Where dots
        /// are fainter than that, one that is not seen may be there all the same.
        clear: f32 = 130.0,
        /// What a dot of Hub's gains on bare rock, for each cell of its radius. One that is smaller than this many
        /// cells must gain as much as one of that size, or specks would pass for it.
        gain_for_a_cell: f32 = 22.0,
        least_radius: f32 = 4.0,
        /// Where Hub's dots tell no size, they are sought at these many times the one that was guessed.
        resized: [f32; 4] = [1.0, 1.2, 1.45, 1.75],
        /// How many of the styles that fit half of the dots best are tried on them all.
        finalists: usize = 6,
        /// The share of its loss that counts where a pen does not fit a dot. A small, sharp dot may fit no first guess at its
        /// size, and the least bad one must still lead the way.
        loss_share: f32 = 0.02,
        /// Examples that gain this many times as much once they are centred may have been pulled by a pen of the wrong
        /// size.
        pulled: f32 = 1.05,
        /// The style is learnt from no more dots than this.
        most_examples: usize = 6,

        /// At how many distances from a line its sides are searched for a dot's swelling.
        swelling_distances: i32 = 5,
        /// How many pieces are proposed for each piece's length that a dot may reach. A line has three dots, each on
        /// several pieces. Its two ends, labels and crossing lines of its colour swell too.
        most_swellings: f64 = 9.0,

        /// A dot that is this many times as long as it is wide fits no disc. Perspective alone gives less.
        far_from_round: f32 = 1.25,
        /// A sphere on a steeper surface than this is cut no further. Beyond it the core curves away behind the sphere.
        steepest_sine: f64 = 0.95,
    }
}
