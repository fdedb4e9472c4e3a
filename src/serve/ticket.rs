//! A ticket: its files, what each is used as, and the case that they make or what they lack.

use std::{collections::HashMap, sync::Arc};

use image::RgbaImage;
use serde_json::{Value, json};

use super::{
    dropped::{File, Kind},
    pairing::{Paired, Row, pair},
    roles::{Role, has_size_of_capture, likeness_to_capture},
};
use crate::{
    check::{Evidence, Model},
    error::{Error, InFile, Origin, Result},
    input::{Record, Settings, picture, text},
};

/// A capture and a screenshot. Any more images that no row claims are other rows' photos.
const MOST_LOOSE: usize = 2;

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
    capture: (Origin, Arc<RgbaImage>),
    others: HashMap<Role, (Origin, Arc<RgbaImage>)>,
}

impl Case {
    pub fn evidence(&self) -> Result<Evidence> {
        let (origin, capture) = self.capture.clone();
        let mut evidence = Evidence::new(self.record_origin.clone(), origin, capture);
        evidence.require_measurable()?;
        let image = |role| self.others.get(&role).cloned();
        evidence.texture = image(Role::Texture).map(|(_, texture)| texture);
        if let Some((origin, screenshot)) = image(Role::Hub) {
            evidence.add_screenshot(&origin, screenshot, &self.model.settings)?;
            image(Role::Chart).map(|(origin, chart)| evidence.add_chart(&origin, chart)).transpose()?;
        }
        Ok(evidence)
    }

    pub fn pixel_bytes(&self) -> usize {
        self.others.values().chain([&self.capture]).map(|(_, image)| image.len()).sum()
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
                Kind::Image => (&Role::OF_IMAGES, None),
                Kind::Records(_) => (&[Role::Record], None),
                Kind::Settings | Kind::Learned => (&[Role::Settings], None),
                Kind::BrokenRecord(cause) | Kind::Other(cause) => (&[], Some(cause)),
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
        let Sorting { rows, row, .. } = &self.sorting;
        json!({"id": id, "files": files.collect::<Value>(), "rows": rows, "row": row, "needs": needs, "error": error})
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
        let images: Vec<(usize, Result<RgbaImage>)> =
            (draft.used(is_image).filter(is_in_play).take(Role::OF_IMAGES.len() + 1))
                .map(|file| (file, picture::decode(&draft.files[file].bytes).in_file(&draft.files[file].name)))
                .collect();
        let inside = capture_in_record(row).in_file(&record_file.name);
        let is_surplus =
            self.assign(draft, record_file, &model.record, &images, inside.as_ref().ok().and_then(Option::as_ref));
        let mut others = HashMap::new();
        for (file, image) in images {
            let origin = Origin::File(draft.files[file].name.clone().into());
            let role = self.roles.get(&file).copied();
            let image = image.map(Arc::new).and_then(|image| {
                if matches!(role, Some(Role::Capture | Role::Hub)) {
                    Evidence::new(origin.clone(), origin.clone(), Arc::clone(&image)).require_measurable()?;
                }
                Ok(image)
            });
            let image = image.inspect_err(|_| self.unreadable.push(file))?;
            others.extend(role.map(|role| (role, (origin, image))));
        }
        if is_surplus {
            return Err(Lack::Needs("There are more images than one ticket uses. Set the others to “Not used”."));
        }
        let record_origin = Origin::File(record_file.name.clone().into());
        let capture = match others.remove(&Role::Capture) {
            Some(capture) => capture,
            None => (
                record_origin.clone(),
                Arc::new(inside?.ok_or(Lack::Needs("Now add the capture: the image that Field saved."))?),
            ),
        };
        Ok(Case { name: row.name.clone(), model, record_origin, capture, others })
    }

    /// A dropped `boresight.toml` applies to the records in and below its folder, as one on disk does.
    fn model(&mut self, draft: &Draft, row: &Row, mut settings: Settings, is_only_row: bool) -> Result<Model> {
        let record_file = &draft.files[row.file];
        let applies = |file: &File| {
            matches!(file.kind, Kind::Settings | Kind::Learned)
                && (is_only_row || record_file.name.starts_with(file.folder()))
        };
        for index in draft.used(applies) {
            let File { name, bytes, kind } = &draft.files[index];
            self.roles.insert(index, Role::Settings);
            if matches!(kind, Kind::Learned) {
                settings = Settings::default();
            }
            let applied = text::decode(bytes).and_then(|toml| settings.apply_toml(&toml, name));
            applied.inspect_err(|_| self.unreadable.push(index)).in_file(name)?;
        }
        let record = row.json.clone().and_then(|json| Record::parse(&json));
        Ok(Model::new(record.map_err(|cause| format!("{}: {cause}", row.name)).in_file(&record_file.name)?, settings))
    }

    /// Gives each image a role: the one that the user chose, or else the one that its name has in a case's folder, or
    /// else the one that its pixels suggest. Names are ignored where they conflict with the size that the record gives.
    /// True if images are left over.
    fn assign(
        &mut self,
        draft: &Draft,
        record_file: &File,
        record: &Record,
        images: &[(usize, Result<RgbaImage>)],
        inside: Option<&RgbaImage>,
    ) -> bool {
        let mut left: Vec<_> = images.iter().collect();
        let mut give = |file: usize, role: Role| {
            !self.roles.values().any(|&taken| taken == role) && self.roles.insert(file, role).is_none()
        };
        left.retain(|&&(file, _)| !draft.chosen.get(&file).is_some_and(|&role| give(file, role)));
        let named = |file: usize| Role::of_stem(&draft.files[file].stem());
        let sized =
            images.iter().filter(|(_, image)| image.as_ref().is_ok_and(|image| has_size_of_capture(image, record)));
        let sized: Vec<Option<Role>> = sized.map(|&(file, _)| named(file)).collect();
        let is_case_folder =
            record_file.stem() == "record" && (sized.is_empty() || sized.contains(&Some(Role::Capture)));
        let is_trusted = |role: &Role| is_case_folder || matches!(role, Role::Texture | Role::Chart);
        left.retain(|&&(file, _)| !named(file).filter(is_trusted).is_some_and(|role| give(file, role)));
        // An image that cannot be read scores 0, which sorts it between a likely capture and a likely screenshot.
        let likeness =
            |image: &Result<RgbaImage>| image.as_ref().map_or(0.0, |image| likeness_to_capture(image, record));
        left.sort_by(|a, b| likeness(&b.1).total_cmp(&likeness(&a.1)));
        left.retain(|(file, image)| {
            // Beside a record that holds its capture, an image of another size is the screenshot.
            let may_be_capture =
                inside.is_none_or(|inside| image.as_ref().is_ok_and(|image| image.dimensions() == inside.dimensions()));
            !((may_be_capture && give(*file, Role::Capture)) || give(*file, Role::Hub))
        });
        !left.is_empty()
    }
}

fn capture_in_record(row: &Row) -> Result<Option<RgbaImage>, String> {
    let inside = row.json.as_deref().map_or(Ok(None), picture::in_record)?;
    inside.map(|(key, bytes)| picture::decode(&bytes).map_err(|cause| format!("{key} {cause}"))).transpose()
}
