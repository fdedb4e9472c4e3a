//! Telling a mark that is far from its place, or in no record, from a vein or pencil.

tuning! {
    EXTRAS: Extras {
        /// How far a drawn line's stretches typically stray from the exact line, at most. Compression moves
        /// a thin line further than a wide one: by the second number over its width.
        exact_px: f64 = 0.1,
        compression_px2: f64 = 0.2,
        /// The share of a drawn line's stretches that show it, and the share of those that have the recorded lines' width.
        whole: f64 = 0.8,
        even: f64 = 0.6,
        /// Over a known ground, this share of all its stretches must show it, in view or not.
        whole_on_ground: f64 = 0.5,
        /// Two widths are the same within this share, or within this many pixels: a thin line's is not known better.
        same_width_share: f32 = 0.3,
        same_width_px: f32 = 0.8,
        /// A line with fewer stretches than this cannot show that it is exact.
        least_stretches: usize = 6,
        /// A rival must have this many times the gain of the line in the mark's place.
        stronger: f32 = 1.5,
        /// A rival that is nearer than this to a mark's place, in the image's unit, may be just a part of a line that
        /// is on it.
        clear_of_place: f64 = 3.0,

        /// An ellipse of which less than this shows, beside its dots, is no trio's.
        mostly: f64 = 0.5,
        /// A line has the recorded lines' pen if that gives it this share of the gain that its own best pen does, or that it
        /// gives them. A hairline fits a wider pen in a paler colour better than its own.
        nearly: f32 = 0.8,
        /// A line that the scan proposes is fitted if a few of its stretches have this share of the usual gain.
        worth_fitting: f64 = 0.3,
        /// Where the recorded ellipses gain this much on each stretch, a vein's soft and wandering edges tell it from one.
        sharp: f32 = 9.0,
        /// Where they gain less than this, one in a duller colour would not show at all.
        too_poor: f32 = 1.5 * super::LINES.seen,
        /// A line and each of its three dots are worth up to 1. With this much in all they may be a trio's, and with this much
        /// they are. Nearly all trios are worth more than 2.5, and nearly all veins less than 0.3.
        suspect_worth: f32 = 0.5,
        sure_worth: f32 = 2.0,
        /// A line's dots count in full if it is worth this much.
        bears_dots: f32 = 0.2,
        /// What is left of a line's worth if it fits another pen better than the recorded ellipses'.
        other_pen: f32 = 0.6,
        /// A dot is sure with this gain, and a line's dots with up to twice as much in all, the less the line is worth. Where the usual dot is faint, a few grains
        /// or letters are worth as much as it is.
        sure_gain: f32 = 150.0,
        /// No swelling of a vein, or end of a crayon's stroke, gains this much as a dot. It takes an exact edge about 15 px across.
        unmistakable: f32 = 400.0,
        /// A dot's own ellipse has its ink on no more than this share of a circle around it.
        spilt_by_a_line: f64 = 0.3,
        /// The least difference between an ink's highest and lowest channel. Grey marks look like cracks and veins.
        least_saturation: f32 = 50.0,
        /// How far from a mark its own ridges lie, in the image's unit.
        own_ridge: f64 = 6.0,
        /// Two sightings that are nearer than this are of one mark.
        same_place_px: f64 = 2.0,
        /// Where no dot tells their size, they are taken to be twice as wide as the lines, and this much more.
        usual_dot: f32 = 4.0,
        /// Even on a coarse rock, this share of a circle has the rock's usual colour.
        speckled_rock: f64 = 0.33,
        /// Two dots are of one trio if their colours are within this many levels.
        same_color: f32 = 45.0,

        /// A dot with no line is found by a ring of ink within a ring of rock. A line or a label may spoil this many of
        /// their eight pixels.
        spoilt: usize = 3,
        /// The least difference in colour between the rings, in levels.
        vivid: f32 = 18.0,
        /// The rings are tried this far apart, as a share of the width of ink that the inner one must stay within.
        blob_step: f64 = 0.65,
        /// Places with this share of the best one's vividness are within the same dot.
        plateau: f32 = 0.75,
        /// How many places are fitted. A trio has three dots, and a label in its colour has a dozen letters.
        most_places: usize = 12,
        /// Where dots have an outline, this many of the most vivid places are tried for one. So many of the first are fitted even
        /// if they show none, since a white one is lost on white rock.
        most_rims: usize = 48,
        most_rimless: usize = 4,
        /// An outline stands out from the rock by at least this many levels, and no part of it counts for more than this.
        least_rim: i32 = 25,
        full_rim: i32 = 90,
        /// The most gain that a rough colour loses, for each cell of the dot, and that it loses with a rough centre
        /// too.
        most_loss: f32 = 0.6,
        most_rough_loss: f32 = 2.0,
        /// A blob must stand out from its surroundings by this many levels, summed over the duller half of its ring.
        least_vividness: f32 = 40.0,
    }
}
