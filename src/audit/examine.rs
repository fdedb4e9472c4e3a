//! Measures one row against its capture, and has its logged values judged by what that finds.

use std::path::Path;

use super::{
    Row,
    apps::ByVersion,
    captures::Captures,
    finding::{Finding, Placed, leaves_all_in_doubt},
    holes::Holes,
    judge::{self, Judge, Seen, Subject},
    marks,
    outcome::{Cause, Judged, RowReport, Status, StructureReport, UNREADABLE},
    turns::Turns,
};
use crate::{
    check::{Evidence, Model, Staged, Trial, Verdict},
    conventions::{Anchor, Conventions, Recorded},
    error::{Error, Result},
    explain::{self, flaw::Flaw},
    files,
    input::{Record, Settings, Trio},
    render::Renderer,
    report::causes,
    scene::{Scene, signed_deg},
    suite::describe,
};

/// Two recorded BOHs that are nearer than this are one value stored twice.
const SAME_DEG: f64 = 0.01;

pub struct Examiner<'a> {
    pub renderer: &'a Renderer,
    pub settings: &'a ByVersion,
    pub captures: &'a Captures,
    pub holes: &'a Holes,
    pub conventions: Conventions,
    pub folder: &'a Path,
    pub turns: Turns,
}

/// A row's structures as its record has them, to learn the conventions from.
pub fn as_recorded(row: &Row, settings: &ByVersion, holes: &Holes) -> Option<Recorded> {
    let model = Model::new(row.record().ok()?, settings.get(&row.version)?.clone());
    let Model { record, settings, .. } = Some(&model).filter(|model| !model.is_z_undecided())?;
    let scene = Scene::new(record, settings).ok()?;
    let anchor = Anchor::of(record, &scene);
    let hole = holes.of(record, anchor.base_m.or(anchor.prof_man)).and_then(Result::ok);
    Some(Recorded::of(record, &scene, hole))
}

fn unjudged(row: &Row) -> RowReport {
    RowReport {
        case: row.case.name.clone(),
        status: Status::Unproven,
        is_unreadable: false,
        hole: None,
        causes: Vec::new(),
        corrections: Vec::new(),
        symptoms: Vec::new(),
        fix: Vec::new(),
        facts: Default::default(),
        files: Default::default(),
    }
}

pub fn unreadable(row: &Row, why: &str) -> Judged {
    let row = RowReport { is_unreadable: true, causes: vec![Cause::new(UNREADABLE, why)], ..unjudged(row) };
    Judged { row, structures: Vec::new() }
}

impl Examiner<'_> {
    /// Fails only if the GPU does, or a picture cannot be written.
    pub fn row(&self, row: &Row) -> Result<Judged> {
        let record = match row.record() {
            Ok(record) => record,
            Err(cause) => return Ok(unreadable(row, &cause)),
        };
        let default = Settings::default();
        let settings = self.settings.get(&row.version).unwrap_or(&default);
        let found = self.captures.evidence(row.case).and_then(|evidence| self.measure(&record, settings, &evidence));
        let mut report = RowReport { hole: record.hole_id.clone(), ..unjudged(row) };
        report.files.extend(self.captures.path(row.case).map(|path| ("original".into(), files::slashed(&path))));
        let structures = match found {
            Ok(finding) => {
                if finding.trial.verdict() != Verdict::Agree {
                    let folder = super::pictures_of(self.folder, &row.case.name);
                    report.files.extend(describe::in_pictures(self.renderer, &finding.trial, &folder)?);
                }
                let Staged { model, scene, .. } = &finding.trial.staged;
                report.causes = finding.causes();
                report.symptoms = finding.flaws.iter().filter_map(|flaw| symptom(flaw, scene)).collect();
                self.judge(model, scene, Some(&finding), &mut report)
            }
            Err(error @ Error::Gpu(_)) => return Err(error),
            Err(error) => {
                let model = Model::new(record, settings.clone());
                // Only the documented camera can be had from any record, and no camera is needed here.
                let plain = Settings { camera: None, ..model.settings.clone() };
                let scene = match Scene::new(&model.record, &plain) {
                    Ok(scene) => scene,
                    Err(cause) => return Ok(unreadable(row, &cause)),
                };
                report.causes = vec![Cause::new("no-capture", format!("The capture cannot be measured: {error}."))];
                self.judge(&model, &scene, None, &mut report)
            }
        };
        Ok(Judged { row: report, structures })
    }

    fn measure(&self, record: &Record, settings: &Settings, evidence: &Evidence) -> Result<Finding> {
        let run = |model: Model| Staged::new(model, evidence).map(Trial::of_geometry);
        let trial = run(Model::new(record.clone(), settings.clone()))?.drawn(self.renderer)?.with_rule_judged();
        if trial.identify(evidence).is_some() {
            return Ok(Finding { trial, flaws: vec![Flaw::NotTheCapture], mended: Vec::new() });
        }
        let is_known = trial.staged.model.settings.know_the_app();
        if trial.verdict() == Verdict::Agree || (is_known && trial.verdict() == Verdict::Unproven) {
            return Ok(Finding { trial, flaws: Vec::new(), mended: Vec::new() });
        }
        if is_known && let Some((flaw, mended)) = explain::if_common(self.renderer, evidence, &trial)? {
            return Ok(Finding { trial, flaws: vec![flaw], mended: vec![mended] });
        }
        let mut diagnoses = self.turns.take(|| explain::explain(self.renderer, evidence, &trial, None))?.diagnoses;
        // The logged values are judged here, with the hole.
        diagnoses.retain(|it| !matches!(it.flaw, Flaw::LoggedValue(_)));
        let flaws: Vec<Flaw> = diagnoses.iter().filter(|it| it.rank == 1).map(|it| it.flaw.clone()).collect();
        if flaws.iter().any(leaves_all_in_doubt) {
            diagnoses.clear();
        }
        diagnoses.dedup_by_key(|it| it.rank);
        let mended = diagnoses.into_iter().filter_map(|it| it.corrected).map(run).collect::<Result<_>>()?;
        Ok(Finding { trial, flaws, mended })
    }

    /// Judges each structure and `prof_man`, and gives the row its status.
    fn judge(
        &self,
        model: &Model,
        scene: &Scene,
        finding: Option<&Finding>,
        row: &mut RowReport,
    ) -> Vec<StructureReport> {
        let record = &model.record;
        let anchor = Anchor::of(record, scene);
        let base_m = anchor.base_m.or(self.conventions.manual_base_m(anchor));
        let hole = self.holes.of(record, base_m);
        let hole = hole.as_ref().map(|hole| hole.as_ref().copied());
        let judge = Judge {
            conventions: &self.conventions,
            anchor,
            hole: hole.map(|hole| hole.map(drop)),
            tapping_error_mm: model.settings.tapping_error_mm,
        };
        let placed = Placed { hole: hole.and_then(Result::ok), base_m };
        let best = finding.and_then(|finding| finding.mended.first()).map(|trial| &trial.staged.model.record);
        let is_recorded = |trio: &&Trio| record.trios.iter().any(|known| known.id == trio.id);
        let unrecorded = best.into_iter().flat_map(|mended| &mended.trios).filter(|trio| !is_recorded(trio));
        let subject = |trio: &'_ Trio| {
            let seen = match finding {
                Some(finding) => finding.seen(&trio.id, &placed, &self.conventions),
                // The points could be on either half of the core.
                None if model.is_z_undecided() => Seen::Otherwise,
                None => Seen::Not,
            };
            let recorded = placed.geometry(scene, trio).filter(|_| is_recorded(&trio));
            judge.on_its_logged_half(Subject {
                id: trio.id.clone(),
                logged: record.logged.of(&trio.id),
                recorded,
                seen,
            })
        };
        let subjects: Vec<Subject> = record.trios.iter().chain(unrecorded).map(subject).collect();
        let is_proved = finding.is_some_and(|it| it.trial.verdict() == Verdict::Agree || !it.mended.is_empty());
        let structures = judge.row(record, &subjects, is_proved, row);
        // Marks are changed only together with every value that follows from them.
        let logs_dips = subjects.iter().flat_map(|subject| subject.logged).any(|value| judge::is_dip(value.logs));
        let are_all_known = structures.iter().all(|structure| structure.status != Status::Unproven)
            && (placed.hole.is_some() || !logs_dips);
        if let Some((finding, Staged { model, scene, .. })) = finding.and_then(|it| Some((it, it.only_reading()?)))
            && are_all_known
        {
            let value = |trio: &Trio, logs| {
                Some(judge::tidy(logs, self.conventions.value(logs, &placed.geometry(scene, trio)?, anchor)?))
            };
            let mut corrections = marks::corrections(record, &model.record, value);
            if !corrections.is_empty() {
                corrections
                    .extend(subjects.iter().zip(&structures).flat_map(|(it, report)| judge.followers(it, report)));
            }
            row.fix =
                finding.causes().into_iter().map(|cause| cause.code).filter(|_| !corrections.is_empty()).collect();
            row.corrections.splice(0..0, corrections);
        }
        structures
    }
}

/// The code that patterns are sought in. It is the cause's, unless more can be said.
fn symptom(flaw: &Flaw, recorded: &Scene) -> Option<String> {
    let are_equal = signed_deg(recorded.boh_deg[0].value - recorded.boh_deg[1].value).abs() < SAME_DEG;
    let code = match flaw {
        Flaw::Unknown | Flaw::Unrelated | Flaw::NotTheCapture | Flaw::Conventions { .. } => return None,
        Flaw::BohAngles(angles) if are_equal && angles.len() == 1 => {
            ["boh1-equals-boh2", "boh2-equals-boh1"][angles[0].boh]
        }
        other => causes::statement(other).code,
    };
    Some(code.into())
}
