//! How an app draws each kind of mark. It is the table `look`, which `calibrate` learns.
//!
//! A mark is a few bands about its centre line, or for a dot about its centre. Each band has a colour, made of the
//! mark's own ink and of white, and an opacity. That one form covers plain lines, casings, tubes, rings, outlined and
//! numbered dots and translucent marks, so the measuring has no code for any of them.

use serde_json::{Map, Value, json};

use super::table::{self, Table};
use crate::{input::fields::Field, numbers::rounded};

const VERSION: u64 = 1;
const KEYS: [&str; 8] =
    ["boh", "ellipse", "tick", "dot", "tick_reach_mm", "ticks_are_level", "ticks_follow_boh", "trios_follow_record"];
const STYLE_KEYS: [&str; 6] = ["width_px", "bands", "shadow", "inked", "squareness", "under_line"];
/// The widest mark that a look may have. Every patch that is searched grows with it.
const WIDEST_PX: f64 = 120.0;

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
    /// How dark its drop shadow is, from 0 to 1.
    pub shadow: f32,
    /// The share of a line's length that is drawn, which is less than 1 if it is dashed.
    pub inked: f32,
    /// 0 for a round dot, 1 for a square and about -1.4 for a diamond.
    pub squareness: f32,
    /// Whether a dot's ellipse is drawn over it.
    pub is_under_line: bool,
}

impl Style {
    pub const PLAIN: Self = Self {
        width_px: [3.0; 2],
        section: Section::SOLID,
        shadow: 0.0,
        inked: 1.0,
        squareness: 0.0,
        is_under_line: false,
    };

    fn read(field: &Field) -> Result<Self, String> {
        let table = Table::open(field, VERSION, &STYLE_KEYS)?;
        let within = |least: f64, most: f64| move |field: &Field| table::number(field, least..=most).map(|n| n as f32);
        let widths = |field: &Field| match table::array(field, 0.1..=WIDEST_PX, "[narrowest, widest]")? {
            [least, most] if least <= most => Ok([least as f32, most as f32]),
            _ => Err(field.error("should be [narrowest, widest]")),
        };
        let plain = Self::PLAIN;
        Ok(Self {
            width_px: table.get("width_px", widths, plain.width_px)?,
            section: table.get("bands", section, plain.section)?,
            shadow: table.get("shadow", within(0.0, 1.0), plain.shadow)?,
            inked: table.get("inked", within(0.1, 1.0), plain.inked)?,
            squareness: table.get("squareness", within(-1.5, 1.0), plain.squareness)?,
            is_under_line: table.get("under_line", |field| field.boolean(), plain.is_under_line)?,
        })
    }

    fn printed(&self) -> Value {
        let short = |value: f32| rounded(value.into(), 2);
        let bands = self.section.bands().iter().map(|band| [band.edge, band.ink, band.white, band.opacity].map(short));
        let plain = Self::PLAIN;
        shown([
            ("width_px", json!(self.width_px.map(short)), true),
            ("bands", json!(bands.collect::<Vec<_>>()), self.section != plain.section),
            ("shadow", json!(short(self.shadow)), self.shadow != plain.shadow),
            ("inked", json!(short(self.inked)), self.inked != plain.inked),
            ("squareness", json!(short(self.squareness)), self.squareness != plain.squareness),
            ("under_line", json!(self.is_under_line), self.is_under_line),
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

fn shown<const N: usize>(entries: [(&str, Value, bool); N]) -> Value {
    let shown = entries.into_iter().filter(|(.., is_shown)| *is_shown);
    shown.map(|(key, value, _)| (key.to_owned(), value)).collect::<Map<_, _>>().into()
}

/// What is known of how an app draws. A kind with no style is taken to be plain, and sized from each image.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Look {
    pub boh: Option<Style>,
    pub ellipse: Option<Style>,
    pub tick: Option<Style>,
    pub dot: Option<Style>,
    /// From the BOH to each end of a tick, along the surface.
    pub tick_reach_mm: f64,
    /// Whether a tick is a level line on the screen, and not an arc on the core.
    pub ticks_are_level: bool,
    /// Whether each tick has its BOH's colour.
    pub ticks_follow_boh: bool,
    /// Whether each trio has the colour that the record gives it.
    pub trios_follow_record: bool,
}

impl Look {
    pub const UNKNOWN: Self = Self {
        boh: None,
        ellipse: None,
        tick: None,
        dot: None,
        tick_reach_mm: 4.0,
        ticks_are_level: false,
        ticks_follow_boh: false,
        trios_follow_record: true,
    };

    /// Reads the table's keys over `start`.
    pub(super) fn read(field: &Field, start: Self) -> Result<Self, String> {
        let table = Table::open(field, VERSION, &KEYS)?;
        let style = |field: &Field| table::unless("auto", field, Style::read);
        let flag = |field: &Field| field.boolean();
        Ok(Self {
            boh: table.get("boh", style, start.boh)?,
            ellipse: table.get("ellipse", style, start.ellipse)?,
            tick: table.get("tick", style, start.tick)?,
            dot: table.get("dot", style, start.dot)?,
            tick_reach_mm: table.get("tick_reach_mm", |field| table::number(field, 0.5..=30.0), start.tick_reach_mm)?,
            ticks_are_level: table.get("ticks_are_level", flag, start.ticks_are_level)?,
            ticks_follow_boh: table.get("ticks_follow_boh", flag, start.ticks_follow_boh)?,
            trios_follow_record: table.get("trios_follow_record", flag, start.trios_follow_record)?,
        })
    }

    pub(super) fn printed(&self) -> Value {
        let style = |key, style: Option<Style>| (key, json!(style.as_ref().map(Style::printed)), style.is_some());
        shown([
            ("version", json!(VERSION), true),
            style("boh", self.boh),
            style("ellipse", self.ellipse),
            style("tick", self.tick),
            style("dot", self.dot),
            ("tick_reach_mm", json!(self.tick_reach_mm), self.tick_reach_mm != Self::UNKNOWN.tick_reach_mm),
            ("ticks_are_level", json!(true), self.ticks_are_level),
            ("ticks_follow_boh", json!(true), self.ticks_follow_boh),
            ("trios_follow_record", json!(false), !self.trios_follow_record),
        ])
    }

    /// The look as it will be once it has been saved and read again.
    pub fn as_saved(self) -> Self {
        Self::read(&Field::new(&self.printed(), "look"), Self::UNKNOWN).unwrap_or(self)
    }
}

/// How a Hub draws. It is the table `hub_look`. Without it, each screenshot is searched for these.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HubLook {
    /// How far off the surface its lines are, and its dots.
    pub lift_mm: f64,
    pub dot_lift_mm: f64,
    /// Whether an ellipse stays in its plane as it is lifted. Otherwise it moves straight out from the axis.
    pub lifts_in_plane: bool,
    pub has_discs: bool,
    /// How far its discs reach, in core radii. One that is seen nearly edge on shows only its rim, which does not tell.
    pub disc_radii: Option<f64>,
}

impl HubLook {
    pub const FLAT: Self =
        Self { lift_mm: 0.0, dot_lift_mm: 0.0, lifts_in_plane: true, has_discs: true, disc_radii: None };

    pub(super) fn read(field: &Field) -> Result<Self, String> {
        let table = Table::open(field, VERSION, &["lift_mm", "dot_lift_mm", "lifts_in_plane", "discs", "disc_radii"])?;
        let lift = |field: &Field| table::number(field, 0.0..=5.0);
        Ok(Self {
            lift_mm: table.get("lift_mm", lift, 0.0)?,
            dot_lift_mm: table.get("dot_lift_mm", lift, 0.0)?,
            lifts_in_plane: table.get("lifts_in_plane", |field| field.boolean(), true)?,
            has_discs: table.get("discs", |field| field.boolean(), true)?,
            disc_radii: table.get("disc_radii", |field| table::number(field, 0.0..=10.0).map(Some), None)?,
        })
    }

    pub(super) fn printed(&self) -> Value {
        let Self { lift_mm, dot_lift_mm, lifts_in_plane, has_discs, disc_radii } = *self;
        let mut table = json!({
            "version": VERSION, "lift_mm": lift_mm, "dot_lift_mm": dot_lift_mm, "lifts_in_plane": lifts_in_plane,
            "discs": has_discs,
        });
        if let Some(radii) = disc_radii {
            table["disc_radii"] = radii.into();
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use crate::input::Settings;

    #[test]
    fn a_look_reads_back() {
        let toml = "look.version = 1\nlook.dot = { width_px = [17.0, 25.5], bands = [[0.7, 1.0, 0.0, 0.0], [1.0, 1.0, 0.0, 1.0]] }\n\
                    look.ticks_follow_boh = true";
        let settings = Settings::from_toml(toml).unwrap();
        assert_eq!(settings.look.dot.unwrap().section.bands()[0].opacity, 0.0);
        assert_eq!(settings.lines_changed_from(&Settings::default()).join("\n"), toml);
    }

    #[test]
    fn a_bad_look_names_its_key() {
        for (toml, cause) in [
            ("look.dot.bands = [[1, 1, 0, 1], [0.5, 1, 0, 1]]", "look.dot.bands should be 1 to 4 bands"),
            ("look.dot.bands = []", "look.dot.bands should be 1 to 4 bands"),
            ("look.boh.width_px = [1, 9000]", "look.boh.width_px[1] should be from"),
            ("look.version = 7", "needs a newer Boresight"),
        ] {
            let error = Settings::from_toml(toml).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
