//! How wide a Hub draws its marks, and how far off the surface, from one screenshot.
//!
//! A mesh would hide a line that lay in it, so most Hubs lift theirs a little. Each lift and width is scored by the gain
//! that it gives the marks in their places. One lift serves every line and one every dot, and a lift that suits only
//! one BOH scores nothing, so neither can absorb a mark that is out of place.

use glam::DVec2;
use rayon::prelude::*;

use crate::{
    compare::{
        Guides, Marked,
        paint::{self, Pen},
        painted::Painted,
        patch::DotPatch,
        sampler::Sampler,
        trace::Stretch,
        tuning::{HUB_LOOK, LINES},
    },
    input::{LiftDirection, Lifts, Look, Style},
    numbers::best,
    scene::{Camera, Mark, MarkKind, Path, Scene, Side, path},
};

/// A screenshot with its ground, and the marks that are expected in it.
pub struct LookFitter<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub marked: Marked<'a>,
}

/// How one screenshot has Hub's marks.
pub struct Sketch {
    pub look: Look,
    pub color_blur_px: f32,
}

/// A width, and the score that it gives some marks.
#[derive(Debug, Clone, Copy)]
struct Width {
    width_px: f32,
    score: f32,
}

/// The widths at which the lines fit one lift best.
#[derive(Debug, Clone, Copy)]
struct Lines {
    lift: Lifts,
    color_blur_px: f32,
    boh: Width,
    ellipse: Width,
}

fn style(width_px: f32) -> Option<Style> {
    Some(Style { width_px: [width_px; 2], ..Style::PLAIN })
}

impl LookFitter<'_> {
    /// How the Hub lifts its marks, and how they look. Lifts that are `known` are kept.
    pub fn look(&self, known: Option<Lifts>) -> Sketch {
        let unit = crate::compare::unit_px(self.marked.image) as f32;
        let look = |lifts, boh_px, ellipse_px, dot_px| Look {
            boh: style(boh_px),
            tick: style(boh_px),
            ellipse: style(ellipse_px),
            dot: Some(Style { width_px: [dot_px, f32::max(dot_px, HUB_LOOK.wide_dot * unit)], ..Style::PLAIN }),
            selected_ellipse: None,
            selected_dot: None,
            lifts,
            ..self.scene.look
        };
        let middle = known.unwrap_or(Lifts::all(HUB_LOOK.middle_lift_mm, LiftDirection::Plane));
        let usual =
            look(middle, HUB_LOOK.usual_line * unit, HUB_LOOK.usual_line * unit, 2.0 * HUB_LOOK.usual_dot * unit);
        let scene = self.scene.in_look(usual);
        let guides = Guides::new(&scene, self.camera, self.marked.image);
        let sampler = Sampler::new(&guides, self.marked);
        let every = [LiftDirection::Plane, LiftDirection::Outward]
            .into_iter()
            .flat_map(|direction| HUB_LOOK.lifts_mm.map(|mm| Lifts::all(mm, direction)));
        let lifts: Vec<Lifts> = known.map_or_else(|| every.collect(), |known| vec![known]);

        let lines = self.lines(&sampler, &lifts);
        let alone = best(&lines, |lines| lines.boh.score + lines.ellipse.score);
        let dots = alone.map_or_else(Vec::new, |lines| {
            self.dots(&sampler, lines, &lifts[..lifts.len().min(HUB_LOOK.lifts_mm.len())])
        });
        let pairs = lines.iter().flat_map(|lines| dots.iter().map(move |dots| (lines, dots)));
        let score = |(lines, (dot_lift_mm, dot)): &(&Lines, &(f64, Width))| {
            let unlike_mm = (lines.lift.ellipse_mm - dot_lift_mm) as f32;
            lines.boh.score + lines.ellipse.score + dot.score
                - HUB_LOOK.lift_cost * *dot_lift_mm as f32
                - HUB_LOOK.unlike_lifts_cost * unlike_mm * unlike_mm
        };
        let found = best(pairs, score);
        found.map_or(Sketch { look: usual, color_blur_px: HUB_LOOK.color_blurs_px[0] }, |(lines, &(dot_mm, dot))| {
            Sketch {
                look: look(Lifts { dot_mm, ..lines.lift }, lines.boh.width_px, lines.ellipse.width_px, dot.width_px),
                color_blur_px: lines.color_blur_px,
            }
        })
    }

    /// The near side of each of the scene's marks at a lift.
    fn paths(&self, lift: Lifts) -> Vec<Vec<Path>> {
        let near = |mark: &Mark| mark.paths(&self.camera, self.scene.radius_m.value, Side::Near);
        self.scene.in_look(Look { lifts: lift, ..self.scene.look }).marks.iter().map(near).collect()
    }

    /// The lines' widths at each lift.
    fn lines(&self, sampler: &Sampler, lifts: &[Lifts]) -> Vec<Lines> {
        let guides = sampler.guides;
        let marks =
            guides.scene.marks.iter().enumerate().filter(|(_, mark)| mark.kind.is_boh() || mark.kind.is_ellipse());
        let paths: Vec<Vec<Vec<Path>>> = lifts.iter().map(|&lift| self.paths(lift)).collect();
        // For each line, each blur, each width and each lift.
        let scores = marks.take(HUB_LOOK.most_marks).collect::<Vec<_>>().into_par_iter().map(|(mark_index, mark)| {
            let stretches = sampler.stretches(mark, Some(mark_index));
            let offsets = |stretch: &Stretch| {
                let offset_px = |at: DVec2| (at - stretch.at).dot(stretch.normal);
                paths
                    .iter()
                    .map(|paths| path::nearest_on(&paths[mark_index], stretch.at).map_or(0.0, offset_px))
                    .collect()
            };
            let offsets_px: Vec<Vec<f64>> = stretches.iter().map(offsets).collect();
            let scores = HUB_LOOK.color_blurs_px.map(|color_blur_px| {
                HUB_LOOK.line_widths.map(|width| {
                    let pen = Pen { color_blur_px, ..Pen::plain(width * guides.unit as f32, guides.unit) };
                    let mut scores = vec![0.0; lifts.len()];
                    for (stretch, offsets_px) in stretches.iter().zip(&offsets_px) {
                        let curve = stretch.profile.fitter(paint::ink_of(mark.color), &pen).curve();
                        let astray = HUB_LOOK.astray * curve.best().map_or(0.0, |(_, gain)| gain) - LINES.seen;
                        for (score, &offset_px) in scores.iter_mut().zip(offsets_px) {
                            *score += curve.at(offset_px).max(astray) / stretches.len() as f32;
                        }
                    }
                    scores
                })
            });
            (mark.kind, scores)
        });
        let scores: Vec<_> = scores.collect();
        let sized = |is_kind: fn(MarkKind) -> bool, blur: usize, lift: usize| {
            let widths = HUB_LOOK.line_widths.iter().enumerate().map(|(index, width)| {
                let lines = || {
                    scores.iter().filter(|(kind, _)| is_kind(*kind)).map(|(kind, scores)| (kind, &scores[blur][index]))
                };
                // A turned BOH looks just like a lifted one, so each gains from a lift only what the other does.
                let shared = lines().map(|(_, scores)| scores[lift] - scores[0]).fold(f32::MAX, f32::min);
                let score: f32 =
                    lines().map(|(kind, scores)| if kind.is_boh() { scores[0] + shared } else { scores[lift] }).sum();
                Width {
                    width_px: width * guides.unit as f32,
                    score: score - HUB_LOOK.line_width_cost * (width - HUB_LOOK.usual_line).abs(),
                }
            });
            best(widths, |sized| sized.score)
        };
        let lines = |(blur, lift): (usize, usize)| {
            let [boh, ellipse] = [MarkKind::is_boh, MarkKind::is_ellipse].map(|is_kind| sized(is_kind, blur, lift));
            Some(Lines {
                lift: lifts[lift],
                color_blur_px: HUB_LOOK.color_blurs_px[blur],
                boh: boh?,
                ellipse: ellipse?,
            })
        };
        (0..HUB_LOOK.color_blurs_px.len())
            .flat_map(|blur| (0..lifts.len()).map(move |lift| (blur, lift)))
            .filter_map(lines)
            .collect()
    }

    /// Each lift in millimetres, and the dots' width at it.
    fn dots(&self, sampler: &Sampler, lines: &Lines, lifts: &[Lifts]) -> Vec<(f64, Width)> {
        let guides = sampler.guides;
        let pen = Pen { color_blur_px: lines.color_blur_px, ..Pen::plain(lines.ellipse.width_px, guides.unit) };
        let marks = guides.marks.iter().zip(self.paths(lines.lift)).filter(|(guide, _)| guide.kind.is_ellipse());
        let painted: Vec<Painted> = marks
            .map(|(guide, paths)| Painted::new(guide.kind, paths, Vec::new(), paint::ycc(guide.ink), pen))
            .collect();
        let reach_px = 0.7 * f64::from(HUB_LOOK.dot_widths[HUB_LOOK.dot_widths.len() - 1]) * guides.unit;
        let cell_px = guides.unit.round();
        let place = |paths: &[Path]| -> Option<DVec2> { Some(paths.first()?[0]) };
        let dots = guides.marks.iter().enumerate().filter(|(_, guide)| guide.kind.is_dot()).filter_map(
            |(mark_index, guide)| {
                let at = place(&guide.near).filter(|&at| guides.is_facing(at))?;
                let ink = paint::ycc(guide.ink);
                Some((
                    mark_index,
                    ink,
                    DotPatch::new(self.marked, at, reach_px, cell_px, &painted, ink)
                        .on_the_core(guides, lines.lift.ellipse_mm),
                ))
            },
        );
        let dots: Vec<_> = dots.take(HUB_LOOK.most_marks).collect();
        let sized = |lift: &Lifts| {
            let paths = self.paths(*lift);
            let widths = HUB_LOOK.dot_widths.map(|width| {
                let width_px = width * guides.unit as f32;
                let dot = Pen { width_px, ..pen };
                let gains = dots.iter().filter_map(|(mark_index, ink, patch)| {
                    Some(patch.fitter(*ink, &dot).gain(place(&paths[*mark_index])?))
                });
                let score: f32 = gains.map(|gain| (gain / HUB_LOOK.stretches_in_a_dot).max(-LINES.seen)).sum();
                Width { width_px, score: score - HUB_LOOK.dot_width_cost * (width - HUB_LOOK.usual_dot).abs() }
            });
            Some((lift.dot_mm, best(widths, |sized| sized.score)?))
        };
        lifts.par_iter().filter_map(sized).collect()
    }
}
