//! A stretch of the circumference, which may run through the seam at u = 0.

use std::f64::consts::{PI, TAU};

use super::signed_rad;
use crate::input::{Record, Sourced};

/// A start and a length, since two ends alone cannot tell a full turn from none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SurfaceArc {
    start_u: f64,
    span_u: f64,
}

/// Into 0..1, with rounding dust at the seam swept to 0.
fn wrapped(u: f64) -> f64 {
    let u = u.rem_euclid(1.0);
    if u > 1.0 - 1e-12 { 0.0 } else { u }
}

impl SurfaceArc {
    pub fn around(middle_u: f64, span_u: f64) -> Self {
        Self { start_u: wrapped(middle_u - span_u / 2.0), span_u: span_u.clamp(1e-6, 1.0) }
    }

    /// What an eye sees of the surface from `distance_m` off the axis, on the side `facing_rad`.
    pub fn seen_from(facing_rad: f64, distance_m: f64, radius_m: f64) -> Self {
        Self::around(facing_rad / TAU, (radius_m / distance_m).acos() / PI)
    }

    /// The arc that the record gives, as it stands.
    pub(super) fn recorded(record: &Record) -> Option<Sourced<Self>> {
        let mapping = &record.mapping;
        let from_middle = mapping.arc_center_u.zip(mapping.arc_deg).map(|(middle, degrees)| {
            Sourced::new(Self::around(middle, degrees / 360.0), "visibleArcCenterU ± visibleArcDegrees/2")
        });
        let Some((min, max)) = mapping.arc_u_min.zip(mapping.arc_u_max) else { return from_middle };
        let span_u = match wrapped(max - min) {
            // Ends that meet are a full turn, unless they are only the zeros of an unfilled form.
            span if span < 1e-6 && min == max && mapping.arc_deg != Some(360.0) && from_middle.is_some() => {
                return from_middle;
            }
            span if span < 1e-6 => 1.0,
            span => span,
        };
        Some(Sourced::new(Self { start_u: wrapped(min), span_u }, "visibleArcUMin..visibleArcUMax"))
    }

    pub fn u_min(self) -> f64 {
        self.start_u
    }

    pub fn u_max(self) -> f64 {
        wrapped(self.start_u + self.span_u)
    }

    pub fn start_rad(self) -> f64 {
        self.start_u * TAU
    }

    pub fn span_rad(self) -> f64 {
        self.span_u * TAU
    }

    pub fn middle_rad(self) -> f64 {
        wrapped(self.start_u + self.span_u / 2.0) * TAU
    }

    /// How far across the arc `theta_rad` is: 0 at its start, 1 at its end.
    pub fn fraction(self, theta_rad: f64) -> f64 {
        0.5 + signed_rad(theta_rad - self.middle_rad()) / self.span_rad()
    }

    /// How far an angle is from its middle: 1 at either end.
    pub fn outwardness(self, theta_rad: f64) -> f64 {
        (self.fraction(theta_rad) - 0.5).abs() * 2.0
    }

    pub fn contains(self, theta_rad: f64) -> bool {
        (0.0..=1.0).contains(&self.fraction(theta_rad))
    }

    /// The rest of the circumference, if there is any.
    pub fn complement(self) -> Option<Self> {
        (self.span_u < 1.0 - 1e-9).then(|| Self { start_u: self.u_max(), span_u: 1.0 - self.span_u })
    }

    /// The parts of the angles `from..to` that lie on the arc, counted on from its start.
    pub fn clip(self, from_rad: f64, to_rad: f64) -> impl Iterator<Item = (f64, f64)> {
        let start = self.start_rad();
        let end = self.start_rad() + self.span_rad();
        let from = start + (from_rad - start).rem_euclid(TAU);
        [from - TAU, from]
            .into_iter()
            .map(move |from| (from.max(start), (from + to_rad - from_rad).min(end)))
            .filter(|(from, to)| to - from > 1e-12)
    }
}
