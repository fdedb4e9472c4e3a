//! How far off the surface a Hub draws, and how large its dots are, from one screenshot.
//!
//! A mesh would hide a line that lay in it, so most Hubs lift theirs a little. One lift serves every line and one every
//! dot, so neither can absorb a single mark that is out of place.

use glam::Vec3;
use image::RgbaImage;
use rayon::prelude::*;

use super::{DOT_WIDTHS, Ground, LINE_WIDTHS, OverlayMeasurer, USUAL_DOT};
use crate::{
    compare::{
        Guides,
        paint::{CRISP_PX, Pen, SUBSAMPLED_PX},
    },
    input::HubLook,
    scene::{Camera, MarkKind, Scene, Side},
};

/// The lifts that are tried, in millimetres. A sphere that is half sunk in the core seems lifted by more than it is.
const LIFTS_MM: [f64; 11] = [0.0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 1.05, 1.2, 1.4, 1.6];
const MOST_LINE_LIFT_MM: f64 = 1.2;
/// What a millimetre of lift costs, in pixels of ink across a mark. It decides only where the pixels do not.
const LIFT_COST: f32 = 0.12;
/// More marks of a kind than this add time, and no accuracy.
const MOST_MARKS: usize = 9;

/// The look of the Hub in a screenshot, and the width of its dots in pixels. The lifts of a `known` look are kept.
pub fn look(
    scene: &Scene,
    camera: Camera,
    underlay: &RgbaImage,
    ground: &Ground,
    known: Option<HubLook>,
) -> (HubLook, f32) {
    // The lift, and the width, at which some marks explain the most in their places.
    let best = |lifts_mm: Vec<f64>, is_kind: fn(MarkKind) -> bool, widths: &[f32]| {
        let tried = lifts_mm.into_par_iter().map(|lift_mm| {
            let scene = scene.clone().lifted(lift_mm, lift_mm);
            let guides = Guides::new(&scene, camera, underlay);
            let marks = scene.marks.iter().filter(|mark| is_kind(mark.kind)).take(MOST_MARKS);
            let widest_px = widths[widths.len() - 1] * guides.unit as f32;
            let dot_px = if is_kind(MarkKind::Boh(0)) { 1.5 * USUAL_DOT * guides.unit as f32 } else { widest_px };
            let swatch = |mark| {
                OverlayMeasurer::swatch_in(
                    &guides,
                    ground,
                    dot_px,
                    mark,
                    &crate::scene::Mark::paths(mark, &camera, scene.radius_m.value, Side::Near),
                )
                .0
            };
            let swatches: Vec<_> = marks.map(swatch).collect();
            let pens = widths.iter().step_by(if is_kind(MarkKind::Boh(0)) { 2 } else { 1 }).map(|width| Pen {
                color_blur_px: CRISP_PX.midpoint(SUBSAMPLED_PX),
                ..Pen::plain(width * guides.unit as f32, guides.unit)
            });
            let merits = pens.map(|pen| {
                (
                    swatches.iter().map(|swatch| swatch.merit(&swatch.fit_at(Vec3::ZERO, &pen)).max(0.0)).sum::<f32>(),
                    pen.width_px,
                )
            });
            let (merit, width_px) = merits
                .fold((0.0, USUAL_DOT * guides.unit as f32), |best, next| if next.0 > best.0 { next } else { best });
            (merit - LIFT_COST * lift_mm as f32, lift_mm, width_px)
        });
        let tried: Vec<(f32, f64, f32)> = tried.collect();
        tried
            .into_iter()
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map_or((0.0, 0.0), |(_, lift_mm, width_px)| (lift_mm, width_px))
    };
    let of_lines = LIFTS_MM.into_iter().filter(|&mm| mm <= MOST_LINE_LIFT_MM).collect();
    let lift_mm = known
        .map_or_else(|| best(of_lines, |kind| kind.is_boh() || kind.is_ellipse(), LINE_WIDTHS).0, |look| look.lift_mm);
    let (dot_lift_mm, dot_px) =
        best(known.map_or(LIFTS_MM.to_vec(), |look| vec![look.dot_lift_mm]), MarkKind::is_dot, DOT_WIDTHS);
    (HubLook { lift_mm, dot_lift_mm, has_discs: !ground.discs.is_empty() }, dot_px)
}
