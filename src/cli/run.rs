//! `check`, `explain` and `test`, and the reports that they share with `merge`.

use std::{io::Write, path::PathBuf};

use super::{
    args::{ReportArgs, RunArgs},
    output,
};
use crate::{
    check::Verdict,
    error::{InFile, Result},
    files,
    outcome::{Job, Report},
    report::{github, html, junit, terminal, text::printable},
    suite::{self, Run, Selection, bundle},
};

/// What only `explain` is asked for.
#[derive(Default)]
pub struct Extras {
    pub bundle: Option<PathBuf>,
    /// A language's code.
    pub reply: Option<String>,
}

pub fn run(job: Job, args: RunArgs, Extras { bundle, reply }: Extras, adapter: Option<&str>) -> Result<u8> {
    let bundle = bundle.as_deref();
    let RunArgs { paths, shard, out, no_pictures, debug, cases, reports } = args;
    let found = suite::discover(&Selection { shard, ..cases.selection(paths) }, job)?;
    for file in reports.json.iter().chain(&reports.junit) {
        found.cases.iter().try_for_each(|case| case.protect(file))?;
    }
    bundle.map(bundle::require_empty).transpose()?;
    let to_bundle = if bundle.is_some() { found.cases.clone() } else { Vec::new() };

    let progress = output::progress(found.cases.len());
    let out = (!no_pictures).then_some(out);
    let run = Run { job, adapter: adapter.map(str::to_owned), out, html: reports.html.clone(), debug };
    let report = run.all(found, |_| progress.inc(1))?;
    progress.finish_and_clear();
    let code = publish(&report, &reports)?;
    let language = reply.filter(|_| !output::is_stdout(reports.json.as_deref()));
    for reply in report.cases.iter().filter_map(|case| case.replies.get(language.as_ref()?)) {
        output::print(&format!("\n{reply}"))?;
    }

    // One case is the bundle. Of several, each that fails gets a numbered folder, which names nobody.
    let is_alone = to_bundle.len() == 1;
    let wanted = to_bundle
        .iter()
        .zip(&report.cases)
        .filter(|(_, outcome)| outcome.verdict != Verdict::Error && (is_alone || !outcome.passed));
    for ((number, (case, outcome)), folder) in (1..).zip(wanted).zip(bundle.into_iter().cycle()) {
        let folder = if is_alone { folder.to_owned() } else { folder.join(format!("case-{number}")) };
        let page = folder.join("report");
        html::write(&bundle::write(case, outcome.verdict, adapter, &folder, &page)?, &page)?;
        output::aside(&(printable(&format!("Bundled {} in {}", case.name, folder.display())) + "\n"));
    }
    Ok(code)
}

/// Writes every report that was asked for, even if one of them cannot be, and gives the exit code.
pub fn publish(report: &Report, args: &ReportArgs) -> Result<u8> {
    let mut text = terminal::report(report, args.verbose);
    let page = args.html.as_ref().map_or(Ok(()), |folder| {
        html::write(report, folder)
            .map(|()| text += &format!("Report: {}\n", printable(&folder.join("index.html").to_string_lossy())))
    });
    let results = [
        page,
        output::text_and_json(&text, report, args.json.as_deref()),
        args.junit.as_ref().map_or(Ok(()), |path| files::write(path, junit::xml(report).in_file(path)?.as_bytes())),
        if output::is_github() { tell_github(report, output::is_stdout(args.json.as_deref())) } else { Ok(()) },
    ];
    match results.into_iter().collect::<Result<()>>() {
        // A failed GPU outranks a report that could not be written.
        Err(error) if report.exit_code() > error.exit_code() => {
            output::aside(&terminal::line(terminal::BAD, "error", &error.to_string()))
        }
        other => other?,
    }
    Ok(report.exit_code())
}

fn tell_github(report: &Report, is_stdout_taken: bool) -> Result<()> {
    // The runner reads workflow commands from both streams.
    if is_stdout_taken {
        output::aside_raw(&github::annotations(report))
    } else {
        output::print_raw(&github::annotations(report))?
    }
    add_to_summary(report)
}

pub fn add_to_summary(report: &Report) -> Result<()> {
    let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else { return Ok(()) };
    let file = std::fs::OpenOptions::new().create(true).append(true).open(&path);
    file.and_then(|mut file| file.write_all(github::summary(report).as_bytes())).in_file(&path)
}
