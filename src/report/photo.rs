//! The words for a photo that was proved with taps on the board.

use glam::DVec2;
use serde_json::json;

use super::statement::Statement;
use crate::{
    check::photo::{Miss, Photo},
    numbers::rounded,
};

pub fn statement(photo: &Photo) -> Statement {
    const CODE: &str = "field-photo";
    const SAME_CROP: &str = "Draw the video into the saved image with the crop, scale and offset that the preview has on \
                             the screen, relative to the marks' canvas.";
    match photo {
        Photo::TapsMissed(Miss { offset_mm, .. }, css_px) => Statement::new(
            "field-taps",
            format!(
                "A point lands {} of the finger, in the preview too. That is {offset_mm:.1} mm of core.",
                way(*css_px, "CSS px")
            ),
            "Take a tap's place from the canvas's own bounding box, and turn it into a point with the camera that draws the marks.",
            json!({"shift_css_px": css_px.to_array().map(|px| rounded(px, 1)), "offset_mm": rounded(*offset_mm, 2)}),
        ),
        Photo::Moved(Miss { shift_px, offset_mm, .. }) => Statement::new(
            CODE,
            format!(
                "The saved photo lies {} of where the preview had it. That is {offset_mm:.1} mm of core.",
                way(-*shift_px, "px")
            ),
            SAME_CROP,
            json!({"shift_px": (-*shift_px).to_array().map(|px| rounded(px, 1)), "offset_mm": rounded(*offset_mm, 2)}),
        ),
        Photo::Stretched(stretch) => Statement::new(
            CODE,
            format!("The saved photo is {:.1}% of its true width, for its height.", stretch * 100.0),
            "Scale the video by one factor on both axes, and crop it as the preview does.",
            json!({"stretch": rounded(*stretch, 4)}),
        ),
        Photo::Mirrored => Statement::new(
            CODE,
            "The saved photo is mirrored under its marks.",
            "Draw the rear camera's video with no negative scale.",
            json!({"mirrored": true}),
        ),
        _ => {
            Statement::new(CODE, "The saved photo does not show the scene that the preview did.", SAME_CROP, json!({}))
        }
    }
}

/// Such as "6.0 px below and 0.1 px right".
fn way(shift: DVec2, unit: &str) -> String {
    let [down, right] = [(shift.y, ["below", "above"]), (shift.x, ["right", "left"])]
        .map(|(px, words)| format!("{:.1} {unit} {}", px.abs(), words[usize::from(px < 0.0)]));
    format!("{down} and {right}")
}
