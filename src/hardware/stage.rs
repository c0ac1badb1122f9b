//! Streams of words, the stages that they pass, and the latency and memory that each reports.

use super::netlist::{Builder, Cost, Cycle, Net, ports};
use crate::interface::Top;
use std::iter::Sum;

ports! {
    /// Words in the order of their frame, with or without gaps. Between two stages the flags may be
    /// some cycles ahead of the data, so that one line can delay them for several stages.
    pub struct Stream {
        pub valid: Net,
        /// With `valid`, the frame's last word.
        pub last: Net,
        pub data: Net,
    }
}

impl Stream {
    pub fn placeholder(width: usize) -> Self {
        let flag = Net::placeholder(1, 0);
        Self { valid: flag.clone(), last: flag, data: Net::placeholder(width, 0) }
    }

    pub fn with_data(&self, data: Net) -> Self {
        Self { data, ..self.clone() }
    }

    /// The flags and the data, all delayed until `cycle`.
    pub fn at(&self, m: &mut Builder, cycle: Cycle) -> Self {
        let (valid, last) = (m.valid_at(&self.valid, cycle), m.at(&self.last, cycle));
        Self { valid, last, data: m.at(&self.data, cycle) }
    }

    /// With the flags delayed to meet the data.
    pub fn aligned(&self, m: &mut Builder) -> Self {
        self.at(m, self.data.cycle())
    }
}

/// The most cycles that something adds to a frame's first word, and to its last.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Latency {
    pub first: Cycle,
    pub last: Cycle,
}

impl Latency {
    pub const NONE: Self = Self::both(0);

    pub const fn both(cycles: Cycle) -> Self {
        Self { first: cycles, last: cycles }
    }
}

impl Sum for Latency {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let add = |a: Self, b: Self| Self { first: a.first + b.first, last: a.last + b.last };
        parts.fold(Self::NONE, add)
    }
}

/// A step from one stream to another, which never stalls by itself.
pub trait Stage {
    /// As the table of latencies names it.
    fn name(&self) -> &'static str;

    fn build(&self, m: &mut Builder, words: &Stream) -> Stream;

    /// How long words wait in it, beyond the registers that their cycle shows. A frame's last word
    /// comes `span` cycles after its first at full rate.
    fn wait(&self, _span: Cycle) -> Latency {
        Latency::NONE
    }
}

/// The name of a core's first stage, which alone is slower for a frame that is cut short.
pub const FRAMER: &str = "framer";

/// Where a stage lies in a top module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    InputPort,
    Datapath,
    OutputPort,
    /// Around the core, in this receiver or transmitter.
    Link(Top),
}

#[derive(Debug, Clone, Copy)]
pub struct StageReport {
    pub part: Part,
    pub name: &'static str,
    pub latency: Latency,
    pub cost: Cost,
}

/// The stages that a frame has passed in one part of a core, from cycle 0.
pub struct Chain {
    pub reports: Vec<StageReport>,
    part: Part,
    /// The data's cycle after the last of them, and the module's cost by then.
    cycle: Cycle,
    cost: Cost,
}

impl Chain {
    /// Its first stage is what `m` builds next.
    pub fn new(m: &Builder, part: Part) -> Self {
        Self { reports: Vec::new(), part, cycle: 0, cost: m.cost() }
    }

    /// Reports all that has been built since the last report as one stage, which gives `data`.
    pub fn report(&mut self, m: &Builder, name: &'static str, data: &Net, wait: Latency) {
        let latency = [Latency::both(data.cycle() - self.cycle), wait].into_iter().sum();
        let cost = m.cost() - self.cost;
        self.reports.push(StageReport { part: self.part, name, latency, cost });
        (self.cycle, self.cost) = (data.cycle(), m.cost());
    }

    /// Sends `words` through `stages`, in their order.
    pub fn run(
        &mut self,
        m: &mut Builder,
        stages: &[Box<dyn Stage + '_>],
        words: Stream,
    ) -> Stream {
        stages.iter().fold(words, |words, stage| {
            let (words, Latency { first, last }) = (stage.build(m, &words), self.latency());
            self.report(m, stage.name(), &words.data, stage.wait(last - first));
            words
        })
    }

    pub fn latency(&self) -> Latency {
        self.reports.iter().map(|report| report.latency).sum()
    }
}
