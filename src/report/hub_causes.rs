//! The code, words and values of each fault of Hub's, with what a Hub developer should change.

use glam::DVec2;
use serde_json::json;

use super::{findings::mark_name, statement::Statement};
use crate::{
    explain::flaw::HubFlaw,
    input::{Choice, Half},
    numbers::rounded,
};

pub fn statement(flaw: &HubFlaw) -> Statement {
    match *flaw {
        HubFlaw::Blank { is_partly_drawn } => Statement::new(
            "hub-blank",
            if is_partly_drawn { "The screenshot shows only part of the core." } else { "The screenshot is blank." },
            "Take it again once Hub has drawn the core. A WebGL canvas that is read with toDataURL needs \
             preserveDrawingBuffer.",
            json!({}),
        ),
        HubFlaw::CarelessCrop { shift_px, zoom } => careless_crop(shift_px, zoom),
        HubFlaw::Flipped { is_upside_down, with_marks } => flipped(is_upside_down, with_marks),
        HubFlaw::LinearUv => Statement::new(
            "hub-linear-uv",
            "Hub wraps the photo linearly over the arc, as if it were an unwrap.",
            "Map each vertex through the capture's camera. To see what Hub does now, add --uv linear to `render`.",
            json!({}),
        ),
        HubFlaw::AxialScale { length_m, rise_m } => Statement::new(
            "hub-axial-scale",
            format!("Hub lays the image over {:.1} cm of core, not 30 cm.", length_m * 100.0),
            "Map the image's full height to 0–30 cm, and crop only the bands that the record declares.",
            json!({"length_cm": rounded(length_m * 100.0, 2), "shift_mm": rounded(rise_m * 1000.0, 2)}),
        ),
        HubFlaw::TextureOffset { rise_m } => {
            let shift_mm = rise_m * 1000.0;
            let end = if shift_mm > 0.0 { 30 } else { 0 };
            Statement::new(
                "hub-texture-offset",
                format!("Hub lays the image {:.2} mm too far towards the {end} cm end.", shift_mm.abs()),
                "Give the texture no offset: its top and bottom edges are at 30 cm and 0 cm.",
                json!({"shift_mm": rounded(shift_mm, 2)}),
            )
        }
        HubFlaw::Arc { recorded_deg, turn_deg, is_mean_of_bohs } => arc(recorded_deg, turn_deg, is_mean_of_bohs),
        HubFlaw::Diameter { recorded, drawn } => Statement::new(
            "hub-diameter",
            format!("Hub draws {drawn:?} core, and the record says {recorded:?}."),
            "Take the radius from the record's cylinder_diameter.",
            json!({"drawn": format!("{drawn:?}"), "recorded": format!("{recorded:?}")}),
        ),
        HubFlaw::Fov { recorded_deg, drawn_deg } => Statement::new(
            "hub-fov",
            format!("Hub uses a FOV of {drawn_deg:.1}°, and the record's is {recorded_deg:.1}°."),
            "Take the FOV from the record's cylinder_mapping.effectiveFOV, for the camera and for the UVs.",
            json!({"fov_deg": rounded(drawn_deg, 2), "recorded_fov_deg": recorded_deg}),
        ),
        HubFlaw::Aspect { stretch } => {
            let way = if stretch > 1.0 { "wide" } else { "narrow" };
            Statement::new(
                "hub-aspect",
                format!("Hub's picture is {:.1}% too {way} for its height.", (stretch - 1.0).abs() * 100.0),
                "Set camera.aspect from the canvas's own size, and update the projection whenever the canvas is \
                 resized.",
                json!({"stretch": rounded(stretch, 4)}),
            )
        }
        HubFlaw::BohsSwapped { boh1_half } => {
            let span = if boh1_half == Half::Upper { "15–30 cm" } else { "0–15 cm" };
            Statement::new(
                "hub-boh-swapped",
                format!("Hub draws BOH1 on {span}, and Field draws it on the other half."),
                "Draw each BOH on the half on which Field does.",
                json!({"boh1_half": boh1_half.name()}),
            )
        }
        HubFlaw::BohAngles { recorded_deg, drawn_deg } => boh_angles(recorded_deg, drawn_deg),
        HubFlaw::TrioMoved { ref marks, ref worst, offset_mm, offset_px } => Statement::new(
            "hub-trio-moved",
            format!("Hub draws {worst} {offset_mm:.1} mm ({offset_px:.1} px) from where the record has it."),
            "Draw the trio from the record's points as they stand. If it was edited in Hub, check the edited record.",
            json!({"marks": marks, "moved_mm": rounded(offset_mm, 2)}),
        ),
        HubFlaw::MarksMissing(ref ids) => Statement::new(
            "hub-mark-missing",
            format!("Hub does not draw {}.", ids.iter().map(|id| mark_name(id)).collect::<Vec<_>>().join(", ")),
            "Draw every mark of the record. With the real capture as texture, Field's burned-in mark hides this.",
            json!({"marks": ids}),
        ),
        HubFlaw::Other => Statement::new(
            "hub-other",
            "Hub's screenshot differs from what this record and capture should show, in no known way.",
            "Check that the screenshot is of this measurement. Then read Hub's offsets and its diff picture.",
            json!({}),
        ),
    }
}

fn careless_crop(shift_px: DVec2, zoom: f64) -> Statement {
    let [right_px, down_px] = shift_px.to_array().map(|px| rounded(px, 1));
    let way = |px: f64, words: [&str; 2]| format!("{:.1} px {}", px.abs(), words[usize::from(px < 0.0)]);
    Statement::new(
        "hub-other",
        format!(
            "The screenshot's marks and rock agree with each other, but the whole picture is {} and {}, at {:.1}% of \
             its size.",
            way(right_px, ["right", "left"]),
            way(down_px, ["down", "up"]),
            zoom * 100.0
        ),
        "Take the screenshot again, of exactly the 3D canvas, or pass --hub-view window. If it is of the canvas, \
         Hub's camera is wrong.",
        json!({"shift_px": [right_px, down_px], "zoom": rounded(zoom, 4)}),
    )
}

fn flipped(is_upside_down: bool, with_marks: bool) -> Statement {
    const CODE: &str = "hub-texture-flipped";
    let way = if is_upside_down { "upside down" } else { "mirrored" };
    let flip = if is_upside_down { "upside-down" } else { "mirrored" };
    if with_marks {
        let message = format!("Hub's whole picture is {way}, marks and all.");
        let fix = "If the picture was read with gl.readPixels, reverse its rows. Otherwise look for a negative scale \
                   on Hub's camera or core.";
        return Statement::new(CODE, message, fix, json!({"flip": flip, "with_marks": true}));
    }
    let fix = if is_upside_down {
        "Change the texture's flipY, or the direction of v in the UVs."
    } else {
        "Reverse the direction of u in the UVs: it runs with the angle."
    };
    Statement::new(CODE, format!("Hub has the texture {way}."), fix, json!({"flip": flip}))
}

fn arc(recorded_deg: f64, turn_deg: f64, is_mean_of_bohs: bool) -> Statement {
    let centre_deg = (recorded_deg + turn_deg).rem_euclid(360.0);
    let reason = if is_mean_of_bohs { ", the mean of the BOHs" } else { "" };
    Statement::new(
        "hub-arc",
        format!(
            "Hub centres the texture on {centre_deg:.1}°{reason}. The record's arc is centred on {recorded_deg:.1}°."
        ),
        "Take the arc from the record's cylinder_mapping as it stands, and do not work it out again.",
        json!({"centre_deg": rounded(centre_deg, 2), "turn_deg": rounded(turn_deg, 2)}),
    )
}

fn boh_angles(recorded_deg: [f64; 2], drawn_deg: [f64; 2]) -> Statement {
    let turned = (1..).zip(recorded_deg.into_iter().zip(drawn_deg)).filter(|(_, (recorded, drawn))| recorded != drawn);
    let sentences = turned.map(|(number, (recorded, drawn))| {
        format!("Hub draws BOH{number} at {drawn:.1}°, and the record has {recorded:.1}°.")
    });
    Statement::new(
        "hub-boh-angle",
        sentences.collect::<Vec<_>>().join(" "),
        "Draw each BOH at the record's angle, with no rounding or offset.",
        json!({"boh_deg": drawn_deg.map(|degrees| rounded(degrees, 2))}),
    )
}
