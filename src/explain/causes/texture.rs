//! `texture-misplaced`, `texture-different` and `uv`.

use glam::DVec2;

use super::{Cause, Changes, Clues};
use crate::{
    check::{Fault, Model, Trial},
    compare::rock::RockReading,
    explain::Flaw,
    input::Uv,
    numbers::median,
    scene::{Camera, LENGTH_M, Placement, Scene},
};

pub const MISPLACED: Cause = Cause {
    fault: Fault::Texture,
    changes: Changes::Texture,
    is_fitted: true,
    propose: propose_placement,
    parameters: |_, _| 1,
    flaw: placement_flaw,
};

pub const DIFFERENT: Cause = Cause {
    fault: Fault::Texture,
    changes: Changes::Texture,
    is_fitted: false,
    propose: propose_other_rock,
    parameters: |_, _| 3,
    flaw: |_, _| Flaw::TextureDifferent,
};

pub const UV: Cause = Cause {
    fault: Fault::Settings,
    changes: Changes::Texture,
    is_fitted: false,
    propose: propose_projected_uv,
    parameters: |_, _| 0,
    flaw: |_, _| Flaw::LinearUv,
};

fn propose_projected_uv(clues: &Clues) -> Vec<Model> {
    let is_suspect = clues.trial.rock_fails() && clues.trial.staged.texture.is_none();
    is_suspect.then(|| clues.edited(|model| model.settings.uv = Uv::Projected)).into_iter().collect()
}

/// The placement that would move each matched block to where the image has it.
fn refitted(scene: &Scene, camera: &Camera, rock: &RockReading) -> Option<Placement> {
    let place = |pixel| scene.shares(camera, pixel);
    let sampled = rock.matches.iter().step_by(rock.matches.len().div_ceil(200).max(1));
    let pairs: Vec<(DVec2, DVec2)> = sampled.map(|block| (place(block.at), place(block.at + block.shift_px))).collect();
    if pairs.len() < 6 {
        return None;
    }
    // Theil and Sen's line: the median slope, which blocks that were paired wrongly do not move.
    let line = |axis: usize| {
        let slopes =
            pairs.iter().flat_map(|a| pairs.iter().map(move |b| (b.0[axis] - a.0[axis], b.1[axis] - a.1[axis])));
        let slope =
            median(slopes.filter(|(run, _)| *run > 0.15).map(|(run, rise)| rise / run)).unwrap_or(1.0).clamp(0.5, 2.0);
        DVec2::new(slope, median(pairs.iter().map(|(from, to)| to[axis] - slope * from[axis])).unwrap_or(0.0))
    };
    let across = line(0);
    let along = line(1);
    let scale = DVec2::new(across.x, along.x);
    let shift = DVec2::new(across.y, along.y);
    Some(Placement { scale: scene.placement.scale * scale, shift: scene.placement.shift * scale + shift })
}

fn propose_placement(clues: &Clues) -> Vec<Model> {
    let staged = &clues.trial.staged;
    let is_suspect = |rock: &&RockReading| {
        !rock.is_self && (rock.fails(staged.tolerance_px()) || staged.model.texture != clues.original.texture)
    };
    let placement =
        clues.trial.rock.as_ref().filter(is_suspect).and_then(|rock| refitted(&staged.scene, &staged.camera(), rock));
    placement.map(|placement| clues.edited(|model| model.texture = Some(placement))).into_iter().collect()
}

fn placement_flaw(_: &Trial, after: &Trial) -> Flaw {
    let scene = &after.staged.scene;
    // The fault is the inverse of its fix.
    let shift = -scene.placement.shift / scene.placement.scale;
    Flaw::TextureMisplaced {
        rise_mm: shift.y * LENGTH_M * 1000.0,
        turn_deg: shift.x * scene.arc.value.span_rad().to_degrees(),
        stretch_percent: (1.0 / scene.placement.scale - 1.0) * 100.0,
    }
}

/// Leaving the texture out always agrees, so it is proposed only when next to nothing matches.
fn propose_other_rock(clues: &Clues) -> Vec<Model> {
    let is_other = |rock: &RockReading| !rock.is_self && rock.differs && rock.matches.len() * 2 < rock.unmatched.len();
    clues
        .trial
        .rock
        .as_ref()
        .is_some_and(is_other)
        .then(|| clues.edited(|model| model.texture = None))
        .into_iter()
        .collect()
}
