//! Notes: what was assumed or noticed, and is no fault.

use crate::{
    input::{Choice, HubView, Metres, Record, ZOrigin},
    outcome::CameraReport,
    scene::{self, Hole, LENGTH_M, Oddity, Scene},
};

pub const NO_BANDS: &str = "hasBlackBands is true, but there were no bands to crop";
pub const TURNED_IN_BROWSER: &str = "the capture was set upright by an EXIF orientation that Chromium ignores, as it \
    does in a WebP and after a PNG's pixels, so Hub would show it turned; save it with its pixels upright";

/// What the record's reader had to assume, and then everything that is odd about it.
pub fn of_record(record: &Record, scene: &Scene) -> Vec<String> {
    let origin = match record.metres {
        Metres::Undecided(_) => Some("the middle, for want of a capture"),
        Metres::From(ZOrigin::Middle) if record.is_z_from_capture => Some("the middle, which fits the capture better"),
        Metres::From(ZOrigin::Base) if record.is_z_from_capture => Some("the base, which fits the capture better"),
        _ => None,
    };
    let origin = origin.map(|origin| {
        format!(
            "the points are in metres with z from 0 to 0.15, which could start at the core's middle or at its base; \
             it was read from {origin}; set z_origin to say which"
        )
    });
    record.notes.iter().cloned().chain(origin).chain(scene::oddities(record, scene).iter().map(oddity)).collect()
}

fn oddity(oddity: &Oddity) -> String {
    match oddity {
        Oddity::Radius { recorded_m, used_m } => {
            format!("cylinder_mapping.radius is {recorded_m} m, but the diameter gives {used_m} m, which is used")
        }
        Oddity::Height { recorded_m } => {
            format!("cylinder_mapping.height is {recorded_m} m, but a core is always {LENGTH_M} m")
        }
        Oddity::Aspect { recorded, fov_deg, expected } => format!(
            "cylinderScreenWidthPx / cylinderScreenHeightPx is {recorded:.4}, but this diameter at a FOV of \
             {fov_deg}° gives the aspect ratio {expected:.4}"
        ),
        Oddity::OneBoh => "the record gives only one BOH angle, so the other is the default 90°".into(),
        Oddity::OppositeBohs => "the BOHs are opposite each other, so their mean could lie on either side".into(),
        Oddity::PartOfAnArc => "the record gives only part of an arc, so the near hemisphere is used".into(),
        Oddity::ArcDegrees { recorded_deg, span_deg } => {
            format!("visibleArcDegrees is {recorded_deg}, but visibleArcUMin..Max spans {span_deg:.1}°, which is used")
        }
        Oddity::ArcOffCentre { by_deg } => {
            format!("visibleArcCenterU is {by_deg:.1}° from the middle of visibleArcUMin..Max")
        }
        Oddity::ArcBeyondSight { span_deg, seen_deg } => {
            format!("the arc spans {span_deg:.1}°, but the camera can see only {seen_deg:.1}°")
        }
        Oddity::OffSurface { point, by_m } => format!("{point} is {:.1} mm off the surface", by_m * 1000.0),
        Oddity::BeyondEnds { point, z_m } => format!("{point} is at {:.1} cm, beyond the core's ends", z_m * 100.0),
        Oddity::Collinear { trio } => format!("the points of {trio} are collinear, so it has no plane and no ellipse"),
    }
}

/// What the trajectory's reader had to assume, and where the hole is in doubt, for cores at these depths.
pub fn of_hole(hole: &Hole, depths_m: impl IntoIterator<Item = f64>) -> Vec<String> {
    let (first_m, last_m) = hole.depths_m().into_inner();
    let start = hole
        .starts_below_collar()
        .then(|| format!("the survey starts at {first_m} m; the hole is taken as straight from the collar to there"));
    let depths_m: Vec<f64> = depths_m.into_iter().collect();
    let steep = depths_m.iter().find(|&&depth_m| hole.pose(depth_m).is_near_vertical()).map(|depth_m| {
        format!(
            "at {depth_m:.2} m the hole is within {}° of vertical, so its low side, and with it the dip direction, is \
             unreliable",
            Hole::NEAR_VERTICAL_DEG
        )
    });
    let beyond = depths_m.into_iter().filter(|&depth_m| hole.is_beyond(depth_m)).map(|depth_m| {
        format!("depth {depth_m:.2} m is beyond the trajectory ({first_m} to {last_m} m), which was continued straight")
    });
    hole.notes.iter().cloned().chain(start).chain(beyond).chain(steep).collect()
}

/// The kind of view that a screenshot was taken for.
pub fn hub_view(view: HubView, camera: &CameraReport) -> String {
    let CameraReport { yaw_deg, pitch_deg, roll_deg, core_centre_px: [x, y], .. } = camera;
    let place = if view == HubView::Editor {
        format!("the editor, at yaw {yaw_deg:.0}°, pitch {pitch_deg:.0}° and roll {roll_deg:.0}°")
    } else {
        format!("a window, with the core's centre at ({x:.0}, {y:.0})")
    };
    format!("Hub's screenshot was taken to be of {place}, as with --hub-view {}", view.name())
}

pub fn hub_lighter(levels: f64) -> String {
    format!(
        "Hub's rock is about {:.0} levels {} than the capture's. If that is not Hub's lighting, check that the \
         texture's colorSpace and the renderer's outputColorSpace are both sRGB",
        (levels.abs() / 5.0).round() * 5.0,
        if levels > 0.0 { "lighter" } else { "darker" }
    )
}
