//! All that is worked out from a screenshot before its marks are measured: its discs, its ground and Hub's look.

use std::sync::Arc;

use image::RgbaImage;

use super::ends::{self, Ends};
use crate::{
    check::Capture,
    compare::{
        Ground, Guides, Ink, Marked,
        hub::{
            LookFitter,
            discs::{self, Disc},
        },
        rock::{self, Blocks, RockReading},
    },
    input::{Look, Rect},
    scene::{Camera, Scene, SurfaceArc},
};

/// With a chart, the ground has room for the end ticks this far beyond the core, in the image's unit.
const PAST_THE_ENDS: f64 = 10.0;

/// A screenshot whose camera is known.
pub struct Framed {
    pub picture: Arc<Capture>,
    pub ignore: Vec<Rect>,
    /// The bare texture from that camera, which lies within `bounds`.
    pub underlay: RgbaImage,
    pub bounds: Rect,
    pub camera: Camera,
    /// Whether the ticks at the core's ends are measured. That takes a chart, so that they are Hub's own. In a window the canvas
    /// may end with the core, and cut them.
    pub has_end_ticks: bool,
    /// As in [`Guides`].
    pub photographed: Option<SurfaceArc>,
}

impl Framed {
    fn marked(&self) -> Marked<'_> {
        Marked { ignore: &self.ignore, ..self.picture.marked() }
    }
}

pub struct Scenery {
    view: Framed,
    pub discs: Vec<Disc>,
    pub ground: Ground,
    added: Ink,
    /// With its marks as this Hub draws them.
    pub scene: Scene,
}

impl Scenery {
    /// The lifts of a `known` look are kept.
    pub fn new(view: Framed, scene: &Scene, known: Option<Look>, tolerance_px: f64) -> Self {
        let start = known.unwrap_or(Look::UNKNOWN_HUB);
        let lifted = scene.in_look(Look { lifts: start.lifts, ..scene.look });
        let guides = Guides::new(&lifted, view.camera, &view.underlay);
        let marked = view.marked();
        let discs =
            if start.has_discs { discs::find(&guides, &view.underlay, marked, tolerance_px) } else { Vec::new() };
        let bounds = view.bounds.grown(if view.has_end_ticks { PAST_THE_ENDS * guides.unit } else { 0.0 });
        let mut ground = Ground::new(&guides, &view.underlay, marked, bounds, &discs);
        let added = ground.added_ink(view.underlay.dimensions());
        if view.has_end_ticks {
            ground.add_backdrop(&guides, &view.underlay, marked);
        }
        let marked = Marked { ground: Some(&ground), ink: &added, ..marked };
        let sketch = LookFitter { scene, camera: view.camera, marked }.look(known.map(|look| look.lifts));
        ground.color_blur_px = sketch.color_blur_px;
        ground.disc_reach = start.disc_radii.or(ground.disc_reach);
        let look = Look { has_discs: !discs.is_empty(), disc_radii: ground.disc_reach, ..sketch.look };
        Self { view, discs, ground, added, scene: scene.in_look(look) }
    }

    pub fn guides(&self) -> Guides<'_> {
        let mut guides = Guides::new(&self.scene, self.view.camera, &self.view.underlay);
        guides.photographed = self.view.photographed;
        guides
    }

    /// The screenshot, for measuring Hub's own marks.
    pub fn over_ground(&self) -> Marked<'_> {
        Marked { ground: Some(&self.ground), ink: &self.added, ..self.view.marked() }
    }

    /// The ids of the discs that were not found, if this Hub is known to draw any.
    pub fn unseen_discs(&self) -> Vec<String> {
        let is_unseen = |mark_index: usize| {
            self.scene.look.disc_radii.is_some() && self.discs.iter().all(|disc| disc.mark_index != mark_index)
        };
        let unseen = self.scene.marks.iter().enumerate().filter(|&(mark_index, _)| is_unseen(mark_index));
        unseen.filter_map(|(_, mark)| mark.disc_id()).collect()
    }

    pub fn short_ends(&self, tolerance_px: f64) -> Option<Ends> {
        let Framed { picture, underlay, camera, .. } = &self.view;
        ends::if_short(&picture.opaque, underlay, &self.scene, camera, tolerance_px)
    }

    pub fn measure_rock(&self, guides: &Guides, blocks: Blocks, tolerance_px: f64) -> RockReading {
        let underlay = &self.view.underlay;
        let relit = self.ground.picture(underlay.dimensions());
        rock::measure(guides, &relit, Some(&Ink::find(underlay, &[])), self.view.marked(), blocks, tolerance_px)
    }
}
