//! Notes on logged values that do not follow from their record. One record cannot show its database's conventions, so
//! these go by the documented ones, and only `audit` judges.

use crate::{
    input::{
        Record, Settings,
        logged::{LoggedValue, Logs},
    },
    scene::{MIDDLE_M, Scene, Structure, signed_deg},
};

/// Each trio's first alpha and beta are left out, since they are among the record's oddities.
pub fn notes(record: &Record, settings: &Settings, scene: &Scene) -> Vec<String> {
    let slack_m = settings.logged_tolerance_mm / 1000.0;
    let has_depth = record.center_depth_m.is_some() || record.base_depth_m.is_some();
    let base_m = scene.depth_m.value - MIDDLE_M;
    let mut notes = Vec::new();
    for trio in &record.trios {
        let structure = Structure::new(scene, trio, None);
        let angle = |value: f64, first: Option<f64>, computed: Option<f64>| {
            let computed =
                computed.filter(|computed| signed_deg(value - computed).abs() > settings.logged_tolerance_deg)?;
            (first != Some(value)).then(|| format!("{computed:.1}°"))
        };
        let note = |LoggedValue { logs, field, value }: &LoggedValue| {
            let value = match value {
                Ok(value) => *value,
                Err(cause) => return Some(cause.clone()),
            };
            let is_off = |metres: f64, computed_m: f64| (metres - computed_m).abs() > slack_m;
            let computed = match logs {
                Logs::Depth => {
                    structure.depth_m.filter(|&m| has_depth && is_off(value, m)).map(|m| format!("{m:.3} m"))
                }
                Logs::DepthCm => (structure.depth_m)
                    .filter(|&m| is_off(value / 100.0, m) && is_off(value / 100.0, m - base_m))
                    .map(|m| format!("{:.1} cm along the core", (m - base_m) * 100.0)),
                Logs::Alpha => angle(value, trio.stored_alpha_deg, structure.alpha_deg),
                Logs::Beta => angle(value, trio.stored_beta_deg, structure.beta_deg),
                // These need the hole.
                Logs::Dip | Logs::DipDirection => None,
            };
            computed.map(|computed| format!("{field} is {value}, but the points of {} give {computed}", trio.id))
        };
        notes.extend(record.logged.of(&trio.id).iter().filter_map(note));
    }
    match &record.logged.prof_man {
        Some(Ok(depth_m)) if has_depth && !is_on_core(*depth_m, record, scene, slack_m) => {
            notes.push(format!("prof_man is {depth_m}, but the core is at {:.3} m", scene.depth_m.value));
        }
        Some(Err(cause)) => notes.push(cause.clone()),
        _ => {}
    }
    notes
}

fn is_on_core(depth_m: f64, record: &Record, scene: &Scene, slack_m: f64) -> bool {
    // A core with no trios is placed by its base.
    let reach_m = if record.trios.is_empty() { 2.0 * MIDDLE_M } else { MIDDLE_M };
    (depth_m - scene.depth_m.value).abs() <= reach_m + slack_m
}
