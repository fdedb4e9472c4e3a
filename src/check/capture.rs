//! A case's images, and its capture set upright and cropped as a model says.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::DVec2;
use image::{RgbaImage, imageops};

use super::Model;
use crate::{
    compare::{Ink, Marked, bands},
    error::{Origin, Result},
    input::{Bands, Orientation, Rect, Settings, taps::Tapped},
    locate::straights::drawn_pair,
    render::Rock,
    scene::{Framing, Scene},
    timing::Stage,
};

/// Below this, a pixel is over 1.5 mm of core and a tick is no longer than a BOH is wide.
const SMALLEST_PX: (u32, u32) = (24, 200);
/// How many pixels' worth of prepared captures are kept for later trials.
const CACHED_PIXELS: usize = 30_000_000;

/// What the file that was given as the capture turns out to be.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Identity {
    #[default]
    Saved,
    /// A phone's screenshot, with the capture in this part of it. Its framing proves nothing, so it never agrees.
    Inset(Rect),
    /// Any other screenshot, as of Hub. Its marks may be Hub's own, so nothing in it is judged.
    Page,
}

/// The decoded images of one case.
pub struct Evidence {
    pub record_origin: Origin,
    capture_origin: Origin,
    /// As a viewer shows it.
    pub file: Arc<RgbaImage>,
    pub texture: Option<Arc<RgbaImage>>,
    pub hub: Option<Arc<Capture>>,
    /// What Hub was given in place of `file`, and of the same size.
    pub chart: Option<Arc<RgbaImage>>,
    /// Whether `file` is that chart too, as in a sweep. Field then has no part in the case.
    pub is_chart: bool,
    /// What was tapped in Field, if its camera showed the board.
    pub tapped: Option<Arc<Tapped>>,
    /// Whether `file` was turned by an EXIF orientation that Chromium ignores.
    pub is_turned_in_browser: bool,
    identity: Identity,
    /// Latest last.
    prepared: Mutex<Vec<(Preparation, Arc<Capture>)>>,
}

/// All that a prepared capture depends on.
#[derive(PartialEq)]
struct Preparation {
    orientation: Orientation,
    rows: Option<(f64, f64)>,
    ignore: Vec<Rect>,
}

/// An upright image without black bands.
pub struct Capture {
    pub image: Arc<RgbaImage>,
    /// The same on black, where it has transparency.
    pub opaque: Arc<RgbaImage>,
    pub framing: Framing,
    /// The rows cropped from the top and from the bottom.
    pub bands_px: (u32, u32),
    pub ignore: Vec<Rect>,
    pub is_turned_in_browser: bool,
    pub identity: Identity,
    pub is_chart: bool,
    ink: OnceLock<Ink>,
    has_boh_pair: OnceLock<bool>,
}

impl Capture {
    pub fn whole(image: Arc<RgbaImage>, ignore: Vec<Rect>) -> Self {
        let is_opaque =
            image.as_chunks::<4>().0.iter().fold(u32::MAX, |all, &pixel| all & u32::from_le_bytes(pixel)) >> 24 == 255;
        let mut opaque = Arc::clone(&image);
        if !is_opaque {
            for pixel in Arc::make_mut(&mut opaque).pixels_mut() {
                let [red, green, blue, _] =
                    pixel.0.map(|level| ((u32::from(level) * u32::from(pixel[3]) + 127) / 255) as u8);
                pixel.0 = [red, green, blue, 255];
            }
        }
        Self {
            framing: Framing::whole(image.dimensions()),
            image,
            opaque,
            bands_px: (0, 0),
            ignore,
            is_turned_in_browser: false,
            identity: Identity::Saved,
            is_chart: false,
            ink: OnceLock::new(),
            has_boh_pair: OnceLock::new(),
        }
    }

    /// The rows `top..bottom`, without any row that is partly band.
    fn cropped(&self, (top, bottom): (f64, f64)) -> Self {
        let (width, height) = self.image.dimensions();
        let first = (top - 0.1).ceil() as u32;
        let end = ((bottom + 0.1).floor() as u32).min(height);
        let image = imageops::crop_imm(&*self.image, 0, first, width, end - first).to_image();
        let ignore = self.ignore.iter().map(|rect| Rect { y: rect.y - f64::from(first), ..*rect });
        Self {
            framing: Framing { size: image.dimensions(), top_px: top - f64::from(first), height_px: bottom - top },
            bands_px: (first, height - end),
            ..Self::whole(Arc::new(image), ignore.collect())
        }
    }

    /// Another file of the same size as this one's, set upright and cropped as this one was.
    pub fn alike(&self, file: &RgbaImage, settings: &Settings) -> Self {
        let upright = settings.capture_orientation.upright(file);
        let (width, height) = self.framing.size;
        let image = imageops::crop_imm(&upright, 0, self.bands_px.0, width, height).to_image();
        Self { framing: self.framing, bands_px: self.bands_px, ..Self::whole(Arc::new(image), Vec::new()) }
    }

    pub fn as_rock(&self) -> Rock<'_> {
        Rock::Capture { image: &self.image, framing: self.framing, is_opaque: Arc::ptr_eq(&self.image, &self.opaque) }
    }

    pub fn ink(&self) -> &Ink {
        self.ink.get_or_init(|| Stage::Ink.time(|| Ink::find(&self.opaque, &self.ignore)))
    }

    /// Whether it has two lines that can only be BOHs, whichever way up it is and whatever its camera.
    pub fn has_boh_pair(&self) -> bool {
        let sideways = || Orientation::Rotated90Mirrored.upright(&self.opaque);
        *self.has_boh_pair.get_or_init(|| drawn_pair(&self.opaque).is_some() || drawn_pair(&sideways()).is_some())
    }

    pub fn marked(&self) -> Marked<'_> {
        Marked { image: &self.opaque, ground: None, ink: self.ink(), ignore: &self.ignore }
    }
}

impl Evidence {
    pub fn new(record_origin: Origin, capture_origin: Origin, file: Arc<RgbaImage>) -> Self {
        Self {
            record_origin,
            capture_origin,
            file,
            texture: None,
            hub: None,
            chart: None,
            is_chart: false,
            tapped: None,
            is_turned_in_browser: false,
            identity: Identity::Saved,
            prepared: Mutex::default(),
        }
    }

    /// The same images, with `file` known for something else than what Field saved.
    pub(super) fn seen_as(&self, identity: Identity) -> Self {
        let Self { record_origin, capture_origin, file, texture, hub, chart, .. } = self;
        let bare = Self::new(record_origin.clone(), capture_origin.clone(), Arc::clone(file));
        Self { texture: texture.clone(), hub: hub.clone(), chart: chart.clone(), identity, ..bare }
    }

    /// The capture as a viewer shows it, on black where it has transparency.
    pub fn opaque(&self) -> Arc<RgbaImage> {
        Capture::whole(Arc::clone(&self.file), Vec::new()).opaque
    }

    /// Refuses a capture on which marks cannot be told apart.
    pub fn require_measurable(&self) -> Result<()> {
        require_measurable(&self.capture_origin, &self.file)
    }

    pub fn add_screenshot(&mut self, origin: &Origin, image: Arc<RgbaImage>, settings: &Settings) -> Result<()> {
        require_measurable(origin, &image)?;
        self.hub = Some(Arc::new(Capture::whole(image, settings.hub_ignore.clone())));
        Ok(())
    }

    /// Refuses a chart that is not of this capture, or that comes with no screenshot.
    pub fn add_chart(&mut self, origin: &Origin, chart: Arc<RgbaImage>) -> Result<()> {
        let (width, height) = chart.dimensions();
        let (wanted_width, wanted_height) = self.file.dimensions();
        if self.hub.is_none() {
            return Err(origin.error("is Hub's texture, but there is no screenshot of Hub; pass --hub IMAGE"));
        }
        if (width, height) != (wanted_width, wanted_height) {
            return Err(origin.error(format!(
                "is {width}×{height} px, and the capture is {wanted_width}×{wanted_height}; make it with `boresight chart`"
            )));
        }
        self.chart = Some(chart);
        Ok(())
    }

    pub(super) fn capture(&self, model: &Model, scene: &Scene) -> Result<Arc<Capture>> {
        let orientation = model.settings.capture_orientation;
        let ignore = &model.settings.ignore;
        let upright = self.prepared(Preparation { orientation, rows: None, ignore: ignore.clone() }, || {
            if let Identity::Inset(rect) = self.identity {
                let image = orientation.upright(&cut_out(&self.file, rect));
                return Capture::whole(Arc::new(image), Vec::new());
            }
            let image = if orientation == Orientation::Upright {
                Arc::clone(&self.file)
            } else {
                Arc::new(orientation.upright(&self.file))
            };
            let ignore = ignore.iter().map(|&rect| orientation.upright_rect(rect, image.dimensions())).collect();
            Capture::whole(image, ignore)
        });
        // An inset is cut from between its bands.
        let rows = (self.identity == Identity::Saved).then(|| band_rows(model, scene, &upright.opaque));
        let Some(rows) = rows.flatten() else { return Ok(upright) };
        if rows.1 - rows.0 < 8.0 {
            return Err(self.capture_origin.error("has almost nothing left between its black bands"));
        }
        Ok(self
            .prepared(Preparation { orientation, rows: Some(rows), ignore: ignore.clone() }, || upright.cropped(rows)))
    }

    fn prepared(&self, key: Preparation, make: impl FnOnce() -> Capture) -> Arc<Capture> {
        let cache = || self.prepared.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, capture)) = cache().iter().find(|(known, _)| *known == key) {
            return Arc::clone(capture);
        }
        // Room is made first, or a large image would be held once more.
        let mut kept = cache();
        if kept.len() > CACHED_PIXELS / (self.file.len() / 4) {
            kept.remove(0);
        }
        drop(kept);
        let Self { is_turned_in_browser, identity, is_chart, .. } = *self;
        let capture = Arc::new(Capture { is_turned_in_browser, identity, is_chart, ..make() });
        cache().push((key, Arc::clone(&capture)));
        capture
    }
}

fn require_measurable(origin: &Origin, image: &RgbaImage) -> Result<()> {
    let (width, height) = image.dimensions();
    let (least_width, least_height) = SMALLEST_PX;
    if width.min(height) < least_width || width.max(height) < least_height {
        return Err(origin.error(format!(
            "is {width}×{height} px, too small to measure; it must be at least {least_width}×{least_height}"
        )));
    }
    Ok(())
}

/// The rows between the black bands, if the record declares bands and there is something to crop.
fn band_rows(model: &Model, scene: &Scene, image: &RgbaImage) -> Option<(f64, f64)> {
    let mapping = &model.record.mapping;
    if !mapping.has_black_bands || scene.rule.bands == Bands::Kept {
        return None;
    }
    let width = f64::from(image.width());
    let height = f64::from(image.height());
    let seen = bands::find(image, scene);
    // The record is on the image's scale if the widths match, or, in a wider frame, the heights do.
    let recorded = mapping.screen_height_px.filter(|&rows| {
        let is_as_wide = mapping.screen_width_px.is_some_and(|columns| (columns - width).abs() <= 0.5);
        rows <= height && (is_as_wide || seen.is_some_and(|(top, bottom)| (bottom - top - rows).abs() <= 1.0))
    });
    let (top, bottom) = match (recorded, seen) {
        (Some(rows), seen) => {
            // Bands are equal unless the image clearly shows otherwise.
            let even = (height - rows) / 2.0;
            let measured = seen
                .filter(|(top, bottom)| (bottom - top - rows).abs() <= 3.0)
                .map(|(top, bottom)| (top + bottom - rows) / 2.0);
            let top = measured
                .filter(|top| (top - even).abs() > 0.75 || even.fract() != 0.0)
                .map_or(even, f64::round)
                .clamp(0.0, height - rows);
            (top, top + rows)
        }
        (None, seen) => seen.filter(|&(top, bottom)| top > 1.5 || bottom < height - 1.5)?,
    };
    (bottom - top < height).then_some((top, bottom))
}

/// A part of an image, at its own scale as nearly as whole pixels allow.
fn cut_out(image: &RgbaImage, rect: Rect) -> RgbaImage {
    let size = DVec2::new(rect.width, rect.height).round().max(DVec2::ONE);
    let last = DVec2::new(image.width().into(), image.height().into()) - 1.0;
    RgbaImage::from_fn(size.x as u32, size.y as u32, |x, y| {
        let from_centre = (DVec2::new(x.into(), y.into()) + 0.5 - size / 2.0) * rect.height / size.y;
        let at = (rect.centre() + from_centre - 0.5).clamp(DVec2::ZERO, last);
        imageops::interpolate_bilinear(image, at.x as f32, at.y as f32).unwrap_or(image::Rgba([0, 0, 0, 255]))
    })
}
