//! Learns how an image's dots look, and how plainly they show.
//!
//! Every style is tried at a glance, on the places where the record has dots or else all along an ellipse. The best few
//! are weighed in full, and the winner is tuned on the two clearest dots.

use glam::DVec2;

use super::{
    Dot, ELSEWHERE, Finder, PLAINLY, SEEN, Site, best_of,
    patch::DotPatch,
    pen::{DotExample, DotPen},
};
use crate::{compare::paint::Ycc, numbers::median};

/// A dot is called missing only if its place gains at least this much less than a dot usually does. Where dots are
/// fainter than that, one that is not seen may be there all the same.
const CLEAR: f32 = 130.0;
/// What a dot of Hub's gains on bare rock, for each cell of its radius. One that is smaller than this many cells must
/// gain as much as one of that size, or specks would pass for it.
const GAIN_FOR_A_CELL: f32 = 22.0;
const LEAST_RADIUS: f32 = 4.0;
/// How many of the styles that look best at a glance are weighed in full.
const FINALISTS: usize = 5;
/// The style is learnt from no more dots than this.
const MOST_EXAMPLES: usize = 6;

/// The dots' style, and their usual gain.
#[derive(Debug, Clone, Copy)]
pub struct DotLook {
    pub style: DotPen,
    usual: f32,
}

impl DotLook {
    /// Whether a dot has a share of the usual gain.
    pub(super) fn accepts(&self, dot: &Dot, share: f32) -> bool {
        dot.gain >= SEEN.max(share * self.usual)
    }

    /// Whether a dot is as plain as its fellows are.
    pub fn is_typical(&self, dot: &Dot) -> bool {
        self.accepts(dot, PLAINLY)
    }

    /// Whether some dots, clearest first, are together as plain as two of their fellows.
    pub fn are_typical(&self, dots: &[Dot]) -> bool {
        let pooled: f32 = dots.iter().take(3).map(|dot| dot.gain).sum();
        dots.get(1).is_some_and(|second| self.accepts(second, ELSEWHERE)) && pooled >= 2.0 * PLAINLY * self.usual
    }

    /// Whether a place with this gain is plainly unlike those that have a dot.
    pub(super) fn tells_apart(&self, gain: f32) -> bool {
        self.usual - gain >= CLEAR
    }

    /// Whether the dots are plain enough to tell from a bare place, which loses about as much gain as a dot has.
    pub(super) fn is_clear(&self) -> bool {
        self.tells_apart(-self.usual)
    }

    pub(super) fn accepts_gain(&self, least: f32) -> bool {
        self.usual >= least
    }

    /// The one that shows its dots more plainly.
    pub(super) fn clearer(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        first.into_iter().chain(second).max_by(|a, b| a.usual.total_cmp(&b.usual))
    }

    /// Whether dots at two places would share most of their pixels.
    pub(super) fn is_mostly_one(&self, a: DVec2, b: DVec2) -> bool {
        a.distance(b) < f64::from(self.style.outer_px()) / 2.0
    }

    pub(super) fn overlap(&self, a: DVec2, b: DVec2) -> bool {
        a.distance(b) < f64::from(self.style.outer_px())
    }
}

impl Finder<'_> {
    /// Over a known ground, the dots' style has been fitted to this very image. They may all hide in burned-in ones, so
    /// their usual gain is that of a dot on bare rock.
    pub(super) fn assumed_look(&self) -> Option<DotLook> {
        let style = self.survey.guides.scene.look.dot.filter(|_| self.survey.marked.ground.is_some())?;
        let style = DotPen::styled(&style, self.pen, style.width_px[0]);
        Some(DotLook { style, usual: GAIN_FOR_A_CELL * (style.radius_px / self.cell_px() as f32).max(LEAST_RADIUS) })
    }

    pub(super) fn learn_along(&self, strip: &[(DotPatch, Vec<DVec2>)], ink: Ycc) -> Option<DotLook> {
        let cell_px = self.cell_px();
        let tried = self.starts().into_iter().map(|style| {
            let stamp = style.stamp(ink, cell_px);
            // A large dot is not missed by a wider step.
            let step = if style.radius_px > 3.5 * cell_px as f32 && strip.len() > 1 { 2 } else { 1 };
            let best = strip.iter().filter_map(|(patch, centres)| {
                let (at, gain) = best_of(patch, &stamp, centres.iter().copied().step_by(step))?;
                Some((DotExample { patch, ink, at }, gain))
            });
            let mut best: Vec<_> = best.collect();
            best.sort_by(|a, b| b.1.total_cmp(&a.1));
            best.truncate(3);
            (best.iter().map(|(_, gain)| gain.max(0.0)).sum::<f32>(), style, best)
        });
        let tried =
            tried.map(|(glance, style, best)| (glance, style, best.into_iter().map(|(example, _)| example).collect()));
        self.best_look(tried.collect())
    }

    /// The look of one dot that is within a few pixels of a place.
    pub(super) fn learn_near(&self, at: DVec2, ink: Ycc) -> Option<DotLook> {
        let unit = self.survey.guides.unit;
        let centres = (0..9).map(|n| at + DVec2::new(f64::from(n % 3 - 1), f64::from(n / 3 - 1)) * 1.3 * unit);
        self.learn_along(&[(self.patch(at, 2.0, ink), centres.collect())], ink)
    }

    /// The look from the best of some styles, each with its examples and their gain at a glance.
    fn best_look(&self, mut tried: Vec<(f32, DotPen, Vec<DotExample>)>) -> Option<DotLook> {
        tried.sort_by(|a, b| b.0.total_cmp(&a.0));
        let supported =
            tried.iter().take(FINALISTS).map(|(_, style, examples)| (style.support(examples), style, examples));
        let (_, &start, examples) = supported.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 0.0)?;
        self.look(start, examples)
    }

    /// The look that `start` leads to, if at least two examples, or the only one, are then dots.
    fn look(&self, start: DotPen, examples: &[DotExample]) -> Option<DotLook> {
        let style = start.refined(examples, self.scale());
        let gain =
            |example: &DotExample| example.patch.climb(&style.stamp(example.ink, example.patch.cell_px), example.at).1;
        let gains: Vec<f64> = examples.iter().map(gain).filter(|&gain| gain >= SEEN).map(f64::from).collect();
        let usual = median(gains.iter().copied())
            .filter(|&usual| gains.len() >= examples.len().min(2) && usual >= 2.0 * f64::from(SEEN))?;
        Some(DotLook { style, usual: usual as f32 })
    }

    pub(super) fn learn_in_place(&self, sites: &[Site]) -> Option<DotLook> {
        let chosen = sites.iter().step_by(sites.len().div_ceil(MOST_EXAMPLES).max(1));
        let examples: Vec<_> =
            chosen.map(|site| DotExample { patch: &site.patch, ink: site.ink, at: site.at }).collect();
        let tried = self.starts().into_iter();
        self.best_look(tried.map(|style| (style.glance(&examples), style, examples.clone())).collect())
    }
}
