//! Render targets and readback. A frame of any size is drawn in parts that every adapter can hold.

use std::{
    sync::{LazyLock, mpsc},
    time::Instant,
};

use image::RgbaImage;

use super::{Batch, Renderer, byte_order::ByteOrder};

/// The smallest texture limit that wgpu allows an adapter.
const PART_PX: u32 = 2048;
/// Sizes are rounded up to this, so that similar frames share a target. Rows of such a width also
/// meet wgpu's 256-byte alignment, which makes this the only padding there is.
const GRAIN_PX: u32 = wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4;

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
    fn convert(self, row: &[u8], count: usize, levels: &mut Vec<u8>) {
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
    precision: Precision,
    texture: wgpu::Texture,
    view: wgpu::TextureView,
    readback: wgpu::Buffer,
    viewport: wgpu::Buffer,
    viewport_binding: wgpu::BindGroup,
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
    fn new(renderer: &Renderer, size: (u32, u32), precision: Precision) -> Self {
        let device = &renderer.device;
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let format = precision.format(renderer.pipelines.byte_order);
        let texture = device.create_texture(&texture_2d("frame", size, format, usage));
        let viewport =
            renderer.buffer("viewport", &[0; 16], wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST);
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
                layout: &renderer.pipelines.viewport_layout,
                entries: &[wgpu::BindGroupEntry { binding: 0, resource: viewport.as_entire_binding() }],
            }),
            viewport,
        }
    }

    fn size(&self) -> (u32, u32) {
        (self.texture.width(), self.texture.height())
    }

    fn bytes_per_row_padded(&self) -> u32 {
        self.texture.width() * self.precision.bytes_per_pixel()
    }
}

impl Renderer {
    pub(super) fn draw_batches(
        &self,
        batches: &[Batch],
        size: (u32, u32),
        precision: Precision,
        background: wgpu::Color,
    ) -> Result<RgbaImage, String> {
        let side = |frame_px: u32| frame_px.div_ceil(frame_px.div_ceil(PART_PX)).next_multiple_of(GRAIN_PX);
        let part = (side(size.0), side(size.1));
        let fits = |target: &Target| target.size() == part && target.precision == precision;
        let target = self.idle_targets.take(fits).unwrap_or_else(|| Target::new(self, part, precision));
        let draw_part = |left: u32, top: u32| {
            let submission =
                self.submit(batches, &target, (left, top), background).ok_or("the frame was not accepted")?;
            self.read_back(&target, submission, (part.0.min(size.0 - left), part.1.min(size.1 - top)))
        };
        let frame = if part.0 >= size.0 && part.1 >= size.1 {
            draw_part(0, 0)?
        } else {
            let mut frame = RgbaImage::new(size.0, size.1);
            for top in (0..size.1).step_by(part.1 as usize) {
                for left in (0..size.0).step_by(part.0 as usize) {
                    let drawn = draw_part(left, top)?;
                    let rows = frame.chunks_exact_mut(size.0 as usize * 4).skip(top as usize);
                    for (to, from) in rows.zip(drawn.chunks_exact(drawn.width() as usize * 4)) {
                        to[left as usize * 4..][..from.len()].copy_from_slice(from);
                    }
                }
            }
            frame
        };
        self.idle_targets.give_back(target);
        Ok(frame)
    }

    fn submit(
        &self,
        batches: &[Batch],
        target: &Target,
        origin: (u32, u32),
        background: wgpu::Color,
    ) -> Option<wgpu::SubmissionIndex> {
        let viewport = [origin.0, origin.1, target.size().0, target.size().1].map(|pixels| pixels as f32);
        self.queue.write_buffer(&target.viewport, 0, bytemuck::bytes_of(&viewport));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("frame"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(background), store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        for batch in batches {
            pass.set_pipeline(&self.pipelines.get(&self.device, batch.pipeline));
            pass.set_bind_group(0, &target.viewport_binding, &[]);
            if let Some(core) = &batch.core {
                pass.set_bind_group(1, core, &[]);
            }
            pass.set_vertex_buffer(0, batch.instances.slice(..));
            pass.draw(0..4, 0..batch.count);
        }
        drop(pass);
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(target.bytes_per_row_padded()), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &target.readback, layout };
        encoder.copy_texture_to_buffer(target.texture.as_image_copy(), destination, target.texture.size());
        self.queue.submit([encoder.finish()])
    }

    /// The first `size` pixels of a target.
    fn read_back(
        &self,
        target: &Target,
        submission: wgpu::SubmissionIndex,
        size: (u32, u32),
    ) -> Result<RgbaImage, String> {
        let (sender, mapped) = mpsc::channel();
        target.readback.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        let late = || format!("a frame took longer than {} s", self.timeout.as_secs());
        // On GL one wait gives up after 2.1 s, however long it was asked to last.
        let start = Instant::now();
        loop {
            let timeout = Some(self.timeout.saturating_sub(start.elapsed()));
            match self.device.poll(wgpu::PollType::Wait { submission_index: Some(submission.clone()), timeout }) {
                Ok(_) => break,
                Err(wgpu::PollError::Timeout) if start.elapsed() < self.timeout => {}
                Err(wgpu::PollError::Timeout) => return Err(late()),
                Err(other) => return Err(other.to_string()),
            }
        }
        mapped.recv_timeout(self.timeout).map_err(|_| late())?.map_err(|error| error.to_string())?;

        let padded = target.readback.get_mapped_range(..).map_err(|error| error.to_string())?;
        let mut levels = Vec::with_capacity(size.0 as usize * size.1 as usize * 4);
        for row in padded.chunks_exact(target.bytes_per_row_padded() as usize).take(size.1 as usize) {
            target.precision.convert(row, size.0 as usize * 4, &mut levels);
        }
        drop(padded);
        target.readback.unmap();
        RgbaImage::from_raw(size.0, size.1, levels).ok_or_else(|| "the frame came back short".into())
    }
}
