//! Finds the two BOH lines with no knowledge of their colours or of the camera.

use std::collections::BTreeMap;

use crate::{
    check::Staged,
    compare::{Point, Stroke, matte, median},
    input::Color,
    scene::MIDDLE_M,
};

/// What the BOH lines say about a convention.
pub struct Lines {
    /// On the lower half and on the upper.
    pub colors: [Color; 2],
    /// The camera distance that gives them their length.
    pub distance_m: f64,
}

/// The medians over the captures that show both lines.
pub fn find(captures: &[Staged]) -> Option<Lines> {
    let found: Vec<Lines> = captures.iter().filter_map(in_capture).collect();
    let color =
        |half: usize| {
            Color([0, 1, 2].map(|channel| {
                median(found.iter().map(|lines| lines.colors[half].0[channel].into())).unwrap_or(0.0) as u8
            }))
        };
    Some(Lines { distance_m: median(found.iter().map(|lines| lines.distance_m))?, colors: [color(0), color(1)] })
}

fn in_capture(staged: &Staged) -> Option<Lines> {
    let (capture, scene) = (&staged.capture, &staged.scene);
    let middle_px = capture.framing.top_px + capture.framing.height_px / 2.0;
    // Each BOH starts at the middle of the frame, so it is the column with most ink on its side of that.
    let line = |sign: f64| {
        let mut columns: BTreeMap<i64, Vec<Point>> = BTreeMap::new();
        for point in capture.ink().points().filter(|point| point.axis == 0 && (point.at.y - middle_px) * sign > 0.0) {
            (-1..=1).for_each(|step| columns.entry(point.at.x as i64 / 2 + step).or_default().push(*point));
        }
        let mut points = columns.into_values().max_by_key(Vec::len)?;
        let reach = |point: &Point| (point.at.y - middle_px).abs();
        points.sort_by(|a, b| reach(a).total_cmp(&reach(b)));
        let end =
            points.windows(2).position(|pair| reach(&pair[1]) - reach(&pair[0]) > capture.framing.height_px / 20.0);
        points.truncate(end.map_or(points.len(), |end| end + 1));
        let length_px = reach(points.last()?) + 1.0;
        let is_line = length_px > capture.framing.height_px / 16.0 && points.len() as f64 > length_px / 6.0;
        is_line.then(|| (Stroke { points }.color(&capture.opaque), length_px))
    };
    let ((lower, lower_px), (upper, upper_px)) = (line(1.0)?, line(-1.0)?);
    let focal_px = capture.framing.height_px / 2.0 / (scene.fov_deg.value.to_radians() / 2.0).tan();
    // A label may hide the end of one line, so the longer is taken.
    Some(Lines {
        colors: [lower, upper],
        distance_m: scene.radius_m.value + focal_px * MIDDLE_M / lower_px.max(upper_px),
    })
}

/// A colour without the dulling of compression: one that is `known`, or a pure one, if it is near.
pub fn tidied(color: Color, known: &[Color]) -> Color {
    let measured = matte::rgb(color);
    let stretched = (measured - measured.min_element()) / matte::saturation(measured).max(1.0) * 255.0;
    let pure = Color(stretched.to_array().map(|level| if level > 127.0 { 255 } else { 0 }));
    let is_near = |other: &Color| {
        matte::rgb(*other).distance(measured) < 30.0
            || matte::rgb(*other).distance(stretched) < 40.0 && matte::saturation(measured) > 130.0
    };
    known.iter().copied().chain([pure]).find(is_near).unwrap_or(color)
}
