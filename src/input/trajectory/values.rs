//! A trajectory's cells as metres and degrees, with the rows that hold no data left out.

use glam::DVec3;

use super::{
    columns::{Column, Columns, Convention},
    sheet::Worksheet,
    station::{Measure, SurveyShot, Waypoint},
    units::{self, Unit},
};
use crate::input::{
    limits,
    number::{self, Notation},
    table::Row,
    text::{excerpt, fold},
};

/// What stands for a missing number, folded. A dash folds to nothing.
const NO_DATA_WORDS: [&str; 8] = ["", "null", "nan", "na", "nd", "sd", "none", "nodata"];
/// Survey tools write these, or their negatives, for a reading that failed.
const NO_DATA_NUMBERS: [f64; 11] =
    [999.0, 999.25, 999.9, 999.99, 9999.0, 9999.25, 9999.9, 9999.99, 99_999.0, 999_999.0, 9_999_999.0];
/// These stand for a failed reading too, but only in an angle. Their positives are ordinary azimuths.
const NO_DATA_ANGLES: [f64; 3] = [-99.0, -99.9, -99.99];
/// Other tools write the largest number that they can for a failed reading, such as 1e30.
const NO_DATA_ABOVE: f64 = 1e20;
/// An azimuth may have gone once round either way. Beyond that it is some other number.
const AZIMUTHS_DEG: std::ops::RangeInclusive<f64> = -360.0..=720.0;
/// Within this of the vertical a tool may give no azimuth. Taking the hole as vertical costs under 2 m in 100.
const NO_AZIMUTH_DEG: f64 = 1.0;

/// Reads the rows of one file.
pub struct Reader<'a> {
    sheet: &'a Worksheet,
    columns: &'a Columns,
    unit_columns: Vec<usize>,
    reading: Notation,
}

impl<'a> Reader<'a> {
    pub fn new(sheet: &'a Worksheet, columns: &'a Columns) -> Self {
        let header = &sheet.table.header;
        // Whatever it is called, a column that says nothing but `ft` gives the unit.
        let says_feet = |index: usize| {
            let mut words = sheet.table.rows.iter().map(|row| row.cell(index)).filter(|word| !word.is_empty());
            words.next().is_some_and(units::is_surely_feet) && words.all(units::is_surely_feet)
        };
        let unit_columns =
            (0..header.len()).filter(|&index| units::is_unit_column(&header[index]) || says_feet(index)).collect();
        let indices: Vec<usize> = columns.all().map(|column| column.index).collect();
        // JSON's own numbers have points, whatever its strings have.
        let reading = if sheet.is_json { Notation::Unknown } else { sheet.table.reading(&indices) };
        Self { sheet, columns, unit_columns, reading }
    }

    /// The stations of these rows, with a note for what was converted or left out.
    pub fn stations(&self, rows: &[&Row], notes: &mut Vec<String>) -> Result<Vec<Waypoint>, String> {
        let mut stations = Vec::new();
        let mut skipped = Vec::new();
        let mut stated = Vec::new();
        for row in rows {
            match self.station(row)? {
                Some(station) => {
                    stations.push(station);
                    stated.push((row, self.depth_unit(row)?));
                }
                None => skipped.push(row),
            }
        }
        if let Some((_, Some(unit))) = stated.iter().find(|(_, unit)| unit.is_some_and(|unit| unit.size() != 1.0)) {
            if let Some((row, _)) = stated.iter().find(|(_, unit)| unit.is_none()) {
                return Err(format!(
                    "{} gives no unit, and other rows are not in metres; add it",
                    self.sheet.place(row)
                ));
            }
            let name = if (unit.size() - units::FOOT_M).abs() < 1e-3 { "in feet" } else { "not in metres" };
            notes.push(format!("the trajectory's depths are {name}; they were converted to metres"));
        }
        if let Some(first) = skipped.first() {
            let cells = self.columns.all().map(|column| first.cell(column.index)).collect::<Vec<_>>().join(", ");
            let more = if skipped.len() > 1 { format!(", as were {} more", skipped.len() - 1) } else { String::new() };
            let what = format!("{} ({}) has a blank or a no-data value", self.sheet.place(first), excerpt(&cells));
            if stations.is_empty() {
                return Err(format!("has no whole station: {what}"));
            }
            notes.push(format!("the trajectory's {what}, and was left out{more}"));
        }
        Ok(stations)
    }

    /// There is none if any of the row's numbers is missing, except the azimuth of a vertical hole.
    pub fn station(&self, row: &Row) -> Result<Option<Waypoint>, String> {
        let depth_unit = self.depth_unit(row)?;
        let value = |column: &Column| {
            let cause = |cause| format!("{}, column {}: {cause}", self.sheet.place(row), column.name);
            self.value(row.cell(column.index), column, depth_unit).map_err(cause)
        };
        let values = self.columns.all().map(value).collect::<Result<Vec<_>, _>>()?;
        if let (Some(convention), &[Some(depth_m), None, Some(given_deg)]) = (self.columns.convention, &values[..]) {
            return Ok(vertical(given_deg, convention).map(|shot| (depth_m, Measure::SurveyShot(shot))));
        }
        let Some(values) = values.into_iter().collect::<Option<Vec<f64>>>() else { return Ok(None) };
        let measure = match self.columns.convention {
            None => Measure::Point(DVec3::from_slice(&values[1..])),
            Some(convention) => Measure::SurveyShot(
                shot(values[1], values[2], convention)
                    .map_err(|cause| format!("{}: {cause}", self.sheet.place(row)))?,
            ),
        };
        Ok(Some((values[0], measure)))
    }

    /// The unit that the depth's cell, its column or its row states. They must not differ.
    fn depth_unit(&self, row: &Row) -> Result<Option<Unit>, String> {
        let depth = &self.columns.depth;
        let mut stated: Vec<Unit> = depth.unit.into_iter().collect();
        stated.extend(Unit::named(number::split_unit(row.cell(depth.index)).1));
        for word in self.unit_columns.iter().map(|&index| row.cell(index)).filter(|word| !word.is_empty()) {
            let unknown =
                || format!("{}: {} is an unknown unit; expected m or ft", self.sheet.place(row), excerpt(word));
            stated.push(Unit::named(word).ok_or_else(unknown)?);
        }
        stated.retain(|unit| !unit.is_angle());
        if stated.iter().any(|unit| *unit != stated[0]) {
            return Err(format!("{} has two different units for its depth; keep one", self.sheet.place(row)));
        }
        Ok(stated.first().copied())
    }

    /// A coordinate with no unit of its own has the depth's.
    fn value(&self, cell: &str, column: &Column, depth_unit: Option<Unit>) -> Result<Option<f64>, String> {
        if cell == "\\N" || NO_DATA_WORDS.contains(&fold(cell).as_str()) {
            return Ok(None);
        }
        let (digits, word) = number::split_unit(cell);
        let own_unit = Unit::named(word).filter(|unit| unit.is_angle() == column.is_angle);
        let reading = if column.is_angle && self.sheet.is_json { Notation::Decimal } else { self.reading };
        let value = number::parse(if own_unit.is_some() { digits } else { cell }, reading)?;
        // A depth or a coordinate can really be 999.
        let can_be_missing = value < 0.0 || column.is_angle;
        if value.abs() > NO_DATA_ABOVE
            || (can_be_missing && NO_DATA_NUMBERS.contains(&value.abs()))
            || (column.is_angle && NO_DATA_ANGLES.contains(&value))
        {
            return Ok(None);
        }
        if value.abs() > limits::DISTANCE_M {
            return Err("is out of range".into());
        }
        let unit = own_unit.or(column.unit).or(depth_unit.filter(|_| !column.is_angle));
        Ok(Some(value * unit.map_or(1.0, Unit::size)))
    }
}

/// The shot of a station with no azimuth, if it is so steep that it needs none.
fn vertical(given_deg: f64, convention: Convention) -> Option<SurveyShot> {
    let steep =
        shot(0.0, given_deg, convention).ok().filter(|shot| 90.0 - shot.inclination_deg.abs() <= NO_AZIMUTH_DEG)?;
    Some(SurveyShot { inclination_deg: 90_f64.copysign(steep.inclination_deg), ..steep })
}

fn shot(azimuth_deg: f64, given_deg: f64, convention: Convention) -> Result<SurveyShot, String> {
    /// A right angle in radians is written with few digits, and may come out just over 90°.
    const ROUNDING_DEG: f64 = 0.05;
    if !AZIMUTHS_DEG.contains(&azimuth_deg) {
        return Err(format!("the azimuth is {azimuth_deg}; expected 0 to 360. If it means no data, leave it blank"));
    }
    let (inclination_deg, expected) = match convention {
        Convention::FromVertical => (given_deg - 90.0, "0 (down) to 180"),
        Convention::Down => (-given_deg, "90 (down) to -90"),
        _ => (
            given_deg,
            "-90 (down) to 90. If it is measured from the vertical, call the column inclination_from_vertical",
        ),
    };
    if inclination_deg.abs() > 90.0 + ROUNDING_DEG {
        return Err(format!("the inclination is {given_deg}; expected {expected}"));
    }
    Ok(SurveyShot { azimuth_deg: azimuth_deg.rem_euclid(360.0), inclination_deg: inclination_deg.clamp(-90.0, 90.0) })
}
