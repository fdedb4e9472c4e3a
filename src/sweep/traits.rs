//! What sets one record apart from others, in words that follow "the cases with".

use crate::{
    check::Staged,
    input::Diameter,
    scene::{LENGTH_M, signed_deg},
};

/// A plane is steep if its normal is at less than this sine to the core's end.
const STEEP: f64 = 0.5;
/// A Hub's fixed list of trios may be as short as this.
const SEVERAL_TRIOS: usize = 3;
/// An image is wide if it has room for this many cores.
const WIDE: f64 = 1.2;

/// Where two pick out a bug equally well, the earlier is preferred.
pub fn of(staged: &Staged) -> Vec<String> {
    let (record, scene) = (&staged.model.record, &staged.scene);
    let mapping = &record.mapping;
    let diameter = record.diameter.as_ref().map(|diameter| diameter.value);
    let fov_field = mapping.fov_deg.as_ref().map(|fov| fov.source.to_lowercase());
    let bohs = scene.boh_deg.each_ref().map(|angle| angle.value);
    let boh_field = record.boh_deg[0].as_ref().map(|angle| angle.source.as_str());
    let (has_ends, has_centre) = (mapping.arc_u_min.is_some(), mapping.arc_center_u.is_some());
    let (arc, radius_m) = (scene.arc.value, scene.radius_m.value);
    let is_across_seam = arc.u_min() > arc.u_max();
    let planes = || scene.marks.iter().filter_map(crate::scene::Mark::plane);
    let leaves = |plane: crate::scene::Plane| {
        let wave = plane.wave_m(radius_m);
        wave.x.min(LENGTH_M - wave.x) < wave.y.hypot(wave.z)
    };
    let (width, height) = staged.capture.framing.size;
    let all = [
        (record.trios.is_empty(), "no trios"),
        (record.trios.len() > SEVERAL_TRIOS, "many trios"),
        (diameter == Some(Diameter::N), "N core"),
        (diameter != Some(Diameter::N), "H core"),
        (diameter.is_none(), "no diameter"),
        (fov_field.is_some(), "a FOV"),
        (fov_field.is_none(), "no FOV"),
        (fov_field.is_some_and(|field| !field.contains("effective")), "fov and no effectiveFOV"),
        (has_ends || has_centre, "an arc"),
        (!has_ends && !has_centre, "no arc"),
        (has_ends && !has_centre, "only the arc's ends"),
        (has_centre && !has_ends, "only the arc's centre and width"),
        ((has_ends || has_centre) && is_across_seam, "an arc through u = 0"),
        (has_ends && is_across_seam, "visibleArcUMin above visibleArcUMax"),
        (!has_ends && !has_centre && (bohs[0] - bohs[1]).abs() > 180.0, "no arc, and BOHs on both sides of 0°"),
        (signed_deg(scene.facing_rad.value.to_degrees() - 90.0).abs() > 0.1, "a camera that is not at 90°"),
        (bohs.contains(&0.0), "a BOH at exactly 0°"),
        (boh_field.is_none(), "no BOH angles"),
        (mapping.has_black_bands, "black bands"),
        (mapping.source.is_none(), "no mapping"),
        (f64::from(width) > WIDE * staged.camera().outline(radius_m).width, "an image that is wider than the core"),
        (mapping.screen_height_px.is_some_and(|px| px != f64::from(height)), "a resized image"),
        (planes().any(|plane| plane.normal.z < STEEP), "a steep plane"),
        (planes().any(leaves), "an ellipse that leaves the core's end"),
        (!record.trios.is_empty(), "trios"),
    ];
    let of_field = boh_field.map(|field| format!("BOH1 in {field}"));
    all.into_iter().filter(|(has, _)| *has).map(|(_, words)| words.into()).chain(of_field).collect()
}
