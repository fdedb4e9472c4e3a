//! A number of some value that a search may change, and the search for a score that has no slope to follow. Every fit
//! names its unknowns with dials.
//!
//! A mark's gain is such a score: it is flat wherever the mark is not, and full of small steps. Where there are residuals
//! to square, [`solve`](crate::solve) is far quicker.

/// A number of a `T`: how to reach it, a change in it that matters, and its limits.
#[derive(Clone, Copy)]
pub struct Dial<T, N = f32> {
    reach: Reach<T, N>,
    pub step: N,
    pub limits: (N, N),
}

#[derive(Clone, Copy)]
enum Reach<T, N> {
    Field(fn(&mut T) -> &mut N),
    Item(fn(&mut T, usize) -> &mut N, usize),
}

/// The limits of a number that has none.
pub const FREE: (f64, f64) = (f64::MIN, f64::MAX);

impl<T, N> Dial<T, N> {
    pub const fn new(field: fn(&mut T) -> &mut N, step: N, limits: (N, N)) -> Self {
        Self { reach: Reach::Field(field), step, limits }
    }

    /// One of several numbers that `item` reaches by their indices.
    pub const fn nth(item: fn(&mut T, usize) -> &mut N, index: usize, step: N, limits: (N, N)) -> Self {
        Self { reach: Reach::Item(item, index), step, limits }
    }

    /// Its number in a value.
    pub fn of<'a>(&self, value: &'a mut T) -> &'a mut N {
        match self.reach {
            Reach::Field(field) => field(value),
            Reach::Item(item, index) => item(value, index),
        }
    }
}

impl<T> Dial<T, f64> {
    /// Turns it by so many steps, as far as its limits allow.
    pub fn turn(&self, value: &mut T, steps: f64) {
        let number = self.of(value);
        *number = (*number + steps * self.step).clamp(self.limits.0, self.limits.1);
    }
}

/// Turns each dial in turn for as long as `score` rises, and then does so again in half steps.
pub fn tuned<T: Copy>(start: T, dials: &[Dial<T>], mut score: impl FnMut(&T) -> f32) -> T {
    let mut best = (start, score(&start));
    for scale in [1.0, 0.5] {
        for dial in dials {
            for step in [dial.step * scale, -dial.step * scale] {
                let before = best.1;
                loop {
                    let mut tried = best.0;
                    let value = dial.of(&mut tried);
                    let next = (*value + step).min(dial.limits.1).max(dial.limits.0);
                    if std::mem::replace(value, next) == next {
                        break;
                    }
                    match score(&tried) {
                        higher if higher > best.1 => best = (tried, higher),
                        _ => break,
                    }
                }
                if best.1 > before {
                    break;
                }
            }
        }
    }
    best.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dial_climbs_to_the_top_or_to_its_limit() {
        let dials = [
            Dial::<[f32; 2]>::new(|pair| &mut pair[0], 1.0, (-9.0, 9.0)),
            Dial::<[f32; 2]>::new(|pair| &mut pair[1], 1.0, (-2.0, 2.0)),
        ];
        assert_eq!(tuned([0.0; 2], &dials, |[x, y]| -(x + 3.5).abs() - (y - 7.0).abs()), [-3.5, 2.0]);
    }
}
