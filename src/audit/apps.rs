//! Learns the rule and the look of each version of the app, from a sample of its rows.
//!
//! Versions go from the commonest down, and one is calibrated only if nothing known so far fits it. A version has one
//! rule, so a fault that some of its rows share is never taken for a second camera.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Progress, Row, captures::Captures, outcome::AppReport};
use crate::{
    calibrate::{Sample, calibrate},
    check::{Model, Staged, Trial},
    compare::Sighting,
    error::{Error, Result},
    input::{Record, Settings},
    render::Renderer,
    report::calibration as words,
};

/// How many rows of a version are probed, and among how many they are chosen for their variety.
const PROBES: usize = 24;
const CANDIDATES: usize = 200;
/// How many captures `calibrate` is given. More would add no certainty.
const SAMPLES: usize = 8;
/// Fewer rows than this may share a fault by chance, so they are not taken for another app.
const FEWEST_ROWS: usize = 3;
/// New settings that make no more rows agree must put this much larger a share of the marks in place.
const GAIN: f64 = 0.1;

/// What was learned, in the form in which the journal keeps it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Apps {
    /// Each as a `boresight.toml`. The first is what was given.
    known: Vec<String>,
    /// Each version, with the index of its settings.
    versions: Vec<(Option<String>, usize)>,
}

/// The settings of each version.
pub type ByVersion = HashMap<Option<String>, Settings>;

impl Apps {
    /// What an `earlier` run learned is kept wherever it serves as well, so that the rows which it judged still stand.
    pub fn learn(
        renderer: &Renderer,
        rows: &[Row],
        given: &Settings,
        earlier: Option<&Self>,
        captures: &Captures,
        on_progress: &dyn Fn(Progress),
    ) -> Result<Self> {
        let mut groups: BTreeMap<&Option<String>, Vec<&Row>> = BTreeMap::new();
        rows.iter().for_each(|row| groups.entry(&row.version).or_default().push(row));
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.len()));
        let earlier = earlier.filter(|earlier| earlier.known.first() == Some(&toml(given))).into_iter();
        let earlier = earlier.flat_map(|apps| &apps.known[1..]).filter_map(|toml| Settings::from_toml(toml).ok());
        let mut learner = Learner { renderer, captures, known: vec![given.clone()], earlier: earlier.collect() };
        let mut versions = Vec::new();
        for (version, rows) in groups {
            on_progress(Progress::Learning(version.as_deref()));
            versions.push((version.clone(), learner.version(&rows)?));
        }
        Ok(Self { known: learner.known.iter().map(toml).collect(), versions })
    }

    pub fn settings(&self) -> Result<ByVersion> {
        let each = |(version, index): &(Option<String>, usize)| {
            let settings = Settings::from_toml(self.known.get(*index).map_or("", String::as_str))?;
            Ok((version.clone(), Settings { is_learned: *index > 0, ..settings }))
        };
        self.versions.iter().map(each).collect()
    }

    /// The settings that are in use, with the commonest version's first.
    pub fn reports(&self) -> Vec<AppReport> {
        let mut used: Vec<usize> = Vec::new();
        for (_, index) in &self.versions {
            used.extend((!used.contains(index)).then_some(index));
        }
        let report = |index: usize| {
            let users = self.versions.iter().filter(|(_, own)| *own == index);
            let toml = self.known.get(index)?;
            let settings = Settings::from_toml(toml).ok()?;
            Some(AppReport {
                versions: users.map(|(version, _)| version.clone()).collect(),
                is_learned: index > 0,
                settings: toml.clone(),
                summary: format!("{} {}", words::rule(&settings), words::look(&settings)).trim().to_owned(),
            })
        };
        used.into_iter().filter_map(report).collect()
    }
}

pub fn toml(settings: &Settings) -> String {
    settings.lines_changed_from(&Settings::default()).into_iter().map(|line| line + "\n").collect()
}

/// The share of a trial's marks that are where the record has them.
fn in_place(trial: &Trial) -> f64 {
    let marks = &trial.marks;
    let seen = (0..marks.readings.len()).filter(|&mark| marks.readings[mark].sighting != Sighting::Hidden);
    let (wrong, right): (Vec<_>, Vec<_>) = seen.partition(|&mark| trial.mark_fails(mark));
    right.len() as f64 / (right.len() + wrong.len() + trial.undecided().len() + marks.extras.len()).max(1) as f64
}

/// A row whose record and capture can be read. Its image is read again each time, which keeps memory low.
#[derive(Clone)]
struct Probe<'a> {
    row: &'a Row<'a>,
    record: Record,
}

/// How some settings fare on the probes.
struct Fit {
    agrees: Vec<bool>,
    /// The mean share of marks.
    in_place: f64,
}

impl Fit {
    fn agreeing(&self) -> usize {
        self.agrees.iter().filter(|&&agrees| agrees).count()
    }

    fn merit(&self) -> f64 {
        self.agreeing() as f64 + self.in_place
    }
}

struct Learner<'a> {
    renderer: &'a Renderer,
    captures: &'a Captures,
    known: Vec<Settings>,
    earlier: Vec<Settings>,
}

impl Learner<'_> {
    /// The index of the settings for one version's rows.
    fn version(&mut self, rows: &[&Row]) -> Result<usize> {
        let probes = self.probes(rows);
        let (index, fit) = self.best_known(&probes);
        // The defaults know no look, and `explain` can be sure of a fault only in an app that it knows.
        let is_guess = index == 0 && !self.known[0].know_the_app();
        if (is_guess || 3 * fit.agreeing() < 2 * probes.len())
            && let Some(settings) = self.calibrated(&probes, (&self.known[index], &fit), is_guess)?
        {
            self.known.push(settings);
            return Ok(self.known.len() - 1);
        }
        Ok(index)
    }

    /// Rows with trios go first, and among those, one of each screen and core size before a second of any.
    fn probes<'r>(&self, rows: &[&'r Row]) -> Vec<Probe<'r>> {
        let readable = rows.iter().filter_map(|&row| Some(Probe { row, record: row.record().ok()? }));
        let at_hand = readable.filter(|probe| self.captures.may_have(probe.row.case));
        let mut probes: Vec<Probe> = at_hand.take(CANDIDATES).collect();
        let mut seen: HashMap<_, usize> = HashMap::new();
        probes.sort_by_cached_key(|Probe { record, .. }| {
            let kind = (
                record.diameter.as_ref().map(|size| size.value as u8),
                record.mapping.screen_height_px.map(f64::to_bits),
            );
            let count = seen.entry(kind).or_default();
            *count += 1;
            (record.trios.is_empty(), *count)
        });
        probes.into_iter().filter(|probe| self.captures.evidence(probe.row.case).is_ok()).take(PROBES).collect()
    }

    fn trial(&self, probe: &Probe, settings: &Settings) -> Option<Trial> {
        let evidence = self.captures.evidence(probe.row.case).ok()?;
        let staged = Staged::new(Model::new(probe.record.clone(), settings.clone()), &evidence).ok()?;
        Some(Trial::of_geometry(staged))
    }

    fn fit(&self, probes: &[Probe], settings: &Settings) -> Fit {
        let each =
            |probe| self.trial(probe, settings).map_or((false, 0.0), |trial| (trial.is_borne_out(), in_place(&trial)));
        let (agrees, shares): (Vec<bool>, Vec<f64>) = probes.par_iter().map(each).unzip();
        Fit { agrees, in_place: shares.iter().sum::<f64>() / probes.len().max(1) as f64 }
    }

    /// What was learned first is preferred, and what was given comes last.
    fn best_known(&self, probes: &[Probe]) -> (usize, Fit) {
        let mut order = (1..self.known.len()).chain([0]).map(|index| (index, self.fit(probes, &self.known[index])));
        let mut best = order.next().unwrap_or((0, Fit { agrees: Vec::new(), in_place: 0.0 }));
        while best.1.agreeing() < probes.len()
            && let Some(next) = order.next()
        {
            if next.1.merit() > best.1.merit() + GAIN {
                best = next;
            }
        }
        best
    }

    /// New settings, if they serve the probes better than the `known` ones, which gave `fit`.
    fn calibrated(
        &self,
        probes: &[Probe],
        (known, fit): (&Settings, &Fit),
        is_guess: bool,
    ) -> Result<Option<Settings>> {
        // A rule fitted to a capture or two could absorb their faults.
        if probes.len() < FEWEST_ROWS {
            return Ok(None);
        }
        let load = |probe: &Probe| {
            Some((
                Model::new(probe.record.clone(), self.known[0].clone()),
                self.captures.evidence(probe.row.case).ok()?,
            ))
        };
        let loaded: Vec<_> = probes.iter().filter_map(load).take(SAMPLES).collect();
        let samples: Vec<Sample> = loaded.iter().map(|(model, evidence)| Sample { model, evidence }).collect();
        let found = if samples.is_empty() { Ok(None) } else { calibrate(self.renderer, &samples, &|_| ()) };
        let settings = match found {
            Ok(Some(calibration)) if calibration.predicts() => calibration.settings,
            Err(error @ Error::Gpu(_)) => return Err(error),
            Ok(_) | Err(_) => return Ok(None),
        };
        drop(loaded);
        let new = self.fit(probes, &settings);
        // A look alone that mends no row was learned from marks that are out of place, and is the worse for it.
        let is_only_a_look =
            settings.rule() == known.rule() && settings.capture_orientation == known.capture_orientation;
        let mends_nothing = is_only_a_look && new.agreeing() <= fit.agreeing();
        let is_better = if is_guess {
            new.merit() > fit.merit() - GAIN
        } else {
            !mends_nothing && new.merit() > fit.merit() + GAIN
        };
        let is_as_good = |earlier: &&Settings| self.fit(probes, earlier).merit() > new.merit() - GAIN;
        Ok(is_better.then(|| self.earlier.iter().find(is_as_good).cloned().unwrap_or(settings)))
    }
}
