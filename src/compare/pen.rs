//! Finds the pen that drew a family of marks. Marks of one kind share it, so a mark on good rock lends its
//! width to one on pencil, and a whole tick to one that the frame cuts.

use glam::Vec3;

use super::{
    example::{Example, support},
    matte,
    paint::{self, Pen, Ycc},
    tuning::{LINES, MODEL, PENS},
};
use crate::{
    dial::{Dial, tuned},
    input::{Color, Style},
    numbers::{best, highest},
};

/// The pen that best fits some lines. `reference_pen` is that of other marks in the image, which has been blurred alike.
/// With a `style`, only its size and blur are fitted. `None` if no pen fits at all.
pub fn fit(lines: &[Example], style: Option<&Style>, reference_pen: Option<Pen>, unit: f64) -> Option<Pen> {
    let chosen: Vec<_> = lines.iter().step_by(lines.len().div_ceil(PENS.most_profiles).max(1)).collect();
    let plain = Pen::plain(1.0, unit);
    let optics =
        reference_pen.map_or_else(|| vec![plain, Pen { color_blur_px: MODEL.subsampled_px, ..plain }], |pen| vec![pen]);
    let widths = style.map_or_else(|| PENS.widths.map(|width| width * unit as f32).to_vec(), widths_px);
    let sized = |pen: Pen, width_px| style.map_or(Pen { width_px, ..pen }, |style| pen.styled(style, width_px));
    let starts = optics.iter().flat_map(|&pen| widths.iter().map(move |&width_px| sized(pen, width_px)));
    // What a CDN leaves of a thin line has lost most of its colour to the rock around.
    let shrunk = sized(
        Pen { color_blur_px: 1.4 * MODEL.subsampled_px, ..plain },
        style.map_or(PENS.least_width_px, |_| widths[0]),
    );
    let starts = reference_pen.into_iter().chain(starts).chain([shrunk]);
    // A few profiles are enough to drop the starts that are hopeless.
    let few: Vec<_> = chosen.iter().copied().step_by(PENS.few).collect();
    let starts = highest(starts.map(|pen| (located(&few, pen).0, pen)), usize::MAX, |start| start.0);
    let hopeful = starts.iter().filter(|start| start.0 >= starts[0].0 * PENS.hopeful);
    let (start, (_, examples)) = best(hopeful.map(|&(_, pen)| (pen, located(&chosen, pen))), |(_, tried)| tried.0)?;
    (!examples.is_empty()).then(|| refined(start, style, examples, unit, PENS.most_rounds))
}

/// The widths at which a style is tried, narrowest first.
pub fn widths_px(style: &Style) -> Vec<f32> {
    let [least_px, most_px] = width_limits_px(style);
    let usual_px = style.width_px[0];
    let narrower =
        |px: &f32| Some(f32::max(px / PENS.width_step, px - PENS.longest_step_px)).filter(|&px| px >= least_px);
    let mut widths_px: Vec<f32> = std::iter::successors(narrower(&usual_px), narrower).collect();
    widths_px.reverse();
    widths_px.extend(sizes([usual_px, most_px], PENS.width_step, PENS.longest_step_px));
    widths_px
}

/// Sizes between two limits, each `ratio` times the last, or `longest` more if that is less.
pub fn sizes([least, most]: [f32; 2], ratio: f32, longest: f32) -> impl Iterator<Item = f32> {
    std::iter::successors(Some(least), move |&size| {
        Some(f32::min(size * ratio, size + longest)).filter(|&next| next <= most)
    })
}

pub fn width_limits_px(style: &Style) -> [f32; 2] {
    [style.width_px[0] / PENS.unseen_ratio, style.width_px[1] * PENS.unseen_ratio]
}

/// The dial of a pen's width.
pub fn width_dial(step_px: f32, limits: [f32; 2]) -> Dial<Pen> {
    Dial::new(|pen| &mut pen.width_px, step_px, limits.into())
}

/// The dials of what has happened to an image since it was drawn.
pub fn blur_dials(unit: f64) -> [Dial<Pen>; 2] {
    [
        Dial::new(|pen| &mut pen.color_blur_px, 0.4, (MODEL.crisp_px, 3.5 * unit as f32)),
        Dial::new(|pen| &mut pen.blur_px, 0.2, (0.5, 1.6 * unit as f32)),
    ]
}

/// The best pen near `start`, in no more than so many rounds.
fn refined(start: Pen, style: Option<&Style>, examples: Vec<Example>, unit: f64, rounds: usize) -> Pen {
    let limits = style.map_or([0.7 * PENS.least_width_px, PENS.widest * unit as f32], width_limits_px);
    let width = width_dial(0.3 * unit as f32, limits);
    // A pen of the wrong width fits one edge and misses the other. So as its width changes, either edge may stay.
    let examples: Vec<Example> = examples.into_iter().map(|example| example.centred(&start)).collect();
    let start_gain = support(&examples, &start);
    let sized = tuned(start, &[width], |pen| {
        let nudges = [-0.5, 0.0, 0.5].map(|half| f64::from(pen.width_px - start.width_px).abs() * half);
        examples.iter().map(|example| example.gain_in(pen, example.ink, nudges)).sum()
    });
    let examples: Vec<Example> = examples.into_iter().map(|example| example.centred(&sized).centred(&sized)).collect();
    let [color_blur, mut blur] = blur_dials(unit);
    blur.limits.1 = blur.limits.1.max(PENS.most_blur * sized.width_px);
    let shadow = Dial::<Pen>::new(|pen| &mut pen.shadow, 0.2, (0.0, 0.8));
    let opacity = Dial::<Pen>::new(|pen| &mut pen.opacity, 0.05, (PENS.least_opacity, 1.0));
    let dials: &[_] =
        if style.is_some() { &[width, color_blur, blur] } else { &[width, color_blur, shadow, blur, opacity] };
    let pen = tuned(sized, dials, |pen| support(&examples, pen));
    let goes_on = rounds > 1 && pen.blur_px > PENS.blurred_px && support(&examples, &pen) > PENS.progress * start_gain;
    if goes_on { refined(pen, style, examples, unit, rounds - 1) } else { pen }
}

/// The examples in which `pen` finds a line, and the sum of their gains.
fn located(lines: &[&Example], pen: Pen) -> (f32, Vec<Example>) {
    let crests = lines.iter().filter_map(|line| line.sought(&pen, f64::MAX)).map(|line| (line.gain(&pen), line));
    let (gains, examples): (Vec<f32>, Vec<Example>) = crests.filter(|(gain, _)| *gain >= LINES.seen).unzip();
    (gains.iter().sum(), examples)
}

/// The colour near `start` that has the most gain.
pub fn best_color(start: Color, gain: impl Fn(Ycc) -> f32) -> Color {
    let channel = |value| Dial::<Vec3>::new(value, PENS.color_step, (0.0, 255.0));
    let dials = [channel(|rgb| &mut rgb.x), channel(|rgb| &mut rgb.y), channel(|rgb| &mut rgb.z)];
    let gain = |rgb: &Vec3| gain(paint::ycc(*rgb));
    // The channels pull on each other, so they are turned twice.
    matte::color(tuned(tuned(matte::rgb(start), &dials, gain), &dials, gain))
}
