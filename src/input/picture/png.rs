//! PNG, with the chunks that `image` passes over: late EXIF, `cICP`, `gAMA` and `cHRM`.
//!
//! The decoder checks each chunk's CRC, which is proof enough against damage.

use image::{DynamicImage, ImageDecoder, ImageFormat};
use moxcms::{Chromaticity, CicpProfile, ColorPrimaries, ColorProfile, MatrixCoefficients};

use super::{Stored, cause, open, plain_png, png_chunks::chunks, profile};

/// `gAMA` and `cHRM` hold their numbers times this.
const SCALE: f32 = 100_000.0;
/// Writers mean sRGB by a gamma of 1/2.2, however they round it.
const SRGB_GAMMAS: std::ops::RangeInclusive<f32> = 0.449..=0.46;
/// No real image is encoded outside these, so such a chunk is a writer's slip.
const CREDIBLE_GAMMAS: std::ops::RangeInclusive<f32> = 0.1..=10.0;
/// The transfer functions of HDR, PQ and HLG, as ITU-T H.273 numbers them.
const HDR_TRANSFERS: [u8; 2] = [16, 18];

pub fn decode(bytes: &[u8]) -> Result<Stored, String> {
    let mut decoder = open(bytes, ImageFormat::Png)?;
    // This is the order of precedence in the PNG specification.
    let profile = match chunk(bytes, b"cICP") {
        Some(code_points) => Some(from_code_points(code_points)?),
        None => match profile::embedded(&mut decoder)? {
            None if chunk(bytes, b"sRGB").is_none() => from_gamma(chunk(bytes, b"gAMA"), chunk(bytes, b"cHRM")),
            embedded => embedded,
        },
    };
    let plain = plain_png::pixels(bytes, decoder.dimensions());
    let pixels = plain.map_or_else(|| DynamicImage::from_decoder(decoder), Ok).map_err(cause)?;
    let exif = chunk_before(bytes, b"eXIf", b"IEND").map(<[u8]>::to_vec);
    Ok(Stored { pixels, exif, is_exif_ignored: chunk(bytes, b"eXIf").is_none(), profile })
}

/// The data of the first sound chunk of this name before the pixels. A browser heeds no other.
fn chunk<'a>(file: &'a [u8], name: &[u8; 4]) -> Option<&'a [u8]> {
    chunk_before(file, name, b"IDAT")
}

fn chunk_before<'a>(file: &'a [u8], name: &[u8; 4], end: &[u8; 4]) -> Option<&'a [u8]> {
    let mut before = chunks(file).take_while(|chunk| chunk.name != end);
    before.find(|chunk| chunk.name == name && chunk.is_sound()).map(|chunk| chunk.data)
}

fn from_code_points(chunk: &[u8]) -> Result<ColorProfile, String> {
    let refusal = |what: &str| format!("has a cICP chunk that declares {what}; save it as sRGB");
    let unknown = || refusal("a colour space that Boresight does not know");
    let &[primaries, transfer, 0, full_range] = chunk else { return Err(unknown()) };
    if HDR_TRANSFERS.contains(&transfer) {
        return Err(refusal("HDR"));
    }
    if full_range == 0 {
        return Err(refusal("video's narrow range of levels"));
    }
    let profile = ColorProfile::new_from_cicp(CicpProfile {
        color_primaries: primaries.try_into().map_err(|_| unknown())?,
        transfer_characteristics: transfer.try_into().map_err(|_| unknown())?,
        matrix_coefficients: MatrixCoefficients::Identity,
        full_range: true,
    });
    profile.red_trc.is_some().then_some(profile).ok_or_else(unknown)
}

fn from_gamma(gamma: Option<&[u8]>, chromaticities: Option<&[u8]>) -> Option<ColorProfile> {
    let numbers = |chunk: &[u8]| -> Vec<f32> {
        chunk.as_chunks().0.iter().map(|&bytes| u32::from_be_bytes(bytes) as f32 / SCALE).collect()
    };
    let gamma = numbers(gamma.filter(|data| data.len() == size_of::<u32>())?)
        .first()
        .copied()
        .filter(|gamma| CREDIBLE_GAMMAS.contains(gamma))?;
    let mut profile = ColorProfile::new_srgb();
    profile.cicp = None;
    let points = numbers(chromaticities.unwrap_or_default());
    if let &[white, red, green, blue] = points.as_chunks::<2>().0
        && [white, red, green, blue].iter().all(|&[x, y]| x < 1.0 && y > 0.0 && y < 1.0)
    {
        let point = |[x, y]: [f32; 2]| Chromaticity { x, y };
        let primaries = ColorPrimaries { red: point(red), green: point(green), blue: point(blue) };
        profile.update_rgb_colorimetry(point(white).to_xyyb(), primaries);
    }
    if !SRGB_GAMMAS.contains(&gamma) {
        let curve = Some(moxcms::ToneReprCurve::Parametric(vec![1.0 / gamma]));
        profile.red_trc.clone_from(&curve);
        profile.green_trc.clone_from(&curve);
        profile.blue_trc = curve;
    }
    Some(profile)
}
