//! manifest.json: a core's figures for scripts, and the record of what `gen` wrote.

use super::Files;
use crate::hardware::{BLOCK_SHAPES, BlockRam, Figures, Outline};
use crate::interface::{Field, Interface, Top, line_rate_period};
use crate::support::text;
use crate::{Error, Result, Spec};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;

pub(super) const PATH: &str = "manifest.json";
/// Raised only when a field changes its meaning. New fields need no new version.
const FORMAT_VERSION: u32 = 1;
const GENERATOR: &str = env!("CARGO_PKG_NAME");

/// The SHA-256 of each file, by its path.
pub(super) type Digests = BTreeMap<String, String>;

#[derive(Serialize)]
struct Manifest<'a> {
    format_version: u32,
    generator: &'a str,
    generator_version: &'a str,
    name: &'a str,
    /// The symbols that are sent, and the payload's bits.
    n: usize,
    k: usize,
    /// The same of the whole code.
    code_n: usize,
    code_k: usize,
    interval: usize,
    encoder_interval: usize,
    latency: usize,
    encoder_latency: usize,
    frame_latency: usize,
    encoder_frame_latency: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<LinkFigures>,
    ram_bits: usize,
    datapath: usize,
    estimated_lut4: usize,
    estimated_block_rams: usize,
    #[serde(flatten)]
    cores: BTreeMap<&'a str, Module>,
    spec: toml::Table,
    files: Digests,
}

#[derive(Serialize)]
struct LinkFigures {
    /// The symbols of a frame on the air.
    period: usize,
    /// Whether the receiver takes a beat on every clock while its output is ready.
    line_rate: bool,
    lock_latency: usize,
    /// The receiver's, with its decoder.
    estimated_lut4: usize,
    receiver: Timing,
    transmitter: Timing,
}

#[derive(Serialize)]
struct Timing {
    interval: usize,
    latency: usize,
    frame_latency: usize,
}

#[derive(Serialize)]
struct Module {
    module: String,
    s_axis_tdata_bits: usize,
    m_axis_tdata_bits: usize,
    input_beats: usize,
    output_beats: usize,
    /// Each port's width.
    ports: BTreeMap<&'static str, usize>,
    /// Each field's lowest bit, and its width.
    m_axis_tuser: BTreeMap<&'static str, Bits>,
    /// Each instance of `<name>_bram`.
    block_rams: Vec<BlockRam>,
}

#[derive(Serialize)]
struct Bits {
    low: usize,
    width: usize,
}

/// What `gen` needs of a manifest that it finds.
#[derive(Deserialize)]
struct Record {
    format_version: u32,
    generator: String,
    #[serde(default)]
    files: Digests,
}

pub(super) fn render(
    spec: &Spec,
    figures: &Figures,
    outlines: &[Outline],
    files: &Files,
) -> Result<String> {
    let bits = |Field { name, low, width, .. }| (name, Bits { low, width });
    let module = |top: Interface, outline: &Outline| Module {
        module: format!("{}_{}", spec.name, top.name),
        s_axis_tdata_bits: top.input.tdata_bits(),
        m_axis_tdata_bits: top.output.tdata_bits(),
        input_beats: top.input.beats(),
        output_beats: top.output.beats(),
        ports: top.signals.iter().map(|port| (port.name, port.width)).collect(),
        m_axis_tuser: top.user.into_iter().map(bits).collect(),
        block_rams: outline.block_rams.clone(),
    };
    let timing = |top: Top| Timing {
        interval: top.interface(spec).interval,
        latency: figures.latency_of(top),
        frame_latency: figures.frame_latency_of(top),
    };
    let link = spec.link.zip(figures.link).map(|(link, figures)| LinkFigures {
        period: link.period(spec.n()),
        line_rate: link.period(spec.n()) >= line_rate_period(spec),
        lock_latency: figures.lock_latency,
        estimated_lut4: figures.receiver_lut4,
        receiver: timing(Top::Receiver),
        transmitter: timing(Top::Transmitter),
    });
    let failed = |e: &dyn std::error::Error| Error::new(format!("cannot make {PATH}: {e}"));
    let manifest = Manifest {
        format_version: FORMAT_VERSION,
        generator: GENERATOR,
        generator_version: env!("CARGO_PKG_VERSION"),
        name: &spec.name,
        n: spec.n(),
        k: spec.k(),
        code_n: spec.code_n(),
        code_k: spec.code_k(),
        interval: figures.interval,
        encoder_interval: spec.encoder_interval(),
        latency: figures.latency,
        encoder_latency: figures.encoder_latency,
        frame_latency: figures.frame_latency,
        encoder_frame_latency: figures.encoder_frame_latency,
        link,
        ram_bits: figures.ram_bits,
        datapath: figures.datapath,
        estimated_lut4: figures.lut4,
        estimated_block_rams: Outline::decoder_among(outlines).blocks(&BLOCK_SHAPES),
        cores: outlines
            .iter()
            .map(|one| (one.top.name(), module(one.top.interface(spec), one)))
            .collect(),
        spec: spec.to_toml().parse().map_err(|e| failed(&e))?,
        files: files.iter().map(|(path, text)| (path.clone(), digest(text.as_bytes()))).collect(),
    };
    Ok(serde_json::to_string_pretty(&manifest).map_err(|e| failed(&e))? + "\n")
}

pub(super) fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The files that a manifest lists, or why it cannot be trusted.
pub(super) fn listed(text: &str) -> std::result::Result<Digests, String> {
    let foreign = format!("it is damaged, or {GENERATOR} did not write it");
    let record: Record = serde_json::from_str(text).map_err(|_| &foreign)?;
    if record.generator != GENERATOR {
        return Err(foreign);
    }
    if record.format_version > FORMAT_VERSION {
        return Err(format!(
            "its format, version {}, needs a newer {GENERATOR}",
            record.format_version
        ));
    }
    let is_inside = |path: &str| {
        !path.contains(['\\', ':']) && path.split('/').all(|part| !matches!(part, "" | "." | ".."))
    };
    match record.files.keys().find(|path| !is_inside(path)) {
        Some(path) => Err(format!("it lists {}, which is outside the folder", text::quote(path))),
        None => Ok(record.files),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn manifest(version: u32, path: &str) -> String {
        let files = serde_json::json!({ path: "" });
        format!(r#"{{"format_version": {version}, "generator": "spc-hdl", "files": {files}}}"#)
    }

    #[test]
    fn a_manifest_cannot_reach_outside_its_folder() {
        assert!(listed(&manifest(1, "rtl/a.v")).unwrap().contains_key("rtl/a.v"));
        for path in ["../a.v", "/a.v", "rtl/../../a.v", "C:a.v", "..\\a.v", ""] {
            assert!(listed(&manifest(1, path)).unwrap_err().contains("outside"), "{path}");
        }
    }

    #[test]
    fn a_later_format_and_deep_nesting_are_refused() {
        assert!(listed(&manifest(2, "a")).unwrap_err().contains("newer"));
        assert!(listed(&format!("{{\"x\": {}", "[".repeat(100_000))).is_err());
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn any_damage_leaves_only_paths_inside(bytes: Vec<u8>, at in 0..70_usize, kept in 0..4_usize) {
            let mut text = manifest(1, "rtl/a.v").into_bytes();
            text.splice(at..at, bytes.into_iter().take(1 << (2 * kept)));
            for path in listed(&String::from_utf8_lossy(&text)).unwrap_or_default().keys() {
                prop_assert!(!path.starts_with('/') && !path.contains("../"));
            }
        }
    }
}
