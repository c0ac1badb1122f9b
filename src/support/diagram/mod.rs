//! Block diagrams and timing diagrams, as SVG.
//!
//! Each has a white ground of its own, so it reads the same on a light page and on a dark one.
//! Coordinates are whole pixels, so it has the same bytes on every machine.

mod blocks;
mod waveform;

use super::{font, template};
use crate::Result;
use askama::Template;
pub(crate) use blocks::{Block, BlockDiagram, Group};
pub(crate) use waveform::{State, Waveform};

const MARGIN: usize = 16;
const INK: &str = "#333";

#[derive(Clone, Copy)]
struct Paint {
    fill: &'static str,
    stroke: &'static str,
    dashed: bool,
}

impl Paint {
    const LINE: Self = Self::filled("none");
    const SOLID: Self = Self::filled(INK);

    const fn filled(fill: &'static str) -> Self {
        Self { fill, stroke: INK, dashed: false }
    }
}

#[derive(Clone, Copy)]
struct Font {
    anchor: &'static str,
    bold: bool,
}

impl Font {
    const LEFT: Self = Self { anchor: "start", bold: false };
    const CENTRED: Self = Self { anchor: "middle", bold: false };
    const RIGHT: Self = Self { anchor: "end", bold: false };

    const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }
}

/// A line of text, placed by its baseline.
struct Label {
    x: usize,
    y: usize,
    font: Font,
    text: String,
}

#[derive(Template)]
#[template(path = "plot/diagram.svg")]
struct Canvas {
    title: String,
    width: usize,
    height: usize,
    /// SVG paths, the lowest first. Labels lie over all of them.
    shapes: Vec<(String, Paint)>,
    labels: Vec<Label>,
}

impl Canvas {
    /// With the title in its top left corner, in the first 32 pixels.
    fn new(title: &str, width: usize, height: usize) -> Self {
        let (shapes, labels) = Default::default();
        let mut canvas = Self { title: title.into(), width, height, shapes, labels };
        canvas.write(MARGIN, 24, Font::LEFT.bold(), title);
        canvas
    }

    fn draw(&mut self, path: String, paint: Paint) {
        self.shapes.push((path, paint));
    }

    fn write(&mut self, x: usize, y: usize, font: Font, text: &str) {
        self.labels.push(Label { x, y, font, text: text.into() });
    }

    fn rectangle(&mut self, x: usize, y: usize, width: usize, height: usize, paint: Paint) {
        self.draw(format!("M{x} {y}h{width}v{height}h-{width}z"), paint);
    }

    /// An arrowhead with its tip at (`x`, `y`).
    fn arrowhead(&mut self, x: usize, y: usize, points_right: bool) {
        let back = if points_right { -6 } else { 6 };
        self.draw(format!("M{x} {y}l{back}-3v6z"), Paint::SOLID);
    }

    fn svg(&self) -> Result<String> {
        template::render(self)
    }
}

/// The pixels that a label takes, in the template's font size.
fn label_width(text: &str) -> usize {
    (12.0 * font::text_width(text)).ceil() as usize
}
