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
mod patch;
mod pen;
mod stamp;
mod swellings;

use glam::DVec2;
pub use look::DotLook;
pub use patch::DotPatch;
use patch::PatchLine;
#[cfg(test)]
pub use pen::DotExample;
pub use pen::DotPen;
use rayon::prelude::*;
use stamp::Stamp;

use super::{
    MARKS_TO_A_THREAD, Reading, Sighting,
    ground::places,
    paint::{self, Pen, Ycc},
    pen::width_limits_px,
    survey::Survey,
    trace,
};
use crate::scene::{Mark, MarkKind, Path, Side, path};

/// The least gain of a dot. Rock and bare lines stay well below it.
const SEEN: f32 = 15.0;
/// And the gain of one that needs no fellows to bear it out.
const PLAIN: f32 = 4.0 * SEEN;
/// The share of its fellows' usual gain that a dot needs where one is expected, and anywhere else.
const IN_PLACE: f32 = 0.25;
const ELSEWHERE: f32 = 0.45;
/// With this share, a dot in its place is not sought elsewhere.
const PLAINLY: f32 = 0.6;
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
/// Dots that are sought elsewhere. More would only take time.
const MOST_SOUGHT: usize = 48;

/// A line that the image has, or is expected to have.
#[derive(Clone)]
pub struct Painted {
    pub kind: MarkKind,
    pub paths: Vec<Path>,
    pub ink: Ycc,
    pub pen: Pen,
    /// The corners of the box around its paths.
    bounds: [DVec2; 2],
}

impl Painted {
    pub fn new(kind: MarkKind, paths: Vec<Path>, ink: Ycc, pen: Pen) -> Self {
        let bounds = paths.iter().flatten().fold([DVec2::MAX, DVec2::MIN], |[low, high], &at| [low.min(at), high.max(at)]);
        Self { kind, paths, ink, pen, bounds }
    }
}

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

/// A dot of the record that is in the frame.
struct Site {
    own: usize,
    trio: usize,
    at: DVec2,
    ink: Ycc,
    patch: DotPatch,
}

fn fitted(patch: &DotPatch, stamp: &Stamp, start: DVec2) -> Dot {
    let (at, gain) = patch.climb(stamp, start);
    Dot { at, gain, uncertainty_px: if gain >= SEEN { patch.uncertainty_px(stamp, at) } else { f64::INFINITY } }
}

/// The most promising of some centres, with its gain at a glance.
fn best_of(patch: &DotPatch, stamp: &Stamp, centres: impl Iterator<Item = DVec2>) -> Option<(DVec2, f32)> {
    centres.map(|at| (at, patch.glance(stamp, at))).max_by(|a, b| a.1.total_cmp(&b.1))
}

impl Finder<'_> {
    /// How much larger than usual the dots may be. In an image that was enlarged, the lines tell.
    fn scale(&self) -> f64 {
        self.survey.guides.unit.max(f64::from(self.pen.width_px) / WIDEST_LINE)
    }

    fn starts(&self) -> Vec<DotPen> {
        DotPen::starts(self.survey.guides.scene.look.dot.as_ref(), self.pen, self.scale())
    }

    /// How far the largest dot reaches, with its fringe.
    fn reach_px(&self) -> f64 {
        const FRINGE_PX: f64 = 3.0;
        let learned = self.survey.guides.scene.look.dot.map(|style| f64::from(width_limits_px(&style)[1]));
        learned.map_or(pen::REACH * self.scale(), |width_px| width_px / 2.0 + FRINGE_PX)
    }

    fn cell_px(&self) -> f64 {
        let unit = self.survey.guides.unit;
        patch::cell_px(self.reach_px() + NEARBY * unit, unit)
    }

    fn patch(&self, centre: DVec2, slack: f64, ink: Ycc) -> DotPatch {
        self.patch_of(centre, self.reach_px() + slack * self.survey.guides.unit, self.cell_px(), ink)
    }

    /// The pixels around a place, with the lines painted in.
    pub fn patch_of(&self, centre: DVec2, reach_px: f64, cell_px: f64, ink: Ycc) -> DotPatch {
        let low = centre - reach_px - 4.0;
        let high = centre + reach_px + 4.0;
        let near = self.lines.iter().filter(|line| line.bounds[0].cmple(high).all() && line.bounds[1].cmpge(low).all());
        let strokes = near.filter_map(|line| {
            let segments: Vec<_> = path::segments(&line.paths).filter_map(|s| path::clipped(s, low, high)).collect();
            let is_own = line.kind.is_ellipse() && line.ink == ink;
            (!segments.is_empty()).then_some(PatchLine { segments, ink: line.ink, pen: line.pen, is_own })
        });
        DotPatch::new(self.survey.marked, centre, reach_px, cell_px, &strokes.collect::<Vec<_>>())
    }

    /// Patches where `paths` swell, each with the centres to try in it: up to `width` units to each side.
    fn strip(&self, paths: &[Path], width: f64, ink: Ycc) -> Vec<(DotPatch, Vec<DVec2>)> {
        let guides = self.survey.guides;
        let stations = guides.stations(paths, guides.unit);
        let sides = (width / 1.3).ceil() as i32;
        let sides_px = [f64::from(self.pen.width_px).midpoint(guides.unit), self.reach_px()];
        let pieces = swellings::find(self.survey.marked, &stations, 3 * NEARBY as usize / 2, ink, sides_px);
        let patches = pieces.into_iter().map(|stations| {
            let across =
                |side: i32| stations.iter().map(move |s| s.at + s.normal * (1.3 * guides.unit * f64::from(side)));
            (self.patch(stations[stations.len() / 2].at, NEARBY, ink), (-sides..=sides).flat_map(across).collect())
        });
        patches.collect()
    }

    /// The dots of one ink along `paths`, clearest first. With no `look`, one is learnt from them.
    pub fn along(&self, paths: &[Path], width: f64, ink: Ycc, look: Option<DotLook>) -> (Vec<Dot>, Option<DotLook>) {
        let strip = self.strip(paths, width, ink);
        let Some(look) = look.or_else(|| self.learn_along(&strip, ink)) else { return (Vec::new(), None) };
        let stamp = look.style.stamp(ink, self.cell_px());
        let candidates = strip.iter().filter_map(|(patch, centres)| {
            let (start, gain) = best_of(patch, &stamp, centres.iter().copied())?;
            (gain > 0.0 && patch.gain(&stamp, start) > -SEEN).then(|| fitted(patch, &stamp, start))
        });
        (
            distinct(
                candidates.filter(|dot| look.accepts(dot, IN_PLACE) && self.adds_ink(dot, &look)).collect(),
                &look,
            ),
            Some(look),
        )
    }

    /// The best dot within [`NEARBY`] of a place.
    pub fn near(&self, at: DVec2, ink: Ycc, look: &DotLook) -> Option<Dot> {
        let patch = self.patch(at, NEARBY, ink);
        let stamp = look.style.stamp(ink, patch.cell_px);
        let reach = NEARBY as i32;
        let grid = (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| DVec2::new(x.into(), y.into())));
        let (start, _) = best_of(&patch, &stamp, grid.map(|offset| at + offset * self.survey.guides.unit))?;
        let mut dot = fitted(&patch, &stamp, start);
        // A wide dot that is further off than that draws the fit towards itself, and may take a few more patches to reach.
        for _ in 0..MOST_MOVES {
            if dot.gain >= SEEN && dot.uncertainty_px > patch.cell_px {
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
        let radius_px = f64::from(look.style.radius_px);
        let square = places((dot.at - radius_px).as_ivec2(), (dot.at + radius_px + 1.0).as_ivec2());
        let disc =
            square.filter(|at| (at.as_dvec2() + 0.5).distance(dot.at) < radius_px).filter_map(|at| ground.get(at));
        let added = disc.filter(|pixel| pixel.seen.distance(pixel.ground) > ADDED).count();
        added as f64 >= LEAST_SHARE * std::f64::consts::PI * radius_px * radius_px
            && dot.uncertainty_px < SHARP * self.cell_px()
    }

    /// Whether a dot has the outline that its fellows have, if they have one. A dab of paint has none.
    pub fn has_outline(&self, dot: &Dot, ink: Ycc, look: &DotLook) -> bool {
        let patch = self.patch(dot.at, 0.0, ink);
        look.style.outline.is_none() || patch.climb(&look.style.bare().stamp(ink, patch.cell_px), dot.at).1 < dot.gain
    }

    /// The readings of the record's dots, each with its index, and their look. `ellipses` are those
    /// that the image has, each as it is drawn.
    pub fn measure_all(&self, ellipses: &[Mark]) -> (Vec<(usize, Reading)>, Option<DotLook>) {
        let sites = self.sites();
        let ellipse_of = |site: &Site| ellipses.iter().find(|mark| mark.kind.trio() == Some(site.trio));
        let mut look = self.assumed_look().or_else(|| self.learn_in_place(&sites));
        // Where every ellipse is out of place so are the dots, and a size that fits them there is a wrong one.
        let is_on_its_ellipse = |site: &Site| {
            let near_side = ellipse_of(site).map(|mark| self.survey.paths(mark, Side::Near));
            near_side.is_none_or(|paths| path::distance(&paths, site.at) < IN_REACH * self.survey.guides.unit)
        };
        let are_astray = sites.iter().filter(|site| is_on_its_ellipse(site)).count() * 2 < sites.len();
        for ellipse in ellipses.iter().take(2) {
            if look.is_none() || are_astray {
                let near_side = self.survey.paths(ellipse, Side::Near);
                look = DotLook::clearer(look, self.along(&near_side, 0.0, paint::ink_of(ellipse.color), None).1);
            }
        }
        let Some(look) = look else { return (Vec::new(), None) };

        // A climb that ends far from its start may have stopped short of the centre.
        let is_in_reach = |site: &Site, dot: &Dot| site.at.distance(dot.at) < IN_REACH * self.survey.guides.unit;
        let in_place = |site: &Site| fitted(&site.patch, &look.style.stamp(site.ink, site.patch.cell_px), site.at);
        let in_place: Vec<Dot> = sites.par_iter().with_min_len(MARKS_TO_A_THREAD).map(in_place).collect();
        let mut dots: Vec<Option<Dot>> = (sites.iter().zip(&in_place))
            .map(|(site, dot)| {
                let is_centred = site.at.distance(dot.at) < CENTRED * self.survey.guides.unit;
                (is_centred && look.accepts(dot, PLAINLY)).then_some(*dot)
            })
            .collect();
        let unsettled: Vec<usize> = (0..sites.len()).filter(|&index| dots[index].is_none()).take(MOST_SOUGHT).collect();
        let trios: Vec<&[usize]> = unsettled.chunk_by(|&a, &b| sites[a].trio == sites[b].trio).collect();
        let rivals = trios.par_iter().with_min_len(MARKS_TO_A_THREAD / 2).map(|&indices| {
            let first = &sites[indices[0]];
            let near_side = ellipse_of(first).map_or_else(Vec::new, |mark| self.survey.paths(mark, Side::Near));
            let mut others = self.along(&near_side, 0.0, first.ink, Some(look)).0;
            // The bend at an ellipse's end is a swelling too, much like a faint dot.
            others.retain(|dot| {
                look.accepts(dot, ELSEWHERE) && (look.is_clear() || self.survey.guides.is_facing(dot.at))
            });
            others.extend(indices.iter().filter_map(|&index| self.near(sites[index].at, first.ink, &look)));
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
                None if self.is_plainly_absent(site, ellipse_of(site), &look) => Reading::of(Sighting::Missing),
                None => Reading::of(Sighting::Hidden),
            };
            (site.own, reading)
        };
        (sites.iter().zip(dots).zip(in_place).map(reading).collect(), Some(look))
    }

    fn sites(&self) -> Vec<Site> {
        let guides = self.survey.guides;
        let sites =
            guides.marks.par_iter().with_min_len(3 * MARKS_TO_A_THREAD).enumerate().filter_map(|(own, guide)| {
                let MarkKind::Dot { trio, .. } = guide.kind else { return None };
                let at = guide.near.first().map(|path| path[0]).filter(|&at| guides.is_in_frame(at))?;
                let ink = paint::ycc(guide.ink);
                Some(Site { own, trio, at, ink, patch: self.patch(at, 0.0, ink) })
            });
        sites.collect()
    }

    /// Whether the place shows bare rock, or the bare ellipse, and so is not merely covered.
    fn is_plainly_absent(&self, site: &Site, ellipse: Option<&Mark>, look: &DotLook) -> bool {
        let survey = self.survey;
        let outer_px = f64::from(look.style.outer_px());
        let guides = survey.guides;
        let is_crossed = self.lines.iter().any(|line| {
            line.ink != site.ink && path::distance(&line.paths, site.at) < f64::from(line.pen.width_px) / 2.0 + 1.0
        });
        let is_touched = guides
            .near(site.at, (2.0 * outer_px / guides.unit).min(super::Guides::REACH))
            .any(|near| near.mark != site.own && near.side == Side::Near && guides.marks[near.mark].kind.is_dot());
        let against = -site.patch.gain(&look.style.stamp(site.ink, site.patch.cell_px), site.at);
        if is_crossed
            || is_touched
            || against < SEEN
            || !look.tells_apart(-against)
            || survey.marked.ignores_near(site.at, outer_px)
        {
            return false;
        }
        let near_side = ellipse.map_or_else(Vec::new, |mark| survey.paths(mark, Side::Near));
        if path::distance(&near_side, site.at) > f64::from(self.pen.width_px) / 2.0 {
            return self.is_on_rock(site.at, outer_px);
        }
        let mut stations = guides.stations(&near_side, guides.unit.round());
        stations.retain(|station| station.at.distance(site.at) <= outer_px + 1.0);
        stations.chunks(stations.len().div_ceil(3).max(1)).all(|stations| {
            let mut gatherer = super::profile::Gatherer::new(survey.marked, super::profile::REACH * guides.unit);
            stations.iter().for_each(|&station| gatherer.add(station, |_, _| true));
            gatherer.finish().fitter(site.ink, &self.pen).peak(0.0).gain >= trace::SEEN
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
    let mut kept: Vec<Dot> = Vec::new();
    for dot in dots {
        if kept.iter().all(|other| !look.overlap(other.at, dot.at)) {
            kept.push(dot);
        }
    }
    kept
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
