//! From Verilog to the harness's program.

use super::toolchain::{Toolchain, write};
use crate::hardware::{Design, simulation_models};
use crate::interface::{Interface, Signal, Top};
use crate::spec::Family;
use crate::support::template::render;
use crate::{Error, Result, Spec};
use askama::Template;
use std::fs;
use std::path::{Path, PathBuf};

/// A file for the build's `rtl/`: its name and its bytes.
pub(super) type Source = (String, Vec<u8>);

/// The cores of a spec, or the Verilog in a user's folder.
pub(super) fn sources(spec: &Spec, design: &Design, rtl: Option<&Path>) -> Result<Vec<Source>> {
    let Some(folder) = rtl else {
        let files = design.verilog()?;
        return Ok(files.into_iter().map(|file| (file.name, file.text.into_bytes())).collect());
    };
    // The folder that `gen` wrote will do as well as its rtl/.
    let inner = folder.join("rtl");
    let mut files = files_in(folder, &["v", "vh"])?;
    if files.is_empty() && inner.is_dir() {
        files = files_in(&inner, &["v", "vh"])?;
    }
    if files.is_empty() {
        let folder = folder.display();
        return Err(Error::new(format!(
            "{folder} holds no .v file. Give --rtl the rtl/ of a core"
        )));
    }
    let read = |(index, path): (usize, &PathBuf)| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        // Verilator would expand a `$` in a name, and cut it at a space.
        let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
        let bytes = fs::read(path).map_err(|e| Error::io("read", path, &e))?;
        if let Some(cause) = unreadable(&bytes) {
            let mend = "Save it as UTF-8 with LF or CRLF, as Verilator needs";
            return Err(Error::new(format!("{} {cause}. {mend}", path.display())));
        }
        Ok((if plain { name } else { format!("file-{index}.v") }, bytes))
    };
    let sources: Vec<Source> = files.iter().enumerate().map(read).collect::<Result<_>>()?;
    for module in Top::all(spec).iter().map(|top| format!("{}_{}", spec.name, top.name())) {
        if !sources.iter().any(|(_, text)| String::from_utf8_lossy(text).contains(&module)) {
            return Err(Error::new(format!(
                "{} has no module {module}. Give the spec the `name` of that core, and [link] only if it has one",
                folder.display()
            )));
        }
    }
    Ok(sources)
}

/// What would make Verilator pass over a file's modules without a word.
fn unreadable(verilog: &[u8]) -> Option<&'static str> {
    if matches!(verilog, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        return Some("is UTF-16");
    }
    (verilog.contains(&b'\r') && !verilog.contains(&b'\n'))
        .then_some("ends its lines with CR alone")
}

fn files_in(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|e| Error::io("read the folder", folder, &e))?;
    let wanted = |path: &PathBuf| extensions.iter().any(|e| path.extension() == Some(e.as_ref()));
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(wanted).collect();
    files.sort();
    Ok(files)
}

#[derive(Template)]
#[template(path = "../verilator/top.v", escape = "none")]
struct Wrapper<'a> {
    name: &'a str,
    cores: Vec<Interface>,
}

/// The ports in a stream's sideband bus, each with its lowest bit there.
fn side_places(core: &Interface, is_input: bool) -> Vec<(Signal, usize)> {
    let place = |low: &mut usize, port: Signal| {
        Some((port, std::mem::replace(low, *low + 8 * port.bytes())))
    };
    core.sideband(is_input).into_iter().scan(0, place).collect()
}

/// A bus needs a byte even if it has no port.
fn side_bytes(core: &Interface, is_input: bool) -> usize {
    core.sideband(is_input).iter().map(Signal::bytes).sum::<usize>().max(1)
}

pub(super) struct Build<'a> {
    pub tools: Toolchain<'a>,
    pub folder: &'a Path,
    pub trace: bool,
    pub optimise: bool,
}

impl Build<'_> {
    /// Translates the design to C++. Gives Verilator's words for each port that does not fit.
    pub fn verilate(&self, spec: &Spec, sources: &[Source]) -> Result<Vec<String>> {
        let top = render(&Wrapper { name: &spec.name, cores: Top::interfaces(spec) })?;
        write(&self.folder.join("top.v"), top)?;
        let rtl = self.folder.join("rtl");
        fs::create_dir(&rtl).map_err(|e| Error::io("create", &rtl, &e))?;

        let mut command = self.tools.verilator();
        command.args(["--cc", "--prefix", "Vtop", "--top-module", "cosim_top", "--Mdir", "model"]);
        command.args(["--x-assign", "unique", "--x-initial", "unique", "--timescale", "1ns/1ps"]);
        command.args(["--no-timing", "-Wno-fatal", "--output-split", "0", "-Irtl", "top.v"]);
        command.arg("-DSPC_HDL_CHECKS");
        if self.trace {
            command.args(["--trace", "--trace-max-width", "1000000"]);
        }
        for (name, bytes) in sources {
            write(&rtl.join(name), bytes)?;
            if name.ends_with(".v") {
                command.arg(format!("rtl/{name}"));
            }
        }
        // A library folder, so that Verilator takes a model only if the RTL needs and lacks it.
        let models = self.folder.join("models");
        fs::create_dir(&models).map_err(|e| Error::io("create", &models, &e))?;
        for file in simulation_models(Family::Ecp5) {
            write(&models.join(file.name), file.text)?;
        }
        command.args(["-y", "models"]);
        let log = self.tools.run(&mut command, "Verilator does not accept the RTL")?;
        let misfit = |line: &str| {
            let (kind, rest) = line.split_once(": top.v:")?;
            let about_port = kind.starts_with("%Warning-WIDTH") || kind == "%Warning-PINMISSING";
            Some(rest.split_once(": ")?.1.to_owned()).filter(|_| about_port)
        };
        Ok(log.lines().filter_map(misfit).collect())
    }

    /// Compiles the design as one unit, and links it with the objects that are kept.
    pub fn compile(&self, spec: &Spec) -> Result<PathBuf> {
        let has_link = u8::from(spec.link.is_some());
        let mut unit = format!("#define HAS_LINK {has_link}\n#include \"cores.cpp\"\n");
        for path in files_in(&self.folder.join("model"), &["cpp"])? {
            unit += &format!("#include \"{}\"\n", path.file_name().unwrap_or_default().display());
        }
        write(&self.folder.join("design.cpp"), unit)?;

        let tools = &self.tools;
        let mut objects = vec![tools.object("harness", "-O2")?, tools.object("runtime", "-O1")?];
        if self.trace {
            objects.push(tools.object("trace", "-O1")?);
        }
        objects.push(tools.design(self.optimise, self.trace)?);
        tools.link(&objects)
    }
}
