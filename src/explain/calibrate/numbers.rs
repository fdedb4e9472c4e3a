//! Fits the numbers of a convention to the marks of all its captures at once.

use super::{Attempt, Sample, starts::SeenBohs};
use crate::{
    check::Model,
    explain::fit::{Parameter, fit_all},
    input::{LiftDirection, Projection, Settings, Ticks},
    numbers::median,
    numbers::rounded,
    scene::{LENGTH_M, MIDDLE_M},
};

/// A number leaves its default only if that takes this much off the fit's cost, and this share of
/// it. Anything less is noise, and would not hold for other captures.
const LEAST_GAIN: f64 = 2.0;
const LEAST_SHARE: f64 = 0.3;
/// A BOH that ends less than this beyond the core's end is not lifted.
const OVERSHOOT_PX: f64 = 0.75;

/// One number of the settings.
struct Number {
    key: &'static str,
    get: fn(&Settings) -> f64,
    set: fn(&mut Settings, f64),
    /// A change that moves marks by about a pixel.
    step: f64,
    decimals: i32,
}

const DISTANCE: Number = Number {
    key: "camera_distance_m",
    get: |settings| settings.camera_distance_m.unwrap_or(0.0),
    set: |settings, metres| settings.camera_distance_m = Some(metres.clamp(0.04, 1000.0)),
    step: 0.0005,
    decimals: 4,
};
const CENTRE_X: Number = Number {
    key: "core_centre",
    get: |settings| settings.core_centre[0],
    set: |settings, share| settings.core_centre[0] = share.clamp(0.0, 1.0),
    step: 0.001,
    decimals: 5,
};
const CENTRE_Y: Number = Number {
    get: |settings| settings.core_centre[1],
    set: |settings, share| settings.core_centre[1] = share.clamp(0.0, 1.0),
    ..CENTRE_X
};
const BOH_LIFT: Number = Number {
    key: "boh_lift_mm",
    get: |settings| settings.boh_lift_mm,
    set: |settings, millimetres| settings.boh_lift_mm = millimetres.clamp(0.0, 5.0),
    step: 0.5,
    decimals: 2,
};
const TRIO_LIFT: Number = Number {
    key: "trio_lift_mm",
    get: |settings| settings.trio_lift_mm,
    set: |settings, millimetres| settings.trio_lift_mm = millimetres.clamp(0.0, 5.0),
    ..BOH_LIFT
};
/// The numbers that are kept only if the marks call for them. The last is given up first.
const OPTIONAL: [&Number; 4] = [&CENTRE_Y, &CENTRE_X, &BOH_LIFT, &TRIO_LIFT];

/// Whether a setting, by its key and its value, is a fitted number.
pub fn is_fitted((key, value): &(&str, serde_json::Value)) -> bool {
    OPTIONAL.iter().chain([&&DISTANCE]).any(|number| number.key == *key) && !value.is_string()
}

/// The settings with the numbers `free` fitted and the other optional ones at their defaults, and the fit's cost.
fn fit(attempt: &Attempt, lift_direction: LiftDirection, free: &[&Number]) -> (Settings, f64) {
    let mut start = Settings { lift_direction, ..attempt.settings.clone() };
    let distance = start.camera_distance_m.map(|_| &DISTANCE);
    let free: Vec<&Number> = free.iter().copied().chain(distance).collect();
    let parameters: Vec<_> =
        free.iter().map(|number| Parameter { start: (number.get)(&start), step: number.step }).collect();
    OPTIONAL.iter().for_each(|number| (number.set)(&mut start, (number.get)(&Settings::default())));
    let models: Vec<Model> =
        attempt.trials.iter().map(|trial| Model { settings: start.clone(), ..trial.staged.model.clone() }).collect();
    let apply = |model: &mut Model, values: &[f64]| {
        free.iter().zip(values).for_each(|(number, &value)| (number.set)(&mut model.settings, value));
    };
    let fit = fit_all(&attempt.trials.iter().zip(&models).collect::<Vec<_>>(), &parameters, |_| true, apply);
    let mut settings = fit.model.settings;
    for number in free {
        let value = rounded((number.get)(&settings), number.decimals);
        (number.set)(&mut settings, value);
    }
    (settings, fit.cost)
}

/// Fits every number, and then puts back each that the marks can do without.
fn simplest(attempt: &Attempt, lift_direction: LiftDirection) -> (Settings, f64) {
    let mut free = OPTIONAL.to_vec();
    // Trios that are lifted towards the camera are the same picture as a nearer camera.
    free.retain(|number| lift_direction == LiftDirection::Outward || number.key != TRIO_LIFT.key);
    let mut best = fit(attempt, lift_direction, &free);
    for index in (0..free.len()).rev() {
        let mut fewer = free.clone();
        fewer.remove(index);
        let without = fit(attempt, lift_direction, &fewer);
        if without.1 - best.1 < LEAST_GAIN.max(LEAST_SHARE * without.1) {
            free = fewer;
            best = without;
        }
    }
    best
}

/// The attempt with its numbers fitted.
pub fn fitted(attempt: Attempt, samples: &[Sample]) -> Option<Attempt> {
    if attempt.settings.projection == Projection::Unwrap {
        return Some(attempt);
    }
    let outward = simplest(&attempt, LiftDirection::Outward);
    let towards = simplest(&attempt, LiftDirection::Camera);
    let is_lifted = towards.0.boh_lift_mm > 0.0;
    let (settings, _) = if is_lifted && towards.1 < outward.1 { towards } else { outward };
    if settings == attempt.settings { Some(attempt) } else { Attempt::new(settings, samples) }
}

/// A BOH that is lifted towards the camera hardly moves sideways. With no ticks across it, only its
/// length shows the lift.
pub fn with_boh_ends(attempt: Attempt, samples: &[Sample]) -> Option<Attempt> {
    let settings = &attempt.settings;
    if settings.ticks == Ticks::Across || settings.boh_lift_mm + settings.trio_lift_mm > 0.0 {
        return Some(attempt);
    }
    let lifts = samples.iter().filter_map(|sample| SeenBohs::new(sample, settings)).filter_map(|sighted| {
        let scene = &sighted.staged.scene;
        let [upper, lower] = sighted.pair;
        // Caps lengthen both ends of a line, and so show where the two meet.
        let cap_px = ((upper.ends_px[1] - lower.ends_px[0]) / 2.0).max(0.0);
        let ends = [(LENGTH_M, upper.ends_px[0]), (0.0, lower.ends_px[1])].map(|(z_m, end_px)| {
            let theta = scene.boh_deg[scene.boh_at(z_m)].value.to_radians();
            let row = |z_m: f64| sighted.staged.camera().project(scene.surface_point(theta, z_m)).y;
            let due_px = (row(z_m) - row(MIDDLE_M)).abs();
            let seen_px = (end_px - row(MIDDLE_M)).abs() - cap_px;
            (seen_px - due_px, (scene.distance_m.value - scene.radius_m.value) * (1.0 - due_px / seen_px) * 1000.0)
        });
        // A table or the frame may cut one end short.
        ends.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))
    });
    let (overshoots_px, lifts_mm): (Vec<f64>, Vec<f64>) = lifts.unzip();
    let lift_mm = median(lifts_mm).filter(|&mm| mm <= 5.0 && median(overshoots_px) >= Some(OVERSHOOT_PX));
    let Some(lift_mm) = lift_mm else { return Some(attempt) };
    let lifted =
        Settings { boh_lift_mm: rounded(lift_mm, 1), lift_direction: LiftDirection::Camera, ..settings.clone() };
    Attempt::new(lifted, samples).filter(|lifted| lifted.agreeing() >= attempt.agreeing()).or(Some(attempt))
}
