//! Measures all the marks of one image, each kind lending what it learns to the next.
//!
//! The BOHs are long and plain, so they go first and give the image's blur and its lines' width.
//! Ellipses and ticks follow, and then the dots on the ellipses. A line that is not near its place
//! is sought among the ridges that are left. What Field drew among the rest is extra.

use glam::{DMat3, DVec2, DVec3};

use super::{
    Extra, Guides, Marked, Reading, Sighting,
    dot::{DotLook, Finder},
    extras::{self, Fellows},
    ink::Point,
    line::{self, Line},
    paint::{self, Pen},
    patch::Painted,
    propose,
    survey::Survey,
    tick, trace,
};
use crate::{
    scene::{MarkKind, Path, Plane, path},
    solve,
};

/// A line of which less than this share shows may be one that only crosses its place.
const PARTLY: f64 = 0.6;
/// A line of Hub's that gains less than this for each stretch may be only the edge of one that is further off.
const BOLD: f32 = 3.0 * trace::SEEN;
/// The error of one stretch or dot, in pixels, when asking whether they pin a plane.
const SIGHTING_PX: f64 = 0.3;

/// The marks of one image, against the scene.
#[derive(Debug, Clone)]
pub struct Marks {
    /// One for each of the scene's marks, in its order.
    pub readings: Vec<Reading>,
    pub extras: Vec<Extra>,
    /// Whether the image has marks at all, in the right place or not.
    pub any_seen: bool,
    /// The BOHs that face the camera, and the ellipses of the planes, that were not measured.
    pub unmeasured: Vec<usize>,
}

impl Marks {
    /// Whether any is off or missing, or there is an extra one.
    pub fn fail(&self, tolerance_px: f64) -> bool {
        self.readings.iter().any(|reading| reading.fails(tolerance_px)) || !self.extras.is_empty()
    }

    pub fn worst_px(&self) -> Option<f64> {
        self.readings.iter().filter_map(Reading::offset_px).reduce(f64::max)
    }
}

/// Measures every mark of `guides` in `marked`.
pub fn measure(guides: &Guides, marked: Marked, tolerance_px: f64) -> Marks {
    let mut measurer = Measurer::with_bohs(guides, marked);
    let lines = measurer.read_lines();
    measurer.finish(lines, tolerance_px)
}

/// The same, for one of many trials. It is `None` at once if both BOHs are plainly nowhere on their halves, and as soon
/// as `is_hopeful` refuses the readings of the lines and the ticks.
pub fn measure_if(
    guides: &Guides,
    marked: Marked,
    tolerance_px: f64,
    is_hopeful: impl Fn(&[Reading]) -> bool,
) -> Option<Marks> {
    let mut measurer = Measurer::with_bohs(guides, marked);
    let is_missing = |(own, line): &(usize, Line)| line.reading(&measurer.survey, *own).sighting == Sighting::Missing;
    let lines = (!measurer.lines.iter().all(is_missing)).then(|| measurer.read_lines())?;
    is_hopeful(&lines).then(|| measurer.finish(lines, tolerance_px))
}

/// The lines and ticks of an image, among which its dots lie, and the ellipses' pen.
pub(super) fn lines(guides: &Guides, marked: Marked) -> Option<(Vec<Painted>, Pen)> {
    let mut measurer = Measurer::with_bohs(guides, marked);
    measurer.add_ellipses();
    let pen = measurer.ellipse_pen.or(measurer.expected_pen())?;
    Some((measurer.painted(pen), pen))
}

/// What has been found so far.
pub(super) struct Measurer<'a> {
    pub survey: Survey<'a>,
    /// Each with the index of its mark.
    pub lines: Vec<(usize, Line)>,
    boh_pen: Option<Pen>,
    ellipse_pen: Option<Pen>,
    /// Those that no line in its place accounts for.
    ridges: Vec<Point>,
}

impl<'a> Measurer<'a> {
    pub fn with_bohs(guides: &'a Guides<'a>, marked: Marked<'a>) -> Self {
        let mut survey = Survey::new(guides, marked);
        let (mut lines, mut boh_pen) = line::trace_all(&survey, MarkKind::is_boh, survey.assumed_pen());
        for (own, line) in lines.iter_mut().filter(|(_, line)| marked.ground.is_some() || !is_settled(line, &survey)) {
            // Pencil may lie where the BOH should be, with the BOH itself further off. And Hub's pen may have been fitted
            // to the near edge of one that is just out of reach.
            let ridges = marked.ink.points();
            let rival = extras::boh_lines(&survey, *own, line.mark.color, ridges, boh_pen).into_iter().next();
            if let Some(rival) = rival.filter(|rival| outshines(&survey, *own, rival, line)) {
                boh_pen = boh_pen.or(Some(rival.painted.pen));
                *line = rival;
            }
        }
        let boh_pen = survey.assumed_pen().or(boh_pen);
        survey.line_width_px = boh_pen.map_or(survey.line_width_px, |pen| pen.width_px.into());
        Self { survey, lines, boh_pen, ellipse_pen: None, ridges: Vec::new() }
    }

    /// The pen that the BOHs suggest for the ellipses.
    fn expected_pen(&self) -> Option<Pen> {
        self.boh_pen.map(|pen| self.survey.pen_for(MarkKind::Ellipse { trio: 0 }, pen))
    }

    fn add_ellipses(&mut self) {
        let survey = &self.survey;
        let guides = self.survey.guides;
        let (ellipses, pen) = line::trace_all(survey, MarkKind::is_ellipse, self.boh_pen);
        self.lines.extend(ellipses);
        self.ellipse_pen = pen;
        // The BOHs have been sought elsewhere already.
        let is_final = |line: &Line| is_settled(line, survey) || (line.mark.kind.is_boh() && line.is_there(survey));
        let settled = self.lines.iter().filter(|(_, line)| is_final(line));
        let claimed: Vec<Path> = settled.flat_map(|(_, line)| line.painted.paths.clone()).collect();
        self.ridges = extras::unclaimed(survey, survey.marked.ink.points(), &claimed);

        let mut sections = None;
        let expected = self.expected_pen();
        for (own, line) in &mut self.lines {
            if line.mark.kind.is_boh() || is_settled(line, survey) {
                continue;
            }
            let sections = sections.get_or_insert_with(|| propose::sections(guides, &self.ridges));
            let Some((section, rival)) = extras::lost_ellipse(survey, *own, sections, [self.ellipse_pen, expected])
            else {
                continue;
            };
            // An ellipse that may only be covered is not given up for a vein of its colour.
            let is_covered = line.reading(survey, *own).sighting == Sighting::Hidden;
            if outshines(survey, *own, &rival, line) && (!is_covered || extras::is_drawn(survey, &rival)) {
                self.ellipse_pen = self.ellipse_pen.or(Some(rival.painted.pen));
                sections.remove(section);
                *line = rival;
            }
        }
    }

    /// Fills in the dots' readings, and gives their look.
    fn measure_dots(&mut self, readings: &mut [Reading], pen: Pen) -> Option<DotLook> {
        let survey = &self.survey;
        let guides = self.survey.guides;
        let (dots, look) = Finder { survey, lines: &self.painted(pen), pen }.measure_all();
        dots.into_iter().for_each(|(own, reading)| readings[own] = reading);

        // A line that was followed may have strayed onto its own far side. Three dots settle where it is.
        for (own, line) in self.lines.iter_mut().filter(|(_, line)| line.mark.kind.is_ellipse()) {
            let dots = guides.marks.iter().zip(&*readings);
            let dots = dots.filter(|(guide, _)| guide.kind.is_dot() && guide.kind.trio() == line.mark.kind.trio());
            let (offsets, places): (Vec<f64>, Vec<DVec2>) =
                dots.filter_map(|(_, reading)| Some((reading.offset_px()?, reading.seen[0]))).unzip();
            if offsets.iter().any(|&px| px > guides.unit)
                && let Some(through) = extras::through_dots(survey, *own, &places, pen)
                && is_settled(&through, survey)
            {
                readings[*own] = through.reading(survey, *own);
                *line = through;
            }
        }
        look
    }

    /// The lines and ticks among which the dots lie.
    fn painted(&self, pen: Pen) -> Vec<Painted> {
        let survey = &self.survey;
        let lines = self.lines.iter().filter(|(_, line)| line.is_there(survey)).map(|(_, line)| line.painted.clone());
        let ticks = survey.guides.marks.iter().filter(|guide| guide.kind.is_tick()).map(|guide| {
            let pen = self.boh_pen.map_or(pen, |boh_pen| survey.pen_for(guide.kind, boh_pen));
            Painted::new(guide.kind, guide.near.clone(), Vec::new(), paint::ycc(guide.ink), pen)
        });
        ticks.chain(lines).collect()
    }

    /// Measures the ellipses and the ticks. Gives a reading for each of the scene's marks, with the dots' still to come.
    pub fn read_lines(&mut self) -> Vec<Reading> {
        self.add_ellipses();
        let mut readings = vec![Reading::of(Sighting::Hidden); self.survey.guides.marks.len()];
        let lines = self.lines.iter().map(|(own, line)| (*own, line.reading(&self.survey, *own)));
        for (own, reading) in lines.chain(tick::measure_all(&self.survey, &self.lines, self.boh_pen)) {
            readings[own] = reading;
        }
        readings
    }

    /// Adds the dots to those readings, and finds the extra marks.
    pub fn read_rest(&mut self, mut readings: Vec<Reading>) -> (Vec<Reading>, Vec<Extra>) {
        let pen = self.ellipse_pen.or(self.expected_pen());
        let look = pen.and_then(|pen| self.measure_dots(&mut readings, pen));
        let extras = pen.map_or_else(Vec::new, |pen| {
            let ellipses = self.lines.iter().filter(|(_, line)| line.mark.kind.is_ellipse() && line.is_found());
            let usual_gain = crate::numbers::median(ellipses.map(|(_, line)| line.trace.gain_per_stretch().into()));
            let usual_gain = usual_gain.map(|gain| gain as f32);
            let fellows = Fellows { lines: &self.painted(pen), pen, usual_gain, look };
            find_extras(&self.survey, &readings, &self.ridges, &fellows, self.boh_pen)
        });
        (readings, extras)
    }

    fn finish(&mut self, lines: Vec<Reading>, tolerance_px: f64) -> Marks {
        let guides = self.survey.guides;
        let (mut readings, extras) = self.read_rest(lines);
        readings.iter_mut().for_each(|reading| withhold_if_unsure(reading, tolerance_px));
        let unmeasured = (0..readings.len()).filter(|&own| is_unmeasured(guides, &readings, own, tolerance_px));
        // One line alone may be pencil. It takes two, or one and a tick.
        let is_found_tick = |own: usize| guides.marks[own].kind.is_tick() && readings[own].offset_px().is_some();
        let settled = self.lines.iter().filter(|(_, line)| is_settled(line, &self.survey)).count();
        let any_seen = settled + usize::from((0..readings.len()).any(is_found_tick)) >= 2;
        Marks { unmeasured: unmeasured.collect(), any_seen, readings, extras }
    }
}

/// Whether a line elsewhere is so much plainer than the one in place that it is the mark.
fn outshines(survey: &Survey, own: usize, rival: &Line, line: &Line) -> bool {
    const PLAINER: f32 = 1.5;
    /// A rival that is nearer than this to a mark's place, in the image's unit, may be just a part of a line that is on it.
    const CLEAR: f64 = 3.0;
    if survey.marked.ground.is_none() {
        return rival.trace.gain() > PLAINER * line.trace.gain();
    }
    // Hub's line often hides in the burned-in one and gains nothing, and then the faintest rival would win.
    let stretches = rival.trace.in_line().count() as f32;
    let guides = survey.guides;
    let is_clear = rival.seen_at().any(|at| path::distance(&guides.marks[own].near, at) > CLEAR * guides.unit);
    let (to_beat, least) =
        if is_clear { (line.sure_gain(), trace::SEEN) } else { (PLAINER * line.trace.gain(), 2.0 * trace::SEEN) };
    rival.sure_gain() > to_beat.max(least * stretches) && extras::is_drawn(survey, rival)
}

/// Whether a line is so plainly there that no other place need be tried.
fn is_settled(line: &Line, survey: &Survey) -> bool {
    line.is_found()
        && line.trace.share() >= PARTLY
        && line.trace.scatter_px() < 0.3 * survey.guides.unit
        && (survey.marked.ground.is_none() || line.sure_gain() >= BOLD * line.trace.stretches.len() as f32)
}

fn find_extras(
    survey: &Survey,
    readings: &[Reading],
    ridges: &[Point],
    fellows: &Fellows,
    boh_pen: Option<Pen>,
) -> Vec<Extra> {
    let guides = survey.guides;
    let of_dots = guides.marks.iter().zip(readings).filter(|(guide, _)| guide.kind.is_dot());
    let dots = of_dots.flat_map(|(_, reading)| reading.seen.iter().map(|&at| vec![at]));
    let claimed: Vec<Path> = fellows.lines.iter().flat_map(|line| line.paths.clone()).chain(dots).collect();
    let ridges = extras::unclaimed(survey, ridges, &claimed);
    let mut found = extras::extra_ellipses(survey, &propose::sections(guides, &ridges), fellows);
    for own in (0..readings.len()).filter(|&own| guides.marks[own].kind.is_boh()) {
        let lines =
            extras::boh_lines(survey, own, guides.scene.marks[own].color, &ridges, boh_pen.or(Some(fellows.pen)));
        let is_apart = |line: &&Line| line.seen_at().all(|at| readings[own].seen.iter().all(|s| s.distance(at) > 2.0));
        found.extend(lines.iter().filter(is_apart).find_map(|line| extras::extra_boh(survey, line)));
    }
    // A dot that is missing from its place would be found again as an extra one.
    if found.is_empty() && readings.iter().all(|reading| reading.sighting != Sighting::Missing) {
        let of_dots = guides.marks.iter().zip(readings).filter(|(guide, _)| guide.kind.is_dot());
        let known = of_dots.flat_map(|(guide, reading)| {
            let places = guide.near.iter().chain(&guide.far).flatten().chain(&reading.seen);
            places.map(|&at| (at, paint::ycc(guide.ink)))
        });
        found = extras::dotted_trios(survey, &known.collect::<Vec<_>>(), fellows);
    }
    if found.is_empty() { extras::extra_dots(survey, &ridges, fellows) } else { found }
}

/// A mark is measured only if its error is small enough to tell one in place from one that is off.
pub(super) fn withhold_if_unsure(reading: &mut Reading, tolerance_px: f64) {
    let Some(offset_px) = reading.offset_px() else { return };
    let is_sure = if offset_px > tolerance_px {
        offset_px > 3.0 * reading.uncertainty_px
    } else {
        offset_px + 2.0 * reading.uncertainty_px <= 2.0 * tolerance_px
    };
    if !is_sure {
        *reading = Reading { seen: std::mem::take(&mut reading.seen), ..Reading::of(Sighting::Hidden) };
    }
}

/// Whether `own` is a BOH in view that was not measured, or the ellipse of a plane that was not.
fn is_unmeasured(guides: &Guides, readings: &[Reading], own: usize, tolerance_px: f64) -> bool {
    let guide = &guides.marks[own];
    let is_hidden = readings[own].sighting == Sighting::Hidden;
    let (MarkKind::Ellipse { trio }, Some(plane)) = (guide.kind, guides.scene.marks[own].plane()) else {
        return guide.kind.is_boh() && !guide.near.is_empty() && is_hidden;
    };
    if plane.is_parallel_to_axis() || readings[own].fails(tolerance_px) {
        return is_hidden;
    }
    let terms = |at: &DVec2| Plane::wave_terms(guides.camera.unproject(*at, guides.scene.radius_m.value).0);
    let of_trio = || guides.marks.iter().zip(readings).filter(|(other, _)| other.kind.trio() == Some(trio));
    let seen = of_trio().filter(|(_, reading)| reading.offset_px().is_some()).flat_map(|(_, reading)| &reading.seen);
    let information = solve::sums(seen.map(|at| (terms(at), 0.0))).0 + DMat3::from_diagonal(DVec3::splat(1e-9));
    // The plane is measured if what was seen of it gives the height of each of its points in view.
    let covariance = information.inverse();
    let error_px = |at: &DVec2| SIGHTING_PX * terms(at).dot(covariance * terms(at)).abs().sqrt();
    let points = of_trio().filter(|(other, _)| other.kind.is_dot()).flat_map(|(other, _)| other.near.iter().flatten());
    let errors: Vec<f64> = points.map(error_px).collect();
    (errors.is_empty() && is_hidden) || errors.iter().any(|&error_px| error_px > tolerance_px.max(2.0 * SIGHTING_PX))
}
