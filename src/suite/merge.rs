//! Joins the JSON reports of shards into one, and finds what is missing from them.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use crate::{
    check::Verdict,
    error::{Error, InFile, Result},
    files::{folder_of, slashed},
    input::text,
    outcome::{Report, SCHEMA},
};

pub const REPORT_BYTES: u64 = 1 << 30;

/// Reads a JSON report. Its pictures are looked for beside it first, as in a downloaded artifact.
fn read(path: &Path) -> Result<Report> {
    let report = serde_json::from_str(&text::read(path, REPORT_BYTES)?);
    let mut report: Report = report.map_err(|error| format!("is not a Boresight report: {error}")).in_file(path)?;
    match report.schema {
        SCHEMA if !report.command.is_empty() => {}
        0..=SCHEMA => return Err(Error::file(path, "is not a report of check, test or explain")),
        newer => {
            return Err(Error::file(
                path,
                format!("has schema {newer}, and this Boresight reads {SCHEMA}; upgrade it"),
            ));
        }
    }
    for case in &mut report.cases {
        // A report from before `faults` has the first side alone.
        if case.faults.is_empty() {
            case.faults.extend(case.fault);
        }
        case.exit_code =
            case.exit_code.max(if case.verdict == Verdict::Error { 2 } else { u8::from(!case.passed) }).min(3);
        for file in case.files.values_mut().chain(case.goldens.iter_mut().flat_map(|golden| golden.files.values_mut()))
        {
            *file = locate(file, folder_of(path));
        }
    }
    Ok(report)
}

/// Where a report's picture is now. An older report from Windows has `\` between the parts of its paths.
pub fn locate(file: &str, report_folder: &Path) -> String {
    let spellings = [file.to_owned(), file.replace('\\', "/")];
    let folders = report_folder.ancestors().take(2).chain([Path::new("")]);
    let found = folders.flat_map(|folder| spellings.iter().map(|file| folder.join(file))).find(|path| path.is_file());
    found.map_or_else(|| file.to_owned(), |found| slashed(found.strip_prefix(".").unwrap_or(&found)))
}

/// Why two reports cannot be of one run, if they cannot.
fn difference(a: &Report, b: &Report) -> Option<String> {
    let split = |report: &Report| report.shard.as_ref().map(|shard| (shard.count, shard.suite.clone()));
    let inputs = |report: &Report| report.shard.as_ref().and_then(|shard| shard.inputs.clone());
    let cause = if a.command != b.command || split(a) != split(b) {
        "the command, the shard count or the cases differ"
    } else if a.tool != b.tool || inputs(a).is_some() != inputs(b).is_some() {
        "another version of Boresight wrote it; run every shard with one version"
    } else if inputs(a) != inputs(b) {
        "a record, an image, a golden or a setting changed between them; run every shard again"
    } else {
        return None;
    };
    Some(cause.into())
}

/// One report of them all. A shard that is missing, doubled or of another run is in its errors.
pub fn merge(paths: &[PathBuf]) -> Result<Report> {
    let reports = paths.iter().map(|path| read(path)).collect::<Result<Vec<_>>>()?;
    let first = reports.first().ok_or_else(|| Error::Usage("there are no reports to merge".into()))?;
    let mut merged = Report { shard: None, cases: Vec::new(), errors: Vec::new(), hints: Vec::new(), ..first.clone() };
    let mut indices = BTreeSet::new();
    for (path, report) in paths.iter().zip(&reports) {
        if let Some(difference) = difference(report, first) {
            let (path, other) = (path.display(), paths[0].display());
            merged.errors.push(format!("{path} is not from the same run as {other}: {difference}"));
        } else if let Some(shard) = report.shard.as_ref().filter(|shard| !indices.insert(shard.index)) {
            merged.errors.push(format!("{}: shard {}/{} is given twice", path.display(), shard.index, shard.count));
        } else {
            merged.cases.extend(report.cases.iter().cloned());
            merged.errors.extend(report.errors.iter().cloned());
        }
    }
    if let Some(shard) = &first.shard {
        let missing = (1..=shard.count.min(10_000)).filter(|index| !indices.contains(index));
        merged.errors.extend(missing.map(|index| format!("shard {index}/{} is missing", shard.count)));
        if merged.errors.is_empty() && merged.cases.len() != shard.cases {
            merged.errors.push(format!(
                "the shards hold {} cases, but the run had {}",
                merged.cases.len(),
                shard.cases
            ));
        }
    }
    if merged.cases.is_empty() && merged.errors.is_empty() {
        merged.errors.push("the reports hold no cases".into());
    }
    merged.cases.sort_by(|a, b| a.name.cmp(&b.name));
    if first.shard.is_some() {
        merged.bugs = super::bugs::gather(&mut merged.cases);
    }
    Ok(merged)
}
