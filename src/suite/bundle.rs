//! Writes a case that reproduces a problem on its own, with nothing in it that names a customer.

use std::path::Path;

use super::{
    Case, Job, Measured, Run, Selection, describe, discover, files, golden,
    outcome::{CaseReport, Report},
};
use crate::{
    check::{Model, Verdict},
    error::{Error, InFile, Result},
    input::{Expect, Settings, View},
};

/// The bundle's format version.
const FORMAT: u32 = 1;

/// Refuses a folder that has something in it, which might be the case itself.
pub fn require_empty(folder: &Path) -> Result<()> {
    if folder.exists() && folder.read_dir().in_file(folder)?.next().is_some() {
        return Err(Error::file(folder, "is not empty; a bundle goes in a new folder, so that nothing is overwritten"));
    }
    Ok(())
}

/// Every setting is written, so that no `boresight.toml` above the bundle changes its picture.
fn settings_toml(settings: &Settings) -> String {
    format!("# Boresight bundle, format {FORMAT}.\n{}\n", settings.lines().join("\n"))
}

fn write_record(path: &Path, model: &Model) -> Result<()> {
    files::write(path, format!("{:#}\n", model.record.anonymous_json()).as_bytes())
}

/// Writes `case` into `folder`, and gives the explanation of that copy, with its pictures under
/// `report_folder`. It is run again from the copy, which proves that the copy stands alone.
pub fn write(
    case: &Case,
    verdict: Verdict,
    adapter: Option<&str>,
    folder: &Path,
    report_folder: &Path,
) -> Result<Report> {
    let Measured { evidence, hub, .. } = Measured::new(case, adapter)?.with_guessed_view()?;
    let mut model = case.model()?;
    model.settings.hub_view = hub.map(|hub| hub.model.view);
    // Written from the decoded pixels, which leaves EXIF and all other metadata behind.
    let images = [
        ("field", Some(&evidence.file)),
        ("texture", evidence.texture.as_ref()),
        ("hub", evidence.hub.as_ref().map(|hub| &hub.image)),
        ("hub-texture", evidence.chart.as_ref()),
    ];
    for (stem, image) in images {
        let path = folder.join(stem).with_extension("png");
        image
            .map(|image| {
                files::write(&path, &files::encode_png(image, png::Compression::Balanced, &[]).in_file(&path)?)
            })
            .transpose()?;
    }
    model.settings.expect = if verdict == Verdict::Disagree { Expect::Disagree } else { Expect::Agree };
    // A trajectory is a location.
    model.settings.views.retain(|&view| view != View::Trajectory);
    files::write(&folder.join("boresight.toml"), settings_toml(&model.settings).as_bytes())?;
    write_record(&folder.join("record.json"), &model)?;

    let copy = discover(&Selection { paths: vec![folder.join("record.json")], ..Selection::default() }, Job::Explain)?
        .single("--bundle")?;
    let copy = Case { name: "case".into(), ..copy };
    let mut report = CaseReport { name: copy.name.clone(), path: "record.json".into(), ..CaseReport::default() };
    let measured = Measured::new(&copy, adapter)?;
    measured.describe(&mut report);
    let explanation = measured.explain()?;
    describe::causes(&mut report, &model, &explanation);
    if let Some(corrected) = explanation.corrected {
        if corrected.record.anonymous_json() != model.record.anonymous_json() {
            write_record(&folder.join("corrected-record.json"), &corrected)?;
        }
        if !corrected.settings.lines_changed_from(&model.settings).is_empty() {
            let settings = Settings { expect: Expect::Agree, ..corrected.settings };
            files::write(&folder.join("corrected-settings.toml"), settings_toml(&settings).as_bytes())?;
        }
    }
    for golden in golden::compare_all(measured.renderer, &copy, &measured.trial)? {
        golden.write(measured.renderer.label())?;
    }
    report.passed = report.verdict == Verdict::Agree;
    super::pictures::write(measured.renderer, &measured.pictured(&[]), &report_folder.join("images"), &mut report)?;
    Ok(Run { job: Job::Explain, adapter: None, out: None, html: None }.report(measured.renderer, vec![report]))
}
