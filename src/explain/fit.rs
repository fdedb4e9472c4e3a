//! Fits a few numbers of a model to where the capture has its marks, by robust least squares.
//! A fit only proposes: the verdict comes from rendering it.

use glam::DVec2;

use crate::{
    check::{Model, Trial},
    scene::{MarkKind, Scene, Side, path},
    solve::NormalEquations,
};

/// More marks than this add time but no accuracy.
const MOST_MARKS: usize = 60;
/// The error of one independent observation, and how many of those a line is worth.
const NOISE_PX: f64 = 0.2;
const OBSERVATIONS_PER_LINE: f64 = 4.0;
/// The residual of a mark that a model puts out of sight.
const UNSEEN_PX: f64 = 300.0;

/// One number to fit: where it starts, and a change in it that moves marks by about a pixel.
#[derive(Debug, Clone, Copy)]
pub struct Parameter {
    pub start: f64,
    pub step: f64,
}

pub struct Fit {
    pub model: Model,
    pub values: Vec<f64>,
    /// Two standard errors of each value, with the others held.
    pub uncertainties: Vec<f64>,
    /// Whether the marks are now clearly nearer than at the start.
    pub is_better: bool,
    /// What is left of the misfit. A change of 1 is about one observation half a pixel off.
    pub cost: f64,
}

/// Fits `parameters`, which `apply` writes into `base`, to the marks that `uses` accepts.
pub fn fit(
    trial: &Trial,
    base: &Model,
    parameters: &[Parameter],
    uses: impl Fn(MarkKind) -> bool,
    apply: impl Fn(&mut Model, &[f64]),
) -> Fit {
    fit_all(&[(trial, base)], parameters, uses, apply)
}

/// Where a capture has one mark: its index, its kind and the points seen.
type Seen<'a> = (usize, MarkKind, &'a [DVec2]);

/// As [`fit`], for numbers that several captures share. The fit's model is that of the first.
pub fn fit_all(
    cases: &[(&Trial, &Model)],
    parameters: &[Parameter],
    uses: impl Fn(MarkKind) -> bool,
    apply: impl Fn(&mut Model, &[f64]),
) -> Fit {
    let seen = cases.iter().map(|(trial, _)| {
        let marks = trial.staged.scene.marks.iter().zip(&trial.marks.readings).enumerate();
        let used = marks.filter(|(_, (mark, reading))| uses(mark.kind) && !reading.seen.is_empty());
        used.map(|(index, (mark, reading))| (index, mark.kind, &reading.seen[..])).take(MOST_MARKS).collect()
    });
    let seen: Vec<Vec<Seen>> = seen.collect();
    let count = |&(_, kind, points): &Seen| if kind.is_dot() { 2 } else { points.len() };
    let weights: Vec<f64> = (seen.iter().flatten().map(count))
        .flat_map(|count| std::iter::repeat_n((OBSERVATIONS_PER_LINE / count as f64).min(1.0), count))
        .collect();
    let model_at = |base: &Model, values: &[f64]| {
        let mut model = base.clone();
        apply(&mut model, values);
        model
    };
    let residuals_at = |values: &[f64]| -> Vec<f64> {
        let of_cases = cases.iter().zip(&seen).flat_map(|((trial, base), seen)| {
            let unseen = || vec![UNSEEN_PX; seen.iter().map(count).sum()];
            residuals(trial, &model_at(base, values), seen).unwrap_or_else(unseen)
        });
        of_cases.collect()
    };
    let cost = |residuals: &[f64]| {
        residuals.iter().zip(&weights).map(|(r, weight)| weight * (r * r * 4.0).ln_1p()).sum::<f64>()
    };

    let mut values: Vec<f64> = parameters.iter().map(|parameter| parameter.start).collect();
    let mut current = residuals_at(&values);
    let start_cost = cost(&current);
    let mut best = (values.clone(), cost(&current));
    let mut curvatures = vec![0.0; values.len()];
    // Outliers are let in at first and shut out by degrees, so that a far start still converges.
    let widest = current.iter().fold(0.0, |most: f64, r| most.max(r.abs())).min(64.0);
    for scale_px in [widest, widest / 2.0, widest / 4.0, widest / 10.0, 1.0, 0.5].map(|scale| scale.max(0.5)) {
        let slopes: Vec<Vec<f64>> = (0..values.len())
            .map(|index| {
                let mut moved = values.clone();
                moved[index] += parameters[index].step * 0.1;
                residuals_at(&moved)
                    .iter()
                    .zip(&current)
                    .map(|(after, before)| ((after - before) / 0.1).clamp(-20.0, 20.0))
                    .collect()
            })
            .collect();
        let trust: Vec<f64> =
            current.iter().zip(&weights).map(|(r, weight)| weight / (1.0 + (r / scale_px).powi(2))).collect();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).zip(&trust).map(|((a, b), trust)| a * b * trust).sum::<f64>();
        let mut equations = NormalEquations::new(values.len());
        equations.add(|a, b| dot(&slopes[a], &slopes[b]), |a| -dot(&slopes[a], &current));
        curvatures = slopes.iter().map(|slope| dot(slope, slope)).collect();
        values
            .iter_mut()
            .zip(equations.solve())
            .zip(parameters)
            .for_each(|((value, change), parameter)| *value += change * parameter.step);
        current = residuals_at(&values);
        if cost(&current) < best.1 {
            best = (values.clone(), cost(&current));
        }
    }
    let uncertainties = parameters
        .iter()
        .zip(curvatures)
        .map(|(parameter, curvature)| 2.0 * NOISE_PX * parameter.step / curvature.max(1e-9).sqrt());
    Fit {
        model: model_at(cases[0].1, &best.0),
        cost: best.1,
        values: best.0,
        uncertainties: uncertainties.collect(),
        is_better: best.1 < 0.9 * start_cost,
    }
}

/// The signed distance of each point seen from its mark, as `model` draws it.
fn residuals(trial: &Trial, model: &Model, seen: &[Seen]) -> Option<Vec<f64>> {
    let scene = Scene::new(&model.record, &model.settings).ok()?;
    let camera = scene.camera(trial.staged.capture.framing);
    let mut residuals = Vec::new();
    for &(index, kind, points) in seen {
        let paths =
            scene.marks.get(index).filter(|mark| mark.kind == kind)?.paths(&camera, scene.radius_m.value, Side::Near);
        if kind.is_dot() {
            residuals.extend(paths.first().map_or([UNSEEN_PX; 2], |path| (points[0] - path[0]).to_array()));
            continue;
        }
        residuals.extend(points.iter().map(|&point| {
            let nearest = path::nearest_segment(&paths, point);
            nearest.map_or(UNSEEN_PX, |[from, to]| (to - from).normalize_or_zero().perp_dot(point - from))
        }));
    }
    Some(residuals)
}
