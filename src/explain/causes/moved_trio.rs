//! `trio-moved`.

use glam::DVec3;

use super::{Cause, Changes, Clues};
use crate::{
    check::{Fault, Model, Trial},
    explain::{
        fit::fit,
        flaw::{Flaw, MovedPoint},
    },
    scene::MarkKind,
};

pub const MOVED: Cause = Cause {
    fault: Fault::Record,
    changes: Changes::Points,
    is_fitted: true,
    propose,
    parameters: |before, after| 2 * moved(before, after).count(),
    flaw,
};

/// When more points than this are off, the fault is not in the points.
const MOST_POINTS: usize = 12;

/// A trio's index and a point's.
pub(super) type PointIndex = (usize, usize);

/// The points that are elsewhere on the surface, each with its two positions. A change of
/// diameter alone moves none.
fn moved(before: &Model, after: &Model) -> impl Iterator<Item = (PointIndex, DVec3, DVec3)> {
    let trios = after.record.trios.iter().enumerate();
    let pairs =
        trios.filter_map(|(index, is)| Some((index, before.record.trios.iter().find(|was| was.id == is.id)?, is)));
    let points = pairs.flat_map(|(trio, was, is)| {
        was.points_m.iter().zip(&is.points_m).enumerate().map(move |(point, (&a, &b))| ((trio, point), a, b))
    });
    points.filter(|(_, a, b)| a.z != b.z || a.truncate().angle_to(b.truncate()).abs() > 1e-7)
}

/// Puts points on the dots that the capture shows, then fits them to the dots and ellipses
/// together. A point whose dot was not seen is moved along the core only, by its ellipse.
pub(super) fn refit_points(trial: &Trial, points: &[PointIndex]) -> Model {
    let staged = &trial.staged;
    let scene = &trial.staged.scene;
    let mut model = staged.model.clone();
    for points in points.chunk_by(|a, b| a.0 == b.0) {
        let trio = points[0].0;
        let starts_and_steps = points.iter().flat_map(|&(_, point)| {
            let mark = scene.find(MarkKind::Dot { trio, point });
            let recorded = model.record.trios[trio].points_m[point];
            let (theta, z_m, step) = match mark.and_then(|mark| trial.marks.readings[mark].seen.first()) {
                Some(&seen_at) => {
                    let (theta, z_m) = staged.camera().unproject(seen_at, scene.radius_m.value);
                    (theta, z_m, 0.007)
                }
                _ => (recorded.truncate().to_angle(), recorded.z, 0.0),
            };
            [(theta, step), (z_m, 0.0002)]
        });
        let apply = |model: &mut Model, values: &[f64]| {
            for (&(_, point), value) in points.iter().zip(values.chunks(2)) {
                model.record.trios[trio].points_m[point] = scene.surface_point(value[0], value[1]);
            }
        };
        model =
            fit(trial, &model, &starts_and_steps.collect::<Vec<_>>(), |kind| kind.trio() == Some(trio), apply).model;
    }
    model
}

fn propose(clues: &Clues) -> Vec<Model> {
    let trial = clues.trial;
    let marks = &clues.trial.staged.scene.marks;
    let already: Vec<PointIndex> = moved(clues.original, clues.model()).map(|(index, ..)| index).collect();
    let is_recorded =
        |trio: usize| clues.original.record.trios.iter().any(|other| other.id == clues.model().record.trios[trio].id);
    let suspects: Vec<(PointIndex, bool)> = (marks.iter().enumerate())
        .filter_map(|(index, mark)| {
            let MarkKind::Dot { trio, point } = mark.kind else { return None };
            // A dot that cannot be seen, or may be out of place, is suspect if its ellipse is out of place.
            let is_unsure = trial.marks.readings[index].offset_px().is_none_or(|px| px > trial.staged.tolerance_px());
            let ellipse = trial.staged.scene.find(MarkKind::Ellipse { trio });
            let may_be_off = is_unsure && ellipse.is_some_and(|ellipse| trial.mark_fails(ellipse));
            let is_suspect = trial.mark_fails(index) || may_be_off || already.contains(&(trio, point));
            (is_suspect && is_recorded(trio))
                .then_some(((trio, point), trial.marks.readings[index].offset_px().is_some()))
        })
        .collect();
    if suspects.is_empty() || suspects.len() > MOST_POINTS {
        return Vec::new();
    }
    let points = |keep: &dyn Fn(PointIndex, bool) -> bool| {
        suspects.iter().filter(|&&(index, seen)| keep(index, seen)).map(|&(index, _)| index).collect()
    };
    let mut choices: Vec<Vec<PointIndex>> =
        vec![points(&|index, seen| seen || already.contains(&index)), points(&|_, _| true)];
    // A dot under another mark is suspect only because its ellipse is, so each is also tried alone.
    if suspects.len() <= 3 {
        choices.extend(suspects.iter().map(|&(index, _)| vec![index]));
    }
    let is_new =
        |(order, choice): &(usize, &Vec<PointIndex>)| !choice.is_empty() && !choices[..*order].contains(choice);
    choices.iter().enumerate().filter(is_new).map(|(_, choice)| refit_points(trial, choice)).collect()
}

fn flaw(before: &Trial, after: &Trial) -> Flaw {
    let staged = &after.staged;
    let points = moved(&before.staged.model, &staged.model).map(|((trio, point), recorded_m, seen_m)| {
        let dot = staged.scene.find(MarkKind::Dot { trio, point });
        MovedPoint {
            id: staged.model.record.trios[trio].point_id(point),
            recorded_m,
            seen_m,
            is_dot_seen: dot.is_some_and(|dot| after.marks.readings[dot].offset_px().is_some()),
        }
    });
    Flaw::PointsMoved(points.collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::tests::model;

    #[test]
    fn a_point_is_moved_by_a_turn_or_a_slide_and_not_by_another_diameter() {
        let moved_in = |after: Model| moved(&model(|_| ()), &after).map(|(index, ..)| index).collect::<Vec<_>>();
        assert_eq!(moved_in(model(|rig| rig.points[1].0 += 1.0)), [(0, 1)]);
        assert_eq!(moved_in(model(|rig| rig.points[2].1 += 0.001)), [(0, 2)]);
        assert!(moved_in(model(|rig| rig.is_n = true)).is_empty());
    }
}
