//! The model of a drawn mark: how pixels stray from it, and what a lamp may make of an ink.

use glam::Vec4;

tuning! {
    MODEL: Model {
        /// How far a pixel of flat ink strays from its colour, in levels, once it has been compressed.
        ink_noise: Vec4 = Vec4::new(8.0, 7.0, 7.0, 1.0),
        /// And how far a pixel of a tube or a sphere does, which a lamp may shade.
        lit_ink_noise: Vec4 = Vec4::new(22.0, 14.0, 14.0, 1.0),
        /// An edge in a known ground may be wrong by this share of its contrast. JPEG's half-size colour does that
        /// much.
        ground_doubt: f32 = 0.25,
        /// Even smooth rock changes this much from pixel to pixel, by compression and by our model's errors.
        least_grain: Vec4 = Vec4::new(5.0, 3.0, 3.0, 1.0),
        /// A pixel that shows less of its rock than this says little about that rock.
        faint: f32 = 0.15,
        /// An ink is worked out from a pixel as if it covered at least this share, or noise would decide its colour.
        least_cover: f32 = 0.25,
        /// Half the width of an edge that only anti-aliasing has softened.
        crisp_px: f32 = 0.7,
        /// And of one in colour, where JPEG or WebP has kept the colour at half size.
        subsampled_px: f32 = 2.2,
        /// And of the edge of a drop shadow, which apps blur by 2 to 4 px.
        shadow_px: f32 = 3.2,
        /// A colour this far from grey is as vivid as ink.
        vivid_ink: f32 = 40.0,

        /// Tone mapping leaves an ink between these many times as colourful, and turns its hue by at most this tangent.
        least_vivid: f32 = 0.28,
        most_vivid: f32 = 1.15,
        most_hue_turn: f32 = 0.8,
        /// An ink that is less colourful than this is white, grey or black. Tone mapping leaves white at least this
        /// bright.
        neutral: f32 = 20.0,
        least_white: f32 = 170.0,
        /// The ground is inked where it has this share of an ink's colourfulness.
        inked_ground: f32 = 0.45,
    }
}
