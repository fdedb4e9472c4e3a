//! Pictures of a difference: the reference in dim grey, and what differs from violet to yellow.

use glam::{DVec2, Vec3};
use image::{Rgba, RgbaImage};

use super::{Guides, Ink, matte, pixels::difference};
use crate::{input::Rect, scene::Side};

const RAMP: [Vec3; 3] = [Vec3::new(150.0, 40.0, 220.0), Vec3::new(255.0, 60.0, 60.0), Vec3::new(255.0, 245.0, 80.0)];
const AGREES: Rgba<u8> = Rgba([70, 125, 95, 255]);
const OUTLINE: Rgba<u8> = Rgba([0, 229, 255, 255]);

/// Colours the pixels that differ by more than `threshold` levels. Where only one image reaches,
/// they differ fully.
pub fn draw(reference: &RgbaImage, other: &RgbaImage, threshold: u8) -> RgbaImage {
    let (width, height) = (reference.width().max(other.width()), reference.height().max(other.height()));
    // A wide image against a tall one would make a picture larger than either.
    let (width, height) = if crate::input::limits::check_image_size(width, height).is_ok() {
        (width, height)
    } else {
        other.dimensions()
    };
    let heats: [[u8; 4]; 256] = std::array::from_fn(|levels| {
        let heat = (levels.saturating_sub(threshold.into()) as f32 / 160.0).sqrt().min(1.0) * 2.0;
        let color = if heat < 1.0 { RAMP[0].lerp(RAMP[1], heat) } else { RAMP[1].lerp(RAMP[2], heat - 1.0) };
        let [red, green, blue] = matte::color(color).0;
        [red, green, blue, 255]
    });
    let mut picture = RgbaImage::from_pixel(width, height, Rgba(heats[255]));
    for (row, (ours, theirs)) in picture.rows_mut().zip(reference.rows().zip(other.rows())) {
        for (pixel, (a, b)) in row.zip(ours.zip(theirs)) {
            let levels = difference(&a.0, &b.0);
            let grey = (16.5 + 0.35 * matte::LUMA.dot([a[0], a[1], a[2]].map(f32::from).into())) as u8;
            pixel.0 = if levels > threshold { heats[usize::from(levels)] } else { [grey, grey, grey, 255] };
        }
    }
    picture
}

/// Where a mark agrees, the heat is only Field's style against ours, and turns a quiet green.
/// The image's other ink is traced in cyan: with the capture as texture, no difference shows it.
pub fn tell_marks(picture: &mut RgbaImage, guides: &Guides, ink: &Ink, agrees: impl Fn(usize) -> bool) {
    let is_settled = |at: DVec2, far_side_too: bool| {
        let near = guides
            .near(at, 10.0)
            .filter(|near| (far_side_too || near.side == Side::Near) && guides.is_within(near, 6.0, 10.0));
        near.min_by(|a, b| a.offset.length().total_cmp(&b.offset.length())).is_some_and(|near| agrees(near.mark))
    };
    for (x, y, pixel) in picture.enumerate_pixels_mut().filter(|(.., pixel)| pixel[0] != pixel[1]) {
        if is_settled(DVec2::new(x.into(), y.into()) + 0.5, false) {
            *pixel = AGREES;
        }
    }
    for point in ink.points().filter(|point| guides.is_on_core(point.at, 3.0) && !is_settled(point.at, true)) {
        outline(picture, Rect { x: point.at.x - 1.0, y: point.at.y - 1.0, width: 1.0, height: 1.0 });
    }
}

/// Draws a box around a fault.
pub fn outline(picture: &mut RgbaImage, rect: Rect) {
    let size = DVec2::new(picture.width().into(), picture.height().into()) - 1.0;
    let corner = |x, y| DVec2::new(x, y).clamp(DVec2::ZERO, size).as_uvec2();
    let (low, high) = (corner(rect.x, rect.y), corner(rect.x + rect.width, rect.y + rect.height));
    let rows = (low.x..=high.x).flat_map(|x| [(x, low.y), (x, high.y)]);
    for (x, y) in rows.chain((low.y..=high.y).flat_map(|y| [(low.x, y), (high.x, y)])) {
        picture.put_pixel(x, y, OUTLINE);
    }
}
