//! Pictures of a difference: the reference in dim grey, and what differs from violet to yellow.

use font8x8::legacy::BASIC_LEGACY;
use glam::{DVec2, Vec3};
use image::{Rgba, RgbaImage};
use rayon::prelude::*;

use super::{Guides, matte, pixels::difference};
use crate::{input::Rect, scene::Side};

const RAMP: [Vec3; 3] = [Vec3::new(150.0, 40.0, 220.0), Vec3::new(255.0, 60.0, 60.0), Vec3::new(255.0, 245.0, 80.0)];
const AGREES: Rgba<u8> = Rgba([70, 125, 95, 255]);
const OUTLINE: Rgba<u8> = Rgba([0, 229, 255, 255]);
/// Fewer pixels than this are not worth a thread of their own.
const THREAD_PIXELS: usize = 1 << 20;

/// Colours the pixels that differ by more than `threshold` levels. Where only one image reaches,
/// they differ fully. The picture is drawn over `other`, since a large one fills much of the memory.
pub fn draw(reference: &RgbaImage, other: RgbaImage, threshold: u8) -> RgbaImage {
    let width = reference.width().max(other.width());
    let height = reference.height().max(other.height());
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
    let their_size = other.dimensions();
    let mut picture = other;
    if their_size != (width, height) {
        let smaller = std::mem::replace(&mut picture, RgbaImage::new(width, height));
        image::imageops::replace(&mut picture, &smaller, 0, 0);
    }
    let length = (width as usize).max(1);
    let rows = picture.as_chunks_mut::<4>().0.par_chunks_mut(length).with_min_len(THREAD_PIXELS.div_ceil(length));
    rows.enumerate().for_each(|(y, row)| {
        let ours = row_of(reference, y);
        let their_length = if y < their_size.1 as usize { their_size.0 as usize } else { 0 };
        let (shared, rest) = row.split_at_mut(ours.len().min(their_length));
        rest.fill(heats[255]);
        // Most rows are the same in both, and take a pass that has no branch.
        if ours == shared {
            return shared.iter_mut().for_each(|pixel| *pixel = dimmed(&Rgba(*pixel)).0);
        }
        for (pixel, ours) in shared.iter_mut().zip(ours) {
            let levels = difference(ours, pixel);
            *pixel = if levels > threshold { heats[usize::from(levels)] } else { dimmed(&Rgba(*ours)).0 };
        }
    });
    picture
}

/// The pixels of a row. There are none below the image.
fn row_of(image: &RgbaImage, y: usize) -> &[[u8; 4]] {
    let width = image.width() as usize;
    image.as_chunks().0.get(y * width..(y + 1) * width).unwrap_or_default()
}

#[inline]
fn dimmed(pixel: &Rgba<u8>) -> Rgba<u8> {
    let grey = (16.5 + 0.35 * matte::LUMA.dot([pixel[0], pixel[1], pixel[2]].map(f32::from).into())) as u8;
    Rgba([grey, grey, grey, 255])
}

fn is_hot(pixel: &Rgba<u8>) -> bool {
    pixel[0] != pixel[1]
}

/// Takes the heat off the backdrop, which may be any colour, and leaves it on the core and on our marks.
pub fn keep_to_core(picture: &mut RgbaImage, reference: &RgbaImage, guides: &Guides) {
    // Whole blocks that are far from the core are settled at once, since a wide frame is mostly those.
    const BLOCK_PX: u32 = 8;
    let is_kept = |at: DVec2, slack_px: f64| {
        guides.is_on_core(at, slack_px - 1.0) || guides.near(at, 2.0 + slack_px).any(|near| near.side == Side::Near)
    };
    let (width, height) = reference.dimensions();
    let corners =
        (0..height).step_by(BLOCK_PX as usize).flat_map(|y| (0..width).step_by(BLOCK_PX as usize).map(move |x| (x, y)));
    for (left, top) in corners {
        let is_near = is_kept(DVec2::new(left.into(), top.into()) + f64::from(BLOCK_PX) / 2.0, BLOCK_PX.into());
        let rows = top..(top + BLOCK_PX).min(height);
        for (x, y) in rows.flat_map(|y| (left..(left + BLOCK_PX).min(width)).map(move |x| (x, y))) {
            if is_hot(&picture[(x, y)]) && !(is_near && is_kept(DVec2::new(x.into(), y.into()) + 0.5, 0.0)) {
                picture[(x, y)] = dimmed(&reference[(x, y)]);
            }
        }
    }
}

/// The picture with a few lines below it that say what its colours mean.
pub fn with_legend(picture: RgbaImage) -> RgbaImage {
    const GLYPH: u32 = 8;
    const LINE: u32 = 12;
    const WIDEST: u32 = 14 * GLYPH;
    let [red, green, blue] = matte::color(RAMP[1]).0;
    let entries = [(AGREES, "mark agrees"), (Rgba([red, green, blue, 255]), "differs"), (OUTLINE, "fault")];
    let scale = (picture.width() / WIDEST).min(picture.height() / 600).clamp(1, 4);
    let top = picture.height() + LINE * scale / 2;
    let height = top + LINE * scale * entries.len() as u32;
    let (width, black) = (picture.width().max(WIDEST), [0, 0, 0, 255]);
    let mut whole = if width == picture.width() {
        let mut levels = picture.into_raw();
        let more = 4 * width as usize * height as usize - levels.len();
        levels.reserve_exact(more);
        levels.extend(black.iter().cycle().take(more));
        RgbaImage::from_raw(width, height, levels).unwrap_or_default()
    } else {
        let mut wider = RgbaImage::from_pixel(width, height, Rgba(black));
        image::imageops::replace(&mut wider, &picture, 0, 0);
        wider
    };
    for (line, (color, words)) in (0..).zip(entries) {
        let swatch = ([0xff; GLYPH as usize], color);
        let letters = [b' ']
            .into_iter()
            .chain(words.bytes())
            .map(|letter| (BASIC_LEGACY[usize::from(letter)], Rgba([220, 220, 220, 255])));
        for (place, (glyph, color)) in (0..).zip([swatch].into_iter().chain(letters)) {
            let dots = (0..GLYPH * scale).flat_map(|y| (0..GLYPH * scale).map(move |x| (x, y)));
            for (x, y) in dots.filter(|(x, y)| glyph[(y / scale) as usize] >> (x / scale) & 1 == 1) {
                whole[((GLYPH / 2 + place * GLYPH) * scale + x, top + line * LINE * scale + y)] = color;
            }
        }
    }
    whole
}

/// Where a mark agrees, the heat is only Field's style against ours, and turns a quiet green.
pub fn tell_marks(picture: &mut RgbaImage, guides: &Guides, agrees: impl Fn(usize) -> bool) {
    for (x, y, pixel) in picture.enumerate_pixels_mut().filter(|(.., pixel)| is_hot(pixel)) {
        let near = guides.near(DVec2::new(x.into(), y.into()) + 0.5, 10.0);
        let near = near.filter(|near| near.side == Side::Near && guides.is_within(near, 6.0, 10.0));
        if near.min_by(|a, b| a.offset.length().total_cmp(&b.offset.length())).is_some_and(|near| agrees(near.mark)) {
            *pixel = AGREES;
        }
    }
}

/// Dots the places where the image has a misplaced mark. With the capture as texture, no difference shows them.
pub fn trace(picture: &mut RgbaImage, seen: &[DVec2]) {
    for at in seen {
        outline(picture, Rect { x: at.x, y: at.y, width: 0.0, height: 0.0 }.grown(1.0));
    }
}

/// Draws a box around a fault.
pub fn outline(picture: &mut RgbaImage, rect: Rect) {
    let size = DVec2::new(picture.width().into(), picture.height().into()) - 1.0;
    let corner = |x, y| DVec2::new(x, y).clamp(DVec2::ZERO, size).as_uvec2();
    let low = corner(rect.x, rect.y);
    let high = corner(rect.x + rect.width, rect.y + rect.height);
    let rows = (low.x..=high.x).flat_map(|x| [(x, low.y), (x, high.y)]);
    for (x, y) in rows.chain((low.y..=high.y).flat_map(|y| [(low.x, y), (high.x, y)])) {
        picture.put_pixel(x, y, OUTLINE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heat_is_where_images_differ_by_more_than_the_threshold_or_only_one_reaches() {
        let grey = |level| Rgba([level, level, level, 255]);
        let reference = RgbaImage::from_pixel(3, 2, grey(100));
        let mut other = RgbaImage::from_pixel(2, 3, grey(100));
        other[(0, 1)] = grey(102);
        other[(1, 1)] = grey(103);
        let picture = draw(&reference, other, 2);
        let hot: Vec<Vec<bool>> = picture.rows().map(|row| row.map(is_hot).collect()).collect();
        assert_eq!(hot, [[false, false, true], [false, true, true], [true; 3]]);
        assert_eq!(picture[(0, 1)], grey(51));
    }
}
