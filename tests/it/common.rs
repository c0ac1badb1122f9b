//! What the integration tests share.

mod process;

pub use process::{Process, Run, SHORT, promptly, wait_until};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use tempfile::TempDir;

/// The first run of a YoWASP tool fills a cache without a lock of its own.
pub static YOWASP: Mutex<()> = Mutex::new(());

/// A path in the checkout.
pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The PATH, with some folders `first` and the project's Python tools last.
pub fn search_path(first: &[&Path]) -> OsString {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = first.iter().map(PathBuf::from).chain(std::env::split_paths(&path));
    std::env::join_paths(folders.chain([repo(".tools/venv/bin")])).unwrap()
}

/// Every spec in examples/.
pub fn examples() -> Vec<PathBuf> {
    let specs = files_in(&repo("examples"), "toml");
    assert!(!specs.is_empty());
    specs
}

/// The files of a folder with an extension, sorted.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries.filter(|p| p.extension() == Some(extension.as_ref())).collect();
    files.sort();
    files
}

/// A temporary folder in which commands run.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A sandbox that holds `spec.toml`.
    pub fn with_spec(spec: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("spec.toml", spec);
        sandbox
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    /// Any program, set to run here. `spc-hdl` is the binary under test.
    pub fn command(&self, program: &str, args: &[&str]) -> Command {
        let program = if program == "spc-hdl" { env!("CARGO_BIN_EXE_spc-hdl") } else { program };
        let mut command = Command::new(program);
        command.args(args).current_dir(self.0.path()).env("PATH", search_path(&[]));
        // Verilator's makefile would otherwise compile its run-time library anew for each bench.
        command.env("OBJCACHE", "ccache");
        command
    }

    /// Runs `spc-hdl`.
    pub fn run(&self, args: &[&str]) -> Run {
        self.pipe(args, "")
    }

    /// Runs `spc-hdl` with `input` on its standard input.
    pub fn pipe(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        Run::of(self.command("spc-hdl", args), input.as_ref())
    }

    /// Runs a bash script in which `$0` is `spc-hdl`.
    pub fn shell(&self, script: &str) -> Run {
        let mut command = self.command("bash", &["-c", script, env!("CARGO_BIN_EXE_spc-hdl")]);
        // A script may cap the memory, which is to be that of the program's own allocator.
        command.env_remove("LD_PRELOAD");
        Run::of(command, b"")
    }

    /// Runs another tool. A missing one fails the test.
    pub fn tool(&self, program: &str, args: &[&str]) -> Run {
        Run::of(self.command(program, args), b"")
    }
}
