//! What one case of a sweep holds, before it is spelled as a record.

use glam::{DVec2, DVec3};

use crate::{input::Diameter, scene};

/// Where the BOHs lie from the camera's side. From there the ticks at the core's ends stand clear of the canvas's edges, and
/// a lift still moves a line little.
const BOH_TURNS_DEG: [f64; 2] = [-24.0, 27.0];
/// Where a trio's points lie from the camera's side, on the core's lower half. They are clear of its BOH, and so near the
/// middle that the core hides little of a sphere. On the upper half they are mirrored.
const POINT_TURNS_DEG: [f64; 3] = [-9.0, 11.0, 31.0];
/// The eye must not lie in a plane, or its disc could not be seen. So a plane falls away from it by at least this slope.
const OPEN: f64 = 0.4;

/// Which field holds the BOHs' angles.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum BohField {
    /// The one that the team's record has.
    Usual,
    /// Only `device_info.boh_lines`.
    Device,
    /// `boh_lines`, with other angles in `device_info.boh_lines`.
    OverDevice,
    /// `bohAngles`, with other angles in `boh_lines`.
    OverLines,
    CamelCase,
    Pair,
    None,
}

/// Which fields give the arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ArcFields {
    All,
    Ends,
    CentreAndWidth,
    None,
}

/// Where a plane cuts the core.
#[derive(Debug, Clone, Copy)]
pub struct Cut {
    /// Its height on the camera's side.
    pub z_cm: f64,
    /// How much it rises for each step to the right.
    pub slope: f64,
    pub turns_deg: [f64; 3],
}

impl Cut {
    pub fn new(z_cm: f64, slope: f64) -> Self {
        let turns_deg = if z_cm < 15.0 { POINT_TURNS_DEG } else { [2, 1, 0].map(|point| -POINT_TURNS_DEG[point]) };
        Self { z_cm, slope, turns_deg }
    }

    /// How much it rises for each step towards the camera.
    fn nearer_slope(&self) -> f64 {
        let from_middle = (self.z_cm - 15.0) / 15.0;
        // Towards the ends the eye looks at a square plane steeply enough.
        (OPEN - from_middle.abs() / 1.5).max(0.0).copysign(from_middle)
    }
}

/// One case.
#[derive(Debug, Clone)]
pub struct Draft {
    pub name: String,
    /// What Hub must get right, as a sentence.
    pub tries: &'static str,
    pub diameter: Option<Diameter>,
    pub effective_fov_deg: Option<f64>,
    pub fov_deg: Option<f64>,
    pub facing_deg: f64,
    pub boh_deg: [f64; 2],
    pub boh_field: BohField,
    pub arc_fields: ArcFields,
    /// The arc's ends from the camera's side, if it is not all that the camera sees.
    pub arc_ends_deg: Option<[f64; 2]>,
    pub has_mapping: bool,
    /// Whether the mapping's `radius` and `height`, which size nothing, contradict the diameter and 30 cm.
    pub has_wrong_sizes: bool,
    /// Each black band, as a share of the picture's height.
    pub band_share: f64,
    /// The frame's width, and the record's pixel sizes, as shares of the usual ones.
    pub frame_share: f64,
    pub screen_share: f64,
    pub cuts: Vec<Cut>,
}

impl Draft {
    /// The usual case, from which each other differs in one way. No value in it is a default.
    pub fn usual(name: &str, tries: &'static str) -> Self {
        let draft = Self {
            name: name.into(),
            tries,
            diameter: Some(Diameter::H),
            effective_fov_deg: Some(68.0),
            fov_deg: None,
            facing_deg: 0.0,
            boh_deg: [0.0; 2],
            boh_field: BohField::Usual,
            arc_fields: ArcFields::All,
            arc_ends_deg: None,
            has_mapping: true,
            has_wrong_sizes: false,
            band_share: 0.0,
            frame_share: 1.0,
            screen_share: 1.0,
            cuts: vec![Cut::new(6.04, 0.31), Cut::new(24.46, -0.43)],
        };
        draft.facing(90.0)
    }

    /// Seen from another side, with the BOHs turned to match.
    pub fn facing(self, facing_deg: f64) -> Self {
        Self { facing_deg, boh_deg: BOH_TURNS_DEG.map(|turn| (facing_deg + turn).rem_euclid(360.0)), ..self }
    }

    /// With no arc, so that it is seen from the mean of these BOHs.
    pub fn between(self, boh_deg: [f64; 2]) -> Self {
        Self { facing_deg: scene::mean_deg(boh_deg[0], boh_deg[1]), boh_deg, arc_fields: ArcFields::None, ..self }
    }

    /// With its trios drawn together onto this stretch of the core.
    pub fn within(&self, [bottom_cm, top_cm]: [f64; 2]) -> Self {
        let moved = |cut: &Cut| Cut { z_cm: bottom_cm + cut.z_cm * (top_cm - bottom_cm) / 30.0, ..*cut };
        Self { cuts: self.cuts.iter().map(moved).collect(), ..self.clone() }
    }

    pub fn radius_m(&self) -> f64 {
        scene::radius_m(self.diameter.unwrap_or(Diameter::H))
    }

    /// A cut's three points, in metres from the core's base.
    pub fn points_m(&self, cut: &Cut) -> [DVec3; 3] {
        cut.turns_deg.map(|turn_deg| {
            let (right, nearer) = turn_deg.to_radians().sin_cos();
            let z_m = cut.z_cm / 100.0 + self.radius_m() * (cut.slope * right + cut.nearer_slope() * (nearer - 1.0));
            (DVec2::from_angle((self.facing_deg + turn_deg).to_radians()) * self.radius_m()).extend(z_m)
        })
    }
}
