//! Measures the ticks. A tick is a short line, so its cross-section gives its height. Seen along
//! itself it is one very wide line, and the same fit gives its two ends.

use std::sync::Arc;

use glam::DVec2;

use super::{
    Guides, Reading, Sighting,
    example::Example,
    guide::{Neighbour, Station},
    line::Line,
    paint::{self, Pen, Ycc},
    pen,
    profile::{Gatherer, Profile},
    reading::ERRORS,
    sampler::Sampler,
    tuning::{CERTAINTY, LINES, STRETCHES, TICKS},
};
use crate::{
    input::{Band, Section},
    scene::{MarkKind, Path, Side, path},
};

struct Tick<'a> {
    sampler: &'a Sampler<'a>,
    mark_index: usize,
    ink: Ycc,
    /// Where it is sought: its own place, moved with its BOH.
    path: Path,
    /// From its own place to there.
    moved: DVec2,
    is_on_ruler: bool,
    /// Whether nothing covers the place: its BOH shows on both sides of it, or labels have been left out of a known ground.
    is_uncovered: bool,
}

/// A tick that was found, and from where it was sought to where it is.
struct FoundTick {
    shift: DVec2,
    gain: f32,
    uncertainty_px: f64,
    has_both_ends: bool,
}

/// The readings of the ticks, each with its index. `lines` has the BOHs, which `boh_pen` drew.
pub fn measure_all(sampler: &Sampler, lines: &[(usize, Line)], boh_pen: Option<Pen>) -> Vec<(usize, Reading)> {
    let kind = MarkKind::Tick { boh: None };
    let reference_pen = boh_pen.map(|pen| sampler.pen_for(kind, pen));
    let ticks: Vec<Tick> =
        (0..sampler.guides.marks.len()).filter_map(|mark_index| Tick::new(sampler, mark_index, lines)).collect();
    let profiles: Vec<Arc<Profile>> = ticks.iter().map(|tick| tick.profile(DVec2::ZERO).into()).collect();
    let whole = || ticks.iter().zip(&profiles).filter(|(tick, _)| !tick.is_cut());
    let shows_width = |pen: &Pen| {
        let mut crests = whole().filter_map(|(tick, profile)| profile.fitter(tick.ink, pen).curve().best());
        crests.any(|(_, gain)| gain >= 2.0 * TICKS.in_place)
    };
    let whole: Vec<_> = whole().map(|(tick, profile)| Example::of_line(profile, tick.ink, kind)).collect();
    let measured = pen::fit(&whole, sampler.style(kind), reference_pen, sampler.guides.unit).filter(shows_width);
    let Some(pen) = measured.or(reference_pen) else { return Vec::new() };
    let read =
        |(tick, profile): (&Tick, &Arc<Profile>)| (tick.mark_index, tick.reading(profile, &pen, measured.is_some()));
    ticks.iter().zip(&profiles).map(read).collect()
}

impl<'a> Tick<'a> {
    fn new(sampler: &'a Sampler<'a>, mark_index: usize, lines: &[(usize, Line)]) -> Option<Self> {
        let guide = &sampler.guides.marks[mark_index];
        let (MarkKind::Tick { boh }, [path]) = (guide.kind, &guide.near[..]) else { return None };
        let middle = path::middle(path);
        let line = lines.iter().find(|(_, line)| Some(line.mark.kind) == boh.map(MarkKind::Boh) && line.is_found());
        let moved = line.and_then(|(boh, line)| {
            let nearest = |paths| path::nearest_on(paths, middle);
            Some(nearest(line.painted.near_side())? - nearest(&sampler.guides.marks[*boh].near)?)
        });
        let moved = moved.unwrap_or_default();
        let beside = |at: &DVec2| at.distance(middle + moved) < TICKS.beside * sampler.guides.unit;
        let is_uncovered =
            sampler.marked.ground.is_some() || line.is_some_and(|(_, line)| line.seen_at().filter(beside).count() >= 3);
        let path = path.iter().map(|point| point + moved).collect();
        Some(Self {
            sampler,
            mark_index,
            ink: paint::ycc(guide.ink),
            path,
            moved,
            is_on_ruler: boh.is_none(),
            is_uncovered,
        })
    }

    fn chord(&self) -> DVec2 {
        self.path[self.path.len() - 1] - self.path[0]
    }

    fn normal(&self) -> DVec2 {
        self.chord().normalize_or(DVec2::X).perp()
    }

    fn is_cut(&self) -> bool {
        let margin = self.normal() * (self.sampler.line_width_px / 2.0 + 1.0);
        [margin, -margin].iter().any(|margin| !self.sampler.marked.shows(path::middle(&self.path) + margin))
    }

    fn stations(&self, shift: DVec2) -> Vec<Station> {
        let guides = self.sampler.guides;
        let all = guides.stations(&[self.path.iter().map(|point| point + shift).collect()], guides.unit.round());
        let end = (all.len() as f64 * TICKS.end).ceil() as usize;
        all.get(end..all.len().saturating_sub(end)).unwrap_or_default().to_vec()
    }

    fn profile(&self, shift: DVec2) -> Profile {
        self.sampler.profile(&self.stations(shift), Some(self.mark_index), &[])
    }

    /// How far the tick that is `shift` away has slid along itself, if both its ends show.
    fn slide_px(&self, shift: DVec2, pen: &Pen) -> Option<f64> {
        let guides = self.sampler.guides;
        let chord = self.chord();
        let along = chord.try_normalize()?;
        let half_px = chord.length() / 2.0;
        let centre = self.path[0] + chord / 2.0 + shift;
        let mut gatherer = Gatherer::new(self.sampler.marked, half_px + STRETCHES.reach * guides.unit);
        let axis = usize::from(along.y.abs() > along.x.abs());
        let reach_px = f64::from(pen.width_px / 2.0 - 0.5).max(0.5);
        let rows = (2.0 * reach_px).ceil() as i32 + (half_px * along[1 - axis].abs()) as i32 + 1;
        for row in -rows..=rows {
            let at = centre + DVec2::AXES[1 - axis] * f64::from(row);
            let at = at - DVec2::AXES[axis] * ((at - centre).dot(along) / along[axis]);
            let is_clear = |pixel: DVec2, along_px: f64| {
                let is_other = |near: Neighbour| {
                    near.mark != self.mark_index && (near.side == Side::Near || self.sampler.may_show_far_side)
                };
                // Only the ends matter, and the BOH crosses the middle.
                along_px.abs() > half_px / 2.0
                    && (pixel - centre).perp_dot(along).abs() <= reach_px
                    && !guides.near(pixel, (self.sampler.line_width_px / guides.unit).min(Guides::REACH)).any(is_other)
            };
            gatherer.add(Station { at, axis, normal: along }, is_clear);
        }
        let profile = gatherer.finish();
        // Along its middle, a tick is all of its innermost band.
        let section = Section::new(&[Band { edge: 1.0, ..pen.section.bands()[0] }])?;
        // Round caps lengthen it by its own width.
        let fitters = [0.0, 0.45, 0.9].map(|caps| {
            let width_px = 2.0 * half_px as f32 + caps * pen.width_px;
            profile.fitter(self.ink, &Pen { width_px, shadow: 0.0, section, ..*pen })
        });
        let fits = fitters.iter().filter_map(|fitter| {
            let peak = fitter.peak(fitter.curve().best()?.0);
            let [Some(first), Some(last)] = fitter.edges([peak.across_px])[0].sides else { return None };
            (first.min(last) > LINES.seen / 2.0).then_some((peak, [first, last]))
        });
        let (peak, ends) = fits.max_by(|a, b| a.0.gain.total_cmp(&b.0.gain))?;
        // Glare or a vein may lengthen one end. It has slid only if both ends are clearly better there.
        let has_moved =
            |end: usize| fitters.iter().all(|fitter| fitter.edges([0.0])[0].sides[end] < Some(ends[end] - LINES.seen));
        Some(if has_moved(0) && has_moved(1) { peak.across_px } else { 0.0 })
    }

    /// The best tick in a profile that was taken `shift` away.
    fn find(&self, profile: &Profile, shift: DVec2, pen: &Pen) -> Option<FoundTick> {
        let fitter = profile.fitter(self.ink, pen);
        let peak = fitter.peak(fitter.curve().best()?.0);
        (peak.gain >= TICKS.in_place).then(|| {
            let shift = shift + self.normal() * peak.across_px;
            let slide_px = self.slide_px(shift, pen);
            // A ruler's tick marks a height, and may start anywhere.
            let slid_px = slide_px.filter(|_| !self.is_on_ruler).unwrap_or(0.0);
            // One of Hub's may be an open tube, which from aside shows more of one end than of the other.
            let aside =
                self.sampler.marked.ground.map_or(0.0, |_| self.sampler.guides.obliqueness(path::middle(&self.path)));
            let open_px = (aside * f64::from(pen.width_px) / 2.0).min(slid_px.abs());
            let slide = self.chord().normalize_or_zero() * (slid_px - open_px.copysign(slid_px));
            FoundTick {
                shift: shift + slide,
                gain: peak.gain,
                uncertainty_px: fitter.uncertainty_px(&peak).hypot(open_px / ERRORS),
                has_both_ends: slide_px.is_some(),
            }
        })
    }

    fn reading(&self, profile: &Profile, pen: &Pen, is_width_known: bool) -> Reading {
        let guides = self.sampler.guides;
        if self.is_cut() && !is_width_known {
            return Reading::of(Sighting::Hidden);
        }
        let is_sure = |found: &FoundTick| found.has_both_ends && found.gain >= 2.0 * TICKS.in_place;
        let in_place = profile.fitter(self.ink, pen).gain(0.0);
        let near = self.find(profile, DVec2::ZERO, pen).filter(|found| {
            found.shift.dot(self.normal()).abs() < guides.unit || (is_sure(found) && in_place < TICKS.in_place)
        });
        let is_bare = in_place < TICKS.absent
            && self.is_uncovered
            && !self.is_cut()
            // A known ground has holes where there are labels, and may be the backdrop at the core's end.
            && (self.sampler.marked.ground.is_some() || self.sampler.is_rock(self.sampler.color_at(&self.stations(DVec2::ZERO))));
        match near {
            Some(found) => {
                let at = path::middle(&self.path) - self.moved;
                let moved = if found.has_both_ends { self.moved } else { DVec2::ZERO };
                let uncertainty_px = found.uncertainty_px.max(CERTAINTY.least_error_px);
                Reading::with_error(Sighting::Found { at, seen_at: at + moved + found.shift }, uncertainty_px)
            }
            None if is_bare => Reading::of(Sighting::Missing),
            None => Reading::of(Sighting::Hidden),
        }
    }
}
