//! Where the render has each mark. Marks are sought in the capture from the scene's geometry, and
//! this ties each reading to the pixels that wgpu drew, so that a fault of the renderer cannot pass.

use glam::DVec2;
use image::RgbaImage;

use super::{Guides, Marks, Reading, Sighting};
use crate::{
    render::{DOT_RADIUS_PX, probe_channel},
    scene::Side,
};

/// How far from its place a drawn line is looked for.
const REACH_PX: f64 = 6.0;
/// At how many places along a line it is found. The one that is furthest off counts.
const PLACES: usize = 7;
/// Nearer to the outline than this, a row or column may cross an ellipse twice.
const MOST_OBLIQUE: f64 = 0.6;

/// Moves each reading's own place to where `probe` has the mark. One that it lacks is missing.
pub fn anchor(marks: &mut Marks, guides: &Guides, probe: &RgbaImage) {
    for (own, reading) in marks.readings.iter_mut().enumerate() {
        let Sighting::Found { at, seen_at } = reading.sighting else { continue };
        match shift(guides, probe, own, at) {
            Some(shift) => reading.sighting = Sighting::Found { at: at + shift, seen_at },
            None => *reading = Reading::of(Sighting::Missing),
        }
    }
}

/// From `at`, on the scene's mark, to the same place on the drawn one.
fn shift(guides: &Guides, probe: &RgbaImage, own: usize, at: DVec2) -> Option<DVec2> {
    let guide = &guides.marks[own];
    let channel = probe_channel(guide.kind);
    let coverage = |at: DVec2| {
        let pixel = (at.min_element() >= 0.0).then(|| probe.get_pixel_checked(at.x as u32, at.y as u32)).flatten();
        pixel.map_or(0.0, |pixel| f64::from(pixel[channel]) / 255.0)
    };
    // Ink that runs into other ink has no centre of its own.
    let is_clear = |at: DVec2, reach_px: f64| {
        let mut near = guides.near(at, ((reach_px + DOT_RADIUS_PX) / guides.unit).min(Guides::REACH));
        !near.any(|n| n.mark != own && n.side == Side::Near && probe_channel(guides.marks[n.mark].kind) == channel)
    };
    let square = |reach_px: f64| {
        let steps = move || (-reach_px as i32..=reach_px as i32).map(f64::from);
        steps().flat_map(move |y| steps().map(move |x| at.floor() + 0.5 + DVec2::new(x, y)))
    };
    let is_drawn = || square(REACH_PX).any(|at| coverage(at) > 0.0) || !guides.is_in_frame(at);
    if guide.kind.is_dot() {
        let reach_px = DOT_RADIUS_PX + REACH_PX / 2.0;
        if !is_clear(at, 1.5 * reach_px) {
            return is_drawn().then_some(DVec2::ZERO);
        }
        // The frame may cut the dot, so it is held against one that is cut alike.
        let pixels = || square(reach_px).filter(|&pixel| guides.is_in_frame(pixel));
        let due = centroid(pixels(), |pixel| (DOT_RADIUS_PX + 0.5 - pixel.distance(at)).clamp(0.0, 1.0));
        return Some(centroid(pixels(), coverage)? - due?);
    }
    let mut stations = guides.stations(&guide.near, 1.0);
    stations.retain(|station| guides.obliqueness(station.at) < MOST_OBLIQUE);
    // The ends are left out, since their caps have no centre line.
    let spread = (1..=PLACES).filter_map(|place| stations.get(stations.len() * place / (PLACES + 1)));
    let is_whole = |at: DVec2| guides.is_in_frame(at - REACH_PX) && guides.is_in_frame(at + REACH_PX);
    let shifts =
        spread.filter(|station| is_clear(station.at, REACH_PX) && is_whole(station.at)).filter_map(|station| {
            let steps = (-REACH_PX as i32..=REACH_PX as i32).map(|step| DVec2::AXES[station.axis] * f64::from(step));
            let centre = centroid(steps.map(|step| station.at.floor() + 0.5 + step), coverage)?;
            Some((centre - station.at).project_onto(station.normal))
        });
    shifts.max_by(|a, b| a.length().total_cmp(&b.length())).or_else(|| is_drawn().then_some(DVec2::ZERO))
}

fn centroid(pixels: impl Iterator<Item = DVec2>, coverage: impl Fn(DVec2) -> f64) -> Option<DVec2> {
    let (sum, area) = pixels.fold((DVec2::ZERO, 0.0), |(sum, area), at| (sum + at * coverage(at), area + coverage(at)));
    (area > 1.0).then(|| sum / area)
}
