//! The encoder. Messages wait in the output buffer, and are encoded on their way from it to the port.
//!
//! The code is the same along every axis order, so a column-major encoder transposes the message
//! and encodes it with the lengths reversed.

use super::netlist::{Builder, Net, Policy, area, bits_for, cells};
use super::parts::Stream;
use super::parts::counters::{Count, Digit, all_last};
use super::ports::input::Input;
use super::ports::output::{Fetch, Output};
use super::ports::window::{Address, Window, address, cursors};
use super::ports::{Core, Delivery, Top};
use super::reorder::{Places, Reorder};
use super::schedule::layout::{Cadence, Layout};
use crate::{Spec, interface};

/// `layout` has the axes in the order of the codeword on the wire.
pub fn build(spec: &Spec, layout: &Layout) -> Core {
    let (core, policy) =
        (interface::Core::Encoder, Policy::new(layout.words() == 1).on(spec.family));
    // Words of known zeros add nothing to any parity, so they are neither stored nor encoded.
    let message = Window::after(layout.message().cadence(), spec.zeros());
    let codeword = Window::after(layout.cadence(), spec.unsent());
    let digits = [Digit::up("word", message.words())];

    let transpose = spec.is_transposed().then(|| {
        // With the CRC, the message may need wider beats to keep the interval.
        let interval = spec.encoder_interval();
        let lanes = spec.message_lanes.max(spec.code_k().div_ceil(interval));
        let beats = Cadence::beats(spec.code_k(), lanes);
        let about = "Turns the row-major stream of message bits into column-major words.";
        let reorder = Reorder::transpose(beats, &layout.message(), 1, interval);
        let (module, places) = reorder.build_for_ram("encoder_transpose", about, policy);
        ((beats, module), places)
    });
    let (transpose, places) = transpose.unzip();
    let body = |m: &mut Builder, words: &Stream, frames| {
        m.section("Each word's place in the output buffer.");
        if let Some(Some(places)) = &places {
            return scatter(m, places, words, frames);
        }
        let address = address(m, frames, &digits, &words.valid, 0).value;
        let stored = Net::all([&words.valid, &words.last]);
        Delivery::whole(words.valid.clone(), address, words.data.clone(), stored, 0)
    };
    let reader = |m: &mut Builder, frames, reading: &Net, fetch: &Fetch| {
        let step = m.name("step", &Net::all([&m.enable.clone(), reading]));
        let axis = |axis| Digit::up(format!("axis{}", axis + 1), layout.turns(axis));
        let axes: Vec<Digit> = (0..=layout.split).map(axis).collect();
        let mut counts = cursors(m, &axes, &step, codeword.skipped);
        let parity_only =
            counts.iter().enumerate().filter(|(axis, _)| layout.has_parity_turn(*axis));
        let needs_message = Net::any(parity_only.map(|(_, count)| &count.last)).not();
        let takes = m.name("takes_message", &Net::all([&step, &needs_message]));
        let address = address(m, frames, &digits, &takes, 0);
        let word = fetch(m, &address.value);
        if codeword.skipped > 0 {
            start_afresh(m, layout, codeword.skipped, &step, &mut counts);
        }
        (encode(m, layout, &word, reading, &counts), Address { last: all_last(&counts), ..address })
    };

    let input = Input { spec, core, symbol: 1, window: message, transpose, claims_late: false };
    let output = Output {
        spec,
        core,
        width: message.cadence.full,
        address_bits: bits_for(message.words()),
        backwards_bits: 0,
        reader: &reader,
        window: codeword,
        follower: None,
    };
    Top { spec, policy, input, output, signs: None, body: &body }.build()
}

/// Writes words that come out of order to their places.
fn scatter(m: &mut Builder, places: &Places, words: &Stream, frames: usize) -> Delivery {
    let place = places.follow(m, "place", &words.valid.timed(0));
    let stored = m.valid_at(&place.ends, 1);
    let frame = m.counter("frame", frames, &stored).value;
    let (address, data) = (Net::join([&place.row, &frame]), m.at(&words.data.timed(0), 1));
    Delivery::whole(place.write, address, data, stored, 1)
}

/// Where a frame begins `skipped` words in, a turn also counts as its axis' first for as long as
/// the word one plane before it was left out.
fn start_afresh(
    m: &mut Builder,
    layout: &Layout,
    skipped: usize,
    step: &Net,
    counts: &mut [Count],
) {
    m.section("The words that are left out have no sums to carry on.");
    let ends = m.name("frame_ends", &Net::all([step, &all_last(counts)]));
    for axis in (0..counts.len()).filter(|&axis| layout.turns(axis) > 1) {
        let comes_round = |inner: usize| {
            let (turn, count) = ((skipped - 1) / layout.plane_words(inner), &counts[inner].value);
            m.spend(area::parity(count.width));
            count.equals(&Net::number(count.width, turn % layout.turns(inner)))
        };
        let inner = (axis + 1..counts.len()).filter(|&inner| layout.turns(inner) > 1);
        let round: Vec<Net> = inner.map(comes_round).collect();
        let name = format!("axis{}", axis + 1);
        let raise = Net::all([step, &ends.not()].into_iter().chain(&round));
        let primed = m.flag(&format!("{name}_primed"), &raise, &ends);
        let fresh = Net::any([&counts[axis].first, &primed.not()]);
        counts[axis].first = m.name(&format!("{name}_fresh"), &fresh);
    }
}

/// Each group of `planes` planes, followed by their XOR.
fn with_parity(m: &mut Builder, name: &str, word: &Net, planes: usize, width: usize) -> Net {
    let groups = word.width / (planes * width);
    m.cell(cells::PARITY_PLANES, name)
        .parameter("GROUPS", groups)
        .parameter("PLANES", planes)
        .parameter("WIDTH", width)
        .input("message", word)
        .output("codeword", name, word.width + groups * width, 0)
}

/// Adds the parity of each axis, the fastest first.
fn encode(m: &mut Builder, layout: &Layout, word: &Net, reading: &Net, counts: &[Count]) -> Net {
    (0..layout.lengths.len()).rev().fold(word.clone(), |word, axis| {
        let name = format!("axis{}", axis + 1);
        let encoded = if layout.turns(axis) == 1 {
            m.section(format!("Axis {}: its parity lies in the same word.", axis + 1));
            let planes = layout.lengths[axis] - 1;
            with_parity(m, &format!("{name}_parity"), &word, planes, layout.plane_lanes(axis))
        } else {
            m.section(format!(
                "Axis {}: its parity adds up over the turns, and joins the last.",
                axis + 1
            ));
            accumulate(m, layout, axis, &word, reading, &counts[axis])
        };
        m.register(&format!("{name}_encoded"), &encoded)
    })
}

fn accumulate(
    m: &mut Builder,
    layout: &Layout,
    axis: usize,
    word: &Net,
    reading: &Net,
    turn: &Count,
) -> Net {
    let (name, width) = (format!("axis{}", axis + 1), layout.plane_lanes(axis));
    let time = word.time();
    let (first, last) = (m.at(&turn.first.timed(0), time), m.at(&turn.last.timed(0), time));
    let valid = m.valid_at(reading, time);
    let earlier = m.wire(&format!("{name}_earlier"), width, time);
    let mut add = |sum: Net, part: &str, planes: Net| {
        let parity = match planes.width / width {
            0 => return sum,
            1 => planes,
            count => with_parity(m, &format!("{name}_{part}_planes"), &planes, count, width)
                .piece(count, width),
        };
        m.spend(area::gates(width));
        m.name(&format!("{name}_{part}"), &sum.xor(&parity))
    };
    // The last turn has `head` message bits, and then the parity plane.
    let head = (layout.last_planes(axis) - 1) * width;
    let parity = add(first.pick(&Net::zeros(width), &earlier), "parity", word.slice(0, head));
    let sum = add(parity.clone(), "sum", word.slice(head, word.width - head));

    let advance = m.enable.clone();
    m.enable = Net::all([&advance, &valid]).untimed();
    m.close(&earlier, &sum, layout.plane_words(axis));
    m.enable = advance;
    m.spend(area::gates(width));
    let rest = word.slice(head + width, word.width - head - width);
    Net::join([&word.slice(0, head), &last.pick(&parity, &word.slice(head, width)), &rest])
}
