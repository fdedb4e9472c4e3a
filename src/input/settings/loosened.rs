//! Which settings let more pass than they did.

use super::{Expect, HubView, Settings, Ticks};

impl Settings {
    /// The keys by which these settings pass something that `old` would not.
    pub(crate) fn loosened_from(&self, old: &Self) -> Vec<&'static str> {
        let freedom = |settings: &Self| match settings.hub_view {
            None | Some(HubView::Canvas) => 0,
            Some(HubView::Window) => 1,
            Some(HubView::Editor) => 2,
        };
        let stated = |settings: &Self| settings.conventions.printed().as_object().cloned().unwrap_or_default();
        let all = [
            ("tolerance_px", self.tolerance_px > old.tolerance_px),
            ("logged_tolerance_mm", self.logged_tolerance_mm > old.logged_tolerance_mm),
            ("logged_tolerance_deg", self.logged_tolerance_deg > old.logged_tolerance_deg),
            ("max_level_difference", self.max_level_difference > old.max_level_difference),
            ("max_failed_pixels", self.max_failed_pixels > old.max_failed_pixels),
            ("ignore", self.ignore.iter().any(|rect| !old.ignore.contains(rect))),
            ("hub_ignore", self.hub_ignore.iter().any(|rect| !old.hub_ignore.contains(rect))),
            ("hub_marks_may_hide", self.hub_marks_may_hide && !old.hub_marks_may_hide),
            ("hub_view", freedom(self) > freedom(old)),
            ("expect", self.expect == Expect::Disagree && old.expect == Expect::Agree),
            ("views", old.views.iter().any(|view| !self.views.contains(view))),
            ("ticks", self.ticks == Ticks::None && old.ticks != Ticks::None),
            ("conventions", stated(old).keys().any(|key| !stated(self).contains_key(key))),
        ];
        all.into_iter().filter(|&(_, is_looser)| is_looser).map(|(key, _)| key).collect()
    }
}
