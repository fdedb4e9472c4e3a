//! The strict comparison of two images, for goldens and `diff`. Edges get no forgiveness, since
//! they are where a shift shows.

use std::borrow::Cow;

use image::RgbaImage;

use crate::input::Settings;

/// How two images compare.
#[derive(Debug, Clone, PartialEq)]
pub enum Comparison {
    WrongSize { expected: (u32, u32), actual: (u32, u32) },
    Matches(Levels),
    Differs(Levels),
}

/// How many pixels differ by each number of levels, in their worst channel.
#[derive(Debug, Clone, PartialEq)]
pub struct Levels(Vec<u64>);

impl Levels {
    /// Those of two images that are the same.
    pub fn none() -> Self {
        Self(vec![0; 256])
    }

    /// How many pixels differ by more than `level`.
    pub fn over(&self, level: u8) -> u64 {
        self.0[usize::from(level) + 1..].iter().sum()
    }

    pub fn largest(&self) -> u8 {
        self.0.iter().rposition(|&count| count > 0).unwrap_or(0) as u8
    }
}

/// The largest difference in any of the four channels. A pixel that is fully transparent has no colour.
pub fn difference(a: &[u8; 4], b: &[u8; 4]) -> u8 {
    if a[3] == 0 || b[3] == 0 {
        return a[3].abs_diff(b[3]);
    }
    a.iter().zip(b).fold(0, |most, (a, b)| most.max(a.abs_diff(*b)))
}

/// Compares by `max_level_difference` and `max_failed_pixels`.
pub fn compare(expected: &RgbaImage, actual: &RgbaImage, settings: &Settings) -> Comparison {
    if expected.dimensions() != actual.dimensions() {
        return Comparison::WrongSize { expected: expected.dimensions(), actual: actual.dimensions() };
    }
    let mut levels = Levels::none();
    // Most rows are the same, which is quicker to learn a row at a time.
    let row_bytes = (expected.width() as usize * 4).max(4);
    for (ours, theirs) in expected.chunks(row_bytes).zip(actual.chunks(row_bytes)).filter(|(a, b)| a != b) {
        for (a, b) in ours.as_chunks().0.iter().zip(theirs.as_chunks().0).filter(|(a, b)| a != b) {
            levels.0[usize::from(difference(a, b))] += 1;
        }
    }
    if levels.over(settings.max_level_difference) > settings.max_failed_pixels {
        Comparison::Differs(levels)
    } else {
        Comparison::Matches(levels)
    }
}

/// image-compare takes about 50 bytes a pixel, so a large image is scored at a smaller size.
fn scored(image: &RgbaImage) -> Cow<'_, RgbaImage> {
    const MOST_PIXELS: f64 = 2e6;
    match (f64::from(image.width()) * f64::from(image.height()) / MOST_PIXELS).sqrt().ceil() as u32 {
        0 | 1 => Cow::Borrowed(image),
        step => {
            Cow::Owned(image::imageops::thumbnail(image, image.width().div_ceil(step), image.height().div_ceil(step)))
        }
    }
}

/// image-compare's hybrid score, from 0 to 1. It is information only: it scores some wholly
/// different colours as 1, and faint noise as 0.6.
pub fn similarity(a: &RgbaImage, b: &RgbaImage) -> Option<f64> {
    (a.dimensions() == b.dimensions()).then_some(())?;
    image_compare::rgba_hybrid_compare(&scored(a), &scored(b))
        .ok()
        .map(|result| result.score)
        .filter(|score| score.is_finite())
}

/// image-compare's structural (MSSIM) and root-mean-square scores, also information only.
pub fn structure_scores(a: &RgbaImage, b: &RgbaImage) -> [Option<f64>; 2] {
    use image::buffer::ConvertBuffer;
    use image_compare::Algorithm;
    if a.dimensions() != b.dimensions() {
        return [None; 2];
    }
    let a = scored(a).convert();
    let b = scored(b).convert();
    [Algorithm::MSSIMSimple, Algorithm::RootMeanSquared].map(|algorithm| {
        image_compare::rgb_similarity_structure(&algorithm, &a, &b)
            .ok()
            .map(|result| result.score)
            .filter(|s| s.is_finite())
    })
}
