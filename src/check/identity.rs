//! What a picture is, by its content: the capture as Field saved it, a screenshot of that, a page of Hub, or a copy.

#![cfg_attr(not(feature = "serve"), allow(dead_code, reason = "only `serve` is given files that have no role"))]

use std::sync::Arc;

use glam::DVec2;
use image::{RgbaImage, imageops};

use super::{Capture, Evidence, Identity, Screenshot, Staged, Trial, hub::locate::Located};
use crate::{
    compare::Sighting,
    input::{Record, Rect},
    locate::inset,
    numbers::{best, median},
};

/// A side matches the record's within this many pixels, which allows for rounding.
const SAME_PX: f64 = 1.0;
/// A computer's page is less than this many times as high as it is wide, and the core covers less than this share of it.
const SQUAT: f64 = 1.25;
const SMALL_SHARE: f64 = 0.2;
/// A phone's screen is at least this many times as high as it is wide.
const TALL: f64 = 1.7;
/// An inset's own edges put its ticks within this of their places.
const ROUGH_PX: f64 = 3.0;
/// Marks that are nearer than this to their places say where the picture lies. The others may be faults.
const NEAR_PX: f64 = 1.5;
/// A bubble's padding puts the middle out by less than this share of the core's width.
const PADDING: f64 = 0.05;
/// A second round places the picture by marks that the first has brought near.
const ROUNDS: usize = 2;
/// Pictures are held against each other at this many cells a side. Resizing and JPEG move a cell by less than these levels.
const COPY_CELLS: u32 = 24;
const COPY_LEVELS: u8 = 6;

/// What a picture is to a case that has its capture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kinship {
    Copy,
    /// A phone's screenshot of the capture.
    Inset,
    /// It has the capture on a core, or is a page on which no core was drawn.
    Hub,
    Stranger,
}

/// Whether the image has the size that the record gives, upright or on its side.
pub fn has_stated_size(image: &RgbaImage, record: &Record) -> bool {
    [record.mapping.screen_width_px, record.mapping.screen_height_px].iter().all(|&px| has_side(image, px))
}

fn has_side(image: &RgbaImage, px: Option<f64>) -> bool {
    px.is_some_and(|px| [image.width(), image.height()].iter().any(|&side| (f64::from(side) - px).abs() <= SAME_PX))
}

/// What its looks alone suggest. An inset may yet be an app's own layout.
pub fn by_looks(image: &RgbaImage, record: &Record) -> Identity {
    let is_stated = has_side(image, record.mapping.screen_width_px);
    let Some(found) = (!is_stated).then(|| inset::find(image)).flatten() else { return Identity::Saved };
    // A screenshot hardly ever has the core at the very size that the record states.
    let is_own = |rect: &Rect| record.mapping.screen_height_px.is_some_and(|px| (rect.height / px - 1.0).abs() < 0.01);
    let height = f64::from(image.height()) / f64::from(image.width());
    match found.upright {
        _ if height < SQUAT && found.share < SMALL_SHARE => Identity::Page,
        Some(rect) if height >= TALL && !is_own(&rect) => Identity::Inset(rect),
        _ if height >= TALL && found.upright.is_none() && !found.is_centred => Identity::Page,
        _ => Identity::Saved,
    }
}

/// Whether two pictures are one, but for their size and compression.
pub fn is_copy(a: &RgbaImage, b: &RgbaImage) -> bool {
    let width_at_height_of_b = f64::from(a.width()) * f64::from(b.height()) / f64::from(a.height());
    let cells = |image| imageops::thumbnail(image, COPY_CELLS, COPY_CELLS).into_raw();
    (width_at_height_of_b - f64::from(b.width())).abs() <= SAME_PX * f64::from(b.height().div_ceil(a.height()))
        && cells(a).into_iter().zip(cells(b)).all(|(a, b)| a.abs_diff(b) <= COPY_LEVELS)
}

impl Kinship {
    /// `staged` has the capture of `evidence`.
    pub fn of(image: &Arc<RgbaImage>, evidence: &Evidence, staged: &Staged) -> Self {
        if is_copy(image, &evidence.file) {
            return Self::Copy;
        }
        let picture = Arc::new(Capture::whole(Arc::clone(image), Vec::new()));
        match Screenshot::new(staged, picture, staged.chart(evidence)).located {
            // Another photo of the same core has its rock too.
            Located::Core(sighted) if sighted.lacks_marks && evidence.chart.is_none() => Self::Stranger,
            Located::Core(_) if matches!(by_looks(image, &staged.model.record), Identity::Inset(_)) => Self::Inset,
            Located::Core(_) => Self::Hub,
            Located::Blank if image.width() > image.height() => Self::Hub,
            Located::Blank | Located::Unknown => Self::Stranger,
        }
    }
}

impl Trial {
    /// The evidence as what it turns out to be, if that is not the file that Field saved.
    pub fn identify(&self, evidence: &Evidence) -> Option<Evidence> {
        let model = &self.staged.model;
        let is_learned = model.settings.learned_on.as_ref().is_some_and(|phones| phones.covers(self.staged.phone()));
        let ticks_in_place = || self.rises(false).iter().filter(|[_, rise_px]| rise_px.abs() <= NEAR_PX).count();
        // A gallery's black page can pass for the bands that a record declares, and the marks are then in place.
        let may_be_page = self.staged.capture.bands_px != (0, 0) && model.settings.learned_on.is_none();
        if is_learned
            || evidence.is_chart
            || evidence.tapped.is_some()
            || (!may_be_page && (self.is_borne_out() || ticks_in_place() >= 2))
        {
            return None;
        }
        let rough = match by_looks(&evidence.opaque(), &model.record) {
            Identity::Saved => return None,
            Identity::Page => return Some(evidence.seen_as(Identity::Page)),
            Identity::Inset(rect) => rect,
        };
        let cut =
            |rect| Staged::new(model.clone(), &evidence.seen_as(Identity::Inset(rect))).ok().map(Self::of_geometry);
        let placed = (0..ROUNDS).try_fold(rough, |rect, _| cut(rect)?.placed(rect));
        placed.map(|rect| evidence.seen_as(Identity::Inset(rect)))
    }

    /// For each tick that was found, and each dot that is near its place, its row and how far below that it is. A tick that its
    /// BOH has taken round the core is held against its place there.
    fn rises(&self, with_dots: bool) -> Vec<[f64; 2]> {
        let (scene, camera) = (&self.staged.scene, self.staged.camera());
        let rise = |(mark, reading): (&crate::scene::Mark, &crate::compare::Reading)| {
            let Sighting::Found { at, seen_at } = reading.sighting else { return None };
            let [(_, z_m), (theta, _)] = [at, seen_at].map(|pixel| camera.unproject(pixel, scene.radius_m.value));
            let row = camera.project(scene.surface_point(theta, z_m)).y;
            (mark.kind.is_tick() || (with_dots && mark.kind.is_dot() && at.distance(seen_at) < NEAR_PX))
                .then_some([row, seen_at.y - row])
        };
        scene.marks.iter().zip(&self.marks.readings).filter_map(rise).collect()
    }

    /// `rect`, which this trial's capture was cut from, moved to where its marks say. `None` if no tick or dot
    /// is near its place, since it is then another app's picture.
    fn placed(&self, rect: Rect) -> Option<Rect> {
        let mut rises = self.rises(true);
        rises.retain(|[_, rise_px]| rise_px.abs() <= ROUGH_PX);
        (!rises.is_empty()).then_some(())?;
        // The ends that were seen count as two more marks.
        rises.extend([[0.0, 0.0], [self.staged.capture.framing.height_px, 0.0]]);
        let mean = rises.iter().map(|&pair| DVec2::from(pair)).sum::<DVec2>() / rises.len() as f64;
        let moments: DVec2 = rises.iter().map(|&pair| (DVec2::from(pair) - mean) * (pair[0] - mean.x)).sum();
        let stretch = moments.y / moments.x;
        let marks = self.staged.scene.marks.iter().zip(&self.marks.readings);
        let asides = marks.filter_map(|(mark, reading)| match reading.sighting {
            Sighting::Found { at, seen_at } if mark.kind.is_boh() || mark.kind.is_dot() => Some(seen_at.x - at.x),
            _ => None,
        });
        // One side of a chat's bubble may have been taken for the core's. A BOH is then out as far as most of the dots are.
        let asides: Vec<f64> = asides.collect();
        let near = |px: f64| asides.iter().copied().filter(move |other| (other - px).abs() < NEAR_PX);
        let shared = best(asides.iter().copied().take(2), |&boh| near(boh).count() as f32).unwrap_or(0.0);
        let is_better =
            shared.abs() < PADDING * rect.width && near(shared).count() > near(0.0).count().max(asides.len() / 2);
        let aside = median(near(if is_better { shared } else { 0.0 })).unwrap_or(0.0);
        let scale = rect.height / f64::from(self.staged.capture.framing.size.1);
        let (y, height) = (rect.y + scale * (mean.y - stretch * mean.x), rect.height * (1.0 + stretch));
        Some(Rect { x: rect.x + scale * aside, y, height, ..rect })
    }
}
