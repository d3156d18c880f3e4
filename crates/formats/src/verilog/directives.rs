//! Compiler directives and macros.

use std::rc::Rc;

use super::lexer::{Lexer, Token, is_in_word};
use crate::limits;

/// Directives that say nothing of the logic, and take the rest of their line.
const SKIPPED_LINES: [&str; 7] =
    ["timescale", "line", "pragma", "begin_keywords", "uselib", "default_decay_time", "default_trireg_strength"];
/// Those that stand alone.
const SKIPPED_WORDS: [&str; 13] = [
    "celldefine",
    "endcelldefine",
    "end_keywords",
    "suppress_faults",
    "nosuppress_faults",
    "enable_portfaults",
    "disable_portfaults",
    "protect",
    "endprotect",
    "accelerate",
    "noaccelerate",
    "expand_vectornets",
    "autoexpand_vectornets",
];

impl<'a> Lexer<'a> {
    fn word_on_line(&mut self) -> &'a str {
        self.cut_while(|byte| byte == b' ' || byte == b'\t');
        self.cut_while(is_in_word)
    }

    /// Reads what starts with a backquote. It gives a token only if something is wrong.
    pub fn directive(&mut self) -> Option<Token<'a>> {
        self.cut(1);
        match self.cut_while(is_in_word) {
            word @ ("ifdef" | "ifndef") => {
                let name = self.word_on_line();
                let holds = self.macros.contains_key(name) == (word == "ifdef");
                let condition = (holds && self.is_reading(), holds || !self.is_reading());
                if self.conditions.len() >= limits::NESTING {
                    self.conditions = Rc::default();
                    return self.unended("`ifdef passes the limit of 200 levels");
                }
                Rc::make_mut(&mut self.conditions).push(condition);
            }
            word @ ("else" | "elsif" | "endif") => {
                let name = if word == "elsif" { self.word_on_line() } else { "" };
                let conditions = Rc::make_mut(&mut self.conditions);
                let Some((_, is_done)) = conditions.pop() else { return Some(Token::Bad("no `ifdef is open")) };
                let holds = !is_done && (word == "else" || self.macros.contains_key(name));
                conditions.extend((word != "endif").then_some((holds, is_done || holds)));
            }
            "define" if self.macros.len() >= limits::MACROS => {
                return self.unended("the file's macros are past their limit");
            }
            "define" => self.define(),
            _ if !self.is_reading() => {}
            "undef" => {
                let name = self.word_on_line();
                Rc::make_mut(&mut self.macros).remove(name);
            }
            "default_nettype" => self.implicit_pull = self.pull_named(["tri0", "tri1"]),
            "unconnected_drive" => self.unconnected_pull = self.pull_named(["pull0", "pull1"]),
            "nounconnected_drive" => self.unconnected_pull = None,
            "resetall" => {
                self.implicit_pull = None;
                self.unconnected_pull = None;
            }
            "include" => return Some(Token::Bad("`include is not supported: join the files into one")),
            word if SKIPPED_LINES.contains(&word) => _ = self.cut_while(|byte| byte != b'\n'),
            word if SKIPPED_WORDS.contains(&word) || word.starts_with("delay_mode_") => {}
            name => return self.expand(name),
        }
        None
    }

    fn pull_named(&mut self, levels: [&str; 2]) -> Option<bool> {
        let word = self.word_on_line();
        levels.contains(&word).then(|| word == levels[1])
    }

    fn define(&mut self) {
        let name = self.word_on_line();
        let start = self.rest;
        while self.cut_while(|byte| byte != b'\n').trim_ascii_end().ends_with('\\') && !self.rest.is_empty() {
            self.cut_lines(1);
        }
        if self.is_reading() {
            let text = &start[..start.len() - self.rest.len()];
            Rc::make_mut(&mut self.macros).insert(name, Some(text).filter(|text| !text.starts_with('(')));
        }
    }

    fn expand(&mut self, name: &'a str) -> Option<Token<'a>> {
        let text = match self.macros.get(name) {
            Some(Some(text)) => *text,
            Some(None) => {
                return Some(Token::Bad(
                    "macros with arguments are not supported: expand them first, as `iverilog -E` does",
                ));
            }
            None => return Some(Token::UnknownMacro(name)),
        };
        if self.expansions.len() >= limits::NESTING || text.len() >= self.expanded_bytes_left {
            return self.unended("the file's macros expand past the limit for its size");
        }
        self.expanded_bytes_left -= text.len() + 1;
        self.expansions.push((std::mem::replace(&mut self.rest, text), self.next_line));
        None
    }
}
