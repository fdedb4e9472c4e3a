//! The known causes. "Adding a cause" in `docs/architecture.md` has every step for a new one.

mod arc;
mod boh;
mod camera;
mod image;
mod missing_trio;
mod moved_trio;
pub mod texture;

use super::Flaw;
use crate::{
    check::{Evidence, Fault, Model, Staged, Trial},
    compare::Reading,
    scene::MarkKind,
};

/// What a cause has to go on.
pub struct Clues<'a> {
    /// The model as the user gave it.
    pub original: &'a Model,
    /// The latest trial, which may have fixes in it already, this cause's own among them. So it may have trios that
    /// `original` lacks. Those were fitted to the capture, and need no mending.
    pub trial: &'a Trial,
    pub evidence: &'a Evidence,
}

impl Clues<'_> {
    fn model(&self) -> &Model {
        &self.trial.staged.model
    }

    /// The latest model with one change.
    fn edited(&self, edit: impl FnOnce(&mut Model)) -> Model {
        let mut model = self.model().clone();
        edit(&mut model);
        model
    }

    fn any_mark_fails(&self) -> bool {
        self.trial.marks.fail(self.trial.staged.tolerance_px())
    }
}

/// What of a model a cause changes. Two causes that change the same thing are never paired, and must share a variant: each
/// [`Cause::flaw`] is given the model with both fixes in it, and would take the other's edit for its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Changes {
    BohAngles,
    BohHalves,
    Diameter,
    Fov,
    Projection,
    ArcCentre,
    ArcWidth,
    Rows,
    Orientation,
    Points,
    AddedTrios,
    RemovedTrios,
    Texture,
}

impl Changes {
    /// Whether it moves every mark in the image.
    pub fn moves_all(self) -> bool {
        use Changes::{ArcCentre, Diameter, Fov, Orientation, Projection, Rows};
        matches!(self, ArcCentre | Diameter | Fov | Orientation | Projection | Rows)
    }

    /// Whether it shows in the marks themselves, however the picture is framed.
    pub fn is_of_marks(self) -> bool {
        use Changes::{AddedTrios, BohAngles, BohHalves, Diameter, Points, RemovedTrios};
        matches!(self, BohAngles | BohHalves | Diameter | Points | AddedTrios | RemovedTrios)
    }
}

/// One thing that can be wrong.
pub struct Cause {
    pub fault: Fault,
    pub changes: Changes,
    /// Whether proposing again, from the result, refines the fix instead of undoing it.
    pub is_fitted: bool,
    /// Models in which this is put right, likeliest first. None if the clues rule it out.
    pub propose: fn(&Clues) -> Vec<Model>,
    /// How many numbers were fitted between the original model and the fixed one.
    pub parameters: fn(&Model, &Model) -> usize,
    /// What was wrong, from the original trial and the one that agrees.
    pub flaw: fn(&Trial, &Trial) -> Flaw,
}

/// The one cause that could be at fault, if only one BOH fails, or only one trio while another is in place. The other
/// marks then vouch for the camera, if they are so much nearer to their places that no camera could have moved both.
pub fn only_possible(trial: &Trial) -> Option<&'static Cause> {
    let Staged { model, scene, .. } = &trial.staged;
    let failing = scene.marks.iter().enumerate().filter(|&(mark_index, _)| trial.mark_fails(mark_index));
    let mut owners = failing.map(|(_, mark)| match mark.kind {
        MarkKind::Boh(boh) | MarkKind::Tick { boh: Some(boh) } => (Some(boh), None),
        kind => (None, kind.trio()),
    });
    let first = owners.next().filter(|first| trial.marks.extras.is_empty() && owners.all(|other| other == *first))?;
    vouch_for_the_camera(trial).then_some(())?;
    match first {
        (Some(_), _) => Some(&boh::ANGLE),
        (_, Some(_)) if model.record.trios.len() > 1 => Some(&moved_trio::MOVED),
        _ => None,
    }
}

/// Whether the marks that are within the tolerance are far nearer to their places than the worst one that fails.
fn vouch_for_the_camera(trial: &Trial) -> bool {
    /// A wrong FOV may take one trio this many times as far from its place as it takes the other marks.
    const LEVER: f64 = 6.0;
    /// One mark in this many is passed over, since in a crowd some are read badly.
    const STRAYS: usize = 10;
    let readings = || trial.marks.readings.iter();
    let fails = |reading: &&Reading| reading.fails(trial.staged.tolerance_px());
    let worst_px = readings().filter(fails).map(|reading| reading.offset_px().unwrap_or(f64::MAX)).fold(0.0, f64::max);
    let is_in_place = |reading: &&Reading| !reading.leans_off(trial.staged.tolerance_px());
    let others_px: Vec<f64> = readings().filter(is_in_place).filter_map(Reading::offset_px).collect();
    others_px.iter().filter(|&&px| LEVER * px > worst_px).count() <= others_px.len() / STRAYS
}

/// All are tried, and their order only breaks a tie.
pub static ALL: &[Cause] = &[
    boh::ANGLE,
    boh::SWAPPED,
    camera::DIAMETER,
    camera::FOV,
    camera::PROJECTION,
    arc::CENTRE,
    arc::WIDTH,
    image::BANDS,
    image::AXIAL_CROP,
    image::FLIPPED,
    image::MIRRORED,
    image::ROTATED,
    moved_trio::MOVED,
    missing_trio::NOT_IN_RECORD,
    missing_trio::NOT_IN_CAPTURE,
    texture::MISPLACED,
    texture::DIFFERENT,
    texture::UV,
];
