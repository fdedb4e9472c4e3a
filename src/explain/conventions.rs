//! First contact: a capture may be good, and come from an app that the settings do not describe.

use super::{Diagnosis, Flaw};
use crate::{
    calibrate::{self, Calibration, Sample},
    check::{Evidence, Fault, Staged, Trial},
    compare::Sighting,
    error::Result,
    input::Ticks,
    render::Renderer,
};

/// A camera that moves the core less than this is the one that the settings give.
const SAME_CAMERA_PX: f64 = 2.0;

/// What one capture shows of its app.
pub struct Conventions {
    calibration: Calibration,
}

impl Conventions {
    /// `None` if no settings put most of its lines in place.
    pub fn of(renderer: &Renderer, evidence: &Evidence, trial: &Trial) -> Result<Option<Self>> {
        let sample = Sample { model: &trial.staged.model, evidence };
        Ok(calibrate::calibrate(renderer, &[sample], &|_| ())?.map(|calibration| Self { calibration }))
    }

    fn trial(&self) -> &Trial {
        &self.calibration.trials[0]
    }

    /// Whether the capture then agrees with its record as it stands. A vein can be learned as a look, but it has no dots.
    pub fn explain_all(&self) -> bool {
        let trial = self.trial();
        let marks = trial.staged.scene.marks.iter().zip(&trial.marks.readings);
        let dots: Vec<bool> =
            marks.filter(|(mark, _)| mark.kind.is_dot()).map(|(_, dot)| dot.offset_px().is_some()).collect();
        trial.is_borne_out() && (dots.is_empty() || dots.contains(&true))
    }

    /// Whether it has the colours that `original` supposes, and its core just fills the image as the documents have it.
    /// It may then be that app's capture with two faults, such as a mirrored image and a wrong diameter.
    pub fn may_be_the_same_app(&self, original: &Trial) -> bool {
        let staged = &self.trial().staged;
        let outline = staged.camera().outline(staged.scene.radius_m.value);
        // JPEG dulls a thin line, so only each colour's strongest channel is compared.
        let colors = |staged: &Staged| {
            staged.model.settings.boh_colors.map(|color| (0..3).max_by_key(|&channel: &usize| color.0[channel]))
        };
        let [first, second] = colors(staged);
        let fills = (outline.height - staged.capture.framing.height_px).abs() < 4.0 * SAME_CAMERA_PX;
        fills && [[first, second], [second, first]].contains(&colors(&original.staged))
    }

    /// Whether the app frames or colours otherwise than `original` supposes, whatever else is wrong.
    pub fn differ_from(&self, original: &Trial) -> bool {
        let (was, is) = (&original.staged, &self.trial().staged);
        let layout = |staged: &Staged| {
            let settings = &staged.model.settings;
            (settings.capture_orientation, settings.boh1_half, settings.boh_colors)
        };
        let mut camera = is.camera();
        camera.centre_px.y += f64::from(is.capture.bands_px.0) - f64::from(was.capture.bands_px.0);
        layout(was) != layout(is)
            || crate::scene::apart_px(&was.camera(), &camera, &was.scene.givens(was.capture.framing)) > SAME_CAMERA_PX
    }

    /// The cause, and the model under which the capture agrees if it does. One capture is too few to learn an app
    /// from and then blame its record, so no further cause is sought.
    pub fn diagnosis(self, original: &Trial) -> (Diagnosis, Option<Staged>) {
        let agreeing = self.explain_all().then(|| self.trial().clone());
        let given = original.staged.model.settings.clone().into();
        let diagnosis = Diagnosis {
            after_px: agreeing.as_ref().and_then(Trial::worst_px),
            corrected: agreeing.as_ref().map(|trial| trial.staged.model.clone()),
            ..Diagnosis::new(
                Flaw::Conventions {
                    given,
                    seen: crate::Settings { learned_on: None, ..self.calibration.settings }.into(),
                },
                Fault::Settings,
                None,
            )
        };
        (diagnosis, agreeing.map(|trial| trial.staged))
    }
}

/// Whether a trial that agrees shows that the app draws as the settings suppose. Ticks are what a fit is least likely
/// to bring into place by chance.
pub fn is_vouched_for(trial: &Trial) -> bool {
    let marks = trial.staged.scene.marks.iter().zip(&trial.marks.readings);
    let ticks =
        marks.filter(|(mark, reading)| mark.kind.is_tick() && matches!(reading.sighting, Sighting::Found { .. }));
    ticks.count() >= 2 || trial.staged.model.settings.ticks == Ticks::None
}

/// Whether the ellipse and all the dots of some trio were measured.
pub fn shows_a_whole_trio(trial: &Trial) -> bool {
    let marks = || trial.staged.scene.marks.iter().zip(&trial.marks.readings);
    marks().filter(|(mark, _)| mark.kind.is_ellipse()).any(|(ellipse, _)| {
        marks().all(|(mark, reading)| mark.kind.trio() != ellipse.kind.trio() || reading.offset_px().is_some())
    })
}
