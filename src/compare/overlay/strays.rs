//! Proposes marks for the ink that Hub has added far from any mark's place. The fit has the last word.

use glam::{DVec2, DVec3, IVec2, Vec4Swizzles};

use super::ground::{Ground, VIVID};
use crate::{
    compare::{
        Guides,
        paint::{self, Ycc},
        waves::{self, SurfacePoint},
    },
    input::Color,
    scene::{MIDDLE_M, Path, Plane, path, signed_rad},
};

/// Ink has at least this level in some channel. A navy backdrop, which shows where Hub's core is too narrow, has not.
const DIMMEST: u8 = 90;
/// Ink within this of a mark that was found, in the image's unit, is that mark's.
const OWN: f64 = 3.5;
/// Ink within this of a proposed line is on it.
const ON_LINE: f64 = 1.5;
/// A line is proposed if ink lies along this share of it.
const LEAST_SHARE: f64 = 0.3;
const ELLIPSE_TRIES: usize = 300;
/// A dot is proposed where this many pixels of ink are within this of one, in the image's unit.
const DOT_PIXELS: usize = 9;
const DOT_REACH: f64 = 4.0;
/// More of one kind than this are not sought, nor among more pixels than this.
const MOST_MARKS: usize = 8;
const MOST_PIXELS: usize = 6000;

/// A pixel of added ink.
#[derive(Debug, Clone, Copy)]
struct Stray {
    at: DVec2,
    /// From the middle of the view.
    turn_rad: f64,
    place: SurfacePoint,
    color: Ycc,
}

/// The added ink that nothing accounts for yet. Each proposal takes its own away.
pub struct Strays<'a> {
    guides: &'a Guides<'a>,
    pixels: Vec<Stray>,
    middle_rad: f64,
    px_per_m: f64,
}

/// Where a line may be, and the colour of the ink there.
pub struct Proposal<T> {
    pub shape: T,
    pub color: Color,
}

impl<'a> Strays<'a> {
    /// `claimed` holds the marks that were found, each with its half-width.
    pub fn find(guides: &'a Guides<'a>, ground: &Ground, claimed: &[(Vec<Path>, f64)]) -> Self {
        let radius_m = guides.scene.radius_m.value;
        let middle_rad = guides.camera.seen_arc(radius_m).map_or(0.0, |arc| arc.middle_rad());
        let is_new = |at: IVec2, seen: Ycc| {
            // A burned-in edge that is a fraction of a pixel away is nothing new.
            let around = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].into_iter();
            around
                .map(|step| ground.get(at + step))
                .all(|near| near.is_some_and(|near| near.ground.yz().distance(seen.yz()) > VIVID))
        };
        let is_bright = |seen: Ycc| paint::color_of(seen).0.into_iter().any(|level| level >= DIMMEST);
        let is_claimed = |at: DVec2| {
            claimed.iter().any(|(paths, reach_px)| path::distance(paths, at) < reach_px + OWN * guides.unit - 2.0)
        };
        let vivid = ground.usable().filter(|(at, pixel)| {
            pixel.seen.yz().distance(pixel.rock.yz()) > VIVID && is_bright(pixel.seen) && is_new(*at, pixel.seen)
        });
        let vivid: Vec<(DVec2, Ycc)> = vivid.map(|(at, pixel)| (at.as_dvec2() + 0.5, pixel.seen)).collect();
        let pixels =
            vivid.iter().step_by(vivid.len().div_ceil(4 * MOST_PIXELS).max(1)).filter(|(at, _)| !is_claimed(*at)).map(
                |&(at, color)| {
                    let place = SurfacePoint::new(guides.camera.unproject(at, radius_m));
                    Stray { at, turn_rad: signed_rad(place.theta_rad - middle_rad), place, color }
                },
            );
        let front = |turn: f64| guides.camera.project(guides.scene.surface_point(middle_rad + turn, MIDDLE_M));
        let px_per_m = front(-0.05).distance(front(0.05)) / (0.1 * radius_m);
        Self { guides, pixels: pixels.collect(), middle_rad, px_per_m }
    }

    /// Takes away the pixels that `is_own`, and gives the colour of their most vivid half.
    fn take(&mut self, is_own: impl Fn(&Stray) -> bool) -> Color {
        let mut colors: Vec<Ycc> = self.pixels.extract_if(.., |stray| is_own(stray)).map(|stray| stray.color).collect();
        colors.sort_by(|a, b| b.yz().length().total_cmp(&a.yz().length()));
        paint::color_of(paint::median_color(&colors[..colors.len().div_ceil(2)]))
    }

    /// Lines along the core: each one's angle, and whether it is on the upper half.
    pub fn bohs(&mut self) -> Vec<Proposal<(f64, bool)>> {
        let px_per_rad = self.px_per_m * self.guides.scene.radius_m.value;
        let width_rad = 2.0 * ON_LINE * self.guides.unit / px_per_rad;
        let least = (LEAST_SHARE * MIDDLE_M * self.px_per_m) as usize;
        let mut found = Vec::new();
        for is_upper in [false, true] {
            let is_on_half = |stray: &Stray| (stray.place.z_m > MIDDLE_M) == is_upper;
            for _ in 0..MOST_MARKS {
                let mut turns: Vec<f64> =
                    self.pixels.iter().filter(|stray| is_on_half(stray)).map(|stray| stray.turn_rad).collect();
                turns.sort_by(f64::total_cmp);
                let runs = (0..turns.len())
                    .map(|first| first..turns.partition_point(|&turn| turn <= turns[first] + width_rad));
                let Some(run) = runs.max_by_key(|run| run.len()).filter(|run| run.len() > least) else { break };
                let turn_rad = turns[run.start.midpoint(run.end)];
                let color = self.take(|stray| is_on_half(stray) && (stray.turn_rad - turn_rad).abs() < 1.5 * width_rad);
                found.push(Proposal { shape: (self.middle_rad + turn_rad, is_upper), color });
            }
        }
        found
    }

    /// Planes' cuts, each through three of the pixels.
    pub fn ellipses(&mut self) -> Vec<Proposal<Plane>> {
        let radius_m = self.guides.scene.radius_m.value;
        let reach_m = ON_LINE * self.guides.unit / self.px_per_m;
        let columns = (2.0 * radius_m * self.px_per_m) as usize + 1;
        let mut found = Vec::new();
        while found.len() < MOST_MARKS && self.pixels.len() as f64 > LEAST_SHARE * columns as f64 {
            let pixels: Vec<&Stray> = self.pixels.iter().step_by(self.pixels.len().div_ceil(MOST_PIXELS / 4)).collect();
            // The pixels are in order along the core or across it, so near ones in the list are often of one line.
            let triple = |number: usize, dice: &mut fastrand::Rng| {
                let first = dice.usize(..pixels.len());
                let reach = pixels.len().div_ceil(1 + number % 4);
                [0, dice.usize(..reach), dice.usize(..reach)].map(|step| pixels[(first + step) % pixels.len()].place)
            };
            let on = |wave: DVec3| pixels.iter().filter(move |stray| stray.place.is_on(wave, radius_m, reach_m));
            let support = |wave: DVec3| {
                let mut is_inked = vec![false; columns];
                on(wave).for_each(|stray| {
                    is_inked[((stray.turn_rad.sin() + 1.0) / 2.0 * (columns - 1) as f64) as usize] = true
                });
                is_inked.into_iter().filter(|&is_inked| is_inked).count()
            };
            let Some(wave) = waves::best(ELLIPSE_TRIES, triple, support) else { break };
            if (support(wave) as f64) < LEAST_SHARE * columns as f64 / (self.pixels.len() / pixels.len()) as f64 {
                break;
            }
            let wave = waves::through(on(wave).map(|stray| stray.place));
            let color = self.take(|stray| stray.place.is_on(wave, radius_m, 2.0 * reach_m));
            found.push(Proposal { shape: Plane::of_wave(wave, radius_m), color });
        }
        found
    }

    /// The middles of small clumps.
    pub fn dots(&mut self) -> Vec<Proposal<DVec2>> {
        let reach_px = DOT_REACH * self.guides.unit;
        let mut found = Vec::new();
        while found.len() < 3 * MOST_MARKS && self.pixels.len() < MOST_PIXELS / 2 {
            let around =
                |at: DVec2| self.pixels.iter().map(|stray| stray.at).filter(move |other| other.distance(at) < reach_px);
            let counted = self.pixels.iter().map(|stray| (around(stray.at).count(), stray.at));
            let Some((count, at)) = counted.max_by_key(|(count, _)| *count).filter(|(count, _)| *count >= DOT_PIXELS)
            else {
                break;
            };
            let middle = around(at).sum::<DVec2>() / count as f64;
            found.push(Proposal { shape: middle, color: self.take(|stray| stray.at.distance(at) < 2.0 * reach_px) });
        }
        found
    }
}
