//! Reading and comparing images, with no adapter.

use image::RgbaImage;

use crate::{
    Error, Input, Settings,
    compare::pixels::{self, Comparison},
    input::picture,
};

/// Reads a PNG, a JPEG, a WebP or a `data:` URL as a viewer would show it: upright, and in sRGB.
///
/// # Errors
/// [`Error::Input`] if it is damaged, too large or of another format.
pub fn decode_image(bytes: &[u8]) -> Result<RgbaImage, Error> {
    picture::decode(bytes).map_err(|cause| Error::input(Input::Image, cause))
}

/// How a render compares with its golden.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum GoldenComparison {
    /// No more than `max_failed_pixels` differ by more than `max_level_difference`.
    Matches,
    /// More do.
    #[non_exhaustive]
    Differs {
        /// How many.
        failed_pixels: u64,
        /// The largest difference in any channel, in levels.
        max_difference: u8,
    },
    /// The two are not of one size.
    WrongSize,
}

/// Holds a render against its golden, as `boresight test` does.
#[must_use]
pub fn compare_golden(golden: &RgbaImage, render: &RgbaImage, settings: &Settings) -> GoldenComparison {
    match pixels::compare(golden, render, settings) {
        Comparison::Matches(_) => GoldenComparison::Matches,
        Comparison::Differs(levels) => GoldenComparison::Differs {
            failed_pixels: levels.over(settings.max_level_difference),
            max_difference: levels.largest(),
        },
        Comparison::WrongSize { .. } => GoldenComparison::WrongSize,
    }
}
