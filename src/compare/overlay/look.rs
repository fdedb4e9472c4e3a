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
    scene::{Camera, Mark, Scene, Side},
};

/// The lifts that are tried, in millimetres.
const LIFTS_MM: [f64; 8] = [0.0, 0.15, 0.3, 0.45, 0.6, 0.8, 1.0, 1.2];
/// What each millimetre of lift costs for dots, in pixels of ink across a mark. It decides only where the pixels do not.
const LIFT_COST: f32 = 0.12;
/// Lines that hide in the burned-in ones show no lift, so the dots' is taken for theirs. This is the cost of differing
/// from that, for each millimetre squared.
const UNLIKE_DOTS: f32 = 0.9;
/// More marks of a kind than this add time, and no accuracy.
const MOST_MARKS: usize = 9;

/// A screenshot, and the marks that are expected in it.
pub struct Sitting<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub underlay: &'a RgbaImage,
    pub ground: &'a Ground,
}

impl Sitting<'_> {
    /// The look of the Hub, and the width of its dots in pixels. The lifts of a `known` look are kept.
    pub fn look(&self, known: Option<HubLook>) -> (HubLook, f32) {
        let start = HubLook { has_discs: !self.ground.discs.is_empty(), ..known.unwrap_or(HubLook::FLAT) };
        let of_dots =
            LIFTS_MM.map(|dot_lift_mm| (HubLook { dot_lift_mm, ..start }, LIFT_COST * dot_lift_mm as f32)).to_vec();
        let widest = DOT_WIDTHS[DOT_WIDTHS.len() - 1];
        let (dotted, dot_px) = self.best(if known.is_some() { vec![(start, 0.0)] } else { of_dots }, true, widest);
        if known.is_some() {
            return (start, dot_px);
        }
        let of_lines = [true, false].into_iter().flat_map(|lifts_in_plane| {
            LIFTS_MM.map(|lift_mm| {
                (
                    HubLook { lift_mm, lifts_in_plane, ..dotted },
                    UNLIKE_DOTS * (lift_mm - dotted.dot_lift_mm).powi(2) as f32,
                )
            })
        });
        (self.best(of_lines.collect(), false, dot_px).0, dot_px)
    }

    /// Of some looks, each with its cost, the one in which the dots or else the lines explain
    /// the most in their places. Gives it with their width.
    fn best(&self, looks: Vec<(HubLook, f32)>, of_dots: bool, dot_px: f32) -> (HubLook, f32) {
        let tried = looks.into_par_iter().map(|(look, cost)| {
            let scene = self.scene.clone().lifted(look);
            let guides = Guides::new(&scene, self.camera, self.underlay);
            let unit = guides.unit as f32;
            let marks = scene.marks.iter().filter(|mark| !mark.kind.is_tick() && mark.kind.is_dot() == of_dots);
            let swatch = |mark: &Mark| {
                let paths = mark.paths(&self.camera, scene.radius_m.value, Side::Near);
                OverlayMeasurer::swatch_in(&guides, self.ground, dot_px, mark, &paths).0
            };
            let swatches: Vec<_> = marks.take(MOST_MARKS).map(swatch).collect();
            let widths = if of_dots { DOT_WIDTHS.iter().step_by(1) } else { LINE_WIDTHS.iter().step_by(2) };
            let merits = widths.map(|width| {
                let pen =
                    Pen { color_blur_px: CRISP_PX.midpoint(SUBSAMPLED_PX), ..Pen::plain(width * unit, guides.unit) };
                let merits = swatches.iter().map(|swatch| swatch.merit(&swatch.fit_at(Vec3::ZERO, &pen)).max(0.0));
                (merits.sum::<f32>(), pen.width_px)
            });
            let (merit, width_px) =
                merits.fold((0.0, USUAL_DOT * unit), |best, next| if next.0 > best.0 { next } else { best });
            (merit - cost, look, width_px)
        });
        let best = tried.collect::<Vec<_>>().into_iter().reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.map_or((HubLook::FLAT, dot_px), |(_, look, width_px)| (look, width_px))
    }
}
