//! What may cover a dot. An app may draw any of the record's other marks on top of it, or a label.

use glam::DVec2;

use super::{RING, ring};
use crate::{
    compare::{
        Guides,
        line::Line,
        painted::Painted,
        sampler::Sampler,
        tuning::{DOTS, LINES},
    },
    scene::{
        MarkKind, Side,
        path::{self, Segment},
    },
};

/// The record's other marks that run over one dot's place.
pub struct Cover {
    at: DVec2,
    radius_px: f64,
    /// The middle of each mark, and how far it reaches from that.
    marks: Vec<(Segment, f64)>,
    pub has_a_dot: bool,
}

impl Cover {
    /// For the dot `mark_index` at `at`, among `lines` and other dots, which are all of this radius.
    pub fn new(guides: &Guides, lines: &[Painted], mark_index: usize, at: DVec2, radius_px: f64) -> Self {
        let dots = guides.dots_near(at, 2.0 * radius_px);
        let dots = dots.filter(|near| near.mark != mark_index && near.side == Side::Near);
        let mut marks: Vec<(Segment, f64)> = dots.map(|near| (near.segment, radius_px)).collect();
        let has_a_dot = !marks.is_empty();
        let own = guides.marks[mark_index].kind.trio().map(|trio| MarkKind::Ellipse { trio });
        for line in lines.iter().filter(|line| Some(line.kind) != own) {
            let half_px = f64::from(line.pen_at(at).width_px) / 2.0;
            marks.extend(line.within(at, radius_px + half_px).map(|segment| (segment, half_px)));
        }
        Self { at, radius_px, marks, has_a_dot }
    }

    /// Whether a point is under one of the marks, or within `margin_px` of one.
    pub fn reaches(&self, point: DVec2, margin_px: f64) -> bool {
        self.marks
            .iter()
            .any(|&(segment, reach_px)| path::nearest(segment, point).distance(point) < reach_px + margin_px)
    }

    /// The share of the dot's rim that they leave. It is the rim that tells a dot's place.
    pub fn shown(&self) -> f64 {
        ring(self.at, self.radius_px).filter(|&point| !self.reaches(point, 0.0)).count() as f64 / RING as f64
    }
}

/// Whether the place of the dot `mark_index` is in full view, and neither ignored, nor under other marks, nor under a label.
pub fn is_uncovered(sampler: &Sampler, lines: &[Painted], mark_index: usize, ellipse: &Line, radius_px: f64) -> bool {
    let guides = sampler.guides;
    let Some(at) = guides.marks[mark_index].near.first().map(|path| path[0]) else { return false };
    let reach_px = radius_px + LINES.beside_a_dot * guides.unit;
    let beside = |place: DVec2| Some(place - at).filter(|way| way.length() < reach_px);
    // A label hides the ellipse, and the rock beside it, all along one side of the dot.
    let is_all_along = |way: DVec2| ellipse.seen_at().filter_map(beside).all(|seen| seen.dot(way) < 0.0);
    guides.is_in_frame(at)
        && guides.is_in_full_view(at)
        && !sampler.marked.ignores_near(at, radius_px)
        && Cover::new(guides, lines, mark_index, at, radius_px).shown() >= DOTS.least_shown
        && !ellipse.covered_at(sampler).filter_map(beside).any(is_all_along)
}
