//! The part of a frame's words that a port carries, and the counters that go through it.

use crate::hardware::netlist::{Builder, Net, bits_for, cells};
use crate::hardware::parts::Stream;
use crate::hardware::parts::counters::{Count, Digit};
use crate::hardware::schedule::layout::Cadence;

/// A cadence's words from the one that holds the first wanted symbol.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub cadence: Cadence,
    /// Whole words before the window.
    pub skipped: usize,
    /// Unwanted symbols at the low end of its first word.
    pub lead: usize,
    /// Unwanted symbols at its end. They may fill several words.
    pub trail: usize,
}

impl Window {
    pub fn whole(cadence: Cadence) -> Self {
        Self { cadence, skipped: 0, lead: 0, trail: 0 }
    }

    /// All but the first `symbols` of a frame.
    pub fn after(cadence: Cadence, symbols: usize) -> Self {
        let Cadence { full, short, run, .. } = cadence;
        let in_run = (run - 1) * full + short;
        let (runs, rest) = (symbols / in_run, symbols % in_run);
        Self { cadence, skipped: runs * run + rest / full, lead: rest % full, trail: 0 }
    }

    pub fn words(self) -> usize {
        self.cadence.words - self.skipped
    }

    /// The symbols of each word, wanted or not.
    pub fn sizes(self) -> impl Iterator<Item = usize> {
        self.cadence.counts().skip(self.skipped)
    }

    /// The wanted symbols.
    pub fn symbols(self) -> usize {
        self.sizes().sum::<usize>() - self.lead - self.trail
    }

    /// The first word's place in its run.
    pub fn start(self) -> usize {
        self.skipped % self.cadence.run
    }

    /// The runs that the window reaches into.
    pub fn runs(self) -> usize {
        self.words().div_ceil(self.cadence.run)
    }

    /// Whether both hold only wanted symbols, and cut them in the same places.
    pub fn matches(self, other: Self) -> bool {
        self.lead + self.trail + other.lead + other.trail == 0 && self.sizes().eq(other.sizes())
    }

    /// A window of one word as just its wanted symbols, which takes only wiring.
    pub fn trimmed(self) -> Self {
        let symbols = self.symbols();
        if self.words() == 1 { Self::whole(Cadence::beats(symbols, symbols)) } else { self }
    }

    /// The wanted symbols of `word`, as [`Self::trimmed`] has them.
    pub fn trim(self, word: &Net, symbol: usize) -> Net {
        match self.words() {
            1 => word.slice(self.lead * symbol, self.symbols() * symbol),
            _ => word.clone(),
        }
    }

    /// The flag that the word on `stream` is short.
    pub fn is_short(self, m: &mut Builder, name: &str, stream: &Stream) -> Net {
        if self.cadence.short == self.cadence.full {
            return Net::bit(false);
        }
        if self.runs() == 1 {
            return stream.last.clone();
        }
        let (digit, step) =
            (Digit::up(name, self.cadence.run), Net::all([&m.enable, &stream.valid]));
        let count = cursor(m, &digit, &step, self.start(), &Net::all([&step, &stream.last]));
        count.last.timed(stream.data.time())
    }

    /// The flag that the next word on `stream` is a frame's first.
    pub fn is_first(self, m: &mut Builder, stream: &Stream) -> Net {
        if self.words() == 1 {
            return Net::bit(true);
        }
        let step = Net::all([&m.enable, &stream.valid]);
        let begun = m.flag("frame_begun", &Net::all([&step, &stream.last.not()]), &step);
        m.name("first_word", &begun.not()).timed(stream.data.time())
    }
}

/// A counter that is `start` steps in after reset, and after `restart` at the end of a round.
fn cursor(m: &mut Builder, digit: &Digit, step: &Net, start: usize, restart: &Net) -> Count {
    if start == 0 {
        return m.digit(digit, step, 0);
    }
    let (name, bits) = (&digit.name, bits_for(digit.count));
    let mut cell = m
        .cell(cells::CURSOR, name)
        .parameter("COUNT", digit.count)
        .parameter("BITS", bits)
        .parameter("START", start)
        .input("step", &step.untimed())
        .input("restart", &restart.untimed());
    Count {
        value: cell.output("value", name, bits, 0),
        first: cell.output("first", &format!("{name}_first"), 1, 0),
        last: cell.output("last", &format!("{name}_last"), 1, 0),
    }
}

/// Nested counters that count up, the slowest first. Each round leaves out its first `skipped`.
pub fn cursors(m: &mut Builder, digits: &[Digit], step: &Net, mut skipped: usize) -> Vec<Count> {
    if skipped == 0 {
        return m.odometer(digits, step, 0);
    }
    let restart = m.wire("restart", 1, 0).untimed();
    let mut counts: Vec<Count> = Vec::new();
    let carry = |counts: &[Count]| {
        Net::all([step].into_iter().chain(counts.iter().map(|count| &count.last))).untimed()
    };
    for digit in digits.iter().rev() {
        counts.insert(0, cursor(m, digit, &carry(&counts), skipped % digit.count, &restart));
        skipped /= digit.count;
    }
    m.drive(&restart, &carry(&counts));
    counts
}

/// A word's place in a buffer of frames.
pub struct Address {
    pub value: Net,
    /// It is the last of its frame, and the last with its value of the slowest digit.
    pub last: Net,
    pub ends_turn: Net,
}

/// Goes through a buffer of `frames` frames, leaving out the first `skipped` words of each.
pub fn address(
    m: &mut Builder,
    frames: usize,
    digits: &[Digit],
    step: &Net,
    skipped: usize,
) -> Address {
    let counts = cursors(m, digits, step, skipped);
    let lasts = || counts.iter().map(|count| &count.last);
    let frame = m.counter("frame", frames, &Net::all([step].into_iter().chain(lasts())));
    let values = counts.iter().rev().map(|count| &count.value);
    Address {
        value: m.name("place", &Net::join(values.chain([&frame.value]))),
        last: Net::all(lasts()),
        ends_turn: Net::all(lasts().skip(1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_begins_in_the_word_of_its_first_symbol() {
        let cadence = Cadence { full: 4, short: 3, run: 3, words: 9 };
        let window = Window::after(cadence, 20);
        assert_eq!(window.sizes().collect::<Vec<_>>(), [3, 4, 4, 3]);
        assert_eq!((window.lead, window.start(), window.runs(), window.symbols()), (1, 2, 2, 13));
        assert_eq!(Window::after(cadence, 31).trimmed().cadence, Cadence::beats(2, 2));
    }
}
