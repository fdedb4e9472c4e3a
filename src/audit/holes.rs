//! The holes that an export's rows name, each read once.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use glam::DVec3;

use super::Row;
use crate::{
    error::{Error, Result},
    files::stable_hash,
    input::{
        Record, limits, text,
        trajectory::{Trajectory, Wanted},
    },
    scene::{Hole, LENGTH_M},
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
        let ids: BTreeSet<Option<String>> = rows.iter().filter_map(|row| Some(row.record().ok()?.hole_id)).collect();
        let are_several = ids.iter().flatten().count() > 1;
        let hole = |id: &Option<String>| {
            let wanted = match id {
                Some(id) if are_several => Wanted::OneOfSeveral(id),
                Some(id) => Wanted::Named(id),
                None if are_several => return Err("cannot be matched to a row that names no hole".into()),
                None => Wanted::Only,
            };
            Hole::new(&Trajectory::parse_hole(&text, wanted)?, DVec3::ZERO)
        };
        let by_id: BTreeMap<_, _> = ids.iter().map(|id| (id.clone(), hole(id))).collect();
        match by_id.values().next() {
            Some(Err(cause)) if by_id.values().all(Result::is_err) => Err(Error::file(path, cause)),
            _ => Ok(Self { by_id, hash: stable_hash(&text) }),
        }
    }

    /// `None` if there is no trajectory. Otherwise the hole of a core whose base is at `base_m`, or why its direction
    /// there is not known.
    pub fn of(&self, record: &Record, base_m: Option<f64>) -> Option<Result<&Hole, String>> {
        Some(self.by_id.get(&record.hole_id)?.as_ref().map_err(String::clone).and_then(|hole| {
            let (first_m, last_m) = hole.depths_m().into_inner();
            match base_m.filter(|&base_m| hole.is_beyond(base_m) && hole.is_beyond(base_m + LENGTH_M)) {
                Some(base_m) => {
                    Err(format!("runs from {first_m:.1} to {last_m:.1} m, and the core is at {base_m:.1} m"))
                }
                None => Ok(hole),
            }
        }))
    }

    /// For each hole's id, a hash that changes when the hole does.
    pub fn stamps(&self) -> BTreeMap<&Option<String>, u64> {
        self.by_id.iter().map(|(id, hole)| (id, stable_hash(&format!("{hole:?}")))).collect()
    }

    pub fn notes(&self, logs_dips: bool) -> Vec<String> {
        let mut notes: Vec<String> = self.by_id.values().flatten().flat_map(|hole| &hole.notes).cloned().collect();
        notes.sort();
        notes.dedup();
        notes.truncate(MOST_NOTES);
        if self.by_id.is_empty() && logs_dips {
            notes.push("dip and dip direction were NOT checked, since that needs --trajectory FILE".into());
        }
        notes
    }
}
