//! The types that settings take, and their spellings.

use crate::input::text::fold;

/// How a capture maps the surface to pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// A photograph.
    Perspective,
    /// The arc laid flat.
    Unwrap,
}

/// What just fills the frame's height.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FovFit {
    /// The core's nearest line.
    Surface,
    /// The core's axis.
    Axis,
}

/// 0–15 cm or 15–30 cm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Half {
    /// From 0 cm to 15 cm.
    Lower,
    /// From 15 cm to 30 cm.
    Upper,
}

/// Where Field draws the ticks. Left and right are those of the upright capture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ticks {
    /// Across the BOH.
    Across,
    /// In a ruler left of the core.
    RulerLeft,
    /// In a ruler right of the core.
    RulerRight,
    /// Nowhere.
    None,
}

/// Which way a line is lifted off the surface.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LiftDirection {
    /// Away from the axis.
    Outward,
    /// Towards the camera.
    Camera,
    /// Away from the axis, with each ellipse kept in its plane.
    Plane,
}

/// What a line is made of, which says how its width changes along it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Body {
    /// A stroke of so many pixels.
    Flat,
    /// A round object.
    Tube,
    /// A strip that lies on the surface.
    Ribbon,
}

/// What a screenshot of Hub is of.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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
#[non_exhaustive]
pub enum DepthMeans {
    /// The 0 cm end.
    Base,
    /// The middle.
    Centre,
}

/// Where z is zero, in points that are in metres.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ZOrigin {
    /// It runs from -0.15 to 0.15.
    Middle,
    /// It runs from 0 to 0.3.
    Base,
}

impl Choice for ZOrigin {
    const SPELLINGS: &[(&str, Self)] = &[("middle", Self::Middle), ("base", Self::Base)];
}

/// The verdict that `test` and `bless` want of a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expect {
    /// The case is good.
    Agree,
    /// The case holds a known fault.
    Disagree,
}

/// How a capture is put on the cylinder when it is the texture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Uv {
    /// By the inverse of the capture's own projection
    Projected,
    /// Linearly over the arc, as a Hub that takes a photo for an unwrap does
    Linear,
}

/// A way to look at the core.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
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

/// A setting that takes one of a few words.
pub trait Choice: Copy + PartialEq + 'static {
    /// The first spelling of each value is the one we print.
    const SPELLINGS: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::SPELLINGS.iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }

    /// The value that some text spells, in any letter case.
    fn named(text: &str) -> Option<Self> {
        Self::SPELLINGS.iter().find(|(name, _)| fold(name) == fold(text)).map(|&(_, value)| value)
    }

    /// Every spelling, as a list for an error.
    fn names() -> String {
        Self::SPELLINGS.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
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
    const SPELLINGS: &[(&str, Self)] = &[("outward", Self::Outward), ("camera", Self::Camera), ("plane", Self::Plane)];
}

impl Choice for Body {
    const SPELLINGS: &[(&str, Self)] = &[("flat", Self::Flat), ("tube", Self::Tube), ("ribbon", Self::Ribbon)];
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
