//! Puts measurements into a case's outcome: offsets on the core, findings, and what was not proved.

mod hub;
pub mod photo;
mod sheet;

use std::path::Path;

use sheet::Sheet;

use super::pictures::{self, Pictured};
use crate::{
    Record,
    check::{HubCheck, Identity, Judgement, Model, Trial, Verdict},
    conventions::Misfit,
    error::Result,
    explain::{Diagnosis, Explanation},
    input::Bands,
    numbers::rounded,
    outcome::{
        CaseReport, CauseReport, Files, Fix,
        findings::{App, Finding, Gap},
    },
    render::Renderer,
    report::{causes, logged, notes, reply, text},
    sweep::traits,
};

/// Fills in everything that the check found.
pub fn measurements(report: &mut CaseReport, trial: &Trial, hub: Option<&HubCheck>) {
    let Judgement { verdict, fault } = Judgement::new(trial, hub);
    report.verdict = verdict;
    report.fault = fault;
    report.faults = fault.into_iter().collect();
    report.size = Some(trial.staged.capture.framing.size);
    report.tolerance_px = Some(trial.staged.tolerance_px());
    if trial.staged.capture.is_chart {
        report.traits = traits::of(&trial.staged);
    } else {
        add_field(report, trial);
    }
    if let Some(check) = hub.filter(|_| !trial.is_beyond_rule) {
        hub::add(report, check);
    }
    report.summary = text::summary(report);
}

fn add_field(report: &mut CaseReport, trial: &Trial) {
    let staged = &trial.staged;
    let field = Sheet {
        scene: &staged.scene,
        camera: staged.camera(),
        marks: &trial.marks,
        rock: trial.rock.as_ref(),
        tolerance_px: staged.tolerance_px(),
        app: App::Field,
    };
    report.worst_px = trial.worst_px().map(|px| rounded(px, 3));
    report.bound_px = field.bound_px().filter(|_| trial.verdict() == Verdict::Agree);
    report.bare_px = Some(rounded(trial.bare_px, 2));
    report.notes = notes::of_record(&staged.model.record, &staged.scene);
    let wrong_values = trial.wrong_values();
    let mut misfits = staged.misfits();
    misfits.retain(|misfit| !misfit.is_stated || wrong_values.is_empty());
    report.doubtful_values = misfits.iter().map(logged::phrase).collect();
    report.notes.extend(logged::notes(&staged.model.record, &misfits));
    let crops_bands = staged.model.record.mapping.has_black_bands && staged.scene.rule.bands == Bands::Cropped;
    if crops_bands && staged.capture.identity == Identity::Saved && staged.capture.bands_px == (0, 0) {
        report.notes.push(notes::NO_BANDS.into());
    }
    report.notes.extend(staged.capture.is_turned_in_browser.then(|| notes::TURNED_IN_BROWSER.into()));
    report.marks = field.marks();
    report.extra_marks = field.extras();
    report.rock = Some(field.rock());
    let identity = staged.capture.identity;
    if identity == Identity::Page {
        report.findings.push(Finding::Page);
    } else if identity != Identity::Saved {
        report.findings = Sheet { rock: None, ..field }.findings(&report.marks);
        report.findings.push(Finding::Screenshot);
    } else if trial.is_beyond_rule {
        report.findings.push(Finding::OtherPhone);
    } else if trial.marks.any_seen {
        report.findings = field.findings(&report.marks);
        report.findings.extend(trial.is_bare().then_some(Finding::Bare { width_px: trial.bare_px }));
        report.findings.extend(field.doubts(trial.undecided()));
        report.not_proved = field.not_proved();
    } else {
        report.findings.push(
            field
                .unmeasured(trial.undecided())
                .filter(|_| !staged.capture.ignore.is_empty())
                .unwrap_or(Finding::NoMarks),
        );
    }
    let wrong = |Misfit { field, logged, should_be, .. }| Finding::WrongValue {
        field,
        logged,
        should_be: rounded(should_be, 3),
    };
    report.findings.splice(0..0, wrong_values.into_iter().map(wrong));
    report.not_proved.extend((!staged.capture.ignore.is_empty()).then_some(Gap::Ignored));
}

/// Writes the pictures of a trial that is no case of a run into `folder`, and lists them.
pub fn in_pictures(renderer: &Renderer, trial: &Trial, folder: &Path) -> Result<Files> {
    // A report that has passed is spared the similarity score, which is slow.
    let mut report = CaseReport { passed: true, ..CaseReport::default() };
    measurements(&mut report, trial, None);
    pictures::write(renderer, &Pictured { trial, hub: None, goldens: &[] }, folder, &mut report)?;
    Ok(report.files)
}

/// Adds what `explain` found of `model`. Its best cause says more about the side at fault than the check can.
pub fn causes(report: &mut CaseReport, model: &Model, explanation: &Explanation) {
    let faults = explanation.faults();
    if !faults.is_empty() {
        report.fault = faults.first().copied();
        report.faults = faults;
    }
    if explanation.has_other_conventions {
        report.findings = vec![Finding::OtherConventions];
        report.summary = text::summary(report);
    }
    let cause = |diagnosis: Diagnosis| {
        let (record, settings) = diagnosis.corrected.map(|corrected| (corrected.record, corrected.settings)).unzip();
        let statement = causes::statement(&diagnosis.flaw);
        CauseReport {
            code: statement.code.into(),
            rank: diagnosis.rank,
            side: diagnosis.fault,
            message: statement.message,
            fix: Fix {
                advice: statement.fix,
                record: record.filter(|record| *record != model.record).map(Record),
                settings: settings.filter(|settings| *settings != model.settings),
            },
            before_px: diagnosis.before_px.map(|px| rounded(px, 3)),
            after_px: diagnosis.after_px.map(|px| rounded(px, 3)),
            values: statement.values,
            cost: diagnosis.cost.iter().map(causes::cost).collect(),
        }
    };
    report.causes = explanation.diagnoses.iter().cloned().map(cause).collect();
    report.replies = reply::in_each_language(report, &model.record, explanation);
}
