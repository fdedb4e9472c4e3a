//! `boh-angle` and `boh-swapped`.

use serde_json::json;

use super::{Cause, Clues};
use crate::{
    check::{Fault, Model, Trial},
    compare::median,
    explain::{
        Statement,
        fit::{Parameter, fit},
        rounded,
    },
    input::{Choice, Half, Sourced},
    scene::{MarkKind, signed_rad},
};

pub const ANGLE: Cause = Cause {
    code: "boh-angle",
    fault: Fault::Record,
    group: "boh",
    is_fitted: true,
    propose: propose_angles,
    parameters: |before, after| changed(before, after).count(),
    describe: describe_angles,
};

pub const SWAPPED: Cause = Cause {
    code: "boh-swapped",
    fault: Fault::Field,
    group: "halves",
    is_fitted: false,
    propose: propose_swaps,
    parameters: |_, _| 0,
    describe: describe_swap,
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
    let is_suspect =
        |&boh: &usize| trial.mark_fails(boh) || changed(clues.original, clues.model()).any(|other| other == boh);
    let suspects: Vec<(usize, f64)> =
        (0..2).filter(is_suspect).filter_map(|boh| Some((boh, seen_deg(trial, boh)?))).collect();
    // With no recorded arc the camera follows the BOHs, so one wrong angle moves every mark.
    let mapping = &clues.model().record.mapping;
    let moves_camera = mapping.arc_center_u.or(mapping.arc_u_min).is_none();
    let propose = |suspects: &[(usize, f64)]| {
        let parameters: Vec<_> = suspects.iter().map(|&(_, start)| Parameter { start, step: 0.4 }).collect();
        let uses = |kind| moves_camera || matches!(kind, MarkKind::Boh(_));
        let apply = |model: &mut Model, angles: &[f64]| {
            for (&(boh, _), angle) in suspects.iter().zip(angles) {
                model.record.boh_deg[boh] = Some(Sourced::new(angle.rem_euclid(360.0), "the capture"));
            }
        };
        let angles: Vec<f64> =
            fit(trial, clues.model(), &parameters, uses, apply).values.iter().map(|&angle| rounded(angle, 2)).collect();
        clues.edited(|model| apply(model, &angles))
    };
    let alone = suspects.chunks(1).filter(|_| moves_camera && suspects.len() == 2);
    suspects.chunks(2).chain(alone).map(propose).collect()
}

fn describe_angles(before: &Trial, after: &Trial) -> Statement {
    let mut messages = Vec::new();
    let mut fixes = Vec::new();
    let mut values = json!({});
    for boh in changed(&before.staged.model, &after.staged.model) {
        let recorded = &before.staged.scene.boh_deg[boh];
        let seen = after.staged.scene.boh_deg[boh].value;
        let is_recorded = before.staged.model.record.boh_deg[boh].is_some();
        let field = if is_recorded { recorded.source.clone() } else { format!("boh_lines.line{}_angle", boh + 1) };
        let absent = if is_recorded { "" } else { "absent, so " };
        messages.push(format!("{field} is {absent}{}; the capture shows {seen:.1}.", rounded(recorded.value, 3)));
        fixes.push(format!("{field} to {seen:.1}"));
        values[format!("boh{}_deg", boh + 1)] = rounded(seen, 2).into();
    }
    Statement { message: messages.join(" "), fix: format!("Set {}.", fixes.join(" and ")), values }
}

/// Either the two lines have changed halves, or only their angles have.
fn propose_swaps(clues: &Clues) -> Vec<Model> {
    if !(clues.trial.mark_fails(0) && clues.trial.mark_fails(1)) {
        return Vec::new();
    }
    let halves = |model: &mut Model| {
        model.settings.boh1_half = if model.settings.boh1_half == Half::Lower { Half::Upper } else { Half::Lower };
    };
    let angles = |model: &mut Model| model.record.boh_deg.swap(0, 1);
    vec![clues.edited(halves), clues.edited(angles), clues.edited(|model| (halves(model), angles(model)).1)]
}

fn describe_swap(before: &Trial, after: &Trial) -> Statement {
    let was = &before.staged.scene;
    let is = &after.staged.scene;
    let half = is.boh1_half.name();
    let angles = was.boh_deg[0].value == is.boh_deg[1].value && was.boh_deg[0].value != is.boh_deg[0].value;
    let (message, fix) = match (was.boh1_half != is.boh1_half, angles) {
        (true, false) => (
            format!("BOH1 and BOH2 are on each other's halves: the capture has BOH1 on the {half} one."),
            format!("If Field always draws them so, set boh1_half = \"{half}\"."),
        ),
        (true, true) => (
            "Each half has its BOH at the right angle, but in the other's colour.".into(),
            format!("Swap the two angles and set boh1_half = \"{half}\", or swap boh1_color and boh2_color."),
        ),
        (false, _) => {
            ("Each half has its BOH at the other's angle.".into(), "Swap line1_angle and line2_angle.".into())
        }
    };
    Statement { message, fix, values: json!({"boh1_half": half, "angles_swapped": angles}) }
}
