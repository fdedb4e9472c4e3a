//! Finds the black bands above and below a capture, to a fraction of a row.

use image::RgbaImage;

use super::matte;
use crate::numbers::median;
use crate::scene::{Framing, LENGTH_M, Scene};

/// Brighter than any black that JPEG leaves, and darker than dark rock.
const BLACK: f32 = 14.0;

/// The rows between the bands, as `(top, bottom)`. `None` if the image is black all through.
///
/// The core's ends are curved and the end ticks stand out into the bands. So the end is found in
/// many columns, each is corrected for the curve there, and the median is taken.
pub fn find(image: &RgbaImage, scene: &Scene) -> Option<(f64, f64)> {
    let (width, height) = image.dimensions();
    let mut rows = (0.0, f64::from(height));
    // The curve depends on the scale, which depends on the bands: a second round settles both.
    for _ in 0..2 {
        let camera = scene.camera(Framing { size: (width, height), top_px: rows.0, height_px: rows.1 - rows.0 });
        let error = |z_m: f64| {
            let end = |turn: f64| camera.project(scene.surface_point(scene.facing_rad.value + turn, z_m));
            let ends = (-24..=24)
                .map(|step| end(f64::from(step) * 0.04))
                .filter(|end| (0.0..f64::from(width)).contains(&end.x));
            let apex_y = end(0.0).y;
            let edges: Vec<_> = ends
                .filter_map(|end| Some((end.y - apex_y, edge_row(image, end.x as i32, z_m > 0.0)? - apex_y)))
                .collect();
            // The record's FOV may be wrong too, so how deep the curve is comes from the image.
            let pairs = edges.iter().flat_map(|a| edges.iter().map(move |b| (b.0 - a.0, b.1 - a.1)));
            let depth = median(pairs.filter(|(run, _)| *run > 4.0).map(|(run, rise)| rise / run)).unwrap_or(1.0);
            median(edges.iter().map(|(curve, edge)| edge - depth * curve))
        };
        // Where the camera stands back, the core's ends are not the picture's, and only rows of black tell.
        let fills_height = camera.project(scene.surface_point(scene.facing_rad.value, 0.0)).y > rows.1 - 1.0;
        rows = if fills_height { (rows.0 + error(LENGTH_M)?, rows.1 + error(0.0)?) } else { black_rows(image)? };
        if rows.1 - rows.0 < f64::from(height) / 8.0 {
            return None;
        }
    }
    Some((rows.0.max(0.0), rows.1.min(height.into())))
}

/// Whether the first or last row is black all along. Dark rock is not, since a BOH runs through it.
pub fn has_black_edge(image: &RgbaImage) -> bool {
    let is_black = |y| (0..image.width() as i32).all(|x| matte::pixel(image, x, y).dot(matte::LUMA) <= BLACK);
    is_black(0) || is_black(image.height() as i32 - 1)
}

fn black_rows(image: &RgbaImage) -> Option<(f64, f64)> {
    let columns = || (0..16).map(|step| (image.width() * (2 * step + 1) / 32) as i32);
    let edge = |from_top| median(columns().filter_map(|x| edge_row(image, x, from_top)));
    edge(true).zip(edge(false))
}

/// Where a column stops being black, coming from the top or the bottom.
fn edge_row(image: &RgbaImage, x: i32, from_top: bool) -> Option<f64> {
    let height = image.height() as i32;
    let level = |depth: i32| matte::pixel(image, x, if from_top { depth } else { height - 1 - depth }).dot(matte::LUMA);
    let lit = (0..height / 2).find(|&depth| (depth..depth + 3).all(|depth| level(depth) > BLACK))?;
    // Ringing lights a row or two of the band faintly, so the edge is taken from the light's area.
    let full = (level(lit + 2) + level(lit + 3)) / 2.0;
    let area: f32 = ((lit - 1).max(0)..lit + 2).map(|depth| (level(depth) / full).min(1.0)).sum();
    let depth = f64::from(lit + 2) - f64::from(area);
    Some(if from_top { depth } else { f64::from(height) - depth })
}
