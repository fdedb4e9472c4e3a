//! What a misalignment does to the structures that the geologist logs.

use crate::{
    check::Staged,
    input::Trio,
    scene::{Structure, signed_deg},
};

/// Compares what is logged under the model as it stands with what is true under the fixed one.
///
/// Where the fix changes the record's marks, the logged values are the record's. Where it changes
/// the camera or the crop, they are what someone would get by tapping the same pixels in Hub.
pub fn describe(wrong: &Staged, right: &Staged) -> Vec<String> {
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
    let lines = corrected.trios.iter().filter_map(|trio| {
        let logged =
            if is_in_marks { recorded.trios.iter().find(|other| other.id == trio.id)?.clone() } else { tapped(trio) };
        let logged = Structure::new(&wrong.scene, &logged, None);
        let truth = Structure::new(&right.scene, trio, None);
        let error = |value: fn(&Structure) -> Option<f64>| value(&logged).zip(value(&truth)).map(|(a, b)| a - b);
        let parts = [
            error(|s| s.depth_m).map(|metres| ("depth", metres * 100.0, " cm")),
            error(|s| s.alpha_deg).map(|degrees| ("alpha", degrees, "°")),
            error(|s| s.beta_deg).map(|degrees| ("beta", signed_deg(degrees), "°")),
        ];
        let parts: Vec<String> = (parts.into_iter().flatten())
            .filter(|(_, error, _)| error.abs() >= 0.05)
            .map(|(name, error, unit)| format!("{name} {:.1}{unit}", error.abs()))
            .collect();
        let how = if is_in_marks { "is logged" } else { "would be picked in Hub" };
        (!parts.is_empty()).then(|| format!("{} {how} wrong by {}", trio.id, parts.join(", ")))
    });
    lines.collect()
}
