//! The Eb/N0 for a bit error rate, estimated by splitting, and how many decoders there is time for.

use super::decoders::{Decoder, full_scale};
use super::{CEILING, Need, Wanted, hundredths};
use crate::Spec;
use crate::analysis::{Code, distance_bound};
use crate::sim::splitting::{Effort, Estimate, Exponent, Goal, Splitting, need};
use crate::sim::{DEFAULT_FULL_SCALE, Link};
use crate::spec::FrameLayout;
use crate::support::numbers::bisect;
use crate::support::points::Channel;
use std::collections::HashMap;
use std::ops::ControlFlow;

/// A search's work is that of each decoder, times its blocks of chains. At a rate of 1e-15 this
/// much takes two to four CPU minutes.
const MOST_WORK: f64 = 7e6;
/// A smaller search gets more blocks, up to this many.
const MOST_BLOCKS: f64 = 8.0;
/// How much steeper than it seemed a curve may be, by chance.
const STEEPER: f64 = 1.3;
/// About the dB by which a decoder of 2 bits falls short of its code's bound.
const TWO_BIT_LOSS: f64 = 2.5;

/// Whether no decoder of `code` can meet `--max-ebn0`.
pub(super) fn is_hopeless(code: Code, ber: f64, wanted: &Wanted) -> bool {
    let least = wanted.frame(code).map(|frame| least_ebn0(code, &frame, ber));
    least.zip(wanted.max_ebn0).is_some_and(|(least, most)| least > most)
}

/// The most work of all decoders that there is time for, at one block each.
pub(super) fn most_work(ber: f64) -> f64 {
    MOST_WORK / depth(ber)
}

pub(super) struct Splitter {
    ber: f64,
    effort: Effort,
    /// For each code, the Eb/N0 that its minimum distance calls for.
    least: HashMap<Vec<usize>, f64>,
}

impl Splitter {
    /// The fewer and the shorter the `decoders`, the more chains each one gets.
    pub fn new<'a>(ber: f64, decoders: impl Iterator<Item = &'a Spec>) -> Self {
        let (mut least, mut work) = (HashMap::new(), 0.0);
        for spec in decoders {
            let bound = || least_ebn0(Code(&spec.lengths), &spec.frame(), ber);
            least.entry(spec.lengths.clone()).or_insert_with(bound);
            work += Decoder::of(spec).work(spec.code_n());
        }
        // A shorter walk has fewer errors to add up, so fewer chains will do.
        let enough = (MOST_BLOCKS * depth(ber)).ceil() as usize;
        let blocks = ((MOST_WORK / work) as usize).clamp(1, enough);
        Self { ber, effort: Effort { populations: 1, blocks, sweeps: 4 }, least }
    }

    /// No decoder of the spec's code needs less than this.
    pub fn least(&self, spec: &Spec) -> f64 {
        self.least[&spec.lengths]
    }

    /// Gives up once the need is plainly over `limit`. Whether a spec meets a limit does not depend
    /// on the one that it was measured for, so neither does the choice depend on the threads.
    pub fn need(&self, spec: &Spec, limit: f64) -> Need {
        // A walk keeps one full scale. The best one hardly changes below the waterfall, but at
        // 2 bits it goes on falling with the noise, so it is set for where the walk should end.
        let full_scale = match spec.bits {
            2 => full_scale(spec, self.least(spec) + TWO_BIT_LOSS).min(DEFAULT_FULL_SCALE),
            _ => full_scale(spec, cutoff_ebn0(spec) + 1.0),
        };
        let link = Link { full_scale, ..Link::new(spec, 0.0) };
        let job = Splitting { link, goal: Goal::DownTo(self.ber), effort: self.effort, threads: 1 };
        let mut least = self.least(spec);
        let outcome = job.run(|progress| {
            least = least.max(hundredths(self.outlook(spec, progress.settled)));
            match least > limit.min(CEILING) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        match need(&outcome.points, self.ber, Channel::Gaussian) {
            Some(need) => Need::Exactly { ebn0: hundredths(need.value).max(least), full_scale },
            None if outcome.interrupted && least <= CEILING => Need::Over(least),
            None => Need::Over(f64::INFINITY),
        }
    }

    /// The least Eb/N0 at which a curve that has come this far could reach the rate.
    fn outlook(&self, spec: &Spec, curve: &[Estimate]) -> f64 {
        let Some(last) = curve.last().filter(|last| last.ber.value >= self.ber) else {
            return f64::NEG_INFINITY;
        };
        // Below its waterfall a curve only flattens, so its latest slope flatters the rest.
        let earlier = curve.iter().rfind(|one| one.ber.value > 100.0 * last.ber.value);
        let Some(earlier) = earlier.filter(|earlier| earlier.fer.value < 0.05) else {
            return last.point;
        };
        let exponent = Exponent::new(spec);
        let [before, here] = [earlier, last].map(|one| exponent.at(one.point));
        let slope = libm::log(earlier.ber.value / last.ber.value) / (here - before);
        exponent.point(here + libm::log(last.ber.value / self.ber) / (STEEPER * slope))
    }
}

/// The length of a walk to `ber`, as a share of that to 1e-15.
fn depth(ber: f64) -> f64 {
    libm::log(ber) / libm::log(1e-15)
}

/// The Eb/N0 below which the lightest codewords alone give more than the bit error rate `ber`.
fn least_ebn0(code: Code, frame: &FrameLayout, ber: f64) -> f64 {
    // Such a word has d of its n bits wrong.
    let share = code.d() as f64 / code.n() as f64;
    let is_low = |ebn0| distance_bound(code, frame, Channel::Gaussian, ebn0) * share > ber;
    hundredths(bisect(-CEILING..CEILING, 0.01, is_low).start)
}

/// The Eb/N0 at which the spec's rate is the channel's cutoff rate. Its waterfall lies near it.
fn cutoff_ebn0(spec: &Spec) -> f64 {
    let rate = spec.k() as f64 / spec.n() as f64;
    10.0 * libm::log10(-libm::log(libm::exp2(1.0 - rate) - 1.0) / rate)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its union bound passes 1e-12 at 8.47 dB, and SC does at 9.15 dB.
    #[test]
    fn a_walk_finds_the_need_or_gives_up_short_of_it() {
        let spec = Spec::parse("code.lengths = [5, 5, 5]").unwrap();
        let splitter = Splitter::new(1e-12, [&spec].into_iter());
        assert!((splitter.least(&spec) - 8.47).abs() < 0.05);
        let Need::Exactly { ebn0, .. } = splitter.need(&spec, 10.0) else { panic!() };
        assert!((ebn0 - 9.15).abs() < 0.15, "{ebn0}");
        assert!(matches!(splitter.need(&spec, 8.6), Need::Over(over) if 8.6 < over && over < ebn0));
    }

    /// Counting gives 7.26 dB, at a full scale of 0.7.
    #[test]
    fn two_bits_get_a_full_scale_that_suits_the_goal() {
        let spec = Spec::parse("code.lengths = [5, 5, 5]\nllr.bits = 2").unwrap();
        let need = Splitter::new(1e-4, [&spec].into_iter()).need(&spec, CEILING);
        assert!(
            matches!(need, Need::Exactly { ebn0: 7.0..7.5, full_scale: 0.6..0.85 }),
            "{need:?}"
        );
    }
}
