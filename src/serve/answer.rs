//! `explain`'s answer to a ticket, and all that can be made from it: pictures, a reply and a bundle.

use std::io::{Cursor, Write};

use serde_json::{Value, json};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::ticket::Case;
use crate::{
    check::{self, Judgement, Model, Staged, Verdict, pictures::Request},
    error::{InFile, Result},
    files,
    input::View,
    outcome::{CaseReport, findings::Finding},
    render::Renderer,
    report::html,
    scene::views::Orbit,
    suite::{
        Measured,
        bundle::{self, Bundle},
        describe,
        pictures::{self, Pngs},
    },
};

/// A record, as it was saved or as it is corrected, against the ticket's images.
pub struct Answer {
    measured: Measured,
    report: CaseReport,
    pub pictures: Pngs,
    /// The model under which the capture agrees, where that is another.
    corrected: Option<Model>,
    has_other_conventions: bool,
}

impl Answer {
    /// The report lists each picture after `url`.
    pub fn as_saved(renderer: &'static Renderer, case: &Case, url: &str) -> Result<Self> {
        let evidence = case.evidence()?;
        let staged = Staged::new(case.model.clone(), &evidence)?;
        Self::of(Measured::of(|| Ok(renderer), evidence, staged)?, case, url)
    }

    /// `None` where there is no correction. Hub drew the record as it was saved, so its screenshot is left out.
    pub fn as_corrected(&self, case: &Case, url: &str) -> Result<Option<Self>> {
        let Some(model) = &self.corrected else { return Ok(None) };
        let mut evidence = case.evidence()?;
        (evidence.hub, evidence.chart) = (None, None);
        let staged = Staged::new(model.clone(), &evidence)?;
        Self::of(Measured::of(|| Ok(self.measured.renderer), evidence, staged)?, case, url).map(Some)
    }

    fn of(measured: Measured, case: &Case, url: &str) -> Result<Self> {
        let mut report = CaseReport { name: case.name.clone(), ..CaseReport::default() };
        measured.describe(&mut report);
        report.passed = report.verdict == Verdict::Agree;
        report.exit_code = u8::from(!report.passed);
        let (explanation, pictures) = rayon::join(
            || measured.explain(),
            || pictures::encode(measured.renderer, &measured.pictured(&[]), url, &mut report),
        );
        let explanation = explanation?;
        describe::causes(&mut report, &measured.trial.staged.model, &explanation);
        let has_other_conventions = explanation.has_other_conventions || report.findings == [Finding::OtherPhone];
        if has_other_conventions {
            as_not_yet_judged(&mut report);
        }
        Ok(Self { measured, report, pictures: pictures?, corrected: explanation.corrected, has_other_conventions })
    }

    pub fn json(&self) -> Value {
        let saved = bundle::record_json(&self.measured.trial.staged.model.record);
        let corrected = self.corrected.as_ref().map(|model| bundle::record_json(&model.record));
        json!({
            "case": self.report,
            "has_correction": corrected.is_some(),
            "corrected_record": corrected.filter(|record| *record != saved),
            "is_unknown_app": self.has_other_conventions,
        })
    }

    /// The core in 3D, as a PNG.
    pub fn core(&self, orbit: Orbit, size: (u32, u32)) -> Result<Vec<u8>> {
        let request = Request { view: View::Orbit, size: Some(size), orbit };
        let frame =
            check::pictures::draw(self.measured.renderer, &[(&self.measured.trial.staged).into()], None, request)?;
        files::encode_png(&frame, png::Compression::Fast, &[]).in_file("core.png")
    }

    /// What `explain --bundle` writes, as a ZIP archive.
    pub fn bundle(&self, case: &Case) -> Result<Vec<u8>> {
        let Bundle { files, report, pictures } = Bundle::new(
            case.model.clone(),
            &self.measured,
            Judgement::new(&self.measured.trial, self.measured.hub.as_ref()).verdict,
            "images/",
        )?;
        let pictures = pictures.into_iter().map(|(name, bytes)| (format!("images/{name}"), bytes));
        let page = html::page_files(&report).chain(pictures).map(|(name, bytes)| (format!("report/{name}"), bytes));
        zipped(files.into_iter().chain(page)).in_file("bundle.zip")
    }
}

/// The page can learn an app itself, so it neither fails the ticket nor sends anyone to the terminal.
fn as_not_yet_judged(report: &mut CaseReport) {
    report.verdict = Verdict::Unproven;
    report.summary = "It cannot be judged yet, since Boresight has not learned the app that saved it.".into();
    (report.fault, report.faults, report.findings) = (None, Vec::new(), Vec::new());
    report.causes.iter_mut().for_each(|cause| cause.fix.advice = "Drop more of its captures in the box above.".into());
}

/// Nearly all of it is PNG, which is compressed already.
fn zipped(files: impl Iterator<Item = (String, Vec<u8>)>) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))?;
        archive.write_all(&bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
