//! What a misalignment does to the structures that the geologist logs.

use crate::{
    check::Staged,
    input::Trio,
    scene::{LENGTH_M, Structure, signed_deg},
};

/// An error below this, in centimetres or degrees, would be logged as none.
const LEAST_ERROR: f64 = 0.05;

/// How wrong one trio's structure is. It has at least one error.
#[derive(Debug, Clone)]
pub struct Cost {
    pub trio: String,
    /// Whether the record already holds the wrong values. Otherwise picking it in Hub would give them.
    pub is_in_record: bool,
    pub depth_cm: Option<f64>,
    pub alpha_deg: Option<f64>,
    pub beta_deg: Option<f64>,
}

/// Compares what is logged under the model as it stands with what is true under the fixed one.
///
/// Where the fix changes the record's marks, the logged values are the record's. Where it changes
/// the camera or the crop, they are what someone would get by tapping the same pixels in Hub.
pub fn of_fix(wrong: &Staged, right: &Staged) -> Vec<Cost> {
    let recorded = &wrong.model.record;
    let corrected = &right.model.record;
    let is_in_marks = recorded.trios != corrected.trios || recorded.boh_deg != corrected.boh_deg;
    let is_turned = wrong.model.settings.capture_orientation != right.model.settings.capture_orientation;
    let tapped = |trio: &Trio| {
        let points = trio.points_m.iter().map(|&point| {
            let mut pixel = right.camera().project(point);
            pixel.y += f64::from(right.capture.bands_px.0) - f64::from(wrong.capture.bands_px.0);
            if is_turned {
                let spot = crate::input::Rect { x: pixel.x, y: pixel.y, width: 0.0, height: 0.0 };
                let in_file = right.model.settings.capture_orientation.file_rect(spot, right.capture.framing.size);
                let spot = wrong.model.settings.capture_orientation.upright_rect(in_file, wrong.capture.framing.size);
                pixel = (spot.x, spot.y).into();
            }
            let (theta, z_m) = wrong.camera().unproject(pixel, wrong.scene.radius_m.value);
            wrong.scene.surface_point(theta, z_m)
        });
        Trio { points_m: points.collect(), ..trio.clone() }
    };
    let costs = corrected.trios.iter().filter_map(|trio| {
        let logged =
            if is_in_marks { recorded.trios.iter().find(|other| other.id == trio.id)?.clone() } else { tapped(trio) };
        let logged = Structure::new(&wrong.scene, &logged, None);
        let truth = Structure::new(&right.scene, trio, None);
        let error = |value: fn(&Structure) -> Option<f64>| value(&logged).zip(value(&truth)).map(|(a, b)| a - b);
        let errors = [
            // A plane that runs nearly along the core meets its axis metres away, which nobody would log as its depth.
            error(|structure| structure.depth_m).filter(|metres| metres.abs() <= LENGTH_M).map(|metres| metres * 100.0),
            error(|structure| structure.alpha_deg),
            error(|structure| structure.beta_deg).map(signed_deg),
        ];
        let errors = errors.map(|error| error.map(f64::abs).filter(|&error| error >= LEAST_ERROR));
        let [depth_cm, alpha_deg, beta_deg] = errors;
        let cost = Cost { trio: trio.id.clone(), is_in_record: is_in_marks, depth_cm, alpha_deg, beta_deg };
        errors.iter().any(Option::is_some).then_some(cost)
    });
    costs.collect()
}
