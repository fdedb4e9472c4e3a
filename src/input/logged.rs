//! The numbers that the mine uses: what a record has logged for each trio, and its manual depth.
//!
//! They never affect the picture, so one that cannot be read is kept as such and does not stop a check.

use super::{fields::Field, limits, number::Notation};

/// What a logged value states.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Logs {
    /// Down the hole, in metres.
    Depth,
    /// In centimetres, along the core or down the hole.
    DepthCm,
    Alpha,
    Beta,
    Dip,
    DipDirection,
}

/// One value of one trio.
#[derive(Debug, Clone, PartialEq)]
pub struct LoggedValue {
    pub logs: Logs,
    /// Its path in the record.
    pub field: String,
    /// Or why it cannot be read.
    pub value: Result<f64, String>,
}

/// All that a record has logged.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Logged {
    /// Each trio's values, with its id. A value that is stored in two places is here twice.
    pub trios: Vec<(String, Vec<LoggedValue>)>,
    pub prof_man: Option<Result<f64, String>>,
    /// Its path in the record.
    pub prof_man_field: Option<String>,
}

impl Logged {
    pub fn of(&self, trio_id: &str) -> &[LoggedValue] {
        self.trios.iter().find(|(id, _)| id == trio_id).map_or(&[], |(_, values)| values)
    }
}

const KEYS: [(&str, Logs); 6] = [
    ("structureDepthM", Logs::Depth),
    ("depth", Logs::DepthCm),
    ("alpha", Logs::Alpha),
    ("beta", Logs::Beta),
    ("dip", Logs::Dip),
    ("dipDirection", Logs::DipDirection),
];
/// The objects inside a trio that may hold its values too.
const HOLDERS: [&str; 2] = ["angles", "dynamicData"];

pub(super) fn of_trio(trio: &Field) -> Vec<LoggedValue> {
    let inner = HOLDERS.iter().filter_map(|key| trio.child(key).ok()?).filter(|holder| !holder.is_array());
    let mut values = Vec::new();
    for (place, holder) in std::iter::once(trio.clone()).chain(inner).enumerate() {
        // In a form that users fill in, `depth` may mean anything.
        for &(key, logs) in KEYS.iter().filter(|(_, logs)| place == 0 || *logs != Logs::DepthCm) {
            let Some(found) = holder.get(key).transpose() else { continue };
            let field = found.as_ref().map_or_else(|_| format!("{}.{key}", holder.path), |field| field.path.clone());
            values.push(LoggedValue { logs, field, value: found.and_then(|field| number(&field)) });
        }
    }
    values
}

pub(super) fn number(field: &Field) -> Result<f64, String> {
    field.number_in(-limits::DISTANCE_M..=limits::DISTANCE_M, Notation::Decimal)
}
