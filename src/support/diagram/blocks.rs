//! A chain of blocks, in rows that read like lines of text.

use super::{Canvas, Font, MARGIN, Paint, label_width};
use crate::Result;

const WIDTH: usize = 154;
const HEIGHT: usize = 66;
const GAP: usize = 22;
const ROW_PITCH: usize = HEIGHT + 46;
const MOST_IN_A_ROW: usize = 4;
/// Room at each end of a row, for the stream's name.
const END: usize = 64;
const TOP: usize = 58;
const LINE_PITCH: usize = 16;

pub(crate) struct Block {
    pub name: String,
    pub facts: [String; 2],
}

/// Blocks that share a colour, and begin a row.
pub(crate) struct Group {
    pub name: String,
    pub fill: &'static str,
    pub blocks: Vec<Block>,
}

pub(crate) struct BlockDiagram {
    pub title: String,
    pub input: &'static str,
    pub output: &'static str,
    pub groups: Vec<Group>,
}

fn left(column: usize) -> usize {
    MARGIN + END + column * (WIDTH + GAP)
}

impl BlockDiagram {
    pub fn svg(&self) -> Result<String> {
        let rows: Vec<(usize, &[Block])> = (self.groups.iter().enumerate())
            .flat_map(|(index, group)| {
                group.blocks.chunks(MOST_IN_A_ROW).map(move |row| (index, row))
            })
            .collect();
        let columns = rows.iter().map(|(_, row)| row.len()).max().unwrap_or(0);
        let width = (left(columns) - GAP + END).max(MARGIN + label_width(&self.title)) + MARGIN;
        let height = TOP + rows.len() * ROW_PITCH - (ROW_PITCH - HEIGHT) + MARGIN;
        let mut canvas = Canvas::new(&self.title, width, height);

        for (index, &(group, blocks)) in rows.iter().enumerate() {
            let top = TOP + index * ROW_PITCH;
            if index == 0 || rows[index - 1].0 != group {
                canvas.write(left(0), top - 7, Font::LEFT, &self.groups[group].name);
            }
            for (column, block) in blocks.iter().enumerate() {
                block.draw(&mut canvas, left(column), top, self.groups[group].fill);
            }
            let (right, middle) = (left(blocks.len()) - GAP, top + HEIGHT / 2);
            if index == 0 {
                canvas.write(left(0) - GAP - 4, middle + 4, Font::RIGHT, self.input);
            }
            if index + 1 < rows.len() {
                let (under, start) = (top + HEIGHT + 16, left(0) - GAP);
                let path =
                    format!("M{right} {middle}h{}V{under}H{start}V{}", GAP / 2, middle + ROW_PITCH);
                canvas.draw(path, Paint::LINE);
            } else {
                arrow(&mut canvas, right + GAP, middle);
                canvas.write(right + GAP + 4, middle + 4, Font::LEFT, self.output);
            }
        }
        canvas.svg()
    }
}

impl Block {
    /// With the arrow into it.
    fn draw(&self, canvas: &mut Canvas, x: usize, y: usize, fill: &'static str) {
        arrow(canvas, x, y + HEIGHT / 2);
        canvas.rectangle(x, y, WIDTH, HEIGHT, Paint::filled(fill));
        canvas.write(x + WIDTH / 2, y + 20, Font::CENTRED.bold(), &self.name);
        for (line, fact) in self.facts.iter().enumerate().filter(|(_, fact)| !fact.is_empty()) {
            canvas.write(x + WIDTH / 2, y + 39 + line * LINE_PITCH, Font::CENTRED, fact);
        }
    }
}

/// Across a gap, with its tip at (`x`, `y`).
fn arrow(canvas: &mut Canvas, x: usize, y: usize) {
    canvas.draw(format!("M{x} {y}h-{GAP}"), Paint::LINE);
    canvas.arrowhead(x, y, true);
}
