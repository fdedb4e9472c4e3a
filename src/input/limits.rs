//! The largest inputs we accept. Each is tested before the allocation it guards.

use crate::memory;

/// An image with more pixels than this has its trials and its pictures made one at a time, to save memory.
const LARGE_PIXELS: u64 = 16_000_000;
/// A fuzzer would spend all its time on large images.
pub const IMAGE_PIXELS: u64 = if cfg!(fuzzing) { 1_000_000 } else { 100_000_000 };
pub const IMAGE_SIDE_PX: u32 = 65_535;
pub const IMAGE_BYTES: u64 = 1 << 30;
/// Not counting an image that the record holds.
pub const RECORD_BYTES: usize = 8 << 20;
/// Of a database export or a trajectory.
pub const TABLE_BYTES: u64 = 64 << 20;
pub const TABLE_ROWS: usize = 200_000;
/// How far down a file a table's header may be.
pub const TITLE_ROWS: usize = 50;
/// Of a table. Any more are not read.
pub const COLUMNS: usize = 1_000;
/// Of one line of CSV, counting the commas of JSON inside its cells.
pub const LINE_CELLS: usize = 1_000_000;
pub const SETTINGS_BYTES: u64 = 1 << 20;
pub const TRIOS: usize = 1_000;
/// Of a depth or a coordinate, in metres. Keeps all later arithmetic finite.
pub const DISTANCE_M: f64 = 1e9;

/// Refuses an image size that is empty or over the limits.
pub fn check_image_size(width: u32, height: u32) -> Result<(), String> {
    let pixels = u64::from(width) * u64::from(height);
    if pixels == 0 {
        Err(format!("{width}×{height} has no pixels"))
    } else if pixels > IMAGE_PIXELS {
        let megapixels = pixels as f64 / 1e6;
        let limit = IMAGE_PIXELS / 1_000_000;
        Err(format!("{width}×{height} is {megapixels:.1} MP; the limit is {limit} MP"))
    } else if width.max(height) > IMAGE_SIDE_PX {
        Err(format!("{width}×{height} is too long; the limit is {IMAGE_SIDE_PX} px a side"))
    } else if let Some(bytes) = working_bytes(pixels).filter(|&bytes| !memory::has_room(bytes)) {
        let needed = bytes / memory::MIB;
        Err(format!("{width}×{height} takes about {needed} MB of memory to check, which this process is not allowed"))
    } else {
        Ok(())
    }
}

/// What a large image takes with its frames and pictures. A small one needs no more than the driver does.
fn working_bytes(pixels: u64) -> Option<usize> {
    const BYTES_PER_PIXEL: usize = 24;
    (pixels > LARGE_PIXELS / 4).then(|| (pixels as usize).saturating_mul(BYTES_PER_PIXEL))
}

pub fn is_large(image: &image::RgbaImage) -> bool {
    u64::from(image.width()) * u64::from(image.height()) > LARGE_PIXELS
}

/// Refuses a table with too many rows.
pub fn check_rows(rows: usize) -> Result<(), String> {
    if rows > TABLE_ROWS {
        return Err(format!("has more rows than the limit of {TABLE_ROWS}"));
    }
    Ok(())
}
