//! Finds a line's centre along one row or column of pixels, with no resampling.
//!
//! The centre is halfway between the line's two edges, and each edge comes from the ink's area on
//! its own side. That holds for any width, outline or blur, and for different rock on each side.

use glam::{DVec2, IVec2, Vec3};
use image::RgbaImage;

use super::matte::{self, Matte};

/// Each way from where the line is expected, before scaling by the image's unit.
const REACH_PX: f64 = 12.0;
const SEARCH_PX: f64 = 5.0;
const MOST_SAMPLES: usize = 128;

/// A row (`axis` 0) or column (`axis` 1), and the point on it where a line is expected.
#[derive(Debug, Clone, Copy)]
pub struct Scan {
    pub at: DVec2,
    pub axis: usize,
}

/// A line crossing a scan.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    /// From the scan's point to the line's centre.
    pub shift_px: f64,
    /// The ink's area: the line's width along the scan, if it is opaque.
    pub area_px: f64,
    /// The most of any one pixel that it covers.
    pub peak: f32,
    /// If the frame cuts the line: the shift to the frame's edge. The centre is then not known.
    pub cut_px: Option<f64>,
}

/// What a scan of a capture shows.
#[derive(Debug, Clone, Copy)]
pub enum Scanned {
    Line(Crossing),
    Nothing,
    /// The rock here has the ink's colour.
    Camouflaged,
}

/// The pixels of a scan that are in the frame.
struct Span {
    first: IVec2,
    step: IVec2,
    length: usize,
    /// The scan's point, in pixels from the first one's centre.
    expected: f64,
    /// Whether the frame ends before the first pixel, and after the last.
    is_cut: [bool; 2],
    unit: f64,
}

impl Span {
    fn new(image: &RgbaImage, scan: Scan) -> Option<Self> {
        let unit = super::unit_px(image);
        let (size, centre) = (IVec2::new(image.width() as i32, image.height() as i32), scan.at.floor().as_ivec2());
        let (axis, reach) = (scan.axis, (REACH_PX * unit) as i32);
        let (low, high) =
            (centre[axis].saturating_sub(reach).max(0), centre[axis].saturating_add(reach).min(size[axis] - 1));
        let mut first = centre;
        first[axis] = low;
        (high.saturating_sub(low) >= reach * 2 / 3 && (0..size[1 - axis]).contains(&centre[1 - axis])).then(|| Self {
            first,
            step: IVec2::AXES[axis],
            length: (high - low + 1) as usize,
            expected: scan.at[axis] - f64::from(low) - 0.5,
            is_cut: [low == 0, high == size[axis] - 1],
            unit,
        })
    }

    fn position(&self, index: usize) -> IVec2 {
        self.first + self.step * index as i32
    }

    fn nearest_index(&self, position: f64) -> usize {
        ((position + 0.5) as usize).min(self.length - 1)
    }

    /// The line nearest to the scan's point, and the index of its middle pixel.
    fn crossing(&self, coverage: &[f32], least_peak: f32) -> Option<(Crossing, usize)> {
        let search = SEARCH_PX * self.unit;
        let nearby = self.nearest_index(self.expected - search)..=self.nearest_index(self.expected + search);
        let highest = coverage[nearby.clone()].iter().copied().fold(0.0, f32::max);
        let distance = |index: &usize| (*index as f64 - self.expected).abs();
        let strong = nearby.filter(|&index| coverage[index] >= (0.7 * highest).max(least_peak));
        let mut top = strong.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let neighbour =
            |index: usize, side: usize| [index.checked_sub(1), Some(index + 1)][side].filter(|&i| i < self.length);
        while let Some(higher) = (0..2).filter_map(|side| neighbour(top, side)).find(|&i| coverage[i] > coverage[top]) {
            top = higher;
        }
        // Each foot is past the half-height, where the ink stops falling or the rock begins.
        let peak = coverage[top];
        let feet = [0, 1].map(|side| {
            let (mut foot, mut steps_left) = (top, (3.0 * self.unit) as u32);
            while let Some(next) = neighbour(foot, side) {
                if coverage[foot] <= peak / 2.0 {
                    if steps_left == 0 || coverage[next] > coverage[foot] - 0.02 * peak || coverage[foot] < 0.02 * peak
                    {
                        break;
                    }
                    steps_left -= 1;
                }
                foot = next;
            }
            foot
        });
        let ends = [0, self.length - 1];
        let is_open = [0, 1].map(|side| feet[side] == ends[side] && coverage[feet[side]] > 0.15 * peak);
        let cut_side = (0..2).find(|&side| is_open[side] && self.is_cut[side]);
        let floors = [0, 1].map(|side| coverage[feet[if cut_side == Some(side) { 1 - side } else { side }]]);
        let prominence = peak - floors[0].max(floors[1]);
        if prominence < least_peak || (feet[1] - feet[0]) as f64 > 16.0 * self.unit {
            return None;
        }
        let sides = |pivot: usize, level: f32| {
            let share = |side: usize, index: usize| {
                ((coverage[index] - floors[side]) / (level - floors[side]).max(0.05)).clamp(0.0, 1.0)
            };
            [
                (feet[0]..pivot).map(|i| share(0, i)).sum::<f32>(),
                share(0, pivot),
                (pivot + 1..=feet[1]).map(|i| share(1, i)).sum(),
            ]
        };
        let centre_from = |pivot: usize| {
            let [before, _, after] = sides(pivot, coverage[pivot]);
            pivot as f64 + f64::from(after - before) / 2.0
        };
        // The highest pixel of a flat top is wherever noise put it, so start again from the middle.
        let middle = self.nearest_index(centre_from(top));
        let middle = if coverage[middle] > 0.7 * peak { middle } else { top };
        let crossing = Crossing {
            shift_px: centre_from(middle) - self.expected,
            area_px: sides(middle, 1.0).iter().sum::<f32>().into(),
            peak: prominence,
            cut_px: cut_side.map(|side| ends[side] as f64 + side as f64 - 0.5 - self.expected),
        };
        Some((crossing, middle))
    }
}

/// Finds a line in one channel of the probe frame.
pub fn in_probe(probe: &RgbaImage, channel: usize, scan: Scan) -> Option<Crossing> {
    let span = Span::new(probe, scan)?;
    let mut coverage = [0.0; MOST_SAMPLES];
    for (index, value) in coverage[..span.length].iter_mut().enumerate() {
        let position = span.position(index).as_uvec2();
        *value = f32::from(probe.get_pixel(position.x, position.y).0[channel]) / 255.0;
    }
    span.crossing(&coverage[..span.length], 0.1).map(|(crossing, _)| crossing)
}

/// Finds a line of `ink` in a capture.
pub fn in_capture(image: &RgbaImage, ink: Vec3, scan: Scan) -> Scanned {
    let Some(span) = Span::new(image, scan) else { return Scanned::Nothing };
    let color = |index: usize| matte::pixel(image, span.position(index).x, span.position(index).y);
    let flank = |sign: f64| {
        let position = span.expected + sign * 8.0 * span.unit;
        (-0.5..span.length as f64).contains(&position).then(|| {
            let [a, b, c] = [-1.0, 0.0, 1.0].map(|step| color(span.nearest_index(position + step)));
            (a + b + c) / 3.0
        })
    };
    // A flank may be another mark, or this one out of place. The duller is then the rock.
    let rock = match (flank(-1.0), flank(1.0)) {
        (Some(a), Some(b)) if matte::is_neutral(ink) => rock_for_neutral(ink, a, b),
        (Some(a), Some(b)) if matte::tint(a, b).length().max(matte::tint(b, a).length()) < 20.0 => a.midpoint(b),
        (Some(a), Some(b)) => {
            if matte::saturation(a) < matte::saturation(b) {
                a
            } else {
                b
            }
        }
        (Some(only), None) | (None, Some(only)) => only,
        (None, None) => return Scanned::Nothing,
    };
    let matte = Matte::new(ink, rock);
    let mut coverage = [0.0; MOST_SAMPLES];
    for (index, value) in coverage[..span.length].iter_mut().enumerate() {
        *value = matte.coverage(color(index));
    }
    let least_peak = if matte::is_neutral(ink) { 0.22 } else { 0.16 };
    match span.crossing(&coverage[..span.length], least_peak) {
        Some((crossing, middle)) if matte.contrast >= 1.0 && matte.has_hue(color(middle)) => Scanned::Line(crossing),
        _ if Matte::new(ink, color(span.nearest_index(span.expected))).contrast < 1.0 => Scanned::Camouflaged,
        _ if matte.contrast < 1.0 => Scanned::Camouflaged,
        _ => Scanned::Nothing,
    }
}

/// Brightness differs from flank to flank. The one nearer the ink sets the harder, safer scale,
/// unless it is ink itself.
fn rock_for_neutral(ink: Vec3, a: Vec3, b: Vec3) -> Vec3 {
    let contrast = |rock| Matte::new(ink, rock).contrast;
    let (nearer, further) = if contrast(a) < contrast(b) { (a, b) } else { (b, a) };
    if contrast(nearer) >= 1.0 { nearer } else { further }
}
