//! The logged values of one record that do not follow from its own marks. Dips need the hole, and are left to the audit.

use super::{Anchor, Conventions, Recorded, Tolerances, geometry::Geometry};
use crate::{
    input::{
        Record, Settings,
        conventions::{Convention, ProfMan},
        logged::{LoggedValue, Logs},
    },
    scene::Scene,
};

/// One such value.
#[derive(Debug, Clone)]
pub struct Misfit {
    /// The trio's id and what the value states, or `None` for `prof_man`.
    pub of: Option<(String, Logs)>,
    pub field: String,
    pub logged: f64,
    pub should_be: f64,
    /// Whether the settings state its convention. If not, it may follow another than the standard one.
    pub is_stated: bool,
}

pub fn misfits(record: &Record, scene: &Scene, settings: &Settings) -> Vec<Misfit> {
    if record.logged.trios.is_empty() && record.logged.prof_man.is_none() {
        return Vec::new();
    }
    let recorded = Recorded::of(record, scene, None);
    let conventions =
        Conventions::learn(std::slice::from_ref(&recorded), settings.conventions, Tolerances::of(settings));
    let anchor = recorded.anchor;
    let mut misfits = Vec::new();
    for trio in &record.trios {
        let Some(mut geometry) = Geometry::new(scene, trio, None, None) else { continue };
        let values = record.logged.of(&trio.id);
        if conventions.is_logged_by_its_points(&geometry, values, anchor) {
            geometry = geometry.on_the_half_of_its_points();
        }
        misfits.extend(values.iter().filter_map(|LoggedValue { logs, field, value }| {
            let logged = *value.as_ref().ok()?;
            conventions.error(*logs, logged, &geometry, anchor).filter(|&error| error > 1.0)?;
            let is_stated = match logs {
                Logs::Alpha => conventions.alpha.is_stated,
                Logs::Beta => conventions.beta.is_stated,
                _ => conventions.depth.is_stated,
            };
            let should_be = conventions.value(*logs, &geometry, anchor)?;
            Some(Misfit { of: Some((trio.id.clone(), *logs)), field: field.clone(), logged, should_be, is_stated })
        }));
    }
    let first = recorded.structures.first().map(|(geometry, _)| geometry);
    misfits.into_iter().chain(of_prof_man(conventions, anchor, first)).collect()
}

/// `prof_man` has no standard, so until one is stated it may follow any.
fn of_prof_man(conventions: Conventions, anchor: Anchor, first: Option<&Geometry>) -> Option<Misfit> {
    let is_stated = conventions.prof_man.is_stated;
    let (should_be, error) = conventions.prof_man_error(anchor, first)?;
    let fits = |formula| {
        let other = Conventions { prof_man: conventions.prof_man.with(formula), ..conventions };
        other.prof_man_error(anchor, first).is_some_and(|(_, error)| error <= 1.0)
    };
    let is_off = error > 1.0 && (is_stated || !ProfMan::all().into_iter().any(fits));
    is_off.then_some(Misfit { of: None, field: "prof_man".into(), logged: anchor.prof_man?, should_be, is_stated })
}
