//! A static page that opens from disk. The report goes in as data, and the page's scripts only
//! ever set it as text, so there is no template and nothing to escape for HTML.

use std::path::{Component, Path};

use crate::{error::Result, files, outcome::Report};

/// Files that are built into the binary, by name.
pub type Assets = &'static [(&'static str, &'static [u8])];

/// The [`Assets`] of these names in one folder of the repository.
macro_rules! assets {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $folder, "/", $name)))),*]
    };
}
pub(crate) use assets;

/// The page itself is last, so that it is not there before what it loads.
pub const ASSETS: Assets = assets!("assets/report": "report.css", "viewer.css", "dom.js", "model.js", "list.js",
    "bless.js", "details.js", "overlay.js", "camera.js", "viewer.js", "keys.js", "main.js", "index.html");

/// The files of a report's page, but for its pictures, in the order in which to write them.
pub fn page_files(report: &Report) -> impl Iterator<Item = (String, Vec<u8>)> + use<> {
    let data = serde_json::to_string(report).unwrap_or_default().replace('<', "\\u003c");
    let data = ("data.js".into(), format!("window.BORESIGHT_REPORT = {data};\n").into_bytes());
    [data].into_iter().chain(ASSETS.iter().map(|&(name, bytes)| (name.into(), bytes.into())))
}

/// Writes the page into `folder`, with a copy of each picture that is not there already.
pub fn write(report: &Report, folder: &Path) -> Result<()> {
    let mut report = report.clone();
    report.hints.splice(0..0, std::mem::take(&mut report.errors));
    let galleries = report
        .cases
        .iter_mut()
        .flat_map(|case| case.goldens.iter_mut().map(|golden| &mut golden.files).chain([&mut case.files]));
    let mut copies = 0;
    for gallery in galleries {
        for (role, path) in std::mem::take(gallery) {
            let url = match url_within(folder, Path::new(&path)) {
                Some(url) => url,
                // A merged report names files of another machine, which may be absent or not pictures.
                None => {
                    let Some(bytes) = png_bytes(Path::new(&path)) else { continue };
                    copies += 1;
                    let url = format!("images/{copies}.png");
                    files::write(&folder.join(&url), &bytes)?;
                    url
                }
            };
            gallery.insert(role, url);
        }
    }
    page_files(&report).try_for_each(|(name, bytes)| files::write(&folder.join(name), &bytes))
}

pub fn url_within(folder: &Path, path: &Path) -> Option<String> {
    let is_plain = |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.~".contains(c));
    let parts = path.strip_prefix(folder).ok()?.components().map(|part| match part {
        Component::Normal(name) => name.to_str().filter(is_plain),
        _ => None,
    });
    Some(parts.collect::<Option<Vec<_>>>()?.join("/"))
}

pub fn png_bytes(path: &Path) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    std::io::Read::read_to_end(
        &mut crate::input::text::open(path, crate::input::limits::IMAGE_BYTES).ok()?,
        &mut bytes,
    )
    .ok()?;
    bytes.starts_with(b"\x89PNG").then_some(bytes)
}
