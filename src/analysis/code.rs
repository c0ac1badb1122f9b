//! What follows from the lengths alone, and the truncated union bounds.

use super::Real;
use crate::support::numbers::bisect;
use std::f64::consts::PI;

/// The product of the single parity-check codes of these lengths, level 1 first.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Code<'a>(pub &'a [usize]);

impl Code<'_> {
    pub fn n(self) -> usize {
        self.0.iter().product()
    }

    pub fn k(self) -> usize {
        self.0.iter().map(|length| length - 1).product()
    }

    pub fn rate(self) -> f64 {
        self.k() as f64 / self.n() as f64
    }

    /// The minimum distance.
    pub fn d(self) -> usize {
        1 << self.0.len()
    }

    /// The codewords of weight d: two indices on each axis make one. It is below n².
    pub fn multiplicity(self) -> u128 {
        self.0.iter().map(|&length| length as u128 * (length as u128 - 1) / 2).product()
    }

    /// The paper's η: the local codes of each level.
    pub fn local_codes(self) -> Vec<usize> {
        let count = |level: usize| Code(&self.0[..level]).k() * Code(&self.0[level + 1..]).n();
        (0..self.0.len()).map(count).collect()
    }

    /// The lengths for a reader, as `5×5×5`.
    pub fn shape(self) -> String {
        self.0.iter().map(usize::to_string).collect::<Vec<_>>().join("×")
    }

    /// The truncated union bound on the erasure channel: A ε^d.
    pub fn erasure_union_bound(self, erasure: f64) -> Real {
        Real::from(erasure).pow(self.d()) * self.multiplicity() as f64
    }

    /// The truncated union bound on the Gaussian channel: ½ A erfc √(d R Eb/N0).
    pub fn gaussian_union_bound(self, ebn0: f64) -> Real {
        let energy = self.d() as f64 * self.rate() * libm::exp10(ebn0 / 10.0);
        erfc_of_root(energy) * (self.multiplicity() as f64 / 2.0)
    }

    /// The Eb/N0 at which that bound gives the bit error rate `ber`, if `rate` is the share of the
    /// symbols that carry payload. Each position lies in k of the words of weight d.
    pub fn union_bound_ebn0(self, ber: f64, rate: f64) -> f64 {
        let is_low = |energy: f64| self.k() as f64 * libm::erfc(energy.sqrt()) / 2.0 > ber;
        10.0 * libm::log10(bisect(0.0..600.0, 1e-6, is_low).end / (self.d() as f64 * rate))
    }

    /// The same for the erasure probability.
    pub fn union_bound_erasure(self, ber: f64) -> f64 {
        libm::pow(ber / self.k() as f64, 1.0 / self.d() as f64)
    }
}

/// erfc √x. Where an `f64` is about to run out, the asymptotic series is exact to the last bit.
fn erfc_of_root(x: f64) -> Real {
    if x < 600.0 {
        return libm::erfc(x.sqrt()).into();
    }
    let series = (1..8).rev().fold(1.0, |rest, i| 1.0 - rest * f64::from(2 * i - 1) / (2.0 * x));
    Real::exp(-x) * (series / (PI * x).sqrt())
}
