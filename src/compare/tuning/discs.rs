//! Finding Hub's discs.

tuning! {
    DISCS: Discs {
        /// A lifted ellipse stands out of the core by up to this many radii, so a disc must reach further or be broad.
        narrowest: f64 = 1.08,
        /// The widest disc, in core radii.
        widest: f64 = 2.4,
        /// The least and the most opacity of a disc. What is more opaque is a line.
        opacities: (f32, f32) = (0.1, 0.75),
        /// Pixels this near to a line or a dot, in the image's unit, are theirs.
        line: f64 = 3.5,
        dot: f64 = 10.0,
        /// Discs leave at least this share of the core around a trio untinted, and of the backdrop.
        untinted: f64 = 0.25,
        /// A texel this many levels from the rock's colour is burned-in ink, on which a tint does not show.
        inked: f32 = 28.0,
        /// A rarer kind of disc is taken if it explains this many times as much.
        rarer_kind: f32 = 1.03,
        /// A line that is out of place tints a strip too. So a disc must have this many samples beside the core, where
        /// no line goes, or else be this many pixels broad on it.
        least_beside: usize = 8,
        least_breadth_px: f64 = 9.0,
        /// A disc explains at least this share of the tint in its colour. The rest may be a label, or a line that is
        /// out of place.
        least_explained: f32 = 0.3,
        /// Another plane is sought if the trio's own explains less than this share of the tint, and is taken if it
        /// explains this share of the rest. Labels and wide lines leave tint that no disc explains.
        explained: f32 = 0.92,
        cured: f32 = 0.4,
        /// The disc is surely off if that plane lies this many tolerances away. A disc's edge is found far less finely than a line.
        tolerances: f64 = 2.5,
        /// A disc tints at least this share of its pixels on each side of the axis. A label may hide the rest.
        each_side: f64 = 0.3,
        /// Planes are first tried in this many steps each way of this many metres, along the core and in each tilt.
        steps: i32 = 2,
        step_m: f64 = 0.005,
        /// More samples than this add time to that search, and no accuracy.
        most_samples: usize = 2500,
        /// A screenshot with more trios than this has no discs sought for the rest.
        most_discs: usize = 32,
    }
}
