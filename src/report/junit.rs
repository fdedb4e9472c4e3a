//! JUnit XML, with one test for each case. It has no times, so the same run is the same file.

use std::collections::HashSet;

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::text::{plain, printable};
use crate::{check::Verdict, outcome::Report};

pub fn xml(report: &Report) -> Result<String, quick_junit::SerializeError> {
    let name = format!("boresight {}", printable(&report.command));
    let mut suite = TestSuite::new(&name);
    let failure = |kind, message: &str, description: String| {
        let mut status = TestCaseStatus::non_success(kind);
        status.set_message(printable(message)).set_description(description);
        status
    };
    // GitLab keeps only one of the tests that share a name.
    let mut taken = HashSet::new();
    let mut unique = |name: &str| {
        let numbered = (2..).map(|number| format!("{name}#{number}"));
        [name.to_owned()].into_iter().chain(numbered).find(|name| taken.insert(name.clone())).unwrap_or_default()
    };
    for case in &report.cases {
        let kind = if case.verdict == Verdict::Error { NonSuccessKind::Error } else { NonSuccessKind::Failure };
        let status = if case.passed { TestCaseStatus::success() } else { failure(kind, &case.summary, plain(case)) };
        let mut test = TestCase::new(unique(&printable(&case.name)), status);
        test.set_classname("boresight");
        if case.passed {
            test.set_system_out(plain(case));
        }
        suite.add_test_case(test);
    }
    for error in &report.errors {
        let mut test = TestCase::new(unique("the run"), failure(NonSuccessKind::Error, error, printable(error)));
        test.set_classname("boresight");
        suite.add_test_case(test);
    }
    let mut junit = quick_junit::Report::new(name);
    junit.add_test_suite(suite);
    junit.to_string()
}
