//! Hub's own lines, where its texture has Field's burned in. The burned-in line is in the right
//! place whatever Hub does, so a search from there finds that one. What gives Hub's away is ink
//! that the screenshot has and our render of the bare texture lacks.

use glam::DVec2;
use image::RgbaImage;

use super::{
    Guides, Marked, Reading, Sighting,
    guide::{Neighbour, Station},
    matte::{self, Matte},
    median,
};
use crate::scene::Side;

/// Half the widest line, in the image's unit. Ink nearer than this and the tolerance may be in place.
const HALF_WIDTH: f64 = 3.0;
/// Further off than this, a line is clear of the burned-in one, and is found as an extra mark.
const REACH: f64 = 16.0;
/// The least ink across a scan, in pixels, and how many scans in a row must nearly all show it.
const LEAST_AREA_PX: f64 = 0.7;
const RUN: usize = 9;

/// The screenshot, and what it would show if Hub drew no marks.
struct Overlay<'a> {
    guides: &'a Guides<'a>,
    underlay: &'a RgbaImage,
    screenshot: Marked<'a>,
}

/// Each line that `screenshot` has a second time, beside where `underlay` has it, and the reading of that second one.
pub fn find(guides: &Guides, underlay: &RgbaImage, screenshot: Marked, tolerance_px: f64) -> Vec<(usize, Reading)> {
    let (overlay, clear_px) = (Overlay { guides, underlay, screenshot }, HALF_WIDTH * guides.unit + tolerance_px);
    let lines = guides.marks.iter().enumerate().filter(|(_, guide)| !guide.kind.is_dot() && !guide.kind.is_tick());
    let adds_far_side = overlay.adds_far_side();
    let mut found = Vec::new();
    for (mark, guide) in lines {
        let is_spoken_for = |near: &Neighbour| if near.side == Side::Far { adds_far_side } else { near.mark != mark };
        let offset_px = |&station: &Station| {
            let mut added = overlay.added(mark, station, REACH);
            added.retain(|&(at, _)| {
                !guides.near(at, 10.0).any(|n| is_spoken_for(&n) && guides.is_within(&n, 5.0, 10.0))
            });
            // At a tight bend the scan meets the same line again, so distance is from all of it.
            let is_stray = |at: DVec2| {
                let mut near = guides.near(at, (clear_px / guides.unit).min(10.0));
                near.all(|near| near.mark != mark || near.side == Side::Far)
            };
            let stray_px: f64 = added.iter().filter(|(at, _)| is_stray(*at)).map(|(_, coverage)| coverage).sum();
            centre_px(&added, station).filter(|_| stray_px >= LEAST_AREA_PX)
        };
        let stations = guides.stations(&guide.near, (3.0 * guides.unit).round());
        let offsets: Vec<Option<f64>> = stations.iter().map(offset_px).collect();
        let steady = stations.windows(RUN).zip(offsets.windows(RUN)).filter_map(|(stations, offsets)| {
            let across_px = median(offsets.iter().flatten().copied())?;
            let in_line = offsets.iter().flatten().filter(|px| (*px - across_px).abs() < 1.5 * guides.unit).count();
            (in_line + 1 >= RUN).then_some((stations[RUN / 2], across_px))
        });
        if let Some((station, across_px)) = steady.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
            let at = station.at;
            found.push((mark, Reading::of(Sighting::Found { at, seen_at: at + station.normal * across_px })));
        }
    }
    found
}

/// How far across the line the middle of some ink is.
fn centre_px(added: &[(DVec2, f64)], station: Station) -> Option<f64> {
    let area_px: f64 = added.iter().map(|(_, coverage)| coverage).sum();
    let moment: f64 = added.iter().map(|(at, coverage)| coverage * (at - station.at).dot(station.normal)).sum();
    (area_px >= LEAST_AREA_PX).then(|| moment / area_px)
}

impl Overlay<'_> {
    /// Whether Hub draws the ellipses' far sides. A near side that is out of place may run along
    /// one for a while, but not along all of them.
    fn adds_far_side(&self) -> bool {
        let (guides, mut clear, mut on_path) = (self.guides, 0, 0);
        for (mark, guide) in guides.marks.iter().enumerate().take(128) {
            for station in guides.stations(&guide.far, 7.0) {
                if guides.near(station.at, 7.0).all(|near| near.side == Side::Far) {
                    let offset_px = centre_px(&self.added(mark, station, 5.0), station);
                    clear += 1;
                    on_path += usize::from(offset_px.is_some_and(|px| px.abs() < guides.unit));
                }
            }
        }
        clear >= 4 && on_path * 4 >= clear * 3
    }

    /// The pixels of a scan, up to `reach` units across the line, to which Hub adds `mark`'s ink, and how much.
    fn added(&self, mark: usize, station: Station, reach: f64) -> Vec<(DVec2, f64)> {
        let (ink, step) = (self.guides.marks[mark].ink, DVec2::AXES[station.axis]);
        let color = |image, at: DVec2| matte::pixel(image, at.x as i32, at.y as i32);
        let added = |at: DVec2| {
            let seen = color(self.screenshot.image, at);
            let over = |under: DVec2| {
                let matte = Matte::new(ink, color(self.underlay, under));
                let coverage = matte.coverage(seen).min(1.0);
                (matte.contrast >= 1.0 && coverage > 0.25 && matte.has_hue(seen)).then_some(f64::from(coverage))
            };
            // The least over three neighbours, so that a burned-in edge a fraction of a pixel away adds nothing.
            let coverage = over(at)?.min(over(at - step)?).min(over(at + step)?);
            (self.guides.is_in_frame(at) && !self.screenshot.ignores(at)).then_some((at, coverage))
        };
        let steps = (reach * self.guides.unit / station.normal[station.axis].abs()) as i32;
        (-steps..=steps).filter_map(|count| added(station.at.floor() + 0.5 + step * f64::from(count))).collect()
    }
}
