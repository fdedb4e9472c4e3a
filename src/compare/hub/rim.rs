//! Carries the ground a little past the core's ends. The ticks at 0 cm and 30 cm lie half over the backdrop.

use glam::{DVec2, IVec2};
use image::RgbaImage;

use crate::{
    compare::{
        Guides, Marked,
        ground::{Ground, places},
        paint,
        tuning::GROUND,
    },
    input::Rect,
    numbers::median,
};

impl Ground {
    /// Gives it the backdrop around each tick that the core's end cuts, where that is of one colour.
    pub fn add_backdrop(&mut self, guides: &Guides, underlay: &RgbaImage, screenshot: Marked) {
        let cover = |at: IVec2| f32::from(underlay[(at.x as u32, at.y as u32)][3]) / 255.0;
        for tick in guides.marks.iter().filter(|guide| guide.kind.is_tick() && !guide.near.is_empty()) {
            let around = Rect::around(tick.near.iter().flatten().copied()).grown(GROUND.past_the_end * guides.unit);
            let [low, high] = around.corners().map(|corner| corner.clamp(DVec2::ZERO, guides.size).as_ivec2());
            let off_the_core = || places(low, high).filter(|&at| cover(at) < 1.0 && !screenshot.ignores(at.as_dvec2()));
            let colors: Vec<_> = off_the_core().map(|at| paint::pixel(screenshot.image, at)).collect();
            let backdrop = paint::median_color(&colors);
            let spread = median(colors.iter().map(|color| color.distance(backdrop).into()));
            let rock: Vec<_> = places(low, high).filter_map(|at| Some(self.get(at)?.ground)).collect();
            if rock.is_empty() || spread.is_none_or(|levels| levels > GROUND.flat_backdrop) {
                continue;
            }
            let rock = paint::median_color(&rock);
            for at in off_the_core() {
                self.edit(at, |pixel| {
                    pixel.ground = backdrop.lerp(rock, cover(at));
                    (pixel.rock, pixel.is_usable) = (pixel.ground, true);
                });
            }
        }
    }
}
