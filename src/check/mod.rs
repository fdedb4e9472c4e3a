//! One trial: draw what a model says, measure it against the images, and give the verdict.

mod capture;
mod hub;
pub mod pictures;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use capture::{Capture, Evidence};
pub use hub::{HubCheck, HubHabits};
use image::RgbaImage;
use serde::{Deserialize, Serialize};

use crate::{
    compare::{self, Guides, Marks},
    error::{InFile, Result},
    input::{Record, Settings},
    render::{Drawn, Layers, Renderer, Rock, Shot},
    scene::{Camera, MarkKind, Placement, Scene},
    timing::Stage,
};

/// What the check made of a case.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Every mark is within tolerance, there is no other, and the arc and any own texture fit.
    Agree,
    /// Some of that fails.
    Disagree,
    /// The capture shows no mark that could be measured. Never a pass.
    Unproven,
    /// The case could not be read or drawn.
    #[default]
    Error,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A claim about what the images show. `explain` edits it to try a fix.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub record: Record,
    pub settings: Settings,
    /// Where the own texture lies, or `None` to leave it out.
    pub texture: Option<Placement>,
}

impl Model {
    pub fn new(record: Record, settings: Settings) -> Self {
        Self { record, settings, texture: Some(Placement::EXACT) }
    }
}

/// A model laid over its images, ready to draw.
#[derive(Clone)]
pub struct Staged {
    pub model: Model,
    pub scene: Scene,
    pub capture: Arc<Capture>,
    pub texture: Option<Arc<RgbaImage>>,
}

impl Staged {
    pub fn new(model: Model, evidence: &Evidence) -> Result<Self> {
        let mut scene = Scene::new(&model.record, &model.settings).in_file(&evidence.record_path)?;
        let capture = evidence.capture(&model, &scene)?;
        let texture = model.texture.and(evidence.texture.clone());
        scene.placement = model.texture.unwrap_or(Placement::EXACT);
        let mut staged = Self { model, scene, capture, texture };
        staged.adopt_colors();
        Ok(staged)
    }

    /// Gives each trio that has no colour in the record the one that the capture shows along it.
    fn adopt_colors(&mut self) {
        let trios = &self.model.record.trios;
        if trios.iter().all(|trio| trio.color.is_some()) {
            return;
        }
        let guides = self.guides();
        let mut along = vec![Vec::new(); trios.len()];
        for point in self.capture.ink().points() {
            let mut kinds = guides.near(point.at, 3.0).map(|near| guides.marks[near.mark].kind);
            if let Some(trio) =
                kinds.next().and_then(MarkKind::trio).filter(|&trio| kinds.all(|kind| kind.trio() == Some(trio)))
            {
                along[trio].push(*point);
            }
        }
        let colors: Vec<_> = (along.into_iter().zip(trios))
            .map(|(points, trio)| {
                (trio.color.is_none() && points.len() >= 8)
                    .then(|| compare::Stroke { points }.color(&self.capture.opaque))
            })
            .collect();
        for mark in &mut self.scene.marks {
            mark.color = mark.kind.trio().and_then(|trio| colors[trio]).unwrap_or(mark.color);
        }
    }

    pub fn camera(&self) -> Camera {
        self.scene.camera(self.capture.framing)
    }

    pub fn guides(&self) -> Guides<'_> {
        Guides::new(&self.scene, self.camera(), &self.capture.opaque)
    }

    pub fn rock(&self) -> Rock<'_> {
        self.texture.as_deref().map_or(Rock::Capture(&self.capture.image, self.capture.framing), Rock::Own)
    }

    /// The field view, at the capture's size.
    pub fn draw(&self, renderer: &Renderer, layers: Layers) -> Result<RgbaImage> {
        let core = Drawn { scene: &self.scene, camera: self.camera(), rock: Some(self.rock()) };
        renderer.draw(&Shot::of(core, self.capture.framing.size, layers))
    }

    pub fn tolerance_px(&self) -> f64 {
        self.model.settings.tolerance_px
    }
}

/// A model measured against Field's capture.
#[derive(Clone)]
pub struct Trial {
    pub staged: Staged,
    pub marks: Marks,
    /// The widest strip of visible core that the arc leaves without texture.
    pub bare_px: f64,
    /// Only with an own texture.
    pub rock: Option<compare::rock::Rock>,
}

impl Trial {
    /// Measures everything.
    pub fn run(renderer: &Renderer, staged: Staged) -> Result<Self> {
        Self::of_marks(renderer, staged)?.with_rock(renderer)
    }

    /// Measures the marks and the arc, but not the rock.
    pub fn of_marks(renderer: &Renderer, staged: Staged) -> Result<Self> {
        let probe = staged.draw(renderer, Layers::Probe)?;
        Ok(Self::from_probe(staged, &probe))
    }

    fn from_probe(staged: Staged, probe: &RgbaImage) -> Self {
        let marked = staged.capture.marked();
        let marks =
            Stage::Marks.time(|| compare::measure(&staged.guides(), probe, marked, None, staged.tolerance_px()));
        Self { bare_px: staged.scene.bare_px(staged.capture.framing), marks, staged, rock: None }
    }

    pub fn with_rock(mut self, renderer: &Renderer) -> Result<Self> {
        let staged = &self.staged;
        if staged.texture.is_some() {
            let (rendered, marked) = (staged.draw(renderer, Layers::Rock)?, staged.capture.marked());
            self.rock = Some(Stage::Rock.time(|| compare::rock::measure(&staged.guides(), &rendered, None, marked)));
        }
        Ok(self)
    }

    pub fn mark_fails(&self, mark: usize) -> bool {
        self.marks.readings[mark].fails(self.staged.tolerance_px())
    }

    pub fn is_bare(&self) -> bool {
        self.bare_px > self.staged.tolerance_px()
    }

    pub fn verdict(&self) -> Verdict {
        verdict(&self.marks, self.is_bare(), self.rock.as_ref(), self.staged.tolerance_px())
    }

    /// The largest offset of a mark or of the rock.
    pub fn worst_px(&self) -> Option<f64> {
        worst_px(&self.marks, self.rock.as_ref())
    }
}

fn verdict(marks: &Marks, is_bare: bool, rock: Option<&compare::rock::Rock>, tolerance_px: f64) -> Verdict {
    let fails = marks.readings.iter().any(|reading| reading.fails(tolerance_px))
        || !marks.extras.is_empty()
        || is_bare
        || rock.is_some_and(|rock| rock.fails(tolerance_px));
    match (marks.any_seen, fails) {
        (true, true) => Verdict::Disagree,
        (true, false) if marks.readings.iter().any(|reading| reading.offset_px().is_some()) => Verdict::Agree,
        _ => Verdict::Unproven,
    }
}

fn worst_px(marks: &Marks, rock: Option<&compare::rock::Rock>) -> Option<f64> {
    let offsets = marks.readings.iter().filter_map(compare::Reading::offset_px);
    offsets.chain(rock.and_then(compare::rock::Rock::worst_px)).reduce(f64::max)
}
