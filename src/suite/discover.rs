//! From the paths on a command line to cases, and to goldens that have none.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    Case, Selection,
    case::{entries, has_extension, is_image, is_image_named, is_named, only},
};
use crate::{
    error::{Error, InFile, Result},
    files::{folder_of, slashed},
    input::{
        Choice, Settings, View, export, limits,
        text::{self, composed},
    },
    outcome::{Job, ShardReport},
};

/// Where cases are looked for when no PATH is given.
pub const DEFAULT_PATH: &str = "goldens";
const RECORD_EXTENSIONS: [&str; 4] = ["json", "jsonl", "ndjson", "csv"];
/// Of the files, other than records and images, that lie among cases.
const OTHER_EXTENSIONS: [&str; 6] = ["toml", "txt", "md", "log", "xml", "html"];

/// What a search turned up.
pub struct Found {
    /// By name.
    pub cases: Vec<Case>,
    /// Goldens that no case uses.
    pub orphans: Vec<PathBuf>,
    pub shard: Option<ShardReport>,
    pub selection: Arc<Selection>,
}

impl Found {
    /// The case, where a command takes only one.
    pub fn single(mut self, command: &str) -> Result<Case> {
        match self.cases.len() {
            1 => Ok(self.cases.remove(0)),
            count => Err(Error::Usage(format!(
                "{command} takes one case, and there are {count}; give its path, --case NAME or --id ID"
            ))),
        }
    }
}

struct Walk {
    found: Found,
    job: Job,
    /// Real paths already seen, which also ends a loop of links.
    visited: HashSet<PathBuf>,
    /// The files of `--images` by the [`image_key`] of their stems.
    images: HashMap<String, Vec<PathBuf>>,
}

/// Finds the selected cases. Finding none is an error, except where there are goldens to prune.
pub fn discover(selection: &Selection, job: Job) -> Result<Found> {
    selection.assign(&mut Settings::default())?;
    let found = Found { cases: Vec::new(), orphans: Vec::new(), shard: None, selection: Arc::new(selection.clone()) };
    let mut search = Walk { found, job, visited: HashSet::new(), images: HashMap::new() };
    if let Some(file) = selection.images.as_deref().filter(|path| path.is_file()) {
        return Err(Error::file(file, "is a file, and --images takes a folder; for one image use --capture"));
    }
    for path in selection.images.as_deref().map(entries).transpose()?.into_iter().flatten() {
        let key = if path.is_dir() { path.file_name() } else { path.file_stem().filter(|_| is_image(&path)) };
        search.images.entry(image_key(&key.unwrap_or_default().to_string_lossy())).or_default().push(path);
    }
    for path in &selection.paths {
        if path == Path::new(DEFAULT_PATH) && !path.exists() {
            return Err(Error::file(path, "is not here; give the PATH of a case, a folder of cases or a record file"));
        } else if std::fs::metadata(path).in_file(path)?.is_dir() {
            search.folder(path, path);
        } else if is_image(path) && path.extension().is_some() {
            return Err(Error::file(path, "is an image; give the case's folder, or its record with --capture IMAGE"));
        } else if path.canonicalize().map_or(true, |real| search.visited.insert(real)) {
            search.record(path, path, Ok(()));
        }
    }
    let mut found = search.found;
    make_names_unique(&mut found.cases);
    found.cases.retain(|case| selection.accepts(&case.name));
    found.cases.sort_by(|a, b| a.name.cmp(&b.name));
    if found.cases.is_empty() && (job != Job::Bless || found.orphans.is_empty()) {
        let paths: Vec<_> = selection.paths.iter().map(|path| path.to_string_lossy()).collect();
        let is_narrowed = selection.filter.is_some() || selection.id.is_some() || !selection.names.is_empty();
        let why = if is_narrowed {
            "that match the given name or id; without it, `boresight check -v` lists them"
        } else {
            "(a case is a folder with record.json and field.*)"
        };
        return Err(Error::Usage(format!("no cases found in {} {why}", paths.join(", "))));
    }
    if found.cases.len() > 1 && (selection.capture.is_some() || selection.hub.is_some()) {
        let cause = format!("--capture and --hub are for one case, and there are {}", found.cases.len());
        return Err(Error::Usage(format!("{cause}; pick one with --id ID or --case NAME")));
    }
    if let Some(shard) = selection.shard {
        found.shard = Some(super::fingerprint::of_run(shard, &found.cases, job));
        found.cases.retain(|case| shard.holds(&case.name));
    }
    Ok(found)
}

/// Names that clash get their PATH in front, and then a number.
fn make_names_unique(cases: &mut [Case]) {
    let mut roots: HashMap<String, HashSet<PathBuf>> = HashMap::new();
    for case in cases.iter() {
        roots.entry(case.name.clone()).or_default().insert(case.root.clone());
    }
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for case in cases {
        if roots[&case.name].len() > 1 {
            case.name = if case.row_id.is_some() {
                format!("{}/{}", slashed(&case.record_path), case.name)
            } else {
                slashed(case.folder())
            };
        }
        let count = counts.entry(case.name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            case.name = format!("{}#{count}", case.name);
        }
    }
}

/// A folder's path below `root`, or its own name if it is the root.
fn name_of(root: &Path, folder: &Path) -> String {
    match folder.strip_prefix(root) {
        Ok(below) if !below.as_os_str().is_empty() => slashed(below),
        _ => folder
            .canonicalize()
            .ok()
            .and_then(|real| Some(real.file_name()?.to_string_lossy().into_owned()))
            .unwrap_or_else(|| "case".into()),
    }
}

/// What an id and its image's name must share. File systems differ on letter case, and on how they store an accent.
fn image_key(name: &str) -> String {
    composed(&name.to_lowercase())
}

/// The error for a link that leads nowhere, unless its name shows that it was to a file and not to a folder of cases.
fn lost_folder(path: &Path) -> Option<Error> {
    let is_file = has_extension(path, &RECORD_EXTENSIONS)
        || has_extension(path, &OTHER_EXTENSIONS)
        || (path.extension().is_some() && is_image(path));
    if is_file {
        return None;
    }
    let error = path.metadata().err()?;
    let cause = match path.read_link() {
        Ok(target) => format!("is a link to {}, which cannot be reached: {error}; mend or remove it", target.display()),
        Err(_) if error.kind() == std::io::ErrorKind::NotFound => return None,
        Err(_) => error.to_string(),
    };
    Some(Error::file(path, cause))
}

fn golden_view(path: &Path) -> Option<View> {
    let name = path.file_name()?.to_str()?.strip_prefix("golden")?.strip_suffix(".png")?;
    let is_it = |&&(view, value): &&(&str, View)| {
        if value == View::Field { name.is_empty() } else { name.strip_prefix('-') == Some(view) }
    };
    View::SPELLINGS.iter().find(is_it).map(|&(_, view)| view)
}

impl Walk {
    fn folder(&mut self, root: &Path, folder: &Path) {
        if folder.canonicalize().is_ok_and(|real| !self.visited.insert(real)) {
            return;
        }
        let plain_record = folder.join("record.json");
        let paths = match entries(folder) {
            Ok(paths) => paths,
            Err(error) => return self.record(root, &plain_record, Err(error)),
        };
        let goldens: Vec<(&PathBuf, View)> = paths.iter().filter_map(|path| Some((path, golden_view(path)?))).collect();
        let uses_goldens = matches!(self.job, Job::Test | Job::Bless) && !goldens.is_empty();
        let before = self.found.cases.len();
        let record = only(paths.iter().filter(|path| is_named(path, "record", &RECORD_EXTENSIONS)));
        match &record {
            Ok(Some(path)) => self.record(root, path, Ok(())),
            Err(error) => self.record(root, &plain_record, Err(error.clone())),
            // A case that has lost its record must not drop out of the run unseen.
            Ok(None) if paths.iter().any(|path| path.ends_with(super::marker::FILE)) => {
                self.record(root, &plain_record, Err(Error::file(&plain_record, "is missing; write the sweep again")));
            }
            Ok(None) if !uses_goldens && paths.iter().any(|path| is_image_named(path, "field")) => {
                self.record(
                    root,
                    &plain_record,
                    Err(Error::file(&plain_record, "is missing, though there is a capture beside it")),
                );
            }
            Ok(None) => {}
        }
        if uses_goldens && self.found.selection.accepts(&name_of(root, folder)) {
            let is_used = |view: View| match self.found.cases.get(before) {
                Some(case) => {
                    view == View::Field || case.settings().map_or(true, |settings| settings.views.contains(&view))
                }
                None => !matches!(record, Ok(None)),
            };
            let orphans: Vec<PathBuf> =
                goldens.into_iter().filter(|&(_, view)| !is_used(view)).map(|(path, _)| path.clone()).collect();
            self.found.orphans.extend(orphans);
        }
        let is_searched = |path: &&PathBuf| {
            path.file_name().is_some_and(|name| name != "node_modules" && !name.to_string_lossy().starts_with('.'))
        };
        let (below, others): (Vec<_>, Vec<_>) = paths.iter().filter(is_searched).partition(|path| path.is_dir());
        // A case behind a broken link must not drop out of the run unseen either.
        for (path, error) in others.into_iter().filter_map(|path| Some((path, lost_folder(path)?))) {
            self.record(root, &path.join("record.json"), Err(error));
        }
        // Real folders go first, so that a link to one does not lend it its name.
        let (links, folders): (Vec<_>, Vec<_>) = below.into_iter().partition(|path| path.is_symlink());
        folders.into_iter().chain(links).for_each(|below| self.folder(root, below));
    }

    /// Adds a case for each row of a record file, or one that carries its error.
    fn record(&mut self, root: &Path, path: &Path, readable: Result<()>) {
        let selection = Arc::clone(&self.found.selection);
        let rows = readable.and_then(|()| export::split(&text::read(path, limits::TABLE_BYTES)?).in_file(path));
        let is_plain = is_named(path, "record", &RECORD_EXTENSIONS);
        let name = if is_plain {
            name_of(root, folder_of(path))
        } else {
            path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
        };
        let case = |name, row, row_id, capture| Case {
            name,
            root: root.to_owned(),
            record_path: path.to_owned(),
            row,
            row_id,
            row_number: 0,
            capture,
            selection: Arc::clone(&selection),
        };
        let given = || selection.capture.clone().map(Ok);
        let rows = match rows {
            Ok(rows) => rows,
            Err(error) => return self.found.cases.push(case(name, Err(error), None, given())),
        };
        let is_export = rows.len() > 1 || selection.images.is_some();
        let ids: Vec<Option<String>> = rows.iter().map(|row| row.id.clone()).collect();
        let mut counts: HashMap<&String, usize> = HashMap::new();
        ids.iter().flatten().for_each(|id| *counts.entry(id).or_default() += 1);
        for (number, (row, id)) in
            (1..).zip(rows.into_iter().zip(&ids)).filter(|(_, (_, id))| selection.accepts_id(id.as_deref()))
        {
            let row = row.json.in_file(path);
            // One row picked from an export in a case's folder has the capture beside it.
            if !is_export
                || (selection.id.is_some()
                    && selection.images.is_none()
                    && id.as_ref().is_some_and(|id| counts[id] == 1))
            {
                self.found.cases.push(case(
                    id.clone().filter(|_| is_export).unwrap_or_else(|| name.clone()),
                    row,
                    None,
                    given(),
                ));
                continue;
            }
            let label = id.clone().unwrap_or_else(|| format!("row-{number}"));
            let capture = given().or_else(|| {
                selection.images.as_ref().map(|folder| match id {
                    Some(id) if counts[id] > 1 => Err(Error::file(
                        path,
                        format!("has {} rows with the id {id}, so their captures cannot be told apart", counts[id]),
                    )),
                    Some(id) => self.image_of(folder, id),
                    None => Err(Error::file(
                        path,
                        format!("row {number} cannot be read, or has no id to find its capture by"),
                    )),
                })
            });
            let name = if root == path || root == folder_of(path) { label.clone() } else { format!("{name}/{label}") };
            self.found.cases.push(Case { row_number: number, ..case(name, row, Some(label), capture) });
        }
    }

    /// `<id>.*` or `<id>/field.*`. The id is only ever looked up in a listing, never made into a path.
    fn image_of(&self, folder: &Path, id: &str) -> Result<PathBuf> {
        let missing = || Error::file(folder, format!("has no image named {id}.png, .jpg or .webp"));
        match only(self.images.get(&image_key(id)).into_iter().flatten())?.ok_or_else(missing)? {
            path if path.is_dir() => {
                only(entries(&path)?.iter().filter(|path| is_image_named(path, "field")))?.ok_or_else(missing)
            }
            path => Ok(path),
        }
    }
}
