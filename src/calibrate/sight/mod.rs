//! Finds roughly where the core is in a capture, knowing nothing of the app: not its camera, its look or which way up
//! its images lie.
//!
//! ```text
//! straights  long straight ridges, two of which, end to end, may be the BOHs
//! guess      each camera that would draw the BOHs there, ranked by the trios' ink under its ellipses
//! glimpse    the middle of the ink near each mark, to which the camera is then fitted
//! ```
//!
//! The marks lead, and the core's outline is never used: the backdrop may be any colour, or cropped away.

mod glimpse;
mod guess;
mod ink_map;

use glam::{DVec2, UVec2, Vec4};
use image::RgbaImage;
use ink_map::InkMap;
use rayon::prelude::*;

use super::{
    free::FreeCamera,
    sightings::{Sighting, Sightings},
};
use crate::{
    check::Model,
    input::{Color, Half, Orientation, Projection, Settings},
    locate::straights::{self, Pair},
    scene::{Framing, Scene},
};

/// More trios than this add time, and no certainty.
const MOST_TRIOS: usize = 5;
/// At a smaller scale all the marks would fit into one speck of ink. It makes the core 120 px long.
const LEAST_PX_PER_M: f64 = 400.0;
/// How many of a layout's guesses are followed up.
const FINALISTS: usize = 3;

/// What an app does the same way in every capture, and no number describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    pub orientation: Orientation,
    pub boh1_half: Half,
    pub projection: Projection,
}

impl Layout {
    /// The usual ones first.
    pub fn all() -> Vec<Self> {
        let mut all = Vec::new();
        for projection in [Projection::Perspective, Projection::Unwrap] {
            for (_, orientation) in Orientation::NAMES {
                all.extend([Half::Lower, Half::Upper].map(|boh1_half| Self { orientation, boh1_half, projection }));
            }
        }
        all
    }

    pub fn write(self, settings: &mut Settings) {
        settings.capture_orientation = self.orientation;
        settings.boh1_half = self.boh1_half;
        settings.projection = self.projection;
    }
}

/// The core in one capture, under one layout.
#[derive(Debug, Clone)]
pub struct Sight {
    pub camera: FreeCamera,
    /// Of BOH1 and BOH2, as dull as the image has them.
    pub boh_colors: [Color; 2],
    /// Where the BOHs run.
    pub sides: Vec<Sighting>,
    /// Where the BOHs end, which measuring does not look at.
    pub ends: Sightings,
    /// How much of the marks was found in place, and how much that would be if all were.
    pub score: f64,
    pub full_score: f64,
}

/// An image whose columns run along the core, seen mirrored or flipped as an orientation says.
#[derive(Clone, Copy)]
struct Upright<'a> {
    image: &'a RgbaImage,
    is_reversed: glam::BVec2,
}

impl Upright<'_> {
    /// From the upright frame to the image's, or back.
    fn turned(&self, at: DVec2) -> DVec2 {
        DVec2::select(self.is_reversed, DVec2::new(self.image.width().into(), self.image.height().into()) - at, at)
    }

    fn turned_pair(&self, Pair(mut lines): Pair) -> Pair {
        lines.iter_mut().for_each(|line| line.ends = line.ends.map(|end| self.turned(end)));
        if self.is_reversed.y {
            lines.reverse();
            lines.iter_mut().for_each(|line| line.ends.reverse());
        }
        Pair(lines)
    }

    /// The red, green, blue and alpha at a point, between its four pixels. Beyond the image they are those of its edge.
    #[inline]
    fn color(&self, at: DVec2) -> Vec4 {
        let last = UVec2::from(self.image.dimensions()) - 1;
        let at = (self.turned(at) - 0.5).clamp(DVec2::ZERO, last.as_dvec2());
        let low = at.as_uvec2();
        let high = (low + 1).min(last);
        let share = (at - low.as_dvec2()).as_vec2();
        let pixel = |x, y| Vec4::from(self.image[(x, y)].0.map(f32::from));
        let row = |y| pixel(low.x, y).lerp(pixel(high.x, y), share.x);
        row(low.y).lerp(row(high.y), share.y)
    }
}

/// What is the same in a capture under every layout that has the core along one of the image's axes.
struct Lane {
    image: RgbaImage,
    pairs: Vec<Pair>,
    /// For each trio.
    maps: Vec<InkMap>,
}

/// The best sight of a capture under each of [`Layout::all`]. The trios are sought in the record's colours if
/// `follows_record`, and otherwise in any.
pub fn all(model: &Model, file: &RgbaImage, follows_record: bool) -> Vec<Option<Sight>> {
    let mut record = model.record.clone();
    record.trios.truncate(MOST_TRIOS);
    let inks: Vec<Option<Color>> = record.trios.iter().map(|trio| trio.color.filter(|_| follows_record)).collect();
    let lanes = [Orientation::Upright, Orientation::Rotated90Mirrored].map(|way| {
        let image = way.upright(file);
        let pairs = straights::pairs(&image);
        Lane { maps: if pairs.is_empty() { Vec::new() } else { InkMap::all(&image, &inks) }, pairs, image }
    });
    let sight = |layout: Layout| {
        let (is_sideways, mirrored, flipped) = layout.orientation.undo();
        let lane = &lanes[usize::from(is_sideways)];
        let upright = Upright { image: &lane.image, is_reversed: glam::BVec2::new(mirrored, flipped) };
        let mut settings = Settings { boh_offset_deg: model.settings.boh_offset_deg, ..Settings::default() };
        layout.write(&mut settings);
        let scene = Scene::new(&record, &settings).ok()?;
        let givens = scene.givens(Framing::whole(lane.image.dimensions()));
        let pairs = lane.pairs.iter().map(|pair| upright.turned_pair(*pair));
        let mut guesses: Vec<_> =
            pairs.flat_map(|pair| guess::best(&scene, &givens, pair, &upright, &lane.maps)).collect();
        guesses.sort_by(|a, b| b.score.total_cmp(&a.score));
        let sights = guesses
            .into_iter()
            .take(FINALISTS)
            .map(|guess| glimpse::followed(&scene, &givens, &guess, &upright, &inks));
        sights
            .filter(|sight| sight.camera.px_per_m.min_element() >= LEAST_PX_PER_M)
            .reduce(|best, next| if next.score > best.score { next } else { best })
    };
    Layout::all().into_par_iter().map(sight).collect()
}
