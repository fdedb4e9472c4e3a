//! One image with the marks expected in it: which pixels a measurement may use, and what is rock.

use glam::{DVec2, DVec3, Vec4Swizzles};

use super::{
    Guides, Marked,
    girth::Girth,
    guide::Station,
    paint::{self, Pen, Ycc},
    profile::{Gatherer, Profile},
    trace::Stretch,
    tuning::STRETCHES,
};
use crate::input::{Color, Look, Section, Style};
use crate::scene::{
    LENGTH_M, Mark, MarkKind, Path, Plane, Side,
    path::{self, Segment},
};

/// What every measurer needs.
#[derive(Clone, Copy)]
pub struct Sampler<'a> {
    pub guides: &'a Guides<'a>,
    pub marked: Marked<'a>,
    /// False only if the image clearly lacks the ellipses' far sides.
    pub may_show_far_side: bool,
    pub line_width_px: f64,
    /// The typical colour of the core.
    pub rock: Ycc,
    /// The trio that is drawn as selected, and whether this is for measuring that one or all the others.
    pub selected: Option<usize>,
    is_for_selected: bool,
    pub look: Look,
    /// How far a cross-section reaches. It grows for an app whose lines are wider than most.
    reach_px: f64,
}

/// Something beside a line whose pixels are left out.
struct Obstacle {
    segment: Segment,
    clearance_px: f64,
    /// One of the line's own colour leaves the line's nearer half as it is.
    has_same_ink: bool,
}

impl Obstacle {
    /// Whether it comes near the row or column through a station. Most do not, and need not be tried on each pixel.
    fn reaches(&self, station: Station) -> bool {
        let [from, to] = self.segment.map(|end| end[1 - station.axis] - station.at[1 - station.axis]);
        from.min(to) < self.clearance_px && from.max(to) > -self.clearance_px
    }

    #[inline]
    fn covers(&self, pixel: DVec2, across_px: f64, station: Station) -> bool {
        let nearest = path::nearest(self.segment, pixel);
        let apart_px = (nearest - station.at).dot(station.normal);
        let is_on_own_half = self.has_same_ink && across_px * apart_px.signum() < (apart_px.abs() / 2.0).max(0.5);
        // Beyond a line of the same ink there is only that line's far edge, which is not ours.
        !is_on_own_half && (self.has_same_ink || nearest.distance_squared(pixel) < self.clearance_px.powi(2))
    }
}

impl<'a> Sampler<'a> {
    pub fn new(guides: &'a Guides<'a>, marked: Marked<'a>) -> Self {
        let scene = guides.scene;
        let middle_rad = guides.camera.seen_arc(scene.radius_m.value).unwrap_or(scene.arc.value).middle_rad();
        let places = (0..120).map(|index| {
            let turn = f64::from(index % 5 - 2) * 0.4;
            guides.camera.project(scene.surface_point(middle_rad + turn, LENGTH_M * (f64::from(index) + 0.5) / 120.0))
        });
        let colors = places.filter(|&at| guides.is_in_frame(at)).map(|at| paint::pixel(marked.image, at.as_ivec2()));
        Self {
            guides,
            marked,
            may_show_far_side: may_show_far_side(guides, marked),
            line_width_px: scene.look.boh.map_or(STRETCHES.usual_width * guides.unit, |style| style.width_px[1].into()),
            rock: paint::median_color(&colors.collect::<Vec<_>>()),
            selected: None,
            is_for_selected: false,
            look: scene.look,
            reach_px: reach_px(guides, &scene.look),
        }
    }

    /// The same for measuring the selected trio, in an app that may have one.
    pub fn for_selected(&self) -> Option<Self> {
        let look = self.look.when_selected()?;
        Some(Self { is_for_selected: true, look, reach_px: reach_px(self.guides, &look), ..*self })
    }

    /// The same as if the dots' style had not been learned.
    pub fn with_any_dots(&self) -> Self {
        Self { look: Look { dot: None, ..self.look }, ..*self }
    }

    /// Whether a mark is one of those that this is for.
    pub fn is_for(&self, kind: MarkKind) -> bool {
        (self.selected.is_some() && kind.trio() == self.selected) == self.is_for_selected
    }

    /// How the app draws a kind of mark, if that has been learned.
    pub fn style(&self, kind: MarkKind) -> Option<&Style> {
        let look = &self.look;
        match kind {
            MarkKind::Boh(_) => look.boh.as_ref(),
            MarkKind::Tick { .. } => look.tick.as_ref(),
            MarkKind::Ellipse { .. } => look.ellipse.as_ref(),
            MarkKind::Dot { .. } => look.dot.as_ref(),
        }
    }

    /// The width that a style should have in this image. Marks grow together, so the BOHs' width tells.
    fn width_px(&self, style: &Style) -> f32 {
        let middle = |style: &Style| style.width_px[0].midpoint(style.width_px[1]);
        let growth = self.look.boh.map_or(1.0, |boh| self.line_width_px as f32 / middle(&boh));
        middle(style) * growth
    }

    /// The pen to expect of a kind of mark, given that of the BOHs.
    pub fn pen_for(&self, kind: MarkKind, boh_pen: Pen) -> Pen {
        match self.style(kind) {
            Some(style) => boh_pen.styled(style, self.width_px(style)),
            None => Pen { section: Section::SOLID, ..boh_pen },
        }
    }

    /// The BOHs' pen where none of them shows. Only over a known ground is that usual, since Hub's lines may hide in
    /// the burned-in ones. Its look has then been fitted to this very image.
    pub fn assumed_pen(&self) -> Option<Pen> {
        let pen = Pen::plain(self.style(MarkKind::Boh(0))?.width_px[0], self.guides.unit);
        Some(Pen { color_blur_px: self.marked.ground?.color_blur_px, ..pen })
    }

    /// The same for lines that may be so many times as wide as usual.
    pub fn reaching(self, times: f32) -> Self {
        Self { reach_px: self.reach_px * f64::from(times), ..self }
    }

    /// How far from its centre a dot spoils the pixels of a line.
    pub fn dot_clearance_px(&self) -> f64 {
        // Most apps draw a dot with a radius of about their lines' width, and then outline it.
        let learned = self.look.dot.map(|style| f64::from(self.width_px(&style)) / 2.0);
        learned.unwrap_or(self.line_width_px + STRETCHES.fringe_px) + STRETCHES.fringe_px
    }

    /// Whether a colour could be this core's uncovered rock.
    pub fn is_rock(&self, color: Ycc) -> bool {
        let rock = self.rock.x.max(1.0);
        let lightest = (rock * STRETCHES.rock_brightness).min(rock + STRETCHES.rock_whiteness * (255.0 - rock));
        (rock / STRETCHES.rock_brightness..=lightest).contains(&color.x)
            && color.yz().distance(self.rock.yz()) < STRETCHES.rock_color
    }

    /// The cross-section at some stations of a line. `mark_index` is its index, and `far` its far side.
    pub fn profile(&self, stations: &[Station], mark_index: Option<usize>, far: &[Path]) -> Profile {
        let mut gatherer = Gatherer::new(self.marked, self.reach_px);
        let mut obstacles = Vec::new();
        for &station in stations
            .iter()
            .filter(|station| !self.marked.ignores(station.at) && !self.is_buried(station.at, mark_index))
        {
            obstacles.clear();
            self.find_obstacles(station, mark_index, far, &mut obstacles);
            gatherer.add(station, |pixel, across_px| {
                !obstacles.iter().any(|obstacle| obstacle.covers(pixel, across_px, station))
            });
        }
        gatherer.finish()
    }

    /// Whether two other lines run over a place. Nothing of it shows then, and a crowd of them is slow to leave out.
    fn is_buried(&self, at: DVec2, mark_index: Option<usize>) -> bool {
        let around = self.guides.around(at);
        if around.len() < STRETCHES.crowd {
            return false;
        }
        let reach_px = self.line_width_px / 2.0 + STRETCHES.fringe_px;
        let mut over = around.filter(|&(mark, side, segment)| {
            Some(mark) != mark_index
                && side == Side::Near
                && path::nearest(segment, at).distance_squared(at) < reach_px * reach_px
        });
        over.next().is_some_and(|(first, ..)| over.any(|(other, ..)| other != first))
    }

    fn find_obstacles(&self, station: Station, mark_index: Option<usize>, far: &[Path], into: &mut Vec<Obstacle>) {
        let guides = self.guides;
        let line_px = self.line_width_px / 2.0 + STRETCHES.fringe_px;
        let dot_px = self.dot_clearance_px();
        let is_within = |segment: Segment, reach: f64| {
            path::nearest(segment, station.at).distance_squared(station.at) <= (reach * guides.unit).powi(2)
        };
        let others = guides
            .around(station.at)
            .filter(|&(mark, side, _)| Some(mark) != mark_index && (side == Side::Near || self.may_show_far_side));
        let others = others.map(|(mark, _, segment)| Obstacle {
            segment,
            clearance_px: if guides.marks[mark].kind.is_dot() { dot_px } else { line_px },
            has_same_ink: false,
        });
        into.extend(others.filter(|obstacle| obstacle.reaches(station) && is_within(obstacle.segment, Guides::REACH)));
        if let Some(segment) = path::nearest_segment(far, station.at).filter(|&far| is_within(far, STRETCHES.reach)) {
            into.push(Obstacle { segment, clearance_px: line_px, has_same_ink: true });
        }
    }

    /// The point of the surface for which a mark is drawn at a pixel.
    pub fn point_under(&self, mark: &Mark, pixel: DVec2) -> DVec3 {
        let scene = self.guides.scene;
        let (theta, z_m) = mark.surface_under(&self.guides.camera, scene.radius_m.value, pixel);
        scene.surface_point(theta, z_m)
    }

    /// The same for a trio's ellipse, whichever plane it has.
    pub fn point_under_trio(&self, pixel: DVec2) -> DVec3 {
        let level = Plane::of_wave(DVec3::ZERO, 1.0);
        self.point_under(&Mark::unrecorded_ellipse(self.guides.scene, level, Color([0; 3])), pixel)
    }

    pub fn paths(&self, mark: &Mark, side: Side) -> Vec<Path> {
        if side == Side::Far && !(self.may_show_far_side && mark.kind.is_ellipse()) {
            return Vec::new();
        }
        mark.paths(&self.guides.camera, self.guides.scene.radius_m.value, side)
    }

    /// The stretches of a BOH or an ellipse. `mark_index` is the index of the mark that it is, or stands for.
    pub fn stretches(&self, mark: &Mark, mark_index: Option<usize>) -> Vec<Stretch> {
        self.some_stretches(mark, mark_index, usize::MAX)
    }

    /// About `count` of the stretches of a line that is in no record, spread along it.
    pub fn few_stretches(&self, mark: &Mark, count: usize) -> Vec<Stretch> {
        self.some_stretches(mark, None, count)
    }

    fn some_stretches(&self, mark: &Mark, mark_index: Option<usize>, most: usize) -> Vec<Stretch> {
        let guides = self.guides;
        let guide = mark_index.filter(|&index| guides.scene.marks[index] == *mark).map(|index| &guides.marks[index]);
        let near = guide.map_or_else(|| self.paths(mark, Side::Near), |guide| guide.near.clone());
        let far = self.paths(mark, Side::Far);
        let length_px: f64 = path::segments(&near).map(|[from, to]| from.distance(to)).sum();
        let inked = self.style(mark.kind).map_or(1.0, |style| style.inked);
        let longest_px = STRETCHES.longest_stretch * guides.unit;
        // A stretch of a dashed line must hold a dash.
        let stretch_px = (length_px / 20.0)
            .clamp(if inked < 1.0 { longest_px } else { STRETCHES.shortest_stretch * guides.unit }, longest_px);
        // Every other row is enough for a long stretch, and takes half the time.
        let step = (stretch_px * f64::from(inked) / STRETCHES.shortest_stretch).floor().max(1.0);
        let thinning = ((length_px / stretch_px) as usize / most).max(1);
        let is_bent = |at: DVec2| mark.kind.is_ellipse() && !guides.is_facing(at);
        let mut stretches = Vec::new();
        for path in near.chunks(1) {
            let stations = guides.stations(path, step);
            let count = (stretch_px / step).round() as usize;
            for stations in stations.chunks(count).filter(|stations| stations.len() * 2 >= count).step_by(thinning) {
                let dashes = (inked < 1.0).then(|| self.best_inked(stations, mark, inked));
                let stations = dashes.as_deref().unwrap_or(stations);
                let station @ Station { at, normal, .. } = stations[stations.len() / 2];
                if !is_bent(at) {
                    stretches.push(Stretch {
                        at,
                        normal,
                        sensitivity: mark.sensitivity(&guides.camera, guides.scene.radius_m.value, at, normal),
                        profile: self
                            .profile(stations, mark_index, &far)
                            .with_girth(Girth::at(guides, mark.kind, station))
                            .into(),
                        middle: self.color_at(stations),
                    });
                }
            }
        }
        stretches
    }

    /// Those of some stations that lie on a dash, in their order. There is at least one.
    fn best_inked(&self, stations: &[Station], mark: &Mark, inked: f32) -> Vec<Station> {
        let guides = self.guides;
        let ink = paint::ink_of(mark.color);
        let reach = (STRETCHES.search * guides.unit) as i32;
        let unlikeness = |station: &Station| {
            let pixel =
                |step: i32| paint::pixel(self.marked.image, (station.at + station.normal * f64::from(step)).as_ivec2());
            let is_under_dot = guides.dots_near(station.at, self.dot_clearance_px()).next().is_some();
            // Rock is often as bright as ink, and seldom of its hue.
            let unlike = |step| ((pixel(step) - ink) * glam::Vec4::new(0.4, 1.0, 1.0, 0.0)).length();
            if is_under_dot { f32::MAX } else { (-reach..=reach).map(unlike).fold(f32::MAX, f32::min) }
        };
        let mut ranked: Vec<(f32, usize)> = stations.iter().map(unlikeness).zip(0..).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.truncate((stations.len() as f32 * inked * STRETCHES.surely_inked).ceil() as usize);
        ranked.sort_by_key(|&(_, index)| index);
        ranked.into_iter().map(|(_, index)| stations[index]).collect()
    }

    /// The typical colour at some stations.
    pub fn color_at(&self, stations: &[Station]) -> Ycc {
        let colors = stations.iter().map(|station| paint::pixel(self.marked.image, station.at.as_ivec2()));
        paint::median_color(&colors.collect::<Vec<_>>())
    }
}

fn reach_px(guides: &Guides, look: &Look) -> f64 {
    let widths_px = [look.boh, look.ellipse].map(|style| style.map_or(0.0, |style| style.width_px[1]));
    (STRETCHES.reach * guides.unit).max(f64::from(widths_px[0].max(widths_px[1])))
}

/// Whether ridges run along the ellipses' far sides, or those are nowhere clear enough to tell.
fn may_show_far_side(guides: &Guides, marked: Marked) -> bool {
    let mut clear = 0;
    let mut inked = 0;
    for guide in guides.marks.iter().filter(|guide| guide.kind.is_ellipse()).take(32) {
        for station in guides.stations(&guide.far, STRETCHES.far_side_spacing * guides.unit) {
            if guides.near(station.at, STRETCHES.far_side_clear).all(|near| near.side == Side::Far) {
                let mut ridges = marked.ink.near(station.at, STRETCHES.search * guides.unit);
                clear += 1;
                inked += usize::from(ridges.any(|point| point.could_be(guide.ink)));
            }
        }
    }
    clear < STRETCHES.far_side_stations || inked * 4 > clear
}
