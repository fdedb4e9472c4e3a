//! Metadata that is at odds with itself. Notes never decide a verdict.

use std::f64::consts::TAU;

use super::{LENGTH_M, Plane, Scene, Structure, signed_deg, signed_rad};
use crate::input::{Projection, Record, Trio};

/// Stored angles are often whole degrees.
const ANGLE_SLACK_DEG: f64 = 1.0;
const SURFACE_SLACK_M: f64 = 0.0005;

/// Everything odd about a record, in plain words.
pub fn notes(record: &Record, scene: &Scene) -> Vec<String> {
    let mut notes = record.notes.clone();
    dimensions(record, scene, &mut notes);
    arc(record, scene, &mut notes);
    for trio in &record.trios {
        points(trio, scene, &mut notes);
    }
    notes
}

fn dimensions(record: &Record, scene: &Scene, notes: &mut Vec<String>) {
    let radius = scene.radius_m.value;
    if let Some(recorded) = record.mapping.radius_m.filter(|recorded| (recorded - radius).abs() > 1e-4) {
        notes
            .push(format!("cylinder_mapping.radius is {recorded} m, but the diameter gives {radius} m, which is used"));
    }
    if let Some(recorded) = record.mapping.height_m.filter(|recorded| (recorded - LENGTH_M).abs() > 1e-4) {
        notes.push(format!("cylinder_mapping.height is {recorded} m, but a core is always {LENGTH_M} m"));
    }
    if let (Some(recorded), Some(height_px)) = (scene.recorded_aspect, record.mapping.screen_height_px) {
        // The core's height on screen is that of its nearest line, which need not fill the frame.
        let filled =
            LENGTH_M / 2.0 / (scene.distance_m.value - radius) / (scene.fov_deg.value.to_radians() / 2.0).tan();
        let photo = scene.aspect(Projection::Perspective);
        let fits = |aspect: f64| (aspect - recorded).abs() * height_px <= 1.5 + 0.005 * aspect * height_px;
        if ![photo, photo / filled, scene.aspect(scene.projection)].into_iter().any(fits) {
            notes.push(format!(
                "cylinderScreenWidthPx / cylinderScreenHeightPx is {recorded:.4}, but this diameter at a FOV of {}° \
                 gives the aspect ratio {photo:.4}",
                scene.fov_deg.value
            ));
        }
    }
    if let [None, Some(_)] | [Some(_), None] = record.boh_deg {
        notes.push("the record gives only one BOH angle, so the other is the default 90°".into());
    }
    if signed_deg(scene.boh_deg[1].value - scene.boh_deg[0].value).abs() > 179.999 {
        notes.push("the BOHs are opposite each other, so their mean could lie on either side".into());
    }
}

fn arc(record: &Record, scene: &Scene, notes: &mut Vec<String>) {
    let arc = scene.arc.value;
    let mapping = &record.mapping;
    let span_deg = arc.span_rad().to_degrees();
    if super::SurfaceArc::recorded(record).is_none() {
        if [mapping.arc_u_min, mapping.arc_u_max, mapping.arc_deg].iter().any(Option::is_some) {
            notes.push("the record gives only part of an arc, so the near hemisphere is used".into());
        }
        return;
    }
    if let Some(recorded) = mapping.arc_deg.filter(|recorded| (recorded - span_deg).abs() > ANGLE_SLACK_DEG) {
        notes.push(format!(
            "visibleArcDegrees is {recorded}, but visibleArcUMin..Max spans {span_deg:.1}°, which is used"
        ));
    }
    let off_centre_deg = signed_rad(scene.facing_rad.value - arc.middle_rad()).to_degrees().abs();
    if off_centre_deg > ANGLE_SLACK_DEG && arc.span_rad() < TAU {
        notes.push(format!("visibleArcCenterU is {off_centre_deg:.1}° from the middle of visibleArcUMin..Max"));
    }
    let seen_deg = scene.seen_arc().span_rad().to_degrees();
    if scene.projection == Projection::Perspective && span_deg > seen_deg + ANGLE_SLACK_DEG {
        notes.push(format!("the arc spans {span_deg:.1}°, but the camera can see only {seen_deg:.1}°"));
    }
}

fn points(trio: &Trio, scene: &Scene, notes: &mut Vec<String>) {
    let id = &trio.id;
    for (number, point) in (1..).zip(&trio.points_m) {
        let off_m = point.truncate().length() - scene.radius_m.value;
        if off_m.abs() > SURFACE_SLACK_M {
            notes.push(format!("{id}/point{number} is {:.1} mm off the surface", off_m.abs() * 1000.0));
        }
        if !(-SURFACE_SLACK_M..=LENGTH_M + SURFACE_SLACK_M).contains(&point.z) {
            notes.push(format!("{id}/point{number} is at {:.1} cm, beyond the core's ends", point.z * 100.0));
        }
    }
    if trio.points_m.len() == 3 && Plane::through(&trio.points_m).is_none() {
        notes.push(format!("the points of {id} are collinear, so it has no plane and no ellipse"));
    }
    let structure = Structure::new(scene, trio, None);
    for (name, stored, computed) in
        [("alpha", trio.stored_alpha_deg, structure.alpha_deg), ("beta", trio.stored_beta_deg, structure.beta_deg)]
    {
        if let Some((stored, computed)) =
            stored.zip(computed).filter(|(a, b)| signed_deg(a - b).abs() > ANGLE_SLACK_DEG)
        {
            notes.push(format!("{id} stores {name} {stored}°, but its points give {computed:.1}°"));
        }
    }
}
