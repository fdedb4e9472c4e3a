//! Every file that Boresight writes is written here: whole, or not at all.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{PoisonError, RwLock},
};

use image::RgbaImage;
use rayon::prelude::*;

use crate::error::{InFile, Result};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// Held for reading while a temporary file exists, so that an interrupt can wait for it to go.
static WRITING: RwLock<()> = RwLock::new(());

/// Waits for the writes under way, and lets no other start while `then` runs.
pub fn when_idle(then: impl FnOnce()) {
    let _all = WRITING.write().unwrap_or_else(PoisonError::into_inner);
    then();
}

/// Writes beside `path` and renames, making its folder if need be. Two writers at once each have
/// their own temporary file, so the result is wholly one's or the other's.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, bytes, false)
}

/// As [`write`], and on the disk before the rename, so that a power cut cannot empty the file.
pub fn write_durably(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, bytes, true)
}

fn write_with(path: &Path, bytes: &[u8], is_durable: bool) -> Result<()> {
    let attempt = || -> io::Result<()> {
        let Some(path) = &replaceable(path)? else {
            return fs::OpenOptions::new().append(true).open(path)?.write_all(bytes);
        };
        fs::create_dir_all(folder_of(path))?;
        let path = &of_any_length(path);
        let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.prefix(".boresight-").suffix(".tmp").tempfile_in(folder_of(path))?;
        file.as_file_mut().write_all(bytes)?;
        if is_durable {
            file.as_file().sync_all()?;
        }
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|error| format!("cannot be written: {error}")).in_file(path)
}

/// `tempfile` hands a path to Windows as it is, and only the canonical form may be 260 characters or longer.
fn of_any_length(path: &Path) -> PathBuf {
    let canonical = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    cfg!(windows).then(canonical).flatten().unwrap_or_else(|| path.to_owned())
}

/// The name to rename a new file to: `path`, or where its links lead, even if nothing is there yet.
/// There is none for a device, a pipe or an open stream such as `/dev/stdout`, which can only be written to.
fn replaceable(path: &Path) -> io::Result<Option<PathBuf>> {
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return Ok(None);
    }
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("its links go round in a loop"))
}

/// A path with `/` between its parts, which every system reads.
pub fn slashed(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The folder that holds `path`, which for a bare name is the current one.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a picture quickly, for a person to look at.
pub fn write_png(path: &Path, image: &RgbaImage) -> Result<()> {
    write(path, &encode_png(image, png::Compression::Fast, &[]).in_file(path)?)
}

/// A PNG with these text chunks and no other metadata. It has no alpha if the image is opaque.
pub fn encode_png(
    image: &RgbaImage,
    compression: png::Compression,
    text: &[(&str, &str)],
) -> Result<Vec<u8>, png::EncodingError> {
    let rgb = without_alpha(image);
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, image.width(), image.height());
    encoder.set_color(if rgb.is_some() { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_compression(compression);
    if matches!(compression, png::Compression::Fast) {
        // Of the filters that help at all, this is by far the quickest to undo, and a golden is read on every run.
        encoder.set_filter(png::Filter::Up);
    }
    for (key, value) in text {
        encoder.add_text_chunk((*key).to_owned(), value.replace(|c: char| !c.is_ascii(), "?"))?;
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(rgb.as_deref().map_or(image.as_raw(), <[_]>::as_flattened))?;
    writer.finish()?;
    Ok(bytes)
}

/// The colours of an image, if it is opaque.
fn without_alpha(image: &RgbaImage) -> Option<Vec<[u8; 3]>> {
    /// Fewer pixels than this are not worth a thread of their own.
    const THREAD_PIXELS: usize = 1 << 20;
    let pixels = image.as_chunks::<4>().0;
    // With no early exit inside a run, the loop vectorises.
    let is_opaque =
        |run: &[[u8; 4]]| run.iter().fold(u32::MAX, |all, &pixel| all & u32::from_le_bytes(pixel)) >> 24 == 255;
    let colors = || pixels.par_iter().with_min_len(THREAD_PIXELS).map(|&[r, g, b, _]| [r, g, b]).collect();
    pixels.chunks(1024).all(is_opaque).then(colors)
}

/// FNV-1a with a final mix. It decides shards and file names, so it must never change.
pub fn stable_hash(text: &str) -> u64 {
    let hash = text
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    let hash = (hash ^ (hash >> 33)).wrapping_mul(0xff51_afd7_ed55_8ccd);
    hash ^ (hash >> 33)
}

/// One harmless file name for any text. Text that had to be changed gets a hash, so that two never meet.
pub fn safe_name(text: &str) -> String {
    let keep = |c: char| if c.is_ascii_alphanumeric() || "-_.".contains(c) { c } else { '_' };
    let safe: String = text.trim_matches(['.', '-']).chars().take(60).map(keep).collect();
    if safe == text && !safe.is_empty() { safe } else { format!("{safe}~{:08x}", stable_hash(text) as u32) }
}

/// A relative path for a case's name, which cannot leave the folder that it is joined to.
pub fn safe_path(name: &str) -> PathBuf {
    name.split('/').map(safe_name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alpha_is_dropped_only_from_an_opaque_image() {
        let mut image = RgbaImage::from_pixel(50, 50, image::Rgba([1, 2, 3, 255]));
        assert_eq!(without_alpha(&image), Some(vec![[1, 2, 3]; 2500]));
        image[(49, 49)][3] = 254;
        assert_eq!(without_alpha(&image), None);
    }

    #[test]
    fn a_name_never_steers_a_path() {
        for name in ["../../etc", "/abs", "a/../b", "..", "", "C:\\x", "a\0b", &"x".repeat(999)] {
            let path = safe_path(name);
            assert!(path.components().all(|part| matches!(part, std::path::Component::Normal(_))), "{path:?}");
            assert!(path.as_os_str().len() < 100);
        }
        assert_eq!(safe_path("hole-1/box_2"), Path::new("hole-1/box_2"));
        assert_ne!(safe_name("a b"), safe_name("a?b"));
    }
}
