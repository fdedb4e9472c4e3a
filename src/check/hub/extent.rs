//! How far round the core Hub lays the chart. Rock that is in its place says nothing of where it stops.

use glam::DVec2;
use image::RgbaImage;

use super::locate::Layout;
use crate::{
    input::Rect,
    locate::sample,
    numbers::median,
    scene::{LENGTH_M, Scene, SurfaceArc},
};

/// The core is read along lines this far apart, at so many places on each.
const STEP_DEG: f64 = 2.5;
const PLACES: usize = 120;
/// A line is read only if the cosine between the surface and the way to each camera is above this.
const FACING: f64 = 0.28;
/// It has the chart if it is light and dark with it at this share of its places. Chance gives a half.
const ALIKE: f64 = 0.8;
/// It is bare if its levels spread less than this share of what those of a usual line do.
const FLAT: f64 = 0.15;
/// So many lines in a row must contradict the arc. A BOH can cover two.
const RUN: usize = 3;

/// One line along the core.
struct Column {
    theta_rad: f64,
    has_chart: bool,
    spread: f64,
}

/// The arc over which the chart shows, if Hub stops it clearly short of the record's, or carries it beyond.
pub fn if_other(screenshot: &RgbaImage, chart: &RgbaImage, scene: &Scene, layout: &Layout) -> Option<SurfaceArc> {
    let (lens, projector) = (layout.lens(), layout.skin.projector());
    let level = |image: &RgbaImage, at: DVec2| {
        Rect::of_size(image.dimensions()).contains(at.x, at.y).then(|| f64::from(sample(image, at)[1]))
    };
    let column = |step: i32| {
        let theta_rad = layout.pose.azimuth_rad + (f64::from(step) * STEP_DEG).to_radians();
        let point = |z_m: f64| (DVec2::from_angle(theta_rad) * layout.skin.radius_m).extend(z_m);
        let photographed = DVec2::from_angle(theta_rad - layout.skin.turn_rad);
        let to_projector = projector.toward_eye(photographed.extend(0.0) * layout.skin.radius_m).truncate().normalize();
        (lens.facing(point(0.0)).min(photographed.dot(to_projector)) > FACING).then_some(())?;
        let heights = (0..PLACES).map(|place| LENGTH_M * (0.05 + 0.9 * place as f64 / PLACES as f64));
        let pair = |z_m| {
            Some([level(screenshot, lens.project(point(z_m)))?, level(chart, layout.skin.texel(theta_rad, z_m))?])
        };
        let pairs: Vec<[f64; 2]> = heights.filter_map(pair).collect();
        let [shown, given] = [0, 1].map(|side| median(pairs.iter().map(|pair| pair[side])).unwrap_or(0.0));
        let alike = pairs.iter().filter(|pair| (pair[0] - shown) * (pair[1] - given) > 0.0).count();
        let spread = median(pairs.iter().map(|pair| (pair[0] - shown).abs())).filter(|_| 2 * pairs.len() > PLACES)?;
        Some(Column { theta_rad, has_chart: alike as f64 > ALIKE * pairs.len() as f64, spread })
    };
    let reach = (90.0 / STEP_DEG) as i32;
    let columns: Vec<Column> = (-reach..=reach).filter_map(column).collect();
    let with_chart = || columns.iter().filter(|column| column.has_chart);
    let usual = median(with_chart().map(|column| column.spread))?;
    let (first, last) = (with_chart().next()?.theta_rad, with_chart().next_back()?.theta_rad);
    let arc = if layout.skin.turn_rad == 0.0 { scene.arc.value } else { layout.skin.arc() };
    let contradicts = |column: &Column| match arc.contains(column.theta_rad) {
        true => column.spread < FLAT * usual && !(first..=last).contains(&column.theta_rad),
        false => column.has_chart,
    };
    let [middle_u, span_u] =
        [first.midpoint(last), last - first + STEP_DEG.to_radians()].map(|rad| rad / std::f64::consts::TAU);
    columns.windows(RUN).any(|run| run.iter().all(contradicts)).then(|| SurfaceArc::around(middle_u, span_u))
}
