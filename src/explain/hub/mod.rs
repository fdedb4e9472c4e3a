//! Why Hub's screenshot differs. Each known fault of a Hub is tried by drawing it the same wrong way.
//!
//! Faults of the camera and the texture come first, in [`layouts`], since they move everything.
//! Whatever is still wrong with Hub's own marks after that is named in [`marks`].

mod layouts;
mod marks;
mod mesh;

use std::mem::discriminant;

use super::{
    Diagnosis,
    flaw::{Flaw, HubFlaw},
};
use crate::{
    check::{Evidence, Fault, HubCheck, HubModel, Shown, Staged, Verdict},
    error::Result,
    render::Renderer,
};

/// Rock that is within this many tolerances of its place is nearly in it.
const NEARLY: f64 = 1.5;

/// A fault that Hub may have, and what Hub would then draw.
struct Suspect {
    flaw: HubFlaw,
    model: HubModel,
}

/// A screenshot that disagrees.
struct Inquiry<'a> {
    renderer: &'a Renderer,
    staged: &'a Staged,
    check: &'a HubCheck,
}

impl Inquiry<'_> {
    fn emulate(&self, model: &HubModel) -> Result<HubCheck> {
        HubCheck::of(self.renderer, self.staged, &self.check.screenshot, model.clone())
    }

    /// Two values of one fault, such as a FOV of 45° and one of 50°, may both be within the tolerance.
    fn closest_of_its_kind(
        &self,
        first: (Suspect, HubCheck),
        others: impl Iterator<Item = Suspect>,
    ) -> Result<(Suspect, HubCheck)> {
        let kind = discriminant(&first.0.flaw);
        let mut closest = first;
        for other in others.filter(|other| discriminant(&other.flaw) == kind) {
            let emulated = self.emulate(&other.model)?;
            if emulated.is_faithful()
                && emulated.verdict() != Verdict::Disagree
                && emulated.worst_px() < closest.1.worst_px()
            {
                closest = (other, emulated);
            }
        }
        Ok(closest)
    }

    fn diagnosis(&self, flaw: HubFlaw) -> Diagnosis {
        let fault = if flaw.is_of_screenshot() { Fault::Screenshot } else { Fault::Hub };
        Diagnosis::new(Flaw::Hub(flaw), fault, self.check.worst_px())
    }

    /// The diagnoses for `suspects`, which were drawn together in `emulated`.
    fn conclude(&self, suspects: Vec<Suspect>, emulated: &HubCheck) -> Vec<Diagnosis> {
        let agrees = emulated.verdict() != Verdict::Disagree;
        let after_px = agrees.then(|| emulated.worst_px().unwrap_or(0.0));
        let named = suspects.into_iter().map(|suspect| Diagnosis { after_px, ..self.diagnosis(suspect.flaw) });
        named.chain((!agrees).then(|| self.diagnosis(HubFlaw::Other))).collect()
    }
}

/// `corrected` is the model under which the capture agrees, if the original is not.
pub fn explain(
    renderer: &Renderer,
    evidence: &Evidence,
    staged: &Staged,
    corrected: Option<&Staged>,
    check: &HubCheck,
) -> Result<Vec<Diagnosis>> {
    let inquiry = Inquiry { renderer, staged, check };
    if check.is_blank() {
        return Ok(vec![inquiry.diagnosis(HubFlaw::Blank { is_partly_drawn: check.shown == Shown::Half })]);
    }
    if check.verdict() != Verdict::Disagree {
        return Ok(Vec::new());
    }
    // A Hub that shows the corrected record sides with the capture, and has no fault of its own.
    if let Some(mut corrected) = corrected.cloned() {
        corrected.model.settings.hub_view = Some(check.model.view);
        if HubCheck::run(renderer, &corrected, evidence)?.is_some_and(|check| check.is_faithful()) {
            return Ok(Vec::new());
        }
    }
    for suspect in layouts::guesses(&inquiry) {
        let emulated = inquiry.emulate(&suspect.model)?;
        // A guess that only hides the marks explains nothing.
        if emulated.verdict() != Verdict::Disagree && emulated.marks.worst_px().is_some() {
            return Ok(inquiry.conclude(vec![suspect], &emulated));
        }
    }
    if let Some(seen) = check.other_arc.filter(|_| !check.marks.fail(check.tolerance_px)) {
        return Ok(vec![inquiry.diagnosis(HubFlaw::ArcWidth { recorded: staged.scene.arc.value, seen })]);
    }
    // If no layout explains everything, the one that has the rock in place and leaves the fewest marks astray.
    let mut nearest: Option<(Suspect, HubCheck)> = None;
    let mut suspects = layouts::suspects(&inquiry).into_iter();
    while let Some(suspect) = suspects.next() {
        let emulated = inquiry.emulate(&suspect.model)?;
        if emulated.verdict() != Verdict::Disagree {
            let (suspect, emulated) = inquiry.closest_of_its_kind((suspect, emulated), suspects)?;
            // A wrong layout may only have made the marks too unclear to fail.
            if !emulated.is_faithful() && !check.rock_fails() {
                let (of_marks, redrawn) = marks::suspects(&inquiry, check.clone())?;
                if of_marks.len() == 1 && redrawn.is_faithful() {
                    return Ok(inquiry.conclude(of_marks, &redrawn));
                }
            }
            return Ok(inquiry.conclude(vec![suspect], &emulated));
        }
        let to_beat = nearest.as_ref().map(|(_, nearest)| nearest).or((!check.rock_fails()).then_some(check));
        if !emulated.rock_fails() && to_beat.is_none_or(|other| 2 * marks::faults(&emulated) <= marks::faults(other)) {
            nearest = Some((suspect, emulated));
        }
    }
    if let Some(flaw) = (check.rock_fails() && nearest.is_none()).then(|| mesh::coarse(&inquiry)).flatten() {
        return Ok(vec![inquiry.diagnosis(flaw)]);
    }
    // A line that is out of place can pull plain rock beside it a little way, so the marks may still explain everything.
    let is_nearly_laid = !check.rock.fails(NEARLY * check.tolerance_px);
    let relaid = nearest.map(|(suspect, emulated)| (Some(suspect), emulated));
    let mut bases: Vec<_> = relaid.into_iter().chain(is_nearly_laid.then(|| (None, check.clone()))).collect();
    // A wrong layout may seem nearer only because it hides a mark, so the account with the fewest faults is tried first.
    bases.sort_by_key(|(layout, base)| usize::from(layout.is_some()) + marks::faulty_parts(base));
    let mut first = None;
    for (layout, base) in bases {
        let (of_marks, emulated) = marks::suspects(&inquiry, base)?;
        let account = inquiry.conclude(layout.into_iter().chain(of_marks).collect(), &emulated);
        if emulated.verdict() != Verdict::Disagree {
            return Ok(account);
        }
        first.get_or_insert(account);
    }
    Ok(first.unwrap_or_else(|| inquiry.conclude(Vec::new(), check)))
}
