//! Chooses the pipelines that draw a core, and the pixels that each covers.
//!
//! A software driver runs both arms of every branch, so a shader pays for all that it could do.
//! Where a capture is drawn from the camera that took it, each pixel inside the outline shows
//! exactly one texel. Those pixels get a shader that solves the mapping at each rectangle's corners,
//! and filters nothing. Only a thin rim is solved pixel by pixel. Together they give the general shader's picture.

use glam::DVec2;

use super::{
    Drawn, Layers, Rock, Shot,
    pipelines::{Cover, Pipeline},
    texture::Encoding,
};
use crate::{
    input::Uv,
    scene::{Outline, Placement, Viewpoint},
};

/// How far the rim reaches to each side of the outline. The outline's anti-aliasing and the arc's reach half as far.
const RIM_PX: u32 = 1;
/// A software driver shades whole blocks of this many columns, so the rim is given whole ones.
const BLOCK_PX: u32 = 4;
/// Lavapipe copies only whole tiles of this size. Textures and targets are both made of whole ones.
const TILE_PX: u32 = 64;
/// The inside is drawn in bands of at least this many rows, each as wide as its narrowest.
const BAND_ROWS: usize = 4;

impl Drawn<'_> {
    /// Whether the texture is an opaque photo that lands texel for pixel.
    pub(super) fn shows_texel_for_pixel(&self, shot: &Shot) -> bool {
        let Some(Rock::Capture { framing, is_opaque, .. }) = self.rock else { return false };
        is_opaque
            && shot.layers != Layers::Editor
            && self.optics().viewpoint == Viewpoint::Level
            && self.camera == self.scene.camera(framing)
            && self.scene.uv == Uv::Projected
            && self.scene.placement == Placement::EXACT
    }

    pub(super) fn passes(&self, shot: &Shot, encoding: Encoding) -> Vec<(Pipeline, Vec<Cover>)> {
        if encoding == Encoding::Linear {
            let pipeline =
                if shot.layers == Layers::Editor { Pipeline::LitCore } else { Pipeline::Core(self.optics().viewpoint) };
            let bounds = self.side_bounds(DVec2::new(shot.size.0.into(), shot.size.1.into()));
            return vec![(pipeline, vec![Cover::just(bounds)])];
        }
        let arc = self.scene.arc.value;
        let outline = |arc, margin_px| Outline::new(self.scene, &self.camera, arc, shot.size, margin_px);
        let seen = self.camera.seen_arc(self.scene.radius_m.value).unwrap_or(arc);
        let (inside, rim) = split(&outline(arc, RIM_PX), &outline(seen, 0), shot.size.0);
        vec![(Pipeline::Texels, inside), (Pipeline::Rim, rim)]
    }
}

/// The rectangles that are inside `inner`, and those that cover the rest of `outer` and its rim.
fn split(inner: &Outline, outer: &Outline, width_px: u32) -> (Vec<Cover>, Vec<Cover>) {
    // The top, the bottom, and where the left rim, the inside and the right rim start and end.
    let mut bands: Vec<(usize, usize, [u32; 4])> = Vec::new();
    for (top, rows) in (0_usize..).step_by(BAND_ROWS).zip(inner.rows().chunks(BAND_ROWS)) {
        let bottom = top + rows.len();
        let around = top.saturating_sub(RIM_PX as usize)..(bottom + RIM_PX as usize).min(outer.rows().len());
        let touched = outer.rows()[around].iter().filter(|row| !row.is_empty()).cloned();
        let Some(touched) = touched.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) else { continue };
        let left = touched.start.saturating_sub(RIM_PX);
        let right = (touched.end + RIM_PX).min(width_px);
        let start = rows.iter().map(|row| row.start).fold(left, u32::max).next_multiple_of(BLOCK_PX).min(right);
        let end = (rows.iter().map(|row| row.end).fold(right, u32::min) / BLOCK_PX * BLOCK_PX).max(start);
        let columns = [left, start, end, right];
        match bands.last_mut() {
            Some(band) if band.2 == columns => band.1 = bottom,
            _ => bands.push((top, bottom, columns)),
        }
    }
    let (mut inside, mut rim) = (Vec::new(), Vec::new());
    for (top, bottom, [left, start, end, right]) in bands {
        let rect = |from: u32, to: u32| [from as f32, top as f32, to as f32, bottom as f32];
        // A capture that is cropped to its core has only rim between the inside and its edge, so whole tiles can be copied.
        let from = if left == 0 { 0 } else { start };
        let to = if right == width_px { width_px.next_multiple_of(TILE_PX) } else { end };
        inside.extend((start < end).then_some(Cover { rect: rect(from, to), inner: rect(start, end) }));
        rim.extend([rect(left, start), rect(end, right)].map(Cover::just));
    }
    (inside, rim)
}
