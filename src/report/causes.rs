//! Each cause's code, words and values. The codes and the keys of the values are released, and never renamed.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use serde_json::{Value, json};

use super::{
    hub_causes,
    statement::{Statement, TEXTURE_DIFFERENT},
};
use crate::{
    explain::{
        Cost,
        flaw::{Flaw, MovedPoint, Reversal, Swap, UnrecordedTrio, WrongAngle},
    },
    input::{Choice, Half, Orientation, Projection, Settings},
    numbers::rounded,
    scene::SurfaceArc,
};

pub fn statement(flaw: &Flaw) -> Statement {
    match *flaw {
        Flaw::BohAngles(ref angles) => boh_angles(angles),
        Flaw::BohsSwapped { swap, boh1_half } => bohs_swapped(swap, boh1_half),
        Flaw::Diameter { ref field, recorded, seen } => Statement::new(
            "diameter",
            format!(
                "{} is {recorded:?}; the capture shows an {seen:?} core.",
                field.as_deref().unwrap_or("the default diameter")
            ),
            format!("Set cylinder_diameter to {seen:?}, and move the trios' points onto that surface."),
            json!({"diameter": format!("{seen:?}")}),
        ),
        Flaw::Fov { ref field, recorded_deg, seen_deg, uncertainty_deg } => Statement::new(
            "fov",
            format!(
                "{} is {recorded_deg}°; the capture fits {seen_deg:.1}° ± {uncertainty_deg:.1}°.",
                field.as_deref().unwrap_or("the default FOV")
            ),
            format!("Set effectiveFOV to {seen_deg:.1}."),
            json!({"fov_deg": rounded(seen_deg, 2), "uncertainty_deg": rounded(uncertainty_deg, 2)}),
        ),
        Flaw::Photo(ref photo) => super::photo::statement(photo),
        Flaw::Projection(seen) => projection(seen),
        Flaw::ArcCentre { turn_deg, facing_rad, seen } => Statement::new(
            "arc-centre",
            format!(
                "The recorded arc is turned by {turn_deg:.1}°; the capture was taken from u = {:.4}.",
                facing_rad / TAU
            ),
            set_arc(seen),
            json!({"center_u": rounded(facing_rad / TAU, 5), "turn_deg": rounded(turn_deg, 2)}),
        ),
        Flaw::ArcWidth { recorded, seen } => {
            let [recorded_deg, seen_deg] = [recorded, seen].map(|arc| arc.span_rad().to_degrees());
            Statement::new(
                "arc-width",
                format!("The recorded arc spans {recorded_deg:.1}°; the capture shows {seen_deg:.1}° of core."),
                set_arc(seen),
                json!({"arc_deg": rounded(seen_deg, 2)}),
            )
        }
        Flaw::BlackBands { are_declared, top_px, bottom_px, between_px } => {
            black_bands(are_declared, top_px, bottom_px, between_px)
        }
        Flaw::AxialCrop { assumed_cm: [was_bottom, was_top], seen_cm } => {
            let [bottom, top] = seen_cm.map(|end| rounded(end, 2));
            Statement::new(
                "axial-crop",
                format!("The image spans {bottom:.2} to {top:.2} cm of core, not {was_bottom} to {was_top} cm."),
                format!("Save the capture again uncropped, or set capture_span_cm = [{bottom:.2}, {top:.2}]."),
                json!({"span_cm": [bottom, top]}),
            )
        }
        Flaw::Orientation { assumed, seen } => orientation(assumed, seen),
        Flaw::PointsMoved(ref points) => points_moved(points),
        Flaw::TriosNotInRecord(ref trios) => trios_not_in_record(trios),
        Flaw::TriosNotInCapture(ref ids) => Statement::new(
            "trio-not-in-capture",
            format!("The record has {}, which the capture does not show.", ids.join(" and ")),
            "Save the capture again if it was added later; otherwise remove it from the record.",
            json!({"trios": ids}),
        ),
        Flaw::LoggedValue(ref misfit) => super::logged::statement(misfit),
        Flaw::TextureMisplaced { rise_mm, turn_deg, stretch_percent } => {
            texture_misplaced(rise_mm, turn_deg, stretch_percent)
        }
        Flaw::TextureDifferent => Statement::new(
            TEXTURE_DIFFERENT,
            "The texture shows other rock than the capture: most of it matches nothing within 2 cm of its place.",
            "Check that the texture belongs to this measurement, and that it is the right way up.",
            json!({}),
        ),
        Flaw::LinearUv => Statement::new(
            "uv",
            "The uv setting wraps the photo linearly, as if it were an unwrap, which puts its rock out of place.",
            "Set uv = \"projected\", or leave out --uv linear.",
            json!({"uv": "projected"}),
        ),
        Flaw::Conventions { ref given, ref seen } => conventions(given, seen),
        Flaw::Unrelated => Statement::new(
            "unrelated",
            "The image and the record may not belong together: the image has other BOHs, and few or none of the record's points.",
            "Check that the image is this measurement's, and not another core's.",
            json!({}),
        ),
        Flaw::NotTheCapture => Statement::new(
            "not-the-capture",
            "The image seems to be a screenshot, and not the file that Field saved.",
            "Ask for that file. If this is it, its app is not yet known, and `boresight calibrate` learns it.",
            json!({}),
        ),
        Flaw::Unknown => Statement::new(
            "unknown",
            "No known cause, and no pair of them, makes this case agree.",
            "Check that the image and the record are of one measurement. If every capture fails alike, run \
             `boresight calibrate`.",
            json!({}),
        ),
        Flaw::Hub(ref flaw) => hub_causes::statement(flaw),
    }
}

/// Such as `trio-1 is logged wrong by depth 0.4 cm, beta 3.0°`.
pub fn cost(cost: &Cost) -> String {
    let errors = [("depth", cost.depth_cm, " cm"), ("alpha", cost.alpha_deg, "°"), ("beta", cost.beta_deg, "°")];
    let errors = errors.into_iter().filter_map(|(name, error, unit)| Some(format!("{name} {:.1}{unit}", error?)));
    let how = if cost.is_in_record { "is logged" } else { "would be picked in Hub" };
    format!("{} {how} wrong by {}", cost.trio, errors.collect::<Vec<_>>().join(", "))
}

fn boh_angles(angles: &[WrongAngle]) -> Statement {
    let mut messages = Vec::new();
    let mut fixes = Vec::new();
    let mut values = json!({});
    for WrongAngle { boh, field, recorded_deg, seen_deg } in angles {
        let absent = if field.is_some() { "" } else { "absent, so " };
        let field = field.clone().unwrap_or_else(|| format!("boh_lines.line{}_angle", boh + 1));
        messages.push(format!("{field} is {absent}{}; the capture shows {seen_deg:.1}.", rounded(*recorded_deg, 3)));
        fixes.push(format!("{field} to {seen_deg:.1}"));
        values[format!("boh{}_deg", boh + 1)] = rounded(*seen_deg, 2).into();
    }
    Statement::new("boh-angle", messages.join(" "), format!("Set {}.", fixes.join(" and ")), values)
}

fn bohs_swapped(swap: Swap, boh1_half: Half) -> Statement {
    let half = boh1_half.name();
    let (message, fix) = match swap {
        Swap::Halves => (
            format!("BOH1 and BOH2 are on each other's halves: the capture has BOH1 on the {half} one."),
            format!("If Field always draws them so, set boh1_half = \"{half}\"."),
        ),
        Swap::Colors => (
            "Each half has its BOH at the right angle, but in the other's colour.".into(),
            format!("Swap the two angles and set boh1_half = \"{half}\", or swap boh1_color and boh2_color."),
        ),
        Swap::Angles => {
            ("Each half has its BOH at the other's angle.".into(), "Swap line1_angle and line2_angle.".into())
        }
    };
    Statement::new("boh-swapped", message, fix, json!({"boh1_half": half, "angles_swapped": swap != Swap::Halves}))
}

fn projection(seen: Projection) -> Statement {
    let message = match seen {
        Projection::Unwrap => "The capture is a flat unwrap, but was taken for a photo.",
        Projection::Perspective => "The capture is a photo, but was taken for a flat unwrap.",
    };
    let fix = format!("Set projection = \"{}\".", seen.name());
    Statement::new("projection", message, fix, json!({"projection": seen.name()}))
}

fn set_arc(arc: SurfaceArc) -> String {
    format!(
        "Set visibleArcCenterU to {:.4}, visibleArcUMin to {:.4}, visibleArcUMax to {:.4} and visibleArcDegrees to {:.1}.",
        arc.middle_rad() / TAU,
        arc.u_min(),
        arc.u_max(),
        arc.span_rad().to_degrees()
    )
}

fn black_bands(are_declared: bool, top_px: u32, bottom_px: u32, between_px: u32) -> Statement {
    let bands = format!("black bands of {top_px} px above and {bottom_px} px below");
    let (message, fix) = if top_px + bottom_px == 0 {
        ("hasBlackBands is true, but the capture has no bands.".into(), "Set hasBlackBands to false.".into())
    } else if are_declared {
        let fix = format!("Set cylinderScreenHeightPx to {between_px}.");
        (format!("The capture has {bands}, which cylinderScreenHeightPx does not give."), fix)
    } else {
        (format!("The capture has {bands}, but hasBlackBands is not true."), "Set hasBlackBands to true.".into())
    };
    Statement::new("black-bands", message, fix, json!({"top_px": top_px, "bottom_px": bottom_px}))
}

fn orientation(assumed: Orientation, seen: Orientation) -> Statement {
    let code = match Reversal::between(assumed, seen) {
        Reversal::Flipped => "flipped",
        Reversal::Mirrored => "mirrored",
        Reversal::Rotated => "rotated",
    };
    let how = match seen {
        Orientation::Upright => "upright, against what the settings say",
        Orientation::Flipped => "upside down: flipped top for bottom",
        Orientation::Mirrored => "mirrored left for right",
        Orientation::Rotated180 => "turned by 180°",
        Orientation::Rotated90 => "turned 90° clockwise",
        Orientation::Rotated270 => "turned 90° anticlockwise",
        Orientation::Rotated90Mirrored => "turned 90° clockwise and mirrored",
        Orientation::Rotated270Mirrored => "turned 90° anticlockwise and mirrored",
    };
    let fix = format!("Save it upright, or set capture_orientation = \"{}\".", seen.name());
    Statement::new(code, format!("The capture is {how}."), fix, json!({"capture_orientation": seen.name()}))
}

fn centimetres(point_m: DVec3) -> [f64; 3] {
    (point_m * 100.0).to_array().map(|value| rounded(value, 3))
}

fn points_moved(points: &[MovedPoint]) -> Statement {
    let text = |point_m| centimetres(point_m).map(|value| format!("{value:.2}")).join(", ");
    let mut messages = Vec::new();
    let mut values = Vec::new();
    for &MovedPoint { ref id, recorded_m, seen_m, is_dot_seen } in points {
        let distance_mm = recorded_m.distance(seen_m) * 1000.0;
        messages.push(format!(
            "{id} is at ({}) cm; the capture has it {distance_mm:.1} mm away, at ({}).",
            text(recorded_m),
            text(seen_m)
        ));
        if !is_dot_seen {
            messages.push("Its dot is hidden there, so it may be elsewhere on the same ellipse.".into());
        }
        values.push(json!({
            "id": id,
            "dot_seen": is_dot_seen,
            "position_cm": centimetres(seen_m),
            "distance_mm": rounded(distance_mm, 2),
        }));
    }
    let fix = "Move it back in the record, or save the capture again if the edit was meant.";
    Statement::new("trio-moved", messages.join(" "), fix, json!({"points": values}))
}

fn trios_not_in_record(trios: &[UnrecordedTrio]) -> Statement {
    let mut messages = Vec::new();
    let mut values = Vec::new();
    for UnrecordedTrio { color, points_m, z_m, alpha_deg, are_all_dots_seen } in trios {
        let color = color.map(|color| color.to_string()).unwrap_or_default();
        let z_cm = z_m * 100.0;
        messages.push(format!(
            "The capture shows a trio in {color} at {z_cm:.1} cm, alpha {alpha_deg:.0}°, which the record lacks."
        ));
        if !are_all_dots_seen {
            messages.push("Not all of its dots show, so only its plane is known.".into());
        }
        let points_cm: Vec<_> = points_m.iter().copied().map(centimetres).collect();
        values.push(json!({"color": color, "points_cm": points_cm}));
    }
    let fix = "Add it to the record, or save the capture again if it was deleted on purpose.";
    Statement::new("trio-not-in-record", messages.join(" "), fix, json!({"trios": values}))
}

fn texture_misplaced(rise_mm: f64, turn_deg: f64, stretch_percent: DVec2) -> Statement {
    // Each value, the least of it that is worth a mention, and its words when positive and when negative.
    let parts = [
        (rise_mm, 0.1, ["shifted {} mm towards 30 cm", "shifted {} mm towards 0 cm"]),
        (turn_deg, 0.2, ["turned {}° to the right", "turned {}° to the left"]),
        (stretch_percent.y, 0.1, ["stretched {}% along the core", "shrunk {}% along the core"]),
        (stretch_percent.x, 0.5, ["stretched {}% around the core", "shrunk {}% around the core"]),
    ];
    let parts = parts.iter().filter(|(value, least, _)| value.abs() >= *least);
    let parts: Vec<String> = parts
        .map(|(value, _, words)| words[usize::from(*value < 0.0)].replace("{}", &format!("{:.1}", value.abs())))
        .collect();
    let how = if parts.is_empty() { "slightly out of place".into() } else { parts.join(" and ") };
    Statement::new(
        "texture-misplaced",
        format!("The texture is the capture's rock, but {how}."),
        "Export the texture again, over exactly the recorded arc and 0–30 cm.",
        json!({
            "shift_mm": rounded(rise_mm, 2),
            "turn_deg": rounded(turn_deg, 2),
            "stretch_along_percent": rounded(stretch_percent.y, 2),
            "stretch_around_percent": rounded(stretch_percent.x, 2),
        }),
    )
}

fn conventions(given: &Settings, seen: &Settings) -> Statement {
    let what = if given.know_the_app() {
        "The capture is not from the app that the settings describe."
    } else {
        "This app is not yet known."
    };
    Statement::new(
        "conventions",
        format!("{what} {}", super::calibration::rule(seen)),
        "Run `boresight calibrate` on about six of its captures, from several phones, and save what it prints.",
        json!({"settings": seen.changed_from(given).collect::<Value>()}),
    )
}
