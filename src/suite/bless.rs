//! Writes the goldens that are missing or failing, and no others.

use std::path::PathBuf;

use super::{Case, Measured, golden, run::contained};
use crate::{check::Verdict, error::Result, outcome::CaseReport, report::goldens};

/// What the user has allowed.
#[derive(Debug, Clone, Copy)]
pub struct Permissions {
    pub force: bool,
    pub dry_run: bool,
}

/// What happened to one case.
#[derive(Debug)]
pub enum Blessed {
    /// The goldens that were written, or would be, each with what was wrong with the old one.
    /// There are none if all matched.
    Written(Vec<(PathBuf, String)>),
    /// The case does not meet its expected verdict.
    Refused { verdict: Verdict, expected: Verdict, summary: String },
}

/// Whether a run may change files at all. In CI a golden would be blessed unseen.
pub fn may_run(leave: Permissions, ci_variable: Option<&str>) -> bool {
    let is_ci = ci_variable.is_some_and(|value| !["", "0", "false"].contains(&value.to_lowercase().as_str()));
    !is_ci || leave.force || leave.dry_run
}

/// Whether a case's render may become its golden.
fn may_write(verdict: Verdict, expected: Verdict, leave: Permissions) -> bool {
    verdict == expected || leave.force
}

pub fn bless(case: &Case, adapter: Option<&str>, leave: Permissions) -> Result<Blessed> {
    contained(case, || {
        let mut report = CaseReport::default();
        let measured = Measured::new(case, adapter)?;
        measured.describe(&mut report);
        if !may_write(report.verdict, measured.expected(), leave) {
            return Ok(Blessed::Refused {
                verdict: report.verdict,
                expected: measured.expected(),
                summary: report.summary,
            });
        }
        let mut written = Vec::new();
        for golden in golden::compare_all(measured.renderer, case, measured.for_goldens())?
            .into_iter()
            .filter(|golden| !golden.matches())
        {
            if !leave.dry_run {
                golden.write(measured.renderer.label())?;
            }
            written.push((golden.path, goldens::why(&golden.report).to_owned()));
        }
        Ok(Blessed::Written(written))
    })
}
