//! The folder's README.md, and its pictures.

mod blocks;
mod link;
mod memory;
#[cfg(test)]
mod tests;
mod timing;

use super::Files;
use crate::analysis::Code;
use crate::hardware::{Figures, Outline};
use crate::interface::{Core, Field, Interface, Port, Signal, Top};
use crate::sim::DEFAULT_FULL_SCALE;
use crate::spec::members::{AxisMap, members};
use crate::spec::{Algorithm, Crc, Input, Order, Tlast};
use crate::support::numbers::significant;
use crate::support::template::expand;
use crate::{Error, Result, Spec, model};
use askama::Template;

/// The first bytes of the payload that shows the packing.
const EXAMPLE: u16 = u16::from_le_bytes([0xc5, 0x3a]);

#[derive(Template)]
#[template(path = "datasheet/README.md", escape = "none")]
struct Datasheet<'a> {
    spec: &'a Spec,
    figures: &'a Figures,
    outlines: &'a [Outline],
    decoder_outline: &'a Outline,
    name: &'a str,
    cores: Vec<Interface>,
    /// The section on the link.
    link: Option<String>,
    erasure: bool,
    /// For each member of an ensemble, what each level sees.
    members: Vec<Vec<String>>,
}

pub(super) fn files(spec: &Spec, figures: &Figures, outlines: &[Outline]) -> Result<Files> {
    let decoder = Outline::decoder_among(outlines);
    let mut pictures = vec![
        ("decoder", blocks::svg(spec, Core::Decoder, outlines)?),
        ("encoder", blocks::svg(spec, Core::Encoder, outlines)?),
        ("frame", timing::frame(spec, decoder)?),
        ("stall", timing::stall(spec, decoder)?),
    ];
    if let Some((link, figures)) = spec.link.zip(figures.link) {
        pictures.push(("link", timing::link(spec, link, figures.lock_latency)?));
    }
    let pictures = pictures.into_iter().map(|(name, svg)| (format!("pictures/{name}.svg"), svg));
    Ok(pictures.chain([("README.md".into(), text(spec, figures, outlines)?)]).collect())
}

fn text(spec: &Spec, figures: &Figures, outlines: &[Outline]) -> Result<String> {
    let members = members(&spec.lengths, spec.ensemble)?;
    let failed = |e| Error::new(format!("cannot make the datasheet: {e}"));
    let datasheet = Datasheet {
        spec,
        figures,
        outlines,
        decoder_outline: Outline::decoder_among(outlines),
        name: &spec.name,
        cores: Top::interfaces(spec),
        link: link::render(spec, figures).transpose().map_err(failed)?,
        erasure: spec.input == Input::Erasure,
        members: members.iter().map(|member| member.iter().map(describe).collect()).collect(),
    };
    let text = expand(&datasheet).map_err(failed)?;
    Ok(format!("{}\n", text.trim_end()))
}

fn describe(map: &AxisMap) -> String {
    let reversed = if map.reversed { ", reversed" } else { "" };
    let shift = if map.shift > 0 { format!(", shift {}", map.shift) } else { String::new() };
    format!("axis {}{reversed}{shift}", map.axis + 1)
}

/// "5 × 5 × 5".
fn product(lengths: impl Iterator<Item = usize>) -> String {
    lengths.map(|length| length.to_string()).collect::<Vec<_>>().join(" × ")
}

impl Datasheet<'_> {
    fn shape(&self) -> String {
        product(self.spec.lengths.iter().copied())
    }

    fn message_shape(&self) -> String {
        product(self.spec.lengths.iter().map(|length| length - 1))
    }

    fn rate(&self) -> String {
        format!("{:.4}", self.spec.k() as f64 / self.spec.n() as f64)
    }

    fn distance(&self) -> usize {
        1 << self.spec.lengths.len()
    }

    fn algorithm(&self) -> &'static str {
        match self.spec.algorithm {
            Algorithm::Sc => "successive cancellation (SC)",
            Algorithm::Elias => "Elias' decoder",
        }
    }

    fn first_level_runs(&self) -> &'static str {
        match self.spec.order {
            Order::RowMajor => "slowest",
            Order::ColumnMajor => "fastest",
        }
    }

    fn largest_llr(&self) -> i32 {
        model::largest_llr(self.spec.bits)
    }

    /// The one that `sim` uses.
    fn full_scale(&self) -> f64 {
        self.spec.full_scale().unwrap_or(DEFAULT_FULL_SCALE)
    }

    /// The mean LLR of a 0 before it saturates, to three significant digits.
    fn clean_level(&self) -> f64 {
        significant(f64::from(self.largest_llr()) / self.full_scale(), 3)
    }

    /// The channel at which the truncated union bound gives the bit error rate `ber`.
    fn union_bound(&self, ber: f64) -> String {
        let (code, rate) = (Code(&self.spec.lengths), self.spec.k() as f64 / self.spec.n() as f64);
        match self.erasure {
            true => format!("{:.1e}", code.union_bound_erasure(ber)),
            false => format!("{:.2} dB", code.union_bound_ebn0(ber, rate)),
        }
    }

    /// Payload bits a clock times `factor`, to four significant digits.
    fn throughput(&self, factor: u32) -> f64 {
        significant(f64::from(factor) * self.spec.k() as f64 / self.figures.interval as f64, 4)
    }

    /// Whether the word of all ones is a codeword.
    fn holds_all_ones(&self) -> bool {
        self.spec.lengths.iter().all(|length| length % 2 == 0)
    }

    /// Each port of the decoder beside the encoder's.
    fn ports(&self) -> Vec<(Signal, Signal)> {
        let [decoder, encoder] = Core::BOTH.map(|core| core.signals(self.spec));
        decoder.into_iter().zip(encoder).collect()
    }

    fn user(&self) -> Vec<Field> {
        Core::Decoder.user(self.spec)
    }

    fn streams(&self) -> [(&'static str, Port); 4] {
        [
            ("Decoder input", Core::Decoder.input(self.spec)),
            ("Decoder output", Core::Decoder.output(self.spec)),
            ("Encoder input", Core::Encoder.input(self.spec)),
            ("Encoder output", Core::Encoder.output(self.spec)),
        ]
    }

    /// The outputs whose frames leave whole bytes of their last beat empty.
    fn ragged_outputs(&self) -> Vec<Interface> {
        let cores = Core::BOTH.into_iter().map(|core| core.interface(self.spec));
        cores.filter(|core| core.output.last_bytes() < core.output.bytes()).collect()
    }

    fn crc_name(&self) -> &'static str {
        match self.spec.crc {
            Crc::None => "",
            Crc::Rohc => "CRC-8/ROHC",
            Crc::Sdlc => "CRC-16/IBM-SDLC",
            Crc::Hdlc => "CRC-32/ISO-HDLC",
        }
    }

    /// The first beats of a payload that begins with [`EXAMPLE`].
    fn example(&self) -> Vec<String> {
        let (bits, lanes) = (self.spec.k().min(16), self.spec.message_lanes);
        let beat = |low: usize| {
            let width = lanes.min(bits - low);
            let value = u32::from(EXAMPLE) >> low & ((1 << width) - 1);
            match width {
                1 => format!("`tdata[0] = 1'b{value}`"),
                2..8 => format!("`tdata[{}:0] = {width}'b{value:0width$b}`", width - 1),
                _ => format!("`tdata[{}:0] = {width}'h{value:01$x}`", width - 1, width.div_ceil(4)),
            }
        };
        (0..bits).step_by(lanes).take(4).map(beat).collect()
    }
}
