//! Measures a BOH or an ellipse along its whole length.

use glam::DVec2;

use super::{
    Bench, Guides, Marked, Reading, Sighting,
    guide::Station,
    median,
    profile::{self, Scanned},
};
use crate::{
    render::probe_channel,
    scene::{Camera, MarkKind, Side},
};

/// Stations are this many rows or columns apart, in the image's unit.
const STEP: f64 = 2.0;
/// A stretch is lost where most of this many stations in a row show nothing.
const GAP_STATIONS: usize = 11;
/// How near another mark must be to spoil a scan: two half-widths of 3 px, and some blur.
const CLEARANCE: f64 = 6.5;
const DOT_CLEARANCE: f64 = 10.0;

/// What one station shows.
#[derive(Debug, Clone, Copy)]
enum Sample {
    /// The render has the line at `at`, and the capture `across_px` along the normal from there.
    Seen {
        at: DVec2,
        across_px: f64,
        peak: f32,
        width_px: f64,
    },
    Absent {
        at: DVec2,
    },
    Hidden,
}

/// Whether Field drew the far side of its ellipses, if any stretch of one is clear enough to tell.
pub fn shows_far_side(guides: &Guides, marked: Marked) -> Option<bool> {
    let (mut clear, mut inked) = (0, 0);
    for guide in guides.marks.iter().filter(|guide| matches!(guide.kind, MarkKind::Ellipse { .. })).take(32) {
        for station in guides.stations(&guide.far, 7.0) {
            if guides.near(station.scan.at, 9.0).all(|near| near.side == Side::Far) {
                clear += 1;
                let scanned = profile::in_capture(marked.image, guide.ink, station.scan);
                inked += usize::from(matches!(scanned, Scanned::Line(line) if line.shift_px.abs() < 2.0 * guides.unit));
            }
        }
    }
    (clear >= 6).then_some(inked * 4 > clear)
}

/// Whether another mark may lie over or beside `mark` here.
pub fn is_crowded(bench: &Bench, mark: usize, at: DVec2, line_clearance: impl Fn(MarkKind) -> f64) -> bool {
    let guides = bench.guides;
    guides.near(at, DOT_CLEARANCE).any(|near| {
        let is_drawn = near.side == Side::Near || bench.shows_far_side == Some(true);
        near.mark != mark
            && is_drawn
            && guides.is_within(&near, line_clearance(guides.marks[near.mark].kind), DOT_CLEARANCE)
    })
}

fn sample(bench: &Bench, mark: usize, station: Station) -> Sample {
    let (guides, scan) = (bench.guides, station.scan);
    let guide = &guides.marks[mark];
    if bench.marked.ignores(scan.at) || is_crowded(bench, mark, scan.at, |_| CLEARANCE) {
        return Sample::Hidden;
    }
    let rendered = match profile::in_probe(bench.probe, probe_channel(guide.kind), scan) {
        Some(line) if line.cut_px.is_none() => station.across(line.shift_px),
        _ => return Sample::Hidden,
    };
    let at = scan.at + station.normal * rendered;
    let line = match profile::in_capture(bench.marked.image, guide.ink, scan) {
        Scanned::Line(line) if line.cut_px.is_none() => line,
        // Field may end the near side a few degrees short of the outline.
        Scanned::Nothing if matches!(guides.camera, Camera::Flat { .. }) || guides.obliqueness(at) < 0.93 => {
            return Sample::Absent { at };
        }
        _ => return Sample::Hidden,
    };
    let mut across_px = station.across(line.shift_px) - rendered;
    if bench.shows_far_side != Some(false) {
        // Beside its own far side the line is one band with it, centred up to halfway there.
        let far = guides.near(at, 8.0).filter(|near| near.mark == mark && near.side == Side::Far);
        if let Some(near) = far.min_by(|a, b| a.offset.length().total_cmp(&b.offset.length())) {
            let slack = near.offset.dot(station.normal) / 2.0;
            across_px -= across_px.clamp(slack.min(0.0), slack.max(0.0));
        }
    }
    Sample::Seen { at, across_px, peak: line.peak, width_px: station.across(line.area_px).abs() }
}

/// The `length` indices around `index`, moved inward at the ends of `0..count`.
fn window(index: usize, length: usize, count: usize) -> std::ops::Range<usize> {
    let start = index.saturating_sub(length / 2).min(count.saturating_sub(length));
    start..(start + length).min(count)
}

/// Each value's median among its `length` neighbours.
fn smoothed(values: &[f64], length: usize) -> Vec<f64> {
    let mut sorted: Vec<f64> = Vec::with_capacity(length + 1);
    let mut held = 0..0;
    let place = |sorted: &[f64], value: f64| sorted.partition_point(|other| other.total_cmp(&value).is_lt());
    let next = |index: usize| {
        let wanted = window(index, length, values.len());
        values[held.end..wanted.end].iter().for_each(|&value| sorted.insert(place(&sorted, value), value));
        values[held.start..wanted.start].iter().for_each(|&value| _ = sorted.remove(place(&sorted, value)));
        held = wanted;
        sorted[sorted.len() / 2]
    };
    (0..values.len()).map(next).collect()
}

/// A place where the render has the mark, and where the capture has it from there.
type Pair = (DVec2, DVec2);

/// Smooths the stations that saw the line. One far fainter than the rest, or out of line with its
/// neighbours, saw rock, and becomes absent.
fn near_pairs(samples: &mut [(Station, Sample)], length: usize, unit: f64) -> Vec<Pair> {
    let peak_of = |sample: &Sample| if let Sample::Seen { peak, .. } = sample { Some(f64::from(*peak)) } else { None };
    let usual_peak = median(samples.iter().filter_map(|(_, sample)| peak_of(sample))).unwrap_or(0.0);
    // A thin line that compression has washed out wanders with its blocks, so it needs more of them.
    let (faint, length) = (0.35 * usual_peak, if usual_peak < 0.6 { length.max(25) } else { length });
    let seen: Vec<(usize, DVec2, f64)> =
        (samples.iter().enumerate())
            .filter_map(|(index, (_, sample))| {
                if let Sample::Seen { at, across_px, .. } = *sample { Some((index, at, across_px)) } else { None }
            })
            .collect();
    let offsets: Vec<f64> = seen.iter().map(|&(.., across_px)| across_px).collect();
    let mut pairs = Vec::new();
    for ((index, at, across_px), smooth_px) in seen.into_iter().zip(smoothed(&offsets, length)) {
        let (station, sample) = &mut samples[index];
        if peak_of(sample) < Some(faint) || (across_px - smooth_px).abs() > 1.5 * unit {
            *sample = Sample::Absent { at };
        } else {
            pairs.push((at, at + station.normal * smooth_px));
        }
    }
    pairs
}

/// The stations in stretches where the line is not there. A short gap is a crossing mark or noise.
fn lost_stations(samples: &[(Station, Sample)]) -> Vec<(Station, DVec2)> {
    let absent_at = |sample: &Sample| if let Sample::Absent { at } = sample { Some(*at) } else { None };
    let count_absent =
        |samples: &[(Station, Sample)]| samples.iter().filter_map(|(_, sample)| absent_at(sample)).count();
    let is_mostly_absent = count_absent(samples) * 2 > samples.len();
    let lost = samples.iter().enumerate().filter_map(|(index, (station, sample))| {
        let at = absent_at(sample)?;
        let absent_nearby = count_absent(&samples[window(index, GAP_STATIONS, samples.len())]);
        (is_mostly_absent || absent_nearby + 2 >= GAP_STATIONS).then_some((*station, at))
    });
    lost.collect()
}

/// Pairs the lost stations with the nearest ink of the mark's colour. `None` if there is none.
fn far_pairs(bench: &Bench, mark: usize, lost: &[(Station, DVec2)]) -> Option<Vec<Pair>> {
    let candidates = bench.strays.candidates(mark);
    let is_straight = matches!(bench.guides.marks[mark].kind, MarkKind::Boh(_));
    let pairs = lost.iter().step_by(lost.len().div_ceil(64)).map(|&(station, at)| {
        let offset = bench.strays.nearest(mark, &candidates, at)? - at;
        // Ink is listed every other pixel, and has gaps, so a small step along the line is only that.
        let is_abreast =
            offset.perp_dot(station.normal).abs() < if is_straight { 2.5 + 0.4 * offset.length() } else { 2.5 };
        Some((at, at + if is_abreast { offset.project_onto(station.normal) } else { offset }))
    });
    pairs.collect()
}

pub fn measure(bench: &Bench, mark: usize) -> Reading {
    let guide = &bench.guides.marks[mark];
    let stations = bench.guides.stations(&guide.near, (STEP * bench.guides.unit).round());
    let samples = stations.iter().map(|&station| (station, sample(bench, mark, station)));
    let mut samples: Vec<_> = samples.filter(|(_, sample)| !matches!(sample, Sample::Hidden)).collect();
    if samples.len() < GAP_STATIONS / 2 {
        let is_drawn =
            |station: &Station| profile::in_probe(bench.probe, probe_channel(guide.kind), station.scan).is_some();
        let is_undrawn = stations.len() >= GAP_STATIONS
            && !stations.iter().any(is_drawn)
            && stations.iter().any(|s| bench.guides.is_well_in_frame(s.scan.at));
        return Reading::of(if is_undrawn { Sighting::Missing } else { Sighting::Hidden });
    }
    // A BOH is straight, so it bears a longer median than an ellipse does.
    let (smoothing, far_smoothing) = if matches!(guide.kind, MarkKind::Boh(_)) { (61, 21) } else { (15, 7) };
    let mut near = near_pairs(&mut samples, smoothing, bench.guides.unit);
    let lost = lost_stations(&samples);
    let far = if lost.is_empty() { Some(Vec::new()) } else { far_pairs(bench, mark, &lost) };
    let Some(far) = far else { return Reading::of(Sighting::Missing) };
    if near.len() * 5 < samples.len() {
        near.clear();
    }

    let distances: Vec<f64> = far.iter().map(|(at, seen_at)| at.distance(*seen_at)).collect();
    let steady = far
        .iter()
        .zip(smoothed(&distances, far_smoothing))
        .map(|(&(at, seen_at), px)| (at, at + (seen_at - at).normalize_or_zero() * px));
    let worst = near.iter().copied().chain(steady).max_by(|a, b| a.0.distance(a.1).total_cmp(&b.0.distance(b.1)));
    let width_of = |(_, sample): &(Station, Sample)| {
        if let Sample::Seen { width_px, .. } = sample { Some(*width_px) } else { None }
    };
    // The stretch under one of its own dots is proved by that dot.
    let is_own_dot = |kind: MarkKind| kind.is_dot() && kind.trio() == guide.kind.trio();
    let is_under_own_dot = |station: &&Station| {
        guide.kind.trio().is_some()
            && bench
                .guides
                .near(station.scan.at, DOT_CLEARANCE)
                .any(|near| near.side == Side::Near && is_own_dot(bench.guides.marks[near.mark].kind))
    };
    Reading {
        sighting: worst.map_or(Sighting::Missing, |(at, seen_at)| Sighting::Found { at, seen_at }),
        seen: near.iter().step_by(near.len().div_ceil(48).max(1)).chain(&far).map(|&(_, seen_at)| seen_at).collect(),
        judged: (samples.len() + stations.iter().filter(is_under_own_dot).count()) as f64 / stations.len() as f64,
        width_px: median(samples.iter().filter_map(width_of)),
    }
}
