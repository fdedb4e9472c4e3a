//! Runs cases side by side. A case that goes wrong is an outcome like any other.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    path::PathBuf,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering},
};

use super::{Case, Found, Measured, bugs, describe, golden, pictures};
use crate::{
    check::Verdict,
    error::{Error, Result},
    files::{safe_path, slashed},
    input::limits,
    outcome::{CaseReport, GoldenStatus, Job, MarkStatus, Report, SCHEMA, TOOL},
    render::Renderer,
    report::{goldens, text},
    timing::Stage,
};

/// A job and where its pictures go.
#[derive(Debug, Clone)]
pub struct Run {
    pub job: Job,
    pub adapter: Option<String>,
    /// For the pictures of failing cases.
    pub out: Option<PathBuf>,
    /// The folder of an HTML report, which shows the passing cases too.
    pub html: Option<PathBuf>,
    /// For the pictures of each stage of the measuring.
    pub debug: Option<PathBuf>,
}

/// Maps `items` on a few threads, in order, with the device starting meanwhile. It gives up at
/// once if there is no adapter.
///
/// These are not rayon's threads: one that waited inside a case would take up another, and
/// memory would no longer be bounded by the number of threads.
pub fn side_by_side<T: Sync, R: Send>(
    items: &[T],
    adapter: Option<&str>,
    work: impl Fn(&T) -> R + Sync,
) -> Result<(&'static Renderer, Vec<R>)> {
    let next = AtomicUsize::new(0);
    let is_stopped = AtomicBool::new(false);
    let worker = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let taken = indices.take_while(|&index| index < items.len() && !is_stopped.load(Ordering::Relaxed));
        taken.map(|index| (index, work(&items[index]))).collect::<Vec<_>>()
    };
    // One more than the cores, since a thread spends part of each case waiting for the GPU.
    let threads = (std::thread::available_parallelism().map_or(1, usize::from) + 1).min(16).min(items.len());
    std::thread::scope(|scope| {
        // A thread cannot start while a driver is being loaded. So rayon's are started first, and this one takes the first item.
        rayon::current_num_threads();
        let opening =
            scope.spawn(|| Renderer::warmed_up(adapter).inspect_err(|_| is_stopped.store(true, Ordering::Relaxed)));
        let workers: Vec<_> = (1..threads).map(|_| scope.spawn(worker)).collect();
        let mut results = worker();
        results.extend(workers.into_iter().flat_map(joined));
        let renderer = joined(opening)?;
        results.sort_by_key(|&(index, _)| index);
        Ok((renderer, results.into_iter().map(|(_, result)| result).collect()))
    })
}

fn joined<T>(thread: std::thread::ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Turns a panic into the case's error, so that a fault of ours cannot cost the other results.
pub(super) fn contained<T>(case: &Case, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::file(&case.record_path, "met a fault in Boresight itself; please report it with this case"))
    })
}

impl Run {
    /// Runs every case, and calls `on_done` as each ends.
    pub fn all(&self, found: Found, on_done: impl Fn(&CaseReport) + Sync) -> Result<Report> {
        let run_one = |case: &Case| {
            let report = self.case(case);
            on_done(&report);
            report
        };
        let (renderer, mut cases) = side_by_side(&found.cases, self.adapter.as_deref(), run_one)?;
        let calibrate = text::all_fail_alike(&found.selection.command("calibrate"));
        Ok(Report {
            hints: fail_alike(&cases).then_some(calibrate).into_iter().collect(),
            // A shard has too few of the cases, so `merge` reads them.
            bugs: if found.shard.is_none() { bugs::gather(&mut cases) } else { Vec::new() },
            shard: found.shard,
            orphans: found.orphans.iter().map(|path| slashed(path)).collect(),
            bless_prefix: (self.job == Job::Test).then(|| found.selection.command("bless")),
            ..self.report(renderer, cases)
        })
    }

    pub(super) fn report(&self, renderer: &Renderer, cases: Vec<CaseReport>) -> Report {
        Report {
            schema: SCHEMA,
            tool: TOOL.into(),
            command: self.job.name().into(),
            adapter: renderer.label().into(),
            cases,
            ..Report::default()
        }
    }

    pub fn case(&self, case: &Case) -> CaseReport {
        self.outcome(case, |report| self.judge(case, &Measured::new(case, self.adapter.as_deref())?, report))
    }

    /// Whatever `work` had put in the report before it failed is kept.
    pub(super) fn outcome(&self, case: &Case, work: impl FnOnce(&mut CaseReport) -> Result<()>) -> CaseReport {
        let mut report =
            CaseReport { name: case.name.clone(), path: slashed(&case.record_path), ..CaseReport::default() };
        match contained(case, || work(&mut report)) {
            Ok(()) => report.exit_code = u8::from(!report.passed),
            Err(error) => report.fail_with(&error),
        }
        report
    }

    pub(super) fn judge(&self, case: &Case, measured: &Measured, report: &mut CaseReport) -> Result<()> {
        measured.describe(report);
        report.tries = case.tries()?;
        let expected = if self.job == Job::Test { measured.expected() } else { Verdict::Agree };
        report.expected = Some(expected);
        report.passed = report.verdict == expected;
        let mut goldens = Vec::new();
        if self.job != Job::Explain && report.verdict == Verdict::Disagree && !report.passed {
            report.next.push(case.command("explain"));
        }
        if self.job == Job::Test {
            goldens = golden::compare_all(measured.renderer, case, measured.for_goldens())?;
            report.goldens = goldens.iter().map(|golden| golden.report.clone()).collect();
            report.bless_argument = Some(case.argument());
            with_goldens(case, report);
        }
        self.debug.iter().try_for_each(|debug| measured.write_stages(&debug.join(safe_path(&case.name))))?;
        let failure_folder = self.out.as_ref().map(|out| out.join(safe_path(&case.name)));
        failure_folder.iter().for_each(|folder| pictures::clear(folder));
        let folder = failure_folder
            .filter(|_| !report.passed)
            .or_else(|| Some(self.html.as_ref()?.join("images").join(safe_path(&case.name))));
        let draw = |report: &mut CaseReport| {
            let write = |folder| pictures::write(measured.renderer, &measured.pictured(&goldens), folder, report);
            folder.as_deref().map(write).transpose().map(drop)
        };
        if self.job != Job::Explain {
            return Stage::Pictures.time(|| draw(report));
        }
        let mut draw = || Stage::Pictures.time(|| draw(report));
        let (drawn, explanation) = if limits::is_large(&measured.evidence.file) {
            (draw(), measured.explain())
        } else {
            let (explanation, drawn) = rayon::join(|| measured.explain(), draw);
            (drawn, explanation)
        };
        let explanation = explanation?;
        describe::causes(report, &measured.trial.staged.model, &explanation);
        if explanation.has_other_conventions {
            report.next.push(case.calibrate_command());
        }
        drawn
    }
}

/// A test passes on its expected verdict and its goldens together.
fn with_goldens(case: &Case, report: &mut CaseReport) {
    if report.expected == Some(Verdict::Disagree) && report.verdict == Verdict::Agree {
        report.summary = goldens::NOW_AGREES.into();
    }
    if let Some(golden) =
        report.goldens.iter().find(|golden| golden.status != GoldenStatus::Matches).filter(|_| report.passed)
    {
        report.passed = false;
        report.summary = goldens::failure(golden);
        report.next.push(case.command("bless"));
    }
}

/// Whether every case fails, each with several marks astray, and they are many or share one.
fn fail_alike(cases: &[CaseReport]) -> bool {
    let measured = cases.iter().filter(|case| case.verdict != Verdict::Error);
    let astray: Vec<Vec<&String>> = measured
        .map(|case| {
            let marks = case.marks.iter().filter(|mark| mark.status != MarkStatus::Agrees);
            marks.filter(|_| !case.passed).map(|mark| &mark.id).collect()
        })
        .collect();
    let share_one = || astray[0].iter().any(|id| astray.iter().all(|ids| ids.contains(id)));
    astray.len() >= 2 && astray.iter().all(|ids| ids.len() >= 2) && (astray.len() > 2 || share_one())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        check::Staged,
        suite::{Selection, discover},
    };

    #[test]
    fn a_lost_device_is_exit_3_and_keeps_the_finished_results() {
        let paths = vec![concat!(env!("CARGO_MANIFEST_DIR"), "/goldens/plain").into()];
        let case = discover(&Selection { paths, ..Selection::default() }, Job::Check).unwrap().cases.remove(0);
        let run = Run { job: Job::Check, adapter: None, out: None, html: None, debug: None };
        let lost: &Renderer = Box::leak(Box::new(Renderer::lost()));
        let after_loss = run.outcome(&case, |report| {
            let evidence = case.images()?;
            let staged = Staged::new(case.model()?, &evidence)?;
            run.judge(&case, &Measured::of(|| Ok(lost), evidence, staged)?, report)
        });
        let report = run.report(Renderer::shared(None).unwrap(), vec![run.case(&case), after_loss]);
        assert_eq!(
            (report.cases[0].verdict, report.cases[1].verdict, report.exit_code()),
            (Verdict::Agree, Verdict::Error, 3)
        );
    }
}
