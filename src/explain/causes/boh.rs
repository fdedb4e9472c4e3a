//! `boh-angle` and `boh-swapped`.

use super::{Cause, Changes, Clues};
use crate::{
    check::{Fault, Model, Trial},
    explain::{
        fit::fit,
        flaw::{Flaw, Swap, WrongAngle},
    },
    input::{Half, Sourced},
    numbers::{median, rounded},
    scene::{MarkKind, signed_rad},
};

pub const ANGLE: Cause = Cause {
    fault: Fault::Record,
    changes: Changes::BohAngles,
    is_fitted: true,
    propose: propose_angles,
    parameters: |before, after| changed(before, after).count(),
    flaw: angles_flaw,
};

pub const SWAPPED: Cause = Cause {
    fault: Fault::Field,
    changes: Changes::BohHalves,
    is_fitted: false,
    propose: propose_swaps,
    parameters: |_, _| 0,
    flaw: swap_flaw,
};

fn changed(before: &Model, after: &Model) -> impl Iterator<Item = usize> {
    (0..2).filter(|&boh| before.record.boh_deg[boh] != after.record.boh_deg[boh])
}

/// The angle at which the capture has a BOH.
fn seen_deg(trial: &Trial, boh: usize) -> Option<f64> {
    let staged = &trial.staged;
    let scene = &trial.staged.scene;
    let points = &trial.marks.readings[scene.find(MarkKind::Boh(boh))?].seen;
    let places = points.iter().map(|&point| staged.camera().unproject(point, scene.radius_m.value));
    let turns = places
        .filter(|&(_, z_m)| scene.boh_at(z_m) == boh)
        .map(|(theta, _)| signed_rad(theta - scene.facing_rad.value));
    Some((scene.facing_rad.value + median(turns)?).to_degrees())
}

fn propose_angles(clues: &Clues) -> Vec<Model> {
    let trial = clues.trial;
    let is_suspect = |&(mark_index, boh): &(usize, usize)| {
        trial.mark_fails(mark_index) || changed(clues.original, clues.model()).any(|other| other == boh)
    };
    let suspects: Vec<(usize, f64)> = trial
        .staged
        .scene
        .bohs()
        .filter(is_suspect)
        .filter_map(|(_, boh)| Some((boh, seen_deg(trial, boh)?)))
        .collect();
    // With no recorded arc the camera follows the BOHs, so one wrong angle moves every mark.
    let mapping = &clues.model().record.mapping;
    let moves_camera = mapping.arc_center_u.or(mapping.arc_u_min).is_none();
    let propose = |suspects: &[(usize, f64)]| {
        let starts_and_steps: Vec<_> = suspects.iter().map(|&(_, start)| (start, 0.4)).collect();
        let uses = |kind| moves_camera || matches!(kind, MarkKind::Boh(_));
        let apply = |model: &mut Model, angles: &[f64]| {
            for (&(boh, _), angle) in suspects.iter().zip(angles) {
                model.record.boh_deg[boh] = Some(Sourced::new(angle.rem_euclid(360.0), "the capture"));
            }
        };
        let angles: Vec<f64> = fit(trial, clues.model(), &starts_and_steps, uses, apply)
            .values
            .iter()
            .map(|&angle| rounded(angle, 2))
            .collect();
        clues.edited(|model| apply(model, &angles))
    };
    let alone = suspects.chunks(1).filter(|_| moves_camera && suspects.len() == 2);
    suspects.chunks(2).chain(alone).map(propose).collect()
}

fn angles_flaw(before: &Trial, after: &Trial) -> Flaw {
    let angles = changed(&before.staged.model, &after.staged.model).map(|boh| WrongAngle {
        boh,
        field: before.staged.model.record.boh_deg[boh].as_ref().map(|angle| angle.source.clone()),
        recorded_deg: before.staged.scene.boh_deg[boh].value,
        seen_deg: after.staged.scene.boh_deg[boh].value,
    });
    Flaw::BohAngles(angles.collect())
}

/// Either the two lines have changed halves, or only their angles have.
fn propose_swaps(clues: &Clues) -> Vec<Model> {
    if !clues.trial.staged.scene.bohs().all(|(mark_index, _)| clues.trial.mark_fails(mark_index)) {
        return Vec::new();
    }
    let halves = |model: &mut Model| {
        model.settings.boh1_half = if model.settings.boh1_half == Half::Lower { Half::Upper } else { Half::Lower };
    };
    let angles = |model: &mut Model| model.record.boh_deg.swap(0, 1);
    vec![clues.edited(halves), clues.edited(angles), clues.edited(|model| (halves(model), angles(model)).1)]
}

fn swap_flaw(before: &Trial, after: &Trial) -> Flaw {
    let was = &before.staged.scene;
    let is = &after.staged.scene;
    let [was_first, is_first, is_second] = [&was.boh_deg[0], &is.boh_deg[0], &is.boh_deg[1]].map(|angle| angle.value);
    let swap = match (was.boh1_half != is.boh1_half, was_first == is_second && was_first != is_first) {
        (true, false) => Swap::Halves,
        (true, true) => Swap::Colors,
        (false, _) => Swap::Angles,
    };
    Flaw::BohsSwapped { swap, boh1_half: is.boh1_half }
}
