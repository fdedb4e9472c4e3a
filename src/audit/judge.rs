//! Holds a row's logged values against where its capture has its structures. Right, wrong and unproven are decided here.

use super::outcome::{Cause, Correction, PROF_MAN, RowReport, Status, StructureReport, Values};
use crate::{
    conventions::{
        Anchor, Conventions,
        geometry::{Geometry, Heading, trend_and_plunge},
    },
    input::{
        Record,
        logged::{LoggedValue, Logs},
    },
    numbers::rounded,
    scene::{Bound, MIDDLE_M},
};

/// What the capture says of a structure.
pub enum Seen {
    /// The capture has it at `geometry`. `rivals` has its place under each other explanation that fits as well, and
    /// `bounds` has it as far each way as the error of measuring allows.
    At { geometry: Box<Geometry>, rivals: Vec<Option<Geometry>>, bounds: Vec<Geometry> },
    /// It was edited, and the capture has it elsewhere. The capture may be the older of the two.
    BeforeAnEdit,
    /// Nothing speaks for the record's marks, or against them.
    Not,
    /// The record's marks are in doubt, and the right ones are not known.
    Otherwise,
}

/// One structure to judge.
pub struct Subject<'a> {
    pub id: String,
    pub logged: &'a [LoggedValue],
    /// `None` if the record lacks the trio, or its points fix no plane.
    pub recorded: Option<Geometry>,
    pub seen: Seen,
}

pub struct Judge<'a> {
    pub conventions: &'a Conventions,
    pub anchor: Anchor,
    /// `None` if there is no trajectory, and an error if it does not give the hole's direction at this row.
    pub hole: Option<Result<(), &'a String>>,
    pub tapping_error_mm: f64,
}

/// A value's name in codes and corrections, and its unit.
fn name_and_unit(logs: Logs) -> (&'static str, &'static str) {
    match logs {
        Logs::Depth => ("depth", "m"),
        Logs::DepthCm => ("depth", "cm"),
        Logs::Alpha => ("alpha", "deg"),
        Logs::Beta => ("beta", "deg"),
        Logs::Dip => ("dip", "deg"),
        Logs::DipDirection => ("dip_direction", "deg"),
    }
}

pub fn is_dip(logs: Logs) -> bool {
    matches!(logs, Logs::Dip | Logs::DipDirection)
}

/// To a tenth of a millimetre, or a hundredth of a degree.
pub fn tidy(logs: Logs, value: f64) -> f64 {
    rounded(value, if logs == Logs::Depth { 4 } else { 2 })
}

/// What is amiss with one structure.
#[derive(Default)]
struct Faults {
    corrections: Vec<Correction>,
    /// A cause for each logged value that does not follow from the record's own marks.
    causes: Vec<Cause>,
    /// Whether the record's marks are not the capture's.
    is_in_marks: bool,
    /// Why a value could not be judged.
    doubts: Vec<Cause>,
}

impl Judge<'_> {
    /// `row` has the causes of its capture, and is given the rest. `is_proved` says whether all its marks were placed.
    pub fn row(
        &self,
        record: &Record,
        subjects: &[Subject],
        is_proved: bool,
        row: &mut RowReport,
    ) -> Vec<StructureReport> {
        let of_capture = row.causes.clone();
        let manual = self.prof_man(record, subjects.first().and_then(|first| first.recorded.as_ref()), row);
        let misplaced = row.causes.last().filter(|_| manual == Status::Wrong).cloned();
        let structure = |subject| self.structure(subject, &row.case, &of_capture, misplaced.as_ref());
        let structures: Vec<StructureReport> = subjects.iter().map(structure).collect();
        let own = if is_proved { manual } else { manual.max(Status::Unproven) };
        row.status = structures.iter().map(|structure| structure.status).fold(own, Status::max);
        let codes =
            structures.iter().flat_map(|structure| &structure.causes).chain(&misplaced).map(|cause| &cause.code);
        row.symptoms.extend(codes.filter(|code| code.starts_with("logged-")).cloned());
        row.symptoms.sort();
        row.symptoms.dedup();
        structures
    }

    /// Gives a trio the BOH that it was logged from, where it may take either.
    pub fn on_its_logged_half<'s>(&self, mut subject: Subject<'s>) -> Subject<'s> {
        let is_other = |it: &&mut Geometry| self.conventions.is_logged_by_its_points(it, subject.logged, self.anchor);
        if let Some(recorded) = subject.recorded.as_mut().filter(is_other) {
            *recorded = recorded.on_the_half_of_its_points();
            if let Seen::At { geometry, rivals, bounds } = &mut subject.seen {
                rivals
                    .iter_mut()
                    .flatten()
                    .chain(bounds)
                    .chain([&mut **geometry])
                    .for_each(|it| it.own_boh = it.boh_of_points);
            }
        }
        subject
    }

    fn prof_man(&self, record: &Record, first: Option<&Geometry>, row: &mut RowReport) -> Status {
        if let Some(Err(cause)) = &record.logged.prof_man {
            row.causes.push(Cause::new("not-a-number", format!("{cause}.")));
            return Status::Unproven;
        }
        let off = self.conventions.prof_man_error(self.anchor, first).filter(|&(_, error)| error > 1.0);
        let Some(((should_be, _), logged)) = off.zip(self.anchor.prof_man) else { return Status::Right };
        if !self.conventions.prof_man.is_established() {
            row.causes.push(Cause::new("no-formula", "prof_man follows no known formula in this database."));
            return Status::Unproven;
        }
        let should_be = rounded(should_be, 4);
        row.causes
            .push(Cause::new("logged-prof-man", format!("prof_man is {logged}; the row's depth gives {should_be}.")));
        row.corrections.push(Correction {
            of: PROF_MAN.into(),
            field: record.logged.prof_man_field.clone(),
            logged: logged.into(),
            should_be: should_be.into(),
            unit: if self.conventions.prof_man.formula.is_in_cm { "cm" } else { "m" }.into(),
            needs_fix: false,
        });
        Status::Wrong
    }

    /// `misplaced` is the cause of a wrong `prof_man`.
    fn structure(
        &self,
        subject: &Subject,
        case: &str,
        of_capture: &[Cause],
        misplaced: Option<&Cause>,
    ) -> StructureReport {
        let logged = self.logged(subject.logged);
        let mut report = StructureReport {
            case: case.into(),
            id: subject.id.clone(),
            status: Status::Unproven,
            logged,
            should_be: None,
            corrections: Vec::new(),
            causes: of_capture.to_vec(),
            pole: subject.recorded.as_ref().and_then(|recorded| self.pole(recorded, logged)),
            corrected_pole: None,
            tapping_bound: subject.recorded.as_ref().and_then(|recorded| self.tapping_bound(recorded)),
            measuring_bound: None,
        };
        let (truth, rivals, bounds) = match (&subject.seen, &subject.recorded) {
            (Seen::At { geometry, rivals, bounds }, _) => (&**geometry, Some(rivals), &bounds[..]),
            (Seen::Not, Some(recorded)) => (recorded, None, &[][..]),
            (Seen::BeforeAnEdit, _) => {
                let message =
                    "It was edited, and the capture has it elsewhere. The capture may be from before the edit.";
                report.causes = vec![Cause::new("edited", message)];
                return report;
            }
            (_, Some(_)) => return report,
            (_, None) => {
                report.causes = vec![Cause::new("no-plane", "Its points do not fix a plane.")];
                return report;
            }
        };
        report.tapping_bound = self.tapping_bound(truth);
        report.measuring_bound = measuring_bound(truth, bounds);
        let mut faults = self.faults(subject, truth);
        // A depth along the core is put down the hole by `prof_man`, unless the trio has its own.
        let logs = |wanted| subject.logged.iter().any(|value| value.logs == wanted);
        let hangs_on_row = self.conventions.is_cm_along_core && logs(Logs::DepthCm) && !logs(Logs::Depth);
        if let Some((cause, should_be)) = misplaced.filter(|_| hangs_on_row).zip(self.value(Logs::Depth, truth)) {
            faults.causes.push(cause.clone());
            faults.corrections.push(self.correction(Logs::Depth, None, logged.depth_m, should_be));
        }
        let is_cleared_by =
            |rival: &Option<Geometry>| rival.as_ref().is_some_and(|it| self.faults(subject, it).corrections.is_empty());
        let turns_on_the_error = |bound: &Geometry| {
            let is_moved = |logs| self.value(logs, truth).is_some_and(|value| self.is_off(logs, value, bound));
            [Logs::Depth, Logs::DepthCm, Logs::Alpha, Logs::Beta].into_iter().any(is_moved)
                || self.faults(subject, bound).corrections.is_empty() != faults.corrections.is_empty()
        };
        if bounds.iter().any(turns_on_the_error) {
            report.causes.push(Cause::new("too-close", "The capture does not fix its plane closely enough to tell."));
        } else if !faults.corrections.is_empty() {
            report.status = Status::Wrong;
            report.should_be = Some(self.values(truth));
            report.corrected_pole = self.pole(truth, Values::default());
            report.causes.retain(|_| faults.is_in_marks || rivals.is_none());
            report.causes.splice(0..0, faults.causes);
            report.corrections = faults.corrections;
        } else if let Some(rivals) = rivals {
            report.causes = faults.doubts;
            if !rivals.iter().all(is_cleared_by) {
                report.causes.push(Cause::new("two-readings", "Two causes fit the capture, and by one it is wrong."));
            }
            report.status = if report.causes.is_empty() { Status::Right } else { Status::Unproven };
        }
        report
    }

    /// What else changes with a structure's marks: the values that move with them, though by too little to be wrong.
    pub fn followers(&self, subject: &Subject, report: &StructureReport) -> Vec<Correction> {
        let (Seen::At { geometry, .. }, Some(recorded)) = (&subject.seen, &subject.recorded) else { return Vec::new() };
        let follower = |LoggedValue { logs, field, value }: &LoggedValue| {
            let [was, is] = [recorded, geometry].map(|it| self.value(*logs, it).map(|value| tidy(*logs, value)));
            let is_corrected = report.corrections.iter().any(|known| known.field.as_ref() == Some(field));
            let correction = self.correction(*logs, Some(field), Some(value.clone().ok()?), is?);
            (was != is && !is_corrected).then_some(Correction { needs_fix: true, ..correction })
        };
        subject.logged.iter().filter_map(follower).collect()
    }

    fn tapping_bound(&self, geometry: &Geometry) -> Option<Bound> {
        Bound::of_taps(&geometry.points_m, self.tapping_error_mm)
    }

    fn value(&self, logs: Logs, geometry: &Geometry) -> Option<f64> {
        self.conventions.value(logs, geometry, self.anchor)
    }

    fn is_off(&self, logs: Logs, value: f64, geometry: &Geometry) -> bool {
        self.conventions.error(logs, value, geometry, self.anchor).is_some_and(|error| error > 1.0)
    }

    fn correction(&self, logs: Logs, field: Option<&str>, logged: Option<f64>, should_be: f64) -> Correction {
        let (of, unit) = name_and_unit(logs);
        let (logged, should_be) = (logged.into(), tidy(logs, should_be).into());
        Correction {
            of: of.into(),
            field: field.map(Into::into),
            logged,
            should_be,
            unit: unit.into(),
            needs_fix: false,
        }
    }

    fn faults(&self, subject: &Subject, truth: &Geometry) -> Faults {
        let mut faults = Faults::default();
        let (dips, others): (Vec<_>, Vec<_>) = subject.logged.iter().partition(|value| is_dip(value.logs));
        for value in others.into_iter().chain(dips) {
            self.hold(value, subject.recorded.as_ref(), truth, &mut faults);
        }
        // The marks must be right even where no value is logged, since a reader then works the value out from them.
        let depth = if self.value(Logs::Depth, truth).is_some() { Logs::Depth } else { Logs::DepthCm };
        for logs in [depth, Logs::Alpha, Logs::Beta] {
            let Some(should_be) = self.value(logs, truth) else { continue };
            let implied = subject.recorded.as_ref().and_then(|recorded| self.value(logs, recorded));
            if implied.is_none_or(|implied| self.is_off(logs, implied, truth)) {
                faults.is_in_marks = true;
                if faults.corrections.iter().all(|known| known.of != name_and_unit(logs).0) {
                    faults.corrections.push(self.correction(logs, None, implied.map(|it| tidy(logs, it)), should_be));
                }
            }
        }
        faults
    }

    /// Holds one logged value against the truth.
    fn hold(&self, value: &LoggedValue, recorded: Option<&Geometry>, truth: &Geometry, faults: &mut Faults) {
        let LoggedValue { logs, field, value } = value;
        let (logs, (name, _)) = (*logs, name_and_unit(*logs));
        let is_dip = is_dip(logs);
        let doubt = match (value, self.value(logs, truth), self.hole) {
            (_, _, None) if is_dip => return,
            (Err(cause), ..) => Cause::new("not-a-number", format!("{cause}.")),
            (_, None, Some(Err(cause))) if is_dip => Cause::new("no-hole", format!("The trajectory {cause}.")),
            (_, None, _) if is_dip && truth.heading.is_some() => Cause::new(
                "vertical-hole",
                "The hole is vertical there, so it has no low side to give a dip direction.",
            ),
            (_, None, _) => Cause::new("no-depth", "The row gives no depth, or the plane never crosses the axis."),
            (&Ok(value), ..) if !self.is_off(logs, value, truth) => return,
            (&Ok(value), Some(should_be), _) => {
                let own = recorded.filter(|recorded| self.is_off(logs, value, recorded));
                if own.is_some() && !self.conventions.is_established(logs) {
                    Cause::new("no-formula", format!("The {name} follows no known formula in this database."))
                } else {
                    faults.is_in_marks |= own.is_none();
                    // A dip is worked out from the other angles, so it needs no cause beside theirs.
                    let is_knock_on = is_dip && faults.causes.iter().any(|cause| cause.code != "logged-depth");
                    faults.causes.extend(own.filter(|_| !is_knock_on).map(|own| self.cause(logs, field, value, own)));
                    let needs_fix = own.is_none_or(|own| self.is_off(logs, should_be, own));
                    let correction = self.correction(logs, Some(field), Some(value), should_be);
                    return faults.corrections.push(Correction { needs_fix, ..correction });
                }
            }
        };
        if !faults.doubts.contains(&doubt) {
            faults.doubts.push(doubt);
        }
    }

    /// The cause for a value that does not follow from its own record's marks. It names the slip that would give that
    /// value, such as a depth that is off by half a core, if there is one.
    fn cause(&self, logs: Logs, field: &str, value: f64, recorded: &Geometry) -> Cause {
        let follows = tidy(logs, self.value(logs, recorded).unwrap_or(value));
        let half_core = if logs == Logs::Depth { MIDDLE_M } else { MIDDLE_M * 100.0 };
        let slips = match logs {
            Logs::Depth | Logs::DepthCm => vec![
                (value - half_core, " It is half a core too deep."),
                (value + half_core, " It is half a core too shallow."),
            ],
            Logs::Alpha => vec![(90.0 - value, " It is 90° less the right angle, as if taken from the other axis.")],
            Logs::Beta => vec![(-value, " It runs the other way round."), (value + 180.0, " It is half a turn out.")],
            Logs::Dip | Logs::DipDirection => Vec::new(),
        };
        let slip = slips.into_iter().find(|&(undone, _)| !self.is_off(logs, undone, recorded));
        let is_of_collar = is_dip(logs) && !self.is_off(logs, value, &recorded.as_if_straight());
        let slip =
            slip.map(|it| it.1).or(is_of_collar.then_some(" It takes the hole to run straight on from its collar."));
        let name = if logs == Logs::DipDirection { "dip" } else { name_and_unit(logs).0 };
        let message = format!("{field} is {value}; the record's own points give {follows}.{}", slip.unwrap_or(""));
        Cause::new(&format!("logged-{name}"), message)
    }

    fn logged(&self, values: &[LoggedValue]) -> Values {
        let first = |logs| values.iter().filter(|value| value.logs == logs).find_map(|value| value.value.clone().ok());
        let from_cm = first(Logs::DepthCm).and_then(|cm| {
            if !self.conventions.is_cm_along_core {
                return Some(cm / 100.0);
            }
            let base_m = self.conventions.manual_base_m(self.anchor).or(self.anchor.base_m);
            self.conventions.down_hole_m(cm / 100.0, Anchor { base_m, ..self.anchor })
        });
        Values {
            depth_m: first(Logs::Depth).or(from_cm.map(|metres| tidy(Logs::Depth, metres))),
            alpha_deg: first(Logs::Alpha),
            beta_deg: first(Logs::Beta),
            dip_deg: first(Logs::Dip),
            dip_direction_deg: first(Logs::DipDirection),
        }
    }

    fn values(&self, geometry: &Geometry) -> Values {
        let value = |logs| self.value(logs, geometry).map(|value| tidy(logs, value));
        Values {
            depth_m: value(Logs::Depth),
            alpha_deg: value(Logs::Alpha),
            beta_deg: value(Logs::Beta),
            dip_deg: value(Logs::Dip),
            dip_direction_deg: value(Logs::DipDirection),
        }
    }

    /// The pole that logged values stand for. What they lack is taken from `geometry`.
    fn pole(&self, geometry: &Geometry, logged: Values) -> Option<[f64; 2]> {
        let Conventions { alpha, beta, attitude, .. } = self.conventions;
        let pole = match (self.hole, logged.dip_deg.zip(logged.dip_direction_deg)) {
            (Some(_), Some((dip_deg, direction_deg))) => attitude.formula.pole(dip_deg, direction_deg),
            _ => {
                let heading = if self.hole.is_some() { geometry.heading? } else { Heading::DOWN_THE_CORE };
                let alpha_deg = logged.alpha_deg.map_or(geometry.alpha_deg(), |it| alpha.formula.convert(it));
                let slip_deg =
                    logged.beta_deg.map_or(0.0, |it| (it - beta.formula.of(geometry)) * beta.formula.sense());
                let turn = attitude.formula.turn;
                trend_and_plunge(heading.pole(alpha_deg, turn.of(geometry) + slip_deg * turn.sense()))
            }
        };
        Some(pole.map(|angle| rounded(angle, 1)))
    }
}

/// The errors of an ellipse's three places are apart from each other, so their squares add. `bounds` has two planes for each.
fn measuring_bound(truth: &Geometry, bounds: &[Geometry]) -> Option<Bound> {
    let of_place = |ways: &[Geometry], of: usize| {
        ways.iter().map(|way| Bound::apart(&truth.plane, &way.plane)[of].powi(2)).fold(0.0, f64::max)
    };
    let in_all = |of: usize| bounds.chunks(2).map(|ways| of_place(ways, of)).sum::<f64>().sqrt();
    (!bounds.is_empty()).then(|| Bound::new([0, 1].map(in_all)))
}
