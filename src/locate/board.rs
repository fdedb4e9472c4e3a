//! The *board*: a scene that stands in for a phone's camera, and the way from any picture of it back to its own pixels.
//!
//! It is a grid of soft bumps, each light or dark at random. The grid gives a picture's scale along each axis, whatever its
//! brightness. The run of light and dark then tells which part of the board it is, and which way round.
//!
//! ```text
//!   ○ ● ● ○ ● ○      a few dozen cells occur only once
//!   ● ● ○ ○ ○ ●      so every point of it is a target
//!   ○ ● ○ ● ● ●
//! ```

use std::f64::consts::{PI, TAU};

use glam::{DAffine2, DMat2, DVec2, DVec3, IVec2};
use image::{Rgba, RgbaImage};

use super::sample;
use crate::{
    numbers::{best, median},
    solve::{self, NormalEquations},
};

/// A camera's usual 3:4, so that a phone's screen has to crop it.
const CELLS: IVec2 = IVec2::new(45, 60);
pub const CELL_PX: f64 = 32.0;
/// Every ink stands out on these levels, white included, even if the app lightens them.
const GREY: f64 = 100.0;
const SWING: f64 = 36.0;
/// A cell is sought at these sizes in a picture.
const PERIODS_PX: [f64; 2] = [6.0, 160.0];
/// A step of more levels than this is a mark or a letter.
const STEEPEST: u8 = 20;
/// The cells must match by this many standard deviations. Chance gives under 5 in the whole search.
const SURE: f64 = 6.5;
/// A target is known from the board within this many cells of it, of which the picture must explain this share.
const REACH: f64 = 1.25;
const CLEAR: f64 = 0.7;
/// A residual of this share of the bumps' height is half believed. Larger ones are marks.
const NOISE: f64 = 0.15;
const STEPS: usize = 10;
/// The whole picture is fitted to about this many targets along its longer side.
const GRID: f64 = 24.0;

/// 1 for a light cell, -1 for a dark one, and 0 off the board.
fn sign(cell: IVec2) -> f64 {
    if cell.cmplt(IVec2::ZERO).any() || cell.cmpge(CELLS).any() {
        return 0.0;
    }
    // Kept cases hold pictures of the board, so this hash must never change.
    let mix = |hash: u32| (hash ^ hash >> 15).wrapping_mul(0x9e37_79b1);
    if mix(mix(mix((cell.y * CELLS.x + cell.x + 1) as u32))) >> 31 == 0 { 1.0 } else { -1.0 }
}

/// From -1 to 1 at a pixel of the board, with its slope.
fn bump(at: DVec2) -> (f64, DVec2) {
    let cells = at / CELL_PX;
    let height = cells.map(|cells| (PI * cells).sin().powi(2));
    let slope = cells.map(|cells| (TAU * cells).sin()) * PI / CELL_PX;
    let sign = sign(cells.floor().as_ivec2());
    (sign * height.x * height.y, sign * slope * DVec2::new(height.y, height.x))
}

pub fn draw() -> RgbaImage {
    let size = (CELLS.as_dvec2() * CELL_PX).as_uvec2();
    RgbaImage::from_fn(size.x, size.y, |x, y| {
        let level = (GREY + SWING * bump(DVec2::new(x.into(), y.into()) + 0.5).0).round() as u8;
        Rgba([level, level, level, u8::MAX])
    })
}

/// A picture in which the board was found.
pub struct Board<'a> {
    image: &'a RgbaImage,
    /// From the picture's pixels to the board's.
    pub to_board: DAffine2,
}

impl<'a> Board<'a> {
    /// The picture may be cropped, scaled on each axis, mirrored, or turned by quarters.
    pub fn find(image: &'a RgbaImage) -> Option<Self> {
        let [(period_x, start_x), (period_y, start_y)] = [0, 1].map(|axis| grid(image, axis));
        let cell_to_pixel =
            DAffine2::from_scale_angle_translation(DVec2::new(period_x, period_y), 0.0, DVec2::new(start_x, start_y));
        let cell_to_board = placed(&read_cells(image, cell_to_pixel))?;
        let to_board = DAffine2::from_scale(DVec2::splat(CELL_PX)) * cell_to_board * cell_to_pixel.inverse();
        Self { image, to_board }.refitted()
    }

    /// The pixel of the board that a pixel of the picture shows, if the pattern around it is clear.
    pub fn target_at(&self, pixel: DVec2) -> Option<DVec2> {
        const SAMPLES: i32 = 12;
        let (to_pixel, size) = (self.to_board.matrix2.inverse(), size(self.image));
        let ways = (-SAMPLES..=SAMPLES).flat_map(|y| (-SAMPLES..=SAMPLES).map(move |x| IVec2::new(x, y).as_dvec2()));
        let ways = ways.map(|way| way * REACH * CELL_PX / f64::from(SAMPLES)).map(|way| (way, pixel + to_pixel * way));
        let inside = ways.filter(|(_, at)| at.cmpgt(DVec2::ZERO).all() && at.cmplt(size).all());
        let seen: Vec<(DVec2, f64)> = inside.map(|(way, at)| (way, level(self.image, at))).collect();

        let start = self.to_board.transform_point2(pixel);
        let mut grey = median(seen.iter().map(|&(_, level)| level))?;
        let bumps = seen.iter().map(|&(way, level)| (bump(start + way).0, level - grey));
        let mut gain = median(bumps.filter(|(bump, _)| bump.abs() > 0.5).map(|(bump, level)| level / bump))?;
        let (mut target, mut believed) = (start, 0.0);
        for _ in 0..STEPS {
            let mut sums = NormalEquations::new(4);
            believed = 0.0;
            for &(way, level) in &seen {
                let (bump, slope) = bump(target + way);
                let (terms, error) = ([gain * slope.x, gain * slope.y, bump, 1.0], level - grey - gain * bump);
                let weight = (1.0 + (error / (NOISE * gain)).powi(2)).recip().powi(2);
                sums.add(|row, column| weight * terms[row] * terms[column], |row| weight * terms[row] * error);
                believed += weight.sqrt();
            }
            let change = sums.solve();
            (target, gain, grey) = (target + DVec2::new(change[0], change[1]), gain + change[2], grey + change[3]);
        }
        let is_clear = gain > SWING / 8.0 && believed > CLEAR * seen.len() as f64;
        (is_clear && target.distance(start) < CELL_PX / 3.0).then_some(target)
    }

    /// The same, fitted to targets all over the picture. `None` if too few are clear.
    fn refitted(self) -> Option<Self> {
        let size = size(self.image);
        let counts = (size / size.max_element() * GRID).ceil().max(DVec2::splat(3.0)).as_ivec2();
        let places = (0..counts.y).flat_map(|y| (0..counts.x).map(move |x| IVec2::new(x, y).as_dvec2()));
        let places = places.map(|place| (place + 0.5) / counts.as_dvec2() * size);
        let pairs: Vec<(DVec2, DVec2)> = places.filter_map(|pixel| Some((pixel, self.target_at(pixel)?))).collect();
        let miss = |&(pixel, target): &(DVec2, DVec2)| target - self.to_board.transform_point2(pixel);
        let usual = median(pairs.iter().map(|pair| miss(pair).length())).filter(|_| pairs.len() >= 9)?;
        let kept = || pairs.iter().filter(|pair| miss(pair).length() <= 3.0 * usual + 0.5);
        let [x, y]: [DVec3; 2] =
            [0, 1].map(|axis| solve::least(kept().map(|pair| ((pair.0 / size).extend(1.0), miss(pair)[axis]))));
        let matrix2 =
            self.to_board.matrix2 + DMat2::from_cols(DVec2::new(x.x, y.x) / size.x, DVec2::new(x.y, y.y) / size.y);
        let translation = self.to_board.translation + DVec2::new(x.z, y.z);
        Some(Self { to_board: DAffine2 { matrix2, translation }, ..self })
    }
}

fn size(image: &RgbaImage) -> DVec2 {
    DVec2::new(image.width().into(), image.height().into())
}

fn level(image: &RgbaImage, at: DVec2) -> f64 {
    sample(image, at).0[..3].iter().map(|&level| f64::from(level)).sum::<f64>() / 3.0
}

/// The size of a cell along an axis, and where one starts. The picture changes most, across that axis, through cells' middles.
fn grid(image: &RgbaImage, axis: usize) -> (f64, f64) {
    const STEP: u32 = 4;
    let mut activity = vec![0.0; size(image)[axis] as usize];
    for (x, y, pixel) in image.enumerate_pixels() {
        let other = if axis == 0 { image.get_pixel_checked(x, y + STEP) } else { image.get_pixel_checked(x + STEP, y) };
        let step = other.map_or(0, |other| other[1].abs_diff(pixel[1]));
        activity[[x, y][axis] as usize] += f64::from(step.min(STEEPEST));
    }
    let length = activity.len() as f64;
    let mean = activity.iter().sum::<f64>() / length;
    let wave = |frequency: f64| {
        let turn = DVec2::from_angle(TAU * frequency);
        let phases = std::iter::successors(Some(DVec2::from_angle(PI * frequency)), |&phase| Some(turn.rotate(phase)));
        let terms = activity.iter().zip(phases).map(|(value, phase)| (value - mean) * phase);
        (frequency, terms.sum::<DVec2>())
    };
    // Sixteen steps to each turn over the whole picture leave no cell more than a thirtieth out.
    let steps = PERIODS_PX.map(|period| (16.0 * length / period.min(length / 3.0)) as u32);
    let waves = (steps[1]..=steps[0]).map(|step| wave(f64::from(step) / 16.0 / length));
    let (frequency, sum) = best(waves, |(_, sum)| sum.length() as f32).unwrap_or((1.0, DVec2::X));
    (frequency.recip(), (sum.to_angle() / TAU - 0.5).rem_euclid(1.0) / frequency)
}

/// Each whole cell of a picture, from -1 if it is clearly dark to 1 if it is clearly light.
fn read_cells(image: &RgbaImage, cell_to_pixel: DAffine2) -> Vec<(IVec2, f64)> {
    let counts =
        cell_to_pixel.inverse().transform_point2(size(image)).floor().as_ivec2().min(IVec2::splat(3 * CELLS.y));
    let cells = (0..counts.y).flat_map(|y| (0..counts.x).map(move |x| IVec2::new(x, y)));
    let height = |cell: IVec2| {
        let at = |way: DVec2| level(image, cell_to_pixel.transform_point2(cell.as_dvec2() + way));
        at(DVec2::splat(0.5)) - median([DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(at)).unwrap_or(0.0)
    };
    let heights = cells.map(|cell| (cell, (height(cell) / (SWING / 3.0)).clamp(-1.0, 1.0)));
    heights.filter(|(_, height)| height.abs() > 0.2).collect()
}

/// From those cells to the board's, if they are surely a part of it.
fn placed(cells: &[(IVec2, f64)]) -> Option<DAffine2> {
    /// So many cells are ample, and bound the search.
    const MOST_CELLS: usize = 700;
    let cells: Vec<_> = cells.iter().step_by(cells.len().div_ceil(MOST_CELLS).max(1)).collect();
    let spread = cells.iter().map(|(_, height)| height * height).sum::<f64>().sqrt();
    let signs: Vec<f64> = (0..CELLS.y).flat_map(|y| (0..CELLS.x).map(move |x| sign(IVec2::new(x, y)))).collect();
    let flips = [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]].map(|flip| DMat2::from_diagonal(flip.into()));
    let turns = flips.into_iter().flat_map(|flip| [flip, flip * DMat2::from_cols(DVec2::Y, DVec2::X)]);
    let tried = turns.filter_map(|turn| {
        let turned: Vec<(IVec2, f64)> = cells
            .iter()
            .map(|&&(cell, height)| ((turn * (cell.as_dvec2() + 0.5)).floor().as_ivec2(), height))
            .collect();
        let high = turned.iter().map(|(cell, _)| *cell).reduce(IVec2::max)?;
        let counts = CELLS + high - turned.iter().map(|(cell, _)| *cell).reduce(IVec2::min)?;
        // Each cell votes for every shift that would lay it on a cell like itself.
        let mut votes = vec![0.0; counts.element_product() as usize];
        for (cell, height) in turned {
            for (y, row) in (0..).zip(signs.chunks(CELLS.x as usize)) {
                let first = ((y + high.y - cell.y) * counts.x + high.x - cell.x) as usize;
                votes[first..].iter_mut().zip(row).for_each(|(vote, sign)| *vote += sign * height);
            }
        }
        let (index, vote) = best((0..).zip(votes), |(_, vote)| *vote as f32)?;
        let shift = IVec2::new(index % counts.x, index / counts.x) - high;
        Some((vote, DAffine2::from_mat2_translation(turn, shift.as_dvec2())))
    });
    best(tried, |(vote, _)| *vote as f32).filter(|(vote, _)| *vote > SURE * spread).map(|(_, placed)| placed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_known_however_the_board_is_cropped_scaled_turned_or_lit() {
        let board = draw();
        let ways = [
            ([0.83, 0.0, 0.0, 0.83], [310.3, 120.7], 1.0),
            ([-1.7, 0.0, 0.0, 1.2], [1200.0, 33.3], 0.5),
            ([0.0, 0.45, -0.45, 0.0], [900.0, 700.0], 1.3),
        ];
        for (matrix, corner, gain) in ways {
            let to_board = DAffine2::from_mat2_translation(DMat2::from_cols_array(&matrix), corner.into());
            let picture = RgbaImage::from_fn(600, 1100, |x, y| {
                let level = level(&board, to_board.transform_point2(DVec2::new(x.into(), y.into()) + 0.5));
                let level = if x.abs_diff(301) < 3 || y < 90 { 255.0 } else { 40.0 + gain * level };
                Rgba([level as u8, level as u8, level as u8, 255])
            });
            let pixel = DVec2::new(296.0, 611.0);
            let target = Board::find(&picture).unwrap().target_at(pixel).unwrap();
            assert!(target.distance(to_board.transform_point2(pixel)) < 0.2, "{matrix:?} gave {target}");
        }
    }

    #[test]
    fn other_pictures_are_not_taken_for_it() {
        let mut rng = fastrand::Rng::with_seed(1);
        let speckle = RgbaImage::from_fn(400, 900, |_, _| Rgba([rng.u8(60..140); 4]));
        assert!(Board::find(&speckle).is_none());
        assert!(Board::find(&RgbaImage::new(400, 900)).is_none());
    }
}
