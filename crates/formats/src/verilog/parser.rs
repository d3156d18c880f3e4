//! The state of the parser, and what all its parts use.

use hashbrown::{HashMap, HashSet};
use stuckat_design::text::excerpt;
use stuckat_design::{Bit, Module, ObstacleKind, Wire};

use super::lexer::{Lexer, Token};
use crate::limits;

/// Why a statement cannot be read.
#[derive(Clone)]
pub(super) struct Problem {
    pub kind: ObstacleKind,
    pub line: usize,
    pub cause: String,
}

pub(super) type Parsed<T> = Result<T, Problem>;

/// The width and the sign that a declaration gives.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Shape {
    pub range: Option<(i32, i32)>,
    pub is_signed: bool,
}

/// A parameter whose value is known.
#[derive(Clone)]
pub(super) struct Parameter<'a> {
    /// Its name and shape. The bits of this are places in `value`.
    pub wire: Wire<'a>,
    pub value: Vec<Bit>,
    /// Whether an instance could give it another value.
    pub can_change: bool,
}

/// What is known of the current module beside what the design keeps.
#[derive(Default)]
pub(super) struct Scratch<'a> {
    pub instance_names: HashSet<&'a str>,
    /// `None` is a parameter that is not a whole number, or could not be read. That matters only if it is used.
    pub parameters: HashMap<&'a str, Option<Parameter<'a>>>,
    /// Whether its gates or wires depend on a parameter that an instance could change.
    pub reads_parameter: bool,
    /// The modules and cells that it gives parameters to, with the lines.
    pub overrides: Vec<(&'a str, usize)>,
    /// The wires that are used but not declared, while `default_nettype pulls those.
    pub implicit_wires: HashSet<usize>,
    /// The wires whose declaration came after a use that it would have changed.
    pub late_shapes: HashMap<&'a str, Shape>,
    /// Whether a parameter was taken for a wire, since it is declared below its use.
    pub has_late_parameter: bool,
    pub has_defparam: bool,
    pub has_switches: bool,
}

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub module: Module<'a>,
    pub scratch: Scratch<'a>,
    /// The late shapes of the first reading of this module, during the second.
    pub known_shapes: HashMap<&'a str, Shape>,
    /// The name of each parameter that a `defparam` sets, and its line.
    pub defparams: HashMap<&'a str, usize>,
    pub bits_left: usize,
}

impl<'a> Parser<'a> {
    /// A parser of a file of so many bytes.
    pub fn new(lexer: Lexer<'a>, bytes: usize) -> Self {
        let bits_left = limits::EXPANDED_BITS + limits::EXPANDED_BITS_PER_BYTE * bytes;
        Self {
            lexer,
            module: Module::default(),
            scratch: Scratch::default(),
            known_shapes: HashMap::new(),
            defparams: HashMap::new(),
            bits_left: bits_left.min(limits::CONNECTIONS as usize),
        }
    }

    pub fn problem(&self, kind: ObstacleKind, cause: impl Into<String>) -> Problem {
        Problem { kind, line: self.lexer.line, cause: cause.into() }
    }

    pub fn error(&self, cause: impl Into<String>) -> Problem {
        self.problem(ObstacleKind::Invalid, cause)
    }

    pub fn behavioural(&self, word: &str) -> Problem {
        self.problem(ObstacleKind::Behavioural, format!("`{}` is behavioural Verilog", excerpt(word)))
    }

    /// `things` is a plural.
    pub fn unsupported(&self, things: &str) -> Problem {
        self.problem(ObstacleKind::Unsupported, format!("{things} are not supported"))
    }

    pub fn note(&mut self, Problem { kind, line, cause }: Problem) {
        self.module.obstacles.note(kind, line, || cause);
    }

    pub fn expected(&self, wanted: &str) -> Problem {
        use Token::{Bad, Based, End, Escaped, Number, Symbol, Text, UnknownMacro, Word};
        match self.lexer.token {
            Bad(cause) if cause.contains("not supported") => self.problem(ObstacleKind::Unsupported, cause),
            Bad(cause) => self.error(cause),
            UnknownMacro(name) => {
                let advice = "other files' macros are not supported: expand them first, as `iverilog -E` does";
                self.error(format!("the macro `{}` is not defined, and {advice}", excerpt(name)))
            }
            End => self.error(format!("expected {wanted}, but the file ends")),
            Symbol(operator @ ("<" | ">" | "<=" | ">=" | "===" | "!==" | ">>>")) => self.behavioural(operator),
            Word(text) | Escaped(text) | Number(text) | Based(text) | Text(text) | Symbol(text) => {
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

    #[inline]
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

    /// Passes everything up to one of `ends` that is in no bracket, within this module.
    pub fn skip_to(&mut self, ends: &[&str]) -> Parsed<()> {
        let mut depth = 0usize;
        loop {
            match self.lexer.token {
                Token::Symbol(text) | Token::Word(text) if depth == 0 && ends.contains(&text) => return Ok(()),
                Token::End | Token::Word("endmodule") => return Err(self.expected(&format!("`{}`", ends[0]))),
                Token::Symbol("(" | "{") => depth += 1,
                Token::Symbol(")" | "}") => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.lexer.advance();
        }
    }

    /// Accounts for bits before they are allocated, since a few bytes can stand for millions.
    pub fn spend(&mut self, bits: usize) -> Parsed<()> {
        let past_limit = || self.problem(ObstacleKind::Limit, "the file's buses expand past the limit for its size");
        self.bits_left = self.bits_left.checked_sub(bits).ok_or_else(past_limit)?;
        Ok(())
    }

    pub fn checked_width(&self, width: usize) -> Parsed<usize> {
        if width > limits::BUS_WIDTH {
            let cause = format!("a width of {width} bits is past the limit of {}", limits::BUS_WIDTH);
            return Err(self.problem(ObstacleKind::Limit, cause));
        }
        Ok(width)
    }

    /// Adds a wire, whose bits count against the limit.
    pub fn add_wire(&mut self, name: &'a str, shape: Shape, line: usize) -> Parsed<usize> {
        self.spend(shape.range.map_or(1, |(left, right)| left.abs_diff(right) as usize + 1))?;
        let wire = self.module.add_wire(name, shape.range, line);
        self.module.wires[wire].is_signed = shape.is_signed;
        Ok(wire)
    }

    /// A new bit with no name.
    pub fn nameless_bit(&mut self, line: usize) -> Bit {
        self.module.nameless_bit(line)
    }

    /// The value of an attribute before the current token. It is empty if the attribute has none.
    pub fn attribute(&self, wanted: &str) -> Option<&'a str> {
        let texts = self.lexer.attributes.iter().filter(|text| text.contains(wanted));
        let pairs = texts.flat_map(|text| {
            let mut is_in_string = false;
            text.split(move |symbol| {
                is_in_string ^= symbol == '"';
                symbol == ',' && !is_in_string
            })
        });
        let mut pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        pairs.find(|pair| pair.0.trim() == wanted).map(|pair| pair.1.trim())
    }
}
