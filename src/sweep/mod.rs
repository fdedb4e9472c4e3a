//! Makes cases that try each rule by which Hub reads a record. They need no capture, and no phone.
//!
//! [`catalogue`] lists the cases as [drafts](draft). [`record`] writes a draft in a team's own spelling, and this file
//! frames its chart by the app's rule. [`traits`] says what sets one case apart from the rest.

mod catalogue;
mod draft;
mod record;
pub mod traits;

pub use catalogue::drafts;
pub use draft::Draft;
use image::RgbaImage;
pub use record::Template;

use crate::{
    check::chart,
    files::stable_hash,
    input::{Bands, Projection, Record, Rect, Settings},
    scene::{Framing, LENGTH_M, Scene},
};

/// A chart is this high, unless the app's own captures say otherwise. A screenshot with a larger core would get a larger
/// tolerance, and few have one.
const HEIGHT_PX: u32 = 1920;
/// A rule cannot take a case if it makes the core longer than this many frames, or shorter than one over that.
const MOST_ZOOM: f64 = 2.5;

/// A case that is ready to be written.
pub struct Made {
    pub record: String,
    pub chart: RgbaImage,
}

/// What all the cases of a sweep share.
pub struct Sweep {
    pub settings: Settings,
    pub template: Template,
    /// The upright size of one of the app's captures, if there is one.
    pub capture_size: Option<(u32, u32)>,
}

impl Sweep {
    /// Fails with the reason why the app's rule cannot take this case.
    pub fn make(&self, draft: &Draft) -> Result<Made, String> {
        let scene_of = |json: &str| {
            let record = Record::parse(json).and_then(|record| Scene::new(&record, &self.settings));
            record.map_err(|cause| format!("its record {cause}"))
        };
        // The record's sizes and arc depend on the camera, which depends on the rest of the record.
        let rough = scene_of(&self.template.written(draft, [f64::from(HEIGHT_PX); 2], 180.0))?;
        let arc_deg = 2.0 * (rough.radius_m.value / rough.distance_m.value).acos().to_degrees();
        let (width, height) = self.frame(&rough);
        let core_px = match self.capture_size.and(self.template.screen_px) {
            Some(stated_px) => stated_px,
            None => [Self::cropped_width(&rough, height), height].map(f64::from),
        };
        let written =
            |draft: &Draft| self.template.written(draft, core_px.map(|px| (px * draft.screen_share).round()), arc_deg);
        let scene = scene_of(&written(draft))?;
        if draft.band_share > 0.0 && (scene.rule.bands == Bands::Kept || core_px[1] != f64::from(height)) {
            return Err("the app does not crop black bands by cylinderScreenHeightPx".into());
        }
        let width = (f64::from(width) * draft.frame_share).round() as u32;
        let camera = scene.camera(Framing::whole((width, height)));
        let zoom = camera.outline(scene.radius_m.value).height / f64::from(height);
        if !(MOST_ZOOM.recip()..=MOST_ZOOM).contains(&zoom) {
            return Err(format!("the app's rule would make the core {zoom:.2} times as long as the frame"));
        }

        // Where the core runs out of the frame, Hub has no texture to measure a trio against.
        let z_m = |row: u32| camera.unproject(camera.centre_px.with_y(row.into()), scene.radius_m.value).1;
        let record = written(&draft.within([z_m(height), z_m(0)].map(|z_m| 100.0 * z_m.clamp(0.0, LENGTH_M))));

        let band_px = (f64::from(height) * draft.band_share).round() as u32;
        let upright = (width, height + 2 * band_px);
        let orientation = self.settings.capture_orientation;
        let inside = orientation.file_rect(Rect { y: band_px.into(), ..Rect::of_size((width, height)) }, upright);
        let file_size = if orientation.is_sideways() { (upright.1, upright.0) } else { upright };
        // Each case has a pattern of its own, so a Hub that keeps the last texture fails.
        Ok(Made { record, chart: chart::pattern(file_size, inside, height, stable_hash(&draft.name) as u32) })
    }

    /// The upright size of a capture of this scene, without bands.
    fn frame(&self, scene: &Scene) -> (u32, u32) {
        let of_phones = self.settings.learned_on.as_ref().map(|phones| {
            let height = phones.height_px[1].clamp(200.0, 4000.0);
            ((height * phones.aspect[1].clamp(0.12, 3.0)) as u32, height as u32)
        });
        match self.capture_size.or(of_phones) {
            // The documented rule crops to the core, whose width differs from case to case.
            _ if scene.rule == Settings::default().rule() => (Self::cropped_width(scene, HEIGHT_PX), HEIGHT_PX),
            Some(size) => size,
            None => (HEIGHT_PX / 2, HEIGHT_PX),
        }
    }

    fn cropped_width(scene: &Scene, height: u32) -> u32 {
        let perspective = Scene { rule: Settings::default().rule(), ..scene.clone() };
        perspective.fitted_size(Projection::Perspective, height).0
    }
}
