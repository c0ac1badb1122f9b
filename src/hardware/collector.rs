//! The place of each word of a decoder's decisions in its output buffer, and when a frame may
//! begin to leave it.

use super::netlist::{Builder, Module, Net, Policy, Time, bits_for, cells, clocks};
use super::parts::counters::{Count, Digit, all_last, head_start};
use super::parts::sequencer::Sequencer;
use super::parts::slots::{Whose, later};
use super::schedule::layout::Layout;
use super::schedule::timetable::{Release, Timetable};
use super::schedule::verify;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// How the words of a frame reach the output buffer.
pub struct Collector<'a> {
    layout: &'a Layout,
    /// When each turn of a frame comes.
    pub table: Timetable,
    /// Whether the turns are level 1's, and so parts of the frame. If not, each is a whole frame
    /// that may replace the one before.
    parts: bool,
    /// Words at a frame's start that its reader passes over.
    skipped: usize,
    /// When the reader may set out, if it takes a word a clock and never waits for a turn.
    release: Release,
}

/// What tells the collector whose words are coming.
pub enum Cues {
    /// Level 1's word on each slot of an elastic timetable.
    Dispatched(Box<Whose>),
    /// A flag that is high through each period that carries a frame.
    Launched(Net),
}

impl Cues {
    pub fn nets(&self) -> Vec<&Net> {
        match self {
            Self::Dispatched(whose) => whose.nets().into(),
            Self::Launched(flag) => vec![flag],
        }
    }
}

/// What a slot brings.
struct Arrival {
    whose: Whose,
    /// It is the turn from which the frame's release is timed.
    releases: Net,
    /// With a first turn: there is a frame.
    launched: Net,
}

impl<'a> Collector<'a> {
    /// The turns come as they are `decided`, or else a frame comes whole, `repeats` times.
    pub fn new(
        layout: &'a Layout,
        decided: Option<Timetable>,
        repeats: usize,
        skipped: usize,
    ) -> Self {
        let parts = decided.is_some();
        let table = decided.unwrap_or_else(|| Timetable::in_order(repeats, layout.words()));
        let mut collector = Self { layout, table, parts, skipped, release: Release::FIRST_TURN };
        collector.release = collector.table.release(collector.part_words(), skipped);
        collector
    }

    /// The levels whose turns make up one that comes here.
    fn levels(&self) -> RangeInclusive<usize> {
        usize::from(self.parts)..=self.layout.split
    }

    /// Message words in a turn.
    fn turn_words(&self) -> usize {
        self.levels().map(|level| self.layout.message().turns(level)).product()
    }

    /// Whether a word's address can have a digit for each level and be no longer for it.
    fn is_by_levels(&self) -> bool {
        let bits = self.levels().map(|level| bits_for(self.layout.message().turns(level)));
        bits.sum::<usize>() == bits_for(self.turn_words())
    }

    /// The digits of a word's address in its frame, the slowest first. That is its turn.
    pub fn digits(&self) -> Vec<Digit> {
        let message = self.layout.message();
        let mut digits = vec![Digit::up("turn", if self.parts { message.turns(0) } else { 1 })];
        if self.is_by_levels() {
            let digit = |level| Digit::up(format!("level{}_turn", level + 1), message.turns(level));
            digits.extend(self.levels().map(digit));
        } else {
            digits.push(Digit::up("word", self.turn_words()));
        }
        digits
    }

    /// Words by which each turn lies further on in its frame than the one before.
    pub fn part_words(&self) -> usize {
        if self.parts { self.turn_words() } else { 0 }
    }

    /// Clocks from a frame's first word to the last word of the slot that is `slots` later.
    pub fn slot_end(&self, slots: usize) -> Time {
        clocks((slots + 1) * self.table.words - 1)
    }

    /// The most clocks from a frame's first word to `stored`, for a reader that never waits.
    pub fn duration(&self) -> Time {
        self.slot_end(self.table.issue[self.release.turn] + self.release.slots)
    }

    /// Takes `cues`, for the words of a frame that begin to come at `time`. Outputs `write`,
    /// `address` and `stored`, and for a reader that `follows` the turns, `decided` at each one's end.
    pub fn build(
        &self,
        policy: Policy,
        frames: usize,
        time: Time,
        cues: &Cues,
        follows: bool,
    ) -> Rc<Module> {
        let about = "Finds each decided word's place in the output buffer: its frame, its turn and \
                     its number among the words that hold message bits.";
        let mut m = Builder::new("collector", about, policy);
        if let Err(fault) =
            verify::release(&self.table, self.release, self.part_words(), self.skipped)
        {
            m.fault(fault);
        }
        let release = if follows { Release::FIRST_TURN } else { self.release };
        let (counts, wanted, word) = self.words(&mut m, time - 1);
        let starts = m.name("slot_starts", &Net::all(counts.iter().map(|count| &count.first)));
        let ends = m.name("slot_ends", &all_last(&counts));

        m.section("Which turn of which frame has the slot.");
        let Arrival { whose: Whose { busy, first, late, turn }, releases, launched } = match cues {
            Cues::Dispatched(whose) => self.dispatched(&mut m, whose, &ends, release, time - 1),
            Cues::Launched(_) => self.timetabled(&mut m, &starts, release, time - 1),
        };
        let begins = Net::all([&starts, &first, &launched]);
        let next_frame = m.counter("next_frame", frames, &begins).value.untimed();
        let (spacing, flags) = (self.table.spacing, [&starts, &first, &late]);
        let frame = m.track("frame", &next_frame, spacing, flags, false).timed(time);
        // A fixed timetable books its slots whether or not there is a frame.
        let valid = if self.table.elastic {
            Net::bit(true)
        } else {
            m.track("valid", &launched, spacing, flags, true)
        };

        let place = m.register("place", &Net::join([&word, &turn]));
        let keep = m.register("keep", &Net::all([&busy, &wanted]));
        m.output("write", &Net::all([&valid, &keep]).timed(time));
        m.output("address", &Net::join([&place, &frame]));

        m.section(if follows {
            "A frame counts as stored with its first turn. The reader waits for each of the others."
        } else {
            "A frame counts as stored once its reader can no longer overtake the writing."
        });
        let ends = m.valid_at(&ends, time);
        let releases = m.register("releases", &Net::all([&busy, &releases]));
        let mut stored = Net::all([&valid, &releases]);
        if let depth @ 1.. = release.slots {
            let line = m.cell(cells::VALID_LINE, "released").parameter("DEPTH", depth);
            stored = line.input("enable", &ends).input("d", &stored).output("q", "released", 1, 0);
        }
        m.output("stored", &Net::all([&stored, &ends]).timed(time));
        if follows {
            m.output("decided", &Net::all([&valid, &keep, &ends]).timed(time));
        }
        m.finish()
    }

    /// The counters of a slot's clocks, whether a word holds message bits, and its number if so.
    fn words(&self, m: &mut Builder, time: Time) -> (Vec<Count>, Net, Net) {
        m.section("The words of a turn come backwards. Those of parity planes are passed over.");
        let (levels, words) = (self.levels(), self.turn_words());
        let digit = |level| Digit::down(format!("level{}", level + 1), self.layout.turns(level));
        let counts = m.rhythm(&levels.clone().map(digit).collect::<Vec<_>>(), time);
        let has_parity_turn = |level| self.layout.has_parity_turn(level);
        let parity = levels.clone().zip(&counts).filter(|(level, _)| has_parity_turn(*level));
        let wanted = m.name("wanted", &Net::any(parity.map(|(_, count)| &count.first)).not());
        if self.is_by_levels() {
            let message = self.layout.message();
            let digit = |(level, count): (usize, &Count)| {
                count.value.slice(0, bits_for(message.turns(level)))
            };
            let digits: Vec<Net> = levels.zip(&counts).map(digit).collect();
            return (counts, wanted, Net::join(digits.iter().rev()));
        }
        let is_wanted = |step: &usize| {
            let is_parity = |level| {
                (step / self.layout.plane_words(level)).is_multiple_of(self.layout.turns(level))
            };
            !levels.clone().any(|level| has_parity_turn(level) && is_parity(level))
        };
        let passed = (0..head_start(self.table.words, time)).filter(is_wanted).count();
        let word = m.digit(&Digit::down("word", words), &wanted, passed % words).value;
        (counts, wanted, if word.is_constant() { word } else { word.timed(time) })
    }

    fn timetabled(&self, m: &mut Builder, starts: &Net, release: Release, time: Time) -> Arrival {
        let (table, turns) = (&self.table, self.digits().remove(0));
        let launched = m.input("launched", 1, 0);
        let mut sequencer = Sequencer::new(table.slots, table.words);
        let mut column = |name, width, value: &dyn Fn(usize) -> usize| {
            sequencer.table(m, name, width, time, table.by_slot(value))
        };
        let busy = column("busy", 1, &|_| 1);
        let first = column("first_turn", 1, &|turn| (turn == 0).into());
        let releases = column("releasing_turn", 1, &|turn| (turn == release.turn).into());
        let late = column("late_turn", 1, &|turn| table.is_late(turn).into());
        let turn = column("turn", bits_for(turns.count), &|turn| turn % turns.count);
        sequencer.finish(m, "arrivals", "When the turns of a frame arrive.");
        // The flag stands for a whole period, so one stage a period carries it here.
        m.enable = Net::all([starts, &first]).untimed();
        let launched = m.valid_at(&launched, time / clocks(table.slots * table.words)).timed(time);
        m.enable = Net::bit(true);
        Arrival { whose: Whose { busy, first, late, turn }, releases, launched }
    }

    fn dispatched(
        &self,
        m: &mut Builder,
        whose: &Whose,
        ends: &Net,
        release: Release,
        time: Time,
    ) -> Arrival {
        let whose = whose.map(|name, cue| {
            let cue = m.input(name, cue.width, cue.time());
            later(m, &format!("arriving_{name}"), &cue, time, self.table.words, |_| ends.clone())
        });
        let releases = match release.turn {
            0 => whose.first.clone(),
            turn => whose.turn.equals(&Net::number(whose.turn.width, turn)),
        };
        let turn = whose.turn.slice(0, bits_for(self.table.issue.len()));
        Arrival { releases, launched: whose.busy.clone(), whose: Whose { turn, ..whose } }
    }
}
