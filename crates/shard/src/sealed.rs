//! The frame of shard files and checkpoints: a line with the kind and the version, and one with a checksum of the rest.

use std::io::{self, Write};
use std::str::FromStr;

use sha2::Digest;
use stuckat_formats::{ReadError, Source};

use crate::digest::digest;

const VERSION: u32 = 1;

fn checksum(body: &str) -> String {
    digest(|hash| hash.0.update(body))
}

pub(crate) fn write(kind: &str, body: &str, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "# stuckat {kind} format {VERSION}\n# sha256 {}\n{body}", checksum(body))
}

/// Checks the frame, and gives the lines within it.
pub(crate) fn open<'a>(kind: &str, source: &'a Source) -> Result<Lines<'a>, ReadError> {
    let (first, rest) = source.text().split_once('\n').unwrap_or_default();
    match first.strip_prefix(&format!("# stuckat {kind} format ")).and_then(|version| version.trim().parse().ok()) {
        Some(VERSION) => {}
        Some(other) => {
            return Err(source.error(1, format!("the {kind} has format {other}, but this stuckat reads {VERSION}")));
        }
        None => {
            let cause = format!("this is not a {kind} that `sim --{kind}` wrote, or it is damaged");
            return Err(source.error(1, cause));
        }
    }
    let (second, body) = rest.split_once('\n').unwrap_or_default();
    if second.strip_prefix("# sha256 ") != Some(&checksum(body)) {
        return Err(source.error(2, format!("the {kind} is damaged or cut short: its checksum does not match")));
    }
    Ok(Lines { source, rest: body.split_terminator('\n'), number: 2 })
}

pub(crate) struct Lines<'a> {
    source: &'a Source,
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
