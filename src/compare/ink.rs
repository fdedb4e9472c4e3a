//! Thin ridges of colour in an image. Knows nothing of the record, and decides nothing: pencil and
//! veins are ridges too. A ridge only proposes a place at which to fit a drawn mark.
//!
//! One pass at half size finds where colour differs from both sides. Only those few pixels get the
//! costlier tests that pass over cracks and bedding.

use fearless_simd::{Level, dispatch};
use glam::{DVec2, IVec2, Vec3};
use image::RgbaImage;

use super::{
    matte::{self, Matte},
    tuning::RIDGES,
};
use crate::input::{Color, Rect};

/// One point on a ridge.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub at: DVec2,
    pub color: Vec3,
    pub rock: Vec3,
    /// Whether its hue may have been turned by tone mapping.
    is_toned: bool,
}

impl Point {
    /// Whether this could be `ink`, thinned by blur.
    pub fn could_be(&self, ink: Vec3) -> bool {
        let matte = Matte::new(ink, self.rock);
        !matte::is_neutral(ink)
            && matte.coverage(self.color) > RIDGES.least_coverage
            && matte.is_near_hue(self.color, if self.is_toned { RIDGES.toned_hue } else { RIDGES.same_hue })
    }

    /// Whether the two leave their rock towards the same hue.
    pub fn has_hue_of(&self, other: &Self) -> bool {
        let hue = |point: &Self| matte::tint(point.color, point.rock).normalize_or_zero();
        hue(self).dot(hue(other)) > RIDGES.same_hue
    }

    fn cell(&self) -> (i32, i32) {
        (self.at.y as i32 / 2, self.at.x as i32 / 2)
    }
}

/// Connected points.
#[derive(Debug, Clone)]
pub struct Stroke {
    pub points: Vec<Point>,
}

impl Stroke {
    pub fn bounds(&self) -> Rect {
        let positions = || self.points.iter().map(|point| point.at);
        let low = positions().fold(DVec2::MAX, DVec2::min) - 1.0;
        let high = positions().fold(DVec2::MIN, DVec2::max) + 1.0;
        Rect { x: low.x, y: low.y, width: high.x - low.x, height: high.y - low.y }
    }

    pub fn length_px(&self) -> f64 {
        let bounds = self.bounds();
        bounds.width.hypot(bounds.height)
    }

    /// The colour of its most strongly inked pixels.
    pub fn color(&self, image: &RgbaImage) -> Color {
        let mut pixels: Vec<(f32, Vec3)> = (self.points.iter())
            .flat_map(|point| [-1, 0].map(|step| (point, point.at.as_ivec2() + step)))
            .map(|(point, at)| (point.rock, matte::pixel(image, at.x, at.y)))
            .map(|(rock, color)| (matte::tint(color, rock).length(), color))
            .collect();
        pixels.sort_by(|a, b| b.0.total_cmp(&a.0));
        let best = &pixels[..pixels.len().div_ceil(8)];
        matte::color(best.iter().map(|(_, color)| *color).sum::<Vec3>() / best.len() as f32)
    }
}

/// An image's ridges.
#[derive(Debug, Default)]
pub struct Ink {
    /// Row by row.
    points: Vec<Point>,
}

impl Ink {
    /// Finds the strokes outside `ignore`.
    pub fn find(image: &RgbaImage, ignore: &[Rect]) -> Self {
        let unit = super::unit_px(image);
        let wider = (unit > RIDGES.enlarged).then_some((RIDGES.flank_cells as f64 * unit) as usize);
        let [red, blue] = [(); 2].map(|()| Vec::with_capacity(image.len() / 16));
        let mut half = Chroma { image, width: image.width() as usize / 2, red, blue };
        let mut points = Vec::new();
        for reach in [RIDGES.flank_cells].into_iter().chain(wider) {
            dispatch!(Level::new(), _ => half.add_ridges(reach, &mut points));
        }
        points.retain(|point| !ignore.iter().any(|rect| rect.grown(2.0).contains(point.at.x, point.at.y)));
        let mut points: Vec<Point> = link(points).into_iter().flat_map(|stroke| stroke.points).collect();
        points.sort_by_key(Point::cell);
        Self { points }
    }

    /// The same ridges, as those of a picture that may have been tone-mapped.
    pub fn toned(mut self) -> Self {
        self.points.iter_mut().for_each(|point| point.is_toned = true);
        self
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn near(&self, at: DVec2, radius_px: f64) -> impl Iterator<Item = &Point> {
        let first = self.points.partition_point(|point| point.at.y < at.y - radius_px);
        let rows = self.points[first..].iter().take_while(move |point| point.at.y <= at.y + radius_px);
        rows.filter(move |point| point.at.distance(at) <= radius_px)
    }
}

/// Groups points into strokes, and drops specks.
pub(super) fn link(mut points: Vec<Point>) -> Vec<Stroke> {
    fn root(parents: &mut [usize], mut index: usize) -> usize {
        while parents[index] != index {
            parents[index] = parents[parents[index]];
            index = parents[index];
        }
        index
    }
    points.sort_by_key(Point::cell);
    points.dedup_by_key(|point| point.cell());
    let cells: Vec<_> = points.iter().map(Point::cell).collect();
    let mut parents: Vec<usize> = (0..points.len()).collect();
    // One cursor for each row that is looked back to. Each only ever moves on.
    let mut cursors = [0; RIDGES.link_cells as usize + 1];
    for (index, &(row, column)) in cells.iter().enumerate() {
        for (earlier, cursor) in (row - RIDGES.link_cells..).zip(&mut cursors) {
            while cells[*cursor] < (earlier, column - RIDGES.link_cells) {
                *cursor += 1;
            }
            for other in (*cursor..index).take_while(|&other| cells[other] <= (earlier, column + RIDGES.link_cells)) {
                let ours = root(&mut parents, index);
                let theirs = root(&mut parents, other);
                parents[ours.max(theirs)] = ours.min(theirs);
            }
        }
    }
    let mut groups: Vec<Vec<Point>> = vec![Vec::new(); points.len()];
    for (index, point) in points.into_iter().enumerate() {
        groups[root(&mut parents, index)].push(point);
    }
    groups.into_iter().filter(|points| points.len() >= 4).map(|points| Stroke { points }).collect()
}

/// Red less green and blue less green, summed over cells of 2×2 pixels.
struct Chroma<'a> {
    image: &'a RgbaImage,
    width: usize,
    red: Vec<i16>,
    blue: Vec<i16>,
}

impl Chroma<'_> {
    /// Adds the cells down to a row. They are made just ahead of their use, so that their pixels are still in the cache.
    #[inline(always)]
    fn extend_to(&mut self, row: usize) {
        let row_bytes = self.image.width() as usize * 4;
        for rows in self.image.chunks_exact(2 * row_bytes).take(row + 1).skip(self.red.len() / self.width) {
            let (upper, lower) = rows.split_at(row_bytes);
            let pairs = upper.as_chunks::<8>().0.iter().zip(lower.as_chunks::<8>().0);
            let start = self.red.len();
            self.red.resize(start + self.width, 0);
            self.blue.resize(start + self.width, 0);
            for ((red, blue), (&upper, &lower)) in self.red[start..].iter_mut().zip(&mut self.blue[start..]).zip(pairs)
            {
                // Alternate bytes of a word are summed side by side, which the compiler vectorises.
                let (upper, lower) = (u64::from_le_bytes(upper), u64::from_le_bytes(lower));
                let sum = |shift: u32| {
                    let lanes = ((upper >> shift) & 0x00ff_00ff_00ff_00ff) + ((lower >> shift) & 0x00ff_00ff_00ff_00ff);
                    (lanes as u32).wrapping_add((lanes >> 32) as u32)
                };
                let (red_blue, green) = (sum(0), sum(8) as i16);
                (*red, *blue) = (red_blue as i16 - green, (red_blue >> 16) as i16 - green);
            }
        }
    }

    /// For each cell of a row, how far its chroma is from the nearer of the cells `step` before and after.
    #[inline(always)]
    fn contrasts(&self, row: usize, step: usize, contrasts: &mut [i16]) {
        contrasts.fill(0);
        // Across a row the ends have no flank. Down a column the first and last rows have none.
        let margin = if step < self.width { step } else { 0 };
        let start = row * self.width + margin;
        let length = self.width.saturating_sub(2 * margin);
        if start < step || start + length + step > self.red.len() {
            return;
        }
        let cells = |at: usize| self.red[at..at + length].iter().zip(&self.blue[at..at + length]);
        let flanked = cells(start).zip(cells(start - step).zip(cells(start + step)));
        for (contrast, ((red, blue), (before, after))) in contrasts[margin..].iter_mut().zip(flanked) {
            let to = |flank: (&i16, &i16)| (red - flank.0).abs() + (blue - flank.1).abs();
            *contrast = to(before).min(to(after));
        }
    }

    /// Adds the ridges that are narrower than twice `reach` cells.
    #[inline(always)]
    fn add_ridges(&mut self, reach: usize, points: &mut Vec<Point>) {
        let least = (RIDGES.least_tint * 4.0 * 1.2) as i16;
        let mut across = vec![0; self.width];
        let mut down = [(); 3].map(|()| vec![0; self.width]);
        for row in 0..if self.width > 2 * reach { self.image.height() as usize / 2 } else { 0 } {
            self.extend_to(row + 3 * reach + 1);
            down.rotate_left(1);
            self.contrasts(row + 1, reach * self.width, &mut down[2]);
            self.contrasts(row, reach, &mut across);
            let blocks = across.chunks(16).zip(down[1].chunks(16)).enumerate();
            let busy =
                blocks.filter(|(_, (a, b))| a.iter().zip(*b).fold(0, |most, (&a, &b)| most.max(a).max(b)) >= least);
            for column in busy.flat_map(|(block, (cells, _))| block * 16..block * 16 + cells.len()) {
                let is_crest = |[before, here, after]: [i16; 3]| here >= least && here >= before && here > after;
                let axis = if across[column] >= least && is_crest([column - 1, column, column + 1].map(|c| across[c])) {
                    0
                } else if is_crest([0, 1, 2].map(|row| down[row][column])) {
                    1
                } else {
                    continue;
                };
                points.extend(ridge_point(
                    self.image,
                    IVec2::new(column as i32, row as i32) * 2,
                    axis,
                    reach as i32 * 2,
                ));
            }
        }
    }
}

/// The point at a cell, if ink is the best account of its colour.
fn ridge_point(image: &RgbaImage, corner: IVec2, axis: usize, reach_px: i32) -> Option<Point> {
    let cell = |at: IVec2| {
        let pixel = |x, y| matte::pixel(image, at.x + x, at.y + y);
        (pixel(0, 0) + pixel(1, 0) + pixel(0, 1) + pixel(1, 1)) / 4.0
    };
    let step = IVec2::AXES[axis] * reach_px;
    let color = cell(corner);
    let flanks = [cell(corner - step), cell(corner + step)];
    let tints = flanks.map(|flank| matte::tint(color, flank));
    let tint = tints[0].length().min(tints[1].length());
    if tint < RIDGES.least_tint || tints[0].dot(tints[1]) <= 0.0 {
        return None;
    }
    // Undo the blur: carry on from the rock through this colour, as far as a screen can show.
    let rock = if matte::saturation(flanks[0]) < matte::saturation(flanks[1]) { flanks[0] } else { flanks[1] };
    let rock = if flanks[0].distance(flanks[1]) < RIDGES.same_rock { flanks[0].midpoint(flanks[1]) } else { rock };
    let change = color - rock;
    let room = Vec3::select(change.cmpgt(Vec3::ZERO), 270.0 - rock, rock + 15.0) / change.abs().max(Vec3::splat(1e-3));
    let undiluted = (rock + change * room.min_element().clamp(1.0, 3.5)).clamp(Vec3::ZERO, Vec3::splat(255.0));
    let is_ink = matte::saturation(undiluted) >= RIDGES.ink_saturation && undiluted.max_element() >= RIDGES.ink_level;
    // Coloured rock between two cracks or veins is a ridge too, but then half of the rock around has its colour.
    let around = [(3, 1), (-3, -1), (1, -3), (-1, 3), (2, -2), (-2, 2), (2, 2), (-2, -2)].into_iter();
    let around = around.map(|(x, y)| matte::pixel(image, corner.x + x * reach_px, corner.y + y * reach_px));
    let mut unlike = around.filter(|&other| matte::tint(color, other).length() >= RIDGES.least_tint * 0.7);
    (is_ink && unlike.nth(4).is_some()).then(|| Point { at: (corner + 1).as_dvec2(), color, rock, is_toned: false })
}
