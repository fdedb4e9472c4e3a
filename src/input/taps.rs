//! Which targets of the board were tapped in a Field's live preview. It is the file `taps.json`.

use image::RgbaImage;
use serde::{Deserialize, Serialize};

pub const FILE: &str = "taps.json";
const VERSION: u32 = 1;

/// What was tapped, and a screenshot of the live preview after the last tap.
pub struct Tapped {
    pub taps: Taps,
    pub preview: RgbaImage,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Taps {
    version: u32,
    /// The pixel of the board under each tap, in order.
    pub targets: Vec<[f64; 2]>,
    /// How many pixels of the preview's screenshot make a CSS pixel.
    pub pixel_ratio: f64,
}

impl Taps {
    pub fn parse(json: &str) -> Result<Self, String> {
        let taps: Self = serde_json::from_str(json).map_err(|error| format!("is not a list of taps: {error}"))?;
        if taps.version != VERSION {
            return Err(format!("has version {}, and this Boresight reads {VERSION}; upgrade it", taps.version));
        }
        if !(0.1..=10.0).contains(&taps.pixel_ratio) {
            return Err(format!("has a pixel_ratio of {}; expected 0.1 to 10", taps.pixel_ratio));
        }
        Ok(taps)
    }
}
