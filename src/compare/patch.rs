//! The pixels around a place where a dot may be, and the gain of a dot among them.
//!
//! A dot sits on its own ellipse, in the same colour. So the lines are painted into the patch first,
//! and a dot gains only by what it explains beyond them.

use glam::{DVec2, IVec2, Vec2, Vec4};

use super::{
    Marked,
    ground::places,
    paint::{self, Layer, Noise, Peeled, Pen, Spot, Ycc},
    stamp::{Stamp, spread_px2},
    tone::Toner,
    tuning::DOTS,
};
use crate::scene::{
    MarkKind, Path,
    path::{self, Segment},
};

/// A line that the image has, or is expected to have.
#[derive(Debug, Clone)]
pub struct Painted {
    pub kind: MarkKind,
    /// Those of its near side come first.
    pub paths: Vec<Path>,
    near_count: usize,
    pub ink: Ycc,
    pub pen: Pen,
    /// The corners of the box around its paths.
    bounds: [DVec2; 2],
}

impl Painted {
    pub fn new(kind: MarkKind, near: Vec<Path>, far: Vec<Path>, ink: Ycc, pen: Pen) -> Self {
        let near_count = near.len();
        let paths: Vec<Path> = near.into_iter().chain(far).collect();
        let grown = |[low, high]: [DVec2; 2], &at| [low.min(at), high.max(at)];
        let bounds = paths.iter().flatten().fold([DVec2::MAX, DVec2::MIN], grown);
        Self { kind, paths, near_count, ink, pen, bounds }
    }

    pub fn near_side(&self) -> &[Path] {
        &self.paths[..self.near_count]
    }

    /// Whether it comes within `reach_px` of a place, and could be what gives that place its colour.
    pub fn explains(&self, at: DVec2, color: Ycc, reach_px: f64) -> bool {
        let is_near = |segment| path::nearest(segment, at).distance(at) < reach_px;
        !paint::is_other_ink(color, self.ink) && self.within(at, reach_px).any(is_near)
    }

    /// Its parts within a square.
    fn within(&self, centre: DVec2, reach_px: f64) -> impl Iterator<Item = Segment> {
        let [low, high] = [centre - reach_px, centre + reach_px];
        let is_near = self.bounds[0].cmple(high).all() && self.bounds[1].cmpge(low).all();
        path::segments(if is_near { &self.paths } else { &[] }).filter_map(move |s| path::clipped(s, low, high))
    }
}

#[derive(Clone, Copy)]
struct Cell {
    spot: Spot,
    lines: Layer,
    is_in_view: bool,
    /// Another mark may cover it.
    is_crossed: bool,
    /// One over the surprise, with no dot, of this cell and the one to its left, and the one above.
    /// Zero where either is out of view.
    unmarked: [f32; 2],
    /// The ground's doubt between the same cells.
    doubts: [f32; 2],
}

/// A square of cells. A cell is one pixel, or several in a large image.
pub struct DotPatch {
    cells: Vec<Cell>,
    side: usize,
    /// The centre of the first cell.
    origin: DVec2,
    cell_px: f64,
    noise: Noise,
    /// Whether an ink may have been lit or tone-mapped.
    is_toned: bool,
}

/// The widest patch, in cells.
const MOST_CELLS: usize = 64;

impl DotPatch {
    /// The pixels within `reach_px` of `centre`, with some lines painted in, for a dot in `ink`.
    pub fn new(marked: Marked, centre: DVec2, reach_px: f64, cell_px: f64, lines: &[Painted], ink: Ycc) -> Self {
        let side = (2 * (reach_px / cell_px).ceil() as usize + 1).min(MOST_CELLS);
        let corner = (centre - cell_px * side as f64 / 2.0).round();
        let origin = corner + cell_px / 2.0;
        let step = cell_px as i32;
        let mut cells = Vec::with_capacity(side * side);
        for place in places(IVec2::ZERO, IVec2::splat(side as i32)) {
            let middle = origin + place.as_dvec2() * cell_px;
            let spot = marked.mean_spot(corner.as_ivec2() + place * step, step);
            cells.push(Cell {
                spot: spot.unwrap_or_default(),
                lines: Layer::CLEAR,
                is_in_view: spot.is_some() && marked.shows(middle) && !marked.ignores_near(middle, 1.0),
                is_crossed: false,
                unmarked: [0.0; 2],
                doubts: [0.0; 2],
            });
        }
        let across = cells.iter().zip(&cells[1..]).step_by(3);
        let steps =
            across.chain(cells.iter().zip(&cells[side..]).step_by(3)).map(|(a, b)| a.spot.added() - b.spot.added());
        let is_toned = marked.ground.is_some();
        let mut patch = Self { noise: Noise::new(steps, is_toned), cells, side, origin, cell_px, is_toned };
        if is_toned {
            patch.doubt_the_ground();
        }
        for line in lines {
            // A line of the dot's own trio is in a known order with it. Any other may lie over the dot, or under it.
            let segments: Vec<Segment> = line.within(centre, reach_px + 4.0).collect();
            patch.paint(line, &segments, line.kind.is_ellipse() && line.ink == ink);
        }
        for index in 0..patch.cells.len() {
            let unmarked = patch.surprises(index, |index| patch.cells[index].lines);
            patch.cells[index].unmarked = unmarked.map(|surprise| surprise.map_or(0.0, f32::recip));
        }
        patch
    }

    /// An edge of the ground may be a pixel out, so its doubt reaches every pair that touches it.
    fn doubt_the_ground(&mut self) {
        let pairs =
            || (self.side..self.cells.len()).flat_map(|index| [(index, 0, index - 1), (index, 1, index - self.side)]);
        let mut doubts = vec![0.0_f32; self.cells.len()];
        for (index, _, other) in pairs().filter(|&(a, _, b)| self.cells[a].is_in_view && self.cells[b].is_in_view) {
            let doubt = self.cells[index].spot.doubt(self.cells[other].spot);
            [index, other].into_iter().for_each(|cell| doubts[cell] = doubts[cell].max(doubt));
        }
        for (index, axis, other) in pairs().collect::<Vec<_>>() {
            self.cells[index].doubts[axis] = doubts[index].max(doubts[other]);
        }
    }

    /// The surprise of a cell with the one to its left and the one above, under some paint.
    #[inline(always)]
    fn surprises(&self, index: usize, layer: impl Fn(usize) -> Layer) -> [Option<f32>; 2] {
        if index < self.side || index.is_multiple_of(self.side) || !self.cells[index].is_in_view {
            return [None; 2];
        }
        let cell = &self.cells[index];
        let here = layer(index).peeled(cell.spot);
        let with = |other: usize, doubt: f32| {
            let Cell { is_in_view, spot, .. } = self.cells[other];
            is_in_view.then(|| paint::surprise(layer(other).peeled(spot), here, self.noise.doubted(doubt)))
        };
        [with(index - 1, cell.doubts[0]), with(index - self.side, cell.doubts[1])]
    }

    /// Paints a line in, if the pixels have it. One that is covered here would lend its misfit to any dot.
    fn paint(&mut self, stroke: &Painted, segments: &[Segment], is_own: bool) {
        if segments.is_empty() {
            return;
        }
        let nib = stroke.pen.nib(spread_px2(self.cell_px));
        let half_px = stroke.pen.width_px / 2.0;
        let reach_px = f64::from(half_px + nib.fringe_px);
        let mut distances_px = vec![f32::MAX; self.cells.len()];
        for &segment @ [from, to] in segments {
            let cell = |at: DVec2| {
                ((at - self.origin) / self.cell_px).ceil().clamp(DVec2::ZERO, DVec2::splat(self.side as f64))
            };
            let low = cell(from.min(to) - reach_px).as_uvec2();
            let high = cell(from.max(to) + reach_px).as_uvec2();
            for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
                let at = self.origin + DVec2::new(x.into(), y.into()) * self.cell_px;
                let distance_px = &mut distances_px[y as usize * self.side + x as usize];
                *distance_px = distance_px.min(path::nearest(segment, at).distance(at) as f32);
            }
        }
        let band = |ink: Ycc, index: usize| nib.band(ink, stroke.pen.width_px, distances_px[index].min(1e3));
        let touched: Vec<usize> =
            (0..self.cells.len()).filter(|&index| distances_px[index] < reach_px as f32).collect();
        let touched = || touched.iter().copied();
        let ink = self.toned(stroke.ink, touched().map(|index| (index, band(Ycc::ZERO, index).through)));
        let layer = |index: usize| band(ink, index);
        let odds = |surprises: [Option<f32>; 2]| surprises.into_iter().flatten().product::<f32>();
        // Every third cell is enough to tell.
        let gains = touched()
            .step_by(3)
            .map(|index| odds(self.surprises(index, |_| Layer::CLEAR)) / odds(self.surprises(index, layer)));
        let is_there = gains.map(f32::ln).sum::<f32>() > 0.0;
        for index in touched() {
            let cell = &mut self.cells[index];
            if is_there {
                cell.lines = layer(index).over(cell.lines);
            }
            cell.is_crossed |= !is_own && distances_px[index] < half_px + 1.0;
        }
    }

    /// The colour of a mark in `ink` that lets so much of the ground through some cells.
    fn toned(&self, ink: Ycc, cells: impl Iterator<Item = (usize, Vec4)>) -> Ycc {
        if !self.is_toned {
            return ink;
        }
        let mut toner = Toner::default();
        let cells = cells.map(|(index, through)| (&self.cells[index], through));
        cells.filter(|(cell, _)| cell.is_in_view).for_each(|(cell, through)| toner.add(cell.spot, through));
        toner.toned(ink)
    }

    /// How far from the stamp's own ink a dot is, from a ring of cells about `centre`, which is in cells.
    fn tint(&self, stamp: &Stamp, centre: Vec2) -> Ycc {
        const RING: [[f32; 2]; 8] =
            [[0.6, 0.0], [0.4, 0.4], [0.0, 0.6], [-0.4, 0.4], [-0.6, 0.0], [-0.4, -0.4], [0.0, -0.6], [0.4, -0.4]];
        let cells = RING.into_iter().map(|way| {
            let cell = (centre + Vec2::from(way) * stamp.pen.width_px / 2.0 / self.cell_px as f32 + 0.5).as_uvec2();
            let [x, y] = cell.to_array().map(|position| (position as usize).min(self.side - 1));
            (y * self.side + x, Vec4::ZERO)
        });
        self.toned(stamp.ink, cells) - stamp.ink
    }

    pub fn stamp(&self, pen: &Pen, ink: Ycc) -> Stamp {
        Stamp::new(pen, ink, self.cell_px)
    }

    /// The gain of a dot centred at `centre`.
    pub fn gain(&self, stamp: &Stamp, centre: DVec2) -> f32 {
        let centre = ((centre - self.origin) / self.cell_px).as_vec2();
        let tint = self.tint(stamp, centre);
        let reach = stamp.reach_px / self.cell_px as f32;
        let span = |middle: f32, reach: f32| {
            ((middle - reach).floor().max(0.0) as usize)..((middle + reach + 2.0).max(0.0) as usize).min(self.side)
        };
        let clear = Layer::CLEAR.peeled(Spot::default());
        let mut above: [(Peeled, usize); MOST_CELLS] = [(clear, usize::MAX); MOST_CELLS];
        // The loss of the cells in the clear, and of those that another mark may cover.
        let mut losses = [0.0_f32; 2];
        for y in span(centre.y, reach) {
            let rise = y as f32 - centre.y;
            let half = (reach * reach - (rise.abs() - 1.0).max(0.0).powi(2)).max(0.0).sqrt();
            let mut left = None;
            let mut odds = [1.0_f64; 2];
            for x in span(centre.x, half) {
                let cell = &self.cells[y * self.side + x];
                let here = self.peeled(cell, stamp, tint, Vec2::new(x as f32 - centre.x, rise));
                let upper = (above[x].1.wrapping_add(1) == y && y > 0).then_some(above[x].0);
                for ((other, unmarked), doubt) in [left, upper].into_iter().zip(cell.unmarked).zip(cell.doubts) {
                    if let Some(other) = other.filter(|_| unmarked > 0.0) {
                        odds[usize::from(cell.is_crossed)] *=
                            f64::from(paint::surprise(other, here, self.noise.doubted(doubt)) * unmarked);
                    }
                }
                left = Some(here);
                above[x] = (here, y);
            }
            losses[0] += odds[0].ln() as f32;
            if odds[1] != 1.0 {
                losses[1] += odds[1].ln() as f32;
            }
        }
        -losses[0] - losses[1].min(0.0)
    }

    /// A tenth of the work of [`Self::gain`], to rank places by: the gain along two rows and two columns.
    fn glance(&self, stamp: &Stamp, centre: DVec2) -> f32 {
        let centre = ((centre - self.origin) / self.cell_px).as_vec2();
        let reach = stamp.reach_px / self.cell_px as f32;
        let tint = self.tint(stamp, centre);
        let mut odds = 1.0_f64;
        for (done, (axis, aside)) in (1_u8..).zip([(0, -0.4), (1, 0.4), (0, 0.4), (1, -0.4)]) {
            let mut place = [0; 2];
            place[1 - axis] = ((centre[1 - axis] + aside * reach + 0.5) as usize).min(self.side - 1);
            let mut before = None;
            for position in
                (centre[axis] - 0.9 * reach) as usize..((centre[axis] + 0.9 * reach + 2.0) as usize).min(self.side)
            {
                place[axis] = position;
                let cell = &self.cells[place[1] * self.side + place[0]];
                let here = self.peeled(cell, stamp, tint, Vec2::new(place[0] as f32, place[1] as f32) - centre);
                if let Some(before) = before.filter(|_| cell.unmarked[axis] > 0.0 && !cell.is_crossed) {
                    odds *= f64::from(
                        paint::surprise(before, here, self.noise.doubted(cell.doubts[axis])) * cell.unmarked[axis],
                    );
                }
                before = Some(here);
            }
            if odds > DOTS.hopeless {
                return -(odds.ln() as f32) * 4.0 / f32::from(done);
            }
        }
        -(odds.ln() as f32)
    }

    #[inline]
    fn peeled(&self, cell: &Cell, stamp: &Stamp, tint: Ycc, from_centre: Vec2) -> Peeled {
        let mut dot = stamp.at(from_centre * self.cell_px as f32);
        dot.paint += tint * (1.0 - dot.through);
        if stamp.pen.is_under_line { cell.lines.over(dot) } else { dot.over(cell.lines) }.peeled(cell.spot)
    }

    /// The most promising of some centres, with its gain at a glance.
    pub fn best_of(&self, stamp: &Stamp, centres: impl Iterator<Item = DVec2>) -> Option<(DVec2, f32)> {
        centres.map(|at| (at, self.glance(stamp, at))).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The best centre within about two cells of `start`, and its gain.
    pub fn climb(&self, stamp: &Stamp, start: DVec2) -> (DVec2, f32) {
        let mut best = (start, self.gain(stamp, start));
        // Each step goes to the top of the parabola through three gains, along x and then along y.
        for step_px in [0.6, 0.6, 0.3].map(|step| step * self.cell_px) {
            let from = best.0;
            for way in [DVec2::X * step_px, DVec2::Y * step_px] {
                let sides = [best.0 - way, best.0 + way].map(|at| (at, self.gain(stamp, at)));
                let bend = (2.0 * best.1 - sides[0].1 - sides[1].1).max(1e-3);
                let top = best.0 + way * f64::from(((sides[1].1 - sides[0].1) / (2.0 * bend)).clamp(-1.5, 1.5));
                let tried = sides.into_iter().chain([(top, self.gain(stamp, top))]);
                best = tried.fold(best, |best, next| if next.1 > best.1 { next } else { best });
            }
            if from.distance(best.0) < step_px / 4.0 {
                break;
            }
        }
        best
    }

    /// The standard error of a centre with this gain, in the direction in which it is worst.
    pub fn uncertainty_px(&self, stamp: &Stamp, centre: DVec2, gain: f32) -> f64 {
        let ways = (0..6).map(|sixth| DVec2::from_angle(f64::from(sixth) * std::f64::consts::FRAC_PI_3));
        let beside = ways.map(|way| self.gain(stamp, centre + way * self.cell_px)).fold(f32::MIN, f32::max);
        // A sharp peak may still be a speck's, and the fainter the dot, the further a speck pulls it.
        paint::uncertainty_px(gain - beside, self.cell_px).max(paint::uncertainty_px(gain, DOTS.pull * self.cell_px))
    }
}

/// The cell with which a patch can reach this far, in an image of this unit.
pub fn cell_px(reach_px: f64, unit: f64) -> f64 {
    (reach_px / (MOST_CELLS / 2 - 1) as f64).ceil().max(unit.round())
}
