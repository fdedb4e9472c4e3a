//! `audit`, and `merge` of its shards.

use std::{
    io::IsTerminal,
    path::{Path, PathBuf},
    sync::atomic::{AtomicU64, Ordering},
    time::Duration,
};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::{
    args::{AuditArgs, DEFAULT_OUT, ReportArgs},
    correcting, output, wildcards,
};
use crate::{
    audit::{
        self, Finished, Progress, Request,
        fetch::{self, Fetcher, Limits},
        outcome::Audit,
        report::{csv, page, summary},
    },
    conventions::Tolerances,
    error::{Error, InFile, Result},
    files,
    outcome::Job,
    report::text::{counted, printable},
    suite::{self, Selection, path_word, shard::Shard},
};

const CORRECTIONS: &str = "corrections.csv";
/// Where there is no terminal to draw a bar on, a line is printed this often.
const LOG_EVERY_S: u64 = 30;

/// Where an audit's reports go.
struct Outputs<'a> {
    folder: &'a Path,
    json: Option<PathBuf>,
    csv: PathBuf,
    has_decimal_comma: bool,
    is_verbose: bool,
}

pub fn run(args: AuditArgs, adapter: Option<&str>) -> Result<u8> {
    let of_shard = args.shard.map(|Shard { index, count }| args.out.join(format!("shard-{index}-of-{count}.json")));
    let outputs = Outputs {
        folder: &args.out,
        json: args.json.clone().or(of_shard),
        csv: args.csv.clone().unwrap_or_else(|| args.out.join(CORRECTIONS)),
        has_decimal_comma: args.decimal_comma,
        is_verbose: args.verbose,
    };
    args.save_settings.iter().try_for_each(|path| output::require_new(path))?;
    let baseline = args.baseline.as_deref().map(audit::merge::read).transpose()?;
    let fetcher = fetcher(&args)?;
    let (paths, assignments, images) = (vec![args.export.clone()], args.assignments.clone(), args.images.clone());
    let cases = suite::discover(&Selection { paths, assignments, images, ..Selection::default() }, Job::Check)?.cases;
    for file in outputs.json.iter().chain([&outputs.csv]).chain(&args.corrected) {
        cases.iter().try_for_each(|case| case.protect(file))?;
        protect(args.trajectory.as_slice(), file)?;
    }
    correcting::require_possible(&args, &cases)?;
    let settings = cases[0].settings()?;
    let request = Request {
        cases: &cases,
        trajectory: args.trajectory.clone(),
        tolerances: Tolerances {
            mm: args.tolerance_mm.unwrap_or(settings.logged_tolerance_mm),
            deg: args.tolerance_deg.unwrap_or(settings.logged_tolerance_deg),
        },
        shard: args.shard,
        fetcher,
        folder: &args.out,
        adapter,
    };
    let meter = Meter { bar: output::steps(), logged: AtomicU64::new(0) };
    let Finished { audit, settings } = audit::run(request, &|progress| meter.show(progress))?;
    drop(meter);
    let audit = audit.since(baseline.as_ref());
    let code = publish(&audit, &outputs)?;
    args.save_settings.iter().try_for_each(|path| save_settings(&audit, &settings, path))?;
    correcting::write(&args, &audit, &cases).map(|()| code)
}

/// Refuses to let an output replace one of `inputs`.
fn protect(inputs: &[PathBuf], output: &Path) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::file(output, "is an input, and will not be overwritten; choose another name"));
    }
    Ok(())
}

fn fetcher(args: &AuditArgs) -> Result<Option<Fetcher>> {
    let Some((host, images)) = args.fetch_from.as_ref().zip(args.images.as_ref()) else { return Ok(None) };
    let limits = Limits { time: Duration::from_secs_f64(args.fetch_timeout), bytes: (args.fetch_limit * 1e6) as u64 };
    let authorization = std::env::var(fetch::AUTHORIZATION).ok();
    let fetcher = Fetcher::new(host, authorization.as_deref(), limits).map_err(Error::Usage)?;
    std::fs::create_dir_all(images).in_file(images)?;
    Ok(Some(fetcher))
}

/// A bar on a terminal, and a line now and then in a log.
struct Meter {
    bar: ProgressBar,
    /// How many lines have been logged.
    logged: AtomicU64,
}

impl Meter {
    fn show(&self, progress: Progress) {
        let bar = &self.bar;
        match progress {
            Progress::Learning(None) => bar.set_message("Learning the app"),
            Progress::Learning(Some(version)) => bar.set_message(format!("Learning version {}", printable(version))),
            Progress::Examining { rows, reused } => {
                if reused > 0 {
                    bar.suspend(|| {
                        output::aside(&format!("Reusing {} of {rows} from before.\n", counted(reused, "row")))
                    });
                }
                ProgressStyle::with_template("{bar:30} {pos}/{len} rows, {eta} left")
                    .into_iter()
                    .for_each(|it| bar.set_style(it));
                bar.set_length(rows as u64);
                bar.set_position(reused as u64);
                bar.reset_elapsed();
                bar.reset_eta();
            }
            Progress::RowDone => {
                bar.inc(1);
                let due = bar.elapsed().as_secs() / LOG_EVERY_S;
                if !std::io::stderr().is_terminal() && self.logged.fetch_max(due, Ordering::Relaxed) < due {
                    let rows = bar.length().unwrap_or(0);
                    output::aside(&format!("{}/{rows} rows, {} left\n", bar.position(), HumanDuration(bar.eta())));
                }
            }
        }
    }
}

/// A shard, or a merge that lacks one, writes only its JSON, since its corrections would pass for the whole.
fn publish(audit: &Audit, outputs: &Outputs) -> Result<u8> {
    let mut text = summary::terminal(audit, outputs.is_verbose);
    let written = if audit.shard.is_some() {
        let file = outputs.json.as_deref().filter(|_| !output::is_stdout(outputs.json.as_deref()));
        text += &file.map_or_else(String::new, |file| format!("For `boresight merge`: {}\n", path_word(file)));
        Ok(())
    } else if !audit.errors.is_empty() {
        text += "No corrections were written, since they would be only a part.\n";
        Ok(())
    } else {
        let corrections = csv::corrections(audit, outputs.has_decimal_comma).in_file(&outputs.csv);
        let written = corrections.and_then(|bytes| files::write(&outputs.csv, &bytes));
        written.and_then(|()| page::write(audit, outputs.folder)).map(|()| {
            let page = outputs.folder.join("index.html");
            text += &format!("Corrections: {}\nReport: {}\n", path_word(&outputs.csv), path_word(&page));
        })
    };
    output::text_and_json(&text, audit, outputs.json.as_deref()).and(written).map(|()| audit.exit_code())
}

/// The commonest app's settings go to `path`, and each other's to a numbered file beside it.
fn save_settings(audit: &Audit, settings: &[String], path: &Path) -> Result<()> {
    for (number, (app, toml)) in (1..).zip(audit.method.apps.iter().zip(settings)) {
        let path = if number == 1 { path.to_owned() } else { path.with_extension(format!("{number}.toml")) };
        output::require_new(&path)?;
        let versions = printable(&summary::versions(app));
        files::write(&path, format!("# {versions}.\n{toml}").as_bytes())?;
        output::aside(&format!("{versions}: saved in {}\n", path_word(&path)));
    }
    Ok(())
}

/// Whether `merge` was given the shards of an audit.
pub fn is_among(files: &[PathBuf]) -> bool {
    wildcards::expand(files.to_vec()).first().is_some_and(|file| audit::merge::is_audit(file))
}

pub fn merge(
    files: Vec<PathBuf>,
    reports: &ReportArgs,
    csv: Option<PathBuf>,
    has_decimal_comma: bool,
    baseline: Option<&Path>,
) -> Result<u8> {
    if reports.junit.is_some() {
        return Err(Error::Usage("an audit has no JUnit report; leave out --junit".into()));
    }
    let files = wildcards::expand(files);
    let audit = audit::merge::merge(&files)?.since(baseline.map(audit::merge::read).transpose()?.as_ref());
    csv.iter().try_for_each(|file| protect(&files, file))?;
    let folder = reports.html.as_deref().unwrap_or(Path::new(DEFAULT_OUT));
    let outputs = Outputs {
        folder,
        json: reports.json.clone(),
        csv: csv.unwrap_or_else(|| folder.join(CORRECTIONS)),
        has_decimal_comma,
        is_verbose: reports.verbose,
    };
    publish(&audit, &outputs)
}
