//! The modules of a file.

use std::borrow::Cow;

use hashbrown::HashSet;
use stuckat_design::{Item, Module, ONE, ObstacleKind, Obstacles, ZERO};

use super::lexer::Token;
use super::parser::{Parsed, Parser, Scratch};

/// The modules, or none of them and the reason if the text between modules cannot be read.
pub(super) fn parse_modules(text: &str) -> (Vec<Module<'_>>, Obstacles) {
    let mut parser = Parser::new(text);
    let mut modules = Vec::new();
    let mut scratches = Vec::new();
    while parser.lexer.token != Token::End {
        if let Err(problem) = parser.next_module() {
            // An earlier problem in the module is the likelier cause.
            let mut obstacles = std::mem::take(&mut parser.module.obstacles);
            if obstacles.iter().all(|obstacle| obstacle.kind != problem.kind) {
                obstacles.note(problem.kind, problem.line, || problem.cause);
            }
            return (Vec::new(), obstacles);
        }
        modules.push(std::mem::take(&mut parser.module));
        scratches.push(Scratch { instance_names: HashSet::new(), ..std::mem::take(&mut parser.scratch) });
    }
    parser.refuse_changed_parameters(&mut modules, &scratches);
    (modules, Obstacles::default())
}

impl<'a> Parser<'a> {
    fn next_module(&mut self) -> Parsed<()> {
        while matches!(self.lexer.token, Token::Word("timeunit" | "timeprecision")) {
            self.skip_to(&[";"])?;
            self.lexer.advance();
        }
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
        self.lexer.advance();
        if self.take(":") {
            self.name()?;
        }
        self.take(";");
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
