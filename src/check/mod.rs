//! One trial: draw what a model says, measure it against the images, and give the verdict.

mod beyond_rule;
mod capture;
pub mod change;
pub mod chart;
mod hub;
pub mod identity;
pub mod photo;
pub mod pictures;
mod terms;
#[cfg(test)]
mod tests;
mod verdict;

use std::sync::Arc;

pub use capture::{Capture, Evidence, Identity};
use glam::{DVec2, DVec4};
pub use hub::{HubCheck, HubModel, Screenshot, Shown, Spoilt, USUAL_FOVS_DEG, locate, skin};
use image::RgbaImage;
pub use terms::{Fault, Verdict};
pub use verdict::Judgement;

use crate::{
    compare::{self, Guides, Marks},
    conventions::{self, Misfit},
    error::Result,
    input::{Diameter, Metres, Record, Rect, Settings, Sourced, Trio, ZOrigin, limits},
    render::{Drawn, Frame, Renderer, Rock},
    scene::{Camera, MarkKind, Outline, Placement, Scene, SurfaceArc, radius_m},
    timing::Stage,
};

/// How far inside the core's outline the rock is compared.
const EDGE_PX: u32 = 2;
/// So many marks take longer to measure than a driver takes to start, so the frame is drawn meanwhile.
const MANY_MARKS: usize = 64;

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
        let origin = settings.z_origin;
        let model = Self { record, settings, texture: Some(Placement::EXACT) };
        origin.into_iter().fold(model, Self::with_z_from)
    }

    /// The same with any points whose z could start at either place read from `origin`.
    pub fn with_z_from(mut self, origin: ZOrigin) -> Self {
        self.record.metres.decide(origin, &mut self.record.trios);
        self
    }

    /// The same with the other diameter. The points keep their angle and height, and move to the other surface.
    pub fn on_the_other_core(mut self) -> Self {
        let is_n = self.record.diameter.as_ref().is_some_and(|diameter| diameter.value == Diameter::N);
        let other = if is_n { Diameter::H } else { Diameter::N };
        self.record.diameter = Some(Sourced::new(other, "the capture"));
        for point in self.record.trios.iter_mut().flat_map(|trio| &mut trio.points_m) {
            *point = (point.truncate().normalize_or_zero() * radius_m(other)).extend(point.z);
        }
        self
    }

    pub fn is_z_undecided(&self) -> bool {
        matches!(self.record.metres, Metres::Undecided(_))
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
        if model.is_z_undecided() && !evidence.is_chart {
            return Self::on_the_half_shown(model, evidence);
        }
        let mut scene =
            Scene::new(&model.record, &model.settings).map_err(|cause| evidence.record_origin.error(cause))?;
        let capture = evidence.capture(&model, &scene)?;
        let texture = model.texture.and(evidence.texture.clone()).filter(|_| capture.identity == Identity::Saved);
        scene.placement = model.texture.unwrap_or(Placement::EXACT);
        let mut staged = Self { model, scene, capture, texture };
        staged.adopt_colors();
        Ok(staged)
    }

    /// Reads points that could be on either half of the core as being on the one where the capture has their ink.
    fn on_the_half_shown(model: Model, evidence: &Evidence) -> Result<Self> {
        let read = |origin| Self::new(model.clone().with_z_from(origin), evidence);
        let ink = |staged: &Self| staged.ink_along_trios().iter().map(Vec::len).sum::<usize>();
        let [middle, base] = [read(ZOrigin::Middle)?, read(ZOrigin::Base)?];
        let mut staged = if ink(&base) > ink(&middle) { base } else { middle };
        staged.model.record.is_z_from_capture = true;
        Ok(staged)
    }

    /// For each trio, the ridges that lie along its marks and along no other's.
    fn ink_along_trios(&self) -> Vec<Vec<compare::Point>> {
        let guides = self.guides();
        let mut along = vec![Vec::new(); self.model.record.trios.len()];
        for point in self.capture.ink().points() {
            let mut kinds = guides.near(point.at, 3.0).map(|near| guides.marks[near.mark].kind);
            if let Some(trio) =
                kinds.next().and_then(MarkKind::trio).filter(|&trio| kinds.all(|kind| kind.trio() == Some(trio)))
            {
                along[trio].push(*point);
            }
        }
        along
    }

    /// Gives each trio that has no colour in the record the one that the capture shows along it.
    fn adopt_colors(&mut self) {
        let trios = &self.model.record.trios;
        let lacks_color = |trio: &Trio| trio.color.is_none() || !self.scene.look.trios_follow_record;
        if !trios.iter().any(lacks_color) || self.capture.is_chart {
            return;
        }
        let colors: Vec<_> = (self.ink_along_trios().into_iter().zip(trios))
            .map(|(points, trio)| {
                (lacks_color(trio) && points.len() >= 8).then(|| compare::Stroke { points }.color(&self.capture.opaque))
            })
            .collect();
        for mark in &mut self.scene.marks {
            mark.color = mark.kind.trio().and_then(|trio| colors[trio]).unwrap_or(mark.color);
        }
    }

    /// The chart that Hub was given, set upright and cropped as the capture was.
    fn chart(&self, evidence: &Evidence) -> Option<Arc<Capture>> {
        if evidence.is_chart {
            return Some(Arc::clone(&self.capture));
        }
        evidence.chart.as_deref().map(|file| Arc::new(self.capture.alike(file, &self.model.settings)))
    }

    pub fn camera(&self) -> Camera {
        self.scene.camera(self.capture.framing)
    }

    /// The camera's [matrix](Camera::matrix) to the capture's file, with its bands and its orientation.
    pub fn matrix_to_file(&self) -> Option<[DVec4; 3]> {
        let [column, row, depth] = self.camera().matrix()?;
        let ((top, bottom), (width, height)) = (self.capture.bands_px, self.capture.framing.size);
        let in_file = |x: f64, y: f64| {
            let point = Rect { x, y: y + f64::from(top), width: 0.0, height: 0.0 };
            self.model.settings.capture_orientation.file_rect(point, (width, top + height + bottom)).centre()
        };
        let corner = in_file(0.0, 0.0);
        let [right, down] = [in_file(1.0, 0.0) - corner, in_file(0.0, 1.0) - corner];
        let turned = |axis: usize| column * right[axis] + row * down[axis] + depth * corner[axis];
        Some([turned(0), turned(1), depth])
    }

    /// The upright capture's height and aspect, and the record's FOV.
    pub fn phone(&self) -> [f64; 3] {
        let (width, height) = self.capture.framing.size;
        [height.into(), f64::from(width) / f64::from(height), self.scene.fov_deg.value]
    }

    /// The surface that Field's camera sees, whatever arc the record gives.
    pub fn seen_arc(&self) -> SurfaceArc {
        self.camera().seen_arc(self.scene.radius_m.value).unwrap_or(self.scene.arc.value)
    }

    pub fn guides(&self) -> Guides<'_> {
        Guides::new(&self.scene, self.camera(), &self.capture.opaque)
    }

    pub fn rock(&self) -> Rock<'_> {
        self.texture.as_deref().map_or_else(|| self.capture.as_rock(), Rock::Own)
    }

    /// The field view, at the capture's size.
    pub fn draw(&self, renderer: &Renderer) -> Result<Frame> {
        let core = Drawn { scene: &self.scene, camera: self.camera(), rock: Some(self.rock()) };
        renderer.frame(core, self.capture.framing.size)
    }

    fn measure_marks(&self, guides: &Guides) -> Marks {
        let marked = self.capture.marked();
        Stage::Marks.time(|| compare::measure(guides, marked))
    }

    /// Ties `marks` to where a frame has them, and measures its rock.
    fn measure_frame(&self, guides: &Guides, frame: &Frame, marks: &mut Marks) -> compare::rock::RockReading {
        Stage::Marks.time(|| compare::rendered::anchor(marks, guides, frame));
        Stage::Rock.time(|| self.measure_rock(guides, frame))
    }

    /// Compares the rock of a frame with the capture's.
    fn measure_rock(&self, guides: &Guides, frame: &Frame) -> compare::rock::RockReading {
        let outline =
            |arc, margin_px| Outline::new(&self.scene, &guides.camera, arc, self.capture.framing.size, margin_px);
        // The outline's own pixels are blended with the backdrop.
        let textured = outline(self.scene.arc.value, EDGE_PX);
        if self.texture.is_none() {
            let seen = self.seen_arc();
            return compare::rock::itself::measure(frame, &self.capture.image, &outline(seen, EDGE_PX), &textured);
        }
        let mut rendered = frame.pixels().clone();
        for ((y, row), columns) in (0_u32..).zip(rendered.rows_mut()).zip(textured.rows()) {
            // A texture that `explain` has moved leaves a strip bare, which is no fault of the move.
            let is_laid = |&x: &u32| self.scene.is_laid(&guides.camera, DVec2::new(x.into(), y.into()) + 0.5);
            let laid = columns.clone().find(is_laid).zip(columns.clone().rfind(is_laid));
            let is_rock = |x: u32| laid.is_some_and(|(first, last)| (first..=last).contains(&x));
            (0..).zip(row).filter(|(x, _)| !is_rock(*x)).for_each(|(_, pixel)| pixel[3] = 0);
        }
        let blocks = compare::rock::Blocks::of_rock(guides.size.y);
        compare::rock::measure(guides, &rendered, None, self.capture.marked(), blocks, self.tolerance_px())
    }

    /// The logged values that do not follow from the record's marks.
    pub fn misfits(&self) -> Vec<Misfit> {
        conventions::misfits(&self.model.record, &self.scene, &self.model.settings)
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
    /// Whether what fails may be the fault of a rule that was learned on other phones.
    pub is_beyond_rule: bool,
    /// These two only once it has been drawn.
    pub rock: Option<compare::rock::RockReading>,
    pub frame: Option<Arc<Frame>>,
}

impl Trial {
    /// Measures everything.
    pub fn run(renderer: &Renderer, staged: Staged) -> Result<Self> {
        Self::run_with(|| Ok(renderer), staged)
    }

    /// The same, with the marks measured before asking for the renderer, which another thread may still be starting.
    pub fn run_with<'a>(renderer: impl FnOnce() -> Result<&'a Renderer> + Send, staged: Staged) -> Result<Self> {
        let guides = staged.guides();
        if staged.capture.is_chart {
            return Ok(Self::of_marks(staged.clone(), Marks::unmeasured(&guides)));
        }
        let (measure, draw) = (|| staged.measure_marks(&guides), || staged.draw(renderer()?));
        let (mut marks, frame) = if guides.marks.len() < MANY_MARKS {
            (measure(), draw())
        } else {
            std::thread::scope(|scope| {
                let drawing = scope.spawn(draw);
                (measure(), drawing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        };
        let frame = frame?;
        let rock = staged.measure_frame(&guides, &frame, &mut marks);
        Ok(Self { rock: Some(rock), frame: kept(frame), ..Self::of_marks(staged, marks) }.with_rule_judged())
    }

    /// Measures the marks and the arc against the scene, with nothing drawn. That is enough to rule
    /// a model out, and never to accept it.
    pub fn of_geometry(staged: Staged) -> Self {
        let marks = staged.measure_marks(&staged.guides());
        Self::of_marks(staged, marks)
    }

    /// The same, or `None` for a model that has the image the wrong way up, or whose lines and ticks are hopeless.
    pub fn if_hopeful(staged: Staged, is_hopeful: impl Fn(&Scene, &[compare::Reading]) -> bool) -> Option<Self> {
        let marked = staged.capture.marked();
        let is_hopeful = |readings: &[compare::Reading]| is_hopeful(&staged.scene, readings);
        let mut marks = Stage::Marks.time(|| compare::measure_if(&staged.guides(), marked, is_hopeful))?;
        // Whether the image has marks at all can take long to tell, and makes no odds to a trial that fails.
        marks.any_seen |= marks.fail(staged.tolerance_px());
        Some(Self::of_marks(staged, marks))
    }

    fn of_marks(staged: Staged, mut marks: Marks) -> Self {
        marks.any_seen = marks.any_seen || (!staged.capture.is_chart && staged.capture.has_boh_pair());
        Self {
            bare_px: staged.scene.bare_px(staged.capture.framing),
            marks,
            staged,
            is_beyond_rule: false,
            rock: None,
            frame: None,
        }
    }

    /// Draws the model, and measures against what was drawn.
    pub fn drawn(self, renderer: &Renderer) -> Result<Self> {
        let frame = self.staged.draw(renderer)?;
        Ok(self.against(frame))
    }

    fn against(mut self, frame: Frame) -> Self {
        self.rock = Some(self.staged.measure_frame(&self.staged.guides(), &frame, &mut self.marks));
        Self { frame: kept(frame), ..self }
    }

    /// The field view, as `render` draws it.
    pub fn picture(&self, renderer: &Renderer) -> Result<RgbaImage> {
        self.frame.as_ref().map_or_else(|| Ok(self.staged.draw(renderer)?.picture()), |frame| Ok(frame.picture()))
    }

    /// The largest offset of a mark or of the rock.
    pub fn worst_px(&self) -> Option<f64> {
        worst_px(&self.marks, self.rock.as_ref())
    }
}

/// A large frame is drawn again if it is wanted, which saves more memory than it costs time.
fn kept(frame: Frame) -> Option<Arc<Frame>> {
    (!limits::is_large(frame.pixels())).then(|| Arc::new(frame))
}

fn worst_px(marks: &Marks, rock: Option<&compare::rock::RockReading>) -> Option<f64> {
    marks.worst_px().into_iter().chain(rock.and_then(compare::rock::RockReading::worst_px)).reduce(f64::max)
}
