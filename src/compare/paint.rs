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
//! high where the mark is, negative where it clearly is not, and near zero where the pixels cannot
//! tell. Lines, ticks and dots differ only in the shape that gives the distance.
//!
//! In a screenshot of Hub the rock is known, since we can render it. It is then the *ground*, and is taken off each pixel
//! with the paint. What is left is the render's error, of which the same is assumed: it is much like the error one pixel
//! away. So one model serves both apps, and Field's ground is simply zero.
//!
//! The alternative is to ask how vivid a ridge is. Red pencil is as vivid as a red line, and a line
//! laid over it makes one ridge with it, so that finds the middle of the two.

use fearless_simd::{Level, dispatch, prelude::*};
use glam::{Vec3, Vec4};
use image::{Rgba, RgbaImage};

use super::{
    lanes::{self, Colors, Lanes},
    matte,
    tuning::MODEL,
};
use crate::input::{Band, Body, Color, Section, Style};

/// Brightness and two colour differences, as JPEG holds them, and a spare lane. Black is zero.
pub type Ycc = Vec4;

/// JPEG scales the two colour differences by these, so that each spans 255 levels.
const BLUE_SHARE: f32 = 0.564;
const RED_SHARE: f32 = 0.713;

pub const WHITE: Ycc = Vec4::new(255.0, 0.0, 0.0, 0.0);
/// What a change in each lane says of a mark. Rock varies far more in brightness than in colour.
pub const ROCK_WEIGHTS: Ycc = Vec4::new(0.35, 1.0, 1.0, 0.0);

#[inline(always)]
pub fn ycc(rgb: Vec3) -> Ycc {
    let luma = rgb.dot(matte::LUMA);
    Vec4::new(luma, (rgb.z - luma) * BLUE_SHARE, (rgb.x - luma) * RED_SHARE, 0.0)
}

pub fn ink_of(color: Color) -> Ycc {
    ycc(matte::rgb(color))
}

/// The nearest colour that a screen can show.
pub fn color_of(ycc: Ycc) -> Color {
    let blue = ycc.x + ycc.y / BLUE_SHARE;
    let red = ycc.x + ycc.z / RED_SHARE;
    let green = (ycc.x - matte::LUMA.x * red - matte::LUMA.z * blue) / matte::LUMA.y;
    matte::color(Vec3::new(red, green, blue).clamp(Vec3::ZERO, Vec3::splat(255.0)))
}

/// That colour as a pixel.
pub fn opaque(ycc: Ycc) -> Rgba<u8> {
    let [red, green, blue] = color_of(ycc).0;
    Rgba([red, green, blue, u8::MAX])
}

/// What each level of red, of green and of blue adds to a pixel's [`ycc`]. Three look-ups are quicker than the arithmetic.
static OF_LEVEL: [[Ycc; 256]; 3] = {
    let mut table = [[Vec4::ZERO; 256]; 3];
    let mut entry = 0;
    while entry < 3 * 256 {
        let (channel, level) = (entry / 256, (entry % 256) as f32);
        let luma = level * matte::LUMA.to_array()[channel];
        let [red, blue] = [if channel == 0 { level } else { 0.0 }, if channel == 2 { level } else { 0.0 }];
        table[channel][entry % 256] = Vec4::new(luma, (blue - luma) * BLUE_SHARE, (red - luma) * RED_SHARE, 0.0);
        entry += 1;
    }
    table
};

#[inline(always)]
pub fn pixel(image: &RgbaImage, at: glam::IVec2) -> Ycc {
    let [red, green, blue, _] = matte::levels(image, at.x, at.y).map(usize::from);
    OF_LEVEL[0][red] + OF_LEVEL[1][green] + OF_LEVEL[2][blue]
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
    /// As in a [`Style`]. It matters only to a line.
    pub body: Body,
    /// These five are as in a [`Style`], and matter only to a dot.
    pub squareness: f32,
    pub is_under_line: bool,
    pub is_sphere: bool,
    pub sunk: f32,
    pub light: [f32; 2],
    /// Whether a lamp shades a dot in a way that has yet to be learned. Such a pen gains on any plain rock too.
    pub is_shading_unknown: bool,
    /// Where the app's look is not known, a dot may have an outline of this width and brightness, centred on its edge.
    /// A band is no good for that, since a canvas strokes it apart from the disc, with a shadow of its own.
    pub outline_px: f32,
    pub outline_level: f32,
}

impl Pen {
    /// Opaque, sharp and without a shadow, in an image of this [unit](super::unit_px).
    pub fn plain(width_px: f32, unit: f64) -> Self {
        let Style { section, body, shadow, squareness, is_under_line, is_sphere, sunk, light, .. } = Style::PLAIN;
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
            body,
            squareness,
            is_under_line,
            is_sphere,
            sunk,
            light,
            is_shading_unknown: false,
            outline_px,
            outline_level,
        }
    }

    /// A pen in an app's style, in an image that has been blurred as this one's was.
    pub fn styled(self, style: &Style, width_px: f32) -> Self {
        let Style { section, body, shadow, squareness, is_under_line, is_sphere, sunk, light, .. } = *style;
        Self {
            width_px,
            shadow,
            opacity: 1.0,
            section,
            body,
            squareness,
            is_under_line,
            is_sphere,
            sunk,
            light,
            ..self
        }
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
            let layer = Vec3::new(band.ink, band.white, 1.0) * band.opacity * self.opacity;
            let [ink, white, opacity] = (layer - std::mem::replace(&mut outside, layer)).to_array();
            *band = Band { edge: band.edge, ink, white, opacity };
        }
        Nib { sharpness: halves.recip(), fringe_px, pen: Pen { section: discs, ..*self } }
    }
}

/// A pen made ready for many pixels. Its fourth lane is the shadow's.
#[derive(Debug, Clone, Copy)]
pub struct Nib {
    sharpness: Vec4,
    /// How far beyond a mark's edge it still changes pixels.
    pub fringe_px: f32,
    pub pen: Pen,
}

/// The share of a pixel that a band covers, this far from its centre line.
#[inline(always)]
fn covered<S: Simd>(sharpness: f32, half_px: f32, distance_px: Lanes<S>) -> Lanes<S> {
    let near = ((half_px - distance_px) * sharpness).max(-1.0).min(1.0);
    let far = ((half_px + distance_px) * sharpness).max(-1.0).min(1.0);
    near * (0.75 - 0.25 * near * near) + far * (0.75 - 0.25 * far * far)
}

impl Nib {
    /// A band of `ink`, this far from its centre line. About a dot's centre, it is a disc.
    #[inline(always)]
    pub fn band<S: Simd>(&self, ink: Colors<S>, width_px: f32, distance_px: Lanes<S>) -> Layer<S> {
        let simd = distance_px.simd;
        let Layer { mut paint, mut through } = Layer::clear(simd);
        let mut half_px = 0.0;
        for disc in self.pen.section.bands() {
            half_px = width_px / 2.0 * disc.edge;
            let in_color = covered(self.sharpness.y, half_px, distance_px);
            let share = Colors([covered(self.sharpness.x, half_px, distance_px), in_color, in_color]);
            paint = paint + (ink * Colors::all(simd, disc.ink) + Colors::splat(simd, WHITE * disc.white)) * share;
            through = through - Colors::all(simd, disc.opacity) * share;
        }
        if self.pen.shadow > 0.0 {
            through = through * Colors([1.0 - self.pen.shadow * covered(self.sharpness.w, half_px, distance_px); 3]);
        }
        Layer { paint, through }
    }

    /// A line of `ink`, or a dot with any outline.
    #[inline(always)]
    pub fn mark<S: Simd>(&self, ink: Colors<S>, distance_px: Lanes<S>) -> Layer<S> {
        let Pen { width_px, outline_px, outline_level, .. } = self.pen;
        let disc = self.band(ink, width_px, distance_px);
        if outline_px == 0.0 {
            return disc;
        }
        let level = Colors::splat(distance_px.simd, Ycc::X * outline_level);
        self.band(level, outline_px, distance_px - width_px / 2.0).over(disc)
    }

    /// The ink that gives a colour over some rock, this far from a mark's centre.
    pub fn ink_of(&self, seen: Ycc, rock: Ycc, distance_px: f32) -> Ycc {
        let [(inkless, _), (inked, through)] = [Vec4::ZERO, Vec4::ONE].map(|ink| {
            dispatch!(Level::new(), simd => {
                let layer = self.mark(Colors::splat(simd, ink), distance_px.simd_into(simd));
                (lanes::color(&layer.paint.stored(), 0), lanes::color(&layer.through.stored(), 0))
            })
        });
        (seen - inkless - through * rock) / (inked - inkless).max(Vec4::splat(MODEL.least_cover))
    }
}

/// What drawing has done to some pixels.
#[derive(Clone, Copy)]
pub struct Layer<S: Simd> {
    pub paint: Colors<S>,
    pub through: Colors<S>,
}

impl<S: Simd> Layer<S> {
    #[inline(always)]
    pub fn clear(simd: S) -> Self {
        Self { paint: Colors::all(simd, 0.0), through: Colors::all(simd, 1.0) }
    }

    #[inline(always)]
    pub fn over(self, under: Self) -> Self {
        Self { paint: self.paint + self.through * under.paint, through: self.through * under.through }
    }

    /// Takes this layer's paint, and the ground that shows through it, off some pixels.
    #[inline(always)]
    pub fn peeled(self, color: Colors<S>, ground: Colors<S>) -> Peeled<S> {
        Peeled { rest: color - self.paint - self.through * ground, through: self.through }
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

/// Some pixels less their paint, which should be `through` times their rock.
#[derive(Clone, Copy)]
pub struct Peeled<S: Simd> {
    pub rest: Colors<S>,
    pub through: Colors<S>,
}

/// How far pixels may stray from the model, in levels.
#[derive(Debug, Clone, Copy)]
pub struct Noise {
    /// From one pixel of rock to the next.
    grain: Ycc,
    /// From a mark's colour, inside it.
    ink: Ycc,
}

impl Noise {
    /// From the changes between neighbours in a small area. `is_lit` says whether lamps may shade the marks.
    pub fn new(steps: impl Iterator<Item = Ycc>, is_lit: bool) -> Self {
        // The geometric mean would do as well; this is its cheap cousin, which a mark's few steep steps hardly move.
        let (sum, count) =
            steps.fold((Vec4::ZERO, 0.0_f32), |(sum, count), step| (sum + step.abs().sqrt(), count + 1.0));
        let root = sum / count.max(1.0);
        Self {
            grain: (root * root).max(MODEL.least_grain),
            ink: if is_lit { MODEL.lit_ink_noise } else { MODEL.ink_noise },
        }
    }

    /// The same for a pen, whose ink may stray further.
    pub fn for_pen(self, pen: &Pen) -> Self {
        Self { ink: if pen.is_shading_unknown { MODEL.lit_ink_noise } else { self.ink }, ..self }
    }

    /// The odds against pairs of neighbours, where the ground is in so much [doubt](Spot::doubt): 1 for a perfect fit. Its
    /// log is the misfit. That grows only slowly, so a speck, a letter or a crossing line cannot outweigh the rest.
    #[inline(always)]
    pub fn surprise<S: Simd>(&self, a: Peeled<S>, b: Peeled<S>, doubt: Lanes<S>) -> Lanes<S> {
        let simd = doubt.simd;
        let is_a_inner = (a.through.0[0] + a.through.0[1]).simd_lt(b.through.0[0] + b.through.0[1]);
        let outer_through = b.through.or(is_a_inner, a.through);
        // The share of the outer one's rock that the inner should show is `shown / whole`. Both the miss and its
        // allowance are multiplied through by `whole`, which saves a division in the hottest loop there is.
        let shown = a.through * b.through * Colors::all(simd, 1.0 + MODEL.faint * MODEL.faint);
        let whole = outer_through * outer_through + Colors::all(simd, MODEL.faint * MODEL.faint);
        let rough = Colors::splat(simd, self.grain - self.ink) + Colors([doubt; 3]);
        let allowance = Colors::splat(simd, self.ink) * whole + rough * shown.min(whole);
        let miss = a.rest.or(is_a_inner, b.rest) * whole - b.rest.or(is_a_inner, a.rest) * shown;
        let Colors([x, y, z]) = miss / allowance;
        1.0 + x * x + y * y + z * z
    }

    /// The same for one pair with no mark.
    pub fn unmarked(&self, a: Spot, b: Spot, doubt: f32) -> f32 {
        1.0 + ((a.added() - b.added()) / (self.grain + doubt)).length_squared()
    }
}

/// The standard error of a position, from how much the gain falls this far to each side of it.
pub fn uncertainty_px(fall: f32, step_px: f64) -> f64 {
    // Neighbouring pairs share their errors, so a unit of gain is worth about half a unit of evidence.
    step_px / f64::from(fall).max(1e-4).sqrt()
}
