//! An audit as it is stored. These are the keys of its JSON, which are never renamed.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    conventions::{ConventionReport, Tolerances},
    scene::Bound,
};

pub const SCHEMA: u32 = 1;
pub const COMMAND: &str = "audit";
pub const UNREADABLE: &str = "unreadable";
pub const PROF_MAN: &str = "prof_man";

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
    /// What is amiss and was not in the baseline, if one was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub new: Option<Vec<Amiss>>,
    /// In the order of their rows.
    pub structures: Vec<StructureReport>,
    /// By name.
    pub rows: Vec<RowReport>,
}

impl Audit {
    pub fn exit_code(&self) -> u8 {
        let all = self.new.is_none().then(|| self.amiss());
        let amiss = self.new.iter().chain(&all).flatten();
        let code = |amiss: &Amiss| if amiss.causes.iter().any(|code| code == UNREADABLE) { 2 } else { 1 };
        amiss.map(code).fold(if self.errors.is_empty() { 0 } else { 2 }, u8::max)
    }

    /// Each convention that is in doubt, each structure that is not right, and each row that is not for a cause of its own.
    pub fn amiss(&self) -> Vec<Amiss> {
        let codes = |causes: &[Cause]| causes.iter().map(|cause| cause.code.clone()).collect();
        let conventions = self.method.conventions.iter().filter(|it| it.is_in_doubt()).map(|it| Amiss {
            case: None,
            id: Some(it.of.clone()),
            status: Status::Unproven,
            causes: vec!["convention".into()],
            logged: it.name.as_str().into(),
        });
        let structures = self.structures.iter().filter(|it| it.status != Status::Right).map(|it| Amiss {
            case: Some(it.case.clone()),
            id: Some(it.id.clone()),
            status: it.status,
            causes: codes(&it.causes),
            logged: serde_json::json!(it.logged),
        });
        let told: HashSet<_> = structures.clone().filter_map(|amiss| amiss.case).collect();
        let rows = self.rows.iter().filter(|row| row.status != Status::Right).filter_map(|row| {
            let prof_man = row.corrections.iter().find(|correction| correction.of == PROF_MAN);
            let logged = prof_man.map(|correction| correction.logged.clone()).unwrap_or_default();
            let amiss = Amiss {
                case: Some(row.case.clone()),
                id: None,
                status: row.status,
                causes: codes(&row.causes),
                logged,
            };
            (prof_man.is_some() || !told.contains(&row.case)).then_some(amiss)
        });
        conventions.chain(structures).chain(rows).collect()
    }

    /// The same audit, which now fails only for what `baseline` does not have.
    pub fn since(self, baseline: Option<&Self>) -> Self {
        let Some(baseline) = baseline else { return self };
        let key = |amiss: &Amiss| format!("{amiss:?}");
        let known: HashSet<String> = baseline.amiss().iter().map(key).collect();
        Self { new: Some(self.amiss().into_iter().filter(|amiss| !known.contains(&key(amiss))).collect()), ..self }
    }
}

/// One thing that keeps an audit from passing.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Amiss {
    /// `None` for a convention.
    pub case: Option<String>,
    /// The structure's, or the kind of value that a convention is of. `None` for a row.
    pub id: Option<String>,
    pub status: Status,
    /// Their codes.
    pub causes: Vec<String>,
    pub logged: Value,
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
    /// Of `prof_man`, and of the record's own marks and mapping.
    pub corrections: Vec<Correction>,
    /// The causes that `--fix` must name before the marks or the mapping are changed. It is empty if they cannot be.
    #[serde(default)]
    pub fix: Vec<String>,
    /// The codes that patterns are sought in.
    pub symptoms: Vec<String>,
    /// The app's version, and the values under the keys of the patterns. A shard has all that `merge` seeks patterns in.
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
    /// How far the geologist's taps may have put it out. It decides nothing.
    #[serde(default)]
    pub tapping_bound: Option<Bound>,
    /// How far our own measuring of the capture may have.
    #[serde(default)]
    pub measuring_bound: Option<Bound>,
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
    /// `depth`, `alpha`, `beta`, `dip`, `dip_direction` or `prof_man`; or `boh`, `point`, `trio`, `diameter` or `mapping`.
    pub of: String,
    /// `None` where the record stores no such value, and its marks would give a wrong one.
    pub field: Option<String>,
    pub logged: Value,
    pub should_be: Value,
    pub unit: String,
    /// Whether it takes the capture's word over the record's. Pixels cannot say which of the two came later.
    #[serde(default)]
    pub needs_fix: bool,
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
