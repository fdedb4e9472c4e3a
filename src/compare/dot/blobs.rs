//! Seeks dots in the app's look all over the core, for a trio whose ellipse hardly shows between its dots.
//!
//! Ridges propose lines, and a wide dot is no ridge. So a ring of pixels that should be ink is compared with a ring that
//! should be rock, at every few pixels. The few places where the two differ in colour all round are then fitted.

use glam::{DVec2, IVec2, Vec4Swizzles};
use image::RgbaImage;

use super::{Dot, DotLook, Finder, distinct};
use crate::{
    compare::{
        paint::{self, Pen, Ycc},
        painted::Painted,
        pen::best_color,
        tuning::{DOTS, EXTRAS},
    },
    input::{Color, Style},
    scene::MarkKind,
};

/// The pixels of each ring.
const HOURS: usize = 8;

/// A place that may have a dot, with the colours of its inner ring and of its outer one.
#[derive(Clone, Copy)]
struct Blob {
    at: DVec2,
    vividness: f32,
    rings: [[Ycc; HOURS]; 2],
}

impl Finder<'_> {
    /// The dots that are none of `known`, which are places with their inks. They come clearest first, each with its colour.
    /// `look` is that of the image's other dots, if it has any.
    pub fn anywhere(&self, style: &Style, known: &[(DVec2, Ycc)], look: Option<DotLook>) -> Vec<(Dot, Color)> {
        let expected = self.survey.pen_for(MarkKind::Dot { trio: 0, point: 0 }, self.pen);
        let pen = look.map_or(expected, |look| look.pen);
        let radius_px = f64::from(pen.width_px) / 2.0;
        // The middle of the band that has the most ink.
        let inner_edges = [0.0].into_iter().chain(style.section.bands().iter().map(|band| band.edge));
        let bands = style.section.bands().iter().zip(inner_edges);
        let inked = bands.map(|(band, inner)| {
            (band.ink * band.opacity * (band.edge.powi(2) - inner * inner), band.edge.midpoint(inner))
        });
        let inside_px = radius_px * inked.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.5, |(_, share)| share.into());

        let is_new = |at: DVec2, color: Ycc| {
            known.iter().all(|&(dot, ink)| dot.distance(at) > radius_px || paint::is_other_ink(color, ink))
        };
        // A line that is nearly as wide as a dot is a blob all along itself.
        let is_line = |at: DVec2, color: Ycc| {
            let is_on = |line: &Painted| line.explains(at, color, f64::from(line.pen.width_px) / 2.0 + 2.0);
            self.lines.iter().any(|line| !line.kind.is_tick() && is_on(line))
        };
        let mut blobs = self.blobs(inside_px, radius_px, |at, color| !is_line(at, color) && is_new(at, color));
        blobs.sort_by(|a, b| b.vividness.total_cmp(&a.vividness));
        let mut places: Vec<Blob> = Vec::new();
        for blob in &blobs {
            if places.len() < EXTRAS.most_places && places.iter().all(|other| other.at.distance(blob.at) > radius_px) {
                // A wide dot is as vivid some pixels from its centre, so the middle of all those places is taken.
                let is_alike = |other: &&Blob| {
                    other.at.distance(blob.at) < radius_px && other.vividness > EXTRAS.plateau * blob.vividness
                };
                let plateau: Vec<DVec2> = blobs.iter().filter(is_alike).map(|other| other.at).collect();
                places.push(Blob { at: plateau.iter().sum::<DVec2>() / plateau.len() as f64, ..*blob });
            }
        }
        let fitted = places.iter().filter_map(|blob| {
            let [inside, outside] = blob.rings.map(|ring| paint::median_color(&ring));
            let rough = paint::color_of(pen.nib(0.0).ink_of(inside, outside, inside_px as f32));
            let (at, color) = self.recolored(&pen, blob.at, rough)?;
            let ink = paint::ink_of(color);
            // With no other dot to go by, each is sized alone, and must be far plainer than a speck can be.
            let own =
                || self.learn(&[&self.around(at, ink, 1, DOTS.in_reach)], 1).filter(|own| own.accepts_gain(DOTS.plain));
            let look = look.or_else(own)?;
            Some((self.near(at, ink, &look)?, color, look))
        });
        let fitted: Vec<_> = fitted.collect();
        let Some((.., look)) = fitted.first() else { return Vec::new() };
        let dots = distinct(fitted.iter().map(|(dot, ..)| *dot).collect(), look).into_iter();
        let dots = dots.filter_map(|dot| Some((dot, fitted.iter().find(|(other, ..)| other.at == dot.at)?.1)));
        dots.filter(|(dot, color)| is_new(dot.at, paint::ink_of(*color))).collect()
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
    fn blobs(&self, inside_px: f64, radius_px: f64, is_wanted: impl Fn(DVec2, Ycc) -> bool) -> Vec<Blob> {
        let guides = self.survey.guides;
        let image = self.survey.marked.image;
        let outside_px = 1.25 * radius_px + 2.5 * guides.unit;
        // From a pixel to those of its two rings.
        let ways: [[IVec2; 2]; HOURS] = std::array::from_fn(|hour| {
            let way = DVec2::from_angle((hour as f64 + 0.5) * std::f64::consts::TAU / HOURS as f64);
            [inside_px, outside_px].map(|px| (way * px).round().as_ivec2())
        });
        let [low, high] =
            guides.camera.outline(guides.scene.radius_m.value).corners().map(|at| at.clamp(DVec2::ZERO, guides.size));
        let step = (radius_px / 2.5).clamp(2.0, 3.0 * guides.unit);
        let [columns, rows] = [0, 1].map(|axis| {
            let count = ((high[axis] - low[axis]) / step) as u32;
            (0..count).map(|index| (low[axis] + f64::from(index) * step) as i32).collect::<Vec<_>>()
        });
        let blob = |pixel: IVec2| {
            let at = pixel.as_dvec2() + 0.5;
            let mut rings = [[Ycc::ZERO; HOURS]; 2];
            let mut spoilt = 0;
            for (hour, [inner, outer]) in ways.into_iter().enumerate() {
                rings[0][hour] = paint::pixel(image, pixel + inner);
                rings[1][hour] = paint::pixel(image, pixel + outer);
                spoilt +=
                    usize::from((rings[0][hour] - rings[1][hour]).yz().length_squared() < EXTRAS.vivid * EXTRAS.vivid);
                if spoilt == EXTRAS.spoilt {
                    return None;
                }
            }
            let [inside, outside] = [&rings[0], &rings[1]].map(|ring| ring.iter().sum::<Ycc>() / HOURS as f32);
            let hue = (inside - outside).yz().try_normalize().filter(|_| is_wanted(at, inside))?;
            let mut tints: [f32; HOURS] = std::array::from_fn(|hour| (rings[0][hour] - rings[1][hour]).yz().dot(hue));
            tints.sort_by(f32::total_cmp);
            let vividness = tints[..HOURS / 2 + 1].iter().sum();
            (tints[EXTRAS.spoilt - 1] >= EXTRAS.vivid && !self.survey.marked.ignores(at)).then_some(Blob {
                at,
                vividness,
                rings,
            })
        };
        // Nearly every place is bare rock, which one hour is enough to show. A dot spans several rows, and they take
        // turns with two hours, since a line may spoil one.
        let hours = [ways[0], ways[HOURS / 2 - 1]].into_iter().cycle();
        let tinted = rows.into_iter().zip(hours).flat_map(|(y, rings)| tinted(image, &columns, y, rings));
        tinted.filter_map(blob).collect()
    }
}

/// The places of a row at which the two pixels that are `rings` away differ vividly in colour. This runs all over the
/// core, so it keeps to integers.
fn tinted(image: &RgbaImage, columns: &[i32], y: i32, rings: [IVec2; 2]) -> Vec<IVec2> {
    let [width, height] = [image.width() as i32, image.height() as i32];
    let row = |ring: IVec2| &image.as_chunks::<4>().0[((y + ring.y).clamp(0, height - 1) * width) as usize..];
    let (inner, outer) = (row(rings[0]), row(rings[1]));
    let is_tinted = |&&x: &&i32| {
        let inside = inner[(x + rings[0].x).max(0).min(width - 1) as usize];
        let outside = outer[(x + rings[1].x).max(0).min(width - 1) as usize];
        let change = |channel: usize| i32::from(inside[channel]) - i32::from(outside[channel]);
        let (red, blue) = (change(0) - change(1), change(2) - change(1));
        // Twice the two colour differences of `paint::ycc`, to the nearest level or so.
        let (bluer, redder) = (blue - red / 3, red - blue / 6);
        bluer * bluer + redder * redder >= (4.0 * EXTRAS.vivid * EXTRAS.vivid) as i32
    };
    columns.iter().filter(is_tinted).map(|&x| IVec2::new(x, y)).collect()
}
