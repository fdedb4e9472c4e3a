//! WebP. It has no checksum, so only a wrong length or a stretch of zeros gives damage away.

use image::{ImageDecoder, ImageFormat};

use super::{Stored, TRUNCATED, damaged, has_zero_run, open};

const RIFF_HEADER_BYTES: usize = 12;
const FRAME_HEADER_BYTES: usize = 10;
/// A flat area is coded as zeros, but at far less than a byte for this many pixels.
const FLAT_PIXELS_PER_ZERO: usize = 2048;
/// Shorter runs of zeros are left alone in an image of any size.
const LEAST_ZERO_RUN: usize = 96;

pub fn decode(bytes: &[u8]) -> Result<Stored, String> {
    let lossy_frame = lossy_frame(bytes)?;
    let decoder = open(bytes, ImageFormat::WebP)?;
    let (width, height) = decoder.dimensions();
    let too_many_zeros = LEAST_ZERO_RUN.max(width as usize * height as usize / FLAT_PIXELS_PER_ZERO);
    if lossy_frame.and_then(coefficients).is_some_and(|data| has_zero_run(data, too_many_zeros)) {
        return Err(damaged("a stretch of its data is all zeros"));
    }
    Stored::from_decoder(decoder)
}

/// Checks that every chunk is as long as it says, and gives the lossy frame if there is one.
fn lossy_frame(file: &[u8]) -> Result<Option<&[u8]>, String> {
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
        if rest.starts_with(b"VP8 ") {
            frame = Some(data);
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
