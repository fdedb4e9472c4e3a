//! The ways in which a database may define each logged value. The first of each kind is the documented one.

use super::super::geometry::{Geometry, trend_and_plunge};
use crate::scene::{LENGTH_M, MIDDLE_M};

/// A kind of formula.
pub trait Formula: Copy + PartialEq {
    /// The documented one first, and then the plainer before the odder.
    fn all() -> Vec<Self>;
    fn words(self) -> String;
}

/// Every pairing of two lists, with the second varying fastest.
fn pairs<A: Copy, B: Copy>(first: &[A], second: &[B]) -> Vec<(A, B)> {
    first.iter().flat_map(|&a| second.iter().map(move |&b| (a, b))).collect()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Alpha {
    FromAxis,
    FromNormal,
}

impl Alpha {
    /// From the documented alpha to this one, and also back.
    pub fn convert(self, alpha_deg: f64) -> f64 {
        if self == Self::FromAxis { alpha_deg } else { 90.0 - alpha_deg }
    }
}

impl Formula for Alpha {
    fn all() -> Vec<Self> {
        vec![Self::FromAxis, Self::FromNormal]
    }

    fn words(self) -> String {
        let from = if self == Self::FromAxis { "the plane" } else { "the plane's normal" };
        format!("Alpha is the angle between {from} and the core's axis.")
    }
}

/// The line along the core that an angle round it starts from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reference {
    OwnBoh,
    Boh(usize),
    MeanBoh,
    /// An angle of the cylinder's own frame, in degrees.
    Fixed(f64),
}

/// How the angle round the core is counted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Beta {
    pub reference: Reference,
    pub is_anticlockwise: bool,
    /// From the top of the hole, or to the ellipse's up-hole end, which come to the same.
    pub is_opposite: bool,
}

impl Beta {
    pub fn of(self, geometry: &Geometry) -> f64 {
        let from_deg = match self.reference {
            Reference::OwnBoh => geometry.boh_deg[geometry.own_boh],
            Reference::Boh(boh) => geometry.boh_deg[boh],
            Reference::MeanBoh => geometry.mean_boh_deg,
            Reference::Fixed(angle_deg) => angle_deg,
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

    fn line(self) -> String {
        let line = match self.reference {
            Reference::OwnBoh => "the BOH of the trio's half".into(),
            Reference::Boh(boh) => format!("BOH{}", boh + 1),
            Reference::MeanBoh => "the mean of the two BOHs".into(),
            Reference::Fixed(angle_deg) => format!("the cylinder's own {angle_deg}°"),
        };
        if self.is_opposite { format!("the side opposite {line}") } else { line }
    }
}

impl Formula for Beta {
    fn all() -> Vec<Self> {
        use Reference::{Boh, Fixed, MeanBoh, OwnBoh};
        let references = [OwnBoh, Boh(0), MeanBoh, Boh(1), Fixed(90.0), Fixed(0.0)];
        let beta = |(reference, (is_opposite, is_anticlockwise))| Self { reference, is_anticlockwise, is_opposite };
        pairs(&references, &pairs(&[false, true], &[false, true])).into_iter().map(beta).collect()
    }

    fn words(self) -> String {
        let sense = if self.is_anticlockwise { "anticlockwise" } else { "clockwise" };
        format!("Beta runs {sense}, looking down-hole, from {} to the ellipse's down-hole end.", self.line())
    }
}

/// How a plane's slope is written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Slope {
    Dip,
    NegativeDip,
    PolePlunge,
}

/// How the core is turned in the hole, and how the plane's attitude is then written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Attitude {
    /// The angle from the low side of the hole.
    pub turn: Beta,
    pub slope: Slope,
    /// Added to the dip direction.
    pub bearing_deg: f64,
}

impl Attitude {
    /// The dip and the dip direction as they would be logged, and the true dip.
    pub fn of(self, geometry: &Geometry) -> Option<[f64; 3]> {
        let pole = geometry.heading?.pole(geometry.alpha_deg(), self.turn.of(geometry));
        let [trend_deg, plunge_deg] = trend_and_plunge(pole);
        let dip_deg = 90.0 - plunge_deg;
        Some([self.convert(dip_deg), (trend_deg + 180.0 + self.bearing_deg).rem_euclid(360.0), dip_deg])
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
        [(direction_deg - self.bearing_deg + 180.0).rem_euclid(360.0), 90.0 - self.convert(dip_deg)]
    }
}

impl Formula for Attitude {
    fn all() -> Vec<Self> {
        let forms = pairs(&[Slope::Dip, Slope::NegativeDip, Slope::PolePlunge], &[0.0, -90.0, 90.0, 180.0]);
        let attitude = |(turn, (slope, bearing_deg))| Self { turn, slope, bearing_deg };
        pairs(&Beta::all(), &forms).into_iter().map(attitude).collect()
    }

    fn words(self) -> String {
        let slope = match self.slope {
            Slope::Dip => "the plane's slope",
            Slope::NegativeDip => "the plane's slope, written as negative",
            Slope::PolePlunge => "the plunge of the plane's pole",
        };
        let bearing = match self.bearing_deg as i32 {
            0 => "the bearing that it slopes towards",
            -90 => "its strike by the right-hand rule",
            90 => "its strike by the left-hand rule",
            _ => "the trend of its pole",
        };
        let mirrored = if self.turn.is_anticlockwise { ", and the core mirrored" } else { "" };
        format!("Dip is {slope} and dip direction is {bearing}, with {} on the low side{mirrored}.", self.turn.line())
    }
}

/// The place on a structure whose depth is logged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    Axis,
    MeanOfPoints,
    Boh,
    FirstPoint,
    UpHoleEnd,
    DownHoleEnd,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Depth {
    pub place: Place,
    /// Whether the core's 30 cm end is the shallower.
    pub is_reversed: bool,
    /// From the row's depth to the core's shallower end.
    pub shift_m: f64,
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

impl Formula for Depth {
    fn all() -> Vec<Self> {
        use Place::{Axis, Boh, DownHoleEnd, FirstPoint, MeanOfPoints, UpHoleEnd};
        let places = pairs(&[false, true], &[Axis, MeanOfPoints, Boh, FirstPoint, UpHoleEnd, DownHoleEnd]);
        let depth = |((is_reversed, place), shift_m)| Self { place, is_reversed, shift_m };
        pairs(&places, &[0.0, -MIDDLE_M, -LENGTH_M, MIDDLE_M]).into_iter().map(depth).collect()
    }

    fn words(self) -> String {
        let place = match self.place {
            Place::Axis => "where its plane crosses the axis",
            Place::MeanOfPoints => "the mean of its three points",
            Place::Boh => "where its plane crosses the BOH",
            Place::FirstPoint => "that of its first point",
            Place::UpHoleEnd => "that of its ellipse's up-hole end",
            Place::DownHoleEnd => "that of its ellipse's down-hole end",
        };
        let reversed = if self.is_reversed { ", counted from the core's 30 cm end" } else { "" };
        let row = match (self.shift_m * 100.0).round() as i32 {
            0 => "that of the core's shallower end",
            -15 => "that of the core's centre",
            -30 => "that of the core's deeper end",
            _ => "0.15 m short of the core",
        };
        format!("A structure's depth is {place}{reversed}, and a row's depth is {row}.")
    }
}

/// What `prof_man` holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ProfMan {
    /// From the row's depth. With `None` it is the depth of the row's first structure.
    pub offset_m: Option<f64>,
    /// How many of its units make a metre.
    pub per_metre: f64,
}

impl Formula for ProfMan {
    fn all() -> Vec<Self> {
        let offsets = [Some(0.0), Some(MIDDLE_M), Some(LENGTH_M), Some(-MIDDLE_M), Some(-LENGTH_M), None];
        pairs(&[1.0, 100.0], &offsets).into_iter().map(|(per_metre, offset_m)| Self { offset_m, per_metre }).collect()
    }

    fn words(self) -> String {
        let what = match self.offset_m {
            Some(0.0) => "the row's depth".into(),
            Some(offset_m) => format!("the row's depth {offset_m:+.2} m"),
            None => "the depth of the row's first structure".into(),
        };
        format!("prof_man is {what}, in {}.", if self.per_metre == 1.0 { "metres" } else { "centimetres" })
    }
}
