//! The block diagram of a core: its stages, each with its latency and its RAM.

use crate::hardware::{FRAMER, Outline, Part, StageReport};
use crate::interface::{Core, Top};
use crate::spec::Family;
use crate::support::diagram::{Block, BlockDiagram, Group};
use crate::support::text::count;
use crate::{Result, Spec};

/// The stages that a frame passes in `core`, and in the receiver or the transmitter around it.
fn stages(core: Core, outlines: &[Outline]) -> Vec<StageReport> {
    let order = match core {
        Core::Decoder => [Top::Receiver, Top::Decoder],
        Core::Encoder => [Top::Encoder, Top::Transmitter],
    };
    let present =
        order.iter().filter_map(|&top| outlines.iter().find(|outline| outline.top == top));
    let mut stages: Vec<_> = present.flat_map(|outline| outline.stages.iter().copied()).collect();
    // The others are only wiring.
    stages.retain(|stage| stage.latency.first != 0 || stage.cost.ram_bits > 0);
    stages
}

fn block(stage: &StageReport, with_blocks: bool) -> Block {
    let StageReport { name, latency, cost, .. } = *stage;
    let clocks = |cycles| count(cycles as usize, "clock");
    let bits = count(cost.ram_bits, "bit");
    let facts = match (cost.ram_bits, if with_blocks { cost.blocks } else { 0 }) {
        _ if name == FRAMER && latency.last < latency.first => {
            [clocks(latency.last), format!("{} if cut short", latency.first)]
        }
        (0, _) => [clocks(latency.first), String::new()],
        (_, 0) => [clocks(latency.first), format!("{bits} of RAM")],
        (_, blocks) => [clocks(latency.first), format!("{bits}, {}", count(blocks, "block"))],
    };
    Block { name: name.into(), facts }
}

fn group(stages: &[StageReport], with_blocks: bool) -> Group {
    let (name, fill) = match stages[0].part {
        Part::InputPort => ("input port".into(), "#dcecf7"),
        Part::Datapath => ("datapath".into(), "#fdeed3"),
        Part::OutputPort => ("output port".into(), "#dff2e8"),
        Part::Link(top) => (format!("only in the {}", top.name()), "#f5e3ee"),
    };
    Group { name, fill, blocks: stages.iter().map(|stage| block(stage, with_blocks)).collect() }
}

pub(super) fn svg(spec: &Spec, core: Core, outlines: &[Outline]) -> Result<String> {
    // A stage's estimate is in blocks of 18 kbit, on a part that has LUT RAM.
    let with_blocks = spec.lut_ram && !matches!(spec.family, Family::Altera | Family::Ice40);
    let stages = stages(core, outlines);
    let groups = stages.chunk_by(|a, b| a.part == b.part).map(|part| group(part, with_blocks));
    let groups = groups.collect();
    let title = format!("The {}'s stages, with their latency and RAM", core.name());
    BlockDiagram { title, input: "s_axis", output: "m_axis", groups }.svg()
}
