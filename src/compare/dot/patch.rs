//! Finds a dot's centre, whatever its size, fill or outline.
//!
//! A dot sits on its own ellipse, in the same colour. A bare line does not change along itself,
//! so changes in that direction show that there is a dot. Its centre is the point about which
//! the edges in opposite quarters best match as circles.

use glam::{DVec2, Vec2, Vec3, Vec4, Vec4Swizzles};
use image::RgbaImage;

use crate::compare::{
    matte::{self, LUMA, Matte},
    unit_px,
};

/// The largest dot with its outline, in the image's unit.
pub const RADIUS: f64 = 9.0;
/// How far from its starting point a centre may move within one patch.
const WANDER: f64 = 3.0;
const MOST_RINGS: usize = 48;
/// What each ring shares with its neighbours. Without it a sharp edge would favour whole-pixel radii.
const SPREAD: f32 = 0.3;

/// Four pixels at which the image changes, side by side for SIMD.
#[derive(Clone, Copy)]
struct Edges {
    /// Their places, along the line and across it.
    x: Vec4,
    y: Vec4,
    /// Each change is in the ink's coverage and in brightness.
    along: [Vec2; 4],
    across: [Vec2; 4],
}

impl Edges {
    /// Out of every circle's reach.
    const NONE: Self = Self { x: Vec4::INFINITY, y: Vec4::ZERO, along: [Vec2::ZERO; 4], across: [Vec2::ZERO; 4] };
}

/// The edges around a point on a line.
pub struct Patch<'a> {
    image: &'a RgbaImage,
    ink: Vec3,
    origin: DVec2,
    tangent: Vec2,
    line_width_px: f64,
    radius: f32,
    edges: Vec<Edges>,
}

/// Something round.
#[derive(Debug, Clone, Copy)]
pub struct Circle {
    pub at: DVec2,
    /// About 0.15 to 0.5 for a whole dot, and under 0.04 for a bare line.
    pub roundness: f32,
    fit: f32,
}

/// The rock's colour on a circle about `origin`. Ink is more vivid than rock, and the backdrop is
/// often duller, so this takes the most typical of the duller samples.
fn rock_around(image: &RgbaImage, origin: DVec2, spoke: DVec2) -> Vec3 {
    const SPOKES: u8 = 14;
    let turn = DVec2::from_angle(std::f64::consts::TAU / f64::from(SPOKES));
    let size = DVec2::new(image.width().into(), image.height().into());
    let places = std::iter::successors(Some(spoke), |&spoke| Some(turn.rotate(spoke))).map(|spoke| origin + spoke);
    let inside = places.take(SPOKES.into()).filter(|at| at.cmpge(DVec2::ZERO).all() && at.cmplt(size).all());
    let mut colors: Vec<Vec3> = inside.map(|at| matte::pixel(image, at.x as i32, at.y as i32)).collect();
    colors.sort_by(|a, b| matte::saturation(*a).total_cmp(&matte::saturation(*b)));
    colors.truncate((colors.len() * 3).div_ceil(4));
    let spread = |color: &Vec3| colors.iter().map(|other| other.distance(*color)).sum::<f32>();
    colors.iter().min_by_key(|color| spread(color) as u32).copied().unwrap_or_default()
}

impl<'a> Patch<'a> {
    pub fn new(image: &'a RgbaImage, ink: Vec3, origin: DVec2, tangent: DVec2, line_width_px: f64) -> Self {
        let unit = unit_px(image);
        let (reach, centre) = (((RADIUS + WANDER) * unit) as i32, origin.floor().as_ivec2());
        let rock = rock_around(image, origin, tangent.perp() * f64::from(reach));
        let matte = Matte::new(ink, rock);
        // Another mark's ink is no value at all, which takes every edge that touches it out.
        let value = |color: Vec3| {
            let is_foreign = matte::saturation(color) > 80.0
                && matte::tint(color, rock).length() > 45.0
                && !matte.has_hue(color)
                && !matte::is_pale_shade(color, ink);
            if is_foreign {
                Vec2::NAN
            } else {
                Vec2::new(matte.coverage(color).clamp(-0.2, 1.2), color.dot(LUMA) / 160.0)
            }
        };
        let (tangent, side) = (tangent.as_vec2(), 2 * reach as usize + 3);
        let mut values = Vec::with_capacity(side * side);
        for y in centre.y - reach - 1..centre.y + reach + 2 {
            values.extend((centre.x - reach - 1..centre.x + reach + 2).map(|x| value(matte::pixel(image, x, y))));
        }

        let corner = (centre.as_dvec2() - origin).as_vec2() - reach as f32 - 0.5;
        let (mut edges, mut count) = (vec![Edges::NONE; side * side / 4], 0);
        for y in 1..side - 1 {
            for x in 1..side - 1 {
                let (offset, index) = (corner + Vec2::new(x as f32, y as f32), y * side + x);
                if offset.length_squared() > (reach * reach) as f32 {
                    continue;
                }
                let (right, down) = (
                    (values[index + 1] - values[index - 1]) / 2.0,
                    (values[index + side] - values[index - side]) / 2.0,
                );
                let place = Vec2::new(offset.dot(tangent), tangent.perp_dot(offset));
                let along = right * tangent.x + down * tangent.y;
                // The line's own two edges are not the dot's.
                let is_clear = f64::from(place.y.abs()) > line_width_px / 2.0 + 1.2;
                let across = if is_clear { down * tangent.x - right * tangent.y } else { Vec2::ZERO };
                if along.length_squared() + across.length_squared() > 0.0004 {
                    let (four, lane) = (&mut edges[count / 4], count % 4);
                    (four.x[lane], four.y[lane], four.along[lane], four.across[lane]) =
                        (place.x, place.y, along, across);
                    count += 1;
                }
            }
        }
        edges.truncate(count.div_ceil(4));
        Self { image, ink, origin, tangent, line_width_px, radius: (RADIUS * unit) as f32, edges }
    }

    /// Visits each ring about `centre`, with its quarters' mean outward change, and its circumference.
    fn rings(&self, centre: Vec2, across_weight: f32, mut visit: impl FnMut([Vec2; 4], f32)) {
        // For each ring and quarter: what falls to that ring, and what to the next one out.
        let mut shares = [[Vec4::ZERO; 4]; MOST_RINGS];
        for edges in &self.edges {
            let (x, y) = (edges.x - centre.x, edges.y - centre.y);
            let distance = (x * x + y * y).sqrt();
            let mut lanes = (distance.cmplt(Vec4::splat(self.radius)) & distance.cmpgt(Vec4::ONE)).bitmask();
            let (cosine, sine) = (x / distance, y * across_weight / distance);
            let (is_behind, is_below) = (x.cmplt(Vec4::ZERO).bitmask(), y.cmplt(Vec4::ZERO).bitmask());
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % 4;
                lanes &= lanes - 1;
                let outward = edges.along[lane] * cosine[lane] + edges.across[lane] * sine[lane];
                let (ring, quarter) = (distance[lane] as u8, (is_behind >> lane & 1) * 2 + (is_below >> lane & 1));
                let outer = outward * (distance[lane] - f32::from(ring));
                shares[usize::from(ring)][quarter as usize] += Vec4::from((outward - outer, outer));
            }
        }
        let sum = |ring: usize, quarter: usize| {
            shares[ring][quarter].xy() + ring.checked_sub(1).map_or(Vec2::ZERO, |inner| shares[inner][quarter].zw())
        };
        for ring in 1..self.radius as usize + 2 {
            let length = std::f32::consts::TAU * ring as f32 + 3.0;
            let quarter = |q: usize| {
                (sum(ring, q) + (sum(ring - 1, q) + sum(ring + 1, q)) * SPREAD)
                    * (8.0 / (length * (1.0 + 2.0 * SPREAD)))
            };
            visit([0, 1, 2, 3].map(quarter), length);
        }
    }

    /// How well circles about `centre` explain the edges.
    fn fit(&self, centre: Vec2) -> f32 {
        // Less as two edges are unequal: a bright vein on one side is not the dot's.
        let shared = |a: Vec2, b: Vec2| (a * b * 2.0 * (a * b).abs() / (a * a + b * b + 1e-6)).element_sum();
        let mut fit = 0.0;
        self.rings(centre, 1.0, |edge, length| fit += length * (shared(edge[0], edge[3]) + shared(edge[1], edge[2])));
        fit
    }

    /// How strong the circles about `centre` are in their weakest quarter, going only by changes
    /// along the line. A crack or another line leaves at least one quarter without an edge.
    fn roundness(&self, centre: Vec2) -> f32 {
        let (mut energy, mut quarters) = (0.0, [0.0_f32; 4]);
        self.rings(centre, 0.0, |edges, _| {
            let mean = edges.iter().sum::<Vec2>() / 4.0;
            energy += mean.length_squared();
            quarters.iter_mut().zip(edges).for_each(|(quarter, edge)| *quarter += edge.dot(mean));
        });
        quarters.into_iter().fold(f32::MAX, f32::min) / energy.sqrt().max(1e-6)
    }

    /// Whether there is enough change along the line here to be worth a search.
    pub fn is_promising(&self) -> bool {
        [Vec2::ZERO, Vec2::X, Vec2::NEG_X].iter().any(|&way| self.roundness(way * 1.5) > 0.02)
    }

    /// Whether the middle of `circle` is evenly ink, as that of a false one on an outline is not.
    pub fn is_filled(&self, circle: Circle) -> bool {
        [-1.0, 0.0, 1.0].iter().all(|step| {
            let at = (circle.at + self.tangent.as_dvec2() * (step * unit_px(self.image))).as_ivec2();
            matte::pixel(self.image, at.x, at.y).distance(self.ink) < 50.0
        })
    }

    fn climb(&self) -> Circle {
        let limit = self.radius * (WANDER / RADIUS) as f32;
        let (mut centre, mut best) = (Vec2::ZERO, self.fit(Vec2::ZERO));
        for step in [1.2, 0.5, 0.2] {
            let mut came_by = Vec2::ZERO;
            loop {
                let ways = [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y].into_iter();
                let ways = ways.filter(|&way| way != -came_by && (centre + way * step).length() <= limit);
                match ways.map(|way| (way, self.fit(centre + way * step))).max_by(|a, b| a.1.total_cmp(&b.1)) {
                    Some((way, fit)) if fit > best => (centre, best, came_by) = (centre + way * step, fit, way),
                    _ => break,
                }
            }
        }
        Circle {
            at: self.origin + self.tangent.rotate(centre).as_dvec2(),
            roundness: self.roundness(centre),
            fit: best,
        }
    }

    fn moved_to(&self, origin: DVec2) -> Self {
        Self::new(self.image, self.ink, origin, self.tangent.as_dvec2(), self.line_width_px)
    }

    /// The best circle near the origin. A climb that ends near this patch's edge goes on in a new one.
    pub fn circle(&self) -> Circle {
        let circle = self.climb();
        let has_strayed = circle.at.distance(self.origin) > 0.7 * WANDER * unit_px(self.image);
        if has_strayed && circle.roundness > 0.03 { self.moved_to(circle.at).climb() } else { circle }
    }

    /// The dot that `circle` is, or is part of: where a line meets an outline there is a small false one.
    pub fn whole_dot(&self, circle: Circle) -> Circle {
        let around = (0..6).map(|step| DVec2::from_angle(f64::from(step) * 1.047) * 5.5);
        let along = [2.5, -2.5].map(|units| self.tangent.as_dvec2() * units);
        let around = around.chain(along).map(|offset| circle.at + offset * unit_px(self.image));
        let others = around.map(|origin| self.moved_to(origin)).filter(Self::is_promising).map(|patch| patch.climb());
        let is_better = |other: Circle, best: Circle| {
            other.fit > 1.2 * best.fit
                && (other.roundness > best.roundness || (self.is_filled(other) && !self.is_filled(best)))
        };
        let best = others.fold(circle, |best, other| if is_better(other, best) { other } else { best });
        // That climb may have stopped at its patch's edge, short of the centre.
        if best.at == circle.at { circle } else { self.moved_to(best.at).climb() }
    }
}
