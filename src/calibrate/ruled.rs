//! From each capture's own camera to one rule for them all, and the trial of every sample under it.

use rayon::prelude::*;

use super::{
    Calibration, Found, Sample, TIE,
    calibration::AS_TIGHT,
    free::FreeCamera,
    rule::{self, Fitted, Witness},
    sightings::Sightings,
};
use crate::{
    check::{Model, Staged, Trial},
    compare,
    input::{Bands, Look, Rule, Settings},
    scene::Givens,
};

/// A capture's marks, and the camera that fits them alone.
#[derive(Clone)]
struct Seen<'a> {
    found: &'a Found<'a>,
    sightings: Sightings,
    camera: FreeCamera,
}

/// `settings` have the app's layout and look.
pub(super) fn calibration(samples: &[Sample], found: &mut [Found], settings: &Settings) -> Option<Calibration> {
    let sightings: Vec<Option<Sightings>> = found.par_iter_mut().map(|found| found.refit(settings)).collect();
    let seen = found.iter().zip(sightings).filter_map(|(found, sightings)| {
        Some(Seen { found, sightings: sightings.filter(|it| !it.all.is_empty())?, camera: found.sight.camera })
    });
    let seen: Vec<Seen> = seen.collect();
    let as_recorded = simplest(&seen, settings)?;
    let on_other_cores = with_square_pixels(&seen).and_then(|seen| simplest(&seen, settings));
    let on_other_cores = on_other_cores.filter(|(_, other)| other.score <= as_recorded.1.score + TIE);
    let blames_records = on_other_cores.is_some() || found.iter().any(|found| found.has_points_astray);
    let (bands, fitted) = on_other_cores.unwrap_or(as_recorded);
    let lifted = Settings { look: Look { lifts: fitted.lifts, ..settings.look }, ..settings.clone() };
    let ruled = |rule: Rule| lifted.with_rule(Rule { bands, ..rule });

    let settings = ruled(fitted.rule);
    let trials = trials(samples, &settings)?;
    Some(Calibration {
        undecided: fitted.rivals.into_iter().map(ruled).collect(),
        settings,
        predicts_px: fitted.predicts_px,
        trials,
        hubs: Vec::new(),
        score: fitted.score,
        blames_records,
    })
}

fn staged(sample: &Sample, settings: &Settings) -> Option<Staged> {
    let of_sample = Settings { ignore: sample.model.settings.ignore.clone(), ..settings.clone() };
    let model = Model { texture: sample.model.texture, ..Model::new(sample.model.record.clone(), of_sample) };
    Staged::new(model, sample.evidence).ok()
}

fn trials(samples: &[Sample], settings: &Settings) -> Option<Vec<Trial>> {
    samples.par_iter().map(|sample| staged(sample, settings).map(Trial::of_geometry)).collect()
}

/// Captures that are all alike leave the camera open. So the one that was given is kept, in the learned look, unless the
/// learned one serves better.
pub(super) fn or_with_given_camera(learned: Calibration, samples: &[Sample]) -> Calibration {
    let given = &samples[0].model.settings;
    if learned.settings.rule() == given.rule() {
        return learned;
    }
    let mut settings = learned.settings.with_rule(given.rule());
    // The lifts were fitted together with the new camera.
    settings.look.lifts = given.look.lifts;
    // Most given cameras are far out, and dots that are all astray are slow to seek.
    let is_near = |sample: &Sample| {
        staged(sample, &settings).is_some_and(|staged| {
            let lines = compare::measure_lines_and_ticks(&staged.guides(), staged.capture.marked());
            !lines.iter().any(|line| line.fails(staged.tolerance_px()))
        })
    };
    let may_serve = samples.par_iter().filter(|sample| is_near(sample)).count() >= learned.agreeing();
    let Some(trials) = may_serve.then(|| trials(samples, &settings)).flatten() else { return learned };
    let rivals = learned.undecided.iter().filter(|rival| rival.rule() != given.rule());
    let plainer = Calibration {
        settings,
        trials,
        hubs: Vec::new(),
        undecided: rivals.cloned().collect(),
        predicts_px: None,
        ..learned
    };
    // A camera that the captures do not bear out may fit tighter only for having bent towards their faults.
    let fit =
        if learned.has_enough_agreeing() { Calibration::spare_px } else { |of: &Calibration| of.in_place() as f64 };
    let serves = plainer.agreeing() >= learned.agreeing() && fit(&plainer) >= AS_TIGHT * fit(&learned);
    if serves { plainer } else { learned }
}

/// The simplest rule, and what it does with any black bands.
fn simplest(seen: &[Seen], settings: &Settings) -> Option<(Bands, Fitted)> {
    let fit = |bands: Bands| {
        let witness = |Seen { found, sightings, camera }: &Seen| {
            let givens = if bands == Bands::Kept { sightings.givens } else { between_bands(found, settings)? };
            let givens = Givens { radius_m: sightings.givens.radius_m, ..givens };
            Some(Witness::new(sightings, *camera, givens))
        };
        let witnesses: Vec<Witness> = seen.iter().map(witness).collect::<Option<_>>()?;
        (!witnesses.is_empty()).then(|| (bands, rule::simplest(&witnesses)))
    };
    let has_bands = seen.iter().any(|seen| seen.found.model.record.mapping.has_black_bands);
    let ways = [Bands::Cropped, Bands::Kept].into_iter().take(1 + usize::from(has_bands));
    ways.filter_map(fit).min_by(|a, b| a.1.score.total_cmp(&b.1.score))
}

/// The same captures with the other diameter wherever that gives square pixels. `None` if it does in none.
fn with_square_pixels<'a>(seen: &[Seen<'a>]) -> Option<Vec<Seen<'a>>> {
    let others: Vec<_> = seen.iter().map(|seen| seen.camera.square_on_the_other_core(&seen.sightings)).collect();
    others.iter().any(Option::is_some).then(|| {
        let chosen = seen.iter().zip(others).map(|(seen, other)| match other {
            Some((camera, sightings)) => Seen { camera, sightings, ..*seen },
            None => seen.clone(),
        });
        chosen.collect()
    })
}

/// What a rule would go by if it cropped the capture's black bands, in the pixels of the whole image.
fn between_bands(found: &Found, settings: &Settings) -> Option<Givens> {
    let staged =
        Staged::new(Model { settings: settings.clone(), ..found.model.clone() }, found.sample.evidence).ok()?;
    let mut givens = staged.scene.givens(staged.capture.framing);
    givens.frame.y += f64::from(staged.capture.bands_px.0);
    Some(givens)
}
