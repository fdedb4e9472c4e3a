//! Finds the style that gives some specimens the most gain, with the fewest bands.
//!
//! Every style of one or two bands from a small palette is tried at every size. The best few are tuned, and the winner
//! is given more bands for as long as each pays for itself.

use rayon::prelude::*;

use super::specimen::Specimen;
use crate::{
    compare::{
        paint::Pen,
        pen,
        tuning::{LEARNING, MODEL},
    },
    dial::{Dial, tuned},
    input::{Band, Body, Section, Style},
    numbers::{self, highest, median},
    scene::MarkKind,
};

/// A style, with each specimen sized and centred for it.
#[derive(Clone)]
pub struct Learned {
    style: Style,
    pub specimens: Vec<Specimen>,
}

/// The dials of one band, where 0 is the innermost.
fn band_dials(index: usize) -> [Dial<Style>; 4] {
    [
        Dial::nth(|style, index| &mut style.section.bands_mut()[index].edge, index, 0.06, (0.05, 3.0)),
        Dial::nth(|style, index| &mut style.section.bands_mut()[index].opacity, index, 0.1, (0.0, 1.0)),
        Dial::nth(|style, index| &mut style.section.bands_mut()[index].ink, index, 0.1, (0.0, 1.0)),
        Dial::nth(|style, index| &mut style.section.bands_mut()[index].white, index, 0.1, (0.0, 1.0)),
    ]
}

const SHADOW: Dial<Style> = Dial::new(|style| &mut style.shadow, 0.2, (0.0, 0.8));
const LIGHT: [Dial<Style>; 2] = [
    Dial::new(|style| &mut style.light[0], 0.1, (-0.8, 0.8)),
    Dial::new(|style| &mut style.light[1], 0.1, (-0.8, 0.8)),
];
const SUNK: Dial<Style> = Dial::new(|style| &mut style.sunk, 0.1, (0.0, 1.0));
const SQUARENESS: Dial<Style> = Dial::new(|style| &mut style.squareness, 0.2, (-1.4, 1.0));

fn band(edge: f32, [ink, white, opacity]: [f32; 3]) -> Band {
    Band { edge, ink, white, opacity }
}

/// The best style for the specimens, between two widths in their unit. `None` if they have no examples.
pub fn best(mut specimens: Vec<Specimen>, widths: [f32; 2]) -> Option<Learned> {
    specimens.retain(|specimen| !specimen.examples.is_empty());
    let is_dot = specimens.first()?.examples[0].kind().is_none();
    let is_stretched = specimens.iter().any(|specimen| specimen.examples[0].is_stretched());
    // A large sphere under a lamp fits no flat colour, so it is first sized with room for its shading.
    let lenient = specimens
        .iter()
        .map(|specimen| Specimen { pen: Pen { is_shading_unknown: true, ..specimen.pen }, ..specimen.clone() });
    let lenient: Vec<Specimen> = lenient.filter(|_| is_dot).collect();
    let lit = as_spheres(shaded()).into_par_iter().filter(|_| is_dot).map(|style| {
        let mut learned = sized(style, &lenient, widths).1.tuned();
        learned.specimens.iter_mut().for_each(|specimen| specimen.pen.is_shading_unknown = false);
        learned.tuned()
    });
    let lit: Vec<Learned> = lit.collect();
    let mut sized: Vec<(f32, Learned)> =
        seeds(is_dot, is_stretched).par_iter().map(|seed| sized(*seed, &specimens, widths)).collect();
    sized.sort_by(|a, b| b.0.total_cmp(&a.0));
    // The plainest is always among the finalists, since it is the one to beat.
    let plain = sized.iter().position(|(_, learned)| learned.parts() == 1).filter(|&rank| rank >= LEARNING.finalists);
    let finalists: Vec<usize> = (0..LEARNING.finalists).chain(plain).collect();
    let mut best = worthiest(finalists.par_iter().map(|&rank| sized[rank].1.clone().tuned().tuned()).chain(lit))?;
    loop {
        let grown = highest(best.growths(is_dot), LEARNING.finalists, |style| best.gain(style));
        // Its own style is tuned once more too, or a part that does nothing would be paid for by that tuning.
        let tuned = grown
            .into_par_iter()
            .chain([best.style])
            .map(|style| Learned { style, specimens: best.specimens.clone() }.tuned());
        match worthiest(tuned).filter(|next| next.worth() > 1.01 * best.worth()) {
            Some(next) => best = next,
            None if is_dot => return Some(best),
            None => return Some(embodied(best, widths)),
        }
    }
}

/// A line's style, or a tube or a ribbon if that is worth more. Its bands may only have stood in for a width that changes.
fn embodied(flat: Learned, widths: [f32; 2]) -> Learned {
    let styles = [Body::Tube, Body::Ribbon].map(|body| [flat.style, Style::PLAIN].map(|style| Style { body, ..style }));
    let solid = styles.as_flattened().par_iter().map(|&style| sized(style, &flat.specimens, widths).1.tuned().tuned());
    // More tuning must not be all that they gain.
    let to_beat = flat.clone().tuned().tuned().worth();
    worthiest(solid).filter(|solid| solid.worth() > to_beat).unwrap_or(flat)
}

fn worthiest(learned: impl IndexedParallelIterator<Item = Learned>) -> Option<Learned> {
    numbers::best(learned.collect::<Vec<_>>(), Learned::worth)
}

/// Every style of one or two bands that has ink in it, and ends in something that shows. A sphere is nearly a disc,
/// and can be grown from one, unless the picture `is_stretched`.
fn seeds(is_dot: bool, is_stretched: bool) -> Vec<Style> {
    let singles = LEARNING.palette[..2].iter().map(|&color| vec![band(1.0, color)]);
    let colors = LEARNING.palette.iter().flat_map(|&inner| LEARNING.palette.map(|outer| [inner, outer]));
    let has_ink = |color: &[f32; 3]| color[0] * color[2] == 1.0;
    let colors = colors.filter(|pair| pair[0] != pair[1] && pair.iter().any(has_ink) && pair[1][2] > 0.0);
    let pairs =
        colors.flat_map(|[inner, outer]| LEARNING.inner_edges.map(|edge| vec![band(edge, inner), band(1.0, outer)]));
    let sections = singles.chain(pairs).filter_map(|bands| Section::new(&bands));
    let round = sections.map(|section| Style { section, ..Style::PLAIN });
    let corners = [SQUARENESS.limits.0, SQUARENESS.limits.1];
    let plain = round.clone().filter(|style| is_dot && style.section.bands().len() == 1);
    let cornered = plain.flat_map(|style| corners.map(|squareness| Style { squareness, ..style }));
    let spheres = round.clone().filter(|style| {
        is_dot
            && (style.section == Section::SOLID
                || (is_stretched && style.section.bands()[0] == band(LEARNING.inner_edges[1], LEARNING.palette[0])))
    });
    let spheres = spheres.flat_map(as_spheres);
    round.chain(cornered).chain(spheres).collect()
}

/// A dot under a lamp, which is darker than its ink towards its edge.
pub fn shaded() -> Style {
    let bands = LEARNING.shaded.map(|[edge, ink]| band(edge, [ink, 0.0, 1.0]));
    Style { section: Section::new(&bands).unwrap_or(Section::SOLID), light: [0.0, -LIGHT[1].step], ..Style::PLAIN }
}

pub fn as_spheres(style: Style) -> [Style; 2] {
    [0.0, LEARNING.usually_sunk].map(|sunk| Style { is_sphere: true, sunk, ..style })
}

/// A style with each specimen at its best size, and its worth on a few examples.
fn sized(style: Style, specimens: &[Specimen], [least, most]: [f32; 2]) -> (f32, Learned) {
    let mut learned = Learned { style, specimens: specimens.to_vec() };
    let mut total = 0.0;
    for specimen in &mut learned.specimens {
        let is_line = specimen.examples[0].kind().is_some();
        // A line is cheap to try and has a sharp peak. Its blur is also what a dot's is later taken from.
        let blurs = if is_line { vec![MODEL.crisp_px, MODEL.subsampled_px] } else { vec![specimen.pen.color_blur_px] };
        let mut few =
            Specimen { examples: super::thinned(specimen.examples.clone(), LEARNING.few * blurs.len()), ..*specimen };
        let widths = pen::sizes([least, most], LEARNING.size_step, LEARNING.longest_step);
        let mut best = (0.0, specimen.pen);
        for (width, &color_blur_px) in widths.flat_map(|width| blurs.iter().map(move |blur| (width, blur))) {
            few.pen = Pen { width_px: width * specimen.unit as f32, color_blur_px, ..specimen.pen };
            if few.examples[0].kind().is_some_and(MarkKind::is_tick) {
                few.centre(&style);
            }
            let gain = few.gains(&style).sum();
            best = if gain > best.0 { (gain, few.pen) } else { best };
        }
        total += best.0;
        specimen.pen = best.1;
    }
    (total / learned.cost(), learned)
}

impl Learned {
    fn gain(&self, style: &Style) -> f32 {
        let bands = style.section.bands();
        let least = LEARNING.thinnest_band * bands[bands.len() - 1].edge;
        let is_ordered = bands[0].edge >= least && bands.is_sorted_by(|a, b| a.edge + least <= b.edge);
        if is_ordered { self.specimens.iter().flat_map(|specimen| specimen.gains(style)).sum() } else { f32::MIN }
    }

    fn parts(&self) -> i32 {
        let Style { section, shadow, squareness, light, .. } = self.style;
        // Flat ink fits as well when it is taken for rock that shows through, so a clear band counts twice.
        let clear = section.bands().iter().filter(|band| band.opacity < LEARNING.clear).count();
        (section.bands().len() + clear) as i32
            + i32::from(shadow > 0.0)
            + i32::from(squareness != 0.0)
            + i32::from(light != [0.0; 2])
    }

    fn cost(&self) -> f32 {
        LEARNING.worth.powi(self.parts()) * if self.style.body == Body::Flat { 1.0 } else { LEARNING.body_worth }
    }

    /// The gain, less what the style's parts cost.
    pub fn worth(&self) -> f32 {
        self.gain(&self.style) / self.cost()
    }

    pub fn typical_gain(&self) -> f32 {
        median(self.specimens.iter().flat_map(|specimen| specimen.gains(&self.style)).map(f64::from)).unwrap_or(0.0)
            as f32
    }

    /// Each specimen's own pen.
    pub fn pens(&self) -> impl Iterator<Item = Pen> {
        self.specimens.iter().map(|specimen| specimen.pen_in(&self.style))
    }

    /// The style as it is stored, with the range of its sizes.
    pub fn style(&self) -> Style {
        let mean =
            |specimen: &Specimen| f64::from(specimen.gains(&self.style).sum::<f32>()) / specimen.examples.len() as f64;
        let usual = median(self.specimens.iter().map(mean)).unwrap_or(0.0);
        let pens =
            || self.pens().zip(&self.specimens).filter(|(_, specimen)| mean(specimen) >= LEARNING.telling * usual);
        let widths = || pens().map(|(pen, _)| pen.width_px);
        let width_px = [widths().fold(f32::MAX, f32::min), widths().fold(0.0, f32::max)];
        Style { width_px, section: pens().next().map_or(self.style.section, |(pen, _)| pen.section), ..self.style }
    }

    /// Centres the examples, and then tunes each specimen's pen and the style that they share.
    fn tuned(mut self) -> Self {
        let style = self.style;
        for specimen in &mut self.specimens {
            specimen.centre(&style);
            let width_px = specimen.pen.width_px;
            let [color_blur, blur] = pen::blur_dials(specimen.unit);
            let dials = [pen::width_dial(0.06 * width_px, [0.5, 1.5 * width_px]), color_blur, blur];
            let gain = |pen: &Pen| Specimen { pen: *pen, ..specimen.clone() }.gains(&style).sum();
            specimen.pen = tuned(specimen.pen, &dials, gain);
        }
        let mut dials: Vec<Dial<Style>> = (0..style.section.bands().len()).flat_map(band_dials).collect();
        dials.extend((style.shadow > 0.0).then_some(SHADOW));
        dials.extend((style.squareness != 0.0).then_some(SQUARENESS));
        dials.extend((style.sunk > 0.0).then_some(SUNK));
        dials.extend(LIGHT.into_iter().filter(|_| style.light != [0.0; 2]));
        self.style = tuned(style, &dials, |style| self.gain(style));
        self
    }

    /// The styles that have one more part than this, or that differ in what is on top.
    fn growths(&self, is_dot: bool) -> impl Iterator<Item = Style> {
        let style = self.style;
        let bands = style.section.bands().to_vec();
        let outer = bands[bands.len() - 1].edge;
        let mut sections = Vec::new();
        for (color, index) in
            LEARNING.palette.into_iter().flat_map(|color| (0..=bands.len()).map(move |index| (color, index)))
        {
            let inner = index.checked_sub(1).map_or(0.0, |before| bands[before].edge);
            let edges = bands.get(index).map_or([1.15 * outer, 1.5 * outer], |split| {
                [0.35, 0.7].map(|share| inner + share * (split.edge - inner))
            });
            for edge in edges {
                sections.extend(Section::new(&[&bands[..index], &[band(edge, color)], &bands[index..]].concat()));
            }
        }
        let others = [
            (style.shadow == 0.0).then_some(Style { shadow: 2.0 * SHADOW.step, ..style }),
            is_dot.then_some(Style { is_under_line: !style.is_under_line, ..style }),
            style.is_sphere.then_some(Style { is_sphere: false, sunk: 0.0, ..style }),
            (is_dot && style.light == [0.0; 2]).then(|| tuned(style, &LIGHT, |style| self.gain(style))),
            (is_dot && style.squareness == 0.0).then_some(Style { squareness: SQUARENESS.limits.1, ..style }),
        ];
        sections
            .into_iter()
            .map(move |section| Style { section, ..style })
            .chain(others.into_iter().flatten())
            .chain(as_spheres(style).into_iter().filter(move |_| is_dot && !style.is_sphere))
    }
}
