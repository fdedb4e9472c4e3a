//! Runs cases that are on disk.

use std::path::PathBuf;

use crate::{
    Engine, Error, Report,
    outcome::Job,
    render::Renderer,
    report,
    suite::{self, Run, Selection},
};

/// Some cases, and how to run them.
#[derive(Debug, Clone)]
#[must_use]
pub struct Suite {
    pub(super) selection: Selection,
    out: Option<PathBuf>,
    adapter: Option<String>,
}

impl Suite {
    /// The cases at `path`: one case, a folder of them at any depth, or a record file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { selection: Selection { paths: vec![path.into()], ..Selection::default() }, out: None, adapter: None }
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

    /// Draws on an engine's adapter, in place of the default one.
    pub fn engine(mut self, engine: &Engine) -> Self {
        self.adapter = engine.wanted.clone();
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

    pub(super) fn settings_for(&self, job: Job) -> Run {
        Run { job, adapter: self.adapter.clone(), out: self.out.clone(), html: None, debug: None }
    }

    fn run(&self, job: Job) -> Result<Report, Error> {
        Renderer::forget_failures();
        self.settings_for(job).all(suite::discover(&self.selection, job)?, |_| ())
    }
}

impl Report {
    /// The whole report, as `--json` writes it.
    #[must_use]
    pub fn to_json(&self) -> String {
        report::json(self)
    }
}
