//! Prepares an image for the shaders: cropped to the core, in linear light, and no larger than needed.

use std::sync::LazyLock;

use glam::DVec2;
use image::RgbaImage;

use super::byte_order::ByteOrder;
use crate::{
    input::Uv,
    scene::{Camera, Framing, Optics, Scene, SurfaceArc, Viewpoint},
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

    /// The camera through which the image lies rightly on the core, and the one through which it lies linearly.
    pub fn cameras(self, scene: &Scene) -> [Camera; 2] {
        match self {
            Self::Own(image) => [scene.flat_camera(image.dimensions()); 2],
            Self::Capture { framing, .. } => [scene.camera(framing), scene.linear_camera(framing)],
        }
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
    /// The camera that took it, and the arc that it saw. `None` if the image is linear in the angle.
    pub projector: Option<(Optics, SurfaceArc)>,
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
            projector: None,
        }
    }

    /// `px_per_radius` is the frame's finest scale on the surface, across and along the core. An image
    /// that is drawn texel for pixel is taken `as_it_is`, if it fits.
    pub fn new(rock: Rock<'a>, scene: &Scene, px_per_radius: DVec2, max_side: u32, as_it_is: bool) -> Self {
        let image = rock.image();
        let radius_m = scene.radius_m.value;
        let camera = rock.cameras(scene)[usize::from(scene.uv == Uv::Linear)];
        let optics = camera.optics(radius_m);
        let projector =
            camera.seen_arc(radius_m).filter(|_| optics.viewpoint != Viewpoint::Flat).map(|seen| (optics, seen));
        // Rows run down the image, and so do the projector's coordinates, but heights run up.
        let way = DVec2::new(1.0, if projector.is_some() { 1.0 } else { -1.0 });
        let placement = scene.placement;
        let scale = optics.px_per_radius * way / placement.scale;
        let outline = camera.outline(radius_m);
        let reach = DVec2::new(outline.width, outline.height) / placement.scale / 2.0;
        let moved = -way * placement.shift * reach * 2.0;
        let centre = optics.centre_px + moved;

        let whole = DVec2::new(image.width().into(), image.height().into());
        // Rounding dust must not move the crop by a pixel, which would move every block that is averaged.
        let border = reach + 2.0 - 1e-6;
        let low = (outline.centre() + moved - border).floor().clamp(DVec2::ZERO, whole - 1.0);
        let high = (outline.centre() + moved + border).ceil().clamp(low + 1.0, whole);
        let gain = optics.magnification;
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
            projector,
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
