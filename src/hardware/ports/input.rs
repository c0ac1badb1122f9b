//! The input port: from beats to the words of a layout.

use super::flow::{Flow, Pace};
use super::gearbox::Gearbox;
use super::window::Window;
use super::{crc, zeros};
use crate::Spec;
use crate::hardware::netlist::{Builder, Module, Net, Policy, Time, bits_for, cells, clocks};
use crate::hardware::parts::Stream;
use crate::hardware::schedule::layout::Cadence;
use crate::interface::Core;
use crate::spec::{Crc, Tlast};
use crate::support::text::count;
use std::rc::Rc;

/// The decoder's gives whole frames of the code. The encoder's adds the CRC, and gives only the
/// words of its window.
pub struct Input<'a> {
    pub spec: &'a Spec,
    pub core: Core,
    /// Bits of a symbol in a word. More than one makes it a sign-magnitude LLR.
    pub symbol: usize,
    /// The layout's words, from the one with the first symbol that is no known zero.
    pub window: Window,
    /// Takes beats of this cadence to the layout's words, where its axes lie in another order.
    pub transpose: Option<(Cadence, Rc<Module>)>,
    /// Whether a frame needs its place in the output buffer only once it is whole.
    pub claims_late: bool,
}

/// Clocks from a frame's first beat at full rate.
pub struct Arrival {
    /// To the beat that needs a place in the output buffer.
    pub claim: Time,
    /// To its last word, at the most.
    pub last_word: Time,
}

/// The most clocks from a frame's first beat at full rate to its first word, and its last.
#[derive(Clone, Copy)]
struct Lag {
    first: Time,
    last: Time,
}

impl Input<'_> {
    pub fn build(&self, policy: Policy, frames: usize) -> (Rc<Module>, Arrival) {
        let Self { spec, core, symbol, window, .. } = *self;
        let (port, full) = (core.input(spec), window.cadence.full);
        let restores = core == Core::Decoder && window.skipped > 0;
        let about = format!(
            "The {}'s input port. It gives each frame as {} of {}, and with it a \
             tag: whether tlast was misplaced{}, below the tid if there is one.",
            core.name(),
            count(if restores { window.cadence.words } else { window.words() }, "word"),
            count(full, "symbol"),
            if spec.tlast == Tlast::Packet { ", then whether it came" } else { "" }
        );
        let mut m = Builder::new(&format!("{}_input", core.name()), &about, policy);
        let to = self.transpose.as_ref().map_or(window.trimmed(), |(to, _)| Window::whole(*to));
        let steps = port.beats();
        let pace = Pace { steps, span: steps.max(to.words()), interval: core.interval(spec) };
        let mut stream = self.frame(&mut m, pace, frames);
        let mut beats = Cadence::beats(port.symbols, port.lanes);
        if core == Core::Encoder && spec.crc != Crc::None {
            (beats, stream) = crc::append(&mut m, spec.crc, beats, &stream);
        }
        // Integers become LLRs where the stream is narrowest.
        let converts_late = port.width == symbol && full < beats.full;
        if !converts_late {
            stream = self.convert(&mut m, stream);
        }
        let (mut stream, mut lag) = self.regroup(&mut m, stream, beats, to, pace);
        if let Some((beats, transpose)) = &self.transpose {
            m.section("The axes of the stream lie in the other order.");
            let out = m.call(transpose, "transpose", &[&stream.data, &stream.valid]);
            lag.last += transpose.latency() + clocks(window.words()) - clocks(beats.words);
            stream = Stream { data: out[0].clone(), valid: out[1].clone(), last: out[2].clone() };
        }
        let before = stream.data.time();
        if converts_late {
            stream = self.convert(&mut m, stream);
        }
        stream = zeros::lanes(&mut m, window, symbol, stream);
        let mut later = stream.data.time() - before;
        if restores {
            stream = zeros::words(&mut m, window, symbol, &stream);
            lag.last = lag.last.max(lag.first + clocks(window.cadence.words - 1));
            later += stream.data.time();
        }
        m.output("valid", &stream.valid.untimed());
        m.output("last", &stream.last.untimed());
        m.output("word", &stream.data.untimed().resize(full * symbol));
        let claim = if self.claims_late { pace.time(steps - 1) } else { 0 };
        (m.finish(), Arrival { claim, last_word: lag.last + later })
    }

    /// The words of `to`, with its lead undefined.
    fn regroup(
        &self,
        m: &mut Builder,
        stream: Stream,
        beats: Cadence,
        to: Window,
        pace: Pace,
    ) -> (Stream, Lag) {
        let (from, time) = (Window::whole(beats), stream.data.time());
        let in_step = Lag { first: time, last: time + pace.time(pace.steps - 1) };
        if from.matches(to) {
            return (stream, in_step);
        }
        m.section("From beats to words.");
        let lagging = from.sizes().take(beats.words - 1).chain([beats.short + to.lead]);
        if to.cadence.full == beats.full && to.sizes().eq(lagging) {
            // Each word has the top of one beat and the bottom of the next.
            let (top, bottom) = (to.lead * self.symbol, (beats.full - to.lead) * self.symbol);
            let carried = m.hold("carried", &stream.valid, &stream.data.slice(bottom, top));
            let word = Net::join([&carried.timed(time), &stream.data.slice(0, bottom)]);
            return (Stream { data: m.name("straddling", &word), ..stream }, in_step);
        }
        let flow = Flow::of(from, to, pace, 0);
        let gearbox = Gearbox { from, to, symbol: self.symbol, capacity: flow.capacity };
        let words = gearbox.build(m, &stream, &Net::bit(true));
        let time = time + words.data.time();
        let lag = Lag { first: time + flow.first_take, last: time + flow.last_take };
        (words.carrying(m, words.data.clone()), lag)
    }

    /// The handshake and the tag. The beats are of time 1.
    fn frame(&self, m: &mut Builder, pace: Pace, frames: usize) -> Stream {
        let (spec, packets) = (self.spec, self.spec.tlast == Tlast::Packet);
        let tdata = m.control("tdata", self.core.input(spec).data_bits());
        let (tvalid, tlast) = (m.control("tvalid", 1), m.control("tlast", 1));
        let tid = (spec.id_bits > 0).then(|| m.control("tid", spec.id_bits));
        let freed = m.control("freed", 1);
        m.section("Beats are cut into frames.");
        let paced = m.wire("paced", 1, 0).untimed();
        let beat_bits = bits_for(pace.steps);
        let mut framer = m
            .cell(cells::FRAMER, "framer")
            .parameter("WIDTH", tdata.width)
            .parameter("BEATS", pace.steps)
            .parameter("BEAT_BITS", beat_bits.max(1))
            .parameter("FRAMES", frames)
            .parameter("FRAME_BITS", bits_for(frames))
            .option("PACKETS", packets.into())
            .option("LATE_CLAIM", (self.claims_late && pace.steps > 1).into())
            .input("tdata", &tdata)
            .input("tvalid", &tvalid)
            .input("tlast", &tlast)
            .input("freed", &freed)
            .input("paced_d", &paced);
        let mut flag = |port, name| framer.output(port, name, 1, 0);
        let (ready, step) = (flag("tready", "ready"), flag("step", "step"));
        let (first, last) = (flag("first", "first_step"), flag("last", "last_step"));
        let (valid, beat_last) = (flag("beat_valid", "beat_valid"), flag("beat_last", "beat_last"));
        let (misplaced, had_tlast) =
            (flag("misplaced", "misplaced"), flag("had_tlast", "had_tlast"));
        let data = framer.output("beat", "beat", tdata.width, 0).timed(1);
        drop(framer);
        let pacer = pace.pacer(m, &step, &last);
        m.drive(&paced, &pacer);
        let id = tid.map(|tid| m.hold("id", &first, &tid));
        m.output("tready", &ready);
        m.output("tag_write", &Net::all([&valid, &beat_last]));
        let flags = [&misplaced].into_iter().chain(packets.then_some(&had_tlast));
        m.output("tag", &Net::join(flags.chain(&id)));
        Stream { valid: valid.timed(1), last: beat_last.timed(1), data }
    }

    fn convert(&self, m: &mut Builder, beats: Stream) -> Stream {
        if self.symbol == 1 {
            return beats;
        }
        m.section("From two's complement to sign and magnitude.");
        let lane_bits = self.spec.lane_bits;
        let lanes = beats.data.width / lane_bits;
        let llrs = m
            .cell(cells::MAGNITUDES, "llrs")
            .parameter("LANES", lanes)
            .parameter("LANE_BITS", lane_bits)
            .parameter("BITS", self.symbol)
            .input("integers", &beats.data)
            .output("llrs", "llrs", lanes * self.symbol, 0);
        let data = m.register("llrs", &llrs);
        beats.carrying(m, data)
    }
}
