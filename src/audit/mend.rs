//! A short cut past `explain` for the two commonest faults: a BOH at another angle, and one trio in another place.
//!
//! `explain` tries every cause, which takes seconds. Where the marks that agree already vouch for the camera, the marks
//! that are off can simply be put where they were seen. The result counts only if the capture then agrees.

use glam::{DVec2, DVec3};

use crate::{
    check::{Evidence, Model, Staged, Trial, Verdict},
    explain::flaw::{Flaw, MovedPoint, WrongAngle},
    input::Sourced,
    numbers::{median, rounded},
    scene::{MarkKind, Plane, signed_rad},
    solve,
};

/// A mark that was far off was measured coarsely, so it is placed a second time from nearby.
const PASSES: usize = 2;
/// A trio that is alone in its row counts as slid if its points moved alike, to within this.
const ALIKE_M: f64 = 0.0005;

/// The fault, and the trial that agrees once it is mended.
pub fn plainly(trial: &Trial, evidence: &Evidence) -> Option<(Flaw, Trial)> {
    let Staged { model, scene, .. } = &trial.staged;
    if model.settings.field_look().lifts != crate::input::Lifts::NONE || !trial.marks.extras.is_empty() {
        return None;
    }
    let failing = (0..scene.marks.len()).filter(|&mark| trial.mark_fails(mark));
    let failing: Vec<MarkKind> = failing.map(|mark| scene.marks[mark].kind).collect();
    let bohs: Vec<usize> = (0..2).filter(|&boh| failing.contains(&MarkKind::Boh(boh))).collect();
    match (&bohs[..], failing.first()?.trio()) {
        (&[boh], None) if failing.iter().all(|kind| kind.trio().is_none()) => turned(trial, evidence, boh),
        ([], Some(trio)) if failing.iter().all(|kind| kind.trio() == Some(trio)) => moved(trial, evidence, trio),
        _ => None,
    }
}

fn settled(trial: &Trial, evidence: &Evidence, place: impl Fn(&Trial, &mut Model) -> Option<()>) -> Option<Trial> {
    let mut latest = trial.clone();
    for _ in 0..PASSES {
        let mut model = latest.staged.model.clone();
        place(&latest, &mut model)?;
        latest = Trial::of_geometry(Staged::new(model, evidence).ok()?);
    }
    (latest.verdict() == Verdict::Agree).then_some(latest)
}

/// The angle and the z of each place where a mark was seen.
fn seen(trial: &Trial, kind: MarkKind) -> Vec<(f64, f64)> {
    let (scene, camera) = (&trial.staged.scene, trial.staged.camera());
    let pixels: &[DVec2] = scene.find(kind).map_or(&[], |mark| &trial.marks.readings[mark].seen);
    pixels.iter().map(|&pixel| camera.unproject(pixel, scene.radius_m.value)).collect()
}

fn turned(trial: &Trial, evidence: &Evidence, boh: usize) -> Option<(Flaw, Trial)> {
    let mended = settled(trial, evidence, |latest, model| {
        let facing_rad = latest.staged.scene.facing_rad.value;
        let turns = seen(latest, MarkKind::Boh(boh)).into_iter().map(|(theta, _)| signed_rad(theta - facing_rad));
        let angle_deg = rounded((facing_rad + median(turns)?).to_degrees().rem_euclid(360.0), 2);
        model.record.boh_deg[boh] = Some(Sourced::new(angle_deg, "the capture"));
        Some(())
    })?;
    let angle = WrongAngle {
        boh,
        field: trial.staged.model.record.boh_deg[boh].as_ref().map(|angle| angle.source.clone()),
        recorded_deg: trial.staged.scene.boh_deg[boh].value,
        seen_deg: mended.staged.scene.boh_deg[boh].value,
    };
    Some((Flaw::BohAngles(vec![angle]), mended))
}

fn moved(trial: &Trial, evidence: &Evidence, trio: usize) -> Option<(Flaw, Trial)> {
    let dot = |trial: &Trial, point| seen(trial, MarkKind::Dot { trio, point }).first().copied();
    let is_off =
        |&point: &usize| trial.staged.scene.find(MarkKind::Dot { trio, point }).is_some_and(|it| trial.mark_fails(it));
    let off: Vec<usize> = (0..3).filter(is_off).collect();
    let mended = settled(trial, evidence, |latest, model| {
        for &point in &off {
            let (theta, z_m) = dot(latest, point)?;
            model.record.trios[trio].points_m[point] = latest.staged.scene.surface_point(theta, z_m);
        }
        (!off.is_empty()).then_some(())
    })?;
    // Three dots fix a plane's tilt poorly, so it is fitted to the ellipse's points as well.
    let places = [seen(&mended, MarkKind::Ellipse { trio }), (0..3).filter_map(|point| dot(&mended, point)).collect()];
    let wave_m = solve::linear(places.concat().into_iter().map(|(theta, z_m)| (Plane::wave_terms(theta), z_m)))?;
    let mut model = mended.staged.model.clone();
    for &point in &off {
        let point_m = &mut model.record.trios[trio].points_m[point];
        point_m.z = wave_m.dot(Plane::wave_terms(point_m.truncate().to_angle()));
    }
    let mended = Trial::of_geometry(Staged::new(model, evidence).ok()?);

    let [was, is] = [trial, &mended].map(|trial| &trial.staged.model.record.trios[trio]);
    let shifts: Vec<DVec3> = off.iter().map(|&point| is.points_m[point] - was.points_m[point]).collect();
    let is_alike = shifts.iter().all(|shift| shift.distance(shifts[0]) <= ALIKE_M);
    let point = |&point: &usize| MovedPoint {
        id: was.point_id(point),
        recorded_m: was.points_m[point],
        seen_m: is.points_m[point],
        is_dot_seen: true,
    };
    let flaw = Flaw::PointsMoved(off.iter().map(point).collect());
    // With no other trio to vouch for the camera, points that moved apart may mean a wrong diameter or FOV.
    let is_vouched_for = is_alike || trial.staged.model.record.trios.len() > 1;
    (is_vouched_for && mended.verdict() == Verdict::Agree).then_some((flaw, mended))
}
