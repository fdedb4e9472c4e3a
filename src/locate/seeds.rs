//! First guesses at a layout: each way in which a core could make a given blob.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::{Layout, Pose, blob::Blob};
use crate::{input::Rect, scene::LENGTH_M};

/// Each is a step and how many of them are taken each way. A patch is found from half a step off.
const YAWS_DEG: (f64, i32) = (12.0, 5);
const PITCHES_DEG: (f64, i32) = (10.0, 5);
const DISTANCES_M: [f64; 3] = [0.3, 0.45, 0.9];
/// A core that is cut off is slid along its blob in steps of this share of its length.
const SLIDE: f64 = 0.02;
/// The two diameters differ by a third, so a blob may be that much too wide or too thin.
const MOST_RATIO: f64 = 1.4;

fn steps((step, count): (f64, i32)) -> impl Iterator<Item = f64> + Clone {
    (-count..=count).map(move |index| f64::from(index) * step)
}

/// The box of the core's two rims.
pub fn bounds(layout: &Layout) -> Rect {
    const CORNERS: u32 = 24;
    let lens = layout.lens();
    Rect::around((0..2 * CORNERS).map(|index| {
        let direction = DVec2::from_angle(layout.pose.azimuth_rad + TAU * f64::from(index / 2) / f64::from(CORNERS));
        lens.project((direction * layout.skin.radius_m).extend(LENGTH_M * f64::from(index % 2)))
    }))
}

/// `right` from every side, upright and of unit scale.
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

/// An upright view laid along the blob, either way up and with its texture either way round.
fn along(view: Layout, blob: &Blob, px_per_m: f64, slide_px: f64) -> [Layout; 4] {
    let middle = bounds(&view).centre() * px_per_m;
    [(0.0, 1.0), (PI, 1.0), (0.0, -1.0), (PI, -1.0)].map(|(turn, flip)| {
        let roll_rad = DVec2::Y.angle_to(blob.axis) + turn;
        let centre_px = blob.centre + blob.axis * slide_px - DVec2::from_angle(roll_rad).rotate(middle);
        let mut layout = Layout { pose: Pose { roll_rad, px_per_m, centre_px, ..view.pose }, ..view };
        layout.skin.flip.x = flip;
        layout
    })
}

/// For a blob that is the whole core.
pub fn whole(right: Layout, blob: &Blob) -> Vec<Layout> {
    let fitted = views(right, &DISTANCES_M).filter_map(|mut view| {
        let plain = bounds(&view);
        let ratio = blob.size.x / blob.size.y * plain.height / plain.width;
        view.skin.radius_m *= ratio;
        (ratio.max(ratio.recip()) < MOST_RATIO).then(|| along(view, blob, blob.size.y / bounds(&view).height, 0.0))
    });
    fitted.flatten().collect()
}

/// For a blob that is only part of it, so that its width alone gives the scale.
pub fn cut_off(right: Layout, blob: &Blob) -> Vec<Layout> {
    let slid = views(right, &DISTANCES_M[..2]).flat_map(|view| {
        let plain = bounds(&view);
        let px_per_m = blob.size.x / plain.width;
        let step_px = SLIDE * plain.height * px_per_m;
        let spare_px = (plain.height * px_per_m - blob.size.y) / 2.0;
        let count = if spare_px < -step_px { -1 } else { (spare_px / step_px).ceil() as i32 + 1 };
        steps((step_px, count)).flat_map(move |slide_px| along(view, blob, px_per_m, slide_px))
    });
    slid.collect()
}
