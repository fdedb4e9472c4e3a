//! Finds the core in a screenshot of Hub, and where each part of its texture lies there. Pure.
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

mod blob;
mod fit;
mod layout;
mod patch;
mod pyramid;
mod seeds;
mod skin;

pub use fit::Knob;
use glam::DVec2;
use image::RgbaImage;
pub use layout::{Layout, Pose};
use patch::{Pair, Patch, Place};
use pyramid::Pyramid;
pub use pyramid::sample;
use rayon::prelude::*;
pub use seeds::bounds;
pub use skin::Skin;

use crate::{
    input::Rect,
    scene::{LENGTH_M, Path, path},
};

/// How many samples span the core's length at each stage, and how many samples apart the patches are.
const SEED_STAGE: (f64, f64) = (128.0, 7.0);
const STAGES: [(f64, f64); 3] = [(128.0, 4.0), (256.0, 7.0), (512.0, 12.0)];
/// The last stage is as fine as both images, up to this many samples.
const FINEST_STAGE: (f64, f64) = (1400.0, 14.0);
/// How many seeds go into each stage.
const SURVIVORS: [usize; 3] = [12, 4, 2];
/// A patch that correlates less than this was not found.
const ALIKE: f32 = 0.5;
/// With this share of the patches in place the core is found, and with this share no other seed need be tried.
const FOUND: f64 = 0.1;
const CERTAIN: f64 = 0.5;
/// How much a patch counts if a mark crosses it.
const MARKED_TRUST: f64 = 0.1;

/// A texture, and the marks that are expected in its pixels.
#[derive(Clone, Copy)]
pub struct Texture<'a> {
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
    /// The box of the shape that the core makes, if it makes one.
    pub shape: Option<Rect>,
    /// The share of the core in which the screenshot is one flat colour.
    pub blank_share: f64,
}

impl Sighted {
    /// `start` with its `knobs` turned to fit, and how far it then is from the pairs in pixels.
    pub fn fit(&self, start: Layout, knobs: &[Knob]) -> (Layout, f64) {
        let layout = fit::fit(start, knobs, &self.pairs);
        (layout, fit::misfit_px(&layout, &self.pairs))
    }
}

/// Seeks the core, first where `right` has it and then anywhere.
pub fn locate(texture: Texture, screenshot: &RgbaImage, ignore: &[Rect], right: Layout) -> Located {
    let (texels, screenshot) = rayon::join(|| Pyramid::new(texture.image), || Pyramid::new(screenshot));
    let cover = |(rows, stride)| Patch::cover(&texels, &right.skin, rows, stride);
    let search = Search { screenshot: &screenshot, ignore, seeding: cover(SEED_STAGE), stages: STAGES.map(cover) };
    let blobs = blob::find(&screenshot, ignore);
    // A linear wrap moves plain rock too far for its grain to be found from the right one.
    let mut linear = right;
    linear.skin.linear = 1.0 - right.skin.linear;
    let families =
        [(right, seeds::whole as fn(_, &_) -> _), (linear, seeds::whole), (right, seeds::cut_off)].into_iter();
    let seeds = families.flat_map(|(start, family)| blobs.iter().map(move |blob| family(start, blob)));
    let mut best = (right, 0.0);
    for seeds in [vec![right], vec![linear]].into_iter().chain(seeds) {
        best = search.follow(seeds).filter(|next| next.1 > best.1).unwrap_or(best);
        if best.1 >= CERTAIN {
            break;
        }
    }
    let (layout, share) = best;
    if share < FOUND {
        // A shape in the core's own place that is flat inside is a core whose texture has not loaded.
        let is_in_place = |blob: &blob::Blob| blob.bounds.overlaps(bounds(&right));
        let is_blank = search
            .blank_share(&right)
            .is_some_and(|share| blobs.is_empty() || (share > 0.5 && blobs.iter().any(is_in_place)));
        return if is_blank { Located::Blank } else { Located::Unknown };
    }

    let rows = (layout.pose.px_per_m * LENGTH_M).min(right.skin.size_px.y).clamp(STAGES[2].0, FINEST_STAGE.0);
    let mut finest = cover((rows, FINEST_STAGE.1));
    for patch in &mut finest {
        if path::distance(texture.marks, patch.texel) < 2.0 * patch.reach_px() + 4.0 {
            patch.trust = MARKED_TRUST;
        }
    }
    let (loose, pairs) = search.refine(&finest, layout);
    let holds_the_core = |blob: &&blob::Blob| {
        pairs.iter().filter(|pair| blob.bounds.contains(pair.at.x, pair.at.y)).count() * 2 > pairs.len()
    };
    Located::Core(Box::new(Sighted {
        shape: blobs
            .iter()
            .find(holds_the_core)
            .map(|blob| Rect::around(pairs.iter().map(|pair| pair.at).chain(blob.bounds.corners()))),
        blank_share: search.blank_share(&loose).unwrap_or(0.0),
        loose_px: fit::misfit_px(&loose, &pairs),
        loose,
        pairs,
    }))
}

/// A screenshot, and the texture's patches at each stage.
struct Search<'a> {
    screenshot: &'a Pyramid<'a>,
    ignore: &'a [Rect],
    seeding: Vec<Patch>,
    stages: [Vec<Patch>; 3],
}

impl Search<'_> {
    /// The patches that a layout puts in plain view.
    fn placed<'p>(&self, patches: &'p [Patch], layout: &Layout) -> Vec<(&'p Patch, Place)> {
        let (lens, frame) = (layout.lens(), Rect::of_size(self.screenshot.whole().dimensions()));
        let is_shown = |DVec2 { x, y }| frame.contains(x, y) && !self.ignore.iter().any(|rect| rect.contains(x, y));
        let placed = patches.iter().filter_map(|patch| Some((patch, patch.place(&lens)?)));
        placed.filter(|(_, place)| place.corners().all(is_shown)).collect()
    }

    /// About the share of the patches that are right where the layout has them.
    fn score(&self, patches: &[Patch], layout: &Layout) -> f64 {
        let placed = self.placed(patches, layout);
        let likeness = |&(patch, place): &(&Patch, Place)| f64::from(patch.likeness(self.screenshot, place).max(0.0));
        // A layout that shows few patches gets little credit for matching those.
        placed.iter().map(|placed| likeness(placed).powi(3)).sum::<f64>()
            / placed.len().max(patches.len() * 2 / 3).max(1) as f64
    }

    /// Follows the patches from a layout and fits it loosely to them, twice over.
    fn refine(&self, patches: &[Patch], start: Layout) -> (Layout, Vec<Pair>) {
        let mut knobs = [&Knob::FRAME[..], &Knob::ORBIT, &[Knob::RADIUS, Knob::STRETCH]].concat();
        knobs.extend(start.skin.is_projected().then_some(Knob::LINEAR));
        (0..2).fold((start, Vec::new()), |(layout, _), _| {
            let placed = self.placed(patches, &layout).into_par_iter();
            let pairs = placed.map(|(patch, place)| patch.follow(self.screenshot, place));
            let pairs: Vec<Pair> = pairs.filter(|pair| pair.likeness >= ALIKE && pair.weight.is_finite()).collect();
            (fit::fit(layout, &knobs, &pairs), pairs)
        })
    }

    /// Takes the best seeds through the stages, and gives the winner with its score.
    fn follow(&self, seeds: Vec<Layout>) -> Option<(Layout, f64)> {
        let mut ranked: Vec<(Layout, f64)> =
            seeds.into_par_iter().map(|seed| (seed, self.score(&self.seeding, &seed))).collect();
        for (patches, survivors) in self.stages.iter().zip(SURVIVORS) {
            let refined = best(ranked, survivors).into_par_iter().map(|layout| self.refine(patches, layout).0);
            ranked = refined.map(|layout| (layout, self.score(patches, &layout))).collect();
        }
        ranked.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The share of the patches with detail that are flat in the screenshot. `None` if none is in view.
    fn blank_share(&self, layout: &Layout) -> Option<f64> {
        let placed = self.placed(&self.stages[1], layout);
        let verdicts: Vec<bool> =
            placed.into_iter().filter_map(|(patch, place)| patch.is_blank(self.screenshot, place)).collect();
        (!verdicts.is_empty())
            .then(|| verdicts.iter().filter(|&&is_blank| is_blank).count() as f64 / verdicts.len() as f64)
    }
}

/// The `count` best layouts. At most half have the texture the same way round, since Hub's own marks may lend
/// the wrong way a better score until the rock's grain shows.
fn best(mut ranked: Vec<(Layout, f64)>, count: usize) -> Vec<Layout> {
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let of_hand = |flip: f64| ranked.iter().filter(move |(layout, _)| layout.skin.flip.x == flip).take(count / 2);
    of_hand(1.0).chain(of_hand(-1.0)).map(|(layout, _)| *layout).collect()
}
