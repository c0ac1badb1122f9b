//! The factor that takes real LLRs to the decoder's range, and what the data says of it.

use crate::Spec;
use crate::model::largest_llr;
use crate::spec::Input;
use crate::support::numbers::significant;

/// A bin of the histogram is a magnitude as an `f32`, less this many low bits: steps of 3% or less.
const DROPPED_BITS: u32 = 18;
const INFINITE_BIN: usize = (f32::INFINITY.to_bits() >> DROPPED_BITS) as usize;
/// After this many values, one in `STEP` stands for the others.
const IN_FULL: u64 = 1 << 16;
const STEP: usize = 13;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Auto,
    Fixed(f64),
}

/// Fills `llrs` with `values` times `scale`, rounded, halves away from zero, and saturated.
pub(crate) fn quantise(spec: &Spec, values: &[f64], scale: f64, llrs: &mut Vec<i16>) {
    llrs.resize(values.len(), 0);
    quantise_into(values, scale, largest_llr(spec.bits).into(), llrs);
}

/// As [`quantise`], where the largest LLR is `top`.
pub(super) fn quantise_into(values: &[f64], scale: f64, top: f64, llrs: &mut [i16]) {
    // `clamp`, `round` and `as` would do the same, but not in SIMD lanes on plain x86-64.
    for (llr, value) in llrs.iter_mut().zip(values) {
        let value = value * scale;
        let value = if value < top { value } else { top };
        let value = if value > -top { value } else { -top };
        let half = 0.5_f64.next_down().copysign(value);
        // SAFETY: any value, NaN included, now lies within ±`top`.
        *llr = unsafe { (value + half).to_int_unchecked::<i32>() } as i16;
    }
}

/// A histogram of the magnitudes of a stream's values.
#[derive(Clone)]
pub(crate) struct Survey {
    bins: Vec<u64>,
    pub count: u64,
    pub has_negative: bool,
}

impl Survey {
    pub fn new() -> Self {
        Self { bins: vec![0; 1 << (31 - DROPPED_BITS)], count: 0, has_negative: false }
    }

    pub fn add(&mut self, values: &[f64]) {
        let step = if self.count < IN_FULL { 1 } else { STEP };
        for run in values.chunks(step) {
            let bin = (run[0] as f32).abs().to_bits() >> DROPPED_BITS;
            self.bins[bin as usize] += run.len() as u64;
        }
        self.count += values.len() as u64;
        self.has_negative = self.has_negative || values.iter().any(|&value| value < 0.0);
    }

    pub fn has_zeros(&self) -> bool {
        self.bins[0] > 0
    }

    /// Each magnitude above 0, rounded down to its bin, and how often it came.
    fn magnitudes(&self) -> impl Iterator<Item = (f64, u64)> + Clone {
        let magnitude = |bin: usize| f64::from(f32::from_bits((bin as u32) << DROPPED_BITS));
        (1..=INFINITE_BIN).map(move |bin| (magnitude(bin), self.bins[bin]))
    }

    /// The scale that suits the data, to three digits. The signal's amplitude is taken to be the
    /// median magnitude, which neither gaps of zeros nor spikes move.
    pub fn scale(&self, spec: &Spec) -> Option<f64> {
        let mut finite = self.magnitudes().filter(|(magnitude, _)| magnitude.is_finite());
        let (all, mut seen) = (finite.clone().map(|(_, count)| count).sum::<u64>(), 0);
        let (amplitude, _) = finite.find(|(_, count)| {
            seen += count;
            2 * seen > all
        })?;
        Some(significant(scale_for(spec, amplitude), 3))
    }

    /// What is wrong with `scale`, if it costs much, and the scale to take.
    pub fn complaint(&self, spec: &Spec, scale: f64) -> Option<(String, f64)> {
        let good = self.scale(spec)?;
        let percent = |is_counted: &dyn Fn(f64) -> bool| {
            let counted = self.magnitudes().filter(|(magnitude, _)| is_counted(magnitude * scale));
            100 * counted.map(|(_, count)| count).sum::<u64>() / (self.count - self.bins[0])
        };
        let top = f64::from(largest_llr(spec.bits));
        let (lost, saturated) = (percent(&|llr| llr < 0.5), percent(&|llr| llr >= top + 0.5));
        if lost > 50 || (lost >= 5 && 4.0 * scale < good) {
            Some((format!("{lost}% of the LLRs round to 0"), good))
        } else if saturated > 50 && scale > 2.0 * good && spec.input == Input::Soft {
            Some((format!("{saturated}% of the LLRs saturate"), good))
        } else {
            None
        }
    }
}

/// The scale for a signal whose symbols, without noise, are ±`amplitude`.
pub(super) fn scale_for(spec: &Spec, amplitude: f64) -> f64 {
    let full_scale = spec.full_scale().unwrap_or_else(|| usual_full_scale(spec));
    f64::from(largest_llr(spec.bits)) / (full_scale * amplitude)
}

/// The LLR of a 0 without noise: what `full_scale` makes of it, or else the largest.
pub(crate) fn clean_llr(spec: &Spec) -> i16 {
    let top = f64::from(largest_llr(spec.bits));
    (top / spec.full_scale().unwrap_or(1.0)).round().clamp(1.0, top) as i16
}

/// For a spec without the key. Short words do better with finer steps and more saturation: these
/// lie near the best of `sim --full-scale` on 5 × 5 × 5 and 32 × 32.
fn usual_full_scale(spec: &Spec) -> f64 {
    match spec.bits {
        _ if spec.input == Input::Erasure => 1.0,
        2 => 0.5,
        3 => 0.8,
        4 => 1.2,
        _ => 1.5,
    }
}
