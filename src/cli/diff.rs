//! `diff`.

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
        goldens,
        terminal::{BAD, FAINT, GOOD, line},
    },
    suite::Selection,
};

pub fn run(args: &DiffArgs) -> Result<u8> {
    let mut settings = Settings::default();
    Selection { assignments: args.assignments.clone(), ..Selection::default() }.assign(&mut settings)?;
    let (a, b) = rayon::join(|| picture::read(&args.a), || picture::read(&args.b));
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
    let heat_map = (!is_match).then(|| args.out.join("diff.png"));
    if let Some(path) = &heat_map {
        if path.canonicalize().is_ok_and(|path| {
            [&args.a, &args.b].iter().any(|input| input.canonicalize().is_ok_and(|input| input == path))
        }) {
            return Err(Error::file(path, "is an input, and will not be overwritten; choose another --out"));
        }
        files::write_png(path, &heatmap::draw(&a, &b, settings.max_level_difference))?;
        text += &line(FAINT, "heat map", &path.to_string_lossy());
    }
    let levels =
        if let Comparison::Matches(levels) | Comparison::Differs(levels) = &comparison { Some(levels) } else { None };
    let json = json!({
        "schema": SCHEMA,
        "passed": is_match,
        "message": message,
        "sizes": [a.dimensions(), b.dimensions()],
        "failed_pixels": levels.map(|levels| levels.over(settings.max_level_difference)),
        "max_difference": levels.map(pixels::Levels::largest),
        "similarity": {"hybrid": hybrid, "mssim": structure, "rms": rms},
        "heat_map": heat_map.map(|path| files::slashed(&path)),
    });
    output::text_and_json(&text, &json, args.json.as_deref()).map(|()| u8::from(!is_match))
}
