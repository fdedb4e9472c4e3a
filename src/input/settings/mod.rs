//! `boresight.toml` and `--set`: the rules that the platform's documents leave open.

pub mod conventions;
mod formula;
mod keys;
mod learned_on;
mod look;
mod loosened;
mod rule;
mod style;
mod table;
mod values;

use std::collections::BTreeMap;

pub use formula::{Formula, Quantity};
pub use learned_on::LearnedOn;
pub use look::{Lifts, Look};
pub use rule::{Bands, CentreOf, Gauge, Rule, Scale};
use serde_json::Value;
pub use style::{Band, Section, Style};
pub use values::{
    Body, Choice, DepthMeans, Expect, FovFit, Half, HubView, LiftDirection, Projection, Ticks, Uv, View, ZOrigin,
};

use super::{
    Color, Orientation, Rect,
    fields::Field,
    text::{excerpt, fold, with_plain_spaces},
};

/// Every setting of `boresight.toml`. Start from the default, and change the fields that differ.
/// `docs/model.md` has more on each.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How far a mark may be from its place.
    pub tolerance_px: f64,
    /// How far a logged depth may be from the right one.
    pub logged_tolerance_mm: f64,
    /// How far a logged angle may be from the right one.
    pub logged_tolerance_deg: f64,
    /// The standard error of a tap, each way along the surface. It gives each structure's bound, and decides nothing.
    pub tapping_error_mm: f64,
    /// How the capture maps the surface to pixels.
    pub projection: Projection,
    /// How the capture's file lies.
    pub capture_orientation: Orientation,
    /// What the bottom and top edges of the capture show, on the nearest line of the core.
    pub capture_span_cm: [f64; 2],
    /// Where the core's middle lies, as shares of the upright frame's width and height.
    pub core_centre: [f64; 2],
    /// What just fills the FOV.
    pub fov_fit: FovFit,
    /// From the axis to the camera, in place of `fov_fit`.
    pub camera_distance_m: Option<f64>,
    /// How the capture is put on the cylinder when it is the texture.
    pub uv: Uv,
    /// From the mean of the BOHs to the camera, where the record gives no arc.
    pub boh_offset_deg: f64,
    /// The half that BOH1 runs along.
    pub boh1_half: Half,
    /// Of BOH1 and BOH2.
    pub boh_colors: [Color; 2],
    /// Of every tick.
    pub tick_color: Color,
    /// Where Field draws the ticks.
    pub ticks: Ticks,
    /// Where each tick of a ruler starts and ends, outside the surface.
    pub ruler_span_mm: [f64; 2],
    /// How far off the surface the BOHs and their ticks are drawn.
    pub boh_lift_mm: f64,
    /// How far off the surface the trios are drawn.
    pub trio_lift_mm: f64,
    /// Which way those are lifted.
    pub lift_direction: LiftDirection,
    /// Which point of the core the record's base depth names.
    pub depth_means: DepthMeans,
    /// What is left out of the check, in pixels of the capture as a viewer shows it.
    pub ignore: Vec<Rect>,
    /// The same, in pixels of the Hub screenshot.
    pub hub_ignore: Vec<Rect>,
    /// What the Hub screenshot is of. With `None` it is worked out, and only a canvas can agree.
    pub hub_view: Option<HubView>,
    /// Whether a mark of Hub's that lies inside Field's need not be proved. One that shows out of place still fails.
    pub hub_marks_may_hide: bool,
    /// The verdict that `test` and `bless` want.
    pub expect: Expect,
    /// The most by which a pixel may differ from its golden's, in any channel.
    pub max_level_difference: u8,
    /// How many pixels may differ by more.
    pub max_failed_pixels: u64,
    /// Views with a golden of their own, beside the field view.
    pub views: Vec<View>,
    /// Turns the core about its axis in the trajectory view.
    pub trajectory_axial_deg: f64,
    /// Turns the core about its axis in the orbit view.
    pub editor3d_axial_deg: f64,
    /// Where z starts in points that are in metres. With `None`, the record or else its capture shows that.
    pub(crate) z_origin: Option<ZOrigin>,
    /// The app's rule, in place of `fov_fit`, `camera_distance_m` and `core_centre`.
    pub(crate) camera: Option<Rule>,
    /// The captures that it was learned on.
    pub(crate) learned_on: Option<LearnedOn>,
    /// How the app draws its marks.
    pub(crate) look: Look,
    /// And how Hub does.
    pub(crate) hub_look: Option<Look>,
    /// How the logged values are defined, as far as that is stated.
    pub(crate) conventions: conventions::Stated,
    /// Whether they were learned from the app in this run. They then describe it even if they are all at their defaults.
    pub(crate) is_learned: bool,
    /// Where each key that is not at its default was set.
    pub(crate) sources: BTreeMap<&'static str, String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance_px: 1.0,
            logged_tolerance_mm: 5.0,
            logged_tolerance_deg: 1.0,
            tapping_error_mm: 0.5,
            projection: Projection::Perspective,
            capture_orientation: Orientation::Upright,
            capture_span_cm: [0.0, 30.0],
            core_centre: [0.5, 0.5],
            fov_fit: FovFit::Surface,
            camera_distance_m: None,
            uv: Uv::Projected,
            boh_offset_deg: 0.0,
            boh1_half: Half::Lower,
            boh_colors: [Color([255, 0, 0]), Color([0, 255, 0])],
            tick_color: Color([255; 3]),
            ticks: Ticks::Across,
            ruler_span_mm: [4.0, 10.0],
            boh_lift_mm: 0.0,
            trio_lift_mm: 0.0,
            lift_direction: LiftDirection::Outward,
            depth_means: DepthMeans::Base,
            ignore: Vec::new(),
            hub_ignore: Vec::new(),
            hub_view: None,
            hub_marks_may_hide: false,
            expect: Expect::Agree,
            max_level_difference: 2,
            max_failed_pixels: 0,
            views: Vec::new(),
            trajectory_axial_deg: 0.0,
            editor3d_axial_deg: 0.0,
            z_origin: None,
            camera: None,
            learned_on: None,
            look: Look::UNKNOWN,
            hub_look: None,
            conventions: conventions::Stated::default(),
            is_learned: false,
            sources: BTreeMap::new(),
        }
    }
}

impl Settings {
    /// The default settings with the text of a `boresight.toml` laid over them.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if it is not TOML, or has an unknown key or a bad value.
    pub fn from_toml(text: &str) -> Result<Self, crate::Error> {
        let mut settings = Self::default();
        settings.apply_toml(text, "TOML").map_err(|cause| crate::Error::input(crate::Input::Settings, cause))?;
        Ok(settings)
    }

    /// Lays a `boresight.toml` over these settings.
    pub(crate) fn apply_toml(&mut self, text: &str, source: &str) -> Result<(), String> {
        let text = with_plain_spaces(text);
        let table: toml::Table = text.parse().map_err(|error: toml::de::Error| {
            let line = text[..error.span().map_or(0, |span| span.start)].matches('\n').count();
            let shown = excerpt(text.lines().nth(line).unwrap_or("").trim());
            let hint = "text and decimal commas go in straight quotes";
            format!("line {}, {shown}, is not valid TOML: {} ({hint})", line + 1, error.message())
        })?;
        for (key, value) in &table {
            if let Some(twin) = table.keys().find(|other| *other != key && fold(other) == fold(key)) {
                return Err(format!("{key} and {twin} are the same setting; keep one"));
            }
            self.set(key, value, source)?;
        }
        Ok(())
    }

    /// Applies `key=value`. The value is TOML, or else plain text.
    pub(crate) fn apply_assignment(&mut self, assignment: &str) -> Result<(), String> {
        let (key, text) = assignment.split_once('=').ok_or("expected key=value")?;
        let value = text.trim().parse().unwrap_or_else(|_| toml::Value::from(text));
        // `camera.roll_deg=1` is the table `camera` with that one key.
        let mut parts = key.split('.');
        let name = parts.next().unwrap_or(key);
        let nested = |value, part: &str| toml::Table::from_iter([(part.trim().to_owned(), value)]).into();
        self.set(name, &parts.rev().fold(value, nested), "--set")
    }

    fn set(&mut self, name: &str, value: &toml::Value, source: &str) -> Result<(), String> {
        let spelled = fold(name).replace("colour", "color").replace("center", "centre");
        let key = keys::ALL.iter().find(|key| fold(key.name) == spelled).ok_or_else(|| {
            let known: Vec<_> = keys::ALL.iter().map(|key| key.name).collect();
            format!("unknown setting {}; the settings are {}", excerpt(name.trim()), known.join(", "))
        })?;
        if value.as_str().is_some_and(|text| text.trim().is_empty()) {
            return Ok(());
        }
        let value = serde_json::to_value(value).map_err(|error| error.to_string())?;
        (key.write)(self, &Field::new(&value, key.name))?;
        self.sources.insert(key.name, source.to_owned());
        Ok(())
    }

    /// Whether anything has set `key`, even to its default.
    pub(crate) fn is_set(&self, key: &str) -> bool {
        self.sources.contains_key(key)
    }

    /// Where `key` was set.
    pub(crate) fn source(&self, key: &str) -> &str {
        self.sources.get(key).map_or("default", String::as_str)
    }

    /// Holds fields that a program has set to the rules of `boresight.toml`.
    pub(crate) fn validate(&self) -> crate::error::Result<()> {
        keys::ALL.iter().try_for_each(|key| {
            // JSON has no NaN, and would pass it as a value that was left out.
            let value = (key.read)(self);
            let checked = if value.is_null() {
                Err(format!("{} is not a number", key.name))
            } else {
                (key.write)(&mut Self::default(), &Field::new(&value, key.name))
            };
            checked.map_err(|cause| crate::Error::Setting { key: key.name, cause })
        })
    }

    /// Every key with its value, in a form that is both JSON and TOML.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'static str, Value)> {
        keys::ALL.iter().map(|key| (key.name, (key.read)(self)))
    }

    /// The keys whose values are not those of `base`, with their values.
    pub(crate) fn changed_from(&self, base: &Self) -> impl Iterator<Item = (&'static str, Value)> {
        self.entries().zip(base.entries()).filter(|(ours, theirs)| ours != theirs).map(|(ours, _)| ours)
    }

    /// The `key = value` lines that turn `base` into these settings.
    pub(crate) fn lines_changed_from(&self, base: &Self) -> Vec<String> {
        self.changed_from(base).flat_map(|(key, value)| lines(key, &value)).collect()
    }

    /// The lines that set every key, whatever other files have set.
    pub(crate) fn lines(&self) -> Vec<String> {
        self.entries().flat_map(|(key, value)| lines(key, &value)).collect()
    }

    /// Whether they say anything of how the app frames or draws.
    pub(crate) fn know_the_app(&self) -> bool {
        const OF_THE_APP: [&str; 9] = [
            "camera",
            "look",
            "projection",
            "capture_orientation",
            "fov_fit",
            "camera_distance_m",
            "core_centre",
            "boh1_half",
            "ticks",
        ];
        self.is_learned || self.changed_from(&Self::default()).any(|(key, _)| OF_THE_APP.contains(&key))
    }
}

/// A key as lines of TOML. A table is written in dotted keys, so that a line added after it is not taken into it.
fn lines(key: &str, value: &Value) -> Vec<String> {
    fn inline(value: &Value) -> String {
        let joined = |parts: Vec<String>| parts.join(", ");
        match value {
            Value::Array(items) => format!("[{}]", joined(items.iter().map(inline).collect())),
            Value::Object(fields) => {
                format!(
                    "{{ {} }}",
                    joined(fields.iter().map(|(key, value)| format!("{key} = {}", inline(value))).collect())
                )
            }
            plain => plain.to_string(),
        }
    }
    match value {
        Value::Object(fields) => {
            fields.iter().map(|(part, value)| format!("{key}.{part} = {}", inline(value))).collect()
        }
        _ => vec![format!("{key} = {}", inline(value))],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changed_lines_read_back() {
        let mut settings = Settings::default();
        let toml = "tolerancePx = '1,5'\nprojection = 'Unwrap'\nboh2_colour = 'cyan'\nviews = ['orbit']\n\
                    ignore = [{x = 1, y = 2, width = 3, height = 4}, [5, 6, 7, 8]]\ncamera_distance_m = 0.35";
        settings.apply_toml(toml, "test").unwrap();
        assert_eq!((settings.tolerance_px, settings.boh_colors[1]), (1.5, Color([0, 255, 255])));

        let mut copy = Settings::default();
        copy.apply_toml(&settings.lines_changed_from(&copy).join("\n"), "test").unwrap();
        assert_eq!(copy, settings);
    }

    #[test]
    fn bad_settings_name_the_key() {
        for (assignment, cause) in [
            ("tolerance=1", "unknown setting `tolerance`"),
            ("tolerance_px=nan", "tolerance_px should be a number"),
            ("tolerance_px=-1", "tolerance_px should be from"),
            ("expect=unproven", "expect is `unproven`; expected agree, disagree"),
            ("max_level_difference=2.5", "whole number"),
            ("capture_span_cm=[30, 0]", "capture_span_cm"),
        ] {
            let error = Settings::default().apply_assignment(assignment).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
