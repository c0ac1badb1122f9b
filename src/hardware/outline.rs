//! What the datasheet and the manifest tell of a top module's inside.

use super::netlist::{BlockRam, Cost};
use super::stage::{Latency, Part, StageReport};
use super::top::TopModule;
use crate::interface::Top;

#[derive(Debug, Clone)]
pub(crate) struct Outline {
    pub top: Top,
    /// In the order of the data. A receiver or a transmitter lists only what it adds to its core.
    pub stages: Vec<StageReport>,
    /// The frames that the core's output buffer holds.
    pub frames: usize,
    /// The core's, for a frame that is not cut short.
    pub whole_frame_latency: Latency,
    /// Empty until the design is rendered.
    pub block_rams: Vec<BlockRam>,
}

impl Outline {
    pub(super) fn of_core(top: Top, core: &TopModule) -> Self {
        let (stages, frames) = (core.stages.clone(), core.frames);
        let whole_frame_latency = core.whole_frame_latency();
        Self { top, stages, frames, whole_frame_latency, block_rams: Vec::new() }
    }

    pub fn decoder_among(outlines: &[Self]) -> &Self {
        outlines.iter().find(|one| one.top == Top::Decoder).expect("every design has a decoder")
    }

    /// The blocks that its RAMs take, each RAM in the best of a block's `shapes`: depths and widths.
    pub fn blocks(&self, shapes: &[(usize, usize)]) -> usize {
        let blocks = |ram: &BlockRam| {
            let tiles = |&(depth, width)| ram.depth.div_ceil(depth) * ram.width.div_ceil(width);
            shapes.iter().map(tiles).min().unwrap_or(0)
        };
        self.block_rams.iter().map(blocks).sum()
    }

    /// For the receiver or the transmitter around `core`, which together have `latency` and `cost`.
    pub(super) fn of_link(top: Top, core: &TopModule, latency: Latency, cost: Cost) -> Self {
        let (name, inner) = match top {
            Top::Receiver => ("frame sync, descrambler", core.whole_frame_latency()),
            _ => ("marker, scrambler", core.latency()),
        };
        let latency =
            Latency { first: latency.first - inner.first, last: latency.last - inner.last };
        let cost = cost - core.component.cost();
        let stages = vec![StageReport { part: Part::Link(top), name, latency, cost }];
        Self { stages, ..Self::of_core(top, core) }
    }
}
