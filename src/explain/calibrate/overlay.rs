//! Finds a label or table that is burned in at the same place in every capture.
//!
//! Rock and marks differ from capture to capture, so an edge that all of them share is print.

use std::collections::BTreeSet;

use glam::DVec2;

use crate::{check::Trial, compare::matte, input::Rect};

const CELL_PX: i32 = 12;
/// The least step in any channel, across two pixels, that counts as an edge.
const EDGE: f32 = 40.0;

/// Sets of `ignore` rectangles to try, tightest first. It takes two captures of one size.
pub fn covers(trials: &[Trial]) -> Vec<Vec<Rect>> {
    let first = &trials[0].staged;
    let size = first.capture.framing.size;
    let images: Vec<_> =
        trials.iter().map(|trial| &trial.staged.capture.opaque).filter(|image| image.dimensions() == size).collect();
    if images.len() < 2 {
        return Vec::new();
    }
    let guides = first.guides();
    let is_print = |x: i32, y: i32| {
        let is_edge = |image: &&std::sync::Arc<image::RgbaImage>| {
            let step = |dx, dy| {
                (matte::pixel(image, x + dx, y + dy) - matte::pixel(image, x - dx, y - dy)).abs().max_element()
            };
            step(1, 0).max(step(0, 1)) > EDGE
        };
        let at = DVec2::new(x.into(), y.into());
        // The core's outline is shared too.
        let is_outline = || {
            guides.is_on_core(at, 6.0)
                && [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y]
                    .iter()
                    .any(|way| !guides.is_on_core(at + way * 6.0, 0.1))
        };
        images.iter().all(is_edge) && !is_outline() && guides.near(at, 6.0).next().is_none()
    };
    let all_cells = (0..size.1 as i32 / CELL_PX).flat_map(|y| (0..size.0 as i32 / CELL_PX).map(move |x| (x, y)));
    let printed = |&(x, y): &(i32, i32)| {
        (0..CELL_PX * CELL_PX).filter(|at| is_print(x * CELL_PX + at % CELL_PX, y * CELL_PX + at / CELL_PX)).count()
            >= 10
    };
    let blocks = blocks(all_cells.filter(printed).collect());

    let orientation = first.model.settings.capture_orientation;
    let (top, bottom) = first.capture.bands_px;
    let in_file = |rect: Rect| {
        orientation.file_rect(Rect { y: rect.y + f64::from(top), ..rect }, (size.0, size.1 + top + bottom))
    };
    let margins = [6.0, 18.0, 42.0].into_iter().filter(|_| !blocks.is_empty());
    margins.map(|margin| blocks.iter().map(|block| in_file(block.grown(margin))).collect()).collect()
}

/// The bounds of each sizeable cluster of cells.
fn blocks(mut cells: BTreeSet<(i32, i32)>) -> Vec<Rect> {
    let mut blocks = Vec::new();
    while let Some(seed) = cells.pop_first() {
        let (mut cluster, mut next) = (vec![seed], 0);
        while let Some(&(x, y)) = cluster.get(next) {
            let around = (-4..=4).flat_map(|dx| (-3..=3).map(move |dy| (x + dx, y + dy)));
            cluster.extend(around.filter(|cell| cells.remove(cell)));
            next += 1;
        }
        let corners = || cluster.iter().map(|&(x, y)| DVec2::new(x.into(), y.into()) * f64::from(CELL_PX));
        let (low, high) =
            (corners().fold(DVec2::MAX, DVec2::min), corners().fold(DVec2::MIN, DVec2::max) + f64::from(CELL_PX));
        if cluster.len() >= 6 {
            blocks.push(Rect { x: low.x, y: low.y, width: high.x - low.x, height: high.y - low.y });
        }
    }
    blocks
}
