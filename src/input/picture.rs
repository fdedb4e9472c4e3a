//! The one place where an image file becomes upright sRGB RGBA8. Formats are known by content.

use std::{
    io::{BufRead, BufReader, Cursor, Seek},
    path::Path,
};

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};

use super::{icc, limits, text};
use crate::error::{InFile, Result};

const TRUNCATED: &str = "is truncated: the file ends before the image does; copy or download it again";

/// Reads a PNG, JPEG or WebP file.
pub fn read(path: &Path) -> Result<RgbaImage> {
    decode(BufReader::with_capacity(1 << 16, text::open(path, limits::IMAGE_BYTES)?)).in_file(path)
}

fn decode(mut file: impl BufRead + Seek) -> Result<RgbaImage, String> {
    let format = sniff(file.fill_buf().map_err(|error| error.to_string())?)?;
    if format == ImageFormat::Png {
        return decode_as(file, format);
    }
    // These decoders fill a truncated image with grey, so its end is looked for first.
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    let is_whole = if format == ImageFormat::Jpeg { jpeg_is_whole(&bytes)? } else { riff_is_whole(&bytes) };
    if !is_whole {
        return Err(TRUNCATED.into());
    }
    decode_as(Cursor::new(bytes), format)
}

fn sniff(head: &[u8]) -> Result<ImageFormat, String> {
    if let Some(cause) = text::placeholder(head) {
        return Err(cause.into());
    }
    match image::guess_format(head) {
        Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP)) => Ok(format),
        _ if head.is_empty() => Err("is empty".into()),
        _ if head.get(4..8) == Some(b"ftyp") => {
            Err("is a HEIC or AVIF image, which Boresight cannot read; export it as JPEG or PNG".into())
        }
        Ok(other) => Err(format!("is a {} image; export it as PNG, JPEG or WebP", format!("{other:?}").to_uppercase())),
        Err(_) => Err("is not a PNG, JPEG or WebP image, or its first bytes are corrupt".into()),
    }
}

fn decode_as(file: impl BufRead + Seek, format: ImageFormat) -> Result<RgbaImage, String> {
    let cause = |error: ImageError| match error {
        ImageError::IoError(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => TRUNCATED.into(),
        ImageError::Limits(_) => format!("is over the limit of {} MP", limits::IMAGE_PIXELS / 1_000_000),
        other => format!("is corrupt: {other}"),
    };
    let mut decoder = ImageReader::with_format(file, format).into_decoder().map_err(cause)?;
    let (width, height) = decoder.dimensions();
    limits::check_image_size(width, height)?;
    let profile = decoder.icc_profile().map_err(cause)?;
    let orientation = decoder.orientation().map_err(cause)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(cause)?;
    image.apply_orientation(orientation);
    let mut image = match image {
        DynamicImage::ImageRgb8(rgb) => with_alpha(&rgb),
        other => other.into_rgba8(),
    };
    if let Some(profile) = profile {
        icc::to_srgb(&mut image, &profile)?;
    }
    Ok(image)
}

/// The commonest conversion, in a loop that vectorises.
fn with_alpha(rgb: &image::RgbImage) -> RgbaImage {
    let pixels: Vec<[u8; 4]> = rgb.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, 255]).collect();
    RgbaImage::from_raw(rgb.width(), rgb.height(), pixels.into_flattened()).unwrap_or_default()
}

/// Whether an end marker follows the first scan. One in an EXIF thumbnail does not count.
fn jpeg_is_whole(bytes: &[u8]) -> Result<bool, String> {
    let mut rest = &bytes[2..];
    loop {
        rest = match *rest {
            [0xff, 0xda, ..] => return Ok(rest.windows(2).rev().any(|pair| pair == [0xff, 0xd9])),
            [0xff, 0xc0..=0xc2, _, _, _, h1, h0, w1, w0, ..] => {
                limits::check_image_size(u16::from_be_bytes([w1, w0]).into(), u16::from_be_bytes([h1, h0]).into())?;
                &rest[9..]
            }
            [0xff, 0xc3..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or(&[])
            }
            [_, ..] => &rest[1..],
            [] => return Ok(false),
        };
    }
}

fn riff_is_whole(bytes: &[u8]) -> bool {
    matches!(*bytes, [_, _, _, _, a, b, c, d, ..] if u32::from_le_bytes([a, b, c, d]) as usize + 8 <= bytes.len() + 1)
}
