//! Chooses the convention of one kind of value, by how many rows follow each.

use serde::{Deserialize, Serialize};

use super::{Recorded, words::Worded};

/// Another formula replaces the standard one if it fits most rows and clearly wins among the rows that only one of
/// the two fits. It must fit at least `FEWEST_ROWS` of those, and `LEAD` times as many as the standard one does.
const FEWEST_ROWS: usize = 4;
const LEAD: usize = 2;
/// The database's formula is taken to be unknown if there are at least `ROWS_TO_DOUBT` rows, and no known formula fits
/// one in five of them.
const ROWS_TO_DOUBT: usize = 8;
const FOLLOWERS_ONE_IN: usize = 5;

/// The formula by which one kind of value is judged, as an audit stores it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ConventionReport {
    pub of: String,
    pub is_documented: bool,
    /// If not, so few rows follow any known formula that a value which departs from it is unproven.
    pub is_established: bool,
    #[serde(default)]
    pub is_stated: bool,
    /// What the setting `conventions` calls it.
    #[serde(default)]
    pub name: String,
    /// Of the rows in the sample that log this value.
    pub followed_by: usize,
    pub rows: usize,
    pub summary: String,
}

impl ConventionReport {
    /// Whether it departs from the standard with nobody having said so. It may then be a fault that every row has.
    pub fn is_in_doubt(&self) -> bool {
        !self.is_documented && !self.is_stated
    }
}

/// A formula, and how many rows follow it.
#[derive(Debug, Clone, Copy)]
pub struct Followed<F> {
    pub formula: F,
    pub is_stated: bool,
    /// Whether most rows follow it, and no other formula fits all of those.
    is_beyond_doubt: bool,
    followed_by: usize,
    rows: usize,
}

impl<F: Worded> Followed<F> {
    pub(super) fn standard() -> Self {
        Self { formula: F::all()[0], is_stated: false, is_beyond_doubt: false, followed_by: 0, rows: 0 }
    }

    pub(super) fn with(self, formula: F) -> Self {
        Self { formula, ..self }
    }

    /// `error` is a row's worst under a formula, in tolerances, or `None` if it logs no such value.
    pub(super) fn learn(rows: &[Recorded], stated: Option<F>, error: impl Fn(F, &Recorded) -> Option<f64>) -> Self {
        let start = stated.unwrap_or_else(|| F::all()[0]);
        let rows: Vec<&Recorded> = rows.iter().filter(|row| error(start, row).is_some()).collect();
        let errors = |formula| rows.iter().map(|row| error(formula, row).unwrap_or(f64::INFINITY)).collect::<Vec<_>>();
        let fits = |errors: &[f64]| errors.iter().map(|&error| error <= 1.0).collect::<Vec<_>>();
        let count = |fits: &[bool]| fits.iter().filter(|&&fits| fits).count();
        let only = |these: &[bool], those: &[bool]| these.iter().zip(those).filter(|&(&a, &b)| a && !b).count();
        let misfit = |errors: &[f64]| errors.iter().map(|error| error.min(1.0).powi(2)).sum::<f64>();

        let rivals = if stated.is_none() && rows.len() >= FEWEST_ROWS { F::all() } else { Vec::new() };
        let rivals: Vec<(F, Vec<f64>)> = rivals.into_iter().map(|formula| (formula, errors(formula))).collect();
        let ours = fits(&errors(start));
        let best = rivals.iter().min_by(|a, b| misfit(&a.1).total_cmp(&misfit(&b.1)));
        let winner = best.map(|(formula, errors)| (*formula, fits(errors))).filter(|(_, theirs)| {
            2 * count(theirs) > rows.len() && only(theirs, &ours) >= FEWEST_ROWS.max(LEAD * only(&ours, theirs))
        });
        let (formula, followers) = winner.unwrap_or((start, ours));
        let as_good = rivals.iter().filter(|(_, errors)| only(&followers, &fits(errors)) == 0);
        Self {
            formula,
            is_stated: stated.is_some(),
            is_beyond_doubt: 2 * count(&followers) > rows.len() && as_good.count() == 1,
            followed_by: count(&followers),
            rows: rows.len(),
        }
    }

    pub fn is_established(&self) -> bool {
        self.is_stated || self.rows < ROWS_TO_DOUBT || self.followed_by * FOLLOWERS_ONE_IN >= self.rows
    }

    fn departs(&self) -> bool {
        self.formula != F::all()[0]
    }

    pub(super) fn statable(self, with_departures: bool) -> Option<F> {
        (self.is_stated || self.is_beyond_doubt || (with_departures && self.departs())).then_some(self.formula)
    }

    pub(super) fn report(&self, of: &str) -> Option<ConventionReport> {
        (self.rows > 0).then(|| ConventionReport {
            of: of.into(),
            is_documented: !self.departs(),
            is_established: self.is_established(),
            is_stated: self.is_stated,
            name: self.formula.name(),
            followed_by: self.followed_by,
            rows: self.rows,
            summary: self.formula.words(),
        })
    }
}
