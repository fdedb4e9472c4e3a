//! Learning how an app draws each kind of mark.

use super::LINES;

tuning! {
    LEARNING: Learning {
        /// A loop whose two sides are this many line widths apart shows the width of each.
        open_loop: f64 = 3.0,
        /// The most stretches of one kind of line, and the most dots, that are taken from a capture.
        most_stretches: usize = 12,
        most_dots: usize = 6,
        /// The narrowest and the widest line and dot that can be learned, in the image's unit.
        line_widths: [f32; 2] = [0.8, 14.0],
        dot_widths: [f32; 2] = [3.5, 56.0],
        /// A style is kept if a typical stretch, or dot, gains this much: well above what is needed to see one.
        line_gain: f32 = 1.2 * LINES.seen,
        dot_gain: f32 = 24.0,
        /// The shares of a line that dashes may cover, and how many times the gain they must bring. Picking a solid
        /// line's best rows gains a little too.
        dashes: [f32; 2] = [0.6, 0.35],
        dashes_gain: f32 = 1.3,
        /// An ellipse that is this many times as wide as any other in its capture is the selected one. Less would not show.
        selected_times: f32 = 1.25,
        /// The colour that the settings give is kept if it has this share of the fitted colour's gain.
        as_good: f32 = 0.93,
        /// A thin or translucent line shows only a share of its ink, so the ink may be this many times as far from the
        /// rock.
        undiluted: [f32; 3] = [1.0, 1.6, 2.4],
        /// A line whose middle is this many times as colourful as its lesson's colour has a casing.
        cased: f32 = 2.0,

        /// The colours that a new band starts from: ink, faint ink, pale ink, dark ink, white, black, and nothing.
        palette: [[f32; 3]; 7] = [
            [1.0, 0.0, 1.0],
            [1.0, 0.0, 0.6],
            [0.6, 0.4, 1.0],
            [0.6, 0.0, 1.0],
            [0.0, 1.0, 1.0],
            [0.0, 0.0, 0.8],
            [1.0, 0.0, 0.0],
        ],
        /// The least share of a mark that a band takes. A thinner one would not show, or survive rounding when it is saved.
        thinnest_band: f32 = 0.03,
        /// Where the edge between two bands starts.
        inner_edges: [f32; 2] = [0.5, 0.75],
        /// The share of a sphere's radius that lies in the core, where its centre is lifted as little as most are.
        usually_sunk: f32 = 0.8,
        /// How far along itself a stretched dot is sought, in the image's unit. A camera that was fitted without the dots
        /// may be this far out that way.
        stretched_reach: i32 = 16,
        /// The edge and the share of ink of each band of a sphere under an ordinary lamp.
        shaded: [[f32; 2]; 2] = [[0.65, 0.93], [1.0, 0.8]],
        /// The ratio between the sizes that are tried, and the longest step in the image's unit. A large, sharp dot fits
        /// no size that is over a pixel out.
        size_step: f32 = 1.16,
        longest_step: f32 = 2.0,
        /// How many examples of each capture the first styles are tried on, and how many of those styles are then
        /// tuned.
        few: usize = 3,
        finalists: usize = 3,
        /// What each band, a shadow and corners must add to the gain. Less would only fit the rock of these captures.
        worth: f32 = 1.05,
        /// What a tube or a ribbon must add. Neither has a number to tune, so it can fit less of the rock.
        body_worth: f32 = 1.015,
        /// A band that is less opaque than this shows nothing of its colour.
        clear: f32 = 0.15,
        /// A capture whose marks gain less than this share of the usual says nothing of their size.
        telling: f64 = 0.3,

        /// A line is this near to a camera that was fitted to it. A tick was not fitted, and may be further.
        line_reach_px: f64 = 2.5,
        tick_reach_px: f64 = 4.5,

        /// A tick's style is learned this near to the BOH, where even a short tick has ink.
        near_mm: f64 = 3.0,
        /// A tick is followed in pieces this long, until a typical one gains less than this.
        piece_mm: f64 = 0.5,
        piece_gain: f64 = 0.5,
        /// The gain of a typical tick. Of so many places on bare rock, the best can gain about half of it.
        tick_gain: f32 = 2.4 * LINES.seen,
    }
}
