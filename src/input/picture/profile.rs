//! Converts an image from its colour profile to 8-bit sRGB.

use image::{DynamicImage, ImageDecoder, RgbaImage};
use moxcms::{CmsError, ColorProfile, DataColorSpace, Layout, TransformOptions};

/// Samples converted at a time, so that the copy stays in the cache.
const BATCH_SAMPLES: usize = 1 << 16;
/// Where an ICC profile's header names the colour space that it describes.
const SPACE_SIGNATURE: std::ops::Range<usize> = 16..20;

fn unusable(error: CmsError) -> String {
    format!("has a colour profile that cannot be used ({error}); save it as sRGB")
}

/// The image's ICC profile. One for another colour space is left over from a conversion, and is passed over.
pub fn embedded(decoder: &mut impl ImageDecoder) -> Result<Option<ColorProfile>, String> {
    let space: &[u8] = if decoder.color_type().has_color() { b"RGB " } else { b"GRAY" };
    let icc = decoder.icc_profile().map_err(super::cause)?.filter(|icc| icc.get(SPACE_SIGNATURE) == Some(space));
    icc.map(|icc| ColorProfile::new_from_slice(&icc).map_err(unusable)).transpose()
}

/// Alpha is kept. A 16-bit image is rounded only afterwards, since the conversion magnifies rounding.
pub fn to_srgb(image: DynamicImage, profile: Option<&ColorProfile>) -> Result<RgbaImage, String> {
    let srgb = ColorProfile::new_srgb();
    let Some(profile) = profile.filter(|profile| !is_like(profile, &srgb)) else { return Ok(into_rgba8(image)) };
    let layout = if profile.color_space == DataColorSpace::Gray { Layout::GrayAlpha } else { Layout::Rgba };
    let options = TransformOptions::default();
    if image.color().bytes_per_pixel() > image.color().channel_count() {
        let transform = profile.create_transform_16bit(layout, &srgb, Layout::Rgba, options).map_err(unusable)?;
        let mut deep = image.into_rgba16();
        in_batches(&mut deep, layout, |from, to| transform.transform(from, to))?;
        return Ok(DynamicImage::from(deep).into_rgba8());
    }
    let transform = profile.create_transform_8bit(layout, &srgb, Layout::Rgba, options).map_err(unusable)?;
    let mut image = into_rgba8(image);
    in_batches(&mut image, layout, |from, to| transform.transform(from, to))?;
    Ok(image)
}

fn in_batches<T: Copy>(
    rgba: &mut [T],
    layout: Layout,
    transform: impl Fn(&[T], &mut [T]) -> Result<(), CmsError>,
) -> Result<(), String> {
    let mut source = Vec::new();
    for batch in rgba.chunks_mut(BATCH_SAMPLES) {
        source.clear();
        match layout {
            Layout::Rgba => source.extend_from_slice(batch),
            _ => source.extend(batch.chunks_exact(4).flat_map(|pixel| [pixel[0], pixel[3]])),
        }
        transform(&source, batch).map_err(unusable)?;
    }
    Ok(())
}

/// The commonest conversion has a loop of its own, which vectorises.
fn into_rgba8(image: DynamicImage) -> RgbaImage {
    let DynamicImage::ImageRgb8(rgb) = image else { return image.into_rgba8() };
    let pixels: Vec<[u8; 4]> = rgb.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, 255]).collect();
    RgbaImage::from_raw(rgb.width(), rgb.height(), pixels.into_flattened()).unwrap_or_default()
}

/// Browsers tag their JPEGs with sRGB. Converting those would cost time and move levels by one.
fn is_like(profile: &ColorProfile, srgb: &ColorProfile) -> bool {
    let primaries = |p: &ColorProfile| [p.red_colorant, p.green_colorant, p.blue_colorant].map(|c| [c.x, c.y, c.z]);
    let ours = primaries(profile);
    let theirs = primaries(srgb);
    let same_primaries = ours.as_flattened().iter().zip(theirs.as_flattened()).all(|(a, b)| (a - b).abs() < 0.002);
    let is_srgb_curve = |curve: &&Option<moxcms::ToneReprCurve>| {
        let evaluator = curve.as_ref().and_then(|curve| curve.make_linear_evaluator().ok());
        evaluator.is_some_and(|curve| {
            [(0.1, 0.010_02), (0.5, 0.214_04)].iter().all(|&(x, y)| (curve.evaluate_value(x) - y).abs() < 0.000_7)
        })
    };
    same_primaries && [&profile.red_trc, &profile.green_trc, &profile.blue_trc].iter().all(is_srgb_curve)
}
