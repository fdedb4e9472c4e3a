//! Audits a database export: which structures are logged wrong, and what they should be.
//!
//! 1. [`apps`] learns the rule and the look of each version of the app from a sample of its rows.
//! 2. [`conventions`](crate::conventions) finds the formulas that the logged values follow, from the records alone.
//! 3. [`examine`] measures each row against its capture, and [`judge`] holds its logged values against the result.
//! 4. [`patterns`] finds what the wrong rows share, and [`corrected`] makes the corrections in the rows.
//!
//! The first two steps always look at the whole export, so a row is judged alike in any shard.

mod apps;
mod captures;
pub mod corrected;
mod examine;
pub mod fetch;
mod finding;
mod holes;
mod journal;
mod judge;
mod marks;
pub mod merge;
pub mod outcome;
mod patterns;
pub mod report;
mod stamps;
mod turns;

use std::{
    collections::HashSet,
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
};

use apps::Apps;
use captures::Captures;
use examine::Examiner;
use fetch::Fetcher;
use holes::Holes;
use journal::{Earlier, Journal};
use outcome::{Audit, Judged, Method, SCHEMA, ShardOf};
use rayon::prelude::*;
use stamps::Stamps;
use turns::Turns;

use crate::{
    conventions::{Conventions, Tolerances},
    error::{Error, Result},
    files::{safe_name, stable_hash},
    input::{
        Record, Settings,
        conventions::Stated,
        facts::{self, Facts},
    },
    render::Renderer,
    suite::{self, Case, pictures, shard::Shard},
};

const PICTURES: &str = "pictures";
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
    /// With how many rows an earlier run had judged.
    Examining {
        rows: usize,
        reused: usize,
    },
    RowDone,
}

pub struct Finished {
    pub audit: Audit,
    /// A `boresight.toml` for each of its apps, with the conventions stated.
    pub settings: Vec<String>,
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

    let mut earlier = Earlier::read(folder, shard).unwrap_or_default();
    // Every shard must learn alike, whatever it has from before.
    let earlier_apps = earlier.apps.as_ref().filter(|_| shard.is_none());
    let of_app = Settings { conventions: Stated::default(), ..given.clone() };
    let apps = Apps::learn(renderer, &rows, &of_app, earlier_apps, &captures, on_progress)?;
    let settings = apps.settings()?;
    let sample = rows.iter().take(CONVENTION_ROWS).filter_map(|row| examine::as_recorded(row, &settings, &holes));
    let conventions = Conventions::learn(&sample.collect::<Vec<_>>(), given.conventions, tolerances);

    rows.retain(|row| shard.is_none_or(|shard| shard.holds(&row.case.name)));
    let stamps = Stamps::new(&settings, &conventions, &holes, &captures);
    let before: Vec<_> = rows.iter().map(|row| (row, earlier.rows.remove(&row.case.name))).collect();
    let (kept, changed): (Vec<_>, Vec<&Row>) = before.into_par_iter().partition_map(|(row, before)| {
        let has_files = |judged: &Judged| judged.row.files.values().all(|file| Path::new(file).exists());
        let kept = before.filter(|(stamp, judged)| has_files(judged) && Some(stamp) == stamps.of(row).as_ref());
        kept.map_or(rayon::iter::Either::Right(row), rayon::iter::Either::Left)
    });
    let journal = Journal::start(folder, shard, &apps, &kept)?;
    clear_pictures(folder, cases, &changed);
    on_progress(Progress::Examining { rows: rows.len(), reused: kept.len() });
    let turns = Turns::for_cores(rayon::current_num_threads());
    let examiner =
        Examiner { renderer, settings: &settings, captures: &captures, holes: &holes, conventions, folder, turns };
    let (_, fresh) = suite::side_by_side(&changed, adapter, |row| -> Result<Judged> {
        let ours = || Ok(examine::unreadable(row, "met a fault in Boresight itself; please report it with this row"));
        let judged = catch_unwind(AssertUnwindSafe(|| examiner.row(row))).unwrap_or_else(|_| ours())?;
        // A row that had no capture is tried again, since it may have one by then.
        stamps.of(row).map(|stamp| journal.add(&stamp, &judged)).transpose()?;
        on_progress(Progress::RowDone);
        Ok(judged)
    })?;
    let mut judged = kept.into_iter().map(|(_, judged)| Ok(judged)).chain(fresh).collect::<Result<Vec<_>>>()?;
    judged.par_iter_mut().for_each(|Judged { row, .. }| {
        let case = cases.binary_search_by(|case| case.name.cmp(&row.case)).map(|index| &cases[index]);
        row.facts = Facts::of(case.ok().and_then(|case| case.row.as_deref().ok()).unwrap_or("")).values;
    });

    let method = Method {
        export: fingerprint(cases, &given, &holes, tolerances),
        tolerances,
        has_trajectory: trajectory.is_some(),
        apps: apps.reports(),
        conventions: conventions.reports(),
        notes: holes.notes(conventions.logs_dips),
    };
    let stated = |app: &outcome::AppReport| {
        Ok(apps::toml(&Settings { conventions: conventions.statable(true), ..Settings::from_toml(&app.settings)? }))
    };
    let settings = method.apps.iter().map(stated).collect::<Result<_>>()?;
    let shard = shard.map(|Shard { index, count }| ShardOf { index, count, rows: cases.len() });
    Ok(Finished { audit: assemble(method, shard, judged), settings })
}

/// Where a row's pictures go.
fn pictures_of(folder: &Path, name: &str) -> PathBuf {
    folder.join(PICTURES).join(safe_name(name))
}

/// Removes the pictures of the rows that have `changed`, and of those that are no longer among the `cases`.
fn clear_pictures(folder: &Path, cases: &[Case], changed: &[&Row]) {
    let mut current: HashSet<PathBuf> = cases.iter().map(|case| pictures_of(folder, &case.name)).collect();
    for row in changed {
        current.remove(&pictures_of(folder, &row.case.name));
    }
    let all = suite::case::entries(&folder.join(PICTURES)).unwrap_or_default();
    all.iter().filter(|folder| !current.contains(*folder)).for_each(|folder| pictures::clear(folder));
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
    let (mut rows, structures): (Vec<_>, Vec<_>) =
        judged.into_iter().map(|judged| (judged.row, judged.structures)).unzip();
    let structures: Vec<_> = structures.into_iter().flatten().collect();
    let patterns = patterns::find(&rows);
    // A report is passed on, and a row's other columns are nobody's business.
    for row in rows.iter_mut().filter(|_| shard.is_none()) {
        row.facts.retain(|key, _| facts::is_version(key) || patterns.iter().any(|pattern| pattern.key == *key));
    }
    Audit {
        schema: SCHEMA,
        command: outcome::COMMAND.into(),
        shard,
        errors: Vec::new(),
        method,
        totals: outcome::Totals::of(&rows, &structures),
        patterns,
        new: None,
        structures,
        rows,
    }
}
