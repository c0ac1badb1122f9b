//! Rounding, and the root of a monotonic function.

use std::ops::Range;

/// `value`, rounded to so many significant digits.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value)
}

/// Narrows `low..high` to at most `width`, around the point where `is_low` turns false.
pub(crate) fn bisect(
    Range { start: mut low, end: mut high }: Range<f64>,
    width: f64,
    is_low: impl Fn(f64) -> bool,
) -> Range<f64> {
    while high - low > width {
        let middle = (low + high) / 2.0;
        *(if is_low(middle) { &mut low } else { &mut high }) = middle;
    }
    low..high
}
