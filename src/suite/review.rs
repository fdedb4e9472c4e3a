//! Holds one folder of cases against another, as a reviewer must: their goldens, their settings, and which cases they have.

use std::{collections::BTreeMap, path::Path};

use rayon::prelude::*;

use super::{
    Case, Selection,
    case::{self, ROLES},
    discover,
    golden::Golden,
    pictures,
    run::contained,
};
use crate::{
    check::{Staged, Verdict},
    error::{Error, Result},
    files::{safe_path, slashed},
    input::{Choice, Settings, View, picture},
    outcome::{CaseReport, Difference, GoldenStatus, Job, Report, SCHEMA, TOOL},
    report::review,
};

/// The cases below a folder, by name. One that is not there, or has none, gives none.
fn cases(folder: &Path) -> Result<BTreeMap<String, Case>> {
    let found = folder
        .exists()
        .then(|| discover(&Selection { paths: vec![folder.into()], ..Selection::default() }, Job::Check));
    let below = |case: Case| {
        (if case.folder() == folder && case.row_id.is_none() { ".".into() } else { case.name.clone() }, case)
    };
    match found {
        None | Some(Err(Error::Usage(_))) => Ok(BTreeMap::new()),
        Some(found) => Ok(found?.cases.into_iter().map(below).collect()),
    }
}

/// The pictures of changed goldens go below `images`.
pub fn between(old_folder: &Path, new_folder: &Path, images: &Path) -> Result<Report> {
    let (old, new) = (cases(old_folder)?, cases(new_folder)?);
    if old.is_empty() && new.is_empty() {
        return Err(Error::file(new_folder, "has no cases, and neither has the folder that it is held against"));
    }
    let usual = case::settings_in(old_folder, old_folder)?;
    let pairs: BTreeMap<&String, _> =
        old.keys().chain(new.keys()).map(|name| (name, (old.get(name), new.get(name)))).collect();
    let one = |(name, (old, new)): (&String, (Option<&Case>, Option<&Case>))| {
        // No capture is checked here, so no verdict is claimed.
        let mut report = CaseReport { name: name.clone(), verdict: Verdict::Unproven, ..CaseReport::default() };
        report.path = new.map(|case| slashed(&case.record_path)).unwrap_or_default();
        let compared = match new {
            Some(new) => contained(new, || compare(old, new, &usual, &images.join(safe_path(name)), &mut report)),
            None => Ok(Difference::Removed),
        };
        match compared {
            Ok(difference) => {
                report.difference = Some(difference);
                report.passed = difference == Difference::Same;
                report.exit_code = u8::from(!report.passed);
                report.summary = review::summary(&report);
            }
            Err(error) => report.fail_with(&error),
        }
        report
    };
    let cases = pairs.into_par_iter().map(one).collect();
    Ok(Report { schema: SCHEMA, tool: TOOL.into(), command: review::COMMAND.into(), cases, ..Report::default() })
}

/// Puts what differs into the report's notes and goldens. A new case's settings are held against the `usual` ones.
fn compare(
    old: Option<&Case>,
    new: &Case,
    usual: &Settings,
    images: &Path,
    report: &mut CaseReport,
) -> Result<Difference> {
    let settings = new.settings()?;
    let before = old.map_or_else(|| Ok(usual.clone()), Case::settings)?;
    let loosened = settings.loosened_from(&before);
    let (looser, others): (Vec<_>, Vec<_>) = (settings.entries().zip(before.entries()))
        .filter(|(now, was)| now != was)
        .map(|((key, now), (_, was))| {
            (loosened.contains(&key), review::setting(key, &was, &now, loosened.contains(&key)))
        })
        .partition(|(is_looser, _)| *is_looser);
    report.notes =
        looser.into_iter().chain(others.into_iter().filter(|_| old.is_some())).map(|(_, words)| words).collect();
    let Some(old) = old else { return Ok(if loosened.is_empty() { Difference::Added } else { Difference::Loosened }) };

    let row = |case: &Case| case.row.as_ref().ok().and_then(|row| serde_json::from_str::<serde_json::Value>(row).ok());
    report.notes.extend((row(old) != row(new)).then(|| review::file("the record", true, true)));
    let mut has_lost_a_check = false;
    for role in ROLES {
        let bytes = |case: &Case| case.image_path(role)?.map(|path| picture::bytes(&path)).transpose();
        let (was, now) = (bytes(old)?, bytes(new)?);
        has_lost_a_check |= was.is_some() && now.is_none();
        report.notes.extend((was != now).then(|| review::file(&format!("{role}.*"), was.is_some(), now.is_some())));
    }

    let mut goldens = Vec::new();
    for &(name, view) in View::SPELLINGS {
        let [was, now] = [old, new].map(|case| Some(case.golden_path(view)).filter(|path| path.exists()));
        match (was, now) {
            // The stricter old limits decide, so that loosening them hides no change.
            (Some(was), Some(now)) if picture::bytes(&was)? != picture::bytes(&now)? => {
                let mut golden = Golden::new(was, view, picture::read(&now)?, &before);
                golden.report.path = slashed(&now);
                goldens.push(golden);
            }
            (was, now) if was.is_some() != now.is_some() => {
                report.notes.push(review::file(&format!("the {name} view's golden"), was.is_some(), now.is_some()));
            }
            _ => {}
        }
    }
    goldens.retain(|golden| golden.report.status != GoldenStatus::Matches);
    if !goldens.is_empty() {
        super::golden::describe(&mut goldens, &Staged::new(new.model()?, &new.images()?)?);
        report.goldens = goldens.iter().map(|golden| golden.report.clone()).collect();
        pictures::write_goldens(&goldens, &before, images, report)?;
    }
    Ok(match report.notes.len() + goldens.len() {
        0 => Difference::Same,
        _ if loosened.is_empty() && !has_lost_a_check => Difference::Changed,
        _ => Difference::Loosened,
    })
}
