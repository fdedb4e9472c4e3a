//! The pixels around a place where a dot may be, and the gain of some paint among them.
//!
//! A dot sits on its own ellipse, in the same colour. So the lines are painted into the patch first,
//! and a dot gains only by what it explains beyond them.

mod fitter;

use fearless_simd::{Level, dispatch, prelude::*};
pub use fitter::DotFitter;
use glam::{DMat2, DVec2, DVec3, IVec2, Mat2, Vec2};

use super::{
    Guides, Marked,
    ground::places,
    lanes::{self, Channels, Colors, LANES, Lanes},
    paint::{Layer, Nib, Noise, Peeled, Pen, Spot, Ycc},
    painted::Painted,
    tone,
    tuning::DOTS,
};
use crate::scene::{MIDDLE_M, path::Segment};

/// Some cells of one row. A cell is one pixel, or several in a large image.
#[derive(Clone, Default)]
struct Block {
    color: Channels,
    ground: Channels,
    /// The layer of the lines that are painted in.
    paint: Channels,
    through: Channels,
    /// 1 where the cell is in view, and where another mark may cover it.
    in_view: [f32; LANES],
    crossed: [f32; LANES],
    /// The surprise, with no dot, of each cell and the one to its left, and the one above. Zero where either is out of view.
    unmarked: [[f32; LANES]; 2],
    /// The ground's doubt between the same cells.
    doubts: [[f32; LANES]; 2],
}

impl Block {
    #[inline(always)]
    fn lines<S: Simd>(&self, simd: S) -> Layer<S> {
        Layer { paint: Colors::load(simd, &self.paint), through: Colors::load(simd, &self.through) }
    }
}

/// A square of cells.
pub struct DotPatch {
    /// Row by row.
    blocks: Vec<Block>,
    side: usize,
    /// The centre of the first cell.
    origin: DVec2,
    cell_px: f64,
    noise: Noise,
    /// Whether an ink may have been lit or tone-mapped.
    is_toned: bool,
    /// How the surface lies, where a dot may be a sphere that is sunk in it.
    slope: Option<Slope>,
}

/// The surface under a dot, as the camera sees it.
#[derive(Clone, Copy)]
struct Slope {
    /// The way in the image that is opposite to the surface's normal.
    inward: Vec2,
    /// Of the angle between that normal and the line of sight.
    sine: f32,
    /// From the surface to the dot's centre.
    lift_px: f32,
    /// Turns the picture of a sphere here into a circle, of the size that it would have at the core's middle.
    rounding: Mat2,
}

impl Slope {
    /// Points to the side on which the surface cuts a sphere whose centre is `lift` radii above it, and is as long as
    /// makes the sphere that much narrower there.
    fn squeeze(self, lift: f32) -> Vec2 {
        let lift = lift.min(self.sine);
        let shown = lift * self.sine + ((1.0 - lift * lift) * (1.0 - self.sine * self.sine)).sqrt();
        self.inward * (shown.powi(-2) - 1.0).max(0.0).sqrt()
    }
}

/// The most cells across a patch for a round dot, and for one that a picture's unequal scales have stretched.
const ROUND_CELLS: usize = 64;
const MOST_CELLS: usize = 128;

/// Some blocks of a patch: their places in a row, and the rows.
type Window = [std::ops::Range<usize>; 2];

impl DotPatch {
    /// The pixels within `reach_px` of `centre`, with some lines painted in, for a dot in `ink`.
    pub fn new(marked: Marked, centre: DVec2, reach_px: f64, cell_px: f64, lines: &[Painted], ink: Ycc) -> Self {
        Self::without(marked, centre, reach_px, cell_px, lines, ink, |_| false)
    }

    /// The same without the cells that something is known to cover.
    pub fn without(
        marked: Marked,
        centre: DVec2,
        reach_px: f64,
        cell_px: f64,
        lines: &[Painted],
        ink: Ycc,
        is_covered: impl Fn(DVec2) -> bool,
    ) -> Self {
        let side = (2 * (reach_px / cell_px).ceil() as usize + 1).min(MOST_CELLS);
        let corner = (centre - cell_px * side as f64 / 2.0).round();
        let origin = corner + cell_px / 2.0;
        let (first, step) = (corner.as_ivec2(), cell_px as i32);
        let mut spots = Vec::with_capacity(side * side);
        places(IVec2::ZERO, IVec2::splat(side as i32)).for_each(|place| {
            let middle = origin + place.as_dvec2() * cell_px;
            let is_in_view = marked.shows(middle) && !marked.ignores_near(middle, 1.0) && !is_covered(middle);
            spots.push(marked.mean_spot(first + place * step, step).filter(|_| is_in_view));
        });
        let pairs = [1, side].into_iter().flat_map(|apart| spots.iter().zip(&spots[apart..]).step_by(3));
        let is_toned = marked.ground.is_some();
        let noise = Noise::new(pairs.filter_map(|(a, b)| Some((*a)?.added() - (*b)?.added())), is_toned);
        let mut patch =
            Self { blocks: blocks(&spots, side, is_toned, noise), noise, side, origin, cell_px, is_toned, slope: None };

        let mut is_painted = false;
        for line in lines {
            let local = |segment: Segment| segment.map(|end| (end - origin).as_vec2());
            let segments: Vec<[Vec2; 2]> = line.within(centre, reach_px + 4.0).map(local).collect();
            // A line of the dot's own trio is in a known order with it. Any other may lie over the dot, or under it.
            let is_own = line.kind.is_ellipse() && line.ink == ink;
            is_painted |=
                !segments.is_empty() && dispatch!(Level::new(), simd => patch.paint(simd, line, &segments, is_own));
        }
        if is_painted {
            dispatch!(Level::new(), simd => patch.expect_lines(simd));
        }
        patch
    }

    /// The same patch, for dots that may be spheres with their centres `lift_mm` off the surface.
    pub fn on_the_core(self, guides: &Guides, lift_mm: f64) -> Self {
        let Guides { scene, camera, .. } = guides;
        let (theta_rad, z_m) = camera.unproject(self.centre(), scene.radius_m.value + lift_mm / 1000.0);
        let (point, normal) = (scene.surface_point(theta_rad, z_m), DVec2::from_angle(theta_rad).extend(0.0));
        let per_mm = |point: DVec3, way: DVec3| camera.project(point + way / 1000.0) - camera.project(point);
        // A sphere's picture is the ellipse whose covariance is the sum of those of three steps square to each other.
        let spread = |point: DVec3| -> DMat2 {
            let steps = DVec3::AXES.map(|way| per_mm(point, way));
            steps.into_iter().map(|step| DMat2::from_cols(step * step.x, step * step.y)).sum()
        };
        let usual_px2 = spread(scene.surface_point(scene.facing_rad.value, MIDDLE_M)).determinant().sqrt();
        let square = spread(point).inverse() * usual_px2;
        let root = square + DMat2::IDENTITY * square.determinant().sqrt();
        let rounding = root / (root.x_axis.x + root.y_axis.y).sqrt();
        let slope = Slope {
            rounding: rounding.as_mat2(),
            inward: -(rounding * per_mm(point, normal)).normalize_or_zero().as_vec2(),
            sine: normal.cross(camera.toward_eye(point).normalize()).length().min(DOTS.steepest_sine) as f32,
            lift_px: (lift_mm * usual_px2.sqrt()) as f32,
        };
        // An unwrap has no spheres.
        Self { slope: camera.project_aside(point).map(|_| slope), ..self }
    }

    /// How many times as long as it is wide a sphere is here.
    pub fn stretch(&self) -> f32 {
        let sides = self.slope.map_or(Vec2::ONE, |slope| Vec2::new(slope.rounding.x_axis.x, slope.rounding.y_axis.y));
        sides.max_element() / sides.min_element()
    }

    fn centre(&self) -> DVec2 {
        self.origin + self.cell_px * (self.side / 2) as f64
    }

    fn index(&self, column: usize, row: usize) -> usize {
        row * self.side.div_ceil(LANES) + column
    }

    /// The blocks with every pair that has a cell between two corners, which are in pixels from the origin.
    #[inline(always)]
    fn window(&self, low_px: Vec2, high_px: Vec2) -> Window {
        let cell = |px: f32| ((px / self.cell_px as f32) as usize).min(self.side);
        let end = |px: f32| cell(px + 2.0 * self.cell_px as f32);
        [cell(low_px.x) / LANES..end(high_px.x).div_ceil(LANES), cell(low_px.y)..end(high_px.y)]
    }

    /// How far the cells of a block are from a place, across and down. All are in pixels from the origin.
    #[inline(always)]
    fn offsets<S: Simd>(&self, simd: S, column: usize, row: usize, from_px: Vec2) -> (Lanes<S>, f32) {
        let cells = Lanes::simd_from(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + (column * LANES) as f32;
        (cells * self.cell_px as f32 - from_px.x, row as f32 * self.cell_px as f32 - from_px.y)
    }

    /// Gives `each` the index of each block of a window, and the surprise of its pairs under the paint that `layer` gives
    /// for a column and a row. A pair that is not wholly in view and in the window keeps the surprise that it has unmarked.
    #[inline(always)]
    fn surprises<S: Simd>(
        &self,
        simd: S,
        noise: Noise,
        [columns, rows]: Window,
        layer: impl Fn(usize, usize) -> Layer<S>,
        mut each: impl FnMut(usize, [Lanes<S>; 2]),
    ) {
        let nothing = Peeled { rest: Colors::all(simd, 0.0), through: Colors::all(simd, 1.0) };
        let mut above = [nothing; MOST_CELLS / LANES];
        for row in rows.clone() {
            let mut left = nothing;
            for column in columns.clone() {
                let index = self.index(column, row);
                let Block { color, ground, unmarked, doubts, .. } = &self.blocks[index];
                let here = layer(column, row).peeled(Colors::load(simd, color), Colors::load(simd, ground));
                let beside = Peeled { rest: here.rest.after(left.rest), through: here.through.after(left.through) };
                let across = noise.surprise(beside, here, doubts[0].simd_into(simd));
                let down = noise.surprise(above[column], here, doubts[1].simd_into(simd));
                let [bare_across, bare_down] = [Lanes::simd_from(simd, unmarked[0]), unmarked[1].simd_into(simd)];
                let has_left = self.offsets(simd, column - columns.start, 0, Vec2::ZERO).0.simd_gt(0.0);
                let across = (has_left & bare_across.simd_gt(0.0)).select(across, bare_across);
                each(
                    index,
                    [across, if row > rows.start { bare_down.simd_gt(0.0).select(down, bare_down) } else { bare_down }],
                );
                (left, above[column]) = (here, here);
            }
        }
    }

    /// What some paint gains in a window: in the cells that are in the clear, and in those that another mark may cover.
    #[inline(always)]
    fn gains<S: Simd>(&self, simd: S, pen: &Pen, window: Window, layer: impl Fn(usize, usize) -> Layer<S>) -> [f32; 2] {
        let [mut all, mut crossed] = [Lanes::splat(simd, 0.0); 2];
        self.surprises(
            simd,
            self.noise.for_pen(pen),
            window,
            layer,
            #[inline(always)]
            |index, [across, down]| {
                let block = &self.blocks[index];
                let bare = Lanes::simd_from(simd, block.unmarked[0]).max(1.0)
                    * Lanes::simd_from(simd, block.unmarked[1]).max(1.0);
                let gain = lanes::ln(bare / (across.max(1.0) * down.max(1.0)));
                all += gain;
                crossed += gain * Lanes::simd_from(simd, block.crossed);
            },
        );
        [(all - crossed).iter().sum(), crossed.iter().sum()]
    }

    /// Paints a line in if the pixels have it, and says whether they do. One that is covered here would lend its misfit to
    /// any dot. Its `segments` are in pixels from the origin.
    #[inline(always)]
    fn paint<S: Simd>(&mut self, simd: S, line: &Painted, segments: &[[Vec2; 2]], is_own: bool) -> bool {
        let pen = line.pen_at(self.centre());
        let nib = self.nib(&pen);
        let half_px = pen.width_px / 2.0;
        let reach_px = half_px + nib.fringe_px;
        let mut distances_px = vec![Lanes::splat(simd, 1e3); self.blocks.len()];
        let [mut low, mut high] = [Vec2::MAX, Vec2::MIN];
        for &[from, to] in segments {
            [low, high] = [low.min(from.min(to)), high.max(from.max(to))];
            let [columns, rows] = self.window(from.min(to) - reach_px, from.max(to) + reach_px);
            let along = to - from;
            for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
                let (x, y) = self.offsets(simd, column, row, from);
                let share = ((x * along.x + y * along.y) / along.length_squared().max(1e-12)).max(0.0).min(1.0);
                let (x, y) = (x - share * along.x, y - share * along.y);
                let distance_px = &mut distances_px[self.index(column, row)];
                *distance_px = distance_px.min((x * x + y * y).sqrt());
            }
        }
        let mut ink = Colors::splat(simd, line.ink);
        if self.is_toned {
            let mut sums = [Colors::all(simd, 0.0); 2];
            for (block, &distance_px) in self.blocks.iter().zip(&distances_px) {
                let through = nib.mark(ink, distance_px).through;
                let votes = tone::votes(Colors::load(simd, &block.color), Colors::load(simd, &block.ground), through);
                let in_view = Colors([block.in_view.simd_into(simd); 3]);
                sums = [sums[0] + votes[0] * in_view, sums[1] + votes[1] * in_view];
            }
            let sums =
                [sums[0].stored(), sums[1].stored()].map(|sums| (0..LANES).map(|lane| lanes::color(&sums, lane)).sum());
            ink = Colors::splat(simd, tone::toned(line.ink, sums));
        }
        let window = self.window(low - reach_px, high + reach_px);
        let blocks = self.index(0, window[1].start)..self.index(0, window[1].end);
        let [clear, crossed] = self.gains(
            simd,
            &pen,
            window,
            #[inline(always)]
            |column, row| nib.mark(ink, distances_px[self.index(column, row)]),
        );
        let is_there = clear + crossed > 0.0;
        for (block, &distance_px) in self.blocks[blocks.clone()].iter_mut().zip(&distances_px[blocks]) {
            if is_there {
                let Layer { paint, through } = nib.mark(ink, distance_px).over(block.lines(simd));
                (block.paint, block.through) = (paint.stored(), through.stored());
            }
            if !is_own {
                let is_crossed = distance_px.simd_lt(reach_px.min(half_px + 1.0));
                block.crossed = is_crossed.select(Lanes::splat(simd, 1.0), block.crossed.simd_into(simd)).into();
            }
        }
        is_there
    }

    /// Makes the lines that are painted in a part of the unmarked pixels.
    #[inline(always)]
    fn expect_lines<S: Simd>(&mut self, simd: S) {
        let mut unmarked: Vec<[[f32; LANES]; 2]> = Vec::with_capacity(self.blocks.len());
        self.surprises(
            simd,
            self.noise,
            [0..self.side.div_ceil(LANES), 0..self.side],
            #[inline(always)]
            |column, row| self.blocks[self.index(column, row)].lines(simd),
            #[inline(always)]
            |_, [across, down]| unmarked.push([across.into(), down.into()]),
        );
        self.blocks.iter_mut().zip(unmarked).for_each(|(block, unmarked)| block.unmarked = unmarked);
    }

    /// A pen as it looks in these cells, each of which averages the places of its pixels.
    fn nib(&self, pen: &Pen) -> Nib {
        pen.nib(((self.cell_px * self.cell_px - 1.0) / 12.0) as f32)
    }
}

/// The blocks of a square of cells with no lines. A cell that is out of view is `None`.
fn blocks(spots: &[Option<Spot>], side: usize, has_ground: bool, noise: Noise) -> Vec<Block> {
    // An edge of the ground may be a pixel out, so its doubt reaches every pair that touches it.
    let mut doubts = vec![0.0_f32; spots.len()];
    for (a, b) in (side..spots.len()).filter(|_| has_ground).flat_map(|cell| [(cell, cell - 1), (cell, cell - side)]) {
        let doubt = spots[a].zip(spots[b]).map_or(0.0, |(a, b)| a.doubt(b));
        [doubts[a], doubts[b]] = [doubts[a].max(doubt), doubts[b].max(doubt)];
    }
    let mut blocks = vec![Block { through: [[1.0; LANES]; 3], ..Block::default() }; side * side.div_ceil(LANES)];
    for (y, row) in blocks.chunks_mut(side.div_ceil(LANES)).enumerate() {
        for x in 0..side {
            let (cell, block, lane) = (y * side + x, &mut row[x / LANES], x % LANES);
            let Some(spot) = spots[cell] else { continue };
            lanes::set_color(&mut block.color, lane, spot.color);
            lanes::set_color(&mut block.ground, lane, spot.ground);
            block.in_view[lane] = 1.0;
            for (axis, apart) in [1, side].into_iter().enumerate().filter(|_| x > 0 && y > 0) {
                let doubt = doubts[cell].max(doubts[cell - apart]);
                block.doubts[axis][lane] = doubt;
                block.unmarked[axis][lane] =
                    spots[cell - apart].map_or(0.0, |other| noise.unmarked(other, spot, doubt));
            }
        }
    }
    blocks
}

/// The cell with which a patch can reach this far, in an image of this unit.
pub fn cell_px(reach_px: f64, unit: f64) -> f64 {
    (reach_px / (ROUND_CELLS / 2 - 1) as f64).ceil().max(unit.round())
}
