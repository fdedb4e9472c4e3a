//! Finds the settings under which captures that are believed good agree with their records.

mod boh_lines;
mod overlay;

use rayon::prelude::*;

use super::{
    fit::{Parameter, fit},
    rounded,
    search::badness,
};
use crate::{
    check::{Evidence, Model, Staged, Trial, Verdict},
    compare::median,
    error::{Error, Result},
    input::{FovFit, Half, Orientation, Projection, Settings},
    render::Renderer,
};

/// How many conventions, judged on the first capture, go on to be tried on all.
const FINALISTS: usize = 12;

/// One capture with its record.
pub struct Sample {
    pub model: Model,
    pub evidence: Evidence,
}

/// The settings that fit best, and how well.
pub struct Calibration {
    pub settings: Settings,
    /// Each sample's verdict and worst offset under them.
    pub results: Vec<(Verdict, Option<f64>)>,
    /// Each other convention that fits as well, as the lines in which it differs.
    pub undecided: Vec<Vec<String>>,
}

/// A convention tried on some samples.
struct Attempt {
    settings: Settings,
    trials: Vec<Trial>,
}

impl Attempt {
    fn agreeing(&self) -> usize {
        self.trials.iter().filter(|trial| trial.verdict() == Verdict::Agree).count()
    }

    fn badness(&self) -> f64 {
        self.trials.iter().map(badness).sum::<f64>() / self.trials.len() as f64
    }
}

/// Starts from the first sample's settings. There is at least one sample.
pub fn calibrate(renderer: &Renderer, samples: &[Sample]) -> Result<Calibration> {
    let base = &samples[0].model.settings;
    let attempt = |settings: Settings, samples: &[Sample]| -> Result<Option<Attempt>> {
        let staged = samples
            .iter()
            .map(|sample| Staged::new(Model { settings: settings.clone(), ..sample.model.clone() }, &sample.evidence));
        let Ok(staged) = staged.collect::<Result<Vec<_>>>() else { return Ok(None) };
        let trials = staged.into_iter().map(|staged| Trial::of_marks(renderer, staged)).collect::<Result<_>>()?;
        Ok(Some(Attempt { settings, trials }))
    };
    let refined = |settings: Settings, samples: &[Sample]| match attempt(settings, samples)? {
        Some(first) if first.settings.camera_distance_m.is_some() => attempt(with_fitted_distance(&first), samples),
        other => Ok(other),
    };
    // The plainest convention wins a tie, and a distance is one more number than a named fit.
    let rank = |a: &Attempt, b: &Attempt| {
        let changes = |attempt: &Attempt| {
            attempt.settings.lines_changed_from(base).len() + usize::from(attempt.settings.camera_distance_m.is_some())
        };
        let cost = |attempt: &Attempt| attempt.badness() + 0.25 * changes(attempt) as f64;
        b.agreeing().cmp(&a.agreeing()).then(cost(a).total_cmp(&cost(b)))
    };
    let round = |conventions: Vec<Settings>, samples: &[Sample]| -> Result<Vec<Attempt>> {
        let attempts = conventions.into_par_iter().filter_map(|settings| refined(settings, samples).transpose());
        let mut attempts = attempts.collect::<Result<Vec<_>>>()?;
        attempts.sort_by(rank);
        Ok(attempts)
    };
    let finalists =
        round(conventions(samples)?, &samples[..1])?.into_iter().take(FINALISTS).map(|attempt| attempt.settings);
    let mut attempts = round(finalists.collect(), samples)?;
    let best = attempts.first().ok_or_else(|| Error::Usage("no settings let these captures be drawn".into()))?;

    if best.agreeing() < samples.len() {
        let agreeing = best.agreeing();
        for ignore in overlay::covers(&best.trials) {
            let covered = |attempt: &Attempt| Settings {
                ignore: [&base.ignore[..], &ignore].concat(),
                ..attempt.settings.clone()
            };
            let next = round(attempts.iter().take(4).map(covered).collect(), samples)?;
            if next.first().is_some_and(|next| next.agreeing() > agreeing.max(attempts[0].agreeing())) {
                attempts = next;
            }
        }
    }
    let best = &attempts[0];
    let fits_as_well = |other: &&Attempt| {
        best.agreeing() > 0 && other.agreeing() == best.agreeing() && other.badness() < best.badness() + 0.5
    };
    Ok(Calibration {
        settings: best.settings.clone(),
        results: best.trials.iter().map(|trial| (trial.verdict(), trial.worst_px())).collect(),
        undecided: attempts[1..]
            .iter()
            .filter(fits_as_well)
            .map(|other| other.settings.lines_changed_from(&best.settings))
            .collect(),
    })
}

/// The settings as they stand, and every convention that has two BOH lines running up the image.
fn conventions(samples: &[Sample]) -> Result<Vec<Settings>> {
    let base = &samples[0].model.settings;
    let mut conventions = vec![base.clone()];
    for capture_orientation in Orientation::plausible(samples[0].evidence.file.dimensions()) {
        let oriented =
            Settings { capture_orientation, camera_distance_m: None, fov_fit: FovFit::Surface, ..base.clone() };
        let staged = samples
            .iter()
            .map(|sample| Staged::new(Model { settings: oriented.clone(), ..sample.model.clone() }, &sample.evidence));
        let Some(lines) = boh_lines::find(&staged.collect::<Result<Vec<_>>>()?) else { continue };
        for boh1_half in [Half::Lower, Half::Upper] {
            let [lower, upper] = lines.colors.map(|color| boh_lines::tidied(color, &base.boh_colors));
            let boh_colors = if boh1_half == Half::Lower { [lower, upper] } else { [upper, lower] };
            let photo = Settings { boh1_half, boh_colors, projection: Projection::Perspective, ..oriented.clone() };
            conventions.extend([
                Settings { projection: Projection::Unwrap, ..photo.clone() },
                Settings { fov_fit: FovFit::Axis, ..photo.clone() },
                Settings { camera_distance_m: Some(lines.distance_m), ..photo.clone() },
                photo,
            ]);
        }
    }
    let is_new = |(index, settings): &(usize, &Settings)| !conventions[..*index].contains(settings);
    Ok(conventions.iter().enumerate().filter(is_new).map(|(_, settings)| settings.clone()).collect())
}

fn with_fitted_distance(attempt: &Attempt) -> Settings {
    let distances = attempt.trials.iter().map(|trial| {
        let parameter = Parameter { start: trial.staged.scene.distance_m.value, step: 0.0005 };
        fit(
            trial,
            &trial.staged.model,
            &[parameter],
            |_| true,
            |model, distance| model.settings.camera_distance_m = Some(distance[0]),
        )
        .values[0]
    });
    Settings {
        camera_distance_m: median(distances).map(|distance| rounded(distance.clamp(0.04, 1000.0), 4)),
        ..attempt.settings.clone()
    }
}
