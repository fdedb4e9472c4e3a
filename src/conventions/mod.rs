//! The formulas that a database's logged values follow: those that the settings state, or else those that its rows show.
//!
//! Each value is held against its own record's marks, so no image is needed, and a fault of the marks cannot bend the
//! result. There is one formula for the whole database, and never one for each version: a version that departs from the
//! others is at fault.

mod followed;
mod formulas;
pub mod geometry;
mod misfits;
#[cfg(test)]
mod tests;
mod words;

use std::borrow::Borrow;

pub use followed::{ConventionReport, Followed};
use geometry::Geometry;
pub use misfits::{Misfit, misfits};
use serde::{Deserialize, Serialize};

use crate::{
    input::{
        Record, Settings, Trio,
        conventions::{Alpha, Attitude, Beta, Depth, ProfMan, Stated},
        logged::{LoggedValue, Logs},
    },
    scene::{Hole, MIDDLE_M, Scene, signed_deg},
};

/// How far a logged value may be from the right one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Tolerances {
    pub mm: f64,
    pub deg: f64,
}

impl Tolerances {
    pub fn of(settings: &Settings) -> Self {
        Self { mm: settings.logged_tolerance_mm, deg: settings.logged_tolerance_deg }
    }
}

/// A row as its record has it.
pub struct Recorded {
    pub anchor: Anchor,
    pub structures: Vec<(Geometry, Vec<LoggedValue>)>,
}

impl Recorded {
    pub fn of(record: &Record, scene: &Scene, hole: Option<&Hole>) -> Self {
        let anchor = Anchor::of(record, scene);
        let structure = |trio: &Trio| {
            let geometry = Geometry::new(scene, trio, hole, anchor.base_m.or(anchor.prof_man))?;
            Some((geometry, record.logged.of(&trio.id).to_vec()))
        };
        Self { anchor, structures: record.trios.iter().filter_map(structure).collect() }
    }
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
    pub fn learn(rows: &[Recorded], stated: Stated, tolerances: Tolerances) -> Self {
        let values = |wanted: Logs| {
            let logged = rows.iter().flat_map(|row| row.structures.iter().flat_map(|(_, values)| values));
            logged.filter(move |value| value.logs == wanted).filter_map(|value| value.value.clone().ok())
        };
        // Down the hole, nearly every depth is over a metre. Round the core, half of all signed angles are negative.
        let along = values(Logs::DepthCm).filter(|cm| cm.abs() < 100.0).count();
        let negative = values(Logs::Beta).filter(|&beta| beta < 0.0).count();
        let mut found = Self {
            alpha: Followed::standard(),
            beta: Followed::standard(),
            attitude: Followed::standard(),
            depth: Followed::standard(),
            prof_man: Followed::standard(),
            is_cm_along_core: 2 * along >= values(Logs::DepthCm).count(),
            is_beta_signed: negative > values(Logs::Beta).filter(|&beta| beta > 180.0).count(),
            logs_dips: values(Logs::Dip).chain(values(Logs::DipDirection)).next().is_some(),
            tolerances,
        };
        found.prof_man = Followed::learn(rows, stated.prof_man, |formula, row| {
            let trial = Self { prof_man: found.prof_man.with(formula), ..found };
            let first = row.structures.first().map(|(geometry, _)| geometry);
            trial.prof_man_error(row.anchor, first).map(|(_, error)| error)
        });
        found.depth = Followed::learn(rows, stated.depth, |formula, row| {
            Self { depth: found.depth.with(formula), ..found }.worst(row, &[Logs::Depth, Logs::DepthCm])
        });
        found.alpha = Followed::learn(rows, stated.alpha, |formula, row| {
            Self { alpha: found.alpha.with(formula), ..found }.worst(row, &[Logs::Alpha])
        });
        found.beta = Followed::learn(rows, stated.beta, |formula, row| {
            Self { beta: found.beta.with(formula), ..found }.worst(row, &[Logs::Beta])
        });
        found.attitude = Followed::learn(rows, stated.dip, |formula, row| {
            let trial = Self { attitude: found.attitude.with(formula), ..found };
            let kinds = [Logs::Dip, Logs::DipDirection];
            // A database that takes every hole for straight still shows how it writes a dip.
            let if_straight = trial.worst_of(row, &kinds, Geometry::as_if_straight).unwrap_or(f64::MAX);
            trial.worst(row, &kinds).map(|error| error.min(if_straight))
        });
        found
    }

    fn worst(&self, row: &Recorded, kinds: &[Logs]) -> Option<f64> {
        self.worst_of(row, kinds, |geometry| geometry)
    }

    /// The largest error of a row's values of some kinds, with each geometry `seen` in some way.
    fn worst_of<'r, G: Borrow<Geometry>>(
        &self,
        row: &'r Recorded,
        kinds: &[Logs],
        seen: impl Fn(&'r Geometry) -> G,
    ) -> Option<f64> {
        let errors = row.structures.iter().flat_map(|(geometry, values)| {
            let (geometry, values) = (seen(geometry), values.iter().filter(|value| kinds.contains(&value.logs)));
            values.filter_map(move |it| self.error(it.logs, *it.value.as_ref().ok()?, geometry.borrow(), row.anchor))
        });
        errors.reduce(f64::max)
    }

    /// A trio whose points lie on one half and whose plane crosses the axis on the other may take either BOH. This is
    /// whether its logged values are nearer to that of its points.
    pub fn is_logged_by_its_points(&self, geometry: &Geometry, values: &[LoggedValue], anchor: Anchor) -> bool {
        let misfit = |geometry: &Geometry| -> f64 {
            values.iter().filter_map(|it| self.error(it.logs, *it.value.as_ref().ok()?, geometry, anchor)).sum()
        };
        geometry.boh_of_points != geometry.own_boh && misfit(&geometry.on_the_half_of_its_points()) < misfit(geometry)
    }

    /// The depth of the core's base that `prof_man` stands for.
    pub fn manual_base_m(&self, anchor: Anchor) -> Option<f64> {
        let formula = self.prof_man.formula;
        Some(anchor.prof_man.filter(|_| self.prof_man.is_established())? / formula.per_metre() - formula.offset_m()?)
    }

    /// The depth down the hole of a place that is `along_m` from the core's shallower end.
    pub fn down_hole_m(&self, along_m: f64, anchor: Anchor) -> Option<f64> {
        let shift_m = if anchor.is_stated { 0.0 } else { f64::from(self.depth.formula.shift_cm) / 100.0 };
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
        let (offset_m, per_metre) = (self.prof_man.formula.offset_m(), self.prof_man.formula.per_metre());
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

    /// What settings should state: what they do already, and what the rows leave in no doubt. `with_departures` adds any
    /// other convention that was adopted in place of the standard one.
    pub fn statable(&self, with_departures: bool) -> Stated {
        Stated {
            depth: self.depth.statable(with_departures),
            alpha: self.alpha.statable(with_departures),
            beta: self.beta.statable(with_departures),
            dip: self.attitude.statable(with_departures),
            prof_man: self.prof_man.statable(with_departures),
        }
    }

    /// Changes when any value would be judged otherwise.
    pub fn key(&self) -> String {
        let formulas: Vec<_> = self.reports().into_iter().map(|it| (it.summary, it.is_established)).collect();
        format!("{formulas:?} {} {} {:?}", self.is_cm_along_core, self.is_beta_signed, self.tolerances)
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
