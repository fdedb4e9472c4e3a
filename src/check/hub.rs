//! The third side: a screenshot of the real Hub, against our render of the same record and capture.

use std::collections::HashSet;

use glam::DVec2;
use image::RgbaImage;

use super::{Capture, Staged, Verdict};
use crate::{
    compare::{self, Guides, Ink, Marked, Marks, Reading, Sighting, rock::Rock},
    error::Result,
    input::Uv,
    render::{Drawn, Layers, Renderer, Shot},
    scene::{Camera, Framing, Placement, Scene},
    timing::Stage,
};

/// Two lines nearer than this, in the capture's pixels, run into one.
const MERGED_PX: f64 = 5.0;

/// How Hub is supposed to put the texture on and frame it. `explain` tries the known wrong ways.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HubHabits {
    pub uv: Uv,
    pub placement: Placement,
    /// What a careless crop does to the whole picture: it is scaled about the frame's corner, then moved.
    pub zoom: f64,
    pub pan_px: DVec2,
}

impl HubHabits {
    pub fn right(staged: &Staged) -> Self {
        Self { uv: staged.scene.uv, placement: Placement::EXACT, zoom: 1.0, pan_px: DVec2::ZERO }
    }
}

/// A screenshot's measurements, in its own pixels.
pub struct HubCheck {
    pub scene: Scene,
    pub camera: Camera,
    pub size: (u32, u32),
    pub marks: Marks,
    pub rock: Rock,
    /// Never finer than a pixel of the capture, which is all that the texture holds.
    pub tolerance_px: f64,
}

impl HubCheck {
    pub fn run(renderer: &Renderer, staged: &Staged, screenshot: &Capture, habits: HubHabits) -> Result<Self> {
        let scene = Scene { uv: habits.uv, placement: habits.placement, ..staged.scene.clone() };
        let size = screenshot.framing.size;
        let mut camera = scene.as_hub_frames_it().camera(Framing::whole(size));
        if let Camera::Pinhole(lens) = &mut camera {
            (lens.focal_px, lens.centre_px) =
                (lens.focal_px * habits.zoom, lens.centre_px * habits.zoom + habits.pan_px);
        }
        let core = Drawn { scene: &scene, camera, rock: Some(staged.rock()) };
        let underlay = renderer.draw(&Shot::of(core, size, Layers::Rock))?;
        let scale = (f64::from(size.1) / staged.capture.framing.height_px).max(1.0);
        let tolerance_px = staged.tolerance_px() * scale;

        // Hub draws its marks over a texture that has Field's burned in. Ours shows where those fall.
        let (guides, burned_in) = (Guides::new(&scene, camera, &underlay), Ink::find(&underlay, &[]));
        let mut marks = compare::measure(&guides, screenshot.marked(), Some(&burned_in), tolerance_px);
        let rock = Stage::Rock
            .time(|| compare::rock::measure(&guides, &underlay, Some(&burned_in), screenshot.marked(), tolerance_px));
        // Where the texture is out of place, so are the marks in it, and they would pass for Hub's own.
        let second_lines = if rock.fails(tolerance_px) {
            Vec::new()
        } else {
            compare::overdrawn::find(&guides, &underlay, screenshot.marked(), tolerance_px)
        };
        if !second_lines.is_empty() || marks.readings.iter().any(|reading| reading.fails(tolerance_px)) {
            let bare = Marked { image: &underlay, ink: &burned_in, ignore: &[] };
            let under = compare::measure(&guides, bare, None, tolerance_px);
            excuse_merged(&scene, &mut marks, &under, tolerance_px, MERGED_PX * scale);
            // Where the burned-in line is itself about that far out of place, the second line may be that one.
            for (mark, second) in second_lines {
                let is_apart = second.offset_px().is_some_and(|px| !under.readings[mark].fails(px / 2.0));
                if is_apart && marks.readings[mark].offset_px() < second.offset_px() {
                    marks.readings[mark] = second;
                }
            }
        }
        Ok(Self { scene, camera, size, marks, rock, tolerance_px })
    }

    /// A screenshot with no marks is a Hub that failed to draw them.
    pub fn verdict(&self) -> Verdict {
        let fails = !self.marks.any_seen || self.marks.fail(self.tolerance_px) || self.rock.fails(self.tolerance_px);
        if fails { Verdict::Disagree } else { Verdict::Agree }
    }

    pub fn worst_px(&self) -> Option<f64> {
        super::worst_px(&self.marks, Some(&self.rock))
    }

    /// What the screenshot should show.
    pub fn picture(&self, renderer: &Renderer, staged: &Staged) -> Result<RgbaImage> {
        let core = Drawn { scene: &self.scene, camera: self.camera, rock: Some(staged.rock()) };
        renderer.draw(&Shot::of(core, self.size, Layers::Picture))
    }
}

/// Where a burned-in mark is out of place, Hub's own may run into it and be read as one between
/// the two. Such a reading is no fault of Hub's, and no proof either.
fn excuse_merged(scene: &Scene, marks: &mut Marks, burned_in: &Marks, tolerance_px: f64, merged_px: f64) {
    let is_displaced = |reading: &Reading| reading.fails(tolerance_px / 2.0);
    let displaced_trios: HashSet<_> = scene
        .marks
        .iter()
        .zip(&burned_in.readings)
        .filter(|(_, under)| is_displaced(under))
        .map(|(mark, _)| mark.kind.trio())
        .collect();
    for ((reading, under), mark) in marks.readings.iter_mut().zip(&burned_in.readings).zip(&scene.marks) {
        let is_merged = if mark.kind.is_dot() || mark.kind.is_tick() {
            displaced_trios.contains(&mark.kind.trio())
        } else {
            let reach_px = under.offset_px().map_or(merged_px, |under_px| merged_px.min(under_px + tolerance_px));
            is_displaced(under) && reading.offset_px().is_some_and(|px| px <= reach_px)
        };
        if is_merged && reading.fails(tolerance_px) {
            *reading = Reading::of(Sighting::Hidden);
        }
    }
}
