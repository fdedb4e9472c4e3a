//! What can happen to the image file: `black-bands`, `axial-crop`, `flipped`, `mirrored`, `rotated`.

use super::{Cause, Changes, Clues};
use crate::{
    check::{Fault, Model, Trial},
    compare::bands,
    explain::{
        fit::fit,
        flaw::{Flaw, Reversal},
    },
    input::Orientation,
    numbers::rounded,
};

pub const BANDS: Cause = Cause {
    fault: Fault::Record,
    changes: Changes::Rows,
    is_fitted: false,
    propose: propose_bands,
    parameters: |_, _| 0,
    flaw: bands_flaw,
};

pub const AXIAL_CROP: Cause = Cause {
    fault: Fault::Field,
    changes: Changes::Rows,
    is_fitted: true,
    propose: propose_span,
    parameters: |_, _| 2,
    flaw: span_flaw,
};

pub const FLIPPED: Cause = Cause {
    fault: Fault::Field,
    changes: Changes::Orientation,
    is_fitted: false,
    propose: |clues| propose_orientations(clues, Reversal::Flipped),
    parameters: |_, _| 0,
    flaw: orientation_flaw,
};

pub const MIRRORED: Cause = Cause { propose: |clues| propose_orientations(clues, Reversal::Mirrored), ..FLIPPED };
pub const ROTATED: Cause = Cause { propose: |clues| propose_orientations(clues, Reversal::Rotated), ..FLIPPED };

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

fn bands_flaw(before: &Trial, after: &Trial) -> Flaw {
    let capture = &after.staged.capture;
    let (top_px, bottom_px) = capture.bands_px;
    let are_declared = before.staged.model.record.mapping.has_black_bands;
    Flaw::BlackBands { are_declared, top_px, bottom_px, between_px: capture.framing.size.1 }
}

fn propose_span(clues: &Clues) -> Vec<Model> {
    // A wider span can mimic black bands, but `black-bands` is the better answer, so no span is proposed.
    if bands::has_black_edge(&clues.trial.staged.capture.opaque) && has_bands(clues.trial) {
        return Vec::new();
    }
    let ends = clues.model().settings.capture_span_cm.map(|start| (start, 0.02));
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

fn span_flaw(before: &Trial, after: &Trial) -> Flaw {
    Flaw::AxialCrop { assumed_cm: before.staged.scene.span_cm, seen_cm: after.staged.scene.span_cm }
}

fn propose_orientations(clues: &Clues, wanted: Reversal) -> Vec<Model> {
    let assumed = clues.model().settings.capture_orientation;
    let others = Orientation::plausible(clues.evidence.file.dimensions())
        .filter(|&other| other != assumed && Reversal::between(assumed, other) == wanted);
    others
        .filter(|_| clues.any_mark_fails())
        .map(|other| clues.edited(|model| model.settings.capture_orientation = other))
        .collect()
}

fn orientation_flaw(before: &Trial, after: &Trial) -> Flaw {
    let [assumed, seen] = [before, after].map(|trial| trial.staged.model.settings.capture_orientation);
    Flaw::Orientation { assumed, seen }
}
