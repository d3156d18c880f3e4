//! The last step of compiling: gives each value a slot, and adds what clocks the flip-flops.

use std::hint::select_unpredictable;

use super::code::{Code, Kind, Operation, Side};
use super::gates::{Function, Gates};
use super::translate::Register;
use crate::program::Literal;

const NO_SLOT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct SlotAllocator {
    slots: Vec<u32>,
    /// For a fixed value the last operation that reads it, and for any other the one that makes it.
    positions: Vec<u32>,
    free_slots: Vec<u32>,
}

impl SlotAllocator {
    /// Replaces the code's values by slots.
    pub(super) fn assign(&mut self, gates: &Gates, registers: &[Register], code: &mut Code) {
        self.slots.clear();
        let mut fixed_count = 0;
        self.slots.extend(gates.0.iter().map(|gate| {
            fixed_count += u32::from(gate.function == Function::Fixed);
            select_unpredictable(gate.function == Function::Fixed, fixed_count - 1, NO_SLOT)
        }));
        self.clock_in_place(registers, &code.operations);

        code.slot_count = fixed_count;
        let mut in_slot = |literal: Literal| {
            let slot = &mut self.slots[literal.node()];
            if *slot == NO_SLOT {
                *slot = code.slot_count;
                code.slot_count += 1;
            }
            literal.moved_to(*slot as usize)
        };
        code.masks.iter_mut().for_each(|(mask, _)| *mask = in_slot(*mask));
        code.flip_flops.iter_mut().chain(&mut code.outputs).for_each(|(_, bounds)| *bounds = bounds.map(&mut in_slot));
        code.strays = in_slot(code.strays);
        let logic = code.operations.len();
        for &Register { value, next } in registers {
            let (state, next) = (in_slot(Literal::of(value)), in_slot(next));
            if next != state {
                let kind = Kind::and(Side::pin(true), Side::pin(next.is_inverted()));
                code.operations.push(Operation {
                    kind,
                    result: state.node() as u32,
                    pins: [0, next.node() as u32, 0, 0],
                });
            }
        }
        code.operations[logic..].sort_by_key(|copy| copy.kind.0);
        self.reuse_slots(&mut code.operations[..logic], fixed_count, code.slot_count);
    }

    /// A next state that is made after the last use of the present one is written over it, and needs no copying.
    fn clock_in_place(&mut self, registers: &[Register], operations: &[Operation]) {
        let Self { slots, positions, .. } = self;
        positions.clear();
        positions.resize(slots.len(), 0);
        for (position, operation) in (0..).zip(operations) {
            operation.pins.iter().for_each(|&pin| positions[pin as usize] = position);
        }
        (0..).zip(operations).for_each(|(position, operation)| positions[operation.result as usize] = position);
        for &Register { value, next } in registers {
            if !next.is_inverted() && slots[next.node()] == NO_SLOT && positions[next.node()] >= positions[value] {
                slots[next.node()] = slots[value];
            }
        }
    }

    /// Goes backwards: a value gets a slot at its last use, and gives it up where it is made.
    fn reuse_slots(&mut self, operations: &mut [Operation], fixed_count: u32, first_unused: u32) {
        // No branch here could be predicted. So the stack starts with a slot for every value, and always has a top.
        let (slots, free_slots) = (&mut self.slots[..], &mut self.free_slots);
        let mut top = operations.len();
        free_slots.clear();
        free_slots.extend((first_unused..=first_unused + top as u32).rev());
        free_slots.resize(2 * top + 2, 0);
        for Operation { result, pins, .. } in operations.iter_mut().rev() {
            *result = slots[*result as usize];
            free_slots[top + 1] = *result;
            top += usize::from(*result >= fixed_count);
            for pin in pins {
                let slot = &mut slots[*pin as usize];
                let is_last_use = *slot == NO_SLOT;
                *slot = select_unpredictable(is_last_use, free_slots[top], *slot);
                top -= usize::from(is_last_use);
                *pin = *slot;
            }
        }
    }
}
