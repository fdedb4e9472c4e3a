//! The library's front door.

use std::{path::PathBuf, process::ExitCode};

use libtest_mimic::{Arguments, Trial};

use crate::{
    Error, Report, report,
    suite::{self, Job, Run, Selection},
};

/// Some cases, and how to run them.
#[derive(Debug, Clone)]
#[must_use]
pub struct Suite {
    selection: Selection,
    out: Option<PathBuf>,
}

impl Suite {
    /// The cases at `path`: one case, a folder of them at any depth, or a record file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { selection: Selection { paths: vec![path.into()], ..Selection::default() }, out: None }
    }

    /// Overrides a setting for every case, as `--set key=value` does.
    pub fn set(mut self, key: &str, value: &str) -> Self {
        self.selection.assignments.push(format!("{key}={value}"));
        self
    }

    /// Writes the pictures of failing cases under `folder`. By default nothing is written.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// Holds each capture against the render, as `boresight check` does.
    ///
    /// # Errors
    /// If there are no cases, an override is not valid, or there is no adapter. A case that
    /// cannot be read is in the report, with [`Verdict::Error`](crate::Verdict::Error).
    pub fn check(&self) -> Result<Report, Error> {
        self.run(Job::Check)
    }

    /// Checks, and says why each case that disagrees does, as `boresight explain` does.
    ///
    /// ```
    /// let suite = boresight::Suite::new("goldens/plain").set("capture_orientation", "mirrored");
    /// assert_eq!(suite.explain()?.cases[0].causes[0].code, "mirrored");
    /// # Ok::<(), boresight::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn explain(&self) -> Result<Report, Error> {
        self.run(Job::Explain)
    }

    /// Checks, and holds each render against its golden, as `boresight test` does.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn test(&self) -> Result<Report, Error> {
        self.run(Job::Test)
    }

    /// The `main` of a test file with `harness = false`. Each case is a test that does what
    /// [`test`](Self::test) does, and the test runner's own arguments apply.
    ///
    /// ```
    /// fn main() -> std::process::ExitCode {
    ///     boresight::Suite::new("goldens").out("boresight-out").harness()
    /// }
    /// ```
    #[must_use]
    pub fn harness(&self) -> ExitCode {
        let trials = match suite::discover(&self.selection, Job::Test) {
            Ok(found) => found.cases.into_iter().map(|case| self.trial(case)).collect(),
            Err(error) => vec![Trial::test("cases", move || Err(error.into()))],
        };
        // libtest-mimic knows only the older spelling. It never captures output, so the flag can be dropped.
        let arguments = std::env::args_os().filter(|argument| argument != "--no-capture");
        libtest_mimic::run(&Arguments::from_iter(arguments), trials).exit_code()
    }

    fn trial(&self, case: suite::Case) -> Trial {
        let run = self.settings_for(Job::Test);
        Trial::test(report::text::printable(&case.name), move || {
            let outcome = run.case(&case);
            if outcome.passed {
                Ok(())
            } else {
                Err(anstream::adapter::strip_str(&report::terminal::case(&outcome, false)).into())
            }
        })
    }

    fn settings_for(&self, job: Job) -> Run {
        Run { job, adapter: None, out: self.out.clone(), html: None }
    }

    fn run(&self, job: Job) -> Result<Report, Error> {
        self.settings_for(job).all(suite::discover(&self.selection, job)?, |_| ())
    }
}

impl Report {
    /// What the command would exit with: 0 if all is well, 1 for a case that failed, 2 for bad
    /// input, 3 if the GPU failed.
    #[must_use]
    pub fn exit_code(&self) -> u8 {
        self.cases.iter().map(|case| case.exit_code).fold(if self.errors.is_empty() { 0 } else { 2 }, u8::max)
    }

    /// The whole report, as `--json` writes it.
    #[must_use]
    pub fn to_json(&self) -> String {
        report::json(self)
    }
}
