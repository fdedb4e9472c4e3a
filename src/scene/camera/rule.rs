//! Field's camera, from an app's rule, a record and the size of an image. The FOV's formula stands here alone.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{CORE_CENTRE, Camera};
use crate::{
    input::{CentreOf, Gauge, Projection, Quantity, Rect, Rule, Scale},
    scene::{LENGTH_M, MIDDLE_M, Scene, SurfaceArc},
};

/// A rule that would put the eye within the core puts it this many radii from the axis.
const NEAREST_RADII: f64 = 1.000_01;
/// The scales that a rule can give. Beyond them the core is under a pixel long, or a pixel is under a micrometre.
const PX_PER_M: (f64, f64) = (1.0, 1e7);

/// A frame's size, and which of its rows hold the picture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Framing {
    pub size: (u32, u32),
    /// Other than 0 only where a black band ended part-way through a row.
    pub top_px: f64,
    pub height_px: f64,
}

impl Framing {
    pub fn whole(size: (u32, u32)) -> Self {
        Self { size, top_px: 0.0, height_px: size.1.into() }
    }

    fn picture(self) -> Rect {
        Rect { y: self.top_px, height: self.height_px, ..Rect::of_size(self.size) }
    }
}

/// All that a rule may go by, for one capture.
#[derive(Debug, Clone, Copy)]
pub struct Givens {
    pub projection: Projection,
    pub radius_m: f64,
    pub fov_deg: f64,
    pub facing_rad: f64,
    pub arc: SurfaceArc,
    /// The record's `cylinderScreenWidthPx` and `cylinderScreenHeightPx`.
    pub screen_px: [Option<f64>; 2],
    /// The upright image, less any bands.
    pub frame: Rect,
}

impl Givens {
    /// How far from an object a camera with this FOV must stand for the object to fill it, in the object's lengths.
    pub fn lengths_away(fov_deg: f64) -> f64 {
        0.5 / (fov_deg.to_radians() / 2.0).tan()
    }

    /// The inverse of [`Self::lengths_away`].
    pub fn fov_deg(lengths_away: f64) -> f64 {
        2.0 * (0.5 / lengths_away).atan().to_degrees()
    }

    /// In millimetres or in pixels. `None` if the record lacks it.
    pub fn quantity(&self, quantity: Quantity) -> Option<f64> {
        let Rect { width, height, .. } = self.frame;
        let focal = |side_px: f64| side_px * Self::lengths_away(self.fov_deg);
        let fill = |side_px: f64| focal(side_px) / height * LENGTH_M * 1000.0;
        Some(match quantity {
            Quantity::One => 1.0,
            Quantity::Radius => self.radius_m * 1000.0,
            Quantity::Fill => fill(height),
            Quantity::FillAcross => fill(width),
            Quantity::FillDiagonal => fill(width.hypot(height)),
            Quantity::ArcDistance => self.radius_m * 1000.0 / (self.arc.span_rad() / 2.0).cos().max(1e-9),
            Quantity::Width => width,
            Quantity::Height => height,
            Quantity::ScreenWidth => self.screen_px[0]?,
            Quantity::ScreenHeight => self.screen_px[1]?,
            Quantity::Focal => focal(height),
            Quantity::FocalAcross => focal(width),
            Quantity::FocalDiagonal => focal(width.hypot(height)),
        })
    }

    fn value(&self, formula: &crate::input::Formula) -> f64 {
        formula.value(|quantity| self.quantity(quantity).unwrap_or(0.0))
    }

    /// From the axis to the eye. Infinite if the rule has no perspective.
    pub fn distance_m(&self, rule: &Rule) -> f64 {
        rule.distance_mm.map_or(f64::INFINITY, |formula| self.value(&formula) / 1000.0)
    }

    /// The camera that a rule gives.
    pub fn camera(&self, rule: &Rule) -> Camera {
        let mut camera = self.stance(rule);
        let outline = camera.outline(self.radius_m);
        let px_per_m = |scale: Scale| {
            (self.value(&scale.px) / self.gauge_m(&camera, outline, scale.gauge)).max(PX_PER_M.0).min(PX_PER_M.1)
        };
        let along = px_per_m(rule.along);
        camera.px_per_m = DVec2::new(rule.across.map_or(along, px_per_m), along);
        camera.centre_px = DVec2::from(rule.centre_px.map(|formula| self.value(&formula))) + DVec2::Y * self.frame.y;
        if rule.centre_of == CentreOf::Outline {
            camera.centre_px -= outline.centre() * camera.px_per_m;
        }
        camera
    }

    /// How many pixels a gauge comes to in a camera, down the frame (`axis` 1) or across it (0).
    pub fn gauge_px(&self, camera: &Camera, gauge: Gauge, axis: usize) -> f64 {
        let unscaled = Camera { px_per_m: DVec2::ONE, ..*camera };
        self.gauge_m(camera, unscaled.outline(self.radius_m), gauge) * camera.px_per_m[axis]
    }

    /// What a gauge comes to at a scale of 1, given the outline at that scale.
    fn gauge_m(&self, camera: &Camera, outline: Rect, gauge: Gauge) -> f64 {
        match gauge {
            Gauge::Lens if camera.nearness > 0.0 => camera.nearness.recip(),
            Gauge::Lens | Gauge::Axis => LENGTH_M,
            Gauge::Length => outline.height,
            Gauge::Breadth => outline.width,
            Gauge::Turn => TAU * self.radius_m,
        }
    }

    /// Where the camera stands and how it is turned, at a scale of 1.
    fn stance(&self, rule: &Rule) -> Camera {
        let aim_m = DVec2::from(rule.aim_mm) / 1000.0;
        if self.projection == Projection::Unwrap {
            let flat = Camera::unwrapping(self.arc, self.radius_m, self.frame);
            let target = CORE_CENTRE + flat.right * aim_m.x + DVec3::Z * aim_m.y;
            return Camera { target, centre_px: DVec2::ZERO, px_per_m: DVec2::ONE, ..flat };
        }
        let side = DVec2::from_angle(self.facing_rad);
        let tilt = DVec2::from_angle(rule.tilt_deg.to_radians());
        let target = CORE_CENTRE + (side.perp() * aim_m.x).extend(aim_m.y);
        let nearness = self.distance_m(rule).max(NEAREST_RADII * self.radius_m).recip();
        let upright = Camera::facing(target, (side * tilt.x).extend(tilt.y), DVec3::Z, nearness);
        let roll = DVec2::from_angle(rule.roll_deg.to_radians());
        let right = upright.right * roll.x - upright.down * roll.y;
        Camera { right, down: upright.right * roll.y + upright.down * roll.x, ..upright }
    }
}

impl Scene {
    pub fn givens(&self, framing: Framing) -> Givens {
        // A rule is of the whole image, so one that was cut along the core is given back its ends.
        let [bottom_m, top_m] = self.span_cm.map(|centimetres| centimetres / 100.0);
        let px_per_m = framing.height_px / (top_m - bottom_m);
        let y = framing.top_px + (top_m - LENGTH_M) * px_per_m;
        Givens {
            projection: self.projection,
            radius_m: self.radius_m.value,
            fov_deg: self.fov_deg.value,
            facing_rad: self.facing_rad.value,
            arc: self.arc.value,
            screen_px: self.screen_px,
            frame: Rect { y, height: LENGTH_M * px_per_m, ..framing.picture() },
        }
    }

    /// The camera that took the capture.
    pub fn camera(&self, framing: Framing) -> Camera {
        self.givens(framing).camera(&self.rule)
    }

    /// The same for a frame of another size. The picture keeps its shape, and its place in the middle.
    pub fn camera_resized(&self, framing: Framing, size: (u32, u32)) -> Camera {
        let mut camera = self.camera(framing);
        let [from, to] = [framing.size, size].map(|(width, height)| DVec2::new(width.into(), height.into()));
        // An unwrap has no shape of its own to keep.
        let zoom = if camera.unrolled.is_some() { to / from } else { DVec2::splat(to.y / from.y) };
        camera.px_per_m *= zoom;
        camera.centre_px = (camera.centre_px - from / 2.0) * zoom + to / 2.0;
        camera
    }

    /// The arc laid flat over a whole frame.
    pub fn flat_camera(&self, size: (u32, u32)) -> Camera {
        Camera::unwrapping(self.arc.value, self.radius_m.value, Rect::of_size(size))
    }

    /// How a Hub that takes the capture for an unwrap lays it: cropped to the recorded aspect ratio, and wrapped
    /// linearly over the arc. For an unwrap, that is the right way.
    pub fn linear_camera(&self, framing: Framing) -> Camera {
        let camera = self.camera(framing);
        if camera.unrolled.is_some() {
            return camera;
        }
        let height = framing.height_px;
        let outlined_px = camera.outline(self.radius_m.value).width;
        let width = self.recorded_aspect().map_or(outlined_px, |aspect| aspect * height).min(framing.size.0.into());
        let corner = camera.project(CORE_CENTRE) - DVec2::new(width, height) / 2.0;
        Camera::unwrapping(self.arc.value, self.radius_m.value, Rect { x: corner.x, y: corner.y, width, height })
    }

    /// A frame of this height that just holds the core under `projection`, for want of a capture.
    pub fn fitted_size(&self, projection: Projection, height: u32) -> (u32, u32) {
        let givens = Givens { projection, ..self.givens(Framing::whole((height, height))) };
        let givens = Givens { frame: Rect::of_size((height, height)), ..givens };
        let rule = if projection == Projection::Unwrap { Rule::UNWRAP } else { self.rule };
        let width_px = givens.camera(&Rule { across: None, ..rule }).outline(givens.radius_m).width;
        ((width_px - 1e-9).ceil().clamp(1.0, u32::MAX.into()) as u32, height)
    }

    /// The widest strip of core that is in the frame but outside the arc, in pixels.
    pub fn bare_px(&self, framing: Framing) -> f64 {
        let camera = self.camera(framing);
        let Some((seen, outside)) = camera.seen_arc(self.radius_m.value).zip(self.arc.value.complement()) else {
            return 0.0;
        };
        let x = |theta| camera.project(self.surface_point(theta, MIDDLE_M)).x.clamp(0.0, framing.size.0.into());
        let strips = seen.clip(outside.start_rad(), outside.start_rad() + outside.span_rad());
        strips.map(|(from, to)| x(to) - x(from)).fold(0.0, f64::max)
    }
}

/// The furthest apart that two cameras put a point of the core that both face.
pub fn apart_px(first: &Camera, second: &Camera, givens: &Givens) -> f64 {
    let turns = [-1.0, 0.0, 1.0].map(|turn| DVec2::from_angle(givens.facing_rad + turn) * givens.radius_m);
    let points = turns.into_iter().flat_map(|side| [0.0, LENGTH_M].map(|z_m| side.extend(z_m)));
    points.map(|point| first.project(point).distance(second.project(point))).fold(0.0, f64::max)
}
