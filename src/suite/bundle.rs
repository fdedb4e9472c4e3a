//! Makes a case that reproduces a problem on its own, with nothing in it that names a customer.

use std::{path::Path, sync::Arc};

use super::{Case, Measured, Run, describe, golden, marker, pictures};
use crate::{
    check::{self, Evidence, Model, Staged, Verdict, pictures::Request},
    error::{Error, InFile, Origin, Result},
    files,
    input::{Choice, Expect, Record, Settings, View, taps},
    outcome::{CaseReport, Job, Report},
    render::Renderer,
};

/// The bundle's format version.
const FORMAT: u32 = 1;
const RECORD: &str = "record.json";
const SETTINGS: &str = "boresight.toml";

/// A bundle in memory, without its report's page.
pub struct Bundle {
    /// The case, by file name.
    pub files: Vec<(String, Vec<u8>)>,
    /// The explanation of that case.
    pub report: Report,
    /// The pictures that the report lists.
    pub pictures: pictures::Pngs,
}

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

/// Only the fields that affect the picture.
pub fn record_json(record: &Record) -> String {
    format!("{:#}\n", record.anonymous_json())
}

/// Writes `case` into `folder`, and gives the explanation of that copy, with its pictures under `report_folder`.
pub fn write(
    case: &Case,
    verdict: Verdict,
    adapter: Option<&str>,
    folder: &Path,
    report_folder: &Path,
) -> Result<Report> {
    let measured = Measured::new(case, adapter)?;
    let images = report_folder.join("images");
    let bundle = Bundle::new(case.model()?, &measured, verdict, &(files::slashed(&images) + "/"))?;
    bundle.files.iter().try_for_each(|(name, bytes)| files::write(&folder.join(name), bytes))?;
    bundle.pictures.iter().try_for_each(|(name, bytes)| files::write(&images.join(name), bytes))?;
    Ok(bundle.report)
}

impl Bundle {
    /// Of the case that `measured` holds and `model` describes. The report lists each picture after `picture_prefix`.
    /// The case is explained again from the bundle's own record and settings, which proves that it stands alone.
    pub fn new(mut model: Model, measured: &Measured, verdict: Verdict, picture_prefix: &str) -> Result<Self> {
        let Measured { renderer, evidence, .. } = measured;
        model.settings.expect = if verdict == Verdict::Disagree { Expect::Disagree } else { Expect::Agree };
        // A trajectory is a location.
        model.settings.views.retain(|&view| view != View::Trajectory);
        let (record, settings) = (record_json(&model.record), settings_toml(&model.settings));
        let copy = measure_copy(renderer, &record, &settings, evidence)?;
        let mut texts = vec![(RECORD, record), (SETTINGS, settings)];
        texts.extend(evidence.is_chart.then(|| (marker::FILE, marker::contents(""))));
        texts.extend(evidence.tapped.iter().map(|tapped| (taps::FILE, serde_json::json!(tapped.taps).to_string())));

        let mut report = CaseReport { name: "case".into(), path: RECORD.into(), ..CaseReport::default() };
        copy.describe(&mut report);
        let explanation = copy.explain()?;
        describe::causes(&mut report, &model, &explanation);
        report.passed = report.verdict == Verdict::Agree;
        if let Some(corrected) = explanation.corrected {
            if corrected.record.anonymous_json() != model.record.anonymous_json() {
                texts.push(("corrected-record.json", record_json(&corrected.record)));
            }
            if !corrected.settings.lines_changed_from(&model.settings).is_empty() {
                let settings = Settings { expect: Expect::Agree, ..corrected.settings };
                texts.push(("corrected-settings.toml", settings_toml(&settings)));
            }
        }
        let texts = texts.into_iter().map(|(name, text)| Ok((name.into(), text.into_bytes())));
        let files = texts.chain(images(evidence)).chain(goldens(&copy)).collect::<Result<_>>()?;
        let pictures = pictures::encode(renderer, &copy.pictured(&[]), picture_prefix, &mut report)?;
        let report =
            Run { job: Job::Explain, adapter: None, out: None, html: None, debug: None }.report(renderer, vec![report]);
        Ok(Self { files, report, pictures })
    }
}

/// Measures the same pixels against a record and settings that are read afresh from their text.
fn measure_copy(renderer: &'static Renderer, record: &str, toml: &str, original: &Evidence) -> Result<Measured> {
    let origin = |name: &str| Origin::File(name.into());
    let mut settings = Settings::default();
    settings.apply_toml(toml, SETTINGS).in_file(SETTINGS)?;
    let mut evidence = Evidence::new(origin(RECORD), origin("field.png"), Arc::clone(&original.file));
    evidence.texture.clone_from(&original.texture);
    evidence.chart.clone_from(&original.chart);
    evidence.tapped.clone_from(&original.tapped);
    evidence.is_chart = original.is_chart;
    if let Some(hub) = &original.hub {
        evidence.add_screenshot(&origin("hub.png"), Arc::clone(&hub.image), &settings)?;
    }
    let staged = Staged::new(Model::new(Record::parse(record).in_file(RECORD)?, settings), &evidence)?;
    Measured::of(|| Ok(renderer), evidence, staged)
}

/// Encoded from the decoded pixels, which leaves EXIF and all other metadata behind.
fn images(evidence: &Evidence) -> impl Iterator<Item = Result<(String, Vec<u8>)>> {
    let images = [
        (if evidence.is_chart { "hub-texture.png" } else { "field.png" }, Some(&*evidence.file)),
        ("texture.png", evidence.texture.as_deref()),
        ("hub.png", evidence.hub.as_ref().map(|hub| &*hub.image)),
        ("hub-texture.png", evidence.chart.as_deref()),
        ("preview.png", evidence.tapped.as_ref().map(|tapped| &tapped.preview)),
    ];
    images.into_iter().filter_map(|(name, image)| {
        let bytes = files::encode_png(image?, png::Compression::Balanced, &[]).in_file(name);
        Some(bytes.map(|bytes| (name.into(), bytes)))
    })
}

/// The field view, and each view that the settings list.
fn goldens(measured: &Measured) -> impl Iterator<Item = Result<(String, Vec<u8>)>> {
    let (renderer, trial) = (measured.renderer, measured.for_goldens());
    [View::Field].into_iter().chain(trial.staged.model.settings.views.clone()).map(move |view| {
        let (name, render) = match view {
            View::Field => ("golden.png".into(), trial.picture(renderer)?),
            _ => (
                format!("golden-{}.png", view.name()),
                check::pictures::draw(renderer, &[(&trial.staged).into()], None, Request::plain(view))?,
            ),
        };
        let bytes = golden::encoded(&render, renderer.label()).in_file(&name)?;
        Ok((name, bytes))
    })
}
