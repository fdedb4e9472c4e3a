//! Metadata that is at odds with itself. It earns a note, and never decides a verdict.

use std::f64::consts::TAU;

use super::{Framing, Givens, LENGTH_M, Plane, Scene, signed_deg, signed_rad};
use crate::input::{Formula, Projection, Record, Rule, Trio};

/// Stored angles are often whole degrees.
const ANGLE_SLACK_DEG: f64 = 1.0;
const LENGTH_SLACK_M: f64 = 0.0001;
const SURFACE_SLACK_M: f64 = 0.0005;

/// One odd thing about a record. Points and trios are named by their ids.
#[derive(Debug, Clone, PartialEq)]
pub enum Oddity {
    Radius { recorded_m: f64, used_m: f64 },
    Height { recorded_m: f64 },
    Aspect { recorded: f64, fov_deg: f64, expected: f64 },
    OneBoh,
    OppositeBohs,
    PartOfAnArc,
    ArcDegrees { recorded_deg: f64, span_deg: f64 },
    ArcOffCentre { by_deg: f64 },
    ArcBeyondSight { span_deg: f64, seen_deg: f64 },
    OffSurface { point: String, by_m: f64 },
    BeyondEnds { point: String, z_m: f64 },
    Collinear { trio: String },
}

/// Stands in for the image, which the record is judged without.
const NOMINAL: Framing = Framing { size: (720, 1280), top_px: 0.0, height_px: 1280.0 };

/// Everything odd about a record.
pub fn oddities(record: &Record, scene: &Scene) -> Vec<Oddity> {
    let mut found = Vec::new();
    dimensions(record, scene, &mut found);
    arc(record, scene, &mut found);
    for trio in &record.trios {
        points(trio, scene, &mut found);
    }
    found
}

fn dimensions(record: &Record, scene: &Scene, found: &mut Vec<Oddity>) {
    let radius_m = scene.radius_m.value;
    let fov_deg = scene.fov_deg.value;
    if let Some(recorded_m) = record.mapping.radius_m.filter(|recorded| (recorded - radius_m).abs() > LENGTH_SLACK_M) {
        found.push(Oddity::Radius { recorded_m, used_m: radius_m });
    }
    if let Some(recorded_m) = record.mapping.height_m.filter(|recorded| (recorded - LENGTH_M).abs() > LENGTH_SLACK_M) {
        found.push(Oddity::Height { recorded_m });
    }
    // An app with a rule of its own may mean anything by these sizes.
    let is_plain = scene.rule.along == Rule::DOCUMENTED.along && scene.rule.across.is_none();
    let sizes = scene.recorded_aspect().zip(record.mapping.screen_height_px);
    if let Some((recorded, height_px)) = sizes.filter(|_| is_plain || scene.rule == Rule::UNWRAP) {
        let outline = |projection, rule| Givens { projection, ..scene.givens(NOMINAL) }.camera(&rule).outline(radius_m);
        let distance_mm = Some(Formula::constant(scene.distance_m.value * 1000.0));
        let photo = outline(Projection::Perspective, Rule { distance_mm, ..Rule::DOCUMENTED });
        let own = outline(scene.projection, Rule { across: None, ..scene.rule });
        // The core's height on screen is that of its nearest line, which need not fill the frame.
        let expected = photo.width / scene.givens(NOMINAL).frame.height;
        let fits = |aspect: f64| (aspect - recorded).abs() * height_px <= 1.5 + 0.005 * aspect * height_px;
        if ![expected, photo.width / photo.height, own.width / own.height].into_iter().any(fits) {
            found.push(Oddity::Aspect { recorded, fov_deg, expected });
        }
    }
    if let [None, Some(_)] | [Some(_), None] = record.boh_deg {
        found.push(Oddity::OneBoh);
    }
    if signed_deg(scene.boh_deg[1].value - scene.boh_deg[0].value).abs() > 179.999 {
        found.push(Oddity::OppositeBohs);
    }
}

fn arc(record: &Record, scene: &Scene, found: &mut Vec<Oddity>) {
    let arc = scene.arc.value;
    let mapping = &record.mapping;
    let span_deg = arc.span_rad().to_degrees();
    if super::SurfaceArc::recorded(record).is_none() {
        if [mapping.arc_u_min, mapping.arc_u_max, mapping.arc_deg].iter().any(Option::is_some) {
            found.push(Oddity::PartOfAnArc);
        }
        return;
    }
    if let Some(recorded_deg) = mapping.arc_deg.filter(|recorded| (recorded - span_deg).abs() > ANGLE_SLACK_DEG) {
        found.push(Oddity::ArcDegrees { recorded_deg, span_deg });
    }
    let by_deg = signed_rad(scene.facing_rad.value - arc.middle_rad()).to_degrees().abs();
    if by_deg > ANGLE_SLACK_DEG && arc.span_rad() < TAU {
        found.push(Oddity::ArcOffCentre { by_deg });
    }
    let seen_deg = scene.camera(NOMINAL).seen_arc(scene.radius_m.value).unwrap_or(arc).span_rad().to_degrees();
    if span_deg > seen_deg + ANGLE_SLACK_DEG {
        found.push(Oddity::ArcBeyondSight { span_deg, seen_deg });
    }
}

fn points(trio: &Trio, scene: &Scene, found: &mut Vec<Oddity>) {
    for (index, point) in trio.points_m.iter().enumerate() {
        let by_m = (point.truncate().length() - scene.radius_m.value).abs();
        if by_m > SURFACE_SLACK_M {
            found.push(Oddity::OffSurface { point: trio.point_id(index), by_m });
        }
        if !(-SURFACE_SLACK_M..=LENGTH_M + SURFACE_SLACK_M).contains(&point.z) {
            found.push(Oddity::BeyondEnds { point: trio.point_id(index), z_m: point.z });
        }
    }
    if trio.points_m.len() == 3 && Plane::through(&trio.points_m).is_none() {
        found.push(Oddity::Collinear { trio: trio.id.clone() });
    }
}
