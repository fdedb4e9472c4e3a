//! `init`.

use std::path::Path;

use super::output;
use crate::{
    error::{Error, Result},
    files,
    report::text::printable,
    suite::path_word,
};

const SETTINGS: &[u8] = include_bytes!("../../assets/boresight.toml");
/// A simulated capture from the three.js stand-in.
const SAMPLE: [(&str, &[u8]); 3] = [
    ("record.json", include_bytes!("../../goldens/plain/record.json")),
    ("field.png", include_bytes!("../../goldens/plain/field.png")),
    ("golden.png", include_bytes!("../../goldens/plain/golden.png")),
];

pub fn run(folder: &Path) -> Result<u8> {
    // The sample goes where a bare `boresight check` will look for it.
    let sample = if folder.ends_with("goldens") { folder.join("sample") } else { folder.join("goldens/sample") };
    let mut contents = vec![(folder.join("boresight.toml"), SETTINGS)];
    contents.extend(SAMPLE.map(|(name, bytes)| (sample.join(name), bytes)));
    if let Some((path, _)) = contents.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Error::file(path, "exists already, so nothing was written; choose another folder"));
    }
    for (path, bytes) in &contents {
        files::write(path, bytes)?;
        output::print(&format!("Wrote {}\n", printable(&path.to_string_lossy())))?;
    }
    output::print(&format!("The sample is a simulated capture. Next: boresight check {}\n", path_word(folder)))
        .map(|()| 0)
}
