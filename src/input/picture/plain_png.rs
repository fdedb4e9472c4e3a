//! The pixels of a sound PNG in 8-bit RGB or RGBA, which is what canvases, screenshots and goldens are.
//!
//! Inflating a browser's PNG is the largest part of a case's time, and libdeflate does it twice as fast as the `png`
//! crate. Any other kind of PNG, and any damage at all, is left to that crate, which also says what is wrong.

use image::{DynamicImage, ImageBuffer};

use super::png_chunks::chunks;

/// What follows the size in the header: 8 bits, the colour type, and no interlacing.
const RGB: [u8; 5] = [8, 2, 0, 0, 0];
const RGBA: [u8; 5] = [8, 6, 0, 0, 0];

/// The size in the file's header must be known to be within the limits.
pub fn pixels(file: &[u8], (width, height): (u32, u32)) -> Option<DynamicImage> {
    let kind = chunks(file).next()?.data.get(8..).filter(|&kind| kind == RGB || kind == RGBA)?;
    let stream = stream(file)?;
    if kind == RGB {
        ImageBuffer::from_raw(width, height, levels::<3>(&stream, width, height)?).map(DynamicImage::ImageRgb8)
    } else {
        ImageBuffer::from_raw(width, height, levels::<4>(&stream, width, height)?).map(DynamicImage::ImageRgba8)
    }
}

/// The compressed pixels, if the file is whole and no colour in it stands for transparency.
fn stream(file: &[u8]) -> Option<Vec<u8>> {
    let mut stream = Vec::with_capacity(file.len());
    for chunk in chunks(file) {
        match chunk.name {
            _ if !chunk.is_sound() => return None,
            b"tRNS" => return None,
            b"IEND" => return Some(stream),
            b"IDAT" => stream.extend_from_slice(chunk.data),
            _ => {}
        }
    }
    None
}

fn levels<const CHANNELS: usize>(stream: &[u8], width: u32, height: u32) -> Option<Vec<u8>> {
    let row_bytes = width as usize * CHANNELS;
    let height = height as usize;
    // Each row is stored after a byte that names its filter.
    let mut levels = vec![0; (1 + row_bytes) * height];
    let length = libdeflater::Decompressor::new().zlib_decompress(stream, &mut levels).ok()?;
    if length != levels.len() {
        return None;
    }
    let black = vec![0; row_bytes];
    for y in 0..height {
        let stored = y * (1 + row_bytes);
        let filter = levels[stored];
        levels.copy_within(stored + 1..stored + 1 + row_bytes, y * row_bytes);
        let (done, rest) = levels.split_at_mut(y * row_bytes);
        let above = done.rchunks(row_bytes).next().unwrap_or(&black);
        unfilter::<CHANNELS>(filter, &mut rest[..row_bytes], above)?;
    }
    levels.truncate(row_bytes * height);
    Some(levels)
}

/// Adds to each level what the filter predicts of it. `None` if there is no such filter.
fn unfilter<const CHANNELS: usize>(filter: u8, row: &mut [u8], above: &[u8]) -> Option<()> {
    match filter {
        0 => {}
        1 => predict::<CHANNELS>(row, above, |left, _, _| left),
        2 => row.iter_mut().zip(above).for_each(|(level, &up)| *level = level.wrapping_add(up)),
        3 => predict::<CHANNELS>(row, above, |left, up, _| left.midpoint(up)),
        4 => predict::<CHANNELS>(row, above, paeth),
        _ => return None,
    }
    Some(())
}

/// `predictor` is given the levels to the left, above, and in the corner between those.
fn predict<const CHANNELS: usize>(row: &mut [u8], above: &[u8], predictor: impl Fn(u8, u8, u8) -> u8) {
    let mut left = [0; CHANNELS];
    let mut corner = [0; CHANNELS];
    for (pixel, &up) in row.as_chunks_mut::<CHANNELS>().0.iter_mut().zip(above.as_chunks::<CHANNELS>().0) {
        left = std::array::from_fn(|lane| pixel[lane].wrapping_add(predictor(left[lane], up[lane], corner[lane])));
        *pixel = left;
        corner = up;
    }
}

/// The neighbour that is nearest to the plane through all three.
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let across = i16::from(up) - i16::from(corner);
    let down = i16::from(left) - i16::from(corner);
    let [to_left, to_up, to_corner] = [across, down, across + down].map(i16::abs);
    let other = std::hint::select_unpredictable(to_up <= to_corner, up, corner);
    std::hint::select_unpredictable(to_left <= to_up.min(to_corner), left, other)
}

#[cfg(test)]
mod tests {
    use png::{ColorType, Filter};

    use super::*;

    const SIZE: (u32, u32) = (37, 11);

    fn encoded(color: ColorType, filter: Filter) -> (Vec<u8>, Vec<u8>) {
        let count = SIZE.0 * SIZE.1 * color.samples() as u32;
        let levels: Vec<u8> = (0..count).map(|index| (index.wrapping_mul(2_654_435_761) >> 21) as u8).collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, SIZE.0, SIZE.1);
        encoder.set_color(color);
        encoder.set_filter(filter);
        encoder.write_header().unwrap().write_image_data(&levels).unwrap();
        (file, levels)
    }

    #[test]
    fn every_filter_is_undone() {
        for color in [ColorType::Rgb, ColorType::Rgba] {
            for filter in [Filter::NoFilter, Filter::Sub, Filter::Up, Filter::Avg, Filter::Paeth, Filter::Adaptive] {
                let (file, levels) = encoded(color, filter);
                assert_eq!(pixels(&file, SIZE).unwrap().as_bytes(), levels, "{color:?} with {filter:?}");
            }
        }
    }

    #[test]
    fn other_kinds_and_damaged_files_are_declined() {
        assert!(pixels(&encoded(ColorType::Grayscale, Filter::Sub).0, SIZE).is_none());
        let (file, _) = encoded(ColorType::Rgba, Filter::Sub);
        for at in 8..file.len() {
            let mut damaged = file.clone();
            damaged[at] ^= 4;
            assert!(pixels(&damaged, SIZE).is_none() && pixels(&file[..at], SIZE).is_none(), "at byte {at}");
        }
    }
}
