//! Finds the pen that drew a family of marks. Fellows share it, so a mark on good rock lends its
//! width to one on pencil, and a whole tick to one that the frame cuts.

use glam::Vec3;

use super::{
    example::{Example, support},
    matte,
    paint::{self, CRISP_PX, Pen, SUBSAMPLED_PX, Ycc},
    trace::SEEN,
};
use crate::{
    dial::{Dial, tuned},
    input::{Color, Style},
};

/// The widths that the search starts from, in the image's unit. Each is within 25% of the next.
const WIDTHS: [f32; 6] = [1.0, 1.6, 2.4, 3.4, 4.6, 6.0];
const LEAST_WIDTH_PX: f32 = 0.6;
/// Profiles beyond this many add time, and no accuracy.
const MOST_PROFILES: usize = 10;
/// Every start is tried on one profile in this many, and on the rest if it has this share of the best one's gain.
const FEW: usize = 4;
const HOPEFUL: f32 = 0.6;
/// A learned style is tried this many times narrower and wider than it was ever seen, for another phone or a resized
/// image, in steps of this ratio.
const UNSEEN_RATIO: f32 = 1.7;
const WIDTH_STEP: f32 = 1.3;
/// Unless the app is known to draw so, a line that is more transparent than this could as well be pencil.
const LEAST_OPACITY: f32 = 0.8;

/// The pen that best fits some lines. `fellow` is that of other marks in the image, which has been blurred alike.
/// With a `style`, only its size and blur are fitted. `None` if no pen fits at all.
pub fn fit(lines: &[Example], style: Option<&Style>, fellow: Option<Pen>, unit: f64) -> Option<Pen> {
    let chosen: Vec<_> = lines.iter().step_by(lines.len().div_ceil(MOST_PROFILES).max(1)).collect();
    let plain = Pen::plain(1.0, unit);
    let optics = fellow.map_or_else(|| vec![plain, Pen { color_blur_px: SUBSAMPLED_PX, ..plain }], |pen| vec![pen]);
    let widths = style.map_or_else(|| WIDTHS.map(|width| width * unit as f32).to_vec(), widths_px);
    let sized = |pen: Pen, width_px| style.map_or(Pen { width_px, ..pen }, |style| pen.styled(style, width_px));
    let starts = optics.iter().flat_map(|&pen| widths.iter().map(move |&width_px| sized(pen, width_px)));
    // What a CDN leaves of a thin line has lost most of its colour to the rock around.
    let shrunk =
        sized(Pen { color_blur_px: 1.4 * SUBSAMPLED_PX, ..plain }, style.map_or(LEAST_WIDTH_PX, |_| widths[0]));
    let starts = fellow.into_iter().chain(starts).chain([shrunk]);
    // A few profiles are enough to drop the starts that are hopeless.
    let few: Vec<_> = chosen.iter().copied().step_by(FEW).collect();
    let mut starts: Vec<(f32, Pen)> = starts.map(|pen| (located(&few, pen).0, pen)).collect();
    starts.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = starts[0].0 * HOPEFUL;
    let hopeful = starts.into_iter().filter(|&(gain, _)| gain >= least).map(|(_, pen)| (pen, located(&chosen, pen)));
    let (start, (_, examples)) = hopeful.reduce(|best, next| if next.1.0 > best.1.0 { next } else { best })?;
    (!examples.is_empty()).then(|| refined(start, style, examples, unit))
}

/// The widths at which a style is tried, narrowest first.
pub fn widths_px(style: &Style) -> Vec<f32> {
    let [least_px, most_px] = width_limits_px(style);
    let usual_px = style.width_px[0];
    let steps = |limit_px: f32| (limit_px / usual_px).log(WIDTH_STEP) as i32;
    (steps(least_px)..=steps(most_px)).map(|step| usual_px * WIDTH_STEP.powi(step)).collect()
}

pub fn width_limits_px(style: &Style) -> [f32; 2] {
    [style.width_px[0] / UNSEEN_RATIO, style.width_px[1] * UNSEEN_RATIO]
}

/// The dial of a pen's width.
pub fn width_dial(step_px: f32, limits: [f32; 2]) -> Dial<Pen> {
    Dial::new(|pen| &mut pen.width_px, step_px, limits.into())
}

/// The dials of what has happened to an image since it was drawn.
pub fn blur_dials(unit: f64) -> [Dial<Pen>; 2] {
    [
        Dial::new(|pen| &mut pen.color_blur_px, 0.4, (CRISP_PX, 3.5 * unit as f32)),
        Dial::new(|pen| &mut pen.blur_px, 0.2, (0.5, 1.6 * unit as f32)),
    ]
}

/// The best pen near `start`.
fn refined(start: Pen, style: Option<&Style>, examples: Vec<Example>, unit: f64) -> Pen {
    let limits = style.map_or([0.7 * LEAST_WIDTH_PX, 8.0 * unit as f32], width_limits_px);
    let width = width_dial(0.3 * unit as f32, limits);
    let [color_blur, blur] = blur_dials(unit);
    let shadow = Dial::<Pen>::new(|pen| &mut pen.shadow, 0.2, (0.0, 0.8));
    let opacity = Dial::<Pen>::new(|pen| &mut pen.opacity, 0.05, (LEAST_OPACITY, 1.0));
    let dials: &[_] =
        if style.is_some() { &[width, color_blur, blur] } else { &[width, color_blur, shadow, blur, opacity] };
    // A pen of the wrong width fits one edge and misses the other. So as its width changes, either edge may stay.
    let examples: Vec<Example> = examples.into_iter().map(|example| example.centred(&start)).collect();
    let sized = tuned(start, &[width], |pen| {
        let nudges = [-0.5, 0.0, 0.5].map(|half| f64::from(pen.width_px - start.width_px) * half);
        let gain = |example: &Example| nudges.map(|px| example.gain_in(pen, example.ink, px));
        examples.iter().map(|example| gain(example).into_iter().fold(0.0, f32::max)).sum()
    });
    let examples: Vec<Example> = examples.into_iter().map(|example| example.centred(&sized).centred(&sized)).collect();
    tuned(sized, dials, |pen| support(&examples, pen))
}

/// The examples in which `pen` finds a line, and the sum of their gains.
fn located(lines: &[&Example], pen: Pen) -> (f32, Vec<Example>) {
    let crests = lines.iter().filter_map(|line| line.sought(&pen, f64::MAX)).map(|line| (line.gain(&pen), line));
    let (gains, examples): (Vec<f32>, Vec<Example>) = crests.filter(|(gain, _)| *gain >= SEEN).unzip();
    (gains.iter().sum(), examples)
}

/// The colour near `start` that has the most gain.
pub fn best_color(start: Color, gain: impl Fn(Ycc) -> f32) -> Color {
    const STEP: f32 = 32.0;
    let channel = |value| Dial::<Vec3>::new(value, STEP, (0.0, 255.0));
    let dials = [channel(|rgb| &mut rgb.x), channel(|rgb| &mut rgb.y), channel(|rgb| &mut rgb.z)];
    let gain = |rgb: &Vec3| gain(paint::ycc(*rgb));
    // The channels pull on each other, so they are turned twice.
    matte::color(tuned(tuned(matte::rgb(start), &dials, gain), &dials, gain))
}
