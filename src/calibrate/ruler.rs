//! Finds a ruler beside the core, for an app whose ticks do not cross its BOHs.

use glam::DVec2;

use super::Found;
use crate::{
    check::Staged,
    compare::{self, matte},
    input::{Settings, Ticks},
    numbers::rounded,
    scene::TICKS_CM,
};

/// A ruler is sought this far inside the surface and outside it, in steps of this, in millimetres.
const SOUGHT_MM: (f64, f64) = (-25.0, 80.0);
const STEP_MM: f64 = 0.25;
/// A tick is sought this many rows above and below its place, so that one that is a little off is found and fails.
const ROWS: i32 = 4;
/// A tick differs from what is this many pixels above and below it, by at least this many levels.
const FLANK_PX: i32 = 4;
const CONTRAST: f32 = 50.0;
/// No stroke of a label's text is as long as this.
const SHORTEST_PX: f64 = 7.0;

/// `settings` with the ruler that the captures show. Ticks that are found out of place are kept, and fail.
pub(super) fn found(found: &[Found], settings: &Settings) -> Option<Settings> {
    let staged =
        |settings: &Settings| -> Vec<Staged> { found.iter().filter_map(|found| found.staged(settings)).collect() };
    let unticked = staged(settings);
    let tried = [(Ticks::RulerLeft, -1.0), (Ticks::RulerRight, 1.0)].into_iter().filter_map(|(ticks, side)| {
        let ruled = Settings { ticks, ruler_span_mm: ruler_span_mm(&unticked, side)?, ..settings.clone() };
        // A label's text may be taken for a tick that is far off, but not for one that is near.
        let seen =
            staged(&ruled).iter().flat_map(tick_offsets_px).flatten().filter(|&px| px < 2.0 * f64::from(ROWS)).count();
        (seen >= found.len()).then_some((seen, ruled))
    });
    tried.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, ruled)| ruled)
}

/// How far each tick of a capture is from its place, if it is found.
pub(super) fn tick_offsets_px(staged: &Staged) -> impl Iterator<Item = Option<f64>> {
    let readings = compare::measure_lines_and_ticks(&staged.guides(), staged.capture.marked());
    staged.scene.marks.iter().zip(readings).filter(|(mark, _)| mark.kind.is_tick()).map(|(_, tick)| tick.offset_px())
}

/// Where most captures have a short level line at each tick's height, on one side of the axis.
fn ruler_span_mm(captures: &[Staged], side: f64) -> Option<[f64; 2]> {
    let millimetres = |step: usize| SOUGHT_MM.0 + STEP_MM * step as f64;
    let steps = ((SOUGHT_MM.1 - SOUGHT_MM.0) / STEP_MM) as usize;
    let heights = || captures.iter().flat_map(|staged| TICKS_CM.map(|cm| (staged, f64::from(cm) / 100.0)));
    let runs = (-ROWS..=ROWS).filter_map(|row| {
        let is_ticked = |step: usize| {
            let places =
                heights().filter_map(|(staged, z_m)| is_tick(staged, place(staged, side, millimetres(step), z_m), row));
            let (ticked, all) = places.fold((0, 0), |(ticked, all), is| (ticked + usize::from(is), all + 1));
            ticked * 2 > all
        };
        let ticked: Vec<usize> = (0..steps).filter(|&step| is_ticked(step)).collect();
        let longest = ticked.chunk_by(|a, b| a + 1 == *b).max_by_key(|run| run.len())?;
        Some([longest[0], longest[longest.len() - 1]].map(millimetres))
    });
    let span = runs.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    let [from, to] = span.map(|mm| place(&captures[0], side, mm, 0.0));
    (from.distance(to) >= SHORTEST_PX && span[1] - span[0] >= 1.0).then(|| span.map(|mm| rounded(mm, 1)))
}

fn place(staged: &Staged, side: f64, outside_mm: f64, z_m: f64) -> DVec2 {
    let outward = DVec2::from_angle(staged.scene.facing_rad.value).perp() * side;
    staged.camera().project((outward * (staged.scene.radius_m.value + outside_mm / 1000.0)).extend(z_m))
}

/// `None` out of the frame.
fn is_tick(staged: &Staged, at: DVec2, row: i32) -> Option<bool> {
    let image = &*staged.capture.opaque;
    let ink = matte::rgb(staged.model.settings.tick_color);
    let x = at.x as i32;
    let y = at.y as i32 + row;
    let flank = (f64::from(FLANK_PX) * compare::unit_px(image)) as i32;
    let away = |y: i32| matte::pixel(image, x, y).distance(ink);
    let is_in_frame = at.min_element() >= 0.0 && image.get_pixel_checked(x as u32, y as u32).is_some();
    // A thin tick fills one row, and which one turns on a fraction of a pixel that differs from tick to tick.
    let nearest = away(y).min(away(y + 1));
    is_in_frame.then(|| nearest < 2.0 * CONTRAST && nearest + CONTRAST < away(y - flank).min(away(y + 1 + flank)))
}
