//! Works out which kind of view a screenshot is, from where its rock lies.

use glam::DVec2;

use super::{
    locate::{Knob, Layout},
    screenshot::{Guess, Screenshot},
};
use crate::input::HubView;

/// The FOVs that a three.js app falls back on.
pub const USUAL_FOVS_DEG: [f64; 4] = [60.0, 50.0, 75.0, 45.0];
/// A core is centred if it is within this of the picture's middle.
const CENTRED_PX: f64 = 3.0;
/// A canvas is still one if its core is this much too large or small: a little where the rock fits
/// otherwise, and more where a fault may be the reason.
const SAME_SCALE: f64 = 0.004;
const SAME_SCALE_AT_FAULT: f64 = 0.3;
/// A texture that is turned further than this may be an editor's camera that is.
const TURNED_DEG: f64 = 0.5;

impl Screenshot {
    /// The narrowest kind of view that fits, with a fault of Hub's or without.
    pub fn guess_view(&self) -> Guess {
        *self.guess.get_or_init(|| self.narrowest_view())
    }

    fn narrowest_view(&self) -> Guess {
        let certain = |view| Guess { view, may_be_editor: false };
        let Some(sighted) = self.sighted() else { return certain(HubView::Canvas) };
        if self.fits(self.fit(HubView::Canvas, self.right, &[]).1) {
            return certain(HubView::Canvas);
        }
        let (plain, misfit_px) = self.fit(HubView::Window, self.right, &[]);
        if self.fits(misfit_px) {
            let is_canvas = self.fills(&plain, SAME_SCALE) || self.usual_fov_deg(&plain).is_some();
            return certain(if is_canvas { HubView::Canvas } else { HubView::Window });
        }
        let flips: &[DVec2] =
            if sighted.loose.is_mirrored() { &[DVec2::new(-1.0, 1.0), DVec2::new(1.0, -1.0)] } else { &[DVec2::ONE] };
        let level = flips.iter().map(|&flip| {
            let mut start = self.right;
            start.skin.flip = flip;
            self.fit(
                HubView::Window,
                start,
                &[Knob::TURN, Knob::NEARNESS, Knob::RADIUS, Knob::STRETCH, Knob::LINEAR, Knob::RISE],
            )
        });
        match level.filter(|(_, misfit_px)| self.fits(*misfit_px)).min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((layout, _)) => Guess {
                view: if self.fills(&layout, SAME_SCALE_AT_FAULT) { HubView::Canvas } else { HubView::Window },
                may_be_editor: layout.skin.turn_rad.abs() > TURNED_DEG.to_radians(),
            },
            None => certain(HubView::Editor),
        }
    }

    fn is_centred(&self, layout: &Layout) -> bool {
        layout.pose.centre_px.distance(self.frame().centre()) < CENTRED_PX
    }

    fn fills(&self, layout: &Layout, within: f64) -> bool {
        self.is_centred(layout) && (layout.pose.px_per_m / self.right.pose.px_per_m - 1.0).abs() < within
    }

    /// The usual FOV, if any, with which a canvas of the whole picture would have the core as `layout` does.
    pub fn usual_fov_deg(&self, layout: &Layout) -> Option<f64> {
        const SAME_DEG: f64 = 0.1;
        let fov_deg = layout.pose.fov_deg(self.frame().height);
        USUAL_FOVS_DEG.into_iter().find(|usual| self.is_centred(layout) && (usual - fov_deg).abs() < SAME_DEG)
    }
}
