//! Learns a ticket's app from other captures of it.
//!
//! The ticket's own capture is not among them. It is the one in doubt, and settings that were fitted to it could take
//! up some of its fault.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::{
    dropped::File,
    pairing::pair,
    ticket::{Draft, Lack, Ticket},
};
use crate::{
    calibrate::Sample,
    error::{Error, Result},
    explain::learned::{self, Learned},
    input::Settings,
    render::Renderer,
    report::{self, text::counted},
};

/// With fewer, one faulty capture cannot be told from the app's own ways.
const LEAST_SAMPLES: usize = 3;

/// Starts from `settings`. Gives what it needs next, or the `boresight.toml` and whether that fits.
pub fn from(renderer: &Renderer, files: &[File], settings: &Settings) -> Result<Value> {
    let rows = pair(files, |_| true).rows;
    let has_capture = |&row: &usize| {
        !rows[row].images.is_empty() || rows[row].json.as_ref().is_ok_and(|json| json.contains("data:image"))
    };
    // A capture that comes again, under any name, teaches nothing more.
    let (mut records, mut images) = (HashSet::new(), HashSet::new());
    let is_new = |&row: &usize| {
        let own: Vec<_> = rows[row].images.iter().map(|&image| &files[image].bytes[..]).collect();
        records.insert(&rows[row].json) & (own.is_empty() || images.insert(own))
    };
    let whole: Vec<usize> = (0..rows.len()).filter(has_capture).filter(is_new).collect();
    if whole.len() < LEAST_SAMPLES {
        let needs = format!(
            "{} so far. Add at least {} more. Drop each record together with its capture, or give the two the same name.",
            counted(whole.len(), "capture"),
            LEAST_SAMPLES - whole.len()
        );
        return Ok(json!({"needs": needs}));
    }
    let (mut names, mut loaded) = (Vec::new(), Vec::new());
    for &row in learned::spread(&whole) {
        let draft = Draft { files: files.to_vec(), row: Some(row), ..Draft::default() };
        let case = Ticket::new(draft, settings.clone()).case.map_err(|lack| match lack {
            Lack::Error(error) => error,
            Lack::Needs(_) => Error::file(&rows[row].name, "has no one image that is its capture; give it just one"),
        })?;
        loaded.push((case.evidence()?, case.model));
        names.push(case.name);
    }
    let samples: Vec<Sample> = loaded.iter().map(|(evidence, model)| Sample { model, evidence }).collect();
    let learned = Learned::new(renderer, names, &samples, &|_| ())?;
    Ok(json!({"fits": learned.fits(), "toml": report::learned::toml(&learned)}))
}
