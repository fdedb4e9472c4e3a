//! What Hub's lamps and tone mapping may make of an ink. Field draws a mark in exactly the record's colour, and Hub need not.

use fearless_simd::Simd;
use glam::{Vec4, Vec4Swizzles};

use super::{
    lanes::Colors,
    paint::{WHITE, Ycc},
    tuning::MODEL,
};

/// What some pixels say of the colour of a mark that lets so much of their ground through: a colour times a weight, and
/// that weight. The pixels that it covers most count most.
#[inline(always)]
pub fn votes<S: Simd>(color: Colors<S>, ground: Colors<S>, through: Colors<S>) -> [Colors<S>; 2] {
    let cover = Colors::all(color.0[0].simd, 1.0) - through;
    [cover * cover * (color - through * ground), cover * cover * cover]
}

/// The colour that the sums of such votes give, if it could be `ink`, and otherwise `ink` itself.
pub fn toned(ink: Ycc, [weighted, weight]: [Vec4; 2]) -> Ycc {
    let seen = (weighted / weight.max(Vec4::splat(1e-6))).clamp(-WHITE.xxxx(), WHITE.xxxx());
    let excess = (seen.yz().length() / (MODEL.most_vivid * ink.yz().length().max(MODEL.neutral))).max(1.0);
    if could_become(ink, seen) { (seen / excess).with_x(seen.x) } else { ink }
}

/// Whether Hub's lamps and tone mapping could make `seen` of `ink`.
pub fn could_become(ink: Ycc, seen: Ycc) -> bool {
    let chroma = ink.yz();
    if chroma.length() < MODEL.neutral {
        return seen.x >= MODEL.least_white.min(ink.x) && seen.yz().length() < MODEL.neutral;
    }
    let along = chroma.dot(seen.yz());
    along >= MODEL.least_vivid * chroma.length_squared()
        && chroma.perp_dot(seen.yz()).abs() <= MODEL.most_hue_turn * along
}

/// Whether the ground has an ink already, so that more of it would not show.
pub fn is_inked(ground: Ycc, ink: Ycc) -> bool {
    let chroma = ink.yz();
    if chroma.length() < MODEL.neutral {
        ground.x > MODEL.least_white
    } else {
        ground.yz().dot(chroma) > MODEL.inked_ground * chroma.length_squared()
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::compare::paint::ycc;

    #[test]
    fn a_toned_ink_is_taken_as_seen_and_no_other_colour_is() {
        let green = ycc(Vec3::new(0.0, 255.0, 0.0));
        let toned = |rgb: [f32; 3]| toned(green, [ycc(rgb.into()), Vec4::ONE]);
        let by_aces = [147.0, 228.0, 89.0];
        assert!(toned(by_aces).distance(ycc(by_aces.into())) < 0.1);
        for other in [[130.0, 125.0, 120.0], [255.0, 255.0, 255.0], [255.0, 0.0, 0.0], [59.0, 130.0, 246.0]] {
            assert_eq!(toned(other), green, "{other:?}");
        }
    }
}
