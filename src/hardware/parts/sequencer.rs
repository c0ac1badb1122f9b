//! A timetable in hardware: a word counter, a slot counter and a table of what each slot does.

use super::counters::{Count, Digit};
use crate::hardware::netlist::{Builder, Column, Net, Time, cells, clocks};
use crate::hardware::schedule::timetable::{Ring, Side};
use crate::support::text::count;

enum Track {
    /// A value for each slot.
    Table(Vec<usize>),
    Address(Walk),
}

/// An address that starts each slot as given, and is `advance` further on a period later.
struct Walk {
    starts: Vec<i64>,
    advance: i64,
    size: i64,
    /// The low bits that are just a word's number in its slot. The rest then moves once a slot.
    word_bits: usize,
}

struct Output {
    name: String,
    wire: Net,
    track: Track,
}

/// Collects the signals of one rhythm. Each is asked for with the time at which its slot 0 begins.
pub struct Sequencer {
    slots: usize,
    words: usize,
    outputs: Vec<Output>,
}

impl Sequencer {
    pub fn new(slots: usize, words: usize) -> Self {
        Self { slots, words, outputs: Vec::new() }
    }

    pub fn slots(&self) -> usize {
        self.slots
    }

    fn add(&mut self, m: &mut Builder, name: &str, width: usize, time: Time, track: Track) -> Net {
        let wire = m.wire(name, width, time);
        self.outputs.push(Output { name: name.into(), wire: wire.clone(), track });
        wire
    }

    pub fn table(
        &mut self,
        m: &mut Builder,
        name: &str,
        width: usize,
        time: Time,
        values: Vec<usize>,
    ) -> Net {
        if values.iter().all(|&value| value == values[0]) {
            return Net::number(width, values[0]);
        }
        self.add(m, name, width, time, Track::Table(values))
    }

    /// A flag that is set in `slot` alone.
    pub fn only(&mut self, m: &mut Builder, name: &str, time: Time, slot: usize) -> Net {
        let values = (0..self.slots).map(|other| (other == slot % self.slots).into()).collect();
        self.table(m, name, 1, time, values)
    }

    /// The address of one port of a ring.
    pub fn address(&mut self, m: &mut Builder, name: &str, ring: &Ring, side: &Side) -> Net {
        let (advance, size) = (clocks(ring.advance), clocks(ring.ram.words()));
        let walk =
            Walk { starts: ring.addresses(side), advance, size, word_bits: ring.word_bits() };
        self.add(m, name, ring.ram.address_bits(), side.start, Track::Address(walk))
    }

    /// Builds the module `name` and drives the signals from it.
    pub fn finish(self, parent: &mut Builder, name: &str, about: &str) {
        if self.outputs.is_empty() {
            return;
        }
        // Signals whose slots begin later than the table's wait in registers, as few as may be.
        let lag = |output: &Output, phase: Time| {
            (output.wire.time() - phase).rem_euclid(clocks(self.words))
        };
        let waiting = |phase: &Time| -> Time {
            self.outputs.iter().map(|output| lag(output, *phase) * clocks(output.wire.width)).sum()
        };
        let phase = self.outputs.iter().map(|output| output.wire.time()).min_by_key(waiting);
        let phase = phase.unwrap_or(0);

        let about = format!(
            "{about}\n\nA period has {} slots of {}.",
            self.slots,
            count(self.words, "clock")
        );
        let mut m = Builder::new(name, &about, parent.policy);
        let counts =
            m.rhythm(&[Digit::up("slot", self.slots), Digit::up("word", self.words)], phase - 1);
        m.section("What each slot does. A jump takes an address to the next slot's first word.");
        let columns = self.outputs.iter().map(|output| {
            let turn = (output.wire.time() - phase).div_euclid(clocks(self.words));
            self.column(output, turn)
        });
        let entries = m.lookup(&counts[0].value, columns.collect());
        m.section("The outputs. Those that are needed later in the pipeline pass more registers.");
        for (output, entry) in self.outputs.iter().zip(entries) {
            let lag = lag(output, phase);
            let early = match &output.track {
                Track::Table(_) => m.register(&output.name, &entry),
                Track::Address(walk) => {
                    let start = self.address_at(output, walk, 1 + lag);
                    walk.place(&mut m, &output.name, start, &counts[1], &entry).timed(phase)
                }
            };
            let on_time = m.at(&early, phase + lag);
            m.output(&output.name, &on_time.timed(output.wire.time()));
        }
        parent.section(about.lines().next().unwrap_or_default());
        let wires: Vec<&Net> = self.outputs.iter().map(|output| &output.wire).collect();
        parent.call_onto(&m.finish(), name, &wires);
    }

    /// The table of `output`, whose slot 0 is the counter's slot `turn`.
    fn column(&self, output: &Output, turn: Time) -> Column {
        let own = |slot: usize| (clocks(slot) - turn).rem_euclid(clocks(self.slots));
        let (suffix, width, values) = match &output.track {
            Track::Table(values) => {
                let values = (0..self.slots).map(|slot| values[own(slot) as usize]);
                ("d", output.wire.width, values.collect())
            }
            Track::Address(walk) => {
                let place = |time| self.address_at(output, walk, time) >> walk.word_bits;
                let jump = |slot| {
                    let next = output.wire.time() + (own(slot) + 1) * clocks(self.words);
                    (place(next) - place(next - 1)).rem_euclid(walk.size >> walk.word_bits) as usize
                };
                ("jump", output.wire.width - walk.word_bits, (0..self.slots).map(jump).collect())
            }
        };
        Column { name: format!("{}_{suffix}", output.name), width, values }
    }

    fn address_at(&self, output: &Output, walk: &Walk, time: Time) -> i64 {
        let Walk { starts, advance, size, .. } = walk;
        let (words, period) = (clocks(self.words), clocks(self.slots * self.words));
        let since = time - output.wire.time();
        let (frame, clock) = (since.div_euclid(period), since.rem_euclid(period));
        (starts[(clock / words) as usize] + frame * advance + clock % words).rem_euclid(*size)
    }
}

impl Walk {
    /// The address, which is `start` after reset, a clock behind the counter of a slot's words.
    fn place(&self, m: &mut Builder, name: &str, start: i64, word: &Count, jump: &Net) -> Net {
        let Self { size, word_bits, .. } = *self;
        let (step, stride, part) = match word_bits {
            0 => (Net::bit(true), word.last.pick(jump, &Net::number(jump.width, 1)), "q"),
            _ => (word.last.clone(), jump.clone(), "page"),
        };
        let page = m
            .cell(cells::WALKER, name)
            .parameter("WORDS", (size >> word_bits) as usize)
            .parameter("BITS", jump.width)
            .parameter("START", (start >> word_bits) as usize)
            .input("step", &step)
            .input("stride", &stride)
            .output("address", &format!("{name}_{part}"), jump.width, 1);
        if word_bits == 0 {
            return page;
        }
        let word = m.at(&word.value, page.time());
        m.name(&format!("{name}_whole"), &Net::join([&word, &page]))
    }
}
