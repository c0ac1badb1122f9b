//! A decoder's way from the words of its input port to its output buffer. None of it ever stalls.

use super::collector::{Collector, Cues};
use super::ensemble::Ensemble;
use super::input_buffer::InputBuffer;
use super::level::{Levels, Outline, symbol_bits};
use super::netlist::{Builder, Module, Net, Policy, Time, clocks};
use super::parts::Stream;
use super::parts::counters::Digit;
use super::parts::slots::Whose;
use super::parts::wiring::message_bits;
use super::passes::{self, Passes};
use super::ports::Delivery;
use super::ports::follow::Follower;
use super::schedule::layout::Layout;
use crate::Spec;
use crate::spec::members::Member;
use std::rc::Rc;

/// Time 0 is the clock on which a frame is launched from the input buffer.
pub struct Datapath<'a> {
    spec: &'a Spec,
    layout: &'a Layout,
    /// The input buffer, and the most clocks that a frame waits in it. An unrolled core has none.
    buffer: Option<(Rc<Module>, Time)>,
    iterations: Option<Rc<Module>>,
    /// The levels, or the ensemble around them, and the time at which a frame comes to them.
    decoding: Rc<Module>,
    start: Time,
    collector: Collector<'a>,
    pub levels: Levels,
}

impl<'a> Datapath<'a> {
    /// A frame passes the levels `turns` times, for members that share them. The output buffer's
    /// reader passes over the first `skipped` message words of each frame.
    pub fn new(
        spec: &'a Spec,
        layout: &'a Layout,
        members: &[Member],
        turns: usize,
        skipped: usize,
        policy: Policy,
    ) -> Self {
        let (words, is_ensemble) = (layout.words(), members.len() > 1);
        let outline = Outline::new(spec, layout, policy, passes::llr_bits(spec), is_ensemble);
        let grid = if outline.lead.is_some() { layout.plane_words(0) } else { turns * words };
        let buffer = InputBuffer { width: layout.lanes() * spec.bits, words, grid };
        let buffer = (turns * words > 1).then(|| (buffer.build(policy), buffer.wait()));
        let mut start = buffer.as_ref().map_or(0, |(module, _)| module.output_time("llrs"));

        let mut launch = outline.lead.map(|_| 0);
        let iterations =
            (spec.iterations > 0).then(|| Passes { spec, layout }.build(policy, start, launch));
        if let Some(module) = &iterations {
            start = module.output_time("llrs");
            launch = launch.map(|_| module.output_time("launched"));
        }
        if let Some((launch, lead)) = launch.zip(outline.lead) {
            start = start.max(launch + lead);
        }
        let (decoding, levels) = if is_ensemble {
            Ensemble { spec, layout, members, turns }.build(&outline, policy, start)
        } else {
            let levels = outline.build(start, launch);
            (levels.top.clone(), levels)
        };
        let collector = Collector::new(layout, levels.decided.clone(), turns, skipped);
        Self { spec, layout, buffer, iterations, decoding, start, collector, levels }
    }

    /// The digits of a message word's address within its frame, the slowest first.
    pub fn digits(&self) -> Vec<Digit> {
        self.collector.digits()
    }

    /// Whether nothing of a frame leaves the datapath before all of it has come.
    pub fn is_buffered(&self) -> bool {
        self.buffer.is_some()
    }

    /// Message words in each of the turns that are decided one after another, or else 0.
    pub fn turn_words(&self) -> usize {
        self.collector.part_words()
    }

    /// Whether `follower` would gain an eighth of a frame's time, which is held to be worth its logic.
    pub fn pays(&self, follower: &Follower) -> bool {
        let first = self.collector.slot_end(0);
        let follows = first.max(self.pending(follower) - follower.spare(self.spec.interval));
        8 * (self.collector.duration() - follows) >= clocks(self.spec.interval)
    }

    /// [`Delivery::pending`] for `follower`, from a frame's first word in the output buffer.
    fn pending(&self, follower: &Follower) -> Time {
        let table = &self.collector.table;
        let is_steady = self.spec.interval == self.layout.words();
        let slot = |turn| if is_steady { table.steady(turn) } else { table.issue[turn] };
        let start = |turn| self.collector.slot_end(slot(turn)) - follower.reaches(turn);
        (0..table.issue.len()).map(start).max().unwrap_or(0)
    }

    /// Decodes `words` into an output buffer of `frames` frames. Without a `follower`, message word
    /// w of a frame is written at most w − `skipped` clocks after `stored`.
    pub fn build(
        &self,
        m: &mut Builder,
        words: &Stream,
        frames: usize,
        follower: Option<&Follower>,
    ) -> Delivery {
        let Self { spec, layout, decoding, collector, .. } = self;
        // The LLRs, and the flag of a frame.
        let mut frame = vec![words.data.timed(0), words.valid.timed(0)];
        if let Some((buffer, _)) = &self.buffer {
            m.section("The input buffer.");
            frame = m.call_as(
                buffer,
                "input_buffer",
                "buffered",
                &[&words.data, &words.valid, &words.last],
            );
            frame = vec![frame[0].timed(buffer.output_time("llrs")), frame[1].timed(0)];
        }
        let launched = frame[1].clone();
        // Only an elastic timetable is told when a frame starts.
        frame.truncate(1 + usize::from(collector.table.elastic));
        if let Some(iterations) = &self.iterations {
            m.section("The iterations.");
            frame =
                m.call_as(iterations, "iterations", "improved", &frame.iter().collect::<Vec<_>>());
        }

        m.section("The levels. They never stall, and decode whatever they are given.");
        frame[0] = m.at(&frame[0], self.start);
        let name = if spec.ensemble > 1 { "ensemble" } else { "decided" };
        let mut outputs =
            m.call_as(decoding, &decoding.name, name, &frame.iter().collect::<Vec<_>>());
        let mut data = outputs.remove(0);
        if spec.ensemble == 1 {
            data = message_bits(m, "message", layout, &data, symbol_bits(spec));
            data = m.register("message", &data);
        }
        let (cues, better) = match collector.table.elastic {
            true => (Cues::Dispatched(Whose::of(outputs).into()), None),
            false => (Cues::Launched(launched), outputs.pop()),
        };

        let time = data.time();
        let module = collector.build(m.policy, frames, time, &cues, follower.is_some());
        let place = m.call(&module, "collector", &cues.nets());
        let write = Net::all([&place[0]].into_iter().chain(&better));
        let before = self.buffer.as_ref().map_or(0, |(_, wait)| *wait) + time;
        let (lag, pending) = match follower {
            Some(follower) => (collector.slot_end(0), self.pending(follower)),
            None => (collector.duration(), collector.duration()),
        };
        Delivery {
            write,
            address: place[1].clone(),
            data,
            stored: place[2].clone(),
            decided: place.get(3).cloned(),
            lag: before + lag,
            pending: before + pending,
        }
    }
}
