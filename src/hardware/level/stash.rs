//! Where a folded level's turns wait with their suffix checks, and what passes from turn to turn.

use super::dispatch::Cue;
use super::schedule::Schedule;
use super::units::check;
use super::{Level, Levels};
use crate::hardware::netlist::{Builder, Net, Time, area, cells, clocks};
use crate::hardware::parts::local_codes::reduce;
use crate::hardware::parts::rhythm::Rhythm;
use crate::hardware::parts::shared_line::SharedLine;
use crate::hardware::parts::storage::Write;
use crate::hardware::schedule::memory::Ram;
use crate::hardware::schedule::timetable::{Ring, Side, Timetable};

pub struct Stash<'a> {
    pub level: &'a Level<'a>,
    pub table: &'a Timetable,
    pub schedule: &'a mut Schedule,
    pub line: &'a mut SharedLine,
}

/// What is stored of the suffix check beside each waiting LLR.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Plain,
    /// Its magnitude. The parity of the signs goes from turn to turn with the partial sum.
    Unsigned,
    /// One flag. The two share a magnitude, and the check goes from turn to turn.
    Packed,
}

/// A turn in the slot in which it goes down.
pub struct Waited {
    pub turn: Net,
    /// The check of the turns after it, or just its magnitudes.
    pub tail: Net,
    /// The check of the whole block, in the slot in which turn 0 came in.
    pub block_check: Net,
    /// If the turn was packed, the wire for the check that unpacks it.
    both: Option<Net>,
}

/// The slots of the first `turns` turns of a block that passes last turn first.
pub fn backwards(level: &Level, turns: usize) -> Vec<usize> {
    (0..turns).map(|turn| level.turns - 1 - turn).collect()
}

impl Stash<'_> {
    pub fn build(&mut self, m: &mut Builder, llrs: &Net, levels: &mut Levels) -> Waited {
        let (later, running) = self.running_check(m, llrs);
        let llrs = m.at(llrs, later.time());
        let Level { turns, words, form, .. } = *self.level;
        let block_check = running.timed(running.time() + clocks((turns - 1) * words));
        let later = match form {
            Form::Plain => later,
            Form::Unsigned => self.level.magnitudes(m, "later", &later),
            Form::Packed => return self.packed(m, &llrs, &later, block_check, levels),
        };
        m.section(
            "Each turn waits here, with the check of the turns after it, until its slot comes.",
        );
        let waited = self.wait(m, &Net::join([&llrs, &later]), levels);
        let tail = m.name("tail_check", &waited.slice(llrs.width, later.width));
        Waited { turn: waited.slice(0, llrs.width), tail, block_check, both: None }
    }

    /// Beside each word, the check of the same lanes in all later turns: without it, and with it.
    fn running_check(&mut self, m: &mut Builder, llrs: &Net) -> (Net, Net) {
        let level = self.level;
        m.section(
            "The suffix check of whole turns is a running value, since the block comes backwards.",
        );
        let merge =
            |m: &mut Builder, name: &str, a: &Net, b: &Net| check(m, name, level.bits, a, b);
        let turn = reduce(m, "check", llrs, level.plane_width(), merge);
        let later = m.wire("later_turns", turn.width, turn.time());
        let block_ends = self.schedule.block_ends(m, "block_ends", turn.time());
        let running = merge(m, "running_check", &turn, &later);
        let carried = block_ends.pick(&Net::neutral(level.lanes, level.bits), &running);
        let carried = m.register("running_check", &carried);
        let carried =
            self.line.at(m, "carried_check", &carried, later.time() + clocks(level.words));
        m.drive(&later, &carried.timed(later.time()));
        (later, running)
    }

    fn wait(&mut self, m: &mut Builder, entry: &Net, levels: &mut Levels) -> Net {
        let write =
            Side { start: entry.time(), slots: backwards(self.level, self.table.issue.len()) };
        let read =
            Side { start: write.time(0, self.level.words) + 1, slots: self.table.issue.clone() };
        let ring = Ring::plan(self.table, write, read, entry.width, m.policy);
        let waited = self.schedule.ring(m, "waiting", &ring, entry);
        levels.rings.push(ring);
        waited
    }

    /// The same with one magnitude stored for each LLR, in place of two.
    fn packed(
        &mut self,
        m: &mut Builder,
        llrs: &Net,
        later: &Net,
        block_check: Net,
        levels: &mut Levels,
    ) -> Waited {
        let Level { lanes, bits, .. } = *self.level;
        m.section("Each turn waits here, packed with the check of the turns after it, until its slot comes.");
        let pairs = m
            .cell(cells::PACKING_UNITS, "pairs")
            .parameter("LANES", lanes)
            .parameter("BITS", bits)
            .input("rho", llrs)
            .input("check", later)
            .output("pairs", "pairs", lanes * (bits + 1), 0);
        let pairs = m.register("pairs", &pairs);
        let waited = self.wait(m, &pairs, levels);

        m.section("The check of a turn and all after it unpacks the turn. For turn 0 it is the whole block's.");
        let both = m.wire("check_so_far", llrs.width, waited.time());
        let mut cell = m
            .cell(cells::UNPACKING_UNITS, "unpacked")
            .parameter("LANES", lanes)
            .parameter("BITS", bits)
            .input("pairs", &waited)
            .input("both", &both);
        let turn = cell.output("rho", "unpacked_turn", llrs.width, 0);
        let tail = cell.output("check", "tail_check", llrs.width, 0);
        drop(cell);
        let (turn, tail) = (m.register("unpacked_turn", &turn), m.register("tail_check", &tail));
        Waited { turn, tail, block_check, both: Some(both) }
    }

    /// Takes a packed turn's suffix check on to the next turn, with `sum` in its signs.
    pub fn pass_check_on(&mut self, m: &mut Builder, waited: &Waited, sum: Option<&Net>) {
        let Some(both) = &waited.both else { return };
        m.section(format!(
            "The suffix check goes on to unpack the frame's next turn{}.",
            if sum.is_some() { ", with the partial sum in its signs" } else { "" }
        ));
        let mut tail = waited.tail.clone();
        if let Some(sum) = sum {
            let llrs = m.at(&tail, sum.time());
            tail = m
                .cell(cells::SIGN_FLIPS, "signed_check")
                .parameter("LANES", self.level.lanes)
                .parameter("BITS", self.level.bits)
                .input("llrs", &llrs)
                .input("flips", sum)
                .output("flipped", "signed_check", tail.width, 0);
        }
        let whole = m.at(&waited.block_check, both.time() - 1);
        let next = self.pass_on(m, "check_so_far", &whole, &tail, both.time() - 1);
        m.drive(both, &next);
    }

    /// For each turn, one clock after `time`: `value` of the frame's turn before, or else `fresh`.
    pub fn pass_on(
        &mut self,
        m: &mut Builder,
        name: &str,
        fresh: &Net,
        value: &Net,
        time: Time,
    ) -> Net {
        let first = self.schedule.first_turn(m, &format!("{name}_first"), time);
        let carried = self
            .in_seats(m, name, value, time)
            .unwrap_or_else(|| self.in_line(m, name, value, time));
        m.spend(area::gates(if fresh.is_constant() { 0 } else { fresh.width }));
        m.register(name, &first.pick(fresh, &carried))
    }

    /// Through a delay line, with a second tap for a turn that is late.
    fn in_line(&mut self, m: &mut Builder, name: &str, value: &Net, time: Time) -> Net {
        let late = self.schedule.late_turn(m, &format!("{name}_late"), time);
        let due = time + clocks(self.table.spacing * self.table.words);
        let on_time = self.line.at(m, &format!("{name}_due"), value, due);
        if late.is(false) {
            return on_time.timed(time);
        }
        let overdue = due + clocks(self.table.words);
        let overdue = self.line.at(m, &format!("{name}_overdue"), &on_time, overdue);
        m.spend(area::gates(value.width));
        late.pick(&overdue.timed(time), &on_time.timed(time))
    }

    /// Through a RAM with a page for each frame in flight, if that is smaller than a line with two
    /// taps.
    fn in_seats(&mut self, m: &mut Builder, name: &str, value: &Net, time: Time) -> Option<Net> {
        let (table, Schedule::Elastic(dispatch)) = (self.table, &mut *self.schedule) else {
            return None;
        };
        let words = table.seats() * table.words;
        let ram = Ram::plan(value.width, words, m.policy);
        let (read, wait) =
            (time - ram.latency(), time + clocks(table.spacing * table.words) - value.time());
        let [due, overdue] =
            [wait, clocks(table.words)].map(|depth| m.delay_cost(value.width, depth));
        let line = (due + overdue).weight_with_bits() + area::gates(value.width);
        let seats =
            ram.cost().weight_with_bits() + area::seat_addresses(table.seats(), table.words);
        if self.line.is_shared()
            || !table.has_late_turns()
            || wait <= ram.latency()
            || line <= seats
        {
            return None;
        }
        let mut ask =
            |port, width, time, cue| dispatch.ask(m, &format!("{name}_{port}"), width, time, cue);
        let enable = ask("write", 1, value.time(), Cue::Busy);
        let address = ask("write_address", ram.address_bits(), value.time(), Cue::Seat);
        let read_address = ask("read_address", ram.address_bits(), read, Cue::Seat);
        let write = Write { enable: &enable, address: &address, data: value };
        Some(m.ram(&format!("{name}_kept"), ram, write, &read_address))
    }
}
