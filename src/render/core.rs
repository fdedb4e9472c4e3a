//! What `core.wgsl` is told about a core and its discs. All large numbers cancel here, in f64.

use bytemuck::{Pod, Zeroable};
use glam::{DQuat, DVec2, DVec3};
use wgpu::util::DeviceExt;

use super::{Drawn, Layers, Renderer, target::texture_2d, texture::Texture};
use crate::scene::{Camera, LENGTH_M, MIDDLE_M, views::DISC_RADII};

const BARE_LINEAR: [f32; 4] = [0.2, 0.2, 0.2, 1.0];
const DISC_OPACITY: f32 = 0.4;
/// How much darker than lit surface the unlit is, in the editor.
const EDITOR_SHADING: f64 = 0.65;

/// `Core` in the shader, which says what each field holds.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Uniform {
    rect: [f32; 4],
    lens: [f32; 4],
    right: [f32; 4],
    down: [f32; 4],
    forward: [f32; 4],
    surface: [f32; 4],
    texels: [f32; 4],
    projector: [f32; 4],
    bare: [f32; 4],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Disc {
    rect: [f32; 4],
    plane: [f32; 4],
    color: [f32; 4],
    radius: f32,
}

fn floats(values: [f64; 4]) -> [f32; 4] {
    values.map(|value| value as f32)
}

impl Drawn<'_> {
    pub(super) fn eye_distance_m(&self) -> f64 {
        match self.camera {
            Camera::Pinhole(camera) => camera.eye.distance(DVec3::Z * MIDDLE_M),
            Camera::Flat { .. } => 0.0,
        }
    }

    /// A local direction in the shader's frame, followed by `w`.
    fn turned(&self, vector: DVec3, w: f64) -> [f32; 4] {
        floats((DQuat::from_rotation_z(-self.scene.arc.value.middle_rad()) * vector).extend(w).to_array())
    }

    /// The pixels that a length of cylinder of this radius can touch.
    fn bounds(&self, radius_m: f64, z_m: [f64; 2], frame: DVec2) -> [f32; 4] {
        let (mut low, mut high) = (DVec2::ZERO, frame);
        if let Camera::Pinhole(camera) = self.camera {
            // The corners of a 16-sided prism around it.
            let corners = (0..32_usize).map(|corner| {
                let direction = DVec2::from_angle((corner / 2) as f64 * std::f64::consts::FRAC_PI_8);
                camera.project((direction * radius_m * 1.02).extend(z_m[corner % 2]))
            });
            low = (corners.clone().fold(DVec2::MAX, DVec2::min) - 2.0).floor().clamp(DVec2::ZERO, frame);
            high = (corners.fold(DVec2::MIN, DVec2::max) + 2.0).ceil().clamp(DVec2::ZERO, frame);
        }
        floats([low.x, low.y, high.x, high.y])
    }

    /// The trios' discs, far to near.
    pub(super) fn discs(&self, frame: DVec2) -> Vec<Disc> {
        let (Camera::Pinhole(camera), radius_m) = (self.camera, self.scene.radius_m.value) else { return Vec::new() };
        let mut planes: Vec<_> = self.scene.marks.iter().filter_map(|mark| Some((mark.plane()?, mark.color))).collect();
        let distance = |z_m: Option<f64>| (z_m.unwrap_or(MIDDLE_M) - camera.eye.z).abs();
        planes.sort_by(|(a, _), (b, _)| distance(b.axis_z_m()).total_cmp(&distance(a.axis_z_m())));
        let discs = planes.into_iter().map(|(plane, color)| {
            let rise_m = radius_m * DISC_RADII * plane.normal.truncate().length() / plane.normal.z;
            let z_m = plane.axis_z_m().map_or([0.0, LENGTH_M], |z_m| [z_m - rise_m, z_m + rise_m]);
            let [red, green, blue] = color.0.map(|level| f32::from(level) / 255.0 * DISC_OPACITY);
            Disc {
                rect: self.bounds(radius_m * DISC_RADII, z_m.map(|z_m| z_m.clamp(0.0, LENGTH_M)), frame),
                plane: self.turned(plane.normal, (plane.offset_m - plane.normal.z * MIDDLE_M) / radius_m),
                color: [red, green, blue, DISC_OPACITY],
                radius: DISC_RADII as f32,
            }
        });
        discs.collect()
    }

    /// The uniform's geometry, and the frame's finest scale on the surface in pixels per radius.
    fn geometry(&self, shading: f64) -> (Uniform, DVec2) {
        let radius_m = self.scene.radius_m.value;
        let (half_arc, half_length) = (self.scene.arc.value.span_rad() / 2.0, MIDDLE_M / radius_m);
        match self.camera {
            Camera::Flat { width_px, base_y_px, px_per_m, .. } => {
                let px_per_radius = DVec2::new(width_px / (2.0 * half_arc), px_per_m * radius_m);
                let uniform = Uniform {
                    lens: floats([width_px / 2.0, base_y_px - MIDDLE_M * px_per_m, 0.0, 0.0]),
                    forward: floats([0.0, 0.0, 0.0, half_length]),
                    surface: floats([1.0 / px_per_radius.x, 1.0 / px_per_radius.y, half_arc, shading]),
                    ..Uniform::default()
                };
                (uniform, px_per_radius)
            }
            Camera::Pinhole(camera) => {
                let centre = DVec3::Z * MIDDLE_M;
                let (pixel, depth_m) = (camera.project(centre), (centre - camera.eye).dot(camera.forward));
                let nearest_m = depth_m - radius_m - MIDDLE_M * camera.forward.z.abs();
                let uniform = Uniform {
                    lens: floats([pixel.x, pixel.y, depth_m / radius_m / camera.focal_px, 1.0 / camera.focal_px]),
                    right: self.turned(camera.right, 0.0),
                    down: self.turned(camera.down, 0.0),
                    forward: self.turned((centre - camera.eye) / depth_m, half_length),
                    surface: floats([0.0, 0.0, half_arc, shading]),
                    ..Uniform::default()
                };
                (uniform, DVec2::splat(camera.focal_px * radius_m / nearest_m.max(1e-6)))
            }
        }
    }
}

impl Renderer {
    pub(super) fn bind_core(&self, core: &Drawn, layers: Layers, frame: DVec2) -> wgpu::BindGroup {
        let scene = core.scene;
        let (geometry, px_per_radius) = core.geometry(if layers == Layers::Editor { EDITOR_SHADING } else { 0.0 });
        // The cap keeps a frame the same on adapters whose limits differ above it.
        let max_side = self.device.limits().max_texture_dimension_2d.min(8192);
        let texture = core.rock.map_or_else(Texture::none, |rock| Texture::new(rock, scene, px_per_radius, max_side));
        let facing = DVec2::from_angle(scene.facing_rad.value - scene.arc.value.middle_rad());
        let nearness = scene.radius_m.value / scene.distance_m.value;
        let uniform = Uniform {
            rect: core.bounds(scene.radius_m.value, [0.0, LENGTH_M], frame),
            texels: floats([texture.scale.x, texture.scale.y, texture.offset.x, texture.offset.y]),
            projector: floats([facing.x, facing.y, nearness, f64::from(texture.is_projected)]),
            bare: if layers == Layers::Rock { [0.0; 4] } else { BARE_LINEAR },
            ..geometry
        };
        let uniform = self.buffer(bytemuck::bytes_of(&uniform), wgpu::BufferUsages::UNIFORM);
        let descriptor =
            texture_2d(texture.size, wgpu::TextureFormat::Rgba16Uint, wgpu::TextureUsages::TEXTURE_BINDING);
        let texels = bytemuck::cast_slice(&texture.texels);
        let texture = self.device.create_texture_with_data(&self.queue, &descriptor, Default::default(), texels);
        let view = texture.create_view(&Default::default());
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.pipelines.core_layout,
            entries: &[
                wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() },
                wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::TextureView(&view) },
            ],
        })
    }
}
