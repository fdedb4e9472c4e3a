//! How near each place in an image is to a trio's ink, for ranking thousands of cameras at a glance.

use glam::{DVec2, Vec3};
use image::RgbaImage;

use crate::{
    compare::{
        self,
        matte::{self, Matte},
    },
    input::Color,
};

/// A cell is compared with the mean of those within this many cells, which is further than a line is wide.
const AROUND: usize = 5;
/// A cell that is less than this many levels from that mean has no ink.
const LEAST_LEVELS: f32 = 10.0;
/// The coverage of a cell that counts in full. A hairline in a JPEG leaves about this much.
const INKED: f32 = 0.25;
/// What is lost with each cell of distance from the ink.
const FALL: f32 = 0.3;
/// The tint of a vivid ink against grey rock, in levels.
const VIVID: f32 = 140.0;

/// Gives how much of a colour is `ink` painted over `rock`. If `ink` is `None`, any vivid colour counts as ink.
pub fn coverage(ink: Option<Color>, rock: Vec3) -> impl Fn(Vec3) -> f32 {
    let matte = ink.map(|ink| Matte::new(matte::rgb(ink), rock));
    move |color| match &matte {
        Some(matte) if matte.has_hue(color) => matte.coverage(color),
        Some(_) => 0.0,
        None => matte::tint(color, rock).length() / VIVID,
    }
}

/// From 1 on the ink to 0 a few cells away.
pub struct InkMap {
    cell_px: f64,
    columns: usize,
    values: Vec<f32>,
}

impl InkMap {
    /// A map for each ink.
    pub fn all(image: &RgbaImage, inks: &[Option<Color>]) -> Vec<Self> {
        let side = (2.0 * compare::unit_px(image)) as usize;
        let columns = image.width() as usize / side;
        let rows = image.height() as usize / side;
        let cell = |index: usize| {
            let pixels = (0..side * side)
                .map(|n| ((index % columns * side + n % side) as i32, (index / columns * side + n / side) as i32));
            pixels.map(|(x, y)| matte::pixel(image, x, y)).sum::<Vec3>() / (side * side) as f32
        };
        let cells: Vec<Vec3> = (0..columns * rows).map(cell).collect();
        let rock = averaged(&averaged(&cells, 1, columns), columns, rows);
        let map = |&ink: &Option<Color>| {
            let inked = |(&color, &rock): (&Vec3, &Vec3)| {
                if color.distance(rock) < LEAST_LEVELS {
                    0.0
                } else {
                    (coverage(ink, rock)(color) / INKED).clamp(0.0, 1.0)
                }
            };
            let mut values: Vec<f32> = cells.iter().zip(&rock).map(inked).collect();
            // Spreads the ink to nearby cells, less `FALL` for each step: one pass from the top left, and one back.
            for _ in 0..2 {
                for index in columns..values.len() {
                    values[index] = values[index].max(values[index - 1].max(values[index - columns]) - FALL);
                }
                values.reverse();
            }
            Self { cell_px: side as f64, columns, values }
        };
        inks.iter().map(map).collect()
    }

    #[inline]
    pub fn at(&self, pixel: DVec2) -> f32 {
        let cell = pixel / self.cell_px;
        let is_inside = cell.min_element() >= 0.0 && cell.x < self.columns as f64 && cell.y < self.values.len() as f64;
        is_inside
            .then(|| self.values.get(cell.y as usize * self.columns + cell.x as usize))
            .flatten()
            .map_or(0.0, |value| *value)
    }
}

/// Each cell's mean with those around it along one axis, on which `count` cells lie `stride` apart.
fn averaged(cells: &[Vec3], stride: usize, count: usize) -> Vec<Vec3> {
    let mean = |index: usize| {
        let place = index / stride % count;
        let around = place.saturating_sub(AROUND)..(place + AROUND + 1).min(count);
        around.clone().map(|other| cells[index + other * stride - place * stride]).sum::<Vec3>() / around.len() as f32
    };
    (0..cells.len()).map(mean).collect()
}
