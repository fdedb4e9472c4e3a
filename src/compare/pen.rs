//! Finds the pen that drew a family of marks. Fellows share it, so a mark on good rock lends its
//! width to one on pencil, and a whole tick to one that the frame cuts.

use glam::Vec3;

use super::{
    matte,
    paint::{self, CRISP_PX, Pen, SUBSAMPLED_PX, Ycc},
    profile::Profile,
    trace::SEEN,
};
use crate::input::{Color, Style};

/// The widths that the search starts from, in the image's unit. Each is within 25% of the next.
const WIDTHS: [f32; 6] = [1.0, 1.6, 2.4, 3.4, 4.6, 6.0];
const LEAST_WIDTH_PX: f32 = 0.6;
/// Profiles beyond this many add time, and no accuracy.
pub const MOST_PROFILES: usize = 10;
/// Every start is tried on one profile in this many, and on the rest if it has this share of the best one's gain.
const FEW: usize = 4;
const HOPEFUL: f32 = 0.6;
/// A learned style is tried this many times narrower and wider than it was ever seen, for another phone or a resized
/// image, in steps of this ratio.
const UNSEEN_RATIO: f32 = 1.7;
const WIDTH_STEP: f32 = 1.3;
/// Unless the app is known to draw so, a line that is more transparent than this could as well be pencil.
const LEAST_OPACITY: f32 = 0.8;

/// A number of `T` that a search may change: how to reach it, its first step, and its limits.
pub struct Dial<T> {
    pub value: fn(&mut T) -> &mut f32,
    pub step: f32,
    pub limits: (f32, f32),
}

/// Turns each dial in turn for as long as `score` rises, and then does so again in half steps.
pub fn tuned<T: Copy>(start: T, dials: &[Dial<T>], mut score: impl FnMut(&T) -> f32) -> (T, f32) {
    let mut best = (start, score(&start));
    for scale in [1.0, 0.5] {
        for dial in dials {
            for step in [dial.step * scale, -dial.step * scale] {
                let before = best.1;
                loop {
                    let mut tried = best.0;
                    let value = (dial.value)(&mut tried);
                    let next = (*value + step).clamp(dial.limits.0, dial.limits.1);
                    if std::mem::replace(value, next) == next {
                        break;
                    }
                    match score(&tried) {
                        higher if higher > best.1 => best = (tried, higher),
                        _ => break,
                    }
                }
                if best.1 > before {
                    break;
                }
            }
        }
    }
    best
}

/// The pen that best fits these profiles, each with its ink. `fellow` is that of other marks in the
/// image, which has been blurred alike. With a `style`, only its size and blur are fitted. `None` if no pen fits at all.
pub fn fit(profiles: &[(&Profile, Ycc)], style: Option<&Style>, fellow: Option<Pen>, unit: f64) -> Option<Pen> {
    let chosen: Vec<_> = profiles.iter().step_by(profiles.len().div_ceil(MOST_PROFILES).max(1)).collect();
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
    if examples.is_empty() {
        return None;
    }
    Some(refined(start, style, &examples, unit))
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

/// The dials of what has happened to an image since it was drawn.
pub fn blur_dials(unit: f64) -> [Dial<Pen>; 2] {
    [
        Dial { value: |pen| &mut pen.color_blur_px, step: 0.4, limits: (CRISP_PX, 3.5 * unit as f32) },
        Dial { value: |pen| &mut pen.blur_px, step: 0.2, limits: (0.5, 1.6 * unit as f32) },
    ]
}

/// The best pen near `start`.
fn refined(start: Pen, style: Option<&Style>, examples: &[Example], unit: f64) -> Pen {
    let limits = style.map_or([0.7 * LEAST_WIDTH_PX, 8.0 * unit as f32], width_limits_px).into();
    let [color_blur, blur] = blur_dials(unit);
    let is_plain = style.is_none();
    let dials = [
        Some(Dial::<Pen> { value: |pen| &mut pen.width_px, step: 0.3 * unit as f32, limits }),
        Some(color_blur),
        is_plain.then_some(Dial { value: |pen| &mut pen.shadow, step: 0.2, limits: (0.0, 0.8) }),
        Some(blur),
        is_plain.then_some(Dial { value: |pen| &mut pen.opacity, step: 0.05, limits: (LEAST_OPACITY, 1.0) }),
    ];
    let dials: Vec<Dial<Pen>> = dials.into_iter().flatten().collect();
    // A pen of the wrong width fits one edge and misses the other. So as its width changes, either edge may stay.
    let examples = centred(examples, &start);
    let nudges = |pen: &Pen| [-0.5, 0.0, 0.5].map(|half| f64::from(pen.width_px - start.width_px) * half);
    let (sized, _) = tuned(start, &dials[..1], |pen| {
        examples.iter().map(|example| nudges(pen).map(|px| example.gain(pen, px)).into_iter().fold(0.0, f32::max)).sum()
    });
    let examples = centred(&centred(&examples, &sized), &sized);
    tuned(sized, &dials, |pen| examples.iter().map(|example| example.gain(pen, 0.0)).sum()).0
}

/// The profiles in which `pen` finds a line, and the sum of their gains.
fn located<'a>(profiles: &[&(&'a Profile, Ycc)], pen: Pen) -> (f32, Vec<Example<'a>>) {
    let crests = profiles.iter().filter_map(|&&(profile, ink)| {
        let example = Example { profile, ink, across_px: profile.fitter(ink, &pen).curve().best()?.0 };
        Some((example, example.gain(&pen, 0.0))).filter(|(_, gain)| *gain >= SEEN)
    });
    let (examples, gains): (Vec<Example>, Vec<f32>) = crests.unzip();
    (gains.iter().sum(), examples)
}

/// The colour near `start` in which `pen` best fits some profiles, each with the offset of its line.
pub fn fit_color(crests: &[(&Profile, f64)], pen: &Pen, start: Color) -> Color {
    best_color(start, |ink| crests.iter().map(|&(profile, at_px)| profile.fitter(ink, pen).gain(at_px).max(0.0)).sum())
}

/// The colour near `start` that has the most gain.
pub fn best_color(start: Color, gain: impl Fn(Ycc) -> f32) -> Color {
    const STEP: f32 = 32.0;
    let channel = |value| Dial::<Vec3> { value, step: STEP, limits: (0.0, 255.0) };
    let dials = [channel(|rgb| &mut rgb.x), channel(|rgb| &mut rgb.y), channel(|rgb| &mut rgb.z)];
    let gain = |rgb: &Vec3| gain(paint::ycc(*rgb));
    // The channels pull on each other, so they are turned twice.
    let (rough, _) = tuned(matte::rgb(start), &dials, gain);
    matte::color(tuned(rough, &dials, gain).0)
}

/// A profile with a line in it.
#[derive(Clone, Copy)]
struct Example<'a> {
    profile: &'a Profile,
    ink: Ycc,
    across_px: f64,
}

fn centred<'a>(examples: &[Example<'a>], pen: &Pen) -> Vec<Example<'a>> {
    let peak = |example: &Example| example.profile.fitter(example.ink, pen).peak(example.across_px).across_px;
    examples.iter().map(|example| Example { across_px: peak(example), ..*example }).collect()
}

impl Example<'_> {
    /// One edge alone fits any width, so it gains nothing here.
    fn gain(&self, pen: &Pen, nudge_px: f64) -> f32 {
        let edges = self.profile.fitter(self.ink, pen).edges(self.across_px + nudge_px);
        if edges.are_both_in_view() { edges.gain().max(0.0) } else { 0.0 }
    }
}
