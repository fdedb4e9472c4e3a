//! Learns how an image's dots look, and how strongly they show.
//!
//! Every style is tried on the places where the record has dots, or else all along an ellipse. The winner is tuned on the
//! two clearest dots.

use glam::DVec2;

use super::{Dot, Finder, Place};
use crate::{
    compare::{
        example::{Example, say, support},
        paint::Pen,
        pen,
        tuning::DOTS,
    },
    dial::{Dial, tuned},
    input::Section,
    numbers::{best, highest, median},
};

/// The dots' pen, and their usual gain.
#[derive(Debug, Clone, Copy)]
pub struct DotLook {
    pub pen: Pen,
    usual: f32,
}

impl DotLook {
    /// The look of some places with these gains, if at least two of them, or the only one, are dots.
    pub(super) fn of(pen: Pen, gains: impl ExactSizeIterator<Item = f32>) -> Option<Self> {
        let needed = gains.len().min(2);
        let gains: Vec<f64> = gains.filter(|&gain| gain >= DOTS.seen).map(f64::from).collect();
        let usual = median(gains.iter().copied())? as f32;
        (gains.len() >= needed && usual >= 2.0 * DOTS.seen).then_some(Self { pen, usual })
    }

    pub fn opaque(self) -> Self {
        Self { pen: Pen { opacity: 1.0, ..self.pen }, ..self }
    }

    pub fn radius_px(&self) -> f64 {
        self.pen.radius_px().into()
    }

    /// Whether a dot has a share of the usual gain.
    pub(super) fn accepts(&self, dot: &Dot, share: f32) -> bool {
        dot.gain >= DOTS.seen.max(share * self.usual)
    }

    /// Whether a dot is as strong as the others are.
    pub fn is_typical(&self, dot: &Dot) -> bool {
        self.accepts(dot, DOTS.settled)
    }

    /// How many usual dots some are worth together. None counts for more than one.
    pub fn worth(&self, dots: &[Dot]) -> f32 {
        dots.iter().map(|dot| (dot.gain / self.usual).min(1.0)).sum()
    }

    /// Whether a place with this gain is clearly unlike those that have a dot.
    pub(super) fn tells_apart(&self, gain: f32) -> bool {
        self.usual - gain >= DOTS.clear
    }

    /// Whether the dots are strong enough to tell from a bare place, which loses about as much gain as a dot has.
    pub fn is_clear(&self) -> bool {
        self.tells_apart(-self.usual)
    }

    /// Whether they show so clearly that a line with none is no trio's.
    pub fn is_strong(&self) -> bool {
        self.accepts_gain(DOTS.clear)
    }

    pub fn accepts_gain(&self, least: f32) -> bool {
        self.usual >= least
    }

    /// Whether the other's dots would not pass for typical ones of this look.
    pub(super) fn outshines(&self, other: &Self) -> bool {
        other.usual < DOTS.settled * self.usual
    }

    /// The one that shows its dots more clearly.
    pub(super) fn clearer(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        first.into_iter().chain(second).max_by(|a, b| a.usual.total_cmp(&b.usual))
    }

    /// Whether a rival is the dot, and not what was fitted in its place. One that shares most of its pixels with that is
    /// the same dot, better centred.
    pub(super) fn prefers(&self, rival: &Dot, in_place: &Dot) -> bool {
        let apart = rival.at.distance(in_place.at) / self.radius_px();
        let margin = if apart < 0.5 { 1.0 } else { DOTS.settled };
        rival.gain * margin > in_place.gain
    }

    pub(super) fn overlap(&self, a: DVec2, b: DVec2) -> bool {
        a.distance(b) < self.radius_px()
    }
}

/// A dot, and the same on the other side of its ellipse.
fn both_ways(dot: Pen) -> [Pen; 2] {
    [dot, Pen { is_under_line: !dot.is_under_line, ..dot }]
}

impl Finder<'_> {
    /// Over a known ground, the dots' style has been fitted to this very image. They may all hide in burned-in ones, so
    /// their usual gain is that of a dot on bare rock.
    pub(super) fn assumed_look(&self) -> Option<DotLook> {
        let style = self.sampler.look.dot.filter(|_| self.sampler.marked.ground.is_some())?;
        Some(self.on_bare_rock(self.pen.styled(&style, style.width_px[0])))
    }

    pub(super) fn on_bare_rock(&self, pen: Pen) -> DotLook {
        DotLook { pen, usual: DOTS.gain_for_a_cell * (pen.radius_px() / self.cell_px() as f32).max(DOTS.least_radius) }
    }

    /// A disc with each usual outline, on each side of its line.
    fn outlined(&self, disc: Pen) -> impl Iterator<Item = Pen> + use<> {
        let outline_px = (0.2 * disc.width_px).clamp(0.8, 1.5 * self.scale() as f32);
        let outlined = Pen { outline_px, ..disc };
        DOTS.outlines.into_iter().flat_map(move |outline_level| both_ways(Pen { outline_level, ..outlined }))
    }

    /// Any narrower, and its line would hide it. An outline that is over the line shows all the same.
    fn least_width_px(&self, dot: &Pen) -> f32 {
        self.pen.width_px + if dot.outline_px > 0.0 && !dot.is_under_line { 0.0 } else { 1.2 }
    }

    /// The dots to start a search from: the app's own at each size, or else plain and outlined discs.
    fn starts(&self) -> Vec<Pen> {
        if let Some(style) = &self.sampler.look.dot {
            // A dot's edge is sharp and far from its centre, so it needs finer steps than a line.
            let widths_px =
                pen::sizes(pen::width_limits_px(style), DOTS.size_step, DOTS.longest_step * self.cell_px() as f32);
            return widths_px.map(|width_px| self.pen.styled(style, width_px)).collect();
        }
        let pens = DOTS.radii.into_iter().flat_map(|radius| {
            let disc = Pen { width_px: 2.0 * radius * self.scale() as f32, section: Section::SOLID, ..self.pen };
            // Which is on top shows only in an outline, or in the shadow that the one casts on the other.
            let plain = both_ways(disc).into_iter().take(if disc.shadow > 0.0 { 2 } else { 1 });
            plain.chain(self.outlined(disc))
        });
        pens.filter(|pen| pen.width_px > self.least_width_px(pen)).collect()
    }

    pub(super) fn pen_in_place<'p>(&self, places: impl ExactSizeIterator<Item = &'p Place>) -> Option<Pen> {
        let step = places.len().div_ceil(DOTS.most_examples).max(1);
        Some(self.best_pen(&places.step_by(step).collect::<Vec<_>>(), DOTS.most_examples)?.0)
    }

    /// The look of the `most` dots that some places may have.
    pub(super) fn learn(&self, places: &[&Place], most: usize) -> Option<DotLook> {
        let (pen, examples) = self.best_pen(places, most)?;
        DotLook::of(pen, examples.into_iter().map(|example| example.centred(&pen).gain(&pen)))
    }

    /// Their pen, and where it has them.
    fn best_pen(&self, places: &[&Place], most: usize) -> Option<(Pen, Vec<Example>)> {
        let tried = |pen: Pen, places: &[&Place]| {
            // A large dot is not missed by a wider step.
            let step = if pen.width_px > 7.0 * self.cell_px() as f32 && places.len() > 1 { 2 } else { 1 };
            let best = places.iter().filter_map(|Place { patch, ink, centres }| {
                let (at, gain) = patch.fitter(*ink, &pen).best_of(centres.iter().copied().step_by(step))?;
                Some((say(gain), Example::of_dot(patch, *ink, at)))
            });
            let (gains, examples): (Vec<f32>, Vec<Example>) = highest(best, most, |best| best.0).into_iter().unzip();
            (gains.iter().sum::<f32>(), pen, examples)
        };
        // Where every place should have a dot, half of them are enough to drop most starts.
        let few: Vec<&Place> = places.iter().copied().step_by(if places.len() <= most { 2 } else { 1 }).collect();
        let finalists = highest(self.starts().into_iter().map(|pen| tried(pen, &few)), DOTS.finalists, |tried| tried.0);
        let again = |first: (f32, Pen, _)| if few.len() < places.len() { tried(first.1, places) } else { first };
        let (_, start, examples) = best(finalists.into_iter().map(again), |tried| tried.0)?;
        (!examples.is_empty()).then(|| (self.refined(start, &examples), examples))
    }

    /// The pen near `start` that best fits the two clearest examples.
    ///
    /// A pen of the wrong size fits one side of a dot, and so pulls it off its centre, where that size then fits best. So
    /// if centring the examples matters, the pen is also sized on them as they were.
    fn refined(&self, start: Pen, examples: &[Example]) -> Pen {
        let clearest = highest(examples.iter().cloned(), 2, |example| example.gain(&start));
        let centred = |pen: &Pen| clearest.iter().map(|example| example.clone().centred(pen)).collect::<Vec<_>>();
        let moved = centred(&start);
        let pen = self.sized(start, &moved);
        if support(&moved, &start) < DOTS.pulled * support(&clearest, &start) {
            return pen;
        }
        best([pen, self.sized(start, &clearest)], |pen| support(&centred(pen), pen)).unwrap_or(pen)
    }

    /// The pen near `start` that best fits some examples where they are.
    fn sized(&self, start: Pen, examples: &[Example]) -> Pen {
        let gain = |pen: &Pen| support(examples, pen);
        let unit = self.scale() as f32;
        if let Some(style) = &self.sampler.look.dot {
            return tuned(start, &[pen::width_dial(0.6 * unit, pen::width_limits_px(style))], gain);
        }
        let sized = |pen: Pen| {
            let width = pen::width_dial(0.6 * unit, [self.least_width_px(&pen), 17.0 * unit]);
            let outline =
                Dial::<Pen>::new(|pen| &mut pen.outline_px, 0.3 * unit, (0.5, (0.35 * pen.width_px).min(2.5 * unit)));
            let shadow = Dial::<Pen>::new(|pen| &mut pen.shadow, 0.3, (0.0, 0.7));
            let dials: &[_] = if pen.outline_px > 0.0 { &[width, outline, shadow] } else { &[width, shadow] };
            tuned(pen, dials, gain)
        };
        let disc = sized(best(both_ways(start), gain).unwrap_or(start));
        if disc.outline_px > 0.0 {
            return disc;
        }
        // An outline is so thin that every start may have missed it, and found only what its shadow leaves of the disc.
        let wider = (1..=DOTS.outline_steps).map(|step| disc.width_px + f32::from(step) * DOTS.outline_step * unit);
        let outlined = wider.flat_map(|width_px| self.outlined(Pen { width_px, shadow: start.shadow, ..disc }));
        let better = best([disc].into_iter().chain(outlined), gain);
        better.filter(|pen| pen.outline_px > 0.0).map_or(disc, sized)
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::{
        compare::{
            Guides, paint,
            sampler::Sampler,
            tests::{BLUE, marked, rock, with},
        },
        scene::{Framing, testing::scene_of},
    };

    /// The pen that `start` leads to, on a dot of this radius with a white outline, and how far off centre it then is.
    fn refined(start: Pen, radius_px: f64) -> (Pen, f64) {
        let at = DVec2::splat(24.0);
        let filled = with(rock(), BLUE, |point| point.distance(at) < radius_px);
        let image = with(filled, Vec3::splat(255.0), |point| (point.distance(at) - radius_px).abs() < 0.75);
        refined_on(&image, start)
    }

    /// The same on any dot in the middle of [`rock`].
    fn refined_on(image: &image::RgbaImage, start: Pen) -> (Pen, f64) {
        let at = DVec2::splat(24.0);
        let scene = scene_of(&serde_json::json!({ "bohAngles": [90, 90] }), &[]);
        let guides = Guides::new(&scene, scene.camera(Framing::whole(image.dimensions())), image);
        let finder = Finder { sampler: &Sampler::new(&guides, marked(image)), lines: &[], pen: Pen::plain(3.0, 1.0) };
        let ink = paint::ycc(BLUE);
        let patch = std::sync::Arc::new(finder.patch(at, 0.0, ink));
        let pen = finder.refined(start, &[Example::of_dot(&patch, ink, at)]);
        (pen, patch.fitter(ink, &pen).climb(at).0.distance(at))
    }

    #[test]
    fn a_far_rival_must_be_much_better_and_a_near_one_only_better() {
        let look = DotLook { pen: Pen::plain(12.0, 1.0), usual: 130.0 };
        let dot = |x: f64, gain: f32| Dot { at: DVec2::X * x, gain, uncertainty_px: 0.3 };
        assert!(look.prefers(&dot(180.0, 200.0), &dot(0.0, 50.0)));
        assert!(!look.prefers(&dot(180.0, 150.0), &dot(0.0, 100.0)));
        assert!(look.prefers(&dot(4.0, 200.0), &dot(0.0, 100.0)) && look.prefers(&dot(1.0, 110.0), &dot(0.0, 100.0)));
    }

    #[test]
    fn an_outline_is_found_from_the_disc_within_it() {
        let (pen, _) = refined(Pen::plain(12.0, 1.0), 6.7);
        assert!(pen.outline_px > 0.0 && pen.outline_level > 200.0 && (pen.width_px - 13.4).abs() < 0.6, "{pen:?}");
    }

    #[test]
    fn an_outline_is_found_from_a_disc_that_lies_far_within_it() {
        let at = DVec2::splat(24.0);
        let shaded = with(rock(), BLUE * 0.4, |point| point.distance(at) < 6.6);
        let filled = with(shaded, BLUE, |point| point.distance(at) < 4.5);
        let image = with(filled, Vec3::splat(255.0), |point| (point.distance(at) - 6.6).abs() < 0.75);
        let (pen, _) = refined_on(&image, Pen { shadow: 0.5, ..Pen::plain(8.0, 1.0) });
        assert!(pen.outline_px > 0.0 && (pen.width_px - 13.2).abs() < 0.8, "{pen:?}");
    }

    #[test]
    fn a_start_of_the_wrong_size_does_not_pull_a_dot_off_its_centre() {
        for width_px in [12.0, 12.4, 12.8, 15.0] {
            let (pen, off_px) =
                refined(Pen { outline_px: 1.5, outline_level: 255.0, ..Pen::plain(width_px, 1.0) }, 7.0);
            assert!((pen.width_px - 14.0).abs() < 0.5 && off_px < 0.15, "{off_px} px off with {pen:?}");
        }
    }
}
