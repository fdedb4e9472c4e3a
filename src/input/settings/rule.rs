//! An app's rule: the camera that it uses, given a record and the size of its image. It is the table `camera`.

use serde_json::{Value, json};

use super::{
    Choice, FovFit, Projection, Settings,
    formula::{Formula, Quantity},
    table::{self, Table},
};
use crate::input::{fields::Field, text::excerpt};

const VERSION: u64 = 1;
const KEYS: [&str; 10] =
    ["distance_mm", "along", "across", "centre_x", "centre_y", "centre_of", "roll_deg", "tilt_deg", "aim_mm", "bands"];
/// The distance of an orthographic camera, and the scale across of one whose pixels are square.
const INFINITE: &str = "infinite";
const SQUARE: &str = "square";

/// A length in the picture that a rule can set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gauge {
    /// The focal length.
    Lens,
    /// Of the core's outline, along the core and across it.
    Length,
    Breadth,
    /// 30 cm at the depth of the axis.
    Axis,
    /// The core's whole circumference, at that depth.
    Turn,
}

impl Choice for Gauge {
    const SPELLINGS: &[(&str, Self)] = &[
        ("lens", Self::Lens),
        ("length", Self::Length),
        ("breadth", Self::Breadth),
        ("axis", Self::Axis),
        ("turn", Self::Turn),
    ];
}

/// A scale, as how many pixels one length comes to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scale {
    pub gauge: Gauge,
    pub px: Formula,
}

/// What a rule's centre is the place of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CentreOf {
    /// The line along which the camera looks.
    View,
    /// The middle of the box around the core.
    Outline,
}

impl Choice for CentreOf {
    const SPELLINGS: &[(&str, Self)] = &[("view", Self::View), ("outline", Self::Outline)];
}

/// Whether a rule's `height` is that between any black bands, or the whole image's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bands {
    Cropped,
    Kept,
}

impl Choice for Bands {
    const SPELLINGS: &[(&str, Self)] = &[("cropped", Self::Cropped), ("kept", Self::Kept)];
}

/// How an app frames the core in its upright image.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rule {
    /// From the axis to the camera. `None` for an orthographic view.
    pub distance_mm: Option<Formula>,
    pub along: Scale,
    /// `None` where pixels are square.
    pub across: Option<Scale>,
    pub centre_px: [Formula; 2],
    pub centre_of: CentreOf,
    /// Turns the picture clockwise.
    pub roll_deg: f64,
    /// Raises the camera towards the 30 cm end.
    pub tilt_deg: f64,
    /// How far right of the core's middle, and how far up the core from it, the camera looks.
    pub aim_mm: [f64; 2],
    pub bands: Bands,
}

impl Rule {
    /// The platform's documents as we read them: the core's nearest surface just fills the record's FOV.
    pub const DOCUMENTED: Self = Self {
        distance_mm: Some(Formula::of(1.0, Quantity::Fill).plus(1.0, Quantity::Radius)),
        along: Scale { gauge: Gauge::Lens, px: Formula::of(1.0, Quantity::Focal) },
        across: None,
        centre_px: [Formula::of(0.5, Quantity::Width), Formula::of(0.5, Quantity::Height)],
        centre_of: CentreOf::View,
        roll_deg: 0.0,
        tilt_deg: 0.0,
        aim_mm: [0.0; 2],
        bands: Bands::Cropped,
    };
    /// An unwrap whose arc and length fill the image.
    pub const UNWRAP: Self = Self {
        distance_mm: None,
        along: Scale { gauge: Gauge::Length, px: Formula::of(1.0, Quantity::Height) },
        across: Some(Scale { gauge: Gauge::Breadth, px: Formula::of(1.0, Quantity::Width) }),
        ..Self::DOCUMENTED
    };

    /// Every quantity that it is written in.
    pub fn quantities(&self) -> impl Iterator<Item = Quantity> {
        let scales = [Some(self.along), self.across].into_iter().flatten().map(|scale| scale.px);
        let formulas = self.distance_mm.into_iter().chain(scales).chain(self.centre_px);
        formulas.flat_map(Formula::quantities)
    }

    /// Reads the table's keys over `start`.
    pub(super) fn read(field: &Field, start: Self) -> Result<Self, String> {
        let table = Table::open(field, VERSION, &KEYS)?;
        let size = |field: &Field| formula(field, &field.text()?, Quantity::SIZES);
        let angle = |field: &Field| table::number(field, -45.0..=45.0);
        let distance = |field: &Field| formula(field, &field.text()?, Quantity::LENGTHS);
        Ok(Self {
            distance_mm: table.get(
                "distance_mm",
                |field| table::unless(INFINITE, field, distance),
                start.distance_mm,
            )?,
            along: table.get("along", scale, start.along)?,
            across: table.get("across", |field| table::unless(SQUARE, field, scale), start.across)?,
            centre_px: [
                table.get("centre_x", size, start.centre_px[0])?,
                table.get("centre_y", size, start.centre_px[1])?,
            ],
            centre_of: table.get("centre_of", table::choice, start.centre_of)?,
            roll_deg: table.get("roll_deg", angle, start.roll_deg)?,
            tilt_deg: table.get("tilt_deg", angle, start.tilt_deg)?,
            aim_mm: table.get("aim_mm", |field| table::array(field, -150.0..=150.0, "[right, up]"), start.aim_mm)?,
            bands: table.get("bands", table::choice, start.bands)?,
        })
    }

    /// The table, with the rarer keys only where they are not at their defaults.
    pub(super) fn printed(&self) -> Value {
        let scale = |scale: Scale| format!("{} = {}", scale.gauge.name(), scale.px);
        let plain = Self::DOCUMENTED;
        let entries = [
            ("version", json!(VERSION), true),
            ("distance_mm", json!(self.distance_mm.map_or(INFINITE.into(), |formula| formula.to_string())), true),
            ("along", json!(scale(self.along)), true),
            ("across", json!(self.across.map_or(SQUARE.into(), scale)), true),
            ("centre_x", json!(self.centre_px[0].to_string()), true),
            ("centre_y", json!(self.centre_px[1].to_string()), true),
            ("centre_of", json!(self.centre_of.name()), self.centre_of != plain.centre_of),
            ("roll_deg", json!(self.roll_deg), self.roll_deg != plain.roll_deg),
            ("tilt_deg", json!(self.tilt_deg), self.tilt_deg != plain.tilt_deg),
            ("aim_mm", json!(self.aim_mm), self.aim_mm != plain.aim_mm),
            ("bands", json!(self.bands.name()), self.bands != plain.bands),
        ];
        table::shown(entries)
    }
}

fn formula(field: &Field, text: &str, known: &[(&str, Quantity)]) -> Result<Formula, String> {
    Formula::parse(text, known).map_err(|cause| field.error(cause))
}

fn scale(field: &Field) -> Result<Scale, String> {
    let text = field.text()?;
    let parts = text.split_once('=').and_then(|(name, px)| Some((Gauge::named(name)?, px)));
    let (gauge, px) = parts.ok_or_else(|| {
        field.error(format!("is {}; expected one of {}, then `=` and a formula", excerpt(&text), Gauge::names()))
    })?;
    Ok(Scale { gauge, px: formula(field, px.trim(), Quantity::SIZES)? })
}

impl Settings {
    /// The table `camera`, or else the rule that the plainer settings write.
    pub(crate) fn rule(&self) -> Rule {
        self.camera.unwrap_or_else(|| self.plain_rule())
    }

    /// The rule that `projection`, `fov_fit`, `camera_distance_m` and `core_centre` write.
    pub(crate) fn plain_rule(&self) -> Rule {
        let [bottom_cm, top_cm] = self.capture_span_cm;
        // `core_centre` is in shares of the image, and a rule's `height` is that of the image before it was cut.
        let centre_y = 0.5 + (self.core_centre[1] - 0.5) * (top_cm - bottom_cm) / 30.0;
        let centre_y = Formula::of(centre_y, Quantity::Height);
        if self.projection == Projection::Unwrap {
            return Rule { centre_px: [Rule::UNWRAP.centre_px[0], centre_y], ..Rule::UNWRAP };
        }
        let distance_mm = match (self.camera_distance_m, self.fov_fit) {
            (Some(distance_m), _) => Some(Formula::constant(crate::numbers::rounded(distance_m * 1000.0, 9))),
            (None, FovFit::Surface) => Rule::DOCUMENTED.distance_mm,
            (None, FovFit::Axis) => Some(Formula::of(1.0, Quantity::Fill)),
        };
        Rule {
            distance_mm,
            centre_px: [Formula::of(self.core_centre[0], Quantity::Width), centre_y],
            ..Rule::DOCUMENTED
        }
    }

    /// The same settings with this rule, and none of the plainer ones that write another.
    pub(crate) fn with_rule(&self, rule: Rule) -> Self {
        let Self { capture_span_cm, core_centre, fov_fit, camera_distance_m, .. } = Self::default();
        let plain = Self { capture_span_cm, core_centre, fov_fit, camera_distance_m, learned_on: None, ..self.clone() };
        Self { camera: Some(rule).filter(|rule| *rule != plain.plain_rule()), ..plain }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_reads_back() {
        let toml = "camera.distance_mm = 'infinite'\ncamera.along = 'length = 0.9375 height'\ncamera.roll_deg = 1.5\n\
                    camera.across = 'breadth = width - 16'\ncamera.bands = 'kept'\ncamera.aim_mm = [2, -3]";
        let settings = Settings::from_toml(toml).unwrap();
        let rule = settings.rule();
        assert_eq!((rule.distance_mm, rule.along.px), (None, Formula::of(0.9375, Quantity::Height)));
        let lines = settings.lines_changed_from(&Settings::default());
        assert!(lines.contains(&"camera.across = \"breadth = width - 16\"".to_owned()), "{lines:?}");
        assert_eq!(Settings::from_toml(&lines.join("\n")).unwrap().rule(), rule);
    }

    #[test]
    fn the_plainer_settings_are_read_as_a_rule() {
        let plain = Settings::from_toml("core_centre = [0.41, 0.5]\ncamera_distance_m = 0.3805").unwrap();
        let written = Settings::from_toml("camera.distance_mm = '380.5'\ncamera.centre_x = '0.41 width'").unwrap();
        assert_eq!(plain.rule(), written.rule());
        assert!(plain.with_rule(plain.rule()).entries().eq(written.entries()));
        assert_eq!(plain.with_rule(Rule::DOCUMENTED).changed_from(&Settings::default()).count(), 0);
    }

    #[test]
    fn a_bad_rule_names_its_key() {
        for (assignment, cause) in [
            ("camera.version=2", "camera.version is 2, which needs a newer Boresight"),
            ("camera.zoom=2", "camera has the unknown key `zoom`"),
            ("camera.along=height", "camera.along is `height`; expected one of lens, length"),
            ("camera.distance_mm=width", "camera.distance_mm is `width`"),
        ] {
            let error = Settings::default().apply_assignment(assignment).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
