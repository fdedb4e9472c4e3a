//! Rounding, medians and maxima, which several modules need.

/// To a number of decimals, and never -0.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// The middle value, or `None` of nothing.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    let middle = values.len().checked_sub(1)? / 2;
    let is_even = values.len().is_multiple_of(2);
    let (_, &mut low, above) = values.select_nth_unstable_by(middle, f64::total_cmp);
    Some(if is_even { low.midpoint(above.iter().copied().fold(f64::INFINITY, f64::min)) } else { low })
}

/// The first of the items with the highest score.
pub fn best<T>(items: impl IntoIterator<Item = T>, score: impl Fn(&T) -> f32) -> Option<T> {
    let scored = items.into_iter().map(|item| (score(&item), item));
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, item)| item)
}

/// The `count` items with the highest scores, highest first. Items that score alike keep their order.
pub fn highest<T>(items: impl IntoIterator<Item = T>, count: usize, score: impl Fn(&T) -> f32) -> Vec<T> {
    let mut scored: Vec<(f32, T)> = items.into_iter().map(|item| (score(&item), item)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(count).map(|(_, item)| item).collect()
}

/// How many steps from the middle one of three evenly spaced values the top of their parabola is. Where they have no top,
/// it is far off on the higher side.
pub fn top([before, here, after]: [f32; 3]) -> f64 {
    f64::from((after - before) / (2.0 * (2.0 * here - before - after).max(1e-3)))
}
