//! The statements of patterns, procedures and macros, with every name resolved.

use std::rc::Rc;

use hashbrown::HashMap;

use super::arguments::{Argument, Parameters};

pub(super) type Routines = HashMap<String, Rc<Routine>>;

/// A procedure or a macro. It can call only those defined before it, so none is recursive.
pub(super) struct Routine {
    pub is_procedure: bool,
    pub body: Vec<Statement>,
    pub parameters: Parameters,
    /// The levels of loops and calls in it.
    pub depth: usize,
    /// What it does apart from its Shift block, and what each shift does.
    pub cost: Cost,
    pub cost_of_shift: Cost,
}

pub(super) enum Statement {
    Table(usize),
    Vector { assignments: Vec<Assignment>, line: usize },
    Condition(Vec<Assignment>),
    Fixed(Vec<Assignment>),
    Loop { count: u64, body: Vec<Statement> },
    Shift(Vec<Statement>),
    Call(Call),
}

pub(super) struct Call {
    pub routine: Rc<Routine>,
    /// One for each of the routine's parameters.
    pub arguments: Vec<Argument>,
    pub shifts: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub signal: usize,
    pub value: Value,
    pub is_joined: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Character(u8),
    /// `#`: the next character of a parameter.
    Next(usize),
    /// `%`: the one character of a parameter.
    Same(usize),
}

/// How much playing some statements takes. It is known beforehand, so that too much is refused at once.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub cycles: u64,
    pub statements: u64,
}

impl Cost {
    /// That of all but Shift blocks, whose count only a call knows.
    pub fn of(statements: &[Statement]) -> Self {
        let own = Self { cycles: 0, statements: 1 };
        statements.iter().fold(own, |sum, statement| match statement {
            Statement::Vector { .. } => sum.plus(1, Self { cycles: 1, ..own }),
            Statement::Loop { count, body } => sum.plus(1, own).plus(*count, Self::of(body)),
            Statement::Call(call) => sum.plus(1, call.routine.cost).plus(call.shifts, call.routine.cost_of_shift),
            _ => sum.plus(1, own),
        })
    }

    fn plus(self, times: u64, other: Self) -> Self {
        Self {
            cycles: self.cycles.saturating_add(times.saturating_mul(other.cycles)),
            statements: self.statements.saturating_add(times.saturating_mul(other.statements)),
        }
    }
}
