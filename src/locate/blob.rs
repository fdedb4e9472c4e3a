//! Finds what may be the core in a page: a large, long shape that is none of the page's flat colours.

use std::{collections::HashMap, ops::Range};

use glam::{DVec2, IVec2, IVec3};
use image::RgbaImage;

use super::pyramid::Pyramid;
use crate::{input::Rect, numbers::median};

/// The page is looked at in cells of about this share of its longer side.
const CELL_SHARE: f64 = 1.0 / 450.0;
/// A square of this many cells a side is flat if no channel varies by more than this many levels.
const SQUARE_CELLS: u32 = 4;
const FLAT_LEVELS: i32 = 1;
/// A colour is the page's if this share of all squares is flat in it.
const PAGE_SHARE: f64 = 0.002;
/// A cell within this many levels of such a colour is page.
const PAGE_LEVELS: i32 = 6;
/// Gaps up to twice the first number of cells are closed. Then what is thinner than twice the second is dropped:
/// text, rules and the edges of panels.
const CLOSING: usize = 1;
const OPENING: usize = 3;
/// A core is at least this long, in pixels, and this many times as long as it is wide.
const LEAST_LENGTH_PX: f64 = 120.0;
const LEAST_ELONGATION: f64 = 1.3;
const MOST_BLOBS: usize = 3;
/// A cell that is within this many levels of its row's median is the backdrop, which may be a gradient.
const ROW_LEVELS: i32 = 14;
/// A shape is cut across into slices of this many cells. One is still core if this share of it between the sides is filled.
/// A curved end fills less only at its very tip, and a label or a grid seen edge on seldom fills as much.
const SLICE_CELLS: f64 = 2.0;
const FILLED: f64 = 0.3;

/// The box of a shape's straight sides, without the discs, labels and pieces of grid that stick out of them.
#[derive(Debug, Clone, Copy)]
pub struct Blob {
    pub centre: DVec2,
    /// Of unit length. Which end it points to is not known.
    pub axis: DVec2,
    /// Across the axis and along it.
    pub size: DVec2,
    /// How many pixels wider it grows for each one along the axis.
    pub taper: f64,
}

/// The shapes that could be a core, largest first.
pub fn find(screenshot: &Pyramid, ignore: &[Rect]) -> Vec<Blob> {
    let (width, height) = screenshot.whole().dimensions();
    let (image, scale) = screenshot.level(f64::from(width.max(height)) * CELL_SHARE);
    let cell_px = f64::from(scale).recip();
    let page = page_colors(image);
    let is_foreground = |(x, y, _)| {
        let at = (DVec2::new(f64::from(x), f64::from(y)) + 0.5) * cell_px;
        page.iter().all(|&flat| (color(image, x, y) - flat).abs().max_element() > PAGE_LEVELS)
            && !ignore.iter().any(|rect| rect.contains(at.x, at.y))
    };
    let size = IVec2::new(image.width() as i32, image.height() as i32);
    let mask = Mask { size, cells: image.enumerate_pixels().map(is_foreground).collect() };
    let blobs = |mask: Mask| {
        let mut shapes = mask.spread(false, CLOSING + OPENING).spread(true, OPENING).shapes();
        shapes.sort_by_key(|cells| std::cmp::Reverse(cells.len()));
        let blobs = shapes.iter().map(|cells| Blob::of(cells, cell_px));
        blobs
            .filter(|blob| blob.size.y >= LEAST_LENGTH_PX.max(LEAST_ELONGATION * blob.size.x))
            .take(MOST_BLOBS)
            .collect::<Vec<_>>()
    };
    // A grid over a gradient is nowhere flat. Its lines are dropped first, or closing the gaps would make a wall of them.
    let medians: Vec<IVec3> = (0..image.height()).map(|y| row_median(image, y)).collect();
    let stands_out = image
        .enumerate_pixels()
        .map(|(x, y, _)| (color(image, x, y) - medians[y as usize]).abs().max_element() > ROW_LEVELS);
    let over_rows = Mask {
        size,
        cells: stands_out.zip(&mask.cells).map(|(stands_out, is_foreground)| stands_out && *is_foreground).collect(),
    };
    let over_rows = blobs(over_rows.spread(false, 1).spread(true, 1 + CLOSING));
    let mut found = blobs(mask.spread(true, CLOSING));
    let is_new = |blob: &Blob| {
        blob.is_slender() && found.iter().all(|other| (other.size - blob.size).abs().max_element() > blob.size.x / 5.0)
    };
    let new: Vec<Blob> = over_rows.into_iter().filter(is_new).take(1).collect();
    // The shape that was found against the rows' medians goes first, unless the page's colours gave a slender one.
    let place = if found.iter().any(Blob::is_slender) { found.len() } else { 0 };
    found.splice(place..place, new);
    found
}

fn row_median(image: &RgbaImage, y: u32) -> IVec3 {
    let lane = |lane: usize| median((0..image.width()).step_by(3).map(|x| image[(x, y)][lane].into()));
    IVec3::from([0, 1, 2].map(|index| lane(index).unwrap_or(0.0) as i32))
}

pub fn color(image: &RgbaImage, x: u32, y: u32) -> IVec3 {
    let [red, green, blue, _] = image[(x, y)].0.map(i32::from);
    IVec3::new(red, green, blue)
}

fn page_colors(image: &RgbaImage) -> Vec<IVec3> {
    let side = SQUARE_CELLS;
    // The squares overlap by half, so that any strip too thick to be dropped as a rule holds some.
    let stride = side / 2;
    let [columns, rows] = [image.width(), image.height()].map(|cells| (cells / stride).saturating_sub(1));
    // Near colours are counted together, so that a gradient adds up.
    let mut counts: HashMap<IVec3, u32> = HashMap::new();
    for square in 0..columns * rows {
        let left = square % columns * stride;
        let top = square / columns * stride;
        let colors = (0..side * side).map(|cell| color(image, left + cell % side, top + cell / side));
        let low = colors.clone().fold(IVec3::MAX, IVec3::min);
        if (colors.fold(IVec3::MIN, IVec3::max) - low).max_element() <= FLAT_LEVELS {
            *counts.entry(low / 4 * 4 + 2).or_default() += 1;
        }
    }
    let least = PAGE_SHARE * f64::from(columns * rows);
    counts.into_iter().filter(|&(_, count)| f64::from(count) >= least).map(|(color, _)| color).collect()
}

impl Blob {
    /// Whether it could be a whole core, and not a button, a table or a line of text.
    pub fn is_slender(&self) -> bool {
        const ELONGATION: Range<f64> = 2.5..9.0;
        const SMALLEST_PX: DVec2 = DVec2::new(40.0, 200.0);
        self.size.cmpge(SMALLEST_PX).all() && ELONGATION.contains(&(self.size.y / self.size.x))
    }

    fn of(cells: &[IVec2], cell_px: f64) -> Self {
        let points = || cells.iter().map(|cell| (cell.as_dvec2() + 0.5) * cell_px);
        let mean = points().sum::<DVec2>() / cells.len() as f64;
        // Squaring each point as a complex number doubles its angle, so that the two ends add up.
        let doubled: DVec2 = points().map(|point| (point - mean).rotate(point - mean)).sum();
        let rough = DVec2::from_angle(doubled.to_angle() / 2.0);
        let turned: Vec<DVec2> = points().map(|point| DVec2::new(rough.perp_dot(point), rough.dot(point))).collect();
        let whole = Rect::around(turned.iter().copied());
        let slice_px = SLICE_CELLS * cell_px;
        let mut slices = vec![Vec::new(); (whole.height / slice_px) as usize + 1];
        turned.iter().for_each(|&point| slices[((point.y - whole.y) / slice_px) as usize].push(point));
        let [left, right] = [-1.0, 1.0].map(|way| {
            let outermost =
                |slice: &Vec<DVec2>| slice.iter().copied().max_by(|a, b| (way * a.x).total_cmp(&(way * b.x)));
            side(&slices.iter().filter_map(outermost).collect::<Vec<_>>())
        });
        let between = |point: &&DVec2| (left(point.y) - cell_px..=right(point.y) + cell_px).contains(&point.x);
        let is_core = |slice: &&Vec<DVec2>| {
            let cells = slice.first().map_or(0.0, |point| (right(point.y) - left(point.y)) / cell_px * SLICE_CELLS);
            slice.iter().filter(between).count() as f64 > FILLED * cells
        };
        let core = Rect::around(slices.iter().filter(is_core).flatten().copied());
        let ends = if core.height > 0.0 { [core.y, core.y + core.height] } else { [whole.y, whole.y + whole.height] };
        let [first, last] = ends.map(|y| rough.perp() * left(y).midpoint(right(y)) + rough * y);
        let [first_px, last_px] = ends.map(|y| right(y) - left(y));
        Self {
            centre: first.midpoint(last),
            axis: (last - first).normalize_or(rough),
            size: DVec2::new(first_px.max(last_px), first.distance(last)) + cell_px / 2.0,
            taper: (last_px - first_px) / first.distance(last).max(cell_px),
        }
    }
}

/// The straight line that most of some points lie on, as x for a y. Its slope is the median of those between points
/// that are a quarter of the way apart (Theil and Sen's method).
fn side(points: &[DVec2]) -> impl Fn(f64) -> f64 + use<> {
    let runs = points.iter().zip(points.iter().skip(points.len() / 4 + 1)).map(|(from, to)| to - from);
    let slope = median(runs.map(|run| run.x / run.y)).unwrap_or(0.0);
    let offset = median(points.iter().map(|point| point.x - slope * point.y)).unwrap_or(0.0);
    move |y| offset + slope * y
}

/// Which cells are foreground.
struct Mask {
    size: IVec2,
    cells: Vec<bool>,
}

impl Mask {
    fn index(&self, cell: IVec2) -> Option<usize> {
        (cell.min_element() >= 0 && cell.cmplt(self.size).all()).then(|| (cell.y * self.size.x + cell.x) as usize)
    }

    fn cell(&self, index: usize) -> IVec2 {
        IVec2::new(index as i32 % self.size.x, index as i32 / self.size.x)
    }

    /// Spreads the cells that are `value` by `reach` cells each way.
    fn spread(mut self, value: bool, reach: usize) -> Self {
        let width = self.size.x as usize;
        let reach_from = |to: &mut [bool], from: &[bool], by: usize| {
            let by = by.min(from.len());
            let merge = |(to, from): (&mut bool, &bool)| *to = if value { *to | *from } else { *to & *from };
            to.iter_mut().zip(&from[by..]).for_each(merge);
            to[by..].iter_mut().zip(from).for_each(merge);
        };
        let before = self.cells.clone();
        for (to, from) in self.cells.chunks_exact_mut(width).zip(before.chunks_exact(width)) {
            (1..=reach).for_each(|step| reach_from(to, from, step));
        }
        let before = self.cells.clone();
        (1..=reach).for_each(|step| reach_from(&mut self.cells, &before, step * width));
        self
    }

    /// The cells of each connected shape.
    fn shapes(mut self) -> Vec<Vec<IVec2>> {
        let mut shapes = Vec::new();
        for start in 0..self.cells.len() {
            if !self.cells[start] {
                continue;
            }
            let mut shape = Vec::new();
            let mut open = vec![self.cell(start)];
            while let Some(cell) = open.pop() {
                if self.index(cell).is_some_and(|index| std::mem::take(&mut self.cells[index])) {
                    shape.push(cell);
                    open.extend([IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(|step| cell + step));
                }
            }
            shapes.push(shape);
        }
        shapes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_and_a_grid_that_touch_a_core_are_left_out_of_its_box() {
        let is_core = |at: IVec2| (20..220).contains(&at.x) && (30..70).contains(&at.y);
        let is_label = |at: IVec2| (215..245).contains(&at.x) && (45..53).contains(&at.y);
        let is_grid =
            |at: IVec2| (at.x < 70 && (70..95).contains(&at.y) && at.x > 25) || (at.x < 30 && (66..72).contains(&at.y));
        let cells = (0..250 * 100).map(|index| IVec2::new(index % 250, index / 250));
        let blob = Blob::of(&cells.filter(|&at| is_core(at) || is_label(at) || is_grid(at)).collect::<Vec<_>>(), 1.0);
        assert!(blob.axis.y.abs() < 0.01 && blob.centre.distance(DVec2::new(120.0, 50.0)) < 2.0, "{blob:?}");
        assert!(blob.size.distance(DVec2::new(40.0, 200.0)) < 5.0 && blob.taper.abs() < 0.01, "{blob:?}");
    }
}
