//! Learns each kind of mark in turn. Each is then measured in its own look, which brings the cameras nearer for the next.

use rayon::prelude::*;

use super::{Found, GLIMPSED_PX, ruler};
use crate::{
    check::Staged,
    compare::{
        self,
        learn::{self, Lesson},
        matte,
    },
    input::{Look, Settings, Ticks},
    scene::apart_px,
};

/// Ticks are taken for level lines if that lessens their misfit by this. In the middle of an image an arc is level too.
const PLAINLY_LEVEL: f64 = 0.2;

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

fn refit_lines(found: &mut [Found], settings: &Settings) {
    found.par_iter_mut().for_each(|found| found.refit_lines(settings));
}

/// `settings` with the look and the colours of the BOHs, and one look for all the ellipses. Colours that are `given` are kept
/// where they fit as well. `None` if the captures have no BOHs that a program could have drawn.
pub(super) fn of_lines(found: &[Found], mut settings: Settings, given: &Settings) -> Option<Settings> {
    settings.boh_colors = [0, 1].map(|boh| {
        let colors: Vec<_> = found.iter().map(|found| compare::ycc(matte::rgb(found.sight.boh_colors[boh]))).collect();
        compare::color_of(compare::median_color(&colors))
    });
    let (bohs, ellipse) = from_lessons(found, &settings, |lessons| {
        rayon::join(|| learn::bohs(lessons, given.boh_colors), || learn::ellipses(lessons))
    });
    let (boh, boh_colors) = bohs?;
    Some(Settings { boh_colors, look: Look { boh: Some(boh), ellipse, ..settings.look }, ..settings })
}

/// `settings` with one look for all the ellipses, which is learned between their dots now that those are known. Where the dots
/// are large, what shows of a line passes for dashes.
pub(super) fn with_ellipses_again(found: &[Found], settings: &Settings) -> Settings {
    let dot = settings.look.selected_dot.or(settings.look.dot);
    let look = Look { dot, selected_ellipse: None, selected_dot: None, ..settings.look };
    let plain = Settings { look, ticks: Ticks::None, ..settings.clone() };
    Settings { look: Look { ellipse: from_lessons(found, &plain, learn::ellipses).or(look.ellipse), ..look }, ..plain }
}

/// Those settings with any selected trio, the dots and the ticks too. The cameras are fitted to the marks on the way.
pub(super) fn completed(found: &mut [Found], mut settings: Settings, given: &Settings) -> Settings {
    if let Some(styles) = from_lessons(found, &settings, learn::selected::ellipses) {
        [settings.look.ellipse, settings.look.selected_ellipse] = styles.map(Some);
    }
    [settings.look.dot, settings.look.selected_dot] = from_lessons(found, &settings, learn::dots);
    found.par_iter_mut().for_each(|found| drop(found.refit(&settings)));

    // Points that are all too deep, or stretched, draw the cameras after them and away from the ticks. So the ticks are
    // sought from the BOHs' ends as well before they are given up.
    if let Some(ticked) = with_ticks(found, &settings, given) {
        settings = ticked;
    } else if let by_bohs = found.iter().map(Found::by_its_bohs).collect::<Vec<_>>()
        && let Some(ticked) = with_ticks(&by_bohs, &settings, given)
    {
        settings = ticked;
        for (found, mut by_bohs) in found.iter_mut().zip(by_bohs) {
            // Ticks that show only from there place the camera better than the ends did. It may prove to be the same.
            by_bohs.refit_lines(&settings);
            let givens = &found.sight.ends.givens;
            if apart_px(&found.sight.camera.camera(givens), &by_bohs.sight.camera.camera(givens), givens) > GLIMPSED_PX
            {
                *found = by_bohs;
            }
        }
    }
    settings.look = settings.look.as_saved();
    refit_lines(found, &settings);
    settings
}

/// `settings` with the ticks that the captures show, across the BOHs or on a ruler.
fn with_ticks(found: &[Found], settings: &Settings, given: &Settings) -> Option<Settings> {
    let learn = |are_level: bool| {
        let look = Look { tick_reach_mm: learn::ticks::LONGEST_REACH_MM, ticks_are_level: are_level, ..settings.look };
        let across = Settings { ticks: Ticks::Across, look, ..settings.clone() };
        let ticks = from_lessons(found, &across, |lessons| learn::ticks::across(lessons, given.tick_color))?;
        let look = Look {
            tick: Some(ticks.style),
            tick_reach_mm: ticks.reach_mm,
            ticks_follow_boh: ticks.color.is_none(),
            ..look
        };
        let settings = Settings { tick_color: ticks.color.unwrap_or(given.tick_color), look, ..across };
        // The cameras have had no ticks to go by, and may be a pixel out at the core's ends.
        let mut found = found.to_vec();
        refit_lines(&mut found, &settings);
        Some((tick_misfit(&found, &settings), settings))
    };
    match rayon::join(|| learn(false), || learn(true)) {
        (Some((curved, _)), Some((level, settings))) if level < curved - PLAINLY_LEVEL => Some(settings),
        (curved, level) => curved.or(level).map(|(_, settings)| settings).or_else(|| ruler::found(found, settings)),
    }
}

/// The sum of the squares of the ticks' offsets. One that is not found, or is over a pixel out, counts as one pixel.
fn tick_misfit(found: &[Found], settings: &Settings) -> f64 {
    let each = found.par_iter().filter_map(|found| found.staged(settings));
    let each =
        each.map(|staged| ruler::tick_offsets_px(&staged).map(|px| px.map_or(1.0, |px| px.min(1.0).powi(2))).sum());
    each.collect::<Vec<f64>>().iter().sum()
}
