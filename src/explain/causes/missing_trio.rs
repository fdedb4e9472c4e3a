//! `trio-not-in-record` and `trio-not-in-capture`.

use glam::{DVec2, DVec3};
use serde_json::json;

use super::{Cause, Clues, moved_trio::refit_points};
use crate::{
    check::{Model, Trial},
    compare::{Extra, Sighting, matte},
    explain::{Side, Statement, fit::solve, rounded},
    input::Trio,
    scene::{MarkKind, Plane, Structure, signed_rad},
};

pub const NOT_IN_RECORD: Cause = Cause {
    code: "trio-not-in-record",
    side: Side::Record,
    group: "added",
    is_fitted: true,
    propose: propose_additions,
    parameters: |before, after| only_in(after, before).count(),
    describe: describe_additions,
};

pub const NOT_IN_CAPTURE: Cause = Cause {
    code: "trio-not-in-capture",
    side: Side::Field,
    group: "removed",
    is_fitted: false,
    propose: propose_removals,
    parameters: |before, after| only_in(before, after).count(),
    describe: describe_removals,
};

/// The most trios that one proposal adds.
const MOST_ADDED: usize = 6;
/// Where an added trio's dots are first sought, in radians from the camera's side. From one start,
/// something else that is round may be nearer than a dot.
const STARTS: [[f64; 3]; 3] = [[-0.7, 0.05, 0.7], [-0.95, -0.25, 0.95], [-0.45, 0.25, 0.55]];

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

/// First draws an ellipse through the extra ink. Proposed again, it moves its points to the dots.
fn propose_additions(clues: &Clues) -> Vec<Model> {
    let added: Vec<usize> = only_in(clues.model(), clues.original).map(|(index, _)| index).collect();
    if !added.is_empty() {
        return vec![onto_dots(clues.trial, &added)];
    }
    // The other starts are only worth their time where nothing else is wrong.
    let starts = if clues.any_recorded_mark_fails() { &STARTS[..1] } else { &STARTS };
    starts.iter().map(|&turns| with_extras(clues, turns)).collect()
}

fn with_extras(clues: &Clues, turns: [f64; 3]) -> Model {
    let mut extras: Vec<&Extra> = clues.trial.marks.extras.iter().collect();
    let mut model = clues.model().clone();
    for number in 1..=MOST_ADDED {
        let Some(&first) = extras.first() else { break };
        let is_alike = |extra: &&Extra| matte::rgb(extra.color).distance(matte::rgb(first.color)) < 90.0;
        let points: Vec<DVec2> =
            extras.iter().copied().filter(is_alike).flat_map(|extra| extra.points.iter().copied()).collect();
        let Some((points_m, on_it)) = ellipse_through(clues.trial, &first.points, &points, turns) else { break };
        let id = format!("unrecorded-{number}");
        model.record.trios.push(Trio {
            id,
            color: Some(first.color),
            points_m,
            stored_alpha_deg: None,
            stored_beta_deg: None,
        });
        // What is left beside an ellipse in its own colour is its far side.
        extras.retain(|extra| {
            !is_alike(extra) || extra.points.iter().all(|point| on_it.iter().all(|on| on.distance(*point) > 24.0))
        });
    }
    model
}

/// Three points of the plane that fits most of `points`, sought from the stroke `seed`, and the
/// pixels that it fits.
fn ellipse_through(
    trial: &Trial,
    seed: &[DVec2],
    points: &[DVec2],
    turns: [f64; 3],
) -> Option<(Vec<DVec3>, Vec<DVec2>)> {
    let (scene, camera) = (&trial.staged.scene, trial.staged.camera());
    let radius_m = scene.radius_m.value;
    let place = |&pixel: &DVec2| camera.unproject(pixel, radius_m);
    let places: Vec<(f64, f64)> = points.iter().map(place).collect();
    let slack_m = 2.5 * crate::compare::unit_px(&trial.staged.capture.opaque) * crate::scene::LENGTH_M
        / trial.staged.capture.framing.height_px;
    let inliers = |plane: Plane| {
        let fits = move |&(theta, z_m): &(f64, f64)| {
            (plane.normal.dot(scene.surface_point(theta, z_m)) - plane.offset_m).abs() < slack_m
        };
        places.iter().zip(points).filter(move |(place, _)| fits(place))
    };
    let corner = |points: &[DVec2], index: usize| {
        let (theta, z_m) = place(&points[index % points.len()]);
        scene.surface_point(theta, z_m)
    };
    let tries = (0..120).filter_map(|n| {
        Plane::through(&[corner(seed, n * 7), corner(points, n * 37 + 11), corner(points, n * 101 + 53)])
    });
    let plane = tries.max_by_key(|&plane| inliers(plane).count()).filter(|&plane| inliers(plane).count() >= 20)?;

    // On the surface a plane is z = a + b cos θ + c sin θ, which is linear in a, b and c.
    let terms = |theta: f64| [1.0, theta.cos(), theta.sin()];
    let mut normal = vec![vec![0.0; 4]; 3];
    for (&(theta, z_m), _) in inliers(plane) {
        for (row, factor) in normal.iter_mut().zip(terms(theta)) {
            row.iter_mut().zip(terms(theta).into_iter().chain([z_m])).for_each(|(sum, term)| *sum += factor * term);
        }
    }
    let wave = solve(normal);
    let on_plane = |turn: f64| {
        let theta = scene.facing_rad.value + turn;
        scene.surface_point(theta, terms(theta).iter().zip(&wave).map(|(term, factor)| term * factor).sum())
    };
    Some((turns.map(on_plane).to_vec(), inliers(plane).map(|(_, &pixel)| pixel).collect()))
}

fn onto_dots(trial: &Trial, added: &[usize]) -> Model {
    let points: Vec<_> = added.iter().flat_map(|&trio| (0..3).map(move |point| (trio, point))).collect();
    let (mut model, scene) = (refit_points(trial, &points), &trial.staged.scene);
    // A dot that shows nowhere can only be under the BOH.
    for (mark, reading) in scene.marks.iter().zip(&trial.marks.readings) {
        if let (MarkKind::Dot { trio, point }, Sighting::Missing) = (mark.kind, reading.sighting)
            && added.contains(&trio)
            && let Some(plane) = Plane::through(&model.record.trios[trio].points_m)
        {
            let points = &mut model.record.trios[trio].points_m;
            let theta = scene.boh_deg[scene.boh_at(points[point].z)].value.to_radians();
            if points.iter().all(|other| signed_rad(other.truncate().to_angle() - theta).abs() > 0.05) {
                points[point] = scene.surface_point(theta, plane.z_m(theta, scene.radius_m.value));
            }
        }
    }
    model
}

fn describe_additions(before: &Trial, after: &Trial) -> Statement {
    let (mut messages, mut trios) = (Vec::new(), Vec::new());
    for (_, trio) in only_in(&after.staged.model, &before.staged.model) {
        let color = trio.color.map(|color| color.to_string()).unwrap_or_default();
        let z_cm =
            Plane::through(&trio.points_m).and_then(|plane| plane.axis_z_m()).unwrap_or(trio.points_m[0].z) * 100.0;
        let alpha_deg = Structure::new(&after.staged.scene, trio, None).alpha_deg.unwrap_or(0.0);
        messages.push(format!(
            "The capture shows a trio in {color} at {z_cm:.1} cm, alpha {alpha_deg:.0}°, which the record lacks."
        ));
        let points: Vec<_> =
            trio.points_m.iter().map(|point| (point * 100.0).to_array().map(|value| rounded(value, 3))).collect();
        trios.push(json!({"color": color, "points_cm": points}));
    }
    let fix = "Add it to the record, or save the capture again if it was deleted on purpose.".into();
    Statement { message: messages.join(" "), fix, values: json!({"trios": trios}) }
}
