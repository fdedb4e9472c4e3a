//! Measures the dots.
//!
//! A dot is a disc of its trio's ink, perhaps with an outline, drawn among lines that were already
//! measured. Those lines are painted into a small [patch](DotPatch) of pixels. A [stamp](Stamp) of the
//! dot is then slid over it, and its gain at each place is how much better the pixels fit with the
//! dot than with the lines alone. The dot is where that peaks, and the peak's sharpness is its error.
//!
//! Their style is learnt where the record puts them, or failing that by a search along an ellipse.
//! Each dot is then fitted in its place. One that is not plainly there is sought nearby and along
//! its ellipse, among the dots that no other point claims. If none is found it is missing only
//! where its ellipse runs bare through its place; otherwise something may cover it.

mod blobs;
mod look;
mod swellings;

use std::sync::Arc;

use glam::{DVec2, IVec2};
pub use look::DotLook;
use rayon::prelude::*;

use super::{
    MARKS_TO_A_THREAD, Reading, Sighting,
    ground::places,
    paint::{self, Pen, Ycc},
    patch::{self, DotPatch, Painted},
    pen::width_limits_px,
    spaced,
    stamp::Stamp,
    survey::Survey,
    trace,
};
use crate::scene::{MarkKind, Path, Side, path};

/// The least gain of a dot. Rock and bare lines stay well below it.
const SEEN: f32 = 15.0;
/// And the gain of one that needs no fellows to bear it out.
const PLAIN: f32 = 4.0 * SEEN;
/// The share of its fellows' usual gain that a dot needs where one is expected, and anywhere else.
const IN_PLACE: f32 = 0.25;
const ELSEWHERE: f32 = 0.45;
/// With this share, a dot in its place is not sought elsewhere.
const PLAINLY: f32 = 0.6;
/// Nor is one with this gain, which is a large dot that is partly covered. Nothing else is so like a dot.
const UNMISTAKABLE: f32 = 2.0 * PLAIN;
/// How far from its place, or from the last patch along its ellipse, a dot is sought, in the image's unit.
const NEARBY: f64 = 5.0;
/// A fit that has not come to rest is moved on to a new patch at most this many times.
const MOST_MOVES: usize = 3;
/// A fit from a dot's own place is trusted to this distance.
const IN_REACH: f64 = 1.3;
/// One that ends further off than this may have stopped on the way to a wide dot's centre, so the dot is sought too.
const CENTRED: f64 = 0.7;
/// A line that is wider than this many pixels suggests that the image was enlarged.
const WIDEST_LINE: f64 = 6.0;
/// The largest dot of an app that is not known, with its outline and its fringe, in the image's unit.
const REACH: f64 = 11.5;
/// Dots that are sought elsewhere. More would only take time.
const MOST_SOUGHT: usize = 48;

/// A dot that the image has.
#[derive(Debug, Clone, Copy)]
pub struct Dot {
    pub at: DVec2,
    pub gain: f32,
    uncertainty_px: f64,
}

impl Dot {
    /// Whether it is far plainer than a speck or a vein's swelling can be.
    pub fn is_plain(&self) -> bool {
        self.gain >= PLAIN
    }
}

/// Finds dots among lines.
pub struct Finder<'a> {
    pub survey: &'a Survey<'a>,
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

/// A dot of the record that is in the frame.
struct Site<'a> {
    own: usize,
    trio: usize,
    at: DVec2,
    place: Place,
    /// The near side of its ellipse, as the image has it. It is empty if the image has none.
    ellipse: &'a [Path],
}

fn fitted(patch: &DotPatch, stamp: &Stamp, start: DVec2) -> Dot {
    let (at, gain) = patch.climb(stamp, start);
    Dot { at, gain, uncertainty_px: if gain >= SEEN { patch.uncertainty_px(stamp, at, gain) } else { f64::INFINITY } }
}

impl Finder<'_> {
    /// How much larger than usual the dots may be. In an image that was enlarged, the lines tell.
    fn scale(&self) -> f64 {
        self.survey.guides.unit.max(f64::from(self.pen.width_px) / WIDEST_LINE)
    }

    /// How far the largest dot reaches, with its fringe.
    fn reach_px(&self) -> f64 {
        const FRINGE_PX: f64 = 3.0;
        let learned = self.survey.guides.scene.look.dot.map(|style| f64::from(width_limits_px(&style)[1]));
        learned.map_or(REACH * self.scale(), |width_px| width_px / 2.0 + FRINGE_PX)
    }

    fn cell_px(&self) -> f64 {
        let unit = self.survey.guides.unit;
        patch::cell_px(self.reach_px() + NEARBY * unit, unit)
    }

    fn stamp(&self, pen: &Pen, ink: Ycc) -> Stamp {
        Stamp::new(pen, ink, self.cell_px())
    }

    /// The pixels that hold a dot within `slack` units of `centre`, with the lines painted in.
    fn patch(&self, centre: DVec2, slack: f64, ink: Ycc) -> DotPatch {
        let reach_px = self.reach_px() + slack * self.survey.guides.unit;
        DotPatch::new(self.survey.marked, centre, reach_px, self.cell_px(), self.lines, ink)
    }

    /// Those pixels, with a square of centres `steps` each way from `at` and `step` units apart.
    fn around(&self, at: DVec2, ink: Ycc, steps: i32, step: f64) -> Place {
        let offsets = places(IVec2::splat(-steps), IVec2::splat(steps + 1));
        let centres = offsets.map(|offset| at + offset.as_dvec2() * step * self.survey.guides.unit).collect();
        Place { patch: self.patch(at, (f64::from(steps) * step).ceil(), ink).into(), ink, centres }
    }

    /// The dots of one ink along `paths`, or up to `width` units to each side, clearest first. With no `look`, one is
    /// learnt from them.
    pub fn along(&self, paths: &[Path], width: f64, ink: Ycc, look: Option<DotLook>) -> (Vec<Dot>, Option<DotLook>) {
        let guides = self.survey.guides;
        let stations = guides.stations(paths, guides.unit);
        let sides = (width / IN_REACH).ceil() as i32;
        let sides_px = [f64::from(self.pen.width_px).midpoint(guides.unit), self.reach_px()];
        let pieces = swellings::find(self.survey.marked, &stations, 3 * NEARBY as usize / 2, ink, sides_px);
        let places = pieces.into_iter().map(|stations| {
            let across =
                |side: i32| stations.iter().map(move |s| s.at + s.normal * (IN_REACH * guides.unit * f64::from(side)));
            let patch = self.patch(stations[stations.len() / 2].at, NEARBY, ink).into();
            Place { patch, ink, centres: (-sides..=sides).flat_map(across).collect() }
        });
        let places: Vec<Place> = places.collect();
        let Some(look) = look.or_else(|| self.learn(&places.iter().collect::<Vec<_>>(), 3)) else {
            return (Vec::new(), None);
        };
        let stamp = self.stamp(&look.pen, ink);
        let candidates = places.iter().filter_map(|Place { patch, centres, .. }| {
            let (start, gain) = patch.best_of(&stamp, centres.iter().copied())?;
            (gain > 0.0 && patch.gain(&stamp, start) > -SEEN).then(|| fitted(patch, &stamp, start))
        });
        let dots = candidates.filter(|dot| look.accepts(dot, IN_PLACE) && self.adds_ink(dot, &look));
        (distinct(dots.collect(), &look), Some(look))
    }

    /// The best dot within [`NEARBY`] of a place.
    pub fn near(&self, at: DVec2, ink: Ycc, look: &DotLook) -> Option<Dot> {
        let Place { patch, centres, .. } = self.around(at, ink, NEARBY as i32, 1.0);
        let stamp = self.stamp(&look.pen, ink);
        let mut dot = fitted(&patch, &stamp, patch.best_of(&stamp, centres.into_iter())?.0);
        // A wide dot that is further off than that draws the fit towards itself, and may take a few more patches to reach.
        for _ in 0..MOST_MOVES {
            if dot.gain >= SEEN && dot.uncertainty_px > self.cell_px() {
                dot = fitted(&self.patch(dot.at, NEARBY, ink), &stamp, dot.at);
            }
        }
        Some(dot).filter(|dot| look.accepts(dot, ELSEWHERE) && self.adds_ink(dot, look))
    }

    /// Whether a dot is more than its ground. Pencil in a known ground is flat and of an ink's colour, much like a dot.
    fn adds_ink(&self, dot: &Dot, look: &DotLook) -> bool {
        /// It takes this share of its pixels, each this many levels from the ground, and an error below this many cells.
        const LEAST_SHARE: f64 = 0.15;
        const ADDED: f32 = 35.0;
        const SHARP: f64 = 0.6;
        let Some(ground) = self.survey.marked.ground else { return true };
        let radius_px = look.radius_px();
        let square = places((dot.at - radius_px).as_ivec2(), (dot.at + radius_px + 1.0).as_ivec2());
        let disc =
            square.filter(|at| (at.as_dvec2() + 0.5).distance(dot.at) < radius_px).filter_map(|at| ground.get(at));
        let added = disc.filter(|pixel| pixel.seen.distance(pixel.ground) > ADDED).count();
        added as f64 >= LEAST_SHARE * std::f64::consts::PI * radius_px * radius_px
            && dot.uncertainty_px < SHARP * self.cell_px()
    }

    /// Whether a dot has the outline that its fellows have, if they have one. A dab of paint has none.
    pub fn has_outline(&self, dot: &Dot, ink: Ycc, look: &DotLook) -> bool {
        let bare = Pen { width_px: look.pen.width_px - look.pen.outline_px, outline_px: 0.0, ..look.pen };
        bare == look.pen || self.patch(dot.at, 0.0, ink).climb(&self.stamp(&bare, ink), dot.at).1 < dot.gain
    }

    /// The readings of the record's dots, each with its index, and their look.
    pub fn measure_all(&self) -> (Vec<(usize, Reading)>, Option<DotLook>) {
        let sites = self.sites();
        let fit = |pen: Pen| {
            let dot = |site: &Site| fitted(&site.place.patch, &self.stamp(&pen, site.place.ink), site.at);
            (pen, sites.par_iter().with_min_len(MARKS_TO_A_THREAD).map(dot).collect::<Vec<Dot>>())
        };
        let assumed = self.assumed_look();
        let in_place = assumed.map(|look| look.pen).or_else(|| self.pen_in_place(&sites)).map(fit);
        let mut look = assumed
            .or_else(|| in_place.as_ref().and_then(|(pen, dots)| DotLook::of(*pen, dots.iter().map(|dot| dot.gain))));
        // Where every ellipse is out of place so are the dots, and a size that fits them there is a wrong one.
        let is_astray = |site: &&Site| {
            !site.ellipse.is_empty() && path::distance(site.ellipse, site.at) >= IN_REACH * self.survey.guides.unit
        };
        let are_astray = sites.iter().filter(is_astray).count() * 2 > sites.len();
        for ellipse in self.lines.iter().filter(|line| line.kind.is_ellipse()).take(2) {
            if look.is_none() || are_astray {
                look = DotLook::clearer(look, self.along(ellipse.near_side(), 0.0, ellipse.ink, None).1);
            }
        }
        let Some(look) = look else { return (Vec::new(), None) };

        // A climb that ends far from its start may have stopped short of the centre.
        let is_in_reach = |site: &Site, dot: &Dot| site.at.distance(dot.at) < IN_REACH * self.survey.guides.unit;
        let (_, in_place) = in_place.filter(|(pen, _)| *pen == look.pen).unwrap_or_else(|| fit(look.pen));
        let mut dots: Vec<Option<Dot>> = (sites.iter().zip(&in_place))
            .map(|(site, dot)| {
                let is_centred = site.at.distance(dot.at) < CENTRED * self.survey.guides.unit;
                let is_sure = look.accepts(dot, if dot.gain >= UNMISTAKABLE { IN_PLACE } else { PLAINLY });
                (is_centred && is_sure).then_some(*dot)
            })
            .collect();
        let unsettled: Vec<usize> = (0..sites.len()).filter(|&index| dots[index].is_none()).take(MOST_SOUGHT).collect();
        let trios: Vec<&[usize]> = unsettled.chunk_by(|&a, &b| sites[a].trio == sites[b].trio).collect();
        let rivals = trios.par_iter().map(|&indices| {
            let Site { ellipse, place: Place { ink, .. }, .. } = sites[indices[0]];
            let mut others = self.along(ellipse, 0.0, ink, Some(look)).0;
            // The bend at an ellipse's end is a swelling too, much like a faint dot.
            others.retain(|dot| {
                look.accepts(dot, ELSEWHERE) && (look.is_clear() || self.survey.guides.is_facing(dot.at))
            });
            others.extend(indices.iter().filter_map(|&index| self.near(sites[index].at, ink, &look)));
            (indices, distinct(others, &look))
        });
        for (indices, mut others) in rivals.collect::<Vec<_>>() {
            others.retain(|other| dots.iter().flatten().all(|claimed| !look.overlap(claimed.at, other.at)));
            assign(&sites, indices, others, &mut dots);
        }
        let reading = |((site, dot), in_place): ((&Site, Option<Dot>), Dot)| {
            // What is in its place stands, unless the rival is clearly the better dot.
            let in_place = Some(in_place).filter(|dot| is_in_reach(site, dot) && look.accepts(dot, IN_PLACE));
            // One that overlaps it is the same dot, better centred.
            let margin = |dot: &Dot, in_place: Dot| if look.is_mostly_one(dot.at, in_place.at) { 1.0 } else { PLAINLY };
            let is_better =
                |dot: &Dot| in_place.is_none_or(|in_place| dot.gain * margin(dot, in_place) > in_place.gain);
            let reading = match dot.filter(is_better).or(in_place) {
                Some(dot) => Reading {
                    uncertainty_px: dot.uncertainty_px,
                    ..Reading::of(Sighting::Found { at: site.at, seen_at: dot.at })
                },
                None if self.is_plainly_absent(site, &look) => Reading::of(Sighting::Missing),
                None => Reading::of(Sighting::Hidden),
            };
            (site.own, reading)
        };
        (sites.iter().zip(dots).zip(in_place).map(reading).collect(), Some(look))
    }

    fn sites(&self) -> Vec<Site<'_>> {
        let guides = self.survey.guides;
        let sites =
            guides.marks.par_iter().with_min_len(3 * MARKS_TO_A_THREAD).enumerate().filter_map(|(own, guide)| {
                let MarkKind::Dot { trio, .. } = guide.kind else { return None };
                let at = guide.near.first().map(|path| path[0]).filter(|&at| guides.is_in_frame(at))?;
                let line = self.lines.iter().find(|line| line.kind == MarkKind::Ellipse { trio });
                let ellipse = line.map_or(&[][..], Painted::near_side);
                Some(Site { own, trio, at, place: self.around(at, paint::ycc(guide.ink), 0, 0.0), ellipse })
            });
        sites.collect()
    }

    /// Whether the place shows bare rock, or the bare ellipse, and so is not merely covered.
    fn is_plainly_absent(&self, site: &Site, look: &DotLook) -> bool {
        let survey = self.survey;
        let outer_px = look.radius_px();
        let ink = site.place.ink;
        let guides = survey.guides;
        let is_crossed = self.lines.iter().any(|line| {
            line.ink != ink && path::distance(&line.paths, site.at) < f64::from(line.pen.width_px) / 2.0 + 1.0
        });
        let is_touched = guides
            .near(site.at, (2.0 * outer_px / guides.unit).min(super::Guides::REACH))
            .any(|near| near.mark != site.own && near.side == Side::Near && guides.marks[near.mark].kind.is_dot());
        let against = -site.place.patch.gain(&self.stamp(&look.pen, ink), site.at);
        if is_crossed
            || is_touched
            || against < SEEN
            || !look.tells_apart(-against)
            || survey.marked.ignores_near(site.at, outer_px)
        {
            return false;
        }
        if path::distance(site.ellipse, site.at) > f64::from(self.pen.width_px) / 2.0 {
            return self.is_on_rock(site.at, outer_px);
        }
        let mut stations = guides.stations(site.ellipse, guides.unit.round());
        stations.retain(|station| station.at.distance(site.at) <= outer_px + 1.0);
        stations.chunks(stations.len().div_ceil(3).max(1)).all(|stations| {
            let mut gatherer = super::profile::Gatherer::new(survey.marked, super::profile::REACH * guides.unit);
            stations.iter().for_each(|&station| gatherer.add(station, |_, _| true));
            gatherer.finish().fitter(ink, &self.pen).peak(0.0).gain >= trace::SEEN
        })
    }

    /// Whether most of a circle about a place is plain rock.
    pub fn is_on_rock(&self, at: DVec2, radius_px: f64) -> bool {
        let around =
            (0..12).map(|hour| at + DVec2::from_angle(f64::from(hour) * std::f64::consts::FRAC_PI_6) * radius_px);
        around.filter(|at| self.survey.is_rock(paint::pixel(self.survey.marked.image, at.as_ivec2()))).count() >= 8
    }
}

/// The dots, clearest first, without those that overlap a clearer one.
fn distinct(mut dots: Vec<Dot>, look: &DotLook) -> Vec<Dot> {
    dots.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    spaced(dots, usize::MAX, |a, b| look.overlap(a.at, b.at))
}

/// Gives the clearest of `others` to the sites at `indices`, nearest pairs first.
fn assign(sites: &[Site], indices: &[usize], mut others: Vec<Dot>, dots: &mut [Option<Dot>]) {
    others.truncate(indices.len());
    loop {
        let free = indices.iter().filter(|&&index| dots[index].is_none());
        let pairs = free.flat_map(|&index| (0..others.len()).map(move |other| (index, other)));
        let distance = |&(index, other): &(usize, usize)| sites[index].at.distance(others[other].at);
        let Some((index, other)) = pairs.min_by(|a, b| distance(a).total_cmp(&distance(b))) else { return };
        dots[index] = Some(others.swap_remove(other));
    }
}
