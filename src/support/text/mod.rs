//! Text files as people save them.

mod lines;

use crate::{Error, Result};
pub(crate) use lines::Lines;
use std::path::Path;

const MIB: usize = 1 << 20;

/// Whether `path` stands for standard input.
pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// A file's name in a message.
pub(crate) fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// Reads a whole file of up to 16 MiB, with `\n` after every line. `-` is standard input.
/// It warns if it had to guess the code page.
pub(crate) fn read(path: &Path) -> Result<String> {
    let mut lines = Lines::open(path)?;
    let text = all(&mut lines, 16 * MIB)?;
    lines.doubt().inspect(|doubt| super::output::note(doubt));
    Ok(text)
}

/// As [`read`], with another limit in bytes, for a file in which only comments are not ASCII.
pub(crate) fn read_at_most(path: &Path, limit: usize) -> Result<String> {
    all(&mut Lines::open(path)?, limit)
}

fn all(lines: &mut Lines, limit: usize) -> Result<String> {
    let mut text = String::new();
    while let Some(line) = lines.next_line()? {
        if line.bytes().any(lines::is_binary) {
            return Err(lines.not_text());
        }
        text.push_str(&line);
        text.push('\n');
        if text.len() > limit {
            return Err(too_large(lines.name(), limit));
        }
    }
    Ok(text)
}

pub(crate) fn too_large(name: &str, limit: usize) -> Error {
    Error::new(format!("{name} is over the limit of {} MiB. Is it the right file?", limit / MIB))
}

/// Someone's text for a message: in backquotes, short, and free of control characters.
pub(crate) fn quote(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let start: String = chars.by_ref().take(32).collect();
    format!("`{start}{}`", if chars.next().is_some() { "..." } else { "" })
}

/// "1 bit", "2 bits".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
