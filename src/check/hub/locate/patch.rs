//! Finds small squares of the texture in the screenshot, each to a fraction of a pixel (Lucas and Kanade's method).
//!
//! Each square has its own mean and its shading round the core taken off, and its own contrast evened out. So lighting,
//! tone mapping and a wrong colour space do not matter.

use glam::{DMat2, DVec2, Vec3, Vec4, Vec4Swizzles};

use super::{Skin, layout::Lens};
use crate::{
    compare::ycc,
    input::Rect,
    locate::pyramid::{Pyramid, TO_LEVELS, bilinear},
};

const SIDE: usize = 8;
const COUNT: usize = SIDE * SIDE;
/// The variance that rounding and compression give even flat colour, in levels squared.
const NOISE: f32 = 0.7;
/// Surface that is turned further from the eye than this cosine is too foreshortened to match.
const LEAST_FACING: f64 = 0.3;
/// A patch is followed for this many steps, each of at most one sample.
const STEPS: usize = 3;
/// Neighbouring samples share their errors, which makes a position this many times less sure in variance.
const CORRELATION: f64 = 4.0;
/// No patch is trusted to better than this share of its samples' spacing.
const LEAST_ERROR: f64 = 0.1;

/// A square of samples, less their mean and their slope across the core. On smooth rock a lamp's slope outweighs the grain.
#[derive(Clone)]
struct Samples {
    values: [Vec4; COUNT],
    /// The sum of their squares.
    energy: f32,
}

impl Samples {
    /// `steps` leads from one sample to the next, across and down.
    fn take(image: &Pyramid, centre: DVec2, steps: DMat2) -> Self {
        let (level, scale) = image.level(steps.y_axis.length());
        let [centre, across, down] = [centre, steps.x_axis, steps.y_axis].map(|vector| vector.as_vec2() * scale);
        let first = centre - (across + down) * (SIDE - 1) as f32 / 2.0;
        let [red, green, blue] = Vec3::AXES.map(|channel| ycc(channel * TO_LEVELS.truncate()));
        let mut values = [Vec4::ZERO; COUNT];
        for (y, row) in (0_u8..).zip(values.as_chunks_mut::<SIDE>().0) {
            for (x, value) in (0_u8..).zip(row) {
                let color = bilinear(level, first + across * f32::from(x) + down * f32::from(y));
                *value = red * color.xxxx() + green * color.yyyy() + blue * color.zzzz();
            }
        }
        let mean = values.iter().sum::<Vec4>() / COUNT as f32;
        let across = |index: usize| (index % SIDE) as f32 - (SIDE - 1) as f32 / 2.0;
        let moment: Vec4 = values.iter().enumerate().map(|(index, value)| *value * across(index)).sum();
        let slope = moment / (COUNT * (COUNT - 1) / 12) as f32;
        values.iter_mut().enumerate().for_each(|(index, value)| *value -= mean + slope * across(index));
        Self { energy: dot(&values, &values), values }
    }

    fn variance(&self) -> f32 {
        self.energy / COUNT as f32
    }

    /// From -1 to 1, and near 0 where either is flat.
    fn correlation(&self, other: &Self) -> f32 {
        dot(&self.values, &other.values)
            / COUNT as f32
            / ((self.variance() + NOISE) * (other.variance() + NOISE)).sqrt()
    }
}

fn dot(a: &[Vec4; COUNT], b: &[Vec4; COUNT]) -> f32 {
    a.iter().zip(b).map(|(a, b)| *a * *b).sum::<Vec4>().element_sum()
}

/// A square of the texture.
pub struct Patch {
    pub texel: DVec2,
    /// Between its samples, in the texture's pixels.
    spacing: DVec2,
    samples: Samples,
    /// How the samples change for a move of one spacing, across and down.
    slopes: [[Vec4; COUNT]; 2],
    /// How much it counts in a fit.
    pub trust: f64,
}

/// Where a patch is expected in the screenshot.
#[derive(Clone, Copy)]
pub struct Place {
    pub at: DVec2,
    steps: DMat2,
}

/// A pixel of the texture, and where the screenshot has it.
#[derive(Debug, Clone, Copy)]
pub struct Pair {
    pub texel: DVec2,
    pub at: DVec2,
    /// Weighs an error by direction: the identity for a sharp patch, and nothing along even bedding.
    pub weight: DMat2,
    /// The correlation there.
    pub likeness: f32,
}

impl Patch {
    /// Patches all over the clear part of the texture, with `rows` samples to the core's length. They are `stride`
    /// samples apart.
    pub fn cover(texture: &Pyramid, skin: &Skin, rows: f64, stride: f64) -> Vec<Self> {
        // Samples are about square on the rock, whatever the texture's own proportions.
        let columns = rows * skin.radius_m / crate::scene::LENGTH_M * skin.radii_across();
        let counts = DVec2::new(columns, rows);
        let spacing = skin.size_px / counts;
        let places = |count: f64| {
            let places = ((count * 0.94 - SIDE as f64) / stride).max(0.0).floor();
            (0..=places as u32).map(move |index| (f64::from(index) - places / 2.0) * stride / count)
        };
        let (width, height) = texture.whole().dimensions();
        let frame = Rect::of_size((width, height));
        let is_clear = |texel: &DVec2| {
            corners(*texel, spacing).all(|corner| skin.is_clear(corner) && frame.contains(corner.x, corner.y))
        };
        let texels = places(counts.y).flat_map(|y| places(counts.x).map(move |x| skin.texel_at(DVec2::new(x, y))));
        texels.filter(is_clear).map(|texel| Self::new(texture, texel, spacing)).collect()
    }

    fn new(texture: &Pyramid, texel: DVec2, spacing: DVec2) -> Self {
        let take = |shift: DVec2| Samples::take(texture, texel + shift * spacing, DMat2::from_diagonal(spacing));
        let slopes = DVec2::AXES.map(|axis| {
            let after = take(axis * 0.5);
            let before = take(axis * -0.5);
            std::array::from_fn(|index| after.values[index] - before.values[index])
        });
        Self { texel, spacing, samples: take(DVec2::ZERO), slopes, trust: 1.0 }
    }

    /// One of the same size, at another pixel of the texture.
    pub fn moved_to(&self, texture: &Pyramid, texel: DVec2) -> Self {
        Self::new(texture, texel, self.spacing)
    }

    /// Half its side, in the texture's pixels.
    pub fn reach_px(&self) -> f64 {
        self.spacing.max_element() * SIDE as f64 / 2.0
    }

    /// `None` if the lens does not show it clearly.
    pub fn place(&self, lens: &Lens) -> Option<Place> {
        let reach = self.spacing * SIDE as f64 / 2.0;
        let [left, right] = [-1.0, 1.0].map(|side| lens.point(self.texel + DVec2::X * reach * side));
        if lens.facing(left).min(lens.facing(right)) < LEAST_FACING {
            return None;
        }
        let at = lens.show(self.texel);
        let across = (lens.project(right) - lens.project(left)) / SIDE as f64;
        Some(Place { at, steps: DMat2::from_cols(across, lens.show(self.texel + DVec2::Y * self.spacing) - at) })
    }

    /// Its correlation with the screenshot at a place.
    pub fn likeness(&self, screenshot: &Pyramid, place: Place) -> f32 {
        self.samples.correlation(&Samples::take(screenshot, place.at, place.steps))
    }

    /// Whether the screenshot is flat where this has detail. `None` if this has none.
    pub fn is_blank(&self, screenshot: &Pyramid, place: Place) -> Option<bool> {
        let seen = || Samples::take(screenshot, place.at, place.steps).variance();
        (self.samples.variance() > 8.0 * NOISE).then(|| seen() < NOISE / 2.0)
    }

    /// Follows it from a place to where it fits best.
    pub fn follow(&self, screenshot: &Pyramid, Place { mut at, steps }: Place) -> Pair {
        let product = |a: usize, b: usize| f64::from(dot(&self.slopes[a], &self.slopes[b]));
        let curvature = DMat2::from_cols_array(&[product(0, 0), product(0, 1), product(0, 1), product(1, 1)]);
        let mut likeness = 0.0;
        let mut variance = 0.0;
        for _ in 0..STEPS {
            let seen = Samples::take(screenshot, at, steps);
            let gain = ((self.samples.variance() + NOISE) / (seen.variance() + NOISE)).sqrt();
            let errors = std::array::from_fn(|index| seen.values[index] * gain - self.samples.values[index]);
            likeness = self.samples.correlation(&seen);
            variance = f64::from(dot(&errors, &errors) / COUNT as f32 + NOISE) * CORRELATION;
            let pull = DVec2::from(self.slopes.each_ref().map(|slope| f64::from(dot(slope, &errors))));
            let step = ((curvature + DMat2::IDENTITY * variance).inverse() * pull).clamp_length_max(1.0);
            at -= steps * step;
            if step.length() < LEAST_ERROR {
                break;
            }
        }
        let floor = DMat2::IDENTITY * (LEAST_ERROR * steps.y_axis.length()).powi(2);
        let covariance = steps * (curvature + DMat2::IDENTITY * 1e-3).inverse() * steps.transpose() * variance;
        Pair { texel: self.texel, at, weight: (covariance + floor).inverse() * floor * self.trust, likeness }
    }
}

impl Place {
    /// Its corners in the screenshot.
    pub fn corners(self) -> impl Iterator<Item = DVec2> {
        corners(DVec2::ZERO, DVec2::ONE).map(move |corner| self.at + self.steps * corner)
    }
}

fn corners(centre: DVec2, spacing: DVec2) -> impl Iterator<Item = DVec2> {
    let signs = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)].into_iter();
    signs.map(move |sign| centre + DVec2::from(sign) * spacing * SIDE as f64 / 2.0)
}
