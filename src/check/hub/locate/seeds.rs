//! First guesses at a layout: each way in which a core could make a given blob.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::{Layout, Pose};
use crate::{
    input::{Diameter, Rect},
    locate::blob::Blob,
    scene::{self, LENGTH_M},
};

/// The yaws and pitches to try, each as a step and the number of steps to each side. A patch can still be followed from
/// half a step away.
const YAWS_DEG: (f64, i32) = (12.0, 5);
const PITCHES_DEG: (f64, i32) = (10.0, 5);
const DISTANCES_M: [f64; 3] = [0.3, 0.45, 0.9];
/// A core that runs out of the picture has been zoomed in on.
const NEAR_DISTANCES_M: [f64; 3] = [0.23, 0.31, 0.45];
/// A core that is cut off is slid along its blob in steps of this share of its length.
const SLIDE: f64 = 0.02;
/// A blob is as wide as a core if it is within this share. The two diameters differ by twice as much.
const SAME_WIDTH: f64 = 0.14;
const MOST_STRETCH: f64 = 1.6;
/// A view may be a blob's if their tapers differ by no more than this, and this share of the blob's. That is what half a
/// step of pitch and of distance makes. It leaves a third of the seeds, so fewer wrong ones crowd out the right one.
const SAME_TAPER: (f64, f64) = (0.02, 0.3);

fn steps((step, count): (f64, i32)) -> impl Iterator<Item = f64> + Clone {
    (-count..=count).map(move |index| f64::from(index) * step)
}

/// The box of the core's rim at a height.
fn rim(layout: &Layout, z_m: f64) -> Rect {
    const CORNERS: u32 = 24;
    let lens = layout.lens();
    Rect::around((0..CORNERS).map(|index| {
        let direction = DVec2::from_angle(layout.pose.azimuth_rad + TAU * f64::from(index) / f64::from(CORNERS));
        lens.project((direction * layout.skin.radius_m).extend(z_m))
    }))
}

/// The box of the core's two rims.
pub fn bounds(layout: &Layout) -> Rect {
    Rect::around([0.0, LENGTH_M].into_iter().flat_map(|z_m| rim(layout, z_m).corners()))
}

/// The seeds that a layout gives for a blob.
pub type Family = fn(Layout, &Blob) -> Vec<Layout>;

/// Four ways to lay the texture: as `right` has it, with the other wrap (linear or projected), stretched from 30 cm to
/// 32, and shrunk by the same ratio. Each needs its own seed, since the rock is too far from one to the next for a
/// patch to follow it.
pub fn wraps(right: Layout) -> [Layout; 4] {
    const WITH_BANDS: f64 = 32.0 / 30.0;
    let mut wraps = [right; 4];
    wraps[1].skin.linear = 1.0 - right.skin.linear;
    wraps[2].skin.length_share = WITH_BANDS;
    wraps[3].skin.length_share = WITH_BANDS.recip();
    wraps
}

/// The layout `right`, seen from each yaw, pitch and distance that is tried. Each view is upright, at a scale of 1.
fn views(right: Layout, distances_m: &[f64]) -> impl Iterator<Item = Layout> {
    let angles = steps(YAWS_DEG).flat_map(|yaw| steps(PITCHES_DEG).map(move |pitch| (yaw, pitch)));
    angles.flat_map(move |(yaw_deg, pitch_deg)| {
        distances_m.iter().map(move |distance_m| {
            let pose = Pose {
                azimuth_rad: right.pose.azimuth_rad + yaw_deg.to_radians(),
                pitch_rad: pitch_deg.to_radians(),
                nearness: distance_m.recip(),
                px_per_m: 1.0,
                centre_px: DVec2::ZERO,
                ..right.pose
            };
            Layout { pose, ..right }
        })
    })
}

/// How many pixels wider an upright view of the core grows for each one down the picture.
fn taper(view: &Layout) -> f64 {
    let [base, top] = [0.0, LENGTH_M].map(|z_m| rim(view, z_m));
    (base.width - top.width) / (base.centre().y - top.centre().y)
}

/// An upright view laid along the blob, with its texture either way round, and each way up in which its `taper` is about
/// the blob's. The view's point `middle` lands on the blob's centre.
fn along(view: Layout, taper: f64, blob: &Blob, px_per_m: f64, middle: DVec2) -> impl Iterator<Item = Layout> {
    let ways = [(0.0, taper), (PI, -taper)].into_iter();
    let ways = ways.filter(|(_, taper)| (taper - blob.taper).abs() <= SAME_TAPER.0 + SAME_TAPER.1 * blob.taper.abs());
    ways.flat_map(|(turn, _)| [(turn, 1.0), (turn, -1.0)]).map(move |(turn, flip)| {
        let roll_rad = DVec2::Y.angle_to(blob.axis) + turn;
        let centre_px = blob.centre - DVec2::from_angle(roll_rad).rotate(middle * px_per_m);
        let mut layout = Layout { pose: Pose { roll_rad, px_per_m, centre_px, ..view.pose }, ..view };
        layout.skin.flip.x = flip;
        layout
    })
}

/// For a blob that is the whole core.
pub fn whole(right: Layout, blob: &Blob) -> Vec<Layout> {
    let fitted = views(right, &DISTANCES_M).flat_map(|mut view| {
        let plain = bounds(&view);
        let ratio = blob.size.x / blob.size.y * plain.height / plain.width;
        let radius_m = view.skin.radius_m * ratio;
        let real = [Diameter::H, Diameter::N]
            .map(scene::radius_m)
            .into_iter()
            .find(|real| (radius_m / real).ln().abs() < SAME_WIDTH);
        // A stretched picture is always head-on, and looks much like a core of some other width.
        let is_head_on = view.pose.pitch_rad == 0.0 && view.pose.azimuth_rad == right.pose.azimuth_rad;
        let stretched = (is_head_on && ratio.max(ratio.recip()) < MOST_STRETCH).then_some(radius_m);
        real.into_iter().chain(stretched).flat_map(move |radius_m| {
            view.skin.radius_m = radius_m;
            let sized = bounds(&view);
            along(view, taper(&view), blob, blob.size.y / sized.height, sized.centre())
        })
    });
    fitted.collect()
}

/// The seeds for a blob that is only part of the core. Its length says nothing, so its width gives the scale.
pub fn cut_off(right: Layout, blob: &Blob) -> Vec<Layout> {
    let slid = views(right, &NEAR_DISTANCES_M).flat_map(|view| {
        let plain = bounds(&view);
        let [base, top] = [0.0, LENGTH_M].map(|z_m| rim(&view, z_m));
        let width_at = move |y: f64| {
            let share = ((y - base.centre().y) / (top.centre().y - base.centre().y)).clamp(0.0, 1.0);
            base.width + share * (top.width - base.width)
        };
        let taper = taper(&view);
        let step = SLIDE * plain.height;
        let spare = (plain.height - blob.size.y / blob.size.x * base.width.min(top.width)) / 2.0;
        let count = if spare < -step { -1 } else { (spare / step).ceil() as i32 + 1 };
        steps((step, count)).flat_map(move |slide| {
            // A core that tapers is as wide as the blob at the nearer end of the part that shows.
            let middle = plain.centre() + DVec2::Y * slide;
            let half_length = blob.size.y / blob.size.x * width_at(middle.y) / 2.0;
            let width = width_at(middle.y - half_length).max(width_at(middle.y + half_length));
            along(view, taper, blob, blob.size.x / width, middle)
        })
    });
    slid.collect()
}
