//! What each dropped file is, by its content. Archives are unpacked in memory.

use std::{
    io::{Cursor, Read},
    sync::Arc,
};

use hyper::body::Bytes;
use image::ImageFormat;

use super::{limits, refusal::Refusal};
use crate::{
    error::InFile,
    input::{
        Record, Settings,
        export::{self, ExportRow},
        text,
    },
};

/// Text with one of these keys, folded, near its start is meant for a record, even if it cannot be read.
const RECORD_KEYS: [&str; 5] = ["bohlines", "bohangles", "pointtrios", "deviceinfo", "cylindermapping"];
const NEAR_START_LETTERS: usize = 1 << 16;
/// An export is taken for one if any of this many rows can be read.
const TRIED_ROWS: usize = 50;
/// A file with such a name is meant for an image, so the decoder gets to say what is wrong with it.
const IMAGE_EXTENSIONS: [&str; 12] =
    ["png", "jpg", "jpeg", "jfif", "webp", "heic", "heif", "avif", "jxl", "gif", "bmp", "tiff"];

#[derive(Clone)]
pub enum Kind {
    Records(Arc<[ExportRow]>),
    /// With why it cannot be read.
    BrokenRecord(String),
    Image,
    Settings,
    /// Settings that the page has learned, which stand in for those of the folder.
    Learned,
    /// The default settings, which stand in for all others in the simulated ticket alone.
    Defaults,
    /// With why it is of no use.
    Other(String),
}

#[derive(Clone)]
pub struct File {
    /// With `/` after each folder or archive that it was in.
    pub name: String,
    pub bytes: Bytes,
    pub kind: Kind,
}

impl File {
    fn new(name: String, bytes: Bytes) -> Self {
        let file = Self { name: text::composed(&name), bytes, kind: Kind::Image };
        Self { kind: file.kind_by_content(), ..file }
    }

    pub fn learned(toml: &str) -> Self {
        Self { name: "learned settings".into(), bytes: toml.to_owned().into(), kind: Kind::Learned }
    }

    pub fn defaults() -> Self {
        Self { name: "default settings".into(), bytes: "# None is changed.".into(), kind: Kind::Defaults }
    }

    /// Empty, or with a `/` at its end.
    pub fn folder(&self) -> &str {
        &self.name[..self.name.rfind('/').map_or(0, |slash| slash + 1)]
    }

    /// Its own name's two parts, in lower case.
    fn stem_and_extension(&self) -> (String, String) {
        let own = &self.name[self.folder().len()..];
        let (stem, extension) = own.rsplit_once('.').unwrap_or((own, ""));
        (stem.to_lowercase(), extension.to_lowercase())
    }

    pub fn stem(&self) -> String {
        self.stem_and_extension().0
    }

    pub fn is_record(&self) -> bool {
        matches!(self.kind, Kind::Records(_) | Kind::BrokenRecord(_))
    }

    fn kind_by_content(&self) -> Kind {
        let extension = self.stem_and_extension().1;
        let format = image::guess_format(&self.bytes).ok();
        if matches!(format, Some(ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP)) {
            return Kind::Image;
        }
        let kind = match text::decode(&self.bytes) {
            Ok(text) if text.trim_start_matches([' ', '\n', '"', '\'']).starts_with("data:") => Kind::Image,
            Ok(text) if extension == "toml" || (text.contains('=') && Settings::from_toml(&text).is_ok()) => {
                Kind::Settings
            }
            Ok(text) => kind_of_text(&text),
            Err(_) if format.is_some() || self.bytes.get(4..8) == Some(b"ftyp") => Kind::Image,
            Err(cause) => Kind::Other(cause),
        };
        match kind {
            Kind::Other(_) if IMAGE_EXTENSIONS.contains(&extension.as_str()) => Kind::Image,
            kind => kind,
        }
    }
}

fn kind_of_text(text: &str) -> Kind {
    let cause = match export::split(text) {
        Ok(rows) => {
            let mut causes = rows.iter().take(TRIED_ROWS).map(|row| Record::parse(&row.json.clone()?).map(drop));
            match causes.next() {
                Some(Err(cause)) if !causes.any(|other| other.is_ok()) => cause,
                _ => return Kind::Records(rows.into()),
            }
        }
        Err(cause) => cause,
    };
    let start = text::fold(&text.chars().take(NEAR_START_LETTERS).collect::<String>());
    if RECORD_KEYS.iter().any(|key| start.contains(key)) { Kind::BrokenRecord(cause) } else { Kind::Other(cause) }
}

/// The files of one upload, outer folders first.
pub fn files(uploaded: Vec<(String, Bytes)>) -> Result<Vec<File>, Refusal> {
    let mut room = Room::WHOLE;
    let mut plain = Vec::new();
    for (name, bytes) in uploaded {
        if bytes.starts_with(b"PK\x03\x04") && !is_office_document(&name) {
            plain.extend(unpack(&name, &bytes, &mut room)?);
        } else if !is_litter(&name) {
            room.take(bytes.len())?;
            plain.push((name, bytes));
        }
    }
    let has_capture = |folder: &&str| {
        plain.iter().any(|(name, _)| name.strip_prefix(folder).is_some_and(|own| own.starts_with("field.")))
    };
    let case_folders = plain.iter().filter_map(|(name, _)| name.strip_suffix("record.json"));
    let case_folders: Vec<String> = case_folders.filter(has_capture).map(str::to_owned).collect();
    plain.retain(|(name, _)| !is_output(name, &case_folders));
    plain.sort_by_cached_key(|(name, _)| (name.matches('/').count(), name.clone()));
    Ok(plain.into_iter().map(|(name, bytes)| File::new(name, bytes)).collect())
}

/// Refuses files that came in several uploads, and together are over the limits.
pub fn require_room(files: &[File]) -> Result<(), Refusal> {
    let mut room = Room::WHOLE;
    files.iter().try_for_each(|file| room.take(file.bytes.len()))
}

/// These are archives too, and their thumbnails are no captures.
fn is_office_document(name: &str) -> bool {
    [".docx", ".xlsx", ".pptx", ".odt", ".ods"].iter().any(|extension| name.to_lowercase().ends_with(extension))
}

/// What file managers leave about.
fn is_litter(name: &str) -> bool {
    name.split('/').any(|part| ["__MACOSX", ".DS_Store", "Thumbs.db", ".git"].contains(&part) || part.starts_with("._"))
}

/// What a bundle or a golden case holds besides its inputs.
fn is_output(name: &str, case_folders: &[String]) -> bool {
    let is_made =
        |below: &str| ["report/", "golden.", "golden-", "corrected-"].iter().any(|start| below.starts_with(start));
    case_folders.iter().any(|folder| name.strip_prefix(folder).is_some_and(is_made))
}

/// What is left of a ticket's limits.
struct Room {
    bytes: usize,
    files: usize,
}

impl Room {
    const WHOLE: Self = Self { bytes: limits::TICKET_BYTES, files: limits::FILES };

    fn take(&mut self, bytes: usize) -> Result<(), Refusal> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(Refusal::too_large)?;
        self.files = self.files.checked_sub(1).ok_or_else(Refusal::too_large)?;
        Ok(())
    }
}

/// An archive's own word on its sizes is not taken.
fn unpack(name: &str, bytes: &[u8], room: &mut Room) -> Result<Vec<(String, Bytes)>, Refusal> {
    let advice =
        |error: &dyn std::fmt::Display| format!("cannot be unpacked ({error}); unpack it yourself and drop its files");
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| advice(&error)).in_file(name)?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| advice(&error)).in_file(name)?;
        // A Mac writes UTF-8 and does not say so.
        let inner = str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name());
        let inner = inner.map_err(|error| advice(&error)).in_file(name)?.replace('\\', "/");
        if entry.is_dir() || is_litter(&inner) {
            continue;
        }
        let mut content = Vec::new();
        entry.take(room.bytes as u64 + 1).read_to_end(&mut content).map_err(|error| advice(&error)).in_file(name)?;
        room.take(content.len())?;
        files.push((format!("{name}/{inner}"), content.into()));
    }
    Ok(files)
}
