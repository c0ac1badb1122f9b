//! Lines from a stream, in bounded memory, whatever their encoding and line ends.

use super::MIB;
use crate::{Error, Result};
use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// The longest line in bytes. It holds 65,536 numbers as NumPy writes them, twice over.
const MAX_LINE: usize = 4 * MIB;
const CHUNK: usize = 1 << 16;
/// This much of a file's start tells binary data from text.
const START: usize = 1024;

/// Reads UTF-8, UTF-16 or Windows-1252, with LF, CRLF or CR.
pub(crate) struct Lines {
    source: Box<dyn Read>,
    name: String,
    utf16: Option<Decoder>,
    /// Text that has been read, and how much of it has been given out.
    buffer: Vec<u8>,
    taken: usize,
    /// The first bytes, as they came.
    start: Vec<u8>,
    started: bool,
    ended: bool,
    after_cr: bool,
    number: u64,
    /// The first line that was not Unicode.
    guessed: Option<u64>,
}

impl Lines {
    /// Opens a file. `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let name = super::name(path);
        if super::is_stdin(path) {
            return Ok(Self::new(io::stdin(), name));
        }
        Ok(Self::new(File::open(path).map_err(|e| Error::io("read", path, &e))?, name))
    }

    pub fn new(source: impl Read + 'static, name: String) -> Self {
        Self {
            source: Box::new(source),
            name,
            utf16: None,
            buffer: Vec::new(),
            taken: 0,
            start: Vec::new(),
            started: false,
            ended: false,
            after_cr: false,
            number: 0,
            guessed: None,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// A remark on the latest line, with its place.
    pub fn locate(&self, remark: &str) -> String {
        format!("{}, line {}: {remark}", self.name, self.number)
    }

    pub fn not_text(&self) -> Error {
        Error::new(self.locate("this is binary, not text. Save it as text, in UTF-8 or UTF-16"))
    }

    /// A warning, if a line so far was read in a code page that may not be its own.
    pub fn doubt(&self) -> Option<String> {
        let (name, line) = (&self.name, self.guessed?);
        Some(format!(
            "warning: {name}, line {line}: not UTF-8, so read as Windows-1252. \
             If that garbles a name, save the file as UTF-8"
        ))
    }

    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// Whether the start has control characters, or is neither UTF-8 nor mostly ASCII. A comment
    /// may hold anything, so ask only about a file that could not be read.
    pub fn looks_binary(&self) -> bool {
        let encoding = self.utf16.as_ref().map_or(UTF_8, Decoder::encoding);
        let text = encoding.decode_without_bom_handling(&self.start).0;
        // The last character may have been cut.
        let text = text.strip_suffix(|_| self.start.len() == START).unwrap_or(&text);
        let is_foreign = |&c: &char| c == '\u{fffd}' || (encoding != UTF_8 && !c.is_ascii());
        let foreign = text.trim_start_matches('\u{feff}').chars().filter(is_foreign).count();
        text.bytes().any(is_binary) || 5 * foreign > text.chars().count()
    }

    /// Whether the next line is at hand, so that asking for it cannot wait on a pipe.
    pub fn is_ready(&self) -> bool {
        let rest = &self.buffer[self.taken..];
        self.ended || rest.iter().skip(usize::from(self.after_cr)).any(|&byte| ends_line(byte))
    }

    /// The next line, without its end.
    pub fn next_line(&mut self) -> Result<Option<String>> {
        self.number += 1;
        let mut line = Vec::new();
        loop {
            if self.taken == self.buffer.len() {
                if self.ended {
                    return Ok((!line.is_empty()).then(|| self.decode(&line)));
                }
                self.refill().map_err(|e| Error::io("read", Path::new(&self.name), &e))?;
                continue;
            }
            if std::mem::take(&mut self.after_cr) && self.buffer[self.taken] == b'\n' {
                self.taken += 1;
            }
            let rest = &self.buffer[self.taken..];
            let end = rest.iter().position(|&byte| ends_line(byte));
            let part = &rest[..end.unwrap_or(rest.len())];
            if part.contains(&0) {
                return Err(self.not_text());
            }
            if line.len() + part.len() > MAX_LINE {
                let remark = format!("the line is over the limit of {} MiB", MAX_LINE / MIB);
                return Err(Error::new(self.locate(&remark)));
            }
            line.extend(part);
            self.taken += part.len();
            if let Some(end) = end {
                self.after_cr = rest[end] == b'\r';
                self.taken += 1;
                return Ok(Some(self.decode(&line)));
            }
        }
    }

    /// Byte-order marks, which joined files have on any line, and DOS's end mark are dropped.
    fn decode(&mut self, mut line: &[u8]) -> String {
        let bom = "\u{feff}".as_bytes();
        while let Some(rest) = line.strip_prefix(bom) {
            line = rest;
        }
        let line = line.strip_suffix(b"\x1a").unwrap_or(line);
        str::from_utf8(line).map(str::to_owned).unwrap_or_else(|_| {
            self.guessed.get_or_insert(self.number);
            WINDOWS_1252.decode_without_bom_handling(line).0.into_owned()
        })
    }

    fn refill(&mut self) -> io::Result<()> {
        self.taken = 0;
        self.buffer.clear();
        self.read_more()?;
        if !self.started {
            self.started = true;
            while self.buffer.len() < 2 && !self.ended {
                self.read_more()?;
            }
            let encoding = match self.buffer[..] {
                [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
                [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
                _ => None,
            };
            self.utf16 = encoding.map(|encoding| encoding.new_decoder_without_bom_handling());
        }
        if let Some(decoder) = &mut self.utf16 {
            // A byte, or one held over from the last chunk, gives at most three.
            let mut text = String::with_capacity(3 * (self.buffer.len() + 4));
            let _ = decoder.decode_to_string(&self.buffer, &mut text, self.ended);
            self.buffer = text.into_bytes();
        }
        Ok(())
    }

    fn read_more(&mut self) -> io::Result<()> {
        let start = self.buffer.len();
        self.buffer.resize(start + CHUNK, 0);
        let read = loop {
            match self.source.read(&mut self.buffer[start..]) {
                Err(e) if e.kind() == ErrorKind::Interrupted => {}
                other => break other,
            }
        };
        self.buffer.truncate(start + read.as_ref().unwrap_or(&0));
        self.ended = read? == 0;
        self.start.extend(self.buffer[start..].iter().take(START - self.start.len()));
        Ok(())
    }
}

/// A control character other than white space, DOS's end mark and the escape of a coloured log.
pub(super) fn is_binary(byte: u8) -> bool {
    matches!(byte, 0..=8 | 0x0e..=0x19 | 0x1c..=0x1f)
}

fn ends_line(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}
