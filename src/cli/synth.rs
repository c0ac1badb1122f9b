//! `synth`: measures a core's area and clock.

use super::Status;
use crate::interface::Top;
use crate::support::output;
use crate::support::text::count;
use crate::synth::{self, Area, Options, Report, Target, Tool};
use crate::{Error, Result, Spec};
use std::path::PathBuf;

/// Measure a core's area and clock with Yosys and nextpnr
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  spc-hdl synth spec.toml
  spc-hdl synth spec.toml --target ice40 --device hx8k --json --keep logs")]
pub(crate) struct Args {
    /// The spec, or - for standard input
    spec: PathBuf,
    /// The FPGA family
    #[arg(long, value_enum, ignore_case = true, default_value_t = Target::Ecp5)]
    target: Target,
    /// The part: 85k (default), 45k or 25k for ecp5; up5k (default), hx8k, lp8k or hx1k for ice40;
    /// gw2a-18 (default) or gw1nr-9 for gowin
    #[arg(long, value_name = "PART")]
    device: Option<String>,
    /// Measure the encoder instead of the decoder
    #[arg(long, group = "module")]
    encoder: bool,
    /// Measure the link's receiver, with its decoder
    #[arg(long, group = "module")]
    receiver: bool,
    /// Measure the link's transmitter, with its encoder
    #[arg(long, group = "module")]
    transmitter: bool,
    /// The placer's seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    seed: u32,
    /// Save the logs, the netlist and the timing report in this folder, even after a failure
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<Status> {
    let Args { spec, target, device, encoder, receiver, transmitter, seed, keep, json } = args;
    let flags =
        [(encoder, Top::Encoder), (receiver, Top::Receiver), (transmitter, Top::Transmitter)];
    let top =
        flags.into_iter().find_map(|(given, top)| given.then_some(top)).unwrap_or(Top::Decoder);
    let (report, kept) =
        synth::run(&Spec::load(&spec)?, &Options { top, target, device, seed, keep })?;
    if json {
        let text = serde_json::to_string_pretty(&report).map_err(|e| Error::new(e.to_string()))?;
        output::print(&(text + "\n"))?;
    } else {
        output::print(&summary(&report))?;
    }
    kept.map(|()| Status::Success)
}

fn summary(report: &Report) -> String {
    let Report { module, mhz, mbps, interval, latency, .. } = report;
    let Area { lut4, lut6, aluts, logic_cells, ff, bram, dsp } = report.area;
    let number = |value: Option<usize>| value.map(|value| value.to_string());
    let block = report.target.family().block_kbit();
    let tool = |tool: &Tool| match &tool.version {
        Some(version) => format!("{} {version}", tool.name),
        None => tool.name.clone(),
    };
    let rows = [
        ("LUT4", number(lut4)),
        ("LUT6", number(lut6)),
        ("ALUTs", number(aluts)),
        ("Logic cells", number(logic_cells)),
        ("Flip-flops", number(Some(ff))),
        ("Block RAM", Some(format!("{bram} of {block} kbit"))),
        ("Multipliers", number((dsp > 0).then_some(dsp))),
        ("Clock", mhz.map(|mhz| format!("{mhz:.1} MHz"))),
        ("Throughput", mbps.map(|mbps| format!("{mbps:.1} Mb/s of message"))),
        ("Interval", Some(count(*interval, "clock"))),
        ("Latency", Some(count(*latency, "clock"))),
        ("Tools", Some(report.tools.iter().map(tool).collect::<Vec<_>>().join(", "))),
    ];
    let title = match report.device.zip(report.seed) {
        Some((device, seed)) => format!("{module} on the {device}, without pins, seed {seed}\n"),
        None => format!(
            "{module} on the {}: an estimate, neither placed nor timed\n",
            report.target.title()
        ),
    };
    let lines = rows.into_iter().filter_map(|(name, text)| Some(format!("  {name:13}{}\n", text?)));
    title + &lines.collect::<String>()
}
