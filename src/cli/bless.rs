//! `bless`.

use super::{args::BlessArgs, output};
use crate::{
    error::{Error, InFile, Result},
    outcome::Job,
    report::{
        terminal::{BAD, DOUBT, GOOD, line, orphan_line},
        text::{counted, grouped},
    },
    suite::{
        self,
        bless::{Blessed, Permissions, bless, may_run},
    },
};

pub fn run(args: BlessArgs, adapter: Option<&str>) -> Result<u8> {
    let leave = Permissions { force: args.force, dry_run: args.dry_run };
    if !may_run(leave, std::env::var("CI").ok().as_deref()) {
        return Err(Error::Usage(
            "CI is set, and nobody would see these goldens; bless them on your own machine, or pass --force".into(),
        ));
    }
    let found = suite::discover(&args.cases.selection(args.paths), Job::Bless)?;
    let progress = output::progress(found.cases.len());
    let (_, outcomes) =
        suite::side_by_side(&found.cases, adapter, |case| (bless(case, adapter, leave), progress.inc(1)).0)?;
    progress.finish_and_clear();

    let would = if leave.dry_run { "would " } else { "" };
    let mut text = String::new();
    let mut code = 0;
    let mut written = 0;
    let mut unchanged = 0;
    let mut left = 0;
    let mut to_tell = Vec::new();
    for (case, outcome) in found.cases.iter().zip(outcomes) {
        match outcome {
            Ok(Blessed::Written(goldens)) => {
                written += goldens.len();
                unchanged += usize::from(goldens.is_empty());
                to_tell.extend(goldens);
            }
            Ok(Blessed::Refused { verdict, expected, summary }) => {
                code = code.max(1);
                left += 1;
                text += &line(
                    BAD,
                    "refused",
                    &format!("{}: its verdict is {verdict}, not {expected}. {summary}", case.name),
                );
                text += &line(
                    BAD,
                    "",
                    &format!(
                        "See why with `{}`. To keep it as it is, set expect, or pass --force.",
                        case.command("explain")
                    ),
                );
            }
            Err(error) => {
                code = code.max(error.exit_code());
                left += 1;
                text += &line(BAD, "error", &error.to_string());
            }
        }
    }
    for alike in grouped(to_tell, |(_, why)| why.clone()) {
        let paths: Vec<_> = alike.iter().map(|(path, _)| path.to_string_lossy()).collect();
        text += &line(GOOD, &format!("{would}write"), &format!("{}: {}", paths.join(", "), alike[0].1));
    }
    for orphan in &found.orphans {
        let removed = if args.prune && !leave.dry_run { std::fs::remove_file(orphan).in_file(orphan) } else { Ok(()) };
        code = code.max(removed.as_ref().map_or_else(Error::exit_code, |()| 0));
        text += &match removed {
            Err(error) => line(BAD, "error", &error.to_string()),
            Ok(()) if args.prune => line(DOUBT, &format!("{would}prune"), &orphan.to_string_lossy()),
            Ok(()) => orphan_line(&orphan.to_string_lossy()),
        };
    }
    let done = if leave.dry_run { "would be written" } else { "written" };
    text += &format!(
        "{} {done}, {} up to date, {left} not blessed\n",
        counted(written, "golden"),
        counted(unchanged, "case")
    );
    output::print(&text).map(|()| code)
}
