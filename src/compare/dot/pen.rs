//! How an image's dots look. All of them share one style, so the clear ones teach it to the rest.

use glam::{DVec2, Vec4};

use super::{
    patch::{self, DotPatch},
    stamp::{STEPS_PER_PX, Stamp},
};
use crate::{
    compare::{
        paint::{Pen, Ycc},
        pen::{self, Dial},
    },
    input::{Section, Style},
};

/// The radii that the search starts from, in the image's unit.
const RADII: [f32; 7] = [1.6, 2.3, 3.1, 4.0, 5.0, 6.0, 7.2];
/// The largest dot with its outline and its fringe, in the image's unit.
pub const REACH: f64 = 11.5;
const OUTLINES: [Option<Ycc>; 3] = [Some(Vec4::new(255.0, 0.0, 0.0, 0.0)), None, Some(Vec4::new(15.0, 0.0, 0.0, 0.0))];

/// A disc in its pen's bands. Where the app's look is not known, it may have an outline centred on its edge.
#[derive(Debug, Clone, Copy)]
pub struct DotPen {
    pub radius_px: f32,
    pub outline: Option<Ycc>,
    pub outline_px: f32,
    pub is_under_line: bool,
    /// That of the lines, for its blur and its shadow.
    pub pen: Pen,
    /// The app's own, if that has been learned. Only the size is then fitted.
    pub learned: Option<Style>,
}

/// A place where a dot is thought to be.
#[derive(Clone, Copy)]
pub struct DotExample<'a> {
    pub patch: &'a DotPatch,
    pub ink: Ycc,
    pub at: DVec2,
}

impl DotPen {
    /// A dot in an app's style, in an image that has been blurred as `pen`'s was.
    pub fn styled(style: &Style, pen: Pen, width_px: f32) -> Self {
        Self {
            radius_px: width_px / 2.0,
            outline: None,
            outline_px: 0.0,
            is_under_line: style.is_under_line,
            pen: pen.styled(style, width_px),
            learned: Some(*style),
        }
    }

    /// The dots to start a search from: the app's own at each size, or else plain and outlined discs.
    pub fn starts(learned: Option<&Style>, pen: Pen, unit: f64) -> Vec<Self> {
        if let Some(style) = learned {
            // A dot's edge is sharp and far from its centre, so it needs finer steps than a line.
            let widths_px = pen::widths_px(style).into_iter().flat_map(|px| [px, px * 1.09, px * 1.19]);
            return widths_px.map(|width_px| Self::styled(style, pen, width_px)).collect();
        }
        let pen = Pen { section: Section::SOLID, ..pen };
        let styles = RADII.into_iter().flat_map(move |radius| {
            let radius_px = radius * unit as f32;
            let outline_px = (0.4 * radius_px).clamp(0.8, 1.5 * unit as f32);
            let over = OUTLINES.map(|outline| Self {
                radius_px,
                outline,
                outline_px,
                is_under_line: false,
                pen,
                learned: None,
            });
            // Which is on top shows only in an outline, or in the shadow that the one casts on the other.
            let shows_order = move |style: &Self| style.outline.is_some() || pen.shadow > 0.0;
            over.into_iter().chain(over.into_iter().filter(shows_order).map(Self::turned_over))
        });
        styles.filter(|style| style.radius_px > style.least_radius_px()).collect()
    }

    fn turned_over(self) -> Self {
        Self { is_under_line: !self.is_under_line, ..self }
    }

    /// Any smaller, and its line would hide it.
    fn least_radius_px(&self) -> f32 {
        self.pen.width_px / 2.0 + if self.outline.is_some() && !self.is_under_line { 0.0 } else { 0.6 }
    }

    pub fn stamp(&self, ink: Ycc, cell_px: f64) -> Stamp {
        let nib = self.pen.nib(patch::spread_px2(cell_px));
        let reach_px = self.outer_px() + nib.fringe_px.min(2.0 * cell_px as f32);
        let layers = (0..((self.outer_px() + nib.fringe_px) * STEPS_PER_PX) as usize).map(|step| {
            let distance_px = (step as f32 + 0.5) / STEPS_PER_PX;
            let fill = nib.band(ink, 2.0 * self.radius_px, distance_px);
            self.outline.map_or(fill, |ink| nib.band(ink, self.outline_px, distance_px - self.radius_px).over(fill))
        });
        let squareness = self.learned.map_or(0.0, |style| style.squareness);
        // A square's corners are further out than its sides.
        let reach_px = reach_px / (1.0 - squareness.max(0.0) * (1.0 - std::f32::consts::FRAC_1_SQRT_2));
        Stamp {
            layers: layers.collect(),
            ink,
            radius_px: self.radius_px,
            reach_px,
            is_under_line: self.is_under_line,
            squareness,
        }
    }

    pub fn outer_px(&self) -> f32 {
        self.radius_px + self.outline.map_or(0.0, |_| self.outline_px / 2.0)
    }

    /// The gain of the examples that have any.
    pub fn support(&self, examples: &[DotExample]) -> f32 {
        self.total(examples, DotPatch::gain)
    }

    /// The same, at a glance.
    pub fn glance(&self, examples: &[DotExample]) -> f32 {
        self.total(examples, DotPatch::glance)
    }

    fn total(&self, examples: &[DotExample], gain: fn(&DotPatch, &Stamp, DVec2) -> f32) -> f32 {
        let of_one_ink = examples.chunk_by(|a, b| a.ink == b.ink).map(|examples| {
            let stamp = self.stamp(examples[0].ink, examples[0].patch.cell_px);
            examples.iter().map(|example| gain(example.patch, &stamp, example.at).max(0.0)).sum::<f32>()
        });
        of_one_ink.sum()
    }

    /// The style near this one that best fits the two clearest examples, once they have been centred.
    pub fn refined<'a>(self, examples: &[DotExample<'a>], unit: f64) -> Self {
        let stamp = |example: &DotExample| self.stamp(example.ink, example.patch.cell_px);
        let mut ranked: Vec<_> = examples.iter().map(|e| (*e, e.patch.gain(&stamp(e), e.at))).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let centred = |(example, _): (DotExample<'a>, f32)| DotExample {
            at: example.patch.climb(&stamp(&example), example.at).0,
            ..example
        };
        let clearest: Vec<DotExample> = ranked.into_iter().take(2).map(centred).collect();
        if let Some(style) = &self.learned {
            let limits = pen::width_limits_px(style).map(|width_px| width_px / 2.0).into();
            let radius = Dial::<Self> { value: |style| &mut style.radius_px, step: 0.3 * unit as f32, limits };
            return pen::tuned(self, &[radius], |style| style.support(&clearest)).0;
        }
        let best_of = |styles: Vec<Self>| {
            let supported = styles.into_iter().map(|style| (style, style.support(&clearest)));
            supported.reduce(|best, next| if next.1 > best.1 { next } else { best }).map_or(self, |(style, _)| style)
        };
        let sized = best_of(vec![self, self.turned_over()]).tuned(&clearest, unit);
        if sized.outline.is_some() {
            return sized;
        }
        // An outline is so thin that every start may have missed it, and found only the disc within.
        let outlined = OUTLINES.into_iter().flatten().map(|ink| sized.outlined(ink));
        let best =
            best_of([sized].into_iter().chain(outlined.flat_map(|style| [style, style.turned_over()])).collect());
        if best.outline.is_some() { best.tuned(&clearest, unit) } else { best }
    }

    /// The same disc of ink, with an outline around it.
    fn outlined(self, ink: Ycc) -> Self {
        Self { radius_px: self.radius_px + self.outline_px / 2.0, outline: Some(ink), ..self }
    }

    /// The disc of ink that shows within any outline.
    pub fn bare(self) -> Self {
        Self { radius_px: self.radius_px - (self.outer_px() - self.radius_px), outline: None, ..self }
    }

    fn tuned(self, examples: &[DotExample], unit: f64) -> Self {
        let unit = unit as f32;
        let radius = Dial::<Self> {
            value: |style| &mut style.radius_px,
            step: 0.3 * unit,
            limits: (self.least_radius_px(), 8.5 * unit),
        };
        let outline = Dial::<Self> {
            value: |style| &mut style.outline_px,
            step: 0.3 * unit,
            limits: (0.5, (0.7 * self.radius_px).min(2.5 * unit)),
        };
        let shadow = Dial::<Self> { value: |style| &mut style.pen.shadow, step: 0.3, limits: (0.0, 0.7) };
        let dials: Vec<_> =
            [Some(radius), self.outline.and(Some(outline)), Some(shadow)].into_iter().flatten().collect();
        pen::tuned(self, &dials, |style| style.support(examples)).0
    }
}
