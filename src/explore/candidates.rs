//! The cores that carry the wanted throughput with one code and one decoder.

use super::Wanted;
use super::decoders::Decoder;
use crate::analysis::Code;
use crate::hardware::{Design, Figures};
use crate::{Result, Spec};
use std::collections::BTreeSet;

/// The longest interval tried, in beats of a frame. A longer one saves nothing more.
const MOST_SLACK: usize = 16;

/// A spec, with what the generator says of its cores.
pub(super) struct Candidate {
    pub spec: Spec,
    pub figures: Figures,
}

/// The `lanes` and `interval` worth trying. The widths are the least that will do and the round
/// ones above it, each at line rate and with the slack that the throughput leaves.
pub(super) fn shapes(code: Code, wanted: &Wanted) -> BTreeSet<(usize, usize)> {
    // The datapath takes the known zeros too, so the whole code sets its width.
    let (n, longest) = (code.n(), wanted.longest_interval(code));
    let least = n.div_ceil(longest);
    let divisor = (least..n).find(|lanes| n % lanes == 0).unwrap_or(n);
    let widths = [least, least.next_power_of_two().min(n), divisor];
    let sent = wanted.frame(code).map_or(n, |frame| frame.sent);
    widths
        .into_iter()
        .filter(|&lanes| lanes <= 2 * least)
        .flat_map(|lanes| {
            let beats = n.div_ceil(lanes);
            [beats, longest.min(beats * MOST_SLACK)].map(|interval| (lanes.min(sent), interval))
        })
        .collect()
}

/// The candidate of one shape, or why there is none.
pub(super) fn plan(
    code: Code,
    Decoder { bits, internal_bits, ensemble, iterations }: Decoder,
    (lanes, interval): (usize, usize),
    wanted: &Wanted,
) -> Result<Candidate> {
    let spec = Spec::parse(&format!(
        "code.lengths = {:?}\nframe = {{ crc = '{}', payload = {} }}\n\
         llr = {{ bits = {bits}, internal_bits = {internal_bits} }}\nstream.lanes = {lanes}\n\
         decoder = {{ ensemble = {ensemble}, iterations = {iterations}, interval = {interval} }}",
        code.0,
        wanted.crc,
        wanted.frame(code).map_or(0, |frame| frame.payload),
    ))?;
    Ok(Candidate { figures: Design::plan(&spec)?.figures, spec })
}
