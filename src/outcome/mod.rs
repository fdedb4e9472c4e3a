//! What a run found. This is also the JSON report, so a key, once released, is never renamed.

pub mod findings;
mod job;

use findings::{Finding, Gap, GapCode};
pub use job::Job;
use serde::{Deserialize, Serialize};

use crate::{
    Record,
    check::{Fault, Verdict},
    input::{HubView, Settings},
};

/// The JSON report's format version.
pub(crate) const SCHEMA: u32 = 1;
pub(crate) const TOOL: &str = concat!("boresight ", env!("CARGO_PKG_VERSION"));

/// The outcome of every case in a run.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Report {
    pub(crate) schema: u32,
    pub(crate) tool: String,
    pub(crate) command: String,
    pub(crate) adapter: String,
    pub(crate) shard: Option<ShardReport>,
    /// Faults of the run, not of one case.
    pub(crate) errors: Vec<String>,
    pub(crate) hints: Vec<String>,
    pub(crate) orphans: Vec<String>,
    pub(crate) bless_prefix: Option<String>,
    /// What `explain` made of a sweep's failures, read together.
    pub(crate) bugs: Vec<BugReport>,
    /// In the order of their names.
    pub cases: Vec<CaseReport>,
}

impl Report {
    /// What the command would exit with: 0 if all is well, 1 for a case that failed, 2 for bad
    /// input, 3 if the GPU failed.
    #[must_use]
    pub fn exit_code(&self) -> u8 {
        self.cases.iter().map(|case| case.exit_code).fold(if self.errors.is_empty() { 0 } else { 2 }, u8::max)
    }

    pub(crate) fn is_of(&self, job: Job) -> bool {
        self.command == job.name()
    }
}

/// One bug of Hub's, and the cases of a sweep that it answers for.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct BugReport {
    pub code: String,
    pub summary: String,
    pub fix: String,
    /// The case that shows it best.
    pub example: String,
    pub cases: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ShardReport {
    pub index: u32,
    pub count: u32,
    /// How many cases all the shards have together.
    pub cases: usize,
    /// A hash of their names.
    pub suite: String,
    /// A hash of their records, images, goldens and settings. An older report has none.
    #[serde(default)]
    pub inputs: Option<String>,
}

/// The outcome of one case.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CaseReport {
    /// Its path below the suite's, or its id if it is a row of an export.
    pub name: String,
    /// What the check made of the capture, and of Hub's screenshot if there is one.
    pub verdict: Verdict,
    /// Whether all is well. Under `test` that takes the expected verdict and matching goldens.
    pub passed: bool,
    /// The outcome in one line.
    pub summary: String,
    pub(crate) path: String,
    pub(crate) expected: Option<Verdict>,
    pub(crate) exit_code: u8,
    pub(crate) error: Option<String>,
    /// The first of `faults`.
    pub(crate) fault: Option<Fault>,
    /// The sides at fault. Without `explain`, it takes a Hub screenshot to tell.
    pub faults: Vec<Fault>,
    pub(crate) size: Option<(u32, u32)>,
    pub(crate) tolerance_px: Option<f64>,
    /// The largest offset of a mark or of the rock in the capture.
    pub worst_px: Option<f64>,
    /// If the capture agrees, how far out any mark that is in place can be, with the error of measuring it.
    pub bound_px: Option<f64>,
    /// Why it does not agree, most telling first.
    pub findings: Vec<Finding>,
    /// What the verdict does not cover.
    pub not_proved: Vec<Gap>,
    /// One for each of those. An older report has none.
    pub(crate) not_proved_codes: Vec<GapCode>,
    /// What was assumed or noticed, and is no fault.
    pub notes: Vec<String>,
    /// Those notes that are of a logged value which does not follow from the record, by the standard convention.
    pub(crate) doubtful_values: Vec<String>,
    /// What `explain` would tell a customer, by the code of each language.
    pub(crate) replies: std::collections::BTreeMap<String, String>,
    /// Every mark of the record.
    pub marks: Vec<MarkReport>,
    pub(crate) extra_marks: Vec<ExtraReport>,
    pub(crate) bare_px: Option<f64>,
    pub(crate) rock: Option<RockReport>,
    /// Hub's side, if there was a screenshot.
    pub hub: Option<HubReport>,
    /// Likeliest first. Only `explain` fills this in.
    pub causes: Vec<CauseReport>,
    /// What a sweep's case tries, and what sets its record apart. Any other case has neither.
    pub(crate) tries: Option<String>,
    pub(crate) traits: Vec<String>,
    pub(crate) goldens: Vec<GoldenReport>,
    pub(crate) similarity: Option<f64>,
    pub(crate) files: Files,
    pub(crate) next: Vec<String>,
    pub(crate) bless_argument: Option<String>,
    /// Only `diff` fills this in.
    pub(crate) difference: Option<Difference>,
}

impl CaseReport {
    pub(crate) fn fail_with(&mut self, error: &crate::Error) {
        self.verdict = Verdict::Error;
        self.passed = false;
        self.exit_code = error.exit_code();
        self.summary = error.to_string();
        self.error = Some(error.to_string());
    }
}

/// How a case of one folder stands to that of another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Difference {
    Same,
    Changed,
    /// It passes something that it did not, whatever else has changed.
    Loosened,
    Added,
    Removed,
}

/// Pictures by role.
pub(crate) type Files = std::collections::BTreeMap<String, String>;

/// What became of one mark.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MarkStatus {
    /// In place: it is there, and no part of it is beyond the tolerance.
    Agrees,
    /// Found, and out of place.
    Off,
    /// Plainly not there.
    Missing,
    /// Undecided: out of view, covered, or too unclear. That is no fault, and no proof.
    #[default]
    Hidden,
}

/// Where one mark is.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MarkReport {
    /// Such as `boh1`, `tick10` or `trio-1/ellipse`.
    pub id: String,
    /// Whether it was found, and in its place.
    pub status: MarkStatus,
    /// Its worst distance from where the capture has it, or `None` if it was not found. An undecided mark may have one.
    pub offset_px: Option<f64>,
    /// The same along the core's surface.
    pub offset_mm: Option<f64>,
    /// The part of that which is a turn about the axis.
    pub offset_deg: Option<f64>,
    /// The standard error of `offset_px`.
    pub uncertainty_px: Option<f64>,
    /// The furthest that any part of it can be from its place. It is in place if this is within the tolerance.
    pub bound_px: Option<f64>,
    pub(crate) color: String,
    pub(crate) at: Option<[f64; 2]>,
    pub(crate) seen_at: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ExtraReport {
    pub color: String,
    pub bounds: [f64; 4],
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RockStatus {
    Agrees,
    Displaced,
    Different,
    TooPlain,
    #[default]
    #[serde(rename = "self")]
    Itself,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct RockReport {
    pub status: RockStatus,
    pub worst_px: Option<f64>,
    pub matched_blocks: usize,
    pub unmatched_blocks: usize,
    pub plain_blocks: usize,
    pub compared_px: u64,
    pub failed_px: u64,
}

impl RockReport {
    /// The share of the rock that is too plain to measure, if that is worth a mention.
    pub fn notably_plain_share(&self) -> Option<f64> {
        const NOTABLE: f64 = 0.1;
        let blocks = self.plain_blocks + self.matched_blocks + self.unmatched_blocks;
        let share = self.plain_blocks as f64 / blocks.max(1) as f64;
        if self.status == RockStatus::TooPlain { Some(1.0) } else { (share > NOTABLE).then_some(share) }
    }
}

/// What a screenshot of Hub showed, in its own pixels.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HubReport {
    /// On the screenshot alone.
    pub verdict: Verdict,
    pub(crate) size: (u32, u32),
    pub(crate) tolerance_px: f64,
    /// As for the capture.
    pub bound_px: Option<f64>,
    /// The marks that Hub drew itself.
    pub marks: Vec<MarkReport>,
    pub(crate) extra_marks: Vec<ExtraReport>,
    pub(crate) rock: RockReport,
    /// The kind of view that it was checked as.
    pub view: HubView,
    /// `None` where the core was not found.
    pub(crate) camera: Option<CameraReport>,
    /// How much lighter the rock is than the capture's.
    pub(crate) lighter_levels: Option<f64>,
}

/// The camera that was solved from a screenshot. Its angles are from Field's.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct CameraReport {
    pub yaw_deg: f64,
    pub pitch_deg: f64,
    pub roll_deg: f64,
    pub distance_m: f64,
    pub focal_px: f64,
    pub core_centre_px: [f64; 2],
}

/// One reason why a case disagrees.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CauseReport {
    /// Such as `boh-angle`, or `unknown`.
    pub code: String,
    /// 1 for each cause of the best explanation. A higher rank is another that fits as well.
    pub rank: usize,
    /// Whose fault it is.
    pub side: Fault,
    /// What is wrong, in words.
    pub message: String,
    /// What to change.
    pub fix: Fix,
    pub(crate) before_px: Option<f64>,
    pub(crate) after_px: Option<f64>,
    pub(crate) values: serde_json::Value,
    pub(crate) cost: Vec<String>,
}

impl CauseReport {
    /// A fitted number, such as `fov_deg`, by its key in the JSON report's `values`.
    #[must_use]
    pub fn value(&self, key: &str) -> Option<f64> {
        self.values.get(key)?.as_f64()
    }
}

/// How to mend a cause. With the record and the settings here, every cause of its rank is mended.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Fix {
    /// In words.
    pub advice: String,
    /// The corrected record, where the record must change.
    pub record: Option<Record>,
    /// The corrected settings, where they must.
    pub settings: Option<Settings>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum GoldenStatus {
    Matches,
    Differs,
    #[default]
    Missing,
    Corrupt,
    WrongSize,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct GoldenReport {
    pub view: String,
    pub path: String,
    pub status: GoldenStatus,
    pub message: String,
    /// What changed, by its marks.
    pub change: Option<String>,
    pub failed_pixels: Option<u64>,
    pub max_difference: Option<u8>,
    pub files: Files,
}
