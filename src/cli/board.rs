//! The two hidden commands behind the npm package's `checkField`.

use std::path::Path;

use serde_json::json;

use super::output;
use crate::{check::photo, error::Result, files, input::picture, locate::board};

pub fn draw(path: &Path) -> Result<u8> {
    output::require_png(path)?;
    files::write_png(path, &board::draw()).map(|()| 0)
}

/// Prints the taps of one trio. There are none if the screenshot lacks the board or the BOHs.
pub fn plan(preview: &Path, pixel_ratio: f64, trio: usize) -> Result<u8> {
    let taps = photo::plan(&picture::read(preview)?, pixel_ratio, trio).unwrap_or_default();
    let taps: Vec<_> =
        taps.iter().map(|(at, target)| json!({"at": at.to_array(), "target": target.to_array()})).collect();
    output::print(&format!("{}\n", json!(taps))).map(|()| 0)
}
