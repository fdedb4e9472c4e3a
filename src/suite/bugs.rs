//! Reads the failures of a sweep together, so that each bug is said once.
//!
//! One screenshot can fit a wrong account, as when a wider core seems to have moved a BOH. So the cause that most cases give is
//! taken first, with the trait that best picks out those cases. It then answers for every failing case that has the trait.

use crate::{
    check::{Fault, Verdict},
    numbers::best,
    outcome::{BugReport, CaseReport, CauseReport},
    report::{bugs, statement::HUB_OTHER},
};

/// A trait picks out a bug if this share of the cases with the bug have it, and this share of those that have it fail.
const MOST: f32 = 0.8;
/// A cause that was not drawn and matched has this share of a vote, and one that names nothing has this.
const UNTRIED: f32 = 0.3;
const UNNAMED: f32 = 0.01;

fn causes(case: &CaseReport) -> impl Iterator<Item = &CauseReport> {
    case.causes.iter().filter(|cause| cause.rank == 1 && cause.side == Fault::Hub)
}

/// What a case says for one code.
fn vote(case: &CaseReport, code: &str) -> f32 {
    let weight = |cause: &CauseReport| match cause.after_px {
        _ if code == HUB_OTHER => UNNAMED,
        Some(_) => 1.0,
        None => UNTRIED,
    };
    causes(case).filter(|cause| cause.code == code).map(weight).sum::<f32>() / causes(case).count().max(1) as f32
}

/// The bugs that the sweep's cases among `all` show. A case that a bug answers for loses any other account of its own.
pub fn gather(all: &mut [CaseReport]) -> Vec<BugReport> {
    let mut cases: Vec<&mut CaseReport> = all.iter_mut().filter(|case| case.tries.is_some()).collect();
    let mut open: Vec<usize> = (0..cases.len()).filter(|&case| causes(cases[case]).next().is_some()).collect();
    let mut found: Vec<BugReport> = Vec::new();
    while cases.len() > 1 {
        let is_new = |code: &&String| found.iter().all(|bug| bug.code != **code);
        let codes = open.iter().flat_map(|&case| causes(cases[case])).map(|cause| &cause.code).filter(is_new);
        let Some(code) = best(codes, |code| open.iter().map(|&case| vote(cases[case], code)).sum()).cloned() else {
            break;
        };
        let showing: Vec<usize> = open.iter().copied().filter(|&case| vote(cases[case], &code) > 0.0).collect();
        let scope = scope(&cases, &showing);
        let answered: Vec<usize> = open
            .iter()
            .copied()
            .filter(|case| showing.contains(case) || scope.as_ref().is_some_and(|it| it.cases.contains(case)))
            .collect();
        let example = best(showing.iter().rev(), |&&case| vote(cases[case], &code)).map_or(showing[0], |&case| case);
        let Some(cause) = causes(cases[example]).find(|cause| cause.code == code).cloned() else { break };
        let among = scope.as_ref().map(|scope| {
            (
                scope.trait_.as_deref(),
                scope.cases.iter().filter(|case| answered.contains(case)).count(),
                scope.cases.len(),
            )
        });
        found.push(BugReport {
            summary: bugs::summary(
                answered.len(),
                among,
                if code == HUB_OTHER { &cases[example].summary } else { &cause.message },
            ),
            code: code.clone(),
            fix: cause.fix.advice.clone(),
            example: cases[example].name.clone(),
            cases: answered.iter().map(|&case| cases[case].name.clone()).collect(),
        });
        let example = cases[example].name.clone();
        for &case in answered.iter().filter(|case| !showing.contains(case)) {
            let CauseReport { code, side, fix, .. } = cause.clone();
            let message = bugs::like(&example);
            cases[case].causes = vec![CauseReport {
                code,
                side,
                fix,
                rank: 1,
                message,
                values: serde_json::json!({}),
                ..CauseReport::default()
            }];
        }
        // Two causes that were drawn together and matched are both there.
        let has_another = |case: &CaseReport| causes(case).any(|cause| cause.code != code && cause.after_px.is_some());
        let with_another = showing.iter().filter(|&&case| has_another(cases[case])).count();
        open.retain(|case| !answered.contains(case) || (with_another > 1 && has_another(cases[*case])));
    }
    found
}

/// The cases that share a trait, or with none, all of them.
struct Scope {
    trait_: Option<String>,
    cases: Vec<usize>,
}

/// The narrowest scope that has nearly all of the cases `showing` a bug, and in which nearly every case fails.
fn scope(cases: &[&mut CaseReport], showing: &[usize]) -> Option<Scope> {
    let traits = showing.iter().flat_map(|&case| cases[case].traits.iter().cloned().map(Some));
    let scopes = [None].into_iter().chain(traits).map(|trait_| {
        let has_it = |&case: &usize| trait_.as_ref().is_none_or(|trait_| cases[case].traits.contains(trait_));
        Scope { cases: (0..cases.len()).filter(has_it).collect(), trait_ }
    });
    let scored = scopes.filter_map(|scope| {
        let shown = showing.iter().filter(|case| scope.cases.contains(case)).count() as f32;
        let failing = scope.cases.iter().filter(|&&case| cases[case].verdict != Verdict::Agree).count() as f32;
        let fits = shown >= MOST * showing.len() as f32 && failing >= MOST * scope.cases.len() as f32;
        // Each case that shows the bug outweighs any number that only fail.
        fits.then(|| {
            (shown - (scope.cases.len() as f32 - failing) - scope.cases.len() as f32 / (cases.len() + 1) as f32, scope)
        })
    });
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, scope)| scope)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn case(name: &str, traits: &[&str], codes: &[&str]) -> CaseReport {
        let cause = |code: &&str| CauseReport {
            code: (*code).into(),
            rank: 1,
            side: Fault::Hub,
            message: format!("Hub has {code}."),
            after_px: Some(0.1),
            ..CauseReport::default()
        };
        CaseReport {
            name: name.into(),
            verdict: if codes.is_empty() { Verdict::Agree } else { Verdict::Disagree },
            tries: Some(String::new()),
            traits: traits.iter().map(|&it| it.into()).collect(),
            causes: codes.iter().map(cause).collect(),
            ..CaseReport::default()
        }
    }

    #[test]
    fn a_bug_answers_for_the_cases_with_its_trait_and_for_no_others() {
        let mut cases = [
            case("a", &["trios", "N core"], &["hub-diameter"]),
            case("b", &["N core"], &["hub-diameter"]),
            case("c", &["trios", "N core"], &["hub-boh-angle", "hub-trio-moved"]),
            case("d", &["trios", "no FOV"], &["hub-fov"]),
            case("e", &["trios"], &[]),
            case("f", &["trios"], &[]),
        ];
        let summaries: Vec<String> = gather(&mut cases).into_iter().map(|bug| bug.summary).collect();
        assert_eq!(
            summaries,
            ["The 3 cases with N core fail: Hub has hub-diameter.", "The case with no FOV fails: Hub has hub-fov."]
        );
        assert!(cases[2].causes.iter().map(|cause| (&*cause.code, cause.after_px)).eq([("hub-diameter", None)]));
    }
}
