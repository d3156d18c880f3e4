//! Waveform tables, which say what each waveform character does to a signal within a cycle.

use std::rc::Rc;

use hashbrown::HashMap;

use super::Result;
use super::attributes::Drive;
use super::lexer::{Lexer, Word};
use super::signals::Signals;
use super::time::{Time, Variables};
use crate::error::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Drive(Drive),
    /// Compares with this level.
    Compare(bool),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub time: Time,
    pub action: Action,
}

/// Events in order of time, with at most one compare, and at most one drive at a time.
pub(super) type Waveform = Rc<[Event]>;

pub(super) struct Table {
    pub name: String,
    /// For each signal, its waveform characters.
    waveforms: Vec<Vec<(u8, Waveform)>>,
}

impl Table {
    #[inline]
    pub fn waveform(&self, signal: usize, character: u8) -> Option<&[Event]> {
        self.waveforms.get(signal)?.iter().find(|(other, _)| *other == character).map(|(_, events)| &**events)
    }
}

#[derive(Default)]
pub(super) struct Tables {
    pub list: Vec<Table>,
    by_name: HashMap<String, usize>,
}

impl Tables {
    /// Reads the name of a table.
    pub fn reference(&self, lexer: &mut Lexer) -> Result<usize> {
        let name = lexer.word()?;
        let unknown = || lexer.error(format!("no WaveformTable {name} is defined before this line"));
        self.by_name.get(&name.text).copied().ok_or_else(unknown)
    }

    pub fn read_timing(&mut self, lexer: &mut Lexer, signals: &Signals, variables: &Variables) -> Result<()> {
        lexer.open_named_block()?;
        while let Some(word) = lexer.next_in_block()? {
            match word.keyword() {
                "WaveformTable" => {
                    let name = lexer.word()?;
                    lexer.hold(signals.list.len())?;
                    let table = Table { name: excerpt(&name.text), waveforms: vec![Vec::new(); signals.list.len()] };
                    let table = TableReader { lexer, signals, variables, period: None, table }.read()?;
                    lexer.define(&mut self.by_name, name, self.list.len())?;
                    self.list.push(table);
                }
                "SignalGroups" => lexer.skip_statement()?,
                _ => return Err(lexer.unread(&word, "in a Timing block")),
            }
        }
        Ok(())
    }
}

struct TableReader<'a, 'b> {
    lexer: &'a mut Lexer<'b>,
    signals: &'a Signals,
    variables: &'a Variables,
    period: Option<Time>,
    table: Table,
}

impl TableReader<'_, '_> {
    fn read(mut self) -> Result<Table> {
        self.lexer.expect(b'{')?;
        while let Some(word) = self.lexer.next_in_block()? {
            match word.keyword() {
                "Period" => {
                    self.period = Some(self.variables.time(self.lexer)?);
                    self.lexer.expect(b';')?;
                }
                "Waveforms" if self.period.is_none() => return Err(self.lexer.error("the Period must come first")),
                "Waveforms" => {
                    self.lexer.expect(b'{')?;
                    while self.lexer.block_goes_on()? {
                        self.read_waveforms()?;
                    }
                }
                _ => return Err(self.lexer.unread(&word, "in a WaveformTable")),
            }
        }
        Ok(self.table)
    }

    /// Reads `signals { 01 { ... } P { ... } }`.
    fn read_waveforms(&mut self) -> Result<()> {
        let group = self.signals.reference(self.lexer)?;
        self.lexer.expect(b'{')?;
        while let Some(characters) = self.lexer.next_in_block()? {
            if self.lexer.eat(b':')? {
                continue;
            }
            if !characters.text.bytes().all(|byte| byte.is_ascii_alphanumeric()) || !self.lexer.eat(b'{')? {
                return Err(self.lexer.unread(&characters, "as waveform characters with their events"));
            }
            self.lexer.hold(characters.text.len().saturating_mul(1 + group.signals.len()))?;
            for (character, events) in characters.text.bytes().zip(self.read_events(characters.text.len())?) {
                let waveform = Waveform::from(events);
                for &signal in &group.signals {
                    // A later waveform replaces an earlier, as where a clock is also in the group of all inputs.
                    self.table.waveforms[signal].retain(|(other, _)| *other != character);
                    self.table.waveforms[signal].push((character, waveform.clone()));
                }
            }
        }
        Ok(())
    }

    /// Reads the likes of `'0ns' Z; '10ns' D/U; }`, and gives the events of each of so many characters.
    fn read_events(&mut self, characters: usize) -> Result<Vec<Vec<Event>>> {
        let (mut waveforms, mut latest) = (vec![Vec::new(); characters], 0);
        while self.lexer.block_goes_on()? {
            if self.lexer.peek()? != Some(b'\'') {
                let label = self.lexer.word()?;
                if !self.lexer.eat(b':')? {
                    return Err(self.lexer.unread(&label, "as the time of an event"));
                }
            }
            let time = self.variables.time(self.lexer)?;
            if time < std::mem::replace(&mut latest, time) {
                return Err(self.lexer.error("the events of a waveform must be in order of time"));
            }
            let actions = self.read_actions()?;
            if actions.len() != 1 && actions.len() != characters {
                return Err(self.lexer.error(format!("{} events for {characters} waveform characters", actions.len())));
            }
            self.lexer.hold(characters)?;
            for (events, action) in waveforms.iter_mut().zip(actions.iter().cycle()) {
                action.map_or(Ok(()), |action| self.add(events, Event { time, action }))?;
            }
        }
        Ok(waveforms)
    }

    fn read_actions(&mut self) -> Result<Vec<Option<Action>>> {
        let mut actions = Vec::new();
        while actions.is_empty() || self.lexer.eat(b'/')? {
            actions.push(action(&self.lexer.word()?, self.lexer)?);
        }
        self.lexer.expect(b';').map(|()| actions)
    }

    fn add(&self, events: &mut Vec<Event>, event: Event) -> Result<()> {
        if Some(event.time) >= self.period {
            return Err(self.lexer.error("an event at or after the end of its period is not read"));
        }
        let is_compare = |event: &Event| matches!(event.action, Action::Compare(_));
        if is_compare(&event) && events.iter().any(is_compare) {
            return Err(self.lexer.error("this compares an output twice in a cycle, and a vector has one response"));
        }
        let mut at_same_time = events.iter_mut().rev().take_while(|other| other.time == event.time);
        match at_same_time.find(|other| !is_compare(other) && !is_compare(&event)) {
            Some(overridden) => *overridden = event,
            None => events.push(event),
        }
        Ok(())
    }
}

/// What an event does, if anything.
fn action(event: &Word, lexer: &Lexer) -> Result<Option<Action>> {
    match event.keyword() {
        "L" | "CompareLow" => Ok(Some(Action::Compare(false))),
        "H" | "CompareHigh" => Ok(Some(Action::Compare(true))),
        "X" | "x" | "CompareUnknown" | "T" | "CompareOff" | "t" | "CompareOffWindow" => Ok(None),
        "R" | "ExpectLow" | "G" | "ExpectHigh" | "Q" | "ExpectOff" | "M" | "Marker" => Ok(None),
        other => match Drive::named(other) {
            Some(drive) => Ok(Some(Action::Drive(drive))),
            None => Err(lexer.unread(event, "as an event; use D, U, Z, N, P, L, H, T or X")),
        },
    }
}
