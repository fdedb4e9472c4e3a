//! What `core.wgsl` is told about a core and its discs. All large numbers cancel here, in f64.

use bytemuck::{Pod, Zeroable};
use glam::{DQuat, DVec2, DVec3};

use super::{
    Drawn, Layers, Renderer, Shot,
    pipelines::{Bounds, Disc},
    target::texture_2d,
    texture::{Encoding, Texture},
};
use crate::scene::{LENGTH_M, MIDDLE_M, Optics, views::DISC_RADII};

const BARE_LINEAR: [f32; 4] = [0.2, 0.2, 0.2, 1.0];
const DISC_OPACITY: f32 = 0.4;
/// How much darker than lit surface the unlit is, in the editor.
const EDITOR_SHADING: f32 = 0.65;
/// Textures are made in multiples of this size, so that similar images can share one.
const GRAIN_PX: u32 = 64;

macro_rules! uniform {
    ($($field:ident: $type:ty,)*) => {
        /// `Core` in the shader, which says what each field holds.
        #[derive(Clone, Copy, Default, Pod, Zeroable)]
        #[repr(C)]
        struct Uniform {
            $($field: $type,)*
        }

        /// Each field's name and offset, and the whole size.
        #[cfg(test)]
        pub fn uniform_layout() -> (Vec<(&'static str, usize)>, usize) {
            (vec![$((stringify!($field), std::mem::offset_of!(Uniform, $field))),*], size_of::<Uniform>())
        }
    };
}

uniform! {
    bare: [f32; 4],
    right: [f32; 3],
    radii_per_px: f32,
    down: [f32; 3],
    slope_per_px: f32,
    forward: [f32; 3],
    half_length: f32,
    projector_across: [f32; 3],
    projector_nearness: f32,
    projector_down: [f32; 3],
    is_projected: f32,
    projector_depth: [f32; 3],
    half_arc: f32,
    centre_px: [f32; 2],
    flat_per_px: [f32; 2],
    texel_scale: [f32; 2],
    texel_offset: [f32; 2],
    texel_count: [f32; 2],
    projector_facing: [f32; 2],
    share_per_texel: [f32; 2],
    shading: f32,
    padding: f32,
}

/// A core's uniform and texture, ready to draw with.
pub struct Bound {
    pub group: wgpu::BindGroup,
    pub texture: wgpu::Texture,
    pub encoding: Encoding,
}

fn pair(vector: DVec2) -> [f32; 2] {
    vector.as_vec2().to_array()
}

impl Drawn<'_> {
    /// How far the core is from the eye, in a unit that all the cores of one shot share.
    pub(super) fn remoteness(&self) -> f64 {
        self.camera.toward_eye(DVec3::Z * MIDDLE_M).length()
    }

    pub(super) fn optics(&self) -> Optics {
        self.camera.optics(self.scene.radius_m.value)
    }

    /// A local direction in the shader's frame.
    fn turned(&self, vector: DVec3) -> [f32; 3] {
        (DQuat::from_rotation_z(-self.scene.arc.value.middle_rad()) * vector).as_vec3().to_array()
    }

    /// The pixels that the core can touch.
    pub(super) fn side_bounds(&self, frame: DVec2) -> Bounds {
        self.bounds(self.scene.radius_m.value, [0.0, LENGTH_M], frame)
    }

    /// The pixels that a length of cylinder of this radius can touch.
    fn bounds(&self, radius_m: f64, z_m: [f64; 2], frame: DVec2) -> Bounds {
        let [low, high] = self.camera.bounds(radius_m, z_m).grown(2.0).corners();
        let [low, high] = [low.floor(), high.ceil()].map(|corner| corner.clamp(DVec2::ZERO, frame));
        [low.x, low.y, high.x, high.y].map(|side| side as f32)
    }

    /// The trios' discs, far to near.
    pub(super) fn discs(&self, frame: DVec2) -> Vec<Disc> {
        let radius_m = self.scene.radius_m.value;
        let mut planes: Vec<_> = self.scene.marks.iter().filter_map(|mark| Some((mark.plane()?, mark.color))).collect();
        let distance = |z_m: Option<f64>| self.camera.toward_eye(DVec3::Z * z_m.unwrap_or(MIDDLE_M)).z.abs();
        planes.sort_by(|(a, _), (b, _)| distance(b.axis_z_m()).total_cmp(&distance(a.axis_z_m())));
        let discs = planes.into_iter().map(|(plane, color)| {
            let rise_m = radius_m * DISC_RADII * plane.normal.truncate().length() / plane.normal.z;
            let z_m = plane.axis_z_m().map_or([0.0, LENGTH_M], |z_m| [z_m - rise_m, z_m + rise_m]);
            let [red, green, blue] = color.0.map(|level| f32::from(level) / 255.0 * DISC_OPACITY);
            let [x, y, z] = self.turned(plane.normal);
            Disc {
                rect: self.bounds(radius_m * DISC_RADII, z_m.map(|z_m| z_m.clamp(0.0, LENGTH_M)), frame),
                plane: [x, y, z, ((plane.offset_m - plane.normal.z * MIDDLE_M) / radius_m) as f32],
                color: [red, green, blue, DISC_OPACITY],
                radius: DISC_RADII as f32,
            }
        });
        discs.collect()
    }

    /// The part of the uniform that says how the core is seen.
    fn view(&self) -> Uniform {
        let optics = self.optics();
        let px_per_radius = optics.px_per_radius;
        Uniform {
            half_arc: (self.scene.arc.value.span_rad() / 2.0) as f32,
            half_length: (MIDDLE_M / self.scene.radius_m.value) as f32,
            centre_px: pair(optics.centre_px),
            flat_per_px: pair(px_per_radius.recip()),
            radii_per_px: px_per_radius.y.recip() as f32,
            slope_per_px: (optics.nearness / px_per_radius.y) as f32,
            right: self.turned(optics.right * px_per_radius.y / px_per_radius.x),
            down: self.turned(optics.down),
            forward: self.turned(optics.forward),
            ..Uniform::default()
        }
    }

    /// The same, with how the texture was taken.
    fn view_of(&self, image: &Texture) -> Uniform {
        let Some((optics, seen)) = image.projector else { return self.view() };
        let [projector_across, projector_down, projector_depth] = optics.rows.map(|row| self.turned(row));
        Uniform {
            projector_across,
            projector_down,
            projector_depth,
            projector_facing: pair(DVec2::from_angle(seen.middle_rad() - self.scene.arc.value.middle_rad())),
            projector_nearness: (seen.span_rad() / 2.0).cos() as f32,
            is_projected: 1.0,
            ..self.view()
        }
    }
}

impl Renderer {
    pub(super) fn bind_core(&self, core: &Drawn, shot: &Shot) -> Bound {
        let scene = core.scene;
        let optics = core.optics();
        let px_per_radius = optics.px_per_radius * optics.magnification;
        // The cap keeps a frame the same on adapters whose limits differ above it.
        let max_side = self.device.limits().max_texture_dimension_2d.min(8192);
        let as_it_is = core.shows_texel_for_pixel(shot);
        let image =
            core.rock.map_or_else(Texture::none, |rock| Texture::new(rock, scene, px_per_radius, max_side, as_it_is));
        let texture = self.upload(&image);
        let uniform = Uniform {
            bare: if shot.layers == Layers::Rock { [0.0; 4] } else { BARE_LINEAR },
            texel_scale: pair(image.scale),
            texel_offset: pair(image.offset),
            texel_count: [image.size.0 as f32, image.size.1 as f32],
            shading: EDITOR_SHADING,
            share_per_texel: [texture.width(), texture.height()].map(|texels| 1.0 / texels as f32),
            ..core.view_of(&image)
        };
        let uniform = self.buffer("core", bytemuck::bytes_of(&uniform), wgpu::BufferUsages::UNIFORM);
        let view = texture.create_view(&Default::default());
        let encoding = image.texels.encoding();
        let (rock, photo) = match encoding {
            Encoding::Linear => (&view, &self.pipelines.unused_photo),
            Encoding::Srgb => (&self.pipelines.unused_rock, &view),
        };
        let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("core"),
            layout: &self.pipelines.core_layout,
            entries: &[
                wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() },
                wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::TextureView(photo) },
                wgpu::BindGroupEntry { binding: 2, resource: wgpu::BindingResource::TextureView(rock) },
                wgpu::BindGroupEntry { binding: 3, resource: wgpu::BindingResource::Sampler(&self.pipelines.nearest) },
            ],
        });
        Bound { group, texture, encoding }
    }

    fn upload(&self, image: &Texture) -> wgpu::Texture {
        let format = image.texels.encoding().format(self.pipelines.byte_order);
        let size = (image.size.0.next_multiple_of(GRAIN_PX), image.size.1.next_multiple_of(GRAIN_PX));
        let fits = |texture: &wgpu::Texture| texture.format() == format && (texture.width(), texture.height()) == size;
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let create = || self.device.create_texture(&texture_2d("rock", size, format, usage));
        let texture = self.idle_textures.take(fits).unwrap_or_else(create);
        let (bytes, bytes_per_row) = image.rows();
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(bytes_per_row), ..Default::default() };
        let extent = wgpu::Extent3d { width: image.size.0, height: image.size.1, depth_or_array_layers: 1 };
        self.queue.write_texture(texture.as_image_copy(), bytes, layout, extent);
        texture
    }
}
