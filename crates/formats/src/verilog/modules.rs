//! The modules of some files.

use std::borrow::Cow;

use stuckat_design::{Item, Module, ONE, ObstacleKind, ZERO, lines};

use super::lexer::{Lexer, Macros, Token};
use super::outline::{Outline, ParsedFiles, skim};
use super::parser::{Parsed, Parser, Scratch};
use crate::source::Source;

/// The modules of the files, whose macros hold in the files after them too.
pub(crate) fn parse_files(sources: &[Source]) -> ParsedFiles<'_> {
    let mut parsed = ParsedFiles::default();
    let mut macros = Macros::default();
    for (file, source) in sources.iter().enumerate() {
        let start = Lexer::new(source.text(), lines::in_file(file, 1), macros);
        let mut parser = Parser::new(start.clone(), source.text().len());
        match parser.modules(source.text()) {
            Ok(modules) => parsed.modules.extend(modules),
            Err(problem) => {
                // An earlier problem in the module is the likelier cause.
                let earlier = &parser.module.obstacles;
                for it in earlier.iter() {
                    parsed.obstacles.note_several(it.kind, it.count, it.line, || it.cause.clone());
                }
                if earlier.iter().all(|obstacle| obstacle.kind != problem.kind) {
                    parsed.obstacles.note(problem.kind, problem.line, || problem.cause);
                }
                parsed.modules.extend(skim(start));
            }
        }
        parsed.defparams.extend(parser.defparams);
        macros = parser.lexer.macros;
    }
    parsed.set_declarations_aside();
    parsed
}

impl<'a> Parser<'a> {
    /// The modules of the text, unless what is between them cannot be read.
    fn modules(&mut self, text: &str) -> Parsed<Vec<(Module<'a>, Outline<'a>)>> {
        let mut modules = Vec::new();
        while self.lexer.token != Token::End {
            while matches!(self.lexer.token, Token::Word("timeunit" | "timeprecision")) {
                self.skip_to(&[";"])?;
                self.lexer.advance();
            }
            let first = self.word_span(text);
            self.next_module()?;
            let mut last = self.word_span(text);
            self.lexer.advance();
            if self.take(":") {
                last = self.word_span(text);
                self.name()?;
            }
            self.take(";");

            let Scratch { parameters, reads_parameter, overrides, has_defparam, .. } =
                std::mem::take(&mut self.scratch);
            let mut parameters: Vec<&str> = parameters.into_keys().collect();
            parameters.sort_unstable();
            let span = first.zip(last).map(|(first, last)| first.start..last.end);
            let outline = Outline { span, parameters, reads_parameter, overrides, has_defparam, is_skimmed: false };
            modules.push((std::mem::take(&mut self.module), outline));
        }
        Ok(modules)
    }

    /// Where the current word is in the text, unless it comes from a macro.
    fn word_span(&self, text: &str) -> Option<std::ops::Range<usize>> {
        let (Token::Word(word) | Token::Escaped(word)) = self.lexer.token else { return None };
        let end = self.lexer.expansions.is_empty().then(|| text.len().checked_sub(self.lexer.rest.len()))??;
        Some(end.checked_sub(word.len())?..end)
    }

    /// Reads a module, up to its last word.
    fn next_module(&mut self) -> Parsed<()> {
        let (start, bits_left) = (self.lexer.clone(), self.bits_left);
        self.scratch = Scratch::default();
        self.module()?;
        // A name may be used above its declaration. That is rare, so it is cheapest to read the module again.
        if !self.scratch.late_shapes.is_empty() || self.scratch.has_late_parameter {
            let Scratch { late_shapes, parameters, .. } = std::mem::take(&mut self.scratch);
            self.known_shapes = late_shapes;
            self.scratch.parameters = parameters;
            self.lexer = start;
            self.bits_left = bits_left;
            self.module()?;
            self.known_shapes.clear();
        }
        Ok(())
    }

    /// Reads up to `endmodule`. What is wrong inside the module is noted in it.
    fn module(&mut self) -> Parsed<()> {
        let line = self.lexer.line;
        let is_marked_top = self.attribute("top").is_some_and(|value| !value.ends_with('0'));
        let (implicit_pull, unconnected_pull) = (self.lexer.implicit_pull, self.lexer.unconnected_pull);
        let is_primitive = match self.lexer.token {
            Token::Word("module" | "macromodule") => false,
            Token::Word("primitive") => true,
            Token::Word("package" | "interface" | "import" | "typedef" | "class" | "program" | "config") => {
                return Err(self.unsupported("packages, interfaces, types, classes and configurations"));
            }
            _ => return Err(self.expected("`module`")),
        };
        self.lexer.advance();
        self.module = Module::new(self.name()?, line);
        self.module.is_marked_top = is_marked_top;
        self.module.unconnected_inputs = unconnected_pull.map(|level| if level { ONE } else { ZERO });
        if is_primitive {
            let cause = "a user-defined primitive is not supported; give the cells with --liberty FILE";
            self.note(self.problem(ObstacleKind::Unsupported, cause));
        } else {
            self.contents();
        }
        while !matches!(self.lexer.token, Token::Word("endmodule" | "endprimitive")) {
            if matches!(self.lexer.token, Token::End | Token::Word("module")) {
                return Err(self.expected("`endmodule`"));
            }
            self.skip_token();
        }
        implicit_pull.into_iter().for_each(|level| self.pull_implicit_wires(level));

        let Module { wires, items, name, .. } = &self.module;
        let is_plain = |item: &Item<'_>| !item.name.contains('/') && matches!(item.name, Cow::Borrowed(_));
        let has_plain_names = wires.iter().all(|wire| !wire.name.contains('/')) && items.iter().all(is_plain);
        let ports = self.module.ports().iter().map(|port| port.name);
        if self.scratch.has_switches && *name == "dff" && ports.eq(["CK", "Q", "D"]) {
            self.module = Module::iscas_flip_flop(line);
        } else {
            self.module.has_plain_names = has_plain_names;
        }
        Ok(())
    }

    fn contents(&mut self) {
        let ports = self.header().unwrap_or_else(|problem| {
            self.note(problem);
            self.skip_statement();
            Vec::new()
        });
        let blocks = self.body();
        // If a statement was skipped, it may have declared the port that seems to be missing.
        if let Err(problem) = self.add_ports(&ports)
            && self.module.obstacles.is_empty()
        {
            self.note(problem);
        }
        let Module { items, aliases, weak_drivers, obstacles, .. } = &self.module;
        let is_alone = items.len() == 1 && aliases.is_empty() && weak_drivers.is_empty() && obstacles.is_empty();
        self.module.is_flip_flop = blocks.len() == 1 && is_alone && ports.len() == 3;
        if !self.module.is_flip_flop {
            blocks.into_iter().for_each(|block| self.note(block));
        }
    }
}
