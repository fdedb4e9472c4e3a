//! How a texture lies on the core: rightly, or in any of the wrong ways that a Hub is known to lay it.

use glam::{DVec2, DVec3};
use image::{Rgba, RgbaImage};

use crate::{
    input::Uv,
    locate::sample,
    scene::{Camera, LENGTH_M, MIDDLE_M, Scene, SurfaceArc, signed_rad},
};

/// A mapping between a texture's pixels and the surface.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Skin {
    /// The camera that took the texture, and the radius of the core that it saw.
    projector: Camera,
    projector_radius_m: f64,
    arc: SurfaceArc,
    /// The camera through which it lies if it is wrapped linearly.
    wrapper: Camera,
    /// The pixel of the middle of the core's face, and the size that the core has in the texture.
    middle_px: DVec2,
    pub size_px: DVec2,
    /// Of the core that it is laid on.
    pub radius_m: f64,
    /// -1 on each axis that is reversed.
    pub flip: DVec2,
    /// From 0, laid through the projector, to 1, laid linearly over the arc.
    pub linear: f64,
    /// Then it is turned about the axis, stretched along it about the middle, and raised.
    pub turn_rad: f64,
    pub length_share: f64,
    pub rise_m: f64,
    /// Whether the black bands that were cropped from the texture are laid on the core too.
    pub has_bands: bool,
}

impl Skin {
    /// The right way to lay a texture that `projector` took of `scene`. A linear wrap would use `wrapper`.
    pub fn new(scene: &Scene, [projector, wrapper]: [Camera; 2]) -> Self {
        let outline = projector.outline(scene.radius_m.value);
        let middle_px = outline.centre();
        let size_px = DVec2::new(outline.width, outline.height);
        Self {
            projector,
            projector_radius_m: scene.radius_m.value,
            arc: scene.arc.value,
            wrapper,
            middle_px,
            size_px,
            radius_m: scene.radius_m.value,
            flip: DVec2::ONE,
            linear: f64::from(scene.uv == Uv::Linear),
            turn_rad: 0.0,
            length_share: 1.0,
            rise_m: 0.0,
            has_bands: false,
        }
    }

    pub fn projector(&self) -> Camera {
        self.projector
    }

    /// Whether a linear wrap would distort the texture, as it does a photograph.
    pub fn can_be_miswrapped(&self) -> bool {
        self.projector != self.wrapper
    }

    /// How many radii the texture's width would span at the scale that it has in its middle.
    pub fn radii_across(&self) -> f64 {
        let optics = self.projector.optics(self.projector_radius_m);
        self.size_px.x / (optics.px_per_radius.x * optics.magnification)
    }

    /// The pixel of the texture at these shares of the core's width and length, from its middle.
    pub fn texel_at(&self, shares: DVec2) -> DVec2 {
        self.middle_px + shares * self.size_px
    }

    /// The surface that it covers.
    pub fn arc(&self) -> SurfaceArc {
        self.turned(self.arc)
    }

    /// The surface on which it lays all that the projector saw. `None` if the texture is flat, and so nowhere foreshortened.
    pub fn seen_arc(&self) -> Option<SurfaceArc> {
        let seen = self.projector.seen_arc(self.projector_radius_m).filter(|_| self.can_be_miswrapped())?;
        Some(self.turned(seen))
    }

    fn turned(&self, arc: SurfaceArc) -> SurfaceArc {
        let [middle_u, span_u] =
            [arc.middle_rad() + self.turn_rad, arc.span_rad()].map(|rad| rad / std::f64::consts::TAU);
        SurfaceArc::around(middle_u, span_u)
    }

    /// Whether the texture shows the core at a pixel, and not so obliquely that the rock is smeared.
    pub fn is_clear(&self, texel: DVec2) -> bool {
        /// The share of the arc, about its middle, that is clear in a photograph.
        const CLEAR: f64 = 0.82;
        let (theta, z_m) = self.projector.unproject(texel, self.projector_radius_m);
        let seen = self.projector.seen_arc(self.projector_radius_m).unwrap_or(self.arc);
        let is_facing = self.projector.obliqueness(texel, self.projector_radius_m) < CLEAR;
        is_facing && seen.contains(theta) && (0.0..LENGTH_M).contains(&z_m)
    }

    /// The point of the core that a pixel of the texture is laid on.
    pub fn point(&self, texel: DVec2) -> DVec3 {
        let texel = self.middle_px + (texel - self.middle_px) * self.flip;
        let through = |camera: &Camera| {
            let (theta, z_m) = camera.unproject(texel, self.projector_radius_m);
            DVec2::new(signed_rad(theta - self.arc.middle_rad()), z_m - MIDDLE_M)
        };
        let projected = through(&self.projector);
        let laid = if self.linear == 0.0 { projected } else { projected.lerp(through(&self.wrapper), self.linear) };
        let direction = DVec2::from_angle(self.arc.middle_rad() + laid.x + self.turn_rad);
        (direction * self.radius_m).extend(MIDDLE_M + laid.y * self.length_share + self.rise_m)
    }

    /// The inverse of [`Self::point`], for a skin that is wholly linear or not at all.
    pub fn texel(&self, theta_rad: f64, z_m: f64) -> DVec2 {
        let laid = DVec2::new(
            signed_rad(theta_rad - self.turn_rad - self.arc.middle_rad()),
            (z_m - MIDDLE_M - self.rise_m) / self.length_share,
        );
        let camera = if self.linear > 0.5 { &self.wrapper } else { &self.projector };
        let direction = DVec2::from_angle(self.arc.middle_rad() + laid.x);
        let texel = camera.project((direction * self.projector_radius_m).extend(MIDDLE_M + laid.y));
        self.middle_px + (texel - self.middle_px) * self.flip
    }

    /// `texture` as this skin lays it, unwrapped over [`Self::arc`], so that the renderer can draw any skin.
    pub fn unwrapped(&self, texture: &RgbaImage) -> RgbaImage {
        /// Finer than the texture by this much, so that resampling it twice blurs it little.
        const OVERSAMPLING: f64 = 1.4;
        const MOST_PX: f64 = 3000.0;
        let width_px = self.size_px.x * self.arc.span_rad() / self.radii_across();
        let size = (self.size_px.with_x(width_px) * OVERSAMPLING).ceil().clamp(DVec2::ONE, DVec2::splat(MOST_PX));
        let arc = self.arc();
        let mut unwrapped = RgbaImage::new(size.x as u32, size.y as u32);
        for column in 0..unwrapped.width() {
            let theta = arc.start_rad() + arc.span_rad() * (f64::from(column) + 0.5) / size.x;
            // A line along the core is straight and evenly spaced in the texture.
            let [top, base] = [LENGTH_M, 0.0].map(|z_m| self.texel(theta, z_m));
            for row in 0..unwrapped.height() {
                let texel = top.lerp(base, (f64::from(row) + 0.5) / size.y);
                let is_band = self.has_bands && !(0.0..=texture.height().into()).contains(&texel.y);
                unwrapped[(column, row)] = if is_band { Rgba([0, 0, 0, u8::MAX]) } else { sample(texture, texel) };
            }
        }
        unwrapped
    }
}
