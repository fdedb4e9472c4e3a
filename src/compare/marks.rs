//! Measures all the marks of one image, each kind lending what it learns to the next.
//!
//! 1. The BOHs are long and straight, so they go first, and give the image's blur and its lines' width.
//! 2. The ellipses follow. A line that is not near its place is sought among the ridges of colour.
//! 3. Then come the ticks, and the dots on the ellipses.
//! 4. What the app drew among the rest is extra.
//! 5. Each line gets its [`bound`], from its stretches and its dots together.

use glam::DVec2;

use super::{
    Guides, Marked, Marks, Reading, Sighting, bound,
    dot::{self, DotLook, Finder},
    extras::{self, Recorded, Unrecorded},
    far,
    ink::Point,
    line::Line,
    paint::{self, Pen},
    painted::Painted,
    propose,
    sampler::Sampler,
    selected, tick,
    tuning::{EXTRAS, LINES},
    width,
};
use crate::{
    numbers::{best, median},
    scene::{MarkKind, Path},
};

/// Measures every mark of `guides` in `marked`.
pub fn measure(guides: &Guides, marked: Marked) -> Marks {
    let mut measurer = Measurer::with_bohs(guides, marked);
    let lines = measurer.read_lines();
    measurer.finish(lines)
}

/// The same, for one of many trials. It is `None` at once if both BOHs are clearly nowhere on their halves, and as soon
/// as `is_hopeful` refuses the readings of the lines and the ticks.
pub fn measure_if(guides: &Guides, marked: Marked, is_hopeful: impl Fn(&[Reading]) -> bool) -> Option<Marks> {
    let mut measurer = Measurer::with_bohs(guides, marked);
    let is_missing =
        |(mark_index, line): &(usize, Line)| line.reading(&measurer.sampler, *mark_index).sighting == Sighting::Missing;
    let lines = (!measurer.lines.iter().all(is_missing)).then(|| measurer.read_lines())?;
    is_hopeful(&lines).then(|| measurer.finish(lines))
}

/// The readings of the record's own marks, with no search for others. That is all that fitting a camera needs.
pub fn measure_recorded(guides: &Guides, marked: Marked) -> Vec<Reading> {
    let mut measurer = Measurer { seeks_extras: false, ..Measurer::with_bohs(guides, marked) };
    let lines = measurer.read_lines();
    measurer.finish(lines).readings
}

/// The same with every dot left hidden.
pub fn measure_lines_and_ticks(guides: &Guides, marked: Marked) -> Vec<Reading> {
    Measurer::with_bohs(guides, marked).read_lines()
}

/// The lines and ticks of an image, among which its dots lie, and its trios in each of their styles.
pub(super) fn lines<'a>(guides: &'a Guides<'a>, marked: Marked<'a>) -> (Vec<Painted>, Vec<(Sampler<'a>, Pen)>) {
    let mut measurer = Measurer::with_bohs(guides, marked);
    measurer.add_ellipses();
    (measurer.painted(), measurer.styles())
}

/// What has been found so far.
pub(super) struct Measurer<'a> {
    pub sampler: Sampler<'a>,
    /// Each with the index of its mark.
    pub lines: Vec<(usize, Line)>,
    boh_pen: Option<Pen>,
    /// That of the usual ellipses, and that of the selected one.
    ellipse_pens: [Option<Pen>; 2],
    /// Those that no line in its place accounts for.
    pub ridges: Vec<Point>,
    seeks_extras: bool,
}

impl<'a> Measurer<'a> {
    pub fn with_bohs(guides: &'a Guides<'a>, marked: Marked<'a>) -> Self {
        let mut sampler = Sampler::new(guides, marked);
        let (mut lines, mut boh_pen) = width::trace_all(&sampler, MarkKind::is_boh, sampler.assumed_pen());
        for (mark_index, line) in
            lines.iter_mut().filter(|(_, line)| marked.ground.is_some() || !is_settled(line, &sampler))
        {
            // Pencil may lie where the BOH should be, with the BOH itself further off. And Hub's pen may have been fitted
            // to the near edge of one that is just out of reach.
            let ridges = marked.ink.points();
            let rival = far::boh_lines(&sampler, *mark_index, line.mark.color, ridges, boh_pen).into_iter().next();
            if let Some(rival) = rival.filter(|rival| far::outshines(&sampler, *mark_index, rival, line)) {
                boh_pen = boh_pen.or(Some(rival.painted.pen));
                *line = rival;
            }
        }
        let boh_pen = sampler.assumed_pen().or(boh_pen);
        sampler.line_width_px = boh_pen.map_or(sampler.line_width_px, |pen| pen.width_px.into());
        sampler.selected = boh_pen.and_then(|pen| selected::trio(&sampler, pen));
        Self { sampler, lines, boh_pen, ellipse_pens: [None; 2], ridges: Vec::new(), seeks_extras: true }
    }

    /// For the usual trios, and for the selected one if the app may have one.
    fn samplers(&self) -> Vec<Sampler<'a>> {
        [self.sampler].into_iter().chain(self.sampler.for_selected()).collect()
    }

    /// The pen that the BOHs suggest for some ellipses.
    fn expected_pen(&self, sampler: &Sampler) -> Option<Pen> {
        self.boh_pen.map(|pen| sampler.pen_for(MarkKind::Ellipse { trio: 0 }, pen))
    }

    /// Each of those samplers, with its ellipses' pen.
    fn styles(&self) -> Vec<(Sampler<'a>, Pen)> {
        let each = self.samplers().into_iter().zip(self.ellipse_pens);
        each.filter_map(|(sampler, pen)| Some((sampler, pen.or(self.expected_pen(&sampler))?))).collect()
    }

    fn add_ellipses(&mut self) {
        for (style, sampler) in self.samplers().iter().enumerate() {
            let (ellipses, pen) = width::trace_all(sampler, MarkKind::is_ellipse, self.boh_pen);
            self.lines.extend(ellipses);
            self.ellipse_pens[style] = pen;
        }
        let sampler = &self.sampler;
        let guides = self.sampler.guides;
        // The BOHs have been sought elsewhere already.
        let is_final = |line: &Line| is_settled(line, sampler) || (line.mark.kind.is_boh() && line.is_there(sampler));
        let settled = self.lines.iter().filter(|(_, line)| is_final(line));
        let mut claimed: Vec<Path> = settled.flat_map(|(_, line)| line.painted.paths.clone()).collect();
        // The far side of a loop may show where a table covers its near side.
        let covered = self.lines.iter().filter(|(mark_index, line)| {
            !is_final(line) && line.reading(sampler, *mark_index).sighting != Sighting::Missing
        });
        claimed.extend(covered.flat_map(|(mark_index, line)| {
            guides.marks[*mark_index].far.iter().filter(|_| line.mark.kind.is_ellipse()).cloned()
        }));
        self.ridges = extras::unclaimed(sampler, sampler.marked.ink.points(), &claimed);
        self.seek_lost_ellipses();
    }

    /// Gives each ellipse that is not clearly near its place the best line among the ridges, if that is better.
    fn seek_lost_ellipses(&mut self) {
        let is_lost = |line: &Line| line.mark.kind.is_ellipse() && !is_settled(line, &self.sampler);
        let lost: Vec<usize> = (0..self.lines.len()).filter(|&index| is_lost(&self.lines[index].1)).collect();
        let mut sections = None;
        for index in lost.into_iter().take(LINES.most_sought) {
            let sections = sections.get_or_insert_with(|| propose::sections(self.sampler.guides, &self.ridges));
            let (mark_index, line) = &self.lines[index];
            // Its own place tells nothing of whether it is the selected one.
            let may_be_its = |sampler: &Sampler| sampler.is_for(line.mark.kind) || sampler.selected.is_none();
            let samplers = self.samplers().into_iter().enumerate().filter(|(_, sampler)| may_be_its(sampler));
            let rivals = samplers.filter_map(|(style, sampler)| {
                let pens = [self.ellipse_pens[style], self.expected_pen(&sampler)];
                Some((style, far::lost_ellipse(&sampler, *mark_index, sections, pens)?))
            });
            let rival = best(rivals, |(_, (_, rival))| rival.trace.gain());
            if let Some((style, (section, rival))) = rival
                && far::outshines(&self.sampler, *mark_index, &rival, line)
            {
                self.ellipse_pens[style].get_or_insert(rival.painted.pen);
                self.sampler.selected = self.sampler.selected.or(line.mark.kind.trio().filter(|_| style > 0));
                sections.remove(section);
                self.lines[index].1 = rival;
            }
        }
    }

    /// Fills in the readings of the dots that `sampler` is for, and gives their look.
    fn measure_dots(&mut self, sampler: &Sampler, readings: &mut [Reading], pen: Pen) -> Option<DotLook> {
        let guides = self.sampler.guides;
        let lines = self.painted();
        let measured = |sampler: &Sampler| Finder { sampler, lines: &lines, pen }.measure_all();
        // A style that was learned from several versions of an app may fit the dots of none.
        let (dots, look) = match measured(sampler) {
            (_, None) if sampler.look.dot.is_some() => measured(&sampler.with_any_dots()),
            found => found,
        };
        dots.into_iter().for_each(|(mark_index, reading)| readings[mark_index] = reading);

        // A line that was followed may have strayed onto its own far side. Three dots settle where it is.
        for (mark_index, line) in
            self.lines.iter_mut().filter(|(_, line)| line.mark.kind.is_ellipse() && sampler.is_for(line.mark.kind))
        {
            let dots = guides.marks.iter().zip(&*readings);
            let dots = dots.filter(|(guide, _)| guide.kind.is_dot() && guide.kind.trio() == line.mark.kind.trio());
            let (offsets, places): (Vec<f64>, Vec<DVec2>) =
                dots.filter_map(|(_, reading)| Some((reading.offset_px()?, reading.seen[0]))).unzip();
            if offsets.iter().any(|&px| px > guides.unit)
                && let Some(through) = far::through_dots(sampler, *mark_index, &places, pen)
                && is_settled(&through, sampler)
            {
                readings[*mark_index] = through.reading(sampler, *mark_index);
                *line = through;
            }
            if sampler.marked.ground.is_none() && (look.is_some() || !sampler.look.has_no_dots()) {
                // Dots that are too small to find at all are hardly wider than their line.
                let radius_px = look.map_or(pen.width_px.into(), |look| look.radius_px());
                let of_trio = (*mark_index + 1..readings.len()).take_while(|&dot| guides.marks[dot].kind.is_dot());
                for dot in of_trio.filter(|&dot| guides.marks[dot].kind.trio() == line.mark.kind.trio()) {
                    readings[dot].is_uncovered = dot::is_uncovered(sampler, &lines, dot, line, radius_px);
                }
            }
        }
        look
    }

    /// The lines and ticks among which the dots lie.
    fn painted(&self) -> Vec<Painted> {
        let sampler = &self.sampler;
        let lines = self.lines.iter().filter(|(_, line)| line.is_there(sampler)).map(|(_, line)| line.painted.clone());
        let ticks = sampler.guides.marks.iter().filter(|guide| guide.kind.is_tick()).filter_map(|guide| {
            let pen = self.boh_pen.map(|boh_pen| sampler.pen_for(guide.kind, boh_pen)).or(self.ellipse_pens[0])?;
            Some(Painted::new(guide.kind, guide.near.clone(), Vec::new(), paint::ycc(guide.ink), pen))
        });
        ticks.chain(lines).collect()
    }

    /// Measures the ellipses and the ticks. Gives a reading for each of the scene's marks, with the dots' still to come.
    pub fn read_lines(&mut self) -> Vec<Reading> {
        self.add_ellipses();
        let mut readings = vec![Reading::of(Sighting::Hidden); self.sampler.guides.marks.len()];
        let lines = self.lines.iter().map(|(mark_index, line)| (*mark_index, line.reading(&self.sampler, *mark_index)));
        for (mark_index, reading) in lines.chain(tick::measure_all(&self.sampler, &self.lines, self.boh_pen)) {
            readings[mark_index] = reading;
        }
        readings
    }

    /// Adds the dots to those readings, and finds the extra marks.
    pub fn read_rest(&mut self, mut readings: Vec<Reading>) -> (Vec<Reading>, Unrecorded) {
        let styles = self.styles();
        let looks: Vec<_> =
            styles.iter().map(|(sampler, pen)| self.measure_dots(sampler, &mut readings, *pen)).collect();
        let lines = self.painted();
        let mut unrecorded = Unrecorded::default();
        // A trio that the record lacks may be the selected one, unless another is.
        let count = if self.sampler.selected.is_none() { styles.len() } else { 1 };
        for ((sampler, pen), look) in styles.into_iter().zip(looks).take(count) {
            let gain_of = |is_kind: &dyn Fn(MarkKind) -> bool| {
                let found = self.lines.iter().filter(|(_, line)| is_kind(line.mark.kind) && line.is_found());
                median(found.map(|(_, line)| line.trace.gain_per_stretch().into()))
            };
            // A BOH may gain twice what an ellipse would, so it tells only whether the image is sharp.
            let of_bohs = || gain_of(&MarkKind::is_boh).map(|gain| gain.min(EXTRAS.sharp.into()));
            let of_style = gain_of(&|kind| kind.is_ellipse() && sampler.is_for(kind));
            let usual_gain = of_style.or_else(|| gain_of(&MarkKind::is_ellipse)).or_else(of_bohs);
            let recorded = Recorded { lines: &lines, pen, usual_gain: usual_gain.unwrap_or(0.0) as f32, look };
            if self.seeks_extras && unrecorded.extras.is_empty() {
                extras::find(&sampler, &readings, &self.ridges, &recorded, self.boh_pen, &mut unrecorded);
            }
        }
        (readings, unrecorded)
    }

    /// Gives each line the margin that its stretches and its dots leave it.
    pub fn bound(&self, readings: &mut [Reading], has_burned_in: bool) {
        for (mark_index, line) in &self.lines {
            readings[*mark_index].margin_px =
                bound::margin_px(&self.sampler, *mark_index, line, readings, has_burned_in);
            readings[*mark_index].plane_px = bound::of_covered_px(&self.sampler, *mark_index, line, readings);
        }
    }

    /// Which trio is the selected one was told from the ellipses, which large dots may cover. So a trio that is astray is
    /// also tried in its other style.
    fn finish(mut self, lines: Vec<Reading>) -> Marks {
        let marks = self.marks(lines);
        let Sampler { guides, marked, .. } = self.sampler;
        let faults = |marks: &Marks| {
            (selected::astray(guides, &marks.readings).count() + marks.extras.len(), marks.fail(guides.unit))
        };
        selected::others(&self.sampler, &marks.readings).into_iter().fold(marks, |best, selected| {
            if faults(&best).0 == 0 {
                return best;
            }
            let mut measurer = Self { seeks_extras: self.seeks_extras, ..Self::with_bohs(guides, marked) };
            measurer.sampler.selected = selected;
            let lines = measurer.read_lines();
            std::cmp::min_by_key(best, measurer.marks(lines), faults)
        })
    }

    fn marks(&mut self, lines: Vec<Reading>) -> Marks {
        let guides = self.sampler.guides;
        let (mut readings, unrecorded) = self.read_rest(lines);
        self.bound(&mut readings, false);
        // One line alone may be pencil. It takes two, or one and a tick.
        let is_found_tick =
            |mark_index: usize| guides.marks[mark_index].kind.is_tick() && readings[mark_index].offset_px().is_some();
        let settled = self.lines.iter().filter(|(_, line)| is_settled(line, &self.sampler)).count();
        let any_seen = settled + usize::from((0..readings.len()).any(is_found_tick)) >= 2;
        Marks::new(guides, readings, unrecorded, any_seen)
    }
}

/// Whether a line is so clearly there that no other place need be tried.
fn is_settled(line: &Line, sampler: &Sampler) -> bool {
    line.is_found()
        && line.trace.share() >= LINES.partly
        && (sampler.marked.ground.is_none() || line.sure_gain() >= LINES.bold * line.trace.stretches.len() as f32)
}
