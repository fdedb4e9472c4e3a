//! The holes that an export's rows name, each read once.

use std::{collections::BTreeMap, path::Path};

use glam::DVec3;

use super::Row;
use crate::{
    error::{Error, Result},
    files::stable_hash,
    input::{
        Record, limits, text,
        trajectory::{Trajectory, Wanted},
    },
    scene::Hole,
};

/// More remarks than this on a file of many holes would bury the audit's own summary.
const MOST_NOTES: usize = 3;

#[derive(Default)]
pub struct Holes {
    /// Empty if there is no trajectory.
    by_id: BTreeMap<Option<String>, Result<Hole, String>>,
    /// Of the file's text.
    pub hash: u64,
}

impl Holes {
    /// A file that gives none of the rows' holes is an error. A hole that it lacks only leaves that hole's dips unproven.
    pub fn read(path: Option<&Path>, rows: &[Row]) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::default()) };
        let text = text::read(path, limits::TABLE_BYTES)?;
        let mut by_id = BTreeMap::new();
        for record in rows.iter().filter_map(|row| row.record().ok()) {
            by_id.entry(record.hole_id).or_insert_with_key(|id: &Option<String>| {
                Hole::new(&Trajectory::parse_hole(&text, Wanted::new(None, id.as_deref()))?, DVec3::ZERO)
            });
        }
        match by_id.values().next() {
            Some(Err(cause)) if by_id.values().all(Result::is_err) => Err(Error::file(path, cause)),
            _ => Ok(Self { by_id, hash: stable_hash(&text) }),
        }
    }

    /// `None` if there is no trajectory, and otherwise the record's hole or why it cannot be had.
    pub fn of(&self, record: &Record) -> Option<Result<&Hole, &String>> {
        self.by_id.get(&record.hole_id).map(Result::as_ref)
    }

    pub fn notes(&self, logs_dips: bool) -> Vec<String> {
        let mut notes = Vec::new();
        for (id, hole) in &self.by_id {
            // That each row's own hole was picked from the file is no news here.
            let is_news = |note: &&String| id.is_none() || !note.ends_with("was read");
            notes.extend(hole.iter().flat_map(|hole| &hole.notes).filter(is_news).cloned());
        }
        notes.sort();
        notes.dedup();
        notes.truncate(MOST_NOTES);
        if self.by_id.is_empty() && logs_dips {
            notes.push("dip and dip direction were NOT checked, since that needs --trajectory FILE".into());
        }
        notes
    }
}
