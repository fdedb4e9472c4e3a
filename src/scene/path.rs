//! Polylines in pixels.

use glam::DVec2;

/// The furthest that a path strays from the true curve.
const FLATNESS_PX: f64 = 0.02;

/// A polyline in pixels. A dot's has one point.
pub type Path = Vec<DVec2>;
pub type Segment = [DVec2; 2];

/// Every segment of some paths. A dot gives one of no length.
pub fn segments(paths: &[Path]) -> impl Iterator<Item = Segment> {
    paths.iter().flat_map(|path| {
        let dot = (path.len() == 1).then(|| [path[0]; 2]);
        path.windows(2).map(|pair| [pair[0], pair[1]]).chain(dot)
    })
}

/// The point of a segment that is nearest to `point`.
#[inline]
pub fn nearest([from, to]: Segment, point: DVec2) -> DVec2 {
    let along = to - from;
    from + along * ((point - from).dot(along) / along.length_squared().max(1e-18)).clamp(0.0, 1.0)
}

/// The segment of `paths` that comes nearest to `point`.
pub fn nearest_segment(paths: &[Path], point: DVec2) -> Option<Segment> {
    let measured = segments(paths).map(|segment| (nearest(segment, point).distance_squared(point), segment));
    measured.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, segment)| segment)
}

/// The point of `paths` that is nearest to `point`.
pub fn nearest_on(paths: &[Path], point: DVec2) -> Option<DVec2> {
    nearest_segment(paths, point).map(|segment| nearest(segment, point))
}

/// How far `point` is from `paths`. Infinite if there are none.
pub fn distance(paths: &[Path], point: DVec2) -> f64 {
    nearest_on(paths, point).map_or(f64::INFINITY, |nearest| nearest.distance(point))
}

/// The point that is halfway along a path.
pub fn middle(path: &Path) -> DVec2 {
    let lengths = || path.windows(2).map(|pair| (pair[0], pair[1], pair[0].distance(pair[1])));
    let mut left = lengths().map(|(.., length)| length).sum::<f64>() / 2.0;
    for (from, to, length) in lengths() {
        if left < length {
            return from.lerp(to, left / length);
        }
        left -= length;
    }
    path[0]
}

/// The part of a segment inside a box.
#[inline]
pub fn clipped([from, to]: Segment, low: DVec2, high: DVec2) -> Option<Segment> {
    let along = to - from;
    let mut enter = 0.0_f64;
    let mut leave = 1.0_f64;
    for axis in 0..2 {
        if from[axis].max(to[axis]) < low[axis] || from[axis].min(to[axis]) > high[axis] {
            return None;
        }
        if along[axis] != 0.0 {
            let first = (low[axis] - from[axis]) / along[axis];
            let second = (high[axis] - from[axis]) / along[axis];
            enter = enter.max(first.min(second));
            leave = leave.min(first.max(second));
        }
    }
    (enter <= leave).then(|| [from + along * enter, from + along * leave])
}

/// Halves each piece of a curve until its chord is within [`FLATNESS_PX`] of it.
pub(super) fn flatten((from, to): (f64, f64), curve: &dyn Fn(f64) -> DVec2) -> Path {
    fn extend(path: &mut Path, (from, to): (f64, f64), end: DVec2, depth: u32, curve: &dyn Fn(f64) -> DVec2) {
        let start = path[path.len() - 1];
        let middle = (from + to) / 2.0;
        let halfway = curve(middle);
        let sag = (end - start).normalize_or(DVec2::X).perp_dot(halfway - start).abs();
        if depth == 0 || sag <= FLATNESS_PX {
            path.push(end);
        } else {
            extend(path, (from, middle), halfway, depth - 1, curve);
            extend(path, (middle, to), end, depth - 1, curve);
        }
    }
    // The ends are drawn in a hair, so that on a full unwrap they stay on their own side of the seam.
    let hair = (to - from) * 1e-9 + 1e-13;
    let from = from + hair;
    let to = to - hair;
    let pieces = ((to - from) / 0.1).ceil().max(4.0);
    let angle = |piece: u32| from + (to - from) * f64::from(piece) / pieces;
    let mut path = vec![curve(from)];
    for piece in 0..pieces as u32 {
        extend(&mut path, (angle(piece), angle(piece + 1)), curve(angle(piece + 1)), 6, curve);
    }
    path
}
