//! The levels of a decoder. Each takes blocks of LLRs and returns their re-encoded decisions a
//! fixed time later; a block of several words passes last word first.

mod dispatch;
mod elias;
mod fold;
mod last;
mod row;
mod schedule;
mod stash;
mod units;

use crate::Spec;
use crate::hardware::netlist::{Builder, Module, Policy, Time};
use crate::hardware::parts::local_codes::LocalCodes;
use crate::hardware::parts::shared_line::SharedLine;
use crate::hardware::schedule::layout::Layout;
use crate::hardware::schedule::timetable::{Ring, Timetable};
use crate::spec::{Algorithm, Input, Pipeline};
use crate::support::text::count;
use stash::Form;
use std::rc::Rc;

/// What one level needs to know.
struct Level<'a> {
    spec: &'a Spec,
    layout: &'a Layout,
    index: usize,
    /// Bits of an LLR that comes in, and of one that goes down.
    bits: usize,
    out_bits: usize,
    /// Bits of a decision.
    symbol: usize,
    /// Symbols of one plane in a word.
    lanes: usize,
    /// Planes in a word.
    planes: usize,
    turns: usize,
    /// Clocks in a slot.
    words: usize,
    next: Option<Rc<Module>>,
    /// The clock on which the first plane goes down.
    next_start: Time,
    form: Form,
    /// Whether the delays of its loops lie side by side in one line.
    shares_line: bool,
    /// With an elastic timetable, the time of the flag that marks a frame's first slot.
    launch: Option<Time>,
}

/// How a level keeps what waits.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Way {
    form: Form,
    shares_line: bool,
}

impl Way {
    const PLAIN: Self = Self { form: Form::Plain, shares_line: false };
}

impl<'a> Level<'a> {
    fn new(outline: &Outline<'a>, index: usize, next: Option<Rc<Module>>, way: Way) -> Self {
        let Outline { spec, layout, bits, .. } = *outline;
        let bits = |level| spec.internal_bits.min(bits + level);
        Self {
            spec,
            layout,
            index,
            bits: bits(index),
            out_bits: bits(index + 1),
            symbol: symbol_bits(spec),
            lanes: layout.plane_lanes(index),
            planes: layout.planes_abreast(index),
            turns: layout.turns(index),
            words: layout.plane_words(index),
            next,
            next_start: 0,
            form: way.form,
            shares_line: way.shares_line,
            launch: None,
        }
    }

    fn name(&self) -> String {
        format!("level{}", self.index + 1)
    }

    fn length(&self) -> usize {
        self.layout.lengths[self.index]
    }

    fn codes(&self) -> LocalCodes {
        LocalCodes::of(self.layout, self.index, self.bits)
    }

    /// The ways worth trying beside the plain one. The other forms need one plane at a time.
    fn other_ways(&self, whole: bool) -> Vec<Way> {
        let has_loop =
            self.spec.algorithm == Algorithm::Sc && (self.next.is_some() || self.erasure());
        let mut forms = vec![Form::Plain];
        if has_loop && self.planes == 1 && self.turns > 2 {
            forms.extend((!whole && !self.erasure()).then_some(Form::Unsigned));
            forms.push(Form::Packed);
        }
        let may_share = has_loop && self.words >= SharedLine::LEAST_WORDS;
        let ways = |&form| [false, true].map(|shares_line| Way { form, shares_line });
        let is_worthwhile = |way: &Way| *way != Way::PLAIN && (may_share || !way.shares_line);
        forms.iter().flat_map(ways).filter(is_worthwhile).collect()
    }

    fn deep(&self) -> bool {
        self.spec.pipeline == Pipeline::Deep
    }

    fn erasure(&self) -> bool {
        self.spec.input == Input::Erasure
    }

    /// Bits of one plane of LLRs in a word.
    fn plane_width(&self) -> usize {
        self.lanes * self.bits
    }

    fn about(&self, latency: Time, decided: Option<&Timetable>) -> String {
        let Self { planes, lanes, bits, turns, words, .. } = *self;
        let rhythm = match turns {
            1 => "A whole block comes on every clock.".into(),
            _ => format!("A block is {turns} turns of {}, last word first.", count(words, "word")),
        };
        format!(
            "Level {}: the ({},{}) local codes. {rhythm}\n\n\
             A word of llrs holds {} of {}, plane 0 lowest. An LLR is a sign above {} of magnitude. \
             The decisions are {} each and packed alike. They begin {} later{}.",
            self.index + 1,
            self.length(),
            self.length() - 1,
            count(planes, "plane"),
            count(lanes, "lane"),
            count(bits - 1, "bit"),
            if self.erasure() { "{sign, known}" } else { "one bit" },
            count(latency as usize, "clock"),
            match decided {
                None => "",
                Some(table) if !table.elastic => ", each turn in the slot in which it is decided",
                Some(_) =>
                    ", each turn in the slot in which it is decided. launch marks the slot in \
                            which a frame starts, and the other outputs say whose turn goes down",
            },
        )
    }
}

/// Bits of a decision: an erasure decoder's say whether they are known.
pub fn symbol_bits(spec: &Spec) -> usize {
    if spec.input == Input::Erasure { 2 } else { 1 }
}

/// All the levels, as level 1.
#[derive(Clone, Default)]
pub struct Levels {
    pub top: Rc<Module>,
    /// Where level 1 gives its turns as they are decided, and not as whole blocks.
    pub decided: Option<Timetable>,
    pub timetables: Vec<Timetable>,
    pub rings: Vec<Ring>,
}

/// What must be known of the levels before they can be placed in time. A level's phase depends on
/// the levels above it, and they on its latency, so they are built once to find out.
pub struct Outline<'a> {
    spec: &'a Spec,
    layout: &'a Layout,
    policy: Policy,
    /// Bits of an LLR that comes to level 1.
    bits: usize,
    /// Whether whole codewords are wanted, in order.
    whole: bool,
    /// For each level: how long after its own start it starts the next, and how its turns wait.
    levels: Vec<(Time, Way)>,
    /// If frames may start in any slot: the clocks by which level 1 must hear of one beforehand.
    pub lead: Option<Time>,
}

impl<'a> Outline<'a> {
    pub fn new(
        spec: &'a Spec,
        layout: &'a Layout,
        policy: Policy,
        bits: usize,
        whole: bool,
    ) -> Self {
        let mut outline =
            Self { spec, layout, policy, bits, whole, levels: Vec::new(), lead: None };
        let mut next = None;
        for index in (0..layout.lengths.len()).rev() {
            let trial = |way| {
                let (mut level, mut levels) =
                    (Level::new(&outline, index, next.clone(), way), Levels::default());
                outline.build_level(&mut level, 0, &mut levels);
                (way, level, levels.top)
            };
            let plain = trial(Way::PLAIN);
            let others = plain.1.other_ways(whole || index > 0).into_iter().map(trial);
            let weight = |(.., module): &(Way, Level, Rc<Module>)| module.cost.weight_with_bits();
            let (way, level, module) =
                others.fold(plain, |best, other| std::cmp::min_by_key(best, other, weight));
            outline.levels.insert(0, (level.next_start, way));
            (outline.lead, next) = (level.launch.map(|time| -time), Some(module));
        }
        outline
    }

    /// The levels for frames that start at `start`, and are announced at `launch`.
    pub fn build(&self, start: Time, launch: Option<Time>) -> Levels {
        let mut levels = Levels::default();
        for (index, &(_, way)) in self.levels.iter().enumerate().rev() {
            let next = (index + 1 < self.levels.len()).then(|| levels.top.clone());
            let mut level = Level { launch, ..Level::new(self, index, next, way) };
            let start = start + self.levels[..index].iter().map(|(lead, _)| lead).sum::<Time>();
            self.build_level(&mut level, start, &mut levels);
        }
        levels
    }

    fn build_level(&self, level: &mut Level, start: Time, levels: &mut Levels) {
        let mut m = Builder::new(&level.name(), "", self.policy);
        let llrs = m.input("llrs", level.planes * level.plane_width(), start);
        let (decisions, whose) = match level.spec.algorithm {
            Algorithm::Elias => (elias::build(&mut m, level, &llrs), None),
            Algorithm::Sc if level.next.is_none() && !level.erasure() => {
                (last::build(&mut m, level, &llrs), None)
            }
            Algorithm::Sc if level.turns == 1 => (row::unrolled(&mut m, level, &llrs), None),
            Algorithm::Sc => {
                fold::build(&mut m, level, &llrs, self.whole || level.index > 0, levels)
            }
        };
        m.output("decisions", &decisions);
        whose.iter().for_each(|whose| whose.output(&mut m));
        m.describe(level.about(decisions.time() - start, levels.decided.as_ref()));
        levels.top = m.finish();
    }
}
