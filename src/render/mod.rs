//! Scene to frame. The only home of wgpu.
//!
//! The frame must not depend on the driver, so the shaders solve the cylinder, filter the texture
//! and anti-alias by arithmetic of their own. There is no mesh, MSAA, hardware filtering or derivative.

mod adapter;
mod byte_order;
mod core;
mod frame;
mod gpu;
mod passes;
mod pipelines;
mod pool;
mod strokes;
mod submit;
mod target;
#[cfg(test)]
mod tests;
mod texture;
mod warm_up;

pub use adapter::list_adapters;
pub use frame::Frame;
use glam::DVec2;
pub use gpu::Renderer;
use image::RgbaImage;
use pipelines::Pipeline;
pub use strokes::radius_px;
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
    instances: wgpu::Buffer,
    count: u32,
}

impl Layers {
    fn precision(self) -> Precision {
        if self == Self::Editor { Precision::Halves } else { Precision::Bytes }
    }

    /// With [`Precision::Bytes`] red and blue must be equal, since a clear does not follow the byte order.
    fn background(self) -> wgpu::Color {
        match self {
            Self::Picture => wgpu::Color::BLACK,
            Self::Editor => wgpu::Color { r: 24.0 / 255.0, g: 27.0 / 255.0, b: 33.0 / 255.0, a: 1.0 },
            Self::Rock => wgpu::Color::TRANSPARENT,
        }
    }
}

impl Renderer {
    /// Draws a frame and reads it back.
    pub fn draw(&self, shot: &Shot) -> Result<RgbaImage> {
        let frame = self.draw_layers(shot)?;
        Ok(if shot.layers == Layers::Picture { frame.picture() } else { frame.0 })
    }

    /// Draws one core as [`Layers::Picture`], and keeps where its marks are.
    pub fn frame(&self, core: Drawn, size: (u32, u32)) -> Result<Frame> {
        self.draw_layers(&Shot::of(core, size, Layers::Picture))
    }

    fn prepare(&self, pipelines: impl Iterator<Item = Pipeline>) {
        // GL has one context, so its threads would only wait for each other.
        if self.turn.is_none() {
            self.pipelines.prepare(&self.device, pipelines);
        }
    }

    fn draw_layers(&self, shot: &Shot) -> Result<Frame> {
        let draw = || {
            let mut textures = Vec::new();
            let batches = self.batches(shot, &mut textures);
            self.prepare(batches.iter().map(|batch| batch.pipeline));
            let image = self.draw_batches(&batches, shot.size, shot.layers.precision(), shot.layers.background())?;
            textures.into_iter().for_each(|texture| self.idle_textures.give_back(texture));
            Ok(Frame(image))
        };
        Stage::Draw.time(|| self.guarded(draw))
    }

    /// The draw calls of a shot. The textures that they read are added to `textures`.
    fn batches(&self, shot: &Shot, textures: &mut Vec<wgpu::Texture>) -> Vec<Batch> {
        let frame = DVec2::new(shot.size.0.into(), shot.size.1.into());
        let strokes = Pipeline::Strokes(shot.layers.precision());
        let mut batches = Vec::new();
        if let Some(trace) = &shot.trace {
            batches.extend(self.batch(strokes, None, &strokes::trace_tiles(trace, frame)));
        }
        // Cores are convex and do not overlap, so far to near is the right order without a depth buffer.
        let mut cores: Vec<&Drawn> = shot.cores.iter().collect();
        cores.sort_by(|a, b| b.remoteness().total_cmp(&a.remoteness()));
        for core in cores {
            let bound = self.bind_core(core, shot);
            for (pipeline, rects) in core.passes(shot, bound.encoding) {
                batches.extend(self.batch(pipeline, Some(bound.group.clone()), &rects));
            }
            if shot.layers == Layers::Editor {
                batches.extend(self.batch(Pipeline::Discs, Some(bound.group), &core.discs(frame)));
            }
            if shot.layers != Layers::Rock {
                batches.extend(self.batch(strokes, None, &strokes::mark_tiles(core, frame)));
            }
            textures.push(bound.texture);
        }
        batches
    }

    fn batch<T: bytemuck::Pod>(&self, pipeline: Pipeline, core: Option<wgpu::BindGroup>, items: &[T]) -> Option<Batch> {
        (!items.is_empty()).then(|| Batch {
            pipeline,
            core,
            instances: self.buffer("instances", bytemuck::cast_slice(items), wgpu::BufferUsages::VERTEX),
            count: items.len() as u32,
        })
    }
}
