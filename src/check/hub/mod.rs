//! The third side: a screenshot of the real Hub, against our render of the same record and capture.
//!
//! The camera is solved from the rock, with just the freedom that the kind of view allows. The bare
//! texture is drawn from there. The screenshot's rock is measured against that frame, and what the
//! screenshot has beyond it is Hub's own marks.

mod ends;
mod extent;
pub mod locate;
mod page;
mod scenery;
mod screenshot;
mod view;

use std::sync::Arc;

use glam::IVec2;
use image::RgbaImage;
use locate::{Layout, Located, scribbles};
use scenery::{Framed, Scenery};
pub use screenshot::{Screenshot, skin};
pub use view::USUAL_FOVS_DEG;

use super::{Capture, Evidence, Identity, Staged, Verdict};
use crate::{
    compare::{
        self, Ground, Guides, Ink, Marked, Marks,
        rock::{Blocks, RockReading},
        stages,
    },
    error::Result,
    input::{HubView, Look, Rect},
    render::{self, Drawn, Layers, Renderer, Shot},
    scene::{Camera, Mark, Placement, Scene, Side, SurfaceArc, path},
    timing::Stage,
};

/// A core with more than this share of it in one flat colour was not drawn whole.
const HALF_DRAWN: f64 = 0.12;

/// What Hub is supposed to have drawn. `explain` edits it to try a fault.
#[derive(Clone)]
pub struct HubModel {
    pub view: HubView,
    pub layout: Layout,
    /// For its marks.
    pub scene: Scene,
    /// Whether its discs are known to be out of place, so that only what else is wrong counts.
    pub has_moved_discs: bool,
}

/// How much of the core a screenshot has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    Core,
    /// Part of the core is not drawn.
    Half,
    Nothing,
    /// No camera was found that shows this capture.
    Unknown,
}

/// Why a screenshot cannot prove Hub right, whatever it shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spoilt {
    /// Someone has drawn on it.
    Scribbled,
    /// It is the capture's own file.
    Copy,
}

/// A screenshot's measurements, in its own pixels.
#[derive(Clone)]
pub struct HubCheck {
    pub screenshot: Arc<Screenshot>,
    pub model: HubModel,
    pub shown: Shown,
    /// Whether it is no true canvas, and no setting says that it need not be. A wrong camera would then fit as well.
    pub is_camera_free: bool,
    pub spoilt: Option<Spoilt>,
    pub marks: Marks,
    /// The marks that are undecided only because they may lie inside Field's, and whether the settings allow that.
    pub inside_fields: Vec<usize>,
    pub marks_may_hide: bool,
    /// The scene's marks where Hub has them.
    pub drawn: Vec<Mark>,
    /// The ellipses that are out of place only by their discs.
    pub moved_discs: Vec<usize>,
    /// The ids of the discs that this Hub should have, and that were not found in any plane.
    pub unseen_discs: Vec<String>,
    pub look: Look,
    pub rock: RockReading,
    /// Where its core ends, if its rock differs because the corners of ours are not there.
    pub short_ends: Option<ends::Ends>,
    /// The arc that has the chart, if its rock differs because that is not the record's.
    pub other_arc: Option<SurfaceArc>,
    /// How much lighter its rock is than the capture's.
    pub lighter_levels: f64,
    /// Never finer than a pixel of the capture, which is all that the texture holds.
    pub tolerance_px: f64,
}

impl HubCheck {
    /// Checks the case's screenshot, if it has one, as the kind of view that the settings give, or else that it is.
    pub fn run(renderer: &Renderer, staged: &Staged, evidence: &Evidence) -> Result<Option<Self>> {
        let check = |picture: &Arc<Capture>| {
            let screenshot = Arc::new(Screenshot::new(staged, Arc::clone(picture), staged.chart(evidence)));
            match staged.model.settings.hub_view {
                Some(view) => Self::as_view(renderer, staged, &screenshot, view),
                None => {
                    Self::as_view(renderer, staged, &screenshot, HubView::Canvas)?.with_guessed_view(renderer, staged)
                }
            }
        };
        // A screenshot of the capture is no texture to hold Hub to.
        let Some(picture) = evidence.hub.as_ref().filter(|_| staged.capture.identity == Identity::Saved) else {
            return Ok(None);
        };
        let check = check(picture)?.around_scribbles(renderer, staged)?;
        Ok(Some(Self { spoilt: (picture.image == evidence.file).then_some(Spoilt::Copy).or(check.spoilt), ..check }))
    }

    /// The same check without what a customer has drawn over the core, if it fails and they have.
    fn around_scribbles(self, renderer: &Renderer, staged: &Staged) -> Result<Self> {
        let Screenshot { picture, chart, .. } = &*self.screenshot;
        if self.shown != Shown::Core || self.screenshot.sighted().is_none() || self.verdict() != Verdict::Disagree {
            return Ok(self);
        }
        let core = draw(renderer, staged, &self.screenshot, &self.model, Layers::Rock)?;
        let inks: Vec<_> = self.drawn.iter().filter(|mark| mark.kind.is_ellipse()).map(|mark| mark.color).collect();
        let width_px = 2.0 * staged.scene.radius_m.value * self.model.layout.pose.px_per_m;
        let covered = scribbles::find(&picture.opaque, &core, width_px, &inks, &self.dotless_lines());
        let is_on_core = |rect: &Rect| {
            core.get_pixel_checked(rect.centre().x as u32, rect.centre().y as u32).is_some_and(|it| it[3] > 0)
        };
        if !covered.iter().any(is_on_core) {
            return Ok(self);
        }
        let picture = Arc::new(Capture::whole(Arc::clone(&picture.image), [picture.ignore.clone(), covered].concat()));
        let screenshot = Arc::new(Screenshot { is_scribbled: true, ..Screenshot::new(staged, picture, chart.clone()) });
        Self::as_view(renderer, staged, &screenshot, self.model.view)
    }

    /// The pixels along each ellipse that was found far from all its points, with no two dots of its own. Nobody draws on a
    /// screenshot of the chart.
    fn dotless_lines(&self) -> Vec<Vec<IVec2>> {
        /// A point is on a line within this many times the tolerance. Nearer than that, a dot of Hub's may hide in Field's.
        const ON_IT: f64 = 12.0;
        let (scene, camera) = (&self.model.scene, self.camera());
        let marks = || scene.marks.iter().zip(&self.marks.readings).zip(&self.drawn);
        let moved = marks().filter(|((mark, reading), _)| mark.kind.is_ellipse() && reading.fails(self.tolerance_px));
        let dotless = moved.filter(|_| self.screenshot.chart.is_none()).filter_map(|((ellipse, _), drawn)| {
            let paths = drawn.paths(&camera, scene.radius_m.value, Side::Near);
            let dots = marks().filter(|((dot, _), _)| dot.kind.trio() == ellipse.kind.trio());
            let on_it =
                dots.filter_map(|(_, dot)| dot.point()).map(|point| path::distance(&paths, camera.project(point)));
            let stations = compare::stations(&paths, 2.0, self.screenshot.frame().corners()[1]);
            (on_it.filter(|&px| px < ON_IT * self.tolerance_px).count() < 2)
                .then(|| stations.iter().map(|station| station.at.as_ivec2()).collect())
        });
        dotless.collect()
    }

    /// Checks a screenshot as one kind of view of a faithful Hub.
    pub fn as_view(renderer: &Renderer, staged: &Staged, screenshot: &Arc<Screenshot>, view: HubView) -> Result<Self> {
        let (layout, _) = screenshot.fit(view, screenshot.right, &[]);
        let scene = Scene { placement: Placement::EXACT, ..staged.scene.clone() };
        Self::of(renderer, staged, screenshot, HubModel { view, layout, scene, has_moved_discs: false })
    }

    /// The same check as the kind of view that the screenshot turns out to be.
    fn with_guessed_view(self, renderer: &Renderer, staged: &Staged) -> Result<Self> {
        if self.is_faithful() {
            return Ok(self);
        }
        let guess = self.screenshot.guess_view();
        if guess.may_be_editor {
            let editor = Self::as_view(renderer, staged, &self.screenshot, HubView::Editor)?;
            // On the wrong arc, both BOHs would be out of place in the editor's view.
            if editor
                .model
                .scene
                .bohs()
                .any(|(mark_index, _)| !editor.marks.readings[mark_index].fails(editor.tolerance_px))
            {
                return Ok(editor);
            }
        }
        if guess.view == self.model.view {
            Ok(self)
        } else {
            Self::as_view(renderer, staged, &self.screenshot, guess.view)
        }
    }

    /// Draws a model, and measures the screenshot against it.
    pub fn of(renderer: &Renderer, staged: &Staged, screenshot: &Arc<Screenshot>, mut model: HubModel) -> Result<Self> {
        let length_px = screenshot.frame().height * model.layout.pose.px_per_m / screenshot.right.pose.px_per_m;
        let tolerance_px = staged.tolerance_px() * (length_px / staged.capture.framing.height_px).max(1.0);
        let scenery = scenery(renderer, staged, screenshot, &model, tolerance_px)?;
        model.scene = scenery.scene.clone();
        let guides = scenery.guides();
        let blocks = if screenshot.chart.is_some() { Blocks::of_chart(length_px) } else { Blocks::of_rock(length_px) };
        let has_burned_in = screenshot.chart.is_none() && staged.texture.is_none();
        let (mut rock, mut overlay) = rayon::join(
            || Stage::Rock.time(|| scenery.measure_rock(&guides, blocks, tolerance_px)),
            || Stage::Marks.time(|| compare::hub::measure(&guides, scenery.over_ground(), has_burned_in, tolerance_px)),
        );
        // The editor's eye may be anywhere, and its canvas may cut the core.
        let short_ends = scenery.short_ends(tolerance_px).filter(|_| model.view != HubView::Editor);
        let chart = screenshot.chart.as_ref().filter(|_| !rock.fails(tolerance_px));
        let other_arc = chart
            .and_then(|chart| extent::if_other(&screenshot.picture.opaque, &chart.opaque, &model.scene, &model.layout));
        rock.differs |= short_ends.is_some() || other_arc.is_some();
        let mut moved_discs = Vec::new();
        for disc in scenery.discs.iter().filter(|_| !model.has_moved_discs) {
            let reading = &mut overlay.marks.readings[disc.mark_index];
            if let Some(of_disc) = disc.reading(&guides).filter(|_| !reading.fails(tolerance_px)) {
                *reading = of_disc;
                moved_discs.push(disc.mark_index);
                overlay.inside_fields.retain(|&mark| mark != disc.mark_index);
            }
        }
        Ok(Self {
            screenshot: Arc::clone(screenshot),
            spoilt: screenshot.is_scribbled.then_some(Spoilt::Scribbled),
            moved_discs,
            unseen_discs: scenery.unseen_discs(),
            short_ends,
            other_arc,
            look: scenery.scene.look,
            shown: shown(screenshot, model.view),
            is_camera_free: staged.model.settings.hub_view.is_none() && model.view != HubView::Canvas,
            model,
            inside_fields: overlay.inside_fields,
            marks_may_hide: staged.model.settings.hub_marks_may_hide,
            marks: overlay.marks,
            drawn: overlay.drawn,
            rock,
            lighter_levels: scenery.ground.lighter_levels.into(),
            tolerance_px,
        })
    }

    /// A picture of each stage of measuring its marks.
    pub fn stages(&self, renderer: &Renderer, staged: &Staged) -> Result<Vec<(&'static str, RgbaImage)>> {
        let scenery = scenery(renderer, staged, &self.screenshot, &self.model, self.tolerance_px)?;
        Ok(stages::pictures(&scenery.guides(), scenery.over_ground()))
    }

    pub fn camera(&self) -> Camera {
        self.model.layout.camera()
    }

    pub fn rock_fails(&self) -> bool {
        self.rock.fails(self.tolerance_px)
    }

    /// Whether the screenshot itself is spoilt, so that it says nothing of Hub.
    pub fn is_blank(&self) -> bool {
        matches!(self.shown, Shown::Half | Shown::Nothing)
    }

    pub fn worst_px(&self) -> Option<f64> {
        super::worst_px(&self.marks, Some(&self.rock))
    }

    /// What the screenshot should show.
    pub fn picture(&self, renderer: &Renderer, staged: &Staged) -> Result<RgbaImage> {
        draw(renderer, staged, &self.screenshot, &self.model, Layers::Picture)
    }

    /// That picture in the screenshot's light, which is no fault. Rock that is wrong says nothing of the light.
    pub fn relit(&self, renderer: &Renderer, staged: &Staged, picture: &RgbaImage) -> Result<RgbaImage> {
        let mut relit = picture.clone();
        if self.shown == Shown::Core && !self.rock_fails() {
            let underlay = draw(renderer, staged, &self.screenshot, &self.model, Layers::Rock)?;
            let guides = Guides::new(&self.model.scene, self.camera(), &underlay);
            let screenshot = &self.screenshot.picture;
            let marked =
                Marked { image: &screenshot.opaque, ground: None, ink: &Ink::default(), ignore: &screenshot.ignore };
            Ground::new(&guides, &underlay, marked, locate::bounds(&self.model.layout), &[])
                .relight(&mut relit, &underlay);
        }
        Ok(relit)
    }
}

fn scenery(
    renderer: &Renderer,
    staged: &Staged,
    screenshot: &Screenshot,
    model: &HubModel,
    tolerance_px: f64,
) -> Result<Scenery> {
    let picture = screenshot.unstretched(&model.layout);
    let bounds = locate::bounds(&Layout { stretch: 1.0, ..model.layout });
    let underlay = draw(renderer, staged, screenshot, model, Layers::Rock)?;
    let mut ignore = picture.ignore.clone();
    if matches!(shown(screenshot, model.view), Shown::Nothing | Shown::Unknown) {
        ignore.push(screenshot.frame());
    } else if let Some(sighted) = screenshot.sighted().filter(|_| model.view == HubView::Editor) {
        ignore.extend(page::beyond_the_canvas(&picture.opaque, &underlay, bounds, sighted.surely_rock()));
    }
    let view = Framed {
        picture,
        ignore,
        underlay,
        bounds,
        camera: model.layout.camera(),
        has_end_ticks: screenshot.chart.is_some() && model.view != HubView::Window,
        photographed: model.layout.skin.seen_arc(),
    };
    Ok(Stage::Marks.time(|| Scenery::new(view, &model.scene, staged.model.settings.hub_look, tolerance_px)))
}

fn draw(
    renderer: &Renderer,
    staged: &Staged,
    screenshot: &Screenshot,
    model: &HubModel,
    layers: Layers,
) -> Result<RgbaImage> {
    let skin = model.layout.skin;
    let rock = screenshot.rock(staged);
    let mut scene = model.scene.clone();
    let unwrapped = (skin != screenshot.right.skin).then(|| {
        scene.arc.value = skin.arc();
        skin.unwrapped(rock.image())
    });
    let rock = Some(unwrapped.as_ref().map_or(rock, render::Rock::Own));
    let core = Drawn { scene: &scene, camera: model.layout.camera(), rock };
    renderer.draw(&Shot::of(core, screenshot.picture.framing.size, layers))
}

fn shown(screenshot: &Screenshot, view: HubView) -> Shown {
    match &screenshot.located {
        Located::Blank => Shown::Nothing,
        // A canvas has only one camera, so whatever is there can still be measured.
        Located::Unknown if view == HubView::Canvas => Shown::Core,
        Located::Unknown => Shown::Unknown,
        Located::Core(sighted) if view != HubView::Editor && sighted.blank_share > HALF_DRAWN => Shown::Half,
        Located::Core(_) => Shown::Core,
    }
}
