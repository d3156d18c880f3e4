//! Reads the statements of patterns, procedures and macros.

use super::arguments::{Argument, Parameters};
use super::data::read_data;
use super::lexer::{Lexer, Word};
use super::program::{Assignment, Call, Cost, Routine, Routines, Statement, Value};
use super::{Definitions, Result};
use crate::error::excerpt;

/// The statements that change no signal.
const IGNORED: [&str; 5] = ["IddqTestPoint", "IDDQTestPoint", "ScanChain", "ActiveScanChains", "X"];

pub(super) struct Parser<'a, 'b> {
    lexer: &'a mut Lexer<'b>,
    definitions: &'a Definitions,
    /// The name of the procedure or macro that is being read. A pattern has none.
    routine: Option<&'a str>,
    parameters: Parameters,
    /// How often the loops around this place play it.
    repeats: u64,
    is_in_shift: bool,
    cost_of_shift: Option<Cost>,
    depth: usize,
    greatest_depth: usize,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(lexer: &'a mut Lexer<'b>, definitions: &'a Definitions) -> Self {
        Self {
            lexer,
            definitions,
            routine: None,
            parameters: Parameters::default(),
            repeats: 1,
            is_in_shift: false,
            cost_of_shift: None,
            depth: 0,
            greatest_depth: 0,
        }
    }

    pub fn routine(mut self, name: &'a str, is_procedure: bool) -> Result<Routine> {
        self.routine = Some(name);
        let body = self.block()?;
        let (cost, cost_of_shift) = (Cost::of(&body), self.cost_of_shift.unwrap_or_default());
        Ok(Routine { is_procedure, body, parameters: self.parameters, depth: self.greatest_depth, cost, cost_of_shift })
    }

    fn reach(&mut self, depth: usize) -> Result<()> {
        self.greatest_depth = self.greatest_depth.max(depth);
        self.lexer.check_depth(depth)
    }

    fn block(&mut self) -> Result<Vec<Statement>> {
        self.lexer.expect(b'{')?;
        self.depth += 1;
        self.reach(self.depth)?;
        let mut statements = Vec::new();
        while let Some(word) = self.lexer.next_in_block()? {
            self.lexer.hold(1)?;
            statements.extend(self.statement(&word)?);
        }
        self.depth -= 1;
        Ok(statements)
    }

    /// Reads the rest of the statement that begins with `word`. A label is none.
    pub fn statement(&mut self, word: &Word) -> Result<Option<Statement>> {
        if self.lexer.eat(b':')? {
            return Ok(None);
        }
        Ok(Some(match word.keyword() {
            "V" | "Vector" => Statement::Vector { assignments: self.assignments()?, line: word.line },
            "C" | "Condition" => Statement::Condition(self.assignments()?),
            "F" | "Fixed" => Statement::Fixed(self.assignments()?),
            "W" | "WaveformTable" => {
                let table = self.definitions.tables.reference(self.lexer)?;
                self.lexer.expect(b';').map(|()| Statement::Table(table))?
            }
            "Loop" => self.repetition()?,
            "Shift" => self.shift()?,
            "Call" => self.call(&self.definitions.procedures, "procedure")?,
            "Macro" => self.call(&self.definitions.macros, "macro")?,
            "BreakPoint" if self.lexer.eat(b';')? => return Ok(None),
            "BreakPoint" => Statement::Loop { count: 1, body: self.block()? },
            other if IGNORED.contains(&other) || self.definitions.user_keywords.contains(other) => {
                return self.lexer.skip_statement().map(|()| None);
            }
            _ => return Err(self.lexer.unread(word, "as a statement of a pattern")),
        }))
    }

    fn repetition(&mut self) -> Result<Statement> {
        let (count, outer) = (self.lexer.integer()?, self.repeats);
        self.repeats = outer.saturating_mul(count);
        let body = self.block()?;
        self.repeats = outer;
        Ok(Statement::Loop { count, body })
    }

    fn shift(&mut self) -> Result<Statement> {
        if self.routine.is_none() || self.depth > 1 || self.cost_of_shift.is_some() {
            return Err(self.lexer.error("a Shift block is read only in a procedure or a macro, once, and in no loop"));
        }
        self.is_in_shift = true;
        let body = self.block()?;
        self.is_in_shift = false;
        self.cost_of_shift = Some(Cost::of(&body));
        Ok(Statement::Shift(body))
    }

    fn assignments(&mut self) -> Result<Vec<Assignment>> {
        self.lexer.expect(b'{')?;
        let mut assignments = Vec::new();
        while self.lexer.block_goes_on()? {
            let group = self.definitions.signals.reference(self.lexer)?;
            let width = group.signals.len();
            self.lexer.expect(b'=')?;
            let mut data = read_data(self.lexer, &group, Some(width))?;
            if let [mark @ (b'#' | b'%')] = data.characters[..] {
                self.lexer.hold(width)?;
                data.characters.resize(width, mark);
            }
            if data.characters.len() != width {
                let (name, given) = (excerpt(&group.name), data.characters.len());
                return Err(self
                    .lexer
                    .error(format!("`{name}` has {width} signals, and the data has {given} characters")));
            }
            for (column, (&signal, &character)) in group.signals.iter().zip(&data.characters).enumerate() {
                let value = match character {
                    b'#' | b'%' if self.routine.is_none() => {
                        return Err(self.lexer.error("`#` and `%` belong in a procedure or a macro"));
                    }
                    b'#' | b'%' => {
                        let direction = self.definitions.signals.list[signal].direction;
                        let place = self.parameters.find_or_add(signal, &group, direction);
                        if character == b'#' { self.count_use(place) } else { Value::Same(place) }
                    }
                    _ => Value::Character(character),
                };
                let is_joined = data.joins_from.is_some_and(|first| column >= first);
                assignments.push(Assignment { signal, value, is_joined });
            }
        }
        Ok(assignments)
    }

    fn count_use(&mut self, place: usize) -> Value {
        let parameter = &mut self.parameters.list[place];
        let uses = if self.is_in_shift { &mut parameter.uses_in_shift } else { &mut parameter.uses };
        *uses = uses.saturating_add(self.repeats);
        Value::Next(place)
    }

    fn call(&mut self, routines: &Routines, kind: &str) -> Result<Statement> {
        let name = self.lexer.word()?;
        let Some(routine) = routines.get(&name.text).cloned() else {
            return Err(self.lexer.error(match self.routine == Some(&name.text) {
                true => format!("{name} calls itself"),
                false => format!("no {kind} {name} is defined before this line"),
            }));
        };
        self.reach(self.depth + routine.depth)?;
        self.lexer.hold(routine.parameters.list.len())?;
        let signals = &self.definitions.signals;
        let mut arguments = vec![Argument::default(); routine.parameters.list.len()];
        if !self.lexer.eat(b';')? {
            self.lexer.expect(b'{')?;
            while self.lexer.block_goes_on()? {
                let group = signals.reference(self.lexer)?;
                self.lexer.expect(b'=')?;
                let data = read_data(self.lexer, &group, routine.parameters.length(&group))?;
                if data.joins_from.is_some() || memchr::memchr2(b'#', b'%', &data.characters).is_some() {
                    return Err(self.lexer.error("`#`, `%` and `\\j` are not read in the data of a call"));
                }
                let dealt = routine.parameters.deal(&group, &data.characters, &signals.list, &mut arguments);
                dealt.map_err(|cause| self.lexer.error(cause))?;
            }
        }
        let shifts = routine.parameters.align(&signals.list, &mut arguments);
        let shifts = shifts.map_err(|cause| self.lexer.error_at(name.line, cause))?;
        Ok(Statement::Call(Call { routine, arguments, shifts }))
    }
}
