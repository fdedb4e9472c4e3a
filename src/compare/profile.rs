//! The cross-section of a stretch of line, and where a pen fits in it.
//!
//! A drawn line is the same all along itself and rock is not. So the pixels of a stretch are
//! averaged by their distance from where the line is expected, with no resampling.

use std::{cell::OnceCell, ops::RangeInclusive};

use glam::{DVec2, Vec4};

use super::{
    guide::Station,
    marked::Marked,
    paint::{self, Layer, Noise, Pen, Spot, Ycc},
    tone::{self, Toner},
    tuning::STRETCHES,
};

const OFFSETS: usize = (2.0 * STRETCHES.search / STRETCHES.step) as usize + 1;

#[derive(Debug, Clone, Copy)]
struct ProfileSample {
    across_px: f32,
    spot: Spot,
    /// The ground's doubt between this sample and the one before.
    doubt: f32,
    /// The surprise of this sample and the one before, with no mark. `None` if some between are left out.
    unmarked: Option<f32>,
}

/// Mean colours, about a pixel apart, across a line.
#[derive(Debug, Clone)]
pub struct Profile {
    samples: Vec<ProfileSample>,
    noise: Noise,
    /// Whether an ink may have been lit or tone-mapped.
    is_toned: bool,
    /// The variance of the distances that one sample averages.
    spread_px2: f32,
    unit: f64,
}

/// The gain of a line, and of each of its two edges.
#[derive(Debug, Clone, Copy)]
pub struct Edges {
    /// `None` for one that is out of the frame, under another mark, or on ground of the line's own colour.
    pub sides: [Option<f32>; 2],
    whole: f32,
    is_on_ink: bool,
}

impl Edges {
    /// Their sum. A line has two edges, so one alone counts for little where both are in view.
    pub fn gain(self) -> f32 {
        match self.sides {
            [Some(a), Some(b)] => self.whole.min(STRETCHES.weaker_edge * a.min(b) + 1.0),
            _ => self.whole,
        }
    }

    pub fn are_both_in_view(self) -> bool {
        self.sides.iter().all(Option::is_some)
    }
}

/// An offset at which a pen fits better than on either side.
#[derive(Debug, Clone, Copy)]
pub struct Peak {
    pub across_px: f64,
    pub gain: f32,
    pub uncertainty_px: f64,
    pub has_both_edges: bool,
    /// Whether either edge is on ground of the line's own colour.
    pub is_on_ink: bool,
}

/// A pen's gain at every offset within `STRETCHES.search`. Each is worked out when it is first asked for.
pub struct Curve<'a> {
    fitter: Fitter<'a>,
    gains: [OnceCell<f32>; OFFSETS],
    step_px: f64,
}

impl Curve<'_> {
    fn place(&self, across_px: f64) -> f64 {
        across_px / self.step_px + (OFFSETS / 2) as f64
    }

    fn across_px(&self, index: usize) -> f64 {
        (index as f64 - (OFFSETS / 2) as f64) * self.step_px
    }

    fn gain(&self, index: usize) -> f32 {
        *self.gains[index].get_or_init(|| self.fitter.gain(self.across_px(index)))
    }

    pub fn at(&self, across_px: f64) -> f32 {
        let place = self.place(across_px);
        if !(0.0..(OFFSETS - 1) as f64).contains(&place) {
            return 0.0;
        }
        let low = self.gain(place as usize);
        low + (self.gain(place as usize + 1) - low) * place.fract() as f32
    }

    /// Of the offsets in a range whose gain is positive and no less than their neighbours', the best, with that gain.
    pub fn best_within(&self, range_px: RangeInclusive<f64>) -> Option<(f64, f32)> {
        let crests = (1..OFFSETS - 1).filter(|&index| range_px.contains(&self.across_px(index))).filter(|&index| {
            let gain = self.gain(index);
            gain > 0.0 && gain >= self.gain(index - 1) && gain > self.gain(index + 1)
        });
        crests.map(|index| (self.across_px(index), self.gain(index))).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn best(&self) -> Option<(f64, f32)> {
        self.best_within(f64::MIN..=f64::MAX)
    }
}

/// Sums pixels into a [`Profile`].
pub struct Gatherer<'a> {
    marked: Marked<'a>,
    unit: f64,
    reach_px: f64,
    /// For each unit of distance: the sum of the spots, and that of 1, the distance and its square.
    bins: Vec<(Spot, Vec4)>,
}

impl<'a> Gatherer<'a> {
    pub fn new(marked: Marked<'a>, reach_px: f64) -> Self {
        let unit = super::unit_px(marked.image);
        let bins = vec![(Spot::default(), Vec4::ZERO); (2.0 * reach_px / unit) as usize + 2];
        Self { marked, unit, reach_px, bins }
    }

    /// Adds the row or column through a station, less the pixels that `is_clear` refuses. That is
    /// given a pixel's centre and its distance across the line.
    pub fn add(&mut self, station: Station, is_clear: impl Fn(DVec2, f64) -> bool) {
        let size = glam::IVec2::new(self.marked.image.width() as i32, self.marked.image.height() as i32);
        let axis = station.axis;
        let mut pixel = station.at.floor().as_ivec2();
        if !(0..size[1 - axis]).contains(&pixel[1 - axis]) {
            return;
        }
        let reach = self.reach_px / station.normal[axis].abs();
        let first = ((station.at[axis] - reach - 0.5).ceil() as i32).max(0);
        let last = ((station.at[axis] + reach - 0.5).floor() as i32).min(size[axis] - 1);
        for position in first..=last {
            pixel[axis] = position;
            let centre = pixel.as_dvec2() + 0.5;
            let across_px = (centre - station.at).dot(station.normal);
            if is_clear(centre, across_px)
                && let Some(bin) = self.bins.get_mut(((across_px + self.reach_px) / self.unit) as usize)
                && let Some(spot) = self.marked.spot(pixel)
            {
                bin.0.color += spot.color;
                bin.0.ground += spot.ground;
                bin.1 += Vec4::new(1.0, across_px as f32, (across_px * across_px) as f32, 0.0);
            }
        }
    }

    pub fn finish(self) -> Profile {
        // A bin that few scans reached has other rock than its neighbours, and would look like an edge.
        let least = self.bins.iter().map(|(_, moments)| moments.x * 0.25).fold(1.0, f32::max);
        let mut samples = Vec::with_capacity(self.bins.len());
        let mut variance = 0.0;
        let mut has_before = false;
        for (sum, moments) in self.bins {
            if moments.x >= least {
                let means = moments / moments.x;
                variance += (means.z - means.y * means.y).max(0.0);
                let unmarked = has_before.then_some(1.0);
                let spot = Spot { color: sum.color / moments.x, ground: sum.ground / moments.x };
                samples.push(ProfileSample { across_px: means.y, spot, doubt: 0.0, unmarked });
            }
            has_before = moments.x >= least;
        }
        // The line itself is in the middle, so the rock's grain is taken from the flanks.
        let flanks =
            samples.windows(2).filter(|pair| f64::from(pair[0].across_px.abs()) > STRETCHES.search * self.unit);
        let is_toned = self.marked.ground.is_some();
        let noise = Noise::new(flanks.map(|pair| pair[1].spot.added() - pair[0].spot.added()), is_toned);
        for index in 1..samples.len() {
            // An edge of the ground may be a pixel out, so its doubt reaches the pairs on both sides of it.
            let around = samples[index.saturating_sub(2)..samples.len().min(index + 2)].windows(2);
            let doubt = around.map(|pair| pair[0].spot.doubt(pair[1].spot)).fold(0.0, f32::max);
            let [before, here] = [index - 1, index].map(|index| Layer::CLEAR.peeled(samples[index].spot));
            let unmarked = samples[index].unmarked.map(|_| paint::surprise(before, here, noise.doubted(doubt)));
            samples[index] = ProfileSample { doubt, unmarked, ..samples[index] };
        }
        Profile { spread_px2: variance / samples.len().max(1) as f32, samples, noise, is_toned, unit: self.unit }
    }
}

/// One ink and pen, to be tried at any offset of one profile.
#[derive(Clone, Copy)]
pub struct Fitter<'a> {
    profile: &'a Profile,
    ink: Ycc,
    width_px: f32,
    nib: paint::Nib,
}

impl Profile {
    pub fn fitter(&self, ink: Ycc, pen: &Pen) -> Fitter<'_> {
        Fitter { profile: self, ink, width_px: pen.width_px, nib: pen.nib(self.spread_px2) }
    }

    /// Whether the place where the line is expected is in view.
    pub fn shows_the_middle(&self) -> bool {
        self.samples.iter().filter(|sample| f64::from(sample.across_px.abs()) <= 2.5 * self.unit).count() >= 2
    }

    /// Whether all of it is in view to this distance on both sides.
    pub fn is_whole(&self, reach_px: f64) -> bool {
        let within = self.samples.iter().filter(|sample| f64::from(sample.across_px.abs()) <= reach_px);
        within.filter(|sample| sample.unmarked.is_some()).count() >= (2.0 * reach_px / self.unit) as usize
    }

    /// The colours at its two ends.
    pub fn flanks(&self) -> impl Iterator<Item = Ycc> {
        self.samples.first().into_iter().chain(self.samples.last()).map(|sample| sample.spot.color)
    }

    /// The colour where the line is expected.
    pub fn middle(&self) -> Option<Ycc> {
        let nearest = self.samples.iter().min_by(|a, b| a.across_px.abs().total_cmp(&b.across_px.abs()));
        nearest.map(|sample| sample.spot.color)
    }

    /// The colour that `pen` must have had to give the middle of a line at `across_px`.
    pub fn ink_at(&self, pen: &Pen, across_px: f64) -> Option<Ycc> {
        let nearest = |to: f32| {
            let distance = |sample: &&ProfileSample| (sample.across_px - to).abs();
            self.samples.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).filter(|s| distance(s) < 1.5)
        };
        let nib = pen.nib(self.spread_px2);
        let centre = across_px as f32;
        let flank_px = pen.width_px / 2.0 + nib.fringe_px + 0.5;
        let rock = nearest(centre - flank_px)?.spot.color.midpoint(nearest(centre + flank_px)?.spot.color);
        let middle = nearest(centre)?;
        let [inkless, inked] =
            [Vec4::ZERO, Vec4::ONE].map(|ink| nib.band(ink, pen.width_px, middle.across_px - centre));
        let per_level = (inked.paint - inkless.paint).max(Vec4::splat(0.2));
        Some((middle.spot.color - inkless.paint - inked.through * rock) / per_level)
    }
}

impl<'a> Fitter<'a> {
    pub fn edges(&self, across_px: f64) -> Edges {
        let centre = across_px as f32;
        let half_px = self.width_px / 2.0;
        let samples = &self.profile.samples;
        let reach_px = half_px + self.nib.fringe_px;
        let first = samples.partition_point(|sample| sample.across_px < centre - reach_px).saturating_sub(1);
        let ink = if self.profile.is_toned { self.toned_ink(centre) } else { self.ink };
        // For each side, the odds against it without the mark, and with it.
        let mut odds = [DVec2::ONE; 2];
        // The outermost sample of the line on each side, where its edge is in view.
        let mut rims = [None; 2];
        let mut before: Option<(f32, paint::Peeled, &Spot)> = None;
        for sample in &samples[first..] {
            let distance = sample.across_px - centre;
            let here = self.nib.band(ink, self.width_px, distance).peeled(sample.spot);
            if let (Some((last_distance, last, last_spot)), Some(unmarked)) = (before, sample.unmarked) {
                let side = usize::from(distance + last_distance > 0.0);
                let marked = paint::surprise(last, here, self.profile.noise.doubted(sample.doubt));
                odds[side] *= DVec2::new(unmarked.into(), marked.into());
                if last_distance <= -half_px && distance > -half_px {
                    rims[0] = Some(&sample.spot);
                }
                if last_distance < half_px && distance >= half_px {
                    rims[1] = Some(last_spot);
                }
            }
            if distance > reach_px {
                break;
            }
            before = Some((distance, here, &sample.spot));
        }
        let gains = odds.map(|odds| ((odds.x / odds.y) as f32).ln());
        // Where one edge is out of view, what shows of that half must still be ink.
        let whole = if rims.iter().any(Option::is_some) { gains[0] + gains[1] } else { 0.0 };
        let shows = |rim: &&Spot| !(self.profile.is_toned && tone::is_inked(rim.ground, ink));
        Edges {
            sides: [0, 1].map(|side| rims[side].filter(shows).map(|_| gains[side])),
            whole,
            is_on_ink: !rims.iter().flatten().all(shows),
        }
    }

    /// The colour that a line would have at an offset.
    fn toned_ink(&self, centre: f32) -> Ycc {
        let mut toner = Toner::default();
        let reach_px = self.width_px / 2.0 + 0.5;
        for sample in self.profile.samples.iter().filter(|sample| (sample.across_px - centre).abs() < reach_px) {
            toner.add(sample.spot, self.nib.band(Ycc::ZERO, self.width_px, sample.across_px - centre).through);
        }
        toner.toned(self.ink)
    }

    pub fn gain(&self, across_px: f64) -> f32 {
        self.edges(across_px).gain()
    }

    pub fn curve(self) -> Curve<'a> {
        Curve { fitter: self, gains: Default::default(), step_px: STRETCHES.step * self.profile.unit }
    }

    /// The top of the crest that is within half a step of `across_px`.
    pub fn peak(&self, across_px: f64) -> Peak {
        let step_px = STRETCHES.step * self.profile.unit;
        let mut best_px = across_px;
        let mut edges = self.edges(across_px);
        for nudge_px in [step_px / 2.0, step_px / 4.0, step_px / 8.0] {
            for tried_px in [best_px - nudge_px, best_px + nudge_px] {
                let tried = self.edges(tried_px);
                if tried.gain() > edges.gain() {
                    best_px = tried_px;
                    edges = tried;
                }
            }
        }
        let best = edges.gain();
        let beside = self.gain(best_px - 2.0 * step_px).max(self.gain(best_px + 2.0 * step_px));
        Peak {
            across_px: best_px,
            gain: best,
            uncertainty_px: paint::uncertainty_px(best - beside, step_px),
            has_both_edges: edges.are_both_in_view(),
            is_on_ink: edges.is_on_ink,
        }
    }
}
