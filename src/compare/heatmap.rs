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
    RgbaImage::from_fn(width, height, |x, y| {
        let both = reference.get_pixel_checked(x, y).zip(other.get_pixel_checked(x, y));
        let levels = both.map_or(255, |(a, b)| difference(&a.0, &b.0));
        let color = if levels > threshold || both.is_none() {
            let heat = (f32::from(levels.saturating_sub(threshold)) / 160.0).sqrt().min(1.0) * 2.0;
            if heat < 1.0 { RAMP[0].lerp(RAMP[1], heat) } else { RAMP[1].lerp(RAMP[2], heat - 1.0) }
        } else {
            Vec3::splat(16.0 + 0.35 * matte::pixel(reference, x as i32, y as i32).dot(matte::LUMA))
        };
        let [red, green, blue] = matte::color(color).0;
        Rgba([red, green, blue, 255])
    })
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
