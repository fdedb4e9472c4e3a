//! A line as it is painted under and over the dots.

use glam::DVec2;

use super::{
    girth::Girth,
    paint::{self, Pen, Ycc},
    trace::Stretch,
};
use crate::{
    input::Body,
    scene::{
        MarkKind, Path,
        path::{self, Segment},
    },
};

/// A line that the image has, or is expected to have.
#[derive(Debug, Clone)]
pub struct Painted {
    pub kind: MarkKind,
    /// Those of its near side come first.
    pub paths: Vec<Path>,
    near_count: usize,
    pub ink: Ycc,
    pub pen: Pen,
    /// At some places along it, if its width changes.
    girths: Vec<(DVec2, Girth)>,
    /// The corners of the box around its paths.
    bounds: [DVec2; 2],
}

impl Painted {
    pub fn new(kind: MarkKind, near: Vec<Path>, far: Vec<Path>, ink: Ycc, pen: Pen) -> Self {
        let near_count = near.len();
        let paths: Vec<Path> = near.into_iter().chain(far).collect();
        let grown = |[low, high]: [DVec2; 2], &at| [low.min(at), high.max(at)];
        let bounds = paths.iter().flatten().fold([DVec2::MAX, DVec2::MIN], grown);
        Self { kind, paths, near_count, ink, pen, girths: Vec::new(), bounds }
    }

    /// The same with the width that it has at each of its stretches.
    pub fn along(self, stretches: &[Stretch]) -> Self {
        let uneven = stretches.iter().filter(|_| self.pen.body != Body::Flat);
        Self { girths: uneven.map(|stretch| (stretch.at, stretch.profile.girth)).collect(), ..self }
    }

    /// Its pen as it draws near a place.
    pub fn pen_at(&self, at: DVec2) -> Pen {
        let nearest = self.girths.iter().min_by(|a, b| a.0.distance_squared(at).total_cmp(&b.0.distance_squared(at)));
        nearest.map_or(self.pen, |(_, girth)| girth.of(&self.pen))
    }

    pub fn near_side(&self) -> &[Path] {
        &self.paths[..self.near_count]
    }

    /// Whether it comes within `reach_px` of a place, and could be what gives that place its colour.
    pub fn explains(&self, at: DVec2, color: Ycc, reach_px: f64) -> bool {
        !paint::is_other_ink(color, self.ink) && self.is_near(at, reach_px)
    }

    pub fn is_near(&self, at: DVec2, reach_px: f64) -> bool {
        self.within(at, reach_px).any(|segment| path::nearest(segment, at).distance(at) < reach_px)
    }

    /// Its parts within a square.
    pub fn within(&self, centre: DVec2, reach_px: f64) -> impl Iterator<Item = Segment> {
        let [low, high] = [centre - reach_px, centre + reach_px];
        let is_near = self.bounds[0].cmple(high).all() && self.bounds[1].cmpge(low).all();
        path::segments(if is_near { &self.paths } else { &[] }).filter_map(move |s| path::clipped(s, low, high))
    }
}
