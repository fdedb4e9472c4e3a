//! How a line's width changes along it, where the app draws it as an object and not in pixels.
//!
//! A ribbon narrows as the surface turns from the camera. It and a tube both shrink with distance, and where the picture is
//! stretched they are widest where they run across the stretch.

use glam::{DVec2, DVec3};

use super::{Guides, guide::Station, paint::Pen, tuning::STRETCHES};
use crate::{
    input::Body,
    scene::{MIDDLE_M, MarkKind},
};

/// How many times as wide as its pen a line of each body is at one place.
#[derive(Debug, Clone, Copy)]
pub struct Girth {
    tube: f32,
    ribbon: f32,
}

impl Girth {
    pub const EVEN: Self = Self { tube: 1.0, ribbon: 1.0 };

    /// At a station of a line. A pen has the width of an upright BOH, or of a level ellipse, in the middle of the view.
    pub fn at(guides: &Guides, kind: MarkKind, Station { at, normal, .. }: Station) -> Self {
        let Guides { scene, camera, .. } = guides;
        // The pixels for a step round the core, one along it and one out of it.
        let steps = |theta_rad: f64, z_m: f64| {
            let (point, out) = (scene.surface_point(theta_rad, z_m), DVec2::from_angle(theta_rad));
            let from = camera.project(point);
            [out.perp().extend(0.0), DVec3::Z, out.extend(0.0)].map(|way| camera.project(point + way / 1000.0) - from)
        };
        let usual_px = steps(scene.facing_rad.value, MIDDLE_M)[usize::from(!kind.is_boh())].length();
        let (theta_rad, z_m) = camera.unproject(at, scene.radius_m.value);
        let across = DVec3::from(steps(theta_rad, z_m).map(|step| step.dot(normal))) / usual_px;
        let [tube, ribbon] =
            [across.length(), across.truncate().length()].map(|times| times.max(STRETCHES.least_girth) as f32);
        Self { tube, ribbon }
    }

    /// A pen as it draws here.
    pub fn of(self, pen: &Pen) -> Pen {
        let times = match pen.body {
            Body::Flat => 1.0,
            Body::Tube => self.tube,
            Body::Ribbon => self.ribbon,
        };
        Pen { width_px: pen.width_px * times, body: Body::Flat, ..*pen }
    }
}
