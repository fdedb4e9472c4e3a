use glam::DVec3;
use serde_json::json;

use super::*;
use crate::{input::trajectory::Trajectory, scene::Structure};

const TOLERANCES: Tolerances = Tolerances { mm: 5.0, deg: 1.0 };

/// Forty rows of one trio each. `log` turns a row's number and its documented depth, alpha, beta, dip and dip direction
/// into what it logs. `boh2` gives BOH2 from a row's number, with BOH1 at 90°.
fn rows(boh2: impl Fn(usize) -> f64, log: impl Fn(usize, [f64; 5]) -> [f64; 5]) -> Vec<Recorded> {
    let hole = Hole::new(&Trajectory::parse("depth,azimuth,inclination\n0,40,-60\n400,55,-50").unwrap(), DVec3::ZERO);
    let mut random = fastrand::Rng::with_seed(7);
    let row = |number: usize| {
        let (tilt, towards) = (1.0 + 2.0 * random.f64(), 7.0 * random.f64());
        let point = |theta: f64| [3.175 * theta.cos(), 3.175 * theta.sin(), 22.0 + tilt * (theta - towards).cos()];
        let trios = [json!({"points": [point(0.7), point(1.6), point(2.4)]})];
        let json = json!({"boh_lines": [90, boh2(number)], "depth": 100 + number, "point_trios": trios});
        let record = Record::parse(&json.to_string()).unwrap();
        let scene = Scene::new(&record, &Settings::default()).unwrap();
        let it = Structure::new(&scene, &record.trios[0], hole.as_ref().ok());
        let values =
            log(number, [it.depth_m, it.alpha_deg, it.beta_deg, it.dip_deg, it.dip_direction_deg].map(Option::unwrap));
        let kinds = [Logs::Depth, Logs::Alpha, Logs::Beta, Logs::Dip, Logs::DipDirection];
        let logged =
            kinds.into_iter().zip(values).map(|(logs, it)| LoggedValue { logs, field: String::new(), value: Ok(it) });
        let anchor = Anchor::of(&record, &scene);
        let geometry = Geometry::new(&scene, &record.trios[0], hole.as_ref().ok(), anchor.base_m).unwrap();
        Recorded { anchor, structures: vec![(geometry, logged.collect())] }
    };
    (0..40).map(row).collect()
}

/// For depth, alpha, beta and dip: whether the formula is the documented one, and how many rows follow it.
fn learned(rows: &[Recorded]) -> Vec<(bool, usize)> {
    Conventions::learn(rows, Stated::default(), TOLERANCES)
        .reports()
        .iter()
        .map(|it| (it.is_documented, it.followed_by))
        .collect()
}

#[test]
fn the_documented_formulas_are_those_of_inspect() {
    assert_eq!(learned(&rows(|number| 70.0 + number as f64, |_, values| values)), [(true, 40); 4]);
}

#[test]
fn what_nearly_every_row_does_is_a_convention() {
    let other = |number, values @ [depth, alpha, beta, dip, direction]: [f64; 5]| {
        if number < 5 { values } else { [depth - 0.15, 90.0 - alpha, 180.0 - beta, dip, direction - 90.0] }
    };
    let found = learned(&rows(|_| 75.0, other));
    assert!(found.iter().all(|&(is_documented, rows)| !is_documented && (35..=37).contains(&rows)), "{found:?}");
}

#[test]
fn what_only_some_rows_do_is_not() {
    let slip = |number, [depth, rest @ ..]: [f64; 5]| {
        [depth + if number < 22 { 0.15 } else { 0.0 }, rest[0], rest[1], rest[2], rest[3]]
    };
    assert_eq!(learned(&rows(|_| 75.0, slip))[0], (true, 18));
}

#[test]
fn rows_that_fit_both_formulas_do_not_vote() {
    // Only ten rows have two different BOHs, and three of those take beta from the wrong one.
    let boh2 = |number| if number < 10 { 70.0 } else { 90.0 };
    let slip = |number, [depth, alpha, beta, dip, direction]: [f64; 5]| {
        [depth, alpha, beta - if number < 3 { 20.0 } else { 0.0 }, dip, direction]
    };
    assert_eq!(learned(&rows(boh2, slip))[2], (true, 37));
}

#[test]
fn a_formula_that_we_do_not_know_is_not_established() {
    let feet = |_, [depth, alpha, beta, dip, direction]: [f64; 5]| [depth / 0.3048, alpha, beta, dip, direction];
    let conventions = Conventions::learn(&rows(|_| 75.0, feet), Stated::default(), TOLERANCES);
    assert!(!conventions.is_established(Logs::Depth) && conventions.is_established(Logs::Beta));
}

#[test]
fn a_convention_that_the_rows_cannot_tell_from_another_is_not_stated() {
    let stated = |boh2: f64| {
        Conventions::learn(&rows(|_| boh2, |_, values| values), Stated::default(), TOLERANCES).statable(false)
    };
    // Every trio is on the half of BOH2, so beta may start from that or from the trio's own BOH.
    assert_eq!((stated(75.0).alpha, stated(75.0).beta), (Some(Alpha::FromAxis), None));
}
