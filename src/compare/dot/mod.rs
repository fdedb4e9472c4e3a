//! Measures the dots: each where it is expected, and then along the ink of its colour.

mod patch;
mod sought;

use glam::DVec2;
use image::RgbaImage;
use patch::{Circle, Patch, RADIUS};
pub use sought::Sought;

use super::{Bench, Reading, Sighting, guide::Neighbour};
use crate::{
    render::{DOT_RADIUS_PX, probe_channel},
    scene::{MarkKind, Path, Side, path},
};

/// The least roundness that counts as a dot where one is expected, and anywhere else.
const EXPECTED: f32 = 0.06;
const UNEXPECTED: f32 = 0.1;
/// The roundness of a dot that no other mark covers, and how far one beside it can still pull it.
const WHOLE: f32 = 0.2;
const CROSSING_PX: f64 = 0.5;
/// Seeking a dot far off is slow. Past this many, the verdict is long settled or the core too crowded.
const MOST_SOUGHT: usize = 48;
/// A line this wide can cover a small dot entirely.
const WIDE_LINE_PX: f64 = 4.0;

/// The centre of the dot that the probe frame has near `guide`.
fn rendered(probe: &RgbaImage, channel: usize, guide: DVec2) -> Option<DVec2> {
    let reach = DOT_RADIUS_PX + 1.5;
    (0..3).try_fold(guide, |centre, _| {
        let range = |middle: f64, size: u32| (middle - reach) as u32..((middle + reach + 1.0) as u32).min(size);
        let (mut sum, mut area) = (DVec2::ZERO, 0.0);
        for (x, y) in range(centre.y, probe.height()).flat_map(|y| range(centre.x, probe.width()).map(move |x| (x, y)))
        {
            let at = DVec2::new(x.into(), y.into()) + 0.5;
            let coverage =
                if at.distance(centre) <= reach { f64::from(probe.get_pixel(x, y).0[channel]) / 255.0 } else { 0.0 };
            (sum, area) = (sum + at * coverage, area + coverage);
        }
        (area > DOT_RADIUS_PX * DOT_RADIUS_PX).then(|| sum / area)
    })
}

/// The direction of `paths` where they come nearest to `at`.
fn tangent(paths: &[Path], at: DVec2) -> Option<DVec2> {
    let distance = |segment: &path::Segment| path::nearest(*segment, at).distance_squared(at);
    let [from, to] = path::segments(paths).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    (to - from).try_normalize()
}

/// Whether `near` is the near side of something other than `dot` and its own `ellipse`.
fn is_other_mark(near: Neighbour, dot: usize, ellipse: Option<usize>) -> bool {
    near.side == Side::Near && near.mark != dot && Some(near.mark) != ellipse
}

/// One dot of the render.
struct Dot {
    mark: usize,
    ellipse: Option<usize>,
    at: DVec2,
    tangent: DVec2,
    /// Another mark, a label or the frame's edge is in the way, so a poor match proves nothing.
    is_obscured: bool,
    /// Another line may lie over part of it.
    is_covered: bool,
    touches_dot: bool,
    line_width_px: f64,
}

impl Dot {
    /// `Err` holds what became of a dot that cannot be looked for.
    fn new(bench: &Bench, readings: &[Reading], mark: usize) -> Result<Self, Sighting> {
        let guides = bench.guides;
        let guide = &guides.marks[mark];
        let expected =
            guide.near.first().map(|path| path[0]).filter(|&at| guides.is_in_frame(at)).ok_or(Sighting::Hidden)?;
        let trio = guide.kind.trio().unwrap_or(0);
        let ellipse =
            (mark.saturating_sub(3)..mark).find(|&other| guides.marks[other].kind == MarkKind::Ellipse { trio });
        let is_cut =
            |radius_px: f64| !guides.is_in_frame(expected - radius_px) || !guides.is_in_frame(expected + radius_px);
        let is_other_dot = |near: &Neighbour| near.mark != mark && guides.marks[near.mark].kind.is_dot();
        let touches_dot = guides
            .near(expected, 12.5)
            .any(|near| is_other_dot(&near) && near.side == Side::Near && near.offset.length() < 12.5);
        // A dot that is cut or merged in the probe frame has no centroid of its own.
        let at = if is_cut(DOT_RADIUS_PX + 0.5) || touches_dot {
            Some(expected)
        } else {
            rendered(bench.probe, probe_channel(guide.kind), expected)
        };

        let is_crossed = guides.near(expected, 12.0).any(|near| match near.side {
            Side::Near => is_other_mark(near, mark, ellipse),
            Side::Far => bench.shows_far_side != Some(false),
        });
        let ink_on_ink = ellipse.is_some_and(|ellipse| readings[ellipse].judged < 0.2);
        Ok(Self {
            mark,
            at: at.ok_or(Sighting::Missing)?,
            ellipse,
            tangent: ellipse.and_then(|ellipse| tangent(&guides.marks[ellipse].near, expected)).unwrap_or(DVec2::X),
            touches_dot,
            is_covered: guides.near(expected, 5.0).any(|near| is_other_mark(near, mark, ellipse)),
            is_obscured: is_cut(RADIUS * guides.unit)
                || touches_dot
                || is_crossed
                || ink_on_ink
                || bench.marked.ignores_near(expected, RADIUS * guides.unit),
            line_width_px: ellipse.and_then(|ellipse| readings[ellipse].width_px).unwrap_or(0.0),
        })
    }

    /// The dot at or close to its place, and whether it is whole enough to be sure of.
    fn near(&self, bench: &Bench) -> Option<(DVec2, bool)> {
        let ink = bench.guides.marks[self.mark].ink;
        let patch = Patch::new(bench.marked.image, ink, self.at, self.tangent, self.line_width_px);
        let circle = patch.circle();
        let is_in_place = |circle: &Circle| circle.at.distance(self.at) <= bench.tolerance_px;
        let circle = if is_in_place(&circle) && circle.roundness >= EXPECTED {
            // Where the line crosses the outline of a dot beside this place, there is a small false one.
            let is_central = circle.at.distance(self.at) <= bench.tolerance_px / 2.0;
            let is_filled = patch.is_filled(circle);
            let is_sure = self.touches_dot || (is_central && circle.roundness >= UNEXPECTED && is_filled);
            let whole = (!is_sure).then(|| patch.whole_dot(circle));
            let least = if self.is_obscured || is_filled { WHOLE } else { UNEXPECTED };
            match whole.filter(|whole| whole.roundness >= least && !is_in_place(whole)) {
                Some(whole) => whole,
                None => return Some((circle.at, true)),
            }
        } else if self.touches_dot || (circle.roundness < UNEXPECTED && !self.is_obscured) {
            circle
        } else {
            patch.whole_dot(circle)
        };
        if circle.roundness < UNEXPECTED {
            return None;
        }
        // What a mark or a label leaves of a dot under it is a smaller dot, close by.
        let is_other = |near| is_other_mark(near, self.mark, self.ellipse);
        let may_be_remnant = self.touches_dot
            || (self.is_covered && bench.guides.near(circle.at, 8.5).any(is_other))
            || bench.marked.ignores_near(self.at, RADIUS * bench.guides.unit);
        let is_clearly_off = circle.roundness >= WHOLE
            && patch.is_filled(circle)
            && circle.at.distance(self.at) > bench.tolerance_px + CROSSING_PX * bench.guides.unit;
        Some((circle.at, is_in_place(&circle) || !self.is_obscured || (is_clearly_off && !may_be_remnant)))
    }

    /// The nearest dot on ink of this colour that is not one of those `taken`. `line` is its
    /// ellipse, if the capture has that where the render does.
    fn far(
        &self,
        bench: &Bench,
        taken: &[DVec2],
        line: &[Path],
        least: f32,
        is_allowed: impl Fn(DVec2) -> bool,
    ) -> Option<DVec2> {
        let (guides, image) = (bench.guides, bench.marked.image);
        let (guide, unit) = (&guides.marks[self.mark], guides.unit);
        let mut points: Vec<DVec2> = bench.strays.candidates(self.mark).iter().map(|point| point.at).collect();
        points.sort_by(|a, b| a.distance_squared(self.at).total_cmp(&b.distance_squared(self.at)));
        points.truncate(300);
        let is_free = |at: DVec2| is_allowed(at) && taken.iter().all(|other| other.distance(at) > 4.0 * unit);
        let mut tried: Vec<DVec2> = Vec::new();
        let mut dot_at = |at: DVec2| {
            if !is_free(at) || tried.iter().any(|other| other.distance_squared(at) < (3.0 * unit).powi(2)) {
                return None;
            }
            tried.push(at);
            // Where the line is not known, its direction is the long axis of the ink around the point.
            let direction = tangent(line, at).unwrap_or_else(|| {
                let around = points.iter().map(|other| other - at);
                let around = around.filter(|offset| offset.length_squared() < (14.0 * unit).powi(2));
                DVec2::from_angle(around.map(|offset| offset.rotate(offset)).sum::<DVec2>().to_angle() / 2.0)
            });
            let dot = bench.marked.ink.sought.dot(image, guide.ink, at, direction, self.line_width_px.max(3.0))?;
            (dot.roundness >= least && is_free(dot.at)).then_some(dot)
        };
        let (index, nearest) = points.iter().enumerate().find_map(|(index, &at)| Some((index, dot_at(at)?)))?;
        // A faint circle may be a bend of the line, with the dot itself just beyond.
        let reach_px = points[index].distance(self.at) + RADIUS * unit;
        let beyond =
            points[index..].iter().take_while(|at| nearest.roundness < WHOLE && at.distance(self.at) < reach_px);
        let best = beyond
            .filter_map(|&at| dot_at(at))
            .fold(nearest, |best, other| if other.roundness > best.roundness { other } else { best });
        Some(best.at)
    }
}

/// Fills in the dots' readings. The ellipses' must be there already.
pub fn measure_all(bench: &Bench, readings: &mut [Reading]) {
    let (mut taken, mut unsettled) = (Vec::new(), Vec::new());
    for mark in (0..readings.len()).filter(|&mark| bench.guides.marks[mark].kind.is_dot()) {
        let sighting = Dot::new(bench, readings, mark).map_or_else(
            |sighting| sighting,
            |dot| match dot.near(bench) {
                Some((seen_at, true)) => {
                    taken.push(seen_at);
                    Sighting::Found { at: dot.at, seen_at }
                }
                unsure => {
                    unsettled.push((dot, unsure.map(|(seen_at, _)| seen_at)));
                    Sighting::Missing
                }
            },
        );
        readings[mark] = Reading::of(sighting);
    }
    let none_visible = taken.is_empty();
    for (order, (dot, spoiled)) in unsettled.into_iter().enumerate() {
        // An obscured dot is only out of place if its ellipse is, or if it plainly shows elsewhere on it.
        let ellipse_fails = dot.ellipse.is_some_and(|ellipse| readings[ellipse].fails(bench.tolerance_px));
        let is_excused = !ellipse_fails && (dot.is_obscured || (none_visible && dot.line_width_px >= WIDE_LINE_PX));
        let line = dot.ellipse.filter(|_| is_excused).map_or(&[][..], |ellipse| &bench.guides.marks[ellipse].near);
        let far = |least, is_allowed: &dyn Fn(DVec2) -> bool| {
            (order < MOST_SOUGHT).then(|| dot.far(bench, &taken, line, least, is_allowed)).flatten()
        };
        let is_plain = |at: DVec2| {
            let is_foreign = |near: Neighbour| near.side == Side::Far || Some(near.mark) != dot.ellipse;
            (line.is_empty() || bench.guides.near(at, 2.5).next().is_some())
                && !bench.guides.near(at, 12.0).any(is_foreign)
                && bench.guides.is_well_in_frame(at)
                && !bench.marked.ignores_near(at, 2.0 * RADIUS * bench.guides.unit)
        };
        let seen_at = if is_excused { far(WHOLE, &is_plain) } else { far(UNEXPECTED, &|_| true).or(spoiled) };

        readings[dot.mark] = match seen_at {
            Some(seen_at) => Reading::of(Sighting::Found { at: dot.at, seen_at }),
            // A likely dot close by is not sure enough to fail on, but is worth a fit's trying.
            None if is_excused => {
                let likely = spoiled.or_else(|| far(UNEXPECTED, &|at| at.distance(dot.at) < 24.0 * bench.guides.unit));
                Reading { seen: likely.into_iter().collect(), ..Reading::of(Sighting::Hidden) }
            }
            None => Reading::of(Sighting::Missing),
        };
        taken.extend(seen_at);
    }
}
