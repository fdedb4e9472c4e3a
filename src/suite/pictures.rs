//! Draws the pictures of a case: capture, render, and a heat map with each fault boxed.

use std::{
    collections::BTreeMap,
    path::Path,
    sync::{Mutex, PoisonError},
};

use image::RgbaImage;
use rayon::prelude::*;

use super::golden::Golden;
use crate::{
    check::{Capture, HubCheck, Trial},
    compare::{Guides, Marks, heatmap, pixels},
    error::{InFile, Result},
    files,
    input::{Choice, Rect, Settings, View, limits},
    numbers::rounded,
    outcome::{CaseReport, Files, MarkReport, MarkStatus},
    render::Renderer,
};

/// Smaller differences from a capture are resampling and compression, and would only be clutter.
const CAPTURE_NOISE: u8 = 12;
const ROLES: [&str; 6] = ["capture", "render", "diff", "hub", "hub_render", "hub_diff"];
const GOLDEN_ROLES: [&str; 3] = ["golden", "render", "diff"];

/// What there is to picture.
pub struct Pictured<'a> {
    pub trial: &'a Trial,
    pub hub: Option<&'a HubCheck>,
    pub goldens: &'a [Golden],
}

/// Stores one picture under a file name, and gives the path or URL that the report should list.
type Keep<'a> = &'a (dyn Fn(String, &RgbaImage) -> Result<String> + Sync);

/// PNG files in memory, by name.
pub type Pngs = BTreeMap<String, Vec<u8>>;

/// No name is that of a case's own file, so pictures are never taken for a case or an orphan.
fn file_name(view: Option<&str>, role: &str) -> String {
    match (view, role) {
        (Some(view), _) => format!("{view}-view-{role}.png"),
        (None, "hub") => "hub-screenshot.png".into(),
        (None, _) => format!("{}.png", role.replace('_', "-")),
    }
}

/// Removes what an earlier run left, so that a folder never shows a failure that is past.
pub fn clear(folder: &Path) {
    if folder.is_dir() {
        let of_goldens =
            View::SPELLINGS.iter().flat_map(|(view, _)| GOLDEN_ROLES.map(|role| file_name(Some(view), role)));
        // What cannot be removed is either not there or about to fail to be written, which is reported.
        ROLES
            .iter()
            .map(|role| file_name(None, role))
            .chain(of_goldens)
            .for_each(|name| drop(std::fs::remove_file(folder.join(name))));
        drop(std::fs::remove_dir(folder));
    }
}

fn boxed_heatmap(
    reference: &Capture,
    render: RgbaImage,
    guides: &Guides,
    marks: &[MarkReport],
    measured: &Marks,
) -> RgbaImage {
    let mut picture = heatmap::draw(&reference.opaque, render, CAPTURE_NOISE);
    heatmap::keep_to_core(&mut picture, &reference.opaque, guides);
    heatmap::tell_marks(&mut picture, guides, |mark| {
        matches!(marks[mark].status, MarkStatus::Agrees | MarkStatus::Hidden)
    });
    let readings = marks.iter().zip(&measured.readings);
    for (mark, reading) in readings.filter(|(mark, _)| matches!(mark.status, MarkStatus::Off | MarkStatus::Missing)) {
        heatmap::trace(&mut picture, &reading.seen);
        let Some([x, y]) = mark.at else { continue };
        let [seen_x, seen_y] = mark.seen_at.unwrap_or([x, y]);
        heatmap::outline(
            &mut picture,
            Rect { x: x.min(seen_x), y: y.min(seen_y), width: (x - seen_x).abs(), height: (y - seen_y).abs() }
                .grown(9.0),
        );
    }
    for extra in &measured.extras {
        heatmap::outline(&mut picture, extra.bounds.grown(4.0));
    }
    heatmap::with_legend(picture)
}

/// Keeps `images` side by side, each under its role, and gives their paths.
fn save(keep: Keep, view: Option<&str>, roles: &[&str], images: [Option<&RgbaImage>; 3]) -> Result<Files> {
    let present = roles.par_iter().zip(images).filter_map(|(role, image)| Some((*role, image?)));
    let saved = present.map(|(role, image)| Ok((role.into(), keep(file_name(view, role), image)?)));
    saved.collect()
}

/// Writes them into `folder`, and lists them in `report`.
pub fn write(renderer: &Renderer, pictured: &Pictured, folder: &Path, report: &mut CaseReport) -> Result<()> {
    draw(renderer, pictured, &into(folder), report)
}

/// The same of some goldens alone.
pub fn write_goldens(goldens: &[Golden], settings: &Settings, folder: &Path, report: &mut CaseReport) -> Result<()> {
    draw_goldens(goldens, settings, &into(folder), report)
}

fn into(folder: &Path) -> impl Fn(String, &RgbaImage) -> Result<String> + Sync {
    move |name, image| {
        let path = folder.join(name);
        files::write_png(&path, image).map(|()| files::slashed(&path))
    }
}

/// Gives them as files in memory, and lists them in `report` with `prefix` before each name.
pub fn encode(renderer: &Renderer, pictured: &Pictured, prefix: &str, report: &mut CaseReport) -> Result<Pngs> {
    let pngs = Mutex::new(Pngs::new());
    let keep = |name: String, image: &RgbaImage| {
        let bytes = files::encode_png(image, png::Compression::Fast, &[]).in_file(&name)?;
        let listed = format!("{prefix}{name}");
        pngs.lock().unwrap_or_else(PoisonError::into_inner).insert(name, bytes);
        Ok(listed)
    };
    draw(renderer, pictured, &keep, report)?;
    Ok(pngs.into_inner().unwrap_or_else(PoisonError::into_inner))
}

fn draw(renderer: &Renderer, pictured: &Pictured, keep: Keep, report: &mut CaseReport) -> Result<()> {
    let staged = &pictured.trial.staged;
    if !staged.capture.is_chart {
        draw_field(renderer, pictured.trial, keep, report)?;
    }
    if let Some((check, hub)) = pictured.hub.zip(report.hub.as_ref()) {
        let screenshot = &*check.screenshot.picture;
        let render = check.picture(renderer, staged)?;
        let guides = Guides::new(&check.model.scene, check.camera(), &render);
        let relit = check.relit(renderer, staged, &render)?;
        let diff = boxed_heatmap(screenshot, relit, &guides, &hub.marks, &check.marks);
        report.files.extend(save(keep, None, &ROLES[3..], [&*screenshot.opaque, &render, &diff].map(Some))?);
    }
    draw_goldens(pictured.goldens, &staged.model.settings, keep, report)
}

fn draw_goldens(goldens: &[Golden], settings: &Settings, keep: Keep, report: &mut CaseReport) -> Result<()> {
    for (golden, listed) in goldens.iter().zip(&mut report.goldens) {
        let threshold = settings.max_level_difference;
        let diff = golden.stored().map(|stored| heatmap::draw(stored, golden.render.clone(), threshold));
        let images = [golden.stored(), Some(&golden.render), diff.as_ref()];
        listed.files = save(keep, Some(&listed.view), &GOLDEN_ROLES, images)?;
    }
    Ok(())
}

fn draw_field(renderer: &Renderer, trial: &Trial, keep: Keep, report: &mut CaseReport) -> Result<()> {
    let staged = &trial.staged;
    let capture = &*staged.capture.opaque;
    let render = trial.picture(renderer)?;
    let heat_map = |render| boxed_heatmap(&staged.capture, render, &staged.guides(), &report.marks, &trial.marks);
    let similarity = || (!report.passed).then(|| pixels::similarity(capture, &render)).flatten();
    let (similarity, files) = if limits::is_large(capture) {
        let similarity = similarity();
        let mut files = save(keep, None, &ROLES[..3], [Some(capture), None, None])?;
        files.extend(save(keep, None, &ROLES[..3], [None, Some(&render), None])?);
        files.extend(save(keep, None, &ROLES[..3], [None, None, Some(&heat_map(render))])?);
        (similarity, Ok(files))
    } else {
        rayon::join(similarity, || {
            save(keep, None, &ROLES[..3], [capture, &render, &heat_map(render.clone())].map(Some))
        })
    };
    report.similarity = similarity.map(|score| rounded(score, 4));
    report.files = files?;
    Ok(())
}
