//! `texture-misplaced`, `texture-different` and `uv`.

use glam::DVec2;
use serde_json::json;

use super::{Cause, Clues};
use crate::{
    check::{Fault, Model, Trial},
    compare::{median, rock::RockReading},
    explain::{Statement, rounded},
    input::Uv,
    scene::{Camera, LENGTH_M, Placement, Scene},
};

pub const MISPLACED: Cause = Cause {
    code: "texture-misplaced",
    fault: Fault::Texture,
    group: "texture",
    is_fitted: true,
    propose: propose_placement,
    parameters: |_, _| 1,
    describe: describe_placement,
};

pub const DIFFERENT: Cause = Cause {
    code: "texture-different",
    fault: Fault::Texture,
    group: "texture",
    is_fitted: false,
    propose: propose_other_rock,
    parameters: |_, _| 3,
    describe: describe_other_rock,
};

pub const UV: Cause = Cause {
    code: "uv",
    fault: Fault::Settings,
    group: "texture",
    is_fitted: false,
    propose: propose_projected_uv,
    parameters: |_, _| 0,
    describe: describe_uv,
};

fn propose_projected_uv(clues: &Clues) -> Vec<Model> {
    let is_suspect = clues.trial.rock_fails() && clues.trial.staged.texture.is_none();
    is_suspect.then(|| clues.edited(|model| model.settings.uv = Uv::Projected)).into_iter().collect()
}

fn describe_uv(_: &Trial, _: &Trial) -> Statement {
    Statement {
        message: "The uv setting wraps the photo linearly, as if it were an unwrap, which puts its rock out of place."
            .into(),
        fix: "Set uv = \"projected\", or leave out --uv linear.".into(),
        values: json!({"uv": "projected"}),
    }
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

fn describe_placement(_: &Trial, after: &Trial) -> Statement {
    let scene = &after.staged.scene;
    // The fault is the inverse of its fix.
    let stretch = (1.0 / scene.placement.scale - 1.0) * 100.0;
    let shift = -scene.placement.shift / scene.placement.scale;
    let turn_deg = shift.x * scene.arc.value.span_rad().to_degrees();
    let rise_mm = shift.y * LENGTH_M * 1000.0;
    let parts = [
        (rise_mm, 0.1, ["shifted {} mm towards 30 cm", "shifted {} mm towards 0 cm"]),
        (turn_deg, 0.2, ["turned {}° to the right", "turned {}° to the left"]),
        (stretch.y, 0.1, ["stretched {}% along the core", "shrunk {}% along the core"]),
        (stretch.x, 0.5, ["stretched {}% around the core", "shrunk {}% around the core"]),
    ];
    let parts = parts.iter().filter(|(value, least, _)| value.abs() >= *least);
    let parts: Vec<String> = parts
        .map(|(value, _, words)| words[usize::from(*value < 0.0)].replace("{}", &format!("{:.1}", value.abs())))
        .collect();
    Statement {
        message: format!(
            "The texture is the capture's rock, but {}.",
            if parts.is_empty() { "slightly out of place".into() } else { parts.join(" and ") }
        ),
        fix: "Export the texture again, over exactly the recorded arc and 0–30 cm.".into(),
        values: json!({
            "shift_mm": rounded(rise_mm, 2),
            "turn_deg": rounded(turn_deg, 2),
            "stretch_along_percent": rounded(stretch.y, 2),
            "stretch_around_percent": rounded(stretch.x, 2),
        }),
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

fn describe_other_rock(_: &Trial, _: &Trial) -> Statement {
    Statement {
        message: "The texture shows other rock than the capture: most of it matches nothing within 2 cm of its place."
            .into(),
        fix: "Check that the texture belongs to this measurement, and that it is the right way up.".into(),
        values: json!({}),
    }
}
