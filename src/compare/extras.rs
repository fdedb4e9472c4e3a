//! The marks that an image has and its record lacks.
//!
//! Only something that Field could have drawn counts: a BOH, an ellipse or a dot, in the style of
//! its fellows. A vein is a plane's cut too, but it wanders, swells and has no dots. Text, tables
//! and handwriting are no plane's cut at all.

use glam::{DVec2, DVec3};

use super::{
    Guides, Reading, Sighting,
    dot::{Dot, DotLook, Finder},
    far::{self, fitted, is_band, is_drawn, is_exact},
    ink::{self, Point},
    line::Line,
    matte,
    paint::{self, Pen, Ycc},
    painted::Painted,
    pen,
    profile::Peak,
    propose,
    survey::Survey,
    trace::Stretch,
    tuning::EXTRAS,
};
use crate::{
    input::{Color, Rect},
    scene::{Mark, Path, Plane, Side, path},
};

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
    let reach_px = EXTRAS.own_ridge * survey.guides.unit;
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

pub fn extra_boh(survey: &Survey, line: &Line) -> Option<Extra> {
    is_drawn(survey, line).then(|| Extra::new(line.mark.color, &line.seen_at().collect::<Vec<_>>(), ExtraShape::Boh))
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

/// The extra marks among `ridges`, beside those that have `readings`.
pub fn find(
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
    let ridges = unclaimed(survey, ridges, &claimed);
    let mut found = extra_ellipses(survey, &propose::sections(guides, &ridges), fellows);
    for own in (0..readings.len()).filter(|&own| guides.marks[own].kind.is_boh()) {
        let lines = far::boh_lines(survey, own, guides.scene.marks[own].color, &ridges, boh_pen.or(Some(fellows.pen)));
        let is_apart = |line: &&Line| {
            line.seen_at().all(|at| readings[own].seen.iter().all(|s| s.distance(at) > EXTRAS.same_place_px))
        };
        found.extend(lines.iter().filter(is_apart).find_map(|line| extra_boh(survey, line)));
    }
    // A dot that is missing from its place would be found again as an extra one.
    if found.is_empty() && readings.iter().all(|reading| reading.sighting != Sighting::Missing) {
        let of_dots = guides.marks.iter().zip(readings).filter(|(guide, _)| guide.kind.is_dot());
        let known = of_dots.flat_map(|(guide, reading)| {
            let places = guide.near.iter().chain(&guide.far).flatten().chain(&reading.seen);
            places.map(|&at| (at, paint::ycc(guide.ink)))
        });
        found = dotted_trios(survey, &known.collect::<Vec<_>>(), fellows);
    }
    if found.is_empty() { extra_dots(survey, &ridges, fellows) } else { found }
}

/// Whether the record has a dot at a place.
pub fn is_recorded(guides: &Guides, at: DVec2) -> bool {
    guides.near(at, EXTRAS.own_ridge).any(|near| guides.marks[near.mark].kind.is_dot())
}

/// An unrecorded ellipse.
struct ExtraTrio {
    line: Line,
    dots: Vec<Dot>,
}

/// The ellipses among `sections` that a program drew.
fn extra_ellipses(survey: &Survey, sections: &[propose::Section], fellows: &Fellows) -> Vec<Extra> {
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
        let is_far_side = dots.len() < 3 && away_px.is_some_and(|px| px < 2.0 * EXTRAS.own_ridge * survey.guides.unit);
        let shares_a_dot =
            dots.iter().any(|dot| claimed_dots.iter().any(|other| other.distance(dot.at) < EXTRAS.same_place_px));
        let drawn = &line.drawn;
        let Some(plane) = drawn.plane().filter(|_| !is_far_side && !shares_a_dot) else { continue };
        claimed.extend([Side::Near, Side::Far].into_iter().flat_map(|side| drawn.paths(camera, radius_m, side)));
        claimed_dots.extend(dots.iter().map(|dot| dot.at));
        let dots_m = dots.iter().map(|dot| survey.point_under(drawn, dot.at)).collect();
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
    let line = as_fellows.filter(|line| line.trace.gain_per_stretch() >= EXTRAS.nearly * rival_gain).unwrap_or(alone);
    let Painted { ink, pen, .. } = line.painted;
    if matte::saturation(matte::rgb(line.mark.color)) < EXTRAS.least_saturation || line.trace.share() < EXTRAS.mostly {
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
    let are_plain = is_exact(&line, EXTRAS.roughly) && dots.get(1).is_some_and(Dot::is_plain);
    let has_dots = has_dots && (pen == fellows.pen || are_plain || look.is_some_and(|look| look.are_typical(&dots)));
    // Hub also draws rims, borders and grids, which are as exact as an ellipse.
    let is_alone_enough = pen == fellows.pen && survey.marked.ground.is_none();
    // Compression roughens a hairline and wipes out small dots, so one plain dot of its own makes up for a rough line.
    let vouches = |dot: &Dot| {
        dot.is_plain() && fellows.look.is_some_and(|look| look.is_typical(dot)) && !is_recorded(survey.guides, dot.at)
    };
    let has_a_plain_dot = pen == fellows.pen && dots.iter().any(vouches);
    let is_field = has_dots
        || (has_a_plain_dot && far::is_drawn_within(survey, &line, EXTRAS.roughly))
        || (is_drawn(survey, &line) && (is_alone_enough || !dots.is_empty()));
    dots.truncate(3);
    is_field.then_some(ExtraTrio { line, dots })
}

/// The trios whose dots are in the app's look, and are none of `known`.
fn dotted_trios(survey: &Survey, known: &[(DVec2, Ycc)], fellows: &Fellows) -> Vec<Extra> {
    let scene = survey.guides.scene;
    let Some(style) = scene.look.dot else { return Vec::new() };
    let mut dots = Finder { survey, lines: fellows.lines, pen: fellows.pen }.anywhere(&style, known, fellows.look);
    dots.retain(|(dot, color)| {
        // One dot is enough on Hub's side, so it must not be a piece of a line. Those on its own ellipse were sought there.
        let touches = |line: &Painted| line.explains(dot.at, paint::ink_of(*color), f64::from(style.width_px[0]) / 2.0);
        matte::saturation(matte::rgb(*color)) >= EXTRAS.least_saturation
            && survey.guides.is_on_core(dot.at, 3.0)
            && (survey.marked.ground.is_none() || !fellows.lines.iter().any(touches))
    });
    let mut extras = Vec::new();
    while let Some(&(_, color)) = dots.first() {
        let is_alike =
            |(_, other): &mut (Dot, Color)| paint::ink_of(*other).distance(paint::ink_of(color)) < EXTRAS.same_color;
        let trio: Vec<Dot> =
            dots.extract_if(.., is_alike).map(|(dot, _)| dot).collect::<Vec<_>>().into_iter().take(3).collect();
        let ellipse = Mark::unrecorded_ellipse(scene, Plane::of_wave(DVec3::ZERO, 1.0), color);
        let dots_m: Vec<DVec3> = trio.iter().map(|dot| survey.point_under(&ellipse, dot.at)).collect();
        let places: Vec<DVec2> = trio.iter().map(|dot| dot.at).collect();
        // Spots of paint may be round and of one size, but no line joins them, and they are seldom as plain.
        let are_typical = (trio.len() >= 2 || trio[0].gain >= EXTRAS.alone || survey.marked.ground.is_some())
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
fn extra_dots(survey: &Survey, points: &[Point], fellows: &Fellows) -> Vec<Extra> {
    let Some(look) = fellows.look else { return Vec::new() };
    let finder = Finder { survey, lines: fellows.lines, pen: fellows.pen };
    let outer_px = look.radius_px();
    let strokes = ink::link(points.to_vec());
    let blobs = strokes.iter().filter(|stroke| stroke.length_px() <= 4.0 * outer_px).take(EXTRAS.most_blobs);
    let dots = blobs.filter_map(|blob| {
        let color = blob.color(survey.marked.image);
        let centre = blob.points.iter().map(|point| point.at).sum::<DVec2>() / blob.points.len() as f64;
        let is_vivid = matte::saturation(matte::rgb(color)) >= 2.0 * EXTRAS.least_saturation;
        let dot = is_vivid.then(|| finder.near(centre, paint::ink_of(color), &look))??;
        let around_px = outer_px + 4.0 * survey.guides.unit;
        let is_alone = fellows.lines.iter().all(|line| path::distance(&line.paths, dot.at) > around_px);
        let is_alike = look.is_typical(&dot) && finder.has_outline(&dot, paint::ink_of(color), &look);
        (is_alone && is_alike && finder.is_on_rock(dot.at, around_px))
            .then(|| Extra::new(color, &[dot.at - outer_px, dot.at + outer_px], ExtraShape::Dot))
    });
    dots.collect()
}
