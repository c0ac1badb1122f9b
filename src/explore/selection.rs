//! Which candidates get measured: those that can be built, that fit, and that there is time for.

use super::candidates::{self, Candidate};
use super::decoders::Decoder;
use super::{Wanted, codes, splitting};
use crate::analysis::Code;
use crate::{Error, Result};
use rayon::prelude::*;

/// The candidates to measure, and how many more decoders there is no time for.
pub(super) fn to_measure(wanted: &Wanted) -> Result<(Vec<Candidate>, usize)> {
    let codes = codes::shortlist(wanted)?;
    let most = wanted.max_block_rams.unwrap_or(usize::MAX);
    let (plans, left_out) = while_there_is_time(&codes, wanted, |code, decoders| {
        let plans = plan_all(code, decoders, wanted);
        // None of the time goes to a decoder that is refused or too large.
        let fitting = || plans.iter().flatten().filter(|one| one.figures.block_rams <= most);
        let measured =
            |decoder: &&Decoder| fitting().any(|one| Decoder::of(&one.spec) == **decoder);
        let work = decoders.iter().filter(measured).map(|decoder| decoder.work(code.n())).sum();
        (plans, work)
    });
    let candidates = buildable(plans.into_iter().flatten().collect(), wanted)?;
    Ok((within_block_rams(candidates, most)?, left_out))
}

/// Plans each code's usual decoders, then each code's others, until their work would take too long.
/// `plan` gives its result and that work. Also returns how many decoders were left out.
fn while_there_is_time<'a, T>(
    codes: &'a [Vec<usize>],
    wanted: &Wanted,
    plan: impl Fn(Code<'a>, &[Decoder]) -> (T, f64),
) -> (Vec<T>, usize) {
    let all = Decoder::all(wanted).into_iter();
    let (usual, others): (Vec<_>, Vec<_>) = all.partition(|decoder| decoder.is_usual());
    let mut codes: Vec<Code> = codes.iter().map(|lengths| Code(lengths)).collect();
    let mut work_left = f64::INFINITY;
    if let Some(ber) = wanted.bit_error_rate {
        codes.retain(|&code| !splitting::is_hopeless(code, ber, wanted));
        work_left = splitting::most_work(ber);
    }

    let (mut plans, mut left_out) = (Vec::new(), codes.len() * (usual.len() + others.len()));
    for decoders in [usual, others] {
        for &code in &codes {
            let (planned, work) = plan(code, &decoders);
            work_left -= work;
            if work_left < 0.0 {
                return (plans, left_out);
            }
            plans.push(planned);
            left_out -= decoders.len();
        }
    }
    (plans, left_out)
}

/// A code's decoders in all their shapes.
fn plan_all(code: Code, decoders: &[Decoder], wanted: &Wanted) -> Vec<Result<Candidate>> {
    let shapes = candidates::shapes(code, wanted);
    let trials = decoders.iter().flat_map(|&decoder| shapes.iter().map(move |&s| (decoder, s)));
    let plan = |(decoder, shape)| candidates::plan(code, decoder, shape, wanted);
    trials.collect::<Vec<_>>().into_par_iter().map(plan).collect()
}

/// If all are refused, the error says why the first was.
fn buildable(plans: Vec<Result<Candidate>>, wanted: &Wanted) -> Result<Vec<Candidate>> {
    match plans.first() {
        Some(Err(refusal)) if plans.iter().all(Result::is_err) => {
            // The lines after the first advise on the keys of a spec, and the user has none yet.
            let refusal = refusal.to_string();
            let cause = refusal.lines().next().unwrap_or_default();
            let has_plain = wanted.iterations.contains(&0);
            let mend = if has_plain { "" } else { "leave out --iterations, " };
            Err(Error::new(format!(
                "no core can be built: {cause}; {mend}lower --throughput or choose another size"
            )))
        }
        _ => Ok(plans.into_iter().flatten().collect()),
    }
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

#[cfg(test)]
mod tests {
    use super::super::wanted::tests::wanted;
    use super::*;

    #[test]
    fn long_frames_lose_their_unusual_decoders_but_hopeless_codes_go_first() {
        let codes = [vec![256, 256], vec![40, 40, 40], vec![32, 32, 64], vec![16, 16, 16, 16]];
        let planned = |ber, max_ebn0| {
            let wish = Wanted {
                word_lengths: vec![3, 4, 5],
                iterations: vec![0, 1, 2, 3],
                bit_error_rate: Some(ber),
                max_ebn0,
                ..wanted("", "", "", 1.0)
            };
            let (all, left_out) = while_there_is_time(&codes, &wish, |code, decoders| {
                ((code, decoders[0]), decoders.iter().map(|one| one.work(code.n())).sum())
            });
            let has = |code: &Vec<usize>| all.iter().any(|one| one.0.0 == code);
            (codes.each_ref().map(has), all.iter().all(|one| one.1.is_usual()), left_out)
        };
        assert_eq!(planned(1e-3, None), ([true; 4], false, 0));
        assert_eq!(planned(1e-15, None), ([true; 4], true, 60));
        assert_eq!(planned(1e-15, Some(9.0)), ([false, true, true, true], true, 45));
    }

    #[test]
    fn decoders_over_the_block_rams_leave_their_time_to_others() {
        // So low a rate leaves time for only a few decoders.
        let free = Wanted {
            bit_error_rate: Some(1e-300),
            word_lengths: vec![3, 5],
            ..wanted("8192:8192", "", "0.8", 50.0)
        };
        let (first, left_out) = to_measure(&free).unwrap();
        let most = first.iter().map(|one| one.figures.block_rams).min().unwrap() * 3;
        let (fitting, now_left_out) =
            to_measure(&Wanted { max_block_rams: Some(most), ..free }).unwrap();
        assert!(left_out > 0 && now_left_out == 0, "{left_out}, then {now_left_out}");
        assert!(fitting.iter().all(|one| one.figures.block_rams <= most));
        let is_new = |one: &Candidate| first.iter().all(|old| old.spec.lengths != one.spec.lengths);
        assert!(fitting.iter().any(is_new));
    }
}
