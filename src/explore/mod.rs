//! From a wanted frame and throughput to the designs that are worth choosing.
//!
//! A shortlist of codes gets its cores from the generator. From the smallest up, the simulator
//! then measures each as far as it takes to tell whether a smaller one would do as well.

mod candidates;
mod codes;
mod counting;
mod decoders;
mod needs;
mod pareto;
mod report;
mod selection;
mod splitting;
mod wanted;

use crate::hardware::Figures;
use crate::support::text::count;
use crate::{Error, Result, Spec};
use candidates::Candidate;
pub(crate) use decoders::{ITERATIONS, WORD_LENGTHS};
use needs::Needs;
pub(crate) use report::Shortlist;
pub(crate) use wanted::{Span, Wanted};

/// No search goes beyond this Eb/N0, in dB.
const CEILING: f64 = 30.0;

/// What a measurement found, in dB.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Need {
    Exactly { ebn0: f64, full_scale: f64 },
    Over(f64),
}

/// A candidate with its full scale set, and the Eb/N0 that it needs, in dB.
struct Design {
    spec: Spec,
    figures: Figures,
    required_ebn0: f64,
}

/// Searches, telling `progress` how many of how many candidates are settled.
pub(crate) fn explore(wanted: &Wanted, progress: impl Fn(usize, usize)) -> Result<Shortlist> {
    let (mut candidates, left_out) = selection::to_measure(wanted)?;
    candidates
        .sort_by_key(|Candidate { figures, .. }| (figures.lut4, figures.ram_bits, figures.latency));
    let mut needs = Needs::new(wanted, &candidates);
    // Each choice shows which needs matter next, until it rests on known ones alone.
    let designs = loop {
        let designs =
            pareto::worth_choosing(&candidates, wanted, |spec, limit| needs.at_most(spec, limit));
        match needs.measure() {
            0 => break designs,
            open => progress(candidates.len() - open, candidates.len()),
        }
    };
    match designs.is_empty() {
        true => Err(no_design(wanted, left_out)),
        false => Ok(Shortlist::new(wanted, designs, left_out)),
    }
}

fn no_design(wanted: &Wanted, left_out: usize) -> Error {
    let rams = if wanted.max_block_rams.is_some() { "more block RAMs, " } else { "" };
    let cause = match wanted.max_ebn0 {
        Some(limit) => format!(
            "--max-ebn0 {limit}: every design needs more; raise it, or allow {rams}a larger frame \
             or a lower rate"
        ),
        None => format!("no design reaches that error rate by {CEILING} dB; raise it, or --bits"),
    };
    match left_out {
        0 => Error::new(cause),
        _ => Error::new(format!(
            "{cause}. There was no time for {}; --rate, --bits or --iterations makes room",
            count(left_out, "more decoder")
        )),
    }
}

fn hundredths(ebn0: f64) -> f64 {
    (ebn0 * 100.0).round() / 100.0
}
