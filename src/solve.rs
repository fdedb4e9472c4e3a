//! Robust least squares in a handful of unknowns, for every fit of a model to measured points.
//!
//! It is Gauss-Newton that reweighs its observations at every step, to shut outliers out. A Levenberg-Marquardt crate
//! minimises one fixed sum, so it would have to be run anew for each set of weights. What is left for a library to do
//! is the elimination below.

use glam::{DMat3, DVec3};

use crate::dial::Dial;

/// The best that a fit came to.
pub struct Solved<T> {
    pub value: T,
    /// The misfit there and at the start. A change of 1 is about one observation `scale_px` off.
    pub cost: f64,
    pub start_cost: f64,
    /// How fast the squared residuals grow with each dial, in steps, with the others held.
    pub curvatures: Vec<f64>,
}

/// The misfit of one residual. It grows only slowly beyond `scale_px`, so an outlier cannot outweigh the rest.
pub fn misfit(residual_px: f64, scale_px: f64) -> f64 {
    (residual_px / scale_px).powi(2).ln_1p()
}

/// Turns the `dials` of `start` so that `residuals`, in pixels and each with its weight, are small. Those well beyond
/// `scale_px` end as outliers. A dial's step should move what is measured by about a pixel.
pub fn robust<T: Clone>(
    start: T,
    dials: &[Dial<T, f64>],
    weights: &[f64],
    scale_px: f64,
    residuals: impl Fn(&T) -> Vec<f64>,
) -> Solved<T> {
    /// Outliers are let in at first and shut out by degrees, so that a far start still converges. These are the first
    /// scales, as shares of the largest residual up to `FURTHEST_PX`, and then the last, as multiples of `scale_px`.
    const FIRST: [f64; 4] = [1.0, 0.5, 0.25, 0.1];
    const LAST: [f64; 2] = [2.0, 1.0];
    const FURTHEST_PX: f64 = 64.0;
    /// A slope is taken over this share of a step. One that is steeper than the second number is a mark leaving the view.
    const NUDGE: f64 = 0.1;
    const STEEPEST: f64 = 20.0;

    let cost = |residuals: &[f64]| residuals.iter().zip(weights).map(|(&r, weight)| weight * misfit(r, scale_px)).sum();
    let mut value = start;
    let mut current = residuals(&value);
    let start_cost = cost(&current);
    let mut best = Solved { value: value.clone(), cost: start_cost, start_cost, curvatures: Vec::new() };
    let widest_px = current.iter().fold(0.0, |most: f64, r| most.max(r.abs())).min(FURTHEST_PX);
    let scales =
        FIRST.map(|share| (share * widest_px).max(scale_px)).into_iter().chain(LAST.map(|times| times * scale_px));
    for scale_px in scales.filter(|_| !dials.is_empty()) {
        let slope = |dial: &Dial<T, f64>| -> Vec<f64> {
            let mut moved = value.clone();
            *dial.of(&mut moved) += dial.step * NUDGE;
            let changes = residuals(&moved).into_iter().zip(&current);
            changes.map(|(after, before)| ((after - before) / NUDGE).clamp(-STEEPEST, STEEPEST)).collect()
        };
        let slopes: Vec<Vec<f64>> = dials.iter().map(slope).collect();
        let trust: Vec<f64> =
            current.iter().zip(weights).map(|(r, weight)| weight / (1.0 + (r / scale_px).powi(2))).collect();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).zip(&trust).map(|((a, b), trust)| a * b * trust).sum::<f64>();
        let solved = |is_free: &dyn Fn(usize) -> bool| {
            let mut equations = NormalEquations::new(dials.len());
            equations.add(
                |a, b| if is_free(a) && is_free(b) { dot(&slopes[a], &slopes[b]) } else { 0.0 },
                |a| if is_free(a) { -dot(&slopes[a], &current) } else { 0.0 },
            );
            equations.solve()
        };
        let mut changes = solved(&|_| true);
        // A dial that is at its limit and would go beyond it is held, or the others would move as if it had gone.
        let is_stuck = |(dial, &change): (&Dial<T, f64>, &f64)| {
            let number = *dial.of(&mut value);
            (number <= dial.limits.0 && change < 0.0) || (number >= dial.limits.1 && change > 0.0)
        };
        let is_stuck: Vec<bool> = dials.iter().zip(&changes).map(is_stuck).collect();
        if is_stuck.contains(&true) {
            changes = solved(&|index| !is_stuck[index]);
        }
        best.curvatures = slopes.iter().map(|slope| dot(slope, slope)).collect();
        dials.iter().zip(changes).for_each(|(dial, steps)| dial.turn(&mut value, steps));
        current = residuals(&value);
        let cost = cost(&current);
        if cost < best.cost {
            best = Solved { value: value.clone(), cost, ..best };
        }
    }
    best
}

/// The sums of a problem with three unknowns, in which each row has its terms and the value that they should give.
/// Following a line solves many of these, so they use glam, and not [`NormalEquations`], which allocates.
pub fn sums(rows: impl Iterator<Item = (DVec3, f64)>) -> (DMat3, DVec3) {
    rows.fold((DMat3::ZERO, DVec3::ZERO), |(normal, right), (terms, value)| {
        (normal + DMat3::from_cols(terms * terms.x, terms * terms.y, terms * terms.z), right + terms * value)
    })
}

/// The three numbers whose dot product with each row's terms comes nearest to that row's value. Every row counts alike.
/// What the rows do not decide is left at zero.
pub fn least(rows: impl Iterator<Item = (DVec3, f64)>) -> DVec3 {
    let (normal, right) = sums(rows);
    let damping = (normal.x_axis.x + normal.y_axis.y + normal.z_axis.z) * 1e-7 + 1e-12;
    (normal + DMat3::from_diagonal(DVec3::splat(damping))).inverse() * right
}

/// The sums of a least-squares problem: a row for each unknown, with the right-hand side last.
pub struct NormalEquations(Vec<Vec<f64>>);

impl NormalEquations {
    pub fn new(unknowns: usize) -> Self {
        Self(vec![vec![0.0; unknowns + 1]; unknowns])
    }

    /// Adds observations, given the weighted products of their slopes with each other and with their errors.
    pub fn add(&mut self, with_slope: impl Fn(usize, usize) -> f64, with_error: impl Fn(usize) -> f64) {
        let count = self.0.len();
        for (unknown, row) in self.0.iter_mut().enumerate() {
            (0..count).for_each(|other| row[other] += with_slope(unknown, other));
            row[count] += with_error(unknown);
        }
    }

    /// The change in each unknown. A little damping holds still whatever the data does not decide.
    pub fn solve(self) -> Vec<f64> {
        const DAMPING: f64 = 1e-6;
        let mut rows = self.0;
        let count = rows.len();
        rows.iter_mut().enumerate().for_each(|(index, row)| row[index] += DAMPING);
        // The matrix is positive definite, so elimination needs no pivoting.
        for pivot in 0..count {
            let lead = rows[pivot].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|(index, _)| *index != pivot) {
                let factor = row[pivot] / lead[pivot];
                row.iter_mut().zip(&lead).for_each(|(value, lead)| *value -= factor * lead);
            }
        }
        let changes = rows.iter().enumerate().map(|(index, row)| row[count] / row[index]);
        changes.map(|change| if change.is_finite() { change } else { 0.0 }).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dial::FREE;

    #[test]
    fn a_line_is_recovered_and_an_idle_unknown_stays_still() {
        let mut equations = NormalEquations::new(3);
        for x in [0.0, 1.0, 2.0, 5.0] {
            let slopes = [1.0, x, 0.0];
            equations.add(|a, b| slopes[a] * slopes[b], |a| slopes[a] * (3.0 - 2.0 * x));
        }
        let solved = equations.solve();
        assert!(solved.iter().zip([3.0, -2.0, 0.0]).all(|(found, wanted)| (found - wanted).abs() < 1e-4), "{solved:?}");
    }

    #[test]
    fn a_parabola_takes_three_points() {
        let rows = [0.0, 1.0, 2.0, 3.0].map(|x| (DVec3::new(1.0, x, x * x), 3.0 - 2.0 * x + 0.5 * x * x));
        assert!(least(rows.into_iter()).abs_diff_eq(DVec3::new(3.0, -2.0, 0.5), 1e-4));
    }

    #[test]
    fn a_robust_fit_shuts_out_a_stray_point_and_keeps_to_its_limits() {
        let points = [(0.0, 3.0), (1.0, 1.0), (2.0, -1.0), (3.0, 40.0), (4.0, -5.0), (5.0, -7.0)];
        let residuals = |line: &[f64; 2]| points.iter().map(|(x, y)| line[0] + line[1] * x - y).collect();
        let fitted = |limits| {
            let dials = [(0, FREE), (1, limits)]
                .map(|(n, limits)| Dial::nth(|line: &mut [f64; 2], n| &mut line[n], n, 1.0, limits));
            robust([0.0; 2], &dials, &[1.0; 6], 0.5, residuals).value
        };
        let line = fitted(FREE);
        assert!((line[0] - 3.0).abs() < 0.01 && (line[1] + 2.0).abs() < 0.01, "{line:?}");
        assert_eq!(fitted((-1.0, 1.0))[1], -1.0);
    }
}
