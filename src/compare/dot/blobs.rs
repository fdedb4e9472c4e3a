//! Seeks dots in the look of the recorded ones and in any colour, all over the core.
//!
//! Ridges propose lines, and a wide dot is no ridge. So a ring of pixels that should be ink is compared with a ring that
//! should be rock, at every few pixels. The few places where the two differ all round are then fitted.

use fearless_simd::{Level, dispatch};
use glam::{DVec2, IVec2};
use image::RgbaImage;

use super::{Dot, DotLook, Finder, rim::Rim};
use crate::{
    compare::{
        paint::{self, Pen, ROCK_WEIGHTS, Ycc},
        painted::Painted,
        pen::best_color,
        sampler::Sampler,
        spaced,
        tuning::{DOTS, EXTRAS, SCAN},
    },
    input::Color,
    numbers::highest,
    scene::MarkKind,
};

/// The pixels of each ring.
const HOURS: usize = 8;

/// A place that may have a dot.
#[derive(Clone, Copy)]
struct Blob {
    at: DVec2,
    vividness: f32,
}

/// A dot that no recorded one accounts for.
#[derive(Clone, Copy)]
pub struct Loose {
    pub dot: Dot,
    pub color: Color,
    pub look: DotLook,
}

impl Loose {
    pub fn has_ink_of(&self, other: &Self) -> bool {
        paint::ink_of(self.color).distance(paint::ink_of(other.color)) < EXTRAS.same_color
    }
}

impl Finder<'_> {
    /// The dots that are none of `known`, which are places with their inks. They come clearest first.
    /// `look` is that of the image's other dots, if it has any.
    pub fn anywhere(&self, known: &[(DVec2, Ycc)], look: Option<DotLook>) -> Vec<Loose> {
        let kind = MarkKind::Dot { trio: 0, point: 0 };
        let learned = self.sampler.style(kind).map(|_| self.sampler.pen_for(kind, self.pen));
        // With nothing to go by, a dot is taken to be a little wider than the lines, as in most apps.
        let usual = Pen { width_px: 2.0 * self.pen.width_px + EXTRAS.usual_dot * self.scale() as f32, ..self.pen };
        let pen = look.map(|look| look.pen).or(learned).unwrap_or(usual);
        let radius_px = f64::from(pen.width_px) / 2.0;
        // The band that has the most ink.
        let inner_edges = [0.0].into_iter().chain(pen.section.bands().iter().map(|band| band.edge));
        let bands = pen.section.bands().iter().zip(inner_edges);
        let inked = bands
            .map(|(band, inner)| (band.ink * band.opacity * (band.edge.powi(2) - inner * inner), [inner, band.edge]));
        let band_px = inked
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or([0.0, 1.0], |(_, edges)| edges)
            .map(|edge| f64::from(edge) * (radius_px - f64::from(pen.outline_px)));
        let inside_px = band_px[0].midpoint(band_px[1]);
        // Pores and grains are grey too, and only an outline tells a dot from them.
        let may_be_grey = look.is_none_or(|look| look.pen.outline_px > 0.0);

        let is_new = |at: DVec2, color: Ycc| {
            known.iter().all(|&(dot, ink)| dot.distance(at) > radius_px || paint::is_other_ink(color, ink))
        };
        // A line that is nearly as wide as a dot is a blob all along itself.
        let is_line = |at: DVec2, color: Ycc| {
            let is_on = |line: &Painted| line.explains(at, color, f64::from(line.pen.width_px) / 2.0 + 2.0);
            self.lines.iter().any(|line| f64::from(line.pen.width_px) / 2.0 + 1.0 > inside_px && is_on(line))
        };
        let mut blobs =
            self.blobs(band_px, radius_px, may_be_grey, |at, color| is_new(at, color) && !is_line(at, color));
        blobs.sort_by(|a, b| b.vividness.total_cmp(&a.vividness));
        let places = match Rim::of(&pen, self.sampler.marked.image) {
            Some(rim) => self.outlined_places(&rim, &middles(&blobs, radius_px, EXTRAS.most_rims), radius_px, known),
            None => middles(&blobs, radius_px, EXTRAS.most_places),
        };
        let rings = self.rings(inside_px, radius_px);
        let fitted = places.into_iter().filter_map(|place| {
            let [inside, outside] = self.colors(&rings, place.as_ivec2()).map(|ring| paint::median_color(&ring));
            let rough = paint::color_of(pen.nib(0.0).ink_of(inside, outside, inside_px as f32));
            let (at, color) =
                if look.is_some() || learned.is_some() { self.recolored(&pen, place, rough)? } else { (place, rough) };
            let ink = paint::ink_of(color);
            // With no other dot to go by, each is sized alone, and must be far stronger than a speck can be.
            let alone = || {
                self.learn(&[&self.around(at, ink, 1, DOTS.in_reach)], 1).filter(|look| look.accepts_gain(DOTS.strong))
            };
            let look = look.or_else(alone)?;
            // Its own line is not painted in, which costs it much of its gain.
            let dot = self
                .best_near(at, ink, &look)
                .filter(|dot| look.accepts(dot, DOTS.elsewhere) || dot.gain >= DOTS.clear);
            Some(Loose { dot: dot?, color, look })
        });
        let new = fitted.filter(|loose| is_new(loose.dot.at, paint::ink_of(loose.color)));
        let new = highest(new, usize::MAX, |loose| loose.dot.gain);
        spaced(new, usize::MAX, |a, b| a.look.overlap(a.dot.at, b.dot.at))
    }

    /// The likeliest places for dots with an outline: near those that are `vivid`, and anywhere on a small core. JPEG takes the
    /// colour out of a small dot, and the scan for lines is weak there too.
    fn outlined_places(&self, rim: &Rim, vivid: &[DVec2], radius_px: f64, known: &[(DVec2, Ycc)]) -> Vec<DVec2> {
        let Sampler { guides, marked, .. } = self.sampler;
        let step_px = guides.unit.round() as i32;
        let centred = vivid.iter().enumerate().filter_map(|(rank, &at)| {
            let centre = rim.centre(at, radius_px / 2.0, step_px);
            if rank < EXTRAS.most_rimless { Some((centre.map_or(at, |(at, _)| at), f32::MAX)) } else { centre }
        });
        let outline = guides.camera.outline(guides.scene.radius_m.value);
        let whole =
            (outline.height < SCAN.small_px).then(|| outline.corners().map(|at| at.clamp(DVec2::ZERO, guides.size)));
        let is_new = |&(at, _): &(DVec2, f32)| {
            known.iter().all(|(dot, _)| dot.distance(at) > radius_px)
                && !marked.ignores(at)
                && guides.is_on_core(at, 0.0)
        };
        let anywhere = whole.into_iter().flat_map(|corners| rim.centres(corners, step_px)).filter(is_new);
        let places = highest(centred.chain(anywhere), usize::MAX, |place| place.1).into_iter().map(|(at, _)| at);
        spaced(places, EXTRAS.most_places, |a, b| a.distance(*b) < EXTRAS.same_place_px)
    }

    /// From a pixel to those of its two rings, for a dot that has its ink `inside_px` from its centre.
    fn rings(&self, inside_px: f64, radius_px: f64) -> [[IVec2; 2]; HOURS] {
        let outside_px = 1.25 * radius_px + 2.5 * self.sampler.guides.unit;
        std::array::from_fn(|hour| {
            let way = DVec2::from_angle((hour as f64 + 0.5) * std::f64::consts::TAU / HOURS as f64);
            [inside_px, outside_px].map(|px| (way * px).round().as_ivec2())
        })
    }

    /// The colours of the inner ring about a pixel, and of the outer one.
    fn colors(&self, rings: &[[IVec2; 2]; HOURS], pixel: IVec2) -> [[Ycc; HOURS]; 2] {
        [0, 1].map(|ring| rings.map(|way| paint::pixel(self.sampler.marked.image, pixel + way[ring])))
    }

    /// The centre and the colour that fit a dot best, from rough ones. A wide dot has so many pixels that it fits badly
    /// in a colour that is a little out. `None` if it fits far worse than that would explain.
    fn recolored(&self, pen: &Pen, at: DVec2, rough: Color) -> Option<(DVec2, Color)> {
        let patch = self.patch(at, 2.0, paint::ink_of(rough));
        let fitter = patch.fitter(paint::ink_of(rough), pen);
        let cells = (std::f32::consts::PI * (pen.radius_px() / self.cell_px() as f32).powi(2)).max(50.0);
        let (at, gain) = (fitter.gain(at) > -EXTRAS.most_rough_loss * cells).then(|| fitter.climb(at))?;
        (gain > -EXTRAS.most_loss * cells).then(|| (at, best_color(rough, |ink| patch.fitter(ink, pen).gain(at))))
    }

    /// The blobs of the core that `is_wanted` accepts, given the place and the mean colour within it.
    fn blobs(
        &self,
        band_px: [f64; 2],
        radius_px: f64,
        may_be_grey: bool,
        is_wanted: impl Fn(DVec2, Ycc) -> bool,
    ) -> Vec<Blob> {
        let guides = self.sampler.guides;
        let image = self.sampler.marked.image;
        let inside_px = band_px[0].midpoint(band_px[1]);
        let weights = if may_be_grey { ROCK_WEIGHTS } else { ROCK_WEIGHTS.with_x(0.0) };
        let ways = self.rings(inside_px, radius_px);
        let [low, high] =
            guides.camera.outline(guides.scene.radius_m.value).corners().map(|at| at.clamp(DVec2::ZERO, guides.size));
        let step = (EXTRAS.blob_step * (band_px[1] - band_px[0])).max(2.0);
        let [columns, rows] = [0, 1].map(|axis| {
            let count = ((high[axis] - low[axis]) / step) as u32;
            (0..count).map(|index| (low[axis] + f64::from(index) * step) as i32).collect::<Vec<_>>()
        });
        let blob = |pixel: IVec2| {
            let at = pixel.as_dvec2() + 0.5;
            let is_spoilt = |&&[inner, outer]: &&[IVec2; 2]| {
                let step = paint::pixel(image, pixel + inner) - paint::pixel(image, pixel + outer);
                (step * weights).length_squared() < EXTRAS.vivid * EXTRAS.vivid
            };
            // The hours that have been tried already, in whole rows, are the least likely to be spoilt, and come last.
            if ways.iter().rev().filter(is_spoilt).nth(EXTRAS.spoilt - 1).is_some() {
                return None;
            }
            let rings = self.colors(&ways, pixel);
            let [inside, outside] = [&rings[0], &rings[1]].map(|ring| ring.iter().sum::<Ycc>() / HOURS as f32);
            let hue = ((inside - outside) * weights).try_normalize()? * weights;
            let mut tints: [f32; HOURS] = std::array::from_fn(|hour| (rings[0][hour] - rings[1][hour]).dot(hue));
            tints.sort_by(f32::total_cmp);
            // Ink is even, and a grain of rock is not.
            let uneven: f32 = rings[0].iter().map(|color| (*color - inside).dot(hue).abs()).sum();
            let vividness = tints[..HOURS / 2 + 1].iter().sum::<f32>() - uneven;
            let is_blob = tints[EXTRAS.spoilt - 1] >= EXTRAS.vivid && vividness > EXTRAS.least_vividness;
            (is_blob && !self.sampler.marked.ignores(at) && guides.is_on_core(at, 0.0) && is_wanted(at, inside))
                .then_some(Blob { at, vividness })
        };
        // Nearly every place is bare rock, which one hour is enough to show. A dot spans several rows, and they take
        // turns with two hours, since a line may spoil one.
        let hours = [ways[0], ways[HOURS / 2 - 1]].into_iter().cycle();
        let mut tints = Tints { image, may_be_grey, is_tinted: Vec::new() };
        let mut blobs = Vec::new();
        for (y, rings) in rows.into_iter().zip(hours) {
            let row = dispatch!(Level::new(), _ => tints.of_row(y, rings));
            blobs.extend(columns.iter().filter(|&&x| row[x as usize]).filter_map(|&x| blob(IVec2::new(x, y))));
        }
        blobs
    }
}

/// The middles of the first `most` of some blobs, which come most vivid first. A wide dot is as vivid some pixels from its centre.
fn middles(blobs: &[Blob], radius_px: f64, most: usize) -> Vec<DVec2> {
    let mut places: Vec<DVec2> = Vec::new();
    for blob in blobs {
        if places.len() < most && places.iter().all(|other| other.distance(blob.at) > radius_px) {
            let is_alike = |other: &&Blob| {
                other.at.distance(blob.at) < radius_px && other.vividness > EXTRAS.plateau * blob.vividness
            };
            let plateau: Vec<DVec2> = blobs.iter().filter(is_alike).map(|other| other.at).collect();
            places.push(plateau.iter().sum::<DVec2>() / plateau.len() as f64);
        }
    }
    places
}

/// Finds the places of a row at which two pixels differ vividly: one that would be ink, and one that would be rock. This runs
/// all over the core, so it keeps to integers and to whole rows, which the compiler vectorises.
struct Tints<'a> {
    image: &'a RgbaImage,
    /// Whether a difference in brightness counts too, if the place is even inside.
    may_be_grey: bool,
    is_tinted: Vec<bool>,
}

impl Tints<'_> {
    /// For each pixel of row `y`, whether the two that are `rings` away differ.
    #[inline(always)]
    fn of_row(&mut self, y: i32, rings: [IVec2; 2]) -> &[bool] {
        let width = self.image.width() as usize;
        self.is_tinted.clear();
        self.is_tinted.resize(width, true);
        // Near the frame's sides a ring runs off it, and every place there is passed on.
        let margin = (rings[1].x.unsigned_abs() as usize).min(width / 2);
        let [inner, outer, opposite] = [rings[0], rings[1], -rings[0]].map(|way| {
            let y = (y + way.y).clamp(0, self.image.height() as i32 - 1) as usize;
            &self.image.as_chunks::<4>().0[y * width..][margin.saturating_add_signed(way.x as isize).min(2 * margin)..]
                [..width - 2 * margin]
        });
        let levels = |pixel: &[u8; 4]| [0, 8, 16].map(|shift| (u32::from_le_bytes(*pixel) >> shift & 255) as i32);
        for (is_tinted, (inner, (outer, opposite))) in
            self.is_tinted[margin..].iter_mut().zip(inner.iter().zip(outer.iter().zip(opposite)))
        {
            let (inside, outside) = (levels(inner), levels(outer));
            let (red, green, blue) = (inside[0] - outside[0], inside[1] - outside[1], inside[2] - outside[2]);
            // Twice the two colour differences of `paint::ycc`, to the nearest level or so.
            let (bluer, redder) =
                (blue - green - (((red - green) * 85) >> 8), red - green - (((blue - green) * 43) >> 8));
            let is_lighter = self.may_be_grey & (green.abs() >= (EXTRAS.vivid / ROCK_WEIGHTS.x) as i32);
            *is_tinted = (bluer * bluer + redder * redder >= (4.0 * EXTRAS.vivid * EXTRAS.vivid) as i32)
                | (is_lighter & (4 * (inside[1] - levels(opposite)[1]).abs() < green.abs()));
        }
        &self.is_tinted
    }
}
