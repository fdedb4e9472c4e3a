//! Finds the formulas that a database's logged values follow.
//!
//! Each value is held against its own record's marks, so no image is needed, and a fault of the marks cannot bend the
//! result. There is one formula for the whole database, and never one for each version: a version that departs from the
//! others is at fault.

mod formulas;
#[cfg(test)]
mod tests;

use formulas::{Alpha, Attitude, Beta, Depth, Formula, ProfMan};

use super::{
    geometry::Geometry,
    outcome::{ConventionReport, Tolerances},
};
use crate::{
    input::{
        Record,
        logged::{LoggedValue, Logs},
    },
    scene::{MIDDLE_M, Scene, signed_deg},
};

/// Another formula replaces the documented one if it fits most rows and clearly wins among the rows that only one of
/// the two fits. It must fit at least `FEWEST_ROWS` of those, and `LEAD` times as many as the documented one does.
const FEWEST_ROWS: usize = 4;
const LEAD: usize = 2;
/// The database's formula is taken to be unknown if there are at least `ROWS_TO_DOUBT` rows, and no known formula fits
/// one in five of them.
const ROWS_TO_DOUBT: usize = 8;
const FOLLOWERS_ONE_IN: usize = 5;

/// A row as its record has it.
pub struct Recorded {
    pub anchor: Anchor,
    pub structures: Vec<(Geometry, Vec<LoggedValue>)>,
}

/// What a row says of its core's depth.
#[derive(Debug, Clone, Copy, Default)]
pub struct Anchor {
    /// Of the core's base, as the documents define it.
    pub base_m: Option<f64>,
    /// Whether the record names the centre's depth as such, which leaves no room for a convention.
    pub is_stated: bool,
    pub prof_man: Option<f64>,
}

impl Anchor {
    pub fn of(record: &Record, scene: &Scene) -> Self {
        let is_stated = record.center_depth_m.is_some();
        let recorded_m = record.base_depth_m.as_ref().map(|base| base.value);
        // The scene puts the centre of a core with no trios at its base.
        let is_centred = is_stated || (recorded_m.is_some() && !record.trios.is_empty());
        Self {
            base_m: if is_centred { Some(scene.depth_m.value - MIDDLE_M) } else { recorded_m },
            is_stated,
            prof_man: record.logged.prof_man.clone().and_then(Result::ok),
        }
    }
}

/// A formula, and how many rows follow it.
#[derive(Debug, Clone, Copy)]
pub struct Followed<F> {
    pub formula: F,
    followed_by: usize,
    rows: usize,
}

impl<F: Formula> Followed<F> {
    fn documented() -> Self {
        Self { formula: F::all()[0], followed_by: 0, rows: 0 }
    }

    /// `error` is a row's worst under a formula, in tolerances, or `None` if it logs no such value.
    fn learn(rows: &[Recorded], error: impl Fn(F, &Recorded) -> Option<f64>) -> Self {
        let documented = F::all()[0];
        let rows: Vec<&Recorded> = rows.iter().filter(|row| error(documented, row).is_some()).collect();
        let errors = |formula| rows.iter().map(|row| error(formula, row).unwrap_or(f64::INFINITY)).collect::<Vec<_>>();
        let misfit = |formula| errors(formula).iter().map(|error| error.min(1.0).powi(2)).sum::<f64>();
        let scored = F::all().into_iter().map(|formula| (formula, misfit(formula)));
        let best = scored.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(documented, |(formula, _)| formula);
        let fits = |formula| errors(formula).into_iter().map(|error| error <= 1.0).collect::<Vec<_>>();
        let count = |fits: &[bool]| fits.iter().filter(|&&fits| fits).count();
        let only = |these: &[bool], those: &[bool]| these.iter().zip(those).filter(|&(&a, &b)| a && !b).count();
        let (ours, theirs) = (fits(documented), fits(best));
        let wins =
            2 * count(&theirs) > rows.len() && only(&theirs, &ours) >= FEWEST_ROWS.max(LEAD * only(&ours, &theirs));
        let (formula, fits) = if wins { (best, theirs) } else { (documented, ours) };
        Self { formula, followed_by: count(&fits), rows: rows.len() }
    }

    pub fn is_established(&self) -> bool {
        self.rows < ROWS_TO_DOUBT || self.followed_by * FOLLOWERS_ONE_IN >= self.rows
    }

    fn report(&self, of: &str) -> Option<ConventionReport> {
        (self.rows > 0).then(|| ConventionReport {
            of: of.into(),
            is_documented: self.formula == F::all()[0],
            is_established: self.is_established(),
            followed_by: self.followed_by,
            rows: self.rows,
            summary: self.formula.words(),
        })
    }
}

/// The formulas of one database.
#[derive(Debug, Clone, Copy)]
pub struct Conventions {
    pub alpha: Followed<Alpha>,
    pub beta: Followed<Beta>,
    pub attitude: Followed<Attitude>,
    pub depth: Followed<Depth>,
    pub prof_man: Followed<ProfMan>,
    /// Whether a trio's `depth` is along its core, and not down the hole.
    pub is_cm_along_core: bool,
    /// Whether beta runs from -180° to 180°.
    is_beta_signed: bool,
    pub logs_dips: bool,
    tolerances: Tolerances,
}

impl Conventions {
    pub fn learn(rows: &[Recorded], tolerances: Tolerances) -> Self {
        let values = |wanted: Logs| {
            let logged = rows.iter().flat_map(|row| row.structures.iter().flat_map(|(_, values)| values));
            logged.filter(move |value| value.logs == wanted).filter_map(|value| value.value.clone().ok())
        };
        // Down the hole, nearly every depth is over a metre. Round the core, half of all signed angles are negative.
        let along = values(Logs::DepthCm).filter(|cm| cm.abs() < 100.0).count();
        let negative = values(Logs::Beta).filter(|&beta| beta < 0.0).count();
        let mut found = Self {
            alpha: Followed::documented(),
            beta: Followed::documented(),
            attitude: Followed::documented(),
            depth: Followed::documented(),
            prof_man: Followed::documented(),
            is_cm_along_core: 2 * along >= values(Logs::DepthCm).count(),
            is_beta_signed: negative > values(Logs::Beta).filter(|&beta| beta > 180.0).count(),
            logs_dips: values(Logs::Dip).chain(values(Logs::DipDirection)).next().is_some(),
            tolerances,
        };
        found.prof_man = Followed::learn(rows, |formula, row| {
            let trial = Self { prof_man: Followed { formula, ..found.prof_man }, ..found };
            let first = row.structures.first().map(|(geometry, _)| geometry);
            trial.prof_man_error(row.anchor, first).map(|(_, error)| error)
        });
        found.depth = Followed::learn(rows, |formula, row| {
            Self { depth: Followed { formula, ..found.depth }, ..found }.worst(row, &[Logs::Depth, Logs::DepthCm])
        });
        found.alpha = Followed::learn(rows, |formula, row| {
            Self { alpha: Followed { formula, ..found.alpha }, ..found }.worst(row, &[Logs::Alpha])
        });
        found.beta = Followed::learn(rows, |formula, row| {
            Self { beta: Followed { formula, ..found.beta }, ..found }.worst(row, &[Logs::Beta])
        });
        found.attitude = Followed::learn(rows, |formula, row| {
            let trial = Self { attitude: Followed { formula, ..found.attitude }, ..found };
            trial.worst(row, &[Logs::Dip, Logs::DipDirection])
        });
        found
    }

    fn worst(&self, row: &Recorded, kinds: &[Logs]) -> Option<f64> {
        let errors = row.structures.iter().flat_map(|(geometry, values)| {
            let values = values.iter().filter(|value| kinds.contains(&value.logs));
            values.filter_map(|value| self.error(value.logs, *value.value.as_ref().ok()?, geometry, row.anchor))
        });
        errors.reduce(f64::max)
    }

    /// The depth of the core's base that `prof_man` stands for.
    pub fn manual_base_m(&self, anchor: Anchor) -> Option<f64> {
        let ProfMan { offset_m, per_metre } = self.prof_man.formula;
        Some(anchor.prof_man.filter(|_| self.prof_man.is_established())? / per_metre - offset_m?)
    }

    /// The depth down the hole of a place that is `along_m` from the core's shallower end.
    pub fn down_hole_m(&self, along_m: f64, anchor: Anchor) -> Option<f64> {
        let shift_m = if anchor.is_stated { 0.0 } else { self.depth.formula.shift_m };
        Some(anchor.base_m.or_else(|| self.manual_base_m(anchor))? + shift_m + along_m)
    }

    /// What should be logged, in the field's own unit. `None` if the row lacks what that takes.
    pub fn value(&self, logs: Logs, geometry: &Geometry, anchor: Anchor) -> Option<f64> {
        let along_m = || self.depth.formula.along_m(geometry);
        Some(match logs {
            Logs::Depth => self.down_hole_m(along_m()?, anchor)?,
            Logs::DepthCm if self.is_cm_along_core => along_m()? * 100.0,
            Logs::DepthCm => self.down_hole_m(along_m()?, anchor)? * 100.0,
            Logs::Alpha => self.alpha.formula.convert(geometry.alpha_deg()),
            Logs::Beta if self.is_beta_signed => signed_deg(self.beta.formula.of(geometry)),
            Logs::Beta => self.beta.formula.of(geometry),
            Logs::Dip => self.attitude.formula.of(geometry)?[0],
            Logs::DipDirection if geometry.heading?.is_vertical => return None,
            Logs::DipDirection => self.attitude.formula.of(geometry)?[1],
        })
    }

    /// How far `value` is from what should be logged, in tolerances. A bearing counts by how far it moves the plane's
    /// pole, so the beta of a plane that is nearly square to the core counts for little.
    pub fn error(&self, logs: Logs, value: f64, geometry: &Geometry, anchor: Anchor) -> Option<f64> {
        let off = value - self.value(logs, geometry, anchor)?;
        let Tolerances { mm, deg } = self.tolerances;
        let error = match logs {
            Logs::Depth => off * 1000.0 / mm,
            Logs::DepthCm => off * 10.0 / mm,
            Logs::Alpha | Logs::Dip => off / deg,
            Logs::Beta => signed_deg(off) * geometry.alpha_deg().to_radians().cos() / deg,
            Logs::DipDirection => {
                let dip_deg = self.attitude.formula.of(geometry)?[2];
                // An upright plane slopes either way.
                let off = if dip_deg > 90.0 - deg { signed_deg(2.0 * off) / 2.0 } else { signed_deg(off) };
                off * dip_deg.to_radians().sin() / deg
            }
        };
        Some(error.abs())
    }

    /// What `prof_man` should be, and how far it is from that in tolerances. `first` is the row's first structure.
    pub fn prof_man_error(&self, anchor: Anchor, first: Option<&Geometry>) -> Option<(f64, f64)> {
        let ProfMan { offset_m, per_metre } = self.prof_man.formula;
        let should_be = (anchor.base_m? + offset_m.or_else(|| first?.plane.axis_z_m())?) * per_metre;
        Some((should_be, (anchor.prof_man? - should_be).abs() / per_metre * 1000.0 / self.tolerances.mm))
    }

    pub fn is_established(&self, logs: Logs) -> bool {
        match logs {
            Logs::Depth | Logs::DepthCm => self.depth.is_established(),
            Logs::Alpha => self.alpha.is_established(),
            Logs::Beta => self.beta.is_established(),
            Logs::Dip | Logs::DipDirection => self.attitude.is_established(),
        }
    }

    /// One for each kind of value that the rows log.
    pub fn reports(&self) -> Vec<ConventionReport> {
        let each = [
            self.depth.report("depth"),
            self.alpha.report("alpha"),
            self.beta.report("beta"),
            self.attitude.report("dip"),
            self.prof_man.report("prof_man"),
        ];
        each.into_iter().flatten().collect()
    }
}
