//! Measures the BOHs and the ellipses, each along its whole length.

use glam::{DVec2, DVec3, Vec2, Vec4Swizzles};
use rayon::prelude::*;

use super::{
    MARKS_TO_A_THREAD, Reading, Sighting,
    example::Example,
    paint::{self, Pen, Ycc},
    painted::Painted,
    pen,
    profile::Peak,
    sampler::Sampler,
    trace::{Stretch, Trace},
    tuning::{CERTAINTY, LINES, MODEL},
};
use crate::{
    numbers::{best, median},
    scene::{Mark, MarkKind, Path, Side, path},
};

/// A line as the image has it.
#[derive(Debug, Clone)]
pub struct Line {
    /// Where it was last sought, which is within a pixel or two of the truth if it was found.
    pub mark: Mark,
    pub trace: Trace,
    /// The exact line that fits best, and both sides of it, as far as the image may show them.
    pub drawn: Mark,
    pub painted: Painted,
}

fn shows_a_line(trace: &Trace) -> bool {
    trace.in_line().count() >= LINES.least_stretches && (trace.share() >= LINES.least_share)
}

impl Line {
    /// Seeks `mark` near where it is, and follows it if it is a little way off. `mark_index` is the index
    /// of the scene's mark that it stands for.
    pub fn follow(
        sampler: &Sampler,
        mut mark: Mark,
        mark_index: Option<usize>,
        stretches: Vec<Stretch>,
        mut pen: Pen,
    ) -> Self {
        let ink = paint::ink_of(mark.color);
        let unit = sampler.guides.unit;
        let radius_m = sampler.guides.scene.radius_m.value;
        let mut trace = Trace::new(stretches, ink, &pen, unit);
        for _ in 0..4 {
            if trace.in_line().count() < LINES.least_stretches || trace.change_px() < LINES.followed * unit {
                break;
            }
            let moved = mark.moved(trace.change, radius_m);
            match Trace::new(sampler.stretches(&moved, mark_index), ink, &pen, unit) {
                next if next.gain() > trace.gain() => (mark, trace) = (moved, next),
                _ => break,
            }
        }
        // With no antialiasing, or little, two lines of one width may differ by a pixel. A pen that is too wide or too narrow
        // then fits now one edge and now the other.
        let is_on_bare_ground = sampler.marked.ground.is_some() && trace.in_line().all(|(_, peak)| !peak.is_on_ink);
        if is_on_bare_ground && shows_a_line(&trace) && trace.scatter_px() > LINES.unsteady_px {
            for other in LINES.expected_widths.map(|times| Pen { width_px: pen.width_px * times, ..pen }) {
                let next = Trace::new(trace.stretches.clone(), ink, &other, unit);
                if next.gain() > trace.gain() {
                    (pen, trace) = (other, next);
                }
            }
        }
        if !shows_a_line(&trace) {
            trace.change = DVec3::ZERO;
        }
        let drawn = mark.moved(trace.change, radius_m);
        let [near, far] = [Side::Near, Side::Far].map(|side| sampler.paths(&drawn, side));
        Self { painted: Painted::new(mark.kind, near, far, ink, pen).along(&trace.stretches), mark, trace, drawn }
    }

    pub fn is_found(&self) -> bool {
        shows_a_line(&self.trace)
    }

    /// Whether it was found, or is taken to be in its place because the ground has a line there that would hide it.
    pub fn is_there(&self, sampler: &Sampler) -> bool {
        self.is_found() || self.is_burned_in(sampler)
    }

    /// Whether a known ground has its ink along its place, or as near to it as a lift may leave it.
    pub fn is_burned_in(&self, sampler: &Sampler) -> bool {
        let Some(ground) = sampler.marked.ground else { return false };
        let hue = self.painted.ink.yz().normalize_or_zero();
        let is_inked = |stretch: &&Stretch| {
            let across = (-3..=3).map(|step| stretch.at + stretch.normal * f64::from(step) * sampler.guides.unit);
            let mut pixels = across.filter_map(|at| ground.get(at.as_ivec2()));
            pixels.any(|pixel| hue == Vec2::ZERO || (pixel.ground - pixel.rock).yz().dot(hue) > LINES.tinted)
        };
        let in_view = || self.trace.stretches.iter().filter(|stretch| stretch.profile.shows_the_middle);
        in_view().filter(is_inked).count() as f64 >= LINES.least_share * in_view().count() as f64
    }

    /// The gain that is surely the line's own. A stretch with an edge on burned-in ink is left out, since what we get wrong
    /// about that ink looks like the edge of another line.
    pub fn sure_gain(&self) -> f32 {
        self.trace.in_line().filter(|(_, peak)| !peak.is_on_ink).map(|(_, peak)| peak.gain).sum()
    }

    pub fn seen_at(&self) -> impl Iterator<Item = DVec2> {
        self.trace.seen().map(|(stretch, peak)| stretch.at + stretch.normal * peak.across_px)
    }

    /// Where something hides both the line and the rock beside it.
    pub fn covered_at(&self, sampler: &Sampler) -> impl Iterator<Item = DVec2> {
        let unseen = self.trace.stretches.iter().zip(&self.trace.peaks).filter(|(_, peak)| peak.is_none());
        let is_covered = |stretch: &&Stretch| {
            stretch.profile.shows_the_middle
                && !sampler.is_rock(stretch.middle)
                && !stretch.profile.flanks().all(|color| sampler.is_rock(color))
        };
        unseen.map(|(stretch, _)| stretch).filter(is_covered).map(|stretch| stretch.at)
    }

    /// How far it typically is from some paths.
    pub fn distance_px(&self, paths: &[Path]) -> f64 {
        median(self.seen_at().map(|at| path::distance(paths, at).min(f32::MAX.into()))).unwrap_or(f64::MAX)
    }

    /// For each stretch, whether it clearly lacks the line. Bare rock does if its gain is `below` this. Pencil or a vein
    /// along the place may mislead the fit, so there it takes far more. A label hides the rock beside the place too.
    fn lacking(&self, sampler: &Sampler, below: f32, below_on_pencil: f32) -> Vec<bool> {
        let Painted { ink, pen, .. } = self.painted;
        let lacks = |(stretch, peak): (&Stretch, &Option<_>)| {
            let rock = stretch.profile.flanks().chain([stretch.middle]).filter(|&color| sampler.is_rock(color)).count();
            // A known ground has holes where there are labels, and a hairline takes the colour of any pencil under it.
            let below = match rock {
                3 => below,
                0 if sampler.marked.ground.is_none() => return false,
                _ if pen.width_px < LINES.hairline * pen.color_blur_px => return false,
                _ => below_on_pencil,
            };
            peak.is_none() && stretch.profile.shows_the_middle && stretch.profile.fitter(ink, &pen).gain(0.0) < below
        };
        self.trace.stretches.iter().zip(&self.trace.peaks).map(lacks).collect()
    }

    /// What the line says of the scene's mark `mark_index`.
    pub fn reading(&self, sampler: &Sampler, mark_index: usize) -> Reading {
        if !self.is_found() {
            let lacking = self.lacking(sampler, LINES.absent_all_along, LINES.absent);
            let count = lacking.iter().filter(|&&lacks| lacks).count();
            let is_missing = count >= LINES.least_stretches && count * 4 >= lacking.len();
            return Reading::of(if is_missing { Sighting::Missing } else { Sighting::Hidden });
        }
        // A BOH is straight, so it bears a longer median than an ellipse does.
        let window = (self.trace.seen().count() / if self.mark.kind.is_boh() { 3 } else { 5 }).max(3) | 1;
        let sighting = sampler.guides.marks[mark_index].sighting(self.steadied(window, sampler.guides.unit));
        let Sighting::Found { at, seen_at } = sighting else {
            return Reading { seen: self.seen_at().collect(), ..Reading::of(Sighting::Missing) };
        };
        let has_gap = at.distance(seen_at) < LINES.followed * sampler.guides.unit
            && self.lacking(sampler, LINES.absent, f32::MIN).windows(LINES.gap).any(|run| !run.contains(&false));
        let count = self.trace.seen().count() as f64;
        // The offset is that of the worst place, which is at an end, where only half of the stretches tell.
        let uncertainty_px =
            (self.trace.noise_px() * (3.0 / count.min(CERTAINTY.independent / 2.0)).sqrt()).hypot(self.bias_px());
        let sighting = if has_gap { Sighting::Missing } else { self.in_other_ink(sampler).unwrap_or(sighting) };
        Reading {
            seen: self.seen_at().collect(),
            judged: count / self.trace.stretches.len() as f64,
            ..Reading::with_error(sighting, uncertainty_px)
        }
    }

    /// The error that all its stretches share, so that their scatter does not show it.
    pub fn bias_px(&self) -> f64 {
        let has_width = self.trace.seen().filter(|(_, peak)| peak.has_both_edges).count() >= LINES.least_stretches;
        let blurred_px = CERTAINTY.per_blur * f64::from(self.painted.pen.color_blur_px);
        blurred_px.hypot(if has_width { 0.0 } else { CERTAINTY.borrowed_width_px })
    }

    /// The colour that its pen must have had, as each stretch tells.
    pub fn inks(&self, pen: &Pen) -> Vec<Ycc> {
        self.trace.in_line().filter_map(|(stretch, peak)| stretch.profile.ink_at(pen, peak.across_px)).collect()
    }

    /// What becomes of an ellipse that another ink fits better: a shadow or a casing gains much in any colour. The decoys
    /// are the other trios' inks, and its own with the hue turned.
    fn in_other_ink(&self, sampler: &Sampler) -> Option<Sighting> {
        let Painted { ink, pen, .. } = self.painted;
        self.mark.kind.is_ellipse().then_some(())?;
        let seen = paint::median_color(&self.inks(&pen));
        let turned = [-1.0, 1.0].map(|way| Vec2::from_angle(way * LINES.other_hue_rad).rotate(ink.yz()));
        let others =
            sampler.guides.marks.iter().filter(|guide| guide.kind.is_ellipse()).map(|guide| paint::ycc(guide.ink));
        if sampler.marked.ground.is_some() {
            // A lamp may turn the hue of a line of Hub's, so every ink near it fits alike, and only the hues can be compared.
            let turn = |ink: Ycc| ink.yz().angle_to(seen.yz()).abs();
            let is_nearer = |other: Ycc| 2.0 * turn(other) < turn(ink) && turn(ink) > LINES.other_hue_rad / 3.0;
            return others.into_iter().any(is_nearer).then_some(Sighting::Hidden);
        }
        let decoys = others.chain(turned.map(|hue| Ycc::new(ink.x, hue.x, hue.y, 0.0)));
        let decoy = best(decoys.filter(|decoy| decoy.distance(ink) > MODEL.neutral), |decoy| -decoy.distance(seen))?;
        (decoy.distance(seen) < LINES.tried_decoy * ink.distance(seen)).then_some(())?;
        let gain = |ink, (stretch, peak): (&Stretch, &Peak)| stretch.profile.fitter(ink, &pen).gain(peak.across_px);
        let leads: Vec<f64> = self.trace.in_line().map(|seen| (gain(decoy, seen) - gain(ink, seen)).into()).collect();
        let lead = median(leads.iter().copied()).filter(|&lead| lead > 0.0)?;
        let is_sure =
            lead > LINES.seen.into() && leads.iter().filter(|&&lead| lead > 0.0).count() * 5 >= leads.len() * 4;
        Some(if is_sure { Sighting::Missing } else { Sighting::Hidden })
    }

    /// Where each stretch has the line: on the exact line that fits best, unless the median of the
    /// `window` stretches around it is clearly not.
    fn steadied(&self, window: usize, unit: f64) -> impl Iterator<Item = DVec2> {
        let seen: Vec<_> = self.trace.seen().collect();
        let due_px = |stretch: &Stretch| stretch.sensitivity.dot(self.trace.change);
        let limit_px = (LINES.bent * unit).max(4.0 * self.trace.scatter_px()).min(LINES.followed * unit);
        (0..seen.len()).map(move |index| {
            let first = index.saturating_sub(window / 2).min(seen.len().saturating_sub(window));
            let strays = seen[first..].iter().take(window).map(|(stretch, peak)| peak.across_px - due_px(stretch));
            let stray_px = median(strays).filter(|px| px.abs() > limit_px).unwrap_or(0.0);
            let stretch = seen[index].0;
            stretch.at + stretch.normal * (due_px(stretch) + stray_px)
        })
    }
}

/// Seeks every line of one kind near its place, with the one pen that fits them best. Gives each
/// line with its index, and the pen if it found any.
pub fn trace_all(
    sampler: &Sampler,
    is_kind: fn(MarkKind) -> bool,
    boh_pen: Option<Pen>,
) -> (Vec<(usize, Line)>, Option<Pen>) {
    let guides = sampler.guides;
    let marks: Vec<_> = guides
        .scene
        .marks
        .iter()
        .enumerate()
        .filter(|(_, mark)| is_kind(mark.kind) && sampler.is_for(mark.kind))
        .collect();
    let marks = marks.into_par_iter().with_min_len(MARKS_TO_A_THREAD);
    let sought: Vec<_> =
        marks.map(|(mark_index, mark)| (mark_index, mark, sampler.stretches(mark, Some(mark_index)))).collect();
    let Some(kind) = sought.first().map(|(_, mark, _)| mark.kind) else { return (Vec::new(), None) };
    let reference_pen = boh_pen.map(|pen| sampler.pen_for(kind, pen));
    let fit = || {
        let examples: Vec<_> =
            sought.iter().flat_map(|(_, mark, stretches)| examples(sampler, stretches, mark)).collect();
        pen::fit(&examples, sampler.style(kind), reference_pen, guides.unit)
    };
    // Hub's pen has been fitted already, with its lift.
    let fitted = sampler.assumed_pen().is_none().then(fit).flatten();
    let usual = || sampler.pen_for(kind, Pen::plain(sampler.line_width_px as f32, guides.unit));
    let pen = fitted.or(reference_pen).unwrap_or_else(usual);
    let follow = |(mark_index, mark, stretches): (usize, &Mark, _)| {
        (mark_index, Line::follow(sampler, mark.clone(), Some(mark_index), stretches, pen))
    };
    let lines: Vec<_> = sought.into_par_iter().with_min_len(MARKS_TO_A_THREAD).map(follow).collect();
    let pen = fitted.filter(|_| lines.iter().any(|(_, line)| line.is_found()));
    (lines, pen)
}

/// The stretches from which a line's pen can be fitted.
pub fn examples(sampler: &Sampler, stretches: &[Stretch], mark: &Mark) -> Vec<Example> {
    let reach_px = sampler.line_width_px / 2.0 + 2.0 * sampler.guides.unit;
    let whole = stretches.iter().filter(|stretch| stretch.profile.is_whole(reach_px));
    whole.map(|stretch| Example::of_line(&stretch.profile, paint::ink_of(mark.color), mark.kind)).collect()
}
