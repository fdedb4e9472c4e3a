//! Finds the page around the editor's canvas, where the canvas cuts the core.
//!
//! A canvas ends at a straight row or column, and next to it the page has a gutter or a panel's margin in flat colour.
//! So we walk outwards from the rock that was surely found, until a whole row or column of the screenshot is flat where
//! our render has detail. Nothing beyond that is core, whatever its colour.

use glam::{DVec2, IVec2};
use image::RgbaImage;

use crate::{compare::ycc, input::Rect};

/// Pixels this far apart are compared, since a zoomed texture changes little from one to the next.
const STEP_PX: usize = 4;
/// The render has detail where two such pixels differ by this many levels, and the screenshot is flat where they differ
/// by less than the second, which allows for rounding.
const DETAIL: f32 = 5.0;
const FLAT: f32 = 1.5;
/// A line needs this many places with detail. One that only grazes the core has fewer.
const LEAST_PLACES: usize = 12;
/// It is page if this share of them are flat. The rest may be the edges of panels.
const MOSTLY: f64 = 0.85;
/// JPEG smears rock over the page by up to a block, so the canvas may end this much sooner.
const SMEAR_PX: f64 = 16.0;

/// The page beyond each edge that cuts the `core`. `found` is a part of the screenshot that surely shows rock.
pub fn beyond_the_canvas(screenshot: &RgbaImage, render: &RgbaImage, core: Rect, found: Rect) -> Vec<Rect> {
    let frame = Rect::of_size(screenshot.dimensions());
    let size = DVec2::new(frame.width, frame.height);
    let ends = |rect: Rect| rect.corners().map(|at| at.clamp(DVec2::ZERO, size).as_ivec2());
    let [core_low, core_high] = ends(core);
    let [found_low, found_high] = ends(found);
    let mut low = DVec2::ZERO;
    let mut high = size;
    for axis in 0..2 {
        let is_cut = |&place: &i32| {
            let across = core_low[1 - axis]..core_high[1 - axis];
            is_page(screenshot, render, across.map(|step| IVec2::AXES[axis] * place + IVec2::AXES[1 - axis] * step))
        };
        if let Some(cut) = (core_low[axis]..found_low[axis]).rev().find(is_cut) {
            low[axis] = f64::from(cut) + SMEAR_PX;
        }
        if let Some(cut) = (found_high[axis]..core_high[axis]).find(is_cut) {
            high[axis] = f64::from(cut) - SMEAR_PX;
        }
    }
    frame.outside(Rect::around([low, high].into_iter())).collect()
}

fn is_page(screenshot: &RgbaImage, render: &RgbaImage, line: impl Iterator<Item = IVec2> + Clone) -> bool {
    let change = |image: &RgbaImage, (from, to): (IVec2, IVec2)| {
        let brightness = |at: IVec2| {
            let [red, green, blue, _] = image.get_pixel(at.x as u32, at.y as u32).0.map(f32::from);
            ycc([red, green, blue].into()).x
        };
        (brightness(from) - brightness(to)).abs()
    };
    let steps = line.clone().zip(line.skip(STEP_PX));
    let detailed: Vec<_> = steps.filter(|&step| change(render, step) > DETAIL).collect();
    let flat = detailed.iter().filter(|&&step| change(screenshot, step) < FLAT).count();
    detailed.len() >= LEAST_PLACES && flat as f64 > MOSTLY * detailed.len() as f64
}

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;

    const CORE: Rect = Rect { x: 20.0, y: 30.0, width: 260.0, height: 60.0 };
    const FOUND: Rect = Rect { x: 80.0, y: 40.0, width: 100.0, height: 40.0 };

    /// A core of grainy rock on black, whose levels are multiplied by `light`.
    fn core(light: f64) -> RgbaImage {
        let mut random = fastrand::Rng::with_seed(1);
        RgbaImage::from_fn(300, 120, |x, y| {
            let level = if CORE.contains(x.into(), y.into()) { f64::from(random.u8(100..140)) * light } else { 0.0 };
            Rgba([level as u8, level as u8, level as u8, 255])
        })
    }

    #[test]
    fn a_whole_core_is_not_cut_however_dimly_it_is_lit() {
        for light in [1.0, 0.3] {
            assert_eq!(beyond_the_canvas(&core(light), &core(1.0), CORE, FOUND), []);
        }
    }

    #[test]
    fn a_panel_over_the_very_end_is_page_with_all_that_is_on_it() {
        let mut screenshot = core(1.0);
        for (x, y, pixel) in screenshot.enumerate_pixels_mut().filter(|(x, ..)| *x >= 268) {
            let is_text = x >= 272 && y % 3 == 0;
            *pixel = if is_text { Rgba([60, 130, 250, 255]) } else { Rgba([230, 230, 230, 255]) };
        }
        let page = beyond_the_canvas(&screenshot, &core(1.0), CORE, FOUND);
        let is_left_out = |x: f64| page.iter().any(|rect| rect.contains(x, 60.0));
        assert_eq!([25.0, 245.0, 268.0, 279.0].map(is_left_out), [false, false, true, true]);
    }
}
