//! Signals that stand for a whole slot: the clocks on which they change, and their delays.

use super::counters::{Count, Digit};
use crate::hardware::netlist::{Builder, Net, Time, cells, clocks};

/// Up to this many clocks, flip-flops are cheaper than another counter of a slot's words.
const NEAR: Time = 8;

/// The slots of a module. Each stage of its pipeline sees them begin at a time of its own.
pub struct Slots {
    words: usize,
    /// A counter of words for each phase that needed one.
    counters: Vec<(Time, Count)>,
}

impl Slots {
    pub fn new(words: usize) -> Self {
        Self { words, counters: Vec::new() }
    }

    /// A counter that began a slot at `time`, or as many clocks before as is returned with it.
    fn counter(&mut self, m: &mut Builder, time: Time) -> (Count, Time) {
        let lag = |phase: Time| (time - phase).rem_euclid(clocks(self.words));
        let nearest = self.counters.iter().min_by_key(|(phase, _)| lag(*phase));
        if let Some((phase, count)) = nearest.filter(|(phase, _)| lag(*phase) <= NEAR) {
            return (count.clone(), lag(*phase));
        }
        let name = match self.counters.len() {
            0 => "slot_word".into(),
            others => format!("slot{others}_word"),
        };
        let count = m.rhythm(&[Digit::up(name, self.words)], time).remove(0);
        self.counters.push((time, count.clone()));
        (count, 0)
    }

    /// The flag of each slot's last clock, where a slot begins at `time`.
    pub fn ends(&mut self, m: &mut Builder, time: Time) -> Net {
        let flag = match self.counter(m, time) {
            (count, 0) => count.last,
            (count, lag) => m.valid_at(&count.first, count.first.time() + lag - 1),
        };
        flag.untimed()
    }

    /// The flag of each slot's first clock.
    pub fn starts(&mut self, m: &mut Builder, time: Time) -> Net {
        self.ends(m, time + 1)
    }

    /// A word's number in its slot.
    pub fn word(&mut self, m: &mut Builder, time: Time) -> Net {
        let (Count { value, .. }, lag) = self.counter(m, time);
        m.at(&value, value.time() + lag).untimed()
    }

    /// `net`, which stands for whole slots, from `time` on. Reset clears a single bit.
    pub fn later(&mut self, m: &mut Builder, name: &str, net: &Net, time: Time) -> Net {
        let words = self.words;
        later(m, name, net, time, words, |m| self.ends(m, time))
    }
}

/// As [`Slots::later`], for a caller that has the flag that ends slots at `time`.
pub fn later(
    m: &mut Builder,
    name: &str,
    net: &Net,
    time: Time,
    words: usize,
    ends: impl FnOnce(&mut Builder) -> Net,
) -> Net {
    let delay = time - net.time();
    if net.is_constant() || delay <= NEAR || words == 1 {
        return if net.width == 1 { m.valid_at(net, time) } else { m.at(net, time) };
    }
    let ends = ends(m).untimed();
    let stages = (delay as usize).div_ceil(words);
    let line = if net.width == 1 {
        m.cell(cells::VALID_LINE, name)
    } else if stages == 1 {
        return m.hold(name, &ends, net).timed(time);
    } else {
        m.cell(cells::SHIFT_LINE, name).parameter("WIDTH", net.width)
    };
    let mut line = line.parameter("DEPTH", stages).input("enable", &ends).input("d", net);
    line.output("q", name, net.width, delay)
}

impl Builder {
    /// For each slot, the `fresh` tag that its frame took in its first. `flags` are those of a
    /// slot's first clock, a frame's first turn and a late turn; the result follows by one clock.
    pub fn track(
        &mut self,
        name: &str,
        fresh: &Net,
        spacing: usize,
        flags: [&Net; 3],
        cleared: bool,
    ) -> Net {
        if fresh.width == 0 {
            return fresh.clone();
        }
        let [starts, first, late] = flags;
        self.cell(cells::TRACKER, name)
            .parameter("BITS", fresh.width)
            .parameter("SPACING", spacing)
            .option("CLEARED", cleared.into())
            .input("starts", starts)
            .input("first", first)
            .input("late", late)
            .input("fresh", fresh)
            .output("tag", name, fresh.width, 1)
    }
}

/// Whose turn each slot is.
#[derive(Clone)]
pub struct Whose {
    /// Somebody's.
    pub busy: Net,
    /// It is a frame's first turn, or a late one.
    pub first: Net,
    pub late: Net,
    pub turn: Net,
}

impl Whose {
    const PORTS: [&str; 4] = ["busy", "first", "late", "turn"];

    /// From the first outputs of a module that has them, in their order.
    pub fn of(nets: impl IntoIterator<Item = Net>) -> Self {
        let nets: Vec<Net> = nets.into_iter().collect();
        let [busy, first, late, turn] = [0, 1, 2, 3].map(|port| nets[port].clone());
        Self { busy, first, late, turn }
    }

    pub fn nets(&self) -> [&Net; 4] {
        [&self.busy, &self.first, &self.late, &self.turn]
    }

    /// What `change` makes of each port's name and net.
    pub fn map(&self, mut change: impl FnMut(&str, &Net) -> Net) -> Self {
        Self::of(Self::PORTS.into_iter().zip(self.nets()).map(|(port, net)| change(port, net)))
    }

    pub fn output(&self, m: &mut Builder) {
        Self::PORTS.into_iter().zip(self.nets()).for_each(|(port, net)| m.output(port, net));
    }
}

/// Follows a frame through the slots that it takes to pass. Between frames it rests at the first.
pub struct Cursor {
    /// The slots gone by.
    pub slot: Net,
    pub busy: Net,
    pub last: Net,
}

impl Cursor {
    /// `launch` is high through the first of a frame's `count` slots.
    pub fn new(m: &mut Builder, slots: &mut Slots, launch: &Net, count: usize) -> Self {
        if count == 1 {
            return Self { slot: Net::zeros(0), busy: launch.clone(), last: launch.clone() };
        }
        let time = launch.time();
        let (ends, busy) = (slots.ends(m, time), m.wire("passing", 1, time));
        let Count { value, first, last } = m.counter("slot", count, &Net::all([&ends, &busy]));
        m.drive(&busy, &Net::any([launch, &first.not()]));
        Self { slot: value.timed(time), busy, last: last.timed(time) }
    }

    /// High unless the next slot belongs to the same frame.
    pub fn block_ends(&self) -> Net {
        Net::any([&self.last, &self.busy.not()])
    }
}
