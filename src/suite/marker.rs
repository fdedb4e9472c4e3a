//! The file by which a sweep's case is known.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, InFile, Result},
    input::{limits, text},
};

/// A case is judged on Hub alone only if this file is in it.
pub const FILE: &str = "sweep.json";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Marker {
    version: u32,
    /// What Hub must get right.
    #[serde(default)]
    tries: String,
}

pub fn contents(tries: &str) -> String {
    format!("{:#}\n", serde_json::json!(Marker { version: VERSION, tries: tries.into() }))
}

/// What a sweep's case tries. Any other folder gives `None`.
pub fn tries(folder: &Path) -> Result<Option<String>> {
    let path = folder.join(FILE);
    if path.symlink_metadata().is_err() {
        return Ok(None);
    }
    let marker = serde_json::from_str(&text::read(&path, limits::SETTINGS_BYTES)?);
    match marker.map_err(|error| format!("is not the marker of a sweep: {error}")).in_file(&path)? {
        Marker { version: VERSION, tries } => Ok(Some(tries)),
        Marker { version, .. } => Err(Error::file(
            path,
            format!("has version {version}, and this Boresight reads {VERSION}; write the sweep again"),
        )),
    }
}
