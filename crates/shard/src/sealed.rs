//! The frame of shard files and of both kinds of checkpoint: a line with the kind and the version, and one with a checksum of the rest.

use std::fmt;
use std::io::{self, Write};
use std::str::FromStr;

use sha2::Digest;
use stuckat_formats::{ReadError, Source};

use crate::digest::digest;

/// A kind of file.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    pub(crate) name: &'static str,
    /// The command that writes one.
    pub(crate) writer: &'static str,
    pub(crate) latest_format: u32,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

fn checksum(body: &str) -> String {
    digest(|hash| hash.0.update(body))
}

pub(crate) fn write(kind: Kind, format: u32, body: &str, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "# stuckat {kind} format {format}\n# sha256 {}\n{body}", checksum(body))
}

/// The format that a file's first line names.
pub(crate) fn format_in(kind: Kind, first_line: &str) -> Option<u32> {
    first_line.strip_prefix(&format!("# stuckat {kind} format "))?.trim().parse().ok()
}

/// Checks the frame, and gives the lines within it.
pub(crate) fn open<'a>(kind: Kind, source: &'a Source) -> Result<Lines<'a>, ReadError> {
    let (first, rest) = source.text().split_once('\n').unwrap_or_default();
    let format = match format_in(kind, first) {
        Some(format) if (1..=kind.latest_format).contains(&format) => format,
        Some(other) => {
            let cause = format!("the {kind} has format {other}, but this stuckat reads up to {}", kind.latest_format);
            return Err(source.error(1, cause));
        }
        None => {
            let cause = format!("this is not a {kind} that `{}` wrote, or it is damaged", kind.writer);
            return Err(source.error(1, cause));
        }
    };
    let (second, body) = rest.split_once('\n').unwrap_or_default();
    if second.strip_prefix("# sha256 ") != Some(&checksum(body)) {
        return Err(source.error(2, format!("the {kind} is damaged or cut short: its checksum does not match")));
    }
    Ok(Lines { source, format, rest: body.split_terminator('\n'), number: 2 })
}

pub(crate) struct Lines<'a> {
    source: &'a Source,
    pub(crate) format: u32,
    rest: std::str::SplitTerminator<'a, char>,
    number: usize,
}

impl Lines<'_> {
    /// The value on the next line, which is `# key value`.
    pub(crate) fn field<T: FromStr>(&mut self, key: &str) -> Result<T, ReadError> {
        let value = self.next().and_then(|line| line.strip_prefix(&format!("# {key} "))?.parse().ok());
        value.ok_or_else(|| self.damaged(&format!("`# {key}` and its value")))
    }

    /// An error on the line that was read last.
    pub(crate) fn damaged(&self, expected: &str) -> ReadError {
        self.source.error(self.number, format!("the file is damaged: expected {expected}"))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.number += 1;
        self.rest.next()
    }
}
