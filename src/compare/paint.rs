//! The model of a drawn mark, and the one measure of how well it fits some pixels.
//!
//! A program draws every mark of a kind alike, and with an exact shape. So a pixel is
//!
//! ```text
//! pixel = paint + through × rock
//! ```
//!
//! where `paint` and `through` follow from the pen and from the pixel's distance to the mark. The
//! rock is unknown, and may be pencil, a vein or glare. All that is assumed of it is that it is
//! much like the rock one pixel away. Each pair of neighbouring pixels therefore makes a test: take
//! the rock from the one that shows more of it, and predict the other.
//!
//! ```text
//!   rock  rock  edge │ ink  ink │ edge  pencil  pencil
//!     └────►└────►└───►└─►    ◄─┘◄────┘◄──────┘◄──────┘
//! ```
//!
//! Inside the mark no rock shows, so there the test is that the pixel is exactly the ink. A mark's
//! *gain* is how much the misfit of all pairs falls when the mark is assumed. It is a log of odds:
//! high where the mark is, negative where it plainly is not, and near zero where the pixels cannot
//! tell. Lines, ticks and dots differ only in the shape that gives the distance.
//!
//! In a screenshot of Hub the rock is known, since we can render it. It is then the *ground*, and is taken off each pixel
//! with the paint. What is left is the render's error, of which the same is assumed: it is much like the error one pixel
//! away. So one model serves both apps, and Field's ground is simply zero.
//!
//! The alternative is to ask how vivid a ridge is. Red pencil is as vivid as a red line, and a line
//! laid over it makes one ridge with it, so that finds the middle of the two.

use glam::{Vec3, Vec4};
use image::{Rgba, RgbaImage};

use super::{matte, tuning::MODEL};
use crate::input::{Band, Color, Section, Style};

/// Brightness and two colour differences, as JPEG holds them, and a spare lane. Black is zero.
pub type Ycc = Vec4;

pub const WHITE: Ycc = Vec4::new(255.0, 0.0, 0.0, 0.0);
/// What a change in each lane says of a mark. Rock varies far more in brightness than in colour.
pub const ROCK_WEIGHTS: Ycc = Vec4::new(0.35, 1.0, 1.0, 0.0);

#[inline]
pub fn ycc(rgb: Vec3) -> Ycc {
    let luma = rgb.dot(matte::LUMA);
    Vec4::new(luma, (rgb.z - luma) * 0.564, (rgb.x - luma) * 0.713, 0.0)
}

pub fn ink_of(color: Color) -> Ycc {
    ycc(matte::rgb(color))
}

/// The nearest colour that a screen can show.
pub fn color_of(ycc: Ycc) -> Color {
    let blue = ycc.x + ycc.y / 0.564;
    let red = ycc.x + ycc.z / 0.713;
    let green = (ycc.x - matte::LUMA.x * red - matte::LUMA.z * blue) / matte::LUMA.y;
    matte::color(Vec3::new(red, green, blue).clamp(Vec3::ZERO, Vec3::splat(255.0)))
}

/// That colour as a pixel.
pub fn opaque(ycc: Ycc) -> Rgba<u8> {
    let [red, green, blue] = color_of(ycc).0;
    Rgba([red, green, blue, u8::MAX])
}

#[inline]
pub fn pixel(image: &RgbaImage, at: glam::IVec2) -> Ycc {
    ycc(matte::pixel(image, at.x, at.y))
}

/// Whether a colour is as vivid as ink, and more than 60° round the hues from `ink`.
pub fn is_other_ink(color: Ycc, ink: Ycc) -> bool {
    let hue = |color: Ycc| glam::Vec2::new(color.y, color.z);
    hue(color).length() > MODEL.vivid_ink && hue(color).normalize().dot(hue(ink).normalize_or_zero()) < 0.5
}

/// Each lane's median.
pub fn median_color(colors: &[Ycc]) -> Ycc {
    let mut values = Vec::with_capacity(colors.len());
    Vec4::from_array(std::array::from_fn(|lane| {
        values.clear();
        values.extend(colors.iter().map(|color| color[lane]));
        if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(colors.len() / 2, f32::total_cmp).1 }
    }))
}

/// How marks are drawn, and what has happened to the image since. Marks of one kind share a pen.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pen {
    pub width_px: f32,
    /// Half the width of an edge, in brightness and in colour.
    pub blur_px: f32,
    pub color_blur_px: f32,
    /// How dark the drop shadow is, from 0 to 1, and half the width of its edge.
    pub shadow: f32,
    pub shadow_px: f32,
    pub opacity: f32,
    pub section: Section,
    /// These two are as in a [`Style`], and matter only to a dot.
    pub squareness: f32,
    pub is_under_line: bool,
    /// Where the app's look is not known, a dot may have an outline of this width and brightness, centred on its edge.
    /// A band is no good for that, since a canvas strokes it apart from the disc, with a shadow of its own.
    pub outline_px: f32,
    pub outline_level: f32,
}

impl Pen {
    /// Opaque, sharp and without a shadow, in an image of this [unit](super::unit_px).
    pub fn plain(width_px: f32, unit: f64) -> Self {
        let Style { section, shadow, squareness, is_under_line, .. } = Style::PLAIN;
        let [blur_px, color_blur_px, shadow_px] = [MODEL.crisp_px, MODEL.crisp_px, MODEL.shadow_px * unit as f32];
        let [opacity, outline_px, outline_level] = [1.0, 0.0, 0.0];
        Self {
            width_px,
            blur_px,
            color_blur_px,
            shadow,
            shadow_px,
            opacity,
            section,
            squareness,
            is_under_line,
            outline_px,
            outline_level,
        }
    }

    /// A pen in an app's style, in an image that has been blurred as this one's was.
    pub fn styled(self, style: &Style, width_px: f32) -> Self {
        let Style { section, shadow, squareness, is_under_line, .. } = *style;
        Self { width_px, shadow, opacity: 1.0, section, squareness, is_under_line, ..self }
    }

    /// From a dot's centre to the outside of any outline.
    pub fn radius_px(&self) -> f32 {
        self.width_px.midpoint(self.outline_px)
    }

    /// The pen as it looks in samples that each average distances with this variance.
    pub fn nib(&self, variance_px2: f32) -> Nib {
        let halves = Vec4::new(self.blur_px, self.color_blur_px, self.color_blur_px, self.shadow_px);
        // An edge of half-width h spreads with a variance of h²/5.
        let halves = (halves * halves + 5.0 * variance_px2).sqrt();
        let fringe_px = halves.x.max(halves.y).max(if self.shadow > 0.0 { 0.8 * halves.w } else { 0.0 });
        // Each band is painted as a whole disc, of what it has beyond the band outside it.
        let mut discs = self.section;
        let mut outside = Vec3::ZERO;
        for band in discs.bands_mut().iter_mut().rev() {
            let own = Vec3::new(band.ink, band.white, 1.0) * band.opacity * self.opacity;
            let [ink, white, opacity] = (own - std::mem::replace(&mut outside, own)).to_array();
            *band = Band { edge: band.edge, ink, white, opacity };
        }
        Nib { sharpness: halves.recip(), fringe_px, shadow: self.shadow, discs }
    }
}

/// A pen made ready for many pixels. Its fourth lane is the shadow's.
#[derive(Debug, Clone, Copy)]
pub struct Nib {
    sharpness: Vec4,
    /// How far beyond a mark's edge it still changes pixels.
    pub fringe_px: f32,
    shadow: f32,
    discs: Section,
}

impl Nib {
    /// The share of a pixel that is covered, this far inside an edge.
    #[inline]
    fn edge(&self, inside_px: f32) -> Vec4 {
        let t = (self.sharpness * inside_px).clamp(Vec4::NEG_ONE, Vec4::ONE);
        0.5 + t * (0.75 - 0.25 * t * t)
    }

    /// A band of `ink`, this far from its centre line. About a dot's centre, it is a disc.
    #[inline]
    pub fn band(&self, ink: Ycc, width_px: f32, distance_px: f32) -> Layer {
        let mut paint = Vec4::ZERO;
        let mut through = Vec4::ONE;
        let mut covered = Vec4::ZERO;
        for disc in self.discs.bands() {
            let half_px = width_px / 2.0 * disc.edge;
            covered = self.edge(half_px - distance_px) + self.edge(half_px + distance_px) - 1.0;
            paint += (ink * disc.ink + WHITE * disc.white) * covered;
            through -= disc.opacity * covered;
        }
        Layer { paint, through: through * (1.0 - self.shadow * covered.w) }
    }
}

/// What drawing has done to one pixel.
#[derive(Debug, Clone, Copy)]
pub struct Layer {
    pub paint: Ycc,
    pub through: Vec4,
}

impl Layer {
    pub const CLEAR: Self = Self { paint: Vec4::ZERO, through: Vec4::ONE };

    #[inline]
    pub fn over(self, under: Self) -> Self {
        Self { paint: self.paint + self.through * under.paint, through: self.through * under.through }
    }

    /// Takes this layer's paint off a pixel.
    #[inline]
    pub fn peeled(self, spot: Spot) -> Peeled {
        Peeled { rest: spot.color - self.paint - self.through * spot.ground, through: self.through }
    }
}

/// A pixel, or the mean of some, and the ground under it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Spot {
    pub color: Ycc,
    pub ground: Ycc,
}

impl Spot {
    /// What the image has beyond its ground.
    pub fn added(self) -> Ycc {
        self.color - self.ground
    }

    /// How much more than the grain two neighbours may differ where the ground changes as much as it does between this
    /// spot and another. Our render's edges are never quite Hub's, in focus or in colour.
    pub fn doubt(self, other: Self) -> f32 {
        MODEL.ground_doubt * self.ground.distance(other.ground)
    }
}

/// A pixel less its paint, which should be `through` times its rock.
#[derive(Debug, Clone, Copy)]
pub struct Peeled {
    rest: Ycc,
    through: Vec4,
}

/// How much the rock changes from one pixel to the next, from such changes in a small area.
fn grain(steps: impl Iterator<Item = Ycc>) -> Ycc {
    // The geometric mean would do as well; this is its cheap cousin, which a mark's few steep steps hardly move.
    let (sum, count) = steps.fold((Vec4::ZERO, 0.0_f32), |(sum, count), step| (sum + step.abs().sqrt(), count + 1.0));
    let root = sum / count.max(1.0);
    (root * root).max(MODEL.least_grain)
}

/// How far pixels may stray from the model, in levels.
#[derive(Debug, Clone, Copy)]
pub struct Noise {
    /// From one pixel of rock to the next.
    pub grain: Ycc,
    /// From a mark's colour, inside it.
    pub ink: Ycc,
}

impl Noise {
    /// From the changes between neighbours in a small area. `is_lit` says whether lamps may shade the marks.
    pub fn new(steps: impl Iterator<Item = Ycc>, is_lit: bool) -> Self {
        Self { grain: grain(steps), ink: if is_lit { MODEL.lit_ink_noise } else { MODEL.ink_noise } }
    }

    /// The same where the ground is in [doubt](Spot::doubt).
    #[inline]
    pub fn doubted(self, doubt: f32) -> Self {
        Self { grain: self.grain + doubt, ..self }
    }
}

/// The odds against one pair of neighbours: 1 for a perfect fit. Its log is the misfit. That grows
/// only slowly, so a speck, a letter or a crossing line cannot outweigh the rest.
#[inline]
pub fn surprise(a: Peeled, b: Peeled, noise: Noise) -> f32 {
    // Selected and not branched on, since which is which changes in the middle of every mark.
    let is_a_inner = Vec4::splat(a.through.x + a.through.y).cmplt(Vec4::splat(b.through.x + b.through.y));
    let pick = |a: Peeled, b: Peeled| Peeled {
        rest: Vec4::select(is_a_inner, a.rest, b.rest),
        through: Vec4::select(is_a_inner, a.through, b.through),
    };
    let inner = pick(a, b);
    let outer = pick(b, a);
    // The share of the outer one's rock that the inner should show is `shown / whole`. Both the miss and its
    // allowance are multiplied through by `whole`, which saves a division in the hottest loop there is.
    let shown = inner.through * outer.through * (1.0 + MODEL.faint * MODEL.faint);
    let whole = outer.through * outer.through + MODEL.faint * MODEL.faint;
    let allowance = noise.ink * whole + (noise.grain - noise.ink) * shown.min(whole);
    let error = (inner.rest * whole - outer.rest * shown) / allowance;
    1.0 + error.length_squared()
}

/// The standard error of a position, from how much the gain falls this far to each side of it.
pub fn uncertainty_px(fall: f32, step_px: f64) -> f64 {
    // Neighbouring pairs share their errors, so a unit of gain is worth about half a unit of evidence.
    step_px / f64::from(fall).max(1e-4).sqrt()
}
