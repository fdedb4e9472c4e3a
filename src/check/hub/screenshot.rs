//! A screenshot of Hub with the core found in it, and the camera that each kind of view allows.

use std::sync::{Arc, OnceLock};

use glam::DVec2;
use image::RgbaImage;

use super::locate::{self, Knob, Layout, Located, MarkedTexture, Pose, Sighted, Skin};
use crate::{
    check::{Capture, Staged},
    input::{HubView, Rect},
    locate::sample,
    render::Rock,
    scene::{Path, Scene, Side},
    timing::Stage,
};

/// A screenshot of a canvas may have this much page at each edge, since an element need not lie on whole pixels.
const SPARE_PX: f64 = 2.0;
/// What a fit may add to that.
const FIT_ERROR_PX: f64 = 0.4;
/// A layout fits if it is no more than this further from the rock than the loose one is.
const FITS_PX: f64 = 0.35;
/// One that is further off than this says nothing of the camera.
const WILD_PX: f64 = 12.0;

/// The kind of view that the geometry points to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Guess {
    pub view: HubView,
    /// A texture on the wrong arc and an editor's camera that has moved round look alike, but for Hub's own marks.
    pub may_be_editor: bool,
}

/// What Hub was given, and what it showed.
pub struct Screenshot {
    pub picture: Arc<Capture>,
    /// Given to Hub in place of the capture.
    pub chart: Option<Arc<Capture>>,
    pub located: Located,
    /// Whether its `ignore` has what someone drew on it.
    pub is_scribbled: bool,
    /// A faithful Hub's capture view, filling the picture.
    pub right: Layout,
    pub(super) guess: OnceLock<Guess>,
}

impl Screenshot {
    pub fn new(staged: &Staged, picture: Arc<Capture>, chart: Option<Arc<Capture>>) -> Self {
        let scene = &staged.scene;
        let right = Layout::new(
            skin(scene, rock(staged, chart.as_deref())),
            Pose::of_canvas(scene, Rect::of_size(picture.framing.size)),
        );
        let image = rock(staged, chart.as_deref()).image();
        let projector = right.skin.projector();
        let marks: Vec<Path> =
            scene.marks.iter().flat_map(|mark| mark.paths(&projector, scene.radius_m.value, Side::Near)).collect();
        let located = Stage::Locate
            .time(|| locate::locate(MarkedTexture { image, marks: &marks }, &picture.opaque, &picture.ignore, right));
        Self { picture, chart, located, is_scribbled: false, right, guess: OnceLock::new() }
    }

    /// The image that Hub has on the core.
    pub fn rock<'a>(&'a self, staged: &'a Staged) -> Rock<'a> {
        rock(staged, self.chart.as_deref())
    }

    pub fn sighted(&self) -> Option<&Sighted> {
        match &self.located {
            Located::Core(sighted) => Some(sighted),
            Located::Unknown | Located::Blank => None,
        }
    }

    pub fn frame(&self) -> Rect {
        Rect::of_size(self.picture.framing.size)
    }

    /// Whether a misfit is as small as any layout's could be.
    pub fn fits(&self, misfit_px: f64) -> bool {
        self.sighted().is_some_and(|sighted| misfit_px <= 1.3 * sighted.loose_px + FITS_PX)
    }

    /// Fits the layout of a Hub whose capture view would be `start`, with the freedom of a kind of view and some
    /// further `knobs`. Gives it with its misfit in pixels.
    pub fn fit(&self, view: HubView, start: Layout, knobs: &[Knob]) -> (Layout, f64) {
        let Some(sighted) = self.sighted() else { return (start, f64::INFINITY) };
        let loose = sighted.loose.pose;
        let framed = Pose { centre_px: loose.centre_px, px_per_m: loose.px_per_m, ..start.pose };
        let free =
            |pose, of_view: &[Knob]| sighted.fit(Layout { pose, ..start }, &[&Knob::FRAME, of_view, knobs].concat());
        match view {
            HubView::Canvas => {
                let pose = self.on_canvas(start.pose, free(framed, &[]).0.pose);
                sighted.fit(Layout { pose, ..start }, knobs)
            }
            HubView::Window => free(framed, &[]),
            HubView::Editor => {
                let pose = if start.skin.flip.y < 0.0 { loose.upside_down(start.pose.azimuth_rad) } else { loose };
                let pose = if start.stretch < 0.0 { pose.mirrored(start.pose.azimuth_rad) } else { pose };
                let pose = Pose { aim: DVec2::ZERO, azimuth_rad: pose.azimuth_rad + start.skin.turn_rad, ..pose };
                // From behind, a mirror image would fit.
                if start.is_mirrored() != sighted.loose.is_mirrored() {
                    return (Layout { pose, ..start }, f64::INFINITY);
                }
                let (layout, misfit_px) = free(pose, &Knob::ORBIT);
                (if misfit_px < WILD_PX { layout } else { Layout { pose, ..start } }, misfit_px)
            }
        }
    }

    /// `exact` moved towards `fitted`, on each axis on which some page at the edges would do that.
    fn on_canvas(&self, exact: Pose, fitted: Pose) -> Pose {
        let Rect { height, .. } = self.frame();
        let shift = fitted.centre_px - exact.centre_px;
        let lost_px = height * (1.0 - fitted.px_per_m / exact.px_per_m);
        let spare = [lost_px / 2.0 + shift.y, lost_px / 2.0 - shift.y];
        let is_spare = |px: &f64| (-FIT_ERROR_PX..=SPARE_PX + FIT_ERROR_PX).contains(px);
        let mut pose = exact;
        if spare.iter().all(is_spare) {
            pose.centre_px.y = fitted.centre_px.y;
            pose.px_per_m = fitted.px_per_m;
        }
        if shift.x.abs() <= (SPARE_PX + FIT_ERROR_PX) / 2.0 {
            pose.centre_px.x = fitted.centre_px.x;
        }
        pose
    }

    /// The picture with a stretch about the core's centre undone.
    pub fn unstretched(&self, layout: &Layout) -> Arc<Capture> {
        if layout.stretch == 1.0 {
            return Arc::clone(&self.picture);
        }
        let centre = layout.pose.centre_px.x;
        let source = &*self.picture.opaque;
        let image = RgbaImage::from_fn(source.width(), source.height(), |x, y| {
            let at = DVec2::new(centre + (f64::from(x) + 0.5 - centre) * layout.stretch, f64::from(y) + 0.5);
            sample(source, at)
        });
        let narrowed = |rect: Rect| {
            Rect::around(rect.corners().into_iter().map(|at| at.with_x(centre + (at.x - centre) / layout.stretch)))
        };
        let beyond = self.frame().outside(narrowed(self.frame()));
        Arc::new(Capture::whole(
            Arc::new(image),
            self.picture.ignore.iter().copied().map(narrowed).chain(beyond).collect(),
        ))
    }
}

fn rock<'a>(staged: &'a Staged, chart: Option<&'a Capture>) -> Rock<'a> {
    chart.map_or_else(|| staged.rock(), Capture::as_rock)
}

/// The right way to lay `rock` on the core of `scene`.
pub fn skin(scene: &Scene, rock: Rock) -> Skin {
    Skin::new(scene, rock.cameras(scene))
}
