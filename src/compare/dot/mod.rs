//! Finds dots among lines.
//!
//! A dot is a disc of its trio's ink, perhaps with an outline, drawn among lines that were already
//! measured. Those lines are painted into a small [patch](DotPatch) of pixels. The
//! dot is then slid over it, and its gain at each place is how much better the pixels fit with the
//! dot than with the lines alone. The dot is where that peaks, and the peak's sharpness is its error.

mod blobs;
mod cover;
mod look;
mod recorded;
mod rim;
mod swellings;

use std::sync::Arc;

pub use blobs::Loose;
use cover::Cover;
pub use cover::is_uncovered;
use glam::{DVec2, IVec2};
pub use look::DotLook;

use super::{
    ground::places,
    paint::{self, Pen, Ycc},
    painted::Painted,
    patch::{self, DotFitter, DotPatch},
    pen::width_limits_px,
    sampler::Sampler,
    spaced,
    tuning::DOTS,
};
use crate::scene::{Mark, Path};

/// A dot that the image has.
#[derive(Debug, Clone, Copy)]
pub struct Dot {
    pub at: DVec2,
    pub gain: f32,
    uncertainty_px: f64,
}

/// Finds dots among lines.
pub struct Finder<'a> {
    pub sampler: &'a Sampler<'a>,
    pub lines: &'a [Painted],
    /// The ellipses' pen.
    pub pen: Pen,
}

/// Some pixels, and the centres at which a dot in one ink is tried on them.
struct Place {
    patch: Arc<DotPatch>,
    ink: Ycc,
    centres: Vec<DVec2>,
}

fn fitted(fitter: &DotFitter, start: DVec2) -> Dot {
    let (at, gain) = fitter.climb(start);
    Dot { at, gain, uncertainty_px: if gain >= DOTS.seen { fitter.uncertainty_px(at, gain) } else { f64::INFINITY } }
}

impl Finder<'_> {
    /// How much larger than usual the dots may be. In an image that was enlarged, the lines tell.
    fn scale(&self) -> f64 {
        self.sampler.guides.unit.max(f64::from(self.pen.width_px) / DOTS.widest_line)
    }

    /// How far the largest dot reaches, with its fringe.
    fn reach_px(&self) -> f64 {
        let learned = self.sampler.look.dot.map(|style| f64::from(width_limits_px(&style)[1]));
        learned.map_or(DOTS.reach * self.scale(), |width_px| width_px / 2.0 + DOTS.fringe_px)
    }

    fn cell_px(&self) -> f64 {
        let unit = self.sampler.guides.unit;
        patch::cell_px(self.reach_px() + DOTS.nearby * unit, unit)
    }

    /// The pixels that hold a dot within `slack` units of `centre`, with the lines painted in.
    fn patch(&self, centre: DVec2, slack: f64, ink: Ycc) -> DotPatch {
        self.patch_without(centre, slack, ink, |_| false)
    }

    /// The same without the pixels that something is known to cover.
    fn patch_without(&self, centre: DVec2, slack: f64, ink: Ycc, is_covered: impl Fn(DVec2) -> bool) -> DotPatch {
        let stretch = if self.sampler.look.dot.is_some_and(|style| style.is_sphere) {
            self.sampler.guides.stretch()
        } else {
            1.0
        };
        let reach_px = self.reach_px() * stretch + slack * self.sampler.guides.unit;
        let patch =
            DotPatch::without(self.sampler.marked, centre, reach_px, self.cell_px(), self.lines, ink, is_covered);
        let guides = self.sampler.guides;
        patch.on_the_core(guides, guides.scene.marks.last().map_or(0.0, Mark::lift_mm))
    }

    /// Those pixels, with a square of centres `steps` each way from `at` and `step` units apart.
    fn around(&self, at: DVec2, ink: Ycc, steps: i32, step: f64) -> Place {
        let offsets = places(IVec2::splat(-steps), IVec2::splat(steps + 1));
        let centres = offsets.map(|offset| at + offset.as_dvec2() * step * self.sampler.guides.unit).collect();
        Place { patch: self.patch(at, (f64::from(steps) * step).ceil(), ink).into(), ink, centres }
    }

    /// The dots of one ink along `paths`, or up to `width` units to each side, clearest first. With no `look`, one is
    /// learnt from them.
    pub fn along(&self, paths: &[Path], width: f64, ink: Ycc, look: Option<DotLook>) -> (Vec<Dot>, Option<DotLook>) {
        let guides = self.sampler.guides;
        let stations = guides.stations(paths, guides.unit);
        let sides = (width / DOTS.in_reach).ceil() as i32;
        let sides_px = [f64::from(self.pen.width_px).midpoint(guides.unit), self.reach_px()];
        let pieces = swellings::find(self.sampler.marked, &stations, 3 * DOTS.nearby as usize / 2, ink, sides_px);
        let places = pieces.into_iter().map(|stations| {
            let across = |side: i32| {
                stations.iter().map(move |s| s.at + s.normal * (DOTS.in_reach * guides.unit * f64::from(side)))
            };
            let patch = self.patch(stations[stations.len() / 2].at, DOTS.nearby, ink).into();
            Place { patch, ink, centres: (-sides..=sides).flat_map(across).collect() }
        });
        let places: Vec<Place> = places.collect();
        let Some(look) = look.or_else(|| self.learn(&places.iter().collect::<Vec<_>>(), 3)) else {
            return (Vec::new(), None);
        };
        let candidates = places.iter().filter_map(|Place { patch, centres, .. }| {
            let fitter = patch.fitter(ink, &look.pen);
            let (start, gain) = fitter.best_of(centres.iter().copied())?;
            (gain > -DOTS.seen).then(|| fitted(&fitter, start))
        });
        let dots = candidates.filter(|dot| look.accepts(dot, DOTS.in_place) && self.adds_ink(dot, &look));
        (distinct(dots.collect(), &look), Some(look))
    }

    /// What fits a dot best within `DOTS.nearby` of a place, however faintly.
    fn best_near(&self, at: DVec2, ink: Ycc, look: &DotLook) -> Option<Dot> {
        let Place { patch, centres, .. } = self.around(at, ink, DOTS.nearby as i32, 1.0);
        let fitter = patch.fitter(ink, &look.pen);
        let dot = fitted(&fitter, fitter.best_of(centres.into_iter())?.0);
        Some(dot).filter(|dot| self.adds_ink(dot, look))
    }

    /// Whether a dot is more than its ground. Pencil in a known ground is flat and of an ink's colour, much like a dot.
    fn adds_ink(&self, dot: &Dot, look: &DotLook) -> bool {
        let Some(ground) = self.sampler.marked.ground else { return true };
        let radius_px = look.radius_px();
        let square = places((dot.at - radius_px).as_ivec2(), (dot.at + radius_px + 1.0).as_ivec2());
        let disc =
            square.filter(|at| (at.as_dvec2() + 0.5).distance(dot.at) < radius_px).filter_map(|at| ground.get(at));
        let added = disc.filter(|pixel| pixel.seen.distance(pixel.ground) > DOTS.added_levels).count();
        added as f64 >= DOTS.added_share * std::f64::consts::PI * radius_px * radius_px
            && dot.uncertainty_px < DOTS.sharp * self.cell_px()
    }

    /// Whether a dot has the outline that the other dots have, if they have one. A dab of paint has none.
    pub fn has_outline(&self, dot: &Dot, ink: Ycc, look: &DotLook) -> bool {
        let bare = Pen { width_px: look.pen.width_px - look.pen.outline_px, outline_px: 0.0, ..look.pen };
        bare == look.pen || self.patch(dot.at, 0.0, ink).fitter(ink, &bare).climb(dot.at).1 < dot.gain
    }

    /// Whether most of a circle about a place is plain rock.
    pub fn is_on_rock(&self, at: DVec2, radius_px: f64) -> bool {
        self.rock_around(at, radius_px) > 0.6
    }

    /// The share of that circle that is.
    pub fn rock_around(&self, at: DVec2, radius_px: f64) -> f64 {
        let is_rock = |at: &DVec2| self.sampler.is_rock(paint::pixel(self.sampler.marked.image, at.as_ivec2()));
        ring(at, radius_px).filter(is_rock).count() as f64 / RING as f64
    }
}

/// How many points stand for a circle.
const RING: usize = 12;

fn ring(at: DVec2, radius_px: f64) -> impl Iterator<Item = DVec2> {
    (0..RING).map(move |step| at + DVec2::from_angle(step as f64 / RING as f64 * std::f64::consts::TAU) * radius_px)
}

/// The dots, clearest first, without those that overlap a clearer one.
fn distinct(mut dots: Vec<Dot>, look: &DotLook) -> Vec<Dot> {
    dots.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    spaced(dots, usize::MAX, |a, b| look.overlap(a.at, b.at))
}
