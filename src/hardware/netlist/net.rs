//! A value in a module: its Verilog text, its width and the clock on which it is there.

use std::ops::Range;

/// A clock cycle. In a module that repeats, the one on which the first word of a block is there.
pub type Time = i64;

/// A count of clocks as a span of time.
pub fn clocks(count: usize) -> Time {
    count as Time
}

/// The bits that tell `count` values apart.
pub fn bits_for(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}

/// When a value is there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum When {
    /// A constant, or a handshake that belongs to no pipeline stage.
    Always,
    At(Time),
    /// Made of values from different clocks: a fault of the generator.
    Skewed,
}

impl When {
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Always, when) | (when, Self::Always) => when,
            _ if self == other => self,
            _ => Self::Skewed,
        }
    }
}

/// Some bits of a declared wire.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Span {
    pub wire: String,
    pub bits: Range<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Form {
    /// A wire, or a slice of one.
    Wire,
    /// Needs no brackets as an operand.
    Closed,
    Open,
}

#[derive(Debug, Clone)]
pub struct Net {
    pub text: String,
    pub width: usize,
    pub when: When,
    pub reads: Vec<Span>,
    form: Form,
}

impl Net {
    pub(super) fn wire(name: &str, width: usize, when: When) -> Self {
        let reads = vec![Span { wire: name.into(), bits: 0..width }];
        Self { text: name.into(), width, when, reads, form: Form::Wire }
    }

    fn literal(text: String, width: usize) -> Self {
        Self { text, width, when: When::Always, reads: Vec::new(), form: Form::Closed }
    }

    pub fn bit(value: bool) -> Self {
        Self::number(1, value.into())
    }

    pub fn number(width: usize, value: usize) -> Self {
        Self::literal(format!("{width}'{}{value}", if width == 1 { 'b' } else { 'd' }), width)
    }

    pub fn hex(width: usize, value: u64) -> Self {
        Self::literal(format!("{width}'h{value:00$x}", width.div_ceil(4)), width)
    }

    pub fn zeros(width: usize) -> Self {
        Self::number(width, 0)
    }

    /// `lanes` values that change no check: a positive sign and the largest magnitude.
    pub fn neutral(lanes: usize, bits: usize) -> Self {
        let lane = Self::literal(format!("{bits}'b0{}", "1".repeat(bits - 1)), bits);
        if bits == 1 { Self::zeros(lanes) } else { lane.repeat(lanes) }
    }

    fn of(operands: &[&Net], text: String, width: usize, form: Form) -> Self {
        let when = operands.iter().fold(When::Always, |when, net| when.and(net.when));
        let reads = operands.iter().flat_map(|net| net.reads.iter().cloned()).collect();
        Self { text, width, when, reads, form }
    }

    pub fn time(&self) -> Time {
        if let When::At(time) = self.when { time } else { 0 }
    }

    /// The same wires, counted as the value of another clock.
    pub fn timed(&self, time: Time) -> Self {
        Self { when: When::At(time), ..self.clone() }
    }

    pub fn untimed(&self) -> Self {
        Self { when: When::Always, ..self.clone() }
    }

    pub fn is_constant(&self) -> bool {
        self.reads.is_empty()
    }

    pub fn is(&self, value: bool) -> bool {
        self.text == Self::bit(value).text
    }

    pub(super) fn is_wire(&self) -> bool {
        self.form == Form::Wire
    }

    fn operand(&self) -> String {
        if self.form == Form::Open { format!("({})", self.text) } else { self.text.clone() }
    }

    /// `width` bits of a wire, from bit `low` up.
    pub fn slice(&self, low: usize, width: usize) -> Self {
        if width == self.width {
            return self.clone();
        }
        if width == 0 {
            return Self::zeros(0);
        }
        // A slice of anything else names no wire, so no module will read it.
        let whole = Span { wire: self.text.clone(), bits: 0..self.width };
        let span = if self.is_wire() { &self.reads[0] } else { &whole };
        let low = span.bits.start + low;
        let text = match width {
            1 => format!("{}[{low}]", span.wire),
            _ => format!("{}[{}:{low}]", span.wire, low + width - 1),
        };
        let reads = vec![Span { wire: span.wire.clone(), bits: low..low + width }];
        Self { text, width, when: self.when, reads, form: Form::Wire }
    }

    /// The `index`-th of a wire's pieces of `width` bits.
    pub fn piece(&self, index: usize, width: usize) -> Self {
        self.slice(index * width, width)
    }

    /// The parts side by side, the first in the lowest bits.
    pub fn join<'a>(parts: impl IntoIterator<Item = &'a Net>) -> Self {
        let parts: Vec<&Net> = parts.into_iter().filter(|part| part.width > 0).collect();
        match parts.as_slice() {
            [] => Self::zeros(0),
            [only] => (*only).clone(),
            _ => {
                let texts: Vec<&str> = parts.iter().rev().map(|part| part.text.as_str()).collect();
                let width = parts.iter().map(|part| part.width).sum();
                Self::of(&parts, format!("{{{}}}", texts.join(", ")), width, Form::Closed)
            }
        }
    }

    /// Cut, or filled with zeros, to `width`.
    pub fn resize(&self, width: usize) -> Self {
        match width.checked_sub(self.width) {
            Some(more) => Self::join([self, &Self::zeros(more)]),
            None => self.slice(0, width),
        }
    }

    pub fn repeat(&self, times: usize) -> Self {
        if times == 1 {
            return self.clone();
        }
        Self::of(&[self], format!("{{{times}{{{}}}}}", self.text), self.width * times, Form::Closed)
    }

    fn binary(&self, operator: &str, other: &Net, width: usize) -> Self {
        let text = format!("{} {operator} {}", self.operand(), other.operand());
        Self::of(&[self, other], text, width, Form::Open)
    }

    pub fn xor(&self, other: &Net) -> Self {
        self.binary("^", other, self.width)
    }

    pub fn and(&self, other: &Net) -> Self {
        self.binary("&", other, self.width)
    }

    pub fn plus(&self, other: &Net) -> Self {
        self.binary("+", other, self.width)
    }

    /// The XOR of one or more words.
    pub fn sum(terms: &[Net]) -> Self {
        if let [only] = terms {
            return only.clone();
        }
        let texts: Vec<String> = terms.iter().map(Net::operand).collect();
        Self::of(&terms.iter().collect::<Vec<_>>(), texts.join(" ^ "), terms[0].width, Form::Open)
    }

    /// The XOR of the bits of a wire that `mask` picks.
    pub fn parity(&self, mask: u64) -> Self {
        let picked = (0..self.width).filter(|bit| mask >> bit & 1 == 1);
        match mask.count_ones() {
            0 => Self::bit(false),
            1..=3 => Self::sum(&picked.map(|bit| self.slice(bit, 1)).collect::<Vec<_>>()),
            _ => self.binary("&", &Self::hex(self.width, mask), self.width).unary("^", 1),
        }
    }

    fn unary(&self, operator: &str, width: usize) -> Self {
        Self::of(&[self], format!("{operator}{}", self.operand()), width, Form::Open)
    }

    pub fn nonzero(&self) -> Self {
        if self.width == 1 { self.clone() } else { self.unary("|", 1) }
    }

    pub fn inverted(&self) -> Self {
        self.unary("~", self.width)
    }

    pub fn less(&self, other: &Net) -> Self {
        self.binary("<", other, 1)
    }

    pub fn equals(&self, other: &Net) -> Self {
        self.binary("==", other, 1)
    }

    pub fn shifted_up(&self, places: &Net) -> Self {
        if places.width == 0 { self.clone() } else { self.binary("<<", places, self.width) }
    }

    pub fn not(&self) -> Self {
        if self.is_constant() {
            return Self::bit(self.is(false));
        }
        Self::of(&[self], format!("!{}", self.operand()), 1, Form::Open).closed_if(self.is_wire())
    }

    fn closed_if(self, closed: bool) -> Self {
        if closed { Self { form: Form::Closed, ..self } } else { self }
    }

    /// The AND of some flags.
    pub fn all<'a>(flags: impl IntoIterator<Item = &'a Net>) -> Self {
        Self::fold_flags(flags, " && ", true)
    }

    /// The OR of some flags.
    pub fn any<'a>(flags: impl IntoIterator<Item = &'a Net>) -> Self {
        Self::fold_flags(flags, " || ", false)
    }

    fn fold_flags<'a>(
        flags: impl IntoIterator<Item = &'a Net>,
        operator: &str,
        idle: bool,
    ) -> Self {
        let flags: Vec<&Net> = flags.into_iter().filter(|flag| !flag.is(idle)).collect();
        match flags.as_slice() {
            _ if flags.iter().any(|flag| flag.is(!idle)) => Self::bit(!idle),
            [] => Self::bit(idle),
            [only] => (*only).clone(),
            _ => {
                let texts: Vec<String> = flags.iter().map(|flag| flag.operand()).collect();
                Self::of(&flags, texts.join(operator), 1, Form::Open)
            }
        }
    }

    /// `yes` where this flag is set, else `no`.
    pub fn pick(&self, yes: &Net, no: &Net) -> Self {
        if self.is(true) || yes.text == no.text {
            return yes.clone();
        }
        if self.is(false) {
            return no.clone();
        }
        let text = format!("{} ? {} : {}", self.operand(), yes.operand(), no.operand());
        Self::of(&[self, yes, no], text, yes.width, Form::Open)
    }
}
