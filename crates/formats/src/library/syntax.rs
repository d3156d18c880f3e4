//! Liberty's groups and attributes. Only those that describe logic are kept.

use super::includes::Includes;
use crate::error::{ReadError, excerpt};
use crate::limits;
use crate::source::Source;

/// The groups that are kept. The rest hold timing and power.
const KEPT: [&str; 13] = [
    "library",
    "cell",
    "pin",
    "pg_pin",
    "ff",
    "latch",
    "statetable",
    "ff_bank",
    "latch_bank",
    "bus",
    "bundle",
    "memory",
    "type",
];

#[derive(Debug, Default)]
pub(super) struct Group<'a> {
    pub kind: &'a str,
    pub names: Vec<&'a str>,
    pub file: &'a str,
    pub line: usize,
    attributes: Vec<(&'a str, &'a str)>,
    groups: Vec<Group<'a>>,
}

impl<'a> Group<'a> {
    /// The whole file, with the files that it includes, as a group with no kind.
    pub fn parse(source: &'a Source, includes: &'a Includes) -> Result<Self, ReadError> {
        let mut file = Self::default();
        file.add_text(source, includes, 0)?;
        Ok(file)
    }

    /// Reads a file as more of this group, which is `depth` groups and files deep.
    fn add_text(&mut self, source: &'a Source, includes: &'a Includes, depth: usize) -> Result<(), ReadError> {
        let mut parser = Parser { source, includes, rest: source.text(), line: 1, top: depth, included_error: None };
        let result = parser.body(self, depth);
        result.map_err(|cause| parser.included_error.unwrap_or_else(|| source.error(parser.line, cause)))
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| attribute.1)
    }

    pub fn groups(&self, kind: &'a str) -> impl Iterator<Item = &Self> {
        self.groups.iter().filter(move |group| group.kind == kind)
    }
}

struct Parser<'a> {
    source: &'a Source,
    includes: &'a Includes,
    rest: &'a str,
    line: usize,
    /// The depth at which this file starts.
    top: usize,
    /// The true cause of a failure, if that lies in a file that this one includes.
    included_error: Option<ReadError>,
}

impl<'a> Parser<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let passed;
        (passed, self.rest) = self.rest.split_at(length);
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        passed
    }

    fn take_until(&mut self, ends: impl Fn(u8) -> bool) -> &'a str {
        self.advance(self.rest.bytes().position(ends).unwrap_or(self.rest.len()))
    }

    /// The next byte that is not in a space or a comment.
    fn peek(&mut self) -> Result<Option<u8>, String> {
        loop {
            self.take_until(|byte| !byte.is_ascii_whitespace() && byte != b'\\');
            match self.rest.as_bytes() {
                [b'/', b'*', ..] => self.advance(self.rest[2..].find("*/").ok_or("the comment never ends")? + 4),
                [b'/', b'/', ..] | [b'#', ..] => self.take_until(|byte| byte == b'\n'),
                bytes => return Ok(bytes.first().copied()),
            };
        }
    }

    fn take(&mut self, symbol: u8) -> Result<bool, String> {
        let is_there = self.peek()? == Some(symbol);
        if is_there {
            self.advance(1);
        }
        Ok(is_there)
    }

    /// A string, or the text up to a comment or one of `ends`.
    fn value(&mut self, ends: &[u8]) -> Result<&'a str, String> {
        if self.peek()? != Some(b'"') {
            let is_end = |rest: &[u8]| {
                matches!(rest, [b'/', b'*', ..] | [b' ' | b'\t', b'/', b'/', ..]) || ends.contains(&rest[0])
            };
            let bytes = self.rest.as_bytes();
            let length = (0..bytes.len()).find(|&at| is_end(&bytes[at..])).unwrap_or(bytes.len());
            return Ok(self.advance(length).trim_ascii_end());
        }
        let bytes = self.rest.as_bytes();
        let end = memchr::memchr_iter(b'"', bytes).skip(1).find(|&end| bytes[end - 1] != b'\\');
        let end = end.ok_or("the string never ends")?;
        Ok(&self.advance(end + 1)[1..end])
    }

    fn expected(&self, wanted: &str) -> String {
        match self.rest.lines().next() {
            Some(found) => format!("expected {wanted}, but found `{}`", excerpt(found)),
            None => format!("expected {wanted}, but the file ends"),
        }
    }

    fn body(&mut self, group: &mut Group<'a>, depth: usize) -> Result<(), String> {
        if depth > limits::NESTING {
            return Err(format!("groups and included files pass the limit of {} levels", limits::NESTING));
        }
        loop {
            match self.peek()? {
                None if depth == self.top => return Ok(()),
                None => {
                    return Err(format!("the file ends inside the `{}` of line {}", excerpt(group.kind), group.line));
                }
                Some(b'}') if depth > self.top => return self.take(b'}').map(drop),
                Some(b';') => _ = self.advance(1),
                Some(_) => self.statement(group, depth)?,
            }
        }
    }

    fn include(&mut self, names: &[&str], group: &mut Group<'a>, depth: usize) -> Result<(), String> {
        let &[name] = names else { return Err("`include_file` takes the name of one file".to_owned()) };
        let included = self.includes.read(name, self.source)?;
        self.included_error = group.add_text(included, self.includes, depth + 1).err();
        if self.included_error.is_some() { Err(String::new()) } else { Ok(()) }
    }

    fn statement(&mut self, group: &mut Group<'a>, depth: usize) -> Result<(), String> {
        let (line, kind) = (self.line, self.take_until(|byte| !byte.is_ascii_alphanumeric() && !b"_.".contains(&byte)));
        if kind.is_empty() {
            return Err(self.expected("a Liberty attribute or group"));
        }
        if self.take(b':')? {
            group.attributes.push((kind, self.value(b";\n}")?));
            return Ok(());
        }
        if !self.take(b'(')? {
            return Err(self.expected(&format!("`:` or `(` after `{}`", excerpt(kind))));
        }
        let mut inner = Group { kind, file: self.source.name(), line, ..Group::default() };
        while !self.take(b')')? {
            if matches!(self.peek()?, None | Some(b'{' | b'}' | b';')) {
                return Err(self.expected("`)`"));
            }
            inner.names.push(self.value(b",){};\n")?);
            self.take(b',')?;
        }
        if kind == "include_file" {
            return self.include(&inner.names, group, depth);
        } else if self.take(b'{')? {
            self.body(&mut inner, depth + 1)?;
            group.groups.extend(KEPT.contains(&kind).then_some(inner));
        } else if kind == "members" {
            group.groups.push(inner);
        }
        Ok(())
    }
}
