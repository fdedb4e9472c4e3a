//! What changed between two renders of one case, told by its marks. The old one is measured as a capture is, against the
//! scene of the new one.

use std::sync::Arc;

use glam::DVec2;
use image::RgbaImage;

use super::{Capture, Staged};
use crate::{
    compare::{self, Guides, Sighting, pixels::difference, rock},
    input::{Color, Look},
    scene::{MarkKind, Scene},
};

/// A mark or the rock has moved if it is further than this from where it was. Measuring a render errs by about a third of it.
const MOVED_PX: f64 = 0.25;
/// Two pixels have one colour if they are within these levels, which is what two adapters differ by.
const SAME_LEVELS: u8 = 2;
/// A pixel is on an edge if one beside it differs by these levels.
const EDGE_LEVELS: u8 = 12;
/// Our own lines and dots reach no further than this from their centres, and no nearer.
const MARK_PX: [f64; 2] = [0.6, 7.0];

/// One way in which a golden changed.
#[derive(Debug, Clone, PartialEq)]
pub enum Change {
    Resized {
        old: (u32, u32),
        new: (u32, u32),
    },
    Turned {
        boh: String,
        degrees: f64,
    },
    /// A trio or a tick, by its id.
    Moved {
        id: String,
        mm: f64,
    },
    Recolored(String),
    /// It was not in the old render, or was far from here.
    Appeared(String),
    /// How many marks the old render had that the new one lacks.
    Gone(usize),
    RockSlid {
        mm: f64,
    },
    OtherRock,
    /// The rock or the backdrop has other levels, and is where it was.
    Shaded,
    Edges,
}

/// `staged` is the case that `new` is the field view of.
pub fn between(staged: &Staged, old: &RgbaImage, new: &RgbaImage) -> Vec<Change> {
    if old.dimensions() != new.dimensions() || new.dimensions() != staged.capture.framing.size {
        return of_any_view(old, new).into_iter().collect();
    }
    // A render has our own pen, whatever the app's is.
    let mut scene = staged.scene.in_look(Look { lifts: staged.scene.look.lifts, ..Look::UNKNOWN });
    let mut changes = restore_colors(&mut scene, staged, old, new);
    let before = Capture::whole(Arc::new(old.clone()), Vec::new());
    let guides = Guides::new(&scene, staged.camera(), old);
    changes.extend(of_marks(&guides, &before, new));

    let rock = rock::measure(&guides, new, None, before.marked(), rock::Blocks::of_rock(guides.size.y), MOVED_PX);
    let slid = rock.worst.filter(|worst| worst.shift_px.length() > MOVED_PX);
    let slid =
        slid.map(|worst| Change::RockSlid { mm: scene.apart(&guides.camera, worst.at, worst.at + worst.shift_px).0 });
    changes.extend(rock.differs.then_some(Change::OtherRock).or(slid));
    if changes.is_empty() {
        changes.push(of_any_view(old, new).unwrap_or(Change::Shaded));
    }
    changes
}

/// What can be said with no scene.
pub fn of_any_view(old: &RgbaImage, new: &RgbaImage) -> Option<Change> {
    if old.dimensions() != new.dimensions() {
        return Some(Change::Resized { old: old.dimensions(), new: new.dimensions() });
    }
    // A pixel of an edge that is only drawn another way keeps a colour between those beside it, and moves less than half across.
    let is_on_an_edge = |x: u32, y: u32, levels: u8| {
        let beside = [(1, 0), (-1, 0), (0, 1), (0, -1)].into_iter();
        let beside = beside.filter_map(|(right, down)| {
            old.get_pixel_checked(x.wrapping_add_signed(right), y.wrapping_add_signed(down))
        });
        beside.map(|other| difference(&other.0, &old[(x, y)].0)).any(|step| step >= EDGE_LEVELS && step / 2 >= levels)
    };
    let mut changed =
        old.enumerate_pixels().zip(new.pixels()).map(|((x, y, old), new)| (x, y, difference(&old.0, &new.0)));
    changed.all(|(x, y, levels)| levels <= SAME_LEVELS || is_on_an_edge(x, y, levels)).then_some(Change::Edges)
}

/// The trio's id, or else the mark's own.
fn owner(id: &str, kind: MarkKind) -> String {
    id.rsplit_once('/').filter(|_| kind.trio().is_some()).map_or(id, |(trio, _)| trio).to_owned()
}

fn places(guides: &Guides, mark: usize) -> Vec<DVec2> {
    let near = &guides.marks[mark].near;
    if guides.marks[mark].kind.is_dot() {
        near.concat()
    } else {
        guides.stations(near, 2.0).iter().map(|station| station.at).collect()
    }
}

fn pixel(image: &RgbaImage, at: DVec2) -> [u8; 4] {
    image[((at.x as u32).min(image.width() - 1), (at.y as u32).min(image.height() - 1))].0
}

/// Gives each line that the old render has in its place, but in another colour, that colour, and its trio's dots too.
fn restore_colors(scene: &mut Scene, staged: &Staged, old: &RgbaImage, new: &RgbaImage) -> Vec<Change> {
    let guides = Guides::new(&staged.scene, staged.camera(), old);
    let mut changes = Vec::new();
    for (mark_index, mark) in staged.scene.marks.iter().enumerate().filter(|(_, mark)| !mark.kind.is_dot()) {
        let [red, green, blue] = mark.color.0;
        let mut solid = places(&guides, mark_index);
        solid.retain(|&at| difference(&pixel(new, at), &[red, green, blue, u8::MAX]) <= SAME_LEVELS);
        let Some(was) = solid.get(solid.len() / 2).map(|&at| pixel(old, at)) else { continue };
        let has_it = |at: DVec2| difference(&pixel(old, at), &was) <= SAME_LEVELS;
        // Plain rock is of one colour too, but so is the rock beside it.
        let is_a_line = |&&at: &&DVec2| has_it(at) && DVec2::AXES.iter().any(|way| !has_it(at + way * MARK_PX[1]));
        let is_other = difference(&was, &[red, green, blue, u8::MAX]) > SAME_LEVELS;
        if is_other && 4 * solid.iter().filter(is_a_line).count() > 3 * solid.len() {
            let id = owner(&mark.id, mark.kind);
            let alike = scene.marks.iter_mut().filter(|other| owner(&other.id, other.kind) == id);
            alike.for_each(|other| other.color = Color([was[0], was[1], was[2]]));
            changes.push(Change::Recolored(id));
        }
    }
    changes
}

fn of_marks(guides: &Guides, before: &Capture, new: &RgbaImage) -> Vec<Change> {
    let scene = guides.scene;
    let marks = compare::measure(guides, before.marked());
    // Field's own marks are in both renders, and need not be in their places. So a mark counts only if its pixels changed.
    let has_changed = |at: DVec2| difference(&pixel(&before.image, at), &pixel(new, at)) > EDGE_LEVELS;
    let has_changed_near = |&at: &DVec2| {
        let reaches = (0..=MARK_PX[1] as i32).map(|px| f64::from(px).max(MARK_PX[0]));
        reaches.flat_map(|px| [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].map(|way| at + way * px)).any(has_changed)
    };
    let mut changes: Vec<Change> = Vec::new();
    let mut is_last_a_dot = false;
    for (mark_index, (mark, reading)) in scene.marks.iter().zip(&marks.readings).enumerate() {
        let places = places(guides, mark_index);
        let goes_with_its_boh = mark.kind.is_tick() && changes.iter().any(|it| matches!(it, Change::Turned { .. }));
        if goes_with_its_boh || 4 * places.iter().filter(|at| has_changed_near(at)).count() <= places.len() {
            continue;
        }
        let id = owner(&mark.id, mark.kind);
        let change = match reading.sighting {
            Sighting::Found { at, seen_at } if at.distance(seen_at) > MOVED_PX.max(2.0 * reading.uncertainty_px) => {
                let (mm, degrees) = scene.apart(&guides.camera, at, seen_at);
                if mark.kind.is_boh() {
                    Change::Turned { boh: id.clone(), degrees }
                } else {
                    Change::Moved { id: id.clone(), mm }
                }
            }
            Sighting::Missing => Change::Appeared(id.clone()),
            _ => continue,
        };
        // A trio is told once, by the dot that moved furthest. Its ellipse overstates that where the core curves away.
        let follows_dot = std::mem::replace(&mut is_last_a_dot, mark.kind.is_dot());
        match (changes.last_mut(), change) {
            (Some(Change::Moved { id: last, mm }), Change::Moved { mm: more, .. }) if *last == id => {
                *mm = if follows_dot { mm.max(more) } else { more };
            }
            (Some(Change::Moved { id: last, .. } | Change::Appeared(last)), _) if *last == id => {}
            (_, change) => changes.push(change),
        }
    }
    let is_gone = |extra: &&compare::Extra| {
        let [low, high] = extra.bounds.corners();
        let places =
            (0..=32).flat_map(|y| (0..=32).map(move |x| low + (high - low) * DVec2::new(x.into(), y.into()) / 32.0));
        places.into_iter().any(has_changed)
    };
    let gone = marks.extras.iter().filter(is_gone).count();
    changes.extend((gone > 0).then_some(Change::Gone(gone)));
    changes
}
