//! Which patterns are played, and in what order.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::Result;
use super::lexer::{Lexer, Word};
use crate::error::excerpt;

/// The statements that pick named blocks or levels. No name is defined twice here, so they have nothing to decide.
const CHOICES: [&str; 11] = [
    "SignalGroups",
    "MacroDefs",
    "Procedures",
    "ScanStructures",
    "Termination",
    "Variables",
    "Timing",
    "Category",
    "Selector",
    "DCLevels",
    "DCSets",
];

#[derive(Default)]
pub(super) struct Bursts {
    /// The patterns and bursts that each burst lists.
    lists: HashMap<String, Vec<Word>>,
    /// The patterns that are still to come, each with the line that lists it. With no PatternExec, all are played.
    awaited: Option<VecDeque<(String, usize)>>,
    listed: HashSet<String>,
    has_met_pattern: bool,
}

impl Bursts {
    pub fn read_burst(&mut self, lexer: &mut Lexer) -> Result<()> {
        let (name, mut list) = (lexer.word()?, Vec::new());
        lexer.expect(b'{')?;
        while let Some(word) = lexer.next_in_block()? {
            if word.keyword() != "PatList" {
                skip_choice(&word, lexer)?;
                continue;
            }
            lexer.expect(b'{')?;
            while let Some(entry) = lexer.next_in_block()? {
                list.push(entry);
                if !lexer.eat(b';')? {
                    lexer.expect(b'{')?;
                    while let Some(word) = lexer.next_in_block()? {
                        skip_choice(&word, lexer)?;
                    }
                }
            }
        }
        lexer.define(&mut self.lists, name, list)
    }

    pub fn read_exec(&mut self, lexer: &mut Lexer) -> Result<()> {
        lexer.open_named_block()?;
        while let Some(word) = lexer.next_in_block()? {
            if word.keyword() != "PatternBurst" {
                skip_choice(&word, lexer)?;
                continue;
            }
            if self.awaited.is_some() || self.has_met_pattern {
                return Err(lexer.error("only one PatternExec is read, and it must come before the patterns"));
            }
            let burst = lexer.word()?;
            if !self.lists.contains_key(&burst.text) {
                return Err(lexer.error(format!("no PatternBurst {burst} is defined before this line")));
            }
            self.await_patterns(burst, lexer)?;
            lexer.expect(b';')?;
        }
        Ok(())
    }

    fn await_patterns(&mut self, burst: Word, lexer: &Lexer) -> Result<()> {
        let (awaited, mut stack) = (self.awaited.insert(VecDeque::new()), vec![&burst]);
        let mut bursts = HashSet::new();
        while let Some(entry) = stack.pop() {
            // A burst may have the name of the pattern that it lists.
            match self.lists.get(&entry.text).filter(|_| bursts.insert(&entry.text)) {
                Some(list) => stack.extend(list.iter().rev()),
                None if self.listed.insert(entry.text.clone()) => awaited.push_back((entry.text.clone(), entry.line)),
                None => return Err(lexer.error_at(entry.line, format!("{entry} is listed twice, but is played once"))),
            }
        }
        Ok(())
    }

    /// Whether the pattern that begins here is to be played. Patterns are not held, so they must come in order.
    pub fn is_played(&mut self, pattern: &Word, lexer: &Lexer) -> Result<bool> {
        self.has_met_pattern = true;
        let Some(awaited) = &mut self.awaited else { return Ok(true) };
        if !self.listed.contains(&pattern.text) {
            return Ok(false);
        }
        match awaited.pop_front() {
            Some((next, _)) if next == pattern.text => Ok(true),
            _ => {
                Err(lexer.error(format!("{pattern} is out of turn: patterns must come in the order of their PatList")))
            }
        }
    }

    pub fn check_all_played(&self, lexer: &Lexer) -> Result<()> {
        let Some((name, line)) = self.awaited.as_ref().and_then(VecDeque::front) else { return Ok(()) };
        Err(lexer.error_at(*line, format!("the file has no Pattern `{}`", excerpt(name))))
    }
}

fn skip_choice(word: &Word, lexer: &mut Lexer) -> Result<()> {
    if CHOICES.contains(&word.keyword()) {
        lexer.skip_statement()
    } else {
        Err(lexer.unread(word, "in a PatternBurst or a PatternExec"))
    }
}
