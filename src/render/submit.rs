//! Submits draw calls and reads the frame back. A frame of any size is drawn in parts that every adapter can hold.

use std::{sync::mpsc, time::Instant};

use image::RgbaImage;

use super::{
    Batch, Renderer,
    target::{Precision, Target},
};

/// The smallest texture limit that wgpu allows an adapter.
const PART_PX: u32 = 2048;
/// Sizes are rounded up to this, so that similar frames share a target. Rows of such a width also
/// meet wgpu's 256-byte alignment, which makes this the only padding there is.
const GRAIN_PX: u32 = wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4;

impl Renderer {
    pub(super) fn draw_batches(
        &self,
        batches: &[Batch],
        size: (u32, u32),
        precision: Precision,
        background: wgpu::Color,
    ) -> Result<RgbaImage, String> {
        let target = self.target(size, precision);
        let part = target.size();
        let draw_part = |left: u32, top: u32| {
            let submission = self.submit(batches, &target, (left, top), background)?;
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

    /// A target for a frame of this size, or for each of its parts.
    pub(super) fn target(&self, size: (u32, u32), precision: Precision) -> Target {
        let side = |frame_px: u32| frame_px.div_ceil(frame_px.div_ceil(PART_PX)).next_multiple_of(GRAIN_PX);
        let part = (side(size.0), side(size.1));
        let fits = |target: &Target| target.size() == part && target.precision == precision;
        let pipelines = &self.pipelines;
        let create = || Target::new(&self.device, &pipelines.viewport_layout, pipelines.byte_order, part, precision);
        self.idle_targets.take(fits).unwrap_or_else(create)
    }

    pub(super) fn submit(
        &self,
        batches: &[Batch],
        target: &Target,
        origin: (u32, u32),
        background: wgpu::Color,
    ) -> Result<wgpu::SubmissionIndex, String> {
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
        self.queue.submit([encoder.finish()]).ok_or_else(|| "the frame was not accepted".into())
    }

    /// The first `size` pixels of a target.
    pub(super) fn read_back(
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
