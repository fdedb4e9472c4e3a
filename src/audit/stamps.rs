//! Tells whether a row would be judged now as it was before.

use std::collections::{BTreeMap, HashMap};

use super::{Row, apps::ByVersion, captures::Captures, holes::Holes};
use crate::{conventions::Conventions, files::stable_hash};

pub struct Stamps<'a> {
    /// Of the program, the conventions and each version's settings.
    methods: HashMap<&'a Option<String>, u64>,
    holes: BTreeMap<&'a Option<String>, u64>,
    captures: &'a Captures,
}

impl<'a> Stamps<'a> {
    pub fn new(settings: &'a ByVersion, conventions: &Conventions, holes: &'a Holes, captures: &'a Captures) -> Self {
        // Two builds of one version may measure differently. A file's time would not do, since CI installs the program anew.
        let program = std::env::current_exe().and_then(|path| path.metadata()).map(|file| file.len()).ok();
        let shared = format!("{} {program:?} {}", env!("CARGO_PKG_VERSION"), conventions.key());
        let method = |(version, own): (_, &crate::Settings)| {
            (version, stable_hash(&format!("{shared} {} {:?}", own.is_learned, own.lines())))
        };
        Self { methods: settings.iter().map(method).collect(), holes: holes.stamps(), captures }
    }

    /// Changes with anything that a row's outcome rests on. `None` if it has no capture, or cannot be read.
    pub fn of(&self, row: &Row) -> Option<String> {
        let (json, capture) = (row.case.row.as_ref().ok()?, self.captures.stamp(row.case)?);
        let (method, hole) = (self.methods.get(&row.version), self.holes.get(&row.record().ok()?.hole_id));
        Some(format!("{:016x}", stable_hash(&format!("{method:?} {hole:?} {capture} {json}"))))
    }
}
