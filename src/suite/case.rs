//! One case: which files are its own, and reading them.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use glam::DVec3;

use super::{
    Selection, marker,
    words::{path_word, shell_word},
};
use crate::{
    check::{Evidence, Model},
    error::{Error, InFile, Origin, Result},
    files::{folder_of, safe_name},
    input::{
        Choice, Record, Settings, View, limits,
        picture::{self, Picture},
        taps::{self, Taps},
        text,
        trajectory::{Trajectory, Wanted},
    },
    scene::Hole,
    timing::Stage,
};

/// Only to know an image from a sidecar beside it. Its content decides how it is read.
const IMAGE_EXTENSIONS: [&str; 14] =
    ["png", "jpg", "jpeg", "jpe", "jfif", "webp", "heic", "heif", "avif", "gif", "bmp", "tif", "tiff", "jxl"];

/// The names of a case's images, without their extensions. A name comes before any that it starts with.
pub const ROLES: [&str; 4] = ["hub-texture", "hub", "field", "texture"];

/// A record and the folder that its images are in.
#[derive(Debug, Clone)]
pub struct Case {
    pub name: String,
    /// The PATH that it was found under.
    pub root: PathBuf,
    pub record_path: PathBuf,
    /// Its row's JSON, or why there is none.
    pub row: Result<String>,
    /// Set for a row of an export, which shares its folder with the other rows.
    pub row_id: Option<String>,
    /// Its place among the rows of its file.
    pub row_number: usize,
    /// Its capture, where `--images` or `--capture` gives it.
    pub capture: Option<Result<PathBuf>>,
    pub selection: Arc<Selection>,
}

/// The names in a folder, sorted.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)
        .and_then(|list| list.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>())
        .in_file(folder)?;
    paths.sort();
    Ok(paths)
}

/// Whether a file is `stem` with one of `extensions`, in any letter case.
pub fn is_named(path: &Path, stem: &str, extensions: &[&str]) -> bool {
    path.file_stem().is_some_and(|found| found.eq_ignore_ascii_case(stem)) && has_extension(path, extensions)
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
}

pub fn is_image(path: &Path) -> bool {
    has_extension(path, &IMAGE_EXTENSIONS) || (path.extension().is_none() && !path.is_dir())
}

pub fn is_image_named(path: &Path, stem: &str) -> bool {
    path.file_stem().is_some_and(|found| found.eq_ignore_ascii_case(stem)) && is_image(path)
}

/// The one file among `paths`, if any. Two are an error, since either could be meant.
pub fn only<'a>(mut paths: impl Iterator<Item = &'a PathBuf>) -> Result<Option<PathBuf>> {
    match (paths.next(), paths.next()) {
        (Some(first), Some(second)) => {
            let second = second.file_name().unwrap_or_default().to_string_lossy();
            Err(Error::file(
                first,
                format!("{second} is beside it, and there can be only one of the two; remove the other"),
            ))
        }
        (first, _) => Ok(first.cloned()),
    }
}

/// The folders from `folder` up to the repository's root, nearest first. Outside a repository
/// they go up to `limit`, or else all the way.
fn folders_up(folder: &Path, limit: Option<&Path>) -> Vec<PathBuf> {
    let absolute = |path: &Path| match std::path::absolute(path) {
        Ok(plain) if !plain.components().any(|part| part == std::path::Component::ParentDir) => plain,
        _ => path.canonicalize().unwrap_or_else(|_| path.to_owned()),
    };
    let folder = absolute(folder);
    let limit = limit.map(absolute);
    let mut folders: Vec<PathBuf> = folder.ancestors().map(Path::to_owned).collect();
    let top = folders.iter().position(|folder| folder.join(".git").exists());
    let fallback = || limit.map(|limit| folders.iter().position(|folder| *folder == limit).unwrap_or(0));
    folders.truncate(top.or_else(fallback).map_or(usize::MAX, |top| top + 1));
    // Shown as the user would type them.
    let here = std::env::current_dir().unwrap_or_default();
    folders
        .into_iter()
        .map(|folder| folder.strip_prefix(&here).map_or_else(|_| folder.clone(), Path::to_owned))
        .collect()
}

/// What every `boresight.toml` down to `folder` says. Outside a repository they start at `root`.
pub fn settings_in(folder: &Path, root: &Path) -> Result<Settings> {
    let mut settings = Settings::default();
    for path in folders_up(folder, Some(root)).iter().rev().map(|folder| folder.join("boresight.toml")) {
        if path.symlink_metadata().is_ok() {
            settings.apply_toml(&text::read(&path, limits::SETTINGS_BYTES)?, &path.to_string_lossy()).in_file(&path)?;
        }
    }
    Ok(settings)
}

impl Case {
    pub fn folder(&self) -> &Path {
        folder_of(&self.record_path)
    }

    pub fn settings(&self) -> Result<Settings> {
        let mut settings = settings_in(self.folder(), if self.root.is_dir() { &self.root } else { self.folder() })?;
        self.selection.assign(&mut settings)?;
        Ok(settings)
    }

    pub fn model(&self) -> Result<Model> {
        let in_row = |cause: &str| self.row_id.as_ref().map_or_else(String::new, |id| format!("case {id}: ")) + cause;
        let record = Record::parse(self.row.as_ref().map_err(Error::clone)?)
            .map_err(|cause| in_row(&cause))
            .in_file(&self.record_path)?;
        Ok(Model::new(record, self.settings()?))
    }

    /// The case's own `field.*`, `texture.*` or `hub.*`.
    pub fn image_path(&self, stem: &str) -> Result<Option<PathBuf>> {
        only(self.own_images()?.iter().filter(|path| is_image_named(path, stem)))
    }

    /// What it tries, if it is a case of a sweep.
    pub fn tries(&self) -> Result<Option<String>> {
        if self.row_id.is_some() { Ok(None) } else { marker::tries(self.folder()) }
    }

    /// In a sweep, the chart stands for the capture.
    pub fn capture_path(&self) -> Result<Option<PathBuf>> {
        if self.tries()?.is_none() {
            return self.capture.clone().map_or_else(|| self.image_path("field"), |given| given.map(Some));
        }
        let marker = self.folder().join(marker::FILE);
        if self.capture.is_some() || self.image_path("field")?.is_some() {
            return Err(Error::file(
                marker,
                "makes this a case of a sweep, which has no capture; remove one of the two",
            ));
        }
        let chart = self.selection.hub_texture.clone().or(self.image_path("hub-texture")?);
        chart.map(Some).ok_or_else(|| Error::file(marker, "has no hub-texture.png beside it; write the sweep again"))
    }

    /// What was tapped in Field to make it, if that was kept.
    fn tapped(&self) -> Result<Option<taps::Tapped>> {
        let path = self.folder().join(taps::FILE);
        if self.row_id.is_some() || path.symlink_metadata().is_err() {
            return Ok(None);
        }
        let taps = Taps::parse(&text::read(&path, limits::SETTINGS_BYTES)?).in_file(&path)?;
        let preview = self.image_path("preview")?.ok_or_else(|| Error::file(&path, "has no preview.png beside it"))?;
        Ok(Some(taps::Tapped { taps, preview: decode(&preview)? }))
    }

    /// The capture and the file that holds it: its own, or else the record, as a `data:` URL.
    fn read_capture(&self) -> Result<Option<(PathBuf, Picture)>> {
        let own = self.capture_path();
        if let Ok(Some(path)) = own {
            return Stage::Decode.time(|| Picture::read(&path)).map(|capture| Some((path, capture)));
        }
        let Some((key, bytes)) = self.capture_in_record()? else { return own.map(|_| None) };
        let capture = Stage::Decode.time(|| Picture::decode(&bytes)).map_err(|cause| format!("{key} {cause}"));
        Ok(Some((self.record_path.clone(), capture.in_file(&self.record_path)?)))
    }

    fn capture_in_record(&self) -> Result<Option<(String, Vec<u8>)>> {
        self.row.as_deref().map_or(Ok(None), picture::in_record).in_file(&self.record_path)
    }

    pub fn has_capture(&self) -> Result<bool> {
        match self.capture_path() {
            Ok(Some(_)) => Ok(true),
            own => Ok(self.capture_in_record()?.is_some() || own?.is_some()),
        }
    }

    /// The capture and any own texture, at any size.
    pub fn images(&self) -> Result<Evidence> {
        let missing = match self.row_id {
            Some(_) => "is an export, so its captures must be given with --images DIR, or with --id ID --capture IMAGE",
            None if self.selection.id.is_some() => "has no field.* beside it; pass --images DIR or --capture IMAGE",
            None => "has no field.png, field.jpg or field.webp beside it; add one, or pass --capture IMAGE",
        };
        let (path, capture) = self.read_capture()?.ok_or_else(|| Error::file(&self.record_path, missing))?;
        let mut evidence =
            Evidence::new(Origin::File(self.record_path.clone()), Origin::File(path), Arc::new(capture.pixels));
        evidence.is_turned_in_browser = capture.is_turned_in_browser;
        evidence.is_chart = self.tries()?.is_some();
        evidence.texture = self.image_path("texture")?.map(|path| decode(&path)).transpose()?.map(Arc::new);
        Ok(evidence)
    }

    /// Refuses an image that is named nearly as one of the case's own, since the case would pass without it. One whose
    /// role a flag fills is meant to be left.
    fn refuse_unused_images(&self) -> Result<()> {
        let Selection { hub, hub_texture, .. } = &*self.selection;
        let flags = [hub_texture.as_ref(), hub.as_ref(), self.capture.iter().flatten().next(), None];
        let is_given =
            |path: &Path| flags.iter().flatten().any(|given| given.canonicalize().ok() == path.canonicalize().ok());
        for path in self.own_images()?.into_iter().filter(|path| path.extension().is_some()) {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            let Some((role, flag)) = ROLES.iter().zip(flags).find(|(role, _)| name.starts_with(**role)) else {
                continue;
            };
            if flag.is_none() && !is_image_named(&path, role) && !is_given(&path) {
                let extension = path.extension().unwrap_or_default().to_string_lossy();
                let cause = format!(
                    "would not be checked under this name; rename it {role}.{extension}, or move it out of the case"
                );
                return Err(Error::file(&path, cause));
            }
        }
        Ok(())
    }

    /// The images in the case's folder. A row of an export shares its folder, and so has none.
    fn own_images(&self) -> Result<Vec<PathBuf>> {
        let paths = if self.row_id.is_some() { Vec::new() } else { entries(self.folder())? };
        Ok(paths.into_iter().filter(|path| is_image(path)).collect())
    }

    /// Every image, each large enough to measure.
    pub fn evidence(&self, settings: &Settings) -> Result<Evidence> {
        self.refuse_unused_images()?;
        let mut evidence = self.images()?;
        evidence.require_measurable()?;
        let path = |given: &Option<PathBuf>, stem| {
            given.clone().map_or_else(|| self.image_path(stem), |given| Ok(Some(given)))
        };
        if let Some(path) = path(&self.selection.hub, "hub")? {
            evidence.add_screenshot(&Origin::File(path.clone()), Arc::new(decode(&path)?), settings)?;
        }
        if evidence.is_chart && evidence.hub.is_none() {
            let cause =
                "has no screenshot yet; show its record in Hub with hub-texture.png as the image, and save hub.png";
            return Err(Error::file(self.folder(), cause));
        }
        if let Some(path) = path(&self.selection.hub_texture, "hub-texture")?.filter(|_| !evidence.is_chart) {
            evidence.add_chart(&Origin::File(path.clone()), Arc::new(decode(&path)?))?;
        }
        evidence.tapped = self.tapped()?.map(Arc::new);
        Ok(evidence)
    }

    /// The nearest `trajectory.csv` or `.json`.
    pub fn trajectory_path(&self) -> Result<Option<PathBuf>> {
        let in_folder = |folder: &PathBuf| {
            // A folder above may be closed to us, which only means that it has none for us.
            let names =
                entries(if folder.as_os_str().is_empty() { Path::new(".") } else { folder }).unwrap_or_default();
            only(names.iter().filter(|path| is_named(path, "trajectory", &["csv", "json"]))).transpose()
        };
        folders_up(self.folder(), None).iter().find_map(in_folder).transpose()
    }

    pub fn golden_path(&self, view: View) -> PathBuf {
        let row = self.row_id.as_deref().map_or_else(String::new, |id| safe_name(id) + ".");
        let view = if view == View::Field { String::new() } else { format!("-{}", view.name()) };
        self.folder().join(format!("{row}golden{view}.png"))
    }

    /// `--case=NAME`, quoted.
    pub fn argument(&self) -> String {
        shell_word(&format!("--case={}", self.name))
    }

    /// The command that runs `verb` on this case alone, with the same settings.
    pub fn command(&self, verb: &str) -> String {
        if self.row_id.is_none() && (self.root == self.folder() || self.root == self.record_path) {
            return Selection { paths: vec![self.root.clone()], ..(*self.selection).clone() }.command(verb);
        }
        // Its own folder as PATH would, outside a repository, lose the settings above it.
        format!("{} {}", self.selection.command(verb), self.argument())
    }

    /// The command that finds this case's conventions, and saves them where it will read them.
    pub fn calibrate_command(&self) -> String {
        let file = if self.root.is_dir() { &self.root } else { self.folder() }.join("boresight.toml");
        let command = self.command("calibrate");
        if file.exists() { command } else { format!("{command} -o {}", path_word(&file)) }
    }

    /// Refuses to let an output replace one of this case's own files.
    pub fn protect(&self, output: &Path) -> Result<()> {
        let Ok(target) = output.canonicalize() else { return Ok(()) };
        let is_target = |path: &Path| path.canonicalize().is_ok_and(|path| path == target);
        let is_input_name = ROLES.iter().any(|stem| is_image_named(&target, stem))
            || is_named(&target, "boresight", &["toml"])
            || is_named(&target, "trajectory", &["csv", "json"]);
        let given = self.capture.iter().flatten().chain(&self.selection.hub).chain([&self.record_path]);
        if (is_input_name && self.folder().canonicalize().is_ok_and(|folder| folder == folder_of(&target)))
            || given.map(PathBuf::as_path).any(is_target)
        {
            return Err(Error::Usage(format!(
                "{} is an input, and will not be overwritten; choose another name",
                path_word(output)
            )));
        }
        Ok(())
    }
}

fn decode(path: &Path) -> Result<image::RgbaImage> {
    Stage::Decode.time(|| picture::read(path))
}

/// Reads the hole that is `named`, or else the record's, from a trajectory file.
pub fn load_hole(path: &Path, collar_m: DVec3, named: Option<&str>, record: &Record) -> Result<Hole> {
    Trajectory::parse_hole(&text::read(path, limits::TABLE_BYTES)?, Wanted::new(named, record.hole_id.as_deref()))
        .and_then(|trajectory| Hole::new(&trajectory, collar_m))
        .in_file(path)
}
