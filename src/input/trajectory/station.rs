//! What one row of a trajectory measures.

use glam::DVec3;

/// Depths closer than this are the same depth.
pub const SAME_DEPTH_M: f64 = 1e-6;

/// A direction measured at a depth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SurveyShot {
    /// Clockwise from north.
    pub azimuth_deg: f64,
    /// Negative downward.
    pub inclination_deg: f64,
}

impl SurveyShot {
    /// Down-hole in east, north and up, of unit length.
    pub fn axis(self) -> DVec3 {
        let (east, north) = self.azimuth_deg.to_radians().sin_cos();
        let (up, level) = self.inclination_deg.to_radians().sin_cos();
        DVec3::new(east * level, north * level, up)
    }
}

/// What one row measures.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measure {
    Point(DVec3),
    SurveyShot(SurveyShot),
}

/// A row's depth in metres, and what was measured there.
pub type Waypoint = (f64, Measure);

/// A number for a message, without the long tail that a conversion gives it.
pub fn shown(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}
