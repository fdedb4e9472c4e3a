//! Finds the core in a screenshot of Hub, and where each part of its texture lies there.  It is pure.
//!
//! ```text
//! blob    a long shape that is none of the page's flat colours
//! seeds   each camera that could make that shape, ranked by how well the rock correlates
//! patch   squares of the texture, followed to a fraction of a pixel, from coarse to fine
//! fit     a loose layout through those squares, which places the next, finer ones
//! ```
//!
//! The result is a list of pairs: this pixel of the texture is at that pixel of the screenshot.
//! The layout that finds them is free to take any camera and most wrong ways of laying a texture,
//! so the pairs are what is there, whatever Hub did. Only then is a strict layout fitted to them,
//! with just the freedom that the kind of view allows. That is why a free camera absorbs no fault.
//!
//! The rock leads, and the marks count for little, since Hub's own may be the very thing that is
//! wrong. Keypoints would do without seeds, but plain sandstone has none.

mod fit;
mod layout;
mod patch;
pub mod scribbles;
mod search;
mod seeds;
mod skin;
#[cfg(test)]
mod tests;

pub use fit::Knob;
use image::RgbaImage;
pub use layout::{Layout, Pose};
use patch::{Pair, Patch};
use search::{Candidate, Grain, STAGES, Tracker, loose_knobs};
pub use seeds::{bounds, wraps};
pub use skin::Skin;

use crate::{
    input::Rect,
    locate::{blob, pyramid::Pyramid},
    scene::{LENGTH_M, Path, path},
};

/// The last stage is as fine as both images, up to this.
const FINEST_STAGE: Grain = Grain { rows: 1400.0, stride: 14.0 };
/// A search that is still in doubt is made again with this many times the seeds.
const BROADER: usize = 6;
/// How much a patch counts if a mark crosses it.
const MARKED_TRUST: f64 = 0.1;

/// A texture, and the marks that are expected in its pixels.
#[derive(Clone, Copy)]
pub struct MarkedTexture<'a> {
    pub image: &'a RgbaImage,
    pub marks: &'a [Path],
}

/// What was found in a screenshot.
#[derive(Debug, Clone)]
pub enum Located {
    Core(Box<Sighted>),
    /// There is something that could be a core, but this texture is not on it.
    Unknown,
    /// There is nothing.
    Blank,
}

/// The core in a screenshot.
#[derive(Debug, Clone)]
pub struct Sighted {
    /// The loose layout that found the pairs, and how well it fits them.
    pub loose: Layout,
    pub loose_px: f64,
    pairs: Vec<Pair>,
    /// The share of the core in which the screenshot is one flat colour.
    pub blank_share: f64,
    /// Whether a third or more of the lines that are burned into the texture are not in the screenshot.
    pub lacks_marks: bool,
}

impl Sighted {
    /// The box of the middle pairs. The outermost may have followed a mark onto a panel's legend.
    pub fn surely_rock(&self) -> Rect {
        let quartiles = |axis: usize| {
            let mut places: Vec<f64> = self.pairs.iter().map(|pair| pair.at[axis]).collect();
            places.sort_by(f64::total_cmp);
            [1, 3].map(|quarter| places.get(places.len() * quarter / 4).copied().unwrap_or_default())
        };
        let [left, right] = quartiles(0);
        let [top, bottom] = quartiles(1);
        Rect { x: left, y: top, width: right - left, height: bottom - top }
    }

    /// `start` with its `knobs` turned to fit, and how far it then is from the pairs in pixels.
    pub fn fit(&self, start: Layout, knobs: &[Knob]) -> (Layout, f64) {
        fit::settled(start, knobs, &self.pairs)
    }
}

/// Seeks the core, first where `right` has it and then anywhere.
pub fn locate(texture: MarkedTexture, screenshot: &RgbaImage, ignore: &[Rect], right: Layout) -> Located {
    let (texels, screenshot) = rayon::join(|| Pyramid::new(texture.image), || Pyramid::new(screenshot));
    let cover = |Grain { rows, stride }| Patch::cover(&texels, &right.skin, rows, stride);
    let search = Tracker::new(&screenshot, ignore, cover);
    let blobs = blob::find(&screenshot, ignore);
    let best = best_candidate(&search, &blobs, right);
    let Some(Candidate { layout, .. }) = best.filter(Candidate::is_found) else {
        // A shape in the core's own place that is flat inside is a core whose texture has not loaded.
        let shapes = || blobs.iter().filter(|blob| blob.is_slender());
        let is_in_place = shapes().any(|blob| blob.centre.distance(right.pose.centre_px) < blob.size.x / 10.0);
        let is_blank =
            search.blank_share(&right).is_some_and(|share| shapes().count() == 0 || (share > 0.5 && is_in_place));
        return if is_blank { Located::Blank } else { Located::Unknown };
    };

    let rows = (layout.pose.px_per_m * LENGTH_M).min(right.skin.size_px.y).clamp(STAGES[2].rows, FINEST_STAGE.rows);
    let mut finest = cover(Grain { rows, ..FINEST_STAGE });
    for patch in &mut finest {
        if path::distance(texture.marks, patch.texel) < 2.0 * patch.reach_px() + 4.0 {
            patch.trust = MARKED_TRUST;
        }
    }
    let layout = search.plainest(layout, &right);
    let (loose, pairs) = search.refine(&finest, layout, &loose_knobs(&layout));
    Located::Core(Box::new(Sighted {
        blank_share: search.blank_share(&loose).unwrap_or(0.0),
        lacks_marks: finest.first().is_some_and(|like| search.lacks_marks(&texels, texture.marks, like, &loose)),
        loose_px: fit::misfit_px(&loose, &pairs),
        loose,
        pairs,
    }))
}

/// Tries the likeliest seeds first, and stops as soon as one is certain. The first two rounds each have both wraps.
fn best_candidate(search: &Tracker, blobs: &[blob::Blob], right: Layout) -> Option<Candidate> {
    let wraps = seeds::wraps(right);
    let from_blobs = |family: seeds::Family, start: Layout, breadth: usize| {
        blobs.iter().map(move |blob| (family(start, blob), breadth))
    };
    let rounds: [&mut dyn Iterator<Item = (Vec<Layout>, usize)>; 3] = [
        &mut wraps.into_iter().map(|start| (vec![start], 1)),
        &mut wraps[..2].iter().flat_map(|&start| from_blobs(seeds::whole, start, 1)),
        &mut from_blobs(seeds::cut_off, right, 1)
            .chain(from_blobs(seeds::whole, wraps[2], 1))
            .chain(wraps[..2].iter().flat_map(|&start| from_blobs(seeds::whole, start, BROADER).take(1)))
            .chain(from_blobs(seeds::cut_off, right, BROADER).take(1)),
    ];
    let better =
        |best: Option<Candidate>, next| best.into_iter().chain(next).max_by(|a, b| a.score.total_cmp(&b.score));
    let mut best = None;
    for round in rounds {
        for (seeds, breadth) in round {
            best = better(best, search.follow(seeds, breadth));
            if best.is_some_and(|best| best.is_certain() || best.confirms(&right)) {
                return best;
            }
        }
        if best.is_some_and(|best| best.is_unmistakable()) {
            return best;
        }
    }
    let best = better(best, search.shake(best?.layout, right));
    if best?.is_certain() { best } else { better(best, search.lengthen(best?.layout)) }
}
