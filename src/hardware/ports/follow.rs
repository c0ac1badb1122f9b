//! A reader of the output buffer that takes each turn of a frame as soon as it is decided.
//!
//! It pauses within a frame, and so need not hold the first turns back for the last.

use super::flow::Pace;
use crate::hardware::netlist::{Builder, Net, Time, area, bits_for, cells, clocks};

/// Clocks by which the reader hears later of a turn than of a frame that is stored.
const NOTICE: Time = 3;

#[derive(Clone, Copy)]
pub struct Follower {
    /// Words of a turn, and those that the reader passes over in turn 0.
    pub turn_words: usize,
    pub skipped: usize,
    pub pace: Pace,
}

impl Follower {
    /// The fewest words in a turn that give the follower time to look for the next.
    pub const LEAST_WORDS: usize = 3;

    /// Clocks after `stored` by which `turn` must be decided, if the reader is not to wait for it.
    pub fn reaches(&self, turn: usize) -> Time {
        if turn == 0 { 0 } else { self.pace.time(turn * self.turn_words - self.skipped) - NOTICE }
    }

    /// The clocks of an `interval` that the reader has no need of.
    pub fn spare(&self, interval: usize) -> Time {
        clocks(interval - self.pace.span)
    }

    /// The flag that the next clock may bring a step. Each flag stands beside its address: `decided`
    /// for a turn's last word written, and `pauses` for the last read of any turn but a frame's last.
    pub fn place(
        &self,
        m: &mut Builder,
        frames: usize,
        [decided, written]: [&Net; 2],
        [pauses, read]: [&Net; 2],
        step: &Net,
    ) -> Net {
        m.section("The reader waits for each turn.");
        let (word_bits, frame_bits) = (bits_for(self.turn_words), bits_for(frames));
        let bits = read.width - word_bits - frame_bits;
        let frame = |address: &Net| address.slice(word_bits + bits, frame_bits).untimed();
        let turn = |address: &Net| address.slice(word_bits, bits).untimed();
        m.add_cost(area::bank(bits, frames, false));
        m.cell(cells::FOLLOWER, "follower")
            .parameter("FRAMES", frames)
            .parameter("FRAME_BITS", frame_bits)
            .parameter("BITS", bits)
            .enabled()
            .input("decided", decided)
            .input("decided_frame", &frame(written))
            .input("decided_turn", &turn(written))
            .input("step", &step.untimed())
            .input("frame", &frame(read))
            .input("turn", &turn(read))
            .input("pauses", &pauses.untimed())
            .output("ready_d", "turn_ready", 1, 0)
    }
}
