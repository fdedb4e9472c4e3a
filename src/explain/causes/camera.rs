//! `diameter`, `fov` and `projection`.

use serde_json::json;

use super::{Cause, Clues};
use crate::{
    check::{Fault, Model, Trial},
    explain::{
        Statement,
        fit::{Fit, Parameter, fit},
        rounded,
    },
    input::{Choice, Diameter, Projection, Sourced},
    scene::radius_m,
};

pub const DIAMETER: Cause = Cause {
    code: "diameter",
    fault: Fault::Record,
    group: "diameter",
    is_fitted: false,
    propose: propose_diameter,
    parameters: |_, _| 0,
    describe: describe_diameter,
};

pub const FOV: Cause = Cause {
    code: "fov",
    fault: Fault::Record,
    group: "fov",
    is_fitted: true,
    propose: propose_fov,
    parameters: |_, _| 1,
    describe: describe_fov,
};

pub const PROJECTION: Cause = Cause {
    code: "projection",
    fault: Fault::Field,
    group: "projection",
    is_fitted: false,
    propose: propose_projection,
    parameters: |_, _| 0,
    describe: describe_projection,
};

fn diameter(model: &Model) -> Diameter {
    model.record.diameter.as_ref().map_or(Diameter::H, |diameter| diameter.value)
}

/// The points keep their angle and height, and move to the other surface.
fn propose_diameter(clues: &Clues) -> Vec<Model> {
    let other = if diameter(clues.model()) == Diameter::H { Diameter::N } else { Diameter::H };
    vec![clues.edited(|model| {
        model.record.diameter = Some(Sourced::new(other, "the capture"));
        for point in model.record.trios.iter_mut().flat_map(|trio| &mut trio.points_m) {
            *point = (point.truncate().normalize_or_zero() * radius_m(other)).extend(point.z);
        }
    })]
}

fn describe_diameter(before: &Trial, after: &Trial) -> Statement {
    let recorded = diameter(&before.staged.model);
    let seen = diameter(&after.staged.model);
    let field =
        before.staged.model.record.diameter.as_ref().map_or("the default diameter", |diameter| &diameter.source);
    Statement {
        message: format!("{field} is {recorded:?}; the capture shows an {seen:?} core."),
        fix: format!("Set cylinder_diameter to {seen:?}, and move the trios' points onto that surface."),
        values: json!({"diameter": format!("{seen:?}")}),
    }
}

fn fit_fov(trial: &Trial) -> Fit {
    let parameter = Parameter { start: trial.staged.scene.fov_deg.value, step: 1.0 };
    fit(
        trial,
        &trial.staged.model,
        &[parameter],
        |_| true,
        |model, fov| {
            model.record.mapping.fov_deg = Some(Sourced::new(rounded(fov[0].clamp(5.0, 150.0), 3), "the capture"));
        },
    )
}

fn propose_fov(clues: &Clues) -> Vec<Model> {
    let is_photo = clues.model().settings.projection == Projection::Perspective;
    is_photo.then(|| fit_fov(clues.trial)).filter(|fit| fit.is_better).map(|fit| fit.model).into_iter().collect()
}

fn describe_fov(before: &Trial, after: &Trial) -> Statement {
    let recorded = &before.staged.scene.fov_deg;
    let seen = after.staged.scene.fov_deg.value;
    let field = if before.staged.model.record.mapping.fov_deg.is_some() { &recorded.source } else { "the default FOV" };
    let uncertainty = fit_fov(after).uncertainties[0].clamp(0.1, 90.0);
    Statement {
        message: format!("{field} is {}°; the capture fits {seen:.1}° ± {uncertainty:.1}°.", recorded.value),
        fix: format!("Set effectiveFOV to {seen:.1}."),
        values: json!({"fov_deg": rounded(seen, 2), "uncertainty_deg": rounded(uncertainty, 2)}),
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

fn describe_projection(_: &Trial, after: &Trial) -> Statement {
    let projection = after.staged.scene.projection;
    let message = match projection {
        Projection::Unwrap => "The capture is a flat unwrap, but was taken for a photo.",
        Projection::Perspective => "The capture is a photo, but was taken for a flat unwrap.",
    };
    let fix = format!("Set projection = \"{}\".", projection.name());
    Statement { message: message.into(), fix, values: json!({"projection": projection.name()}) }
}
