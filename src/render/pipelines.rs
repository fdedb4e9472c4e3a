//! The render pipelines. Each is built when first drawn with, since most runs need only the probe.

use std::sync::OnceLock;

use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, vertex_attr_array};

use super::{core::Disc, strokes::Tile, target::Precision};

const COMMON: &str = include_str!("../../shaders/common.wgsl");
const STROKES: &str = include_str!("../../shaders/strokes.wgsl");
const CORE: &str = include_str!("../../shaders/core.wgsl");

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pipeline {
    Solid,
    Flat,
    Discs,
    Strokes,
    /// The strokes' shader, keeping the highest coverage in each channel.
    Probe,
}

pub struct Pipelines {
    pub viewport_layout: wgpu::BindGroupLayout,
    pub core_layout: wgpu::BindGroupLayout,
    built: [OnceLock<wgpu::RenderPipeline>; 5],
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        let entry = |binding, visibility, ty| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let entries =
            [entry(0, wgpu::ShaderStages::VERTEX_FRAGMENT, uniform), entry(1, wgpu::ShaderStages::FRAGMENT, texture)];
        let layout =
            |entries| device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        Self { viewport_layout: layout(&entries[..1]), core_layout: layout(&entries), built: Default::default() }
    }

    pub fn get(&self, device: &wgpu::Device, pipeline: Pipeline) -> &wgpu::RenderPipeline {
        self.built[pipeline as usize].get_or_init(|| self.build(device, pipeline))
    }

    fn build(&self, device: &wgpu::Device, pipeline: Pipeline) -> wgpu::RenderPipeline {
        let tile = vertex_attr_array![
            0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4, 6 => Float32
        ];
        let disc = vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32];
        let instances = |stride: usize, attributes| {
            let step_mode = wgpu::VertexStepMode::Instance;
            vec![Some(wgpu::VertexBufferLayout { array_stride: stride as u64, step_mode, attributes })]
        };
        let (source, vertex, fragment, buffers) = match pipeline {
            Pipeline::Solid => (CORE, "core_vertex", "solid_fragment", Vec::new()),
            Pipeline::Flat => (CORE, "core_vertex", "flat_fragment", Vec::new()),
            Pipeline::Discs => (CORE, "disc_vertex", "disc_fragment", instances(size_of::<Disc>(), &disc[..])),
            Pipeline::Strokes | Pipeline::Probe => {
                (STROKES, "vertex", "fragment", instances(size_of::<Tile>(), &tile[..]))
            }
        };
        let highest = BlendComponent {
            src_factor: BlendFactor::One,
            dst_factor: BlendFactor::One,
            operation: BlendOperation::Max,
        };
        let (blend, precision) = match pipeline {
            Pipeline::Probe => (BlendState { color: highest, alpha: highest }, Precision::Bytes),
            _ => (BlendState::PREMULTIPLIED_ALPHA_BLENDING, Precision::Halves),
        };
        let layouts = [Some(&self.viewport_layout), Some(&self.core_layout)];
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: if source == CORE { &layouts } else { &layouts[..1] },
            immediate_size: 0,
        });
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(fragment),
            source: wgpu::ShaderSource::Wgsl([COMMON, source].concat().into()),
        });
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(fragment),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: &buffers,
            },
            primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
            depth_stencil: None,
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: precision.format(),
                    blend: Some(blend),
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
    use naga::{
        back::{hlsl, msl},
        valid::{Capabilities, ValidationFlags, Validator},
    };

    use super::*;

    /// Metal and DX12 cannot be run on Linux, so their source is at least generated.
    #[test]
    fn shaders_are_valid_and_translate_for_metal_and_dx12() {
        for source in [STROKES, CORE].map(|source| [COMMON, source].concat()) {
            let module =
                naga::front::wgsl::parse_str(&source).unwrap_or_else(|e| panic!("{}", e.emit_to_string(&source)));
            let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
            let (metal, _) = msl::write_string(&module, &info, &Default::default(), &Default::default()).unwrap();
            let mut direct3d = String::new();
            let (options, stage) = (hlsl::Options::default(), hlsl::PipelineOptions::default());
            hlsl::Writer::new(&mut direct3d, &options, &stage).write(&module, &info, None).unwrap();
            assert!(metal.contains("frame_pixel") && direct3d.contains("frame_pixel"));
            assert!(["textureSample", "dpdx", "dpdy", "fwidth"].iter().all(|call| !source.contains(call)));
        }
    }
}
