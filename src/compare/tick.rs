//! Measures the ticks. They are short and usually white, so they are found by brightness, and
//! the two at the core's ends are cut by the frame.

use glam::DVec2;

use super::{
    Bench, Reading, Sighting,
    guide::Station,
    line,
    matte::{self, Matte},
    median,
    profile::{self, Crossing, Scan, Scanned},
};
use crate::{
    render::{LINE_WIDTH_PX, probe_channel},
    scene::MarkKind,
};

/// Fills in the ticks' readings. The BOHs' must be there already.
pub fn measure_all(bench: &Bench, readings: &mut [Reading]) {
    let mut ticks: Vec<(usize, usize)> = (bench.guides.marks.iter().enumerate())
        .filter_map(|(mark, guide)| if let MarkKind::Tick { boh } = guide.kind { Some((mark, boh)) } else { None })
        .collect();
    // The inner ticks go first. Their width places an end tick from its one visible edge.
    ticks.swap(0, 2);
    let mut widths_px: Vec<f64> = Vec::new();
    for (mark, boh) in ticks {
        let boh_shift = match readings[boh].sighting {
            Sighting::Found { at, seen_at } => seen_at.x - at.x,
            _ => 0.0,
        };
        let read = |width_px: Option<&f64>| {
            let tick = Tick { bench, mark, width_px: width_px.copied() };
            match tick.read(DVec2::ZERO) {
                reading if reading.sighting == Sighting::Missing => tick.search(boh_shift).unwrap_or(reading),
                reading => reading,
            }
        };
        // A vein beside one inner tick widens it, so an end tick is only off if it is by both widths.
        let first = read(widths_px.first());
        let second = widths_px.get(1).filter(|_| first.fails(bench.tolerance_px / 2.0)).map(|width| read(Some(width)));
        let is_nearer = |second: &Reading| second.offset_px().zip(first.offset_px()).is_some_and(|(a, b)| a < b);
        readings[mark] = second.filter(is_nearer).unwrap_or(first);
        widths_px.extend(readings[mark].width_px);
    }
}

struct Tick<'a> {
    bench: &'a Bench<'a>,
    mark: usize,
    width_px: Option<f64>,
}

/// A line's centre along its scan. If the frame cuts it, that takes its width.
fn centre(line: Crossing, width_px: Option<f64>) -> Option<f64> {
    let Some(edge_px) = line.cut_px else { return Some(line.shift_px) };
    let inward = (line.shift_px - edge_px).signum();
    width_px.map(|width_px| edge_px + inward * (line.area_px - width_px / 2.0).min(width_px / 2.0 + 0.5))
}

impl Tick<'_> {
    fn all_stations(&self) -> Vec<Station> {
        let guides = self.bench.guides;
        guides.stations(&guides.marks[self.mark].near, guides.unit.round())
    }

    /// The stations that are clear of the tick's own ends and of other marks.
    fn stations(&self) -> Vec<Station> {
        let all = self.all_stations();
        let clearance = |kind| if matches!(kind, MarkKind::Boh(_)) { 4.0 } else { 6.5 };
        let is_clear = |station: &&Station| {
            !self.bench.marked.ignores(station.scan.at)
                && !line::is_crowded(self.bench, self.mark, station.scan.at, clearance)
        };
        all.get(1..all.len().saturating_sub(1)).unwrap_or(&[]).iter().filter(is_clear).copied().collect()
    }

    /// Looks for the tick `moved` away from where the render has it.
    fn read(&self, moved: DVec2) -> Reading {
        let Bench { guides, probe, marked, .. } = self.bench;
        let guide = &guides.marks[self.mark];
        let (mut judged, mut offsets, mut widths, mut rendered) = (0, Vec::new(), Vec::new(), Vec::new());
        for station in self.stations() {
            let Some(ours) = profile::in_probe(probe, probe_channel(guide.kind), station.scan) else { continue };
            let ours_px = centre(ours, Some(LINE_WIDTH_PX)).unwrap_or(ours.shift_px);
            rendered.push(station.scan.at + DVec2::AXES[station.scan.axis] * ours_px);
            match profile::in_capture(marked.image, guide.ink, Scan { at: station.scan.at + moved, ..station.scan }) {
                Scanned::Line(theirs) => {
                    // With no inner tick to give the width, an end tick is only known to be there.
                    offsets.push(centre(theirs, self.width_px).map_or(0.0, |px| px + moved.y - ours_px));
                    widths.extend(theirs.cut_px.is_none().then_some(theirs.area_px));
                    judged += 1;
                }
                // So little of a thin end tick is in the frame that it may leave no trace.
                Scanned::Nothing => {
                    judged += usize::from(ours.area_px - (LINE_WIDTH_PX - self.width_px.unwrap_or(1.0)) / 2.0 > 0.9)
                }
                Scanned::Camouflaged => {}
            }
        }
        if judged < 3 {
            return Reading::of(Sighting::Hidden);
        }
        let across = median(offsets.iter().copied()).unwrap_or(0.0);
        let in_line = offsets.iter().filter(|offset| (*offset - across).abs() < 0.8 * guides.unit).count();
        if in_line * 2 <= judged {
            return Reading::of(Sighting::Missing);
        }
        let at = rendered[rendered.len() / 2];
        let along = moved.x + self.slide_px(DVec2::new(moved.x, across));
        Reading {
            width_px: median(widths),
            ..Reading::of(Sighting::Found { at, seen_at: at + DVec2::new(along, across) })
        }
    }

    /// How far the tick has slid along itself. A cap lengthens both ends, so only two ends that
    /// have moved the same way count.
    fn slide_px(&self, moved: DVec2) -> f64 {
        let Bench { guides, marked, .. } = self.bench;
        let guide = &guides.marks[self.mark];
        let [path] = &guide.near[..] else { return 0.0 };
        let end_shift = |end: DVec2, inner: DVec2| {
            let clearance = |kind| if matches!(kind, MarkKind::Boh(_)) { 0.0 } else { 9.0 };
            if !guides.is_well_in_frame(end) || line::is_crowded(self.bench, self.mark, end, clearance) {
                return None;
            }
            let (outward, reach) =
                ((end - inner).normalize_or_zero(), (end.distance(path[path.len() / 2]) / 2.0) as i32);
            let is_inked = |step: &i32| {
                let at = end + moved + outward * f64::from(*step);
                let color = |rise: f64| matte::pixel(marked.image, at.x as i32, (at.y + rise * guides.unit) as i32);
                let coverage = |rock| Matte::new(guide.ink, rock).coverage(color(0.0));
                coverage(color(6.0)).min(coverage(color(-6.0))) > 0.35
                    || (*step < 0 && line::is_crowded(self.bench, self.mark, at, |_| 7.0))
            };
            let last = (-reach..=reach).take_while(is_inked).last().unwrap_or(-reach);
            Some((f64::from(last) + 0.5) * outward.x.signum())
        };
        match end_shift(path[0], path[1]).zip(end_shift(path[path.len() - 1], path[path.len() - 2])) {
            Some((a, b)) if a * b > 0.0 && a.abs().min(b.abs()) > guides.unit && (a - b).abs() <= 7.0 * guides.unit => {
                a.midpoint(b)
            }
            _ => 0.0,
        }
    }

    /// The nearest tick along the BOH that the capture has, `boh_shift` to the side of ours.
    fn search(&self, boh_shift: f64) -> Option<Reading> {
        let Bench { guides, marked, .. } = self.bench;
        let stations = self.stations();
        let ends = [stations.first()?, stations.last()?];
        let step = 4.0 * guides.unit;
        let rises = (0..(guides.size.y / 6.0 / step) as i32).flat_map(|count| [count, -count - 1]);
        rises.map(|count| DVec2::new(boh_shift, f64::from(count) * step)).find_map(|moved| {
            // Bedding is also bright and level, but is not as bright as a tick.
            let is_bright = |station: &&Station| {
                let scan = Scan { at: station.scan.at + moved, ..station.scan };
                let least = if moved.y == 0.0 { 0.0 } else { 0.55 };
                matches!(profile::in_capture(marked.image, guides.marks[self.mark].ink, scan), Scanned::Line(line) if line.peak > least)
            };
            ends.iter().all(is_bright).then(|| self.read(moved)).filter(|reading| reading.offset_px().is_some())
        })
    }
}
