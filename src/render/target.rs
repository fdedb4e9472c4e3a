//! Render targets, and the forms in which they hold their pixels.

use std::sync::LazyLock;

use wgpu::util::DeviceExt;

use super::byte_order::ByteOrder;

/// By the bits of a half float, less its sign: no colour is negative.
static LEVEL_OF_HALF: LazyLock<Box<[u8; 0x8000]>> = LazyLock::new(|| {
    let value = |bits: usize| half::f16::from_bits(bits as u16).to_f32();
    Box::new(std::array::from_fn(|bits| (value(bits) * 255.0 + 0.5) as u8))
});

/// How a target holds its pixels. Neither is an sRGB format: the shaders encode, so that no
/// driver's own curve is involved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Precision {
    /// For rock with marks over it, where a pixel is seldom blended more than once.
    Bytes,
    /// For the editor. Drivers round each blend in their own way, and in 8 bits that adds up under
    /// a few discs to more than a golden allows.
    Halves,
}

impl Precision {
    pub fn format(self, order: ByteOrder) -> wgpu::TextureFormat {
        match self {
            Self::Bytes => order.format(),
            Self::Halves => wgpu::TextureFormat::Rgba16Float,
        }
    }

    fn bytes_per_pixel(self) -> u32 {
        match self {
            Self::Bytes => 4,
            Self::Halves => 8,
        }
    }

    /// Appends the first `count` levels of a row that was read back.
    pub fn convert(self, row: &[u8], count: usize, levels: &mut Vec<u8>) {
        match self {
            Self::Bytes => levels.extend_from_slice(&row[..count]),
            Self::Halves => {
                let table = &*LEVEL_OF_HALF;
                let halves = row.as_chunks().0[..count].iter();
                levels.extend(halves.map(|&half| table[usize::from(u16::from_le_bytes(half) & 0x7fff)]));
            }
        }
    }
}

/// A texture to draw in and the buffer that it is read through.
pub struct Target {
    pub precision: Precision,
    pub texture: wgpu::Texture,
    pub view: wgpu::TextureView,
    pub readback: wgpu::Buffer,
    pub viewport: wgpu::Buffer,
    pub viewport_binding: wgpu::BindGroup,
}

pub fn texture_2d(
    label: &'static str,
    size: (u32, u32),
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width: size.0, height: size.1, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

impl Target {
    pub fn new(
        device: &wgpu::Device,
        viewport_layout: &wgpu::BindGroupLayout,
        order: ByteOrder,
        size: (u32, u32),
        precision: Precision,
    ) -> Self {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let format = precision.format(order);
        let texture = device.create_texture(&texture_2d("frame", size, format, usage));
        let viewport = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("viewport"),
            contents: &[0; 16],
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
        });
        Self {
            precision,
            view: texture.create_view(&Default::default()),
            texture,
            readback: device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("readback"),
                size: u64::from(size.0 * size.1 * precision.bytes_per_pixel()),
                usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            }),
            viewport_binding: device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("viewport"),
                layout: viewport_layout,
                entries: &[wgpu::BindGroupEntry { binding: 0, resource: viewport.as_entire_binding() }],
            }),
            viewport,
        }
    }

    pub fn size(&self) -> (u32, u32) {
        (self.texture.width(), self.texture.height())
    }

    pub fn bytes_per_row_padded(&self) -> u32 {
        self.texture.width() * self.precision.bytes_per_pixel()
    }
}
