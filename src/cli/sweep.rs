//! `sweep`: writes cases that try each rule of Hub's, with a chart in place of a capture.

use std::{fmt::Write, path::PathBuf};

use clap::Args;

use super::output;
use crate::{
    error::Result,
    outcome::Job,
    report::{
        terminal::{DOUBT, line},
        text::{counted, printable},
    },
    suite::{self, Selection, case, path_word},
    sweep::{Sweep, Template},
};

#[derive(Args)]
pub struct SweepArgs {
    /// Where the cases go; an earlier sweep there is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// For the few random cases
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// A record or a case of your own, whose keys, units, settings and other fields the cases keep
    #[arg(long, value_name = "RECORD")]
    like: Option<PathBuf>,
    /// Override a setting, such as boh1_half=upper; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    assignments: Vec<String>,
}

pub fn run(SweepArgs { folder, seed, like, assignments }: SweepArgs) -> Result<u8> {
    let in_folder = case::settings_in(&folder, &folder)?;
    let selection = Selection { paths: like.iter().cloned().collect(), assignments, ..Selection::default() };
    let mut sweep = Sweep { settings: in_folder.clone(), template: Template::default(), capture_size: None };
    selection.assign(&mut sweep.settings)?;
    if like.is_some() {
        sweep = suite::sweep::like(&suite::discover(&selection, Job::Check)?.single("--like")?)?;
    }
    let written = suite::sweep::write(&folder, seed, &sweep, &in_folder)?;
    let left_out = written.iter().filter_map(|(name, reason)| Some(format!("{name}: {}", reason.as_ref()?)));
    let mut text: String = left_out.map(|why| line(DOUBT, "left out", &why)).collect();
    let count = counted(written.iter().filter(|(_, reason)| reason.is_none()).count(), "case");
    let folder = printable(&path_word(&folder));
    let _ = writeln!(text, "Wrote {count} in {folder}. Show each in Hub, with hub-texture.png as its image.");
    let _ = writeln!(text, "Save each screenshot in its case as hub.png, and run: boresight explain {folder}");
    output::print(&text).map(|()| 0)
}
