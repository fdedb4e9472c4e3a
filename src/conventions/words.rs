//! Each convention in a sentence.

use crate::input::conventions::{Alpha, Attitude, Beta, Convention, Depth, Place, ProfMan, Reference, Slope};

pub trait Worded: Convention {
    fn words(self) -> String;
}

impl Beta {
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

impl Worded for Alpha {
    fn words(self) -> String {
        let from = if self == Self::FromAxis { "the plane" } else { "the plane's normal" };
        format!("Alpha is the angle between {from} and the core's axis.")
    }
}

impl Worded for Beta {
    fn words(self) -> String {
        let sense = if self.is_anticlockwise { "anticlockwise" } else { "clockwise" };
        format!("Beta runs {sense}, looking down-hole, from {} to the ellipse's down-hole end.", self.line())
    }
}

impl Worded for Attitude {
    fn words(self) -> String {
        let slope = match self.slope {
            Slope::Dip => "the plane's slope",
            Slope::NegativeDip => "the plane's slope, written as negative",
            Slope::PolePlunge => "the plunge of the plane's pole",
        };
        let bearing = match self.bearing_deg {
            0 => "the bearing that it slopes towards",
            -90 => "its strike by the right-hand rule",
            90 => "its strike by the left-hand rule",
            _ => "the trend of its pole",
        };
        let mirrored = if self.turn.is_anticlockwise { ", and the core mirrored" } else { "" };
        format!("Dip is {slope} and dip direction is {bearing}, with {} on the low side{mirrored}.", self.turn.line())
    }
}

impl Worded for Depth {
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
        let row = match self.shift_cm {
            0 => "that of the core's shallower end",
            -15 => "that of the core's centre",
            -30 => "that of the core's deeper end",
            _ => "0.15 m short of the core",
        };
        format!("A structure's depth is {place}{reversed}, and a row's depth is {row}.")
    }
}

impl Worded for ProfMan {
    fn words(self) -> String {
        let what = match self.offset_m() {
            Some(0.0) => "the row's depth".into(),
            Some(offset_m) => format!("the row's depth {offset_m:+.2} m"),
            None => "the depth of the row's first structure".into(),
        };
        format!("prof_man is {what}, in {}.", if self.is_in_cm { "centimetres" } else { "metres" })
    }
}
