//! The pixels around one mark of Hub's, each with what it has beyond the ground.

mod fit;

pub use fit::InkFit;
use glam::{DVec2, IVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::{
    USUAL_DOT,
    ground::{Ground, Pixel},
};
use crate::compare::{
    guide::Station,
    matte::{self, Matte},
    paint::{self, Pen, Ycc},
};

/// How far from its place a line's pixels are gathered, and a dot's.
const LINE_REACH: f64 = 11.0;
const DOT_REACH: f64 = 16.0;
/// Ink that differs from its rock by less than this, in levels, cannot be told from a shadow or from compression.
const LEAST_CONTRAST: f32 = 70.0;

/// How a mark can be out of place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    /// Sideways, as a whole. The shift is the same at its start, middle and end.
    Slide,
    /// Sideways, by a different amount at its start, middle and end.
    Bend,
    /// Right and down.
    Plane,
}

impl Freedom {
    fn axes(self) -> &'static [Vec3] {
        match self {
            Self::Slide => &[Vec3::ONE],
            Self::Bend => &Vec3::AXES,
            Self::Plane => &Vec3::AXES[..2],
        }
    }
}

/// What each of a bend's three shifts adds, this far along the line from 0 to 1.
pub fn bend_terms(along: f32) -> Vec3 {
    let t = 2.0 * along - 1.0;
    Vec3::new(t * (t - 1.0) / 2.0, 1.0 - t * t, t * (t + 1.0) / 2.0)
}

struct SwatchPixel {
    /// From the dot's centre. For a line, x is across it.
    place: Vec2,
    terms: Vec3,
    ground: Ycc,
    /// What the screenshot has beyond the ground.
    added: Ycc,
    /// How much of the ground is burned-in ink of this colour.
    inked: f32,
}

/// The pixels around one mark.
pub struct Swatch {
    samples: Vec<SwatchPixel>,
    pub freedom: Freedom,
    recorded_ink: Ycc,
    /// The colour that Hub's own ink is expected to have.
    ink: Ycc,
    rock: Ycc,
    /// How many pixels of a line's length there are. A dot has none.
    length_px: f32,
    unit: f32,
    /// The sums that do not depend on Hub's ink: of `inked` squared, and of `inked` times `added`.
    inked_sums: (f32, Vec4),
}

impl Swatch {
    /// Along a line. `keep` says which pixels no other mark spoils.
    pub fn of_line(
        ground: &Ground,
        stations: &[Station],
        freedom: Freedom,
        ink: Vec3,
        unit: f64,
        keep: impl Fn(DVec2) -> bool,
    ) -> Self {
        let mut places = Vec::new();
        let mut length_px = 0.0;
        for (index, station) in stations.iter().enumerate() {
            let terms = bend_terms(index as f32 / (stations.len() - 1).max(1) as f32);
            let slant = station.normal[station.axis].abs();
            let steps = (LINE_REACH * unit / slant) as i32;
            let is_usable = |at: &IVec2| ground.get(*at).is_some() && keep(at.as_dvec2() + 0.5);
            let scan = (-steps..=steps).map(|step| station.at.floor().as_ivec2() + IVec2::AXES[station.axis] * step);
            let first = places.len();
            places.extend(
                scan.filter(is_usable)
                    .map(|at| (at, Vec2::X * (at.as_dvec2() + 0.5 - station.at).dot(station.normal) as f32, terms)),
            );
            // A scan counts if it comes near the line, even from one side.
            if places[first..].iter().any(|(_, place, _)| place.x.abs() < 1.6 * unit as f32) {
                length_px += 1.0 / slant as f32;
            }
        }
        Self::new(ground, &places, freedom, ink, length_px, unit)
    }

    pub fn of_dot(
        ground: &Ground,
        centre: DVec2,
        width_px: f32,
        ink: Vec3,
        unit: f64,
        keep: impl Fn(DVec2) -> bool,
    ) -> Self {
        let reach_px = (DOT_REACH * unit).max(f64::from(width_px) / 2.0 + DOT_REACH / 2.0 * unit);
        let reach = reach_px as i32;
        let square =
            (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| centre.floor().as_ivec2() + IVec2::new(x, y)));
        let places = square.filter_map(|at| {
            let place = at.as_dvec2() + 0.5 - centre;
            let is_usable = place.length() <= reach_px && ground.get(at).is_some() && keep(centre + place);
            is_usable.then_some((at, place.as_vec2(), Vec3::ZERO))
        });
        Self::new(ground, &places.collect::<Vec<_>>(), Freedom::Plane, ink, 0.0, unit)
    }

    fn new(
        ground: &Ground,
        places: &[(IVec2, Vec2, Vec3)],
        freedom: Freedom,
        ink: Vec3,
        length_px: f32,
        unit: f64,
    ) -> Self {
        /// Rock alone gives up to this much coverage.
        const GRAIN: f32 = 0.1;
        let rgb = |color: Ycc| matte::rgb(paint::color_of(color));
        let pixels = || places.iter().filter_map(|&(at, place, terms)| Some((place, terms, ground.get(at)?)));
        let sample = |(place, terms, pixel): (Vec2, Vec3, &Pixel)| {
            let inked = (Matte::new(ink, rgb(pixel.rock)).coverage(rgb(pixel.ground)) - GRAIN).clamp(0.0, 1.0);
            SwatchPixel { place, terms, ground: pixel.ground, added: pixel.seen - pixel.ground, inked }
        };
        let samples: Vec<SwatchPixel> = pixels().map(sample).collect();
        let inked_sums = samples.iter().fold((0.0, Vec4::ZERO), |(squares, added), sample| {
            (squares + sample.inked * sample.inked, added + sample.inked * sample.added)
        });
        let rock = pixels().map(|(.., pixel)| pixel.rock).sum::<Vec4>() / samples.len().max(1) as f32;
        let ink = paint::ycc(ink);
        let swatch = Self { samples, freedom, recorded_ink: ink, ink, rock, length_px, unit: unit as f32, inked_sums };
        Self { ink: swatch.toned_ink().unwrap_or(ink), ..swatch }
    }

    /// What the screenshot has made of the burned-in ink, if there is any. Hub's tone mapping may do the same to its own.
    fn toned_ink(&self) -> Option<Ycc> {
        /// A pixel is solid ink from this coverage on.
        const SOLID: f32 = 0.5;
        let solid = || self.samples.iter().filter(|sample| sample.inked > SOLID);
        let count = solid().count() as f32;
        let change = || solid().map(|sample| sample.added).sum::<Vec4>() / count;
        (count >= self.extent_px().max(1.0)).then(|| self.plausible(self.recorded_ink + change()))
    }

    fn distance_px(&self, sample: &SwatchPixel, shift: Vec3) -> f32 {
        match self.freedom {
            Freedom::Plane => sample.place.distance(shift.truncate()),
            _ => sample.place.x - sample.terms.dot(shift),
        }
    }

    /// The furthest that a shift moves any of the mark.
    pub fn offset_px(&self, shift: Vec3) -> f32 {
        if self.freedom == Freedom::Plane { shift.length() } else { shift.abs().max_element() }
    }

    /// The mark's length, or a usual dot's diameter.
    fn extent_px(&self) -> f32 {
        if self.freedom == Freedom::Plane { USUAL_DOT * self.unit } else { self.length_px }
    }

    /// The gain of a whole dot on clean rock.
    pub fn disc_gain_px(&self, pen: &Pen) -> f32 {
        std::f32::consts::FRAC_PI_4 * pen.width_px * pen.width_px / self.extent_px()
    }

    /// The gain that the mark would have in its place, given what is in view and what the ground already has.
    pub fn due_gain_px(&self, pen: &Pen) -> f32 {
        let nib = pen.nib(0.0);
        let added = self.samples.iter().map(|sample| {
            let layer = nib.band(self.ink, pen.width_px, self.distance_px(sample, Vec3::ZERO));
            (layer.paint + layer.through * sample.ground).distance_squared(sample.ground)
        });
        added.sum::<f32>() / (self.extent_px().max(1.0) * self.contrast().powi(2))
    }

    /// Between the record's colour and the rock, in levels.
    fn contrast(&self) -> f32 {
        self.ink.distance(self.rock).max(LEAST_CONTRAST)
    }

    /// Whether there is rock in view on both sides of it.
    pub fn has_both_sides(&self) -> bool {
        const BESIDE: f32 = 2.5;
        [-1.0, 1.0].into_iter().all(|side| self.samples.iter().any(|sample| sample.place.x * side > BESIDE * self.unit))
    }

    /// The pixels that a mark in its place would cover most of.
    fn covered(&self, pen: &Pen) -> impl Iterator<Item = &SwatchPixel> {
        let reach_px = (pen.width_px / 2.0).max(self.unit);
        self.samples.iter().filter(move |sample| self.distance_px(sample, Vec3::ZERO).abs() < reach_px)
    }

    /// Whether enough of its place is in view, on rock of another colour, for the mark to show.
    pub fn is_in_view(&self, pen: &Pen) -> bool {
        const LEAST_PIXELS: usize = 6;
        let least =
            if self.freedom == Freedom::Plane { (0.4 * pen.width_px * pen.width_px) as usize } else { LEAST_PIXELS };
        self.covered(pen).count() >= least
            && self.ink.distance(self.rock) > if self.hue().is_some() { LEAST_CONTRAST / 2.0 } else { LEAST_CONTRAST }
    }

    /// Whether its place is already inked, so that a mark there could not be told from none.
    pub fn is_burned_in(&self, pen: &Pen) -> bool {
        /// A burned-in hairline, once tone mapping has paled it, covers little more than this.
        const INKED: f32 = 0.03;
        let (sum, count) = self.covered(pen).fold((0.0, 0.0), |(sum, count), sample| (sum + sample.inked, count + 1.0));
        sum > INKED * count
    }

    /// Whether the outermost pixels of a mark at `shift` are mostly ink that was burned in.
    pub fn are_edges_burned_in(&self, shift: Vec3, pen: &Pen) -> bool {
        const INKED: f32 = 0.45;
        let edge_px = pen.width_px / 2.0 - self.unit..pen.width_px / 2.0;
        let edges = self.samples.iter().filter(|sample| edge_px.contains(&self.distance_px(sample, shift).abs()));
        let (sum, count) = edges.fold((0.0, 0.0), |(sum, count), sample| (sum + sample.inked, count + 1.0));
        sum > INKED * count
    }

    /// `None` for white.
    fn hue(&self) -> Option<Vec2> {
        const NEUTRAL: f32 = 20.0;
        (self.recorded_ink.yz().length() > NEUTRAL).then(|| self.recorded_ink.yz().normalize())
    }
}
