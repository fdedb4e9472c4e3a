//! Finds the two BOHs with no knowledge of the camera: two exact lines of different colours that
//! run along the image, one ending where the other starts. That shows that an image has marks at
//! all.

use glam::{DVec2, DVec3};
use image::RgbaImage;

use super::{
    Marked,
    example::Example,
    guide,
    ink::{Point, Stroke},
    matte, paint, pen,
    profile::{self, Gatherer},
    propose,
    trace::{Stretch, Trace},
};
use crate::{input::Color, numbers::median, scene::MarkKind};

/// How many of the columns with the most ridges are tried.
const MOST_COLUMNS: usize = 6;
/// The length of a stretch, in the image's unit, and the fewest stretches of a BOH.
const STRETCH: usize = 16;
const LEAST_STRETCHES: usize = 4;
/// Crossing ellipses and labels may hide this many stretches where the two lines meet.
const MEETING: f64 = 4.0;
/// How far the stretches of a drawn line typically stray from it, at most, even over pencil.
const EXACT_PX: f64 = 0.2;
/// The cosine between the hues of two lines that one pencil could have drawn.
const SAME_HUE: f32 = 0.9;

/// A straight line along one of the image's axes.
#[derive(Debug, Clone, Copy)]
struct Straight {
    color: Color,
    /// The middles of its first stretch and its last, along the image.
    ends_px: [f64; 2],
    gain: f32,
}

/// Whether a pair runs down the image (`axis` 0) or across it (1). The colours in `known` are tried before any other.
pub fn is_in(marked: Marked, axis: usize, known: &[Color]) -> bool {
    let unit = super::unit_px(marked.image);
    let lines: Vec<Straight> =
        columns(marked, axis).iter().flat_map(|points| in_column(marked, axis, points, known)).collect();
    let hue = |color: Color| matte::tint(matte::rgb(color), glam::Vec3::ZERO).normalize_or_zero();
    lines.iter().flat_map(|first| lines.iter().map(move |second| [first, second])).any(|[first, second]| {
        hue(first.color).dot(hue(second.color)) < SAME_HUE
            && (first.ends_px[1] - second.ends_px[0]).abs() < (MEETING + 1.0) * STRETCH as f64 * unit
            && first.ends_px[0] < second.ends_px[0]
    })
}

/// The ridge points of each of the fullest columns.
fn columns(marked: Marked, axis: usize) -> Vec<Vec<Point>> {
    let along = marked.ink.points().iter().filter(|point| point.axis == axis);
    propose::fullest(along.map(|point| (point.at[axis] as i64 / 2, *point)), MOST_COLUMNS)
}

/// The colours that a column's ridges might have been drawn in, those of `known` first.
fn inks(image: &RgbaImage, points: &[Point], known: &[Color]) -> Vec<Color> {
    let mut inks = known.to_vec();
    for sample in [points[points.len() / 8], points[points.len() * 7 / 8]] {
        let alike = points.iter().filter(|point| point.has_hue_of(&sample)).copied().collect::<Vec<_>>();
        let seen = if alike.is_empty() { continue } else { Stroke { points: alike }.color(image) };
        // Compression dulls a thin line, and apps like pure colours.
        let rgb = matte::rgb(seen);
        let stretched = (rgb - rgb.min_element()) / matte::saturation(rgb).max(1.0);
        inks.extend([Color(stretched.to_array().map(|share| if share > 0.5 { 255 } else { 0 })), seen]);
    }
    inks
}

fn in_column(marked: Marked, axis: usize, points: &[Point], known: &[Color]) -> Vec<Straight> {
    let image = marked.image;
    let unit = super::unit_px(marked.image);
    let size = DVec2::new(image.width().into(), image.height().into());
    let position_px = median(points.iter().map(|point| point.at[axis])).unwrap_or(0.0);
    let start = DVec2::AXES[axis] * position_px;
    let stations = guide::stations(&[vec![start, start + DVec2::AXES[1 - axis] * size]], 2.0 * unit.round(), size);
    let stretches = stations.chunks(STRETCH / 2).map(|stations| {
        let mut gatherer = Gatherer::new(marked, profile::REACH * unit);
        stations.iter().for_each(|&station| gatherer.add(station, |_, _| true));
        let guide::Station { at, normal, .. } = stations[stations.len() / 2];
        Stretch { at, normal, sensitivity: DVec3::X, profile: gatherer.finish().into(), middle: paint::Ycc::ZERO }
    });
    let stretches: Vec<Stretch> = stretches.collect();
    let mut lines: Vec<Straight> = Vec::new();
    for color in inks(image, points, known) {
        let has_ridge = |stretch: &&Stretch| {
            marked.ink.near(stretch.at, STRETCH as f64 / 2.0 * unit).any(|point| point.could_be(matte::rgb(color)))
        };
        let ink = paint::ink_of(color);
        let example = |stretch: &Stretch| Example::of_line(&stretch.profile, ink, MarkKind::Boh(0));
        let profiles: Vec<_> = stretches.iter().filter(has_ridge).map(example).collect();
        let Some(pen) = (profiles.len() >= LEAST_STRETCHES).then(|| pen::fit(&profiles, None, None, unit)).flatten()
        else {
            continue;
        };
        let Some(line) = straight(image, axis, color, &Trace::new(stretches.clone(), ink, &pen, unit)) else {
            continue;
        };
        // A colour read off the image fits a little better than the true one, so it must be clearly better.
        match lines
            .iter_mut()
            .find(|other| (other.ends_px[0] - line.ends_px[0]).abs() < (line.ends_px[1] - line.ends_px[0]) / 2.0)
        {
            Some(other) if line.gain > 1.3 * other.gain => *other = line,
            Some(_) => {}
            None => lines.push(line),
        }
    }
    lines
}

/// The longest run of a trace, if it is exact.
fn straight(image: &RgbaImage, axis: usize, color: Color, trace: &Trace) -> Option<Straight> {
    let stretch_px = STRETCH as f64 * super::unit_px(image).round();
    let seen: Vec<_> = trace.in_line().collect();
    let runs = seen.chunk_by(|a, b| a.0.at.distance(b.0.at) <= MEETING * stretch_px);
    let run = runs.max_by_key(|run| run.len()).filter(|run| run.len() >= LEAST_STRETCHES)?;
    let across_px = median(run.iter().map(|(_, peak)| peak.across_px))?;
    if median(run.iter().map(|(_, peak)| (peak.across_px - across_px).abs()))? > EXACT_PX {
        return None;
    }
    let ends_px = [run[0], run[run.len() - 1]].map(|(stretch, _)| stretch.at[1 - axis]);
    Some(Straight { color, ends_px, gain: run.iter().map(|(_, peak)| peak.gain).sum() })
}
