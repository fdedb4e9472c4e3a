//! The cross-section of a stretch of line.
//!
//! A drawn line is the same all along itself and rock is not. So the pixels of a stretch are
//! averaged by their distance from where the line is expected, with no resampling.

mod fitter;

pub use fitter::{Curve, Edges, Peak};
use glam::{DVec2, Vec4};

use super::{
    girth::Girth,
    guide::Station,
    marked::Marked,
    paint::{Noise, Pen, Spot, Ycc},
    tuning::STRETCHES,
};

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
    pub girth: Girth,
    /// Whether the place where the line is expected is in view.
    pub shows_the_middle: bool,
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
        let per_px = self.unit.recip();
        pixel[axis] = first;
        // Whole vectors are stepped, since writing one lane by its index would stall each turn of the loop.
        let step = glam::IVec2::AXES[axis];
        for pixel in (0..last + 1 - first).map(|steps| pixel + step * steps) {
            let centre = pixel.as_dvec2() + 0.5;
            let across_px = (centre - station.at).dot(station.normal);
            if is_clear(centre, across_px)
                && let Some(bin) = self.bins.get_mut(((across_px + self.reach_px) * per_px) as usize)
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
            let doubt =
                if is_toned { around.map(|pair| pair[0].spot.doubt(pair[1].spot)).fold(0.0, f32::max) } else { 0.0 };
            let unmarked =
                samples[index].unmarked.map(|_| noise.unmarked(samples[index - 1].spot, samples[index].spot, doubt));
            samples[index] = ProfileSample { doubt, unmarked, ..samples[index] };
        }
        let shows_the_middle =
            samples.iter().filter(|sample| f64::from(sample.across_px.abs()) <= 2.5 * self.unit).count() >= 2;
        Profile {
            shows_the_middle,
            girth: Girth::EVEN,
            spread_px2: variance / samples.len().max(1) as f32,
            samples,
            noise,
            is_toned,
            unit: self.unit,
        }
    }
}

impl Profile {
    pub fn with_girth(self, girth: Girth) -> Self {
        Self { girth, ..self }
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
        let pen = self.girth.of(pen);
        let nib = pen.nib(self.spread_px2);
        let centre = across_px as f32;
        let flank_px = pen.width_px / 2.0 + nib.fringe_px + 0.5;
        // A loop that is seen edge on has its own far side along one flank.
        let flanks = [-flank_px, flank_px].into_iter().filter_map(|px| Some(nearest(centre + px)?.spot.color));
        let rock = flanks.reduce(Ycc::midpoint)?;
        let middle = nearest(centre)?;
        Some(nib.ink_of(middle.spot.color, rock, middle.across_px - centre))
    }
}
