//! Learns the ticks that cross the BOHs: their colour, their style and their length.

use std::sync::Arc;

use rayon::prelude::*;

use super::{
    Lesson,
    search::{self, Learned},
    specimen::Specimen,
};
use crate::{
    compare::{
        Guides,
        example::{Example, Pixels},
        guide::Station,
        paint::{self, Pen, Ycc},
        profile::Profile,
        sampler::Sampler,
        tuning::LEARNING,
    },
    input::{Color, Look, Style},
    numbers::median,
    scene::{MarkKind, signed_rad},
};

/// The lessons' ticks must be drawn this long, since it is as far as a tick is followed.
pub const LONGEST_REACH_MM: f64 = 15.0;

/// What was learned of the ticks.
#[derive(Debug, Clone, Copy)]
pub struct Ticks {
    pub style: Style,
    /// `None` where each has its BOH's.
    pub color: Option<Color>,
    pub reach_mm: f64,
}

/// One tick's cross-section near its BOH, and that of each piece further out.
struct Tick {
    kind: MarkKind,
    near: Arc<Profile>,
    pieces: Vec<Profile>,
    boh_ink: Ycc,
    /// The colour in the middle of its place, unless that is the rock's.
    seen: Option<Ycc>,
}

fn gather(lesson: &Lesson) -> (f64, Vec<Tick>) {
    let scene = lesson.scene;
    let guides = Guides::new(scene, lesson.camera, lesson.marked.image);
    let sampler = Sampler::new(&guides, lesson.marked);
    let radius_m = scene.radius_m.value;
    let ticks = guides.marks.iter().enumerate().filter_map(|(mark_index, guide)| {
        let MarkKind::Tick { boh: Some(boh) } = guide.kind else { return None };
        let from_boh_mm = |station: &Station| {
            let theta = guides.camera.unproject(station.at, radius_m).0;
            signed_rad(theta - scene.boh_deg[boh].value.to_radians()).abs() * radius_m * 1000.0
        };
        let stations = guides.stations(&guide.near, 1.0);
        let between = |from_mm: f64, to_mm: f64| -> Vec<Station> {
            stations.iter().filter(|station| (from_mm..to_mm).contains(&from_boh_mm(station))).copied().collect()
        };
        let piece = |index: usize| between(index as f64 * LEARNING.piece_mm, (index + 1) as f64 * LEARNING.piece_mm);
        let pieces = (0..(LONGEST_REACH_MM / LEARNING.piece_mm) as usize)
            .map(|index| sampler.profile(&piece(index), Some(mark_index), &[]));
        let near = sampler.profile(&between(0.0, LEARNING.near_mm), Some(mark_index), &[]);
        near.is_whole(3.0 * guides.unit).then(|| Tick {
            kind: guide.kind,
            near: near.into(),
            pieces: pieces.collect(),
            boh_ink: scene.find(MarkKind::Boh(boh)).map_or(paint::WHITE, |boh| paint::ink_of(scene.marks[boh].color)),
            seen: Some(sampler.color_at(&between(LEARNING.near_mm / 2.0, LEARNING.near_mm)))
                .filter(|&seen| !sampler.is_rock(seen)),
        })
    });
    (guides.unit, ticks.collect())
}

/// The ticks across the BOHs, if the captures have them. The colour `given` is preferred.
pub fn across(lessons: &[Lesson], given: Color) -> Option<Ticks> {
    let mut captures: Vec<(f64, Vec<Tick>)> = lessons.par_iter().map(gather).collect();
    captures.retain(|(_, ticks)| !ticks.is_empty());
    let ticks = || captures.iter().flat_map(|(_, ticks)| ticks);
    let seen: Vec<Ycc> = ticks().filter_map(|tick| tick.seen).collect();
    let seen = (2 * seen.len() >= ticks().count()).then(|| Some(paint::color_of(paint::median_color(&seen))));
    let learn = |color: Option<Color>| {
        let specimens = captures.iter().map(|(unit, ticks)| {
            let example =
                |tick: &Tick| Example::of_line(&tick.near, color.map_or(tick.boh_ink, paint::ink_of), tick.kind);
            Specimen { examples: ticks.iter().map(example).collect(), pen: Pen::plain(1.0, *unit), unit: *unit }
        });
        Some((color, search::best(specimens.collect(), [LEARNING.line_widths[0], LEARNING.line_widths[1] / 1.5])?))
    };
    let tried: Vec<_> = [Some(given), None].into_par_iter().chain(seen).filter_map(learn).collect();
    // White can be mixed into any ink, so a colour that needs no mixing is the truer one.
    let merit = |learned: &Learned| {
        let bands = learned.style().section;
        let purest = bands.bands().iter().filter(|band| band.opacity > 0.0).map(|band| band.ink).fold(0.0, f32::max);
        learned.typical_gain() * (1.0 + purest)
    };
    let (color, learned) = tried
        .into_iter()
        .reduce(|best, next| if LEARNING.as_good * merit(&next.1) > merit(&best.1) { next } else { best })?;
    let reach_mm = reach_mm(&captures, &learned);
    // What reaches no further than the BOH's own edge is that edge.
    (learned.typical_gain() >= LEARNING.tick_gain && reach_mm > LEARNING.near_mm / 2.0).then(|| Ticks {
        style: learned.style(),
        color,
        reach_mm,
    })
}

/// How far the ticks reach. Ticks of a fixed number of pixels reach less far on a larger screen, so a short one is taken.
fn reach_mm(captures: &[(f64, Vec<Tick>)], learned: &Learned) -> f64 {
    let reaches = captures.iter().zip(&learned.specimens).zip(learned.pens()).map(|(((_, ticks), specimen), pen)| {
        let is_inked = |&piece: &usize| {
            let gains = ticks.iter().zip(&specimen.examples).filter(|(tick, _)| tick.pieces[piece].shows_the_middle);
            let gains = gains.filter_map(|(tick, example)| {
                let Pixels::Line { across_px, .. } = example.pixels else { return None };
                Some(tick.pieces[piece].fitter(example.ink, &pen).gain(across_px).into())
            });
            median(gains).is_none_or(|gain| gain >= LEARNING.piece_gain)
        };
        let pieces = (LEARNING.near_mm / 2.0 / LEARNING.piece_mm) as usize..ticks[0].pieces.len();
        pieces
            .clone()
            .find(|piece| !is_inked(piece) && (piece + 1 == pieces.end || !is_inked(&(piece + 1))))
            .unwrap_or(pieces.end) as f64
            * LEARNING.piece_mm
    });
    let mut reaches: Vec<f64> = reaches.collect();
    reaches.sort_by(f64::total_cmp);
    let short_mm = reaches[reaches.len() / 3];
    let usual_mm = Look::UNKNOWN.tick_reach_mm;
    if (short_mm - usual_mm).abs() <= LEARNING.piece_mm { usual_mm } else { short_mm }
}
