//! The decoder's input buffer. A whole frame waits for a slot, and is then read backwards.

use super::netlist::{Builder, Module, Net, Policy, Time, area, bits_for, cells, clocks};
use super::parts::counters::{Digit, all_last};
use super::parts::slots::{Cursor, Slots};
use super::parts::storage::Write;
use super::schedule::memory::Ram;
use crate::support::text::count;
use std::rc::Rc;

pub struct InputBuffer {
    /// Bits of a word, and words of a frame.
    pub width: usize,
    pub words: usize,
    /// A frame may start on one clock in so many. That divides `words`, or is a multiple of it if
    /// the frame is to be read several times.
    pub grid: usize,
}

impl InputBuffer {
    /// The most clocks from a frame's last word to time 0.
    pub fn wait(&self) -> Time {
        clocks(self.grid + usize::from(self.grid > self.words))
    }

    /// The RAM, and the words that are reversed as one. A page of a slot's words needs only a plain
    /// counter within it, but one page more of RAM.
    fn ram(&self, policy: Policy) -> (Ram, usize) {
        let Self { width, words, grid } = *self;
        if grid > words {
            // A frame that is read several times lies beside one that waits and one that comes.
            return (Ram::plan(width, 3 * words, policy).full(), 1);
        }
        let by_words = (Ram::plan(width, words + grid, policy), 1);
        let by_pages = (grid.is_power_of_two() && 2 * grid <= words)
            .then(|| (Ram::plan(width, words + 2 * grid, policy), grid));
        let weight = |(ram, page): &(Ram, usize)| {
            ram.cost().weight_with_bits() + area::reversal(ram.words() / page, *page)
        };
        let (ram, page) =
            by_pages.map_or(by_words, |by_pages| std::cmp::min_by_key(by_words, by_pages, weight));
        // A frame that need not wait for a period has clocks to spare.
        (if grid < words { ram.at_leisure() } else { ram }, page)
    }

    /// Inputs `word`, `valid` and `last`. Outputs `llrs`, and `launch`, which is high for `grid`
    /// clocks from time 0 if there is a frame.
    pub fn build(&self, policy: Policy) -> Rc<Module> {
        let about = format!(
            "The input buffer. A whole frame waits for the next slot of {}, and is then read \
             backwards. launch is high through that slot.",
            count(self.grid, "clock")
        );
        let mut m = Builder::new("input_buffer", &about, policy);
        let word = m.control("word", self.width);
        let (valid, last) = (m.control("valid", 1), m.control("last", 1));
        let (ram, page) = self.ram(policy);
        let [launch, address, read_address] = if self.grid > self.words {
            self.replay(&mut m, ram, &valid, &last)
        } else {
            self.reverse(&mut m, ram, page, &valid, &last)
        };
        let write = Write { enable: &valid, address: &address.untimed(), data: &word };
        let llrs = m.ram("frames", ram, write, &read_address.timed(0));
        m.output("llrs", &llrs);
        m.output("launch", &launch.timed(0));
        m.finish()
    }

    /// The launch, and the addresses to write and to read, for a frame that is read once.
    fn reverse(&self, m: &mut Builder, ram: Ram, page: usize, valid: &Net, last: &Net) -> [Net; 3] {
        m.section("When a frame is read.");
        let mut slots = Slots::new(self.grid);
        let ends = slots.ends(m, 0);
        let launcher = m.cell(cells::LAUNCHER, "launcher").input("whole", &Net::all([valid, last]));
        let launch =
            launcher.input("slot_ends", &ends).output("launch", "frame_begins", 1, 0).timed(0);
        let cursor = Cursor::new(m, &mut slots, &launch, self.words / self.grid);
        let reading = m.name("reading", &cursor.busy);

        let unit = if page > 1 { "page" } else { "word" };
        m.section(format!(
            "Each {unit} is written where one of the frame before has just been read."
        ));
        let written = m.digit(&Digit::down("write_word", page), valid, 0);
        let bits = bits_for(ram.words() / page);
        let (read_word, read_ends) = match page {
            1 => (Net::zeros(0), Net::bit(true)),
            _ => (slots.word(m, 0), ends),
        };
        let mut address = |side: &str, run, word: &Net, step: [&Net; 2]| {
            let name = format!("{side}_{unit}");
            let place = m
                .cell(cells::ZIGZAG, &name)
                .parameter("WORDS", self.words / page)
                .parameter("SLACK", (ram.words() - self.words) / page)
                .parameter("BITS", bits)
                .parameter("RUN", run)
                .input("step", &Net::all(step))
                .output("address", &name, bits, 0);
            m.name(&format!("{side}_address"), &Net::join([word, &place]))
        };
        let write_address = address("write", 0, &written.value, [valid, &written.last]);
        [launch, write_address, address("read", 1, &read_word, [&reading, &read_ends])]
    }

    /// The same for a frame that is read once for each turn of an ensemble.
    fn replay(&self, m: &mut Builder, ram: Ram, valid: &Net, last: &Net) -> [Net; 3] {
        m.section("The frame is read once for each turn.");
        let digits =
            [Digit::up("turn", self.grid / self.words), Digit::up("turn_word", self.words)];
        let counts = m.rhythm(&digits, 0);
        let bits = ram.address_bits();
        let mut replay = m
            .cell(cells::REPLAY, "replay")
            .parameter("WORDS", ram.words())
            .parameter("BITS", bits)
            .input("in_valid", valid)
            .input("in_last", last)
            .input("period_ends", &all_last(&counts))
            .input("turn_ends", &counts[1].last);
        [("launched", 1), ("write_address", bits), ("read_address", bits)]
            .map(|(port, width)| replay.output(port, port, width, 0))
    }
}
