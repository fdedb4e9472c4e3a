//! Measures the marks that Hub draws itself, over a texture that may have Field's burned in.
//!
//! The burned-in mark is in the right place whatever Hub does, and Hub's own may overlap it:
//!
//! ```text
//! ground       ░░░░░░████░░░░░░     the bare texture, which we can render
//! screenshot   ░░░░░░██████░░░░     one wider line, whose middle is only half as far out
//! added        ········▒▒██····     Hub's own line, 2 px out
//! ```
//!
//! So [`ground`] predicts the screenshot without Hub's marks, and [`swatch`] fits ink to what is
//! left. The colours are fitted too, since tone mapping changes them. What we get wrong about light,
//! focus and colour is the same on both sides of a mark, so it cannot pass for a shift. A mark is
//! out of place only if ink there explains clearly more than ink in its place does. Marks that are
//! further off are proposed by [`strays`].
//!
//! A mark that lies wholly on the burned-in one adds nothing. It is then not measured, only known
//! to be nowhere else. One that only just shows beside it is in doubt, and is reported as too unclear
//! to measure. A chart has no burned-in marks, and leaves no such doubt.

mod covers;
pub mod discs;
mod far;
mod ground;
mod look;
mod strays;
mod swatch;
#[cfg(test)]
mod tests;

use glam::{DVec2, Vec3};
pub use ground::Ground;
pub use look::Sitting;
use rayon::prelude::*;
use swatch::{Freedom, InkFit, Swatch};

use super::{
    Extra, Guides, Marks, Reading, Sighting,
    guide::Station,
    matte,
    paint::{self, CRISP_PX, Pen, SUBSAMPLED_PX, Ycc},
    trace,
};
use crate::scene::{Mark, MarkKind, Path, Side};

/// Ink that explains this many pixels across a mark is there.
const SEEN_PX: f32 = 0.2;
/// And a mark is out of place if it explains this much more there than near its own place.
const DISPLACED_PX: f32 = 0.12;
/// Our pen is not quite Hub's, so that margin grows by this share of all that the mark explains.
const DISPLACED_SHARE: f32 = 0.04;
/// With this share of that margin it may be out of place, and the verdict is left unproven.
const IN_DOUBT: f32 = 0.45;
/// A lamp moves the brightest part of a sphere by up to this share of its width, which raises no doubt.
const SHADED: f32 = 0.07;
/// A mark is missing if it explains less than this share of what it would, were it there.
const ABSENT: f32 = 0.4;
/// A dot's pixels are fewer, so it takes this many times as much.
const DOT_DOUBT: f32 = 2.7;
/// The widths that are tried for lines and for dots, in the image's unit, and the usual ones.
const LINE_WIDTHS: &[f32] = &[1.0, 1.5, 2.0, 2.5, 3.0, 3.6, 4.3, 5.2, 6.2];
const DOT_WIDTHS: &[f32] = &[5.0, 6.0, 7.0, 8.0, 9.0, 10.2, 11.5, 13.0, 14.6, 16.4, 18.4, 20.6, 23.0];
const USUAL_LINE: f32 = 2.5;
const USUAL_DOT: f32 = 8.0;
/// The thinnest line that a search starts from, in the image's unit.
const HAIRLINE: f32 = 1.5;
/// What each pixel of difference from the usual width costs. It decides only where the pixels do not.
const WIDTH_COST: f32 = 0.02;
/// A line is scanned at about this many places.
const STATIONS: f64 = 70.0;
/// The error of a mark that explains one pixel. It falls with the root of what it explains.
const UNCERTAINTY_PX: f64 = 0.15;

/// Hub's own marks.
pub struct Overlay {
    pub marks: Marks,
    /// Each of the scene's lines where Hub has it, or else where the scene does.
    pub drawn: Vec<Mark>,
}

/// One of Hub's marks, as far as it was found.
struct OwnMark {
    /// Where it was last sought.
    mark: Mark,
    swatch: Swatch,
    stations: Vec<Station>,
    pen: Pen,
    fit: InkFit,
}

impl OwnMark {
    /// Where the screenshot has it at each station.
    fn seen_at(&self) -> impl Iterator<Item = DVec2> {
        let shift = self.fit.shift;
        let last = self.stations.len().saturating_sub(1).max(1);
        self.stations.iter().enumerate().map(move |(index, station)| match self.swatch.freedom {
            Freedom::Plane => station.at + shift.truncate().as_dvec2(),
            _ => station.at + station.normal * f64::from(swatch::bend_terms(index as f32 / last as f32).dot(shift)),
        })
    }
}

/// A screenshot, and the marks expected in it.
struct OverlayMeasurer<'a> {
    guides: &'a Guides<'a>,
    ground: Ground,
    has_burned_in: bool,
    tolerance_px: f32,
    /// The width of Hub's dots.
    dot_px: f32,
    /// By the index of the scene's mark.
    readings: Vec<Reading>,
    gains_px: Vec<f32>,
    drawn: Vec<Mark>,
    inks: Vec<Ycc>,
    /// What is accounted for, each with its half-width.
    claimed: Vec<(Vec<Path>, f64)>,
    extras: Vec<Extra>,
    in_doubt: Vec<usize>,
}

/// What became of one mark near its place.
struct Judged {
    reading: Reading,
    /// Its ink, if that shows.
    found: Option<OwnMark>,
    is_in_doubt: bool,
}

/// Measures every mark of `guides`. `has_burned_in` says whether the texture is Field's capture.
pub fn measure(guides: &Guides, ground: Ground, has_burned_in: bool, dot_px: f32, tolerance_px: f64) -> Overlay {
    let count = guides.marks.len();
    let mut measurer = OverlayMeasurer {
        guides,
        ground,
        has_burned_in,
        tolerance_px: tolerance_px as f32,
        dot_px,
        readings: vec![Reading::of(Sighting::Hidden); count],
        gains_px: vec![0.0; count],
        drawn: guides.scene.marks.clone(),
        inks: guides.scene.marks.iter().map(|mark| paint::ink_of(mark.color)).collect(),
        claimed: Vec::new(),
        extras: Vec::new(),
        in_doubt: Vec::new(),
    };
    let usual = |width: f32| Pen::plain(width * guides.unit as f32, guides.unit);
    let boh_pen = measurer.family(MarkKind::is_boh, usual(USUAL_LINE));
    measurer.add_far_sides(&boh_pen);
    let ellipse_pen = measurer.family(MarkKind::is_ellipse, boh_pen);
    measurer.family(MarkKind::is_tick, boh_pen);
    measurer.far_lines(&boh_pen, &ellipse_pen);
    measurer.paint_ellipses(&ellipse_pen);
    let dot_pen = measurer.family(MarkKind::is_dot, Pen { width_px: dot_px, ..boh_pen });
    measurer.far_dots(&dot_pen);

    let OverlayMeasurer { readings, drawn, extras, in_doubt, .. } = measurer;
    let is_unmeasured = |&own: &usize| {
        let guide = &guides.marks[own];
        let is_covered = readings[own].judged == 0.0 && !guides.stations(&guide.near, 1.0).is_empty();
        (guide.kind.is_boh() && is_covered) || (in_doubt.contains(&own) && !readings[own].fails(tolerance_px))
    };
    let unmeasured = (0..count).filter(is_unmeasured).collect();
    let any_seen = readings.iter().any(|reading| reading.judged > 0.0);
    Overlay { marks: Marks { readings, extras, any_seen, unmeasured }, drawn }
}

impl OverlayMeasurer<'_> {
    fn paths(&self, mark: &Mark, side: Side) -> Vec<Path> {
        mark.paths(&self.guides.camera, self.guides.scene.radius_m.value, side)
    }

    /// Whether a pixel is clear of the marks that would spoil the fit of `own`.
    fn is_clear(guides: &Guides, dot_px: f32, at: DVec2, own: MarkKind) -> bool {
        const LINE: f64 = 3.0;
        /// A burned-in dot reaches this far, however small Hub's own are.
        const DOT: f64 = 7.5;
        let dot = (f64::from(dot_px) / 2.0 / guides.unit + 1.5).clamp(DOT, Guides::REACH);
        let others = guides.near(at, dot).filter(|near| near.side == Side::Near && guides.is_within(near, LINE, dot));
        others.map(|near| guides.marks[near.mark].kind).all(|other| match own {
            // Its own ellipse has been added to the ground by then.
            MarkKind::Dot { trio, .. } => other == own || other == MarkKind::Ellipse { trio },
            MarkKind::Boh(_) => other.is_boh(),
            MarkKind::Ellipse { .. } | MarkKind::Tick { .. } => other == own,
        })
    }

    fn swatch(&self, mark: &Mark, paths: &[Path]) -> (Swatch, Vec<Station>) {
        Self::swatch_in(self.guides, &self.ground, self.dot_px, mark, paths)
    }

    fn swatch_in(guides: &Guides, ground: &Ground, dot_px: f32, mark: &Mark, paths: &[Path]) -> (Swatch, Vec<Station>) {
        let ink = matte::rgb(mark.color);
        let keep = |at| Self::is_clear(guides, dot_px, at, mark.kind);
        let is_facing = |at: DVec2| guides.is_facing(at);
        if let Some(&at) = paths.iter().flatten().next().filter(|&&at| mark.kind.is_dot() && is_facing(at)) {
            let station = Station { at, axis: 0, normal: DVec2::X };
            return (
                Swatch::of_dot(ground, at, dot_px, ink, guides.unit, |at| keep(at) && is_facing(at)),
                vec![station],
            );
        }
        let mut stations = guides.stations(paths, 1.0);
        stations.retain(|station| is_facing(station.at));
        // An odd step meets every phase of JPEG's half-size colour.
        let step = (stations.len() as f64 / STATIONS) as usize | 1;
        let stations: Vec<Station> = stations.into_iter().step_by(step).collect();
        let freedom = if mark.kind.is_ellipse() && paths.len() == 1 { Freedom::Bend } else { Freedom::Slide };
        (Swatch::of_line(ground, &stations, freedom, ink, guides.unit, keep), stations)
    }

    /// Seeks a mark near where it is.
    fn seek(&self, mark: Mark, pen: Pen) -> OwnMark {
        let (swatch, stations) = self.swatch(&mark, &self.paths(&mark, Side::Near));
        // A hairline, once tone mapping has paled it, is a poor fit for any wider pen. It is only a
        // fallback, since it also fits the part of a wider line that shows beside a burned-in one.
        let hairline = Pen { width_px: HAIRLINE * self.guides.unit as f32, ..pen };
        let fit = swatch.search(&pen);
        let is_unseen_line = fit.gain_px < SEEN_PX && (mark.kind.is_boh() || mark.kind.is_ellipse());
        let thinner = is_unseen_line.then(|| swatch.search(&hairline));
        let thinner = thinner.filter(|thin| swatch.merit(thin) > swatch.merit(&fit));
        let (fit, pen) = thinner.map_or((fit, pen), |thin| (thin, hairline));
        OwnMark { fit, mark, swatch, stations, pen }
    }

    /// The exact line or the dot that a fit stands for.
    fn moved(&self, found: &OwnMark) -> Mark {
        let camera = &self.guides.camera;
        let radius_m = self.guides.scene.radius_m.value;
        let shifts = found.stations.iter().zip(found.seen_at());
        let rows = shifts.map(|(station, seen_at)| {
            (
                found.mark.sensitivity(camera, radius_m, station.at, station.normal),
                (seen_at - station.at).dot(station.normal),
            )
        });
        match found.seen_at().next().filter(|_| found.mark.kind.is_dot()) {
            Some(at) => {
                let (theta, z_m) = found.mark.surface_under(camera, radius_m, at);
                found.mark.with_point(self.guides.scene.surface_point(theta, z_m))
            }
            None => found.mark.moved(trace::solve(rows), radius_m),
        }
    }

    /// Seeks a line again where it was found, since it may run on out of reach.
    fn follow(&self, found: OwnMark) -> OwnMark {
        (0..2).fold(found, |found, _| {
            if found.mark.kind.is_tick() || found.swatch.offset_px(found.fit.shift) < 2.0 * self.tolerance_px {
                return found;
            }
            let again = self.seek(self.moved(&found), found.pen);
            if again.fit.gain_px > 0.9 * found.fit.gain_px { again } else { found }
        })
    }

    /// Measures all the marks of one kind with the pen that fits them best, and gives that pen.
    fn family(&mut self, is_kind: fn(MarkKind) -> bool, fellow: Pen) -> Pen {
        let marks = self.guides.scene.marks.par_iter().enumerate().filter(|(_, mark)| is_kind(mark.kind));
        let sought = marks.map(|(own, mark)| (own, self.seek(mark.clone(), fellow)));
        let sought: Vec<(usize, OwnMark)> = sought.filter(|(_, found)| found.swatch.is_in_view(&fellow)).collect();
        let pen = self.pen(&sought, fellow);
        let judged: Vec<_> = sought.into_par_iter().map(|(own, found)| (own, self.judge(own, found, pen))).collect();
        for (own, Judged { reading, found, is_in_doubt }) in judged {
            self.in_doubt.extend(is_in_doubt.then_some(own));
            self.readings[own] = reading;
            found.into_iter().for_each(|found| self.adopt(Some(own), &found));
        }
        pen
    }

    fn pen(&self, sought: &[(usize, OwnMark)], fellow: Pen) -> Pen {
        /// More marks than this add time, and no accuracy.
        const MOST: usize = 9;
        let is_dots = sought.iter().any(|(_, found)| found.mark.kind.is_dot());
        let unit = self.guides.unit as f32;
        let widths = if is_dots { DOT_WIDTHS } else { LINE_WIDTHS }.iter().map(|width| width * unit);
        let widths = widths.filter(|width_px| !is_dots || *width_px < 1.7 * fellow.width_px.max(USUAL_DOT * unit));
        let pens = widths.flat_map(|width_px| {
            [CRISP_PX, SUBSAMPLED_PX].map(|color_blur_px| Pen { width_px, color_blur_px, ..fellow })
        });
        let merit = |pen: &Pen| -> f32 {
            let merits = sought.iter().take(MOST).map(|(_, OwnMark { swatch, fit, .. })| {
                let fits = [swatch.fit_at(Vec3::ZERO, pen), swatch.polish(fit.shift, pen, f32::INFINITY)];
                fits.map(|fit| swatch.merit(&fit)).into_iter().fold(0.0, f32::max)
            });
            merits.sum::<f32>() - WIDTH_COST * (pen.width_px - fellow.width_px).abs() / unit
        };
        let tried: Vec<(Pen, f32)> = pens.collect::<Vec<_>>().into_par_iter().map(|pen| (pen, merit(&pen))).collect();
        tried.into_iter().fold((fellow, merit(&fellow)), |best, next| if next.1 > best.1 { next } else { best }).0
    }

    /// What became of the scene's mark `own`.
    fn judge(&self, own: usize, sought: OwnMark, pen: Pen) -> Judged {
        let swatch = &sought.swatch;
        let doubt = if sought.mark.kind.is_dot() { DOT_DOUBT } else { 1.0 };
        let best = if pen == sought.pen { sought.fit } else { swatch.search(&pen) };
        let in_place = swatch.polish(Vec3::ZERO, &pen, self.tolerance_px / 2.0);
        let margin_px = DISPLACED_PX * doubt + DISPLACED_SHARE * in_place.gain_px;
        let is_displaced = best.gain_px > SEEN_PX * doubt && best.lead_px(&in_place) > margin_px;
        let fit = if is_displaced && swatch.has_both_sides() { best } else { in_place };
        let shaded_px = if sought.mark.kind.is_dot() { SHADED * pen.width_px } else { 0.0 };
        let raises_doubt = |away: &InkFit, in_place: &InkFit| {
            swatch.offset_px(away.shift) > self.tolerance_px + shaded_px
                && away.lead_px(in_place).min(away.gain_px) > IN_DOUBT * margin_px
        };
        // Where no line shows in place, the family's pen is a guess, so the one that it was sought with counts too.
        let is_pen_guessed = !sought.mark.kind.is_dot() && in_place.gain_px < SEEN_PX;
        let as_sought = || raises_doubt(&sought.fit, &swatch.polish(Vec3::ZERO, &sought.pen, self.tolerance_px / 2.0));
        let is_in_doubt =
            swatch.has_both_sides() && (raises_doubt(&best, &in_place) || (is_pen_guessed && as_sought()));
        let is_seen = fit.gain_px >= SEEN_PX * doubt;
        // One edge alone fits any width, so a tick that the core's end cuts is only known to be there.
        if !is_seen || !swatch.has_both_sides() {
            let is_on_burned_in = self.has_burned_in && (!swatch.has_both_sides() || swatch.is_burned_in(&pen));
            let due_px = swatch.due_gain_px(&pen);
            let is_missing =
                !is_seen && !is_on_burned_in && due_px > SEEN_PX * doubt / ABSENT && fit.gain_px < ABSENT * due_px;
            let reading = Reading::of(if is_missing { Sighting::Missing } else { Sighting::Hidden });
            // On a burned-in mark it was at least found to be nowhere else.
            let reading = if is_on_burned_in { Reading { judged: 1.0, ..reading } } else { reading };
            return Judged { reading, found: None, is_in_doubt };
        }
        let found = self.follow(OwnMark { fit, pen, ..sought });
        let reading = self.reading(own, &found);
        let offset_px = reading.offset_px().unwrap_or(0.0) as f32;
        // A mark whose edges are on burned-in ink could be elsewhere within that ink.
        let could_hide = self.has_burned_in
            && offset_px <= self.tolerance_px
            && found.swatch.are_edges_burned_in(found.fit.shift, &pen);
        // The core hides the far side of a sphere that is sunk in it, which moves its middle outwards.
        let turn_rad = found.stations.first().map_or(0.0, |station| self.guides.obliqueness(station.at)) as f32
            * std::f32::consts::FRAC_PI_2;
        let sunk_px = if found.mark.kind.is_dot() { pen.width_px / 4.0 * (1.0 - turn_rad.cos()) } else { 0.0 };
        let may_be_sunk = offset_px > self.tolerance_px && offset_px <= self.tolerance_px + sunk_px;
        let reading =
            if could_hide || may_be_sunk { Reading { judged: 1.0, ..Reading::of(Sighting::Hidden) } } else { reading };
        Judged { reading, found: Some(found), is_in_doubt: is_in_doubt && !may_be_sunk }
    }

    fn reading(&self, own: usize, found: &OwnMark) -> Reading {
        let seen: Vec<DVec2> = found.seen_at().collect();
        Reading {
            sighting: self.guides.marks[own].sighting(seen.iter().copied()),
            uncertainty_px: UNCERTAINTY_PX / f64::from(found.fit.gain_px).sqrt(),
            judged: 1.0,
            seen,
        }
    }

    /// Adds Hub's ellipses to the ground, so that they are not taken for parts of dots. One that is hidden in the
    /// burned-in line still cuts the outline of a burned-in dot.
    fn paint_ellipses(&mut self, pen: &Pen) {
        /// Too wide a line only hides a little of a dot, but too narrow a one leaves slivers that look like one.
        const SPARE_PX: f32 = 0.3;
        /// Its width is known less well on a burned-in line.
        const SPARE_ON_BURNED_IN_PX: f32 = 1.2;
        let spare_px = if self.has_burned_in { SPARE_ON_BURNED_IN_PX } else { SPARE_PX };
        let pen = Pen { width_px: pen.width_px + spare_px, ..*pen };
        for (own, mark) in self.drawn.iter().enumerate() {
            if !mark.kind.is_ellipse() || self.readings[own].sighting == Sighting::Missing {
                continue;
            }
            let stations = self.guides.stations(&self.paths(mark, Side::Near), 1.0);
            self.ground.paint(&stations, &pen, self.inks[own]);
        }
    }

    /// Accounts for a mark's ink, as the scene's mark `own` or as none.
    fn adopt(&mut self, own: Option<usize>, found: &OwnMark) {
        let mark = self.moved(found);
        let paths = self.paths(&mark, Side::Near);
        self.claimed.push((paths, f64::from(found.pen.width_px) / 2.0));
        if let Some(own) = own {
            self.drawn[own] = mark;
            self.gains_px[own] = found.fit.gain_px;
            self.inks[own] = found.fit.ink;
        }
    }
}
