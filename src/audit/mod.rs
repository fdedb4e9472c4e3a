//! Audits a database export: which structures are logged wrong, and what they should be.
//!
//! 1. [`apps`] learns the rule and the look of each version of the app from a sample of its rows.
//! 2. [`conventions`] finds the formulas that the logged values follow, from the records alone.
//! 3. [`examine`] measures each row against its capture, and [`judge`] holds its logged values against the result.
//! 4. [`patterns`] finds what the wrong rows share.
//!
//! The first two steps always look at the whole export, so a row is judged alike in any shard.

mod apps;
mod captures;
mod conventions;
mod examine;
pub mod fetch;
mod geometry;
mod holes;
mod journal;
mod judge;
pub mod merge;
pub mod outcome;
mod patterns;
pub mod report;
mod turns;

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
};

use apps::Apps;
use captures::Captures;
use conventions::Conventions;
use examine::Examiner;
use fetch::Fetcher;
use holes::Holes;
use journal::Journal;
use outcome::{Audit, Judged, Method, SCHEMA, ShardOf, Tolerances};
use turns::Turns;

use crate::{
    error::{Error, Result},
    files::stable_hash,
    input::{Record, Settings, facts::Facts},
    render::Renderer,
    suite::{self, Case, shard::Shard},
};

/// How many rows the conventions are learned from. More would add no certainty.
const CONVENTION_ROWS: usize = 2_000;

/// What to audit.
pub struct Request<'a> {
    /// Every row of the export, by name. There is at least one.
    pub cases: &'a [Case],
    pub trajectory: Option<PathBuf>,
    pub tolerances: Tolerances,
    pub shard: Option<Shard>,
    pub fetcher: Option<Fetcher>,
    /// Where the pictures and the journal go.
    pub folder: &'a Path,
    pub adapter: Option<&'a str>,
}

/// How far an audit has come.
pub enum Progress<'a> {
    /// Of the version with this name, if the rows give one.
    Learning(Option<&'a str>),
    /// With how many rows an interrupted run had done.
    Examining {
        rows: usize,
        resumed: usize,
    },
    RowDone,
}

/// An audit, and the journal from which it could be made again until its reports are written.
pub struct Finished {
    pub audit: Audit,
    journal: Journal,
}

impl Finished {
    pub fn forget_progress(self) {
        self.journal.remove();
    }
}

/// A row, and the version of the app that saved it.
struct Row<'a> {
    case: &'a Case,
    version: Option<String>,
}

impl Row<'_> {
    fn record(&self) -> Result<Record, String> {
        Record::parse(self.case.row.as_ref().map_err(Error::to_string)?)
    }
}

pub fn run(request: Request, on_progress: &(dyn Fn(Progress) + Sync)) -> Result<Finished> {
    let Request { cases, trajectory, tolerances, shard, fetcher, folder, adapter } = request;
    if let [Case { row: Err(error), row_id: None, .. }] = cases {
        return Err(error.clone());
    }
    let given = cases[0].settings()?;
    let version = |case: &Case| Some(Facts::of(case.row.as_ref().ok()?).app_version()?.to_owned());
    let mut rows: Vec<Row> = cases.iter().map(|case| Row { case, version: version(case) }).collect();
    // The rows are shuffled by a hash, so that the first few are a fair sample and the estimate of the time left is
    // steady.
    rows.sort_by_cached_key(|row| stable_hash(&format!("sample {}", row.case.name)));
    let trajectory = trajectory.map_or_else(|| cases[0].trajectory_path(), |path| Ok(Some(path)))?;
    let holes = Holes::read(trajectory.as_deref(), &rows)?;
    let captures = Captures::new(fetcher);
    let renderer = Renderer::shared(adapter)?;

    let export = fingerprint(cases, &given, &holes, tolerances);
    let resumed = Journal::resume(folder, shard, &export);
    let apps = match &resumed {
        Some((apps, ..)) if !apps.lacked_captures => apps.clone(),
        _ => Apps::learn(renderer, &rows, &given, &captures, on_progress)?,
    };
    // Rows that were judged under other settings are judged again.
    let (apps, mut done, journal) = match resumed.filter(|(earlier, ..)| earlier.reports() == apps.reports()) {
        Some(resumed) => resumed,
        None => {
            let journal = Journal::start(folder, shard, &export, &apps)?;
            (apps, Default::default(), journal)
        }
    };
    let settings = apps.settings()?;
    let sample = rows.iter().take(CONVENTION_ROWS).filter_map(|row| examine::as_recorded(row, &settings, &holes));
    let conventions = Conventions::learn(&sample.collect::<Vec<_>>(), tolerances);

    rows.retain(|row| shard.is_none_or(|shard| shard.holds(&row.case.name)));
    let count = rows.len();
    let mut judged: Vec<Judged> = Vec::new();
    rows.retain(|row| {
        let kept = done.remove(&row.case.name).filter(|(stamp, _)| Some(stamp) == captures.stamp(row.case).as_ref());
        kept.map(|(_, row)| judged.push(row)).is_none()
    });
    on_progress(Progress::Examining { rows: count, resumed: judged.len() });
    let turns = Turns::for_cores(rayon::current_num_threads());
    let examiner =
        Examiner { renderer, settings: &settings, captures: &captures, holes: &holes, conventions, folder, turns };
    let (_, fresh) = suite::side_by_side(&rows, adapter, |row| -> Result<Judged> {
        let ours = || Ok(examine::unreadable(row, "met a fault in Boresight itself; please report it with this row"));
        let judged = catch_unwind(AssertUnwindSafe(|| examiner.row(row))).unwrap_or_else(|_| ours())?;
        // A row that had no capture is tried again, since it may have one by then.
        captures.stamp(row.case).map(|stamp| journal.add(&stamp, &judged)).transpose()?;
        on_progress(Progress::RowDone);
        Ok(judged)
    })?;
    judged.extend(fresh.into_iter().collect::<Result<Vec<_>>>()?);

    let method = Method {
        export,
        tolerances,
        has_trajectory: trajectory.is_some(),
        apps: apps.reports(),
        conventions: conventions.reports(),
        notes: holes.notes(conventions.logs_dips),
    };
    let shard = shard.map(|Shard { index, count }| ShardOf { index, count, rows: cases.len() });
    Ok(Finished { audit: assemble(method, shard, judged), journal })
}

/// Stands for everything that the result depends on, apart from the captures.
fn fingerprint(cases: &[Case], given: &Settings, holes: &Holes, tolerances: Tolerances) -> String {
    let start = format!("{} {:?} {tolerances:?} {}", env!("CARGO_PKG_VERSION"), given.lines(), holes.hash);
    let add =
        |hash: u64, case: &Case| stable_hash(&format!("{hash} {} {}", case.name, case.row.as_deref().unwrap_or("")));
    format!("{:016x}", cases.iter().fold(stable_hash(&start), add))
}

/// The report of these rows, in any order.
fn assemble(method: Method, shard: Option<ShardOf>, mut judged: Vec<Judged>) -> Audit {
    judged.sort_by(|a, b| a.row.case.cmp(&b.row.case));
    let (rows, structures): (Vec<_>, Vec<_>) = judged.into_iter().map(|judged| (judged.row, judged.structures)).unzip();
    let structures: Vec<_> = structures.into_iter().flatten().collect();
    Audit {
        schema: SCHEMA,
        command: outcome::COMMAND.into(),
        shard,
        errors: Vec::new(),
        method,
        totals: outcome::Totals::of(&rows, &structures),
        patterns: patterns::find(&rows),
        structures,
        rows,
    }
}
