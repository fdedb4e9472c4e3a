//! `arc-centre` and `arc-width`.

use std::f64::consts::TAU;

use super::{Cause, Changes, Clues};
use crate::{
    check::{Fault, Model, Trial},
    explain::{Flaw, fit::fit},
    numbers::rounded,
    scene::{Framing, Givens, Scene, SurfaceArc, signed_rad},
};

pub const CENTRE: Cause = Cause {
    fault: Fault::Record,
    changes: Changes::ArcCentre,
    is_fitted: true,
    propose: propose_centre,
    parameters: |_, _| 1,
    flaw: centre_flaw,
};

pub const WIDTH: Cause = Cause {
    fault: Fault::Record,
    changes: Changes::ArcWidth,
    is_fitted: true,
    propose: propose_width,
    parameters: |_, after| usize::from(arc_moves_marks(after)),
    flaw: width_flaw,
};

/// Writes an arc into all four of the record's fields.
fn set_arc(model: &mut Model, middle_rad: f64, span_rad: f64) {
    let arc = SurfaceArc::around(middle_rad / TAU, span_rad / TAU);
    let mapping = &mut model.record.mapping;
    mapping.arc_center_u = Some(rounded(arc.middle_rad() / TAU, 6));
    mapping.arc_deg = Some(rounded(arc.span_rad().to_degrees(), 4));
    mapping.arc_u_min = Some(rounded(arc.u_min(), 6));
    mapping.arc_u_max = Some(rounded(arc.u_max(), 6));
}

/// Turns the camera to where the marks put it, and centres the arc on it.
fn propose_centre(clues: &Clues) -> Vec<Model> {
    let scene = &clues.trial.staged.scene;
    let start_and_step = (scene.facing_rad.value, 0.007);
    let fit = fit(
        clues.trial,
        clues.model(),
        &[start_and_step],
        |_| true,
        |model, facing| set_arc(model, facing[0], scene.arc.value.span_rad()),
    );
    let is_lopsided =
        clues.trial.is_bare() && signed_rad(scene.facing_rad.value - scene.arc.value.middle_rad()).abs() > 0.02;
    if fit.is_better || is_lopsided { vec![fit.model] } else { Vec::new() }
}

fn centre_flaw(before: &Trial, after: &Trial) -> Flaw {
    let was = &before.staged.scene;
    let is = &after.staged.scene;
    let turns = [was.facing_rad.value, was.arc.value.middle_rad()]
        .map(|theta| signed_rad(theta - is.facing_rad.value).to_degrees());
    let turn_deg = if turns[0].abs() > turns[1].abs() { turns[0] } else { turns[1] };
    Flaw::ArcCentre { turn_deg, facing_rad: is.facing_rad.value, seen: is.arc.value }
}

/// Whether the app's rule goes by the arc's width, as an unwrap's does.
fn arc_moves_marks(model: &Model) -> bool {
    let Ok(scene) = Scene::new(&model.record, &model.settings) else { return false };
    let givens = scene.givens(Framing::whole((1000, 1000)));
    let arc = SurfaceArc::around(givens.arc.middle_rad() / TAU, givens.arc.span_rad() / TAU * 0.9);
    Givens { arc, ..givens }.camera(&scene.rule) != givens.camera(&scene.rule)
}

/// An arc is what the camera sees. Where the camera follows from the arc, it is fitted.
fn propose_width(clues: &Clues) -> Vec<Model> {
    let scene = &clues.trial.staged.scene;
    let span_rad = scene.arc.value.span_rad();
    let seen_rad = clues.trial.staged.seen_arc().span_rad();
    if arc_moves_marks(clues.model()) {
        let apply = |model: &mut Model, span: &[f64]| set_arc(model, scene.arc.value.middle_rad(), span[0].max(0.1));
        let fit = fit(clues.trial, clues.model(), &[(span_rad, 0.02)], |_| true, apply);
        return if fit.is_better { vec![fit.model] } else { Vec::new() };
    }
    let is_narrow = clues.trial.is_bare() && span_rad < seen_rad - 0.1;
    is_narrow.then(|| clues.edited(|model| set_arc(model, scene.facing_rad.value, seen_rad))).into_iter().collect()
}

fn width_flaw(before: &Trial, after: &Trial) -> Flaw {
    Flaw::ArcWidth { recorded: before.staged.scene.arc.value, seen: after.staged.scene.arc.value }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::tests::model;

    #[test]
    fn an_arc_across_the_seam_is_written_with_its_start_after_its_end() {
        let mut model = model(|_| ());
        set_arc(&mut model, -18_f64.to_radians(), 144_f64.to_radians());
        let mapping = model.record.mapping;
        let fields = [mapping.arc_center_u, mapping.arc_deg, mapping.arc_u_min, mapping.arc_u_max];
        assert_eq!(fields, [0.95, 144.0, 0.75, 0.15].map(Some));
    }

    #[test]
    fn the_arcs_width_moves_the_marks_of_an_unwrap_and_not_of_a_photograph() {
        let mut model = model(|_| ());
        assert!(!arc_moves_marks(&model));
        model.settings.apply_assignment("projection=unwrap").unwrap();
        assert!(arc_moves_marks(&model));
    }
}
