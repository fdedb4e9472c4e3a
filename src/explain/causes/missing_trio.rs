//! `trio-not-in-record` and `trio-not-in-capture`.

use std::f64::consts::PI;

use super::{Cause, Changes, Clues, moved_trio::refit_points};
use crate::{
    check::{Fault, Model, Trial},
    compare::{ExtraShape, Sighting},
    explain::flaw::{Flaw, UnrecordedTrio},
    input::Trio,
    scene::{Plane, Structure},
};

pub const NOT_IN_RECORD: Cause = Cause {
    fault: Fault::Record,
    changes: Changes::AddedTrios,
    is_fitted: true,
    propose: propose_additions,
    parameters: |before, after| only_in(after, before).count(),
    flaw: additions_flaw,
};

pub const NOT_IN_CAPTURE: Cause = Cause {
    fault: Fault::Field,
    changes: Changes::RemovedTrios,
    is_fitted: false,
    propose: propose_removals,
    parameters: |before, after| only_in(before, after).count(),
    flaw: removals_flaw,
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

fn removals_flaw(before: &Trial, after: &Trial) -> Flaw {
    let ids = only_in(&before.staged.model, &after.staged.model).map(|(_, trio)| trio.id.clone());
    Flaw::TriosNotInCapture(ids.collect())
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
            source: None,
            is_edited: false,
        }
    });
    vec![clues.edited(|model| model.record.trios.extend(trios))]
}

fn additions_flaw(before: &Trial, after: &Trial) -> Flaw {
    let scene = &after.staged.scene;
    let trios = only_in(&after.staged.model, &before.staged.model).map(|(_, trio)| UnrecordedTrio {
        color: trio.color,
        points_m: trio.points_m.clone(),
        z_m: Plane::through(&trio.points_m).and_then(|plane| plane.axis_z_m()).unwrap_or(trio.points_m[0].z),
        alpha_deg: Structure::new(scene, trio, None).alpha_deg.unwrap_or(0.0),
        are_all_dots_seen: trio
            .points_m
            .iter()
            .all(|point| after.staged.seen_arc().contains(point.truncate().to_angle())),
    });
    Flaw::TriosNotInRecord(trios.collect())
}
