//! Tries every cause alone, then the promising ones in pairs, and ranks what agrees.

use glam::DVec3;
use rayon::prelude::*;

use super::causes::{self, Cause, Clues};
use crate::{
    check::{Evidence, Model, Staged, Trial, Verdict},
    compare::{ExtraShape, Reading, Sighting, Standing},
    error::{Error, Result},
    input::{Trio, limits},
    render::Renderer,
    scene::Scene,
};

/// How many partial fixes are carried into the second round.
const BEAM: usize = 5;
/// What a fitted number, and an offset the size of the tolerance, weigh against one more cause.
const PER_PARAMETER: f64 = 0.4;
const PER_TOLERANCE: f64 = 2.0;
/// The complexity of one cause with a few numbers that fits well. Beyond it, pairs of causes are tried too.
const PLAIN: f64 = 3.2;
/// Two trials whose badness differs by less than this are as bad as each other.
const SAME: f64 = 0.2;

/// So many dots in their places prove the camera, whatever else is covered.
const VOUCHING_DOTS: usize = 24;

/// Causes, and the trial of their fixes together.
pub struct Solution {
    pub causes: Vec<&'static Cause>,
    pub trial: Trial,
}

struct Search<'a> {
    renderer: &'a Renderer,
    evidence: &'a Evidence,
    original: &'a Trial,
    /// Whether the original's fault [is one among many](is_one_among_many) marks.
    is_camera_proved: bool,
}

/// How far one mark is from agreeing. A fault counts about once, however large it is.
fn mark_badness(reading: &Reading, tolerance_px: f64) -> f64 {
    match (reading.sighting, reading.offset_px()) {
        (_, Some(px)) if px > tolerance_px => (1.0 + (px / tolerance_px).ln() / 3.0).min(2.4),
        (_, Some(px)) => 0.3 * px / tolerance_px,
        (Sighting::Hidden, _) => 0.3,
        _ => 2.5,
    }
}

/// The same of the lines and ticks that fail. They are measured first, in about half of a trial's time.
fn lines_badness(scene: &Scene, readings: &[Reading], tolerance_px: f64) -> f64 {
    let lines =
        scene.marks.iter().zip(readings).filter(|(mark, line)| !mark.kind.is_dot() && line.leans_off(tolerance_px));
    lines.map(|(_, line)| mark_badness(line, tolerance_px)).sum()
}

/// How far a whole trial is from agreeing.
fn badness(trial: &Trial) -> f64 {
    let tolerance_px = trial.staged.tolerance_px();
    let marks = trial.marks.readings.iter().map(|reading| mark_badness(reading, tolerance_px));
    // Rock is measured only once the marks agree. Until then it counts as wrong.
    let rock = match &trial.rock {
        Some(rock) if !rock.fails(tolerance_px) => rock.worst_px().unwrap_or(0.0) / tolerance_px,
        Some(rock) if !rock.differs => 2.0,
        _ => 3.0 * f64::from(trial.staged.texture.is_some()),
    };
    // An extra ellipse stands for a whole trio, with its three dots.
    let extras = trial.marks.extras.iter().map(|extra| match extra.shape {
        ExtraShape::Ellipse { .. } => 10.0,
        ExtraShape::Boh | ExtraShape::Dot => 2.5,
    });
    // Unmeasured marks count as faults, or a model could gain by moving a line and its dots out of sight.
    let unmeasured = unfound(trial).len() + lost_ellipses(trial) * 2;
    marks.sum::<f64>() + rock + extras.sum::<f64>() + 2.5 * unmeasured as f64 + 2.0 * f64::from(trial.is_bare())
}

/// The ids of the marks that a verdict needs, and that were not found within the tolerance.
fn unfound(trial: &Trial) -> Vec<&str> {
    let is_lost = |&mark: &usize| {
        let reading = &trial.marks.readings[mark];
        !reading.should_show() && reading.offset_px().is_none_or(|px| px > trial.staged.tolerance_px())
    };
    trial.undecided().into_iter().filter(is_lost).map(|mark| trial.staged.scene.marks[mark].id.as_str()).collect()
}

fn lost_ellipses(trial: &Trial) -> usize {
    let marks = trial.staged.scene.marks.iter().zip(&trial.marks.readings);
    marks.filter(|(mark, reading)| mark.kind.is_ellipse() && reading.offset_px().is_none()).count()
}

/// The causes tried so far on one trial.
pub struct Tried<'a> {
    search: Search<'a>,
    solved: Vec<Solution>,
    partial: Vec<Solution>,
}

impl<'a> Tried<'a> {
    /// Tries every cause alone.
    pub fn singly(renderer: &'a Renderer, evidence: &'a Evidence, original: &'a Trial) -> Result<Self> {
        let search = Search::new(renderer, evidence, original);
        let singles = search.extend(&[], original)?;
        let (solved, partial) = singles.into_iter().partition(|solution| search.is_mended(&solution.trial));
        Ok(Self { search, solved, partial })
    }

    /// The simplest cause that is enough alone. One that only just agrees may be standing in for two.
    pub fn plain(&self) -> Option<&Solution> {
        let complexity = |solution: &Solution| solution.complexity(self.search.original);
        let simplest = self.solved.iter().min_by(|a, b| complexity(a).total_cmp(&complexity(b)));
        simplest.filter(|solution| complexity(solution) <= PLAIN)
    }

    /// The best explanation, then any that fit as well. Empty if none makes the case agree.
    pub fn solutions(self) -> Result<Vec<Solution>> {
        let has_plain = self.plain().is_some();
        let Self { search, mut solved, mut partial } = self;
        let original = search.original;
        if !has_plain {
            // A change with nothing to fit may be right even where, alone, it brings no mark nearer.
            let is_better = |solution: &Solution| badness(&solution.trial) < badness(original) - SAME;
            partial.retain(|solution| solution.parameters(original) == 0.0 || is_better(solution));
            let promise = |solution: &Solution| badness(&solution.trial) + 2.0 * solution.parameters(original);
            partial.sort_by(|a, b| promise(a).total_cmp(&promise(b)));
            // Those take the longest to measure, and matter only if neither of two faults looks better mended alone.
            let (better, worse): (Vec<_>, Vec<_>) = partial.into_iter().take(BEAM).partition(is_better);
            let pairs = search.pairs(&better)?;
            solved.extend(if pairs.is_empty() { search.pairs(&worse)? } else { pairs });
        }
        Ok(ranked(solved, original))
    }
}

/// The simplest fix by one cause after which a trial agrees.
pub fn by(
    renderer: &Renderer,
    evidence: &Evidence,
    original: &Trial,
    cause: &'static Cause,
) -> Result<Option<Solution>> {
    let mut solved = Search::new(renderer, evidence, original).tried(&[], vec![cause], original)?;
    solved.retain(|solution| solution.trial.verdict() == Verdict::Agree);
    Ok(ranked(solved, original).into_iter().next())
}

fn ranked(mut solved: Vec<Solution>, original: &Trial) -> Vec<Solution> {
    solved.sort_by(|a, b| a.complexity(original).total_cmp(&b.complexity(original)));
    let mut ranked: Vec<Solution> = Vec::new();
    for solution in solved {
        let is_as_good = ranked.first().is_none_or(|best| {
            let worst = |solution: &Solution| solution.trial.worst_px().unwrap_or(0.0);
            solution.complexity(original) <= best.complexity(original) + 0.9 && worst(&solution) <= worst(best) + 0.2
        });
        if is_as_good && ranked.iter().all(|other| !other.has_causes_of(&solution)) {
            ranked.push(solution);
        }
    }
    ranked
}

/// Whether only one BOH or one trio fails, and so many other marks are in place that no fault of the camera can be why.
fn is_one_among_many(trial: &Trial) -> bool {
    let dots = trial.staged.scene.marks.iter().zip(&trial.marks.readings).filter(|(mark, _)| mark.kind.is_dot());
    let in_place = dots.filter(|(_, dot)| dot.standing(trial.staged.tolerance_px()) == Standing::InPlace);
    in_place.count() >= VOUCHING_DOTS && causes::only_possible(trial).is_some()
}

impl Solution {
    fn has_causes_of(&self, other: &Self) -> bool {
        let is_shared = |cause: &&Cause| other.causes.iter().any(|&theirs| std::ptr::eq(theirs, *cause));
        self.causes.len() == other.causes.len() && self.causes.iter().all(is_shared)
    }

    /// Whether it moves a BOH and keeps less than a third of the record's points. Any capture can be made to agree in that way,
    /// and a point or two may stay by chance. A trio that has only slid along the core counts as kept.
    pub fn is_another_record(&self, original: &Trial) -> bool {
        /// Points count as the same within this, which is about what a fit of a dot leaves.
        const SAME_M: f64 = 0.001;
        let [was, is] = [original, &self.trial].map(|trial| &trial.staged);
        let kept = |trio: &Trio| {
            let Some(now) = is.model.record.trios.iter().find(|now| now.id == trio.id) else { return 0 };
            // A change of diameter moves a point neither round the core nor along it.
            let flat =
                |point: &DVec3| (point.truncate().normalize_or_zero() * was.scene.radius_m.value).extend(point.z);
            let shifts: Vec<DVec3> = trio.points_m.iter().zip(&now.points_m).map(|(a, b)| flat(b) - flat(a)).collect();
            let has_slid = shifts.iter().all(|shift| shift.distance(DVec3::Z * shifts[0].z) < SAME_M);
            shifts.iter().filter(|shift| has_slid || shift.length() < SAME_M).count()
        };
        let trios = &was.model.record.trios;
        let moves_a_boh = was.scene.facing_rad.value != is.scene.facing_rad.value
            || (0..2).any(|boh| was.scene.boh_deg[boh].value != is.scene.boh_deg[boh].value);
        moves_a_boh && trios.iter().map(kept).sum::<usize>() < trios.len()
    }

    pub fn parameters(&self, original: &Trial) -> f64 {
        let counts =
            self.causes.iter().map(|cause| (cause.parameters)(&original.staged.model, &self.trial.staged.model));
        counts.sum::<usize>() as f64
    }

    fn complexity(&self, original: &Trial) -> f64 {
        let misfit = self.trial.worst_px().unwrap_or(0.0) / original.staged.tolerance_px();
        // What may be a mark of no record's counts as one more cause.
        let causes = self.causes.len() + usize::from(!self.trial.marks.suspects.is_empty());
        causes as f64 + PER_PARAMETER * self.parameters(original) + PER_TOLERANCE * misfit
    }
}

impl<'a> Search<'a> {
    fn new(renderer: &'a Renderer, evidence: &'a Evidence, original: &'a Trial) -> Self {
        Self { renderer, evidence, original, is_camera_proved: is_one_among_many(original) }
    }

    /// Whether a trial agrees, or would but for one mark that was covered in the original too. In a crowd many are always
    /// covered, and it is enough that each mark which failed is now found in its place.
    fn is_mended(&self, trial: &Trial) -> bool {
        let original = self.original;
        // A faint extra mark may go unnoticed under a slightly different model, which is no cure for it.
        let is_only_extra = !original.marks.extras.is_empty()
            && !(0..original.marks.readings.len()).any(|mark| original.mark_fails(mark));
        match trial.verdict() {
            _ if is_only_extra && trial.marks.readings.len() == original.marks.readings.len() => false,
            _ if trial.is_borne_out() => true,
            Verdict::Unproven if self.is_camera_proved && unfound(original).len() > 1 => {
                let is_found = |mark: usize| {
                    let now =
                        trial.staged.scene.marks.iter().position(|now| now.id == original.staged.scene.marks[mark].id);
                    now.and_then(|now| trial.marks.readings[now].offset_px())
                        .is_some_and(|px| px <= trial.staged.tolerance_px())
                };
                (0..original.marks.readings.len()).filter(|&mark| original.mark_fails(mark)).all(is_found)
            }
            Verdict::Unproven => {
                trial.marks.any_seen && unfound(trial).len() == 1 && unfound(trial) == unfound(original)
            }
            _ => false,
        }
    }

    /// `None` for a model that is no fix: it cannot be drawn, is upside down, or has its lines worse than the trial
    /// that it is `to_beat`.
    fn run(&self, model: Model, to_beat: Option<&Trial>) -> Result<Option<Trial>> {
        let staged = match Staged::new(model, self.evidence) {
            Err(Error::File { .. } | Error::Input { .. }) => return Ok(None),
            other => other?,
        };
        let tolerance_px = staged.tolerance_px();
        let most = to_beat.map_or(f64::MAX, |it| lines_badness(&it.staged.scene, &it.marks.readings, tolerance_px));
        let is_hopeful =
            |scene: &Scene, readings: &[Reading]| lines_badness(scene, readings, tolerance_px) < most + SAME;
        let Some(trial) = Trial::if_hopeful(staged, is_hopeful) else { return Ok(None) };
        if self.is_mended(&trial) {
            // Its rock has been measured, and many solutions may be held at once.
            Ok(Some(Trial { frame: None, ..trial.drawn(self.renderer)? }))
        } else {
            Ok(Some(trial))
        }
    }

    /// Each trial of a large image holds copies of it, so one thread takes them all.
    fn least_to_a_thread(&self) -> usize {
        if limits::is_large(&self.evidence.file) { usize::MAX } else { 1 }
    }

    fn propose(&self, cause: &Cause, trial: &Trial) -> Vec<Model> {
        let mut models =
            (cause.propose)(&Clues { original: &self.original.staged.model, trial, evidence: self.evidence });
        models.retain(|model| *model != trial.staged.model);
        models.dedup();
        models
    }

    /// The second causes that mend what each of these leaves.
    fn pairs(&self, firsts: &[Solution]) -> Result<Vec<Solution>> {
        let pairs = firsts
            .par_iter()
            .with_min_len(self.least_to_a_thread())
            .map(|first| self.extend(&first.causes, &first.trial));
        let pairs = pairs.collect::<Result<Vec<_>>>()?.into_iter().flatten();
        Ok(pairs.filter(|solution| self.is_mended(&solution.trial)).collect())
    }

    /// Every proposal of every further cause, tried on top of `trial`.
    fn extend(&self, applied: &[&'static Cause], trial: &Trial) -> Result<Vec<Solution>> {
        let further = causes::ALL.iter().filter(|cause| applied.iter().all(|other| other.changes != cause.changes));
        self.tried(
            applied,
            further.filter(|cause| !(self.is_camera_proved && cause.changes.moves_all())).collect(),
            trial,
        )
    }

    /// The same of only some causes.
    fn tried(&self, applied: &[&'static Cause], further: Vec<&'static Cause>, trial: &Trial) -> Result<Vec<Solution>> {
        let least = self.least_to_a_thread();
        let proposed =
            |cause| self.propose(cause, trial).into_par_iter().with_min_len(least).map(move |model| (cause, model));
        let proposals = further.into_par_iter().with_min_len(least).flat_map(proposed);
        let tried = proposals.map(|(cause, model)| {
            let causes = [applied, &[cause]].concat();
            // A first fix may be right even where it makes things worse. A second has no third to make up for it.
            let Some(next) = self.run(model, Some(trial).filter(|_| !applied.is_empty()))? else { return Ok(None) };
            let next = if badness(&next) < badness(trial) { self.refit(&causes, next)? } else { next };
            Ok(Some(Solution { causes, trial: next }))
        });
        tried.filter_map(Result::transpose).collect()
    }

    /// A first fit rests on marks that were far off, and so were measured coarsely or paired wrongly.
    /// Fits again from where they now are, for as long as that helps.
    fn refit(&self, causes: &[&'static Cause], mut trial: Trial) -> Result<Trial> {
        for _ in 0..3 {
            let before = badness(&trial);
            for cause in causes.iter().filter(|cause| cause.is_fitted) {
                let Some(model) = self.propose(cause, &trial).into_iter().next() else { continue };
                trial = self.run(model, Some(&trial))?.filter(|next| badness(next) < badness(&trial)).unwrap_or(trial);
            }
            if self.is_mended(&trial) || badness(&trial) > before - 0.5 {
                break;
            }
        }
        Ok(trial)
    }
}
