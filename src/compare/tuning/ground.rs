//! Predicting what a screenshot would show with no marks of Hub's, and leaving out its labels.

tuning! {
    GROUND: Ground {
        /// A tick at the core's end is measured over the backdrop within this of it, in the image's unit, if that typically
        /// strays from one colour by no more than these levels.
        past_the_end: f64 = 9.0,
        flat_backdrop: f64 = 3.0,
        /// The least change of colour that is ink, in levels. Compression and relighting stay below it.
        vivid: f32 = 24.0,

        /// Light is taken to be even within this many cells of this many pixels, each way.
        cell_px: i32 = 6,
        even_cells: i32 = 3,
        /// Pixels this near to a mark, in the image's unit, are not used to learn the light.
        mark_reach: f64 = 11.0,
        /// Nor are those whose colour changes by more than this many levels beyond what the light explains.
        most_surprise: f32 = 45.0,
        /// A cell is not under the core's one lamp if the log of its light misses that lamp's by this much. Tone mapping and
        /// a second lamp stay within it, and a label does not. The lamp is fitted this many times over.
        off_lamp: f64 = 0.2,
        lamp_rounds: usize = 6,
        /// Detail fainter than this, in levels, is lost to compression, and says nothing of Hub's contrast.
        least_detail: f32 = 10.0,
        /// The least and most contrast that tone mapping or a wrong colour space leaves.
        least_contrast: f32 = 0.4,
        most_contrast: f32 = 1.6,
        /// Mipmaps and compression soften a picture by no more than this many passes of a small blur.
        most_passes: usize = 6,
        /// This many levels are added to both sides of the ratio of two lights, which in black rock is only noise.
        darkest: f32 = 8.0,
        /// One pass changes a picture's crispness by about a quarter, so it is not worth taking for less than half
        /// that.
        worth_a_pass: f32 = 1.15,
        /// The share of an ink's pixels that are taken to be covered by it in full.
        solid: f32 = 0.25,
        /// A pixel that is this much lighter than its ground is a tick or a label, and no rock.
        whitened: f32 = 110.0,
        /// Hub's contrast is taken to be the texture's, with as much evidence as 200 pixels of the faintest detail
        /// give.
        contrast_doubt: f32 = 20_000.0,

        /// A pixel is foreign if it is this many levels lighter or darker than its ground, and has no mark's hue. On dark rock
        /// a dark label differs by less, so this share of the lighter of the two is enough.
        foreign: f32 = 45.0,
        foreign_share: f32 = 0.4,
        /// A square of this many units a side is part of a label if this share of it is foreign. No line fills so much
        /// of one.
        square: f64 = 13.0,
        filled: f64 = 0.42,
        /// A label's border and the ringing around it reach this far beyond such a square.
        border: f64 = 3.0,
        /// If more of the core than this share looks foreign, that is wrong rock, and nothing is left out. Labels cover up
        /// to a third of a core that lies on its side.
        most_hidden: f64 = 0.4,
        /// A disc's edge may have a rim, which reaches this far to each side of it, in the image's unit.
        disc_rim: f64 = 3.0,
        /// And that edge is known only to this many core radii, which is many pixels at the ends of a steep disc.
        rim_error: f64 = 0.025,
    }
}
