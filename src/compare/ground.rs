//! What a screenshot would show if Hub drew no marks. [`hub`](super::hub) predicts it.

use glam::IVec2;

use super::paint::Ycc;

/// One pixel of the core.
#[derive(Debug, Clone, Copy, Default)]
pub struct Pixel {
    pub seen: Ycc,
    pub ground: Ycc,
    /// The mean of the rock around it.
    pub rock: Ycc,
    pub is_usable: bool,
}

/// The part of a screenshot that holds the core.
pub struct Ground {
    /// The top left pixel.
    pub(super) corner: IVec2,
    pub(super) size: IVec2,
    /// Row by row.
    pub(super) pixels: Vec<Pixel>,
    /// How much lighter the screenshot's rock is than the texture's, in levels.
    pub lighter_levels: f32,
    /// How far Hub's discs reach, in core radii, if it draws any.
    pub disc_reach: Option<f64>,
    /// Half the width of an edge in colour, for the marks that Hub draws over it.
    pub color_blur_px: f32,
}

/// Every place from `low` up to `high`, row by row.
pub fn places(low: IVec2, high: IVec2) -> impl Iterator<Item = IVec2> {
    (low.y..high.y).flat_map(move |y| (low.x..high.x).map(move |x| IVec2::new(x, y)))
}

impl Ground {
    #[inline]
    fn index(&self, at: IVec2) -> Option<usize> {
        let local = at - self.corner;
        (local.min_element() >= 0 && local.cmplt(self.size).all()).then(|| (local.y * self.size.x + local.x) as usize)
    }

    /// The pixel at a place in the screenshot, if it shows the texture.
    #[inline]
    pub fn get(&self, at: IVec2) -> Option<&Pixel> {
        Some(&self.pixels[self.index(at)?]).filter(|pixel| pixel.is_usable)
    }

    /// Changes the pixel at a place, if that is on the core.
    pub(super) fn edit(&mut self, at: IVec2, change: impl FnOnce(&mut Pixel)) {
        if let Some(index) = self.index(at) {
            change(&mut self.pixels[index]);
        }
    }

    /// Every pixel that shows the texture.
    pub fn usable(&self) -> impl Iterator<Item = (IVec2, &Pixel)> {
        places(self.corner, self.corner + self.size).zip(&self.pixels).filter(|(_, pixel)| pixel.is_usable)
    }
}
