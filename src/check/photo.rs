//! The photograph itself, which a capture alone cannot prove. Field's camera was replaced by the [board](crate::locate::board),
//! and targets on it were tapped. So each point of the record must lie on its target in the photo that Field saved.

use std::sync::Arc;

use glam::{DAffine2, DVec2};
use image::RgbaImage;

use super::{Capture, Evidence, Staged, Trial, Verdict};
use crate::{
    input::{Orientation, Projection, taps::Tapped},
    locate::{board::Board, sample, straights},
    numbers::median,
};

/// Each trio's middle along the core, and its taps' distances from the BOHs' line, in lengths of the core. The outer taps stay
/// on N core whose BOHs are 25° from the camera's side.
const TRIOS_ALONG: [f64; 2] = [0.8, 0.19];
const TAPS_ACROSS: [f64; 3] = [-0.045, 0.02, 0.045];
/// The taps lie on a line of this slope, which gives a plane that cuts the core well inside its ends.
const SLOPE: f64 = 0.4;
/// Where a button or a label covers a trio's place, it is moved along the core by these lengths in turn.
const NUDGES: [f64; 7] = [0.0, 0.04, -0.04, 0.08, -0.08, 0.2, -0.2];

/// Where to tap one trio in a screenshot of the preview. Each tap is a whole CSS pixel, with its target.
pub fn plan(preview: &RgbaImage, pixel_ratio: f64, trio: usize) -> Option<Vec<(DVec2, DVec2)>> {
    let board = Board::find(preview)?;
    let sideways = Orientation::Rotated90Mirrored.upright(preview);
    let ends = |pair: straights::Pair| pair.0.map(|line| line.ends);
    let transposed = |pair| ends(pair).map(|line| line.map(|at| DVec2::new(at.y, at.x)));
    let [first, second] = (straights::drawn_pair(preview).map(ends))
        .or_else(|| straights::drawn_pair(&sideways).map(transposed))
        .or_else(|| straights::pairs(preview).first().copied().map(ends))?;
    let along = (first[1] - first[0] + second[1] - second[0]).normalize() * first[0].distance(second[1]);
    let middle = first[0].midpoint(second[1]);
    let share = TRIOS_ALONG[trio % TRIOS_ALONG.len()] - 0.5;
    // The middle tap goes on the other side from this half's BOH.
    let on_boh = if share < 0.0 { first[0] } else { second[1] };
    let across = along.perp() * -(on_boh - middle).dot(along.perp()).signum();
    NUDGES.iter().find_map(|nudge| {
        let tap = |&aside: &f64| {
            let css = ((middle + along * (share + nudge + SLOPE * aside) + across * aside) / pixel_ratio).round();
            Some((css, board.target_at(css * pixel_ratio)?))
        };
        TAPS_ACROSS.iter().map(tap).collect()
    })
}

/// A point of the record, and where its target is in the saved photo.
#[derive(Debug, Clone, PartialEq)]
pub struct Miss {
    pub mark: String,
    /// From the target to the point, in the capture's pixels.
    pub shift_px: DVec2,
    pub offset_mm: f64,
}

/// What the saved photo turned out to be.
#[derive(Debug, Clone, PartialEq)]
pub enum Photo {
    /// With the largest miss.
    InPlace(f64),
    /// The record has another number of points than were tapped, or none was.
    Untapped {
        tapped: usize,
        recorded: usize,
    },
    /// The board is too covered or too bent to place each point.
    Unclear,
    /// It does not show the board, which the preview did.
    Other,
    Mirrored,
    /// The photo's width under the marks, as a share of the right one.
    Stretched(f64),
    /// The preview had the marks on other rock than the photo has.
    Moved(Miss),
    /// The preview had the points off their targets too. The shift is in CSS pixels there.
    TapsMissed(Miss, DVec2),
}

impl Photo {
    /// `None` if nothing was tapped, or if the record does not fit its capture, so that its points cannot be placed there.
    pub fn of(trial: &Trial, evidence: &Evidence) -> Option<Self> {
        let Tapped { taps, preview } = &**evidence.tapped.as_ref().filter(|_| trial.is_borne_out())?;
        let staged = &trial.staged;
        let (scene, camera) = (&staged.scene, staged.camera());
        let points: Vec<_> =
            scene.marks.iter().filter_map(|mark| Some((mark, camera.project(mark.point()?)))).collect();
        if points.len() != taps.targets.len() || points.is_empty() {
            return Some(Self::Untapped { tapped: taps.targets.len(), recorded: points.len() });
        }
        let Some(shown) = Board::find(preview).filter(|_| scene.projection != Projection::Unwrap) else {
            return Some(Self::Unclear);
        };
        let Some(saved) = Board::find(&staged.capture.opaque) else { return Some(Self::Other) };

        // An app may store the whole image mirrored, or may draw its marks so. Neither mirrors the photo.
        let (swaps, flips_x, flips_y) = staged.model.settings.capture_orientation.undo();
        if saved.to_board.matrix2.determinant() < 0.0 && !(swaps ^ flips_x ^ flips_y) {
            return Some(Self::Mirrored);
        }
        let board_px = DVec2::new(saved.to_board.x_axis.length(), saved.to_board.y_axis.length());
        let stretch = (board_px.y * camera.px_per_m.y) / (board_px.x * camera.px_per_m.x);
        // A finger is placed no finer than a CSS pixel.
        let css_px = taps.pixel_ratio * shown.to_board.y_axis.length() / board_px.y;
        let tolerance_px = staged.tolerance_px().max(css_px);
        if (stretch - 1.0).abs() * camera.outline(scene.radius_m.value).width / 2.0 > tolerance_px {
            return Some(Self::Stretched(stretch));
        }

        let to_capture = saved.to_board.matrix2.inverse();
        let misses = points.iter().map(|&(mark, at)| {
            let under = saved.target_at(at)?;
            let shifts = taps.targets.iter().map(|&target| to_capture * (under - DVec2::from(target)));
            let (target, shift_px) = shifts.enumerate().min_by(|a, b| a.1.length().total_cmp(&b.1.length()))?;
            Some((
                target,
                Miss { mark: mark.id.clone(), shift_px, offset_mm: scene.apart(&camera, at, at - shift_px).0 },
            ))
        });
        let Some(mut misses) = misses.collect::<Option<Vec<_>>>() else { return Some(Self::Unclear) };
        misses.sort_by_key(|(target, _)| *target);
        let has_each_target = misses.iter().enumerate().all(|(index, (target, _))| index == *target);
        let (_, worst) = misses.into_iter().max_by(|a, b| a.1.shift_px.length().total_cmp(&b.1.shift_px.length()))?;
        let miss_px = worst.shift_px.length();
        if miss_px <= tolerance_px {
            return Some(if has_each_target { Self::InPlace(miss_px) } else { Self::Unclear });
        }
        let to_preview = shown.to_board.inverse() * saved.to_board;
        let css_shift = to_preview.matrix2 * worst.shift_px / taps.pixel_ratio;
        let is_as_shown = apart_px(staged, preview, to_preview).is_some_and(|px| px < miss_px / 2.0);
        Some(if is_as_shown { Self::TapsMissed(worst, css_shift) } else { Self::Moved(worst) })
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            Self::InPlace(_) => Verdict::Agree,
            Self::Untapped { .. } | Self::Unclear => Verdict::Unproven,
            _ => Verdict::Disagree,
        }
    }
}

/// How far the preview has the trios' marks from the rock on which the capture has them. `None` if most are nowhere near.
fn apart_px(staged: &Staged, preview: &RgbaImage, to_preview: DAffine2) -> Option<f64> {
    let (width, height) = staged.capture.framing.size;
    let pixel = |x: u32, y: u32| sample(preview, to_preview.transform_point2(DVec2::new(x.into(), y.into()) + 0.5));
    let mut laid = Capture::whole(Arc::new(RgbaImage::from_fn(width, height, pixel)), Vec::new());
    laid.framing = staged.capture.framing;
    let trial = Trial::of_geometry(Staged { capture: Arc::new(laid), ..staged.clone() });
    let readings = staged.scene.marks.iter().zip(&trial.marks.readings).filter(|(mark, _)| mark.kind.trio().is_some());
    median(readings.map(|(_, reading)| reading.offset_px().unwrap_or(f64::MAX))).filter(|&px| px < f64::from(height))
}
