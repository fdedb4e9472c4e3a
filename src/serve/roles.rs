//! Tells Field's capture from a screenshot of Hub.
//!
//! How well each agrees with the record would not do: Hub draws from the record, so its screenshot agrees best just
//! when the record is wrong. But the record gives the capture's size, and a screenshot has more flat page around its rock.

use image::RgbaImage;
use serde::{Deserialize, Serialize};

use crate::{check::identity::has_stated_size, input::Record};

/// Pixels whose levels differ by no more than this are flat. It allows for JPEG.
const FLAT_LEVELS: u8 = 1;
/// Flatness is sampled on a grid with this many lines each way.
const GRID: u32 = 128;

/// What a file is used as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Record,
    Settings,
    Capture,
    Hub,
    Texture,
    Chart,
    Unused,
}

impl Role {
    pub const OF_IMAGES: [Self; 4] = [Self::Capture, Self::Hub, Self::Texture, Self::Chart];

    /// What an image of this name is in a case's folder.
    pub fn of_stem(stem: &str) -> Option<Self> {
        ["field", "hub", "texture", "hub-texture"]
            .into_iter()
            .zip(Self::OF_IMAGES)
            .find(|(known, _)| *known == stem)
            .map(|(_, role)| role)
    }
}

/// Higher for an image that is more likely to be the capture of `record`.
pub fn likeness_to_capture(image: &RgbaImage, record: &Record) -> f64 {
    f64::from(u8::from(has_stated_size(image, record))) - flat_share(image)
}

/// The share of the image that is like its neighbours one step of the grid to the right and below.
fn flat_share(image: &RgbaImage) -> f64 {
    let at = |column: u32, row: u32| image[(column * (image.width() - 1) / GRID, row * (image.height() - 1) / GRID)].0;
    let are_alike = |a: [u8; 4], b: [u8; 4]| a.into_iter().zip(b).all(|(a, b)| a.abs_diff(b) <= FLAT_LEVELS);
    let grid = (0..GRID).flat_map(|row| (0..GRID).map(move |column| (column, row)));
    let flat = grid.filter(|&(x, y)| are_alike(at(x, y), at(x + 1, y)) && are_alike(at(x, y), at(x, y + 1)));
    flat.count() as f64 / f64::from(GRID * GRID)
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::input::picture;

    #[test]
    fn each_simulated_capture_is_told_from_its_screenshot_even_with_no_size_in_the_record() {
        let screens = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/screens");
        let folders: Vec<_> =
            screens.read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
        assert!(folders.len() > 10);
        for folder in folders {
            let likeness = |name| likeness_to_capture(&picture::read(&folder.join(name)).unwrap(), &Record::default());
            assert!(likeness("field.jpg") > likeness("hub.jpg"), "{}", folder.display());
        }
    }
}
