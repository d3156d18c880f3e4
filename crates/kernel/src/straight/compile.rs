//! Turns a cone into [`Code`]. Faults become ANDs with constant masks, so the code has one kind of operation.

use super::code::{Code, FIRST_FREE_SLOT, Operation};
use super::cone::Steady;
use crate::group::Group;
use crate::program::{Effect, FALSE, Literal, Node, Program, TRUE, node_of};
use crate::simd::Lanes;

/// Operands are literals of *values*, each written once. One with this bit is a literal of the good circuit.
const GOOD: u32 = 1 << 31;
/// The last use of a value that keeps its slot.
const FOR_EVER: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Compiler {
    /// Each node's operand: the good circuit's literal unless the node is in the cone.
    operands: Vec<u32>,
    /// For each value, the last operation that reads it.
    last_uses: Vec<u32>,
    slots: Vec<u32>,
    free_slots: Vec<u32>,
}

impl Compiler {
    pub(super) fn new(program: &Program) -> Self {
        let operands = (0..program.nodes.len() as u32).map(|node| GOOD | (2 * node)).collect();
        Self { operands, last_uses: Vec::new(), slots: Vec::new(), free_slots: Vec::new() }
    }

    pub(super) fn compile(&mut self, program: &Program, group: &Group, steady: &Steady, cone: &[u32], code: &mut Code) {
        code.clear();
        self.last_uses.clear();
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
        for index in 0..code.outputs.len() {
            code.outputs[index].1 = self.keep(code.outputs[index].1, code);
        }
        let mut next_states = Vec::with_capacity(code.flip_flops.len());
        for index in 0..code.flip_flops.len() {
            let next = self.operand(2 * (data.start as u32 + code.flip_flops[index].0), steady);
            next_states.push(self.keep(next, code));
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
        self.last_uses.push(FOR_EVER);
        self.slots.push(code.slot_count);
        code.slot_count += 1;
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
        for operand in [a, b] {
            let last_use = &mut self.last_uses[if operand & GOOD == 0 { node_of(operand) } else { 0 }];
            *last_use = (*last_use).max(code.operations.len() as u32);
        }
        let value = self.slots.len() as u32;
        self.last_uses.push(0);
        self.slots.push(u32::MAX);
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

    /// The operand in a slot that lasts to the end of the vector, and that clocking does not write.
    fn keep(&mut self, operand: u32, code: &mut Code) -> u32 {
        let is_result = operand & GOOD == 0 && self.slots[node_of(operand)] == u32::MAX;
        let kept = if is_result || operand <= TRUE { operand } else { self.emit(operand, TRUE, code) };
        self.last_uses[node_of(kept)] = FOR_EVER;
        kept
    }

    /// Reuses a slot as soon as its value is dead, to keep the working set in cache.
    fn assign_slots(&mut self, code: &mut Code) {
        self.free_slots.clear();
        for (index, operation) in (0..).zip(&mut code.operations) {
            for (pin, operand) in (0..).zip(&mut operation.pins) {
                if *operand & GOOD != 0 {
                    code.good_pins.push((2 * index + pin, *operand ^ GOOD));
                    *operand = FALSE;
                    continue;
                }
                let value = node_of(*operand);
                if self.last_uses[value] == index {
                    self.last_uses[value] = FOR_EVER;
                    self.free_slots.push(self.slots[value]);
                }
                *operand = 2 * self.slots[value] + (*operand & 1);
            }
            let slot = self.free_slots.pop().unwrap_or_else(|| {
                code.slot_count += 1;
                code.slot_count - 1
            });
            self.slots[std::mem::replace(&mut operation.slot, slot) as usize] = slot;
        }
    }
}
