//! One case with everything measured, whether it came from files or from memory.

use std::path::Path;

use super::{Case, describe, golden, pictures::Pictured};
use crate::{
    check::{Evidence, HubCheck, Staged, Trial, Verdict, photo::Photo},
    compare::stages,
    error::Result,
    explain, files,
    input::Expect,
    outcome::{CaseReport, findings::Gap},
    render::Renderer,
};

/// A case that has been measured.
pub struct Measured {
    pub renderer: &'static Renderer,
    pub evidence: Evidence,
    pub trial: Trial,
    pub hub: Option<HubCheck>,
    /// The trial of the whole file, if that turned out to be a screenshot.
    of_file: Option<Trial>,
}

impl Measured {
    /// Reads and measures a case.
    pub fn new(case: &Case, adapter: Option<&str>) -> Result<Self> {
        let model = case.model()?;
        let evidence = case.evidence(&model.settings)?;
        let staged = Staged::new(model, &evidence)?;
        Self::of(|| Renderer::shared(adapter), evidence, staged)
    }

    /// The renderer is asked for as late as it can be.
    pub(crate) fn of(
        renderer: impl Fn() -> Result<&'static Renderer> + Sync,
        evidence: Evidence,
        staged: Staged,
    ) -> Result<Self> {
        let trial = Trial::run_with(&renderer, staged)?;
        let renderer = renderer()?;
        let (evidence, trial, of_file) = match trial.identify(&evidence) {
            Some(evidence) => {
                let anew = Trial::run(renderer, Staged::new(trial.staged.model.clone(), &evidence)?)?;
                (evidence, anew, Some(trial))
            }
            None => (evidence, trial, None),
        };
        let hub = HubCheck::run(renderer, &trial.staged, &evidence)?;
        Ok(Self { renderer, evidence, trial, hub, of_file })
    }

    /// A golden is drawn at the size of the whole file, whatever that is found to be.
    pub fn for_goldens(&self) -> &Trial {
        self.of_file.as_ref().unwrap_or(&self.trial)
    }

    pub fn describe(&self, report: &mut CaseReport) {
        describe::measurements(report, &self.trial, self.hub.as_ref());
        describe::photo::add(report, Photo::of(&self.trial, &self.evidence).as_ref());
        report.not_proved_codes = report.not_proved.iter().map(Gap::code).collect();
    }

    pub fn expected(&self) -> Verdict {
        match self.trial.staged.model.settings.expect {
            Expect::Agree => Verdict::Agree,
            Expect::Disagree => Verdict::Disagree,
        }
    }

    pub fn explain(&self) -> Result<explain::Explanation> {
        explain::explain(self.renderer, &self.evidence, &self.trial, self.hub.as_ref())
    }

    /// Writes a picture of each stage of the measuring, numbered in order.
    pub fn write_stages(&self, folder: &Path) -> Result<()> {
        let staged = &self.trial.staged;
        let field = stages::pictures(&staged.guides(), staged.capture.marked());
        let hub = self.hub.as_ref().map(|hub| hub.stages(self.renderer, staged)).transpose()?.unwrap_or_default();
        for (app, pictures) in [("field", field), ("hub", hub)] {
            for (number, (stage, picture)) in (1..).zip(pictures) {
                files::write_png(&folder.join(format!("{app}-{number}-{stage}.png")), &picture)?;
            }
        }
        Ok(())
    }

    pub(crate) fn pictured<'a>(&'a self, goldens: &'a [golden::Golden]) -> Pictured<'a> {
        Pictured { trial: &self.trial, hub: self.hub.as_ref(), goldens }
    }
}
