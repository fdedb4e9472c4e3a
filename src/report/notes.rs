//! Notes on a screenshot of Hub, in words.

use crate::{
    input::{Choice, HubView},
    suite::outcome::CameraReport,
};

/// The kind of view that `explain` took a screenshot for.
pub fn hub_view(view: HubView, camera: &CameraReport) -> String {
    let CameraReport { yaw_deg, pitch_deg, roll_deg, core_centre_px: [x, y], .. } = camera;
    let place = if view == HubView::Editor {
        format!("the editor, at yaw {yaw_deg:.0}°, pitch {pitch_deg:.0}° and roll {roll_deg:.0}°")
    } else {
        format!("a window, with the core's centre at ({x:.0}, {y:.0})")
    };
    format!("Hub's screenshot is of {place}. To `check` it, pass --hub-view {}", view.name())
}

pub fn hub_lighter(levels: f64) -> String {
    format!(
        "Hub's rock is about {:.0} levels {} than the capture's. If that is not Hub's lighting, check that the \
         texture's colorSpace and the renderer's outputColorSpace are both sRGB",
        (levels.abs() / 5.0).round() * 5.0,
        if levels > 0.0 { "lighter" } else { "darker" }
    )
}
