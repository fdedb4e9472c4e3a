//! What Hub draws over the core besides lines and dots: discs, which are added to the ground, and labels and gizmos,
//! whose pixels are left out.

use glam::{DVec2, IVec2, Vec2, Vec4Swizzles};

use super::discs::Disc;
use crate::{
    compare::{
        Guides,
        ground::{Ground, places},
        paint,
        tuning::{DISCS, GROUND},
    },
    scene::{Side, path},
};

impl Ground {
    /// Tints the ground where a disc lies over it, and leaves out its rim. Its other edge is where it meets the core, and
    /// Hub's ellipse is to be measured there.
    pub(super) fn add_disc(&mut self, guides: &Guides, disc: &Disc) {
        let [low, high] = disc.corners(guides).map(|corner| corner.as_ivec2());
        let centre = |at: IVec2| at.as_dvec2() + 0.5;
        let is_by_a_mark = |at: IVec2| guides.near(centre(at), DISCS.line).any(|near| near.side == Side::Near);
        let on_core: Vec<IVec2> = places(low, high).filter(|&at| self.get(at).is_some()).collect();
        let covered: Vec<IVec2> = on_core.iter().copied().filter(|&at| disc.covers(guides, centre(at))).collect();
        let through = 1.0 - disc.opacity;
        let clear = covered.iter().filter(|&&at| !is_by_a_mark(at)).filter_map(|&at| self.get(at));
        let added: Vec<_> = clear.map(|pixel| pixel.seen - through * pixel.ground).collect();
        let added =
            if added.len() < GROUND.square as usize { disc.ink * disc.opacity } else { paint::median_color(&added) };
        for at in covered {
            self.edit(at, |pixel| {
                pixel.ground = added + through * pixel.ground;
                pixel.rock = added + through * pixel.rock;
            });
        }
        let rim_px = GROUND.disc_rim * guides.unit;
        let is_on_rim = |at: IVec2| {
            let around = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].map(|way| centre(at) + way * rim_px);
            let beyond = around.map(|at| disc.beyond_rim(guides, at));
            let any = |is: fn(f64) -> bool| beyond.into_iter().flatten().any(is);
            any(|radii| radii < GROUND.rim_error) && any(|radii| radii > -GROUND.rim_error)
        };
        let cut = disc.cut(guides);
        let is_spared = |at: IVec2| is_by_a_mark(at) || path::distance(&cut, centre(at)) < DISCS.line * guides.unit;
        for at in on_core.into_iter().filter(|&at| is_on_rim(at) && !is_spared(at)) {
            self.edit(at, |pixel| pixel.is_usable = false);
        }
    }

    /// Leaves out every label and gizmo.
    pub(super) fn hide_labels(&mut self, guides: &Guides) {
        let Self { corner, size, .. } = *self;
        let hues: Vec<_> = guides
            .marks
            .iter()
            .filter_map(|guide| paint::ycc(guide.ink).yz().try_normalize().filter(|_| !guide.kind.is_tick()))
            .collect();
        let is_foreign = |at: IVec2| {
            self.get(at).is_some_and(|pixel| {
                let tint = (pixel.seen - pixel.rock).yz();
                // Black on orange rock is tinted towards blue, but has no colour of its own.
                let is_of_hue =
                    |hue: &Vec2| hue.dot(tint.normalize()) > 0.75 && hue.dot(pixel.seen.yz()) > GROUND.vivid / 2.0;
                let is_ink = tint.length() > GROUND.vivid && hues.iter().any(is_of_hue);
                let lighter = pixel.seen.x.max(pixel.ground.x) + GROUND.darkest;
                (pixel.seen.x - pixel.ground.x).abs() > GROUND.foreign.min(GROUND.foreign_share * lighter) && !is_ink
            })
        };
        // How many foreign pixels lie above and to the left of each place.
        let width = size.x as usize + 1;
        let mut sums = vec![0_u32; width * (size.y as usize + 1)];
        for at in places(IVec2::ZERO, size) {
            let index = (at.y as usize + 1) * width + at.x as usize + 1;
            sums[index] =
                u32::from(is_foreign(corner + at)) + sums[index - 1] + sums[index - width] - sums[index - width - 1];
        }
        let side = (GROUND.square * guides.unit) as i32;
        let sum = |at: IVec2| sums[at.y as usize * width + at.x as usize];
        let is_filled = |at: &IVec2| {
            let count = sum(*at + side) + sum(*at) - sum(*at + IVec2::X * side) - sum(*at + IVec2::Y * side);
            f64::from(count) > GROUND.filled * f64::from(side * side)
        };
        let border = (GROUND.border * guides.unit) as i32;
        let mut is_hidden = vec![false; size.element_product() as usize];
        for square in places(IVec2::ZERO, (size - side + 2) / 2).map(|half| half * 2).filter(is_filled) {
            let low = (square - border).max(IVec2::ZERO);
            let high = (square + side + border).min(size);
            (low.y..high.y)
                .for_each(|y| is_hidden[(y * size.x + low.x) as usize..(y * size.x + high.x) as usize].fill(true));
        }
        let hidden: Vec<IVec2> = places(corner, corner + size)
            .zip(is_hidden)
            .filter(|(at, is_hidden)| *is_hidden && self.get(*at).is_some())
            .map(|(at, _)| at)
            .collect();
        if (hidden.len() as f64) < GROUND.most_hidden * self.usable().count() as f64 {
            hidden.into_iter().for_each(|at| self.edit(at, |pixel| pixel.is_usable = false));
        }
    }
}
