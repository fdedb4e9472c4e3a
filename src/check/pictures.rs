//! The views of a core that people look at and goldens hold.

use image::RgbaImage;

use super::Staged;
use crate::{
    error::{Error, Result},
    input::{Projection, Settings, View, limits},
    render::{Drawn, Layers, Renderer, Rock, Shot},
    scene::{
        Framing, Hole, Scene, WorldFrame,
        views::{self, Orbit},
    },
};

/// Of the field and unwrap views, when there is no capture to take it from.
const DEFAULT_HEIGHT_PX: u32 = 1280;

/// A core to look at, with or without its images.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub scene: &'a Scene,
    pub settings: &'a Settings,
    pub rock: Option<Rock<'a>>,
    pub framing: Option<Framing>,
}

impl<'a> From<&'a Staged> for Subject<'a> {
    fn from(staged: &'a Staged) -> Self {
        let framing = Some(staged.capture.framing);
        Self { scene: &staged.scene, settings: &staged.model.settings, rock: Some(staged.rock()), framing }
    }
}

/// A view, and what the viewer has changed of it.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub view: View,
    pub size: Option<(u32, u32)>,
    pub orbit: Orbit,
}

impl Request {
    /// The view as its golden holds it.
    pub fn plain(view: View) -> Self {
        Self { view, size: None, orbit: if view == View::Orbit { Orbit::EDITOR } else { Orbit::HEAD_ON } }
    }
}

/// Draws the first subject, or all of them in the trajectory view.
pub fn draw(renderer: &Renderer, subjects: &[Subject], hole: Option<&Hole>, request: Request) -> Result<RgbaImage> {
    let Subject { scene, settings, rock, framing } = subjects[0];
    let height = framing.map_or(DEFAULT_HEIGHT_PX, |framing| framing.size.1);
    let fitted = |projection| scene.fitted_size(projection, height);
    let size = request.size.unwrap_or_else(|| match request.view {
        View::Field => framing.map_or_else(|| fitted(scene.projection), |framing| framing.size),
        View::Unwrap => fitted(Projection::Unwrap),
        View::Orbit => (400, 720),
        View::Trajectory => (720, 720),
    });
    limits::check_image_size(size.0, size.1)
        .map_err(|cause| Error::Usage(format!("the frame cannot be drawn: {cause}")))?;
    let alone = |camera, layers| Shot::of(Drawn { scene, camera, rock }, size, layers);
    renderer.draw(&match request.view {
        View::Field => alone(scene.camera_resized(framing.unwrap_or(Framing::whole(size)), size), Layers::Picture),
        View::Unwrap => alone(scene.flat_camera(size), Layers::Picture),
        View::Orbit => {
            let camera = views::orbit_camera(scene, request.orbit, settings.editor3d_axial_deg, size);
            alone(camera, Layers::Editor)
        }
        View::Trajectory => {
            let advice =
                "the trajectory view needs --trajectory FILE, or a trajectory.csv or .json in the case or above it";
            let hole = hole.ok_or_else(|| Error::Usage(advice.into()))?;
            let placed = subjects
                .iter()
                .map(|core| (core.scene, WorldFrame::new(core.scene, Some(hole), core.settings.trajectory_axial_deg)));
            let views::AlongHole { cameras, trace } =
                views::along_hole(&placed.collect::<Vec<_>>(), hole, request.orbit, size);
            let cores =
                subjects.iter().zip(cameras).map(|(core, camera)| Drawn { scene: core.scene, camera, rock: core.rock });
            Shot { size, layers: Layers::Editor, cores: cores.collect(), trace: Some(trace) }
        }
    })
}
