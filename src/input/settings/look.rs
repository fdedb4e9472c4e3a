//! How an app draws its marks. Field's is the table `look` and Hub's is `hub_look`, and `calibrate` learns both.

use serde_json::{Value, json};

use super::{
    Choice, LiftDirection, Settings, Style,
    table::{self, Table, shown},
};
use crate::input::fields::Field;

/// Version 1 had fewer keys, and `lifts_in_plane` where this has `lift_direction`.
const VERSION: u64 = 2;
const KEYS: [&str; 17] = [
    "boh",
    "ellipse",
    "tick",
    "dot",
    "selected_ellipse",
    "selected_dot",
    "lift_mm",
    "boh_lift_mm",
    "dot_lift_mm",
    "lift_direction",
    "lifts_in_plane",
    "discs",
    "disc_radii",
    "tick_reach_mm",
    "ticks_are_level",
    "ticks_follow_boh",
    "trios_follow_record",
];

/// How far off the surface an app draws.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lifts {
    /// Of the ticks too.
    pub boh_mm: f64,
    pub ellipse_mm: f64,
    pub dot_mm: f64,
    pub direction: LiftDirection,
}

impl Lifts {
    pub const NONE: Self = Self::all(0.0, LiftDirection::Outward);

    pub const fn all(mm: f64, direction: LiftDirection) -> Self {
        Self { boh_mm: mm, ellipse_mm: mm, dot_mm: mm, direction }
    }
}

/// What is known of how an app draws. A kind with no style is taken to be plain, and sized from each image.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Look {
    pub boh: Option<Style>,
    pub ellipse: Option<Style>,
    pub tick: Option<Style>,
    pub dot: Option<Style>,
    /// These two are of the one trio that may be drawn as selected.
    pub selected_ellipse: Option<Style>,
    pub selected_dot: Option<Style>,
    pub lifts: Lifts,
    /// Whether each trio may have a translucent disc in its plane.
    pub has_discs: bool,
    /// How far those reach, in core radii. One that is seen nearly edge on shows only its rim, which does not tell.
    pub disc_radii: Option<f64>,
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
    /// What is assumed of a Field.
    pub const UNKNOWN: Self = Self {
        boh: None,
        ellipse: None,
        tick: None,
        dot: None,
        selected_ellipse: None,
        selected_dot: None,
        lifts: Lifts::NONE,
        has_discs: false,
        disc_radii: None,
        tick_reach_mm: 4.0,
        ticks_are_level: false,
        ticks_follow_boh: false,
        trios_follow_record: true,
    };
    /// And of a Hub.
    pub const UNKNOWN_HUB: Self =
        Self { lifts: Lifts::all(0.0, LiftDirection::Plane), has_discs: true, ..Self::UNKNOWN };

    /// The look with the selected trio's styles in place of the others', if it has any.
    pub fn when_selected(self) -> Option<Self> {
        Some(Self { ellipse: Some(self.selected_ellipse?), dot: self.selected_dot.or(self.dot), ..self })
    }

    /// Whether the app's ellipses have been learned, and no dots were found on them.
    pub fn has_no_dots(&self) -> bool {
        self.ellipse.is_some() && self.dot.is_none()
    }

    /// Reads the table's keys over `start`.
    pub(super) fn read(field: &Field, start: Self) -> Result<Self, String> {
        let table = Table::open(field, VERSION, &KEYS)?;
        let style = |field: &Field| table::unless("auto", field, Style::read);
        let flag = |field: &Field| field.boolean();
        let lift = |field: &Field| table::number(field, 0.0..=5.0);
        let in_plane = |field: &Field| Ok(if field.boolean()? { LiftDirection::Plane } else { LiftDirection::Outward });
        let direction = table.get("lifts_in_plane", in_plane, start.lifts.direction)?;
        Ok(Self {
            boh: table.get("boh", style, start.boh)?,
            ellipse: table.get("ellipse", style, start.ellipse)?,
            tick: table.get("tick", style, start.tick)?,
            dot: table.get("dot", style, start.dot)?,
            selected_ellipse: table.get("selected_ellipse", style, start.selected_ellipse)?,
            selected_dot: table.get("selected_dot", style, start.selected_dot)?,
            lifts: Lifts {
                boh_mm: table.get("boh_lift_mm", lift, table.get("lift_mm", lift, start.lifts.boh_mm)?)?,
                ellipse_mm: table.get("lift_mm", lift, start.lifts.ellipse_mm)?,
                dot_mm: table.get("dot_lift_mm", lift, start.lifts.dot_mm)?,
                direction: table.get("lift_direction", table::choice, direction)?,
            },
            has_discs: table.get("discs", flag, start.has_discs)?,
            disc_radii: table.get(
                "disc_radii",
                |field| table::number(field, 0.0..=10.0).map(Some),
                start.disc_radii,
            )?,
            tick_reach_mm: table.get("tick_reach_mm", |field| table::number(field, 0.5..=30.0), start.tick_reach_mm)?,
            ticks_are_level: table.get("ticks_are_level", flag, start.ticks_are_level)?,
            ticks_follow_boh: table.get("ticks_follow_boh", flag, start.ticks_follow_boh)?,
            trios_follow_record: table.get("trios_follow_record", flag, start.trios_follow_record)?,
        })
    }

    /// The table, with only the keys that are not as in `assumed`.
    pub(super) fn printed(&self, assumed: &Self) -> Value {
        let style = |key, style: Option<Style>| (key, json!(style.as_ref().map(Style::printed)), style.is_some());
        let changed = |key, of: fn(&Self) -> Value| (key, of(self), of(self) != of(assumed));
        shown([
            ("version", json!(VERSION), true),
            style("boh", self.boh),
            style("ellipse", self.ellipse),
            style("tick", self.tick),
            style("dot", self.dot),
            style("selected_ellipse", self.selected_ellipse),
            style("selected_dot", self.selected_dot),
            changed("lift_mm", |look| json!(look.lifts.ellipse_mm)),
            ("boh_lift_mm", json!(self.lifts.boh_mm), self.lifts.boh_mm != self.lifts.ellipse_mm),
            changed("dot_lift_mm", |look| json!(look.lifts.dot_mm)),
            changed("lift_direction", |look| json!(look.lifts.direction.name())),
            changed("discs", |look| json!(look.has_discs)),
            changed("disc_radii", |look| json!(look.disc_radii)),
            changed("tick_reach_mm", |look| json!(look.tick_reach_mm)),
            changed("ticks_are_level", |look| json!(look.ticks_are_level)),
            changed("ticks_follow_boh", |look| json!(look.ticks_follow_boh)),
            changed("trios_follow_record", |look| json!(look.trios_follow_record)),
        ])
    }

    /// Field's look as it will be once it has been saved and read again.
    pub fn as_saved(self) -> Self {
        Self::read(&Field::new(&self.printed(&Self::UNKNOWN), "look"), Self::UNKNOWN).unwrap_or(self)
    }
}

impl Settings {
    /// The table `look`, with any lift that the plainer settings give in place of its own.
    pub(crate) fn field_look(&self) -> Look {
        let given = |mm: f64, own_mm| if mm == 0.0 { own_mm } else { mm };
        let Lifts { boh_mm, ellipse_mm, dot_mm, direction } = self.look.lifts;
        let lifts = Lifts {
            boh_mm: given(self.boh_lift_mm, boh_mm),
            ellipse_mm: given(self.trio_lift_mm, ellipse_mm),
            dot_mm: given(self.trio_lift_mm, dot_mm),
            direction: if self.lift_direction == Lifts::NONE.direction { direction } else { self.lift_direction },
        };
        Look { lifts, ..self.look }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_look_reads_back() {
        let toml = "look.version = 2\nlook.dot = { width_px = [17.0, 25.5], bands = [[0.7, 1.0, 0.0, 0.0], [1.0, 1.0, 0.0, 1.0]] }\n\
                    look.ticks_follow_boh = true";
        let settings = Settings::from_toml(toml).unwrap();
        assert_eq!(settings.look.dot.unwrap().section.bands()[0].opacity, 0.0);
        assert_eq!(settings.lines_changed_from(&Settings::default()).join("\n"), toml);
    }

    #[test]
    fn the_lifts_that_earlier_releases_stored_are_read_into_one_description() {
        let toml = "boh_lift_mm = 0.5\ntrio_lift_mm = 0.3\nlift_direction = 'camera'\nlook.version = 1\n\
                    hub_look = { version = 1, lift_mm = 0.4, dot_lift_mm = 0.2, lifts_in_plane = false, discs = true }";
        let settings = Settings::from_toml(toml).unwrap();
        assert_eq!(settings.field_look().lifts, Lifts { boh_mm: 0.5, ..Lifts::all(0.3, LiftDirection::Camera) });
        let hub = Look { lifts: Lifts { dot_mm: 0.2, ..Lifts::all(0.4, LiftDirection::Outward) }, ..Look::UNKNOWN_HUB };
        assert_eq!(settings.hub_look, Some(hub));
        assert_eq!(Settings::from_toml(&settings.lines().join("\n")).unwrap().hub_look, Some(hub));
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
