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
    pub notes: Vec<String>,
}

impl Hole {
    /// A survey starts from `collar_m` at depth 0, straight to its first station. Points are where they say.
    pub fn new(trajectory: &Trajectory, collar_m: DVec3) -> Result<Self, String> {
        let mut notes = trajectory.notes.clone();
        let stations = match &trajectory.stations {
            Stations::Points(points) => from_points(points)?,
            Stations::Survey(shots) => from_survey(shots, collar_m)?,
        };
        let is_curved = matches!(trajectory.stations, Stations::Survey(_));
        if is_curved && stations[0].0 > 0.0 {
            notes.push(format!(
                "the survey starts at {} m; the hole is taken as straight from the collar to there",
                stations[0].0
            ));
        }
        Ok(Self { stations, is_curved, notes })
    }

    /// Beyond its ends the hole runs straight on; see [`Self::note_for`].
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

    /// Says so if `depth_m` is beyond the stations.
    pub fn note_for(&self, depth_m: f64) -> Option<String> {
        let first = self.stations[0].0;
        let last = self.stations[self.stations.len() - 1].0;
        (!(first - 1e-9..=last + 1e-9).contains(&depth_m)).then(|| {
            format!("depth {depth_m:.2} m is beyond the trajectory ({first} to {last} m), which was continued straight")
        })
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
