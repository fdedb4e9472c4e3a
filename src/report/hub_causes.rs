//! The code, words and values of each fault of Hub's, with what a Hub developer should change.

use glam::DVec2;
use serde_json::json;

use super::{
    findings::listed_marks,
    statement::{HUB_OTHER, Statement},
    text::counted,
};
use crate::{
    explain::flaw::{HubFlaw, OtherSide},
    input::{Choice, Half},
    numbers::rounded,
};

/// Ends the fix for each fault of the texture.
const THE_MAPPING: &str =
    "The npm package has the mapping as code in examples/mapping.ts, and `inspect --json` gives any rule's matrix.";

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
            format!(
                "Map each vertex through the capture's camera; `render --uv linear` shows what Hub does now. {THE_MAPPING}"
            ),
            json!({}),
        ),
        HubFlaw::AxialScale { length_m, rise_m } => Statement::new(
            "hub-axial-scale",
            format!("Hub lays the image over {:.1} cm of core, not 30 cm.", length_m * 100.0),
            format!(
                "Map the image's full height to 0–30 cm, and crop only the bands that the record declares. {THE_MAPPING}"
            ),
            json!({"length_cm": rounded(length_m * 100.0, 2), "shift_mm": rounded(rise_m * 1000.0, 2)}),
        ),
        HubFlaw::TextureOffset { rise_m } => {
            let shift_mm = rise_m * 1000.0;
            let end = if shift_mm > 0.0 { 30 } else { 0 };
            Statement::new(
                "hub-texture-offset",
                format!("Hub lays the image {:.2} mm too far towards the {end} cm end.", shift_mm.abs()),
                format!("Give the texture no offset: its top and bottom edges are at 30 cm and 0 cm. {THE_MAPPING}"),
                json!({"shift_mm": rounded(shift_mm, 2)}),
            )
        }
        HubFlaw::Arc { recorded_deg, turn_deg, is_mean_of_bohs } => arc(recorded_deg, turn_deg, is_mean_of_bohs),
        HubFlaw::ArcWidth { recorded, seen } => {
            let [recorded_deg, seen_deg] = [recorded, seen].map(|arc| arc.span_rad().to_degrees());
            Statement::new(
                "hub-arc",
                format!(
                    "Hub's texture shows over about {seen_deg:.0}° of the core, and the record's arc is {recorded_deg:.0}° wide."
                ),
                "Lay the texture from visibleArcUMin to visibleArcUMax, or over visibleArcDegrees, and nowhere else.",
                json!({"arc_deg": rounded(seen_deg, 0)}),
            )
        }
        HubFlaw::BandsKept => Statement::new(
            "hub-bands",
            "Hub lays the image's black bands on the core.",
            format!("With hasBlackBands, use only the middle cylinderScreenHeightPx rows. {THE_MAPPING}"),
            json!({}),
        ),
        HubFlaw::Framing { is_squeezed } => Statement::new(
            "hub-framing",
            if is_squeezed {
                "Hub takes the image to be no wider than the core, and squeezes it to fit."
            } else {
                "Hub takes the image to be framed as documented, and this Field frames it by a rule of its own."
            },
            format!("Map each vertex through Field's own camera. {THE_MAPPING}"),
            json!({"is_squeezed": is_squeezed}),
        ),
        HubFlaw::Side { recorded_deg, drawn_deg, side } => other_side(recorded_deg, drawn_deg, side),
        HubFlaw::Diameter { recorded, drawn } => Statement::new(
            "hub-diameter",
            format!("Hub draws {drawn:?} core, and the record says {recorded:?}."),
            "Take the radius from the record's cylinder_diameter.",
            json!({"drawn": format!("{drawn:?}"), "recorded": format!("{recorded:?}")}),
        ),
        HubFlaw::Fov { recorded_deg, drawn_deg, is_default } => Statement::new(
            "hub-fov",
            format!(
                "Hub uses a FOV of {drawn_deg:.1}°, and the {} is {recorded_deg:.1}°.",
                if is_default { "default" } else { "record's" }
            ),
            "Take the FOV from the record's cylinder_mapping.effectiveFOV, or else its fov, or else 60°, for the camera and for the UVs.",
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
                format!("Hub draws BOH1 on {span}, and the settings have it on the other half."),
                format!(
                    "Draw each BOH on the half on which Field does. If Field draws them as Hub does, set boh1_half = \"{}\".",
                    boh1_half.name()
                ),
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
        HubFlaw::CoarseMesh { column_deg, rows } => Statement::new(
            "hub-coarse",
            format!(
                "Hub's mesh is too coarse for the mapping. It has {}, and a column every {column_deg:.0}°.",
                counted(rows as usize, "row")
            ),
            format!("Give the core about 96 columns across the arc, and 30 rows. {THE_MAPPING}"),
            json!({"column_deg": rounded(column_deg, 1), "rows": rows}),
        ),
        HubFlaw::EllipsesSunk(ref ids) => Statement::new(
            "hub-coarse",
            format!(
                "Hub's ellipses have too few sides, which sink into the core. Only scraps show of {}.",
                listed_marks(ids)
            ),
            "Give each ellipse at least 96 sides, and lift it about 0.3 mm off the surface.",
            json!({"marks": ids}),
        ),
        HubFlaw::PointsRounded { step_mm } => Statement::new(
            "hub-trio-moved",
            format!("Hub rounds the trios' points to {step_mm} mm."),
            "Draw each trio from the record's points at their full precision.",
            json!({"step_mm": step_mm}),
        ),
        HubFlaw::MarksMissing(ref ids) => Statement::new(
            "hub-mark-missing",
            format!("Hub does not draw {}.", listed_marks(ids)),
            "Draw every mark of the record. With the real capture as texture, Field's burned-in mark hides this.",
            json!({"marks": ids}),
        ),
        HubFlaw::Other => Statement::new(
            HUB_OTHER,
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
        HUB_OTHER,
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
    Statement::new(CODE, format!("Hub has the texture {way}."), format!("{fix} {THE_MAPPING}"), json!({"flip": flip}))
}

fn arc(recorded_deg: f64, turn_deg: f64, is_mean_of_bohs: bool) -> Statement {
    let centre_deg = (recorded_deg + turn_deg).rem_euclid(360.0);
    let reason = if is_mean_of_bohs { ", the mean of the BOHs" } else { "" };
    Statement::new(
        "hub-arc",
        format!(
            "Hub centres the texture on {centre_deg:.1}°{reason}. The record's arc is centred on {recorded_deg:.1}°."
        ),
        format!(
            "Take the arc from the record's cylinder_mapping as it stands, and do not work it out again. {THE_MAPPING}"
        ),
        json!({"centre_deg": rounded(centre_deg, 2), "turn_deg": rounded(turn_deg, 2)}),
    )
}

fn other_side(recorded_deg: f64, drawn_deg: f64, side: OtherSide) -> Statement {
    let which = match side {
        OtherSide::MeanOfBohs => "the BOHs' mean",
        OtherSide::PlainMean => "half the BOHs' sum, with no wrap at 360°",
        OtherSide::MiddleOfArc => "the middle of the arc",
        OtherSide::Front => "a fixed front",
        OtherSide::Opposite => "the back",
    };
    Statement::new(
        "hub-side",
        format!(
            "Hub faces the core from {drawn_deg:.1}°, which is {which}. The record was taken from {recorded_deg:.1}°."
        ),
        "Face the core from visibleArcCenterU, or else from the arc's middle. With no arc, take the BOHs' mean the short way \
         round. If your pages add an offset to that mean, set boh_offset_deg.",
        json!({"side_deg": rounded(drawn_deg, 2), "recorded_side_deg": rounded(recorded_deg, 2)}),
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
