//! Predicts what a screenshot would show if Hub drew no marks: our render of the bare texture, in Hub's light and focus.

use glam::{DVec2, IVec2, Vec2, Vec4, Vec4Swizzles};
use image::RgbaImage;

use super::{
    discs::{Disc, usual_reach},
    light::Lighting,
};
use crate::{
    compare::{
        Guides, Ink, Marked,
        ground::{Ground, Pixel, places},
        matte,
        paint::{self, Ycc},
        tuning::{GROUND, MODEL},
    },
    input::Rect,
    scene::Side,
};

impl Ground {
    /// `underlay` is opaque where it shows texture, which is all within `bounds`.
    pub fn new(guides: &Guides, underlay: &RgbaImage, screenshot: Marked, bounds: Rect, discs: &[Disc]) -> Self {
        let clamped = |corner: DVec2| corner.clamp(DVec2::ZERO, guides.size).as_ivec2();
        let corner = clamped(DVec2::new(bounds.x, bounds.y) - 2.0);
        let size = clamped(DVec2::new(bounds.x + bounds.width, bounds.y + bounds.height) + 3.0) - corner;
        let colors = |at: IVec2| [underlay, screenshot.image].map(|image| matte::pixel(image, at.x, at.y));
        let is_usable = |at: IVec2| {
            underlay[(at.x as u32, at.y as u32)][3] == u8::MAX && !screenshot.ignores_near(at.as_dvec2() + 0.5, 1.0)
        };

        let cells = size / GROUND.cell_px + 1;
        let is_clear = |cell: IVec2| {
            let middle = (corner + cell * GROUND.cell_px + GROUND.cell_px / 2).as_dvec2();
            let mut corners = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)].map(DVec2::from).into_iter();
            guides.near(middle, GROUND.mark_reach).all(|near| near.side == Side::Far)
                && !corners.any(|corner| {
                    discs.iter().any(|disc| disc.covers(guides, middle + corner * f64::from(GROUND.cell_px / 2)))
                })
        };
        let is_clear: Vec<bool> = places(IVec2::ZERO, cells).map(is_clear).collect();
        let cell_of =
            |at: IVec2| ((at.y - corner.y) / GROUND.cell_px * cells.x + (at.x - corner.x) / GROUND.cell_px) as usize;
        // Every other pixel each way is plenty.
        let rock = places(IVec2::ZERO, size / 2).map(|half| corner + half * 2);
        let rock = rock.filter(|&at| is_clear[cell_of(at)] && is_usable(at)).map(|at| (cell_of(at), colors(at)));
        let lighting = Lighting::new(guides, corner, cells, rock.collect());

        let pixels = places(corner, corner + size).map(|at| {
            let [texture, seen] = colors(at);
            let [relit, rock] = lighting.relit(at - corner, texture);
            let seen = paint::ycc(seen);
            let is_usable = is_usable(at);
            // Off the texture the ground is whatever is there, so that softening spreads the real backdrop.
            let ground = if is_usable { paint::ycc(relit) } else { seen };
            Pixel { seen, ground, rock: paint::ycc(rock), is_usable }
        });
        let mut ground = Self {
            corner,
            size,
            pixels: pixels.collect(),
            disc_reach: usual_reach(discs),
            color_blur_px: MODEL.crisp_px,
            lighter_levels: lighting.lighter_levels,
        };
        ground.match_focus();
        ground.tone_inks(guides);
        discs.iter().for_each(|disc| ground.add_disc(guides, disc));
        ground.hide_labels(guides);
        ground
    }

    /// Gives the ground the screenshot's focus, in brightness and in colour.
    fn match_focus(&mut self) {
        let wanted = self.crispness(|pixel| pixel.seen);
        // A Hub with no mipmaps is crisper than our render. Brightness tells, since it is nearly all the rock's.
        if self.crispness(|pixel| pixel.ground).x * GROUND.worth_a_pass < wanted.x {
            self.soften(Vec4::NEG_ONE);
        }
        for _ in 0..GROUND.most_passes {
            let is_crisper = self.crispness(|pixel| pixel.ground).cmpgt(wanted * GROUND.worth_a_pass);
            if !is_crisper.any() {
                break;
            }
            self.soften(Vec4::select(is_crisper, Vec4::ONE, Vec4::ZERO));
        }
    }

    /// How much of the change from pixel to pixel is at the finest scale, in each lane. Contrast does not alter it.
    fn crispness(&self, color: impl Fn(&Pixel) -> Ycc) -> Vec4 {
        let mut bends = Vec4::ZERO;
        let mut slopes = Vec4::splat(1.0);
        let width = self.size.x.max(1) as usize;
        for index in (width..self.pixels.len().saturating_sub(width)).step_by(3) {
            for stride in [1, width] {
                let three = [index - stride, index, index + stride].map(|index| &self.pixels[index]);
                if three.iter().all(|pixel| pixel.is_usable) {
                    let [before, here, after] = three.map(&color);
                    bends += (before + after - 2.0 * here) * (before + after - 2.0 * here);
                    slopes += (after - here) * (after - here);
                }
            }
        }
        let pooled = |sums: Vec4| Vec4::new(sums.x, sums.y + sums.z, sums.y + sums.z, 0.0);
        pooled(bends) / pooled(slopes).with_w(1.0)
    }

    /// Gives each pixel an eighth of each neighbour, in the lanes that are 1. A lane of -1 is sharpened instead.
    fn soften(&mut self, lanes: Vec4) {
        for stride in [1, self.size.x.max(1) as usize] {
            let before: Vec<Ycc> = self.pixels.iter().map(|pixel| pixel.ground).collect();
            for index in stride..before.len().saturating_sub(stride) {
                self.pixels[index].ground +=
                    lanes * (before[index - stride] + before[index + stride] - 2.0 * before[index]) / 8.0;
            }
        }
    }

    /// Gives each burned-in ink the colour that the screenshot has for it. Tone mapping changes a vivid colour far more
    /// than it changes rock. Crayon of an ink's hue is toned apart, since Hub's own marks may cover that ink.
    fn tone_inks(&mut self, guides: &Guides) {
        let mut inks: Vec<Vec2> = guides
            .marks
            .iter()
            .filter(|guide| !matte::is_neutral(guide.ink))
            .map(|guide| paint::ycc(guide.ink).yz())
            .collect();
        inks.dedup();
        let hues: Vec<Vec2> = inks.iter().map(|ink| ink.normalize_or_zero()).collect();
        // For each ink, its pixels away from its marks and on them, and how far each is tinted by it.
        let mut inked: Vec<[Vec<(usize, f32)>; 2]> = vec![Default::default(); hues.len()];
        let pixels = places(self.corner, self.corner + self.size).zip(&self.pixels).enumerate();
        for (index, (at, pixel)) in pixels.filter(|(_, (_, pixel))| pixel.is_usable) {
            let tint = (pixel.ground - pixel.rock).yz();
            if tint.length() > GROUND.vivid / 2.0
                && let Some(ink) = (0..hues.len()).max_by(|&a, &b| hues[a].dot(tint).total_cmp(&hues[b].dot(tint)))
                && hues[ink].dot(tint) > 0.9 * tint.length()
            {
                let mut near = guides.near(at.as_dvec2() + 0.5, GROUND.mark_reach);
                let is_on_a_mark = near.any(|near| paint::ycc(guides.marks[near.mark].ink).yz() == inks[ink]);
                inked[ink][usize::from(is_on_a_mark)].push((index, hues[ink].dot(tint)));
            }
        }
        for mut pixels in inked.into_iter().flatten() {
            pixels.sort_by(|a, b| b.1.total_cmp(&a.1));
            let solid = pixels
                .iter()
                .take((pixels.len() as f32 * GROUND.solid) as usize)
                .filter(|(_, tint)| *tint > GROUND.vivid);
            let changes = solid.map(|&(index, tint)| (self.pixels[index].seen - self.pixels[index].ground) / tint);
            let change = paint::median_color(&changes.collect::<Vec<_>>());
            pixels.into_iter().for_each(|(index, tint)| self.pixels[index].ground += change * tint);
        }
    }

    /// The ridges that the screenshot, which is of this size, has beyond the ground.
    pub fn added_ink(&self, (width, height): (u32, u32)) -> Ink {
        let usual = paint::median_color(&self.usable().step_by(101).map(|(_, pixel)| pixel.rock).collect::<Vec<_>>());
        let mut picture = RgbaImage::from_pixel(width, height, paint::opaque(usual));
        for (at, pixel) in self.usable() {
            // Where the ground is inked, the difference from it is a colour that nothing was drawn in.
            let is_new =
                pixel.seen.yz().distance(pixel.ground.yz()) > pixel.ground.yz().distance(pixel.rock.yz()) / 2.0;
            picture[(at.x as u32, at.y as u32)] = paint::opaque(if is_new { pixel.seen } else { pixel.rock });
        }
        Ink::find(&picture, &[]).toned()
    }

    /// Gives `picture` the ground's colours wherever it shows no more than `underlay` does.
    pub fn relight(&self, picture: &mut RgbaImage, underlay: &RgbaImage) {
        for (at, pixel) in self.usable() {
            let at = (at.x as u32, at.y as u32);
            if picture[at] == underlay[at] {
                picture[at].0[..3].copy_from_slice(&paint::color_of(pixel.ground).0);
            }
        }
    }

    /// The ground as a frame of the screenshot's size, which is opaque where the screenshot shows rock.
    pub fn picture(&self, (width, height): (u32, u32)) -> RgbaImage {
        let mut picture = RgbaImage::new(width, height);
        let is_rock = |pixel: &Pixel| {
            pixel.seen.x - pixel.ground.x < GROUND.whitened
                && pixel.seen.yz().distance(pixel.ground.yz()) < GROUND.vivid
        };
        for (at, pixel) in self.usable().filter(|(_, pixel)| is_rock(pixel)) {
            picture[(at.x as u32, at.y as u32)] = paint::opaque(pixel.ground);
        }
        picture
    }
}
