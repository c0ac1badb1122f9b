//! Seeded streams for a receiver: frames on the air, and what befalls them there. The model alone
//! says which frames are taken, so a stream may hold more than it was made to show.

mod taken;

use super::frame::Frame;
use super::stimulus::Stimulus;
use crate::Spec;
use crate::interface::{Interface, Top};
use crate::model::{self, link::Synchroniser};
use crate::spec::Link;
pub(crate) use taken::Coverage;
use taken::Reception;

/// The most symbols that are spent on a start in every lane.
const EVERY_LANE_SYMBOLS: usize = 1 << 20;
/// For each lane. With a marker that resembles itself, a search may never find the start.
const MOST_TRIES: usize = 8;

/// What a stream is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scene {
    /// Frames back to back from the first symbol, and nothing after the last codeword.
    Steady,
    /// Frames that only a search can find, each in the next lane.
    EveryLane,
    /// No frame at all.
    Noise,
    /// A locked receiver meets the next few of [`TROUBLES`].
    Troubles,
}

#[derive(Debug, Clone, Copy)]
enum Trouble {
    Turn,
    LostMarker,
    SymbolsLost,
    SymbolsAdded,
    WeakMarker,
    Fade,
    WeakTurn,
    MarkerInCodeword,
    FlywheelRunsOut,
}

const TROUBLES: [Trouble; 9] = {
    use Trouble::*;
    [
        LostMarker,
        Turn,
        SymbolsLost,
        SymbolsAdded,
        Fade,
        WeakMarker,
        WeakTurn,
        MarkerInCodeword,
        FlywheelRunsOut,
    ]
};

/// Makes one stream after another, each for a receiver that has just been reset.
pub(crate) struct Air<'a> {
    spec: &'a Spec,
    link: Link,
    receiver: Interface,
    stimulus: Stimulus<'a>,
    /// Which symbols after a marker the scrambler inverts.
    mask: Vec<u8>,
    troubles_made: usize,
    pub coverage: Coverage,
    /// The stream so far, its polarity, and what it is meant to show from each position on.
    llrs: Vec<i64>,
    inverted: bool,
    notes: Vec<(usize, &'static str)>,
}

impl<'a> Air<'a> {
    pub fn new(spec: &'a Spec, link: Link, seed: u64) -> Self {
        let zeros = vec![0; spec.k()];
        let codeword = model::encode(spec, &zeros).into_iter().chain(std::iter::repeat(0));
        let sent = model::link::transmit(spec, link, &zeros).split_off(link.marker.bits);
        Self {
            spec,
            link,
            receiver: Top::Receiver.interface(spec),
            stimulus: Stimulus::new(spec, Top::Decoder, seed),
            mask: sent.into_iter().zip(codeword).map(|(sent, plain)| sent ^ plain).collect(),
            troubles_made: 0,
            coverage: Coverage::default(),
            llrs: Vec::new(),
            inverted: false,
            notes: Vec::new(),
        }
    }

    /// A stream that is about as long as `frames` frames, or as its scene needs.
    pub fn stream(&mut self, scene: Scene, frames: usize) -> Vec<Frame> {
        let (period, lanes) = (self.period(), self.spec.lanes);
        self.inverted = self.stimulus.below(2) == 0;
        match scene {
            Scene::Steady => {
                self.frames(frames);
                self.llrs.truncate(self.llrs.len() - self.link.gap);
            }
            Scene::EveryLane => self.every_lane(frames),
            Scene::Noise => self.noise(frames * period),
            Scene::Troubles => {
                // A reset cuts off a marker's first symbol. Nothing from before may stand in for it.
                self.marker(0);
                self.llrs.remove(0);
                let lead = self.stimulus.below(2 * lanes);
                self.noise(lead);
                self.frames(2);
                while self.llrs.len() < frames.max(3) * period {
                    self.trouble(TROUBLES[self.troubles_made % TROUBLES.len()]);
                    self.troubles_made += 1;
                }
                // The stream stops anywhere in its last frame.
                self.frames(1);
                let cut = self.stimulus.below(period);
                self.llrs.truncate(self.llrs.len() - cut);
            }
        }
        self.noise(self.llrs.len().next_multiple_of(lanes) - self.llrs.len());
        self.cut_into_frames()
    }

    /// Ends the stream, and cuts it after each beat that holds a taken frame's last LLR.
    fn cut_into_frames(&mut self) -> Vec<Frame> {
        let (llrs, notes) = (std::mem::take(&mut self.llrs), std::mem::take(&mut self.notes));
        let (spec, lanes) = (self.spec, self.spec.lanes);
        let Reception { frames, locked } =
            Reception::new(spec, self.link, &llrs, &mut self.coverage);
        let mut start = 0;
        let cut = |taken: Option<&model::link::Taken>| {
            let at = taken.map_or(llrs.len(), |taken| taken.at);
            let end = (at + self.link.marker.bits + spec.n()).min(llrs.len()).div_ceil(lanes);
            let beats = std::mem::replace(&mut start, end)..end;
            let about = notes.iter().rfind(|(from, _)| *from <= at).map_or("noise", |note| note.1);
            let input = (about, &llrs[beats.start * lanes..end * lanes]);
            let (locked, rng) = (locked[beats].to_vec(), &mut self.stimulus.rng);
            Frame::received(spec, &self.receiver, input, taken, locked, rng)
        };
        let pieces = frames.iter().map(Some).chain([None]).map(cut);
        pieces.filter(|frame| !frame.input.is_empty()).collect()
    }

    fn period(&self) -> usize {
        self.receiver.input.symbols
    }

    fn every_lane(&mut self, frames: usize) {
        let lanes = self.spec.lanes;
        let mut receiver = Synchroniser::new(self.link, self.spec.n());
        for index in 0..frames.max(lanes.min(EVERY_LANE_SYMBOLS / self.period())) {
            receiver = self.frame_to_search_for(index % lanes, &receiver);
        }
    }

    /// Noise, then a frame that starts in `lane`. Gives the state that they leave `receiver` in.
    ///
    /// Frames that are too far apart do not lock, unless the noise between them passes for a due
    /// marker. The flywheel would then skip the next lanes, so that noise is drawn again.
    fn frame_to_search_for(
        &mut self,
        lane: usize,
        receiver: &Synchroniser<i64>,
    ) -> Synchroniser<i64> {
        let (lanes, start, notes) = (self.spec.lanes, self.llrs.len(), self.notes.len());
        let mut after = receiver.clone();
        for more_beats in 0..MOST_TRIES {
            self.llrs.truncate(start);
            self.notes.truncate(notes);
            self.noise(1 + (lane + lanes - (start + 1) % lanes) % lanes + more_beats * lanes);
            let at = self.llrs.len() as u64;
            self.inverted = self.stimulus.below(2) == 0;
            self.frame("a marker for the search", self.link.tolerance);

            let mut found = Vec::new();
            after = receiver.clone();
            after.push(&self.llrs[start..], |llr| llr < 0, |place, _| found.push(place.at));
            if found == [at] {
                break;
            }
        }
        after
    }

    /// Leaves the receiver locked again, as a rule.
    fn trouble(&mut self, trouble: Trouble) {
        let Link { marker, tolerance, flywheel, .. } = self.link;
        let (period, loose) = (self.period(), marker.due_tolerance());
        match trouble {
            Trouble::WeakMarker => self.frame("the weakest marker that is found", loose),
            Trouble::LostMarker => self.frame("a lost marker", loose + 1),
            Trouble::FlywheelRunsOut => {
                (0..=flywheel).for_each(|_| self.frame("a run of lost markers", marker.bits / 2));
                self.frames(1);
            }
            Trouble::Turn => {
                self.inverted ^= true;
                self.frame("a turn of the phase", tolerance);
            }
            Trouble::WeakTurn => {
                self.inverted ^= true;
                self.frame("a turn of the phase under a weak marker", tolerance + 1);
            }
            Trouble::MarkerInCodeword => {
                self.frame("a false marker in the codeword", 0);
                let start = self.llrs.len();
                self.marker(0);
                let false_marker = self.llrs.split_off(start);
                let at = start - marker.bits - self.stimulus.below(period - marker.bits);
                let at = at.max(start - period + marker.bits);
                self.llrs[at..].iter_mut().zip(false_marker).for_each(|(llr, new)| *llr = new);
            }
            Trouble::SymbolsLost | Trouble::SymbolsAdded => {
                let is_short = self.stimulus.below(2) == 0;
                let slip = if is_short { 1 } else { 1 + self.stimulus.below(self.spec.lanes + 1) };
                match trouble {
                    Trouble::SymbolsLost => self.llrs.truncate(self.llrs.len() - slip),
                    _ => self.noise(slip),
                }
                (0..flywheel + 2).for_each(|_| self.frame("after a slip", 0));
            }
            Trouble::Fade => {
                let length = flywheel * period + self.stimulus.below(period);
                self.noise(length);
                self.notes.push((self.llrs.len(), "false markers in noise"));
                // The first is just too weak for the search. The third comes too soon to count.
                [tolerance + 1, tolerance, 0].into_iter().for_each(|wrong| self.marker(wrong));
                self.noise(period);
                self.frames(1);
            }
        }
        self.frames(1);
    }

    fn frames(&mut self, count: usize) {
        for _ in 0..count {
            let wrong = self.stimulus.below(self.link.tolerance + 1);
            self.frame("", wrong);
        }
    }

    /// A frame whose marker has so many `wrong` bits. Without a `note`, its codeword's will do.
    fn frame(&mut self, note: &'static str, wrong: usize) {
        let (about, mut llrs) = self.stimulus.symbols();
        self.notes.push((self.llrs.len(), if note.is_empty() { about } else { note }));
        self.marker(wrong);
        llrs.resize_with(self.mask.len(), || self.llr().abs());
        let largest = (1 << (self.spec.lane_bits - 1)) - 1;
        let send = |(llr, &mask): (i64, &u8)| if (mask == 1) != self.inverted { -llr } else { llr };
        let sent: Vec<i64> = llrs.into_iter().zip(&self.mask).map(send).collect();
        self.llrs.extend(sent.into_iter().map(|llr| llr.min(largest)));
    }

    fn marker(&mut self, wrong: usize) {
        let mut left = wrong;
        for (index, bit) in self.link.marker.symbols().enumerate() {
            let is_wrong = self.stimulus.below(self.link.marker.bits - index) < left;
            left -= usize::from(is_wrong);
            // The complement keeps the spread, and 0 on the positive side.
            let (llr, negative) = (self.llr(), (bit == 1) ^ is_wrong ^ self.inverted);
            self.llrs.push(if (llr < 0) == negative { llr } else { !llr });
        }
    }

    /// Random values, and now and then a run of one value.
    fn noise(&mut self, symbols: usize) {
        if symbols > self.spec.lanes {
            self.notes.push((self.llrs.len(), "noise"));
        }
        let end = self.llrs.len() + symbols;
        while self.llrs.len() < end {
            let run = if self.stimulus.below(256) == 0 { 80 } else { 1 };
            let llr = self.llr();
            self.llrs.resize(end.min(self.llrs.len() + run), llr);
        }
    }

    /// Any value of a lane.
    fn llr(&mut self) -> i64 {
        if self.spec.lane_bits > self.spec.bits {
            return self.stimulus.wide_value();
        }
        let top = i64::from(model::largest_llr(self.spec.bits));
        self.stimulus.between(-top - 1, top)
    }
}
