//! A picture of each stage of the measuring, for `--debug`. No verdict depends on them.

use glam::{DVec2, Vec4};
use image::{Rgba, RgbaImage};

use super::{Guides, Marked, Sighting, ground::Pixel, marks::Measurer, matte, paint};

const FOUND: Rgba<u8> = Rgba([60, 255, 120, 255]);
const STRAY: Rgba<u8> = Rgba([255, 220, 0, 255]);
const LACKING: Rgba<u8> = Rgba([255, 60, 60, 255]);
const EXPECTED: Rgba<u8> = Rgba([120, 170, 255, 255]);
/// Where the ground has a hole.
const LEFT_OUT: Rgba<u8> = Rgba([90, 0, 90, 255]);

/// Paints the pixels within `reach_px` of a point.
fn dab(picture: &mut RgbaImage, at: DVec2, reach_px: i32, color: Rgba<u8>) {
    for pixel in super::ground::places(at.as_ivec2() - reach_px, at.as_ivec2() + reach_px + 1) {
        if let Some(to) = picture.get_pixel_mut_checked(pixel.x as u32, pixel.y as u32) {
            *to = color;
        }
    }
}

/// The pictures in the order of the stages, each with its name.
pub fn pictures(guides: &Guides, marked: Marked) -> Vec<(&'static str, RgbaImage)> {
    let (width, height) = marked.image.dimensions();
    let dimmed = RgbaImage::from_fn(width, height, |x, y| {
        paint::opaque(Vec4::X * paint::pixel(marked.image, glam::UVec2::new(x, y).as_ivec2()).x / 2.0)
    });
    let mut pictures = Vec::new();
    if let Some(ground) = marked.ground {
        let of_ground = |color: fn(&Pixel) -> Vec4| {
            let mut picture = RgbaImage::from_pixel(width, height, LEFT_OUT);
            ground.usable().for_each(|(at, pixel)| dab(&mut picture, at.as_dvec2(), 0, paint::opaque(color(pixel))));
            picture
        };
        pictures.push(("ground", of_ground(|pixel| pixel.ground)));
        pictures.push(("added", of_ground(|pixel| pixel.seen - pixel.ground + Vec4::X * 128.0)));
    }

    let mut expected = dimmed.clone();
    for guide in &guides.marks {
        guides.stations(&guide.near, 1.0).iter().for_each(|station| dab(&mut expected, station.at, 0, EXPECTED));
        guide.near.iter().filter(|_| guide.kind.is_dot()).for_each(|path| dab(&mut expected, path[0], 2, EXPECTED));
    }
    let mut ridges = dimmed.clone();
    for point in marked.ink.points() {
        dab(&mut ridges, point.at, 1, paint::opaque(paint::ink_of(matte::color(point.color))));
    }

    let mut measurer = Measurer::with_bohs(guides, marked);
    let lines = measurer.read_lines();
    let (readings, unrecorded) = measurer.read_rest(lines);
    let mut stretches = dimmed.clone();
    for (_, line) in &measurer.lines {
        line.trace.stretches.iter().for_each(|stretch| dab(&mut stretches, stretch.at, 1, LACKING));
        line.seen_at().for_each(|at| dab(&mut stretches, at, 1, STRAY));
        for (stretch, peak) in line.trace.in_line() {
            dab(&mut stretches, stretch.at + stretch.normal * peak.across_px, 1, FOUND);
        }
    }
    let mut marks = dimmed;
    for (guide, reading) in guides.marks.iter().zip(&readings) {
        if let Sighting::Found { at, seen_at } = reading.sighting {
            dab(&mut marks, at, 3, EXPECTED);
            dab(&mut marks, seen_at, 2, FOUND);
        } else if let Some(path) = guide.near.first() {
            let color = if reading.sighting == Sighting::Missing { LACKING } else { STRAY };
            dab(&mut marks, crate::scene::path::middle(path), 3, color);
        }
    }
    unrecorded
        .extras
        .iter()
        .chain(&unrecorded.suspects)
        .for_each(|extra| super::heatmap::outline(&mut marks, extra.bounds));
    pictures.extend([("expected", expected), ("ridges", ridges), ("stretches", stretches), ("marks", marks)]);
    pictures
}
