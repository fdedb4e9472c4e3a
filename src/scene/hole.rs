//! A drillhole's path in east, north, up: straight between points, or by minimum curvature.

use glam::DVec3;

use crate::input::trajectory::{Stations, SurveyShot, Trajectory};

/// The hole at one depth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HolePose {
    pub position_m: DVec3,
    /// Down-hole, of unit length.
    pub axis: DVec3,
    /// Used only where the hole is vertical and so has no low side of its own.
    azimuth_deg: f64,
}

impl HolePose {
    /// Where a core stands when there is no trajectory.
    pub const VERTICAL: Self = Self { position_m: DVec3::ZERO, axis: DVec3::NEG_Z, azimuth_deg: 0.0 };

    /// Whether it is too steep, upward or downward, for its low side to be trusted.
    pub fn is_near_vertical(&self) -> bool {
        self.axis.truncate().length() <= Hole::NEAR_VERTICAL_DEG.to_radians()
    }

    /// The unit vector across the hole that points lowest. In a vertical hole, the limit of that
    /// as the hole leans towards its azimuth.
    pub fn low_side(&self) -> DVec3 {
        let lean = self.axis.truncate();
        let (east, north) = self.azimuth_deg.to_radians().sin_cos();
        let heading = if lean.length() < 1e-7 { glam::DVec2::new(east, north) } else { lean.normalize() };
        (heading * self.axis.z).extend(-lean.length()).reject_from(self.axis).normalize()
    }
}

/// A path that can be asked for any depth.
#[derive(Debug, Clone)]
pub struct Hole {
    /// By rising depth; never empty.
    stations: Vec<(f64, HolePose)>,
    is_curved: bool,
    /// What had to be assumed in reading the trajectory.
    pub notes: Vec<String>,
}

impl Hole {
    /// A survey is good to about half a degree, which at this lean already swings the low side by 14°.
    pub const NEAR_VERTICAL_DEG: f64 = 2.0;

    /// A survey starts from `collar_m` at depth 0, straight to its first station. Points are where they say.
    pub fn new(trajectory: &Trajectory, collar_m: DVec3) -> Result<Self, String> {
        let stations = match &trajectory.stations {
            Stations::Points(points) => from_points(points)?,
            Stations::Survey(shots) => from_survey(shots, collar_m)?,
        };
        let is_curved = matches!(trajectory.stations, Stations::Survey(_));
        Ok(Self { stations, is_curved, notes: trajectory.notes.clone() })
    }

    /// Beyond its ends the hole runs straight on.
    pub fn pose(&self, depth_m: f64) -> HolePose {
        let after = self.stations.partition_point(|(depth, _)| *depth <= depth_m);
        let (from_depth, from) = self.stations[after.saturating_sub(1)];
        match self.stations.get(after) {
            Some(&(to_depth, to)) if self.is_curved && after > 0 => {
                let fraction = (depth_m - from_depth) / (to_depth - from_depth);
                let (sin, cos) = (dogleg_rad(from.axis, to.axis) * fraction).sin_cos();
                let axis = (from.axis * cos + to.axis.reject_from(from.axis).normalize_or_zero() * sin).normalize();
                let turn_deg = super::signed_deg(to.azimuth_deg - from.azimuth_deg);
                HolePose {
                    position_m: from.position_m + chord(from.axis, axis, depth_m - from_depth),
                    axis,
                    azimuth_deg: from.azimuth_deg + turn_deg * fraction,
                }
            }
            Some(&(to_depth, to)) if after > 0 => {
                let fraction = (depth_m - from_depth) / (to_depth - from_depth);
                HolePose { position_m: from.position_m + (to.position_m - from.position_m) * fraction, ..from }
            }
            _ => HolePose { position_m: from.position_m + from.axis * (depth_m - from_depth), ..from },
        }
    }

    /// From the first station to the last.
    pub fn depths_m(&self) -> std::ops::RangeInclusive<f64> {
        self.stations[0].0..=self.stations[self.stations.len() - 1].0
    }

    /// Whether a depth is outside those by more than rounding.
    pub fn is_beyond(&self, depth_m: f64) -> bool {
        let (first_m, last_m) = self.depths_m().into_inner();
        !(first_m - 1e-9..=last_m + 1e-9).contains(&depth_m)
    }

    /// Whether it is a survey that says nothing of the way from the collar to its first station.
    pub fn starts_below_collar(&self) -> bool {
        self.is_curved && self.stations[0].0 > 0.0
    }
}

fn from_points(points: &[(f64, DVec3)]) -> Result<Vec<(f64, HolePose)>, String> {
    let station = |index: usize| {
        let leg = index.min(points.len() - 2);
        let (from_depth, from) = points[leg];
        let (to_depth, to) = points[leg + 1];
        let axis =
            (to - from).try_normalize().ok_or(format!("depths {from_depth} and {to_depth} are at the same point"))?;
        Ok((points[index].0, HolePose { position_m: points[index].1, axis, azimuth_deg: 0.0 }))
    };
    (0..points.len()).map(station).collect()
}

fn from_survey(shots: &[(f64, SurveyShot)], collar_m: DVec3) -> Result<Vec<(f64, HolePose)>, String> {
    let mut stations: Vec<(f64, HolePose)> = Vec::new();
    for &(depth, shot) in shots {
        let axis = shot.axis();
        let position_m = match stations.last() {
            Some((_, last)) if dogleg_rad(last.axis, axis) > 3.0 => {
                return Err(format!("the hole turns back on itself at depth {depth}; check the inclination's sign"));
            }
            Some((last_depth, last)) => last.position_m + chord(last.axis, axis, depth - last_depth),
            None => collar_m + axis * depth,
        };
        stations.push((depth, HolePose { position_m, axis, azimuth_deg: shot.azimuth_deg }));
    }
    Ok(stations)
}

/// Exact for small angles too, which the arc cosine of a dot product is not.
fn dogleg_rad(from: DVec3, to: DVec3) -> f64 {
    from.cross(to).length().atan2(from.dot(to))
}

/// From end to end of the circular arc of this length that joins two directions.
fn chord(from: DVec3, to: DVec3, length_m: f64) -> DVec3 {
    let half = dogleg_rad(from, to) / 2.0;
    let ratio = if half < 1e-9 { 1.0 } else { half.tan() / half };
    (from + to) * (length_m / 2.0 * ratio)
}
