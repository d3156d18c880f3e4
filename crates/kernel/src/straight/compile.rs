//! Turns a cone into [`Code`]. Faults become ANDs with constant masks, so the code has one kind of operation.

use super::code::{Code, FIRST_FREE_SLOT};
use super::operation::Operation;
use super::steady::Steady;
use crate::group::Group;
use crate::program::{Effect, FALSE, Literal, Node, Program, TRUE, node_of};
use crate::simd::Lanes;

/// Operands are literals of *values*, each written once. One with this bit is a literal of the good circuit.
const GOOD: u32 = 1 << 31;
const NO_SLOT: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Compiler {
    /// Each node's operand: the good circuit's literal unless the node is in the cone.
    operands: Vec<u32>,
    /// Each value's slot, once something is known to need it.
    slots: Vec<u32>,
    free_slots: Vec<u32>,
}

impl Compiler {
    pub(super) fn new(program: &Program) -> Self {
        let operands = (0..program.nodes.len() as u32).map(|node| GOOD | (2 * node)).collect();
        Self { operands, slots: Vec::new(), free_slots: Vec::new() }
    }

    pub(super) fn compile(&mut self, program: &Program, group: &Group, steady: &Steady, cone: &[u32], code: &mut Code) {
        code.clear();
        self.slots.clear();
        (0..FIRST_FREE_SLOT).for_each(|_| _ = self.fixed_value(code));
        let (flip_flops, data) = (program.flip_flop_nodes(), program.data_nodes());
        for node in cone.iter().map(|&node| node as usize) {
            let Node { mut a, mut b, .. } = program.nodes[node];
            if flip_flops.contains(&node) {
                (a, b) = (self.fixed_value(code), TRUE);
                code.flip_flops.push(((node - flip_flops.start) as u32, self.slots[node_of(a)]));
            } else {
                (a, b) = (self.operand(a, steady), self.operand(b, steady));
            }
            self.operands[node] = match group.site_numbers[node].checked_sub(1) {
                None => self.and(a, b, code),
                Some(site) => self.faulty_and(a, b, group.sites[usize::from(site)].1 & group.alive, group, code),
            };
            if node >= data.end {
                code.outputs.push(((node - data.end) as u32, self.operands[node]));
            }
        }
        let first_kept = code.slot_count;
        for index in 0..code.outputs.len() {
            code.outputs[index].1 = self.keep(code.outputs[index].1, first_kept, code);
        }
        let mut next_states = Vec::with_capacity(code.flip_flops.len());
        for index in 0..code.flip_flops.len() {
            let next = self.operand(2 * (data.start as u32 + code.flip_flops[index].0), steady);
            next_states.push(self.keep(next, first_kept, code));
        }
        cone.iter().for_each(|&node| self.operands[node as usize] = GOOD | (2 * node));

        self.assign_slots(code);
        let in_slot = |operand: u32| 2 * self.slots[node_of(operand)] + (operand & 1);
        code.outputs.iter_mut().for_each(|(_, operand)| *operand = in_slot(*operand));
        let copies = code.flip_flops.iter().zip(next_states);
        code.clocking.extend(copies.map(|(&(_, slot), next)| Operation { pins: [in_slot(next), TRUE], slot }));
    }

    #[inline]
    fn operand(&self, literal: Literal, steady: &Steady) -> u32 {
        match self.operands[node_of(literal)] ^ (literal & 1) {
            value if value & GOOD == 0 => value,
            good if steady.is_one(good ^ GOOD) => TRUE,
            good if steady.is_one(good ^ GOOD ^ 1) => FALSE,
            good => good,
        }
    }

    /// A value with a slot of its own: a constant, a mask or a flip-flop.
    fn fixed_value(&mut self, code: &mut Code) -> u32 {
        self.slots.push(code.new_slot());
        2 * (self.slots.len() as u32 - 1)
    }

    #[inline]
    fn and(&mut self, a: u32, b: u32, code: &mut Code) -> u32 {
        match (a, b) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, other) | (other, TRUE) => other,
            _ => self.emit(a, b, code),
        }
    }

    #[inline]
    fn emit(&mut self, a: u32, b: u32, code: &mut Code) -> u32 {
        let value = self.slots.len() as u32;
        self.slots.push(NO_SLOT);
        code.operations.push(Operation { pins: [a, b], slot: value });
        2 * value
    }

    fn faulty_and(&mut self, a: u32, b: u32, lanes: Lanes, group: &Group, code: &mut Code) -> u32 {
        let lanes_of = |effect: Effect| lanes & group.effects[effect as usize];
        let a = self.cleared(a ^ 1, lanes_of(Effect::PinAOne), code) ^ 1;
        let b = self.cleared(b ^ 1, lanes_of(Effect::PinBOne), code) ^ 1;
        let output = self.and(a, b, code);
        let output = self.cleared(output, lanes_of(Effect::Zero), code);
        self.cleared(output ^ 1, lanes_of(Effect::One), code) ^ 1
    }

    /// The operand, held at 0 in some lanes.
    fn cleared(&mut self, operand: u32, lanes: Lanes, code: &mut Code) -> u32 {
        if lanes.is_empty() {
            return operand;
        }
        let mask = self.fixed_value(code);
        code.masks.push((self.slots[node_of(mask)], lanes));
        self.and(operand, mask ^ 1, code)
    }

    /// The operand in a slot that lasts to the end of the vector, and that clocking does not write. Fixed values have
    /// the slots below `first_kept`.
    fn keep(&mut self, operand: u32, first_kept: u32, code: &mut Code) -> u32 {
        let is_result = operand & GOOD == 0 && self.slots[node_of(operand)] >= first_kept;
        let kept = if is_result || operand <= TRUE { operand } else { self.emit(operand, TRUE, code) };
        if self.slots[node_of(kept)] == NO_SLOT {
            self.slots[node_of(kept)] = code.new_slot();
        }
        kept
    }

    /// Goes backwards, so a value gets its slot at its last use and gives it up where it is made. That keeps the
    /// working set in cache, and leaves out every operation whose way to the outputs and flip-flops is blocked.
    fn assign_slots(&mut self, code: &mut Code) {
        self.free_slots.clear();
        let mut first = code.operations.len();
        for index in (0..code.operations.len()).rev() {
            let Operation { mut pins, slot: value } = code.operations[index];
            let slot = self.slots[value as usize];
            if slot == NO_SLOT {
                continue;
            }
            first -= 1;
            self.free_slots.push(slot);
            for (pin, operand) in (0..).zip(&mut pins) {
                if *operand & GOOD != 0 {
                    code.good_pins.push((2 * first as u32 + pin, *operand ^ GOOD));
                    *operand = FALSE;
                    continue;
                }
                let slot = &mut self.slots[node_of(*operand)];
                if *slot == NO_SLOT {
                    *slot = self.free_slots.pop().unwrap_or_else(|| code.new_slot());
                }
                *operand = 2 * *slot + (*operand & 1);
            }
            code.operations[first] = Operation { pins, slot };
        }
        code.operations.drain(..first);
        code.good_pins.iter_mut().for_each(|(pin, _)| *pin -= 2 * first as u32);
    }
}
