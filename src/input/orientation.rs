//! The eight ways in which a capture's file can lie, and how to set it upright.

use image::RgbaImage;

use super::Rect;

/// What was done to the upright image to give the file. Turns are clockwise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Orientation {
    /// Nothing: the 30 cm end is at the top.
    Upright,
    /// Top for bottom.
    Flipped,
    /// Left for right.
    Mirrored,
    /// Half a turn.
    Rotated180,
    /// A quarter turn.
    Rotated90,
    /// Three quarter turns.
    Rotated270,
    /// A quarter turn, then left for right.
    Rotated90Mirrored,
    /// Three quarter turns, then left for right.
    Rotated270Mirrored,
}

impl Orientation {
    /// Each value's spelling in the settings.
    pub(crate) const NAMES: [(&str, Self); 8] = [
        ("upright", Self::Upright),
        ("flipped", Self::Flipped),
        ("mirrored", Self::Mirrored),
        ("rotated-180", Self::Rotated180),
        ("rotated-90", Self::Rotated90),
        ("rotated-270", Self::Rotated270),
        ("rotated-90-mirrored", Self::Rotated90Mirrored),
        ("rotated-270-mirrored", Self::Rotated270Mirrored),
    ];

    /// The steps that undo it, in order: swap the axes, reverse x, reverse y.
    pub(crate) fn undo(self) -> (bool, bool, bool) {
        match self {
            Self::Upright => (false, false, false),
            Self::Flipped => (false, false, true),
            Self::Mirrored => (false, true, false),
            Self::Rotated180 => (false, true, true),
            Self::Rotated90 => (true, false, true),
            Self::Rotated270 => (true, true, false),
            Self::Rotated90Mirrored => (true, false, false),
            Self::Rotated270Mirrored => (true, true, true),
        }
    }

    /// The ways in which a file of this size could lie. None leaves a core far wider than it is long.
    pub(crate) fn plausible((width, height): (u32, u32)) -> impl Iterator<Item = Self> {
        let is_plausible =
            move |way: &Self| if way.is_sideways() { height * 2 <= width * 5 } else { width * 2 <= height * 5 };
        Self::NAMES.into_iter().map(|(_, way)| way).filter(is_plausible)
    }

    pub(crate) fn is_sideways(self) -> bool {
        self.undo().0
    }

    /// The upright image of a file that lies this way.
    pub(crate) fn upright(self, file: &RgbaImage) -> RgbaImage {
        let (swap, reverse_x, reverse_y) = self.undo();
        let mut image = if swap { transposed(file) } else { file.clone() };
        let width = image.width().max(1) as usize;
        let pixels = image.as_chunks_mut::<4>().0;
        // Reversing all the pixels reverses both axes.
        if reverse_y {
            pixels.reverse();
        }
        if reverse_x != reverse_y {
            pixels.chunks_exact_mut(width).for_each(<[_]>::reverse);
        }
        image
    }

    /// Where a rectangle of the file is in the upright image, whose size is given.
    pub(crate) fn upright_rect(self, rect: Rect, upright_size: (u32, u32)) -> Rect {
        let swapped = if self.is_sideways() { rect.transposed() } else { rect };
        self.reversed(swapped, upright_size)
    }

    /// The inverse of [`Self::upright_rect`].
    pub(crate) fn file_rect(self, rect: Rect, upright_size: (u32, u32)) -> Rect {
        let reversed = self.reversed(rect, upright_size);
        if self.is_sideways() { reversed.transposed() } else { reversed }
    }

    fn reversed(self, rect: Rect, (width, height): (u32, u32)) -> Rect {
        let (_, reverse_x, reverse_y) = self.undo();
        Rect {
            x: if reverse_x { f64::from(width) - rect.x - rect.width } else { rect.x },
            y: if reverse_y { f64::from(height) - rect.y - rect.height } else { rect.y },
            ..rect
        }
    }
}

/// The image with its axes swapped. It is copied a few rows at a time, so that they stay in the cache.
fn transposed(image: &RgbaImage) -> RgbaImage {
    const ROWS: usize = 16;
    let [width, height] = [image.width(), image.height()].map(|side| side.max(1) as usize);
    let mut swapped = RgbaImage::new(image.height(), image.width());
    for (top, rows) in (0..).step_by(ROWS).zip(image.as_chunks::<4>().0.chunks(ROWS * width)) {
        for (x, column) in swapped.as_chunks_mut::<4>().0.chunks_exact_mut(height).enumerate() {
            column[top..].iter_mut().zip(rows.chunks_exact(width)).for_each(|(pixel, row)| *pixel = row[x]);
        }
    }
    swapped
}

#[cfg(test)]
mod tests {
    use image::imageops;

    use super::*;

    #[test]
    fn a_rectangle_follows_its_pixel() {
        let mut file = RgbaImage::new(5, 3);
        file.put_pixel(1, 0, image::Rgba([255; 4]));
        let rect = Rect { x: 1.0, y: 0.0, width: 1.0, height: 1.0 };
        for (name, orientation) in Orientation::NAMES {
            let upright = orientation.upright(&file);
            let moved = orientation.upright_rect(rect, upright.dimensions());
            assert_eq!(upright.get_pixel(moved.x as u32, moved.y as u32).0, [255; 4], "{name}");
            assert_eq!(orientation.file_rect(moved, upright.dimensions()), rect, "{name}");
        }
    }

    #[test]
    fn turns_are_clockwise() {
        let upright = RgbaImage::from_fn(2, 3, |x, y| image::Rgba([x as u8, y as u8, 0, 255]));
        let turned = imageops::rotate90(&upright);
        assert_eq!(Orientation::Rotated90.upright(&turned), upright);
        assert_eq!(Orientation::Rotated90Mirrored.upright(&imageops::flip_horizontal(&turned)), upright);
    }
}
