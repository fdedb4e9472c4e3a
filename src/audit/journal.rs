//! What a run has done so far, as JSON Lines, so that an interrupted one goes on where it stopped.

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{BufRead, BufReader, Write},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use serde::{Deserialize, Serialize};

use super::{apps::Apps, outcome::Judged};
use crate::{
    error::{InFile, Result},
    files,
    suite::shard::Shard,
};

const VERSION: u32 = 2;

/// The first line. Each later one is a capture's stamp and its row.
#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    export: String,
    apps: Apps,
}

/// The rows that were done, by name, each with its capture's stamp.
pub type Done = HashMap<String, (String, Judged)>;

pub struct Journal {
    path: PathBuf,
    file: Mutex<File>,
}

impl Journal {
    fn path(folder: &Path, shard: Option<Shard>) -> PathBuf {
        let shard = shard.map_or_else(String::new, |Shard { index, count }| format!("-{index}-of-{count}"));
        folder.join(format!("audit-progress{shard}.jsonl"))
    }

    fn open(path: PathBuf) -> Result<Self> {
        let file = File::options().append(true).open(&path).in_file(&path)?;
        Ok(Self { path, file: Mutex::new(file) })
    }

    pub fn start(folder: &Path, shard: Option<Shard>, export: &str, apps: &Apps) -> Result<Self> {
        let path = Self::path(folder, shard);
        let header = Header { version: VERSION, export: export.into(), apps: apps.clone() };
        files::write(&path, &serde_json::to_vec(&header).in_file(&path)?)?;
        Self::open(path)
    }

    /// `None` unless an earlier run of the same export left its journal. A line that was cut short is passed over.
    pub fn resume(folder: &Path, shard: Option<Shard>, export: &str) -> Option<(Apps, Done, Self)> {
        let path = Self::path(folder, shard);
        let mut lines = BufReader::new(File::open(&path).ok()?).split(b'\n').map_while(Result::ok);
        let header: Header = serde_json::from_slice(&lines.next()?).ok()?;
        if header.version != VERSION || header.export != export || header.apps.settings().is_err() {
            return None;
        }
        let rows = lines.filter_map(|line| serde_json::from_slice::<(String, Judged)>(&line).ok());
        let done = rows.map(|(stamp, judged)| (judged.row.case.clone(), (stamp, judged))).collect();
        Some((header.apps, done, Self::open(path).ok()?))
    }

    pub fn add(&self, stamp: &str, judged: &Judged) -> Result<()> {
        // The newline is written before the line, so that it also ends a line that an interrupted run left unfinished.
        let line = format!("\n{}", serde_json::to_string(&(stamp, judged)).in_file(&self.path)?);
        self.file.lock().unwrap_or_else(PoisonError::into_inner).write_all(line.as_bytes()).in_file(&self.path)
    }

    pub fn remove(self) {
        drop(self.file);
        // A journal that cannot be removed does no harm: the next run of the same export goes on from it.
        drop(fs::remove_file(self.path));
    }
}
