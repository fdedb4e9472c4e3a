//! Finds the translucent disc that a Hub may draw in each trio's plane.
//!
//! A disc tints what lies behind it towards its trio's colour, by one opacity, out to one radius. So each pixel's tint is
//! filed by how far out its ray meets the plane, and the radius is the one within which a single opacity explains the
//! most. Colour alone is used, which Hub's lighting hardly changes. A disc is a mark, so its plane is fitted too.

use glam::{DVec2, DVec3, Vec2, Vec4Swizzles};
use image::RgbaImage;
use rayon::prelude::*;

use crate::{
    compare::{
        Guides, Marked, Reading,
        paint::{self, Ycc},
        tuning::DISCS,
    },
    numbers::{best, median},
    scene::{Camera, LENGTH_M, Path, Plane, Side, path},
};

/// In how many steps a disc's radius is found.
const BINS: usize = 160;

/// How a disc's outline follows from its plane.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Outline {
    /// The plane's cut of a wider cylinder.
    Section,
    /// A circle about the axis, or about the middle of the trio's points.
    Circle,
    CircleAt(DVec3),
}

/// One trio's disc as Hub drew it.
#[derive(Debug, Clone, Copy)]
pub struct Disc {
    /// The index of its trio's ellipse.
    pub mark_index: usize,
    pub plane: Plane,
    /// Whether that is not the trio's own. It is then so far from that, in tolerances.
    pub moved_by: Option<f64>,
    outline: Outline,
    /// In core radii.
    pub reach: f64,
    /// Whether it shows through the core.
    is_on_top: bool,
    pub opacity: f32,
    pub ink: Ycc,
    pub explained: f32,
}

/// The ray of a pixel, from the core's surface if it meets that.
#[derive(Clone, Copy)]
struct Ray {
    from: DVec3,
    to_eye: DVec3,
    is_on_core: bool,
}

/// A pixel, and its tint as an opacity of the trio's ink.
struct Sample {
    at: DVec2,
    ray: Ray,
    opacity: f32,
}

impl Ray {
    fn of(camera: &Camera, radius_m: f64, at: DVec2, is_on_core: bool) -> Self {
        let (theta, z_m) = camera.unproject(at, radius_m);
        let from = if is_on_core { (DVec2::from_angle(theta) * radius_m).extend(z_m) } else { camera.point_beside(at) };
        Self { from, to_eye: camera.toward_eye(from), is_on_core }
    }

    /// How many metres out it meets a disc's plane, and whether the core hides that place.
    fn meeting(&self, plane: &Plane, outline: Outline) -> (f64, bool) {
        let along = (plane.offset_m - plane.normal.dot(self.from)) / plane.normal.dot(self.to_eye);
        let hit = self.from + self.to_eye * along;
        let out_m = match outline {
            Outline::Section => hit.truncate().length(),
            Outline::Circle => hit.distance(DVec3::Z * plane.offset_m / plane.normal.z),
            Outline::CircleAt(centre) => hit.distance(centre),
        };
        (out_m, self.is_on_core && along < 0.0)
    }
}

impl Disc {
    /// The reading of its ellipse, as the disc alone tells, if that is in another plane.
    pub fn reading(&self, guides: &Guides) -> Option<Reading> {
        let reading = Reading::of(
            guides.sighting_of(self.mark_index, &guides.scene.marks[self.mark_index].with_plane(self.plane)),
        );
        Some(if self.moved_by? > DISCS.tolerances { reading } else { reading.doubted() })
    }

    /// Whether it lies over a pixel of the core.
    pub fn covers(&self, guides: &Guides, at: DVec2) -> bool {
        self.beyond_rim(guides, at).is_some_and(|radii| radii < 0.0)
    }

    /// How many core radii beyond its rim its plane is at a pixel of the core. `None` if the core hides the plane there.
    pub fn beyond_rim(&self, guides: &Guides, at: DVec2) -> Option<f64> {
        let radius_m = guides.scene.radius_m.value;
        let (out_m, is_hidden) = Ray::of(&guides.camera, radius_m, at, true).meeting(&self.plane, self.outline);
        (self.is_on_top || !is_hidden).then_some(out_m / radius_m - self.reach)
    }

    fn meets(&self, ray: &Ray, radius_m: f64) -> bool {
        let (out_m, is_hidden) = ray.meeting(&self.plane, self.outline);
        out_m < self.reach * radius_m && (self.is_on_top || !is_hidden)
    }

    /// Where it meets the core, which is where Hub's ellipse is if that has moved with it.
    pub fn cut(&self, guides: &Guides) -> Vec<Path> {
        let ellipse = guides.scene.marks[self.mark_index].with_plane(self.plane);
        ellipse.paths(&guides.camera, guides.scene.radius_m.value, Side::Near)
    }

    /// The corners of the box that it can touch.
    pub fn corners(&self, guides: &Guides) -> [DVec2; 2] {
        corners(guides, &self.plane, self.reach + 1.0, 0.0)
    }

    /// The same kind of disc in a plane, with the radius and opacity that explain the samples best.
    fn sized<'a>(self, plane: Plane, samples: impl Iterator<Item = &'a Sample>, radius_m: f64) -> Self {
        let mut bins = [(0.0_f32, 0.0_f32); BINS];
        for sample in samples {
            let (out_m, is_hidden) = sample.ray.meeting(&plane, self.outline);
            if let Some(bin) = bins
                .get_mut((out_m / radius_m / DISCS.widest * BINS as f64).min(BINS as f64) as usize)
                .filter(|_| self.is_on_top || !is_hidden)
            {
                *bin = (bin.0 + sample.opacity, bin.1 + 1.0);
            }
        }
        let mut best = Self { plane, explained: 0.0, ..self };
        let mut within = (0.0, 0.0);
        for (index, (sum, count)) in bins.into_iter().enumerate() {
            within = (within.0 + sum, within.1 + count);
            let explained = within.0 * within.0.abs() / within.1.max(1.0);
            if explained > best.explained {
                best = Self {
                    explained,
                    reach: (index + 1) as f64 * DISCS.widest / BINS as f64,
                    opacity: within.0 / within.1,
                    ..best
                };
            }
        }
        best
    }

    /// Whether its tint shows on both sides of the core's axis. That of a label in the trio's colour does not.
    fn spans_the_axis(&self, samples: &[Sample], guides: &Guides) -> bool {
        let radius_m = guides.scene.radius_m.value;
        let [base, top] = [0.0, LENGTH_M].map(|z_m| guides.camera.project(DVec3::Z * z_m));
        let (left, right): (Vec<&Sample>, Vec<&Sample>) = samples
            .iter()
            .filter(|sample| self.meets(&sample.ray, radius_m))
            .partition(|sample| (top - base).perp_dot(sample.at - base) < 0.0);
        [left, right].iter().all(|side| {
            let tinted = side.iter().filter(|sample| sample.opacity > self.opacity / 2.0).count();
            tinted >= DISCS.least_beside && tinted as f64 >= DISCS.each_side * side.len() as f64
        })
    }

    fn is_plausible(&self, samples: &[Sample], guides: &Guides, step_px: f64) -> bool {
        let radius_m = guides.scene.radius_m.value;
        let tinted =
            || samples.iter().filter(|sample| self.meets(&sample.ray, radius_m) && sample.opacity > self.opacity / 2.0);
        let on_core: Vec<DVec2> = tinted().filter(|sample| sample.ray.is_on_core).map(|sample| sample.at).collect();
        let length_px: f64 =
            path::segments(&guides.marks[self.mark_index].near).map(|[from, to]| from.distance(to)).sum();
        let is_broad = on_core.len() as f64 * step_px * step_px >= DISCS.least_breadth_px * length_px.max(1.0);
        self.opacity >= DISCS.opacities.0
            && self.explained >= DISCS.least_explained * tint(samples).1
            && (self.reach >= DISCS.narrowest || is_broad)
            && (is_broad || tinted().count() - on_core.len() >= DISCS.least_beside)
    }
}

/// The pixels around the edge of a disc of so many radii that is `rise_m` along the core from a plane.
pub fn rim(guides: &Guides, plane: &Plane, reach: f64, rise_m: f64) -> impl Iterator<Item = DVec2> {
    let radius_m = guides.scene.radius_m.value * reach;
    let angles = (0..=48).map(|step| f64::from(step) * std::f64::consts::TAU / 48.0);
    let point = move |theta: f64| (DVec2::from_angle(theta) * radius_m).extend(plane.z_m(theta, radius_m) + rise_m);
    angles.map(move |theta| guides.camera.project(point(theta)))
}

/// The box of such a disc that may be up to `slack_m` along the core from its plane.
fn corners(guides: &Guides, plane: &Plane, reach: f64, slack_m: f64) -> [DVec2; 2] {
    let rims = [-slack_m, slack_m].into_iter().flat_map(|rise_m| rim(guides, plane, reach, rise_m));
    let bounds = crate::input::Rect::around(rims);
    bounds.grown(2.0).corners().map(|corner| corner.clamp(DVec2::ZERO, guides.size))
}

/// The discs that a screenshot has. `underlay` is opaque where it shows the core's texture.
pub fn find(guides: &Guides, underlay: &RgbaImage, screenshot: Marked, tolerance_px: f64) -> Vec<Disc> {
    let ellipses =
        guides.scene.marks.iter().enumerate().filter_map(|(mark_index, mark)| Some((mark_index, mark.plane()?)));
    let ellipses: Vec<(usize, Plane)> =
        ellipses.filter(|(_, plane)| !plane.is_parallel_to_axis()).take(DISCS.most_discs).collect();
    let step_px = (2.0 * guides.unit).round();
    let radius_m = guides.scene.radius_m.value;
    let in_place = ellipses.into_par_iter().map(|(mark_index, plane)| {
        let samples = samples(guides, underlay, screenshot, mark_index, &plane, step_px);
        Some((fitted(guides, mark_index, plane, &samples)?, samples))
    });
    let in_place: Vec<(Disc, Vec<Sample>)> = in_place.flatten().collect();
    let sure: Vec<Disc> = in_place
        .iter()
        .filter(|(disc, samples)| disc.is_plausible(samples, guides, step_px))
        .map(|(disc, _)| *disc)
        .collect();
    // Where discs overlap their tints mix, and each seems smaller than it is. So none is taken to be smaller than the
    // strongest, and each is fitted again where it lies alone.
    let usual = usual_reach(&sure).unwrap_or(0.0);
    let grown: Vec<Disc> = sure.iter().map(|disc| Disc { reach: disc.reach.max(usual), ..*disc }).collect();
    let settled = in_place.into_par_iter().filter_map(|(disc, mut samples)| {
        let count = samples.len();
        samples.retain(|sample| {
            !grown.iter().any(|other| other.mark_index != disc.mark_index && other.meets(&sample.ray, radius_m))
        });
        let alone = if samples.len() == count { disc } else { fitted(guides, disc.mark_index, disc.plane, &samples)? };
        let is_plausible = |disc: &Disc| disc.is_plausible(&samples, guides, step_px);
        let moved = moved(&alone, &samples, guides, tolerance_px);
        let moved = moved.filter(|moved| is_plausible(moved) && moved.spans_the_axis(&samples, guides));
        moved
            .or(Some(alone).filter(is_plausible))
            .or(sure.iter().find(|sure| sure.mark_index == disc.mark_index).copied())
    });
    settled.collect()
}

/// How far a Hub's discs reach, in core radii, as the strongest of them tells.
pub fn usual_reach(discs: &[Disc]) -> Option<f64> {
    best(discs, |disc| disc.explained).map(|disc| disc.reach)
}

/// The disc in a plane that explains the samples best.
fn fitted(guides: &Guides, mark_index: usize, plane: Plane, samples: &[Sample]) -> Option<Disc> {
    let discs =
        kinds(guides, mark_index, plane).map(|kind| kind.sized(plane, samples.iter(), guides.scene.radius_m.value));
    discs.reduce(|best, next| if next.explained > DISCS.rarer_kind * best.explained { next } else { best })
}

/// Each kind of disc that a trio may have, the commonest first.
fn kinds(guides: &Guides, mark_index: usize, plane: Plane) -> impl Iterator<Item = Disc> {
    let marks = &guides.scene.marks;
    let points: Vec<DVec3> = marks
        .iter()
        .filter(|mark| mark.kind.trio() == marks[mark_index].kind.trio())
        .filter_map(|mark| mark.point())
        .collect();
    let centroid = points.iter().sum::<DVec3>() / points.len().max(1) as f64;
    let ink = paint::ink_of(marks[mark_index].color);
    [Outline::Section, Outline::Circle, Outline::CircleAt(centroid)].into_iter().flat_map(move |outline| {
        [false, true].map(|is_on_top| Disc {
            mark_index,
            plane,
            moved_by: None,
            outline,
            reach: 0.0,
            is_on_top,
            opacity: 0.0,
            ink,
            explained: 0.0,
        })
    })
}

fn samples(
    guides: &Guides,
    underlay: &RgbaImage,
    screenshot: Marked,
    mark_index: usize,
    plane: &Plane,
    step_px: f64,
) -> Vec<Sample> {
    let [low, high] = corners(guides, plane, DISCS.widest * 0.8, f64::from(DISCS.steps) * DISCS.step_m);
    let counts = ((high - low) / step_px).as_uvec2();
    let places = (0..counts.y)
        .flat_map(|y| (0..counts.x).map(move |x| (low + glam::UVec2::new(x, y).as_dvec2() * step_px).floor() + 0.5));
    let is_clear = |at: &DVec2| {
        let mut near = guides.near(*at, DISCS.dot).filter(|near| near.side == Side::Near);
        !near.any(|near| guides.is_within(&near, DISCS.line, DISCS.dot)) && !screenshot.ignores(*at)
    };
    // Each is a place, its colour, and on the core that of the texture. The core's bare side is neither on it nor beside it.
    let pixels = places.filter(is_clear).filter_map(|at| {
        let texel = underlay.get_pixel_checked(at.x as u32, at.y as u32).filter(|texel| texel[3] == u8::MAX);
        let texture = texel.map(|_| paint::pixel(underlay, at.as_ivec2()).yz());
        (texture.is_some() || !guides.is_on_core(at, DISCS.line * guides.unit))
            .then(|| (at, paint::pixel(screenshot.image, at.as_ivec2()).yz(), texture))
    });
    let pixels: Vec<(DVec2, Vec2, Option<Vec2>)> = pixels.collect();
    let usual = |color: &dyn Fn(Vec2, Option<Vec2>) -> Option<Vec2>| {
        greyest_cluster(pixels.iter().step_by(7).filter_map(|&(_, seen, texture)| color(seen, texture)).collect())
    };
    let backdrop = usual(&|seen, texture| texture.is_none().then_some(seen));
    let rock = usual(&|_, texture| texture);
    let cast = usual(&|seen, texture| Some(seen - texture?));
    let ink = paint::ycc(guides.marks[mark_index].ink).yz();
    let sample = |(at, seen, texture): (DVec2, Vec2, Option<Vec2>)| {
        let ground = texture.map_or(backdrop, |texture| texture + cast);
        let whole = ink - ground;
        let opacity = (seen - ground).dot(whole) / whole.length_squared();
        let is_of_hue = (seen - ground).perp_dot(whole).abs() < 0.7 * (seen - ground).dot(whole).abs();
        let can_show = whole.length() > DISCS.inked
            && texture.is_none_or(|texture| texture.distance(rock) < DISCS.inked)
            && opacity < DISCS.opacities.1;
        let ray = || Ray::of(&guides.camera, guides.scene.radius_m.value, at, texture.is_some());
        can_show.then(|| Sample {
            at,
            ray: ray(),
            opacity: if is_of_hue { opacity.max(-DISCS.opacities.0) } else { 0.0 },
        })
    };
    pixels.into_iter().filter_map(sample).collect()
}

/// The middle of the cluster of colours that is nearest to grey. A wide disc may tint most of the pixels around its trio,
/// and their median would then be the disc's own colour.
fn greyest_cluster(mut colors: Vec<Vec2>) -> Vec2 {
    let count = (colors.len() as f64 * DISCS.untinted).ceil() as usize;
    (0..3).fold(Vec2::ZERO, |middle, _| {
        colors.sort_by(|a, b| a.distance_squared(middle).total_cmp(&b.distance_squared(middle)));
        let lane = |lane: usize| median(colors[..count].iter().map(|color| color[lane].into())).unwrap_or(0.0) as f32;
        Vec2::new(lane(0), lane(1))
    })
}

/// How many samples are tinted, and what a disc that covered just those would explain.
fn tint(samples: &[Sample]) -> (usize, f32) {
    let tints = samples.iter().map(|sample| sample.opacity).filter(|&opacity| opacity > DISCS.opacities.0);
    tints.fold((0, 0.0), |(count, sum), opacity| (count + 1, sum + opacity * opacity))
}

/// The disc in another plane, if one explains the tint clearly better than the trio's own.
fn moved(in_place: &Disc, samples: &[Sample], guides: &Guides, tolerance_px: f64) -> Option<Disc> {
    let radius_m = guides.scene.radius_m.value;
    let (count, tint) = tint(samples);
    if count < 3 * DISCS.least_beside || in_place.explained > DISCS.explained * tint {
        return None;
    }
    let few = || samples.iter().step_by(samples.len().div_ceil(DISCS.most_samples) | 1);
    let shifted = |disc: &Disc, change: DVec3| {
        disc.sized(Plane::of_wave(disc.plane.wave_m(radius_m) + change, radius_m), few(), radius_m)
    };
    let better = |best: Disc, next: Disc| if next.explained > best.explained { next } else { best };
    let steps = || (-DISCS.steps..=DISCS.steps).map(|step| f64::from(step) * DISCS.step_m);
    let fitted = kinds(guides, in_place.mark_index, in_place.plane)
        .filter(|kind| !matches!(kind.outline, Outline::CircleAt(_)))
        .map(|kind| {
            let grid = steps().flat_map(|rise| steps().flat_map(move |x| steps().map(move |y| DVec3::new(rise, x, y))));
            let mut best = grid.map(|change| shifted(&kind, change)).fold(kind, better);
            for step_m in [0.5, 0.5, 0.25, 0.25, 0.12, 0.06].map(|share| share * DISCS.step_m) {
                let ways = (0..27).map(|n| glam::IVec3::new(n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1).as_dvec3());
                let from = best;
                best = ways.map(|way| shifted(&from, way * step_m)).fold(from, better);
            }
            best.sized(best.plane, samples.iter(), radius_m)
        });
    let best = fitted.reduce(better)?;
    let cut = best.cut(guides);
    let apart_px = cut
        .iter()
        .flatten()
        .filter(|&&at| guides.is_facing(at))
        .map(|&at| path::distance(&guides.marks[in_place.mark_index].near, at));
    let moved_by = apart_px.fold(0.0, f64::max) / tolerance_px;
    (moved_by > 1.0 && best.explained - in_place.explained > DISCS.cured * (tint - in_place.explained))
        .then_some(Disc { moved_by: Some(moved_by), ..best })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_untinted_colour_is_found_though_a_disc_tints_most_pixels() {
        let color = |index: u8| if index.is_multiple_of(3) { Vec2::new(5.0, -3.0) } else { Vec2::new(30.0, -22.0) };
        let colors = (0..90).map(|index| color(index) + f32::from(index % 5) - 2.0);
        assert!(greyest_cluster(colors.collect()).distance(Vec2::new(5.0, -3.0)) < 1.5);
    }
}
