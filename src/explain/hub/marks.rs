//! Faults of Hub's own marks, once its rock is in place. Each is put into the model, and the model is drawn again.

use std::mem::discriminant;

use glam::{DVec2, Vec2, Vec4Swizzles};

use super::{Inquiry, Suspect};
use crate::{
    check::{HubCheck, HubModel},
    compare::{self, ExtraShape, Guides, Sighting},
    error::Result,
    explain::flaw::HubFlaw,
    input::Half,
    scene::{Mark, MarkKind, Scene, Side, signed_deg},
};

/// Edits a model to have a fault that a check shows, and says which. `None` if it shows none of this kind.
type Step = fn(&Inquiry, &HubCheck) -> Option<Suspect>;

/// What is wrong with the marks in `base`, and the check with all of that drawn.
pub(super) fn suspects(inquiry: &Inquiry, base: HubCheck) -> Result<(Vec<Suspect>, HubCheck)> {
    let mut suspects = Vec::new();
    let mut check = base;
    // A dot may show only once its ellipse is in place, so trios get a second turn.
    for step in [swapped as Step, turned, moved, moved, discs, sunk, missing] {
        let Some(suspect) = step(inquiry, &check) else { continue };
        let emulated = inquiry.emulate(&suspect.model)?;
        if faulty_parts(&emulated) <= faulty_parts(&check) && is_any_eased(&check, &emulated) {
            suspects.retain(|earlier: &Suspect| discriminant(&earlier.flaw) != discriminant(&suspect.flaw));
            suspects.push(suspect);
            check = emulated;
        }
    }
    Ok((suspects, check))
}

pub(super) fn faults(check: &HubCheck) -> usize {
    failing(check).count() + check.marks.extras.len()
}

/// The same with each trio counted once, since its dots may show to be out of place only once its ellipse is not.
pub(super) fn faulty_parts(check: &HubCheck) -> usize {
    let mut trios: Vec<Option<usize>> = failing(check).map(|(_, mark)| mark.kind.trio()).collect();
    trios.dedup_by(|next, last| next.is_some() && next == last);
    trios.len() + check.marks.extras.len()
}

/// Whether any fault is gone, or at least halved: a mark that is far out is first found only roughly.
fn is_any_eased(before: &HubCheck, after: &HubCheck) -> bool {
    let offset_px =
        |check: &HubCheck, mark_index: usize| check.marks.readings[mark_index].offset_px().unwrap_or(f64::INFINITY);
    let is_eased = |(mark_index, mark): (usize, &Mark)| {
        let mut same = failing(after).filter(|(_, other)| other.id == mark.id);
        same.all(|(other, _)| offset_px(after, other) < offset_px(before, mark_index) / 2.0)
    };
    after.marks.extras.len() < before.marks.extras.len() || failing(before).any(is_eased)
}

/// The marks that are out of place or missing, each with its index.
fn failing(check: &HubCheck) -> impl Iterator<Item = (usize, &Mark)> {
    check
        .model
        .scene
        .marks
        .iter()
        .enumerate()
        .filter(|(mark_index, _)| check.marks.readings[*mark_index].fails(check.tolerance_px))
}

fn misplaced(check: &HubCheck) -> impl Iterator<Item = (usize, &Mark)> {
    failing(check).filter(|(mark_index, _)| check.marks.readings[*mark_index].sighting != Sighting::Missing)
}

fn suspect(flaw: HubFlaw, check: &HubCheck, scene: Scene) -> Suspect {
    Suspect { flaw, model: HubModel { scene, ..check.model.clone() } }
}

/// `scene` with its BOHs and ticks drawn again, at these angles and with BOH1 on this half.
fn with_bohs(inquiry: &Inquiry, scene: &Scene, boh_deg: [f64; 2], boh1_half: Half) -> Scene {
    let mut scene = Scene { boh1_half, ..scene.clone() };
    scene.boh_deg.iter_mut().zip(boh_deg).for_each(|(angle, degrees)| angle.value = degrees);
    scene.redraw_bohs(&inquiry.staged.model.settings);
    scene
}

fn swapped(inquiry: &Inquiry, check: &HubCheck) -> Option<Suspect> {
    check.marks.extras.iter().find(|extra| matches!(extra.shape, ExtraShape::Boh))?;
    let scene = &check.model.scene;
    let boh1_half = if scene.boh1_half == Half::Lower { Half::Upper } else { Half::Lower };
    let boh_deg = scene.boh_deg.each_ref().map(|angle| angle.value);
    Some(suspect(HubFlaw::BohsSwapped { boh1_half }, check, with_bohs(inquiry, scene, boh_deg, boh1_half)))
}

fn turned(inquiry: &Inquiry, check: &HubCheck) -> Option<Suspect> {
    let scene = &check.model.scene;
    let recorded_deg = scene.boh_deg.each_ref().map(|angle| angle.value);
    let mut drawn_deg = recorded_deg;
    for (mark_index, mark) in misplaced(check) {
        let (MarkKind::Boh(boh), Some(theta_rad)) = (mark.kind, check.drawn[mark_index].theta_rad()) else { continue };
        drawn_deg[boh] += signed_deg(theta_rad.to_degrees() - recorded_deg[boh]);
    }
    let flaw = HubFlaw::BohAngles { recorded_deg, drawn_deg };
    (drawn_deg != recorded_deg).then(|| suspect(flaw, check, with_bohs(inquiry, scene, drawn_deg, scene.boh1_half)))
}

fn moved(_: &Inquiry, check: &HubCheck) -> Option<Suspect> {
    let mut scene = check.model.scene.clone();
    let moved: Vec<(usize, &Mark)> = misplaced(check)
        .filter(|(mark_index, mark)| mark.kind.trio().is_some() && !check.moved_discs.contains(mark_index))
        .collect();
    let offset_px = |mark_index: usize| check.marks.readings[mark_index].offset_px().unwrap_or(0.0);
    // A point that moves takes its ellipse with it, so a point is the better name for the fault.
    let &(worst, named) = moved
        .iter()
        .max_by(|a, b| a.1.kind.is_dot().cmp(&b.1.kind.is_dot()).then(offset_px(a.0).total_cmp(&offset_px(b.0))))?;
    for &(mark_index, mark) in &moved {
        scene.marks[mark_index] = mark.in_place_of(&check.drawn[mark_index]);
    }
    let Sighting::Found { at, seen_at } = check.marks.readings[worst].sighting else { return None };
    let flaw = HubFlaw::TrioMoved {
        marks: moved.iter().map(|(_, mark)| mark.id.clone()).collect(),
        worst: named.id.clone(),
        offset_mm: scene.apart(&check.camera(), at, seen_at).0,
        offset_px: offset_px(worst),
    };
    Some(suspect(flaw, check, scene))
}

/// A disc in another plane than its trio, whose ellipse and dots are in place.
fn discs(_: &Inquiry, check: &HubCheck) -> Option<Suspect> {
    let scene = &check.model.scene;
    let id = |mark_index: usize| scene.marks[mark_index].disc_id();
    let &first = check.moved_discs.first()?;
    let Sighting::Found { at, seen_at } = check.marks.readings[first].sighting else { return None };
    let flaw = HubFlaw::TrioMoved {
        marks: check.moved_discs.iter().filter_map(|&mark_index| id(mark_index)).collect(),
        worst: id(first)?,
        offset_mm: scene.apart(&check.camera(), at, seen_at).0,
        offset_px: at.distance(seen_at),
    };
    Some(Suspect { flaw, model: HubModel { has_moved_discs: true, ..check.model.clone() } })
}

fn lost(check: &HubCheck) -> impl Iterator<Item = &Mark> {
    failing(check)
        .filter(|(mark_index, _)| check.marks.readings[*mark_index].sighting == Sighting::Missing)
        .map(|(_, mark)| mark)
}

fn without(check: &HubCheck, ids: Vec<String>, flaw: fn(Vec<String>) -> HubFlaw) -> Option<Suspect> {
    let mut scene = check.model.scene.clone();
    scene.marks.retain(|mark| !ids.contains(&mark.id));
    (!ids.is_empty()).then(|| suspect(flaw(ids), check, scene))
}

/// Ellipses of which only the corners stand out of the core.
fn sunk(_: &Inquiry, check: &HubCheck) -> Option<Suspect> {
    /// A place has the ellipse's ink if it has this share of its colourfulness. So many places must, clear of any dot.
    const INKED: f32 = 0.5;
    const LEAST_PLACES: usize = 6;
    let (scene, camera) = (&check.model.scene, check.camera());
    let image = &check.screenshot.chart.as_ref().and(Some(&check.screenshot.picture))?.opaque;
    let guides = Guides::new(scene, camera, image);
    let dots: Vec<DVec2> = scene.marks.iter().filter_map(|mark| Some(camera.project(mark.point()?))).collect();
    let dot_px = scene.look.dot.map_or(0.0, |style| style.width_px[1].into());
    let has_scraps = |mark: &&Mark| {
        let ink = compare::ycc(compare::matte::rgb(mark.color)).yz();
        let stations = guides.stations(&mark.paths(&camera, scene.radius_m.value, Side::Near), 1.0);
        let clear = stations.iter().filter(|station| dots.iter().all(|dot| dot.distance(station.at) > dot_px));
        let is_inked = |color: Vec2| color.dot(ink) > INKED * ink.length_squared() && color.angle_to(ink).abs() < 0.3;
        clear.filter(|station| is_inked(compare::pixel(image, station.at.as_ivec2()).yz())).count() >= LEAST_PLACES
    };
    let ellipses = || lost(check).filter(|mark| mark.kind.is_ellipse());
    ellipses().find(has_scraps)?;
    without(check, ellipses().map(|mark| mark.id.clone()).collect(), HubFlaw::EllipsesSunk)
}

fn missing(_: &Inquiry, check: &HubCheck) -> Option<Suspect> {
    without(check, lost(check).map(|mark| mark.id.clone()).collect(), HubFlaw::MarksMissing)
}
