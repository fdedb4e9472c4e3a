//! Converts an image from its ICC profile to sRGB.

use image::RgbaImage;
use moxcms::{ColorProfile, DataColorSpace, Layout, TransformOptions};

/// Converts `image` in place. Alpha is kept.
pub fn to_srgb(image: &mut RgbaImage, icc: &[u8]) -> Result<(), String> {
    let unusable =
        |error: moxcms::CmsError| format!("has an ICC profile that cannot be used ({error}); save it as sRGB");
    let profile = ColorProfile::new_from_slice(icc).map_err(unusable)?;
    let srgb = ColorProfile::new_srgb();
    let layout = match profile.color_space {
        DataColorSpace::Rgb if is_like(&profile, &srgb) => return Ok(()),
        DataColorSpace::Rgb => Layout::Rgba,
        DataColorSpace::Gray => Layout::GrayAlpha,
        other => return Err(format!("is in the {other:?} colour space; save it as sRGB")),
    };
    let transform = profile.create_transform_8bit(layout, &srgb, Layout::Rgba, TransformOptions::default());
    let transform = transform.map_err(unusable)?;
    let mut source = Vec::new();
    for chunk in image.chunks_mut(1 << 16) {
        source.clear();
        match layout {
            Layout::Rgba => source.extend_from_slice(chunk),
            _ => source.extend(chunk.chunks_exact(4).flat_map(|pixel| [pixel[0], pixel[3]])),
        }
        transform.transform(&source, chunk).map_err(unusable)?;
    }
    Ok(())
}

/// Browsers tag their JPEGs with sRGB. Converting those would cost time and move levels by one.
fn is_like(profile: &ColorProfile, srgb: &ColorProfile) -> bool {
    let primaries = |p: &ColorProfile| [p.red_colorant, p.green_colorant, p.blue_colorant].map(|c| [c.x, c.y, c.z]);
    let (ours, theirs) = (primaries(profile), primaries(srgb));
    let same_primaries = ours.as_flattened().iter().zip(theirs.as_flattened()).all(|(a, b)| (a - b).abs() < 0.002);
    let is_srgb_curve = |curve: &&Option<moxcms::ToneReprCurve>| {
        let evaluator = curve.as_ref().and_then(|curve| curve.make_linear_evaluator().ok());
        evaluator.is_some_and(|curve| {
            [(0.1, 0.010_02), (0.5, 0.214_04)].iter().all(|&(x, y)| (curve.evaluate_value(x) - y).abs() < 0.000_7)
        })
    };
    same_primaries && [&profile.red_trc, &profile.green_trc, &profile.blue_trc].iter().all(is_srgb_curve)
}
