//! The words, symbols and blocks of a STIL file.

use std::fmt::{self, Display};
use std::io::Read;

use hashbrown::HashMap;

use super::Result;
use super::scanner::Scanner;
use crate::error::excerpt;
use crate::input::with_latin_1;
use crate::{ReadError, limits};

/// A keyword, a number or a name.
pub(super) struct Word {
    pub text: String,
    pub line: usize,
    is_quoted: bool,
}

impl Word {
    /// Its text, unless quotes make it a name.
    pub fn keyword(&self) -> &str {
        if self.is_quoted { "" } else { &self.text }
    }
}

impl Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", excerpt(&self.text))
    }
}

pub(super) struct Lexer<'a> {
    pub bytes: Scanner<'a>,
    /// The signals, events and characters of data that are in memory.
    pub held: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(file: String, stream: impl Read + 'a) -> Self {
        Self { bytes: Scanner::new(file, stream), held: 0 }
    }

    pub fn error(&self, cause: impl Display) -> ReadError {
        self.error_at(self.bytes.line, cause)
    }

    pub fn error_at(&self, line: usize, cause: impl Display) -> ReadError {
        self.bytes.error(Some(line), cause)
    }

    pub fn file_error(&self, cause: impl Display) -> ReadError {
        self.bytes.error(None, cause)
    }

    /// The error for a statement that has no meaning here, or one that we do not handle.
    pub fn unread(&self, word: &Word, place: &str) -> ReadError {
        self.error_at(word.line, format!("{word} is not read {place}"))
    }

    pub fn expected(&mut self, what: impl Display) -> ReadError {
        match self.peek() {
            Ok(Some(0x80..)) => self.error(format!("expected {what}, not a character outside ASCII")),
            Ok(Some(byte)) => self.error(format!("expected {what}, not `{}`", char::from(byte))),
            Ok(None) => self.error(format!("expected {what}, but the file ends")),
            Err(error) => error,
        }
    }

    /// Counts items before they are made, since a few bytes of a range or a repeat can stand for very many.
    pub fn hold(&mut self, items: usize) -> Result<()> {
        self.held = self.held.saturating_add(items);
        let cause = || format!("this is past the limit of {} signals, events and characters", limits::STIL_ITEMS);
        if self.held > limits::STIL_ITEMS { Err(self.error(cause())) } else { Ok(()) }
    }

    pub fn check_depth(&self, depth: usize) -> Result<()> {
        let cause = || format!("this is past the limit of {} levels of nesting", limits::NESTING);
        if depth > limits::NESTING { Err(self.error(cause())) } else { Ok(()) }
    }

    pub fn define<T>(&self, names: &mut HashMap<String, T>, name: Word, value: T) -> Result<()> {
        if names.contains_key(&name.text) {
            return Err(self.error_at(name.line, format!("{name} is defined twice")));
        }
        names.insert(name.text, value);
        Ok(())
    }

    /// The next byte that is not blank.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        self.bytes.skip_blanks()?;
        self.bytes.ahead(0)
    }

    pub fn eat(&mut self, symbol: u8) -> Result<bool> {
        self.bytes.skip_blanks()?;
        Ok(self.bytes.take_if(|byte| byte == symbol)?.is_some())
    }

    pub fn expect(&mut self, symbol: u8) -> Result<()> {
        if self.eat(symbol)? { Ok(()) } else { Err(self.expected(format!("`{}`", char::from(symbol)))) }
    }

    /// The bytes from here on that are of one kind.
    pub fn run(&mut self, is_wanted: impl Fn(u8) -> bool) -> Result<Vec<u8>> {
        let mut run = Vec::new();
        while let Some(byte) = self.bytes.take_if(&is_wanted)? {
            if run.len() == limits::LINE_BYTES {
                return Err(self.error(format!("the word is past the limit of {} MiB", limits::LINE_BYTES >> 20)));
            }
            run.push(byte);
        }
        Ok(run)
    }

    pub fn word(&mut self) -> Result<Word> {
        let is_quoted = self.eat(b'"')?;
        let line = self.bytes.line;
        let text = match is_quoted {
            true => self.run(|byte| !matches!(byte, b'"' | b'\n' | b'\r'))?,
            false => self.run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.'))?,
        };
        if is_quoted && self.bytes.take_if(|byte| byte == b'"')?.is_none() {
            return Err(self.error("the quotes are not closed on this line"));
        }
        if !is_quoted && text.is_empty() {
            return Err(self.expected("a name or a keyword"));
        }
        let text = String::from_utf8(text).unwrap_or_else(|other| with_latin_1(other.as_bytes()));
        Ok(Word { text, line, is_quoted })
    }

    pub fn integer(&mut self) -> Result<u64> {
        self.bytes.skip_blanks()?;
        let digits = self.run(|byte| byte.is_ascii_digit())?;
        if digits.is_empty() {
            return Err(self.expected("a whole number"));
        }
        Ok(digits.iter().fold(0, |sum: u64, digit| sum.saturating_mul(10).saturating_add(u64::from(digit - b'0'))))
    }

    /// Skips annotations, and tells whether the block goes on. If not, its `}` is taken.
    pub fn block_goes_on(&mut self) -> Result<bool> {
        self.skip_annotations()?;
        if self.peek()?.is_none() {
            return Err(self.expected("`}`"));
        }
        Ok(!self.eat(b'}')?)
    }

    /// The first word of the block's next statement.
    pub fn next_in_block(&mut self) -> Result<Option<Word>> {
        self.block_goes_on()?.then(|| self.word()).transpose()
    }

    /// The first word of the next statement that is in no block.
    pub fn next_in_file(&mut self) -> Result<Option<Word>> {
        self.skip_annotations()?;
        self.peek()?.map(|_| self.word()).transpose()
    }

    fn skip_annotations(&mut self) -> Result<()> {
        while self.peek()? == Some(b'A')
            && [self.bytes.ahead(1)?, self.bytes.ahead(2)?] == [Some(b'n'); 2]
            && self.bytes.ahead(3)?.is_some_and(|byte| byte == b'{' || byte.is_ascii_whitespace())
        {
            self.word()?;
            self.bytes.skip_blanks()?;
            if !self.bytes.take_pair(b"{*")? {
                return Err(self.expected("`{*`"));
            }
            self.bytes.skip_past(b"*}", "annotation")?;
        }
        Ok(())
    }

    /// Takes a block's name, if it has one, and its `{`.
    pub fn open_named_block(&mut self) -> Result<()> {
        if self.peek()? != Some(b'{') {
            self.word()?;
        }
        self.expect(b'{')
    }

    /// Skips up to the `;` of a statement, or to the end of its block.
    pub fn skip_statement(&mut self) -> Result<()> {
        let mut depth = 0_usize;
        loop {
            match self.peek()? {
                None => return Err(self.expected(if depth == 0 { "`;`" } else { "`}`" })),
                Some(b'}') if depth == 0 => return Err(self.expected("`;`")),
                Some(b'"') => drop(self.word()?),
                Some(byte) => {
                    if self.bytes.take_pair(b"{*")? {
                        self.bytes.skip_past(b"*}", "annotation")?;
                    } else {
                        self.bytes.take_if(|_| true)?;
                        depth = depth + usize::from(byte == b'{') - usize::from(byte == b'}');
                    }
                    if depth == 0 && matches!(byte, b';' | b'{' | b'}') {
                        return Ok(());
                    }
                }
            }
        }
    }
}
