//! Writes a sweep's case folders.

use std::path::Path;

use rayon::prelude::*;

use super::{
    Case,
    case::{entries, is_image_named},
    marker,
};
use crate::{
    check::Staged,
    error::{Error, InFile, Result},
    files,
    input::{Expect, Settings},
    sweep::{self, Draft, Sweep, Template},
};

/// What became of each case: nothing if it was written, or else why the app's rule cannot take it.
pub type Written = Vec<(String, Option<String>)>;

/// Writes a sweep into `folder`, in place of any earlier one. `in_folder` are the settings that its cases will read there.
pub fn write(folder: &Path, seed: u64, sweep: &Sweep, in_folder: &Settings) -> Result<Written> {
    let drafts = sweep::drafts(seed);
    for case in drafts.iter().map(|draft| folder.join(&draft.name)).filter(|case| case.exists()) {
        if !case.join(marker::FILE).exists() && !entries(&case)?.is_empty() {
            return Err(Error::file(case, "is not a case of a sweep, so nothing was written; choose another folder"));
        }
    }
    let own_settings = sweep.settings.lines_changed_from(in_folder);
    let write_one = |draft: &Draft| {
        let case = folder.join(&draft.name);
        clear(&case)?;
        let made = match sweep.make(draft) {
            Ok(made) => made,
            Err(reason) => return Ok((draft.name.clone(), Some(reason))),
        };
        files::write(&case.join(marker::FILE), marker::contents(draft.tries).as_bytes())?;
        files::write(&case.join("record.json"), made.record.as_bytes())?;
        files::write_png(&case.join("hub-texture.png"), &made.chart)?;
        if !own_settings.is_empty() {
            files::write(&case.join("boresight.toml"), (own_settings.join("\n") + "\n").as_bytes())?;
        }
        Ok((draft.name.clone(), None))
    };
    drafts.par_iter().map(write_one).collect()
}

/// Removes what an earlier sweep wrote, and its screenshot, which would pass for a new one.
fn clear(case: &Path) -> Result<()> {
    if !case.exists() {
        return Ok(());
    }
    let is_ours = |path: &Path| {
        ["hub", "hub-texture"].iter().any(|stem| is_image_named(path, stem))
            || ["record.json", "boresight.toml", marker::FILE].iter().any(|name| path.ends_with(name))
    };
    entries(case)?.iter().filter(|path| is_ours(path)).try_for_each(|path| std::fs::remove_file(path).in_file(path))?;
    // It stays if the user keeps something else in it.
    std::fs::remove_dir(case).ok();
    Ok(())
}

/// A sweep whose records, settings and frames follow one of a team's own cases.
pub fn like(case: &Case) -> Result<Sweep> {
    let mut model = case.model()?;
    let mut capture_size = None;
    if case.has_capture()? {
        let staged = Staged::new(model, &case.images()?)?;
        capture_size = Some(staged.capture.framing.size);
        model = staged.model;
    }
    let template =
        Template::like(case.row.as_ref().map_err(Error::clone)?, &model.record).in_file(&case.record_path)?;
    let mut settings = model.settings;
    // One case's own rectangles and expectations say nothing of the app.
    (settings.ignore, settings.expect) = (Vec::new(), Expect::Agree);
    settings.z_origin = settings.z_origin.or(template.z_origin());
    Ok(Sweep { settings, template, capture_size })
}
