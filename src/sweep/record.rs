//! Spells a draft as a record: with the keys, places and units of a team's own, and with all its other fields.

use glam::DVec3;
use serde_json::{Value, json};

use super::draft::{ArcFields, BohField, Draft};
use crate::{
    input::{Metres, Record, ZOrigin, picture, text::fold},
    numbers::rounded,
    scene::MIDDLE_M,
};

/// Far apart in hue from each other, and from the red and green BOHs.
const COLORS: [&str; 4] = ["#3B82F6", "#F59E0B", "#D946EF", "#06B6D4"];
const BOH_FIELDS: [&str; 3] = ["bohAngles", "boh_lines", "device_info.boh_lines"];
const BOH_KEYS: [&str; 2] = ["line1_angle", "line2_angle"];
/// The angles in a field that must lose are this far from the right ones.
const DECOY_DEG: f64 = 11.0;

/// The record that a sweep's are like.
pub struct Template {
    row: Value,
    diameter_path: String,
    mapping_path: String,
    boh_paths: [String; 2],
    /// Its first trio, and how its points are held.
    trio: Value,
    metres: Metres,
    pub(super) screen_px: Option<[f64; 2]>,
}

impl Default for Template {
    fn default() -> Self {
        Self {
            row: json!({"sondaje_id": "SWEEP", "device_info": {"composite_image_depth": 100}}),
            diameter_path: "device_info.cylinder_diameter".into(),
            mapping_path: "device_info.cylinder_mapping".into(),
            boh_paths: BOH_KEYS.map(|key| format!("boh_lines.{key}")),
            trio: json!({"structureType": "fracture"}),
            metres: Metres::None,
            screen_px: None,
        }
    }
}

impl Template {
    /// `record` is what was read from `json`.
    pub fn like(json: &str, record: &Record) -> Result<Self, String> {
        let plain = Self::default();
        let mut row: Value = serde_json::from_str(json).map_err(|error| error.to_string())?;
        // Hub must be given the chart, and a customer's photo has no place in a sweep.
        picture::in_record(json)?.into_iter().for_each(|(path, _)| put(&mut row, &path, None));
        let boh_path = |boh: usize| Some(record.boh_deg[boh].as_ref()?.source.clone());
        let trio = take(&row, "point_trios").and_then(|trios| Some(unnested(trios.get(0)?)));
        Ok(Self {
            diameter_path: record.diameter.as_ref().map_or(plain.diameter_path, |diameter| diameter.source.clone()),
            mapping_path: record.mapping.source.clone().unwrap_or(plain.mapping_path),
            boh_paths: boh_path(0).zip(boh_path(1)).map_or(plain.boh_paths, Into::into),
            trio: trio.filter(Value::is_object).unwrap_or(plain.trio),
            metres: record.metres.clone(),
            screen_px: record.mapping.screen_width_px.zip(record.mapping.screen_height_px).map(Into::into),
            row,
        })
    }

    /// Where z starts in the records that it writes, if they are in metres. Not every one of them would show that.
    pub fn z_origin(&self) -> Option<ZOrigin> {
        match self.metres {
            Metres::None => None,
            Metres::From(origin) => Some(origin),
            Metres::Undecided(_) => Some(ZOrigin::Middle),
        }
    }

    /// `core_px` is the core's size on the screen, and `seen_deg` is how much of it the camera sees.
    pub(super) fn written(&self, draft: &Draft, core_px: [f64; 2], seen_deg: f64) -> String {
        let mut row = self.row.clone();
        for holder in ["", "device_info."] {
            let others = ["cylinder_diameter", "cylinder_mapping"].map(|key| format!("{holder}{key}"));
            let is_own =
                |path: &String| [&self.diameter_path, &self.mapping_path].iter().any(|own| fold(own) == fold(path));
            others.iter().filter(|path| !is_own(path)).for_each(|path| put(&mut row, path, None));
        }
        put(&mut row, &self.diameter_path, draft.diameter.map(|diameter| format!("{diameter:?}").into()));
        for (key, value) in mapping(draft, core_px, seen_deg) {
            put(&mut row, &format!("{}.{key}", self.mapping_path), value);
        }
        if !draft.has_mapping {
            put(&mut row, &self.mapping_path, None);
        }
        self.put_bohs(&mut row, draft);
        let trios = (1..).zip(&draft.cuts).zip(COLORS.iter().cycle()).map(|((number, cut), color)| {
            let mut trio = self.trio.clone();
            put(&mut trio, "id", Some(format!("trio-{number}").into()));
            put(&mut trio, "colour", None);
            put(&mut trio, "color", Some((*color).into()));
            put(&mut trio, "points", Some(draft.points_m(cut).map(|point| self.point(point)).into()));
            trio
        });
        put(&mut row, "point_trios", Some(trios.collect()));
        format!("{row:#}\n")
    }

    fn put_bohs(&self, row: &mut Value, draft: &Draft) {
        let angles = draft.boh_deg.map(|degrees| rounded(degrees, 6));
        let lines =
            |keys: [&str; 2], turn_deg: f64| json!({keys[0]: angles[0] + turn_deg, keys[1]: angles[1] + turn_deg});
        let (right, decoy) = (lines(BOH_KEYS, 0.0), lines(BOH_KEYS, DECOY_DEG));
        let [in_angles, in_lines, in_device] = BOH_FIELDS;
        let usual = self.boh_paths[0].rsplit_once(['.', '[']).map_or(in_lines, |(field, _)| field);
        let fields = match draft.boh_field {
            BohField::Usual if self.boh_paths[0].ends_with(']') => vec![(usual, json!(angles))],
            BohField::Usual => {
                let keys = self.boh_paths.each_ref().map(|path| path.rsplit('.').next().unwrap_or(path));
                vec![(usual, lines(keys, 0.0))]
            }
            BohField::Device => vec![(in_device, right)],
            BohField::OverDevice => vec![(in_lines, right), (in_device, decoy)],
            BohField::OverLines => vec![(in_angles, right), (in_lines, decoy)],
            BohField::CamelCase => vec![(usual, lines(["line1Angle", "line2Angle"], 0.0))],
            BohField::Pair => vec![(usual, json!(angles))],
            BohField::None => Vec::new(),
        };
        for path in BOH_FIELDS {
            put(row, path, fields.iter().find(|(field, _)| fold(field) == fold(path)).map(|(_, value)| value.clone()));
        }
    }

    fn point(&self, point_m: DVec3) -> Value {
        let [x, y, z] = match self.metres {
            Metres::None => (point_m * 100.0).to_array().map(|centimetres| rounded(centimetres, 4)),
            Metres::From(ZOrigin::Base) => point_m.to_array().map(|metres| rounded(metres, 6)),
            _ => (point_m - DVec3::Z * MIDDLE_M).to_array().map(|metres| rounded(metres, 6)),
        };
        let is_array = take(&self.trio, "points").is_some_and(|points| points[0].is_array());
        if is_array { json!([x, y, z]) } else { json!({"x": x, "y": y, "z": z}) }
    }
}

/// Each key of the mapping, with its value if this case has one.
fn mapping(draft: &Draft, core_px: [f64; 2], seen_deg: f64) -> [(&'static str, Option<Value>); 11] {
    let [from_deg, to_deg] = draft.arc_ends_deg.unwrap_or([-seen_deg / 2.0, seen_deg / 2.0]);
    let u = |turn_deg: f64| json!(rounded(((draft.facing_deg + turn_deg) / 360.0).rem_euclid(1.0), 7));
    let has_ends = matches!(draft.arc_fields, ArcFields::All | ArcFields::Ends);
    let has_centre = matches!(draft.arc_fields, ArcFields::All | ArcFields::CentreAndWidth);
    let (radius_m, height_m) = if draft.has_wrong_sizes { (0.027, 0.32) } else { (draft.radius_m(), 0.3) };
    [
        ("radius", Some(radius_m.into())),
        ("height", Some(height_m.into())),
        ("effectiveFOV", draft.effective_fov_deg.map(Value::from)),
        ("fov", draft.fov_deg.map(Value::from)),
        ("visibleArcDegrees", has_centre.then(|| rounded(to_deg - from_deg, 4).into())),
        ("visibleArcCenterU", has_centre.then(|| u(0.0))),
        ("visibleArcUMin", has_ends.then(|| u(from_deg))),
        ("visibleArcUMax", has_ends.then(|| u(to_deg))),
        ("cylinderScreenWidthPx", Some((core_px[0] as u32).into())),
        ("cylinderScreenHeightPx", Some((core_px[1] as u32).into())),
        ("hasBlackBands", Some((draft.band_share > 0.0).into())),
    ]
}

/// The object or array that a string holds, or else the value itself.
fn unnested(value: &Value) -> Value {
    let held = value.as_str().and_then(|text| serde_json::from_str::<Value>(text).ok());
    held.filter(|held| held.is_object() || held.is_array()).unwrap_or_else(|| value.clone())
}

/// A key's value, in any spelling.
fn take(object: &Value, key: &str) -> Option<Value> {
    object.as_object()?.iter().find(|(name, _)| fold(name) == fold(key)).map(|(_, value)| unnested(value))
}

/// Sets or removes the value at a path of keys. A key keeps its spelling, and JSON that was held in a string stays in one.
fn put(holder: &mut Value, path: &str, new: Option<Value>) {
    if holder.is_string() && unnested(holder).is_object() {
        let mut held = unnested(holder);
        put(&mut held, path, new);
        *holder = held.to_string().into();
        return;
    }
    if !holder.is_object() && new.is_some() {
        *holder = json!({});
    }
    let Some(fields) = holder.as_object_mut() else { return };
    let (key, rest) = path.split_once('.').map_or((path, None), |(key, rest)| (key, Some(rest)));
    let name = fields.keys().find(|name| fold(name) == fold(key)).map_or(key, String::as_str).to_owned();
    fields.retain(|other, _| fold(other) != fold(key) || (*other == name && (rest.is_some() || new.is_some())));
    match (rest, new) {
        (Some(rest), None) => fields.get_mut(&name).into_iter().for_each(|inner| put(inner, rest, None)),
        (Some(rest), new) => put(fields.entry(name).or_insert(Value::Null), rest, new),
        (None, Some(new)) => {
            let old = fields.entry(name).or_insert(Value::Null);
            *old = if unnested(old) == *old { new } else { new.to_string().into() };
        }
        (None, None) => {}
    }
}
