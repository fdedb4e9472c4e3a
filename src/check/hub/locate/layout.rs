//! Where each pixel of the texture lands in a screenshot: on the core by a skin, then in the picture by a pose.

use glam::{DQuat, DVec2, DVec3};

use super::Skin;
use crate::{
    input::Rect,
    scene::{Camera, Givens, MIDDLE_M, Scene},
};

/// A camera, in numbers that each do one plain thing to the picture. A fit can then turn them one by one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pose {
    /// The side of the core on which the eye stands.
    pub azimuth_rad: f64,
    /// Towards the 30 cm end.
    pub pitch_rad: f64,
    /// Turns the picture clockwise.
    pub roll_rad: f64,
    /// One over the eye's distance from the core's centre, in metres. It sets the perspective, not the size.
    pub nearness: f64,
    /// The scale at the core's centre, and the pixel of that centre.
    pub px_per_m: f64,
    pub centre_px: DVec2,
    /// How far the camera looks past the core, right and down, as slopes. A pan leaves it so.
    pub aim: DVec2,
}

impl Pose {
    /// An orthographic camera stands a kilometre off, where perspective moves nothing by a twentieth of a pixel.
    pub const LEAST_NEARNESS: f64 = 1e-3;

    /// Hub's capture view, on a canvas that fills `canvas`.
    pub fn of_canvas(scene: &Scene, canvas: Rect) -> Self {
        let focal_px = canvas.height * Givens::lengths_away(scene.fov_deg.value);
        Self {
            azimuth_rad: scene.facing_rad.value,
            pitch_rad: 0.0,
            roll_rad: 0.0,
            nearness: scene.distance_m.value.recip(),
            px_per_m: focal_px / scene.distance_m.value,
            centre_px: canvas.centre(),
            aim: DVec2::ZERO,
        }
    }

    pub fn distance_m(&self) -> f64 {
        self.nearness.recip()
    }

    /// The vertical FOV of a canvas of this height.
    pub fn fov_deg(&self, height_px: f64) -> f64 {
        Givens::fov_deg(self.focal_px() / height_px)
    }

    pub fn focal_px(&self) -> f64 {
        self.px_per_m * self.distance_m()
    }

    /// The pose that gives the same picture of a core that is turned end for end, about its side at `face_rad`.
    pub fn upside_down(self, face_rad: f64) -> Self {
        Self {
            azimuth_rad: 2.0 * face_rad - self.azimuth_rad,
            pitch_rad: -self.pitch_rad,
            roll_rad: self.roll_rad + std::f64::consts::PI,
            ..self
        }
    }

    /// The pose that gives the mirror image of the picture of a core that is mirrored about its side at `face_rad`.
    pub fn mirrored(self, face_rad: f64) -> Self {
        Self { azimuth_rad: 2.0 * face_rad - self.azimuth_rad, roll_rad: -self.roll_rad, ..self }
    }

    pub fn camera(&self) -> Camera {
        let centre = DVec3::Z * MIDDLE_M;
        let toward = (DVec2::from_angle(self.azimuth_rad) * self.pitch_rad.cos()).extend(self.pitch_rad.sin());
        let eye = centre + toward * self.distance_m();
        let up = DQuat::from_axis_angle(toward, self.roll_rad) * DVec3::Z;
        Camera::looking_at(centre, eye, up, self.focal_px(), DVec2::ZERO)
            .aimed(self.aim)
            .placing(centre, self.centre_px)
    }
}

/// One account of a screenshot.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Layout {
    pub skin: Skin,
    pub pose: Pose,
    /// How many times too wide the picture is, about the core's centre. At -1 it is mirrored.
    pub stretch: f64,
}

impl Layout {
    pub fn new(skin: Skin, pose: Pose) -> Self {
        Self { skin, pose, stretch: 1.0 }
    }

    /// Whether the texture appears as its mirror image.
    pub fn is_mirrored(&self) -> bool {
        self.skin.flip.element_product() * self.stretch < 0.0
    }

    pub fn camera(&self) -> Camera {
        self.pose.camera()
    }

    /// The layout made ready for many points.
    pub fn lens(&self) -> Lens<'_> {
        Lens { layout: self, camera: self.pose.camera() }
    }
}

/// A layout with its camera worked out.
pub struct Lens<'a> {
    layout: &'a Layout,
    camera: Camera,
}

impl Lens<'_> {
    /// Where a point of the core lands.
    pub fn project(&self, point: DVec3) -> DVec2 {
        let centre = self.layout.pose.centre_px;
        centre + (self.camera.project(point) - centre) * DVec2::new(self.layout.stretch, 1.0)
    }

    /// Where a pixel of the texture lands.
    pub fn show(&self, texel: DVec2) -> DVec2 {
        self.project(self.point(texel))
    }

    /// The point of the core under a pixel of the texture.
    pub fn point(&self, texel: DVec2) -> DVec3 {
        self.layout.skin.point(texel)
    }

    /// The cosine between the surface's normal at a point and the way to the eye.
    pub fn facing(&self, point: DVec3) -> f64 {
        point.truncate().normalize_or_zero().dot(self.camera.toward_eye(point).truncate().normalize_or_zero())
    }
}
