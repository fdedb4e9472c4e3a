//! Where a row's capture has each of its structures, and how surely.

use super::{judge::Seen, outcome::Cause};
use crate::{
    check::{Staged, Trial, Verdict},
    conventions::{Conventions, geometry::Geometry},
    explain::flaw::{Flaw, Reversal},
    input::Trio,
    report::causes,
    scene::{Hole, MarkKind, Plane, Scene},
};

/// What a capture says of its record.
pub struct Finding {
    /// Of the record as it stands.
    pub trial: Trial,
    /// The best explanation's.
    pub flaws: Vec<Flaw>,
    /// The trial under each explanation that makes the capture agree, best first.
    pub mended: Vec<Trial>,
}

/// Where a row's core is.
pub struct Placed<'a> {
    pub hole: Option<&'a Hole>,
    pub base_m: Option<f64>,
}

impl Placed<'_> {
    pub fn geometry(&self, scene: &Scene, trio: &Trio) -> Option<Geometry> {
        Geometry::new(scene, trio, self.hole, self.base_m)
    }
}

impl Finding {
    pub fn causes(&self) -> Vec<Cause> {
        if self.flaws.is_empty() && self.trial.verdict() != Verdict::Agree {
            return vec![Cause::new("not-measured", "A BOH or an ellipse is too covered or unclear to measure.")];
        }
        self.flaws.iter().map(causes::statement).map(|it| Cause::new(it.code, it.message)).collect()
    }

    /// The model under which the capture agrees, unless another explanation fits as well with another record.
    pub fn only_reading(&self) -> Option<&Staged> {
        let (best, rivals) = self.mended.split_first()?;
        let is_alone = rivals.iter().all(|rival| rival.staged.model.record == best.staged.model.record);
        // A point whose dot does not show is put behind the core, where nobody tapped.
        let is_guessed = |flaw: &Flaw| matches!(flaw, Flaw::TriosNotInRecord(trios) if trios.iter().any(|trio| !trio.are_all_dots_seen));
        (is_alone && best.verdict() == Verdict::Agree && !self.flaws.iter().any(is_guessed)).then_some(&best.staged)
    }

    /// Where the capture has a trio. With no explanation, one whose own marks agree is still proved.
    pub fn seen(&self, id: &str, placed: &Placed, conventions: &Conventions) -> Seen {
        let Staged { model, scene, .. } = &self.trial.staged;
        let edited = model.record.trios.iter().position(|trio| trio.id == id && trio.is_edited);
        let is_elsewhere = |mark: usize| scene.marks[mark].kind.trio() == edited && self.trial.mark_fails(mark);
        if self.flaws.iter().any(leaves_all_in_doubt) {
            return Seen::Otherwise;
        } else if edited.is_some() && (0..scene.marks.len()).any(is_elsewhere) {
            return Seen::BeforeAnEdit;
        }
        let proved = |trial: &Trial| {
            let Staged { model, scene, .. } = &trial.staged;
            let trio = model.record.trios.iter().position(|trio| trio.id == id)?;
            let geometry = placed.geometry(scene, &model.record.trios[trio])?;
            let bohs = [conventions.beta.formula.bohs(&geometry), conventions.attitude.formula.turn.bohs(&geometry)];
            let is_needed = |kind: MarkKind| {
                kind.trio() == Some(trio) || bohs.iter().flatten().any(|&boh| kind == MarkKind::Boh(boh))
            };
            let needed = || (0..scene.marks.len()).filter(|&mark| is_needed(scene.marks[mark].kind));
            let undecided = trial.undecided();
            let is_sound = |mark: usize| !trial.mark_fails(mark) && !undecided.contains(&mark);
            let is_found = |mark: usize| {
                scene.marks[mark].kind.trio().is_some() && trial.marks.readings[mark].offset_px().is_some()
            };
            (trial.marks.any_seen && needed().all(is_sound) && needed().any(is_found)).then_some(geometry)
        };
        let trials = if self.mended.is_empty() { std::slice::from_ref(&self.trial) } else { &self.mended };
        match proved(&trials[0]) {
            Some(geometry) => {
                let bounds = bounds(&trials[0], id).into_iter().map(|plane| geometry.with_plane(plane));
                Seen::At {
                    bounds: bounds.collect(),
                    rivals: trials[1..].iter().map(proved).collect(),
                    geometry: geometry.into(),
                }
            }
            None if self.trial.verdict() == Verdict::Disagree => Seen::Otherwise,
            None => Seen::Not,
        }
    }
}

/// Whether a cause leaves it open which of the record and the capture has the rock as it is, or how to read the capture.
pub fn leaves_all_in_doubt(flaw: &Flaw) -> bool {
    match *flaw {
        Flaw::Conventions { .. } | Flaw::Unrelated | Flaw::NotTheCapture => true,
        Flaw::Orientation { assumed, seen } => Reversal::between(assumed, seen) == Reversal::Mirrored,
        _ => false,
    }
}

/// A trio's plane with each end of its ellipse, and then the middle, moved each way by two standard errors.
fn bounds(trial: &Trial, id: &str) -> Vec<Plane> {
    let Staged { model, scene, .. } = &trial.staged;
    let (camera, radius_m) = (trial.staged.camera(), scene.radius_m.value);
    let found = || {
        let trio = model.record.trios.iter().position(|trio| trio.id == id)?;
        let ellipse = scene.find(MarkKind::Ellipse { trio })?;
        let (plane, reading) = (scene.marks[ellipse].plane()?, &trial.marks.readings[ellipse]);
        if let Some(bound_px) = reading.plane_px {
            let points = model.record.trios[trio].points_m[..].try_into().ok()?;
            return Some((points, plane.normal * bound_px / camera.px_per_m.y));
        }
        let seen = &reading.seen;
        let on_plane = |pixel| {
            let (theta, z_m) = camera.unproject(pixel, radius_m);
            let point = scene.surface_point(theta, z_m);
            point - plane.normal * plane.height_m(point)
        };
        let places = [*seen.first()?, seen[seen.len() / 2], *seen.last()?].map(on_plane);
        let error_m = reading.offset_px()?.hypot(2.0 * reading.uncertainty_px) / camera.px_per_m.y;
        Some((places, plane.normal * error_m))
    };
    let Some((places, error_m)) = found() else { return Vec::new() };
    let moved = |(index, way): (usize, f64)| {
        let mut places = places;
        places[index] += error_m * way;
        Plane::through(&places)
    };
    (0..3).flat_map(|index| [(index, -1.0), (index, 1.0)]).filter_map(moved).collect()
}
