//! The render pipelines. Each is built when first drawn with, since most runs need only three.

use std::{
    collections::{HashMap, HashSet},
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use bytemuck::{Pod, Zeroable};
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, vertex_attr_array};

use super::{
    byte_order::ByteOrder,
    strokes::Tile,
    target::{Precision, texture_2d},
    texture::Encoding,
};
use crate::scene::Viewpoint;

const COMMON: &str = include_str!("../../shaders/common.wgsl");
const CORE: &str = include_str!("../../shaders/core.wgsl");
/// The files of each shader module.
pub const STROKES: &[&str] = &[COMMON, include_str!("../../shaders/strokes.wgsl")];
pub const TEXELS: &[&str] = &[COMMON, CORE, include_str!("../../shaders/texels.wgsl")];
pub const SOLID: &[&str] = &[COMMON, CORE, include_str!("../../shaders/solid.wgsl")];

/// Left, top, right and bottom, in whole pixels.
pub type Bounds = [f32; 4];

/// What a pipeline of the core is given to cover.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Cover {
    pub rect: Bounds,
    /// The part of it that stays in the frame. [`Pipeline::Texels`] may cover more, which the rim then replaces.
    pub inner: Bounds,
}

impl Cover {
    pub fn just(rect: Bounds) -> Self {
        Self { rect, inner: rect }
    }
}

/// What [`Pipeline::Discs`] is given of one trio.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Disc {
    pub rect: [f32; 4],
    pub plane: [f32; 4],
    pub color: [f32; 4],
    pub radius: f32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pipeline {
    /// Each viewpoint has a pipeline of its own, which leaves out what it does not need.
    Core(Viewpoint),
    /// From anywhere, and under the editor's lamp.
    LitCore,
    /// The core where each pixel is one texel.
    Texels,
    /// The edge of those pixels, where the outline cuts them.
    Rim,
    Discs,
    Strokes(Precision),
}

pub struct Pipelines {
    pub byte_order: ByteOrder,
    pub viewport_layout: wgpu::BindGroupLayout,
    pub core_layout: wgpu::BindGroupLayout,
    /// A core has one texture or the other. These stand in for the one that it lacks.
    pub unused_rock: wgpu::TextureView,
    pub unused_photo: wgpu::TextureView,
    pub nearest: wgpu::Sampler,
    solid_module: OnceLock<wgpu::ShaderModule>,
    texels_module: OnceLock<wgpu::ShaderModule>,
    strokes_module: OnceLock<wgpu::ShaderModule>,
    built: Mutex<HashMap<Pipeline, Arc<OnceLock<wgpu::RenderPipeline>>>>,
}

impl Pipeline {
    fn precision(self) -> Precision {
        match self {
            Self::LitCore | Self::Discs => Precision::Halves,
            Self::Core(_) | Self::Texels | Self::Rim => Precision::Bytes,
            Self::Strokes(precision) => precision,
        }
    }

    fn blend(self) -> Option<BlendState> {
        // See `Frame`: in a picture, marks leave their coverage in the alpha.
        let uncovered = BlendComponent {
            src_factor: BlendFactor::Zero,
            dst_factor: BlendFactor::OneMinusSrcAlpha,
            operation: BlendOperation::Add,
        };
        match self {
            Self::Texels | Self::Rim => None,
            Self::Strokes(Precision::Bytes) => Some(BlendState { color: BlendComponent::OVER, alpha: uncovered }),
            _ => Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        }
    }

    /// The values of its shaders' override constants.
    fn constants(self, order: ByteOrder) -> Vec<(&'static str, f64)> {
        let mut flags = vec![("IS_BGRA", order == ByteOrder::Bgra && self.precision() == Precision::Bytes)];
        flags.extend(match self {
            Self::Core(Viewpoint::Level) | Self::Texels | Self::Rim => Some(("IS_LEVEL", true)),
            Self::LitCore | Self::Discs => Some(("IS_LIT", true)),
            Self::Core(_) | Self::Strokes(_) => None,
        });
        flags.into_iter().map(|(name, is_set)| (name, f64::from(is_set))).collect()
    }
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, byte_order: ByteOrder) -> Self {
        let entry = |binding, visibility, ty| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = |binding, sample_type| {
            let view_dimension = wgpu::TextureViewDimension::D2;
            let ty = wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false };
            entry(binding, wgpu::ShaderStages::FRAGMENT, ty)
        };
        let entries = [
            entry(0, wgpu::ShaderStages::VERTEX_FRAGMENT, uniform),
            texture(1, wgpu::TextureSampleType::Float { filterable: false }),
            texture(2, wgpu::TextureSampleType::Uint),
            entry(3, wgpu::ShaderStages::FRAGMENT, wgpu::BindingType::Sampler(wgpu::SamplerBindingType::NonFiltering)),
        ];
        let unused = |encoding: Encoding| {
            let format = encoding.format(byte_order);
            let descriptor = texture_2d("unused", (1, 1), format, wgpu::TextureUsages::TEXTURE_BINDING);
            device.create_texture(&descriptor).create_view(&Default::default())
        };
        let layout = |label, entries| {
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries })
        };
        Self {
            byte_order,
            viewport_layout: layout("viewport", &entries[..1]),
            core_layout: layout("core", &entries),
            unused_rock: unused(Encoding::Linear),
            unused_photo: unused(Encoding::Srgb),
            nearest: device.create_sampler(&wgpu::SamplerDescriptor { label: Some("nearest"), ..Default::default() }),
            solid_module: OnceLock::new(),
            texels_module: OnceLock::new(),
            strokes_module: OnceLock::new(),
            built: Mutex::default(),
        }
    }

    /// Builds side by side those that are not built yet. One by one, they are a quarter of a single case's time.
    pub fn prepare(&self, device: &wgpu::Device, wanted: impl Iterator<Item = Pipeline>) {
        let built = self.built.lock().unwrap_or_else(PoisonError::into_inner);
        let missing: HashSet<Pipeline> = wanted.filter(|pipeline| !built.contains_key(pipeline)).collect();
        drop(built);
        std::thread::scope(|scope| {
            missing.into_iter().for_each(|pipeline| drop(scope.spawn(move || self.get(device, pipeline))))
        });
    }

    pub fn get(&self, device: &wgpu::Device, pipeline: Pipeline) -> wgpu::RenderPipeline {
        let slot = Arc::clone(self.built.lock().unwrap_or_else(PoisonError::into_inner).entry(pipeline).or_default());
        slot.get_or_init(|| self.build(device, pipeline)).clone()
    }

    fn build(&self, device: &wgpu::Device, pipeline: Pipeline) -> wgpu::RenderPipeline {
        let rect = vertex_attr_array![0 => Float32x4];
        let cover = vertex_attr_array![0 => Float32x4, 1 => Float32x4];
        let tile = vertex_attr_array![
            0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4, 6 => Float32
        ];
        let disc = vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32];
        let (vertex, fragment, stride, attributes) = match pipeline {
            Pipeline::Core(Viewpoint::Flat) => ("core_vertex", "flat_fragment", size_of::<Cover>(), &rect[..]),
            Pipeline::Core(_) | Pipeline::LitCore => ("core_vertex", "solid_fragment", size_of::<Cover>(), &rect[..]),
            Pipeline::Texels => ("texel_vertex", "texel_fragment", size_of::<Cover>(), &cover[..]),
            Pipeline::Rim => ("rim_vertex", "rim_fragment", size_of::<Cover>(), &rect[..]),
            Pipeline::Discs => ("disc_vertex", "disc_fragment", size_of::<Disc>(), &disc[..]),
            Pipeline::Strokes(_) => ("vertex", "fragment", size_of::<Tile>(), &tile[..]),
        };
        let layouts = [Some(&self.viewport_layout), Some(&self.core_layout)];
        let (module, name, source, bind_group_layouts) = match pipeline {
            Pipeline::Strokes(_) => (&self.strokes_module, "strokes.wgsl", STROKES, &layouts[..1]),
            Pipeline::Texels | Pipeline::Rim => (&self.texels_module, "texels.wgsl", TEXELS, &layouts[..]),
            _ => (&self.solid_module, "solid.wgsl", SOLID, &layouts[..]),
        };
        let module = module.get_or_init(|| {
            let source = wgpu::ShaderSource::Wgsl(source.concat().into());
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(name), source })
        });
        let label = format!("{pipeline:?}");
        let layout = wgpu::PipelineLayoutDescriptor { label: Some(&label), bind_group_layouts, immediate_size: 0 };
        let constants = pipeline.constants(self.byte_order);
        let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        let step_mode = wgpu::VertexStepMode::Instance;
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&label),
            layout: Some(&device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: options.clone(),
                buffers: &[Some(wgpu::VertexBufferLayout { array_stride: stride as u64, step_mode, attributes })],
            },
            primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
            depth_stencil: None,
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options: options,
                targets: &[Some(wgpu::ColorTargetState {
                    format: pipeline.precision().format(self.byte_order),
                    blend: pipeline.blend(),
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_uniform_has_the_shaders_layout() {
        let module = naga::front::wgsl::parse_str(&SOLID.concat()).unwrap();
        let (_, core) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("Core")).unwrap();
        let naga::TypeInner::Struct { members, span } = &core.inner else { panic!("a struct") };
        let offsets: Vec<_> =
            members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
        assert_eq!((offsets, *span as usize), crate::render::core::uniform_layout());
    }

    /// Lavapipe compiles a shader anew for each draw if uniforms alone choose one of its branches, and never frees it.
    #[test]
    fn every_branch_is_chosen_by_a_constant_or_by_the_pixel() {
        let source = [STROKES, TEXELS, SOLID].concat().concat();
        let conditions = source.lines().filter_map(|line| line.trim().strip_prefix("if ")?.strip_suffix(" {"));
        for condition in conditions {
            assert!(["IS_LEVEL", "!IS_LEVEL", "!IS_LIT", "covered.side > 0.0"].contains(&condition), "{condition}");
        }
    }

    /// Drivers differ in their derivatives. The one sample that implies any is of the photo, which has no mipmaps.
    #[test]
    fn no_result_depends_on_a_derivative() {
        let source = [STROKES, TEXELS, SOLID].concat().concat();
        assert!(["dpdx", "dpdy", "fwidth"].iter().all(|call| !source.contains(call)));
        let samples: Vec<_> = source.lines().filter(|line| line.contains("textureSample(")).collect();
        assert!(matches!(samples[..], [only] if only.contains("(photo, nearest,")), "{samples:?}");
    }
}
