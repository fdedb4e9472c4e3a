//! First guesses at a convention, from the two BOHs and from the ridges alone.

use glam::DVec2;
use rayon::prelude::*;

use super::Sample;
use crate::{
    check::Staged,
    compare::{
        boh_pair::{self, Straight},
        matte,
    },
    input::{FovFit, Half, Orientation, Projection, Settings},
    numbers::median,
    scene::{MIDDLE_M, Scene},
};

/// The core is sought from this share of the frame's height to this many times it, in steps of this ratio.
const SIZES: (f64, f64) = (0.2, 4.0);
const SIZE_STEP: f64 = 1.004;
/// How far a guessed point may be from a ridge or from a BOH's end, in pixels.
const SLACK_PX: f64 = 4.0;
/// Where along each ellipse a ridge is sought, in radians from the camera's side.
const TURNS: [f64; 7] = [-1.0, -0.7, -0.35, 0.0, 0.35, 0.7, 1.0];

/// An upright capture and its BOHs, the upper one first.
pub struct SeenBohs {
    pub staged: Staged,
    pub pair: [Straight; 2],
}

impl SeenBohs {
    pub fn new(sample: &Sample, settings: &Settings) -> Option<Self> {
        let staged = sample.staged(settings)?;
        let pair = boh_pair::find(staged.capture.marked(), 0, &settings.boh_colors)?;
        Some(Self { staged, pair })
    }

    /// The row at which the BOHs meet, which is that of the core's middle.
    pub fn middle_px(&self) -> f64 {
        self.pair[0].ends_px[1].midpoint(self.pair[1].ends_px[0])
    }

    fn scene(&self, settings: &Settings) -> Option<Scene> {
        let mut record = self.staged.model.record.clone();
        record.trios.truncate(8);
        Scene::new(&record, settings).ok()
    }

    /// How far the BOHs are from where `scene` has them, in shares of the frame.
    fn displacement(&self, scene: &Scene) -> DVec2 {
        let framing = self.staged.capture.framing;
        let camera = scene.camera(framing);
        let due = |z_m: f64| {
            camera.project(scene.surface_point(scene.boh_deg[scene.boh_at(z_m)].value.to_radians(), MIDDLE_M))
        };
        let due = due(MIDDLE_M * 1.5).midpoint(due(MIDDLE_M / 2.0));
        let seen = DVec2::new(self.pair[0].position_px.midpoint(self.pair[1].position_px), self.middle_px());
        (seen - due) / DVec2::new(framing.size.0.into(), framing.height_px)
    }

    /// How many of the scene's points have a ridge of their colour, or the end of a BOH, once the
    /// scene has been moved onto the BOHs.
    fn support(&self, scene: &Scene) -> f64 {
        let capture = &self.staged.capture;
        let radius_m = scene.radius_m.value;
        let shift = self.displacement(scene) * DVec2::new(capture.framing.size.0.into(), capture.framing.height_px);
        let camera = scene.camera(capture.framing);
        let pixel = |theta: f64, z_m: f64| camera.project(scene.surface_point(theta, z_m)) + shift;
        let nearness = |distance_px: f64| (1.0 - (distance_px / SLACK_PX).powi(2)).max(0.0);
        let ends = [(2.0 * MIDDLE_M, self.pair[0].ends_px[0]), (0.0, self.pair[1].ends_px[1])]
            .map(|(z_m, end_px)| nearness(pixel(scene.boh_deg[scene.boh_at(z_m)].value.to_radians(), z_m).y - end_px));
        let planes = scene.marks.iter().filter_map(|mark| Some((mark.plane()?, matte::rgb(mark.color))));
        let points = planes.filter(|(plane, _)| !plane.is_parallel_to_axis()).flat_map(|(plane, ink)| {
            TURNS.map(|turn| {
                let theta = scene.facing_rad.value + turn;
                let at = pixel(theta, plane.z_m(theta, radius_m));
                let ridges = capture.ink().near(at, SLACK_PX).filter(|point| point.could_be(ink));
                ridges.map(|point| nearness(point.at.distance(at))).fold(0.0, f64::max)
            })
        });
        points.chain(ends).sum()
    }
}

/// Every convention that has two BOHs running up the image, each with a rough camera.
pub fn all(samples: &[Sample]) -> Vec<Settings> {
    let base = &samples[0].model.settings;
    let plain = Settings { camera_distance_m: None, fov_fit: FovFit::Surface, core_centre: [0.5; 2], ..base.clone() };
    // Only the orientations in which the BOHs run up the image are worth setting upright.
    let as_it_lies = Settings { capture_orientation: Orientation::Upright, ..plain.clone() };
    let lying: Vec<Staged> = samples.iter().filter_map(|sample| sample.staged(&as_it_lies)).collect();
    let has_pair = |axis| lying.iter().any(|s| boh_pair::find(s.capture.marked(), axis, &base.boh_colors).is_some());
    let Some(axis) = (0..2).find(|&axis| has_pair(axis)) else { return Vec::new() };
    let orientations =
        Orientation::NAMES.map(|(_, way)| way).into_iter().filter(|way| way.is_sideways() == (axis == 1));
    let oriented = orientations.map(|capture_orientation| Settings { capture_orientation, ..plain.clone() });
    oriented.collect::<Vec<_>>().into_par_iter().flat_map_iter(|settings| of_orientation(samples, &settings)).collect()
}

fn of_orientation(samples: &[Sample], oriented: &Settings) -> Vec<Settings> {
    let sighted: Vec<SeenBohs> = samples.iter().filter_map(|sample| SeenBohs::new(sample, oriented)).collect();
    // The commonest colours, since a mean of two pure ones is neither.
    let colors = || sighted.iter().map(|sighted| sighted.pair.map(|line| line.color));
    let Some([upper, lower]) = colors().max_by_key(|&pair| colors().filter(|&other| other == pair).count()) else {
        return Vec::new();
    };
    let mut guesses = Vec::new();
    for (boh1_half, boh_colors) in [(Half::Lower, [lower, upper]), (Half::Upper, [upper, lower])] {
        let photo = Settings { boh1_half, boh_colors, projection: Projection::Perspective, ..oriented.clone() };
        guesses.push(Settings { projection: Projection::Unwrap, ..photo.clone() });
        let camera_distance_m = distance_m(&sighted, &photo);
        let cameras = [
            Settings { fov_fit: FovFit::Axis, ..photo.clone() },
            Settings { camera_distance_m, ..photo.clone() },
            photo,
        ];
        guesses.extend(cameras.into_iter().map(|settings| centred(&sighted, settings)));
    }
    guesses
}

/// The distance at which the most of the ellipses' points and the BOHs' ends fall into place.
fn distance_m(sighted: &[SeenBohs], settings: &Settings) -> Option<f64> {
    let mut scenes: Vec<_> = sighted.iter().filter_map(|sighted| Some((sighted, sighted.scene(settings)?))).collect();
    let radius_m = scenes.first()?.1.radius_m.value;
    let filling_m = scenes[0].1.distance_m.value - radius_m;
    let sizes = std::iter::successors(Some(SIZES.0), |size| Some(size * SIZE_STEP)).take_while(|&size| size < SIZES.1);
    let supported = sizes.map(|size| radius_m + filling_m / size).map(|distance_m| {
        scenes.iter_mut().for_each(|(_, scene)| scene.distance_m.value = distance_m);
        (distance_m, scenes.iter().map(|(sighted, scene)| sighted.support(scene)).sum::<f64>())
    });
    supported.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(distance_m, _)| distance_m)
}

/// The settings with the core where the BOHs put it. A guess need only be within reach of the fit.
fn centred(sighted: &[SeenBohs], settings: Settings) -> Settings {
    let shifts: Vec<DVec2> = sighted.iter().filter_map(|s| Some(s.displacement(&s.scene(&settings)?))).collect();
    let size = sighted[0].staged.capture.framing.size;
    let share = |axis: usize, side_px: u32| {
        let shift = median(shifts.iter().map(|shift| shift[axis])).unwrap_or(0.0);
        if shift.abs() * f64::from(side_px) < SLACK_PX / 2.0 { 0.5 } else { (0.5 + shift).clamp(0.0, 1.0) }
    };
    Settings { core_centre: [share(0, size.0), share(1, size.1)], ..settings }
}
