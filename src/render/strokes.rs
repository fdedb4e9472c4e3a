//! Cuts marks into pixel-aligned tiles for `strokes.wgsl`, so that all of them are one draw call.
//!
//! A quad per segment would blend twice at each joint, and mitred quads would leave the pixels on
//! their shared edges to each driver's rounding. Tiles of one mark never overlap.

use bytemuck::{Pod, Zeroable};
use glam::DVec2;

use super::Drawn;
use crate::scene::{
    MarkKind, Path, Side,
    path::{self, Segment},
};

pub const LINE_WIDTH_PX: f64 = 3.0;
const DOT_RADIUS_PX: f64 = 5.0;
const SEGMENTS_PER_TILE: usize = 4;
/// Larger tiles shade more empty pixels, and smaller ones cost more triangles.
const TILE_PX: f64 = 16.0;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Tile {
    rect: [f32; 4],
    segments: [[f32; 4]; SEGMENTS_PER_TILE],
    color: [f32; 4],
    radius_px: f32,
}

/// Half the width of a line, or the radius of a dot.
pub fn radius_px(kind: MarkKind) -> f64 {
    if kind.is_dot() { DOT_RADIUS_PX } else { LINE_WIDTH_PX / 2.0 }
}

/// The near side of every mark: BOHs lowest, then ellipses, ticks and dots.
pub fn mark_tiles(core: &Drawn, frame: DVec2) -> Vec<Tile> {
    let mut marks: Vec<_> = core.scene.marks.iter().collect();
    marks.sort_by_key(|mark| match mark.kind {
        MarkKind::Boh(_) => 0,
        MarkKind::Ellipse { .. } => 1,
        MarkKind::Tick { .. } => 2,
        MarkKind::Dot { .. } => 3,
    });
    let mut tiles = Vec::new();
    for mark in marks {
        let [red, green, blue] = mark.color.0.map(|level| f32::from(level) / 255.0);
        let paths = mark.paths(&core.camera, core.scene.radius_m.value, Side::Near);
        Tiler { color: [red, green, blue, 1.0], radius_px: radius_px(mark.kind), tiles: &mut tiles }
            .stroke(&paths, frame);
    }
    tiles
}

/// The drillhole's thin grey line.
pub fn trace_tiles(trace: &Path, frame: DVec2) -> Vec<Tile> {
    let mut tiles = Vec::new();
    Tiler { color: [0.55, 0.58, 0.63, 1.0], radius_px: 0.75, tiles: &mut tiles }
        .stroke(std::slice::from_ref(trace), frame);
    tiles
}

struct Tiler<'a> {
    color: [f32; 4],
    radius_px: f64,
    tiles: &'a mut Vec<Tile>,
}

impl Tiler<'_> {
    fn stroke(&mut self, paths: &[Path], frame: DVec2) {
        self.cover(DVec2::ZERO, frame, &path::segments(paths).collect::<Vec<_>>());
    }

    /// Shrinks the box `low..high` to the segments that reach it, and halves it until it is a tile.
    fn cover(&mut self, low: DVec2, high: DVec2, segments: &[Segment]) {
        let reach = self.radius_px + 0.5;
        let mut near: Vec<Segment> =
            segments.iter().filter_map(|&s| path::clipped(s, low - reach, high + reach)).collect();
        let ends = || near.as_flattened().iter().copied();
        let low = low.max((ends().fold(DVec2::MAX, DVec2::min) - reach + 0.5).floor());
        let high = high.min((ends().fold(DVec2::MIN, DVec2::max) + reach - 0.5).ceil());
        let size = high - low;
        if near.is_empty() || size.min_element() < 1.0 {
            return;
        }
        let is_tight = size.min_element() <= TILE_PX && near.len() <= SEGMENTS_PER_TILE;
        if size.max_element() > 1.0 && !is_tight {
            let middle = (low + size / 2.0).floor();
            let (first_high, second_low) = if size.x > size.y {
                (high.with_x(middle.x), low.with_x(middle.x))
            } else {
                (high.with_y(middle.y), low.with_y(middle.y))
            };
            self.cover(low, first_high, &near);
            self.cover(second_low, high, &near);
            return;
        }
        // A single pixel may still have more segments than fit. Only the nearest counts.
        let distance = |&segment: &Segment| path::nearest(segment, low + 0.5).distance(low + 0.5);
        if near.len() > SEGMENTS_PER_TILE {
            near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        let floats = |from: DVec2, to: DVec2| [from.x, from.y, to.x, to.y].map(|value| value as f32);
        self.tiles.push(Tile {
            rect: floats(low, high),
            segments: std::array::from_fn(|slot| near[slot.min(near.len() - 1)]).map(|[from, to]| floats(from, to)),
            color: self.color,
            radius_px: self.radius_px as f32,
        });
    }
}
