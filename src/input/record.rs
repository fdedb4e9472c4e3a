//! One measurement as Field saved it. Absent fields stay absent: `scene` applies the defaults.

use serde_json::{Value, json};

use super::{
    Metres, Sourced, Trio,
    fields::{Field, parse_json},
    limits,
    logged::{self, Logged},
    number::Notation,
    picture,
    text::{excerpt, fold},
    trio,
};

/// The core's size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Diameter {
    H,
    N,
}

/// What `device_info.cylinder_mapping` says about the camera and the image.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mapping {
    /// Its path in the record, if the record has one.
    pub source: Option<String>,
    pub fov_deg: Option<Sourced<f64>>,
    pub arc_u_min: Option<f64>,
    pub arc_u_max: Option<f64>,
    pub arc_center_u: Option<f64>,
    pub arc_deg: Option<f64>,
    pub screen_width_px: Option<f64>,
    pub screen_height_px: Option<f64>,
    pub has_black_bands: bool,
    /// Never sizes anything; only checked against the diameter.
    pub radius_m: Option<f64>,
    /// Never sizes anything; only checked against 30 cm.
    pub height_m: Option<f64>,
}

/// The fields of a measurement that Boresight uses.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Record {
    pub diameter: Option<Sourced<Diameter>>,
    /// BOH1 and BOH2, from 0° up to 360°.
    pub boh_deg: [Option<Sourced<f64>>; 2],
    pub mapping: Mapping,
    pub trios: Vec<Trio>,
    pub metres: Metres,
    /// Whether it took the capture to decide that.
    pub is_z_from_capture: bool,
    pub center_depth_m: Option<Sourced<f64>>,
    pub base_depth_m: Option<Sourced<f64>>,
    /// Picks the hole from a trajectory that holds several.
    pub hole_id: Option<String>,
    pub logged: Logged,
    /// What had to be assumed in reading it.
    pub notes: Vec<String>,
}

/// An object with none of these keys is not a measurement.
const MEASUREMENT_KEYS: [&str; 6] =
    ["bohangles", "bohlines", "pointtrios", "deviceinfo", "cylindermapping", "cylinderdiameter"];

pub(super) fn is_measurement_key(key: &str) -> bool {
    MEASUREMENT_KEYS.contains(&fold(key).as_str())
}

/// Whether a row's key is one that [`Record::parse`] reads.
pub fn is_read_key(key: &str) -> bool {
    const OTHERS: [&str; 6] = ["profman", "depth", "compositeimagedepth", "capturedepthcenter", "sondajeid", "holeid"];
    is_measurement_key(key) || OTHERS.contains(&fold(key).as_str())
}

impl Record {
    /// Reads one row's JSON.
    pub fn parse(json: &str) -> Result<Self, String> {
        if picture::is_record_too_large(json) {
            return Err(format!("the record is larger than the limit of {} MiB", limits::RECORD_BYTES >> 20));
        }
        let value = parse_json(json)?;
        let root = Field::new(&value, "").nested().ok().filter(|root| root.keys().any(|k| is_measurement_key(k)));
        let root = root.ok_or("is not a measurement: it has none of boh_lines, point_trios and device_info")?;
        let device = root.child("device_info")?;
        let holders: Vec<&Field> = [Some(&root), device.as_ref()].into_iter().flatten().collect();
        let find = |key| holders.iter().find_map(|holder| holder.get(key).transpose()).transpose();

        let mut notes = Vec::new();
        let prof_man = find("prof_man").transpose().map(|field| logged::number(&field?));
        let prof_man_field = find("prof_man").ok().flatten().map(|field| field.path);
        let mut logged = Logged { prof_man, prof_man_field, trios: Vec::new() };
        let trios = root.child("point_trios")?.map(|list| trio::parse_all(&list, &mut logged, &mut notes));
        let (trios, metres) = trios.transpose()?.unwrap_or_default();
        let mapping = find("cylinder_mapping")?.map(|field| parse_mapping(&field.nested()?)).transpose()?;
        let base = find("compositeImageDepth")?.map_or_else(|| root.get("depth"), |found| Ok(Some(found)))?;
        Ok(Self {
            diameter: find("cylinder_diameter")?.map(|field| parse_diameter(&field)).transpose()?,
            boh_deg: parse_boh(&root, device.as_ref())?,
            mapping: mapping.unwrap_or_default(),
            trios,
            metres,
            is_z_from_capture: false,
            center_depth_m: find("captureDepthCenter")?.map(parse_depth).transpose()?,
            base_depth_m: base.map(parse_depth).transpose()?,
            hole_id: ["sondaje_id", "hole_id"].into_iter().find_map(|key| find(key).ok()??.text().ok()),
            logged,
            notes,
        })
    }

    /// The plain form of only the fields that affect the picture: no ids, names or depths.
    pub fn anonymous_json(&self) -> Value {
        let centimetres = |metres: f64| (metres * 1e10).round() / 1e8;
        let trios = self.trios.iter().enumerate().map(|(index, trio)| {
            let points = trio
                .points_m
                .iter()
                .map(|point| json!({"x": centimetres(point.x), "y": centimetres(point.y), "z": centimetres(point.z)}));
            json!({
                "id": format!("trio-{}", index + 1),
                "color": trio.color.map(|color| color.to_string()),
                "points": points.collect::<Vec<_>>(),
            })
        });
        let value = |field: &Option<Sourced<f64>>| field.as_ref().map(|field| field.value);
        let mapping = &self.mapping;
        without_nulls(json!({
            "boh_lines": {"line1_angle": value(&self.boh_deg[0]), "line2_angle": value(&self.boh_deg[1])},
            "point_trios": trios.collect::<Vec<_>>(),
            "device_info": {
                "cylinder_diameter": self.diameter.as_ref().map(|diameter| format!("{:?}", diameter.value)),
                "cylinder_mapping": {
                    "effectiveFOV": value(&mapping.fov_deg),
                    "visibleArcDegrees": mapping.arc_deg,
                    "visibleArcCenterU": mapping.arc_center_u,
                    "visibleArcUMin": mapping.arc_u_min,
                    "visibleArcUMax": mapping.arc_u_max,
                    "cylinderScreenWidthPx": mapping.screen_width_px,
                    "cylinderScreenHeightPx": mapping.screen_height_px,
                    "hasBlackBands": mapping.has_black_bands,
                },
            },
        }))
    }
}

fn without_nulls(value: Value) -> Value {
    match value {
        Value::Object(fields) => {
            fields.into_iter().filter(|(_, v)| !v.is_null()).map(|(k, v)| (k, without_nulls(v))).collect()
        }
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        other => other,
    }
}

fn parse_diameter(field: &Field) -> Result<Sourced<Diameter>, String> {
    let text = field.text()?;
    match fold(&text).as_str() {
        "h" | "hq" => Ok(field.sourced(Diameter::H)),
        "n" | "nq" => Ok(field.sourced(Diameter::N)),
        _ => Err(field.error(format!("is {}, an unknown diameter; expected H (HQ) or N (NQ)", excerpt(&text)))),
    }
}

fn parse_depth(field: Field) -> Result<Sourced<f64>, String> {
    Ok(field.sourced(field.number_in(-limits::DISTANCE_M..=limits::DISTANCE_M, Notation::Unknown)?))
}

/// Each angle comes from the first of three places that has it.
fn parse_boh(root: &Field, device: Option<&Field>) -> Result<[Option<Sourced<f64>>; 2], String> {
    let in_device = device.map(|device| device.child("boh_lines")).transpose()?.flatten();
    let mut angles = [None, None];
    for holder in [root.child("bohAngles")?, root.child("boh_lines")?, in_device].iter().flatten() {
        let pair: Vec<Option<Field>> = if holder.is_array() {
            holder.items()?.take(3).collect()
        } else {
            let spellings =
                [["line1_angle", "line1", "boh1", "boh1_angle"], ["line2_angle", "line2", "boh2", "boh2_angle"]];
            let known = |key: &String| spellings.as_flattened().iter().any(|name| fold(name) == fold(key));
            if holder.keys().next().is_some() && !holder.keys().any(known) {
                return Err(holder.error("has neither line1_angle nor line2_angle"));
            }
            vec![holder.first(&spellings[0])?, holder.first(&spellings[1])?]
        };
        if ![0, 2].contains(&pair.len()) {
            return Err(holder.error("should hold two angles"));
        }
        for (angle, field) in angles.iter_mut().zip(pair) {
            if let (None, Some(field)) = (&angle, field) {
                *angle = Some(field.sourced(field.number()?.rem_euclid(360.0)));
            }
        }
    }
    Ok(angles)
}

fn parse_mapping(mapping: &Field) -> Result<Mapping, String> {
    let within = |key, range, reading| mapping.get(key)?.map(|field| field.number_in(range, reading)).transpose();
    // A `u` of 90 is an angle in the wrong unit. Wrapping it would hide that.
    let u = |key| within(key, -2.0..=2.0, Notation::Decimal);
    let size = |key| Ok::<_, String>(within(key, 0.0..=1e6, Notation::Unknown)?.filter(|&px| px >= 1.0));
    let number = |key| mapping.get(key)?.map(|field| field.number()).transpose();
    let fov = mapping.first(&["effectiveFOV", "fov"])?.map(|field| match field.number()? {
        fov if fov > 0.0 && fov < 180.0 => Ok(field.sourced(fov)),
        fov => Err(field.error(format!("is {fov}; a FOV lies between 0° and 180°"))),
    });
    Ok(Mapping {
        source: Some(mapping.path.clone()),
        fov_deg: fov.transpose()?,
        arc_u_min: u("visibleArcUMin")?,
        arc_u_max: u("visibleArcUMax")?,
        arc_center_u: u("visibleArcCenterU")?,
        arc_deg: within("visibleArcDegrees", 0.0..=360.0, Notation::Decimal)?,
        screen_width_px: size("cylinderScreenWidthPx")?,
        screen_height_px: size("cylinderScreenHeightPx")?,
        has_black_bands: mapping.get("hasBlackBands")?.map(|field| field.boolean()).transpose()?.unwrap_or(false),
        radius_m: number("radius")?,
        height_m: number("height")?,
    })
}
