//! What `explain` works out without measuring an image.

use std::sync::Arc;

use image::{Rgba, RgbaImage};

use super::{flaw::Reversal, *};
use crate::{
    error::{Input, Origin},
    input::{Orientation, Record, Settings},
    scene::testing::Rig,
};

/// An H core with one trio, `a`, whose plane dips across the lower half.
const RIG: Rig = Rig {
    is_n: false,
    fov_deg: 60.0,
    facing_deg: 90.0,
    boh_turns_deg: [0.0, 0.0],
    points: [(-40.0, 0.07), (0.0, 0.08), (40.0, 0.09)],
    size: (240, 800),
};

/// The model of [`RIG`] with one change.
pub fn model(edit: impl FnOnce(&mut Rig)) -> Model {
    let mut rig = RIG;
    edit(&mut rig);
    Model::new(Record::parse(&rig.record().to_string()).unwrap(), Settings::default())
}

/// The errors in depth, alpha and beta of each trio, to a hundredth, when [`RIG`] should have had this change.
fn cost_of(edit: impl FnOnce(&mut Rig)) -> Vec<[Option<f64>; 3]> {
    let blank = Arc::new(RgbaImage::from_pixel(RIG.size.0, RIG.size.1, Rgba([128, 128, 128, 255])));
    let evidence = Evidence::new(Origin::Memory(Input::Record), Origin::Memory(Input::Capture), blank);
    let [wrong, right] = [model(|_| ()), model(edit)].map(|model| Staged::new(model, &evidence).unwrap());
    let errors = |cost: Cost| [cost.depth_cm, cost.alpha_deg, cost.beta_deg];
    let hundredths = |error: Option<f64>| error.map(|error| crate::numbers::rounded(error, 2));
    cost::of_fix(&wrong, &right).into_iter().map(|cost| errors(cost).map(hundredths)).collect()
}

#[test]
fn a_turned_boh_costs_its_turn_in_beta_and_nothing_else() {
    assert_eq!(cost_of(|rig| rig.boh_turns_deg[0] = 10.0), [[None, None, Some(10.0)]]);
}

#[test]
fn the_boh_of_the_other_half_costs_nothing() {
    assert!(cost_of(|rig| rig.boh_turns_deg[1] = 10.0).is_empty());
}

#[test]
fn a_trio_slid_along_the_core_costs_only_depth() {
    let slide = |rig: &mut Rig| rig.points = rig.points.map(|(turn_deg, z_m)| (turn_deg, z_m + 0.012));
    assert_eq!(cost_of(slide), [[Some(1.2), None, None]]);
}

#[test]
fn a_reversal_is_named_from_the_orientation_that_was_assumed() {
    for (assumed, actual, reversal) in [
        (Orientation::Upright, Orientation::Flipped, Reversal::Flipped),
        (Orientation::Mirrored, Orientation::Upright, Reversal::Mirrored),
        (Orientation::Mirrored, Orientation::Rotated180, Reversal::Flipped),
        (Orientation::Flipped, Orientation::Mirrored, Reversal::Rotated),
        (Orientation::Upright, Orientation::Rotated90, Reversal::Rotated),
    ] {
        assert_eq!(Reversal::between(assumed, actual), reversal, "{assumed:?} to {actual:?}");
    }
}

#[test]
fn only_the_best_explanation_blames_a_side_and_each_side_once() {
    let sides = [(1, Fault::Field), (1, Fault::Unknown), (1, Fault::Record), (1, Fault::Field), (2, Fault::Hub)];
    let diagnoses = sides.map(|(rank, fault)| Diagnosis { rank, ..Diagnosis::new(Flaw::Unknown, fault, None) });
    let explanation = Explanation { diagnoses: diagnoses.into(), ..Explanation::default() };
    assert_eq!(explanation.faults(), [Fault::Field, Fault::Record]);
}
