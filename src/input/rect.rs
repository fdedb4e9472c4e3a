//! A rectangle of an image.

use glam::DVec2;

/// A rectangle in pixels, from the top left.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Rect {
    /// The left edge.
    pub x: f64,
    /// The top edge.
    pub y: f64,
    /// From the left edge to the right.
    pub width: f64,
    /// From the top edge to the bottom.
    pub height: f64,
}

impl Rect {
    pub(crate) fn of_size((width, height): (u32, u32)) -> Self {
        Self { x: 0.0, y: 0.0, width: width.into(), height: height.into() }
    }

    /// The smallest that holds some points.
    pub(crate) fn around(points: impl Iterator<Item = DVec2>) -> Self {
        let (low, high) = points.fold((DVec2::MAX, DVec2::MIN), |(low, high), point| (low.min(point), high.max(point)));
        Self::between(low, high)
    }

    fn between(low: DVec2, high: DVec2) -> Self {
        Self { x: low.x, y: low.y, width: high.x - low.x, height: high.y - low.y }
    }

    /// The top left and the bottom right.
    pub(crate) fn corners(self) -> [DVec2; 2] {
        [DVec2::new(self.x, self.y), DVec2::new(self.x + self.width, self.y + self.height)]
    }

    pub(crate) fn centre(self) -> DVec2 {
        DVec2::new(self.x + self.width / 2.0, self.y + self.height / 2.0)
    }

    /// The strips of this that lie beyond each side of `inner`.
    pub(crate) fn outside(self, inner: Self) -> impl Iterator<Item = Self> {
        let [low, high] = self.corners();
        let [inner_low, inner_high] = inner.corners();
        let strips = [
            Self::between(low, high.with_x(inner_low.x)),
            Self::between(low, high.with_y(inner_low.y)),
            Self::between(low.with_x(inner_high.x), high),
            Self::between(low.with_y(inner_high.y), high),
        ];
        strips.into_iter().filter(|strip| strip.width > 0.0 && strip.height > 0.0)
    }

    pub(crate) fn transposed(self) -> Self {
        Self { x: self.y, y: self.x, width: self.height, height: self.width }
    }

    pub(crate) fn grown(self, by: f64) -> Self {
        Self { x: self.x - by, y: self.y - by, width: self.width + 2.0 * by, height: self.height + 2.0 * by }
    }

    pub(crate) fn contains(self, x: f64, y: f64) -> bool {
        (self.x..=self.x + self.width).contains(&x) && (self.y..=self.y + self.height).contains(&y)
    }

    pub(crate) fn to_array(self) -> [f64; 4] {
        [self.x, self.y, self.width, self.height]
    }
}

impl From<[f64; 4]> for Rect {
    /// From `[x, y, width, height]`.
    fn from([x, y, width, height]: [f64; 4]) -> Self {
        Self { x, y, width, height }
    }
}
