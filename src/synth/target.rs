//! The FPGA families and parts, and the tools' options for each.

use crate::spec::Family;
use crate::support::text::quote;
use crate::{Error, Result};
use serde::Serialize;

/// A family of FPGAs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Target {
    /// Lattice ECP5, placed and routed
    Ecp5,
    /// Lattice iCE40, placed and routed
    Ice40,
    /// AMD 7-series: Yosys' area alone, with no clock
    Xc7,
    /// Altera Cyclone V: Yosys' area alone, with no clock
    #[value(alias = "cyclone-v", alias = "cyclone5")]
    Cyclonev,
    /// Gowin GW2A and GW1N, placed and routed if their nextpnr is installed
    Gowin,
}

/// A part that nextpnr can place and route.
#[derive(Debug)]
pub(crate) struct Device {
    target: Target,
    /// What `--device` takes, and for a Lattice part nextpnr's flag.
    pub name: &'static str,
    pub title: &'static str,
    /// For a Gowin part, its whole order code and then its family.
    package: &'static str,
    pub lut4: usize,
}

/// The first of each family is its default.
static DEVICES: [Device; 9] = [
    Device::new(Target::Ecp5, "85k", "ECP5-85F, speed grade 8", "CABGA381", 83_640),
    Device::new(Target::Ecp5, "45k", "ECP5-45F, speed grade 8", "CABGA381", 43_848),
    Device::new(Target::Ecp5, "25k", "ECP5-25F, speed grade 8", "CABGA381", 24_288),
    Device::new(Target::Ice40, "up5k", "iCE40 UP5K", "sg48", 5_280),
    Device::new(Target::Ice40, "hx8k", "iCE40 HX8K", "ct256", 7_680),
    Device::new(Target::Ice40, "lp8k", "iCE40 LP8K", "cm81", 7_680),
    Device::new(Target::Ice40, "hx1k", "iCE40 HX1K", "tq144", 1_280),
    Device::new(
        Target::Gowin,
        "gw2a-18",
        "Gowin GW2A-18, C8",
        "GW2A-LV18PG256C8/I7 GW2A-18",
        20_736,
    ),
    Device::new(
        Target::Gowin,
        "gw1nr-9",
        "Gowin GW1NR-9, C6",
        "GW1NR-LV9QN88PC6/I5 GW1N-9C",
        8_640,
    ),
];

impl Target {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ecp5 => "ecp5",
            Self::Ice40 => "ice40",
            Self::Xc7 => "xc7",
            Self::Cyclonev => "cyclonev",
            Self::Gowin => "gowin",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Ecp5 => "Lattice ECP5",
            Self::Ice40 => "Lattice iCE40",
            Self::Xc7 => "AMD 7-series",
            Self::Cyclonev => "Altera Cyclone V",
            Self::Gowin => "Gowin GW2A or GW1N",
        }
    }

    /// The `family` that suits it.
    pub fn family(self) -> Family {
        match self {
            Self::Ecp5 => Family::Ecp5,
            Self::Ice40 => Family::Ice40,
            Self::Xc7 => Family::Amd,
            Self::Cyclonev => Family::Altera,
            Self::Gowin => Family::Gowin,
        }
    }

    /// What to say to a user whose spec is written for `family`, if another would suit better.
    pub fn advice(self, family: Family) -> Option<String> {
        let own = self.family();
        let mend =
            format!("`family = \"{own}\"` at the top of the spec suits the {}", self.title());
        match (family, own) {
            // Gowin's differs from the portable form only in hints that Yosys does not read.
            (Family::Portable, Family::Gowin) => None,
            (Family::Lattice, Family::Ecp5) => {
                Some(format!("note: this form infers its RAM; {mend}"))
            }
            (Family::Portable, _) => Some(format!("note: this is the portable form; {mend}")),
            _ if family == own => None,
            _ => Some(format!("warning: the spec's family is \"{family}\", but {mend}")),
        }
    }

    /// The part of that name, or the default one. A family that is not placed has none.
    pub fn device(self, name: Option<&str>) -> Result<Option<&'static Device>> {
        let mut devices = DEVICES.iter().filter(|device| device.target == self);
        let Some(name) = name else { return Ok(devices.next()) };
        let names: Vec<&str> = devices.clone().map(|device| device.name).collect();
        let found = devices.find(|device| device.name.eq_ignore_ascii_case(name));
        found.map(Some).ok_or_else(|| {
            let mend = if names.is_empty() {
                "It is not placed, so leave --device out".into()
            } else {
                format!("Choose from {}, or another --target", names.join(", "))
            };
            Error::new(format!("the target {} has no device {}. {mend}", self.name(), quote(name)))
        })
    }

    /// The Yosys commands that turn `design.v` into `design.json`.
    pub fn script(self, top: &str) -> String {
        // These nextpnrs give every port a pin. Cut off after synthesis, a port needs none, and all
        // of its logic stays.
        let without_pins = |ports| {
            format!("delete -port {top}/w:{ports}; delete t:$scopeinfo; write_json design.json")
        };
        let synthesis = match self {
            Self::Ecp5 => format!("synth_ecp5 -nowidelut -top {top} -json design.json"),
            Self::Ice40 => format!("synth_ice40 -top {top}; {}", without_pins("?_axis_*")),
            Self::Gowin => {
                format!("synth_gowin -nowidelut -noiopads -top {top}; {}", without_pins("*"))
            }
            Self::Cyclonev => format!(
                "synth_intel_alm -family cyclonev -noiopad -noclkbuf -top {top}; \
                 write_json design.json"
            ),
            Self::Xc7 => format!(
                "synth_xilinx -family xc7 -flatten -noiopad -noclkbuf -top {top}; \
                 write_json design.json"
            ),
        };
        format!("read_verilog design.v; {synthesis}")
    }
}

impl Device {
    const fn new(
        target: Target,
        name: &'static str,
        title: &'static str,
        package: &'static str,
        lut4: usize,
    ) -> Self {
        Self { target, name, title, package, lut4 }
    }

    /// nextpnr's arguments. The clock asked for is out of reach, so the tool tries its hardest.
    pub fn arguments(&self, seed: u32) -> Vec<String> {
        let Self { target, name, package, .. } = self;
        let part = match target {
            Target::Ecp5 => format!("--{name} --package {package} --speed 8 --out-of-context"),
            Target::Gowin => format!("--device {}", package.replace(' ', " --vopt family=")),
            _ => format!("--{name} --package {package} --pcf-allow-unconstrained"),
        };
        let mhz = if *target == Target::Gowin { 500 } else { 250 };
        let line = format!(
            "{part} --json design.json --freq {mhz} --timing-allow-fail --seed {seed} \
             --report report.json"
        );
        line.split(' ').map(String::from).collect()
    }

    /// The options that choose a larger part, if there is one.
    pub fn larger(&self) -> Option<String> {
        let family = DEVICES.iter().filter(|device| device.target == self.target);
        match family.filter(|device| device.lut4 > self.lut4).min_by_key(|device| device.lut4) {
            Some(device) => Some(format!("--device {}", device.name)),
            None => (self.target != Target::Ecp5).then(|| "--target ecp5".into()),
        }
    }
}
