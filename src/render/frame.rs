//! A picture together with where its own marks are.

use glam::DVec2;
use image::RgbaImage;

/// What [`Layers::Picture`](super::Layers::Picture) draws. A picture is opaque, so its alpha is
/// free to hold how much of each pixel the marks leave uncovered. With the capture as texture the
/// colours hold Field's marks as well as ours, and that tells ours alone at no further cost.
#[derive(Debug, Clone)]
pub struct Frame(pub(super) RgbaImage);

impl Frame {
    /// The colours, with an alpha of 255 where there is no mark of ours.
    pub fn pixels(&self) -> &RgbaImage {
        &self.0
    }

    /// How much of the pixel at a point our marks cover. `None` out of the frame.
    pub fn mark_coverage(&self, at: DVec2) -> Option<f64> {
        let pixel = self.0.get_pixel_checked(at.x as u32, at.y as u32).filter(|_| at.min_element() >= 0.0)?;
        Some(1.0 - f64::from(pixel[3]) / 255.0)
    }

    /// The colours alone.
    pub fn picture(&self) -> RgbaImage {
        // A whole word at a time, which vectorises.
        let opaque = |pixel: &[u8; 4]| (u32::from_ne_bytes(*pixel) | u32::from_ne_bytes([0, 0, 0, 255])).to_ne_bytes();
        let pixels: Vec<[u8; 4]> = self.0.as_chunks().0.iter().map(opaque).collect();
        RgbaImage::from_raw(self.0.width(), self.0.height(), pixels.into_flattened()).unwrap_or_default()
    }
}
