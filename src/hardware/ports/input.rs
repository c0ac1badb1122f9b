//! The input port: from beats to the words of a layout.

use super::crc::AppendCrc;
use super::gearbox::Gearbox;
use super::llrs::ToLlrs;
use super::rate::RateLimit;
use super::realign::ShiftUp;
use super::sideband::{Tag, TagWrite};
use super::zeros::{ZeroLanes, ZeroWords};
use super::{Axis, Window};
use crate::Spec;
use crate::hardware::netlist::{Builder, Cycle, Decoupled, Net, bits_for, cells, cycles, ports};
use crate::hardware::reorder::{ReorderInputs, ReorderModule};
use crate::hardware::schedule::layout::WordSizes;
use crate::hardware::stage::{Chain, FRAMER, Latency, Part, Stage, StageReport, Stream};
use crate::interface::Core;
use crate::spec::{Crc, Tlast};
use crate::support::text::count;

/// The decoder's gives whole frames of the code. The encoder's adds the CRC, and gives only the
/// words of its window.
pub struct InputPort<'a> {
    pub spec: &'a Spec,
    pub core: Core,
    /// Bits of a symbol in a word. More than one makes it an LLR.
    pub symbol: usize,
    /// The layout's words, from the one with the first symbol that is no known zero.
    pub window: Window,
    /// Where the stream's axes lie in another order than the layout's.
    pub transpose: Option<Transpose>,
    /// Whether a frame needs its place in the output buffer only once it is whole.
    pub claims_late: bool,
}

ports! {
    struct Inputs {
        s_axis: Axis,
        /// A frame has left the output buffer.
        freed: Net,
    }

    pub struct Taken {
        pub tready: Net,
        pub tag: TagWrite,
        pub words: Decoupled<Stream>,
    }
}

impl InputPort<'_> {
    /// The stages after the framer, in order.
    fn stages(&self) -> Vec<Box<dyn Stage + '_>> {
        let Self { spec, core, symbol, window, .. } = *self;
        let (port, to) = (core.input(spec), self.regrouped());
        let mut beats = WordSizes::beats(port.symbols, port.lanes);
        let mut stages: Vec<Box<dyn Stage>> = Vec::new();
        if core == Core::Encoder && spec.crc != Crc::None {
            let append = AppendCrc { crc: spec.crc, beats };
            beats = append.longer_beats();
            stages.push(Box::new(append));
        }
        let conversion = stages.len();

        let from = Window::whole(beats);
        if let Some(shift) = ShiftUp::between(beats, to, symbol) {
            stages.push(Box::new(shift));
        } else if !from.matches(to) {
            stages.push(Box::new(Gearbox::new(from, to, symbol, self.rate())));
        }
        if let Some(transpose) = &self.transpose {
            stages.push(Box::new(transpose.clone()));
        }
        if symbol > 1 {
            // Integers become LLRs where the stream is narrowest.
            let is_narrower = port.width == symbol && window.sizes.full < beats.full;
            let convert =
                ToLlrs { lane_bits: spec.lane_bits, bits: symbol, for_passes: spec.iterations > 0 };
            stages.insert(if is_narrower { stages.len() } else { conversion }, Box::new(convert));
        }
        if window.lead > 0 {
            stages.push(Box::new(ZeroLanes { window, symbol }));
        }
        if self.restores_zero_words() {
            stages.push(Box::new(ZeroWords { window, symbol }));
        }
        stages
    }

    /// The words into which the beats are regrouped.
    fn regrouped(&self) -> Window {
        let transposed = self.transpose.as_ref().map(|transpose| Window::whole(transpose.beats));
        transposed.unwrap_or(self.window.trimmed())
    }

    fn restores_zero_words(&self) -> bool {
        self.core == Core::Decoder && self.window.skipped > 0
    }

    fn rate(&self) -> RateLimit {
        let (steps, interval) = (self.core.input(self.spec).beats(), self.core.interval(self.spec));
        RateLimit { steps, span: steps.max(self.regrouped().words()), interval }
    }

    /// Cycles at full rate from the beat that claims a place in the output buffer to the frame's last.
    pub fn claim_to_last_beat(&self) -> Cycle {
        if self.claims_late { 0 } else { self.rate().last_step() }
    }

    /// Places the port, for an output buffer of `frames` frames. Its stages' latencies are those
    /// that they add to the core's, which both count from a frame's last beat.
    pub fn place(
        &self,
        parent: &mut Builder,
        s_axis: &Axis,
        freed: &Net,
        frames: usize,
    ) -> (Taken, Vec<StageReport>) {
        let (core, full) = (self.core.name(), self.window.sizes.full);
        let tdata = s_axis.tdata.slice(0, self.core.input(self.spec).data_bits());
        let inputs = Inputs { s_axis: Axis { tdata, ..s_axis.clone() }, freed: freed.clone() };
        let mut stages = Vec::new();
        let taken = parent.submodule(&format!("{core}_input"), "input", &inputs, |m, inputs| {
            let words = if self.restores_zero_words() {
                self.window.sizes.words
            } else {
                self.window.words()
            };
            m.describe(format!(
                "The {core}'s input port. It gives each frame as {} of {}, and a tag that travels \
                 beside the frame to the output port.",
                count(words, "word"),
                count(full, "symbol"),
            ));
            let mut chain = Chain::new(m, Part::InputPort);
            let (tready, tag, beats) = self.framer(m, inputs, frames);
            chain.report(
                m,
                FRAMER,
                &beats.data,
                Latency { first: 0, last: self.rate().last_step() },
            );
            let words = chain.run(m, &self.stages(), beats).aligned(m);
            stages = chain.reports;
            let words = Decoupled::new(&words.with_data(words.data.resize(full * self.symbol)));
            Taken { tready, tag, words }
        });
        // Nothing leaves the core before a frame's last word has passed the port. If tlast closes a
        // frame on its first beat, the framer makes up all the others before that.
        stages.iter_mut().for_each(|stage| stage.latency = Latency::both(stage.latency.last));
        stages[0].latency.last -= self.rate().last_step();
        (taken, stages)
    }

    /// `tready`, the tag and the beats.
    fn framer(&self, m: &mut Builder, inputs: &Inputs, frames: usize) -> (Net, TagWrite, Stream) {
        m.section("Beats are cut into frames.");
        let (Axis { tdata, tvalid, tlast, tid, .. }, rate) = (&inputs.s_axis, self.rate());
        let (ready_d, packets) = (m.wire("rate_ready_d", 1, 0), self.spec.tlast == Tlast::Packet);
        let framer = cells::Framer {
            width: tdata.width(),
            beats: rate.steps,
            beat_bits: bits_for(rate.steps).max(1),
            frames,
            frame_bits: bits_for(frames),
            packets,
            late_claim: self.claims_late && rate.steps > 1,
            tdata,
            tvalid,
            tlast,
            freed: &inputs.freed,
            ready_d: &ready_d,
        };
        let beat = m.cell("beat", framer);
        let is_ready = rate.limiter(m, &beat.step, &beat.last);
        m.drive(&ready_d, &is_ready);
        let tag = Tag {
            misplaced: beat.misplaced,
            had_tlast: beat.had_tlast.slice(0, packets.into()),
            id: m.hold("id", &beat.first, tid),
        };
        let tag = TagWrite { write: Net::all([&beat.valid, &beat.ends]), frame: tag };
        (beat.tready, tag, Stream { valid: beat.valid, last: beat.ends, data: beat.data })
    }
}

/// Takes whole frames of these `beats` to so many `words`, whose axes lie in the other order.
#[derive(Clone)]
pub struct Transpose {
    pub beats: WordSizes,
    pub words: usize,
    pub module: ReorderModule,
}

impl Stage for Transpose {
    fn name(&self) -> &'static str {
        "transposition"
    }

    fn build(&self, m: &mut Builder, beats: &Stream) -> Stream {
        m.section("The axes of the stream lie in the other order.");
        let inputs = ReorderInputs::of(&beats.aligned(m));
        m.instantiate("transpose", &self.module, &inputs)
    }

    /// The module's cycles are those of a frame that comes without gaps.
    fn wait(&self, span: Cycle) -> Latency {
        let (beats, words) = (cycles(self.beats.words), cycles(self.words));
        Latency { first: span + 1 - beats, last: words - beats }
    }
}
