//! Signals, their groups, and the expressions that name them.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::Result;
use super::attributes::{Attributes, Drive, ScanEnd};
use super::lexer::{Lexer, Word};
use crate::error::excerpt;
use crate::limits;

/// The group in which ATPG tools list the clocks.
pub(super) const CLOCK_GROUP: &str = "_clk";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    In,
    Out,
    InOut,
    /// A supply or a pseudo signal.
    NoPort,
}

pub(super) struct Signal {
    pub name: String,
    pub line: usize,
    pub direction: Direction,
    pub scan_end: Option<ScanEnd>,
    /// What is driven while the signal has no waveform character.
    pub default_state: Drive,
    pub joins: Vec<([u8; 2], u8)>,
}

/// Signals in order, as a name or an expression gives them.
pub(super) struct Group {
    /// For messages. That of an expression is its first name.
    pub name: String,
    pub signals: Vec<usize>,
    pub attributes: Rc<Attributes>,
}

#[derive(Default)]
pub(super) struct Signals {
    pub list: Vec<Signal>,
    /// The groups, and each signal as a group of one.
    groups: HashMap<String, Rc<Group>>,
}

impl Signals {
    /// The name of the file's clock, if it lists just one.
    pub fn only_clock(&self) -> Option<&str> {
        let [signal] = self.groups.get(CLOCK_GROUP)?.signals[..] else { return None };
        Some(&self.list[signal].name)
    }

    pub fn read_signals(&mut self, lexer: &mut Lexer) -> Result<()> {
        lexer.expect(b'{')?;
        while let Some(word) = lexer.next_in_block()? {
            let names = names(&word, lexer)?;
            let kind = lexer.word()?;
            let direction = match kind.keyword() {
                "In" => Direction::In,
                "Out" => Direction::Out,
                "InOut" => Direction::InOut,
                "Supply" | "Pseudo" => Direction::NoPort,
                _ => return Err(lexer.error(format!("expected In, Out, InOut, Supply or Pseudo, not {kind}"))),
            };
            let attributes = Rc::new(Attributes::read(lexer)?);
            let (first, line, default_state) = (self.list.len(), word.line, Drive::Off);
            if first + names.len() > limits::BUS_WIDTH {
                return Err(lexer.error(format!("this is past the limit of {} signals", limits::BUS_WIDTH)));
            }
            let is_bus = names[0] != word.text;
            for name in names {
                let group =
                    Group { name: name.clone(), signals: vec![self.list.len()], attributes: attributes.clone() };
                self.list.push(Signal { name, line, direction, scan_end: None, default_state, joins: Vec::new() });
                self.define(group, lexer)?;
            }
            if is_bus && !self.groups.contains_key(&word.text) {
                let signals = (first..self.list.len()).collect();
                self.groups.insert(word.text.clone(), Group { name: word.text, signals, attributes }.into());
            }
        }
        Ok(())
    }

    pub fn read_groups(&mut self, lexer: &mut Lexer) -> Result<()> {
        lexer.open_named_block()?;
        while let Some(name) = lexer.next_in_block()? {
            lexer.expect(b'=')?;
            let signals = self.reference(lexer)?.signals.clone();
            lexer.hold(signals.len())?;
            self.define(Group { name: name.text, signals, attributes: Attributes::read(lexer)?.into() }, lexer)?;
        }
        Ok(())
    }

    fn define(&mut self, group: Group, lexer: &mut Lexer) -> Result<()> {
        let Attributes { scan_end, default_state, joins, .. } = &*group.attributes;
        lexer.hold(group.signals.len().saturating_mul(joins.len()))?;
        for &signal in &group.signals {
            let signal = &mut self.list[signal];
            signal.scan_end = scan_end.or(signal.scan_end);
            signal.default_state = default_state.unwrap_or(signal.default_state);
            signal.joins.extend(joins);
        }
        match self.groups.insert(group.name.clone(), group.into()) {
            Some(earlier) => Err(lexer.error(format!("`{}` is defined twice", excerpt(&earlier.name)))),
            None => Ok(()),
        }
    }

    /// Takes the ends of the chains. Their cells play no part, since every shift is simulated.
    pub fn read_scan_structures(&mut self, lexer: &mut Lexer) -> Result<()> {
        lexer.open_named_block()?;
        while let Some(word) = lexer.next_in_block()? {
            if word.keyword() != "ScanChain" {
                lexer.skip_statement()?;
                continue;
            }
            lexer.open_named_block()?;
            while let Some(word) = lexer.next_in_block()? {
                if let keyword @ ("ScanIn" | "ScanOut") = word.keyword() {
                    let end = if keyword == "ScanIn" { ScanEnd::In } else { ScanEnd::Out };
                    self.reference(lexer)?.signals.iter().for_each(|&signal| self.list[signal].scan_end = Some(end));
                }
                lexer.skip_statement()?;
            }
        }
        Ok(())
    }

    /// Reads a name, or an expression in single quotes.
    pub fn reference(&self, lexer: &mut Lexer) -> Result<Rc<Group>> {
        if !lexer.eat(b'\'')? {
            return self.named(lexer);
        }
        let group = if lexer.peek()? == Some(b'\'') { self.unnamed(Vec::new()) } else { self.sum(lexer, 0)? };
        lexer.expect(b'\'').map(|()| group)
    }

    fn sum(&self, lexer: &mut Lexer, depth: usize) -> Result<Rc<Group>> {
        let first = self.term(lexer, depth)?;
        if !matches!(lexer.peek()?, Some(b'+' | b'-')) {
            return Ok(first);
        }
        lexer.hold(first.signals.len())?;
        let mut signals = first.signals.clone();
        while let Some(sign @ (b'+' | b'-')) = lexer.peek()? {
            lexer.expect(sign)?;
            let term = self.term(lexer, depth)?;
            lexer.hold(term.signals.len())?;
            if sign == b'+' {
                signals.extend(&term.signals);
            } else {
                let removed: HashSet<_> = term.signals.iter().collect();
                signals.retain(|signal| !removed.contains(signal));
            }
        }
        Ok(self.unnamed(signals))
    }

    fn term(&self, lexer: &mut Lexer, depth: usize) -> Result<Rc<Group>> {
        if !lexer.eat(b'(')? {
            return self.named(lexer);
        }
        lexer.check_depth(depth + 1)?;
        let group = self.sum(lexer, depth + 1)?;
        lexer.expect(b')').map(|()| group)
    }

    fn named(&self, lexer: &mut Lexer) -> Result<Rc<Group>> {
        let word = lexer.word()?;
        let names = names(&word, lexer)?;
        let find = |name: &String| {
            let unknown = || lexer.error_at(word.line, format!("there is no signal or group `{}`", excerpt(name)));
            self.groups.get(name).ok_or_else(unknown)
        };
        if let [name] = &names[..] {
            return find(name).cloned();
        }
        let bits: Vec<_> = names.iter().map(find).collect::<Result<_>>()?;
        let signals = bits.iter().flat_map(|bit| &bit.signals).copied().collect();
        Ok(Group { name: word.text, signals, attributes: bits[0].attributes.clone() }.into())
    }

    fn unnamed(&self, signals: Vec<usize>) -> Rc<Group> {
        let name = signals.first().map_or_else(String::new, |&first| format!("{} + ...", self.list[first].name));
        Group { name, signals, attributes: Rc::default() }.into()
    }
}

/// The names that a word stands for, with the `[3]` or `[7..0]` that may follow it.
fn names(word: &Word, lexer: &mut Lexer) -> Result<Vec<String>> {
    if !lexer.eat(b'[')? {
        return Ok(vec![word.text.clone()]);
    }
    let left = lexer.integer()?;
    lexer.peek()?;
    let right = if lexer.bytes.take_pair(b"..")? { lexer.integer()? } else { left };
    lexer.expect(b']')?;
    let last = left.abs_diff(right);
    if last >= limits::BUS_WIDTH as u64 {
        return Err(lexer.error(format!("the range is past the limit of {} bits", limits::BUS_WIDTH)));
    }
    lexer.hold((last as usize + 1).saturating_mul(1 + word.text.len() / 8))?;
    let indices = (0..=last).map(|place| if left < right { left + place } else { left - place });
    Ok(indices.map(|index| format!("{}[{index}]", word.text)).collect())
}
