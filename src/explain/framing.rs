//! Tells a screenshot that was cropped carelessly from a Hub that draws wrongly. A crop moves the
//! rock and Hub's own marks as one, and scales them alike both ways; no fault of the texture does.

use glam::DVec2;
use serde_json::json;

use super::{Statement, rounded};
use crate::{
    check::{HubCheck, HubHabits},
    compare::median,
    error::Result,
};

/// The framing under which the screenshot agrees, if there is one, and the check that shows it.
pub fn find(
    check: &HubCheck,
    right: HubHabits,
    emulate: impl Fn(HubHabits) -> Result<HubCheck>,
) -> Result<Option<(Statement, HubCheck)>> {
    let Some(first) = refitted(check, right) else { return Ok(None) };
    let (mut habits, mut framed) = (first, emulate(first)?);
    if let Some(second) = refitted(&framed, first) {
        (habits, framed) = (second, emulate(second)?);
    }
    // The end ticks are cut by the canvas, whose edge is no longer the frame's.
    let mut marks = framed.scene.marks.iter().zip(&framed.marks.readings).filter(|(mark, _)| !mark.kind.is_tick());
    let agrees = !framed.rock.fails(framed.tolerance_px)
        && framed.marks.extras.is_empty()
        && marks.all(|(_, reading)| !reading.fails(framed.tolerance_px));
    Ok(agrees.then(|| (describe(habits, framed.size), framed)))
}

/// The framing that moves the rock to where the screenshot has it. `None` if it is there already,
/// or if no framing does.
fn refitted(check: &HubCheck, habits: HubHabits) -> Option<HubHabits> {
    let matches = &check.rock.matches;
    if !check.rock.fails(check.tolerance_px / 2.0) || matches.len() < check.rock.unmatched.len().max(6) {
        return None;
    }
    let blocks = || matches.iter().step_by(matches.len().div_ceil(200));
    let rises = blocks().flat_map(|a| blocks().map(move |b| (b.at.y - a.at.y, b.shift_px.y - a.shift_px.y)));
    let far_apart = rises.filter(|(run, _)| *run > 0.15 * f64::from(check.size.1));
    let growth = median(far_apart.map(|(run, rise)| rise / run)).unwrap_or(0.0).clamp(-0.5, 1.0);
    let pans = || blocks().map(|block| block.shift_px - block.at * growth);
    let pan_px = DVec2::new(median(pans().map(|pan| pan.x))?, median(pans().map(|pan| pan.y))?);
    let zoom = 1.0 + growth;
    (median(pans().map(|pan| pan.distance(pan_px)))? < check.tolerance_px).then(|| HubHabits {
        zoom: habits.zoom * zoom,
        pan_px: habits.pan_px * zoom + pan_px,
        ..habits
    })
}

fn describe(habits: HubHabits, size: (u32, u32)) -> Statement {
    let centre = DVec2::new(size.0.into(), size.1.into()) / 2.0;
    let [right_px, down_px] = (centre * (habits.zoom - 1.0) + habits.pan_px).to_array().map(|px| rounded(px, 1));
    let way = |px: f64, words: [&str; 2]| format!("{:.1} px {}", px.abs(), words[usize::from(px < 0.0)]);
    Statement {
        message: format!(
            "The screenshot's marks and rock agree with each other, but the whole picture is {} and {}, at {:.1}% of its size.",
            way(right_px, ["right", "left"]),
            way(down_px, ["down", "up"]),
            habits.zoom * 100.0
        ),
        fix: "Take the screenshot again, of exactly the 3D canvas. If it already is, Hub's camera is wrong.".into(),
        values: json!({"shift_px": [right_px, down_px], "zoom": rounded(habits.zoom, 4)}),
    }
}
