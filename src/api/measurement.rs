//! A record and its images, in memory.

use std::sync::Arc;

use image::RgbaImage;

use crate::{
    Error, Input, Record, Settings,
    check::{Evidence, Model},
    error::{Origin, Result},
    input::limits,
};

/// A record, with the settings and the images that go with it. It is cheap to clone.
#[derive(Debug, Clone)]
#[must_use]
pub struct Measurement {
    record: Record,
    settings: Settings,
    capture: Option<Arc<RgbaImage>>,
    pub(super) texture: Option<Arc<RgbaImage>>,
    hub: Option<Arc<RgbaImage>>,
    hub_texture: Option<Arc<RgbaImage>>,
}

impl Measurement {
    /// With the default settings and no images, which is enough to render.
    pub fn new(record: Record) -> Self {
        Self { record, settings: Settings::default(), capture: None, texture: None, hub: None, hub_texture: None }
    }

    /// The same images and settings with another record, such as a [`Fix`](crate::Fix)'s.
    pub fn record(self, record: Record) -> Self {
        Self { record, ..self }
    }

    /// In place of the default settings.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// The image that Field saved. A check needs it.
    pub fn capture(self, image: RgbaImage) -> Self {
        Self { capture: Some(Arc::new(image)), ..self }
    }

    /// An unwrap of the rock without marks, to be drawn in place of the capture.
    pub fn texture(self, image: RgbaImage) -> Self {
        Self { texture: Some(Arc::new(image)), ..self }
    }

    /// A screenshot of Hub.
    pub fn hub(self, image: RgbaImage) -> Self {
        Self { hub: Some(Arc::new(image)), ..self }
    }

    /// The chart that Hub was given for that screenshot. [`Engine::chart`](crate::Engine::chart) draws it.
    pub fn hub_texture(self, image: RgbaImage) -> Self {
        Self { hub_texture: Some(Arc::new(image)), ..self }
    }

    pub(super) fn model(&self) -> Result<Model> {
        self.settings.validate()?;
        for image in [&self.capture, &self.texture, &self.hub, &self.hub_texture].into_iter().flatten() {
            limits::check_image_size(image.width(), image.height())
                .map_err(|cause| Error::input(Input::Image, cause))?;
        }
        Ok(Model::new(self.record.0.clone(), self.settings.clone()))
    }

    /// The capture and any own texture, at any size. `None` without a capture.
    pub(super) fn images(&self) -> Option<Evidence> {
        let mut evidence =
            Evidence::new(Origin::Memory(Input::Record), Origin::Memory(Input::Capture), self.capture.clone()?);
        evidence.texture = self.texture.clone();
        Some(evidence)
    }

    pub(super) fn required_images(&self) -> Result<Evidence> {
        self.images().ok_or_else(|| Error::input(Input::Capture, "is missing; give it with `Measurement::capture`"))
    }

    /// Every image, each large enough to measure.
    pub(super) fn evidence(&self) -> Result<Evidence> {
        let mut evidence = self.required_images()?;
        evidence.require_measurable()?;
        if let Some(screenshot) = self.hub.clone() {
            evidence.add_screenshot(&Origin::Memory(Input::Screenshot), screenshot, &self.settings)?;
        }
        if let Some(chart) = self.hub_texture.clone() {
            evidence.add_chart(&Origin::Memory(Input::Chart), chart)?;
        }
        Ok(evidence)
    }
}
