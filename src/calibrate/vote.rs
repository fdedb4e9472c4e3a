//! The captures' vote for a layout.

use rayon::prelude::*;

use super::{
    Found, Sample,
    sight::{self, Layout, Sight},
};
use crate::{
    check::Model,
    input::{Metres, Settings, ZOrigin},
};

/// A capture counts as found if this share of its marks is in place under its own camera.
const FOUND: f64 = 0.5;
/// Layouts whose votes are within this share of the best one's are followed to the end, up to this many.
const CLOSE: f64 = 0.95;
const MOST_LAYOUTS: usize = 3;

/// The likeliest layouts, each with the captures in which it finds the core. It sets the origin of z, if that matters.
pub fn layouts<'a>(samples: &[Sample<'a>], settings: &mut Settings) -> Vec<(Layout, Vec<Found<'a>>)> {
    let stated = samples
        .iter()
        .find_map(|sample| if let Metres::From(origin) = sample.model.record.metres { Some(origin) } else { None });
    let is_open = samples.iter().any(|sample| sample.model.is_z_undecided());
    let origins = stated.map_or(vec![ZOrigin::Middle, ZOrigin::Base], |origin| vec![origin]);
    let mut all = Vec::new();
    for origin in origins.into_iter().take(if is_open { 2 } else { 1 }) {
        let models: Vec<Model> = samples.iter().map(|sample| sample.model.clone().with_z_from(origin)).collect();
        let sight = |(sample, model): (&Sample, &Model)| {
            sight::all(model, &sample.evidence.opaque(), settings.look.trios_follow_record)
        };
        let sights: Vec<Vec<Option<Sight>>> = samples.par_iter().zip(&models).map(sight).collect();
        for (index, layout) in Layout::all().into_iter().enumerate() {
            let sighted = samples.iter().zip(&models).zip(&sights);
            let found = sighted.filter_map(|((&sample, model), sights)| {
                Some(Found::new(sample, model.clone(), sights[index].clone()?))
            });
            let mut found: Vec<Found> = found.collect();
            let votes: f64 = found.iter().map(|found| found.sight.score).sum();
            found.retain(|found| found.sight.score >= FOUND * found.sight.full_score);
            all.push((votes, origin, layout, found));
        }
    }
    all.retain(|(.., found)| found.len() * 2 >= samples.len());
    // Votes are sorted in steps of 2% of the best, so layouts that differ only by noise stay in their first order.
    let best = all.iter().map(|(votes, ..)| *votes).fold(0.0, f64::max);
    all.retain(|(votes, ..)| *votes >= CLOSE * best);
    all.sort_by_key(|(votes, ..)| ((best - votes) / best * 50.0) as u32);
    let origin = all.first().map(|(_, origin, ..)| *origin);
    if is_open || stated.is_some() {
        settings.z_origin = origin.or(settings.z_origin);
    }
    let chosen = all.into_iter().filter(|(_, its_origin, ..)| Some(*its_origin) == origin).take(MOST_LAYOUTS);
    chosen.map(|(_, _, layout, found)| (layout, found)).collect()
}
