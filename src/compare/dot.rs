//! Measures the dots, whatever their size, fill or outline.
//!
//! A dot sits on its own ellipse, in the same colour, so it is sought in how the image changes
//! along that line: a bare line does not change at all. The centre is the point about which
//! those changes, before it and after it, best match as the edges of circles.

use glam::{DVec2, Vec2, Vec3};
use image::RgbaImage;

use super::{
    Bench, Reading, Sighting,
    guide::Neighbour,
    matte::{self, LUMA, Matte},
};
use crate::{
    render::{DOT_RADIUS_PX, probe_channel},
    scene::{MarkKind, Side, path},
};

/// The largest dot with its outline, in the image's unit.
const RADIUS: f64 = 9.0;
/// How far from its starting point a centre may move.
const WANDER: f64 = 3.0;
const MOST_RINGS: usize = 48;
const SPREAD: f32 = 0.3;
/// The least roundness that counts as a dot where one is expected, and anywhere else.
const EXPECTED: f32 = 0.06;
const UNEXPECTED: f32 = 0.1;
/// The roundness of a dot that no other mark covers, and how far one beside it can still pull it.
const WHOLE: f32 = 0.15;
const CROSSING_PX: f64 = 0.4;
/// A line this wide can cover a small dot entirely.
const WIDE_LINE_PX: f64 = 4.0;

/// The change along the line around a point: in the ink's coverage, and in brightness.
struct Patch {
    origin: DVec2,
    tangent: Vec2,
    radius: f32,
    /// Each pixel's place along and across the line, and its two changes.
    pixels: Vec<(Vec2, Vec2)>,
}

impl Patch {
    fn new(image: &RgbaImage, ink: Vec3, origin: DVec2, tangent: DVec2) -> Self {
        let unit = super::unit_px(image);
        let (reach, centre) = (((RADIUS + WANDER) * unit) as i32 + 1, origin.floor().as_ivec2());
        let mut ring = [0, 1, 2, 3, 4, 5, 6].map(|step| {
            let at = (origin + DVec2::from_angle(f64::from(step) * 0.8976).rotate(tangent.perp()) * f64::from(reach))
                .as_ivec2();
            matte::pixel(image, at.x, at.y)
        });
        ring.sort_by(|a, b| matte::saturation(*a).total_cmp(&matte::saturation(*b)));
        let matte = Matte::new(ink, (ring[1] + ring[2] + ring[3]) / 3.0);
        let side = 2 * reach as usize + 3;
        let values: Vec<Vec2> = (0..side * side)
            .map(|index| {
                matte::pixel(
                    image,
                    centre.x - reach - 1 + (index % side) as i32,
                    centre.y - reach - 1 + (index / side) as i32,
                )
            })
            .map(|color| Vec2::new(matte.coverage(color).clamp(-0.2, 1.2), color.dot(LUMA) / 160.0))
            .collect();
        let tangent = tangent.as_vec2();
        let inner = (1..side - 1).flat_map(|y| (1..side - 1).map(move |x| (x, y)));
        let pixels = inner.filter_map(|(x, y)| {
            let offset = (centre.as_dvec2() - origin).as_vec2() + Vec2::new(x as f32, y as f32) - reach as f32 - 0.5;
            let index = y * side + x;
            let change = (values[index + 1] - values[index - 1]) * tangent.x
                + (values[index + side] - values[index - side]) * tangent.y;
            (offset.length() <= reach as f32)
                .then(|| (Vec2::new(offset.dot(tangent), tangent.perp_dot(offset)), change / 2.0))
        });
        Self { origin, tangent, radius: (RADIUS * unit) as f32, pixels: pixels.collect() }
    }

    /// How well circles about `centre` explain the changes, and how strong their edges are in the
    /// weakest quarter. A crack or another line leaves at least one quarter without an edge.
    fn roundness(&self, centre: Vec2) -> (f32, f32) {
        let rings = self.radius as usize + 2;
        let (mut edges, mut weights) = ([[Vec2::ZERO; 4]; MOST_RINGS], [0.0_f32; MOST_RINGS]);
        for &(place, change) in &self.pixels {
            let offset = place - centre;
            let distance = offset.length();
            if distance < self.radius && distance > 1.0 {
                let (ring, part, cosine) = (distance as usize, distance.fract(), offset.x / distance);
                let quarter = usize::from(offset.x < 0.0) * 2 + usize::from(offset.y < 0.0);
                for (ring, share) in [(ring, 1.0 - part), (ring + 1, part)] {
                    edges[ring][quarter] += change * (cosine * share);
                    weights[ring] += cosine * cosine * share;
                }
            }
        }
        let (mut fit, mut energy, mut quarters) = (0.0, 0.0, [0.0_f32; 4]);
        for ring in 1..rings {
            // Each ring shares with its neighbours, or a sharp edge would favour whole-pixel radii.
            let edge = [0, 1, 2, 3].map(|q| edges[ring][q] + (edges[ring - 1][q] + edges[ring + 1][q]) * SPREAD);
            let weight = weights[ring] + (weights[ring - 1] + weights[ring + 1]) * SPREAD + 2.0;
            // Opposite quarters match only about the true centre.
            fit += 2.0 * (shared(edge[0], edge[3]) + shared(edge[1], edge[2])) / weight;
            let mean = edge.iter().sum::<Vec2>() / weight;
            energy += mean.length_squared();
            quarters.iter_mut().zip(edge).for_each(|(quarter, edge)| *quarter += edge.dot(mean) * 4.0 / weight);
        }
        (fit, quarters.into_iter().fold(f32::MAX, f32::min) / energy.sqrt().max(1e-6))
    }

    /// As [`Self::best`], going on in a new patch if the climb ends near this one's edge.
    fn settle(&self, image: &RgbaImage, ink: Vec3) -> (DVec2, f32) {
        let (centre, strength) = self.best();
        let has_strayed =
            centre.distance(self.origin) > 0.7 * WANDER * super::unit_px(image) && strength > EXPECTED / 2.0;
        if has_strayed { Self::new(image, ink, centre, self.tangent.as_dvec2()).best() } else { (centre, strength) }
    }

    /// Climbs to the roundest point near the origin, and gives its strength.
    fn best(&self) -> (DVec2, f32) {
        let limit = self.radius * (WANDER / RADIUS) as f32;
        let (mut centre, mut best) = (Vec2::ZERO, self.roundness(Vec2::ZERO));
        for step in [1.2, 0.5, 0.2] {
            let mut came_by = Vec2::ZERO;
            loop {
                let moves = [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y].into_iter().filter(|&way| way != -came_by);
                let tried = moves
                    .filter(|way| (centre + way * step).length() <= limit)
                    .map(|way| (way, self.roundness(centre + way * step)));
                match tried.max_by(|a, b| a.1.0.total_cmp(&b.1.0)) {
                    Some((way, score)) if score.0 > best.0 => {
                        (centre, best, came_by) = (centre + way * step, score, way)
                    }
                    _ => break,
                }
            }
        }
        (self.origin + self.tangent.rotate(centre).as_dvec2(), best.1)
    }
}

/// The product of two edges, less as they are unequal: a bright vein on one side is not the dot's.
fn shared(a: Vec2, b: Vec2) -> f32 {
    let product = a * b;
    (product * 2.0 * product.abs() / (a * a + b * b + 1e-6)).element_sum()
}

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

/// One dot of the render.
struct Dot {
    mark: usize,
    trio: usize,
    at: DVec2,
    tangent: DVec2,
    /// Another mark, a label or the frame's edge is in the way, so a poor match proves nothing.
    is_obscured: bool,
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
        let margin = DOT_RADIUS_PX + 0.5;
        let is_cut = !guides.is_in_frame(expected - margin) || !guides.is_in_frame(expected + margin);
        let is_other_dot = |near: &Neighbour| near.mark != mark && guides.marks[near.mark].kind.is_dot();
        let touches_dot = guides
            .near(expected, 12.5)
            .any(|near| is_other_dot(&near) && near.side == Side::Near && near.offset.length() < 12.5);
        // A dot that is cut or merged in the probe frame has no centroid of its own.
        let at = if is_cut || touches_dot {
            Some(expected)
        } else {
            rendered(bench.probe, probe_channel(guide.kind), expected)
        };
        let distance = |segment: &path::Segment| path::nearest(*segment, expected).distance_squared(expected);
        let segment = ellipse.and_then(|ellipse| {
            path::segments(&guides.marks[ellipse].near).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        });
        let is_crossed = guides.near(expected, 12.0).any(|near| match near.side {
            Side::Near => near.mark != mark && Some(near.mark) != ellipse,
            Side::Far => bench.shows_far_side != Some(false),
        });
        let ink_on_ink = ellipse.is_some_and(|ellipse| readings[ellipse].judged < 0.2);
        Ok(Self {
            mark,
            trio,
            at: at.ok_or(Sighting::Missing)?,
            tangent: segment.and_then(|[from, to]| (to - from).try_normalize()).unwrap_or(DVec2::X),
            is_obscured: is_cut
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
        let (centre, strength) =
            Patch::new(bench.marked.image, ink, self.at, self.tangent).settle(bench.marked.image, ink);
        let excess_px = centre.distance(self.at) - bench.tolerance_px;
        let is_sure =
            excess_px <= 0.0 || !self.is_obscured || (strength >= WHOLE && excess_px > CROSSING_PX * bench.guides.unit);
        (strength >= if excess_px <= 0.0 { EXPECTED } else { UNEXPECTED }).then_some((centre, is_sure))
    }

    /// The nearest dot on ink of this colour that is not one of those `taken`.
    fn far(&self, bench: &Bench, taken: &[DVec2], is_allowed: impl Fn(DVec2) -> bool) -> Option<DVec2> {
        let (guides, image) = (bench.guides, bench.marked.image);
        let (guide, unit) = (&guides.marks[self.mark], guides.unit);
        let mut points: Vec<DVec2> = bench.strays.candidates(self.mark).iter().map(|point| point.at).collect();
        points.sort_by(|a, b| a.distance_squared(self.at).total_cmp(&b.distance_squared(self.at)));
        points.truncate(300);
        let is_free = |at: DVec2| is_allowed(at) && taken.iter().all(|other| other.distance(at) > 4.0 * unit);
        let mut tried: Vec<DVec2> = Vec::new();
        points.iter().find_map(|&at| {
            if !is_free(at) || tried.iter().any(|other| other.distance(at) < 3.0 * unit) {
                return None;
            }
            tried.push(at);
            // The line's direction is the long axis of the ink around the point.
            let doubled: DVec2 = (points.iter().map(|other| other - at).filter(|offset| offset.length() < 14.0 * unit))
                .map(|offset| offset.rotate(offset))
                .sum();
            let patch = Patch::new(image, guide.ink, at, DVec2::from_angle(doubled.to_angle() / 2.0));
            let is_promising =
                [Vec2::ZERO, Vec2::X, Vec2::NEG_X].iter().any(|&way| patch.roundness(way * 1.5).0 > 0.08);
            let (centre, strength) = is_promising.then(|| patch.settle(image, guide.ink))?;
            (strength >= UNEXPECTED && is_free(centre)).then_some(centre)
        })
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
    for (dot, spoiled) in unsettled {
        // An obscured dot is only out of place if its ellipse is, or if it plainly shows elsewhere.
        let ellipse_fails = (dot.mark.saturating_sub(3)..dot.mark).any(|other| {
            let kinds = [other, dot.mark].map(|mark| bench.guides.marks[mark].kind);
            !kinds[0].is_dot() && kinds[0].trio() == kinds[1].trio() && readings[other].fails(bench.tolerance_px)
        });
        let is_excused = !ellipse_fails && (dot.is_obscured || (none_visible && dot.line_width_px >= WIDE_LINE_PX));
        let is_plain = |at: DVec2| {
            let is_foreign = |near: Neighbour| {
                near.side == Side::Far || bench.guides.marks[near.mark].kind != MarkKind::Ellipse { trio: dot.trio }
            };
            !bench.guides.near(at, 8.0).any(is_foreign)
                && bench.guides.is_well_in_frame(at)
                && !bench.marked.ignores_near(at, 2.0 * RADIUS * bench.guides.unit)
        };
        let seen_at =
            if is_excused { dot.far(bench, &taken, is_plain) } else { dot.far(bench, &taken, |_| true).or(spoiled) };
        taken.extend(seen_at);
        readings[dot.mark] = match seen_at {
            Some(seen_at) => Reading::of(Sighting::Found { at: dot.at, seen_at }),
            // A likely dot close by is not sure enough to fail on, but is worth a fit's trying.
            None if is_excused => {
                let likely =
                    spoiled.or_else(|| dot.far(bench, &taken, |at| at.distance(dot.at) < 24.0 * bench.guides.unit));
                Reading { seen: likely.into_iter().collect(), ..Reading::of(Sighting::Hidden) }
            }
            None => Reading::of(Sighting::Missing),
        };
    }
}
