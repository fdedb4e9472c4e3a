//! `diameter`, `fov` and `projection`.

use super::{Cause, Changes, Clues};
use crate::{
    check::{Fault, Model, Trial},
    explain::{
        Flaw,
        fit::{Fit, fit},
    },
    input::{Diameter, Projection, Quantity, Sourced},
    numbers::rounded,
};

pub const DIAMETER: Cause = Cause {
    fault: Fault::Record,
    changes: Changes::Diameter,
    is_fitted: false,
    propose: |clues| vec![clues.model().clone().on_the_other_core()],
    parameters: |_, _| 0,
    flaw: diameter_flaw,
};

pub const FOV: Cause = Cause {
    fault: Fault::Record,
    changes: Changes::Fov,
    is_fitted: true,
    propose: propose_fov,
    parameters: |_, _| 1,
    flaw: fov_flaw,
};

pub const PROJECTION: Cause = Cause {
    fault: Fault::Field,
    changes: Changes::Projection,
    is_fitted: false,
    propose: propose_projection,
    parameters: |_, _| 0,
    flaw: |_, after| Flaw::Projection(after.staged.scene.projection),
};

fn diameter(model: &Model) -> Diameter {
    model.record.diameter.as_ref().map_or(Diameter::H, |diameter| diameter.value)
}

fn diameter_flaw(before: &Trial, after: &Trial) -> Flaw {
    Flaw::Diameter {
        field: before.staged.model.record.diameter.as_ref().map(|diameter| diameter.source.clone()),
        recorded: diameter(&before.staged.model),
        seen: diameter(&after.staged.model),
    }
}

fn fit_fov(trial: &Trial) -> Fit {
    let start_and_step = (trial.staged.scene.fov_deg.value, 1.0);
    fit(
        trial,
        &trial.staged.model,
        &[start_and_step],
        |_| true,
        |model, fov| {
            model.record.mapping.fov_deg = Some(Sourced::new(rounded(fov[0].clamp(5.0, 150.0), 3), "the capture"));
        },
    )
}

fn propose_fov(clues: &Clues) -> Vec<Model> {
    let is_used = clues.trial.staged.scene.rule.quantities().any(Quantity::follows_fov);
    is_used.then(|| fit_fov(clues.trial)).filter(|fit| fit.is_better).map(|fit| fit.model).into_iter().collect()
}

fn fov_flaw(before: &Trial, after: &Trial) -> Flaw {
    Flaw::Fov {
        field: before.staged.model.record.mapping.fov_deg.as_ref().map(|fov| fov.source.clone()),
        recorded_deg: before.staged.scene.fov_deg.value,
        seen_deg: after.staged.scene.fov_deg.value,
        uncertainty_deg: fit_fov(after).uncertainties[0].clamp(0.1, 90.0),
    }
}

fn propose_projection(clues: &Clues) -> Vec<Model> {
    let other = if clues.model().settings.projection == Projection::Unwrap {
        Projection::Perspective
    } else {
        Projection::Unwrap
    };
    vec![clues.edited(|model| model.settings.projection = other)]
}
