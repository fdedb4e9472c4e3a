//! A capture with a camera of its own, which is fitted again as more of its marks are learned.

use super::{
    Sample,
    free::FreeCamera,
    sight::Sight,
    sightings::{Family, Sighting, Sightings},
};
use crate::{
    check::{Model, Staged},
    compare,
    input::{Lifts, Settings, Ticks},
};

/// The error beyond which a measured mark is an outlier to a free camera.
const MEASURED_PX: f64 = 0.4;
/// The same for a line's end, which is only glimpsed.
pub const GLIMPSED_PX: f64 = 1.5;

/// A capture in which the core was found, with its own camera.
#[derive(Clone)]
pub struct Found<'a> {
    pub sample: Sample<'a>,
    /// Its record, with the origin of z decided.
    pub model: Model,
    pub sight: Sight,
    /// Whether its ticks, or the ends of its BOHs, are in place only under a camera that takes no notice of its trios.
    pub has_points_astray: bool,
    /// Where its dots were last measured.
    dots: Vec<Sighting>,
}

impl<'a> Found<'a> {
    pub fn new(sample: Sample<'a>, model: Model, sight: Sight) -> Self {
        Self { sample, model, sight, has_points_astray: false, dots: Vec::new() }
    }

    /// A sample with the camera that a rule gives it. It keeps the BOHs' ends if it is among those that were `sighted`.
    pub fn by_rule(sample: Sample<'a>, staged: &Staged, sighted: &[Self]) -> Self {
        let own = sighted.iter().find(|found| std::ptr::eq(found.sample.evidence, sample.evidence));
        let unsighted = || {
            let givens = staged.scene.givens(staged.capture.framing);
            let ends = Sightings { givens, all: Vec::new(), lifts: Lifts::NONE };
            Sight { sides: Vec::new(), ends, ..sighted[0].sight.clone() }
        };
        let sight = Sight { camera: FreeCamera::of(staged), ..own.map_or_else(unsighted, |own| own.sight.clone()) };
        Self::new(sample, staged.model.clone(), sight)
    }

    /// Under `settings`, but with its own camera.
    pub fn staged(&self, settings: &Settings) -> Option<Staged> {
        let camera = Some(self.sight.camera.rule(self.sight.ends.givens.radius_m));
        let settings = Settings { camera, ignore: self.model.settings.ignore.clone(), ..settings.clone() };
        Staged::new(Model { settings, texture: None, ..self.model.clone() }, self.sample.evidence).ok()
    }

    /// Measures its marks, and fits its camera to them.
    pub fn refit(&mut self, settings: &Settings) -> Option<Sightings> {
        let sightings = Sightings::of(&self.staged(settings)?, compare::measure_recorded);
        self.dots = sightings.all.iter().filter(|sighting| sighting.family == Family::Dot).copied().collect();
        Some(self.fit(sightings, settings))
    }

    /// The same with its dots where they were last measured, which is far quicker.
    pub fn refit_lines(&mut self, settings: &Settings) {
        let Some(staged) = self.staged(settings) else { return };
        let mut sightings = Sightings::of(&staged, compare::measure_lines_and_ticks);
        sightings.all.extend(&self.dots);
        self.fit(sightings, settings);
    }

    fn fit(&mut self, mut sightings: Sightings, settings: &Settings) -> Sightings {
        // The BOHs' ends are used only where no ticks cross them, since ticks give the same heights more exactly.
        if settings.ticks != Ticks::Across {
            sightings.all.extend(&self.sight.ends.all);
        }
        sightings.all.retain(|sighting| !(self.has_points_astray && sighting.family.is_trio()));
        self.sight.camera = self.sight.camera.fitted(&sightings, MEASURED_PX);
        sightings
    }

    /// The same with its camera fitted to what no point of the record can move: the BOHs and their ends.
    pub fn by_its_bohs(&self) -> Self {
        let Sight { camera, sides, ends, .. } = &self.sight;
        let bohs = Sightings { all: [&sides[..], &ends.all].concat(), ..*ends };
        let sight = Sight { camera: camera.fitted(&bohs, GLIMPSED_PX), ..self.sight.clone() };
        Self { sight, has_points_astray: true, ..self.clone() }
    }
}
