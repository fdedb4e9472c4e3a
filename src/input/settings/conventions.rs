//! The ways in which a database may define each logged value, and their names in the setting `conventions`.

use serde_json::{Value, json};

use super::table::{Table, shown};
use crate::input::{
    fields::Field,
    text::{excerpt, fold},
};

const VERSION: u64 = 1;

/// One way to define one kind of value.
pub trait Convention: Copy + PartialEq {
    /// The standard one first, and then the plainer before the odder.
    fn all() -> Vec<Self>;
    /// It is stored in settings, and is never changed.
    fn name(self) -> String;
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

impl Convention for Alpha {
    fn all() -> Vec<Self> {
        vec![Self::FromAxis, Self::FromNormal]
    }

    fn name(self) -> String {
        if self == Self::FromAxis { "from-plane" } else { "from-normal" }.into()
    }
}

/// The line along the core that an angle round it starts from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reference {
    OwnBoh,
    Boh(usize),
    MeanBoh,
    /// An angle of the cylinder's own frame, in degrees.
    Fixed(u8),
}

/// How the angle round the core is counted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Beta {
    pub reference: Reference,
    pub is_anticlockwise: bool,
    /// From the top of the hole, or to the ellipse's up-hole end, which come to the same.
    pub is_opposite: bool,
}

impl Convention for Beta {
    fn all() -> Vec<Self> {
        use Reference::{Boh, Fixed, MeanBoh, OwnBoh};
        let references = [OwnBoh, Boh(0), MeanBoh, Boh(1), Fixed(90), Fixed(0)];
        let beta = |(reference, (is_opposite, is_anticlockwise))| Self { reference, is_anticlockwise, is_opposite };
        pairs(&references, &pairs(&[false, true], &[false, true])).into_iter().map(beta).collect()
    }

    fn name(self) -> String {
        let line = match self.reference {
            Reference::OwnBoh => "own-boh".into(),
            Reference::Boh(boh) => format!("boh{}", boh + 1),
            Reference::MeanBoh => "mean-boh".into(),
            Reference::Fixed(angle_deg) => format!("{angle_deg}-deg"),
        };
        let sense = if self.is_anticlockwise { "anticlockwise" } else { "clockwise" };
        format!("{sense} from {}{line}", if self.is_opposite { "opposite " } else { "" })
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
    pub bearing_deg: i16,
}

impl Convention for Attitude {
    fn all() -> Vec<Self> {
        let forms = pairs(&[Slope::Dip, Slope::NegativeDip, Slope::PolePlunge], &[0, -90, 90, 180]);
        let attitude = |(turn, (slope, bearing_deg))| Self { turn, slope, bearing_deg };
        pairs(&Beta::all(), &forms).into_iter().map(attitude).collect()
    }

    fn name(self) -> String {
        let slope = match self.slope {
            Slope::Dip => "dip",
            Slope::NegativeDip => "negative-dip",
            Slope::PolePlunge => "pole-plunge",
        };
        let bearing = match self.bearing_deg {
            0 => "direction",
            -90 => "right-hand-strike",
            90 => "left-hand-strike",
            _ => "pole-trend",
        };
        format!("{slope}, {bearing}, {}", self.turn.name())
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
    pub shift_cm: i8,
}

/// A shift in words. Names are matched without their signs.
fn shifted(cm: i8) -> String {
    if cm == 0 { String::new() } else { format!(" {} {} cm", if cm < 0 { "less" } else { "plus" }, cm.abs()) }
}

impl Convention for Depth {
    fn all() -> Vec<Self> {
        use Place::{Axis, Boh, DownHoleEnd, FirstPoint, MeanOfPoints, UpHoleEnd};
        let places = pairs(&[false, true], &[Axis, MeanOfPoints, Boh, FirstPoint, UpHoleEnd, DownHoleEnd]);
        let depth = |((is_reversed, place), shift_cm)| Self { place, is_reversed, shift_cm };
        pairs(&places, &[0, -15, -30, 15]).into_iter().map(depth).collect()
    }

    fn name(self) -> String {
        let place = match self.place {
            Place::Axis => "axis",
            Place::MeanOfPoints => "mean-of-points",
            Place::Boh => "boh",
            Place::FirstPoint => "first-point",
            Place::UpHoleEnd => "up-hole-end",
            Place::DownHoleEnd => "down-hole-end",
        };
        format!("{place}{}{}", if self.is_reversed { " reversed" } else { "" }, shifted(self.shift_cm))
    }
}

/// What `prof_man` holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ProfMan {
    /// From the row's depth. With `None` it is the depth of the row's first structure.
    pub offset_cm: Option<i8>,
    pub is_in_cm: bool,
}

impl Convention for ProfMan {
    fn all() -> Vec<Self> {
        let offsets = [Some(0), Some(15), Some(30), Some(-15), Some(-30), None];
        pairs(&[false, true], &offsets).into_iter().map(|(is_in_cm, offset_cm)| Self { offset_cm, is_in_cm }).collect()
    }

    fn name(self) -> String {
        let what = self.offset_cm.map_or("first-structure".into(), |cm| format!("row-depth{}", shifted(cm)));
        format!("{what}, in {}", if self.is_in_cm { "cm" } else { "m" })
    }
}

/// The conventions that the settings state.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Stated {
    pub depth: Option<Depth>,
    pub alpha: Option<Alpha>,
    pub beta: Option<Beta>,
    pub dip: Option<Attitude>,
    pub prof_man: Option<ProfMan>,
}

fn named<C: Convention>(field: &Field) -> Result<Option<C>, String> {
    let text = field.text()?;
    let found = C::all().into_iter().find(|convention| fold(&convention.name()) == fold(&text));
    let advice =
        || format!("is {}, an unknown convention; the standard one is `{}`", excerpt(&text), C::all()[0].name());
    found.map(Some).ok_or_else(|| field.error(advice()))
}

impl Stated {
    /// Lays a table over `start`.
    pub(super) fn read(field: &Field, start: Self) -> Result<Self, String> {
        let table = Table::open(field, VERSION, &["depth", "alpha", "beta", "dip", "prof_man"])?;
        Ok(Self {
            depth: table.get("depth", named, start.depth)?,
            alpha: table.get("alpha", named, start.alpha)?,
            beta: table.get("beta", named, start.beta)?,
            dip: table.get("dip", named, start.dip)?,
            prof_man: table.get("prof_man", named, start.prof_man)?,
        })
    }

    pub(super) fn printed(&self) -> Value {
        fn entry(key: &str, convention: Option<impl Convention>) -> (&str, Value, bool) {
            (key, json!(convention.map(Convention::name)), convention.is_some())
        }
        shown([
            ("version", VERSION.into(), true),
            entry("depth", self.depth),
            entry("alpha", self.alpha),
            entry("beta", self.beta),
            entry("dip", self.dip),
            entry("prof_man", self.prof_man),
        ])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_two_conventions_of_a_kind_share_a_name() {
        fn are_distinct<C: Convention>() -> bool {
            C::all().into_iter().map(|it| fold(&it.name())).collect::<HashSet<_>>().len() == C::all().len()
        }
        assert!(are_distinct::<Alpha>() && are_distinct::<Beta>() && are_distinct::<Attitude>());
        assert!(are_distinct::<Depth>() && are_distinct::<ProfMan>());
    }
}
