//! WebP. It has no checksum, so only a wrong length or a stretch of zeros gives damage away.

use std::ops::Range;

use image::{DynamicImage, ImageFormat};

use super::{Stored, TRUNCATED, damaged, has_zero_run, open};

const RIFF_HEADER_BYTES: usize = 12;
const FRAME_HEADER_BYTES: usize = 10;
/// A flat area is coded as zeros, but at far less than a byte for this many pixels.
const FLAT_PIXELS_PER_ZERO: usize = 2048;
/// Shorter runs of zeros are left alone in an image of any size.
const LEAST_ZERO_RUN: usize = 96;
/// A run of zeros this long is rare enough to be worth decoding the image a second time.
const SUSPECT_ZERO_RUN: usize = 8;
/// No encoder leaves this many bytes unused at the end of a frame.
const UNUSED_BYTES: usize = 32;

/// Where the coded pixels are in the file.
struct WebpFrame {
    data: Range<usize>,
    is_lossy: bool,
}

pub fn decode(bytes: &[u8]) -> Result<Stored, String> {
    let frame = frame(bytes)?;
    let stored = Stored::from_decoder(open(bytes, ImageFormat::WebP)?)?;
    if frame.is_some_and(|frame| frame.is_zeroed(bytes, &stored.pixels)) {
        return Err(damaged("a stretch of its data is all zeros"));
    }
    Ok(Stored { is_exif_ignored: true, ..stored })
}

impl WebpFrame {
    fn is_zeroed(&self, file: &[u8], pixels: &DynamicImage) -> bool {
        let data = &file[self.data.clone()];
        let data = if self.is_lossy { coefficients(data).unwrap_or_default() } else { data };
        let too_many = LEAST_ZERO_RUN.max(pixels.width() as usize * pixels.height() as usize / FLAT_PIXELS_PER_ZERO);
        // A lossless frame may rightly have any number of zeros.
        (self.is_lossy && has_zero_run(data, too_many))
            || (data.len() > 2 * UNUSED_BYTES && has_zero_run(data, SUSPECT_ZERO_RUN) && self.ends_early(file, pixels))
    }

    /// Whether the picture is complete well before its data is, so that other bytes at the end change nothing.
    fn ends_early(&self, file: &[u8], pixels: &DynamicImage) -> bool {
        let mut altered = file.to_vec();
        altered[self.data.end - UNUSED_BYTES..self.data.end].iter_mut().for_each(|byte| *byte = !*byte);
        open(&altered, ImageFormat::WebP).and_then(Stored::from_decoder).is_ok_and(|again| again.pixels == *pixels)
    }
}

/// Checks that every chunk is as long as it says, and finds the frame of a still image.
fn frame(file: &[u8]) -> Result<Option<WebpFrame>, String> {
    let length = |chunk: &[u8]| Some(u32::from_le_bytes(*chunk.get(4..)?.first_chunk()?) as usize);
    let end = length(file).ok_or(TRUNCATED)?.saturating_add(8);
    // Some writers leave out the last chunk's byte of padding.
    if end > file.len() + 1 {
        return Err(TRUNCATED.into());
    }
    let mut rest = file.get(RIFF_HEADER_BYTES..end.min(file.len())).unwrap_or_default();
    let mut frame = None;
    while let Some(length) = length(rest) {
        let (data, after) = rest[8..].split_at_checked(length).ok_or_else(|| damaged("its chunks do not add up"))?;
        if rest.starts_with(b"VP8 ") || rest.starts_with(b"VP8L") {
            let data_end = end.min(file.len()) - after.len();
            frame = Some(WebpFrame { data: data_end - data.len()..data_end, is_lossy: rest.starts_with(b"VP8 ") });
        }
        rest = after.get(length % 2..).unwrap_or_default();
    }
    Ok(frame)
}

/// What follows the frame's first partition, which holds modes and may rightly be zeros.
fn coefficients(frame: &[u8]) -> Option<&[u8]> {
    let &[low, middle, high] = frame.first_chunk()?;
    let first_partition = u32::from_le_bytes([low, middle, high, 0]) as usize >> 5;
    frame.get(FRAME_HEADER_BYTES + first_partition..)
}
