//! An audit as it is stored. These are the keys of its JSON, which are never renamed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub const SCHEMA: u32 = 1;
pub const COMMAND: &str = "audit";

/// A whole audit, or one shard of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Audit {
    pub schema: u32,
    pub command: String,
    pub shard: Option<ShardOf>,
    /// What `merge` found missing or doubled.
    pub errors: Vec<String>,
    #[serde(rename = "learned")]
    pub method: Method,
    pub totals: Totals,
    pub patterns: Vec<Pattern>,
    /// In the order of their rows.
    pub structures: Vec<StructureReport>,
    /// By name.
    pub rows: Vec<RowReport>,
}

impl Audit {
    pub fn exit_code(&self) -> u8 {
        if !self.errors.is_empty() || self.rows.iter().any(|row| row.is_unreadable) {
            2
        } else {
            u8::from(self.rows.iter().any(|row| row.status != Status::Right))
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShardOf {
    pub index: u32,
    pub count: u32,
    /// Of the whole export.
    pub rows: usize,
}

/// What the rows were judged by. It is the same in every shard of a run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Method {
    /// A hash of the rows, the trajectory and the settings.
    pub export: String,
    pub tolerances: Tolerances,
    pub has_trajectory: bool,
    pub apps: Vec<AppReport>,
    pub conventions: Vec<ConventionReport>,
    pub notes: Vec<String>,
}

/// How far a logged value may be from the right one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Tolerances {
    pub mm: f64,
    pub deg: f64,
}

/// One rule and look, and the versions that draw by it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AppReport {
    /// `None` stands for the rows that give no version.
    pub versions: Vec<Option<String>>,
    /// Otherwise they are the settings that were given.
    pub is_learned: bool,
    /// As a `boresight.toml`.
    pub settings: String,
    pub summary: String,
}

/// The formula by which one kind of value is judged.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ConventionReport {
    pub of: String,
    pub is_documented: bool,
    /// If not, so few rows follow any known formula that a value which departs from it is unproven.
    pub is_established: bool,
    /// Of the rows in the sample that log this value.
    pub followed_by: usize,
    pub rows: usize,
    pub summary: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Right,
    Unproven,
    Wrong,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Counts {
    pub right: usize,
    pub wrong: usize,
    pub unproven: usize,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Totals {
    pub structures: Counts,
    pub rows: Counts,
}

impl Totals {
    pub fn of(rows: &[RowReport], structures: &[StructureReport]) -> Self {
        let add = |mut counts: Counts, status| {
            match status {
                Status::Right => counts.right += 1,
                Status::Wrong => counts.wrong += 1,
                Status::Unproven => counts.unproven += 1,
            }
            counts
        };
        Self {
            structures: structures.iter().map(|structure| structure.status).fold(Counts::default(), add),
            rows: rows.iter().map(|row| row.status).fold(Counts::default(), add),
        }
    }
}

/// One row with its structures.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Judged {
    pub row: RowReport,
    pub structures: Vec<StructureReport>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RowReport {
    pub case: String,
    /// The worst of its structures' and of its own `prof_man`.
    pub status: Status,
    pub is_unreadable: bool,
    pub hole: Option<String>,
    /// What is wrong between the record and its capture, or with `prof_man`.
    pub causes: Vec<Cause>,
    pub corrections: Vec<Correction>,
    /// The codes that patterns are sought in.
    pub symptoms: Vec<String>,
    pub facts: BTreeMap<String, String>,
    /// `original` is the capture's own file. A row that does not agree also has `capture`, `render` and `diff`.
    pub files: BTreeMap<String, String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StructureReport {
    pub case: String,
    pub id: String,
    pub status: Status,
    pub logged: Values,
    /// Only if it is wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub should_be: Option<Values>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub corrections: Vec<Correction>,
    /// Why it is wrong or unproven.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub causes: Vec<Cause>,
    /// The trend and the plunge of its pole in degrees, as logged.
    pub pole: Option<[f64; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corrected_pole: Option<[f64; 2]>,
}

/// In the database's own conventions, but with the depth always in metres down the hole.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Values {
    pub depth_m: Option<f64>,
    pub alpha_deg: Option<f64>,
    pub beta_deg: Option<f64>,
    pub dip_deg: Option<f64>,
    pub dip_direction_deg: Option<f64>,
}

/// One value to change, in its field's own unit.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Correction {
    /// `depth`, `alpha`, `beta`, `dip`, `dip_direction` or `prof_man`.
    pub of: String,
    /// `None` where the record stores no such value, and its marks would give a wrong one.
    pub field: Option<String>,
    pub logged: Option<f64>,
    pub should_be: f64,
    pub unit: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Cause {
    pub code: String,
    pub message: String,
}

impl Cause {
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into() }
    }
}

/// Rows that share a value, and have one symptom more often than chance explains.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pattern {
    pub key: String,
    /// For dates it is `FIRST to LAST`, and it is `None` for the rows that lack the key.
    pub value: Option<String>,
    pub symptom: String,
    /// How many rows have the value, and how many others there are, of those that could be judged.
    pub rows: usize,
    pub other_rows: usize,
    pub other_hits: usize,
    /// The chance of so many in one group, allowing for the number of groups that were tried.
    pub chance: f64,
    pub message: String,
    /// The rows that have both the value and the symptom.
    pub cases: Vec<String>,
}
