//! Each row's capture: from the disk, or fetched if it is missing and that was asked for.

use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

use super::fetch::{self, Fetcher};
use crate::{
    check::Evidence,
    error::{Error, Result},
    files,
    input::facts::Facts,
    suite::Case,
};

pub struct Captures {
    fetcher: Option<Fetcher>,
    /// The downloads that failed, by case, so that none is tried twice in a run.
    failed: Mutex<HashMap<String, Error>>,
}

impl Captures {
    pub fn new(fetcher: Option<Fetcher>) -> Self {
        Self { fetcher, failed: Mutex::default() }
    }

    /// The row's own file, or one that was fetched for it.
    pub fn path(&self, case: &Case) -> Option<PathBuf> {
        case.capture_path().ok().flatten().or_else(|| {
            let mut fetched = fetch::EXTENSIONS.iter().filter_map(|extension| fetched_path(case, extension));
            fetched.find(|path| path.is_file()).filter(|_| self.fetcher.is_some())
        })
    }

    pub fn has_failed_a_fetch(&self) -> bool {
        !self.failed.lock().unwrap_or_else(PoisonError::into_inner).is_empty()
    }

    pub fn may_have(&self, case: &Case) -> bool {
        self.fetcher.is_some() || case.has_capture().unwrap_or(false)
    }

    /// Changes when the capture does. `None` if there is none.
    pub fn stamp(&self, case: &Case) -> Option<String> {
        let Some(path) = self.path(case) else { return case.has_capture().ok()?.then(|| "in the record".into()) };
        let metadata = path.metadata().ok()?;
        Some(format!("{} {:?}", metadata.len(), metadata.modified().ok()))
    }

    pub fn evidence(&self, case: &Case) -> Result<Evidence> {
        let path = match (self.path(case), &self.fetcher) {
            (None, Some(fetcher)) if !case.has_capture().unwrap_or(false) => Some(self.fetch(fetcher, case)?),
            (path, _) => path,
        };
        let evidence = Case { capture: path.map(Ok).or_else(|| case.capture.clone()), ..case.clone() }.images()?;
        evidence.require_measurable().map(|()| evidence)
    }

    fn fetch(&self, fetcher: &Fetcher, case: &Case) -> Result<PathBuf> {
        let failed = || self.failed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(error) = failed().get(&case.name) {
            return Err(error.clone());
        }
        let urls = Facts::of(case.row.as_deref().unwrap_or("")).urls;
        let saved = fetcher.image(&urls).map_err(|cause| Error::Usage(format!("was not fetched: {cause}"))).and_then(
            |(extension, bytes)| {
                let path = fetched_path(case, extension).ok_or(Error::Usage("--fetch-from needs --images".into()))?;
                files::write(&path, &bytes).map(|()| path)
            },
        );
        saved.inspect_err(|error| drop(failed().insert(case.name.clone(), error.clone())))
    }
}

/// A row's name never steers the path.
fn fetched_path(case: &Case, extension: &str) -> Option<PathBuf> {
    Some(case.selection.images.as_ref()?.join(format!("{}.{extension}", files::safe_name(&case.name))))
}
