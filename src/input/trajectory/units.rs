//! The units that a trajectory may state, and the words for them.

use crate::input::text::fold;

pub const FOOT_M: f64 = 0.3048;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unit {
    /// With its size in metres.
    Length(f64),
    /// With its size in degrees.
    Angle(f64),
}

const METRE: Unit = Unit::Length(1.0);
const FOOT: Unit = Unit::Length(FOOT_M);
const DEGREE: Unit = Unit::Angle(1.0);
const WORDS: [(Unit, &[&str]); 9] = [
    (METRE, &["m", "mt", "mts", "metre", "metres", "meter", "meters", "metro", "metros", "metric", "msnm", "masl"]),
    (FOOT, &["ft", "f", "feet", "foot", "pie", "pies", "imperial"]),
    (Unit::Length(1200.0 / 3937.0), &["usft", "ftus", "usfeet", "ussurveyfeet", "ussurveyfoot"]),
    (Unit::Length(3.0 * FOOT_M), &["yd", "yard", "yards"]),
    (Unit::Length(0.01), &["cm"]),
    (Unit::Length(0.001), &["mm"]),
    (DEGREE, &["deg", "degs", "degree", "degrees", "grados"]),
    (Unit::Angle(180.0 / std::f64::consts::PI), &["rad", "radian", "radians", "radianes"]),
    (Unit::Angle(0.9), &["gon", "gons"]),
];

impl Unit {
    /// The unit that a word or a sign such as `°` stands for.
    pub fn named(text: &str) -> Option<Self> {
        match text.trim_matches(['(', ')', '[', ']', ' ']) {
            "'" | "′" | "’" => Some(FOOT),
            "°" | "º" => Some(DEGREE),
            word => {
                let word = fold(word);
                WORDS.iter().find(|(_, words)| words.contains(&word.as_str())).map(|&(unit, _)| unit)
            }
        }
    }

    /// Feet, where the text above a table speaks of them. Text that speaks of metres too settles nothing.
    pub fn in_title(title: &str) -> Result<Option<Self>, String> {
        let words = || title.split(|character: char| !character.is_alphabetic());
        match (words().any(is_surely_feet), words().any(|word| Self::named(word) == Some(METRE))) {
            (true, true) => {
                Err("speaks of both feet and metres above its header; call the column depth_ft or depth_m".into())
            }
            (is_feet, _) => Ok(is_feet.then_some(FOOT)),
        }
    }

    /// In metres or in degrees.
    pub fn size(self) -> f64 {
        let (Self::Length(size) | Self::Angle(size)) = self;
        size
    }

    pub fn is_angle(self) -> bool {
        matches!(self, Self::Angle(_))
    }
}

/// The other words for a foot also stand in names, such as hole F-12 and Pie de Palo.
pub fn is_surely_feet(word: &str) -> bool {
    ["ft", "feet", "pies"].iter().any(|feet| word.eq_ignore_ascii_case(feet))
}

/// Whether a column gives the unit of each row's lengths.
pub fn is_unit_column(name: &str) -> bool {
    let name = fold(name);
    let subjects =
        ["", "depth", "md", "length", "distance", "measure", "ofmeasure", "profundidad", "medida", "demedida"];
    ["unit", "units", "uom", "unidad", "unidades"].iter().any(|word| {
        name.strip_prefix(word).or_else(|| name.strip_suffix(word)).is_some_and(|subject| subjects.contains(&subject))
    })
}
