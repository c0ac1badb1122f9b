//! The output buffer and port: from stored frames to beats, under back-pressure.

use super::flow::{Flow, Pace};
use super::follow::Follower;
use super::gearbox::Gearbox;
use super::verdict::Reading;
use super::window::{Address, Window};
use crate::Spec;
use crate::hardware::netlist::{Builder, Module, Net, Policy, Time, bits_for, cells, clocks};
use crate::hardware::parts::Stream;
use crate::hardware::parts::storage::Write;
use crate::hardware::schedule::layout::Cadence;
use crate::hardware::schedule::memory::{Ram, Runs};
use crate::interface::{Core, Role};
use crate::spec::Tlast;
use std::cell::OnceCell;
use std::rc::Rc;

/// Reads the word at an address of the buffer.
pub type Fetch<'a> = dyn Fn(&mut Builder, &Net) -> Net + 'a;

/// Gives a frame's words, one for each `step`, and where each step is. The second argument is the
/// buffer's count of frames.
pub type Reader<'a> = dyn Fn(&mut Builder, usize, &Net, &Fetch) -> (Net, Address) + 'a;

pub struct Output<'a> {
    pub spec: &'a Spec,
    pub core: Core,
    /// Bits of a stored word, and of its address within a frame.
    pub width: usize,
    pub address_bits: usize,
    /// The low bits of that address, if any, that count down to 0 as the words are written.
    pub backwards_bits: usize,
    pub reader: &'a Reader<'a>,
    /// The words that the reader gives.
    pub window: Window,
    pub follower: Option<Follower>,
}

/// The most clocks after a frame is stored, with a ready output.
pub struct Timing {
    pub first_beat: Time,
    pub freed: Time,
    /// To the clock on which the next frame could be stored and not wait.
    pub span: Time,
}

/// What makes beats of the buffer's words.
enum Regrouping {
    None,
    /// They are as wide, but begin elsewhere.
    Straddle,
    Gearbox,
}

impl Output<'_> {
    /// Its outputs are `freed`, and then those of `m_axis` in the order of the interface.
    pub fn build(&self, policy: Policy, frames: usize) -> (Rc<Module>, Timing) {
        let Self { spec, core, window, .. } = *self;
        let role = core.name();
        let about = format!(
            "The {role}'s output buffer of {frames} frames, and its port. A frame is sent once it \
             counts as stored. Back-pressure stops everything from the buffer's read port on, and nothing else."
        );
        let mut m = Builder::new(&format!("{role}_output"), &about, policy);
        let mut write_port = |prefix: &str, width| {
            let widths =
                [("", 1), ("_address", bits_for(frames) + self.address_bits), ("_data", width)];
            widths.map(|(name, width)| m.control(&format!("{prefix}write{name}"), width))
        };
        let decisions = write_port("", self.width);
        let counts = core == Core::Decoder && spec.corrections;
        let signs = counts.then(|| write_port("sign_", window.cadence.full));
        let stored = m.control("stored", 1);
        let decided = self.follower.map(|_| m.control("decided", 1));
        let tag_bits = 1 + usize::from(spec.tlast == Tlast::Packet) + spec.id_bits;
        let (tag_write, tag) = (m.control("tag_write", 1), m.control("tag", tag_bits));
        let tready = m.control("tready", 1);

        m.section("Frames are read out, no faster than the port can send them.");
        let advance = m.wire("advance", 1, 0).untimed();
        m.enable = advance.clone();
        let pace @ Pace { span, .. } = self.pace();
        let (last, paced) = (m.wire("read_last", 1, 0), m.wire("paced", 1, 0));
        let valid = m
            .cell(cells::BACKLOG, "backlog")
            .parameter("BITS", bits_for(frames + 1))
            .enabled()
            .input("stored", &stored)
            .input("last", &last)
            .input("paced_d", &paced)
            .output("valid", "reading", 1, 0);
        let pacer = pace.pacer(&mut m, &valid, &last);
        let read_signs = OnceCell::new();
        let fetch = |m: &mut Builder, read: &Net| {
            let mut buffer = |name, [enable, address, data]: &[Net; 3], runs| {
                let ram = Ram::plan_for(runs, data.width, frames << self.address_bits, policy);
                m.ram(name, ram, Write { enable, address, data }, &read.timed(0))
            };
            read_signs.get_or_init(|| {
                signs.as_ref().map(|signs| buffer("signs", signs, Runs::default()))
            });
            buffer("buffer", &decisions, Runs { bits: self.backwards_bits, backwards: true })
        };
        let (data, read) = (self.reader)(&mut m, frames, &valid, &fetch);
        m.drive(&last, &read.last);
        let turn_ready = self.follower.zip(decided).map(|(follower, decided)| {
            let pauses = Net::all([&read.ends_turn, &last.untimed().not()]);
            let (written, read) = ([&decided, &decisions[1]], [&pauses, &read.value]);
            follower.place(&mut m, frames, written, read, &valid)
        });
        m.drive(&paced, &Net::all([&pacer].into_iter().chain(&turn_ready)));

        let words = Stream { valid, last, data };
        let verdict = (core.user(spec).len() > 1)
            .then(|| self.judge(&mut m, &words, read_signs.get().and_then(Option::as_ref)));
        let last_read = pace.time(pace.steps - 1);
        let due = verdict.as_ref().map(|verdict| last_read + verdict.time());
        let (beats, first, end) = self.regroup(&mut m, &words, pace, due);
        m.section("The tags wait in the order of their frames.");
        let sent = m.name("sent", &Net::all([&advance, &beats.valid, &beats.last]));
        let tail = m.counter("tag_tail", frames, &tag_write).value;
        let head = m.counter("tag_head", frames, &sent).value;
        let write = Write { enable: &tag_write, address: &tail, data: &tag };
        let tag = m.ram("tags", Ram::plan(tag.width, frames, policy), write, &head.timed(0));
        let time = beats.data.time().max(tag.time()).max(due.map_or(0, |due| due - end));
        let verdict = verdict.map(|verdict| {
            keep(&mut m, &verdict, &words, end + time - last_read, span).timed(time)
        });
        let (valid, beat) = self.beat(&mut m, &beats, &tag, verdict, time);

        m.section("The port.");
        m.enable = Net::bit(true);
        let freed = m.valid_at(&sent, 1);
        m.output("freed", &freed.untimed());
        self.port(&mut m, &valid, &beat, &tready, &advance);
        let (first_beat, freed) = (1 + first + valid.time() + 1, 1 + end + 1);
        (m.finish(), Timing { first_beat, freed, span: clocks(span) })
    }

    /// A reader that follows turns of `turn_words` words, if the port can bear its pauses.
    pub fn following(&self, turn_words: usize) -> Option<Follower> {
        let (from, to) = (self.window, Window::whole(self.beats()));
        let first_turn = turn_words.checked_sub(from.skipped)?;
        let fills_beat =
            from.sizes().take(first_turn).sum::<usize>() >= from.lead + to.cadence.full;
        // A verdict is timed by a gearbox that is as full at each frame's end.
        let bears_pauses = match self.regrouping() {
            Regrouping::None => true,
            Regrouping::Straddle => from.lead == 0,
            Regrouping::Gearbox => {
                to.words() < from.words() && self.core.user(self.spec).len() == 1
            }
        };
        let fits = (Follower::LEAST_WORDS..from.words()).contains(&first_turn);
        (fits && fills_beat && bears_pauses).then_some(Follower {
            turn_words,
            skipped: from.skipped,
            pace: self.pace(),
        })
    }

    fn pace(&self) -> Pace {
        let span = self.window.words().max(self.beats().words);
        Pace { steps: self.window.words(), span, interval: span }
    }

    fn regrouping(&self) -> Regrouping {
        let (from, to) = (self.window.trimmed(), Window::whole(self.beats()));
        let is_full = |size| size == to.cadence.full;
        if from.matches(to) {
            Regrouping::None
        } else if is_full(from.cadence.full)
            && from.words() == to.words()
            && from.sizes().take(to.words() - 1).all(is_full)
        {
            Regrouping::Straddle
        } else {
            Regrouping::Gearbox
        }
    }

    fn beats(&self) -> Cadence {
        let port = self.core.output(self.spec);
        Cadence::beats(port.symbols, port.lanes)
    }

    fn judge(&self, m: &mut Builder, words: &Stream, signs: Option<&Net>) -> Net {
        let time = words.data.time().max(signs.map_or(0, Net::time));
        let (data, signs) = (m.at(&words.data, time), signs.map(|signs| m.at(signs, time)));
        let words = words.carrying(m, data);
        Reading { spec: self.spec, window: self.window, words, signs }.verdict(m)
    }

    /// The beats, and the most clocks from a frame's first read to its first beat. Then the clocks
    /// to its last beat, which are always the same, and wait for a verdict that is `due`.
    fn regroup(
        &self,
        m: &mut Builder,
        words: &Stream,
        pace: Pace,
        due: Option<Time>,
    ) -> (Stream, Time, Time) {
        let symbol = self.core.output(self.spec).width;
        let (from, to) = (self.window.trimmed(), Window::whole(self.beats()));
        let (data, last_read) = (self.window.trim(&words.data, symbol), pace.time(pace.steps - 1));
        let in_step = |data| (Stream { data, ..words.clone() }, 0, last_read);
        let regrouping = self.regrouping();
        if let Regrouping::None = regrouping {
            return in_step(data);
        }
        m.section("From words to beats.");
        if let Regrouping::Straddle = regrouping {
            return in_step(straddle(m, &data, from.lead * symbol));
        }
        let mut flow = Flow::of(from, to, pace, 0);
        // Where this port sets the rate, a frame waits until its beats can leave without a gap.
        let waits = flow.gaps && to.words() == pace.span;
        let allow = if waits { m.wire("allow", 1, 0).untimed() } else { Net::bit(true) };
        if waits {
            flow = Flow::of(from, to, pace, flow.seamless);
        }
        let gearbox = Gearbox { from, to, symbol, capacity: flow.capacity };
        // The last beat also frees the frame's place, so the CRC behind it must have been read.
        let last_take = due.map_or(0, |due| due - gearbox.latency()).max(last_read);
        let time = data.time().max(last_take - flow.last_take);
        let data = m.at(&data, time);
        let words = words.carrying(m, data);
        let beats = gearbox.build(m, &words, &allow);
        if waits {
            let advance = m.enable.clone();
            let step = Net::all([&advance, &words.valid]);
            let midway = m.flag("midway", &Net::all([&step, &words.last.not()]), &step);
            let begins = m.name("begins", &Net::all([&words.valid, &midway.not()]));
            let due = m.valid_at(&begins, time + flow.first_take - 1);
            let done = Net::all([&advance, &beats.valid, &beats.last]);
            let sending = m.flag("sending", &Net::all([&advance, &due]), &done);
            m.drive(&allow, &sending);
        }
        (beats, time + flow.first_take, time + flow.last_take)
    }

    /// Whether `tkeep` marks fewer bytes on a frame's last beat, which in a packet has no `tlast`.
    fn needs_frame_end(&self) -> bool {
        let port = self.core.output(self.spec);
        self.spec.tkeep && self.spec.tlast == Tlast::Packet && port.last_bytes() < port.bytes()
    }

    /// A beat's valid flag at `time`, and from the low end its `tdata`, `tlast`, `tuser` and `tid`.
    /// Above them may stand the flag of a frame's end. Unused lanes are zero.
    fn beat(
        &self,
        m: &mut Builder,
        beats: &Stream,
        tag: &Net,
        verdict: Option<Net>,
        time: Time,
    ) -> (Net, Net) {
        let (valid, last) = (m.valid_at(&beats.valid, time), m.at(&beats.last, time));
        let (data, tag) = (m.at(&beats.data, time), m.at(tag, time));
        let (port, id_bits) = (self.core.output(self.spec), self.spec.id_bits);
        let (short, full) = (port.last_lanes() * port.width, port.data_bits());
        let tlast = match self.spec.tlast {
            Tlast::Frame => last.clone(),
            Tlast::Packet => Net::all([&last, &tag.slice(1, 1)]),
        };
        let parts = [
            data.slice(0, short),
            last.pick(&Net::zeros(full - short), &data.slice(short, full - short)),
            tlast,
            Net::all([&last, &tag.slice(0, 1)]),
            verdict
                .map_or(Net::zeros(0), |verdict| last.pick(&verdict, &Net::zeros(verdict.width))),
            tag.slice(tag.width - id_bits, id_bits),
        ];
        let beat = Net::join(parts.iter().chain(self.needs_frame_end().then_some(&last)));
        (valid, m.name("beat", &beat))
    }

    fn port(&self, m: &mut Builder, valid: &Net, beat: &Net, tready: &Net, advance: &Net) {
        let mut skid = m
            .cell(cells::SKID, "skid")
            .parameter("WIDTH", beat.width)
            .input("beat", beat)
            .input("beat_valid", valid)
            .input("tready", tready);
        let mut output = |port, name, width| skid.output(port, name, width, 0).untimed();
        let (room, tvalid) = (output("advance", "room", 1), output("tvalid", "sending_beat", 1));
        let payload = output("payload", "payload", beat.width);
        drop(skid);
        m.drive(advance, &room);
        let port = self.core.output(self.spec);
        let ends = if self.needs_frame_end() { payload.width - 1 } else { port.data_bits() };
        let mut low = 0;
        let mut next = |width| {
            low += width;
            payload.slice(low - width, width)
        };
        for signal in self.core.signals(self.spec).iter().filter(|signal| signal.is_sent()) {
            let net = match signal.role {
                Role::Valid => tvalid.clone(),
                Role::Data => next(port.data_bits()),
                Role::Keep => {
                    let spare =
                        payload.slice(ends, 1).not().repeat(port.bytes() - port.last_bytes());
                    Net::join([&Net::bit(true).repeat(port.last_bytes()), &spare])
                }
                _ => next(signal.width),
            };
            m.output(signal.field(), &net);
        }
    }
}

/// Beats as wide as the words, which come without a gap, but `lead` bits further on.
fn straddle(m: &mut Builder, word: &Net, lead: usize) -> Net {
    if lead == 0 {
        return word.clone();
    }
    let top = m.register("carried", &word.slice(lead, word.width - lead));
    m.name("straddling", &Net::join([&top, &word.slice(0, lead).timed(top.time())]))
}

/// A frame's `verdict`, kept until `time` after its last word. Frames are `span` or more apart.
fn keep(m: &mut Builder, verdict: &Net, words: &Stream, time: Time, span: usize) -> Net {
    let from = verdict.time();
    if time - from < 2 || span == 1 {
        return m.at(verdict, time);
    }
    let ends = Net::all(&[m.valid_at(&words.valid, from), m.at(&words.last, from)]);
    let kept = m.hold("kept_verdict", &ends, verdict);
    m.at(&kept.timed(time.min(from + clocks(span))), time)
}
