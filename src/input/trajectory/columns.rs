//! What a trajectory's columns mean, going by their names.

use super::units::Unit;
use crate::input::{
    table::{Row, Table},
    text::fold,
};

pub const NEEDS: &str =
    "needs depth, east, north, elevation (or este, norte, elevacion), or depth, azimuth, inclination";

const HOLE_WORDS: [&str; 14] = [
    "hole",
    "drillhole",
    "borehole",
    "bh",
    "dh",
    "ddh",
    "well",
    "wellbore",
    "sondaje",
    "sondeo",
    "pozo",
    "taladro",
    "barreno",
    "collar",
];
const ID_WORDS: [&str; 11] = ["", "id", "name", "no", "number", "num", "code", "nombre", "numero", "nro", "codigo"];
const DEPTH: &[&str] = &["depth", "md", "measureddepth", "profundidad", "prof", "at", "from", "desde"];
const POINT: [&[&str]; 3] = [
    &["este", "east", "easting", "x"],
    &["norte", "north", "northing", "y"],
    &["elevacion", "elevation", "cota", "up", "rl", "z"],
];
const AZIMUTH: &[&str] = &["azimuth", "azimut", "azi", "az", "azm", "azim"];
/// What tells one azimuth from another in a file that has several.
const NORTHS: &[&str] =
    &["grid", "true", "mag", "magnetic", "magnetico", "utm", "local", "mine", "raw", "corrected", "corregido", "real"];
/// The names that state their convention come first, so that they win over one that does not.
const INCLINATIONS: [(Convention, &[&str]); 6] = [
    (Convention::Up, &["inclinationfromhorizontal", "inclinationup", "dipup"]),
    (Convention::Down, &["inclinationdown", "dipdown"]),
    (Convention::FromVertical, &["inclinationfromvertical", "incfromvertical", "inclinaciondesdelavertical"]),
    (Convention::Unstated, &["inclination", "inclinacion"]),
    (Convention::Dip, &["dip", "manteo", "buzamiento"]),
    (Convention::Abbreviated, &["inc", "incl"]),
];

/// What an inclination's column says about how it is measured.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Convention {
    /// From the horizontal, and positive upward. This is ours.
    Up,
    /// From the horizontal, and positive downward.
    Down,
    /// From straight down, as oil wells are surveyed.
    FromVertical,
    Unstated,
    /// From the horizontal, with either sign.
    Dip,
    /// `inc`, which is mostly the oil industry's spelling.
    Abbreviated,
}

#[derive(Debug, Clone)]
pub struct Column {
    pub index: usize,
    pub name: String,
    /// Where the file states one for the whole column.
    pub unit: Option<Unit>,
    pub is_angle: bool,
}

impl Column {
    /// The first of `spellings` that is among `names`, perhaps with a unit after it.
    fn find(names: &[String], spellings: &[&str], is_angle: bool) -> Option<Self> {
        let folded: Vec<String> = names.iter().map(|name| fold(&name.replace('\'', "ft").replace('º', ""))).collect();
        let at = |spelling: &str, index: usize| {
            let unit = match folded[index].strip_prefix(spelling)? {
                "" => None,
                rest => {
                    let unit = Unit::named(rest).or_else(|| Unit::named(rest.strip_prefix("in")?));
                    Some(unit.filter(|unit| unit.is_angle() == is_angle)?)
                }
            };
            Some(Self { index, name: names[index].clone(), unit, is_angle })
        };
        spellings.iter().find_map(|spelling| (0..names.len()).find_map(|index| at(spelling, index)))
    }

    fn inclination(names: &[String]) -> Option<(Convention, Self)> {
        INCLINATIONS.iter().find_map(|&(convention, spellings)| Some((convention, Self::find(names, spellings, true)?)))
    }
}

pub struct Columns {
    pub depth: Column,
    /// East, north and elevation, or else azimuth and inclination.
    pub others: Vec<Column>,
    /// Set for a survey.
    pub convention: Option<Convention>,
}

impl Columns {
    /// The columns of points, or else of a survey.
    pub fn find(names: &[String]) -> Option<Self> {
        let others: Option<_> = POINT.iter().map(|spellings| Column::find(names, spellings, false)).collect();
        let depth = Column::find(names, DEPTH, false)?;
        others.map(|others| Self { depth, others, convention: None }).or_else(|| Self::of_survey(names))
    }

    pub fn of_survey(names: &[String]) -> Option<Self> {
        let (convention, inclination) = Column::inclination(names)?;
        let others = vec![Column::find(names, AZIMUTH, true)?, inclination];
        Some(Self { depth: Column::find(names, DEPTH, false)?, others, convention: Some(convention) })
    }

    /// What a header lacks, if it has two of a survey's three columns.
    pub fn lacking(names: &[String]) -> Option<&'static str> {
        let has = [Column::find(names, DEPTH, false), Column::find(names, AZIMUTH, true)].map(|it| it.is_some());
        match (has, Column::inclination(names).is_some()) {
            ([false, true], true) => Some("depth"),
            ([true, false], true) => Some("azimuth"),
            ([true, true], false) => Some("inclination"),
            _ => None,
        }
    }

    pub fn is_survey(&self) -> bool {
        self.convention.is_some()
    }

    pub fn all(&self) -> impl Iterator<Item = &Column> {
        [&self.depth].into_iter().chain(&self.others)
    }

    pub fn check_unique(&self, names: &[String]) -> Result<(), String> {
        match self.all().find(|column| names.iter().filter(|name| fold(name) == fold(&column.name)).count() > 1) {
            Some(column) => Err(format!("has two columns called {}; keep one", column.name)),
            None => Ok(()),
        }
    }

    /// Refuses a survey with a second column of azimuths that says otherwise than the first.
    pub fn check_one_azimuth(&self, table: &Table) -> Result<(), String> {
        let Some(own) = self.others.first().filter(|_| self.is_survey()) else { return Ok(()) };
        let is_azimuth = |name: &str| {
            let rests = AZIMUTH.iter().filter_map(|word| name.strip_prefix(word).or_else(|| name.strip_suffix(word)));
            rests.map(|rest| rest.trim_end_matches("deg")).any(|rest| rest.is_empty() || NORTHS.contains(&rest))
        };
        let differs = |index| table.rows.iter().any(|row| !["", row.cell(own.index)].contains(&row.cell(index)));
        match table.header.iter().enumerate().find(|&(index, name)| is_azimuth(&fold(name)) && differs(index)) {
            Some((_, other)) => Err(format!("has two columns of azimuths, {} and {other}; keep one", own.name)),
            None => Ok(()),
        }
    }

    /// Whether a row is a remark: it has one cell, of several words.
    fn is_remark(row: &Row) -> bool {
        let mut filled = row.cells.iter().filter(|cell| !cell.is_empty());
        let is_words = filled.next().is_some_and(|cell| cell.contains(' ') && !cell.starts_with(char::is_numeric));
        is_words && filled.next().is_none()
    }

    /// Whether a row holds only units. It may have a dash in place of any of them, or of all.
    fn is_row_of_units(&self, row: &Row) -> bool {
        let is_unit = |column: &Column| Unit::named(row.cell(column.index)).is_some();
        let is_blank = |cell: &str| fold(cell).is_empty();
        is_unit(&self.depth)
            || (is_blank(row.cell(self.depth.index)) && self.others.iter().any(is_unit))
            || row.cells.iter().all(is_blank)
    }

    /// Adds the units that stand in a row of their own under the header, in the title above it or in a remark below.
    pub fn take_units(&mut self, table: &mut Table) -> Result<(), String> {
        if table.rows.first().is_some_and(|row| self.is_row_of_units(row)) {
            let row = table.rows.remove(0);
            // It may stand again above each hole.
            table.rows.retain(|other| other.cells != row.cells);
            for column in [&mut self.depth].into_iter().chain(&mut self.others) {
                let stated = Unit::named(row.cell(column.index));
                let is_at_odds =
                    |unit: Unit| unit.is_angle() != column.is_angle || column.unit.is_some_and(|own| own != unit);
                if stated.is_some_and(is_at_odds) {
                    return Err(format!("line {} gives a unit that does not suit column {}", row.line, column.name));
                }
                column.unit = column.unit.or(stated);
            }
        }
        while let Some(remark) = table.rows.pop_if(|row| Self::is_remark(row)) {
            table.title += &format!("\n{}", remark.cells.as_slice());
        }
        if self.depth.unit.is_none() {
            self.depth.unit = Unit::in_title(&table.title)?;
        }
        Ok(())
    }
}

pub fn is_hole_column(name: &str) -> bool {
    let name = fold(name);
    HOLE_WORDS.iter().any(|word| {
        name.strip_prefix(word).or_else(|| name.strip_suffix(word)).is_some_and(|rest| ID_WORDS.contains(&rest))
    })
}
