//! The record's other marks that run over a dot's place. An app may draw any of them on top.

use glam::DVec2;

use super::{RING, ring};
use crate::{
    compare::{Guides, painted::Painted},
    scene::{
        MarkKind, Side,
        path::{self, Segment},
    },
};

/// What may cover one dot.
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
            let half_px = f64::from(line.pen.width_px) / 2.0;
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
