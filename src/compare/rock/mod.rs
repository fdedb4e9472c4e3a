//! How far the rendered rock is from the image's, block by block over the whole surface.
//!
//! One mean would hide a stretch, whose two ends move opposite ways.

mod detail;
pub mod itself;

use detail::Grid;
use glam::{DVec2, IVec2};
use image::RgbaImage;

use super::{Guides, Ink, Marked, tuning::ROCK};
use crate::{numbers::median, scene::Side};

/// A block's side, in cells.
const SIDE: usize = 24;

/// How the surface is cut into blocks.
#[derive(Debug, Clone, Copy)]
pub struct Blocks {
    /// The core's length in the frame.
    pub length_px: f64,
    /// How near to the outline a block's centre may be, where 1 is on it.
    pub most_oblique: f64,
}

impl Blocks {
    pub fn of_rock(length_px: f64) -> Self {
        Self { length_px, most_oblique: ROCK.most_oblique }
    }

    pub fn of_chart(length_px: f64) -> Self {
        Self { length_px, most_oblique: ROCK.most_oblique_chart }
    }
}

/// A block that was found in the image.
#[derive(Debug, Clone, Copy)]
pub struct Match {
    /// Where the render has it.
    pub at: DVec2,
    /// From there to where the image has it. Along even bedding, that part is zero.
    pub shift_px: DVec2,
}

/// What the rock shows.
#[derive(Debug, Clone, Default)]
pub struct RockReading {
    pub matches: Vec<Match>,
    /// The centres of blocks that have detail, and are nowhere in the image.
    pub unmatched: Vec<DVec2>,
    /// How many blocks had too little detail to measure.
    pub plain: usize,
    /// The largest shift that neighbouring blocks share.
    pub worst: Option<Match>,
    /// Whether some region is other rock altogether.
    pub differs: bool,
    pub block_px: f64,
    /// Whether the image is the frame's own texture.
    pub is_self: bool,
    /// The pixels that were compared, and those of them that differ or lie in a block that does.
    pub compared_px: u64,
    pub failed_px: u64,
}

impl RockReading {
    pub fn worst_px(&self) -> Option<f64> {
        self.worst.map(|worst| worst.shift_px.length())
    }

    /// Whether no part of it has enough detail to say where it lies.
    pub fn is_too_plain(&self) -> bool {
        !self.is_self && !self.differs && self.worst.is_none()
    }

    pub fn fails(&self, tolerance_px: f64) -> bool {
        self.differs || self.worst_px().is_some_and(|worst| worst > tolerance_px)
    }
}

/// Both images' detail, at two scales.
struct Details {
    ours: [Grid; 2],
    theirs: [Grid; 2],
}

/// Compares `rendered`, which is opaque where it shows rock, with `marked`. `burned_in` is the frame's own ink.
pub fn measure(
    guides: &Guides,
    rendered: &RgbaImage,
    burned_in: Option<&Ink>,
    marked: Marked,
    blocks: Blocks,
    tolerance_px: f64,
) -> RockReading {
    let bin = ((blocks.length_px / ROCK.cells).round() as usize).max(1);
    let (ours, opacity) = Grid::from_image(rendered, bin);
    let (theirs, _) = Grid::from_image(marked.image, bin);
    let valid = valid_cells(guides, &opacity, burned_in, marked, bin as f64);
    let brightness = [ours.clone(), theirs.clone()];
    let scales = |plane: Grid| [plane.detail(&valid), plane.halved().detail(&valid.halved().map_each(f32::floor))];
    let pair = Details { ours: scales(ours), theirs: scales(theirs) };

    let mut rock = RockReading { block_px: (SIDE * bin) as f64, ..RockReading::default() };
    let side = SIDE as i32;
    let starts =
        |cells: i32| (2 + (cells - 4 - side).max(0) % (side * 2 / 3) / 2..=cells - side - 2).step_by(SIDE * 2 / 3);
    for corner in starts(valid.size.y).flat_map(|y| starts(valid.size.x).map(move |x| IVec2::new(x, y))) {
        let at = (corner + side / 2).as_dvec2() * bin as f64;
        let usable = valid.block(corner, side).flatten().sum::<f32>();
        let is_oblique = guides.worst_obliqueness(at) > blocks.most_oblique;
        if usable < 0.5 * (SIDE * SIDE) as f32 || is_oblique {
            continue;
        }
        let detail = |plane: &Grid| (plane.block(corner, side).flatten().map(|v| v * v).sum::<f32>() / usable).sqrt();
        let ours = detail(&pair.ours[0]);
        let theirs = detail(&pair.theirs[0]);
        // Where there is no detail to follow, only the brightness can be wrong.
        let [our_level, their_level] =
            brightness.each_ref().map(|plane| plane.block(corner, side).flatten().sum::<f32>());
        let is_as_bright =
            our_level.max(their_level) < ROCK.exposure * our_level.min(their_level) + ROCK.plain * usable;
        let is_blank = ours < ROCK.blank * theirs && theirs > ROCK.plain;
        let fails = if ours.min(theirs) < ROCK.plain && ours.max(theirs) < 4.0 * ROCK.plain && is_as_bright && !is_blank
        {
            rock.plain += 1;
            false
        } else if let Some(shift) = pair.locate(corner) {
            rock.matches.push(Match { at, shift_px: shift * bin as f64 });
            shift.length() * bin as f64 > tolerance_px
        } else {
            rock.unmatched.push(at);
            true
        };
        // Blocks overlap, so each answers for the cells up to the next one.
        let own_px = valid.block(corner, side * 2 / 3).flatten().sum::<f32>() as u64 * (bin * bin) as u64;
        rock.compared_px += own_px;
        rock.failed_px += if fails { own_px } else { 0 };
    }
    judge(&mut rock);
    rock
}

/// One odd block is noise, so only what a block shares with those around it counts.
fn judge(rock: &mut RockReading) {
    let is_near = |a: DVec2, b: DVec2| (a - b).abs().max_element() < rock.block_px;
    let shared = rock.matches.iter().filter_map(|block| {
        let around: Vec<DVec2> =
            rock.matches.iter().filter(|other| is_near(block.at, other.at)).map(|other| other.shift_px).collect();
        let middle = |axis: usize| median(around.iter().map(|shift| shift[axis])).unwrap_or(0.0);
        let shift_px = DVec2::new(middle(0), middle(1));
        let is_alike = |other: &&DVec2| other.distance(shift_px) <= ROCK.alike * rock.block_px.max(shift_px.length());
        (around.iter().filter(is_alike).count() >= ROCK.sharing).then_some(Match { at: block.at, shift_px })
    });
    rock.worst = shared.max_by(|a, b| a.shift_px.length().total_cmp(&b.shift_px.length()));
    let is_surrounded = |at: &DVec2| {
        let unmatched = rock.unmatched.iter().filter(|other| is_near(*at, **other)).count();
        unmatched >= 5 && unmatched > 4 * rock.matches.iter().filter(|other| is_near(*at, other.at)).count()
    };
    rock.differs = rock.unmatched.iter().any(is_surrounded) || rock.unmatched.len() > rock.matches.len().max(3);
}

/// 1 in the cells that are textured in the render and free of marks in both images, else 0.
fn valid_cells(guides: &Guides, opacity: &Grid, burned_in: Option<&Ink>, marked: Marked, bin: f64) -> Grid {
    let whole = (2 * ROCK.rim + 1).pow(2) as f32;
    let mut valid = opacity.box_sum(ROCK.rim).map_each(|sum| f32::from(sum > whole - 0.01));
    let size = valid.size;
    let mut clear = |low: DVec2, high: DVec2| {
        let low = (low / bin).as_ivec2().clamp(IVec2::ZERO, size);
        let high = (high / bin).ceil().as_ivec2().clamp(IVec2::ZERO, size);
        for y in low.y..high.y {
            valid.values[(y * size.x + low.x) as usize..(y * size.x + high.x.max(low.x)) as usize].fill(0.0);
        }
    };
    let reach = 6.0 * guides.unit;
    for guide in &guides.marks {
        let dot = guide.near.iter().filter(|_| guide.kind.is_dot()).map(|path| (path[0], reach * 1.8));
        let line = guides.stations(&guide.near, 2.0).into_iter().map(|station| (station.at, reach));
        dot.chain(line).for_each(|(at, reach)| clear(at - reach, at + reach));
    }
    for point in marked.ink.points().iter().chain(burned_in.into_iter().flat_map(Ink::points)) {
        // Ink on a mark that is already cleared needs no second, wider clearing.
        if guides.near(point.at, 3.0).all(|near| near.side == Side::Far) {
            clear(point.at - reach, point.at + reach);
        }
    }
    for rect in marked.ignore.iter().map(|rect| rect.grown(3.0)) {
        clear(DVec2::new(rect.x, rect.y), DVec2::new(rect.x + rect.width, rect.y + rect.height));
    }
    valid
}

impl Details {
    /// The shift, in cells, at which the image has the render's block.
    fn locate(&self, corner: IVec2) -> Option<DVec2> {
        let (near, near_score) = self.climb(corner, IVec2::ZERO);
        let (far, far_score) =
            if near_score < ROCK.surely_same { self.climb(corner, self.search(corner)) } else { (near, near_score) };
        if far_score >= ROCK.same_far && far_score > near_score + ROCK.far_lead {
            Some(self.refine(corner, far))
        } else {
            (near_score >= ROCK.same).then(|| self.refine(corner, near))
        }
    }

    fn score(&self, corner: IVec2, shift: IVec2) -> f32 {
        self.ours[0].correlation::<SIDE>(&self.theirs[0], corner, shift)
    }

    /// The best shift within a few steps of `start`. A step must gain clearly, or it would wander along bedding.
    fn climb(&self, corner: IVec2, start: IVec2) -> (IVec2, f32) {
        let mut best = (start, self.score(corner, start));
        for _ in 0..6 {
            let around = [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|step| best.0 + IVec2::from(step));
            match around.into_iter().map(|shift| (shift, self.score(corner, shift))).max_by(|a, b| a.1.total_cmp(&b.1))
            {
                Some(next) if next.1 > best.1 + 0.01 => best = next,
                _ => break,
            }
        }
        best
    }

    /// The best shift within about 2 cm along the core and 1 cm across, at half the scale.
    fn search(&self, corner: IVec2) -> IVec2 {
        /// A block's side in that search, in cells of half the scale.
        const COARSE: usize = 16;
        let [ours, theirs] = [&self.ours[1], &self.theirs[1]];
        let corner =
            ((corner + SIDE as i32 / 2) / 2 - COARSE as i32 / 2).min(ours.size - COARSE as i32).max(IVec2::ZERO);
        let reach = IVec2::new(ours.size.y / 32, ours.size.y / 15);
        let shifts = (-reach.y..=reach.y).flat_map(|y| (-reach.x..=reach.x).map(move |x| IVec2::new(x, y)));
        let scored = shifts.map(|shift| {
            (shift, ours.correlation::<COARSE>(theirs, corner, shift) - 0.002 * shift.abs().element_sum() as f32)
        });
        scored.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(IVec2::ZERO, |(shift, _)| shift * 2)
    }

    /// Adds the fraction of a cell, from the paraboloid through the neighbouring scores. Where
    /// that is flat, as along bedding, it is damped to nothing.
    fn refine(&self, corner: IVec2, shift: IVec2) -> DVec2 {
        let score = |x, y| f64::from(self.score(corner, shift + IVec2::new(x, y)));
        let middle = score(0, 0);
        let sides = [score(-1, 0), score(1, 0), score(0, -1), score(0, 1)];
        if sides.contains(&-1.0) {
            return shift.as_dvec2();
        }
        let slope = DVec2::new(sides[1] - sides[0], sides[3] - sides[2]) / 2.0;
        let bend =
            (2.0 * middle - DVec2::new(sides[0] + sides[1], sides[2] + sides[3])).max(DVec2::ZERO) + ROCK.damping;
        let limit = 0.9 * (bend.x * bend.y).sqrt();
        let twist = ((score(1, -1) + score(-1, 1) - score(1, 1) - score(-1, -1)) / 4.0).clamp(-limit, limit);
        let step = glam::DMat2::from_cols_array(&[bend.x, twist, twist, bend.y]).inverse() * slope;
        shift.as_dvec2() + step.clamp(DVec2::NEG_ONE, DVec2::ONE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worst shift of a column of blocks that are shifted down by these many pixels.
    fn worst_px(shifts_px: &[f64]) -> Option<f64> {
        let block = |(row, &px): (u8, &f64)| Match { at: DVec2::Y * 16.0 * f64::from(row), shift_px: DVec2::Y * px };
        let matches = (0..).zip(shifts_px).map(block).collect();
        let mut rock = RockReading { matches, block_px: 24.0, ..RockReading::default() };
        judge(&mut rock);
        rock.worst_px()
    }

    #[test]
    fn a_shift_counts_only_where_three_neighbours_share_it() {
        assert_eq!(worst_px(&[0.0, 0.0, 0.0, 57.0, 57.0, 0.0, 0.0, 0.0]), Some(0.0));
        assert_eq!(worst_px(&[0.0, 0.0, 0.0, 55.0, 57.0, 59.0, 0.0, 0.0]), Some(57.0));
        assert_eq!(worst_px(&[0.0, 1.0, 2.0, 3.0, 4.0]), Some(3.0));
    }
}
