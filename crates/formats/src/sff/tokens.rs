//! Words, strings and marks. Comments and attributes are dropped.

use crate::{ReadError, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Text(&'a str),
    Mark(char),
    End,
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Word(text) | Self::Text(text) => write!(f, "`{}`", crate::error::excerpt(text)),
            Self::Mark(mark) => write!(f, "`{mark}`"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    source: &'a Source,
    rest: &'a str,
    pub line: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, rest: source.text(), line: 1 }
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        self.source.error(self.line, cause)
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    /// Takes what lies between the two, which the text begins with the first of.
    fn enclosed(&mut self, open: &str, close: &str) -> Result<&'a str, ReadError> {
        let length =
            self.rest[open.len()..].find(close).ok_or_else(|| self.error(format!("`{open}` is never closed")))?;
        Ok(&self.take(open.len() + length + close.len())[open.len()..][..length])
    }

    pub fn next(&mut self) -> Result<Token<'a>, ReadError> {
        let is_in_word = |symbol: char| symbol.is_alphanumeric() || "_.".contains(symbol);
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            match self.rest.as_bytes() {
                [] => return Ok(Token::End),
                [b'#', ..] | [b'/', b'/', ..] => _ = self.take(self.rest.find('\n').unwrap_or(self.rest.len())),
                [b'/', b'*', ..] => _ = self.enclosed("/*", "*/")?,
                [b'(', b'*', ..] => _ = self.enclosed("(*", "*)")?,
                [b'"', ..] => return self.enclosed("\"", "\"").map(Token::Text),
                _ if self.rest.starts_with(is_in_word) => {
                    let length = self.rest.find(|symbol| !is_in_word(symbol)).unwrap_or(self.rest.len());
                    return Ok(Token::Word(self.take(length)));
                }
                _ => {
                    let mark = self.rest.chars().next().unwrap_or_default();
                    self.take(mark.len_utf8());
                    return Ok(Token::Mark(mark));
                }
            }
        }
    }

    /// Takes the next token if it is that mark.
    pub fn accept(&mut self, mark: char) -> Result<bool, ReadError> {
        let mut ahead = self.clone();
        let is_there = ahead.next()? == Token::Mark(mark);
        if is_there {
            *self = ahead;
        }
        Ok(is_there)
    }

    pub fn expect(&mut self, mark: char) -> Result<(), ReadError> {
        match self.next()? {
            Token::Mark(found) if found == mark => Ok(()),
            found => Err(self.error(format!("expected `{mark}`, but found {found}"))),
        }
    }

    /// Goes past the mark that closes one which has just been taken.
    pub fn skip_to_close(&mut self, open: char, close: char) -> Result<(), ReadError> {
        let (line, mut depth) = (self.line, 1usize);
        while depth > 0 {
            match self.next()? {
                Token::Mark(mark) if mark == open => depth += 1,
                Token::Mark(mark) if mark == close => depth -= 1,
                Token::End => return Err(self.source.error(line, format!("`{open}` is never closed"))),
                _ => {}
            }
        }
        Ok(())
    }
}
