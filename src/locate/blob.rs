//! Finds what may be the core in a page: a large, long shape that is none of the page's flat colours.

use std::{collections::HashMap, ops::Range};

use glam::{DVec2, IVec2, IVec3};
use image::RgbaImage;

use super::pyramid::Pyramid;
use crate::input::Rect;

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
/// A shape whose box is this many times as wide as most of its length has discs or labels sticking out of it.
const BULGING: f64 = 1.18;

/// A shape's smallest box along its own axis.
#[derive(Debug, Clone, Copy)]
pub struct Blob {
    pub centre: DVec2,
    /// Of unit length. Which end it points to is not known.
    pub axis: DVec2,
    /// Across the axis and along it.
    pub size: DVec2,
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
    let lane = |lane: usize| crate::numbers::median((0..image.width()).step_by(3).map(|x| image[(x, y)][lane].into()));
    IVec3::from([0, 1, 2].map(|index| lane(index).unwrap_or(0.0) as i32))
}

fn color(image: &RgbaImage, x: u32, y: u32) -> IVec3 {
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
        let axis = DVec2::from_angle(doubled.to_angle() / 2.0);
        let along_axis = Rect::around(points().map(|point| DVec2::new(axis.perp_dot(point), axis.dot(point))));
        let mut slices = vec![(f64::MAX, f64::MIN); (along_axis.height / cell_px / 2.0) as usize + 1];
        for point in points() {
            let slice = &mut slices[((axis.dot(point) - along_axis.y) / cell_px / 2.0) as usize];
            *slice = (slice.0.min(axis.perp_dot(point)), slice.1.max(axis.perp_dot(point)));
        }
        let side = |of: fn(&(f64, f64)) -> f64| crate::numbers::median(slices.iter().map(of)).unwrap_or(0.0);
        let (left, right) = (side(|slice| slice.0), side(|slice| slice.1));
        let is_bulging = along_axis.width > BULGING * (right - left) && right > left;
        let along_axis = if is_bulging { Rect { x: left, width: right - left, ..along_axis } } else { along_axis };
        let middle = along_axis.centre();
        Self {
            centre: axis.perp() * middle.x + axis * middle.y,
            axis,
            size: DVec2::new(along_axis.width, along_axis.height) + cell_px / 2.0,
        }
    }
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
