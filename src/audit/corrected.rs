//! The export's rows with an audit's corrections made in them.

use std::collections::{BTreeSet, HashMap};

use super::outcome::{Audit, Correction, RowReport};
use crate::{
    error::{Error, Result},
    input::{Record, edit},
    suite::Case,
};

/// What `--fix` takes in place of every cause.
pub const ALL: &str = "all";
/// The causes that are mended by changing a record's marks or its mapping.
pub const FIXABLE: [&str; 9] = [
    "boh-angle",
    "boh-swapped",
    "diameter",
    "fov",
    "arc-centre",
    "arc-width",
    "black-bands",
    "trio-moved",
    "trio-not-in-record",
];

/// One row's JSON as it was audited, and as it should be if that differs.
pub struct Row<'a> {
    pub case: &'a Case,
    pub audited: &'a str,
    pub corrected: Option<String>,
}

pub struct Corrected<'a> {
    /// In the export's order.
    pub rows: Vec<Row<'a>>,
    /// How many rows have corrections that were not made, and the causes that `--fix` could name for them.
    pub left: usize,
    pub unnamed: BTreeSet<&'a str>,
}

impl<'a> Corrected<'a> {
    /// A row's marks and mapping are changed only if `fix` names each of its causes.
    pub fn new(audit: &'a Audit, cases: &'a [Case], fix: &[String]) -> Result<Self> {
        let mut by_name: HashMap<&str, (&RowReport, Vec<&Correction>)> =
            audit.rows.iter().map(|row| (row.case.as_str(), (row, row.corrections.iter().collect()))).collect();
        for structure in &audit.structures {
            by_name.entry(&structure.case).and_modify(|(_, corrections)| corrections.extend(&structure.corrections));
        }
        let mut cases: Vec<&Case> = cases.iter().collect();
        cases.sort_by_key(|case| (&case.record_path, case.row_number));
        let mut all = Self { rows: Vec::new(), left: 0, unnamed: BTreeSet::new() };
        for case in cases {
            let audited = case.row.as_deref().map_err(Error::clone)?;
            let (report, corrections) = by_name.remove(case.name.as_str()).unzip();
            let causes = report.map_or(&[][..], |report| &report.fix);
            // A cause of the image's, such as `flipped`, changes nothing in the record and need not be named.
            let unnamed = causes.iter().map(String::as_str).filter(|cause| FIXABLE.contains(cause));
            let unnamed: Vec<_> = unnamed.filter(|cause| !fix.iter().any(|it| it == cause || it == ALL)).collect();
            let is_fixed = !causes.is_empty() && unnamed.is_empty();
            let (made, left): (Vec<_>, Vec<_>) =
                corrections.into_iter().flatten().partition(|correction| is_fixed || !correction.needs_fix);
            let corrected = with(audited, &made).map_err(|cause| {
                Error::file(&case.record_path, format!("{} cannot be corrected: {cause}", case.name))
            })?;
            all.left += usize::from(!left.is_empty());
            all.unnamed.extend(unnamed);
            all.rows.push(Row { case, audited, corrected: Some(corrected).filter(|json| json != audited) });
        }
        Ok(all)
    }

    pub fn changed(&self) -> usize {
        self.rows.iter().filter(|row| row.corrected.is_some()).count()
    }

    /// An array with one row to a line. A row that is no JSON is kept as a string.
    pub fn json(&self) -> String {
        let text = |row: &Row| {
            let json = row.corrected.as_deref().unwrap_or(row.audited);
            let is_sound = serde_json::from_str::<serde::de::IgnoredAny>(json).is_ok();
            if is_sound { json.to_owned() } else { serde_json::Value::from(json).to_string() }
        };
        format!("[\n{}\n]\n", self.rows.iter().map(text).collect::<Vec<_>>().join(",\n"))
    }
}

fn with(json: &str, corrections: &[&Correction]) -> Result<String, String> {
    let mut fields = corrections.iter().filter_map(|it| Some((it.field.as_deref()?, &it.should_be)));
    let corrected = fields.try_fold(json.to_owned(), |json, (field, value)| edit::set(&json, field, value))?;
    if corrected != json {
        Record::parse(&corrected)?;
    }
    Ok(corrected)
}
