//! Proposes the places along a line at which a dot may be, so that only those need be fitted.
//!
//! Whatever its style, a dot changes the pixels on both sides of its line, and for only a short way along it and across
//! it. A vein or a crack goes on. Fitting every style at every place is far slower, and seldom finds another dot.

use glam::Vec4;

use crate::compare::{
    Marked,
    guide::Station,
    paint::{self, ROCK_WEIGHTS, Spot, Ycc},
    tuning::DOTS,
    unit_px,
};
use crate::numbers::highest;

/// The pieces of `length` stations in which a line in `ink` swells most. `sides_px` are how far it is from its middle to
/// just beyond its edge, and to beyond any dot.
pub fn find<'a>(
    marked: Marked,
    stations: &'a [Station],
    length: usize,
    ink: Ycc,
    sides_px: [f64; 2],
) -> Vec<&'a [Station]> {
    let [near_px, far_px] = sides_px;
    let reach = (far_px / unit_px(marked.image)).max(length as f64);
    // How each pixel at one distance from the line differs from those before and after it.
    let bumps = |aside_px: f64| -> Vec<Ycc> {
        let spots = stations.iter().map(|station| marked.spot((station.at + station.normal * aside_px).as_ivec2()));
        let spots = spots.map(|spot| spot.filter(|spot| !paint::is_other_ink(spot.color, ink)).map(Spot::added));
        // The fourth lane counts the pixels that are not left out.
        let colors: Vec<Vec4> = spots.map(|color| color.map_or(Vec4::ZERO, |color| color.with_w(1.0))).collect();
        let bump = |(index, color): (usize, &Vec4)| {
            let around = index.saturating_sub(reach as usize)..colors.len().min(index + reach as usize + 1);
            let sum: Vec4 = colors[around].iter().sum();
            (*color - sum / sum.w.max(1.0)) * color.w * ROCK_WEIGHTS
        };
        colors.iter().enumerate().map(bump).collect()
    };
    let distance_px =
        |step: i32| near_px * (far_px / near_px).powf(f64::from(step) / f64::from(DOTS.swelling_distances - 1));
    let sides: Vec<[Vec<Ycc>; 2]> =
        (0..DOTS.swelling_distances).map(distance_px).map(|px| [bumps(px), bumps(-px)]).collect();
    let change = |(index, middle): (usize, Ycc)| {
        let beyond = |side: usize| sides[sides.len() - 1][side][index];
        let rings = sides.iter().map(|ring| [0, 1].map(|side| (ring[side][index] - beyond(side)).length()));
        middle.length() + rings.map(|[a, b]| (a * b).sqrt()).fold(0.0, f32::max)
    };
    let changes: Vec<f32> = bumps(0.0).into_iter().enumerate().map(change).collect();
    let means = changes.chunks(length).map(|changes| changes.iter().sum::<f32>() / changes.len() as f32);
    let count = (DOTS.most_swellings * reach / length as f64) as usize;
    highest(means.zip(stations.chunks(length)), count, |piece| piece.0).into_iter().map(|(_, piece)| piece).collect()
}

#[cfg(test)]
mod tests {
    use glam::DVec2;
    use image::{Rgba, RgbaImage};

    use super::*;
    use crate::compare::{
        guide,
        tests::{BLUE, marked, with},
    };

    #[test]
    fn small_dots_are_proposed_before_the_many_veins_that_cross_their_line() {
        let dots = [87.0, 243.5, 388.0].map(|x| DVec2::new(x, 20.0));
        let veined = RgbaImage::from_fn(490, 40, |x, _| Rgba(if x % 23 < 3 { [230; 4] } else { [90, 85, 80, 255] }));
        let is_inked = |at: DVec2| (at.y - 20.0).abs() < 1.5 || dots.iter().any(|dot| dot.distance(at) < 3.0);
        let image = with(veined, BLUE, is_inked);
        let stations = guide::stations(&[vec![DVec2::Y * 20.0, DVec2::new(490.0, 20.0)]], 1.0, DVec2::new(490.0, 40.0));
        let pieces = find(marked(&image), &stations, 7, paint::ycc(BLUE), [2.0, 11.5]);
        assert!(pieces.len() * 4 < stations.len() / 7);
        assert!(dots.iter().all(|dot| pieces.concat().iter().any(|station| station.at.distance(*dot) < 1.0)));
    }
}
