//! Plays statements as a tester would.

use stuckat_netlist::{Circuit, Vectors};

use super::Definitions;
use super::cycles::{Cycles, UNSET};
use super::lexer::Lexer;
use super::ports::match_ports;
use super::program::{Assignment, Call, Cost, Statement, Value};
use super::signals::{Signal, Signals};
use crate::error::listed;
use crate::{PatternFile, ReadError, Warning, limits};

/// What lasts from one vector to the next.
#[derive(Clone)]
struct State {
    table: Option<usize>,
    characters: Vec<u8>,
    is_fixed: Vec<bool>,
}

/// A call that is being played.
struct Frame<'a> {
    call: &'a Call,
    /// For each parameter, how many of its `#` have been played.
    played: Vec<u64>,
    /// For each signal, what stands in for missing data: the last character that did not come from the call.
    pads: Vec<u8>,
}

pub(super) struct Player {
    state: State,
    cycles: Cycles,
    /// The signals that were fixed, and then given another character.
    is_overruled: Vec<bool>,
    names: Vec<String>,
    warnings: Vec<Warning>,
}

impl Player {
    pub fn new(signals: &Signals, circuit: &Circuit, lexer: &Lexer) -> Result<Self, ReadError> {
        let (ports, warnings) = match_ports(signals, circuit, lexer)?;
        let count = signals.list.len();
        Ok(Self {
            state: State { table: None, characters: vec![UNSET; count], is_fixed: vec![false; count] },
            cycles: Cycles::new(&signals.list, ports, circuit),
            is_overruled: vec![false; count],
            names: signals.list.iter().map(|signal| signal.name.clone()).collect(),
            warnings,
        })
    }

    pub fn begin_pattern(&mut self) {
        self.state.table = None;
        self.state.characters.fill(UNSET);
        self.state.is_fixed.fill(false);
    }

    /// Plays a statement of a pattern.
    pub fn play(&mut self, statement: &Statement, definitions: &Definitions) -> Result<(), String> {
        let statements = std::slice::from_ref(statement);
        let cost = Cost::of(statements);
        if cost.cycles > (Vectors::MAX_LEN - self.cycles.len()) as u64 {
            return Err(format!("the test is past the limit of {} vectors", Vectors::MAX_LEN));
        }
        if cost.statements / (cost.cycles + 1) > limits::STIL_STATEMENTS {
            return Err(format!("this is past the limit of {} statements for each vector", limits::STIL_STATEMENTS));
        }
        self.play_all(statements, &mut None, definitions)
    }

    fn play_all(&mut self, body: &[Statement], frame: &mut Option<Frame>, known: &Definitions) -> Result<(), String> {
        let signals = &known.signals.list;
        for statement in body {
            match statement {
                Statement::Table(table) => self.state.table = Some(*table),
                Statement::Condition(assignments) => self.assign(assignments, frame, signals),
                Statement::Fixed(assignments) => {
                    assignments.iter().for_each(|assignment| self.state.is_fixed[assignment.signal] = false);
                    self.assign(assignments, frame, signals);
                    assignments.iter().for_each(|assignment| self.state.is_fixed[assignment.signal] = true);
                }
                Statement::Vector { assignments, line } => {
                    self.assign(assignments, frame, signals);
                    let added = match self.state.table {
                        Some(table) => self.cycles.add(&self.state.characters, &known.tables.list, table, signals),
                        None => Err("no `W` statement has chosen a WaveformTable".to_owned()),
                    };
                    added.map_err(|cause| format!("{cause}, at the vector on line {line}"))?;
                }
                Statement::Loop { count, body } => (0..*count).try_for_each(|_| self.play_all(body, frame, known))?,
                Statement::Shift(body) => {
                    let shifts = frame.as_ref().map_or(0, |frame| frame.call.shifts);
                    (0..shifts).try_for_each(|_| self.play_all(body, frame, known))?;
                }
                Statement::Call(call) => self.call(call, known)?,
            }
        }
        Ok(())
    }

    /// A macro is played in its caller's state, and leaves its own. A procedure begins with every signal that is not
    /// fixed in its default state, and its caller's table and characters come back after it.
    fn call(&mut self, call: &Call, definitions: &Definitions) -> Result<(), String> {
        let before = self.state.clone();
        if call.routine.is_procedure {
            let free = self.state.characters.iter_mut().zip(&before.is_fixed).filter(|(_, is_fixed)| !**is_fixed);
            free.for_each(|(character, _)| *character = UNSET);
        }
        let frame = Frame { call, played: vec![0; call.arguments.len()], pads: self.state.characters.clone() };
        self.play_all(&call.routine.body, &mut Some(frame), definitions)?;
        if call.routine.is_procedure {
            self.state = before;
        } else {
            self.state.is_fixed = before.is_fixed;
        }
        Ok(())
    }

    fn assign(&mut self, assignments: &[Assignment], frame: &mut Option<Frame>, signals: &[Signal]) {
        for &Assignment { signal, value, is_joined } in assignments {
            let mut character = match (frame.as_mut(), value) {
                (Some(frame), _) => frame.character(signal, value),
                (None, Value::Character(character)) => character,
                (None, _) => unreachable!("a pattern has no parameters"),
            };
            let old = self.state.characters[signal];
            if is_joined {
                let mut joins = signals[signal].joins.iter();
                let join = joins.find(|(pair, _)| *pair == [old, character] || *pair == [character, old]);
                character = join.map_or(if character == UNSET { old } else { character }, |&(_, joined)| joined);
            }
            if self.state.is_fixed[signal] {
                self.is_overruled[signal] |= character != old;
            } else {
                self.state.characters[signal] = character;
            }
        }
    }

    pub fn finish(mut self, lexer: &Lexer) -> Result<PatternFile, ReadError> {
        if self.cycles.len() == 0 {
            return Err(lexer.file_error("the file holds no vectors: its patterns play no `V` statement"));
        }
        let (test, expected) = self.cycles.finish().map_err(|cause| lexer.file_error(cause))?;
        if self.is_overruled.contains(&true) {
            let overruled = self.names.iter().zip(&self.is_overruled).filter(|(_, is_overruled)| **is_overruled);
            let names = listed(overruled.map(|(name, _)| name.as_str()));
            self.warnings.push(lexer.file_error(format!("other data for signals that `F` fixes is ignored: {names}")));
        }
        if expected.is_none() {
            self.warnings.push(lexer.file_error("no output is compared with L or H, so no fault can be detected"));
        }
        Ok(PatternFile { expected, warnings: self.warnings, ..PatternFile::from(test) })
    }
}

impl Frame<'_> {
    fn character(&mut self, signal: usize, value: Value) -> u8 {
        let given = match value {
            Value::Character(character) => {
                self.pads[signal] = character;
                None
            }
            Value::Same(parameter) => self.call.arguments[parameter].characters.first(),
            Value::Next(parameter) => {
                let argument = &self.call.arguments[parameter];
                let place = self.played[parameter].checked_sub(argument.lead);
                self.played[parameter] += 1;
                place.and_then(|place| argument.characters.get(usize::try_from(place).ok()?))
            }
        };
        given.copied().unwrap_or(self.pads[signal])
    }
}
