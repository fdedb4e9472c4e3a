//! The cases of a sweep. Each differs from the usual one in the way that its name says.

use super::draft::{ArcFields, BohField, Cut, Draft};
use crate::input::Diameter;

const RANDOM_CASES: usize = 4;
/// More than any palette or fixed list of a Hub's is likely to hold.
const MANY_TRIOS: usize = 13;

pub fn drafts(seed: u64) -> Vec<Draft> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let random = (1..=RANDOM_CASES).map(|number| random(&format!("random-{number}"), &mut rng)).collect();
    [sizes(), fovs(), arcs(), bohs(), images(), trios(), random].concat()
}

/// Starts from the usual case, and sets some fields.
macro_rules! case {
    ($name:literal, $tries:literal $(, $field:ident: $value:expr)*) => {
        Draft { $($field: $value,)* ..Draft::usual($name, $tries) }
    };
}

fn sizes() -> Vec<Draft> {
    let n = Some(Diameter::N);
    vec![
        case!("diameter-h", "H core is 63.5 mm across, and every value is stated."),
        case!("diameter-n", "N core is 47.6 mm across.", diameter: n),
        case!("diameter-n-no-trios", "N core keeps its size with no trio to give it.", diameter: n, cuts: Vec::new()),
        case!("diameter-absent", "A record with no diameter is H core.", diameter: None),
        case!("mapping-sizes-unused", "The mapping's radius and height size nothing.", has_wrong_sizes: true),
        case!("mapping-absent", "With no mapping, every fallback applies.", has_mapping: false).between([62.0, 113.0]),
    ]
}

fn fovs() -> Vec<Draft> {
    vec![
        case!("fov-narrow", "A narrow effectiveFOV is used as it stands.", effective_fov_deg: Some(27.5)),
        case!("fov-wide", "A wide effectiveFOV is used as it stands.", effective_fov_deg: Some(83.5)),
        case!("fov-fallback", "With no effectiveFOV, fov is used.", effective_fov_deg: None, fov_deg: Some(38.0)),
        case!("fov-both", "effectiveFOV wins over fov.", fov_deg: Some(40.0)),
        case!("fov-absent", "With no FOV, it is 60°.", effective_fov_deg: None),
    ]
}

fn arcs() -> Vec<Draft> {
    use ArcFields::{CentreAndWidth, Ends};
    let narrow = Some([-56.0, 56.0]);
    vec![
        case!("arc-ends-only", "The arc's two ends are enough.", arc_fields: Ends).facing(141.0),
        case!("arc-centre-and-width", "The arc's centre and width are enough.", arc_fields: CentreAndWidth)
            .facing(203.0),
        case!("arc-narrow", "The texture stops at the arc's ends.", arc_ends_deg: narrow),
        case!("arc-narrow-by-width", "It stops at half the arc's width.", arc_ends_deg: narrow, arc_fields: CentreAndWidth),
        case!("arc-off-centre", "The camera is at visibleArcCenterU, not the arc's middle.", arc_ends_deg: Some([-52.0, 80.0])),
        case!("arc-across-seam", "The arc may run through u = 0.").facing(322.0),
        case!("arc-across-seam-ends-only", "Its ends alone may run through u = 0.", arc_fields: Ends).facing(31.0),
        case!("arc-centre-zero", "A centre of 0 is a value.", arc_fields: CentreAndWidth).facing(0.0),
        case!("arc-start-zero", "An end of 0 is a value.", arc_fields: Ends, arc_ends_deg: narrow).facing(56.0),
        case!("arc-away-from-bohs", "A stated arc is not worked out again from the BOHs.", boh_deg: [103.0, 118.0]),
        case!("arc-absent", "With no arc, the near hemisphere is about the BOHs' mean.").between([225.0, 276.0]),
        case!("arc-absent-across-seam", "The BOHs' mean is taken the short way round.").between([340.0, 31.0]),
    ]
}

fn bohs() -> Vec<Draft> {
    use BohField::{CamelCase, Device, OverDevice, OverLines, Pair};
    let with = |draft: Draft, boh_deg| Draft { boh_deg, ..draft };
    vec![
        with(case!("boh1-zero", "BOH1 at 0° is a value.").facing(26.0), [0.0, 53.0]),
        with(case!("boh2-zero", "BOH2 at 0° is a value.", cuts: vec![Cut::new(6.04, 0.31)]).facing(27.0), [3.0, 0.0]),
        with(case!("boh-either-side-of-zero", "BOHs may lie on both sides of 0°.").facing(27.0), [358.5, 1.5]),
        case!("boh-fractions", "An angle keeps its fraction of a degree.", boh_deg: [67.49, 113.51]),
        case!("boh-aligned", "Two BOHs at one angle make one line.", boh_deg: [116.0; 2]),
        case!("boh-in-device-info", "The angles may be in device_info alone.", boh_field: Device),
        case!("boh-lines-win", "boh_lines wins over device_info.", boh_field: OverDevice),
        case!("boh-angles-win", "bohAngles wins over boh_lines.", boh_field: OverLines),
        case!("boh-camel-case", "The keys may be line1Angle and line2Angle.", boh_field: CamelCase),
        case!("boh-pair", "The angles may be a pair.", boh_field: Pair),
        with(
            case!("boh-absent", "With no angles, both BOHs are at 90°.", boh_field: BohField::None).facing(62.0),
            [90.0; 2],
        ),
    ]
}

fn images() -> Vec<Draft> {
    vec![
        case!("bands", "Black bands of 1 cm are cropped.", band_share: 1.0 / 30.0),
        case!("bands-thick", "Bands are cropped by cylinderScreenHeightPx, not by 1 cm.", band_share: 0.06, frame_share: 1.3),
        case!("image-wide", "An image that is wider than the core is not squeezed onto it.", frame_share: 2.2),
        case!("image-resized", "With no bands, the record's pixel sizes crop nothing.", screen_share: 0.8),
    ]
}

fn trios() -> Vec<Draft> {
    let step_cm = 26.0 / (MANY_TRIOS - 1) as f64;
    let many = (0..MANY_TRIOS).map(|index| Cut::new(1.75 + step_cm * index as f64, 0.06)).collect();
    let wide = Cut { turns_deg: [-49.0, 3.0, 47.0], ..Cut::new(6.3, 0.2) };
    let close = Cut { turns_deg: [-12.0, 1.0, 15.0], ..Cut::new(5.149, 0.385) };
    vec![
        case!("trios-none", "A core with no trios still has its BOHs and ticks.", cuts: Vec::new()),
        case!("trios-many", "Every trio is drawn, each in its own colour.", cuts: many),
        case!("plane-square", "A plane may be square to the axis.", cuts: vec![Cut::new(4.5, 0.0)]),
        case!("plane-steep", "A steep plane gives a long ellipse.", cuts: vec![Cut::new(14.3, 1.9)]),
        case!("plane-leaves-base", "An ellipse may leave the core at 0 cm.", cuts: vec![Cut::new(3.5, 1.2)]),
        case!("plane-leaves-top", "An ellipse may leave the core at 30 cm.", cuts: vec![Cut::new(26.4, 1.25)]),
        case!("points-wide", "Points may lie near both sides of the core.", cuts: vec![wide]),
        case!("points-close", "Close points keep their precision, or their plane tilts.", cuts: vec![close]),
    ]
}

fn random(name: &str, rng: &mut fastrand::Rng) -> Draft {
    let mut between = |least: f64, most: f64| ((least + rng.f64() * (most - least)) * 100.0).round() / 100.0;
    let draft = Draft::usual(name, "Values that are drawn from the seed.").facing(between(0.0, 360.0));
    Draft {
        diameter: Some(if between(0.0, 1.0) < 0.5 { Diameter::H } else { Diameter::N }),
        effective_fov_deg: Some(between(45.0, 75.0)),
        boh_deg: draft.boh_deg.map(|degrees| (degrees + between(-3.0, 3.0)).rem_euclid(360.0)),
        cuts: [5.0, 15.0, 25.0].map(|z| Cut::new(z + between(-1.0, 1.0), between(-0.5, 0.5))).into(),
        ..draft
    }
}
