//! `diff`, of two folders of cases or of two images.

use std::path::Path;

use serde_json::json;

use super::{args::DiffArgs, output};
use crate::{
    compare::{
        heatmap,
        pixels::{self, Comparison},
    },
    error::{Error, Result},
    files,
    input::{Settings, picture},
    outcome::SCHEMA,
    report::{
        goldens, html,
        terminal::{self, BAD, FAINT, GOOD, line},
        text::printable,
    },
    suite::{self, Selection},
};

pub fn run(args: &DiffArgs) -> Result<u8> {
    let first = args.a.as_deref().unwrap_or(Path::new(suite::DEFAULT_PATH));
    match (&args.base, &args.b) {
        (Some(revision), _) => {
            let (_copy, old) = suite::git::checked_out(revision, first)?;
            of_folders(&old, first, args)
        }
        (None, Some(new)) if first.is_dir() || new.is_dir() => {
            match [first, new].into_iter().find(|path| !path.is_dir()) {
                Some(other) => {
                    Err(Error::file(other, "is not a folder, and the other path is; give two folders or two images"))
                }
                None => of_folders(first, new, args),
            }
        }
        (None, Some(new)) => of_images([first, new], args),
        (None, None) => Err(Error::Usage("give two folders, two images, or --base".into())),
    }
}

fn of_folders(old: &Path, new: &Path, args: &DiffArgs) -> Result<u8> {
    if !args.assignments.is_empty() {
        return Err(Error::Usage("--set is for two images; folders are compared by the old one's settings".into()));
    }
    let page = args.html.clone().unwrap_or_else(|| args.out.join("diff"));
    let report = suite::review::between(old, new, &page.join("images"))?;
    html::write(&report, &page)?;
    let text =
        terminal::review(&report) + &format!("Report: {}\n", printable(&page.join("index.html").to_string_lossy()));
    output::text_and_json(&text, &report, args.json.as_deref())?;
    if output::is_github() {
        super::run::add_to_summary(&report)?;
    }
    Ok(report.exit_code())
}

fn of_images(paths: [&Path; 2], args: &DiffArgs) -> Result<u8> {
    let mut settings = Settings::default();
    Selection { assignments: args.assignments.clone(), ..Selection::default() }.assign(&mut settings)?;
    let (a, b) = rayon::join(|| picture::read(paths[0]), || picture::read(paths[1]));
    let a = a?;
    let b = b?;
    let comparison = pixels::compare(&a, &b, &settings);
    let is_match = matches!(comparison, Comparison::Matches(_));
    let message = goldens::comparison(&comparison, &settings);
    let mut text = if is_match { line(GOOD, "same", &message) } else { line(BAD, "differ", &message) };

    // The scores take longer than all the rest and decide nothing, so they are worked out only for `--json`.
    let (hybrid, [structure, rms]) = match args.json {
        _ if is_match && a == b => (Some(1.0), [Some(1.0); 2]),
        None => (None, [None; 2]),
        Some(_) => rayon::join(|| pixels::similarity(&a, &b), || pixels::structure_scores(&a, &b)),
    };
    let scores = [("hybrid", hybrid), ("MSSIM", structure), ("RMS", rms)]
        .map(|(name, score)| score.map(|score| format!("{name} {score:.4}")));
    if scores.iter().any(Option::is_some) {
        let scores: Vec<String> = scores.into_iter().flatten().collect();
        text += &line(FAINT, "scores", &format!("{} (image-compare's similarity, for information)", scores.join(", ")));
    }
    let sizes = [a.dimensions(), b.dimensions()];
    let heat_map = (!is_match).then(|| args.out.join("diff.png"));
    if let Some(path) = &heat_map {
        if path
            .canonicalize()
            .is_ok_and(|path| paths.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path)))
        {
            return Err(Error::file(path, "is an input, and will not be overwritten; choose another --out"));
        }
        files::write_png(path, &heatmap::draw(&a, b, settings.max_level_difference))?;
        text += &line(FAINT, "heat map", &path.to_string_lossy());
    }
    let levels =
        if let Comparison::Matches(levels) | Comparison::Differs(levels) = &comparison { Some(levels) } else { None };
    let json = json!({
        "schema": SCHEMA,
        "passed": is_match,
        "message": message,
        "sizes": sizes,
        "failed_pixels": levels.map(|levels| levels.over(settings.max_level_difference)),
        "max_difference": levels.map(pixels::Levels::largest),
        "similarity": {"hybrid": hybrid, "mssim": structure, "rms": rms},
        "heat_map": heat_map.map(|path| files::slashed(&path)),
    });
    output::text_and_json(&text, &json, args.json.as_deref()).map(|()| u8::from(!is_match))
}
