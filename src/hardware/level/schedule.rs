//! The control signals of a folded level: from tables if its timetable is fixed, and from a
//! dispatcher if it is elastic.

use super::Level;
use super::dispatch::{Cue, Dispatch};
use crate::hardware::netlist::{Builder, Net, Time};
use crate::hardware::parts::rhythm::Rhythm;
use crate::hardware::parts::sequencer::Sequencer;
use crate::hardware::parts::slots::Whose;
use crate::hardware::parts::storage::Write;
use crate::hardware::schedule::timetable::{Ring, Timetable};

pub enum Schedule {
    Fixed(Sequencer, Timetable),
    Elastic(Dispatch),
}

impl Schedule {
    pub fn new(table: &Timetable) -> Self {
        if table.elastic {
            Self::Elastic(Dispatch::new(table))
        } else {
            Self::Fixed(Sequencer::new(table.slots, table.words), table.clone())
        }
    }

    /// Passes `data` through `ring`.
    pub fn ring(&mut self, m: &mut Builder, name: &str, ring: &Ring, data: &Net) -> Net {
        let names = ["write", "write_address", "read_address"].map(|port| format!("{name}_{port}"));
        let [enable, address, read_address] = match self {
            Self::Elastic(dispatch) => dispatch.ring(m, &names, ring),
            Self::Fixed(sequencer, _) => {
                let mut used = vec![0; ring.slots];
                ring.write.slots.iter().for_each(|slot| used[slot % ring.slots] = 1);
                [
                    sequencer.table(m, &names[0], 1, ring.write.start, used),
                    sequencer.address(m, &names[1], ring, &ring.write),
                    sequencer.address(m, &names[2], ring, &ring.read),
                ]
            }
        };
        m.ram(name, ring.ram, Write { enable: &enable, address: &address, data }, &read_address)
    }

    /// The flag that the turn in a slot is its frame's first. That turn's slot begins at `time`.
    pub fn first_turn(&mut self, m: &mut Builder, name: &str, time: Time) -> Net {
        match self {
            Self::Elastic(dispatch) => dispatch.ask(m, name, 1, time, Cue::FirstTurn),
            Self::Fixed(sequencer, _) => sequencer.only(m, name, time, 0),
        }
    }

    /// The flag that the turn in a slot is late.
    pub fn late_turn(&mut self, m: &mut Builder, name: &str, time: Time) -> Net {
        match self {
            Self::Elastic(dispatch) if !dispatch.table.has_late_turns() => Net::bit(false),
            Self::Elastic(dispatch) => dispatch.ask(m, name, 1, time, Cue::LateTurn),
            Self::Fixed(sequencer, table) => {
                sequencer.table(m, name, 1, time, table.by_slot(|turn| table.is_late(turn).into()))
            }
        }
    }

    /// Builds the module `<level>_<role>` that drives the signals. An elastic one gives the
    /// level the input `launch`, and returns the outputs that say whose turn it is.
    pub fn finish(
        self,
        m: &mut Builder,
        level: &mut Level,
        role: &str,
        about: &str,
    ) -> Option<Whose> {
        let name = format!("{}_{role}", level.name());
        match self {
            Self::Elastic(dispatch) => Some(dispatch.finish(m, &name, about, &mut level.launch)),
            Self::Fixed(sequencer, _) => {
                sequencer.finish(m, &name, about);
                None
            }
        }
    }
}

impl Rhythm for Schedule {
    fn first_slot(&mut self, m: &mut Builder, name: &str, time: Time) -> Net {
        match self {
            Self::Elastic(dispatch) => dispatch.ask(m, name, 1, time, Cue::FirstSlot),
            Self::Fixed(sequencer, _) => sequencer.first_slot(m, name, time),
        }
    }

    fn block_ends(&mut self, m: &mut Builder, name: &str, time: Time) -> Net {
        match self {
            Self::Elastic(dispatch) => dispatch.ask(m, name, 1, time, Cue::BlockEnds),
            Self::Fixed(sequencer, _) => sequencer.block_ends(m, name, time),
        }
    }
}
