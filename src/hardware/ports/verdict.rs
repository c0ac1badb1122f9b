//! What a decoder says of a frame on `tuser`: whether its CRC failed, and the bits it corrected.

use super::crc;
use super::window::{self, Window};
use crate::Spec;
use crate::hardware::netlist::{Builder, Module, Net, Policy, area, bits_for, cells, clocks};
use crate::hardware::parts::Stream;
use crate::hardware::parts::counters::Digit;
use crate::hardware::parts::wiring::{fields, message_bits};
use crate::hardware::schedule::layout::{Cadence, Layout};
use crate::interface::{Core, Field, Report};
use crate::spec::{Crc, Input};
use std::rc::Rc;

/// Bits that two levels of LUT4s gather.
const GATHERED: usize = 16;

/// The signs of the channel's LLRs at the message's positions. They wait beside the output buffer.
pub struct Signs<'a> {
    pub layout: &'a Layout,
    /// Of a word's address within its frame.
    pub digits: Vec<Digit>,
    /// Of an LLR.
    pub bits: usize,
}

impl Signs<'_> {
    /// Inputs `valid` and `llrs`; outputs `write`, `address` and `data`.
    pub fn build(&self, policy: Policy, frames: usize) -> Rc<Module> {
        let Self { layout, digits, bits } = self;
        let about = "Picks out the signs of the LLRs of message bits, and gives them the address \
                     at which their decisions will lie in the output buffer.";
        let mut m = Builder::new("channel_signs", about, policy);
        let (valid, llrs) = (m.input("valid", 1, 0), m.input("llrs", layout.lanes() * bits, 0));
        let signs = fields(&mut m, "signs", &llrs, *bits, bits - 1, 1);
        let signs = message_bits(&mut m, "message", layout, &signs, 1);

        m.section("Words that hold only parity are passed over.");
        let slowest = (0..=layout.split).find(|&level| layout.has_parity_turn(level));
        let levels = slowest.unwrap_or(layout.split + 1)..=layout.split;
        let digit = |level| Digit::up(format!("level{}", level + 1), layout.turns(level));
        let counts = m.odometer(&levels.clone().map(digit).collect::<Vec<_>>(), &valid, 0);
        let parity = levels.zip(&counts).filter(|(level, _)| layout.has_parity_turn(*level));
        let is_parity = Net::any(parity.map(|(_, count)| &count.last));
        let wanted = m.name("wanted", &Net::all([&valid, &is_parity.not()]));
        let (write, data) = (m.valid_at(&wanted, 1), m.register("kept", &signs));
        let address = window::address(&mut m, frames, digits, &write, 0).value;
        m.output("write", &write);
        m.output("address", &address.timed(1));
        m.output("data", &data);
        m.finish()
    }
}

/// A frame's payload and CRC, as they are read from the output buffer.
pub struct Reading<'a> {
    pub spec: &'a Spec,
    pub window: Window,
    /// All of one time.
    pub words: Stream,
    pub signs: Option<Net>,
}

impl Reading<'_> {
    /// The fields of `tuser` above the lowest. They have the time at which they follow the frame's
    /// last word, and stand for that clock only.
    pub fn verdict(&self, m: &mut Builder) -> Net {
        let Self { spec, words, .. } = self;
        let whole = Window { trail: 0, ..self.window };
        let symbol = Core::Decoder.output(spec).width;
        let (window, data) = (whole.trimmed(), whole.trim(&words.data, symbol));
        m.section("The lanes that hold bits of the payload or its CRC.");
        let lanes = Lanes {
            window,
            is_first: window.is_first(m, words),
            is_short: window.is_short(m, "lanes_run", words),
        };
        let ones = match symbol {
            1 => data.clone(),
            _ => fields(m, "ones", &data, symbol, 1, 1),
        };
        let field = |field: Field| match (field.report, &self.signs) {
            (Report::CrcFailed, _) if spec.crc != Crc::None => self.check(m, &lanes, &data, &ones),
            (Report::Corrections, Some(signs)) => {
                self.count(m, &lanes, &ones.xor(&whole.trim(signs, 1)), field.width)
            }
            _ => Net::zeros(field.width),
        };
        let parts: Vec<Net> = Core::Decoder.user(spec).into_iter().skip(1).map(field).collect();
        let time = parts.iter().map(Net::time).max().unwrap_or(0);
        let parts: Vec<Net> = parts.iter().map(|part| m.at(part, time)).collect();
        m.name("verdict", &Net::join(&parts))
    }

    fn check(&self, m: &mut Builder, lanes: &Lanes, symbols: &Net, ones: &Net) -> Net {
        m.section("The CRC. A payload and its own CRC always leave the same remainder.");
        let words = Stream { data: lanes.past_lead(m, "checked", ones), ..self.words.clone() };
        let syndrome = crc::syndrome(m, self.spec.crc, lanes.window, &lanes.is_short, &words);
        let wrong = any(m, "crc_wrong", syndrome);
        if self.spec.input == Input::Soft {
            return wrong;
        }
        m.section("An erased bit fails the CRC too.");
        let known = fields(m, "known", symbols, 2, 0, 1);
        let erased = lanes.marks(m, "erased", &known.inverted(), &words.valid);
        let mut erased = any(m, "erased", erased);
        if lanes.window.words() > 1 {
            let before = m.wire("erased_before", 1, erased.time());
            let goes_on = m.at(&lanes.is_first, erased.time()).not();
            erased = m.register("any_erased", &Net::any([&erased, &Net::all([&before, &goes_on])]));
            m.close(&before, &erased, 1);
        }
        let time = wrong.time().max(erased.time());
        let either = Net::any(&[m.at(&wrong, time), m.at(&erased, time)]);
        m.name("crc_failed", &either)
    }

    fn count(&self, m: &mut Builder, lanes: &Lanes, differing: &Net, width: usize) -> Net {
        m.section("The decisions that differ from the channel's signs are counted.");
        let marks = lanes.marks(m, "corrected", differing, &self.words.valid);
        let rounds = bits_for(marks.width.div_ceil(4));
        let restart = m.at(&lanes.is_first, marks.time() + clocks(rounds + 1));
        let bits = width.max(rounds + 3);
        m.cell(cells::TALLY, "corrections")
            .parameter("LANES", marks.width)
            .parameter("ROUNDS", rounds)
            .parameter("BITS", bits)
            .enabled()
            .input("marks", &marks)
            .later_input("restart", &restart, clocks(rounds + 1))
            .output("total", "corrections", bits, clocks(rounds + 2))
            .slice(0, width)
    }
}

/// Which lanes of a word count.
struct Lanes {
    window: Window,
    is_first: Net,
    is_short: Net,
}

impl Lanes {
    /// A wire of a bit for each lane, with those of the known zeros cleared.
    fn past_lead(&self, m: &mut Builder, name: &str, bits: &Net) -> Net {
        let lead = self.window.lead;
        if lead == 0 {
            return bits.clone();
        }
        let low = self.is_first.pick(&Net::zeros(lead), &bits.slice(0, lead));
        m.name(name, &Net::join([&low, &bits.slice(lead, bits.width - lead)]))
    }

    /// A register of the `bits` of the lanes that count, which is clear where there is no word.
    fn marks(&self, m: &mut Builder, name: &str, bits: &Net, valid: &Net) -> Net {
        let Cadence { full, short, .. } = self.window.cadence;
        m.spend(area::gates(full));
        let bits = if self.window.words() == 1 {
            bits.clone()
        } else {
            valid.pick(bits, &Net::zeros(full))
        };
        let bits = m.name(&format!("{name}_lanes"), &bits);
        let bits = self.past_lead(m, &format!("{name}_past_lead"), &bits);
        let spare = self.is_short.pick(&Net::zeros(full - short), &bits.slice(short, full - short));
        m.register(name, &Net::join([&bits.slice(0, short), &spare]))
    }
}

/// Whether any bit of a wire is set, in a pipeline.
fn any(m: &mut Builder, name: &str, mut bits: Net) -> Net {
    let mut round = 0;
    while bits.width > 1 {
        round += 1;
        m.spend(area::parity(bits.width));
        let group = |low| bits.slice(low, GATHERED.min(bits.width - low)).nonzero();
        let groups: Vec<Net> = (0..bits.width).step_by(GATHERED).map(group).collect();
        bits = m.register(&format!("{name}{round}"), &Net::join(&groups));
    }
    bits
}
