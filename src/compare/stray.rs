//! Finds a mark that is not where the render has it, among ink that no other mark accounts for.

use std::{
    cell::{OnceCell, RefCell},
    collections::HashMap,
    rc::Rc,
};

use glam::DVec2;

use super::{
    Guides, Marked,
    ink::Point,
    profile::{self, Scan, Scanned},
};
use crate::scene::Side;

/// A point of ink, and the mark that runs through it in that colour.
#[derive(Clone, Copy)]
struct Owned {
    point: Point,
    owner: Option<usize>,
}

/// Worked out on first use, since a case that agrees has no strays.
pub struct Strays<'a> {
    guides: &'a Guides<'a>,
    marked: Marked<'a>,
    all: OnceCell<Vec<Owned>>,
    by_color: RefCell<HashMap<[u8; 3], Rc<[Owned]>>>,
}

impl<'a> Strays<'a> {
    pub fn new(guides: &'a Guides<'a>, marked: Marked<'a>) -> Self {
        Self { guides, marked, all: OnceCell::new(), by_color: RefCell::default() }
    }

    fn all(&self) -> &[Owned] {
        self.all.get_or_init(|| {
            let strokes = self.marked.ink.strokes().filter(|stroke| stroke.length_px() >= 16.0 || stroke.is_vivid());
            let owned = strokes.flat_map(|stroke| &stroke.points).map(|&point| {
                let is_owner =
                    |mark: usize| !self.guides.marks[mark].kind.is_dot() && point.could_be(self.guides.marks[mark].ink);
                let owner = self.guides.near(point.at, 4.0).find(|near| near.side == Side::Near && is_owner(near.mark));
                Owned { point, owner: owner.map(|near| near.mark) }
            });
            owned.collect()
        })
    }

    /// The ink that could be `mark`, or its own trio.
    pub fn candidates(&self, mark: usize) -> Vec<Point> {
        let guide = &self.guides.marks[mark];
        let alike = || self.all().iter().filter(|owned| owned.point.could_be(guide.ink)).copied().collect();
        let alike =
            Rc::clone(self.by_color.borrow_mut().entry(self.guides.scene.marks[mark].color.0).or_insert_with(alike));
        let is_kin = |owner: usize| {
            owner == mark || (guide.kind.is_dot() && self.guides.marks[owner].kind.trio() == guide.kind.trio())
        };
        let mut points: Vec<Point> =
            alike.iter().filter(|owned| owned.owner.is_none_or(is_kin)).map(|owned| owned.point).collect();
        // Where two other marks cross, their blend may pass for this one. Such scraps are no mark.
        if points.len() < 12 && !guide.kind.is_dot() {
            points.clear();
        }
        points
    }

    /// The point of `mark`'s ink nearest to `from`, to a fraction of a pixel.
    pub fn nearest(&self, mark: usize, candidates: &[Point], from: DVec2) -> Option<DVec2> {
        let point =
            candidates.iter().min_by(|a, b| a.at.distance_squared(from).total_cmp(&b.at.distance_squared(from)))?;
        let mut at = point.at + 0.5;
        if let Scanned::Line(crossing) =
            profile::in_capture(self.marked.image, self.guides.marks[mark].ink, Scan { at, axis: point.axis })
        {
            at[point.axis] += crossing.shift_px;
        }
        Some(at)
    }
}
