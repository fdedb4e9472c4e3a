//! Arguments to calls to an exit code. Public only so that the binary can call it: it is not API.

mod args;
mod audit;
mod bless;
mod board;
mod calibrate;
mod chart;
mod correcting;
mod diff;
mod doctor;
mod init;
mod interrupt;
mod look;
mod output;
mod run;
#[cfg(feature = "serve")]
mod serve;
mod sweep;
mod wildcards;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use run::Extras;

use crate::{
    error::{Error, Result},
    outcome::Job,
    report::{terminal::BAD, text::printable},
    suite::merge::merge,
    timing,
};

/// Runs the command line. This is the only place where an error becomes an exit code.
pub fn main() -> ExitCode {
    let Cli { command, adapter, timings } = Cli::parse();
    interrupt::finish_writes_first();
    if matches!(command, Command::Explain { .. }) {
        add_spare_threads();
    }
    let code = dispatch(command, adapter.as_deref()).unwrap_or_else(|error| {
        // Only our own advice on adapters has more than one line.
        let message = if let Error::Gpu(advice) = &error { advice.clone() } else { printable(&error.to_string()) };
        output::aside(&format!("{BAD}error:{BAD:#} {message}\n"));
        error.exit_code()
    });
    if timings {
        output::aside(&timing::totals_ms().map(|(stage, ms)| format!("{stage} {ms:.1} ms\n")).collect::<String>());
    }
    ExitCode::from(code)
}

/// Trials and pictures wait for the GPU, which would leave cores idle with only a thread for each.
fn add_spare_threads() {
    if std::env::var_os("RAYON_NUM_THREADS").is_none() {
        let threads = std::thread::available_parallelism().map_or(1, usize::from) + 2;
        // This fails only where the caller has set up a pool, which then serves.
        rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().ok();
    }
}

fn dispatch(command: Command, adapter: Option<&str>) -> Result<u8> {
    match command {
        Command::Check(args) => run::run(Job::Check, args, Extras::default(), adapter),
        Command::Explain { run, bundle, reply } => run::run(Job::Explain, run, Extras { bundle, reply }, adapter),
        #[cfg(feature = "serve")]
        Command::Serve(args) => {
            add_spare_threads();
            serve::run(args, adapter)
        }
        Command::Test(args) => run::run(Job::Test, args, Extras::default(), adapter),
        Command::Bless(args) => bless::run(args, adapter),
        Command::Sweep(args) => sweep::run(args),
        Command::Board { output } => board::draw(&output),
        Command::Taps { preview, pixel_ratio, trio } => board::plan(&preview, pixel_ratio, trio),
        Command::Chart(args) => chart::run(args),
        Command::Render(args) => look::render(args, adapter),
        Command::Inspect(args) => look::inspect(args),
        Command::Diff(args) => diff::run(&args),
        Command::Calibrate(args) => calibrate::run(args, adapter),
        Command::Audit(args) => audit::run(args, adapter),
        Command::Merge { files, reports, csv, decimal_comma, baseline } => {
            // Those flags are an audit's alone, and `audit::merge` says so of any other report.
            if csv.is_some() || decimal_comma || baseline.is_some() || audit::is_among(&files) {
                audit::merge(files, &reports, csv, decimal_comma, baseline.as_deref())
            } else {
                run::publish(&merge(&wildcards::expand(files))?, &reports)
            }
        }
        Command::Doctor => doctor::run(adapter),
        Command::Init { folder } => init::run(&folder),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "boresight", &mut script);
            output::print(&String::from_utf8_lossy(&script)).map(|()| 0)
        }
    }
}
