//! How one kind of mark looks.
//!
//! A mark is a few bands about its centre line, or for a dot about its centre. Each band has a colour, made of the
//! mark's own ink and of white, and an opacity. That one form covers plain lines, casings, tubes, ribbons, rings, outlined
//! and numbered dots and translucent marks, so the measuring has no code for any of them.

use serde_json::{Value, json};

use super::{
    Body, Choice,
    table::{self, Table, shown},
};
use crate::{input::fields::Field, numbers::rounded};

const KEYS: [&str; 10] =
    ["width_px", "bands", "body", "shadow", "inked", "squareness", "under_line", "sphere", "sunk", "light"];

/// One ring of a dot, or one pair of strips along a line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    /// Its outer edge, as a share of the way from the centre to the mark's own.
    pub edge: f32,
    /// Its colour is this much of the mark's ink and this much white. With neither it is black.
    pub ink: f32,
    pub white: f32,
    pub opacity: f32,
}

impl Band {
    pub const SOLID: Self = Self { edge: 1.0, ink: 1.0, white: 0.0, opacity: 1.0 };
}

/// A mark's bands, from its centre outwards.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Section {
    bands: [Band; Self::MOST_BANDS],
    count: usize,
}

impl Section {
    /// Enough for a hollow ring with an outline on both sides. Each band slows the measuring.
    pub const MOST_BANDS: usize = 4;
    pub const SOLID: Self = Self { bands: [Band::SOLID; Self::MOST_BANDS], count: 1 };

    /// `None` of too many bands or none, or if their edges do not rise.
    pub fn new(bands: &[Band]) -> Option<Self> {
        let mut section = Self { count: bands.len(), ..Self::SOLID };
        section.bands.get_mut(..bands.len())?.copy_from_slice(bands);
        (bands.first()?.edge > 0.0 && bands.is_sorted_by(|a, b| a.edge < b.edge)).then_some(section)
    }

    pub fn bands(&self) -> &[Band] {
        &self.bands[..self.count]
    }

    pub fn bands_mut(&mut self) -> &mut [Band] {
        &mut self.bands[..self.count]
    }
}

/// How one kind of mark looks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Style {
    /// The narrowest and the widest that it was seen, from edge to edge. It may grow with a phone's pixels.
    pub width_px: [f32; 2],
    pub section: Section,
    pub body: Body,
    /// How dark its drop shadow is, from 0 to 1.
    pub shadow: f32,
    /// The share of a line's length that is drawn, which is less than 1 if it is dashed.
    pub inked: f32,
    /// 0 for a round dot, 1 for a square and about -1.4 for a diamond.
    pub squareness: f32,
    /// Whether a dot's ellipse is drawn over it.
    pub is_under_line: bool,
    /// Whether a dot is a sphere, which the perspective and unequal scales stretch.
    pub is_sphere: bool,
    /// The share of a sphere's radius that lies below the surface, where the core hides it.
    pub sunk: f32,
    /// By what share a lamp brightens a dot's ink at its right edge, and at its lower one.
    pub light: [f32; 2],
}

impl Style {
    /// The widest mark that a look may have. Every patch that is searched grows with it.
    const WIDEST_PX: f64 = 120.0;

    pub const PLAIN: Self = Self {
        width_px: [3.0; 2],
        section: Section::SOLID,
        body: Body::Flat,
        shadow: 0.0,
        inked: 1.0,
        squareness: 0.0,
        is_under_line: false,
        is_sphere: false,
        sunk: 0.0,
        light: [0.0; 2],
    };

    /// The same, so many times as wide.
    pub(crate) fn widened(self, times: f32) -> Self {
        Self { width_px: self.width_px.map(|px| (px * times).min(Self::WIDEST_PX as f32)), ..self }
    }

    pub(super) fn read(field: &Field) -> Result<Self, String> {
        let table = Table::open(field, 1, &KEYS)?;
        let within = |least: f64, most: f64| move |field: &Field| table::number(field, least..=most).map(|n| n as f32);
        let widths = |field: &Field| match table::array(field, 0.1..=Self::WIDEST_PX, "[narrowest, widest]")? {
            [least, most] if least <= most => Ok([least as f32, most as f32]),
            _ => Err(field.error("should be [narrowest, widest]")),
        };
        let plain = Self::PLAIN;
        Ok(Self {
            width_px: table.get("width_px", widths, plain.width_px)?,
            section: table.get("bands", section, plain.section)?,
            body: table.get("body", table::choice, plain.body)?,
            shadow: table.get("shadow", within(0.0, 1.0), plain.shadow)?,
            inked: table.get("inked", within(0.1, 1.0), plain.inked)?,
            squareness: table.get("squareness", within(-1.5, 1.0), plain.squareness)?,
            is_under_line: table.get("under_line", |field| field.boolean(), plain.is_under_line)?,
            is_sphere: table.get("sphere", |field| field.boolean(), plain.is_sphere)?,
            sunk: table.get("sunk", within(0.0, 1.0), plain.sunk)?,
            light: table
                .get("light", |field| table::array(field, -1.0..=1.0, "[right, down]"), [0.0; 2])?
                .map(|n| n as f32),
        })
    }

    pub(super) fn printed(&self) -> Value {
        let short = |value: f32| rounded(value.into(), 2);
        let bands = self.section.bands().iter().map(|band| [band.edge, band.ink, band.white, band.opacity].map(short));
        let plain = Self::PLAIN;
        shown([
            ("width_px", json!(self.width_px.map(short)), true),
            ("bands", json!(bands.collect::<Vec<_>>()), self.section != plain.section),
            ("body", json!(self.body.name()), self.body != plain.body),
            ("shadow", json!(short(self.shadow)), self.shadow != plain.shadow),
            ("inked", json!(short(self.inked)), self.inked != plain.inked),
            ("squareness", json!(short(self.squareness)), self.squareness != plain.squareness),
            ("under_line", json!(self.is_under_line), self.is_under_line),
            ("sphere", json!(self.is_sphere), self.is_sphere),
            ("sunk", json!(short(self.sunk)), self.sunk != plain.sunk),
            ("light", json!(self.light.map(short)), self.light != plain.light),
        ])
    }
}

fn section(field: &Field) -> Result<Section, String> {
    let band = |item: Field| {
        let [edge, ink, white, opacity] =
            table::array(&item, 0.0..=1.0, "[edge, ink, white, opacity]")?.map(|n| n as f32);
        Ok(Band { edge, ink, white, opacity })
    };
    let bands: Vec<Band> = field.items()?.flatten().map(band).collect::<Result<_, String>>()?;
    Section::new(&bands)
        .ok_or_else(|| field.error(format!("should be 1 to {} bands whose edges rise", Section::MOST_BANDS)))
}
