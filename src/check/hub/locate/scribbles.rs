//! Finds a ring or an arrow that someone drew on a screenshot. It runs on from the core over the page, which no mark does,
//! or else it is a line with no dots.

use std::collections::BTreeSet;

use glam::{IVec2, IVec3};
use image::RgbaImage;

use crate::{
    input::{Color, Rect},
    locate::blob,
};

/// A pen's strongest and weakest channels differ by this many levels, and its stroke stays within the second of its colour.
const LEAST_CHROMA: i32 = 90;
const SAME_LEVELS: i32 = 40;
/// A scribble reaches this share of the core's width beyond it. A lifted mark or a dot on the outline reaches far less.
const LEAST_REACH: f64 = 0.15;
/// What it covers is given in squares of this side, with one more all round for its blurred edge.
const CELL_PX: i32 = 4;
/// A stroke fills no more than this share of its box. A panel or a button fills all of it.
const MOST_FILLED: f64 = 0.6;

/// What scribbles cover of the core, which is where `core` is opaque. A stroke in one of the `inks` may be a disc's rim.
/// `dotless` are the pixels along each line that was taken for an ellipse, though it has no dots.
pub fn find(
    screenshot: &RgbaImage,
    core: &RgbaImage,
    width_px: f64,
    inks: &[Color],
    dotless: &[Vec<IVec2>],
) -> Vec<Rect> {
    let size = IVec2::new(screenshot.width() as i32, screenshot.height() as i32);
    let is_inside = |at: IVec2| at.min_element() >= 0 && at.cmplt(size).all();
    let color = |at: IVec2| blob::color(screenshot, at.x as u32, at.y as u32);
    let is_core = |at: IVec2| is_inside(at) && core[(at.x as u32, at.y as u32)][3] > 0;
    let reach_px = (LEAST_REACH * width_px) as i32;
    let ways = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
    let is_far = |at: IVec2| !is_core(at) && ways.iter().all(|&way| !is_core(at + way * reach_px));
    let is_same = |a: IVec3, b: IVec3| (a - b).abs().max_element() <= SAME_LEVELS;

    let mut is_taken = vec![false; size.element_product() as usize];
    let mut cells = BTreeSet::new();
    let is_ink = |at: IVec2| inks.iter().any(|ink| is_same(color(at), ink.0.map(i32::from).into()));
    // A pen is wider than the hairline round a label.
    let is_pen = |&at: &IVec2| {
        is_inside(at)
            && color(at).max_element() - color(at).min_element() >= LEAST_CHROMA
            && ways.iter().all(|&way| is_inside(at + way) && is_same(color(at + way), color(at)))
    };
    let pixels = (0..size.y).flat_map(|y| (0..size.x).map(move |x| IVec2::new(x, y)));
    let on_the_page = pixels.filter(|at| is_pen(at) && is_far(*at) && !is_ink(*at));
    // Such a line crosses real marks too, so only its commonest colour is followed.
    let on_lines = dotless.iter().filter_map(|line| {
        let pens: Vec<IVec2> = line.iter().copied().filter(is_pen).collect();
        pens.iter().copied().max_by_key(|&at| pens.iter().filter(|&&other| is_same(color(at), color(other))).count())
    });
    for seed in on_the_page.chain(on_lines) {
        let pen = color(seed);
        let (mut open, mut stroke) = (vec![seed], Vec::new());
        while let Some(at) = open.pop() {
            if is_inside(at)
                && is_same(color(at), pen)
                && !std::mem::replace(&mut is_taken[(at.y * size.x + at.x) as usize], true)
            {
                stroke.push(at);
                // Two steps cross the blur where a stroke passes over a mark.
                open.extend(ways.iter().flat_map(|&way| [at + way, at + way * 2]));
            }
        }
        let bounds = Rect::around(stroke.iter().map(|at| at.as_dvec2()));
        if (stroke.len() as f64) < MOST_FILLED * bounds.width * bounds.height {
            let covered = stroke.into_iter().filter(|&at| !is_far(at)).map(|at| at / CELL_PX);
            cells.extend(covered.map(|cell| (cell.y, cell.x)));
        }
    }
    let cells = Vec::from_iter(cells);
    let run = |run: &[(i32, i32)]| {
        let [x, y, width, height] =
            [run[0].1 - 1, run[0].0 - 1, run.len() as i32 + 2, 3].map(|cells| f64::from(cells * CELL_PX));
        Rect { x, y, width, height }
    };
    cells.chunk_by(|a, b| (a.0, a.1 + 1) == *b).map(run).collect()
}
