//! The first half of generating machine code: writes the operations as functions of up to three values.

use super::Logic;
use super::listing::{Bank, Operand};
use crate::engines::straight::code::{Code, Kind, Operation, Side};
use crate::engines::straight::gates::Function;
use crate::program::Literal;

/// The table of each pin by itself.
pub(super) const PIN_TABLES: [u8; 3] = [0xf0, 0xcc, 0xaa];

/// The first pin of a step that has only two. It is a value of its own, which no step makes.
pub(super) const NO_PIN: u32 = 0;

/// The `kept_in` of a step whose result only later steps need.
pub(super) const NOT_KEPT: u32 = 0;

/// The place of a value that is not in memory.
pub(super) const NOWHERE: Operand = Operand { bank: Bank::Register, index: 0 };

/// One instruction's worth of logic. Its values are counted from 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) result: u32,
    pub(super) pins: [u32; 3],
    pub(super) table: u8,
    /// The value whose slot the result takes over: a flip-flop's present state, or one that stands for an output.
    pub(super) kept_in: u32,
}

#[derive(Debug, Default)]
pub(super) struct Steps {
    pub(super) list: Vec<Step>,
    /// Where each value is before the first step.
    pub(super) places: Vec<Operand>,
    pub(super) slot_count: u32,
    /// For each value of a gate, the step that makes it.
    makers: Vec<u32>,
    /// The slot of each value that is read after the last step, in the order of [`results`].
    result_slots: Vec<u32>,
}

fn value_of(gate: usize) -> u32 {
    gate as u32 + 1
}

pub(super) fn inverted_if(table: u8, inverts: bool) -> u8 {
    table ^ u8::from(inverts).wrapping_neg()
}

/// The table of one side of an AND, whose pins have those tables.
fn side_table(side: Side, [first, second]: [u8; 2]) -> u8 {
    let pair = inverted_if(first, side.inverted_pins() == 2) & inverted_if(second, side.inverted_pins() >= 1);
    inverted_if(if side.pins() == 2 { pair } else { first }, side.is_inverted())
}

/// Shows `visit` each literal that is read after the last step.
fn results(code: &mut Code, mut visit: impl FnMut(Literal) -> Literal) {
    code.outputs.iter_mut().for_each(|(_, bounds)| *bounds = bounds.map(&mut visit));
    code.strays = visit(code.strays);
}

impl Steps {
    /// Lists the code's good rails, and leaves the rest of it as it is.
    pub(super) fn write(&mut self, &Logic { gates, registers, operations }: &Logic<'_>, code: &mut Code) {
        self.list.clear();
        self.places.clear();
        self.places.resize(gates.0.len() + 1, NOWHERE);
        self.makers.clear();
        self.makers.resize(gates.0.len(), u32::MAX);
        self.slot_count = 0;
        for (gate, _) in gates.0.iter().enumerate().filter(|(_, gate)| gate.function == Function::Fixed) {
            self.places[gate + 1] = self.new_slot();
        }
        code.good_rails.clear();
        for operation in operations.into_iter().flatten() {
            let gate = operation.result as usize;
            if operation.kind == Kind::GOOD {
                self.places[gate + 1] = Operand { bank: Bank::Good, index: code.good_rails.len() as u32 };
                code.good_rails.push(gates.0[gate].pins[0]);
            } else {
                self.add(operation);
                self.makers[gate] = self.list.len() as u32 - 1;
            }
        }

        for register in registers {
            self.keep(register.next, value_of(register.value), gates.is_only_kept(register.next.node()));
        }
        self.result_slots.clear();
        results(code, |literal| {
            let slot = self.new_slot();
            let stand_in = self.new_value(slot);
            self.keep(Literal::of(literal.node()), stand_in, false);
            self.result_slots.push(slot.index);
            literal
        });
    }

    /// Replaces the code's values by their slots.
    pub(super) fn move_to_slots(&self, code: &mut Code) {
        let in_slot = |literal: Literal| literal.moved_to(self.places[literal.node() + 1].index as usize);
        code.masks.iter_mut().for_each(|(mask, _)| *mask = in_slot(*mask));
        code.flip_flops.iter_mut().for_each(|(_, bounds)| *bounds = bounds.map(in_slot));
        let mut slots = self.result_slots.iter();
        results(code, |literal| literal.moved_to(*slots.next().expect("each result has a slot") as usize));
    }

    pub(super) fn new_slot(&mut self) -> Operand {
        self.slot_count += 1;
        Operand::slot(self.slot_count - 1)
    }

    pub(super) fn new_value(&mut self, place: Operand) -> u32 {
        self.places.push(place);
        self.places.len() as u32 - 1
    }

    #[inline(always)]
    fn add(&mut self, &Operation { kind, result, pins }: &Operation) {
        let ([a, b, c], [first, second]) = (PIN_TABLES, kind.sides());
        let [p, q, r, s] = pins.map(|pin| value_of(pin as usize));
        let (pins, table) = match kind.pins() {
            2 if kind.is_and() => ([NO_PIN, p, q], side_table(first, [b, 0]) & side_table(second, [c, 0])),
            2 => ([NO_PIN, p, q], inverted_if(b ^ c, kind == Kind::xor(true))),
            3 if kind.is_and() => ([p, q, r], side_table(first, [a, b]) & side_table(second, [c, 0])),
            3 => {
                let [for_zero, for_one] = kind.inverted_inputs();
                ([p, q, r], !a & inverted_if(b, for_zero) | a & inverted_if(c, for_one))
            }
            _ => {
                let (result, table) = (self.new_value(NOWHERE), side_table(second, [b, c]));
                self.list.push(Step { result, pins: [NO_PIN, r, s], table, kept_in: NOT_KEPT });
                ([p, q, result], side_table(first, [a, b]) & c)
            }
        };
        self.list.push(Step { result: value_of(result as usize), pins, table, kept_in: NOT_KEPT });
    }

    /// Has the literal written to that value's slot: by the step that makes it if possible, and else by a last copy.
    fn keep(&mut self, literal: Literal, kept_in: u32, has_no_other_use: bool) {
        match self.list.get_mut(self.makers[literal.node()] as usize) {
            Some(maker) if maker.kept_in == NOT_KEPT && (has_no_other_use || !literal.is_inverted()) => {
                maker.table = inverted_if(maker.table, literal.is_inverted());
                maker.kept_in = kept_in;
            }
            _ => {
                let (result, copied) = (self.new_value(NOWHERE), value_of(literal.node()));
                let table = inverted_if(PIN_TABLES[2], literal.is_inverted());
                self.list.push(Step { result, pins: [NO_PIN, copied, copied], table, kept_in });
            }
        }
    }
}
