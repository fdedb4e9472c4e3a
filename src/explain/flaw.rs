//! What `explain` can find wrong, with the values that it fitted. `report::causes` gives each its code and its words.

use glam::{DVec2, DVec3};

use crate::{
    check::photo::Photo,
    conventions::Misfit,
    input::{Color, Diameter, Half, Orientation, Projection, Settings},
    scene::SurfaceArc,
};

/// One thing that is wrong with a case. A `field` is the record's key that holds the value, if it has one.
#[derive(Debug, Clone)]
pub enum Flaw {
    BohAngles(Vec<WrongAngle>),
    /// With the half on which the capture has BOH1.
    BohsSwapped {
        swap: Swap,
        boh1_half: Half,
    },
    Diameter {
        field: Option<String>,
        recorded: Diameter,
        seen: Diameter,
    },
    Fov {
        field: Option<String>,
        recorded_deg: f64,
        seen_deg: f64,
        uncertainty_deg: f64,
    },
    /// The one that the capture has.
    Projection(Projection),
    ArcCentre {
        turn_deg: f64,
        facing_rad: f64,
        seen: SurfaceArc,
    },
    ArcWidth {
        recorded: SurfaceArc,
        seen: SurfaceArc,
    },
    /// The bands that the capture has, which may be none, and the rows between them.
    BlackBands {
        are_declared: bool,
        top_px: u32,
        bottom_px: u32,
        between_px: u32,
    },
    AxialCrop {
        assumed_cm: [f64; 2],
        seen_cm: [f64; 2],
    },
    Orientation {
        assumed: Orientation,
        seen: Orientation,
    },
    PointsMoved(Vec<MovedPoint>),
    TriosNotInRecord(Vec<UnrecordedTrio>),
    /// Their ids.
    TriosNotInCapture(Vec<String>),
    LoggedValue(Misfit),
    /// The stretch is around the core and along it.
    TextureMisplaced {
        rise_mm: f64,
        turn_deg: f64,
        stretch_percent: DVec2,
    },
    TextureDifferent,
    LinearUv,
    Conventions {
        given: Box<Settings>,
        seen: Box<Settings>,
    },
    /// The capture has a BOH elsewhere, and few or none of the record's points.
    Unrelated,
    /// The image is a screenshot, in which no fault of the marks was found.
    NotTheCapture,
    Unknown,
    /// The saved photo is not under the marks as it was tapped.
    Photo(Photo),
    Hub(HubFlaw),
}

/// A BOH that the capture has at another angle than the record.
#[derive(Debug, Clone)]
pub struct WrongAngle {
    pub boh: usize,
    pub field: Option<String>,
    pub recorded_deg: f64,
    pub seen_deg: f64,
}

/// What the two BOHs have of each other's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Swap {
    Halves,
    Angles,
    Colors,
}

#[derive(Debug, Clone)]
pub struct MovedPoint {
    pub id: String,
    pub recorded_m: DVec3,
    pub seen_m: DVec3,
    /// If not, only its ellipse places it.
    pub is_dot_seen: bool,
}

#[derive(Debug, Clone)]
pub struct UnrecordedTrio {
    pub color: Option<Color>,
    pub points_m: Vec<DVec3>,
    pub z_m: f64,
    pub alpha_deg: f64,
    pub are_all_dots_seen: bool,
}

/// How a capture looks when it is read with the wrong orientation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reversal {
    Flipped,
    Mirrored,
    Rotated,
}

impl Reversal {
    pub fn between(assumed: Orientation, actual: Orientation) -> Self {
        let (was_swap, was_x, was_y) = assumed.undo();
        let (swap, x, y) = actual.undo();
        match (was_swap != swap, was_x != x, was_y != y) {
            (false, false, true) => Self::Flipped,
            (false, true, false) => Self::Mirrored,
            _ => Self::Rotated,
        }
    }
}

/// One thing that is wrong with Hub's drawing, or with the screenshot of it.
#[derive(Debug, Clone)]
pub enum HubFlaw {
    Blank {
        is_partly_drawn: bool,
    },
    /// The whole picture is moved and scaled.
    CarelessCrop {
        shift_px: DVec2,
        zoom: f64,
    },
    /// Upside down, or else mirrored.
    Flipped {
        is_upside_down: bool,
        with_marks: bool,
    },
    LinearUv,
    AxialScale {
        length_m: f64,
        rise_m: f64,
    },
    TextureOffset {
        rise_m: f64,
    },
    Arc {
        recorded_deg: f64,
        turn_deg: f64,
        is_mean_of_bohs: bool,
    },
    /// Where the texture stops, as far as that can be seen.
    ArcWidth {
        recorded: SurfaceArc,
        seen: SurfaceArc,
    },
    BandsKept,
    /// It takes the capture to be framed as documented, or to be no wider than the core.
    Framing {
        is_squeezed: bool,
    },
    /// The side on which its camera stands.
    Side {
        recorded_deg: f64,
        drawn_deg: f64,
        side: OtherSide,
    },
    Diameter {
        recorded: Diameter,
        drawn: Diameter,
    },
    Fov {
        recorded_deg: f64,
        drawn_deg: f64,
        /// Whether the record has none.
        is_default: bool,
    },
    /// The picture's width, as a share of the right one.
    Aspect {
        stretch: f64,
    },
    BohsSwapped {
        boh1_half: Half,
    },
    BohAngles {
        recorded_deg: [f64; 2],
        drawn_deg: [f64; 2],
    },
    /// The ids of the marks that moved, and the offset of the one that tells most.
    TrioMoved {
        marks: Vec<String>,
        worst: String,
        offset_mm: f64,
        offset_px: f64,
    },
    /// The angle between two columns of the core's mesh, and its rows.
    CoarseMesh {
        column_deg: f64,
        rows: u32,
    },
    /// The ids of ellipses that show only in scraps.
    EllipsesSunk(Vec<String>),
    PointsRounded {
        step_mm: f64,
    },
    MarksMissing(Vec<String>),
    Other,
}

/// A side that a Hub may take for the camera's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OtherSide {
    MeanOfBohs,
    /// Half their sum, which is opposite their mean where they lie on both sides of 0°.
    PlainMean,
    MiddleOfArc,
    /// 90°.
    Front,
    Opposite,
}

impl HubFlaw {
    /// Whether it lies in how the screenshot was taken, and not in Hub.
    pub fn is_of_screenshot(&self) -> bool {
        matches!(self, Self::Blank { .. } | Self::CarelessCrop { .. })
    }
}
