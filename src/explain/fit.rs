//! Fits a few numbers of a model to where the capture has its marks, by robust least squares.
//! A fit only proposes: the verdict comes from rendering it.

use glam::DVec2;

use crate::{
    check::{Model, Trial},
    dial::{Dial, FREE},
    scene::{MarkKind, Scene, Side, path},
    solve,
};

/// More marks than this add time but no accuracy.
const MOST_MARKS: usize = 60;
/// The error of one independent observation, and how many of those a line is worth.
const NOISE_PX: f64 = 0.2;
const OBSERVATIONS_PER_LINE: f64 = 4.0;
/// A point further off than this is more and more an outlier.
const OUTLIER_PX: f64 = 0.5;
/// The residual of a mark that a model puts out of sight.
const UNSEEN_PX: f64 = 300.0;

pub struct Fit {
    pub model: Model,
    pub values: Vec<f64>,
    /// Two standard errors of each value, with the others held.
    pub uncertainties: Vec<f64>,
    /// Whether the marks are now clearly nearer than at the start.
    pub is_better: bool,
}

/// Fits some numbers, which `apply` writes into `base`, to the marks that `uses` accepts. Each number is given as where it
/// starts, and a step that moves a mark by about a pixel.
pub fn fit(
    trial: &Trial,
    base: &Model,
    starts_and_steps: &[(f64, f64)],
    uses: impl Fn(MarkKind) -> bool,
    apply: impl Fn(&mut Model, &[f64]),
) -> Fit {
    let marks = trial.staged.scene.marks.iter().zip(&trial.marks.readings).enumerate();
    let used = marks.filter(|(_, (mark, reading))| uses(mark.kind) && !reading.seen.is_empty());
    let seen: Vec<Seen> =
        used.map(|(index, (mark, reading))| (index, mark.kind, &reading.seen[..])).take(MOST_MARKS).collect();
    let counts = seen.iter().map(|&(_, kind, points)| if kind.is_dot() { 2 } else { points.len() });
    let weights = counts.flat_map(|count| std::iter::repeat_n((OBSERVATIONS_PER_LINE / count as f64).min(1.0), count));
    let weights: Vec<f64> = weights.collect();
    let model_at = |values: &[f64]| {
        let mut model = base.clone();
        apply(&mut model, values);
        model
    };
    let residuals_at = |values: &Vec<f64>| {
        residuals(trial, &model_at(values), &seen).unwrap_or_else(|| vec![UNSEEN_PX; weights.len()])
    };
    let (starts, steps): (Vec<f64>, Vec<f64>) = starts_and_steps.iter().copied().unzip();
    let dial = |(index, step)| Dial::nth(|values: &mut Vec<f64>, index| &mut values[index], index, step, FREE);
    let dials: Vec<_> = steps.into_iter().enumerate().map(dial).collect();
    let solved = solve::robust(starts, &dials, &weights, OUTLIER_PX, residuals_at);
    let uncertainties = dials.iter().zip(&solved.curvatures);
    let uncertainties = uncertainties.map(|(dial, curvature)| 2.0 * NOISE_PX * dial.step / curvature.max(1e-9).sqrt());
    Fit {
        model: model_at(&solved.value),
        uncertainties: uncertainties.collect(),
        is_better: solved.cost < 0.9 * solved.start_cost,
        values: solved.value,
    }
}

/// Where a capture has one mark: its index, its kind and the points seen.
type Seen<'a> = (usize, MarkKind, &'a [DVec2]);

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
