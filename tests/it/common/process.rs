//! Every wait of the tests, each with a deadline. Only this file starts a process.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

/// For one command's whole work. The longest takes two minutes on an idle machine.
const LONG: Duration = Duration::from_secs(15 * 60);
/// For an answer or a reaction that is due at once.
pub const SHORT: Duration = Duration::from_secs(2 * 60);

fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || drop(sender.send(work())));
    receiver
}

/// Does something that may block, such as a read from a pipe.
#[track_caller]
pub fn promptly<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    in_background(work).recv_timeout(SHORT).expect("the work failed, or missed its deadline")
}

/// Polls until `done`.
#[track_caller]
pub fn wait_until(what: &str, limit: Duration, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < limit, "waited {limit:?} for {what}");
        thread::sleep(
            (start.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(50)),
        );
    }
}

/// A running command. Dropping it ends the command and what that has started.
pub struct Process {
    /// For its id and its pipes. Wait with [`Process::finish`].
    pub child: Child,
    name: String,
}

impl Process {
    /// Starts a command with the streams that it has been given.
    #[track_caller]
    pub fn start(command: &mut Command) -> Self {
        let name = format!("{:?} {:?}", command.get_program(), Vec::from_iter(command.get_args()));
        // A script's `&` switches SIGINT off, and every child would inherit that.
        // SAFETY: no handler is set or replaced.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        match command.spawn() {
            Ok(child) => Self { child, name },
            Err(e) => panic!("{name}: {e}; run scripts/setup"),
        }
    }

    /// Starts a command with a pipe on each of its three streams.
    #[track_caller]
    pub fn piped(command: &mut Command) -> Self {
        Self::start(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()))
    }

    /// Sends the whole input, and closes it. The command need not read it.
    pub fn feed(&mut self, input: &[u8]) {
        let (mut pipe, input) = (self.child.stdin.take().unwrap(), input.to_vec());
        thread::spawn(move || drop(pipe.write_all(&input)));
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn signal(&mut self, signal: i32) {
        if self.is_running() {
            // SAFETY: the child is not yet reaped, so the id is still its own.
            unsafe { libc::kill(self.child.id() as libc::pid_t, signal) };
        }
    }

    /// Polls until `done`, which must come about while the command runs.
    #[track_caller]
    pub fn runs_until(&mut self, what: &str, mut done: impl FnMut() -> bool) {
        wait_until(what, LONG, || done() || !self.is_running());
        assert!(self.is_running(), "{} ended before {what}", self.name);
    }

    /// Waits for the end, and reads the pipes that have not been taken.
    #[track_caller]
    pub fn finish(mut self, limit: Duration) -> Run {
        drop(self.child.stdin.take());
        let pipes = [drain(self.child.stdout.take()), drain(self.child.stderr.take())];
        let end = Instant::now() + limit;
        wait_until(&format!("the end of {}", self.name), limit, || !self.is_running());
        let [stdout, stderr] = pipes.map(|pipe| {
            let bytes = pipe.recv_timeout(end.saturating_duration_since(Instant::now()));
            let bytes = bytes.unwrap_or_else(|_| panic!("{} left a pipe open", self.name));
            String::from_utf8_lossy(&bytes).into_owned()
        });
        let status = self.child.wait().unwrap();
        Run { code: status.code(), signal: status.signal(), stdout, stderr }
    }
}

/// How a command ended.
#[derive(Debug)]
pub struct Run {
    /// `None` after a signal.
    pub code: Option<i32>,
    pub signal: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Runs a command to its end, with `input` on its standard input.
    #[track_caller]
    pub fn of(mut command: Command, input: &[u8]) -> Self {
        let mut process = Process::piped(&mut command);
        process.feed(input);
        process.finish(LONG)
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts success, and gives the standard output.
    #[track_caller]
    pub fn ok(self) -> String {
        self.exits(0).stdout
    }

    /// Asserts exit status 2 and a message that holds each of `parts`.
    #[track_caller]
    pub fn refused(self, parts: &[&str]) {
        let stderr = self.exits(2).stderr;
        for part in parts {
            assert!(stderr.contains(part), "no {part:?} in:\n{stderr}");
        }
    }
}

fn drain(pipe: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    in_background(|| {
        let mut bytes = Vec::new();
        if let Some(mut pipe) = pipe {
            pipe.read_to_end(&mut bytes).unwrap();
        }
        bytes
    })
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.is_running() {
            kill_tree(self.child.id() as libc::pid_t);
            let _ = self.child.wait();
        }
    }
}

/// A process group would be simpler, but Ctrl-C on `cargo test` would not reach it.
fn kill_tree(id: libc::pid_t) {
    // SAFETY: the parent is ours or stopped, so it has not reaped this id.
    unsafe { libc::kill(id, libc::SIGSTOP) };
    for task in fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten() {
        let children = fs::read_to_string(task.path().join("children")).unwrap_or_default();
        children.split_whitespace().flat_map(str::parse).for_each(kill_tree);
    }
    // SAFETY: as above.
    unsafe { libc::kill(id, libc::SIGKILL) };
}

#[cfg(target_os = "linux")]
#[test]
fn a_command_that_hangs_fails_its_test_and_is_ended_with_its_children() {
    let mut shell = Process::piped(Command::new("sh").args(["-c", "(echo; sleep 999) & wait"]));
    let mut pipe = shell.child.stdout.take().unwrap();
    let mut pipe = promptly(move || pipe.read_exact(&mut [0]).map(|()| pipe)).unwrap();
    let panic = catch_unwind(AssertUnwindSafe(|| shell.finish(Duration::from_millis(100))));
    assert!(panic.unwrap_err().downcast::<String>().unwrap().contains("waited 100ms"));
    // The pipe closes only when the last of them is gone.
    assert_eq!(promptly(move || pipe.read(&mut [0])).unwrap(), 0);
}

#[test]
fn ctrl_c_can_be_tested_in_a_scripts_background() {
    let mut script = Command::new("sh");
    script.args(["-c", "\"$0\" each_answer_comes_at_once & wait $!"]);
    script.arg(std::env::current_exe().unwrap());
    assert!(Run::of(script, b"").ok().contains(" 1 passed"));
}
