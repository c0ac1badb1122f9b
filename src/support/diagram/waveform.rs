//! A timing diagram: a row for each signal, and a column for each clock or each run of clocks.

use super::{Canvas, Font, MARGIN, Paint, label_width};
use crate::Result;

const COLUMN: usize = 46;
const HEIGHT: usize = 20;
const PITCH: usize = 30;
const SPAN_PITCH: usize = 28;
const TOP: usize = 42;
/// Half the width of a change of state.
const SLOPE: usize = 3;
const GROUND: Paint = Paint { fill: "#fff", stroke: "none", dashed: false };
const UNDER_HIGH: Paint = Paint { fill: "#fdeed3", ..GROUND };
const GUIDE: Paint = Paint { fill: "none", stroke: "#0072b2", dashed: true };

/// A signal during one column.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum State {
    Low,
    High,
    /// One period of the clock, which rises as the column begins.
    Clock,
    /// Any value, or several.
    Any,
    /// A value with its name. Neighbours of one name are drawn as one.
    Data(String),
}

impl From<bool> for State {
    fn from(is_high: bool) -> Self {
        if is_high { Self::High } else { Self::Low }
    }
}

/// A measure below the signals, between two edges of columns.
struct Span {
    from: usize,
    to: usize,
    text: String,
}

pub(crate) struct Waveform<const SIGNALS: usize> {
    title: String,
    names: [&'static str; SIGNALS],
    columns: Vec<[State; SIGNALS]>,
    /// The columns that stand for any number of clocks.
    breaks: Vec<usize>,
    spans: Vec<Span>,
}

impl<const SIGNALS: usize> Waveform<SIGNALS> {
    pub fn new(title: String, names: [&'static str; SIGNALS]) -> Self {
        Self { title, names, columns: Vec::new(), breaks: Vec::new(), spans: Vec::new() }
    }

    /// Adds a column, and returns the edge that ends it.
    pub fn push(&mut self, states: [State; SIGNALS]) -> usize {
        self.columns.push(states);
        self.columns.len()
    }

    /// The same for a run of clocks that is left out.
    pub fn skip(&mut self, states: [State; SIGNALS]) -> usize {
        self.breaks.push(self.columns.len());
        self.push(states)
    }

    /// Measures the time between two edges.
    pub fn span(&mut self, from: usize, to: usize, text: String) {
        self.spans.push(Span { from, to, text });
    }

    fn x(&self, edge: usize) -> usize {
        let names = self.names.iter().map(|name| label_width(name)).max().unwrap_or(0);
        MARGIN + names + 10 + edge * COLUMN
    }

    pub fn svg(&self) -> Result<String> {
        let bottom = TOP + SIGNALS * PITCH;
        let texts = self.spans.iter().map(|span| self.x(span.from) + 10 + label_width(&span.text));
        let ends = [self.x(self.columns.len()), MARGIN + label_width(&self.title)];
        let width = texts.chain(ends).max().unwrap_or(0) + MARGIN;
        let height = bottom + self.spans.len() * SPAN_PITCH + MARGIN;
        let mut canvas = Canvas::new(&self.title, width, height);

        // The guides lie behind all else.
        let rule = |index: usize| bottom + (index + 1) * SPAN_PITCH - 8;
        for (index, span) in self.spans.iter().enumerate() {
            for edge in [span.from, span.to] {
                canvas.draw(format!("M{} {}V{}", self.x(edge), TOP - 4, rule(index) + 4), GUIDE);
            }
        }
        for (index, Span { from, to, text }) in self.spans.iter().enumerate() {
            let (left, right, y) = (self.x(*from), self.x(*to), rule(index));
            canvas.rectangle(left + 8, y - 18, label_width(text), 15, GROUND);
            canvas.write(left + 10, y - 6, Font::LEFT, text);
            canvas.draw(format!("M{left} {y}H{right}"), Paint::LINE);
            canvas.arrowhead(left, y, false);
            canvas.arrowhead(right, y, true);
        }
        for (signal, name) in self.names.iter().enumerate() {
            let top = TOP + signal * PITCH;
            canvas.write(self.x(0) - 10, top + 14, Font::RIGHT, name);
            self.draw_signal(&mut canvas, signal, top);
            for &column in &self.breaks {
                let corner = format!("M{} {}", self.x(column) + COLUMN / 2 + 1, top - 3);
                canvas.draw(format!("{corner}l-6 26h5l6-26z"), GROUND);
                canvas.draw(format!("{corner}l-6 26m5 0l6-26"), Paint::LINE);
            }
        }
        canvas.svg()
    }

    fn draw_signal(&self, canvas: &mut Canvas, signal: usize, top: usize) {
        let states: Vec<&State> = self.columns.iter().map(|column| &column[signal]).collect();
        let (bottom, middle, mut edge) = (top + HEIGHT, top + HEIGHT / 2, 0);
        for run in states.chunk_by(|a, b| a == b && **a != State::Clock) {
            let (left, right) = (self.x(edge), self.x(edge + run.len()));
            let (start, end) = (left + SLOPE, right - SLOPE);
            let bus = format!(
                "M{left} {middle}L{start} {top}H{end}L{right} {middle}L{end} {bottom}H{start}z"
            );
            match run[0] {
                State::Clock => {
                    let half = COLUMN / 2;
                    canvas.draw(
                        format!("M{left} {bottom}V{top}h{half}V{bottom}h{half}"),
                        Paint::LINE,
                    );
                }
                State::Any => canvas.draw(bus, Paint::filled("#e3e3e3")),
                State::Data(name) => {
                    canvas.draw(bus, Paint::filled("#dcecf7"));
                    // The name keeps clear of a break's mark.
                    let clear = (edge..edge + run.len()).take_while(|at| !self.breaks.contains(at));
                    let width = clear.count().max(1) * COLUMN;
                    canvas.write(left + width / 2, top + 14, Font::CENTRED, name);
                }
                State::Low | State::High => {
                    let y = if *run[0] == State::High { top } else { bottom };
                    if y == top {
                        canvas.rectangle(start, top, end - start, HEIGHT, UNDER_HIGH);
                    }
                    let first = if edge == 0 { y } else { middle };
                    let last = if edge + run.len() == states.len() { y } else { middle };
                    let path = format!("M{left} {first}L{start} {y}H{end}L{right} {last}");
                    canvas.draw(path, Paint::LINE);
                }
            }
            edge += run.len();
        }
    }
}
