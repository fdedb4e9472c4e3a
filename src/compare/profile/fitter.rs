//! Slides a line over a cross-section, to where it has the most gain. Eight offsets cost no more than one.

use std::{cell::OnceCell, ops::RangeInclusive};

use fearless_simd::{Level, dispatch, prelude::*};

use super::{Profile, ProfileSample};
use crate::{
    compare::{
        lanes::{self, Colors, LANES, Lanes},
        paint::{self, Layer, Nib, Pen, Ycc},
        tone,
        tuning::STRETCHES,
    },
    numbers::top,
};

const OFFSETS: usize = (2.0 * STRETCHES.search / STRETCHES.step) as usize + 1;
/// A curve's offsets are tried in this many batches. The middle one has all that most lines need.
const BATCHES: usize = OFFSETS.div_ceil(LANES) | 1;
/// The odds for or against one side of a line are held within this, so that one more pair cannot overflow them.
const MOST_ODDS: f32 = 1e30;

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
    pub has_both_edges: bool,
    /// Whether either edge is on ground of the line's own colour.
    pub is_on_ink: bool,
}

/// A pen's gain at every offset within `STRETCHES.search`. Each batch is worked out when it is first asked for.
pub struct Curve<'a> {
    fitter: Fitter<'a>,
    gains: [OnceCell<[f32; LANES]>; BATCHES],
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
        let slot = index + BATCHES * LANES / 2 - OFFSETS / 2;
        let across_px = |lane: usize| self.across_px(index + lane) - (slot % LANES) as f64 * self.step_px;
        self.gains[slot / LANES].get_or_init(|| self.fitter.batch(across_px).map(Edges::gain))[slot % LANES]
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

/// One ink and pen, to be tried at any offset of one profile.
#[derive(Clone, Copy)]
pub struct Fitter<'a> {
    profile: &'a Profile,
    ink: Ycc,
    nib: Nib,
}

impl Profile {
    pub fn fitter(&self, ink: Ycc, pen: &Pen) -> Fitter<'_> {
        Fitter { profile: self, ink, nib: self.girth.of(pen).nib(self.spread_px2) }
    }
}

impl<'a> Fitter<'a> {
    /// The line at each of a batch of offsets, which should lie close together and in order.
    fn batch(&self, across_px: impl Fn(usize) -> f64) -> [Edges; LANES] {
        let centres: [f32; LANES] = std::array::from_fn(|lane| across_px(lane) as f32);
        let Profile { samples, is_toned, .. } = self.profile;
        let reach_px = self.nib.pen.width_px / 2.0 + self.nib.fringe_px;
        let first = samples.partition_point(|sample| sample.across_px < centres[0] - reach_px).saturating_sub(1);
        let end = samples.partition_point(|sample| sample.across_px <= centres[LANES - 1] + reach_px) + 1;
        let samples = &samples[first..end.min(samples.len())];
        let mut inks = self.ink.truncate().to_array().map(|level| [level; LANES]);
        if *is_toned {
            let votes = dispatch!(Level::new(), simd => self.votes(samples, centres.simd_into(simd)));
            let toned = |lane| tone::toned(self.ink, votes.each_ref().map(|sums| lanes::color(sums, lane)));
            (0..LANES).for_each(|lane| lanes::set_color(&mut inks, lane, toned(lane)));
        }
        let [gains, rims] =
            dispatch!(Level::new(), simd => self.sides(samples, centres.simd_into(simd), Colors::load(simd, &inks)));
        std::array::from_fn(|lane| {
            let rims = rims.each_ref().map(|rims| samples.get(rims[lane] as usize));
            let shows =
                |rim: &&ProfileSample| !(*is_toned && tone::is_inked(rim.spot.ground, lanes::color(&inks, lane)));
            Edges {
                sides: [0, 1].map(|side| rims[side].filter(shows).map(|_| gains[side][lane])),
                // Where one edge is out of view, what shows of that half must still be ink.
                whole: if rims.iter().any(Option::is_some) { gains[0][lane] + gains[1][lane] } else { 0.0 },
                is_on_ink: !rims.iter().flatten().all(shows),
            }
        })
    }

    /// For each side of each line, its gain, and the index of its outermost sample if that edge is in view.
    #[inline(always)]
    fn sides<S: Simd>(&self, samples: &[ProfileSample], centres: Lanes<S>, inks: Colors<S>) -> [[[f32; LANES]; 2]; 2] {
        let simd = centres.simd;
        let half_px = self.nib.pen.width_px / 2.0;
        let reach_px = half_px + self.nib.fringe_px;
        let zero = Lanes::splat(simd, 0.0);
        let one = zero + 1.0;
        let [mut left, mut right] = [one; 2];
        let [mut left_rim, mut right_rim] = [Lanes::splat(simd, samples.len() as f32); 2];
        let mut before = (zero, Layer::clear(simd).peeled(inks, inks));
        for (index, sample) in samples.iter().enumerate() {
            let distance = sample.across_px - centres;
            let layer = self.nib.band(inks, 2.0 * half_px, distance);
            let here = layer.peeled(Colors::splat(simd, sample.spot.color), Colors::splat(simd, sample.spot.ground));
            let (last_distance, last) = std::mem::replace(&mut before, (distance, here));
            let (Some(unmarked), 1..) = (sample.unmarked, index) else { continue };
            let odds = self.profile.noise.surprise(last, here, Lanes::splat(simd, sample.doubt)) * unmarked.recip();
            let odds = (distance.simd_ge(-reach_px) & last_distance.simd_le(reach_px)).select(odds, one);
            let is_right = (distance + last_distance).simd_gt(0.0);
            left = is_right.select(left, left * odds).min(MOST_ODDS).max(MOST_ODDS.recip());
            right = is_right.select(right * odds, right).min(MOST_ODDS).max(MOST_ODDS.recip());
            let index = Lanes::splat(simd, index as f32);
            left_rim = (last_distance.simd_le(-half_px) & distance.simd_gt(-half_px)).select(index, left_rim);
            right_rim = (last_distance.simd_lt(half_px) & distance.simd_ge(half_px)).select(index - 1.0, right_rim);
        }
        [[(-lanes::ln(left)).into(), (-lanes::ln(right)).into()], [left_rim.into(), right_rim.into()]]
    }

    /// For each line, the sums of its samples' [votes](tone::votes) for its colour.
    #[inline(always)]
    fn votes<S: Simd>(&self, samples: &[ProfileSample], centres: Lanes<S>) -> [lanes::Channels; 2] {
        let simd = centres.simd;
        let Layer { paint: zero, through: clear } = Layer::clear(simd);
        let mut sums = [zero; 2];
        for ProfileSample { across_px, spot, .. } in samples {
            let distance = *across_px - centres;
            let is_under = distance.abs().simd_lt(self.nib.pen.width_px / 2.0 + 0.5);
            let through = self.nib.band(zero, self.nib.pen.width_px, distance).through.or(is_under, clear);
            let votes = tone::votes(Colors::splat(simd, spot.color), Colors::splat(simd, spot.ground), through);
            sums = [sums[0] + votes[0], sums[1] + votes[1]];
        }
        [sums[0].stored(), sums[1].stored()]
    }

    /// The line at a few offsets, in rising order.
    pub fn edges<const COUNT: usize>(&self, across_px: [f64; COUNT]) -> [Edges; COUNT] {
        let batch = self.batch(|lane| across_px[lane.min(COUNT - 1)]);
        std::array::from_fn(|lane| batch[lane])
    }

    pub fn gain(&self, across_px: f64) -> f32 {
        self.edges([across_px])[0].gain()
    }

    pub fn curve(self) -> Curve<'a> {
        Curve { fitter: self, gains: Default::default(), step_px: STRETCHES.step * self.profile.unit }
    }

    /// The top of the crest that is within a step of `across_px`.
    pub fn peak(&self, across_px: f64) -> Peak {
        let nudge_px = 2.0 * STRETCHES.step * self.profile.unit / LANES as f64;
        let tried_px = |lane: usize| across_px + (lane as f64 - (LANES - 1) as f64 / 2.0) * nudge_px;
        let batch = self.batch(tried_px);
        let gains = batch.map(Edges::gain);
        let best = (0..LANES).fold(LANES / 2, |best, lane| if gains[lane] > gains[best] { lane } else { best });
        let nudges = match gains.get(best.wrapping_sub(1)..best + 2) {
            Some(&[before, here, after]) => top([before, here, after]).clamp(-0.5, 0.5),
            _ => 0.0,
        };
        let Edges { is_on_ink, .. } = batch[best];
        Peak {
            across_px: tried_px(best) + nudges * nudge_px,
            gain: gains[best],
            has_both_edges: batch[best].are_both_in_view(),
            is_on_ink,
        }
    }

    /// The standard error of a peak's offset.
    pub fn uncertainty_px(&self, peak: &Peak) -> f64 {
        let step_px = STRETCHES.step * self.profile.unit;
        let [left, right] = self.edges([-2.0, 2.0].map(|steps| peak.across_px + steps * step_px)).map(Edges::gain);
        paint::uncertainty_px(peak.gain - left.max(right), step_px)
    }
}
