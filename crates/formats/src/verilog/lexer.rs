//! Verilog's tokens. Comments, attributes and compiler directives are dealt with here.

use hashbrown::HashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// An identifier or a keyword.
    Word(&'a str),
    /// An identifier that began with a backslash, and so is never a keyword.
    Escaped(&'a str),
    /// A decimal number.
    Number(&'a str),
    /// What follows the apostrophe of a constant, such as `h ff`.
    Based(&'a str),
    Symbol(&'a str),
    /// Text that cannot be read, and why.
    Bad(&'static str),
    End,
}

pub(super) struct Lexer<'a> {
    rest: &'a str,
    next_line: usize,
    /// The current token, its line, and the attributes before it.
    pub token: Token<'a>,
    pub line: usize,
    pub attributes: Vec<&'a str>,
    macros: HashSet<&'a str>,
    /// For each open `ifdef: whether its current branch is read, and whether no later one may be.
    conditions: Vec<(bool, bool)>,
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        let (attributes, macros, conditions) = Default::default();
        let mut lexer = Self { rest: text, next_line: 1, token: Token::End, line: 1, attributes, macros, conditions };
        lexer.advance();
        lexer
    }

    /// Moves on, and gives the token that was current.
    pub fn advance(&mut self) -> Token<'a> {
        self.attributes.clear();
        loop {
            match self.scan() {
                Some(Token::End) if self.conditions.pop().is_some() => {
                    return std::mem::replace(&mut self.token, Token::Bad("an `ifdef has no `endif"));
                }
                Some(token) if self.is_reading() => return std::mem::replace(&mut self.token, token),
                _ => {}
            }
        }
    }

    fn is_reading(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.0)
    }

    fn cut(&mut self, length: usize) -> &'a str {
        let passed;
        (passed, self.rest) = self.rest.split_at(length);
        passed
    }

    fn cut_while(&mut self, goes_on: impl Fn(u8) -> bool) -> &'a str {
        self.cut(self.span(0, goes_on))
    }

    fn span(&self, from: usize, goes_on: impl Fn(u8) -> bool) -> usize {
        from + self.rest.as_bytes()[from..].iter().take_while(|&&byte| goes_on(byte)).count()
    }

    fn cut_lines(&mut self, length: usize) -> &'a str {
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

    fn unended(&mut self, cause: &'static str) -> Option<Token<'a>> {
        self.rest = "";
        Some(Token::Bad(cause))
    }

    /// The next token, or `None` after something that is not one.
    fn scan(&mut self) -> Option<Token<'a>> {
        if self.rest.as_bytes().first().is_some_and(u8::is_ascii_whitespace) {
            self.cut_lines(self.span(0, |byte| byte.is_ascii_whitespace()));
        }
        self.line = if self.rest.is_empty() { self.line } else { self.next_line };
        Some(match self.rest.as_bytes() {
            [] => Token::End,
            [b'.' | b',' | b')' | b';', ..] => Token::Symbol(self.cut(1)),
            [b'0'..=b'9', ..] => Token::Number(self.cut_while(|byte| byte.is_ascii_digit() || b"_.".contains(&byte))),
            [first, ..] if is_in_word(*first) => Token::Word(self.cut_while(is_in_word)),
            [b'\\', next, ..] if *next > b' ' => Token::Escaped(&self.cut_while(|byte| byte > b' ')[1..]),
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
            [b'"', ..] => Token::Symbol(self.cut_lines(self.string_length(0))),
            [b'\'', rest @ ..] => {
                let base = 1 + usize::from(matches!(rest, [b's' | b'S', ..]));
                let digits = match self.rest.as_bytes().get(base) {
                    Some(letter) if letter.is_ascii_alphabetic() => self.span(base + 1, |byte| byte == b' '),
                    _ => 1,
                };
                Token::Based(&self.cut(self.span(digits, |byte| is_in_word(byte) || byte == b'?'))[1..])
            }
            [b'&', b'&', ..] | [b'|', b'|', ..] | [b'~', b'^' | b'&' | b'|', ..] | [b'^', b'~', ..] => {
                Token::Symbol(self.cut(2))
            }
            [b'=' | b'!', b'=', b'=', ..] => Token::Symbol(self.cut(3)),
            [b'=' | b'!' | b'<' | b'>', b'=', ..] => Token::Symbol(self.cut(2)),
            _ => Token::Symbol(self.cut(self.rest.chars().next().map_or(0, char::len_utf8))),
        })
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

    fn word_on_line(&mut self) -> &'a str {
        self.cut_while(|byte| byte == b' ' || byte == b'\t');
        self.cut_while(is_in_word)
    }

    fn directive(&mut self) -> Option<Token<'a>> {
        self.cut(1);
        match self.cut_while(is_in_word) {
            word @ ("ifdef" | "ifndef") => {
                let name = self.word_on_line();
                let holds = self.macros.contains(name) == (word == "ifdef");
                self.conditions.push((holds && self.is_reading(), holds || !self.is_reading()));
            }
            word @ ("else" | "elsif" | "endif") => {
                let Some((_, is_done)) = self.conditions.pop() else { return Some(Token::Bad("no `ifdef is open")) };
                let name = if word == "elsif" { self.word_on_line() } else { "" };
                let holds = !is_done && (word == "else" || self.macros.contains(name));
                self.conditions.extend((word != "endif").then_some((holds, is_done || holds)));
            }
            word @ ("define" | "undef") => {
                let name = self.word_on_line();
                if self.is_reading() {
                    _ = if word == "define" { self.macros.insert(name) } else { self.macros.remove(name) };
                }
                while self.cut_while(|byte| byte != b'\n').trim_ascii_end().ends_with('\\') && !self.rest.is_empty() {
                    self.cut_lines(1);
                }
            }
            "timescale" | "default_nettype" | "line" | "pragma" | "unconnected_drive" | "begin_keywords" => {
                self.cut_while(|byte| byte != b'\n');
            }
            "celldefine" | "endcelldefine" | "resetall" | "nounconnected_drive" | "end_keywords" => {}
            "suppress_faults" | "nosuppress_faults" | "enable_portfaults" | "disable_portfaults" => {}
            word if word.starts_with("delay_mode_") => {}
            "include" => return Some(Token::Bad("`include is not supported: join the files into one")),
            _ => return Some(Token::Bad("macros are not supported: expand them first, as `iverilog -E` does")),
        }
        None
    }
}
