//! Measures one row against its capture, and finds where the capture has each of its structures.

use std::path::Path;

use super::{
    Row,
    apps::ByVersion,
    captures::Captures,
    conventions::{Anchor, Conventions, Recorded},
    geometry::Geometry,
    holes::Holes,
    judge::{Judge, Seen, Subject},
    outcome::{Cause, Judged, RowReport, Status, StructureReport},
    turns::Turns,
};
use crate::{
    check::{Evidence, Model, Staged, Trial, Verdict},
    error::{Error, Result},
    explain::{
        self,
        flaw::{Flaw, Reversal},
    },
    files,
    input::{Record, Settings, Trio, facts::Facts},
    render::Renderer,
    report::causes,
    scene::{Hole, MarkKind, Plane, Scene, signed_deg},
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

/// What a capture says of its record.
struct Finding {
    /// Of the record as it stands.
    trial: Trial,
    /// The best explanation's.
    flaws: Vec<Flaw>,
    /// The trial under each explanation that makes the capture agree, best first.
    mended: Vec<Trial>,
}

/// A row's structures as its record has them, to learn the conventions from.
pub fn as_recorded(row: &Row, settings: &ByVersion, holes: &Holes) -> Option<Recorded> {
    let model = Model::new(row.record().ok()?, settings.get(&row.version)?.clone());
    let Model { record, settings, .. } = Some(&model).filter(|model| !model.is_z_undecided())?;
    let scene = Scene::new(record, settings).ok()?;
    let anchor = Anchor::of(record, &scene);
    let hole = holes.of(record, anchor.base_m.or(anchor.prof_man)).and_then(Result::ok);
    let structure = |trio: &Trio| {
        let geometry = Geometry::new(&scene, trio, hole, anchor.base_m.or(anchor.prof_man))?;
        Some((geometry, record.logged.of(&trio.id).to_vec()))
    };
    Some(Recorded { anchor, structures: record.trios.iter().filter_map(structure).collect() })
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
        facts: Facts::of(row.case.row.as_deref().unwrap_or("")).values,
        files: Default::default(),
    }
}

pub fn unreadable(row: &Row, why: &str) -> Judged {
    let row = RowReport { is_unreadable: true, causes: vec![Cause::new("unreadable", why)], ..unjudged(row) };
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
                    let folder = self.folder.join("pictures").join(files::safe_name(&row.case.name));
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
        let is_known = trial.staged.model.settings.know_the_app();
        if trial.verdict() == Verdict::Agree || (is_known && trial.verdict() == Verdict::Unproven) {
            return Ok(Finding { trial, flaws: Vec::new(), mended: Vec::new() });
        }
        if is_known && let Some((flaw, mended)) = explain::if_common(self.renderer, evidence, &trial)? {
            return Ok(Finding { trial, flaws: vec![flaw], mended: vec![mended] });
        }
        let mut diagnoses = self.turns.take(|| explain::explain(self.renderer, evidence, &trial, None))?.diagnoses;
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
        let judge = Judge { conventions: &self.conventions, anchor, hole: hole.map(|hole| hole.map(drop)) };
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
        judge.row(record, &subjects, is_proved, row)
    }
}

/// Where a row's core is.
struct Placed<'a> {
    hole: Option<&'a Hole>,
    base_m: Option<f64>,
}

impl Placed<'_> {
    fn geometry(&self, scene: &Scene, trio: &Trio) -> Option<Geometry> {
        Geometry::new(scene, trio, self.hole, self.base_m)
    }
}

impl Finding {
    fn causes(&self) -> Vec<Cause> {
        if self.flaws.is_empty() && self.trial.verdict() != Verdict::Agree {
            return vec![Cause::new("not-measured", "A BOH or an ellipse is too covered or unclear to measure.")];
        }
        self.flaws.iter().map(causes::statement).map(|it| Cause::new(it.code, it.message)).collect()
    }

    /// Where the capture has a trio. With no explanation, one whose own marks agree is still proved.
    fn seen(&self, id: &str, placed: &Placed, conventions: &Conventions) -> Seen {
        let Staged { model, scene, .. } = &self.trial.staged;
        let edited = model.record.trios.iter().position(|trio| trio.id == id && trio.is_edited);
        let is_elsewhere = |mark: usize| scene.marks[mark].kind.trio() == edited && self.trial.mark_fails(mark);
        if self.flaws.iter().any(leaves_all_in_doubt) {
            return Seen::Otherwise;
        } else if edited.is_some() && (0..scene.marks.len()).any(is_elsewhere) {
            return Seen::BeforeAnEdit;
        }
        let proved = |trial: &Trial| {
            let Staged { model, scene, .. } = &trial.staged;
            let trio = model.record.trios.iter().position(|trio| trio.id == id)?;
            let geometry = placed.geometry(scene, &model.record.trios[trio])?;
            let bohs = [conventions.beta.formula.bohs(&geometry), conventions.attitude.formula.turn.bohs(&geometry)];
            let is_needed = |kind: MarkKind| {
                kind.trio() == Some(trio) || bohs.iter().flatten().any(|&boh| kind == MarkKind::Boh(boh))
            };
            let needed = || (0..scene.marks.len()).filter(|&mark| is_needed(scene.marks[mark].kind));
            let undecided = trial.undecided();
            let is_sound = |mark: usize| !trial.mark_fails(mark) && !undecided.contains(&mark);
            let is_found = |mark: usize| {
                scene.marks[mark].kind.trio().is_some() && trial.marks.readings[mark].offset_px().is_some()
            };
            (trial.marks.any_seen && needed().all(is_sound) && needed().any(is_found)).then_some(geometry)
        };
        let trials = if self.mended.is_empty() { std::slice::from_ref(&self.trial) } else { &self.mended };
        match proved(&trials[0]) {
            Some(geometry) => {
                let bounds = bounds(&trials[0], id).into_iter().map(|plane| Geometry { plane, ..geometry.clone() });
                Seen::At {
                    bounds: bounds.collect(),
                    rivals: trials[1..].iter().map(proved).collect(),
                    geometry: geometry.into(),
                }
            }
            None if self.trial.verdict() == Verdict::Disagree => Seen::Otherwise,
            None => Seen::Not,
        }
    }
}

/// Whether a cause leaves it open which of the record and the capture has the rock as it is, or how to read the capture.
fn leaves_all_in_doubt(flaw: &Flaw) -> bool {
    match *flaw {
        Flaw::Conventions { .. } | Flaw::Unrelated => true,
        Flaw::Orientation { assumed, seen } => Reversal::between(assumed, seen) == Reversal::Mirrored,
        _ => false,
    }
}

/// A trio's plane with each end of its ellipse, and then the middle, moved each way by two standard errors.
fn bounds(trial: &Trial, id: &str) -> Vec<Plane> {
    let Staged { model, scene, .. } = &trial.staged;
    let (camera, radius_m) = (trial.staged.camera(), scene.radius_m.value);
    let found = || {
        let trio = model.record.trios.iter().position(|trio| trio.id == id)?;
        let ellipse = scene.find(MarkKind::Ellipse { trio })?;
        let (plane, reading) = (scene.marks[ellipse].plane()?, &trial.marks.readings[ellipse]);
        let seen = &reading.seen;
        let on_plane = |pixel| {
            let (theta, z_m) = camera.unproject(pixel, radius_m);
            let point = scene.surface_point(theta, z_m);
            point - plane.normal * plane.height_m(point)
        };
        let places = [*seen.first()?, seen[seen.len() / 2], *seen.last()?].map(on_plane);
        let error_m = reading.offset_px()?.hypot(2.0 * reading.uncertainty_px) / camera.px_per_m.y;
        Some((places, plane.normal * error_m))
    };
    let Some((places, error_m)) = found() else { return Vec::new() };
    let moved = |(index, way): (usize, f64)| {
        let mut places = places;
        places[index] += error_m * way;
        Plane::through(&places)
    };
    (0..3).flat_map(|index| [(index, -1.0), (index, 1.0)]).filter_map(moved).collect()
}

/// The code that patterns are sought in. It is the cause's, unless more can be said.
fn symptom(flaw: &Flaw, recorded: &Scene) -> Option<String> {
    let are_equal = signed_deg(recorded.boh_deg[0].value - recorded.boh_deg[1].value).abs() < SAME_DEG;
    let code = match flaw {
        Flaw::Unknown | Flaw::Unrelated | Flaw::Conventions { .. } => return None,
        Flaw::BohAngles(angles) if are_equal && angles.len() == 1 => {
            ["boh1-equals-boh2", "boh2-equals-boh1"][angles[0].boh]
        }
        other => causes::statement(other).code,
    };
    Some(code.into())
}
