//! Makes each case a test of its own.

use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

use super::Suite;
use crate::{outcome::Job, report, suite};

impl Suite {
    /// The `main` of a test file with `harness = false`. Each case is a test that does what
    /// [`test`](Self::test) does, and the test runner's own arguments apply.
    ///
    /// ```
    /// fn main() -> std::process::ExitCode {
    ///     boresight::Suite::new("goldens").out("boresight-out").harness()
    /// }
    /// ```
    #[must_use]
    pub fn harness(&self) -> ExitCode {
        let trials = match suite::discover(&self.selection, Job::Test) {
            Ok(found) => found.cases.into_iter().map(|case| self.trial(case)).collect(),
            Err(error) => vec![Trial::test("cases", move || Err(error.into()))],
        };
        // libtest-mimic knows only the older spelling. It never captures output, so the flag can be dropped.
        let arguments = std::env::args_os().filter(|argument| argument != "--no-capture");
        libtest_mimic::run(&Arguments::from_iter(arguments), trials).exit_code()
    }

    fn trial(&self, case: suite::Case) -> Trial {
        let run = self.settings_for(Job::Test);
        Trial::test(report::text::printable(&case.name), move || {
            let outcome = run.case(&case);
            if outcome.passed {
                Ok(())
            } else {
                Err(anstream::adapter::strip_str(&report::terminal::case(&outcome, false)).into())
            }
        })
    }
}
