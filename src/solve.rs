//! Linear least squares in a handful of unknowns, for the fits in `locate` and `explain`.
//!
//! Both are Gauss-Newton fits that reweigh their observations at every step, to shut outliers out. A
//! Levenberg-Marquardt crate minimises one fixed sum, so it would have to be run anew for each set of weights, and every
//! run of `explain`'s builds scenes by the dozen. What is left for a library to do is the elimination below.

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
}
