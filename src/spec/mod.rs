//! The checked design: every key of a spec, with its default filled in.

mod choice;
mod crc;
mod document;
mod frame;
mod keys;
mod link;
pub(crate) mod members;
mod name;
mod read;
#[cfg(test)]
mod tests;

use crate::Result;
use crate::support::text;
pub(crate) use crc::Crc;
use document::Document;
pub(crate) use frame::FrameLayout;
pub(crate) use keys::{FULL_SCALES, MAX_N, schema};
pub(crate) use link::Link;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The largest spec file.
const MAX_BYTES: usize = 1 << 20;

/// Which axis of the codeword array runs fastest on the wire and in files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Order {
    RowMajor,
    ColumnMajor,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Algorithm {
    Sc,
    Elias,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Input {
    Soft,
    Erasure,
}

/// Trades clock against latency. The decoded bits are the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Pipeline {
    Deep,
    Shallow,
}

/// The FPGAs for which delay lines and RAM hints are written. The decoded bits are the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Portable,
    Amd,
    Altera,
    /// Lattice's parts with distributed RAM: all but the iCE40.
    Lattice,
    Gowin,
    Ice40,
    /// As `Lattice`, with the ECP5's own block RAM and its output register.
    Ecp5,
}

impl Family {
    /// The default of `lut_ram`.
    pub fn has_lut_ram(self) -> bool {
        self != Self::Ice40
    }

    /// The size of its block RAMs.
    pub fn block_kbit(self) -> usize {
        match self {
            Self::Ice40 => 4,
            Self::Altera => 10,
            _ => 18,
        }
    }
}

/// What `tlast` ends: each frame, or a run of whole frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tlast {
    Frame,
    Packet,
}

/// Whose faults `m_axis_tuser[1:0]` shows: the frame's own, or also those earlier in its packet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flags {
    Frame,
    Packet,
}

/// The received value that gives the largest LLR, where a clean symbol is ±1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct FullScale(f64);

// It lies in `FULL_SCALES`, so it is never NaN.
impl Eq for FullScale {}

/// A code, its arithmetic and its stream ports.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Spec {
    pub(crate) name: String,
    pub(crate) family: Family,
    pub(crate) lut_ram: bool,
    pub(crate) lengths: Vec<usize>,
    pub(crate) order: Order,
    pub(crate) crc: Crc,
    pub(crate) payload: usize,
    /// 2 with erasure input, as are `internal_bits` and the default `lane_bits`.
    pub(crate) bits: usize,
    pub(crate) internal_bits: usize,
    pub(crate) full_scale: Option<FullScale>,
    pub(crate) lanes: usize,
    pub(crate) message_lanes: usize,
    pub(crate) lane_bits: usize,
    pub(crate) id_bits: usize,
    pub(crate) encoder_lanes: usize,
    pub(crate) tlast: Tlast,
    pub(crate) tkeep: bool,
    pub(crate) corrections: bool,
    /// Only where it differs from the default; see [`Self::encoder_interval`].
    pub(crate) encoder_interval: Option<usize>,
    pub(crate) flags: Flags,
    pub(crate) algorithm: Algorithm,
    pub(crate) input: Input,
    pub(crate) ensemble: usize,
    pub(crate) iterations: usize,
    /// The decoder's; see [`Self::encoder_interval`].
    pub(crate) interval: usize,
    pub(crate) pipeline: Pipeline,
    pub(crate) link: Option<Link>,
}

impl Spec {
    /// Reads a spec from a file in UTF-8, UTF-16 or Windows-1252. `-` is standard input.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        read::spec(&Document::parse(&text::read_at_most(path, MAX_BYTES)?, &text::name(path))?)
    }

    /// Reads a spec from TOML text.
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > MAX_BYTES {
            return Err(text::too_large("the spec", MAX_BYTES));
        }
        read::spec(&Document::parse(text, "spec")?)
    }

    /// The spec with its defaults written out. It parses back to an equal spec. `lut_ram`,
    /// `full_scale`, `encoder_interval`, `flags` and `[link]` are there only where they change something.
    pub fn to_toml(&self) -> String {
        let Self { name, family, lengths, order, crc, payload, bits, internal_bits, .. } = self;
        let Self { lanes, message_lanes, lane_bits, id_bits, .. } = self;
        let Self { encoder_lanes, tlast, tkeep, corrections, .. } = self;
        let Self { algorithm, input, ensemble, iterations, interval, pipeline, .. } = self;
        let line = |key: &str, value: Option<String>| {
            value.map(|value| format!("{key} = {value}\n")).unwrap_or_default()
        };
        let lut_ram = (self.lut_ram != family.has_lut_ram()).then(|| self.lut_ram.to_string());
        let lut_ram = line("lut_ram", lut_ram);
        let full_scale = line("full_scale", self.full_scale().map(|scale| format!("{scale:?}")));
        let encoder_interval =
            line("encoder_interval", self.encoder_interval.map(|clocks| clocks.to_string()));
        let flags =
            line("flags", (self.flags != Flags::Frame).then(|| format!("\"{}\"", self.flags)));
        let link = self.link.map(|link| format!("\n{}", link.to_toml())).unwrap_or_default();
        let llr = match input {
            Input::Soft => {
                format!("[llr]\nbits = {bits}\ninternal_bits = {internal_bits}\n{full_scale}\n")
            }
            Input::Erasure => String::new(),
        };
        format!(
            "name = \"{name}\"\nfamily = \"{family}\"\n{lut_ram}\n\
             [code]\nlengths = {lengths:?}\norder = \"{order}\"\n\n\
             [frame]\ncrc = \"{crc}\"\npayload = {payload}\n\n\
             {llr}\
             [stream]\nlanes = {lanes}\nmessage_lanes = {message_lanes}\n\
             lane_bits = {lane_bits}\nid_bits = {id_bits}\nencoder_lanes = {encoder_lanes}\n\
             tlast = \"{tlast}\"\ntkeep = {tkeep}\ncorrections = {corrections}\n\
             {encoder_interval}{flags}\n\
             [decoder]\nalgorithm = \"{algorithm}\"\ninput = \"{input}\"\n\
             ensemble = {ensemble}\niterations = {iterations}\n\
             interval = {interval}\npipeline = \"{pipeline}\"\n{link}"
        )
    }

    /// The prefix of every module and file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The symbols of a frame on the channel: the codeword, less the known zeros that a short
    /// payload leaves at its start.
    pub fn n(&self) -> usize {
        self.frame().sent
    }

    /// The user's bits in a frame: the payload.
    pub fn k(&self) -> usize {
        self.payload
    }

    /// The length of the whole code.
    pub(crate) fn code_n(&self) -> usize {
        self.lengths.iter().product()
    }

    /// The message bits of the whole code: the zeros, the payload and the CRC.
    pub(crate) fn code_k(&self) -> usize {
        self.lengths.iter().map(|length| length - 1).product()
    }

    /// Where the zeros, the payload and the CRC lie, and which symbols are sent.
    pub(crate) fn frame(&self) -> FrameLayout<'_> {
        FrameLayout::new(&self.lengths, self.crc, self.payload)
    }

    /// The `full_scale` key. Where it is not set, each command has a rule of its own.
    pub(crate) fn full_scale(&self) -> Option<f64> {
        self.full_scale.map(|scale| scale.0)
    }

    /// The spec with that key set, to a value in [`FULL_SCALES`].
    pub(crate) fn with_full_scale(&self, full_scale: f64) -> Self {
        Self { full_scale: Some(FullScale(full_scale)), ..self.clone() }
    }

    /// Clocks a frame in the encoder. By default it is at line rate when the decoder is.
    pub(crate) fn encoder_interval(&self) -> usize {
        let line_rate = self.encoder_beats().max(self.message_beats());
        let is_slowed = self.interval > self.codeword_beats().max(self.message_beats());
        self.encoder_interval.unwrap_or(if is_slowed {
            line_rate.max(self.interval)
        } else {
            line_rate
        })
    }

    /// Beats of a frame on the encoder's output.
    fn encoder_beats(&self) -> usize {
        self.n().div_ceil(self.encoder_lanes)
    }

    /// Whether the codeword's axes lie on the wire in another order than the levels'.
    pub(crate) fn is_transposed(&self) -> bool {
        self.order == Order::ColumnMajor && self.lengths.len() > 1
    }

    /// Beats of a frame on the decoder's input.
    pub(crate) fn codeword_beats(&self) -> usize {
        self.n().div_ceil(self.lanes)
    }

    /// Beats of a frame on a message port.
    pub(crate) fn message_beats(&self) -> usize {
        self.k().div_ceil(self.message_lanes)
    }
}
