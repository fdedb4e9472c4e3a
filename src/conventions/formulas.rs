//! What each [convention](crate::input::conventions) gives for a structure.

use super::geometry::{Geometry, trend_and_plunge};
use crate::{
    input::conventions::{Alpha, Attitude, Beta, Depth, Place, ProfMan, Reference, Slope},
    scene::LENGTH_M,
};

impl Alpha {
    /// From the documented alpha to this one, and also back.
    pub fn convert(self, alpha_deg: f64) -> f64 {
        if self == Self::FromAxis { alpha_deg } else { 90.0 - alpha_deg }
    }
}

impl Beta {
    pub fn of(self, geometry: &Geometry) -> f64 {
        let from_deg = match self.reference {
            Reference::OwnBoh => geometry.boh_deg[geometry.own_boh],
            Reference::Boh(boh) => geometry.boh_deg[boh],
            Reference::MeanBoh => geometry.mean_boh_deg,
            Reference::Fixed(angle_deg) => angle_deg.into(),
        };
        let turn_deg = (geometry.down_hole_end_deg() - from_deg) * self.sense();
        (turn_deg + if self.is_opposite { 180.0 } else { 0.0 }).rem_euclid(360.0)
    }

    pub fn sense(self) -> f64 {
        if self.is_anticlockwise { -1.0 } else { 1.0 }
    }

    /// The BOHs that it may depend on.
    pub fn bohs(self, geometry: &Geometry) -> Vec<usize> {
        match self.reference {
            Reference::OwnBoh => vec![geometry.own_boh, geometry.boh_of_points],
            Reference::Boh(boh) => vec![boh],
            Reference::MeanBoh => vec![0, 1],
            Reference::Fixed(_) => Vec::new(),
        }
    }
}

impl Attitude {
    /// The dip and the dip direction as they would be logged, and the true dip.
    pub fn of(self, geometry: &Geometry) -> Option<[f64; 3]> {
        let pole = geometry.heading?.pole(geometry.alpha_deg(), self.turn.of(geometry));
        let [trend_deg, plunge_deg] = trend_and_plunge(pole);
        let dip_deg = 90.0 - plunge_deg;
        Some([self.convert(dip_deg), (trend_deg + 180.0 + f64::from(self.bearing_deg)).rem_euclid(360.0), dip_deg])
    }

    /// From the true dip to this one, and also back.
    pub fn convert(self, dip_deg: f64) -> f64 {
        match self.slope {
            Slope::Dip => dip_deg,
            Slope::NegativeDip => -dip_deg,
            Slope::PolePlunge => 90.0 - dip_deg,
        }
    }

    /// The trend and the plunge of the pole that logged values stand for.
    pub fn pole(self, dip_deg: f64, direction_deg: f64) -> [f64; 2] {
        [(direction_deg - f64::from(self.bearing_deg) + 180.0).rem_euclid(360.0), 90.0 - self.convert(dip_deg)]
    }
}

impl Depth {
    /// From the core's shallower end.
    pub fn along_m(self, geometry: &Geometry) -> Option<f64> {
        let Geometry { plane, points_m, radius_m, .. } = geometry;
        let at = |theta_deg: f64| plane.axis_z_m().map(|_| plane.z_m(theta_deg.to_radians(), *radius_m));
        let z_m = match self.place {
            Place::Axis => plane.axis_z_m()?,
            Place::MeanOfPoints => points_m.iter().map(|point| point.z).sum::<f64>() / 3.0,
            Place::Boh => at(geometry.boh_deg[geometry.own_boh])?,
            Place::FirstPoint => points_m[0].z,
            Place::UpHoleEnd => at(geometry.down_hole_end_deg() + 180.0)?,
            Place::DownHoleEnd => at(geometry.down_hole_end_deg())?,
        };
        Some(if self.is_reversed { LENGTH_M - z_m } else { z_m })
    }
}

impl ProfMan {
    /// How many of its units make a metre.
    pub fn per_metre(self) -> f64 {
        if self.is_in_cm { 100.0 } else { 1.0 }
    }

    pub fn offset_m(self) -> Option<f64> {
        self.offset_cm.map(|cm| f64::from(cm) / 100.0)
    }
}
