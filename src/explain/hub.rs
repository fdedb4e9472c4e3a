//! Why Hub's screenshot differs. Each known Hub fault is tried by drawing it the same wrong way.

use glam::DVec2;
use serde_json::json;

use super::{Finding, Statement, causes::texture::refitted, framing, rounded};
use crate::{
    check::{Capture, Fault, HubCheck, HubHabits, Staged, Verdict},
    error::Result,
    input::Uv,
    render::Renderer,
    scene::{LENGTH_M, Placement},
};

/// `corrected` is the model under which the capture agrees, if the original is not.
pub fn explain(
    renderer: &Renderer,
    staged: &Staged,
    corrected: Option<&Staged>,
    screenshot: &Capture,
    check: &HubCheck,
) -> Result<Vec<Finding>> {
    let emulate = |staged, habits| HubCheck::run(renderer, staged, screenshot, habits);
    // A Hub that shows the corrected record sides with the capture, and has no fault of its own.
    if let Some(corrected) = corrected
        && emulate(corrected, HubHabits::right(corrected))?.verdict() == Verdict::Agree
    {
        return Ok(Vec::new());
    }
    let finding = |code, statement, after_px| Finding {
        code,
        fault: Fault::Hub,
        rank: 1,
        statement,
        before_px: check.worst_px(),
        after_px,
        cost: Vec::new(),
    };
    let right = HubHabits::right(staged);
    let rock_agrees = |check: &HubCheck| !check.rock.fails(check.tolerance_px) && !check.rock.matches.is_empty();
    if let Some((statement, framed)) = framing::find(check, right, |habits| emulate(staged, habits))? {
        return Ok(vec![Finding { fault: Fault::Screenshot, ..finding("hub-other", statement, framed.worst_px()) }]);
    }
    let mut known = None;
    if staged.texture.is_none() && right.uv != Uv::Linear {
        let linear = emulate(staged, HubHabits { uv: Uv::Linear, ..right })?;
        if rock_agrees(&linear) && (!rock_agrees(check) || linear.verdict() == Verdict::Agree) {
            known = Some((finding("hub-linear-uv", linear_uv(), linear.worst_px()), linear));
        }
    }
    if known.is_none() && !rock_agrees(check) {
        let mut scaled: Option<HubCheck> = None;
        for _ in 0..3 {
            let last = scaled.as_ref().unwrap_or(check);
            if rock_agrees(last) && !last.rock.fails(last.tolerance_px / 2.0) {
                break;
            }
            let Some(fitted) = refitted(&last.scene, &last.camera, &last.rock) else { break };
            let placement = Placement { scale: fitted.scale.with_x(1.0), shift: DVec2::new(0.0, fitted.shift.y) };
            scaled = Some(emulate(staged, HubHabits { placement, ..right })?);
        }
        if let Some(scaled) =
            scaled.filter(|scaled| rock_agrees(scaled) && (scaled.scene.placement.scale.y - 1.0).abs() > 0.002)
        {
            known = Some((finding("hub-axial-scale", axial_scale(scaled.scene.placement), scaled.worst_px()), scaled));
        }
    }
    let other = || finding("hub-other", other(), None);
    Ok(match known {
        Some((finding, emulated))
            if !emulated.marks.readings.iter().any(|reading| reading.fails(emulated.tolerance_px)) =>
        {
            vec![finding]
        }
        Some((finding, _)) => vec![Finding { after_px: None, ..finding }, other()],
        None => vec![other()],
    })
}

fn linear_uv() -> Statement {
    Statement {
        message: "Hub wraps the photo linearly over the arc, as if it were an unwrap.".into(),
        fix: "Map each vertex through the capture's camera. To see what Hub does now, add --uv linear to `render`."
            .into(),
        values: json!({}),
    }
}

fn axial_scale(placement: Placement) -> Statement {
    let length_cm = placement.scale.y * LENGTH_M * 100.0;
    Statement {
        message: format!("Hub lays the image over {length_cm:.1} cm of core, not 30 cm."),
        fix: "Map the image's full height to 0–30 cm, and crop only the bands that the record declares.".into(),
        values: json!({"length_cm": rounded(length_cm, 2), "shift_mm": rounded(placement.shift.y * LENGTH_M * 1000.0, 2)}),
    }
}

fn other() -> Statement {
    Statement {
        message: "Hub's screenshot differs from what this record and capture should show, in no known way.".into(),
        fix: "Check that the screenshot is of exactly the 3D canvas. Then read Hub's offsets and its diff picture."
            .into(),
        values: json!({}),
    }
}
