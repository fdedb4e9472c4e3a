//! Eight numbers or colours that are worked on at once, with the widest instructions that the processor has.
//!
//! Each lane is plain arithmetic with nothing fused, so every processor gives the same bits and the same verdict.
//! Whatever takes an `S: Simd` must be inlined into a `dispatch!`, or each of its operations becomes a call.

use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::{f32x8, i32x8, mask32x8, prelude::*};
use glam::Vec4;

pub const LANES: usize = 8;
pub type Lanes<S> = f32x8<S>;
/// [`Colors`] as they are kept in memory.
pub type Channels = [[f32; LANES]; 3];

/// Each channel of eight colours.
#[derive(Clone, Copy)]
pub struct Colors<S: Simd>(pub [Lanes<S>; 3]);

macro_rules! by_channel {
    ($($name:ident $method:ident,)*) => {$(
        impl<S: Simd> $name for Colors<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, Self([x, y, z]): Self) -> Self {
                Self([self.0[0].$method(x), self.0[1].$method(y), self.0[2].$method(z)])
            }
        }
    )*};
}
by_channel!(Add add, Sub sub, Mul mul, Div div,);

impl<S: Simd> Colors<S> {
    /// One colour in every lane.
    #[inline(always)]
    pub fn splat(simd: S, color: Vec4) -> Self {
        Self([color.x.simd_into(simd), color.y.simd_into(simd), color.z.simd_into(simd)])
    }

    /// One number in every lane of every channel.
    #[inline(always)]
    pub fn all(simd: S, value: f32) -> Self {
        Self([value.simd_into(simd); 3])
    }

    #[inline(always)]
    pub fn load(simd: S, &[x, y, z]: &Channels) -> Self {
        Self([x.simd_into(simd), y.simd_into(simd), z.simd_into(simd)])
    }

    #[inline(always)]
    pub fn stored(self) -> Channels {
        [self.0[0].into(), self.0[1].into(), self.0[2].into()]
    }

    #[inline(always)]
    pub fn min(self, Self([x, y, z]): Self) -> Self {
        Self([self.0[0].min(x), self.0[1].min(y), self.0[2].min(z)])
    }

    /// Each lane's own colour where `is_own`, and elsewhere the other's.
    #[inline(always)]
    pub fn or(self, is_own: mask32x8<S>, Self([x, y, z]): Self) -> Self {
        Self([is_own.select(self.0[0], x), is_own.select(self.0[1], y), is_own.select(self.0[2], z)])
    }

    /// Each lane's neighbour to the left. The first takes the last of `before`.
    #[inline(always)]
    pub fn after(self, Self([x, y, z]): Self) -> Self {
        Self([x.slide::<7>(self.0[0]), y.slide::<7>(self.0[1]), z.slide::<7>(self.0[2])])
    }
}

pub fn color(channels: &Channels, lane: usize) -> Vec4 {
    Vec4::new(channels[0][lane], channels[1][lane], channels[2][lane], 0.0)
}

pub fn set_color(channels: &mut Channels, lane: usize, color: Vec4) {
    channels.iter_mut().zip(color.to_array()).for_each(|(channel, level)| channel[lane] = level);
}

/// The natural logarithm of positive numbers, to about a millionth.
#[inline(always)]
pub fn ln<S: Simd>(value: Lanes<S>) -> Lanes<S> {
    // Powers of two are taken out until what is left is near 1, where a short series serves.
    let bits: i32x8<S> = value.bitcast();
    let twos = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits().cast_signed()) >> 23;
    let rest: Lanes<S> = (bits - (twos << 23)).bitcast();
    let ratio = (rest - 1.0) / (rest + 1.0);
    let square = ratio * ratio;
    twos.to_float::<Lanes<S>>() * std::f32::consts::LN_2 + ratio * (2.0 + square * (2.0 / 3.0 + square * 0.4))
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_logarithm_is_near_the_true_one_and_the_same_with_any_instructions() {
        let values = [1.0, 1e-9, 0.3, 0.71, 1.41, 1.42, 977.0, 4e8];
        let [widest, plainest]: [[f32; LANES]; 2] =
            [Level::new(), Level::baseline()].map(|level| dispatch!(level, simd => ln(values.simd_into(simd)).into()));
        assert_eq!((widest[0], widest), (0.0, plainest));
        assert!(values.iter().zip(widest).all(|(value, ln)| (value.ln() - ln).abs() < 4e-6), "{widest:?}");
    }
}
