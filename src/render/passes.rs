//! Chooses the pipelines that draw a core, and the pixels that each covers.
//!
//! A software driver runs both arms of every branch, so a shader pays for all that it could do.
//! Where a capture is drawn from the camera that took it, each pixel inside the outline shows
//! exactly one texel. Those pixels get a shader that solves the mapping at each rectangle's corners,
//! and filters nothing. Only a
//! thin rim needs the whole one, and the two give the same picture.

use glam::DVec2;

use super::{
    Drawn, Layers, Rock, Shot,
    pipelines::{Pipeline, Viewpoint},
    texture::Encoding,
};
use crate::{
    input::Uv,
    scene::{Camera, Outline, Placement},
};

/// The width of the rim, which holds the outline's anti-aliasing and the arc's.
const RIM_PX: f64 = 3.0;
/// The inside is drawn in bands of at least this many rows, each as wide as its narrowest.
const BAND_ROWS: usize = 8;

/// Left, top, right and bottom, in whole pixels.
pub type Bounds = [f32; 4];

impl Drawn<'_> {
    /// Whether the texture is an opaque photo that lands texel for pixel.
    pub(super) fn shows_texel_for_pixel(&self, shot: &Shot) -> bool {
        let Some(Rock::Capture { framing, is_opaque, .. }) = self.rock else { return false };
        is_opaque
            && shot.layers != Layers::Editor
            && matches!(self.camera, Camera::Pinhole(_))
            && self.camera == self.scene.camera(framing)
            && self.scene.uv == Uv::Projected
            && self.scene.placement == Placement::EXACT
    }

    pub(super) fn passes(&self, shot: &Shot, encoding: Encoding) -> Vec<(Pipeline, Vec<Bounds>)> {
        let bounds = self.side_bounds(DVec2::new(shot.size.0.into(), shot.size.1.into()));
        let viewpoint = match self.camera {
            Camera::Flat { .. } => Viewpoint::Flat,
            Camera::Pinhole(_) if shot.layers == Layers::Editor => Viewpoint::Lit,
            Camera::Pinhole(camera) if camera.is_level() => Viewpoint::Level,
            Camera::Pinhole(_) => Viewpoint::Any,
        };
        let whole = Pipeline::Core(viewpoint, encoding);
        if encoding == Encoding::Linear {
            return vec![(whole, vec![bounds])];
        }
        let outline = Outline::new(self.scene, &self.camera, self.scene.arc.value, shot.size, RIM_PX);
        let (inside, rim) = split(&outline, bounds);
        vec![(Pipeline::Texels, inside), (whole, rim)]
    }
}

/// `bounds` as the rectangles that are inside the outline, and the rest.
fn split(outline: &Outline, [left, top, right, bottom]: Bounds) -> (Vec<Bounds>, Vec<Bounds>) {
    let mut bands: Vec<Bounds> = Vec::new();
    let mut y = top;
    for rows in outline.rows()[top as usize..bottom.max(top) as usize].chunks(BAND_ROWS) {
        let start = rows.iter().map(|row| row.start as f32).fold(left, f32::max);
        let end = rows.iter().map(|row| row.end as f32).fold(right, f32::min).max(start);
        let next_y = y + rows.len() as f32;
        match bands.last_mut() {
            Some(band) if (band[0], band[2]) == (start, end) => band[3] = next_y,
            _ => bands.push([start, y, end, next_y]),
        }
        y = next_y;
    }
    let rim =
        bands.iter().flat_map(|&[start, top, end, bottom]| [[left, top, start, bottom], [end, top, right, bottom]]);
    let rim = rim.collect();
    (bands, rim)
}
