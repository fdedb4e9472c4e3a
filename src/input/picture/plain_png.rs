//! The pixels of a sound PNG in 8-bit RGB or RGBA, which is what canvases, screenshots and goldens are.
//!
//! Inflating a browser's PNG is the largest part of a case's time, and libdeflate does it twice as fast as the `png`
//! crate. Any other kind of PNG, and any damage at all, is left to that crate, which also says what is wrong.

use image::{DynamicImage, RgbaImage};

use super::png_chunks::chunks;

/// What follows the size in the header: 8 bits, the colour type, and no interlacing.
const RGB: [u8; 5] = [8, 2, 0, 0, 0];
const RGBA: [u8; 5] = [8, 6, 0, 0, 0];

/// The size in the file's header must be known to be within the limits.
pub fn pixels(file: &[u8], (width, height): (u32, u32)) -> Option<DynamicImage> {
    let kind = chunks(file).next()?.data.get(8..).filter(|&kind| kind == RGB || kind == RGBA)?;
    let stream = stream(file)?;
    let levels = if kind == RGB { levels::<3>(&stream, width, height) } else { levels::<4>(&stream, width, height) };
    RgbaImage::from_raw(width, height, levels?).map(DynamicImage::ImageRgba8)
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

/// Four levels for each pixel, from a stream that has `CHANNELS`.
///
/// A frame does not fit in the processor's cache, so each pass over it counts. The stream is inflated into the end of the
/// one buffer, and each row is moved to its place as soon as its filter is undone.
fn levels<const CHANNELS: usize>(stream: &[u8], width: u32, height: u32) -> Option<Vec<u8>> {
    let [width, height] = [width as usize, height as usize];
    // Each row is stored after a byte that names its filter.
    let stored_bytes = 1 + width * CHANNELS;
    // With a row to spare, none is overwritten before the one below it has been undone.
    let mut levels = vec![0; (1 + width * 4) * (height + 1)];
    let start = levels.len() - stored_bytes * height;
    // The chunks' own checksums have been tested, so zlib's, which follows the data, is not worked out too.
    let deflated = stream.split_first_chunk().filter(|(header, _)| is_deflate(**header))?.1;
    let length = libdeflater::Decompressor::new().deflate_decompress(deflated, &mut levels[start..]).ok()?;
    if length != stored_bytes * height {
        return None;
    }
    for y in 0..height {
        let (before, rest) = levels.split_at_mut(start + y * stored_bytes);
        let (filter, row) = rest[..stored_bytes].split_first_mut()?;
        // Above the first row the buffer is still black.
        unfilter::<CHANNELS>(*filter, row, &before[before.len() - row.len()..])?;
        widen::<CHANNELS>(row, &mut before[y * width * 4..][..width * 4]);
    }
    levels.truncate(width * 4 * height);
    Some(levels)
}

/// Whether zlib's header is sound, and names deflate with no dictionary.
fn is_deflate(header: [u8; 2]) -> bool {
    header[0] & 0x8f == 8 && header[1] & 0x20 == 0 && u16::from_be_bytes(header).is_multiple_of(31)
}

/// Copies a row, and makes it opaque if it has no alpha.
fn widen<const CHANNELS: usize>(row: &[u8], to: &mut [u8]) {
    if CHANNELS == 4 {
        return to.copy_from_slice(row);
    }
    let to = to.as_chunks_mut::<4>().0;
    // A word at a time, whose last byte is the next pixel's. The last pixel has no next.
    let opaque = u32::from_ne_bytes([0, 0, 0, 255]);
    for (pixel, word) in to.iter_mut().zip(row.array_windows().step_by(3)) {
        *pixel = (u32::from_ne_bytes(*word) | opaque).to_ne_bytes();
    }
    if let (Some(pixel), Some(&[red, green, blue])) = (to.last_mut(), row.last_chunk()) {
        *pixel = [red, green, blue, 255];
    }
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
                let opaque = levels.chunks(color.samples()).flat_map(|pixel| pixel.iter().chain(&[255]).take(4));
                assert!(pixels(&file, SIZE).unwrap().as_bytes().iter().eq(opaque), "{color:?} with {filter:?}");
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
