//! The body of a module.

use stuckat_design::{Bit, Kind, OPEN, ObstacleKind};

use super::declarations::net_type;
use super::drivers::STRONG;
use super::expression::Expression;
use super::lexer::Token;
use super::parser::{Parsed, Parser, Problem};

/// Words that start a statement in SystemVerilog, but may be the names of modules in Verilog.
const SYSTEM_VERILOG: [&str; 14] = [
    "alias", "assert", "assume", "bind", "bit", "byte", "cover", "enum", "final", "import", "int", "struct", "var",
    "wreal",
];

impl<'a> Parser<'a> {
    /// Reads up to `endmodule`, and notes each statement that it has to skip.
    ///
    /// Gives the problem that each `always` block of a plain flip-flop is, unless it is all that the module holds.
    pub fn body(&mut self) -> Vec<Problem> {
        let mut blocks = Vec::new();
        loop {
            let first = self.lexer.token;
            let result = match self.lexer.token {
                Token::End | Token::Word("endmodule" | "module") => return blocks,
                Token::Word("always") => {
                    let (start, problem) = (self.lexer.clone(), self.behavioural("always"));
                    if self.flip_flop().is_ok() {
                        blocks.push(problem);
                        continue;
                    }
                    self.lexer = start;
                    Err(problem)
                }
                _ => self.statement(),
            };
            let Err(problem) = result else { continue };
            // An instance whose connections cannot be read still uses its module.
            if let Token::Word(name) | Token::Escaped(name) = first {
                self.module.mentions.insert(name);
            }
            let is_past_limit = problem.kind == ObstacleKind::Limit;
            blocks.drain(..).for_each(|block| self.note(block));
            self.note(problem);
            if is_past_limit {
                return blocks;
            }
            self.skip_statement();
        }
    }

    fn statement(&mut self) -> Parsed<()> {
        let word = match self.lexer.token {
            Token::Word(word) => word,
            Token::Escaped(_) => return self.instances(""),
            Token::Symbol(";") => return self.require(";"),
            _ => return Err(self.expected("a declaration, an instance or `endmodule`")),
        };
        match word {
            "input" | "output" | "inout" => self.declaration(),
            _ if net_type(word).is_some() => self.declaration(),
            "assign" => self.assignments(),
            "parameter" | "localparam" | "specparam" => self.parameters(";"),
            "defparam" => self.defparam(),
            "specify" => self.specify(),
            "generate" | "endgenerate" => self.require(word),
            "timeunit" | "timeprecision" => self.skip_to(&[";"]),
            "initial" | "always_ff" | "always_comb" | "always_latch" | "function" | "task" | "genvar" | "real"
            | "realtime" | "event" | "for" | "if" | "case" | "begin" | "typedef" => Err(self.behavioural(word)),
            _ => self.instances(word).map_err(|problem| match problem.kind {
                ObstacleKind::Invalid if SYSTEM_VERILOG.contains(&word) => {
                    self.unsupported(&format!("SystemVerilog's `{word}` statements"))
                }
                _ => problem,
            }),
        }
    }

    /// Passes a block of timing, which may hold parameters.
    fn specify(&mut self) -> Parsed<()> {
        loop {
            self.skip_to(&["endspecify", "specparam"])?;
            if self.take("endspecify") {
                return Ok(());
            }
            self.parameters(";")?;
        }
    }

    /// Passes a token of text that is not read. A name in it may be that of a module, which is then not the top one.
    pub fn skip_token(&mut self) {
        if let Token::Word(name) | Token::Escaped(name) = self.lexer.advance() {
            self.module.mentions.insert(name);
        }
    }

    /// Passes the rest of a statement, with any blocks that it has.
    pub fn skip_statement(&mut self) {
        let mut open_blocks = 0usize;
        let mut open_brackets = 0usize;
        loop {
            let token = self.lexer.token;
            let may_be_last = match token {
                Token::End | Token::Word("endmodule" | "module") => return,
                Token::Word("begin" | "fork" | "case" | "casex" | "casez" | "function" | "task") => {
                    open_blocks += 1;
                    false
                }
                Token::Word("end" | "join" | "join_any" | "join_none" | "endcase" | "endfunction" | "endtask") => {
                    open_blocks = open_blocks.saturating_sub(1);
                    true
                }
                Token::Symbol(bracket @ ("(" | ")")) => {
                    open_brackets = if bracket == "(" { open_brackets + 1 } else { open_brackets.saturating_sub(1) };
                    false
                }
                _ => token == Token::Symbol(";"),
            };
            self.skip_token();
            // The end of a block may repeat its name.
            if may_be_last && self.take(":") {
                _ = self.name();
            }
            if may_be_last && open_blocks == 0 && open_brackets == 0 && self.lexer.token != Token::Word("else") {
                return;
            }
        }
    }

    /// Reads `always @(posedge C) Q <= D;`.
    fn flip_flop(&mut self) -> Parsed<()> {
        let line = self.lexer.line;
        ["always", "@", "("].into_iter().try_for_each(|text| self.require(text))?;
        let rising = self.take("posedge");
        if !rising {
            self.require("negedge")?;
        }
        let clock = self.scalar()?;
        self.require(")")?;
        let is_block = self.take("begin");
        let output = self.scalar()?;
        if !self.take("=") {
            self.require("<=")?;
        }
        self.skip_delay()?;
        let data = self.scalar()?;
        self.require(";")?;
        if is_block {
            self.require("end")?;
        }
        self.module.add_item(Kind::FlipFlop { rising }, "", line, [output, data, clock]);
        Ok(())
    }

    fn scalar(&mut self) -> Parsed<Bit> {
        match self.operand(0)? {
            Expression::Bits(bits, _) if bits.len() == 1 => Ok(bits[0]),
            _ => Err(self.expected("one bit")),
        }
    }

    fn assignments(&mut self) -> Parsed<()> {
        self.lexer.advance();
        let strengths = self.strengths()?.unwrap_or(STRONG);
        self.skip_delay()?;
        loop {
            let line = self.lexer.line;
            let targets = match self.operand(0)? {
                Expression::Bits(bits, _) if bits.iter().all(|&bit| bit > OPEN) => bits,
                _ => return Err(self.error("only nets can be assigned to")),
            };
            self.require("=")?;
            self.assign(targets, strengths, line)?;
            if !self.take(",") {
                return self.require(";");
            }
        }
    }
}
