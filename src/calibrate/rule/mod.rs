//! Finds the simplest rule that gives every capture's camera.
//!
//! A rule has a few groups of parts, and each group has many [forms]. At first every part is each capture's own. One
//! group after another is then given the form whose misfit and price are least, with all the numbers so far fitted
//! again, until no group changes. A rule moves the whole picture, so a mark that is wrong in every record stays wrong.

mod draft;
mod forms;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use draft::Draft;
pub use draft::Witness;
use forms::Form;
use glam::DVec2;
use rayon::prelude::*;

use crate::{
    input::{Diameter, Lifts, Projection, Rect, Rule},
    scene::{self, Givens, apart_px},
};

/// Groups are chosen again at most this often. The second round seldom changes any.
const ROUNDS: usize = 3;
/// Another rule fits as well if its misfit is no more than this much greater, and its price no more than one number's.
const AS_WELL: f64 = 3.0;
const AS_CHEAP: f64 = 8.0;
const MOST_RIVALS: usize = 3;

/// The rule that was chosen.
pub struct Fitted {
    pub rule: Rule,
    pub lifts: Lifts,
    /// Its misfit and its price together. A difference of 6 is odds of about 20 to 1.
    pub score: f64,
    /// Other rules that fit these captures as well, and would frame another phone or core differently.
    pub rivals: Vec<Rule>,
    /// How near it comes to the marks of a phone that it was not fitted to, at worst. `None` if there is only one.
    pub predicts_px: Option<f64>,
}

/// There is at least one witness, and all have one projection.
pub fn simplest(witnesses: &[Witness]) -> Fitted {
    let has_perspective = witnesses[0].sightings.givens.projection == Projection::Perspective;
    let lifts = forms::lifts(has_perspective);
    let mut groups: [Vec<Form>; 5] = [
        forms::places(0, has_perspective),
        forms::places(1, has_perspective),
        forms::lenses(has_perspective),
        forms::acrosses(has_perspective),
        lifts.clone(),
    ];
    // A formula passes through as many phones as it has numbers, right or wrong. One phone needs one, and proves no other.
    let phones = phones(witnesses);
    let most_numbers = (phones.len() - 1).max(1);
    groups.iter_mut().for_each(|forms| forms.retain(|form| form.numbers_in_a_formula() <= most_numbers));
    let score = |draft: &Draft| draft.misfit(witnesses) + draft.price();
    let mut draft = Draft::new().with(&lifts[0], witnesses).unwrap_or_else(Draft::new);
    // For each group, every form as it last fared.
    let mut tried: [Vec<(f64, Draft)>; 5] = Default::default();
    for _ in 0..ROUNDS {
        let mut is_changed = false;
        for (forms, tried) in groups.iter().zip(&mut tried) {
            let with = |form: &Form| draft.with(form, witnesses).map(|next| (score(&next), next));
            *tried = forms.par_iter().filter_map(with).filter(|(score, _)| score.is_finite()).collect();
            tried.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, best)) = tried.first() else { continue };
            is_changed |= forms.iter().any(|form| best.has(form) && !draft.has(form));
            draft = best.clone();
        }
        if !is_changed {
            break;
        }
    }
    let fits_as_well = |other: &&Draft| {
        other.misfit(witnesses) <= draft.misfit(witnesses) + AS_WELL && other.price() <= draft.price() + AS_CHEAP
    };
    let mut others: Vec<&(f64, Draft)> = tried.iter().flatten().filter(|(_, other)| fits_as_well(&other)).collect();
    others.sort_by(|a, b| a.0.total_cmp(&b.0));
    let chosen = draft.rounded(witnesses);
    let mut rivals: Vec<Rule> = Vec::new();
    for (_, other) in others {
        let givens = &witnesses[0].sightings.givens;
        let is_new = |known: &Rule| differ_elsewhere(known, &other.rule, givens);
        if rivals.len() < MOST_RIVALS && is_new(&draft.rule) && rivals.iter().all(is_new) {
            rivals.push(other.rounded(witnesses).rule);
        }
    }
    let predicts_px =
        phones.par_iter().filter_map(|&phone| left_out_px(&draft, witnesses, phone)).reduce_with(f64::max);
    Fitted { rule: chosen.rule, lifts: chosen.lifts(), score: score(&draft), rivals, predicts_px }
}

/// The sizes of the witnesses' images.
fn phones(witnesses: &[Witness]) -> Vec<[u32; 2]> {
    witnesses.iter().map(|witness| witness.phone).collect::<BTreeSet<_>>().into_iter().collect()
}

/// How far a draft is from one phone's marks, once its numbers have been fitted afresh to the other phones alone.
fn left_out_px(draft: &Draft, witnesses: &[Witness], phone: [u32; 2]) -> Option<f64> {
    let sound = witnesses.iter().filter(|witness| !draft.is_astray(witness)).cloned();
    let (left_out, rest): (Vec<Witness>, Vec<Witness>) = sound.partition(|witness| witness.phone == phone);
    let refitted = (!rest.is_empty()).then(|| draft.afresh(&rest))??;
    left_out.iter().map(|witness| refitted.miss_px(witness)).reduce(f64::max)
}

/// Whether two rules are more than a pixel apart on a phone of another size and FOV, with either core.
fn differ_elsewhere(first: &Rule, second: &Rule, seen: &Givens) -> bool {
    const LARGER: DVec2 = DVec2::new(1.15, 1.25);
    const WIDER: f64 = 1.12;
    [Diameter::H, Diameter::N].map(scene::radius_m).into_iter().any(|radius_m| {
        let frame = Rect { width: seen.frame.width * LARGER.x, height: seen.frame.height * LARGER.y, ..seen.frame };
        let mut other = Givens { radius_m, fov_deg: (seen.fov_deg * WIDER).min(170.0), frame, ..*seen };
        // The record's own sizes and arc follow the camera, so they are taken from the first rule's.
        let [before, after] = [seen, &other].map(|givens| givens.camera(first).outline(givens.radius_m));
        let growth = [after.width / before.width, after.height / before.height];
        other.screen_px = [0, 1].map(|axis| seen.screen_px[axis].map(|px| px * growth[axis]));
        other.arc = other.camera(first).seen_arc(radius_m).unwrap_or(other.arc);
        apart_px(&other.camera(first), &other.camera(second), &other) > 1.0
    })
}
