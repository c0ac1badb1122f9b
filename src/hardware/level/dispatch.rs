//! An elastic timetable in hardware. A cursor follows a frame as it comes in, a dispatcher gives
//! out the slots, and a frame's count says where in RAM its turns lie.

use crate::hardware::netlist::{Builder, Column, Net, Time, area, bits_for, cells, clocks};
use crate::hardware::parts::rhythm::{Launched, Rhythm};
use crate::hardware::parts::slots::{Slots, Whose};
use crate::hardware::schedule::timetable::{Ring, Timetable};
use crate::support::text::count;

/// A signal that the level can ask for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cue {
    // As a frame comes in.
    FirstSlot,
    BlockEnds,
    Write,
    WriteAddress,
    // As its turns go down.
    FirstTurn,
    LateTurn,
    Busy,
    ReadAddress,
    /// A word of the one page that the frame keeps while it is in flight.
    Seat,
}

pub struct Dispatch {
    pub table: Timetable,
    /// Each turn's page of the ring, less the frame's count, and the ring's pages.
    places: Vec<usize>,
    pages: usize,
    cues: Vec<(Cue, Net)>,
}

impl Dispatch {
    pub fn new(table: &Timetable) -> Self {
        Self { table: table.clone(), places: Vec::new(), pages: 1, cues: Vec::new() }
    }

    /// A wire for `cue`, where the first slot that it concerns begins at `time`.
    pub fn ask(&mut self, m: &mut Builder, name: &str, width: usize, time: Time, cue: Cue) -> Net {
        let wire = m.wire(name, width, time);
        self.cues.push((cue, wire.clone()));
        wire
    }

    /// The write enable and the two addresses of the level's one ring.
    pub fn ring(&mut self, m: &mut Builder, names: &[String; 3], ring: &Ring) -> [Net; 3] {
        self.pages = ring.ram.words() / ring.words;
        self.places = ring.places.iter().map(|place| place / ring.words % self.pages).collect();
        let (bits, write) = (ring.ram.address_bits(), ring.write.start);
        [
            self.ask(m, &names[0], 1, write, Cue::Write),
            self.ask(m, &names[1], bits, write, Cue::WriteAddress),
            self.ask(m, &names[2], bits, ring.read.start, Cue::ReadAddress),
        ]
    }

    /// Clocks from a page's number to the address of its first word.
    fn paging(&self, pages: usize) -> Time {
        Time::from(!pages.is_power_of_two() && !self.table.words.is_power_of_two())
    }

    /// Clocks by which the cursor must run ahead of a cue.
    fn lead(&self, cue: Cue) -> Time {
        let address = 2 + Time::from(!self.pages.is_power_of_two()) + self.paging(self.pages);
        let dispatch = clocks((self.table.slots - 1) * self.table.words) + 1;
        match cue {
            Cue::FirstSlot => 0,
            Cue::BlockEnds | Cue::Write => 1,
            Cue::WriteAddress => address,
            Cue::FirstTurn | Cue::LateTurn | Cue::Busy => dispatch,
            Cue::ReadAddress => dispatch + address,
            Cue::Seat => dispatch + self.paging(self.table.seats()),
        }
    }

    /// Builds the module `name`, drives the cues from it, and returns whose turn each slot is.
    /// `launch` is the time of that input; if there is none yet, it becomes the latest that works.
    pub fn finish(
        self,
        parent: &mut Builder,
        name: &str,
        about: &str,
        launch: &mut Option<Time>,
    ) -> Whose {
        let Timetable { slots, words, .. } = self.table;
        let time =
            self.cues.iter().map(|(cue, wire)| wire.time() - self.lead(*cue)).min().unwrap_or(0);
        let launch = *launch.get_or_insert(time);
        let about = format!(
            "{about}\n\nA frame comes in {slots} slots of {}, and may start in any slot.",
            count(words, "clock")
        );
        let mut m = Builder::new(name, &about, parent.policy);
        let flag = m.input("launch", 1, launch);
        let mut frame = Launched::new(&mut m, &flag, time, slots, words);
        let turns = self.dispatch(&mut m, &mut frame);
        for (cue, wire) in &self.cues {
            let net = self.cue(&mut m, &mut frame, &turns, *cue, wire);
            m.output(&wire.text, &net.resize(wire.width).timed(wire.time()));
        }
        turns.whose.output(&mut m);

        parent.section(about.lines().next().unwrap_or_default());
        let flag = parent.input("launch", 1, launch);
        let mut outputs = parent.call_as(&m.finish(), name, "slot", &[&flag]).into_iter();
        for ((_, wire), output) in self.cues.iter().zip(&mut outputs) {
            parent.drive(wire, &output);
        }
        Whose::of(outputs)
    }

    fn dispatch(&self, m: &mut Builder, frame: &mut Launched) -> Turns {
        m.section("Whose turn each slot is. A frame's turn 0 goes down as soon as it has come in.");
        let (table, first) = (&self.table, frame.complete.clone());
        let (starts, bits) =
            (frame.slots.starts(m, first.time()), bits_for(table.issue.len()).max(1));
        let mut cell = m
            .cell(cells::DISPATCHER, "dispatcher")
            .parameter("TURNS", table.issue.len())
            .parameter("BITS", bits)
            .parameter("SPACING", table.spacing)
            .input("starts", &starts)
            .input("first", &first);
        let late = cell.output("late", "comes_late", 1, 0);
        let (busy, turn) =
            (cell.output("busy", "is_busy", 1, 1), cell.output("turn", "its_turn", bits, 1));
        drop(cell);

        let ends = frame.slots.ends(m, frame.cursor.last.time());
        let complete = m.name("frame_ends", &Net::all([&ends, &frame.cursor.last]));
        let mut counted = |name: &str, count| {
            let fresh = m.counter(&format!("next_{name}"), count, &complete).value.untimed();
            let tag = m.track(name, &fresh, table.spacing, [&starts, &first, &late], false);
            (fresh, tag)
        };
        let (next_base, base) = counted("base", self.pages);
        let has_seats = self.cues.iter().any(|(cue, _)| *cue == Cue::Seat);
        let (_, seat) = counted("seat", if has_seats { table.seats() } else { 1 });
        let (first, late) =
            (m.hold("is_first", &starts, &first), m.hold("is_late", &starts, &late));
        Turns { whose: Whose { busy, first, late, turn }, next_base, base, seat }
    }

    fn cue(
        &self,
        m: &mut Builder,
        frame: &mut Launched,
        turns: &Turns,
        cue: Cue,
        wire: &Net,
    ) -> Net {
        let (name, time) = (format!("{}_early", wire.text), wire.time());
        let (cursor, written) = (&frame.cursor, self.places.len());
        let flag = match cue {
            Cue::FirstSlot => return frame.first_slot(m, &name, time),
            Cue::BlockEnds => return frame.block_ends(m, &wire.text, time),
            Cue::FirstTurn => turns.whose.first.clone(),
            Cue::LateTurn => turns.whose.late.clone(),
            Cue::Busy => turns.whose.busy.clone(),
            Cue::Write => {
                // A turn of parity alone comes first, and is not kept.
                let is_kept =
                    if written < self.table.slots { frame.launch.not() } else { Net::bit(true) };
                m.register(&wire.text, &Net::all([&cursor.busy, &is_kept]))
            }
            Cue::WriteAddress => {
                m.section("A turn lies in a page of its own, and each frame one page further on.");
                let mut places = self.places.clone();
                places.resize(self.table.slots, places[written - 1]);
                places.reverse();
                let page = self.page(m, "write", &cursor.slot, places, &turns.next_base);
                return self.address(m, &mut frame.slots, wire, &page, self.pages);
            }
            Cue::ReadAddress => {
                let page =
                    self.page(m, "read", &turns.whose.turn, self.places.clone(), &turns.base);
                return self.address(m, &mut frame.slots, wire, &page, self.pages);
            }
            Cue::Seat => {
                return self.address(m, &mut frame.slots, wire, &turns.seat, self.table.seats());
            }
        };
        frame.slots.later(m, &name, &flag, time)
    }

    /// `places[key] + base`, round the ring.
    fn page(&self, m: &mut Builder, side: &str, key: &Net, places: Vec<usize>, base: &Net) -> Net {
        if base.width == 0 {
            return base.clone();
        }
        let column = Column { name: format!("{side}_place"), width: base.width, values: places };
        let place = m.lookup(key, vec![column]).remove(0);
        let place = m.register(&format!("{side}_place"), &place);
        let base = m.register(&format!("{side}_base"), base);
        let (name, latency) =
            (format!("{side}_page"), 1 + Time::from(!self.pages.is_power_of_two()));
        m.cell(cells::RING_SUM, &name)
            .parameter("COUNT", self.pages)
            .parameter("BITS", base.width)
            .input("a", &place)
            .input("b", &base)
            .output("sum", &name, base.width, latency)
    }

    /// The words of `page`, one of `pages`, for `wire`. Unless a page is a power of two long, its
    /// words lie `pages` apart.
    fn address(
        &self,
        m: &mut Builder,
        slots: &mut Slots,
        wire: &Net,
        page: &Net,
        pages: usize,
    ) -> Net {
        let (name, time) = (&wire.text, wire.time() - self.paging(pages));
        let page = slots.later(m, &format!("{name}_page"), page, time);
        if self.paging(pages) == 0 {
            let word = slots.word(m, time);
            let is_row = self.table.words.is_power_of_two();
            return Net::join(if is_row { [&word, &page] } else { [&page, &word] });
        }
        let (starts, before) =
            (slots.starts(m, time), m.wire(&format!("{name}_before"), wire.width, time));
        m.spend(area::gates(wire.width + page.width));
        let next =
            starts.pick(&page.resize(wire.width), &before.plus(&Net::number(wire.width, pages)));
        let address = m.register(name, &next);
        m.close(&before, &address, 1);
        address
    }
}

/// The turn that has each slot, and where its frame keeps things.
struct Turns {
    whose: Whose,
    /// The count of the frame that is coming in, round the ring's pages, and of the turn's frame.
    next_base: Net,
    base: Net,
    seat: Net,
}
