//! The one place where an image file becomes upright sRGB RGBA8. Formats are known by content.
//!
//! Decoders are made to show something whatever they are given, and a picture that has slipped sideways would be
//! blamed on the geometry. So each format's own module first proves what it can about the file's wholeness.

mod block;
mod data_url;
mod huffman;
mod jpeg;
mod plain_png;
mod png;
pub mod png_chunks;
mod profile;
mod scan;
#[cfg(test)]
mod tests;
mod webp;

use std::{
    io::{Cursor, Read},
    path::Path,
};

pub use data_url::{in_record, is_record_too_large};
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage, metadata::Orientation};
use moxcms::ColorProfile;

use super::{limits, text};
use crate::error::{InFile, Result};

const TRUNCATED: &str = "is truncated: the file is damaged, and ends before the image does; copy or download it again";
const CONVERTED: &str = "which Boresight cannot read; a CDN has probably converted it. To get the original, download \
    it from the storage itself, or without the URL's resizing options: curl -H \"Accept: image/jpeg,image/png\" -o \
    field.jpg URL";

/// An image as its file holds it, with what the file says about showing it.
struct Stored {
    pixels: DynamicImage,
    exif: Option<Vec<u8>>,
    /// Whether it is kept where Chromium does not look: in a WebP, or after a PNG's pixels.
    is_exif_ignored: bool,
    profile: Option<ColorProfile>,
}

type Decoder = fn(&[u8]) -> Result<Stored, String>;

/// An upright sRGB image, with what was noticed in decoding it.
pub struct Picture {
    pub pixels: RgbaImage,
    /// Whether it was turned by an EXIF orientation that Chromium ignores.
    pub is_turned_in_browser: bool,
}

impl Picture {
    /// Reads a PNG, JPEG or WebP file.
    pub fn read(path: &Path) -> Result<Self> {
        Self::decode(&bytes(path)?).in_file(path)
    }

    /// Decodes a PNG, JPEG or WebP image, or the `data:` URL of one.
    pub fn decode(bytes: &[u8]) -> Result<Self, String> {
        let unwrapped = data_url::in_file(bytes).transpose()?;
        let bytes = unwrapped.as_deref().unwrap_or(bytes);
        let Stored { mut pixels, exif, is_exif_ignored, profile } = decoder(bytes)?(bytes)?;
        let orientation = exif.as_deref().and_then(orientation).unwrap_or(Orientation::NoTransforms);
        pixels.apply_orientation(orientation);
        Ok(Self {
            pixels: profile::to_srgb(pixels, profile.as_ref())?,
            is_turned_in_browser: is_exif_ignored && orientation != Orientation::NoTransforms,
        })
    }
}

/// An image file's content, if it is within the limit.
pub fn bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    text::open(path, limits::IMAGE_BYTES)?.read_to_end(&mut bytes).in_file(path)?;
    Ok(bytes)
}

/// The pixels of [`Picture::read`].
pub fn read(path: &Path) -> Result<RgbaImage> {
    Picture::read(path).map(|picture| picture.pixels)
}

/// The pixels of [`Picture::decode`].
pub fn decode(bytes: &[u8]) -> Result<RgbaImage, String> {
    Picture::decode(bytes).map(|picture| picture.pixels)
}

/// The decoder for a file's content, whatever its name.
fn decoder(bytes: &[u8]) -> Result<Decoder, String> {
    if let Some(cause) = text::placeholder(bytes) {
        return Err(cause.into());
    }
    let is_boxed = bytes.get(4..8) == Some(b"ftyp");
    let has_avif_brand = || bytes.chunks(4).take(usize::from(bytes[3]) / 4).any(|brand| brand.starts_with(b"avi"));
    match image::guess_format(bytes) {
        Ok(ImageFormat::Png) => Ok(png::decode),
        Ok(ImageFormat::Jpeg) => Ok(jpeg::decode),
        Ok(ImageFormat::WebP) => Ok(webp::decode),
        _ if bytes.is_empty() => Err("is empty".into()),
        _ if is_boxed && has_avif_brand() => Err(format!("is an AVIF image, {CONVERTED}")),
        _ if is_boxed => Err("is a HEIC image, which Boresight cannot read; export it as JPEG or PNG".into()),
        _ if bytes.starts_with(b"\xff\x0a") || bytes.get(4..8) == Some(b"JXL ") => {
            Err(format!("is a JPEG XL image, {CONVERTED}"))
        }
        Ok(other) => Err(format!("is a {} image; export it as PNG, JPEG or WebP", format!("{other:?}").to_uppercase())),
        Err(_) => Err("is not a PNG, JPEG or WebP image, or its first bytes are damaged".into()),
    }
}

fn damaged(how: impl std::fmt::Display) -> String {
    format!("is damaged: {how}; copy or download it again")
}

fn cause(error: ImageError) -> String {
    match error {
        ImageError::IoError(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => TRUNCATED.into(),
        ImageError::Limits(_) => format!("is over the limit of {} MP", limits::IMAGE_PIXELS / 1_000_000),
        ImageError::Unsupported(error) => format!("cannot be read ({error}); export it as a plain JPEG or PNG"),
        other => damaged(format!("its data is corrupt ({})", other.to_string().trim())),
    }
}

/// Reads the headers, and refuses a size over the limits before any pixel is allocated.
fn open(bytes: &[u8], format: ImageFormat) -> Result<impl ImageDecoder, String> {
    let decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(cause)?;
    let (width, height) = decoder.dimensions();
    limits::check_image_size(width, height)?;
    Ok(decoder)
}

impl Stored {
    /// With the EXIF and the ICC profile that the decoder finds.
    fn from_decoder(mut decoder: impl ImageDecoder) -> Result<Self, String> {
        let exif = decoder.exif_metadata().map_err(cause)?;
        let profile = profile::embedded(&mut decoder)?;
        Ok(Self { pixels: DynamicImage::from_decoder(decoder).map_err(cause)?, exif, is_exif_ignored: false, profile })
    }
}

/// libvips and others keep JPEG's `Exif` prefix in formats that should not have it.
fn orientation(mut exif: &[u8]) -> Option<Orientation> {
    while let Some(rest) = exif.strip_prefix(b"Exif\0\0") {
        exif = rest;
    }
    Orientation::from_exif_chunk(exif)
}

/// Whether `bytes` has `length` zeros in a row. Any such run covers one of the bytes that are sampled.
fn has_zero_run(bytes: &[u8], length: usize) -> bool {
    (0..bytes.len()).step_by(length).filter(|&at| bytes[at] == 0).any(|at| {
        let before = bytes[..at].iter().rev().take(length).take_while(|&&byte| byte == 0).count();
        let after = bytes[at..].iter().take(length).take_while(|&&byte| byte == 0).count();
        before + after >= length
    })
}
