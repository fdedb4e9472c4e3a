//! The corrections that give a record the marks and the mapping that its capture has.

use glam::DVec3;
use serde_json::{Value, json};

use super::outcome::Correction;
use crate::{
    input::{Record, Trio, edit, logged::Logs},
    numbers::rounded,
    scene::radius_m,
};

/// Where Field keeps what a record may lack.
const DEVICE: &str = "device_info";
/// A coordinate that differs by less than this has not moved. It is far below what a fit can tell.
const SAME_M: f64 = 1e-6;

/// What turns `recorded` into `mended`. No trio is ever removed, since the capture may be the older of the two.
/// `logs` gives a value of a trio that only `mended` has.
pub fn corrections(recorded: &Record, mended: &Record, logs: impl Fn(&Trio, Logs) -> Option<f64>) -> Vec<Correction> {
    let mut changes = Changes(Vec::new());
    for (boh, (was, is)) in recorded.boh_deg.iter().zip(&mended.boh_deg).enumerate() {
        let field = was.as_ref().map_or_else(|| format!("boh_lines.line{}_angle", boh + 1), |was| was.source.clone());
        changes.add("boh", field, [was, is].map(|angle| json!(angle.as_ref().map(|it| it.value))), "deg");
    }
    let field =
        recorded.diameter.as_ref().map_or_else(|| format!("{DEVICE}.cylinder_diameter"), |it| it.source.clone());
    let diameters = [recorded, mended].map(|record| record.diameter.as_ref().map(|it| it.value));
    changes.add("diameter", field, diameters.map(|it| json!(it.map(|diameter| format!("{diameter:?}")))), "");
    let radius = diameters[1].filter(|_| diameters[0] != diameters[1]).map(radius_m);
    changes.add_mapping(recorded, mended, radius);
    for trio in &mended.trios {
        match recorded.trios.iter().find(|known| known.id == trio.id) {
            Some(known) => changes.add_points(known, trio),
            None => changes.add("trio", "point_trios[]".into(), [Value::Null, written(trio, recorded, &logs)], ""),
        }
    }
    changes.0
}

struct Changes(Vec<Correction>);

impl Changes {
    fn add(&mut self, of: &str, field: String, [logged, should_be]: [Value; 2], unit: &str) {
        if logged != should_be {
            let (of, unit) = (of.into(), unit.into());
            self.0.push(Correction { of, field: Some(field), logged, should_be, unit, needs_fix: true });
        }
    }

    /// `radius_m` is that of a new diameter.
    fn add_mapping(&mut self, recorded: &Record, mended: &Record, radius_m: Option<f64>) {
        let [was, is] = [&recorded.mapping, &mended.mapping];
        let holder = was.source.clone().unwrap_or_else(|| format!("{DEVICE}.cylinder_mapping"));
        let fov = was.fov_deg.as_ref().map_or_else(|| format!("{holder}.effectiveFOV"), |it| it.source.clone());
        self.add("mapping", fov, [was, is].map(|it| json!(it.fov_deg.as_ref().map(|fov| fov.value))), "deg");
        for (key, values, unit) in [
            ("visibleArcCenterU", [json!(was.arc_center_u), json!(is.arc_center_u)], ""),
            ("visibleArcUMin", [json!(was.arc_u_min), json!(is.arc_u_min)], ""),
            ("visibleArcUMax", [json!(was.arc_u_max), json!(is.arc_u_max)], ""),
            ("visibleArcDegrees", [json!(was.arc_deg), json!(is.arc_deg)], "deg"),
            ("hasBlackBands", [json!(was.has_black_bands), json!(is.has_black_bands)], ""),
            ("cylinderScreenHeightPx", [json!(was.screen_height_px), json!(is.screen_height_px)], "px"),
            ("radius", [json!(was.radius_m), json!(was.radius_m.map(|old| radius_m.unwrap_or(old)))], "m"),
        ] {
            self.add("mapping", format!("{holder}.{key}"), values, unit);
        }
    }

    fn add_points(&mut self, was: &Trio, is: &Trio) {
        let Some(source) = &was.source else { return };
        for (point, (fields, new_m)) in source.coordinates.iter().zip(&is.points_m).enumerate() {
            let stored = as_stored(*new_m, Some((was, point)));
            for axis in (0..3).filter(|&axis| (new_m[axis] - was.points_m[point][axis]).abs() > SAME_M) {
                let values = [fields[axis].value, stored[axis]].map(Value::from);
                self.add("point", fields[axis].source.clone(), values, if source.is_in_metres { "m" } else { "cm" });
            }
        }
    }
}

/// A point in the unit, and from the origin, in which the record has a point of a trio. With none it is in centimetres.
fn as_stored(point_m: DVec3, like: Option<(&Trio, usize)>) -> [f64; 3] {
    let in_metres = like.and_then(|(trio, point)| {
        let source = trio.source.as_ref().filter(|source| source.is_in_metres)?;
        Some(source.coordinates[point][2].value - trio.points_m[point].z)
    });
    match in_metres {
        Some(origin_m) => (point_m + DVec3::Z * origin_m).to_array().map(|metres| rounded(metres, 6)),
        None => (point_m * 100.0).to_array().map(|cm| rounded(cm, 4)),
    }
}

/// A trio that the record lacks, with the values that the record's first trio logs.
fn written(trio: &Trio, recorded: &Record, logs: impl Fn(&Trio, Logs) -> Option<f64>) -> Value {
    let like = recorded.trios.iter().find(|known| !known.points_m.is_empty());
    let point = |point_m: &DVec3| {
        let [x, y, z] = as_stored(*point_m, like.map(|like| (like, 0)));
        json!({"x": x, "y": y, "z": z})
    };
    let points: Vec<Value> = trio.points_m.iter().map(point).collect();
    let plain = json!({"id": trio.id, "color": trio.color.map(|color| color.to_string()), "points": points});
    let values =
        like.into_iter().flat_map(|like| {
            recorded.logged.of(&like.id).iter().filter_map(|value| {
                Some((value.field.strip_prefix(&like.source.as_ref()?.path)?, logs(trio, value.logs)?))
            })
        });
    let json =
        values.fold(plain.to_string(), |json, (path, value)| edit::set(&json, path, &value.into()).unwrap_or(json));
    serde_json::from_str(&json).unwrap_or(plain)
}
