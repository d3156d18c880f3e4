//! Verilog's tokens. Comments and attributes are dealt with here, and macros are replaced by their text.

use std::rc::Rc;

use hashbrown::HashMap;

use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// An identifier or a keyword.
    Word(&'a str),
    /// An identifier that began with a backslash, and so is never a keyword.
    Escaped(&'a str),
    /// A decimal number, which may have a fraction, an exponent or a unit of time.
    Number(&'a str),
    /// What follows the apostrophe of a constant, such as `h ff`.
    Based(&'a str),
    /// A string, without its quotes.
    Text(&'a str),
    Symbol(&'a str),
    /// The use of a macro that is not defined.
    UnknownMacro(&'a str),
    /// Text that cannot be read, and why.
    Bad(&'static str),
    End,
}

/// The text of each macro, or `None` if it takes arguments.
pub(super) type Macros<'a> = Rc<HashMap<&'a str, Option<&'a str>>>;

/// A copy is cheap, and lets the parser look ahead or go back.
#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub rest: &'a str,
    pub next_line: usize,
    /// The current token, its line, and the attributes before it.
    pub token: Token<'a>,
    pub line: usize,
    pub attributes: Vec<&'a str>,
    pub macros: Macros<'a>,
    /// For each macro whose text is being read, what follows its use, and the line of that.
    pub expansions: Vec<(&'a str, usize)>,
    pub expanded_bytes_left: usize,
    /// For each open `ifdef: whether its current branch is read, and whether no later one may be.
    pub conditions: Rc<Vec<(bool, bool)>>,
    /// The level to which `default_nettype pulls a net that is never declared.
    pub implicit_pull: Option<bool>,
    /// The level that `unconnected_drive gives an input that is left open.
    pub unconnected_pull: Option<bool>,
}

pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

impl<'a> Lexer<'a> {
    /// `macros` are those of the files before this one.
    pub fn new(text: &'a str, first_line: usize, macros: Macros<'a>) -> Self {
        let mut lexer = Self {
            rest: text,
            next_line: first_line,
            token: Token::End,
            line: first_line,
            attributes: Vec::new(),
            macros,
            expansions: Vec::new(),
            expanded_bytes_left: limits::EXPANDED_BITS + limits::EXPANDED_BITS_PER_BYTE * text.len(),
            conditions: Rc::default(),
            implicit_pull: None,
            unconnected_pull: None,
        };
        lexer.advance();
        lexer
    }

    /// Moves on, and gives the token that was current.
    pub fn advance(&mut self) -> Token<'a> {
        self.attributes.clear();
        loop {
            match self.scan() {
                Some(Token::End) if !self.conditions.is_empty() => {
                    self.conditions = Rc::default();
                    return std::mem::replace(&mut self.token, Token::Bad("an `ifdef has no `endif"));
                }
                Some(token) if self.is_reading() => return std::mem::replace(&mut self.token, token),
                _ => {}
            }
        }
    }

    /// The token after the current one.
    pub fn peek(&self) -> Token<'a> {
        let mut ahead = self.clone();
        ahead.advance();
        ahead.token
    }

    pub fn is_reading(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.0)
    }

    pub fn cut(&mut self, length: usize) -> &'a str {
        let passed;
        (passed, self.rest) = self.rest.split_at(length);
        passed
    }

    pub fn cut_while(&mut self, goes_on: impl Fn(u8) -> bool) -> &'a str {
        self.cut(self.span(0, goes_on))
    }

    fn span(&self, from: usize, goes_on: impl Fn(u8) -> bool) -> usize {
        from + self.rest.as_bytes()[from..].iter().take_while(|&&byte| goes_on(byte)).count()
    }

    pub fn cut_lines(&mut self, length: usize) -> &'a str {
        let passed = self.cut(length);
        self.next_line += passed.bytes().filter(|&byte| byte == b'\n').count();
        passed
    }

    /// The length of the string that starts at `from`. It ends with its line at the latest.
    fn string_length(&self, from: usize) -> usize {
        let mut is_escaped = false;
        let is_last = |byte: u8| {
            let was_escaped = std::mem::take(&mut is_escaped);
            is_escaped = byte == b'\\' && !was_escaped;
            byte == b'\n' || (byte == b'"' && !was_escaped)
        };
        self.rest[from + 1..].bytes().position(is_last).map_or(self.rest.len() - from, |end| end + 2)
    }

    /// Gives up on the rest of the file.
    pub fn unended(&mut self, cause: &'static str) -> Option<Token<'a>> {
        self.rest = "";
        self.expansions.clear();
        Some(Token::Bad(cause))
    }

    /// The next token, or `None` after something that is not one.
    fn scan(&mut self) -> Option<Token<'a>> {
        if self.rest.as_bytes().first().is_some_and(u8::is_ascii_whitespace) {
            self.cut_lines(self.span(0, |byte| byte.is_ascii_whitespace()));
        }
        if !self.rest.is_empty() && self.expansions.is_empty() {
            self.line = self.next_line;
        }
        Some(match self.rest.as_bytes() {
            [] => {
                let Some(after_macro) = self.expansions.pop() else { return Some(Token::End) };
                (self.rest, self.next_line) = after_macro;
                return None;
            }
            [b'.' | b',' | b')' | b';', ..] => Token::Symbol(self.cut(1)),
            [b'0'..=b'9', ..] => self.number(),
            [first, ..] if is_in_word(*first) => Token::Word(self.cut_while(is_in_word)),
            [b'\\', next, ..] if *next > b' ' => Token::Escaped(&self.cut_while(|byte| byte > b' ')[1..]),
            [b'\\', b'\n' | b'\r', ..] if !self.expansions.is_empty() => {
                self.cut(1);
                return None;
            }
            // A no-break space, as text copied from a page has.
            [0xc2, 0xa0, ..] => {
                self.cut(2);
                return None;
            }
            [b'/', b'/', ..] => {
                self.cut_while(|byte| byte != b'\n');
                return None;
            }
            [b'/', b'*', ..] => {
                let Some(end) = self.rest[2..].find("*/") else { return self.unended("the comment never ends") };
                self.cut_lines(end + 4);
                return None;
            }
            [b'(', b'*', ..] if !self.rest[2..].trim_ascii_start().starts_with(')') => return self.attribute(),
            [b'`', ..] => return self.directive(),
            [b'"', ..] => {
                let text = self.cut_lines(self.string_length(0))[1..].strip_suffix('"');
                text.map_or(Token::Bad("the string never ends"), Token::Text)
            }
            [b'\'', ..] => self.based(),
            [b'[' | b']', ..] => Token::Symbol(self.cut(1)),
            [b'<', b'<', b'<', ..] | [b'>', b'>', b'>', ..] => Token::Symbol(self.cut(3)),
            [b'<', b'<', ..] | [b'>', b'>', ..] | [b'*', b'*', ..] | [b'+' | b'-', b':', ..] => {
                Token::Symbol(self.cut(2))
            }
            [b'&', b'&', ..] | [b'|', b'|', ..] | [b'~', b'^' | b'&' | b'|', ..] | [b'^', b'~', ..] => {
                Token::Symbol(self.cut(2))
            }
            [b'=' | b'!', b'=', b'=', ..] => Token::Symbol(self.cut(3)),
            [b'=' | b'!' | b'<' | b'>', b'=', ..] => Token::Symbol(self.cut(2)),
            _ => Token::Symbol(self.cut(self.rest.chars().next().map_or(0, char::len_utf8))),
        })
    }

    fn number(&mut self) -> Token<'a> {
        let mut length = self.span(0, |byte| byte.is_ascii_digit() || b"_.".contains(&byte));
        match self.rest.as_bytes()[length..] {
            [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                length = self.span(length + 2, |byte| byte.is_ascii_digit() || byte == b'_');
            }
            [b'a'..=b'z', ..] => {
                let end = self.span(length, is_in_word);
                if matches!(&self.rest[length..end], "s" | "ms" | "us" | "ns" | "ps" | "fs" | "step") {
                    length = end;
                }
            }
            _ => {}
        }
        Token::Number(self.cut(length))
    }

    /// Reads an apostrophe and what follows it. Spaces may stand between a base and its digits.
    fn based(&mut self) -> Token<'a> {
        let base = 1 + usize::from(matches!(self.rest.as_bytes(), [_, b's' | b'S', ..]));
        let length = match self.rest.as_bytes().get(base) {
            Some(letter) if b"bodh".contains(&letter.to_ascii_lowercase()) => {
                let digits = self.span(base + 1, |byte| byte.is_ascii_whitespace());
                self.span(digits, |byte| is_in_word(byte) || byte == b'?')
            }
            _ => self.span(1, is_in_word),
        };
        Token::Based(&self.cut_lines(length)[1..])
    }

    fn attribute(&mut self) -> Option<Token<'a>> {
        let mut at = 2;
        loop {
            at += match &self.rest.as_bytes()[at..] {
                [] => return self.unended("the attribute never ends"),
                [b'*', b')', ..] => break,
                [b'"', ..] => self.string_length(at),
                _ => 1,
            };
        }
        let text = &self.cut_lines(at + 2)[2..at];
        self.attributes.extend(self.is_reading().then_some(text));
        None
    }
}
