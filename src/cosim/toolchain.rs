//! Verilator, the C++ compiler, and the objects that no design changes.
//!
//! We call the compiler ourselves: Verilator's makefile fails in a folder with a space in its
//! name, and would compile the run-time library again for every design.

mod programs;

use crate::support::{interrupt, process};
use crate::{Error, Result};
use programs::{Compiler, Verilator, ask, succeeded};
use sha2::{Digest, Sha256};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// The harness's sources. A build folder holds them all.
const SOURCES: [(&str, &str); 8] = [
    ("bench.h", include_str!("../../verilator/bench.h")),
    ("cores.h", include_str!("../../verilator/cores.h")),
    ("cores.cpp", include_str!("../../verilator/cores.cpp")),
    ("protocol.h", include_str!("../../verilator/protocol.h")),
    ("harness.cpp", include_str!("../../verilator/harness.cpp")),
    ("runtime.cpp", "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n"),
    ("trace.cpp", "#include \"verilated_vcd_c.cpp\"\n"),
    ("common.h", "#include <memory>\n#include \"verilated.h\"\n"),
];

/// With the last two, cores.cpp says what `$finish` and `$stop` do.
const FLAGS: [&str; 9] = [
    "-std=gnu++17",
    "-w",
    "-pipe",
    "-pthread",
    "-DVM_COVERAGE=0",
    "-DVM_SC=0",
    "-DVM_TIMING=0",
    "-DVL_USER_FINISH",
    "-DVL_USER_STOP",
];

const PRECOMPILED: &str = "common.h.gch";

pub(super) struct Toolchain<'a> {
    verilator: Verilator,
    compiler: Compiler,
    is_clang: bool,
    /// The build folder, in which every tool runs.
    folder: &'a Path,
    /// Where compiled objects are kept: the build folder itself if there is no cache.
    cache: PathBuf,
    tick: &'a dyn Fn(),
}

impl<'a> Toolchain<'a> {
    pub fn find(folder: &'a Path, tick: &'a dyn Fn()) -> Result<Self> {
        let (verilator, compiler) = (Verilator::find(tick)?, Compiler::find()?);
        let include = &verilator.include;
        let read = |name: &str| {
            let path = include.join(name);
            fs::read(&path).map_err(|e| Error::io("read", &path, &e))
        };

        let version = ask(compiler.command().arg("--version"), tick)?;
        let mut key = Sha256::new();
        key.update(&version);
        key.update(format!("{:?}", compiler.arguments));
        key.update(include.as_os_str().as_encoded_bytes());
        key.update(FLAGS.concat());
        for name in ["verilated_config.h", "verilated.h", "verilated.cpp"] {
            key.update(read(name)?);
        }
        for (name, text) in SOURCES {
            key.update(text);
            write(&folder.join(name), text)?;
        }
        let key: String = key.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        let cache = open_cache(&key).unwrap_or_else(|| folder.to_owned());
        Ok(Self { verilator, compiler, is_clang: version.contains("clang"), folder, cache, tick })
    }

    pub fn verilator(&self) -> Command {
        Command::new(&self.verilator.program)
    }

    fn compiler(&self) -> Command {
        let (mut command, include) = (self.compiler.command(), &self.verilator.include);
        command.args(FLAGS).arg("-I").arg(include).arg("-I").arg(include.join("vltstd"));
        command
    }

    /// Runs a tool in the build folder, and gives what it printed.
    pub fn run(&self, command: &mut Command, failure: &str) -> Result<String> {
        command.current_dir(self.folder).env("TMPDIR", self.folder);
        succeeded(process::run(command, self.tick)?, failure)
    }

    /// The object of one of [`SOURCES`].
    pub fn object(&self, stem: &str, optimisation: &str) -> Result<PathBuf> {
        self.kept(&format!("{stem}.o"), &[optimisation, "-c", &format!("{stem}.cpp")])
    }

    /// Compiles `design.cpp`, which includes the files of `model/`.
    pub fn design(&self, optimise: bool, trace: bool) -> Result<PathBuf> {
        let compile = |header: Option<&Path>| {
            let mut command = self.compiler();
            command.args([if optimise { "-O1" } else { "-O0" }, "-Imodel", "-c", "design.cpp"]);
            command.arg(format!("-DVM_TRACE={}", u8::from(trace)));
            if let Some(header) = header {
                command.arg("-include").arg(header);
            }
            self.run(&mut command, "cannot compile the Verilated design")
        };
        let header = if optimise || trace { None } else { self.precompiled_header() };
        match compile(header.as_deref()) {
            // Clang refuses a precompiled header once any file in it has been touched.
            Err(_) if header.is_some() => {
                compile(None)?;
                let _ = fs::remove_file(self.cache.join(PRECOMPILED));
            }
            result => drop(result?),
        }
        Ok(self.folder.join("design.o"))
    }

    /// Links the harness's program.
    pub fn link(&self, objects: &[PathBuf]) -> Result<PathBuf> {
        let program = self.folder.join(format!("harness{}", std::env::consts::EXE_SUFFIX));
        let mut command = self.compiler();
        command.args(objects).args(self.verilator.libraries()).arg("-o").arg(&program);
        self.run(&mut command, "cannot link the Verilated design")?;
        Ok(program)
    }

    /// A precompiled `verilated.h`, as `-include` takes it, for `-O0` without a trace.
    /// It repays its cost only if kept.
    fn precompiled_header(&self) -> Option<PathBuf> {
        if self.cache == self.folder {
            return None;
        }
        // Clang notes where the source is, so that must be the copy that stays.
        let header = self.cache.join("common.h");
        if !header.exists() {
            self.keep(&self.folder.join("common.h"), &header).ok()?;
        }
        let mut args = vec!["-O0", "-DVM_TRACE=0", "-x", "c++-header", header.to_str()?];
        // Clang would instantiate its templates for each design, in a third of a small one's time.
        args.extend(self.is_clang.then_some("-fpch-instantiate-templates"));
        self.kept(PRECOMPILED, &args).ok()?;
        Some(header)
    }

    /// A compiler's output from the cache, made first if it is missing.
    fn kept(&self, name: &str, args: &[&str]) -> Result<PathBuf> {
        let path = self.cache.join(name);
        if path.exists() {
            return Ok(path);
        }
        let _lock = self.lock(name)?;
        if path.exists() {
            return Ok(path);
        }
        self.run(self.compiler().args(args).args(["-o", name]), "cannot compile the harness")?;
        let made = self.folder.join(name);
        // A full or read-only cache costs only time.
        let _ = self.cache == self.folder || self.keep(&made, &path).is_ok();
        Ok(if path.exists() { path } else { made })
    }

    /// Copies a file into the cache, where others see all of it or nothing, and it never changes.
    fn keep(&self, made: &Path, path: &Path) -> std::io::Result<()> {
        let staged = tempfile::NamedTempFile::new_in(&self.cache)?;
        fs::copy(made, staged.path())?;
        staged.persist_noclobber(path).map(drop).map_err(Into::into)
    }

    /// Waits while another run compiles the same file. The lock only saves work.
    fn lock(&self, name: &str) -> Result<Option<File>> {
        let Ok(file) = File::create(self.cache.join(format!("{name}.lock"))) else {
            return Ok(None);
        };
        while let Err(TryLockError::WouldBlock) = file.try_lock() {
            interrupt::check()?;
            (self.tick)();
            std::thread::sleep(Duration::from_millis(50));
        }
        Ok(Some(file))
    }
}

/// The user's cache folder for one toolchain, if there can be one.
fn open_cache(key: &str) -> Option<PathBuf> {
    let folder = |name| std::env::var_os(name).map(PathBuf::from).filter(|p| p.is_absolute());
    let home = || Some(folder("HOME")?.join(".cache"));
    let root = folder("XDG_CACHE_HOME").or_else(home).or_else(|| folder("LOCALAPPDATA"))?;
    let cache = root.join("spc-hdl").join(format!("cosim-{key}"));
    fs::create_dir_all(&cache).ok()?;
    tempfile::tempfile_in(&cache).ok().map(|_| cache)
}

pub(super) fn write(path: &Path, text: impl AsRef<[u8]>) -> Result<()> {
    fs::write(path, text).map_err(|e| Error::io("write", path, &e))
}
