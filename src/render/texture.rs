//! Prepares an image for `core.wgsl`: cropped to the core, in linear light, and no larger than needed.

use std::sync::LazyLock;

use glam::DVec2;
use image::RgbaImage;

use super::byte_order::ByteOrder;
use crate::{
    input::Uv,
    scene::{Camera, Framing, LENGTH_M, MIDDLE_M, Scene},
};

/// The image on a core's surface.
#[derive(Clone, Copy)]
pub enum Rock<'a> {
    /// Wrapped linearly over the arc and over 0–30 cm.
    Own(&'a RgbaImage),
    /// The capture, put back as the scene's `uv` says.
    Capture { image: &'a RgbaImage, framing: Framing, is_opaque: bool },
}

impl<'a> Rock<'a> {
    pub fn image(self) -> &'a RgbaImage {
        let (Self::Own(image) | Self::Capture { image, .. }) = self;
        image
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// Linear and premultiplied, in 16 bits.
    Linear,
    /// An opaque image's own bytes.
    Srgb,
}

impl Encoding {
    pub fn format(self, order: ByteOrder) -> wgpu::TextureFormat {
        match self {
            Self::Linear => wgpu::TextureFormat::Rgba16Uint,
            Self::Srgb => order.format(),
        }
    }
}

pub enum Texels<'a> {
    Linear(Vec<[u16; 4]>),
    /// The image's bytes from the first texel on, in rows of the whole image's length.
    Srgb {
        bytes: &'a [u8],
        bytes_per_row: u32,
    },
}

impl Texels<'_> {
    pub fn encoding(&self) -> Encoding {
        match self {
            Self::Linear(_) => Encoding::Linear,
            Self::Srgb { .. } => Encoding::Srgb,
        }
    }
}

/// Texels, and how the shader finds them.
pub struct Texture<'a> {
    pub size: (u32, u32),
    pub texels: Texels<'a>,
    /// A texel's coordinate is the surface's times `scale`, plus `offset`. The surface's is the
    /// angle from the arc's middle and the height in radii, or both as the projector sees them.
    pub scale: DVec2,
    pub offset: DVec2,
    pub is_projected: bool,
}

static LINEAR_FROM_SRGB: LazyLock<[u16; 256]> = LazyLock::new(|| {
    std::array::from_fn(|level| {
        let value = level as f64 / 255.0;
        let linear = if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
        (linear * 65535.0).round() as u16
    })
});

impl<'a> Texture<'a> {
    /// One clear texel, which leaves the surface bare.
    pub fn none() -> Self {
        Self {
            size: (1, 1),
            texels: Texels::Linear(vec![[0; 4]]),
            scale: DVec2::ZERO,
            offset: DVec2::ZERO,
            is_projected: false,
        }
    }

    /// `px_per_radius` is the frame's finest scale on the surface, across and along the core. An image
    /// that is drawn texel for pixel is taken `as_it_is`, if it fits.
    pub fn new(rock: Rock<'a>, scene: &Scene, px_per_radius: DVec2, max_side: u32, as_it_is: bool) -> Self {
        let image = rock.image();
        let (scale, centre, is_projected) = mapping(rock, scene);
        let radius = scene.radius_m.value;
        let distance = scene.distance_m.value;
        // How far the surface's coordinates run, and how much the projector magnifies at most.
        let (reach, gain) = if is_projected {
            let gain = distance / (distance - radius);
            (DVec2::new(1.0 / (1.0 - (radius / distance).powi(2)).sqrt(), gain * MIDDLE_M / radius), gain)
        } else {
            (DVec2::new(scene.arc.value.span_rad() / 2.0, MIDDLE_M / radius), 1.0)
        };
        let placement = scene.placement;
        let scale = scale / placement.scale;
        let centre = centre - scale * placement.shift * reach * 2.0;

        let whole = DVec2::new(image.width().into(), image.height().into());
        let low = (centre - scale.abs() * reach - 2.0).floor().clamp(DVec2::ZERO, whole - 1.0);
        let high = (centre + scale.abs() * reach + 2.0).ceil().clamp(low + 1.0, whole);
        // Whole-number steps leave two to four texels a pixel, which the shader's box then averages.
        let step = (scale.abs() * gain / px_per_radius / 2.0).floor().max(((high - low) / f64::from(max_side)).ceil());
        let step = step.clamp(DVec2::ONE, high - low);
        let size = ((high - low) / step).ceil();
        let pair = |vector: DVec2| (vector.x as usize, vector.y as usize);
        let texels = if as_it_is && step == DVec2::ONE {
            let first = (low.y * whole.x + low.x) as usize;
            Texels::Srgb { bytes: &image.as_raw()[first * 4..], bytes_per_row: image.width() * 4 }
        } else {
            Texels::Linear(reduce(image, pair(low), pair(high), pair(step)))
        };
        Self {
            size: (size.x as u32, size.y as u32),
            texels,
            scale: scale / step,
            offset: (centre - low) / step,
            is_projected,
        }
    }

    /// The texels' bytes, and how many there are to a row.
    pub fn rows(&self) -> (&[u8], u32) {
        match &self.texels {
            Texels::Linear(texels) => (bytemuck::cast_slice(texels), self.size.0 * size_of::<[u16; 4]>() as u32),
            Texels::Srgb { bytes, bytes_per_row } => (bytes, *bytes_per_row),
        }
    }
}

/// The image's pixels per unit of the surface, the pixel of the core's middle, and whether the
/// image is seen through the projector.
fn mapping(rock: Rock, scene: &Scene) -> (DVec2, DVec2, bool) {
    let radius = scene.radius_m.value;
    let linear =
        |size: DVec2, centre| (size / DVec2::new(scene.arc.value.span_rad(), -LENGTH_M / radius), centre, false);
    match rock {
        Rock::Own(image) => {
            let size = DVec2::new(image.width().into(), image.height().into());
            linear(size, size / 2.0)
        }
        Rock::Capture { framing, .. } => match scene.camera(framing) {
            Camera::Flat { width_px, base_y_px, px_per_m, .. } => linear(
                DVec2::new(width_px, px_per_m * LENGTH_M),
                DVec2::new(width_px / 2.0, base_y_px - px_per_m * MIDDLE_M),
            ),
            Camera::Pinhole(camera) if scene.uv == Uv::Linear => {
                let aspect = scene.recorded_aspect.unwrap_or_else(|| scene.aspect(scene.projection));
                let width = (framing.height_px * aspect).min(framing.size.0.into());
                linear(DVec2::new(width, framing.height_px), camera.centre_px)
            }
            Camera::Pinhole(camera) => {
                (DVec2::new(1.0, -1.0) * camera.focal_px * radius / scene.distance_m.value, camera.centre_px, true)
            }
        },
    }
}

/// The pixels in `low..high`, averaged in blocks of `step`.
fn reduce(image: &RgbaImage, low: (usize, usize), high: (usize, usize), step: (usize, usize)) -> Vec<[u16; 4]> {
    let table = &*LINEAR_FROM_SRGB;
    let linear = |&[red, green, blue, alpha]: &[u8; 4]| {
        let opaque = [table[usize::from(red)], table[usize::from(green)], table[usize::from(blue)], u16::MAX];
        if alpha == 255 { opaque } else { opaque.map(|value| (u32::from(value) * u32::from(alpha) / 255) as u16) }
    };
    let rows: Vec<&[[u8; 4]]> =
        image.as_chunks().0.chunks_exact(image.width() as usize).map(|row| &row[low.0..high.0]).collect();
    let rows = &rows[low.1..high.1];
    let mut texels = Vec::with_capacity((high.0 - low.0).div_ceil(step.0) * rows.len().div_ceil(step.1));
    if step == (1, 1) {
        rows.iter().for_each(|row| texels.extend(row.iter().map(linear)));
        return texels;
    }
    for band in rows.chunks(step.1) {
        for left in (0..high.0 - low.0).step_by(step.0) {
            let columns = left..(left + step.0).min(high.0 - low.0);
            let count = (columns.len() * band.len()) as u64;
            let mut sum = [0_u64; 4];
            for pixel in band.iter().flat_map(|row| &row[columns.clone()]) {
                sum.iter_mut().zip(linear(pixel)).for_each(|(sum, value)| *sum += u64::from(value));
            }
            texels.push(sum.map(|sum| ((sum + count / 2) / count) as u16));
        }
    }
    texels
}
