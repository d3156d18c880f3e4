//! The state of the parser, and the modules of a file.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::lexer::{Lexer, Token};
use crate::design::{Item, Module, Refusal};
use crate::error::excerpt;
use crate::{ReadError, Source, limits};

pub(super) type Parsed<T> = Result<T, Refusal>;

pub(super) fn parse_modules(source: &Source) -> Result<Vec<Module<'_>>, ReadError> {
    let bits_left = limits::EXPANDED_BITS + limits::EXPANDED_BITS_PER_BYTE * source.text().len();
    let bits_left = bits_left.min(limits::CONNECTIONS as usize);
    let (module, instance_names, parameters) = Default::default();
    let mut parser =
        Parser { lexer: Lexer::new(source.text()), module, instance_names, parameters, bits_left, has_switches: false };
    let mut modules = Vec::new();
    while parser.lexer.token != Token::End {
        modules.push(parser.module().map_err(|refusal| source.error(refusal.line, refusal.cause))?);
    }
    Ok(modules)
}

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub module: Module<'a>,
    pub instance_names: HashSet<&'a str>,
    pub parameters: HashSet<&'a str>,
    pub has_switches: bool,
    bits_left: usize,
}

impl<'a> Parser<'a> {
    pub fn error(&self, cause: impl Into<String>) -> Refusal {
        Refusal { line: self.lexer.line, cause: cause.into(), is_behavioural: false }
    }

    pub fn behavioural(&self, word: &str) -> Refusal {
        Refusal { is_behavioural: true, ..self.error(format!("`{}` is behavioural Verilog", excerpt(word))) }
    }

    pub fn expected(&self, wanted: &str) -> Refusal {
        use Token::{Bad, Based, End, Escaped, Number, Symbol, Word};
        match self.lexer.token {
            Bad(cause) => self.error(cause),
            End => self.error(format!("expected {wanted}, but the file ends")),
            Symbol(operator @ ("+" | "-" | "*" | "/" | "%" | "<" | ">" | "<=" | ">=" | "===" | "!==")) => {
                self.behavioural(operator)
            }
            Word(text) | Escaped(text) | Number(text) | Based(text) | Symbol(text) => {
                self.error(format!("expected {wanted}, but found `{}`", excerpt(text)))
            }
        }
    }

    /// Passes a symbol or a keyword, if it is next.
    #[inline]
    pub fn take(&mut self, text: &str) -> bool {
        let is_next = matches!(self.lexer.token, Token::Symbol(next) | Token::Word(next) if next == text);
        if is_next {
            self.lexer.advance();
        }
        is_next
    }

    pub fn require(&mut self, text: &str) -> Parsed<()> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn name(&mut self) -> Parsed<&'a str> {
        match self.lexer.token {
            Token::Word("endmodule" | "module") => Err(self.expected("a name")),
            Token::Word(name) | Token::Escaped(name) => {
                self.lexer.advance();
                Ok(name)
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// Passes everything up to and including `last`, within this module.
    pub fn skip_past(&mut self, last: &str) -> Parsed<()> {
        self.skip(last, false)
    }

    /// Passes parameters, and notes their names so that none is taken for a wire.
    pub fn skip_parameters(&mut self, last: &str) -> Parsed<()> {
        self.skip(last, true)
    }

    fn skip(&mut self, last: &str, has_parameters: bool) -> Parsed<()> {
        let mut depth = 0usize;
        while depth > 0 || !self.take(last) {
            match self.lexer.token {
                Token::End | Token::Word("endmodule") => return Err(self.expected(&format!("`{last}`"))),
                Token::Word(name) | Token::Escaped(name) if has_parameters => _ = self.parameters.insert(name),
                Token::Symbol("(") => depth += 1,
                Token::Symbol(")") => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.lexer.advance();
        }
        Ok(())
    }

    /// Accounts for bits before they are allocated, since a few bytes can stand for millions.
    pub fn spend(&mut self, bits: usize) -> Parsed<()> {
        let left = self.bits_left.checked_sub(bits);
        self.bits_left = left.ok_or_else(|| self.error("the file's buses expand past the limit for its size"))?;
        Ok(())
    }

    pub fn checked_width(&self, width: usize) -> Parsed<usize> {
        if width > limits::BUS_WIDTH {
            return Err(self.error(format!("a width of {width} bits is past the limit of {}", limits::BUS_WIDTH)));
        }
        Ok(width)
    }

    /// The value of an attribute before the current token. It is empty if the attribute has none.
    pub fn attribute(&self, wanted: &str) -> Option<&'a str> {
        let pairs = self.lexer.attributes.iter().flat_map(|text| text.split(','));
        let mut pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        pairs.find(|pair| pair.0.trim() == wanted).map(|pair| pair.1.trim())
    }

    fn module(&mut self) -> Parsed<Module<'a>> {
        let (line, is_marked_top) = (self.lexer.line, self.attribute("top").is_some_and(|value| !value.ends_with('0')));
        let is_primitive = self.take("primitive");
        if !is_primitive && !self.take("module") && !self.take("macromodule") {
            return Err(self.expected("`module`"));
        }
        self.module = Module::new(self.name()?, line);
        (self.module.is_marked_top, self.has_switches) = (is_marked_top, false);
        (self.instance_names, self.parameters) = Default::default();
        let result = match is_primitive {
            true => Err(self.error("a user-defined primitive is not supported; give the cells with --liberty FILE")),
            false => self.header().and_then(|()| self.body()).and_then(|()| self.check_ports()),
        };
        if let Err(refusal) = result {
            while !matches!(self.lexer.token, Token::Word("endmodule" | "endprimitive")) {
                match self.lexer.advance() {
                    Token::End | Token::Word("module") => return Err(refusal),
                    Token::Word(name) | Token::Escaped(name) => _ = self.module.mentions.insert(name),
                    _ => {}
                }
            }
            self.module.is_flip_flop = false;
            self.module.refusal = Some(refusal);
        }
        self.lexer.advance();
        let Module { wires, items, .. } = &self.module;
        let is_plain = |item: &Item<'_>| !item.name.contains('/') && matches!(item.name, Cow::Borrowed(_));
        self.module.has_plain_names = wires.iter().all(|wire| !wire.name.contains('/')) && items.iter().all(is_plain);
        if self.has_switches && self.module.name == "dff" && self.module.ports == ["CK", "Q", "D"] {
            return Ok(Module::iscas_flip_flop(line));
        }
        Ok(std::mem::take(&mut self.module))
    }
}
