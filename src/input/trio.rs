//! A record's point trios, brought into metres in the cylinder's own frame.

use std::collections::HashSet;

use glam::DVec3;

use super::{Color, fields::Field, limits, text::excerpt};

/// The points tapped on one structure.
#[derive(Debug, Clone, PartialEq)]
pub struct Trio {
    /// Unique within its record.
    pub id: String,
    /// `None` where the record gives none; the capture's own is then used.
    pub color: Option<Color>,
    /// One to three points, with z from 0 at the base.
    pub points_m: Vec<DVec3>,
    pub stored_alpha_deg: Option<f64>,
    pub stored_beta_deg: Option<f64>,
}

impl Trio {
    /// What reports call one of its points, and that point's dot.
    pub fn point_id(&self, point: usize) -> String {
        format!("{}/point{}", self.id, point + 1)
    }
}

/// Reads `point_trios`. What had to be assumed goes to `notes`.
pub fn parse_all(list: &Field, notes: &mut Vec<String>) -> Result<Vec<Trio>, String> {
    let items = list.items()?;
    if items.len() > limits::TRIOS {
        return Err(list.error(format!("has {} trios; the limit is {}", items.len(), limits::TRIOS)));
    }
    let mut trios = Vec::new();
    let mut ids = HashSet::new();
    for (index, item) in items.enumerate() {
        let Some(item) = item else { continue };
        let mut trio = parse(&item.nested()?, index)?;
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
        trios.push(trio);
    }
    Ok(trios)
}

fn parse(trio: &Field, index: usize) -> Result<Trio, String> {
    let id = trio.get("id")?.map(|id| id.text()).transpose()?;
    if id.as_ref().is_some_and(|id| id.len() > 200) {
        return Err(trio.error("has an id longer than the limit of 200 bytes"));
    }
    let color = trio.first(&["color", "colour"])?;
    let angle = |key| trio.get(key)?.map(|angle| angle.number()).transpose();
    let points = trio.child("points")?.ok_or_else(|| trio.error("has no points"))?;
    Ok(Trio {
        id: id.unwrap_or_else(|| format!("trio-{}", index + 1)),
        color: color.map(|c| c.text()?.parse().map_err(|cause| format!("{}: {cause}", c.path))).transpose()?,
        points_m: parse_points(&points)?,
        stored_alpha_deg: angle("alpha")?,
        stored_beta_deg: angle("beta")?,
    })
}

fn parse_points(list: &Field) -> Result<Vec<DVec3>, String> {
    let items = list.items()?;
    if items.len() > 3 {
        return Err(list.error(format!("has {} points; a trio has 3", items.len())));
    }
    let points: Vec<DVec3> = items.flatten().map(|p| parse_point(&p.nested()?)).collect::<Result<_, _>>()?;
    // The two units are a hundred times apart, so these ranges are wide and still cannot meet.
    let all_within = |range: std::ops::Range<f64>, z_limit: f64| {
        points.iter().all(|p| range.contains(&p.truncate().length()) && p.z.abs() < z_limit)
    };
    if all_within(0.8..8.0, 100.0) {
        Ok(points.iter().map(|p| p / 100.0).collect())
    } else if all_within(0.008..0.08, 1.0) {
        Ok(points.iter().map(|p| p + DVec3::Z * 0.15).collect())
    } else {
        let show = |p: &DVec3| excerpt(&format!("{:.4} from the axis, z {:.4}", p.truncate().length(), p.z));
        Err(list.error(format!(
            "are in no known unit ({}); expected centimetres (2.4 to 3.2 from the axis, z 0 to 30) \
             or metres (z -0.15 to 0.15)",
            points.iter().map(show).collect::<Vec<_>>().join(", ")
        )))
    }
}

fn parse_point(point: &Field) -> Result<DVec3, String> {
    let coordinates: Vec<Option<Field>> = if point.is_array() {
        point.items()?.take(4).collect()
    } else {
        vec![point.get("x")?, point.get("y")?, point.get("z")?]
    };
    match &coordinates[..] {
        [Some(x), Some(y), Some(z)] => Ok(DVec3::new(x.number()?, y.number()?, z.number()?)),
        _ => Err(point.error("needs exactly x, y and z")),
    }
}
