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
mod splitting;
mod wanted;

use crate::analysis::Code;
use crate::hardware::Figures;
use crate::support::text::count;
use crate::{Error, Result, Spec};
use candidates::Candidate;
use decoders::Decoder;
pub(crate) use decoders::{ITERATIONS, WORD_LENGTHS};
use needs::Needs;
use rayon::prelude::*;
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
    let (mut candidates, left_out) = to_measure(wanted)?;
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

/// The candidates to measure, and how many more decoders there is no time for. None of the time
/// goes to a decoder that a limit rules out.
fn to_measure(wanted: &Wanted) -> Result<(Vec<Candidate>, usize)> {
    let mut codes = codes::shortlist(wanted)?;
    if let Some(ber) = wanted.bit_error_rate {
        codes.retain(|lengths| !splitting::is_hopeless(Code(lengths), ber, wanted));
    }
    let of_code = |code| Decoder::all(wanted).into_iter().map(move |decoder| (code, decoder));
    let mut decoders: Vec<_> =
        codes.iter().map(|lengths| Code(lengths)).flat_map(of_code).collect();
    let trim =
        |decoders: &mut _| wanted.bit_error_rate.map_or(0, |ber| splitting::trim(decoders, ber));
    // Planning a long frame takes seconds, so all are planned only to learn their block RAMs.
    let Some(most) = wanted.max_block_rams else {
        let left_out = trim(&mut decoders);
        return Ok((all_candidates(&decoders, wanted)?, left_out));
    };
    let mut candidates = within_block_rams(all_candidates(&decoders, wanted)?, most)?;
    decoders.retain(|decoder| candidates.iter().any(|one| one.has(decoder)));
    let left_out = trim(&mut decoders);
    candidates.retain(|one| decoders.iter().any(|decoder| one.has(decoder)));
    Ok((candidates, left_out))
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

fn within_block_rams(mut candidates: Vec<Candidate>, most: usize) -> Result<Vec<Candidate>> {
    let fewest = candidates.iter().map(|one| one.figures.block_rams).min().unwrap_or(0);
    if fewest > most {
        return Err(Error::new(format!(
            "--max-block-rams {most}: every design takes {fewest} or more; raise it, or ask for a \
             smaller frame"
        )));
    }
    candidates.retain(|one| one.figures.block_rams <= most);
    Ok(candidates)
}

/// The decoders in all their shapes. If all are refused, the error says why the first was.
fn all_candidates(decoders: &[(Code, Decoder)], wanted: &Wanted) -> Result<Vec<Candidate>> {
    let mut trials = Vec::new();
    for &(code, decoder) in decoders {
        trials.extend(
            candidates::shapes(code, wanted).into_iter().map(|shape| (code, decoder, shape)),
        );
    }
    let plan = |(code, decoder, shape)| candidates::plan(code, decoder, shape, wanted);
    let results: Vec<Result<Candidate>> = trials.into_par_iter().map(plan).collect();
    match results.first() {
        Some(Err(refusal)) if results.iter().all(Result::is_err) => {
            // The lines after the first advise on the keys of a spec, and the user has none yet.
            let refusal = refusal.to_string();
            let cause = refusal.lines().next().unwrap_or_default();
            let has_plain = wanted.iterations.contains(&0);
            let mend = if has_plain { "" } else { "leave out --iterations, " };
            Err(Error::new(format!(
                "no core can be built: {cause}; {mend}lower --throughput or choose another size"
            )))
        }
        _ => Ok(results.into_iter().flatten().collect()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decoders_over_the_block_rams_leave_their_time_to_others() {
        // So low a rate leaves time for only a few decoders.
        let free = Wanted {
            bit_error_rate: Some(1e-300),
            word_lengths: vec![3, 5],
            ..wanted::tests::wanted("8192:8192", "", "0.8", 50.0)
        };
        let (first, left_out) = to_measure(&free).unwrap();
        let most = first.iter().map(|one| one.figures.block_rams).min().unwrap() * 2;
        let (fitting, now_left_out) =
            to_measure(&Wanted { max_block_rams: Some(most), ..free }).unwrap();
        assert!(left_out > 0 && now_left_out == 0, "{left_out}, then {now_left_out}");
        assert!(fitting.iter().all(|one| one.figures.block_rams <= most));
        let is_new = |one: &Candidate| first.iter().all(|old| old.spec.lengths != one.spec.lengths);
        assert!(fitting.iter().any(is_new));
    }
}
