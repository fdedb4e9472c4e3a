//! What can happen to the image file: `black-bands`, `axial-crop`, `flipped`, `mirrored`, `rotated`.

use serde_json::json;

use super::{Cause, Clues};
use crate::{
    check::{Fault, Model, Trial},
    compare::bands,
    explain::{
        Statement,
        fit::{Parameter, fit},
        rounded,
    },
    input::{Choice, Orientation},
};

pub const BANDS: Cause = Cause {
    code: "black-bands",
    fault: Fault::Record,
    group: "rows",
    is_fitted: false,
    propose: propose_bands,
    parameters: |_, _| 0,
    describe: describe_bands,
};

pub const AXIAL_CROP: Cause = Cause {
    code: "axial-crop",
    fault: Fault::Field,
    group: "rows",
    is_fitted: true,
    propose: propose_span,
    parameters: |_, _| 2,
    describe: describe_span,
};

pub const FLIPPED: Cause = Cause {
    code: "flipped",
    fault: Fault::Field,
    group: "orientation",
    is_fitted: false,
    propose: |clues| propose_orientations(clues, "flipped"),
    parameters: |_, _| 0,
    describe: describe_orientation,
};

pub const MIRRORED: Cause =
    Cause { code: "mirrored", propose: |clues| propose_orientations(clues, "mirrored"), ..FLIPPED };
pub const ROTATED: Cause =
    Cause { code: "rotated", propose: |clues| propose_orientations(clues, "rotated"), ..FLIPPED };

fn has_bands(trial: &Trial) -> bool {
    let image = &trial.staged.capture.opaque;
    bands::find(image, &trial.staged.scene)
        .is_some_and(|(top, bottom)| top > 1.5 || bottom < f64::from(image.height()) - 1.5)
}

/// Bands that are not declared, or declared and not there, or there in another thickness.
fn propose_bands(clues: &Clues) -> Vec<Model> {
    let is_declared = clues.model().record.mapping.has_black_bands;
    if !clues.any_mark_fails() || !(is_declared || has_bands(clues.trial)) {
        return Vec::new();
    }
    let from_image = clues.edited(|model| {
        model.record.mapping.has_black_bands = true;
        model.record.mapping.screen_height_px = None;
    });
    vec![clues.edited(|model| model.record.mapping.has_black_bands = !is_declared), from_image]
}

fn describe_bands(before: &Trial, after: &Trial) -> Statement {
    let (top, bottom) = after.staged.capture.bands_px;
    let bands = format!("black bands of {top} px above and {bottom} px below");
    let (message, fix) = if top + bottom == 0 {
        ("hasBlackBands is true, but the capture has no bands.".into(), "Set hasBlackBands to false.".into())
    } else if before.staged.model.record.mapping.has_black_bands {
        let fix = format!("Set cylinderScreenHeightPx to {}.", after.staged.capture.framing.size.1);
        (format!("The capture has {bands}, which cylinderScreenHeightPx does not give."), fix)
    } else {
        (format!("The capture has {bands}, but hasBlackBands is not true."), "Set hasBlackBands to true.".into())
    };
    Statement { message, fix, values: json!({"top_px": top, "bottom_px": bottom}) }
}

fn propose_span(clues: &Clues) -> Vec<Model> {
    // Any span would explain black bands, and less well than they do.
    if bands::has_black_edge(&clues.trial.staged.capture.opaque) && has_bands(clues.trial) {
        return Vec::new();
    }
    let ends = clues.model().settings.capture_span_cm.map(|start| Parameter { start, step: 0.02 });
    let fit = fit(
        clues.trial,
        clues.model(),
        &ends,
        |_| true,
        |model, ends| {
            model.settings.capture_span_cm =
                [ends[0].clamp(-15.0, 12.0), ends[1].clamp(18.0, 45.0)].map(|end| rounded(end, 4));
        },
    );
    if fit.is_better { vec![fit.model] } else { Vec::new() }
}

fn describe_span(before: &Trial, after: &Trial) -> Statement {
    let [bottom, top] = after.staged.scene.span_cm.map(|end| rounded(end, 2));
    let [was_bottom, was_top] = before.staged.scene.span_cm;
    Statement {
        message: format!("The image spans {bottom:.2} to {top:.2} cm of core, not {was_bottom} to {was_top} cm."),
        fix: format!("Save the capture again uncropped, or set capture_span_cm = [{bottom:.2}, {top:.2}]."),
        values: json!({"span_cm": [bottom, top]}),
    }
}

/// What a file that lies `actual` looks like, to someone who takes it to lie `assumed`.
fn code(assumed: Orientation, actual: Orientation) -> &'static str {
    let (was_swap, was_x, was_y) = assumed.undo();
    let (swap, x, y) = actual.undo();
    match (was_swap != swap, was_x != x, was_y != y) {
        (false, false, true) => "flipped",
        (false, true, false) => "mirrored",
        _ => "rotated",
    }
}

fn propose_orientations(clues: &Clues, wanted: &str) -> Vec<Model> {
    let assumed = clues.model().settings.capture_orientation;
    let others = Orientation::plausible(clues.evidence.file.dimensions())
        .filter(|&other| other != assumed && code(assumed, other) == wanted);
    others
        .filter(|_| clues.any_mark_fails())
        .map(|other| clues.edited(|model| model.settings.capture_orientation = other))
        .collect()
}

fn describe_orientation(_: &Trial, after: &Trial) -> Statement {
    let orientation = after.staged.model.settings.capture_orientation;
    let how = match orientation {
        Orientation::Upright => "upright, against what the settings say",
        Orientation::Flipped => "upside down: flipped top for bottom",
        Orientation::Mirrored => "mirrored left for right",
        Orientation::Rotated180 => "turned by 180°",
        Orientation::Rotated90 => "turned 90° clockwise",
        Orientation::Rotated270 => "turned 90° anticlockwise",
        Orientation::Rotated90Mirrored => "turned 90° clockwise and mirrored",
        Orientation::Rotated270Mirrored => "turned 90° anticlockwise and mirrored",
    };
    Statement {
        message: format!("The capture is {how}."),
        fix: format!("Save it upright, or set capture_orientation = \"{}\".", orientation.name()),
        values: json!({"capture_orientation": orientation.name()}),
    }
}
