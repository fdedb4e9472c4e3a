//! A record's point trios, brought into metres in the cylinder's own frame.

use std::{collections::HashSet, sync::Arc};

use glam::DVec3;

use super::{
    Color, Sourced, ZOrigin,
    fields::Field,
    limits,
    logged::{self, Logged},
    text::excerpt,
};

/// The points tapped on one structure.
#[derive(Debug, Clone, PartialEq)]
pub struct Trio {
    /// Unique within its record.
    pub id: String,
    /// `None` where the record gives none; the capture's own is then used.
    pub color: Option<Color>,
    /// One to three points, with z from 0 at the base.
    pub points_m: Vec<DVec3>,
    /// `None` for one that was not read from a record.
    pub source: Option<Arc<TrioSource>>,
    /// Whether it has an `editHistory`.
    pub is_edited: bool,
}

/// Where and how a record stores a trio.
#[derive(Debug, PartialEq)]
pub struct TrioSource {
    pub path: String,
    /// Each point's x, y and z, in the record's own unit and from its own origin.
    pub coordinates: Vec<[Sourced<f64>; 3]>,
    pub is_in_metres: bool,
}

impl Trio {
    /// What reports call one of its points, and that point's dot.
    pub fn point_id(&self, point: usize) -> String {
        format!("{}/point{}", self.id, point + 1)
    }
}

/// From z at the core's middle to z at its base, in metres.
const HALF_M: f64 = 0.15;
/// A point may be tapped this far beyond an end of the core.
const BEYOND_M: f64 = 0.005;

/// What a record's points in metres say of where their z starts.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Metres {
    /// It has no such points.
    #[default]
    None,
    From(ZOrigin),
    /// These trios all have z from 0 to 0.15, which may be either half of the core. They are held as the upper.
    Undecided(Vec<usize>),
}

impl Metres {
    /// Reads the undecided trios with z from `origin`.
    pub fn decide(&mut self, origin: ZOrigin, trios: &mut [Trio]) {
        let Self::Undecided(indices) = self else { return };
        for &index in indices.iter().filter(|_| origin == ZOrigin::Base) {
            trios[index].points_m.iter_mut().for_each(|point| point.z -= HALF_M);
        }
        *self = Self::From(origin);
    }

    /// Decides where z starts for the trios at `indices`, which were read as if it started at the core's middle. If it
    /// starts at the base, their points are moved to match.
    fn of(indices: Vec<usize>, trios: &mut [Trio]) -> Result<Self, String> {
        let heights = || indices.iter().flat_map(|&index| &trios[index].points_m).map(|point| point.z - HALF_M);
        let origin = match (heights().any(|z| z < -BEYOND_M), heights().any(|z| z > HALF_M + BEYOND_M)) {
            _ if indices.is_empty() => return Ok(Self::None),
            (true, true) => {
                return Err("are in metres with z both below 0 and above 0.15, so z starts neither at the core's \
                            middle (-0.15 to 0.15) nor at its base (0 to 0.3)"
                    .into());
            }
            (true, false) => Some(ZOrigin::Middle),
            (false, true) => Some(ZOrigin::Base),
            (false, false) => None,
        };
        let mut metres = Self::Undecided(indices);
        origin.into_iter().for_each(|origin| metres.decide(origin, trios));
        Ok(metres)
    }
}

/// Reads `point_trios`. Their logged values go to `logged`, and what had to be assumed to `notes`.
pub fn parse_all(list: &Field, logged: &mut Logged, notes: &mut Vec<String>) -> Result<(Vec<Trio>, Metres), String> {
    let items = list.items()?;
    if items.len() > limits::TRIOS {
        return Err(list.error(format!("has {} trios; the limit is {}", items.len(), limits::TRIOS)));
    }
    let mut trios = Vec::new();
    let mut in_metres = Vec::new();
    let mut ids = HashSet::new();
    for (index, item) in items.enumerate() {
        let Some(item) = item else { continue };
        let item = item.nested()?;
        let values = logged::of_trio(&item);
        let (mut trio, is_in_metres) = parse(&item, index)?;
        in_metres.extend(is_in_metres.then_some(trios.len()));
        let given = trio.id.clone();
        let mut repeat = 1;
        while !ids.insert(trio.id.clone()) {
            repeat += 1;
            trio.id = format!("{given}#{repeat}");
        }
        if repeat > 1 {
            notes.push(format!("trio id {given} is repeated; this one is called {}", trio.id));
        }
        if trio.points_m.len() < 3 {
            notes.push(format!("{} has {} of its 3 points, so no ellipse", trio.id, trio.points_m.len()));
        }
        logged.trios.extend((!values.is_empty()).then(|| (trio.id.clone(), values)));
        trios.push(trio);
    }
    let metres = Metres::of(in_metres, &mut trios).map_err(|cause| list.error(cause))?;
    Ok((trios, metres))
}

/// A trio, and whether its points were in metres.
fn parse(trio: &Field, index: usize) -> Result<(Trio, bool), String> {
    let id = trio.get("id")?.map(|id| id.text()).transpose()?;
    if id.as_ref().is_some_and(|id| id.len() > 200) {
        return Err(trio.error("has an id longer than the limit of 200 bytes"));
    }
    let color = trio.first(&["color", "colour"])?;
    let points = trio.child("points")?.ok_or_else(|| trio.error("has no points"))?;
    let items = points.items()?;
    if items.len() > 3 {
        return Err(points.error(format!("has {} points; a trio has 3", items.len())));
    }
    let coordinates: Vec<_> = items.flatten().map(|point| parse_point(&point.nested()?)).collect::<Result<_, _>>()?;
    let (points_m, is_in_metres) = in_metres(&points, &coordinates)?;
    let trio = Trio {
        id: id.unwrap_or_else(|| format!("trio-{}", index + 1)),
        color: color.map(|c| c.text()?.parse().map_err(|cause| format!("{}: {cause}", c.path))).transpose()?,
        points_m,
        source: Some(Arc::new(TrioSource { path: trio.path.clone(), coordinates, is_in_metres })),
        is_edited: trio
            .get("editHistory")?
            .is_some_and(|edits| !["[]", "\"[]\""].contains(&&*edits.value().to_string())),
    };
    Ok((trio, is_in_metres))
}

fn in_metres(list: &Field, coordinates: &[[Sourced<f64>; 3]]) -> Result<(Vec<DVec3>, bool), String> {
    let points: Vec<DVec3> = coordinates.iter().map(|point| point.each_ref().map(|it| it.value).into()).collect();
    // The two units are a hundred times apart, so these ranges are wide and still cannot meet.
    let all_within = |range: std::ops::Range<f64>, z_limit: f64| {
        points.iter().all(|p| range.contains(&p.truncate().length()) && p.z.abs() < z_limit)
    };
    if all_within(0.8..8.0, 100.0) {
        Ok((points.iter().map(|p| p / 100.0).collect(), false))
    } else if all_within(0.008..0.08, 1.0) {
        Ok((points.iter().map(|p| p + DVec3::Z * HALF_M).collect(), true))
    } else {
        let show = |p: &DVec3| excerpt(&format!("{:.4} from the axis, z {:.4}", p.truncate().length(), p.z));
        Err(list.error(format!(
            "are in no known unit ({}); expected centimetres (2.4 to 3.2 from the axis, z 0 to 30) \
             or metres (z -0.15 to 0.15, or 0 to 0.3)",
            points.iter().map(show).collect::<Vec<_>>().join(", ")
        )))
    }
}

fn parse_point(point: &Field) -> Result<[Sourced<f64>; 3], String> {
    let coordinates: Vec<Option<Field>> = if point.is_array() {
        point.items()?.take(4).collect()
    } else {
        vec![point.get("x")?, point.get("y")?, point.get("z")?]
    };
    match &coordinates[..] {
        [Some(x), Some(y), Some(z)] => Ok([x.sourced(x.number()?), y.sourced(y.number()?), z.sourced(z.number()?)]),
        _ => Err(point.error("needs exactly x, y and z")),
    }
}
