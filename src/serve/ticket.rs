//! A ticket: its files, what each is used as, and the case that they make or what they lack.

use std::{collections::HashMap, sync::Arc};

use serde_json::{Value, json};

use super::{
    cast::{Cast, Image, Unsorted},
    dropped::{File, Kind},
    pairing::{Paired, Row, pair},
    roles::Role,
};
use crate::{
    check::{Evidence, Model},
    error::{Error, InFile, Origin, Result},
    input::{Record, Settings, text},
};

/// A capture and a screenshot. Any more images that no row claims are other rows' photos.
const MOST_LOOSE: usize = 2;
/// No more of one row's images are decoded. That is two for each use.
const MOST_IMAGES: usize = 8;

/// What the user has given and chosen. Files are known by their place in the list.
#[derive(Clone, Default)]
pub struct Draft {
    pub files: Vec<File>,
    pub chosen: HashMap<usize, Role>,
    pub row: Option<usize>,
}

/// Why a ticket cannot be answered yet.
pub enum Lack {
    /// Nothing is wrong. This is what to do next.
    Needs(&'static str),
    Error(Error),
}

impl From<Error> for Lack {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// A case that can be measured.
pub struct Case {
    pub name: String,
    pub model: Model,
    record_origin: Origin,
    capture: Image,
    others: HashMap<Role, Image>,
}

impl Case {
    pub fn evidence(&self) -> Result<Evidence> {
        let mut evidence = self.capture.as_evidence(&self.record_origin);
        evidence.require_measurable()?;
        let image = |role| self.others.get(&role).map(|image| (image.origin.clone(), Arc::clone(&image.pixels)));
        evidence.texture = image(Role::Texture).map(|(_, texture)| texture);
        if let Some((origin, screenshot)) = image(Role::Hub) {
            evidence.add_screenshot(&origin, screenshot, &self.model.settings)?;
            image(Role::Chart).map(|(origin, chart)| evidence.add_chart(&origin, chart)).transpose()?;
        }
        Ok(evidence)
    }

    pub fn pixel_bytes(&self) -> usize {
        self.others.values().chain([&self.capture]).map(|image| image.pixels.len()).sum()
    }
}

pub struct Ticket {
    pub draft: Draft,
    pub case: Result<Case, Lack>,
    sorting: Sorting,
}

/// What was made of the files, as far as that got.
#[derive(Default)]
struct Sorting {
    rows: Vec<String>,
    /// Each row's hole and depth.
    places: Vec<String>,
    /// Why an image was left out.
    notes: HashMap<usize, &'static str>,
    row: Option<usize>,
    roles: HashMap<usize, Role>,
    /// The files that are in use and cannot be read.
    unreadable: Vec<usize>,
}

impl Ticket {
    /// `settings` are the folder's.
    pub fn new(draft: Draft, settings: Settings) -> Self {
        let mut sorting = Sorting::default();
        let case = sorting.case(&draft, settings);
        Self { draft, case, sorting }
    }

    /// The draft with more files. They replace those that could not be read. A record that comes to a whole ticket
    /// starts the next one, so that one customer's capture is never held against another's record.
    pub fn with_files(&self, new: Vec<File>) -> Draft {
        let Draft { files, chosen, row } = &self.draft;
        let is_held = |file: &File| files.iter().any(|held| held.name == file.name && held.bytes == file.bytes);
        let has_new = |test: fn(&File) -> bool| new.iter().any(|file| test(file) && !is_held(file));
        let has_new_record = has_new(File::is_record);
        let is_next = has_new_record
            && self.sorting.roles.values().any(|&role| role == Role::Capture)
            && self.sorting.row.is_some();
        let is_kept = |index: usize| match files[index].kind {
            Kind::Learned => !has_new(|file| matches!(file.kind, Kind::Learned)),
            _ if is_next => false,
            Kind::BrokenRecord(_) | Kind::Other(_) => !has_new_record,
            _ if !self.sorting.unreadable.contains(&index) => true,
            ref kind => !new.iter().any(|file| std::mem::discriminant(&file.kind) == std::mem::discriminant(kind)),
        };
        let mut draft = Draft { row: row.filter(|_| !has_new_record), ..Draft::default() };
        for index in (0..files.len()).filter(|&index| is_kept(index)) {
            draft.chosen.extend(chosen.get(&index).map(|&role| (draft.files.len(), role)));
            draft.files.push(files[index].clone());
        }
        for file in new {
            if !draft.files.iter().any(|held| held.name == file.name && held.bytes == file.bytes) {
                draft.files.push(file);
            }
        }
        draft
    }

    /// The draft with a file put to another use. The image that had that use gets this one's, so the two swap.
    pub fn with_role(&self, file: usize, role: Role) -> Draft {
        let mut draft = self.draft.clone();
        let holder = self.sorting.roles.iter().find(|&(_, held)| *held == role && Role::OF_IMAGES.contains(held));
        draft.chosen.extend(holder.map(|(&holder, _)| (holder, self.role(file))));
        draft.chosen.insert(file, role);
        if draft.files.get(file).is_some_and(File::is_record) {
            draft.row = None;
        }
        draft
    }

    /// The draft for another row, to which the choices of images for this one do not apply.
    pub fn with_row(&self, row: usize) -> Draft {
        let mut draft = Draft { row: Some(row), ..self.draft.clone() };
        if self.sorting.row.is_some() {
            draft.chosen.retain(|_, role| !Role::OF_IMAGES.contains(role));
        }
        draft
    }

    fn role(&self, file: usize) -> Role {
        self.sorting.roles.get(&file).or(self.draft.chosen.get(&file)).copied().unwrap_or(Role::Unused)
    }

    /// What the page shows of it.
    pub fn json(&self, id: &str) -> Value {
        let files = self.draft.files.iter().enumerate().map(|(index, file)| {
            let (uses, note): (&[Role], _) = match &file.kind {
                Kind::Image => (&Role::OF_IMAGES, self.sorting.notes.get(&index).copied()),
                Kind::Records(_) => (&[Role::Record], None),
                Kind::Settings | Kind::Learned | Kind::Defaults => (&[Role::Settings], None),
                Kind::BrokenRecord(cause) | Kind::Other(cause) => (&[], Some(cause.as_str())),
            };
            let is_left_out = self.draft.chosen.get(&index) == Some(&Role::Unused);
            // A record file is listed as a record even while a row of another file is shown.
            let role = if uses == [Role::Record] && !is_left_out { Role::Record } else { self.role(index) };
            json!({"name": file.name, "role": role, "uses": uses, "note": note})
        });
        let (needs, error) = match &self.case {
            Ok(_) => (None, None),
            Err(Lack::Needs(advice)) => (Some(advice), None),
            Err(Lack::Error(error)) => (None, Some(error.to_string())),
        };
        let Sorting { rows, places, row, .. } = &self.sorting;
        json!({"id": id, "files": files.collect::<Value>(), "rows": rows, "places": places, "row": row, "needs": needs, "error": error})
    }
}

impl Draft {
    fn is_used(&self, file: usize) -> bool {
        self.chosen.get(&file) != Some(&Role::Unused)
    }

    fn used(&self, test: impl Fn(&File) -> bool) -> impl Iterator<Item = usize> {
        (0..self.files.len()).filter(move |&index| self.is_used(index) && test(&self.files[index]))
    }

    /// Why there is no row.
    fn without_record(&self, loose: usize) -> Lack {
        let cause = |file: &File| match &file.kind {
            Kind::BrokenRecord(cause) | Kind::Other(cause) => Some(Error::file(&file.name, cause)),
            _ => None,
        };
        let meant = self.files.iter().filter(|file| file.is_record());
        if self.used(|file| matches!(file.kind, Kind::Records(_))).next().is_some() {
            Lack::Needs(
                "The export has too many rows to list. Add the capture, named after its row's id, or export only that row.",
            )
        } else if let Some(error) = meant.chain(&self.files).find_map(cause) {
            Lack::Error(error)
        } else if loose > 0 {
            Lack::Needs("Now add the record: drop its file, or paste its JSON or its table row with the header.")
        } else {
            Lack::Needs("Add a record and its capture.")
        }
    }
}

impl Sorting {
    fn case(&mut self, draft: &Draft, settings: Settings) -> Result<Case, Lack> {
        let Paired { rows, loose } = pair(&draft.files, |file| draft.is_used(file));
        self.rows = rows.iter().map(|row| row.name.clone()).collect();
        self.places = rows.iter().filter(|_| rows.len() > 1).map(Row::place).collect();
        if rows.is_empty() {
            return Err(draft.without_record(loose.len()));
        }
        // One row's answer must not be taken for another's, so none is picked unless it is the only one with an image.
        let whole: Vec<usize> =
            (0..rows.len()).filter(|&row| rows.len() == 1 || !rows[row].images.is_empty()).collect();
        self.row = draft.row.filter(|&row| row < rows.len()).or(whole.first().copied().filter(|_| whole.len() == 1));
        let choose = Lack::Needs("There are several records. Choose the ticket’s own in the list under Files.");
        let row = &rows[self.row.ok_or(choose)?];
        let record_file = &draft.files[row.file];
        let model = self.model(draft, row, settings, rows.len() == 1)?;

        let is_image = |file: &File| matches!(file.kind, Kind::Image);
        let loose = loose.iter().filter(|_| row.images.len() + loose.len() <= MOST_LOOSE);
        let is_in_play = |file: &usize| {
            row.images.contains(file) || loose.clone().any(|other| other == file) || draft.chosen.contains_key(file)
        };
        let mut images = Vec::new();
        for file in draft.used(is_image).filter(is_in_play).take(MOST_IMAGES) {
            let image = Image::read(&draft.files[file]).inspect_err(|_| self.unreadable.push(file))?;
            let chosen = draft.chosen.get(&file).copied();
            images.push(Unsorted { file, image, chosen, named: Role::of_stem(&draft.files[file].stem()) });
        }
        let record_origin = Origin::File(record_file.name.clone().into());
        let inside = Image::in_record(row, &record_origin).in_file(&record_file.name);
        let Cast { mut parts, left_out } =
            Cast::new(images, &model, record_file.stem() == "record", inside.as_ref().ok().and_then(Option::as_ref));
        self.notes = left_out;
        self.roles.extend(parts.iter().map(|(&role, &(file, _))| (file, role)));
        for (file, image) in [Role::Capture, Role::Hub].iter().filter_map(|role| parts.get(role)) {
            image.as_evidence(&record_origin).require_measurable().inspect_err(|_| self.unreadable.push(*file))?;
        }
        let capture = match parts.remove(&Role::Capture) {
            Some((_, capture)) => capture,
            None => inside?.ok_or(Lack::Needs("Now add the capture: the image that Field saved."))?,
        };
        let others = parts.into_iter().map(|(role, (_, image))| (role, image)).collect();
        Ok(Case { name: row.name.clone(), model, record_origin, capture, others })
    }

    /// A dropped `boresight.toml` applies to the records in and below its folder, as one on disk does.
    fn model(&mut self, draft: &Draft, row: &Row, mut settings: Settings, is_only_row: bool) -> Result<Model> {
        let record_file = &draft.files[row.file];
        let applies = |file: &File| {
            matches!(file.kind, Kind::Settings | Kind::Learned | Kind::Defaults)
                && (is_only_row || record_file.name.starts_with(file.folder()))
        };
        for index in draft.used(applies) {
            let File { name, bytes, kind } = &draft.files[index];
            self.roles.insert(index, Role::Settings);
            if matches!(kind, Kind::Learned | Kind::Defaults) {
                settings = Settings::default();
            }
            let applied = text::decode(bytes).and_then(|toml| settings.apply_toml(&toml, name));
            applied.inspect_err(|_| self.unreadable.push(index)).in_file(name)?;
        }
        let record = row.json.clone().and_then(|json| Record::parse(&json));
        Ok(Model::new(record.map_err(|cause| format!("{}: {cause}", row.name)).in_file(&record_file.name)?, settings))
    }
}
