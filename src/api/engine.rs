//! Renders, checks and explains measurements that are in memory.

use glam::DVec3;
use image::RgbaImage;

use super::Measurement;
use crate::{
    CaseReport, Error, Input, Verdict, View,
    check::{
        Staged, chart,
        pictures::{self, Request, Subject},
    },
    error::Result,
    input::trajectory::{Trajectory, Wanted},
    render::{self, Renderer, Rock},
    scene::{Hole, Scene, views::Orbit},
    suite::{Measured, describe},
};

/// A graphics adapter to work on. Any number of threads may share one.
///
/// If its device is lost, the call that was drawing fails with [`Error::Gpu`], and the next opens a new device.
#[derive(Debug, Clone)]
pub struct Engine {
    pub(super) wanted: Option<String>,
    adapter: String,
}

/// Which view to draw, and how.
#[derive(Debug, Clone)]
#[must_use]
pub struct Rendering {
    request: Request,
    trajectory: Option<String>,
}

impl From<View> for Rendering {
    /// The view as its golden holds it.
    fn from(view: View) -> Self {
        Self { request: Request::plain(view), trajectory: None }
    }
}

impl Rendering {
    /// The frame's size in pixels. By default the field view has the capture's.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.request.size = Some((width, height));
        self
    }

    /// Moves the camera of the orbit and trajectory views, as `--yaw`, `--pitch` and `--zoom` do.
    pub fn orbit(mut self, yaw_deg: f64, pitch_deg: f64, zoom: f64) -> Self {
        self.request.orbit = Orbit { yaw_deg, pitch_deg, zoom };
        self
    }

    /// The drillhole, as the text of a `trajectory.csv` or `.json`. The trajectory view needs it.
    pub fn trajectory(mut self, text: impl Into<String>) -> Self {
        self.trajectory = Some(text.into());
        self
    }
}

impl Engine {
    /// On the default adapter, which is a software one if there is any.
    ///
    /// # Errors
    /// [`Error::Gpu`] if there is no adapter.
    pub fn new() -> Result<Self> {
        Self::open(None)
    }

    /// On the adapter whose name or backend has each of these words, such as `"vulkan"`.
    ///
    /// # Errors
    /// [`Error::Gpu`] if there is none such.
    pub fn with_adapter(words: &str) -> Result<Self> {
        Self::open(Some(words.to_owned()))
    }

    fn open(wanted: Option<String>) -> Result<Self> {
        let adapter = renderer(wanted.as_deref())?.label().to_owned();
        Ok(Self { wanted, adapter })
    }

    /// The name and backend of each of this machine's adapters.
    #[must_use]
    pub fn adapters() -> Vec<String> {
        render::list_adapters()
    }

    /// The name and backend of the one in use.
    #[must_use]
    pub fn adapter(&self) -> &str {
        &self.adapter
    }

    /// Draws a [`View`], or a [`Rendering`] of one. With no capture and no texture, the surface is bare.
    ///
    /// # Errors
    /// If a setting, an image or the rendering is not valid, or the GPU fails.
    pub fn render(&self, measurement: &Measurement, rendering: impl Into<Rendering>) -> Result<RgbaImage> {
        let Rendering { request, trajectory } = rendering.into();
        let model = measurement.model()?;
        if !request.orbit.is_valid() {
            return Err(Error::Usage(format!("{:?} is out of range", request.orbit)));
        }
        let hole = trajectory.map(|text| {
            let trajectory = Trajectory::parse_hole(&text, Wanted::new(None, model.record.hole_id.as_deref()));
            trajectory.and_then(|trajectory| Hole::new(&trajectory, DVec3::ZERO))
        });
        let hole = hole.transpose().map_err(|cause| Error::input(Input::Trajectory, cause))?;
        let draw = |subject| pictures::draw(renderer(self.wanted.as_deref())?, &[subject], hole.as_ref(), request);
        if let Some(evidence) = measurement.images() {
            return draw(Subject::from(&Staged::new(model, &evidence)?));
        }
        let scene = Scene::new(&model.record, &model.settings).map_err(|cause| Error::input(Input::Record, cause))?;
        let rock = measurement.texture.as_deref().map(Rock::Own);
        draw(Subject { scene: &scene, settings: &model.settings, rock, framing: None })
    }

    /// The image to give Hub in place of the capture, as `boresight chart` writes it.
    ///
    /// # Errors
    /// If there is no capture, or a setting is not valid.
    pub fn chart(&self, measurement: &Measurement) -> Result<RgbaImage> {
        let evidence = measurement.required_images()?;
        Ok(chart::draw(&Staged::new(measurement.model()?, &evidence)?, evidence.file.dimensions()))
    }

    /// Holds the capture, and any screenshot of Hub, against the render.
    ///
    /// # Errors
    /// If there is no capture, a setting or an image is not valid, or the GPU fails. A measurement that
    /// disagrees is no error.
    pub fn check(&self, measurement: &Measurement) -> Result<CaseReport> {
        Ok(outcome(&self.measure(measurement)?))
    }

    /// Checks, and fills in the [causes](CaseReport::causes) if it does not agree.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn explain(&self, measurement: &Measurement) -> Result<CaseReport> {
        let measured = self.measure(measurement)?;
        let mut report = outcome(&measured);
        describe::causes(&mut report, &measured.trial.staged.model, &measured.explain()?);
        Ok(report)
    }

    fn measure(&self, measurement: &Measurement) -> Result<Measured> {
        let model = measurement.model()?;
        let evidence = measurement.evidence()?;
        let staged = Staged::new(model, &evidence)?;
        Measured::of(|| renderer(self.wanted.as_deref()), evidence, staged)
    }
}

fn renderer(wanted: Option<&str>) -> Result<&'static Renderer> {
    Renderer::forget_failures();
    Renderer::shared(wanted)
}

fn outcome(measured: &Measured) -> CaseReport {
    let mut report = CaseReport::default();
    measured.describe(&mut report);
    CaseReport { passed: report.verdict == Verdict::Agree, ..report }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Record;

    #[test]
    fn a_lost_device_costs_only_the_call_that_met_it() {
        // No other test asks for an adapter in these words, so the device is this test's own.
        let engine = Engine::with_adapter(" ").unwrap();
        let measurement = Measurement::new(Record::parse(r#"{"boh_lines": [80, 100]}"#).unwrap());
        let before = engine.render(&measurement, View::Orbit).unwrap();
        let lost = Renderer::shared(Some(" ")).unwrap();
        lost.lose();
        let first = engine.render(&measurement, View::Orbit);
        assert!(first.as_ref().is_ok_and(|frame| *frame == before) || matches!(first, Err(Error::Gpu(_))));
        assert!(engine.render(&measurement, View::Orbit).unwrap() == before);
        assert!(!std::ptr::eq(lost, Renderer::shared(Some(" ")).unwrap()));
    }
}
