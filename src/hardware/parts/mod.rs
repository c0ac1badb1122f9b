//! The small things that every stage is built of: counters, delays, RAM, tables and wiring.

pub mod counters;
mod delays;
pub mod local_codes;
mod narrow_ram;
pub mod rhythm;
pub mod sequencer;
pub mod shared_line;
pub mod slots;
pub mod storage;
pub mod wiring;

use super::netlist::{Builder, Net};

/// Words that come in the order of their frame, with or without gaps.
#[derive(Clone)]
pub struct Stream {
    pub valid: Net,
    /// With `valid`: the frame's last word.
    pub last: Net,
    pub data: Net,
}

impl Stream {
    /// The stream with other `data`, which may come later. The flags wait for it.
    pub fn carrying(&self, m: &mut Builder, data: Net) -> Self {
        let time = data.time();
        Self { valid: m.valid_at(&self.valid, time), last: m.at(&self.last, time), data }
    }
}
