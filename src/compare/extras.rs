//! What Field drew that is not where the record has a mark: lost marks, and extra ones.
//!
//! Only something that Field could have drawn counts: a BOH, an ellipse or a dot, in the style of
//! its fellows. A vein is a plane's cut too, but it wanders, swells and has no dots. Text, tables
//! and handwriting are no plane's cut at all.

use glam::{DVec2, DVec3};

use super::{
    dot::{Dot, DotLook, Finder},
    ink::{self, Point},
    line::{self, Line},
    matte,
    paint::{self, Pen, Ycc},
    patch::Painted,
    pen,
    profile::Peak,
    propose,
    survey::Survey,
    trace::{SEEN, Stretch},
};
use crate::{
    input::{Color, Rect},
    scene::{Mark, MarkKind, Path, Plane, Side, path},
};

/// How far a drawn line's stretches typically stray from the exact line, at most. Compression moves
/// a thin line further than a wide one: by the second number over its width.
const EXACT_PX: f64 = 0.1;
const COMPRESSION_PX2: f64 = 0.2;
/// The share of its stretches that show it, and the share of those that have its fellows' width.
const WHOLE: f64 = 0.8;
const EVEN: f64 = 0.6;
/// An ellipse of which less than this shows is not searched for dots.
const MOSTLY: f64 = 0.5;
/// Two widths are the same within this share, or within this many pixels: a thin line's is not known better.
const SAME_WIDTH_SHARE: f32 = 0.3;
const SAME_WIDTH_PX: f32 = 0.8;
/// A line has its fellows' pen if that gives it this share of the gain that its own best pen does, or that it
/// gives them. A hairline fits a wider pen in a paler colour better than its own.
const NEARLY: f32 = 0.8;
/// A line with fewer stretches than this cannot show that it is exact.
const LEAST_STRETCHES: usize = 6;
/// The least difference between an ink's highest and lowest channel. Grey marks look like cracks and veins.
const LEAST_SATURATION: f32 = 50.0;
/// How far from a mark its own ridges lie, in the image's unit.
const OWN_RIDGE: f64 = 6.0;
/// How many small ridges are tried as lone dots.
const MOST_BLOBS: usize = 16;

/// A mark that the image has and the record lacks.
#[derive(Debug, Clone)]
pub struct Extra {
    pub color: Color,
    pub bounds: Rect,
    pub shape: ExtraShape,
}

#[derive(Debug, Clone)]
pub enum ExtraShape {
    /// A second line in a BOH's colour.
    Boh,
    /// With the points of the dots that were found on it.
    Ellipse {
        plane: Plane,
        dots_m: Vec<DVec3>,
    },
    Dot,
}

impl Extra {
    pub(super) fn new(color: Color, points: &[DVec2], shape: ExtraShape) -> Self {
        let low = (points.iter().copied().fold(DVec2::MAX, DVec2::min) - 2.0).floor();
        let size = (points.iter().copied().fold(DVec2::MIN, DVec2::max) + 2.0).ceil() - low;
        Self { color, bounds: Rect { x: low.x, y: low.y, width: size.x, height: size.y }, shape }
    }
}

/// The ridges on the core that none of `paths` accounts for.
pub fn unclaimed(survey: &Survey, points: &[Point], paths: &[Path]) -> Vec<Point> {
    let reach_px = OWN_RIDGE * survey.guides.unit;
    let mut points = points.to_vec();
    // Ridges come row by row, so each segment need only look at its own rows.
    let mut is_claimed = vec![false; points.len()];
    for segment @ [from, to] in path::segments(paths) {
        let first = points.partition_point(|point| point.at.y < from.y.min(to.y) - reach_px);
        let rows = points[first..].iter().take_while(|point| point.at.y <= from.y.max(to.y) + reach_px);
        for (point, is_claimed) in rows.zip(&mut is_claimed[first..]) {
            *is_claimed =
                *is_claimed || path::nearest(segment, point.at).distance_squared(point.at) <= reach_px * reach_px;
        }
    }
    let mut is_claimed = is_claimed.into_iter();
    points.retain(|point| is_claimed.next() == Some(false) && survey.guides.is_on_core(point.at, 3.0));
    points
}

/// Whether a line is exact, whole and of one width, as only a program draws.
pub fn is_drawn(survey: &Survey, line: &Line) -> bool {
    // Veins and pencil are in a known ground, so whatever is added to it was drawn, but for our errors along its own ink.
    if survey.marked.ground.is_some() {
        let count = line.trace.in_line().count();
        return line.trace.share() >= WHOLE
            && count as f64 >= MOSTLY * line.trace.stretches.len() as f64
            && line.sure_gain() >= SEEN * count as f32;
    }
    let ink = paint::ink_of(line.mark.color);
    let mut count = 0;
    let mut even = 0;
    for (stretch, peak) in line.trace.in_line().filter(|(_, peak)| peak.has_both_edges) {
        let gain = |sign: f32| {
            let change_px = sign * (SAME_WIDTH_SHARE * line.painted.pen.width_px).max(SAME_WIDTH_PX);
            let pen = Pen { width_px: (line.painted.pen.width_px + change_px).max(0.1), ..line.painted.pen };
            stretch.profile.fitter(ink, &pen).peak(peak.across_px).gain
        };
        count += 1;
        even += usize::from(gain(1.0).max(gain(-1.0)) < peak.gain);
    }
    line.trace.in_line().count() >= LEAST_STRETCHES
        && even as f64 >= EVEN * count as f64
        && line.trace.share() >= WHOLE
        && is_exact(line, if is_band(line) { 2.0 } else { 1.0 })
}

/// Whether a line strays no further than so many times what a drawn one does.
fn is_exact(line: &Line, times: f64) -> bool {
    line.trace.scatter_px() <= times * (EXACT_PX + COMPRESSION_PX2 / f64::from(line.painted.pen.width_px.max(1.0)))
}

/// Whether a loop is seen so nearly edge on that its two sides are one band, of which each gives only one edge.
fn is_band(line: &Line) -> bool {
    line.trace.in_line().filter(|(_, peak)| peak.has_both_edges).count() * 2 < line.trace.in_line().count()
}

/// Fits a line to a proposal. Without the pen of its kind, one is fitted to it alone.
fn fitted(survey: &Survey, mark: Mark, own: Option<usize>, pen: Option<Pen>, fellow: Option<Pen>) -> Option<Line> {
    let stretches = survey.stretches(&mark, own);
    // Hub's look is fitted to its marks in their places, so it says nothing of a line that is not in its own.
    let style = survey.style(mark.kind).filter(|_| survey.marked.ground.is_none());
    let alone = || pen::fit(&line::examples(survey, &stretches, &mark), style, fellow, survey.guides.unit);
    let pen = pen.or_else(alone).or(fellow)?;
    Some(Line::follow(survey, mark, own, stretches, pen)).filter(Line::is_found)
}

/// The lines of a colour on the half of the BOH `own`, along some of `points`. Best first.
pub fn boh_lines(survey: &Survey, own: usize, color: Color, points: &[Point], pen: Option<Pen>) -> Vec<Line> {
    let scene = survey.guides.scene;
    let mut mark = scene.marks[own].clone();
    mark.color = color;
    let ink = matte::rgb(color);
    let alike: Vec<Point> = points.iter().filter(|point| point.could_be(ink)).copied().collect();
    let angles = propose::axial_angles(survey.guides, &alike, |z_m| MarkKind::Boh(scene.boh_at(z_m)) == mark.kind);
    let lines = angles.into_iter().filter_map(|theta_rad| {
        let turned = mark.moved(DVec3::X * (theta_rad - mark.theta_rad()?), scene.radius_m.value);
        fitted(survey, turned, Some(own), pen, None)
    });
    let mut lines: Vec<Line> = lines.collect();
    lines.sort_by(|a, b| b.trace.gain().total_cmp(&a.trace.gain()));
    lines
}

pub fn extra_boh(survey: &Survey, line: &Line) -> Option<Extra> {
    is_drawn(survey, line).then(|| Extra::new(line.mark.color, &line.seen_at().collect::<Vec<_>>(), ExtraShape::Boh))
}

/// The ellipse `own`, if it is along one of `sections`, with the index of that one.
pub fn lost_ellipse(
    survey: &Survey,
    own: usize,
    sections: &[propose::Section],
    pens: [Option<Pen>; 2],
) -> Option<(usize, Line)> {
    let scene = survey.guides.scene;
    let guide = &survey.guides.marks[own];
    let lines = sections.iter().enumerate().filter_map(|(index, section)| {
        let alike = section.points.iter().filter(|point| point.could_be(guide.ink)).count();
        let mark = scene.marks[own].with_plane(section.plane);
        let line = (alike * 2 >= section.points.len()).then(|| fitted(survey, mark, Some(own), pens[0], pens[1]))??;
        let away_px = crate::numbers::median(line.seen_at().map(|at| path::distance(&guide.near, at).min(1e6)))?;
        Some((index, line, away_px))
    });
    let lines: Vec<_> = lines.collect();
    let usual = |line: &Line| line.trace.gain_per_stretch();
    let best = lines.iter().map(|(_, line, _)| usual(line)).fold(0.0, f32::max);
    // Of those that look about as drawn as the best, the nearest: two trios may share a colour.
    let good = lines.into_iter().filter(|(_, line, _)| usual(line) >= best / 2.0);
    good.min_by(|a, b| a.2.total_cmp(&b.2)).map(|(index, line, _)| (index, line))
}

/// The ellipse `own` on the plane through three dots that the image has.
pub fn through_dots(survey: &Survey, own: usize, dots: &[DVec2], pen: Pen) -> Option<Line> {
    let mark = &survey.guides.scene.marks[own];
    let points: Vec<DVec3> = dots.iter().map(|&at| point_under(survey, mark, at)).collect();
    fitted(survey, mark.with_plane(Plane::through(&points)?), Some(own), Some(pen), None)
}

/// The point of the surface for which a mark is drawn at a pixel.
pub fn point_under(survey: &Survey, mark: &Mark, pixel: DVec2) -> DVec3 {
    let scene = survey.guides.scene;
    let (theta, z_m) = mark.surface_under(&survey.guides.camera, scene.radius_m.value, pixel);
    scene.surface_point(theta, z_m)
}

/// What is known of how this image's marks are drawn.
pub struct Fellows<'a> {
    pub lines: &'a [Painted],
    /// The ellipses' pen, or the one that the BOHs suggest.
    pub pen: Pen,
    /// What that pen gains on each stretch of the ellipses, if there are any.
    pub usual_gain: Option<f32>,
    pub look: Option<DotLook>,
}

/// An unrecorded ellipse.
struct ExtraTrio {
    line: Line,
    dots: Vec<Dot>,
}

/// The ellipses among `sections` that a program drew.
pub fn extra_ellipses(survey: &Survey, sections: &[propose::Section], fellows: &Fellows) -> Vec<Extra> {
    let mut trios: Vec<ExtraTrio> =
        sections.iter().filter_map(|section| unrecorded(survey, section, fellows)).collect();
    trios.sort_by_key(|trio| std::cmp::Reverse(trio.dots.len()));
    let camera = &survey.guides.camera;
    let radius_m = survey.guides.scene.radius_m.value;
    let mut extras = Vec::new();
    let mut claimed = Vec::new();
    let mut claimed_dots = Vec::<DVec2>::new();
    for ExtraTrio { line, dots } in trios {
        // A loop's far side is much like the near side of another plane, but has no dots of its own.
        let away_px = crate::numbers::median(line.seen_at().map(|at| path::distance(&claimed, at).min(1e6)));
        let is_far_side = dots.len() < 3 && away_px.is_some_and(|px| px < 2.0 * OWN_RIDGE * survey.guides.unit);
        let shares_a_dot = dots.iter().any(|dot| claimed_dots.iter().any(|other| other.distance(dot.at) < 2.0));
        let drawn = &line.drawn;
        let Some(plane) = drawn.plane().filter(|_| !is_far_side && !shares_a_dot) else { continue };
        claimed.extend([Side::Near, Side::Far].into_iter().flat_map(|side| drawn.paths(camera, radius_m, side)));
        claimed_dots.extend(dots.iter().map(|dot| dot.at));
        let dots_m = dots.iter().map(|dot| point_under(survey, drawn, dot.at)).collect();
        let points: Vec<DVec2> = line.seen_at().chain(dots.iter().map(|dot| dot.at)).collect();
        extras.push(Extra::new(drawn.color, &points, ExtraShape::Ellipse { plane, dots_m }));
    }
    extras
}

fn unrecorded(survey: &Survey, section: &propose::Section, fellows: &Fellows) -> Option<ExtraTrio> {
    let rough = ink::Stroke { points: section.points.clone() }.color(survey.marked.image);
    let alone = fitted(
        survey,
        Mark::unrecorded_ellipse(survey.guides.scene, section.plane, rough),
        None,
        None,
        Some(fellows.pen),
    )?;
    // A thin line never shows its full colour, so that is worked out from its fellows' width.
    let ink = |(stretch, peak): (&Stretch, &Peak)| stretch.profile.ink_at(&fellows.pen, peak.across_px);
    let inks: Vec<_> = alone.trace.in_line().filter_map(ink).collect();
    let start = if inks.is_empty() { rough } else { paint::color_of(paint::median_color(&inks)) };
    let mut mark = alone.drawn.clone();
    let crests: Vec<_> = alone.trace.in_line().collect();
    mark.color = pen::best_color(start, |ink| {
        let gains = crests.iter().map(|(stretch, peak)| stretch.profile.fitter(ink, &fellows.pen).gain(peak.across_px));
        gains.map(|gain| gain.max(0.0)).sum()
    });
    let as_fellows = fitted(survey, mark, None, Some(fellows.pen), None);
    let rival_gain = alone.trace.gain_per_stretch().min(fellows.usual_gain.unwrap_or(f32::INFINITY));
    let line = as_fellows.filter(|line| line.trace.gain_per_stretch() >= NEARLY * rival_gain).unwrap_or(alone);
    let Painted { ink, pen, .. } = line.painted;
    if matte::saturation(matte::rgb(line.mark.color)) < LEAST_SATURATION || line.trace.share() < MOSTLY {
        return None;
    }
    let lines: Vec<Painted> = fellows.lines.iter().cloned().chain([line.painted.clone()]).collect();
    // The dots of a band are to one side of it.
    let aside = if is_band(&line) || pen != fellows.pen { 2.5 } else { 0.0 };
    let (mut dots, look) =
        Finder { survey, lines: &lines, pen: fellows.pen }.along(line.painted.near_side(), aside, ink, fellows.look);
    // Dots that only taught themselves their style might be a vein's swellings, so all three must show.
    let has_dots = if fellows.look.is_some() { 2..=4 } else { 3..=3 }.contains(&dots.len());
    // A loop that is seen edge on is a wide band, which hides much of each dot.
    let are_plain = is_exact(&line, 2.0) && dots.get(1).is_some_and(Dot::is_plain);
    let has_dots = has_dots && (pen == fellows.pen || are_plain || look.is_some_and(|look| look.are_typical(&dots)));
    // Hub also draws rims, borders and grids, which are as exact as an ellipse.
    let is_alone_enough = pen == fellows.pen && survey.marked.ground.is_none();
    let is_field = has_dots || (is_drawn(survey, &line) && (is_alone_enough || !dots.is_empty()));
    dots.truncate(3);
    is_field.then_some(ExtraTrio { line, dots })
}

/// The trios whose dots are in the app's look, and are none of `known`.
pub fn dotted_trios(survey: &Survey, known: &[(DVec2, Ycc)], fellows: &Fellows) -> Vec<Extra> {
    /// Two dots are of one trio if their colours are within this many levels.
    const SAME_COLOR: f32 = 45.0;
    /// One dot with this gain needs no second. It takes an exact edge about 20 px across, which no spot of paint has.
    const ALONE: f32 = 400.0;
    let scene = survey.guides.scene;
    let Some(style) = scene.look.dot else { return Vec::new() };
    let mut dots = Finder { survey, lines: fellows.lines, pen: fellows.pen }.anywhere(&style, known, fellows.look);
    dots.retain(|(dot, color)| {
        // One dot is enough on Hub's side, so it must not be a piece of a line. Those on its own ellipse were sought there.
        let touches = |line: &Painted| line.explains(dot.at, paint::ink_of(*color), f64::from(style.width_px[0]) / 2.0);
        matte::saturation(matte::rgb(*color)) >= LEAST_SATURATION
            && survey.guides.is_on_core(dot.at, 3.0)
            && (survey.marked.ground.is_none() || !fellows.lines.iter().any(touches))
    });
    let mut extras = Vec::new();
    while let Some(&(_, color)) = dots.first() {
        let is_alike =
            |(_, other): &mut (Dot, Color)| paint::ink_of(*other).distance(paint::ink_of(color)) < SAME_COLOR;
        let trio: Vec<Dot> =
            dots.extract_if(.., is_alike).map(|(dot, _)| dot).collect::<Vec<_>>().into_iter().take(3).collect();
        let ellipse = Mark::unrecorded_ellipse(scene, Plane::of_wave(DVec3::ZERO, 1.0), color);
        let dots_m: Vec<DVec3> = trio.iter().map(|dot| point_under(survey, &ellipse, dot.at)).collect();
        let places: Vec<DVec2> = trio.iter().map(|dot| dot.at).collect();
        // Spots of paint may be round and of one size, but no line joins them, and they are seldom as plain.
        let are_typical = (trio.len() >= 2 || trio[0].gain >= ALONE || survey.marked.ground.is_some())
            && fellows.look.is_some_and(|look| trio.iter().all(|dot| look.is_typical(dot)));
        match Plane::through(&dots_m) {
            Some(plane)
                if are_typical
                    || fitted(survey, ellipse.with_plane(plane), None, None, Some(fellows.pen)).is_some() =>
            {
                extras.push(Extra::new(color, &places, ExtraShape::Ellipse { plane, dots_m }));
            }
            None if are_typical => extras.extend(places.chunks(1).map(|at| Extra::new(color, at, ExtraShape::Dot))),
            _ => {}
        }
    }
    extras
}

/// The dots in their fellows' style among `points`, on rock and on no line.
pub fn extra_dots(survey: &Survey, points: &[Point], fellows: &Fellows) -> Vec<Extra> {
    let Some(look) = fellows.look else { return Vec::new() };
    let finder = Finder { survey, lines: fellows.lines, pen: fellows.pen };
    let outer_px = look.radius_px();
    let strokes = ink::link(points.to_vec());
    let blobs = strokes.iter().filter(|stroke| stroke.length_px() <= 4.0 * outer_px).take(MOST_BLOBS);
    let dots = blobs.filter_map(|blob| {
        let color = blob.color(survey.marked.image);
        let centre = blob.points.iter().map(|point| point.at).sum::<DVec2>() / blob.points.len() as f64;
        let is_vivid = matte::saturation(matte::rgb(color)) >= 2.0 * LEAST_SATURATION;
        let dot = is_vivid.then(|| finder.near(centre, paint::ink_of(color), &look))??;
        let around_px = outer_px + 4.0 * survey.guides.unit;
        let is_alone = fellows.lines.iter().all(|line| path::distance(&line.paths, dot.at) > around_px);
        let is_alike = look.is_typical(&dot) && finder.has_outline(&dot, paint::ink_of(color), &look);
        (is_alone && is_alike && finder.is_on_rock(dot.at, around_px))
            .then(|| Extra::new(color, &[dot.at - outer_px, dot.at + outer_px], ExtraShape::Dot))
    });
    dots.collect()
}
