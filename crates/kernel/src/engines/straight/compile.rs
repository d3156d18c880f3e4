//! Turns a cone into [`Code`]. Faults become ANDs with constant masks, so the code has one kind of operation.
//!
//! The operations are first written on *values*, each of which is assigned once. Then the values are given slots.

use super::code::{Code, FIRST_FREE_SLOT, GoodPin, Operation};
use super::constant_rails::ConstantRails;
use crate::faults::LaneGroup;
use crate::program::{Effect, Injector, Literal, Program};
use crate::simd::Lanes;

/// An operand is a literal of a value. From this number on, values stand for the nodes of the good circuit.
const FIRST_GOOD_VALUE: usize = 1 << 30;

const NO_SLOT: u32 = u32::MAX;

fn good_operand(node: usize) -> Literal {
    Literal::of(FIRST_GOOD_VALUE + node)
}

/// The literal of the good circuit that an operand stands for, if it does.
#[inline]
fn as_good(operand: Literal) -> Option<Literal> {
    operand.node().checked_sub(FIRST_GOOD_VALUE).map(|node| operand.moved_to(node))
}

#[derive(Debug)]
pub(super) struct Compiler {
    /// Each node's operand, which is the good circuit's unless the node is in the cone.
    operands: Vec<Literal>,
    /// Each value's slot, once something is known to need it.
    slots: Vec<u32>,
    free_slots: Vec<u32>,
}

impl Compiler {
    pub(super) fn new(program: &Program) -> Self {
        let operands = (0..program.nodes.len()).map(good_operand).collect();
        Self { operands, slots: Vec::new(), free_slots: Vec::new() }
    }

    pub(super) fn compile(
        &mut self,
        program: &Program,
        group: &LaneGroup,
        constants: &ConstantRails,
        cone: &[u32],
        code: &mut Code,
    ) {
        code.clear();
        self.slots.clear();
        (0..FIRST_FREE_SLOT).for_each(|_| _ = self.fixed_value(code));
        let (flip_flops, data) = (program.flip_flop_nodes(), program.data_nodes());
        for node in cone.iter().map(|&node| node as usize) {
            let [a, b] = if flip_flops.contains(&node) {
                let state = self.fixed_value(code);
                code.flip_flops.push(((node - flip_flops.start) as u32, self.slots[state.node()]));
                [state, Literal::TRUE]
            } else {
                let [a, b] = program.operands(node);
                [self.operand(a, constants), self.operand(b, constants)]
            };
            self.operands[node] = match group.lanes_on(node) {
                None => self.and(a, b, code),
                Some(&lanes) => {
                    MaskedAnd { compiler: self, code, group, lanes: lanes & *group.alive() }.faulty_and(a, b)
                }
            };
            if node >= data.end {
                code.outputs.push(((node - data.end) as u32, self.operands[node]));
            }
        }

        let fixed_slots = code.slot_count;
        for index in 0..code.outputs.len() {
            code.outputs[index].1 = self.keep(code.outputs[index].1, fixed_slots, code);
        }
        let mut next_states = Vec::with_capacity(code.flip_flops.len());
        for index in 0..code.flip_flops.len() {
            let next = self.operand(Literal::of(data.start + code.flip_flops[index].0 as usize), constants);
            next_states.push(self.keep(next, fixed_slots, code));
        }
        cone.iter().for_each(|&node| self.operands[node as usize] = good_operand(node as usize));

        self.assign_slots(code);
        let in_slot = |operand: Literal| operand.moved_to(self.slots[operand.node()] as usize);
        code.outputs.iter_mut().for_each(|(_, operand)| *operand = in_slot(*operand));
        let copies = code.flip_flops.iter().zip(next_states);
        code.clocking.extend(copies.map(|(&(_, slot), next)| Operation { pins: [in_slot(next), Literal::TRUE], slot }));
    }

    /// The operand for a literal of the program. One outside the cone that never changes becomes a constant.
    #[inline]
    fn operand(&self, literal: Literal, constants: &ConstantRails) -> Literal {
        let operand = literal.through(&self.operands);
        match as_good(operand) {
            Some(good) if constants.is_always_one(good) => Literal::TRUE,
            Some(good) if constants.is_always_one(!good) => Literal::FALSE,
            _ => operand,
        }
    }

    /// A value with a slot of its own: a constant, a mask or a flip-flop.
    fn fixed_value(&mut self, code: &mut Code) -> Literal {
        self.slots.push(code.new_slot());
        Literal::of(self.slots.len() - 1)
    }

    #[inline]
    fn and(&mut self, a: Literal, b: Literal, code: &mut Code) -> Literal {
        match (a, b) {
            (Literal::FALSE, _) | (_, Literal::FALSE) => Literal::FALSE,
            (Literal::TRUE, other) | (other, Literal::TRUE) => other,
            _ => self.emit(a, b, code),
        }
    }

    /// Until slots are assigned, an operation's `slot` is its value.
    #[inline]
    fn emit(&mut self, a: Literal, b: Literal, code: &mut Code) -> Literal {
        let value = self.slots.len();
        self.slots.push(NO_SLOT);
        code.logic.push(Operation { pins: [a, b], slot: value as u32 });
        Literal::of(value)
    }

    /// The operand in a slot that lasts to the end of the vector. A fixed value is copied, since clocking may write it.
    fn keep(&mut self, operand: Literal, fixed_slots: u32, code: &mut Code) -> Literal {
        let is_result = as_good(operand).is_none() && self.slots[operand.node()] >= fixed_slots;
        let is_constant = operand.node() == Literal::FALSE.node();
        let kept = if is_result || is_constant { operand } else { self.emit(operand, Literal::TRUE, code) };
        if self.slots[kept.node()] == NO_SLOT {
            self.slots[kept.node()] = code.new_slot();
        }
        kept
    }

    /// Allocates slots backwards: a value gets one at its last use, and gives it up where it is made. An operation
    /// whose value has none by then leads to no output or flip-flop, and is left out.
    fn assign_slots(&mut self, code: &mut Code) {
        self.free_slots.clear();
        // The operations that are kept gather at the end of the list.
        let mut first_kept = code.logic.len();
        for index in (0..code.logic.len()).rev() {
            let Operation { mut pins, slot: value } = code.logic[index];
            let slot = self.slots[value as usize];
            if slot == NO_SLOT {
                continue;
            }
            first_kept -= 1;
            self.free_slots.push(slot);
            for (pin, operand) in (0..).zip(&mut pins) {
                if let Some(literal) = as_good(*operand) {
                    code.good_pins.push(GoodPin { pin: 2 * first_kept as u32 + pin, literal });
                    *operand = Literal::FALSE;
                    continue;
                }
                let slot = &mut self.slots[operand.node()];
                if *slot == NO_SLOT {
                    *slot = self.free_slots.pop().unwrap_or_else(|| code.new_slot());
                }
                *operand = operand.moved_to(*slot as usize);
            }
            code.logic[first_kept] = Operation { pins, slot };
        }
        code.logic.drain(..first_kept);
        code.good_pins.iter_mut().for_each(|good| good.pin -= 2 * first_kept as u32);
    }
}

/// Emits the code for a node that has faults in these lanes.
struct MaskedAnd<'a> {
    compiler: &'a mut Compiler,
    code: &'a mut Code,
    group: &'a LaneGroup,
    lanes: Lanes,
}

impl Injector for MaskedAnd<'_> {
    type Value = Literal;

    #[inline]
    fn and(&mut self, a: Literal, b: Literal) -> Literal {
        self.compiler.and(a, b, self.code)
    }

    #[inline]
    fn force(&mut self, operand: Literal, effect: Effect, level: bool) -> Literal {
        let lanes = self.lanes & self.group.effects[effect as usize];
        if lanes.is_empty() {
            return operand;
        }
        let mask = self.compiler.fixed_value(self.code);
        self.code.masks.push((self.compiler.slots[mask.node()], lanes));
        // An AND with the inverted mask forces 0. Between two inverters it forces 1.
        self.and(operand.inverted_if(level), !mask).inverted_if(level)
    }
}
