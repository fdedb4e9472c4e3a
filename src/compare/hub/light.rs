//! The light in which a screenshot shows the texture, from the two pictures' mean colours around each place.
//!
//! A label is as large as such a neighbourhood, and would pass for a shadow. So one smooth lamp is first fitted to the whole
//! core, and the means start from the cells that bear it out. Any pixel that those means explain is then let in.

use glam::{DVec2, IVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

use crate::{
    compare::{Guides, ground::places, matte::LUMA, tuning::GROUND},
    numbers::median,
    scene::LENGTH_M,
    solve::NormalEquations,
};

/// A pixel of bare rock: the index of its cell, its colour in the texture, and its colour in the screenshot.
pub type Sample = (usize, [Vec3; 2]);

/// The light all over the core.
pub struct Lighting {
    means: Cells,
    /// How much of the lit texture's detail the screenshot has.
    contrast: f32,
    /// How much lighter the screenshot's rock is than the texture's, in levels.
    pub lighter_levels: f32,
}

impl Lighting {
    /// `size` is in cells, the first of which starts at the pixel `corner`.
    pub fn new(guides: &Guides, corner: IVec2, size: IVec2, mut rock: Vec<Sample>) -> Self {
        let first = Cells::of(size, &rock).under_one_lamp(guides, corner).means();
        rock.retain(|&(cell, [texture, seen])| {
            let light = Light::new(first.sums[cell]);
            (light.screenshot + light.detail(texture)).distance(seen) < GROUND.most_surprise
        });
        let means = Cells::of(size, &rock).means();
        let lighter: f32 = rock.iter().map(|(_, [texture, seen])| (*seen - *texture).dot(LUMA)).sum();
        Self { contrast: contrast(&rock, &means), means, lighter_levels: lighter / rock.len().max(1) as f32 }
    }

    /// What it makes of a texel at a pixel from the corner, and the mean colour of the rock around that.
    pub fn relit(&self, pixel: IVec2, texel: Vec3) -> [Vec3; 2] {
        let light = Light::new(self.means.at(pixel));
        let relit = light.screenshot + light.detail(texel) * self.contrast;
        [relit.clamp(Vec3::ZERO, Vec3::splat(255.0)), light.screenshot]
    }
}

/// Sums of colours in cells, each with its count in the fourth lane.
struct Cells {
    size: IVec2,
    sums: Vec<[Vec4; 2]>,
}

impl Cells {
    fn of(size: IVec2, rock: &[Sample]) -> Self {
        let mut sums = vec![[Vec4::ZERO; 2]; size.element_product() as usize];
        for (cell, colors) in rock {
            sums[*cell].iter_mut().zip(colors).for_each(|(sum, color)| *sum += color.extend(1.0));
        }
        Self { size, sums }
    }

    /// Empties the cells that are far lighter or darker than the lamp that explains most of them would make them. The log
    /// of its strength follows the way that the surface faces, the height, and, for tone mapping, the rock's own brightness.
    fn under_one_lamp(mut self, guides: &Guides, corner: IVec2) -> Self {
        const TERMS: usize = 5;
        let cells = places(IVec2::ZERO, self.size).zip(&mut self.sums).filter(|(_, sums)| sums[0].w > 0.0);
        let rows = cells.map(|(cell, sums)| {
            let [texture, seen] = sums.map(|sum| f64::from(sum.xyz().dot(LUMA) / sum.w + GROUND.darkest));
            let middle = corner.as_dvec2() + (cell.as_dvec2() + 0.5) * f64::from(GROUND.cell_px);
            let (theta, z_m) = guides.camera.unproject(middle, guides.scene.radius_m.value);
            let facing = DVec2::from_angle(theta);
            ([1.0, facing.x, facing.y, z_m / LENGTH_M, texture / 255.0], (seen / texture).ln(), sums)
        });
        let rows: Vec<([f64; TERMS], f64, &mut [Vec4; 2])> = rows.collect();
        let mut lamp = [0.0; TERMS];
        lamp[0] = median(rows.iter().map(|row| row.1)).unwrap_or(0.0);
        let miss =
            |lamp: &[f64], terms: &[f64], log: f64| log - terms.iter().zip(lamp).map(|(a, b)| a * b).sum::<f64>();
        for _ in 0..GROUND.lamp_rounds {
            let mut equations = NormalEquations::new(TERMS);
            for (terms, log, _) in &rows {
                let miss = miss(&lamp, terms, *log);
                let trust = (1.0 + (miss / GROUND.off_lamp).powi(2)).powi(-2);
                equations.add(|a, b| trust * terms[a] * terms[b], |a| trust * terms[a] * miss);
            }
            lamp.iter_mut().zip(equations.solve()).for_each(|(number, change)| *number += change);
        }
        for (terms, log, sums) in rows {
            if miss(&lamp, &terms, log).abs() > GROUND.off_lamp {
                *sums = [Vec4::ZERO; 2];
            }
        }
        self
    }

    fn index(&self, cell: IVec2) -> usize {
        (cell.y * self.size.x + cell.x) as usize
    }

    /// The two colours at a pixel, blended between the cells' centres. On plain rock, steps would outweigh the grain.
    fn at(&self, pixel: IVec2) -> [Vec4; 2] {
        let place = ((pixel.as_vec2() + 0.5) / GROUND.cell_px as f32 - 0.5).max(Vec2::ZERO);
        let low = place.as_ivec2();
        let high = (low + 1).min(self.size - 1);
        let share = place - low.as_vec2();
        std::array::from_fn(|image| {
            let color = |x, y| self.sums[self.index(IVec2::new(x, y))][image];
            let row = |y| color(low.x, y).lerp(color(high.x, y), share.x);
            row(low.y).lerp(row(high.y), share.y)
        })
    }

    /// The two mean colours around each cell. One with no rock near it takes those of the whole core.
    fn means(&self) -> Self {
        let add = |sum: [Vec4; 2], cell: &[Vec4; 2]| [sum[0] + cell[0], sum[1] + cell[1]];
        let whole = self.sums.iter().fold([Vec4::ZERO; 2], add).map(|sum| sum / sum.w.max(1.0));
        let mean = |cell: IVec2| {
            let low = (cell - GROUND.even_cells).max(IVec2::ZERO);
            let high = (cell + GROUND.even_cells).min(self.size - 1);
            let rows =
                (low.y..=high.y).flat_map(|y| &self.sums[self.index(low.with_y(y))..=self.index(high.with_y(y))]);
            rows.fold(whole, add).map(|sum| sum / sum.w.max(1.0))
        };
        Self { size: self.size, sums: places(IVec2::ZERO, self.size).map(mean).collect() }
    }
}

/// The light at one place: the texture's mean colour there, and the screenshot's.
struct Light {
    texture: Vec3,
    screenshot: Vec3,
}

impl Light {
    fn new([texture, screenshot]: [Vec4; 2]) -> Self {
        Self { texture: texture.xyz(), screenshot: screenshot.xyz() }
    }

    /// What a lamp of this strength makes of a colour's difference from the mean.
    fn detail(&self, color: Vec3) -> Vec3 {
        (color - self.texture) * (self.screenshot.dot(LUMA) + GROUND.darkest)
            / (self.texture.dot(LUMA) + GROUND.darkest)
    }
}

/// How much of the lit texture's detail the screenshot has. It is 1 where there is too little to tell.
fn contrast(rock: &[Sample], means: &Cells) -> f32 {
    let mut shared = GROUND.contrast_doubt;
    let mut whole = GROUND.contrast_doubt;
    for &(cell, [texture, seen]) in rock {
        let light = Light::new(means.sums[cell]);
        let detail = light.detail(texture).dot(LUMA);
        if detail.abs() > GROUND.least_detail {
            shared += detail * (seen - light.screenshot).dot(LUMA);
            whole += detail * detail;
        }
    }
    (shared / whole).clamp(GROUND.least_contrast, GROUND.most_contrast)
}
