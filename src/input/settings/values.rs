//! The types that settings take, and their spellings.

use glam::DVec2;

/// How a capture maps the surface to pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Projection {
    Perspective,
    Unwrap,
}

/// What just fills the frame's height.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FovFit {
    Surface,
    Axis,
}

/// 0–15 cm or 15–30 cm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Half {
    Lower,
    Upper,
}

/// Where Field draws the ticks. Left and right are those of the upright capture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ticks {
    Across,
    RulerLeft,
    RulerRight,
    None,
}

/// Which way a line is lifted off the surface.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LiftDirection {
    Outward,
    Camera,
}

/// What a screenshot of Hub is of.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum HubView {
    /// The capture view's canvas, with up to 2 px of page at its edges
    #[default]
    Canvas,
    /// A page with the capture view somewhere in it
    Window,
    /// A page with the core orbited, zoomed or lying on its side
    Editor,
}

/// Which point of the core a record's base depth names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DepthMeans {
    Base,
    Centre,
}

/// The verdict that `test` and `bless` want of a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Expect {
    Agree,
    Disagree,
}

/// How a capture is put on the cylinder when it is the texture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Uv {
    /// By the inverse of the capture's own projection
    Projected,
    /// Linearly over the arc, as a Hub that takes a photo for an unwrap does
    Linear,
}

/// A way to look at the core.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum View {
    /// As Field captured it
    Field,
    /// The arc laid flat
    Unwrap,
    /// As in Hub's editor, with each trio's disc
    Orbit,
    /// In place along the drillhole
    Trajectory,
}

/// A rectangle in pixels, from the top left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rect {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn of_size((width, height): (u32, u32)) -> Self {
        Self { x: 0.0, y: 0.0, width: width.into(), height: height.into() }
    }

    /// The smallest that holds some points.
    pub fn around(points: impl Iterator<Item = DVec2>) -> Self {
        let (low, high) = points.fold((DVec2::MAX, DVec2::MIN), |(low, high), point| (low.min(point), high.max(point)));
        Self::between(low, high)
    }

    fn between(low: DVec2, high: DVec2) -> Self {
        Self { x: low.x, y: low.y, width: high.x - low.x, height: high.y - low.y }
    }

    /// The top left and the bottom right.
    pub fn corners(self) -> [DVec2; 2] {
        [DVec2::new(self.x, self.y), DVec2::new(self.x + self.width, self.y + self.height)]
    }

    pub fn centre(self) -> DVec2 {
        DVec2::new(self.x + self.width / 2.0, self.y + self.height / 2.0)
    }

    pub fn overlaps(self, other: Self) -> bool {
        let ([low, high], [other_low, other_high]) = (self.corners(), other.corners());
        low.max(other_low).cmplt(high.min(other_high)).all()
    }

    /// The strips of this that lie beyond each side of `inner`.
    pub fn outside(self, inner: Self) -> impl Iterator<Item = Self> {
        let ([low, high], [inner_low, inner_high]) = (self.corners(), inner.corners());
        let strips = [
            Self::between(low, high.with_x(inner_low.x)),
            Self::between(low, high.with_y(inner_low.y)),
            Self::between(low.with_x(inner_high.x), high),
            Self::between(low.with_y(inner_high.y), high),
        ];
        strips.into_iter().filter(|strip| strip.width > 0.0 && strip.height > 0.0)
    }

    pub fn transposed(self) -> Self {
        Self { x: self.y, y: self.x, width: self.height, height: self.width }
    }

    pub fn grown(self, by: f64) -> Self {
        Self { x: self.x - by, y: self.y - by, width: self.width + 2.0 * by, height: self.height + 2.0 * by }
    }

    pub fn contains(self, x: f64, y: f64) -> bool {
        (self.x..=self.x + self.width).contains(&x) && (self.y..=self.y + self.height).contains(&y)
    }

    pub fn to_array(self) -> [f64; 4] {
        [self.x, self.y, self.width, self.height]
    }
}

/// A setting that takes one of a few words.
pub trait Choice: Copy + PartialEq + 'static {
    /// The first spelling of each value is the one we print.
    const SPELLINGS: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::SPELLINGS.iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }
}

impl Choice for Projection {
    const SPELLINGS: &[(&str, Self)] = &[("perspective", Self::Perspective), ("unwrap", Self::Unwrap)];
}

impl Choice for FovFit {
    const SPELLINGS: &[(&str, Self)] = &[("surface", Self::Surface), ("axis", Self::Axis)];
}

impl Choice for Half {
    const SPELLINGS: &[(&str, Self)] =
        &[("lower", Self::Lower), ("upper", Self::Upper), ("bottom", Self::Lower), ("top", Self::Upper)];
}

impl Choice for Ticks {
    const SPELLINGS: &[(&str, Self)] = &[
        ("across", Self::Across),
        ("ruler-left", Self::RulerLeft),
        ("ruler-right", Self::RulerRight),
        ("none", Self::None),
    ];
}

impl Choice for LiftDirection {
    const SPELLINGS: &[(&str, Self)] = &[("outward", Self::Outward), ("camera", Self::Camera)];
}

impl Choice for HubView {
    const SPELLINGS: &[(&str, Self)] = &[("canvas", Self::Canvas), ("window", Self::Window), ("editor", Self::Editor)];
}

impl Choice for DepthMeans {
    const SPELLINGS: &[(&str, Self)] = &[("base", Self::Base), ("centre", Self::Centre), ("center", Self::Centre)];
}

impl Choice for Expect {
    const SPELLINGS: &[(&str, Self)] = &[("agree", Self::Agree), ("disagree", Self::Disagree)];
}

impl Choice for Uv {
    const SPELLINGS: &[(&str, Self)] = &[("projected", Self::Projected), ("linear", Self::Linear)];
}

impl Choice for View {
    const SPELLINGS: &[(&str, Self)] =
        &[("field", Self::Field), ("unwrap", Self::Unwrap), ("orbit", Self::Orbit), ("trajectory", Self::Trajectory)];
}

impl Choice for crate::input::Orientation {
    const SPELLINGS: &[(&str, Self)] = &Self::NAMES;
}
