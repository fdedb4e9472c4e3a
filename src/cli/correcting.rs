//! `audit --corrected` and `--sql`.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use super::{args::AuditArgs, output};
use crate::{
    audit::{corrected::Corrected, outcome::Audit, report::sql},
    error::{Error, Result},
    files,
    report::text::counted,
    suite::{Case, path_word},
};

fn undo_path(sql: &Path) -> PathBuf {
    sql.with_extension("undo.sql")
}

/// Refuses, before the work is done, what could not be written after it. An earlier script's undo may still be needed.
pub fn require_possible(args: &AuditArgs, cases: &[Case]) -> Result<()> {
    args.sql.iter().try_for_each(|path| output::require_new(path).and(output::require_new(&undo_path(path))))?;
    let mut ids = HashSet::new();
    for case in cases.iter().filter(|_| args.corrected.is_some() || args.sql.is_some()) {
        case.row
            .as_ref()
            .map_err(|error| Error::Usage(format!("{error}. No row is corrected until all can be read")))?;
        if let Some(id) = case.row_id.as_ref().filter(|id| args.sql.is_some() && !ids.insert(*id)) {
            return Err(Error::file(
                &case.record_path,
                format!("has two rows with the id {id}, so --sql cannot find its own"),
            ));
        }
    }
    Ok(())
}

pub fn write(args: &AuditArgs, audit: &Audit, cases: &[Case]) -> Result<()> {
    if args.corrected.is_none() && args.sql.is_none() {
        return Ok(());
    }
    let corrected = Corrected::new(audit, cases, &args.fix)?;
    let changed = counted(corrected.changed(), "row");
    if let Some(path) = &args.corrected {
        files::write_durably(path, corrected.json().as_bytes())?;
        output::aside(&format!("The export, with {changed} corrected: {}\n", path_word(path)));
    }
    if let Some((path, table)) = args.sql.as_ref().zip(args.table.as_ref()) {
        let (scripts, undo) = (sql::scripts(&corrected, table)?, undo_path(path));
        files::write_durably(&undo, scripts.undo.as_bytes())?;
        files::write_durably(path, scripts.apply.as_bytes())?;
        output::aside(&format!("SQL for {changed}: {}\nTo undo it: {}\n", path_word(path), path_word(&undo)));
    }
    if corrected.left > 0 {
        let left = counted(corrected.left, "row");
        let advice = match Vec::from_iter(corrected.unnamed).join(",") {
            causes if causes.is_empty() => {
                "Not all that follows from their marks is known, such as a dip with no trajectory".into()
            }
            causes => format!("If the captures are right, add --fix {causes}"),
        };
        output::aside(&format!("The marks of {left} are not their capture's, and were left as they are. {advice}.\n"));
    }
    Ok(())
}
