//! Finds a picture of a core that sits on a page, such as a capture in a phone's gallery, with no texture to go by.

use glam::{DVec2, DVec3};
use image::RgbaImage;

use super::{blob, pyramid::Pyramid};
use crate::input::Rect;

/// A blob's sides are right to within this share of the page's longer side.
const ROUGH_SHARE: f64 = 0.006;
/// Its ends are rounded, or padded by a chat's bubble, and are sought this many times as far.
const ENDS_REACH: f64 = 2.0;
/// A row is flat if its colours spread less than this share of those in the picture's rows. That allows for JPEG's ringing.
const FLAT_SHARE: f64 = 0.3;
/// The core is upright or on its side if the sine of its lean is under this.
const LEVEL: f64 = 0.02;
/// Two pixels that are two apart and differ by this many levels are at the edge of a letter or an icon. A page has at least this
/// share of such pixels: a status bar's clock alone gives about twice as many.
const LETTER_LEVELS: u8 = 60;
const LETTERED_SHARE: f64 = 0.0002;
/// The core and whatever is drawn on it are taken to reach this share of its width beyond its box.
const MARGIN: f64 = 0.15;

/// A core on a page that has writing of its own.
#[derive(Debug, Clone, Copy)]
pub struct Inset {
    /// The share of the page that it covers.
    pub share: f64,
    /// Whether the page's middle column runs through it, as it does in any app's own picture.
    pub is_centred: bool,
    /// Its box to within about a pixel, if it is upright.
    pub upright: Option<Rect>,
}

pub fn find(image: &RgbaImage) -> Option<Inset> {
    let blob = blob::find(&Pyramid::new(image), &[]).into_iter().find(blob::Blob::is_slender)?;
    let half = (blob.axis.abs() * blob.size.y + blob.axis.perp().abs() * blob.size.x) / 2.0;
    let around = |half: DVec2| Rect::around([blob.centre - half, blob.centre + half].into_iter());
    let page = Rect::of_size(image.dimensions());
    let area = page.width * page.height;
    let reach_px = (ROUGH_SHARE * page.width.max(page.height)).ceil();
    let upright = || {
        let rough = around(half);
        let [left, right] = [-0.5, 0.5].map(|side| edge(image, rough, blob.centre.x + side * blob.size.x, reach_px));
        let top = end(image, rough, rough.y - ENDS_REACH * reach_px, 1.0, 2.0 * ENDS_REACH * reach_px);
        let bottom =
            end(image, rough, rough.y + rough.height + ENDS_REACH * reach_px, -1.0, 2.0 * ENDS_REACH * reach_px);
        Some(Rect { x: left, y: top?, width: right - left, height: bottom? - top? })
    };
    (letter_px(image, around(half + MARGIN * blob.size.x)) as f64 >= LETTERED_SHARE * area).then(|| Inset {
        share: blob.size.element_product() / area,
        is_centred: (blob.centre.x - page.centre().x).abs() < half.x,
        upright: (blob.axis.x.abs() < LEVEL).then(upright).flatten(),
    })
}

fn letter_px(image: &RgbaImage, core: Rect) -> usize {
    let is_edge = |&(x, y, pixel): &(u32, u32, &image::Rgba<u8>)| {
        x >= 2 && pixel[1].abs_diff(image[(x - 2, y)][1]) >= LETTER_LEVELS && !core.contains(x.into(), y.into())
    };
    image.enumerate_pixels().filter(is_edge).count()
}

/// Where the picture starts, on the way in from the row at `from`. A row of the page is of one colour there, and so is one
/// of a chat's bubble. The picture's first row has the tip of the core and a BOH.
fn end(image: &RgbaImage, core: Rect, from: f64, way: f64, length_px: f64) -> Option<f64> {
    let columns = (core.x + core.width / 8.0) as u32..((core.x + core.width * 0.875) as u32).min(image.width());
    let spread = |y: f64| {
        let row = columns.clone().map(|x| blob::color(image, x, (y as u32).min(image.height() - 1)).as_dvec3());
        (row.clone().fold(DVec3::MIN, DVec3::max) - row.fold(DVec3::MAX, DVec3::min)).element_sum()
    };
    let rows: Vec<(f64, f64)> =
        (0..length_px as u32).map(|step| from.floor() + 0.5 + way * f64::from(step)).map(|y| (y, spread(y))).collect();
    // The page's own writing may come close to the picture, so the last flat row counts.
    let widest = rows.iter().rev().take(rows.len() / 3).map(|row| row.1).fold(0.0, f64::max);
    let last_flat = rows.iter().rposition(|row| row.1 < FLAT_SHARE * widest)?;
    let (&(y, before), &(_, after)) = (&rows[last_flat], rows.get(last_flat + 1)?);
    Some(y + way * ((FLAT_SHARE * widest - before) / (after - before)).max(0.5))
}

/// The sharpest step near `x` in the mean colour of the columns. Rock averages out along the core, and its side does not.
fn edge(image: &RgbaImage, core: Rect, x: f64, reach_px: f64) -> f64 {
    let rows = (core.y + core.height / 5.0) as u32..((core.y + core.height * 0.8) as u32).min(image.height());
    let column = |x: f64| -> DVec3 {
        let x = (x as u32).min(image.width() - 1);
        rows.clone().map(|y| blob::color(image, x, y).as_dvec3()).sum()
    };
    let places = (-reach_px as i32..=reach_px as i32).map(|step| x.round() + f64::from(step));
    let steps: Vec<(f64, f64)> = places.map(|x| (x, column(x).distance_squared(column(x - 1.0)))).collect();
    let sharpest = steps.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(x, |step| step.0);
    let near = steps.iter().filter(|(x, _)| (x - sharpest).abs() <= 2.0);
    let (moment, weight) = near.fold((0.0, 0.0), |(moment, weight), (x, step)| (moment + x * step, weight + step));
    if weight > 0.0 { moment / weight } else { x }
}
