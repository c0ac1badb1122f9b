//! The decoder: input port, datapath, output buffer and port.

use super::datapath::Datapath;
use super::level::{Levels, symbol_bits};
use super::netlist::{Builder, Net, Policy, bits_for};
use super::parts::Stream;
use super::ports::input::Input;
use super::ports::output::{Fetch, Output};
use super::ports::verdict::Signs;
use super::ports::window::{Window, address};
use super::ports::{Core, Top};
use super::reorder::Reorder;
use super::schedule::layout::{Cadence, Layout};
use crate::spec::members::Member;
use crate::{Spec, interface};

/// One way to build a spec's decoder.
pub struct Decoder<'a> {
    pub spec: &'a Spec,
    pub layout: Layout,
    pub members: &'a [Member],
    /// Times that a frame passes through the levels, for members that share them.
    pub turns: usize,
}

impl Decoder<'_> {
    pub fn build(&self) -> (Core, Levels) {
        let Self { spec, layout, members, turns } = self;
        let policy = Policy::new(layout.words() == 1).on(spec.family);
        let symbol = symbol_bits(spec);
        let core = interface::Core::Decoder;
        let message = Window::after(layout.message().cadence(), spec.zeros());
        let message = Window { trail: spec.crc.bits(), ..message };
        let datapath = Datapath::new(spec, layout, members, *turns, message.skipped, policy);

        let reader = |m: &mut Builder, frames, reading: &Net, fetch: &Fetch| {
            let step = m.name("step", &Net::all([&m.enable.clone(), reading]));
            let address = address(m, frames, &datapath.digits(), &step, message.skipped);
            (fetch(m, &address.value), address)
        };

        let transpose = spec.is_transposed().then(|| {
            let beats = Cadence::beats(spec.n(), spec.lanes);
            let about = "Turns the column-major stream of LLRs into row-major words.";
            let reorder = Reorder::transpose(beats, layout, spec.bits, spec.interval);
            (beats, reorder.build("decoder_transpose", about, policy))
        });
        let window = Window::after(layout.cadence(), spec.unsent());
        // The channel's signs go to the output buffer as they come.
        let claims_late = datapath.is_buffered() && !spec.corrections;
        let input = Input { spec, core, symbol: spec.bits, window, transpose, claims_late };
        let mut output = Output {
            spec,
            core,
            width: message.cadence.full * symbol,
            address_bits: datapath.digits().iter().map(|digit| bits_for(digit.count)).sum(),
            backwards_bits: datapath.digits()[1..].last().map_or(0, |digit| bits_for(digit.count)),
            reader: &reader,
            window: message,
            follower: None,
        };
        let follower = output.following(datapath.turn_words());
        let follower = follower.filter(|follower| datapath.pays(follower));
        output.follower = follower;
        let body = |m: &mut Builder, words: &Stream, frames| {
            datapath.build(m, words, frames, follower.as_ref())
        };
        let signs =
            spec.corrections.then(|| Signs { layout, digits: datapath.digits(), bits: spec.bits });
        (Top { spec, policy, input, output, signs, body: &body }.build(), datapath.levels)
    }
}
