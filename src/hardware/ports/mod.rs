//! What the decoder and the encoder share: the two stream ports, and the output buffer between
//! which nothing ever stalls.

mod attributes;
mod crc;
mod flow;
pub mod follow;
mod gearbox;
pub mod input;
pub mod output;
#[cfg(test)]
mod tests;
pub mod verdict;
pub mod window;
mod zeros;

use crate::Spec;
use crate::hardware::netlist::{Builder, Module, Net, Policy, Time, clocks};
use crate::hardware::parts::Stream;
use crate::interface::{self, Interface, Port, Role};
use crate::spec::Tlast;
use crate::support::template::expand;
use askama::Template;
use input::Input;
use output::Output;
use std::borrow::Borrow;
use std::rc::Rc;
use verdict::Signs;

/// The write port of the output buffer.
pub struct Delivery {
    pub write: Net,
    pub address: Net,
    pub data: Net,
    /// One more frame may be read from the next clock.
    pub stored: Net,
    /// For a reader that follows the turns: the last word of one is being written.
    pub decided: Option<Net>,
    /// The most clocks from a frame's last word leaving the input port to `stored`.
    pub lag: Time,
    /// The same, for a reader that never waits and ends no sooner than the real one. It counts from
    /// an interval before the next frame's last word, and is `lag` unless the reader follows.
    pub pending: Time,
}

impl Delivery {
    /// Of a frame that is `stored` only when all of it can be read.
    pub fn whole(write: Net, address: Net, data: Net, stored: Net, lag: Time) -> Self {
        Self { write, address, data, stored, decided: None, lag, pending: lag }
    }
}

/// A finished decoder or encoder.
pub struct Core {
    pub module: Rc<Module>,
    pub latency: usize,
}

#[derive(Template)]
#[template(path = "rtl/ports.txt", escape = "none")]
struct Header<'a> {
    spec: &'a Spec,
    core: Interface,
    decoder: bool,
    erasure: bool,
    algorithm: String,
    lengths: String,
    latency: Time,
}

impl Header<'_> {
    fn count(number: impl Borrow<usize>, noun: &str) -> String {
        crate::support::text::count(*number.borrow(), noun)
    }

    fn packing(port: &Port) -> String {
        let [beats, lanes, bits] =
            [(port.beats(), "beat"), (port.lanes, "lane"), (port.width, "bit")]
                .map(|(number, noun)| Self::count(number, noun));
        format!("{beats} a frame, {lanes} of {bits}")
    }
}

fn header(spec: &Spec, core: interface::Core, latency: Time) -> askama::Result<String> {
    let lengths: Vec<String> = spec.lengths.iter().map(usize::to_string).collect();
    let algorithm = match (spec.algorithm, spec.ensemble) {
        (crate::spec::Algorithm::Elias, _) => "Elias'".into(),
        (_, 1) => "Successive-cancellation".into(),
        (_, members) => format!("Successive-cancellation ensemble ({members} members)"),
    };
    let erasure = spec.input == crate::spec::Input::Erasure;
    let (decoder, core) = (core == interface::Core::Decoder, core.interface(spec));
    expand(&Header {
        spec,
        core,
        decoder,
        erasure,
        algorithm,
        lengths: lengths.join(" x "),
        latency,
    })
}

/// The top module of a core, whose `body` leads from the input's words to the output buffer.
pub struct Top<'a> {
    pub spec: &'a Spec,
    pub policy: Policy,
    pub input: Input<'a>,
    pub output: Output<'a>,
    /// For a decoder that counts its corrections.
    pub signs: Option<Signs<'a>>,
    pub body: &'a dyn Fn(&mut Builder, &Stream, usize) -> Delivery,
}

impl Top<'_> {
    /// Builds the core with an output buffer that holds all the frames in flight at full rate.
    pub fn build(&self) -> Core {
        let mut frames = 2;
        loop {
            let (core, needed) = self.with_frames(frames);
            if needed <= frames {
                // Counters that wrap by themselves may pay for a few more places.
                let (rounded, needed) = self.with_frames(frames.next_power_of_two());
                let cheaper =
                    rounded.module.cost.weight_with_bits() <= core.module.cost.weight_with_bits();
                return if cheaper && needed <= frames.next_power_of_two() {
                    rounded
                } else {
                    core
                };
            }
            frames = needed;
        }
    }

    /// The core, and the frames that are in flight in it at full rate.
    fn with_frames(&self, frames: usize) -> (Core, usize) {
        let Self { spec, policy, input, output, signs, body } = self;
        let (core, signals) = (input.core, input.core.signals(spec));
        let mut m = Builder::new(core.name(), "", *policy);
        let mut pins = Vec::new();
        for signal in signals.iter().filter(|signal| signal.is_taken()) {
            let pin = m.control(signal.name, signal.width);
            let used =
                if signal.role == Role::Data { core.input(spec).data_bits() } else { pin.width };
            pins.push(pin.slice(0, used));
        }
        let m_tready = m.control("m_axis_tready", 1);

        m.section(
            "The input port. It takes a frame only if the output buffer will have a place for it.",
        );
        let freed = m.wire("freed", 1, 0).untimed();
        let (module, arrival) = input.build(*policy, frames);
        let taken = m.call(&module, "input", &pins.iter().chain([&freed]).collect::<Vec<_>>());
        let [tready, tag_write, tag, valid, last, data] =
            [0, 1, 2, 3, 4, 5].map(|i| taken[i].clone());
        let words = Stream { valid, last, data };
        let signs = signs.as_ref().map_or(Vec::new(), |signs| {
            m.section("The channel's signs, against which the corrections are counted.");
            m.call(&signs.build(*policy, frames), "signs", &[&words.valid, &words.data])
        });
        let Delivery { write, address, data, stored, decided, lag, pending } =
            body(&mut m, &words, frames);

        m.section("The output buffer and port.");
        let (module, timing) = output.build(*policy, frames);
        let inputs = [&write, &address, &data].into_iter().chain(&signs);
        let inputs: Vec<&Net> =
            inputs.chain([&stored]).chain(&decided).chain([&tag_write, &tag, &m_tready]).collect();
        let sent = m.call(&module, "output", &inputs);
        m.drive(&freed, &sent[0]);
        m.output("s_axis_tready", &tready);
        for (signal, net) in signals.iter().filter(|signal| signal.is_sent()).zip(&sent[1..]) {
            m.output(signal.name, &net.resize(signal.width));
        }
        m.expose(signals.iter().map(attributes::pin).collect());

        // A frame that its first beat closes takes as long as a whole one at full rate.
        let interval = clocks(core.interval(spec));
        let behind_last = pending + timing.span - interval;
        let latency = arrival.last_word + lag.max(behind_last) + timing.first_beat;
        match header(spec, core, latency) {
            Ok(text) => m.describe(text),
            Err(error) => m.fault(error.to_string()),
        }
        // A freed place shows in tready two clocks later.
        let in_flight = arrival.last_word - arrival.claim + pending + timing.freed + 2;
        let needed = (in_flight + interval - 1) / interval;
        (Core { module: m.finish(), latency: latency as usize }, needed as usize)
    }
}
