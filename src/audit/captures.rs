//! Each row's capture: from the disk, or fetched if it is missing and that was asked for.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use super::fetch::{self, Fetcher};
use crate::{
    check::Evidence,
    error::{Error, InFile, Result},
    files,
    input::{facts::Facts, limits},
    suite::Case,
};

/// The folder, among the images, that has a receipt for each one that was fetched.
const RECEIPTS: &str = ".boresight-fetched";
const RECEIPT_VERSION: u32 = 1;

/// Where a file was fetched from. It holds hashes, since a URL may be a secret.
#[derive(Serialize, Deserialize)]
struct Receipt {
    version: u32,
    address: String,
    content: String,
}

pub struct Captures {
    fetcher: Option<Fetcher>,
    /// The downloads that failed, by case, so that none is tried twice in a run.
    failed: Mutex<HashMap<String, Error>>,
}

impl Captures {
    pub fn new(fetcher: Option<Fetcher>) -> Self {
        Self { fetcher, failed: Mutex::default() }
    }

    fn on_disk(&self, case: &Case) -> Option<PathBuf> {
        let own = case.capture_path().ok().flatten().filter(|path| path.exists());
        own.or_else(|| {
            let mut fetched = fetch::EXTENSIONS.iter().filter_map(|extension| fetched_path(case, extension));
            fetched.find(|path| path.is_file()).filter(|_| self.fetcher.is_some())
        })
    }

    /// The row's own file, or one that was fetched from its present URL.
    pub fn path(&self, case: &Case) -> Option<PathBuf> {
        self.on_disk(case).filter(|path| !is_outdated(path, case))
    }

    pub fn may_have(&self, case: &Case) -> bool {
        self.fetcher.is_some() || case.has_capture().unwrap_or(false)
    }

    /// Changes when the capture does, or its path. `None` if there is none.
    pub fn stamp(&self, case: &Case) -> Option<String> {
        match self.on_disk(case) {
            Some(path) if is_outdated(&path, case) => None,
            Some(path) => Some(format!("{} {}", path.display(), content_hash(&path)?)),
            None => case.has_capture().ok()?.then(|| "in the record".into()),
        }
    }

    pub fn evidence(&self, case: &Case) -> Result<Evidence> {
        let path = match (self.on_disk(case), &self.fetcher) {
            (Some(path), _) if !is_outdated(&path, case) => Some(path),
            (Some(path), None) => {
                return Err(Error::file(path, "was fetched from another URL than the row has now; pass --fetch-from"));
            }
            (outdated, Some(fetcher)) if outdated.is_some() || !case.has_capture().unwrap_or(false) => {
                Some(self.fetch(fetcher, case, outdated)?)
            }
            _ => None,
        };
        let evidence = Case { capture: path.map(Ok).or_else(|| case.capture.clone()), ..case.clone() }.images()?;
        evidence.require_measurable().map(|()| evidence)
    }

    /// The download takes the place of one that is `outdated`.
    fn fetch(&self, fetcher: &Fetcher, case: &Case, outdated: Option<PathBuf>) -> Result<PathBuf> {
        let failed = || self.failed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(error) = failed().get(&case.name) {
            return Err(error.clone());
        }
        let save = || {
            let url = url_of(case).ok_or_else(|| "the row has no URL of a capture".to_owned());
            let fetched = url.and_then(|url| Ok((fetcher.image(&url)?, url)));
            let ((extension, bytes), url) =
                fetched.map_err(|cause| Error::Usage(format!("was not fetched: {cause}")))?;
            let path = fetched_path(case, extension).ok_or(Error::Usage("--fetch-from needs --images".into()))?;
            outdated.iter().try_for_each(|old| fs::remove_file(old).in_file(old))?;
            let receipt = Receipt { version: RECEIPT_VERSION, address: address_hash(&url), content: hash(&bytes) };
            files::write(&receipt_path(&path), &serde_json::to_vec(&receipt).in_file(&path)?)?;
            files::write(&path, &bytes).map(|()| path)
        };
        save().inspect_err(|error| drop(failed().insert(case.name.clone(), error.clone())))
    }
}

fn url_of(case: &Case) -> Option<String> {
    fetch::capture_url(Facts::of(case.row.as_deref().ok()?).urls)
}

fn hash(bytes: &[u8]) -> String {
    format!("{:016x}", XxHash3_64::oneshot(bytes))
}

fn address_hash(url: &str) -> String {
    hash(fetch::unsigned(url).as_bytes())
}

fn content_hash(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= limits::IMAGE_BYTES)?;
    Some(hash(&fs::read(path).ok()?))
}

fn receipt_path(image: &Path) -> PathBuf {
    files::folder_of(image).join(RECEIPTS).join(image.file_name().unwrap_or_default()).with_extension("json")
}

/// Whether a file is one that we fetched, from a URL that its row no longer has. A file of the user's own never is.
fn is_outdated(path: &Path, case: &Case) -> bool {
    let receipt = fs::read(receipt_path(path)).ok().and_then(|json| serde_json::from_slice::<Receipt>(&json).ok());
    receipt.is_some_and(|receipt| {
        url_of(case).is_some_and(|url| address_hash(&url) != receipt.address)
            && content_hash(path) == Some(receipt.content)
    })
}

/// A row's name never steers the path.
fn fetched_path(case: &Case, extension: &str) -> Option<PathBuf> {
    Some(case.selection.images.as_ref()?.join(format!("{}.{extension}", files::safe_name(&case.name))))
}
