//! Marks that the image has and the record lacks: ink on the core that no mark accounts for.

use std::collections::HashSet;

use glam::DVec2;

use super::{
    Bench, Ink, Reading,
    ink::{self, Point},
};
use crate::input::{Color, Rect};

/// One stroke of unexplained ink.
#[derive(Debug, Clone)]
pub struct Extra {
    pub color: Color,
    pub bounds: Rect,
    pub points: Vec<DVec2>,
}

/// A coarse set of places, good to about its cell size.
struct Places {
    cell_px: f64,
    cells: HashSet<(i32, i32)>,
}

impl Places {
    fn new(points: impl Iterator<Item = DVec2>, cell_px: f64) -> Self {
        Self { cell_px, cells: points.map(|point| (point / cell_px).as_ivec2().into()).collect() }
    }

    fn is_near(&self, point: DVec2) -> bool {
        let cell = (point / self.cell_px).as_ivec2();
        (-1..=1).any(|y| (-1..=1).any(|x| self.cells.contains(&(cell.x + x, cell.y + y))))
    }
}

pub fn find(bench: &Bench, readings: &[Reading], underlay: Option<&Ink>) -> Vec<Extra> {
    let Bench { guides, marked, .. } = bench;
    let is_explained = |point: &Point| {
        let mut beside = None;
        guides.near(point.at, 11.0).any(|near| {
            let guide = &guides.marks[near.mark];
            // Where two marks meet, their blend or the rock between them is a ridge of a third colour.
            guide.kind.is_dot()
                || (guides.is_within(&near, 6.0, 0.0) && point.could_be(guide.ink))
                || *beside.get_or_insert((near.mark, near.side)) != (near.mark, near.side)
        })
    };
    let mut left: Vec<Point> = marked.ink.points().filter(|point| !is_explained(point)).copied().collect();
    // Against the backdrop or a label on one flank, a strip of plain rock is a ridge too.
    let is_inland = |at: DVec2| {
        [-8.0, 8.0].iter().all(|x| guides.is_on_core(at + DVec2::X * (x * guides.unit), 1.0))
            && !marked.ignores_near(at, 8.0 * guides.unit)
    };
    left.retain(|point| guides.is_on_core(point.at, 3.0) && (point.is_vivid() || is_inland(point.at)));
    if let (Some(underlay), false) = (underlay, left.is_empty()) {
        let burned_in = Places::new(underlay.points().map(|point| point.at), 4.0 * guides.unit);
        left.retain(|point| !burned_in.is_near(point.at));
    }
    // A mark that was found out of place is reported as that, and not again as an extra.
    let is_displaced = |stroke: &ink::Stroke| {
        let bounds = stroke.bounds().grown(4.0);
        readings.iter().filter(|reading| reading.fails(bench.tolerance_px.min(3.0))).any(|reading| {
            let mut inside = reading.seen.iter().filter(|seen| bounds.contains(seen.x, seen.y));
            inside.any(|seen| stroke.points.iter().any(|point| point.at.distance(*seen) < 4.0 * guides.unit))
        })
    };
    let strokes = ink::link(left)
        .into_iter()
        .filter(|stroke| (stroke.is_long(marked.image) || stroke.is_vivid()) && !is_displaced(stroke));
    let mut extras: Vec<Extra> = strokes
        .map(|stroke| Extra {
            color: stroke.color(marked.image),
            bounds: stroke.bounds(),
            points: stroke.points.iter().map(|point| point.at).collect(),
        })
        .collect();
    extras.sort_by_key(|extra| std::cmp::Reverse(extra.points.len()));
    extras
}
