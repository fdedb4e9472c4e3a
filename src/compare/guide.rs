//! Where the scene expects each mark in a frame, indexed so that "what is near here?" is cheap.

use glam::{DVec2, IVec2, Vec3};
use rayon::prelude::*;

use super::{MARKS_TO_A_THREAD, Sighting, ground::places, matte, tuning::STRETCHES};
use crate::scene::{
    Camera, Mark, MarkKind, Path, Scene, Side, SurfaceArc,
    path::{self, Segment},
};

/// One mark in pixels.
pub struct Guide {
    pub kind: MarkKind,
    pub ink: Vec3,
    pub near: Vec<Path>,
    pub far: Vec<Path>,
}

impl Guide {
    /// The mark as found at these points, by the one that is furthest from it. It is missing if the record puts it out
    /// of view, which leaves no place to measure from.
    pub fn sighting(&self, seen: impl IntoIterator<Item = DVec2>) -> Sighting {
        let places = seen.into_iter().filter_map(|seen_at| {
            let segment @ [from, to] = path::nearest_segment(&self.near, seen_at)?;
            // A BOH that is turned is also longer or shorter in the frame, which is no second fault.
            let abreast = || from + (seen_at - from).project_onto(to - from);
            Some((if self.kind.is_boh() { abreast() } else { path::nearest(segment, seen_at) }, seen_at))
        });
        let worst = places.max_by(|a, b| a.0.distance(a.1).total_cmp(&b.0.distance(b.1)));
        worst.map_or(Sighting::Missing, |(at, seen_at)| Sighting::Found { at, seen_at })
    }
}

/// A point on a guide at which it is measured.
#[derive(Debug, Clone, Copy)]
pub struct Station {
    pub at: DVec2,
    /// The row (0) or column (1) that crosses the line most squarely.
    pub axis: usize,
    /// Of unit length, and on the same side all along the mark.
    pub normal: DVec2,
}

/// A stretch of some mark near a point.
#[derive(Debug, Clone, Copy)]
pub struct Neighbour {
    pub mark: usize,
    pub side: Side,
    /// From the point to the stretch.
    pub offset: DVec2,
    pub segment: Segment,
}

/// Every mark of a scene, in one frame.
pub struct Guides<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub marks: Vec<Guide>,
    pub size: DVec2,
    pub unit: f64,
    /// The surface that a photograph shows, where that is laid on the core and seen again from `camera`.
    pub photographed: Option<SurfaceArc>,
    columns: usize,
    segments: Vec<(usize, Side, Segment)>,
    /// The indices of those that can reach each cell of the frame, cell after cell, and where each cell's start.
    filed: Vec<u32>,
    starts: Vec<usize>,
}

impl<'a> Guides<'a> {
    /// The furthest that [`Self::near`] can look, in the image's unit.
    pub const REACH: f64 = 16.0;

    /// `image` gives the frame's size.
    pub fn new(scene: &'a Scene, camera: Camera, image: &image::RgbaImage) -> Self {
        let marks = scene.marks.par_iter().with_min_len(4 * MARKS_TO_A_THREAD).map(|mark| {
            let paths = |side| mark.paths(&camera, scene.radius_m.value, side);
            Guide { kind: mark.kind, ink: matte::rgb(mark.color), near: paths(Side::Near), far: paths(Side::Far) }
        });
        let marks: Vec<Guide> = marks.collect();
        let size = DVec2::new(image.width().into(), image.height().into());
        let unit = super::unit_px(image);
        let reach = Self::REACH * unit;
        let mut segments = Vec::new();
        for (mark, guide) in marks.iter().enumerate() {
            for (side, paths) in [(Side::Near, &guide.near), (Side::Far, &guide.far)] {
                let clipped = |segment| path::clipped(segment, DVec2::splat(-reach), size + reach);
                segments.extend(path::segments(paths).filter_map(clipped).map(|segment| (mark, side, segment)));
            }
        }
        let columns = cell(size, size, unit).x as usize + 1;
        let cells = |&(.., [from, to]): &(usize, Side, Segment)| {
            let cells = places(cell(from.min(to) - reach, size, unit), cell(from.max(to) + reach, size, unit) + 1);
            cells.map(|cell| cell.y as usize * columns + cell.x as usize)
        };
        // A counting sort: each start is first its cell's end, and moves back as that cell is filled.
        let mut starts = vec![0; columns * (cell(size, size, unit).y as usize + 1) + 1];
        segments.iter().flat_map(cells).for_each(|cell| starts[cell] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        let mut filed = vec![0; starts[starts.len() - 1]];
        for (index, segment) in segments.iter().enumerate().rev() {
            cells(segment).for_each(|cell| {
                starts[cell] -= 1;
                filed[starts[cell]] = index as u32;
            });
        }
        Self { scene, camera, marks, size, unit, photographed: None, columns, segments, filed, starts }
    }

    /// The segments that may be within [`Self::REACH`] of a point, each with its mark and its side.
    pub fn around(&self, point: DVec2) -> impl ExactSizeIterator<Item = (usize, Side, Segment)> {
        let cell = cell(point, self.size, self.unit);
        let cell = cell.y as usize * self.columns + cell.x as usize;
        self.filed[self.starts[cell]..self.starts[cell + 1]].iter().map(|&index| self.segments[index as usize])
    }

    /// Every stretch within `radius` units of `point`. One mark may give several.
    pub fn near(&self, point: DVec2, radius: f64) -> impl Iterator<Item = Neighbour> {
        debug_assert!(radius <= Self::REACH);
        let around = self.around(point).map(move |(mark, side, segment)| Neighbour {
            mark,
            side,
            offset: path::nearest(segment, point) - point,
            segment,
        });
        around.filter(move |near| near.offset.length_squared() <= (radius * self.unit).powi(2))
    }

    /// The record's dots within `radius_px` of a point, or within [`Self::REACH`] if that is less.
    pub fn dots_near(&self, point: DVec2, radius_px: f64) -> impl Iterator<Item = Neighbour> {
        self.near(point, (radius_px / self.unit).min(Self::REACH)).filter(|near| self.marks[near.mark].kind.is_dot())
    }

    /// Whether a neighbour is within `line` units, or `dot` units if it is a dot.
    pub fn is_within(&self, neighbour: &Neighbour, line: f64, dot: f64) -> bool {
        neighbour.offset.length() <= self.unit * if self.marks[neighbour.mark].kind.is_dot() { dot } else { line }
    }

    /// The mark `mark_index`, as found where `drawn` is.
    pub fn sighting_of(&self, mark_index: usize, drawn: &Mark) -> Sighting {
        let places = drawn.paths(&self.camera, self.scene.radius_m.value, Side::Near).into_iter().flatten();
        self.marks[mark_index].sighting(places.filter(|&at| drawn.kind.is_dot() || self.is_facing(at)))
    }

    /// How many times as far a sphere reaches one way as a disc of its area would, where the two scales are unequal.
    pub fn stretch(&self) -> f64 {
        (self.camera.px_per_m.max_element() / self.camera.px_per_m.min_element()).sqrt()
    }

    pub fn is_in_frame(&self, point: DVec2) -> bool {
        point.cmpge(DVec2::ZERO).all() && point.cmple(self.size).all()
    }

    /// The [`stations`] of `paths` in this frame.
    pub fn stations(&self, paths: &[Path], step: f64) -> Vec<Station> {
        stations(paths, step, self.size)
    }

    /// Whether the surface under a pixel is well inside the outline.
    pub fn is_facing(&self, pixel: DVec2) -> bool {
        self.obliqueness(pixel) <= STRETCHES.most_oblique
    }

    /// How far round from the middle of the view the surface under a pixel is: 1 at the outline.
    pub fn obliqueness(&self, pixel: DVec2) -> f64 {
        self.camera.obliqueness(pixel, self.scene.radius_m.value)
    }

    /// The same, or how far round it was in the photograph if that is more. Towards its outline that is only a smear.
    pub fn worst_obliqueness(&self, pixel: DVec2) -> f64 {
        let theta_rad = || self.camera.unproject(pixel, self.scene.radius_m.value).0;
        self.obliqueness(pixel).max(self.photographed.map_or(0.0, |arc| arc.outwardness(theta_rad())))
    }

    /// Whether a blot at a pixel can only be a dot. Near the photograph's outline, Hub smears a burned-in mark into one.
    pub fn is_in_full_view(&self, pixel: DVec2) -> bool {
        self.worst_obliqueness(pixel) <= STRETCHES.most_oblique
    }

    /// Whether a pixel shows the core, or is within `margin_px` of it.
    pub fn is_on_core(&self, pixel: DVec2, margin_px: f64) -> bool {
        let (theta, z_m) = self.camera.unproject(pixel, self.scene.radius_m.value);
        let nearest = self.scene.surface_point(theta, z_m.clamp(0.0, crate::scene::LENGTH_M));
        self.camera.project(nearest).distance(pixel) <= margin_px.max(1e-6)
    }
}

fn cell(point: DVec2, size: DVec2, unit: f64) -> IVec2 {
    (point.clamp(DVec2::ZERO, size) / (Guides::REACH * unit)).as_ivec2()
}

/// Stations on every `step`th row or column that `paths` cross in a frame of `size`, in order.
pub fn stations(paths: &[Path], step: f64, size: DVec2) -> Vec<Station> {
    let mut stations = Vec::new();
    // A line that runs along the frame's edge is still half in it.
    for [from, to] in path::segments(paths).filter_map(|s| path::clipped(s, DVec2::splat(-1.0), size + 1.0)) {
        let Some(tangent) = (to - from).try_normalize() else { continue };
        let run = usize::from(tangent.y.abs() > tangent.x.abs());
        let line = |position: f64| ((position.clamp(0.0, size[run]) - 0.5) / step).ceil() as i64;
        let first = stations.len();
        stations.extend((line(from[run].min(to[run]))..line(from[run].max(to[run]))).map(|line| {
            let position = (line as f64 * step).floor() + 0.5;
            let at = from + tangent * ((position - from[run]) / tangent[run]);
            Station { at, axis: 1 - run, normal: tangent.perp() }
        }));
        if tangent[run] < 0.0 {
            stations[first..].reverse();
        }
    }
    stations
}
