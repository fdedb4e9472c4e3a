//! Comparing the frame's rock with the image's.

tuning! {
    ROCK: Rock {
        /// About this many cells span the core's length.
        cells: f64 = 700.0,
        /// Less detail than this, in levels, is no more than compression noise.
        plain: f32 = 0.9,
        /// A block with less than this share of the other's detail is blank, however little that other has.
        blank: f32 = 0.1,
        /// Lighting and exposure make the same rock up to this many times as bright.
        exposure: f32 = 2.5,
        /// The least correlation of two views of the same rock.
        same: f32 = 0.6,
        /// And of two that were paired from among many, where chance does better.
        same_far: f32 = 0.75,
        /// Such a pair must also lead the one in place by this much.
        far_lead: f32 = 0.15,
        /// A block that has this correlation in its place is not sought further.
        surely_same: f32 = 0.85,
        /// A shift counts if this many neighbouring blocks have it, to within this share of itself or of a block's side. On
        /// plain rock, two blocks may be paired with the same wrong streak.
        sharing: usize = 3,
        alike: f64 = 0.25,
        /// How near to the outline a block's centre may be, where 1 is on it. Further out, a photograph's rock is so
        /// foreshortened that two filters give two pictures. A chart's pattern is coarser.
        most_oblique: f64 = 0.62,
        most_oblique_chart: f64 = 0.8,
        /// So many cells inside the outline, the backdrop still bleeds in. On plain rock that edge would outweigh the
        /// grain.
        rim: usize = 3,
        /// The least bend of the correlation that is believed. Even bedding has less.
        damping: f64 = 0.015,

        /// Rounding, on any adapter, stays within this many levels.
        rounding: u8 = 3,
        /// Fewer pixels than this that differ are no fault of the mapping, which moves thousands.
        stray_pixels: u64 = 16,
    }
}
