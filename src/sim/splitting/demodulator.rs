//! From unit Gaussian noise z to the LLR of a sent 0, at any point of a channel.
//!
//! The same z serves at every level, and a lower z is always worse.

use crate::model::largest_llr;
use crate::sim::Link;
use crate::sim::chain::noise::{Gaussian, Noise};
use crate::sim::simd::float::smaller;
use crate::sim::simd::rule::Word;
use crate::support::numbers::bisect;
use std::f64::consts::SQRT_2;

pub(super) trait Demodulator<T>: Copy + Send + 'static {
    fn new(link: &Link) -> Self;

    fn llr(self, z: f32) -> T;

    /// The LLR of a 0 that is known, and so is not sent.
    fn sure(self) -> T;
}

/// 1 + σz in steps of the full scale, rounded and clamped.
#[derive(Clone, Copy)]
pub(super) struct Quantised {
    mean: f32,
    deviation: f32,
    top: f32,
}

impl<T: Word> Demodulator<T> for Quantised {
    fn new(link: &Link) -> Self {
        let top = f64::from(largest_llr(link.spec.bits));
        let mean = top / link.full_scale;
        Self { mean: mean as f32, deviation: (mean * link.sigma()) as f32, top: top as f32 }
    }

    #[inline(always)]
    fn llr(self, z: f32) -> T {
        // Adding this rounds to a whole number, and leaves that number in the lowest bits.
        const ROUNDER: f32 = 12_582_912.0;
        let steps = -smaller(-smaller(self.mean + self.deviation * z, self.top), self.top);
        T::new((steps + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i32)
    }

    fn sure(self) -> T {
        T::new(self.top as i32)
    }
}

impl Demodulator<f32> for Gaussian {
    fn new(link: &Link) -> Self {
        Gaussian::new(link.sigma())
    }

    #[inline(always)]
    fn llr(self, z: f32) -> f32 {
        self.mean + self.deviation * z
    }

    fn sure(self) -> f32 {
        Noise::sure(&self)
    }
}

/// A symbol is erased where z lies below the quantile of the erasure probability.
#[derive(Clone, Copy)]
pub(super) struct Eraser {
    quantile: f32,
}

impl Demodulator<i8> for Eraser {
    fn new(link: &Link) -> Self {
        let is_low = |z: f64| libm::erfc(-z / SQRT_2) / 2.0 < link.point;
        Self { quantile: bisect(-40.0..40.0, 1e-10, is_low).end as f32 }
    }

    #[inline(always)]
    fn llr(self, z: f32) -> i8 {
        (z >= self.quantile).into()
    }

    fn sure(self) -> i8 {
        1
    }
}
