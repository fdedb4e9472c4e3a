//! `trio-not-in-record` and `trio-not-in-capture`.

use std::f64::consts::PI;

use serde_json::json;

use super::{Cause, Clues, moved_trio::refit_points};
use crate::{
    check::{Fault, Model, Trial},
    compare::{ExtraShape, Sighting},
    explain::{Statement, rounded},
    input::Trio,
    scene::{Plane, Structure},
};

pub const NOT_IN_RECORD: Cause = Cause {
    code: "trio-not-in-record",
    fault: Fault::Record,
    group: "added",
    is_fitted: true,
    propose: propose_additions,
    parameters: |before, after| only_in(after, before).count(),
    describe: describe_additions,
};

pub const NOT_IN_CAPTURE: Cause = Cause {
    code: "trio-not-in-capture",
    fault: Fault::Field,
    group: "removed",
    is_fitted: false,
    propose: propose_removals,
    parameters: |before, after| only_in(before, after).count(),
    describe: describe_removals,
};

fn only_in<'a>(model: &'a Model, other: &Model) -> impl Iterator<Item = (usize, &'a Trio)> {
    model.record.trios.iter().enumerate().filter(|(_, trio)| other.record.trios.iter().all(|known| known.id != trio.id))
}

/// Drops the trios of which no mark is where the record has it.
fn propose_removals(clues: &Clues) -> Vec<Model> {
    let trial = clues.trial;
    let mut balance = vec![0_i32; clues.model().record.trios.len()];
    for (index, mark) in trial.staged.scene.marks.iter().enumerate() {
        if let (Some(trio), false) = (mark.kind.trio(), trial.marks.readings[index].sighting == Sighting::Hidden) {
            balance[trio] += if trial.mark_fails(index) { -1 } else { 2 };
        }
    }
    let mut kept = balance.iter().map(|&balance| balance >= 0);
    vec![clues.edited(|model| model.record.trios.retain(|_| kept.next().unwrap_or(true)))]
}

fn describe_removals(before: &Trial, after: &Trial) -> Statement {
    let ids: Vec<&str> = only_in(&before.staged.model, &after.staged.model).map(|(_, trio)| trio.id.as_str()).collect();
    Statement {
        message: format!("The record has {}, which the capture does not show.", ids.join(" and ")),
        fix: "Save the capture again if it was added later; otherwise remove it from the record.".into(),
        values: json!({"trios": ids}),
    }
}

/// First adds a trio for each extra ellipse. Proposed again, it fits their points to the dots and the ellipse.
fn propose_additions(clues: &Clues) -> Vec<Model> {
    let added = only_in(clues.model(), clues.original).flat_map(|(trio, _)| (0..3).map(move |point| (trio, point)));
    let added: Vec<_> = added.collect();
    if !added.is_empty() {
        return vec![refit_points(clues.trial, &added)];
    }
    let scene = &clues.trial.staged.scene;
    let ellipses = clues.trial.marks.extras.iter().filter_map(|extra| match &extra.shape {
        ExtraShape::Ellipse { plane, dots_m } => Some((extra.color, plane, dots_m)),
        _ => None,
    });
    let trios = (1..).zip(ellipses).map(|(number, (color, plane, dots_m))| {
        // A point whose dot does not show is put on the far side, where it claims nothing but the plane.
        let behind = [PI, PI - 1.0, PI + 1.0].map(|turn| scene.facing_rad.value + turn);
        let behind = behind.map(|theta| scene.surface_point(theta, plane.z_m(theta, scene.radius_m.value)));
        Trio {
            id: format!("unrecorded-{number}"),
            color: Some(color),
            points_m: dots_m.iter().copied().chain(behind).take(3).collect(),
            stored_alpha_deg: None,
            stored_beta_deg: None,
        }
    });
    vec![clues.edited(|model| model.record.trios.extend(trios))]
}

fn describe_additions(before: &Trial, after: &Trial) -> Statement {
    let mut messages = Vec::new();
    let mut trios = Vec::new();
    for (_, trio) in only_in(&after.staged.model, &before.staged.model) {
        let color = trio.color.map(|color| color.to_string()).unwrap_or_default();
        let z_cm =
            Plane::through(&trio.points_m).and_then(|plane| plane.axis_z_m()).unwrap_or(trio.points_m[0].z) * 100.0;
        let alpha_deg = Structure::new(&after.staged.scene, trio, None).alpha_deg.unwrap_or(0.0);
        messages.push(format!(
            "The capture shows a trio in {color} at {z_cm:.1} cm, alpha {alpha_deg:.0}°, which the record lacks."
        ));
        if trio.points_m.iter().any(|point| !after.staged.scene.seen_arc().contains(point.truncate().to_angle())) {
            messages.push("Not all of its dots show, so only its plane is known.".into());
        }
        let points: Vec<_> =
            trio.points_m.iter().map(|point| (point * 100.0).to_array().map(|value| rounded(value, 3))).collect();
        trios.push(json!({"color": color, "points_cm": points}));
    }
    let fix = "Add it to the record, or save the capture again if it was deleted on purpose.".into();
    Statement { message: messages.join(" "), fix, values: json!({"trios": trios}) }
}
