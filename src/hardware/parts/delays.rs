//! Delay lines, in flip-flops, distributed RAM or block RAM.

use super::counters::Digit;
use super::storage::Write;
use crate::hardware::netlist::area::{self, SMALL_WORDS};
use crate::hardware::netlist::{Builder, Cost, Net, Policy, Time, bits_for, cells, clocks};
use crate::hardware::schedule::memory::Ram;
use crate::spec::Family;

/// Up to so many clocks of delay take flip-flops rather than a ring of their own.
const SHORT_LINE: usize = 6;
/// The same for the clocks that are left at the end of a line of whole rings.
const TAIL: usize = 12;

/// Whether a delay is better kept out of RAM.
fn suits_flip_flops(width: usize, depth: usize) -> bool {
    depth <= SHORT_LINE || depth * width <= 200 && depth <= 64
}

/// A delay as a chain of equal rings in distributed RAM.
struct Rings {
    cell: cells::Cell,
    count: usize,
    words: usize,
}

impl Rings {
    fn of(depth: usize, family: Family) -> Self {
        // A ring delays by up to `longest` clocks, or by one more with a second register.
        let count = |longest: usize| {
            let count = depth.div_ceil(longest + 1);
            count + usize::from(depth / count > longest)
        };
        if family == Family::Altera {
            // An MLAB has 32 words, but Yosys gives a block to any 512 bits.
            let count = count(31);
            return Self { cell: cells::TRAIL_LINE, count, words: depth / count };
        }
        let count = count(SMALL_WORDS + 1);
        Self { cell: cells::RING_LINE, count, words: depth / count - 1 }
    }

    /// The clocks of a delay that rings take, if flip-flops after them take the rest.
    fn share(depth: usize, family: Family) -> usize {
        let count = |depth| Self::of(depth, family).count;
        let least = depth.saturating_sub(TAIL).max(1);
        (least..=depth).rev().min_by_key(|&share| count(share)).unwrap_or(depth)
    }
}

/// The build of a delay.
enum Line {
    FlipFlops,
    /// Written as flip-flops, for a family whose LUTs shift.
    ShiftRegisters,
    /// Rings take so many of its clocks, and flip-flops the rest.
    Rings(Rings, usize),
    Ram(Ram),
}

impl Line {
    fn plan(width: usize, depth: usize, policy: Policy) -> Self {
        if suits_flip_flops(width, depth) {
            return Self::FlipFlops;
        }
        // The RAM's own registers hold some of the words.
        let plan =
            |latency: Time| Ram::plan(width, depth + 1 - latency as usize, policy).at_leisure();
        let ram = plan((3..5).find(|&latency| plan(latency).latency() <= latency).unwrap_or(5));
        let in_rings = Rings::share(depth, policy.family);
        let rings = Self::Rings(Rings::of(in_rings, policy.family), in_rings);
        let weight = |line: &Self| line.cost(width, depth).weight();
        match policy.family {
            // With no distributed RAM, a row of blocks is the only other place.
            Family::Ice40 if depth <= policy.small_words() && plan(1).latency() == 1 => {
                Self::Ram(plan(1))
            }
            _ if ram.is_block() && weight(&Self::Ram(ram)) < weight(&rings) => Self::Ram(ram),
            Family::Amd => Self::ShiftRegisters,
            _ => rings,
        }
    }

    fn cost(&self, width: usize, depth: usize) -> Cost {
        match self {
            Self::FlipFlops => Cost::default(),
            Self::ShiftRegisters => Cost::logic(area::lut_shift_line(width, depth)),
            Self::Rings(rings, _) => area::ring_line(width, rings.count, rings.words),
            Self::Ram(ram) => ram.cost() + Cost::logic(2 * ram.address_bits()),
        }
    }
}

impl Builder {
    /// What it would cost to delay `width` bits by `depth` clocks.
    pub fn delay_cost(&self, width: usize, depth: Time) -> Cost {
        let depth = depth.max(0) as usize;
        Line::plan(width, depth, self.policy).cost(width, depth)
    }

    /// `net`, a wire, delayed until `time`. The copy is named for its delay: `<wire>_d3`.
    pub fn at(&mut self, net: &Net, time: Time) -> Net {
        self.tap(net, time, Self::delay)
    }

    /// As [`Self::at`], for a flag that reset must clear.
    pub fn valid_at(&mut self, net: &Net, time: Time) -> Net {
        self.tap(net, time, Self::cleared_delay)
    }

    fn cleared_delay(&mut self, name: &str, net: &Net, depth: usize) -> Net {
        let mut line = self.cell(cells::VALID_LINE, name);
        if net.width > 1 {
            line = line.parameter("WIDTH", net.width);
        }
        let mut line = line.parameter("DEPTH", depth).enabled().input("d", net);
        line.output("q", name, net.width, clocks(depth))
    }

    fn tap(
        &mut self,
        net: &Net,
        time: Time,
        delay: fn(&mut Self, &str, &Net, usize) -> Net,
    ) -> Net {
        if net.is_constant() || time == net.time() {
            return net.clone();
        }
        if time < net.time() {
            self.fault(format!("{} is needed {} clocks too soon", net.text, net.time() - time));
            return net.timed(time);
        }
        let depth = time - net.time();
        let earlier =
            self.taps.get(&net.text).into_iter().flatten().filter(|tap| tap.time() <= depth);
        let from = earlier.max_by_key(|tap| tap.time()).cloned().unwrap_or_else(|| net.timed(0));
        if from.time() == depth {
            return from.timed(time);
        }
        let stem: String = net.text.replace("_q", "").replace(['[', ':'], "_").replace(']', "");
        // A wire and its register have one stem, and may both be delayed.
        let mut name = format!("{stem}_d{depth}");
        if self.has_wire(&name) || self.has_wire(&format!("{name}_q")) {
            name += "_again";
        }
        let tap = delay(self, &name, &from, (depth - from.time()) as usize);
        self.taps.entry(net.text.clone()).or_default().push(tap.clone());
        tap.timed(time)
    }

    fn delay(&mut self, name: &str, net: &Net, depth: usize) -> Net {
        let line = Line::plan(net.width, depth, self.policy);
        if !matches!(line, Line::Ram(_)) {
            self.add_cost(line.cost(net.width, depth));
        }
        match line {
            Line::FlipFlops | Line::ShiftRegisters => self.shift_line(name, net, depth),
            Line::Ram(ram) => self.ram_line(name, net, depth, ram),
            Line::Rings(rings, share) if share == depth => self.ring_line(name, net, depth, &rings),
            Line::Rings(rings, share) => {
                let most = self.ring_line(&format!("{name}_most"), net, share, &rings);
                self.shift_line(name, &most, depth - share)
            }
        }
    }

    fn ring_line(&mut self, name: &str, net: &Net, depth: usize, rings: &Rings) -> Net {
        self.cell(rings.cell, name)
            .parameter("WIDTH", net.width)
            .parameter("DEPTH", depth)
            .parameter("RINGS", rings.count)
            .parameter("POINTER_BITS", bits_for(rings.words))
            .enabled()
            .input("d", net)
            .output("q", name, net.width, clocks(depth))
    }

    fn shift_line(&mut self, name: &str, net: &Net, depth: usize) -> Net {
        if depth == 1 {
            return self.register(name, net);
        }
        let line = self.cell(cells::SHIFT_LINE, name).parameter("WIDTH", net.width);
        let mut line = line.parameter("DEPTH", depth).enabled().input("d", net);
        line.output("q", name, net.width, clocks(depth))
    }

    /// A ring in which each word is written one clock after its place was read.
    fn ram_line(&mut self, name: &str, net: &Net, depth: usize, ram: Ram) -> Net {
        let enable = self.enable.clone();
        let data = match depth + 1 - ram.words() - ram.latency() as usize {
            0 => net.clone(),
            short => self.shift_line(&format!("{name}_early"), net, short),
        };
        // Reset leaves the write address one behind too, since the first word may be a real one.
        let read = self.digit(&Digit::up(format!("{name}_pointer"), ram.words()), &enable, 1).value;
        let written = self.cleared_delay(&format!("{name}_written"), &read, 1).untimed();
        let write = Write { enable: &enable.untimed(), address: &written, data: &data };
        self.ram(name, ram, write, &read).timed(net.time() + clocks(depth))
    }
}
