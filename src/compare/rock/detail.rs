//! An image's fine detail, without its lighting, and the correlation of two blocks of it.

use glam::{IVec2, UVec4};
use image::RgbaImage;

use crate::compare::matte::LUMA;

/// A grid of values.
#[derive(Clone)]
pub struct Grid {
    pub size: IVec2,
    pub values: Vec<f32>,
}

impl Grid {
    /// Brightness and opacity, averaged in cells of `bin` pixels a side.
    pub fn from_image(image: &RgbaImage, bin: usize) -> (Self, Self) {
        let width = image.width() as usize / bin;
        let height = image.height() as usize / bin;
        let size = IVec2::new(width as i32, height as i32);
        let mut luma = Vec::with_capacity(width * height);
        let mut alpha = Vec::with_capacity(width * height);
        let share = 1.0 / (bin * bin) as f32;
        let row_bytes = image.width() as usize * 4;
        // Rows are summed first and in integers, which vectorises.
        let mut columns = vec![0_u32; row_bytes];
        for band in image.chunks_exact(row_bytes * bin) {
            columns.fill(0);
            for row in band.chunks_exact(row_bytes) {
                columns.iter_mut().zip(row).for_each(|(sum, &level)| *sum += u32::from(level));
            }
            for cell in columns.as_chunks::<4>().0.chunks_exact(bin) {
                let mean = cell.iter().map(|&sums| UVec4::from(sums)).sum::<UVec4>().as_vec4() * share;
                luma.push(LUMA.dot(mean.truncate()));
                alpha.push(mean.w / 255.0);
            }
        }
        (Self { size, values: luma }, Self { size, values: alpha })
    }

    pub fn map(&self, other: &Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        Self { size: self.size, values: self.values.iter().zip(&other.values).map(|(&a, &b)| combine(a, b)).collect() }
    }

    pub fn map_each(mut self, change: impl Fn(f32) -> f32) -> Self {
        self.values.iter_mut().for_each(|value| *value = change(*value));
        self
    }

    /// The sum over a square of `radius` around each cell.
    pub fn box_sum(&self, radius: usize) -> Self {
        let width = self.size.x as usize;
        let length = self.values.len();
        let add_shifted = |to: &mut [f32], from: &[f32], shift: usize| {
            let count = from.len().saturating_sub(shift);
            to[..count].iter_mut().zip(&from[from.len() - count..]).for_each(|(to, from)| *to += from);
            to[from.len() - count..].iter_mut().zip(from).for_each(|(to, from)| *to += from);
        };
        let mut across = self.values.clone();
        for (to, from) in across.chunks_exact_mut(width.max(1)).zip(self.values.chunks_exact(width.max(1))) {
            (1..=radius).for_each(|shift| add_shifted(to, from, shift));
        }
        let mut values = across.clone();
        (1..=radius).for_each(|shift| add_shifted(&mut values, &across, (shift * width).min(length)));
        Self { size: self.size, values }
    }

    /// The mean around each cell of those that are `valid`.
    fn blurred(&self, valid: &Self, radius: usize) -> Self {
        self.map(valid, |value, valid| value * valid)
            .box_sum(radius)
            .map(&valid.box_sum(radius), |sum, count| sum / count.max(1e-3))
    }

    /// What is left without the finest grain, which aliases, and the broad shading, which is lighting.
    /// It is zero where not `valid`.
    pub fn detail(&self, valid: &Self) -> Self {
        let fine = self.blurred(valid, 1).map(self, |blurred, sharp| 0.7 * blurred + 0.3 * sharp);
        fine.map(&self.blurred(valid, 4), |fine, broad| fine - broad).map(valid, |detail, valid| detail * valid)
    }

    /// Half the size.
    pub fn halved(&self) -> Self {
        let size = self.size / 2;
        let width = self.size.x as usize;
        let mut values = Vec::with_capacity(size.element_product() as usize);
        for (upper, lower) in self.values.chunks_exact(2 * width.max(1)).map(|rows| rows.split_at(width)) {
            let pairs = upper.as_chunks::<2>().0.iter().zip(lower.as_chunks::<2>().0);
            values.extend(pairs.map(|([a, b], [c, d])| (a + b + c + d) / 4.0));
        }
        Self { size, values }
    }

    pub fn holds(&self, corner: IVec2, side: i32) -> bool {
        corner.min_element() >= 0 && (corner + side).cmple(self.size).all()
    }

    /// The rows of a square that the plane holds.
    pub fn block(&self, corner: IVec2, side: i32) -> impl Iterator<Item = &[f32]> {
        (corner.y..corner.y + side).map(move |y| &self.values[(y * self.size.x + corner.x) as usize..][..side as usize])
    }

    /// The correlation, from -1 to 1, of our block with the other plane's `shift` away, over the
    /// cells that are valid in both.
    pub fn correlation<const SIDE: usize>(&self, other: &Self, corner: IVec2, shift: IVec2) -> f32 {
        if !self.holds(corner, SIDE as i32) || !other.holds(corner + shift, SIDE as i32) {
            return -1.0;
        }
        // A sum for each column keeps the loop free to vectorise.
        let mut product = [0.0; SIDE];
        let mut ours = [0.0; SIDE];
        let mut theirs = [0.0; SIDE];
        for (a, b) in self.block(corner, SIDE as i32).zip(other.block(corner + shift, SIDE as i32)) {
            let a = &a[..SIDE];
            let b = &b[..SIDE];
            for x in 0..SIDE {
                product[x] += a[x] * b[x];
                ours[x] += if b[x] == 0.0 { 0.0 } else { a[x] * a[x] };
                theirs[x] += if a[x] == 0.0 { 0.0 } else { b[x] * b[x] };
            }
        }
        let [product, ours, theirs] = [product, ours, theirs].map(|sums| sums.iter().sum::<f32>());
        // The constant keeps a few stray cells from correlating perfectly.
        product / ((ours * theirs).sqrt() + 4.0)
    }
}
