//! From a checked spec to Verilog. Each module here uses only those that follow it:
//!
//! 1. `plan` chooses among the builds of `decoder` and `encoder`, and puts any `link` around them.
//! 2. `outline` sums up a `top`, which joins a core's own logic to the two `ports`.
//! 3. The decoder's `datapath`: `input_buffer`, `passes`, `level`, `ensemble` and `collector`.
//! 4. What they share: `reorder`, `local_codes`, `control`, `stage` and `parts`.
//! 5. `schedule` and `netlist`, which are data.
//!
//! docs/generator.md draws the whole, and has the glossary.

mod collector;
mod control;
mod datapath;
mod decoder;
mod encoder;
mod ensemble;
mod input_buffer;
mod level;
mod link;
mod local_codes;
mod netlist;
mod outline;
mod parts;
mod passes;
mod plan;
mod ports;
mod reorder;
mod schedule;
mod stage;
#[cfg(test)]
mod tests;
mod top;

pub(crate) use link::{receiver_mend, transmitter_mend};
pub(crate) use netlist::BlockRam;
pub(crate) use netlist::area::BLOCK_SHAPES;
pub(crate) use netlist::verilog::VerilogFile;
pub(crate) use netlist::verilog::simulation_models;
pub(crate) use outline::Outline;
pub(crate) use plan::{Design, Figures, Rendered};
pub(crate) use stage::{FRAMER, Part, StageReport};
