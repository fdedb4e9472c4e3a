//! Joins the shards of an audit into what one run would have reported.

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
};

use serde::Deserialize;

use super::outcome::{Audit, COMMAND, Judged, SCHEMA};
use crate::{
    error::{Error, InFile, Result},
    files::folder_of,
    input::text,
    suite::merge::{REPORT_BYTES, locate},
};

/// As many shards as `--shard` allows.
const MOST_SHARDS: u32 = 10_000;

/// The keys that every report has.
#[derive(Deserialize)]
struct Head {
    schema: u32,
    command: String,
}

pub fn is_audit(path: &Path) -> bool {
    let head = text::read(path, REPORT_BYTES).ok().and_then(|text| serde_json::from_str::<Head>(&text).ok());
    head.is_some_and(|head| head.command == COMMAND)
}

pub fn read(path: &Path) -> Result<Audit> {
    let text = text::read(path, REPORT_BYTES)?;
    let not_ours = |error: serde_json::Error| Error::file(path, format!("is not the report of an audit: {error}"));
    match serde_json::from_str::<Head>(&text).map_err(not_ours)? {
        Head { command, .. } if command != COMMAND => Err("is not the report of an audit".into()),
        Head { schema, .. } if schema > SCHEMA => {
            Err(format!("has schema {schema}, and this Boresight reads {SCHEMA}; upgrade it"))
        }
        _ => Ok(()),
    }
    .in_file(path)?;
    let mut audit: Audit = serde_json::from_str(&text).map_err(not_ours)?;
    for file in audit.rows.iter_mut().flat_map(|row| row.files.values_mut()) {
        *file = locate(file, folder_of(path));
    }
    Ok(audit)
}

/// A shard that is missing, doubled or of another run is in the result's errors.
pub fn merge(paths: &[PathBuf]) -> Result<Audit> {
    let mut first = None;
    let mut indices = BTreeSet::new();
    let mut errors = Vec::new();
    let mut judged = Vec::new();
    for path in paths {
        let audit = read(path)?;
        let (index, count) = audit.shard.map_or((1, 1), |shard| (shard.index, shard.count));
        let rows = audit.shard.map_or(audit.rows.len(), |shard| shard.rows);
        let (method, shards, _) = first.get_or_insert_with(|| (audit.method.clone(), count, rows));
        let (path, other) = (path.display(), paths[0].display());
        if audit.method.export != method.export || count != *shards {
            errors.push(format!(
                "{path} is not from the same run as {other}: the export, settings or shard count differ"
            ));
        } else if audit.method != *method {
            errors.push(format!("{path} learned other settings than {other}; give every shard the same images"));
        } else if !indices.insert(index) {
            errors.push(format!("{path}: shard {index}/{count} is given twice"));
        } else {
            errors.extend(audit.errors);
            let mut structures: HashMap<String, Vec<_>> = HashMap::new();
            for structure in audit.structures {
                structures.entry(structure.case.clone()).or_default().push(structure);
            }
            let rows = audit.rows.into_iter();
            judged.extend(rows.map(|row| Judged { structures: structures.remove(&row.case).unwrap_or_default(), row }));
        }
    }
    let (method, count, rows) = first.ok_or_else(|| Error::Usage("there are no reports to merge".into()))?;
    let missing = (1..=count.min(MOST_SHARDS)).filter(|index| !indices.contains(index));
    errors.extend(missing.map(|index| format!("shard {index}/{count} is missing")));
    if errors.is_empty() && judged.len() != rows {
        errors.push(format!("the shards hold {} rows, but the export had {rows}", judged.len()));
    }
    Ok(Audit { errors, ..super::assemble(method, None, judged) })
}
