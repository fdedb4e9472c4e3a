//! Scene to frame. The only home of wgpu.
//!
//! The frame must not depend on the driver, so the shaders solve the cylinder, filter the texture
//! and anti-alias by arithmetic of their own. There is no mesh, MSAA, sampler or derivative.

mod adapter;
mod core;
mod gpu;
mod pipelines;
mod strokes;
mod target;
#[cfg(test)]
mod tests;
mod texture;

pub use adapter::list_adapters;
use glam::DVec2;
pub use gpu::Renderer;
use image::RgbaImage;
use pipelines::Pipeline;
pub use strokes::{DOT_RADIUS_PX, probe_channel};
use target::Precision;
pub use texture::Rock;

use crate::{
    error::Result,
    scene::{Camera, Path, Scene},
    timing::Stage,
};

/// One core and how it is seen.
#[derive(Clone, Copy)]
pub struct Drawn<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    /// With none, the whole surface is bare.
    pub rock: Option<Rock<'a>>,
}

/// What of the cores to draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layers {
    /// Rock and marks on black, unlit: what Hub's capture view should show.
    Picture,
    /// The same, lit, and with each trio's disc.
    Editor,
    /// Only the textured surface; all else is transparent.
    Rock,
    /// Only the marks' coverage, each kind in the channel that [`probe_channel`] names. With the
    /// capture as texture, a picture holds Field's marks as well as ours; this holds ours alone.
    Probe,
}

/// One frame's worth of drawing.
pub struct Shot<'a> {
    pub size: (u32, u32),
    pub layers: Layers,
    pub cores: Vec<Drawn<'a>>,
    /// The drillhole, drawn behind the cores.
    pub trace: Option<Path>,
}

impl<'a> Shot<'a> {
    pub fn of(core: Drawn<'a>, size: (u32, u32), layers: Layers) -> Self {
        Self { size, layers, cores: vec![core], trace: None }
    }
}

/// One draw call.
struct Batch {
    pipeline: Pipeline,
    core: Option<wgpu::BindGroup>,
    instances: Option<wgpu::Buffer>,
    count: u32,
}

impl Renderer {
    /// Draws a frame and reads it back.
    pub fn draw(&self, shot: &Shot) -> Result<RgbaImage> {
        let background = match shot.layers {
            Layers::Picture => wgpu::Color::BLACK,
            Layers::Editor => wgpu::Color { r: 24.0 / 255.0, g: 27.0 / 255.0, b: 33.0 / 255.0, a: 1.0 },
            Layers::Rock | Layers::Probe => wgpu::Color::TRANSPARENT,
        };
        let precision = if shot.layers == Layers::Probe { Precision::Bytes } else { Precision::Halves };
        Stage::Draw.time(|| self.guarded(|| self.draw_batches(&self.batches(shot), shot.size, precision, background)))
    }

    fn batches(&self, shot: &Shot) -> Vec<Batch> {
        let frame = DVec2::new(shot.size.0.into(), shot.size.1.into());
        let mut batches = Vec::new();
        if let Some(trace) = &shot.trace {
            batches.extend(self.batch(Pipeline::Strokes, None, &strokes::trace_tiles(trace, frame)));
        }
        // Cores are convex and do not overlap, so far to near is the right order without a depth buffer.
        let mut cores: Vec<&Drawn> = shot.cores.iter().collect();
        cores.sort_by(|a, b| b.eye_distance_m().total_cmp(&a.eye_distance_m()));
        for core in cores {
            let binding = (shot.layers != Layers::Probe).then(|| self.bind_core(core, shot.layers, frame));
            if binding.is_some() {
                let pipeline =
                    if matches!(core.camera, Camera::Flat { .. }) { Pipeline::Flat } else { Pipeline::Solid };
                batches.push(Batch { pipeline, core: binding.clone(), instances: None, count: 1 });
            }
            if shot.layers == Layers::Editor {
                batches.extend(self.batch(Pipeline::Discs, binding, &core.discs(frame)));
            }
            if shot.layers != Layers::Rock {
                let is_probe = shot.layers == Layers::Probe;
                let pipeline = if is_probe { Pipeline::Probe } else { Pipeline::Strokes };
                batches.extend(self.batch(pipeline, None, &strokes::mark_tiles(core, is_probe, frame)));
            }
        }
        batches
    }

    fn batch<T: bytemuck::Pod>(&self, pipeline: Pipeline, core: Option<wgpu::BindGroup>, items: &[T]) -> Option<Batch> {
        (!items.is_empty()).then(|| Batch {
            pipeline,
            core,
            instances: Some(self.buffer(bytemuck::cast_slice(items), wgpu::BufferUsages::VERTEX)),
            count: items.len() as u32,
        })
    }
}
