//! Learns each kind of mark in turn. Each is then measured in its own look, which brings the cameras nearer for the next.

use rayon::prelude::*;

use super::{Found, ruler};
use crate::{
    check::Staged,
    compare::{
        self,
        learn::{self, Lesson},
        matte,
    },
    input::{Look, Settings, Ticks},
};

/// Calls `learn` on the captures as they are under `settings`, each with its own camera.
fn from_lessons<T>(found: &[Found], settings: &Settings, learn: impl FnOnce(&[Lesson]) -> T) -> T {
    let staged: Vec<Staged> = found.par_iter().filter_map(|found| found.staged(settings)).collect();
    let lessons = staged.par_iter().map(|staged| Lesson {
        scene: &staged.scene,
        camera: staged.camera(),
        marked: staged.capture.marked(),
    });
    learn(&lessons.collect::<Vec<_>>())
}

/// `settings` with the look, the colours and the ticks of the captures. What is `given` is kept where it fits as well.
/// `None` if they have no BOHs that a program could have drawn.
pub(super) fn learned(found: &mut [Found], mut settings: Settings, given: &Settings) -> Option<Settings> {
    let refit =
        |found: &mut [Found], settings: &Settings| found.par_iter_mut().for_each(|found| drop(found.refit(settings)));
    settings.boh_colors = [0, 1].map(|boh| {
        let colors: Vec<_> = found.iter().map(|found| compare::ycc(matte::rgb(found.sight.boh_colors[boh]))).collect();
        compare::color_of(compare::median_color(&colors))
    });
    let (bohs, ellipse) = from_lessons(found, &settings, |lessons| {
        rayon::join(|| learn::bohs(lessons, given.boh_colors), || learn::ellipses(lessons))
    });
    let (boh, boh_colors) = bohs?;
    settings.boh_colors = boh_colors;
    settings.look = Look { boh: Some(boh), ellipse, ..settings.look };
    settings.look.dot = from_lessons(found, &settings, learn::dots);
    refit(found, &settings);

    let longest = Look { tick_reach_mm: learn::ticks::LONGEST_REACH_MM, ..settings.look };
    let across = Settings { ticks: Ticks::Across, look: longest, ..settings.clone() };
    if let Some(ticks) = from_lessons(found, &across, |lessons| learn::ticks::across(lessons, given.tick_color)) {
        settings.ticks = Ticks::Across;
        settings.tick_color = ticks.color.unwrap_or(given.tick_color);
        settings.look = Look {
            tick: Some(ticks.style),
            tick_reach_mm: ticks.reach_mm,
            ticks_follow_boh: ticks.color.is_none(),
            ..settings.look
        };
    } else if let Some(ruled) = ruler::found(found, &settings) {
        settings = ruled;
    }
    settings.look = settings.look.as_saved();
    refit(found, &settings);
    Some(settings)
}
