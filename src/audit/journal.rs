//! The rows that have been judged, as JSON Lines, so that the next run need not measure again what has not changed.
//!
//! It is only a cache. One of another version, or one that cannot be read, is passed over.

use std::{
    collections::HashMap,
    fs::File,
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

const VERSION: u32 = 3;

/// The first line. Each later one is a row's stamp, and the row.
#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    apps: Apps,
}

/// What an earlier run left.
#[derive(Default)]
pub struct Earlier {
    pub apps: Option<Apps>,
    /// By name, each with the stamp of all that it was judged on.
    pub rows: HashMap<String, (String, Judged)>,
}

fn path(folder: &Path, shard: Option<Shard>) -> PathBuf {
    let shard = shard.map_or_else(String::new, |Shard { index, count }| format!("-{index}-of-{count}"));
    folder.join(format!("audit-progress{shard}.jsonl"))
}

impl Earlier {
    /// A line that was cut short is passed over.
    pub fn read(folder: &Path, shard: Option<Shard>) -> Option<Self> {
        let mut lines = BufReader::new(File::open(path(folder, shard)).ok()?).split(b'\n').map_while(Result::ok);
        let header = serde_json::from_slice(&lines.next()?).ok().filter(|header: &Header| header.version == VERSION)?;
        let rows = lines.filter_map(|line| serde_json::from_slice::<(String, Judged)>(&line).ok());
        let rows = rows.map(|(stamp, judged)| (judged.row.case.clone(), (stamp, judged))).collect();
        Some(Self { apps: Some(header.apps), rows })
    }
}

pub struct Journal {
    path: PathBuf,
    file: Mutex<File>,
}

/// The newline comes before a line, so that it also ends one that an interrupted run left unfinished.
fn line(stamp: &str, judged: &Judged) -> serde_json::Result<String> {
    Ok(format!("\n{}", serde_json::to_string(&(stamp, judged))?))
}

impl Journal {
    /// Replaces the earlier one with one that has only the rows that are `kept`.
    pub fn start(folder: &Path, shard: Option<Shard>, apps: &Apps, kept: &[(String, Judged)]) -> Result<Self> {
        let path = path(folder, shard);
        let header = serde_json::to_string(&Header { version: VERSION, apps: apps.clone() });
        let lines = [header].into_iter().chain(kept.iter().map(|(stamp, judged)| line(stamp, judged)));
        files::write(&path, lines.collect::<Result<String, _>>().in_file(&path)?.as_bytes())?;
        let file = File::options().append(true).open(&path).in_file(&path)?;
        Ok(Self { path, file: Mutex::new(file) })
    }

    pub fn add(&self, stamp: &str, judged: &Judged) -> Result<()> {
        let line = line(stamp, judged).in_file(&self.path)?;
        self.file.lock().unwrap_or_else(PoisonError::into_inner).write_all(line.as_bytes()).in_file(&self.path)
    }
}
