//! A drillhole's path as a file gives it: points or a survey, as a table or as JSON.
//!
//! A misread survey still draws a plausible hole, with every dip direction wrong. So what the file states is
//! converted, what it leaves in doubt is refused, and what is odd but possible earns a note. The steps are:
//! [`sheet`] finds the cells, [`columns`] their meaning, [`values`] their numbers in metres and degrees, [`holes`]
//! the rows of one hole, and [`sense`] asks whether a drill could have gone that way.

mod columns;
mod holes;
mod sense;
mod sheet;
mod station;
#[cfg(test)]
mod tests;
mod units;
mod values;

use glam::DVec3;
pub use holes::Wanted;
pub use station::SurveyShot;

use self::{
    columns::Columns,
    sheet::Worksheet,
    station::{Measure, SAME_DEPTH_M, Waypoint, shown},
};

/// Stations by strictly rising depth in metres.
#[derive(Debug, Clone, PartialEq)]
pub enum Stations {
    /// East, north and up. There are at least two.
    Points(Vec<(f64, DVec3)>),
    /// There is at least one.
    Survey(Vec<(f64, SurveyShot)>),
}

/// One hole of a trajectory file.
#[derive(Debug, Clone, PartialEq)]
pub struct Trajectory {
    pub stations: Stations,
    pub notes: Vec<String>,
}

impl Trajectory {
    /// Reads a file that holds one hole.
    #[cfg(test)]
    pub fn parse(text: &str) -> Result<Self, String> {
        Self::parse_hole(text, Wanted::Only)
    }

    /// Reads the `wanted` hole of a file.
    pub fn parse_hole(text: &str, wanted: Wanted) -> Result<Self, String> {
        let text = &*super::text::with_plain_spaces(text);
        let sheet = Worksheet::parse(text)?;
        let columns = Columns::find(&sheet.table.header).ok_or(columns::NEEDS)?;
        let angles = Columns::of_survey(&sheet.table.header).filter(|_| !columns.is_survey());
        let first = Self::read(sheet, columns, wanted);
        let Some(angles) = angles else { return first };
        // The file has both points and angles. Either may be unfit to read, but they must not contradict each other.
        match (first, Self::read(Worksheet::parse(text)?, angles, wanted)) {
            (Ok(path), Ok(survey)) => match (&path.stations, &survey.stations) {
                (Stations::Points(points), _) if points.iter().all(|(_, point)| *point == points[0].1) => Ok(survey),
                (Stations::Points(points), Stations::Survey(shots)) => sense::check_alike(points, shots).map(|()| path),
                _ => Ok(path),
            },
            (Err(cause), survey) => survey.map_err(|_| cause),
            (path, Err(_)) => path,
        }
    }

    fn read(mut sheet: Worksheet, mut columns: Columns, wanted: Wanted) -> Result<Self, String> {
        columns.check_unique(&sheet.table.header)?;
        columns.check_one_azimuth(&sheet.table)?;
        columns.take_units(&mut sheet.table)?;
        let reader = values::Reader::new(&sheet, &columns);
        let mut notes = Vec::new();
        let rows = holes::pick(&sheet, &columns, &reader, wanted, &mut notes)?;
        let mut stations = reader.stations(&rows, &mut notes)?;
        let was_sorted = stations.is_sorted_by(|a, b| a.0 <= b.0);
        put_in_order(&mut stations, &mut notes)?;
        if !was_sorted && stations.windows(2).any(|pair| sense::is_jump(pair[0], pair[1])) {
            return Err("seems to hold more than one hole, since its depths start again and its path jumps about; \
                name each row's hole in a column called hole_id"
                .into());
        }
        let mut points = Vec::new();
        let mut shots = Vec::new();
        for (depth_m, measure) in stations {
            match measure {
                Measure::Point(point) => points.push((depth_m, point)),
                Measure::SurveyShot(shot) => shots.push((depth_m, shot)),
            }
        }
        let stations = match (points.len(), shots.len()) {
            (0, 0) => return Err("has no stations".into()),
            (0, _) => sense::check_survey(&shots, &columns, &mut notes).map(|()| Stations::Survey(shots))?,
            (1, _) => return Err("has one point; a direction needs two".into()),
            _ => sense::check_points(&points, &mut notes).map(|()| Stations::Points(points))?,
        };
        Ok(Self { stations, notes })
    }
}

fn put_in_order(stations: &mut Vec<Waypoint>, notes: &mut Vec<String>) -> Result<(), String> {
    if !stations.is_sorted_by(|a, b| a.0 <= b.0) {
        stations.sort_by(|a, b| a.0.total_cmp(&b.0));
        notes.push("the trajectory's depths are out of order; they were sorted".into());
    }
    let count = stations.len();
    stations.dedup();
    if stations.len() < count {
        notes
            .push(format!("the trajectory repeats {} of its rows exactly; each was read once", count - stations.len()));
    }
    match stations.windows(2).find(|pair| pair[1].0 - pair[0].0 < SAME_DEPTH_M) {
        Some(pair) => Err(format!(
            "gives depth {} twice, with different values; keep one, or name each row's hole in a column called hole_id",
            shown(pair[0].0)
        )),
        None => Ok(()),
    }
}
