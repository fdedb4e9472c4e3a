//! Whether a drill could have gone this way. A path that it could not is the sign of a misread file.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec3;

use super::{
    columns::{Columns, Convention},
    station::{Measure, SAME_DEPTH_M, SurveyShot, Waypoint, shown},
    units::FOOT_M,
};

/// A turn of less than this between two stations is ordinary, however close they are.
const ORDINARY_TURN_DEG: f64 = 10.0;
/// Steered core drilling reaches about 15° in 30 m.
const SHARPEST_DEG_PER_M: f64 = 0.5;
/// No surveyor leaves a turn of this much between two stations, however far apart they are.
const UNSURVEYED_TURN_DEG: f64 = 45.0;
/// A hole may wander across the horizontal, but not from this far below it to this far above in one step.
const PLAINLY_SLOPING_DEG: f64 = 10.0;
/// A survey that starts within this of zero and never goes below it looks like a well that starts straight down.
const NEAR_ZERO_DEG: f64 = 5.0;
/// How far the length of a path of points may be from its depths, as a share. Curves and rounding take a little.
const LENGTH_TOLERANCE: f64 = 0.1;

const CONVENTIONS: &str = "Boresight takes -90 as straight down; call the column inclination_from_vertical if 0 is \
    straight down, dip_down if 90 is, or inclination_from_horizontal if the hole does climb";

fn turn_deg(from: SurveyShot, to: SurveyShot) -> f64 {
    from.axis().angle_between(to.axis()).to_degrees()
}

fn is_sharp((from_m, from): (f64, SurveyShot), (to_m, to): (f64, SurveyShot)) -> bool {
    turn_deg(from, to) > ((to_m - from_m) * SHARPEST_DEG_PER_M).clamp(ORDINARY_TURN_DEG, UNSURVEYED_TURN_DEG)
}

/// Whether two stations, the shallower first, are unlikely to be neighbours in one hole.
pub fn is_jump((from_m, from): Waypoint, (to_m, to): Waypoint) -> bool {
    match (from, to) {
        _ if to_m - from_m < SAME_DEPTH_M => from != to,
        (Measure::SurveyShot(from), Measure::SurveyShot(to)) => is_sharp((from_m, from), (to_m, to)),
        (Measure::Point(from), Measure::Point(to)) => from.distance(to) > (to_m - from_m) * (1.0 + LENGTH_TOLERANCE),
        _ => true,
    }
}

/// There is at least one shot, and they are by rising depth.
pub fn check_survey(shots: &[(f64, SurveyShot)], columns: &Columns, notes: &mut Vec<String>) -> Result<(), String> {
    check_degrees(shots, columns)?;
    check_convention(shots, columns.convention, notes)?;
    check_signs(shots, notes)?;
    check_turns(shots, notes)?;
    if shots.len() > 1 && shots[shots.len() - 1].0 <= 0.0 {
        return Err("has no depth above zero; depths are measured along the hole, and are positive".into());
    }
    Ok(())
}

fn check_degrees(shots: &[(f64, SurveyShot)], columns: &Columns) -> Result<(), String> {
    /// A right angle in radians may be rounded up by this much.
    const ROUNDING: f64 = 0.01;
    let is_small =
        |(_, shot): &(f64, SurveyShot)| shot.azimuth_deg <= TAU && shot.inclination_deg.abs() <= FRAC_PI_2 + ROUNDING;
    let has_fraction = |(_, shot): &(f64, SurveyShot)| shot.inclination_deg.fract() != 0.0;
    let is_stated = columns.others.iter().any(|column| column.unit.is_some());
    if !is_stated && shots.len() > 1 && shots.iter().all(is_small) && shots.iter().any(has_fraction) {
        return Err("has angles so small that they may be radians; call the columns azimuth_rad and inclination_rad, \
            or azimuth_deg and inclination_deg"
            .into());
    }
    Ok(())
}

/// With no negative inclination, the file may count from the vertical or take downward as positive.
fn check_convention(
    shots: &[(f64, SurveyShot)],
    convention: Option<Convention>,
    notes: &mut Vec<String>,
) -> Result<(), String> {
    if shots.iter().any(|(_, shot)| shot.inclination_deg < 0.0) {
        return Ok(());
    }
    let climbs = shots.iter().any(|(_, shot)| shot.inclination_deg > 0.0);
    let starts_at_zero = climbs && shots.len() > 1 && shots[0].1.inclination_deg < NEAR_ZERO_DEG;
    let refusal = || format!("has no negative inclination, so it may be measured from the vertical. {CONVENTIONS}");
    match convention {
        Some(Convention::Abbreviated) => return Err(refusal()),
        Some(Convention::Unstated) if starts_at_zero => return Err(refusal()),
        Some(Convention::Unstated | Convention::Dip) if climbs => {
            notes.push(format!(
                "every inclination is positive, so the hole climbs; downward is negative. {CONVENTIONS}"
            ));
        }
        Some(Convention::Unstated) => {
            notes.push(format!("every inclination is 0, so the hole is level. {CONVENTIONS}"))
        }
        _ => {}
    }
    Ok(())
}

fn check_signs(shots: &[(f64, SurveyShot)], notes: &mut Vec<String>) -> Result<(), String> {
    let mut doubt = None;
    for pair in shots.windows(2).filter(|pair| pair[0].1.inclination_deg * pair[1].1.inclination_deg < 0.0) {
        let [from_deg, to_deg] = [pair[0], pair[1]].map(|(_, shot)| shot.inclination_deg);
        let change = format!(
            "the inclination changes sign between depths {} and {} m ({}° to {}°), so the hole turns between \
             descending and climbing; downward must be negative in every row",
            shown(pair[0].0),
            shown(pair[1].0),
            shown(from_deg),
            shown(to_deg)
        );
        if from_deg.abs().min(to_deg.abs()) >= PLAINLY_SLOPING_DEG || is_sharp(pair[0], pair[1]) {
            return Err(change);
        } else if (to_deg - from_deg).abs() > ORDINARY_TURN_DEG {
            doubt.get_or_insert(change);
        }
    }
    notes.extend(doubt);
    Ok(())
}

/// A hole that swerves and comes back has one bad station. A single sharp turn may be a wedge.
fn check_turns(shots: &[(f64, SurveyShot)], notes: &mut Vec<String>) -> Result<(), String> {
    for three in shots.windows(3) {
        let before = three[0];
        let station = three[1];
        let after = three[2];
        let swerve_deg = turn_deg(before.1, station.1).min(turn_deg(station.1, after.1));
        let is_sudden = is_sharp(before, station) || is_sharp(station, after) || swerve_deg > 2.0 * ORDINARY_TURN_DEG;
        if is_sudden && swerve_deg > ORDINARY_TURN_DEG && turn_deg(before.1, after.1) < swerve_deg / 2.0 {
            return Err(format!(
                "the station at {} m (azimuth {}, inclination {}) points {swerve_deg:.0}° away from both its \
                 neighbours, so it is a no-data value, a slip or of another hole; mend it or remove it",
                shown(station.0),
                shown(station.1.azimuth_deg),
                shown(station.1.inclination_deg)
            ));
        }
    }
    if let Some(pair) = shots.windows(2).find(|pair| is_sharp(pair[0], pair[1])) {
        notes.push(format!(
            "the hole turns {:.0}° between {} and {} m; look there for a no-data value, a slip or another hole's rows",
            turn_deg(pair[0].1, pair[1].1),
            shown(pair[0].0),
            shown(pair[1].0)
        ));
    }
    Ok(())
}

/// There are at least two points, by rising depth. The path through them must be as long as the depths say.
pub fn check_points(points: &[(f64, DVec3)], notes: &mut Vec<String>) -> Result<(), String> {
    let path_m: f64 = points.windows(2).map(|pair| pair[0].1.distance(pair[1].1)).sum();
    let depths_m = points[points.len() - 1].0 - points[0].0;
    let is_ratio = |ratio: f64| (path_m / depths_m / ratio - 1.0).abs() <= LENGTH_TOLERANCE;
    let lengths = || format!("points lie along {path_m:.1} m, but its depths span {depths_m:.1} m");
    if is_ratio(FOOT_M) || is_ratio(1.0 / FOOT_M) {
        return Err(format!(
            "its {}, as if one were in feet and the other in metres; end each column's name in _ft or _m",
            lengths()
        ));
    }
    if !is_ratio(1.0) {
        notes.push(format!("the trajectory's {}; look for a wrong unit or a no-data value", lengths()));
    }
    if points.windows(2).all(|pair| pair[1].1.z > pair[0].1.z) {
        notes.push("the elevation rises with depth, so the hole climbs; a vertical depth must be made negative".into());
    }
    Ok(())
}

/// Refuses points that run another way than the angles beside them. The points settle whether the hole climbs.
pub fn check_alike(points: &[(f64, DVec3)], shots: &[(f64, SurveyShot)]) -> Result<(), String> {
    /// A straight leg departs from a smooth path by less than this, and a wrong north by more.
    const ALIKE_DEG: f64 = 2.0;
    /// Coordinates may be rounded to this.
    const ROUNDING_M: f64 = 0.1;
    let shot_at = |depth_m: f64| shots[shots.partition_point(|shot| shot.0 < depth_m).min(shots.len() - 1)].1;
    let downward = |way: DVec3| way.with_z(-way.z.abs());
    for pair in points.windows(2) {
        let [(from_m, from), (to_m, to)] = [pair[0], pair[1]];
        let [first, last] = [from_m, to_m].map(shot_at);
        let apart_deg = downward(to - from).angle_between(downward(first.axis() + last.axis())).to_degrees();
        if apart_deg > ALIKE_DEG + turn_deg(first, last) / 2.0 + (ROUNDING_M / (to_m - from_m)).to_degrees() {
            return Err(format!(
                "has coordinates and angles that point {apart_deg:.0}° apart between {} and {} m; remove the columns \
                 that are wrong",
                shown(from_m),
                shown(to_m)
            ));
        }
    }
    Ok(())
}
